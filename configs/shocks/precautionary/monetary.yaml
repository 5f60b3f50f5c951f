# A surprise rise in the interest rate.
shock:
  name: monetary
  size: 1  # standard deviations, each of parameters.monetary_sd
  quarters: 20
