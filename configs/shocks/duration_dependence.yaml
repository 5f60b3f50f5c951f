description: Job prospects fade faster with the length of a spell
regime: taylor
wages: {rigidity: 0.94}
shock:
  changes:
    labor:
      duration_dependence: {kind: ar1, size: -0.01, persistence: 0.95}
