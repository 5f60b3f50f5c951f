# Kekre (2023), appendix E.3.
extends: great_recession
description: The Great Recession, with the last extension ending by surprise
scenario:
  counterfactuals: [no_extensions, no_expiration]
  announcements:
    - {month: 2008-07, weeks: 39, months: 12}
    - {month: 2008-12, weeks: 59, months: 12}
    - {month: 2009-03, weeks: 59, months: 15}
    - {month: 2009-05, weeks: 79, months: 13}
    - {month: 2009-11, weeks: 99, months: 7}
    - {month: 2010-01, weeks: 99, months: 7}
    - {month: 2010-03, weeks: 99, months: 6}
    - {month: 2010-04, weeks: 99, months: 7}
    - {month: 2010-08, weeks: 99, months: 9}
    - {month: 2011-01, weeks: 99, months: 17}
    - {month: 2012-01, weeks: 99, months: 8}
    - {month: 2012-03, weeks: 89, months: 3, then: [{weeks: 79, months: 3}, {weeks: 63, months: 4}]}
    - {month: 2013-01, weeks: 63, months: 24}
    - {month: 2014-01, weeks: 26, months: 0} # ends the extension
