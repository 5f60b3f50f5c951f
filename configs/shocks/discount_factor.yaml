description: A rise in patience
regime: taylor
wages: {rigidity: 0.94}
shock:
  changes:
    preferences:
      discount_factor: {kind: ar1, size: 0.0001, persistence: 0.95}
  target: {unemployment_pp: 0.05, regime: taylor} # rescales the size above; null keeps it
