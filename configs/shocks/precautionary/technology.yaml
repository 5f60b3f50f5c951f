# A permanent gain in technology, which wages and benefits follow at once.
shock:
  name: technology
  size: 1  # standard deviations, each of parameters.technology_sd
  quarters: 20
