model: toy
description: ''
flows:
  separation: 0.02
  finding: 0.38
regime: sticky
horizon: 3
tolerance: 1.0e-08
seed: 7
analysis:
  linear: false
shock:
  paths:
    flows.finding:
      size: 0.1
      months: 3
scenario: null
