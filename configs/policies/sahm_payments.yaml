# Sahm (2019): 0.7% of annual GDP, which is 1% of annual consumer spending. The model's output is
# consumer spending, so the payment is 12% of a month's.
description: A check to every worker when unemployment rises by half a point
shock:
  triggers:
    tiers:
      - {sahm: 0.5, payment: 0.12}
