extends: spending
description: Government purchases of 1% of output for a year, financed by debt
shock:
  deficit: {months: 24, persistence: 0.95}
