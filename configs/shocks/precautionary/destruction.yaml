# A rise in job destruction.
shock:
  name: destruction
  size: 1  # standard deviations, each of parameters.destruction_sd and flow_drift_sd combined
  quarters: 20
