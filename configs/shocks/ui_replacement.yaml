description: A replacement rate 10 points higher, for a year
regime: fixed_nominal
shock:
  changes:
    ui:
      replacement_rate: {kind: step, size: 0.10, months: 12}
