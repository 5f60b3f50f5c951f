# A gain in the efficiency of matching.
shock:
  name: matching
  size: 1  # standard deviations, each of parameters.matching_sd and flow_drift_sd combined
  quarters: 20
