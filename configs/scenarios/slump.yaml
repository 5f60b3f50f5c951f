# A stylised recession. Its dates are only labels.
description: A slump in which unemployment rises three points in a year
regime: taylor
wages: {rigidity: 0.94}
scenario:
  start: 2019-01
  end: 2019-12
  unemployment:
    first_month: 2018-12
    values: [5.0, 5.25, 5.5, 5.75, 6.0, 6.25, 6.5, 6.75, 7.0, 7.25, 7.5, 7.75, 8.0]
