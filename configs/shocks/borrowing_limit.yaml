description: A tighter borrowing limit
regime: taylor
wages: {rigidity: 0.94}
shock:
  changes:
    assets:
      borrowing_limit: {kind: ar1, size: 0.01, persistence: 0.95}
  target: {unemployment_pp: 0.05, regime: taylor} # rescales the size above; null keeps it
