# The fixed rate is a quarter of a point a year lower for three months.
shock:
  changes:
    monetary.rate_shock: {kind: step, size: -0.000208333333333, months: 3}
