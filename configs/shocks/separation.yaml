description: A rise in job losses
regime: taylor
wages: {rigidity: 0.94}
shock:
  changes:
    labor:
      separation_rate: {kind: ar1, size: 5, unit: percent, persistence: 0.95}
  target: {unemployment_pp: 0.05, regime: taylor} # rescales the size above; null keeps it
