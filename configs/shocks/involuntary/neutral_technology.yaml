# A permanent gain in neutral technology.
shock:
  name: neutral_technology
  size: 1  # standard deviations, each of parameters.neutral_technology_sd
  quarters: 15
