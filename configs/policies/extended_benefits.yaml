# The optional trigger of the Extended Benefits programme in current law.
description: Extended Benefits, with the look-back
shock:
  triggers:
    state_spread: 0.2
    tiers:
      - {above: 6.5, weeks: 13, lookback: 1.1}
      - {above: 8.0, weeks: 7, lookback: 1.1}
