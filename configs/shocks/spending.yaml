description: Government purchases of 1% of output, for a year
regime: taylor
wages: {rigidity: 0.94}
shock:
  changes:
    government:
      spending: {kind: step, size: 0.01, months: 12}
