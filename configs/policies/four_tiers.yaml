# Chodorow-Reich, Ganong and Gruber (2022).
description: Up to 52 more weeks of UI, in four tiers
shock:
  triggers:
    state_spread: 0.2
    tiers:
      - {above: 5.5, weeks: 13}
      - {above: 6.5, weeks: 13}
      - {above: 7.5, weeks: 13}
      - {above: 8.5, weeks: 13}
