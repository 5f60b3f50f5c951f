# A lasting fall in the price of investment goods.
shock:
  name: investment_technology
  size: 1  # standard deviations, each of parameters.investment_technology_sd
  quarters: 15
