# Investment yields more capital for a while.
shock:
  name: investment
  size: 1  # standard deviations, each of parameters.investment_sd
  quarters: 20
