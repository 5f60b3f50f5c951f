# From the NBER's peak. It needs UNRATE from --data.
description: The recession of 2001
regime: taylor
wages: {rigidity: 0.94}
dollars: {year: 2001}
scenario:
  start: 2001-04
  end: 2004-12
  starting_rate: 5.31 # FEDFUNDS in the month before
  announcements:
    - {month: 2002-03, weeks: 39, months: 22} # Temporary Extended Unemployment Compensation
