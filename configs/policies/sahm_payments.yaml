# Sahm (2019): 0.7% of annual GDP, which is 1% of annual consumer spending. The model's output is
# consumer spending, so the payment is 12% of a month's.
description: A check to every worker when unemployment rises by half a point
shock:
  deficit: {months: 24, persistence: 0.95} # a check that this month's tax paid for would do nothing
  triggers:
    tiers:
      - {sahm: 0.5, payment: 0.12}
