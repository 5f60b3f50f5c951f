description: A fall in productivity
regime: taylor
wages: {rigidity: 0.94}
shock:
  changes:
    income:
      productivity: {kind: ar1, size: -0.5, unit: percent, persistence: 0.95}
  target: {unemployment_pp: 0.05, regime: taylor} # rescales the size above; null keeps it
