# All households become less patient for a while.
shock:
  name: preference
  size: 1  # standard deviations, each of parameters.preference_sd
  quarters: 20
