description: A fall in match efficiency
regime: taylor
wages: {rigidity: 0.94}
shock:
  changes:
    labor:
      match_efficiency: {kind: ar1, size: -10, unit: percent, persistence: 0.95}
  target: {unemployment_pp: 0.05, regime: taylor} # rescales the size above; null keeps it
