description: Purchases of 0.5% of output, for a year
shock:
  changes:
    government:
      spending: {kind: step, size: 0.005, months: 12}
