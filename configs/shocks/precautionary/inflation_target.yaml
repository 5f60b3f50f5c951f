# A lasting rise in the inflation target.
shock:
  name: inflation_target
  size: 1  # standard deviations, each of parameters.target_sd
  quarters: 20
