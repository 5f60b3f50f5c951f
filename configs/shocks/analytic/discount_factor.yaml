# A fall in demand: households are more patient for three months.
shock:
  changes:
    preferences.discount_factor: {kind: step, size: 0.05, unit: percent, months: 3}
