# Chodorow-Reich, Ganong and Gruber (2022).
description: 26 more weeks of UI when unemployment is above 6.5%
shock:
  triggers:
    state_spread: 0.2
    tiers:
      - {above: 6.5, weeks: 26}
