# An expansion, in which whatever a trigger pays is a false alarm.
description: The expansion of 2015-19
regime: taylor
wages: {rigidity: 0.94}
scenario:
  start: 2015-01
  end: 2019-12
  starting_rate: 0.12 # FEDFUNDS in the month before
  # U.S. Bureau of Labor Statistics, percent, seasonally adjusted. A --data file takes precedence.
  unemployment:
    first_month: 2012-01
    values: [
      8.3, 8.3, 8.2, 8.2, 8.2, 8.2, 8.2, 8.1, 7.8, 7.8, 7.7, 7.9,
      8.0, 7.7, 7.5, 7.6, 7.5, 7.5, 7.3, 7.2, 7.2, 7.2, 6.9, 6.7,
      6.6, 6.7, 6.7, 6.2, 6.3, 6.1, 6.2, 6.1, 5.9, 5.7, 5.8, 5.6,
      5.7, 5.5, 5.4, 5.4, 5.6, 5.3, 5.2, 5.1, 5.0, 5.0, 5.1, 5.0,
      4.8, 4.9, 5.0, 5.1, 4.8, 4.9, 4.8, 4.9, 5.0, 4.9, 4.7, 4.7,
      4.7, 4.6, 4.4, 4.4, 4.4, 4.3, 4.3, 4.4, 4.3, 4.2, 4.2, 4.1,
      4.0, 4.1, 4.0, 4.0, 3.8, 4.0, 3.8, 3.8, 3.7, 3.8, 3.8, 3.9,
      4.0, 3.8, 3.8, 3.6, 3.7, 3.6, 3.7, 3.7, 3.5, 3.6, 3.6, 3.6,
    ]
