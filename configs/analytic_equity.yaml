# Kekre's (2023) appendix A.3: everybody holds one share of the firms and may not sell it, so the
# unemployed receive dividends too. The lower benefit leaves them about the income they have in `analytic`.
extends: analytic
description: The zero-liquidity economy with equities

assets:
  equity: true
ui:
  benefit: 0.2316
