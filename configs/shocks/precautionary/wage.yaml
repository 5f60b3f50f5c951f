# A rise in the real wage relative to technology.
shock:
  name: wage
  size: 1  # standard deviations, each of parameters.wage_sd
  quarters: 20
