description: A rise in the policy rule of 0.25 points a year
regime: taylor
wages: {rigidity: 0.94}
shock:
  changes:
    monetary:
      rate_shock: {kind: ar1, size: 0.00020833333333333335, persistence: 0.8} # monthly: 0.25 / 1200
