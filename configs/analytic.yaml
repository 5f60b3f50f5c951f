# The infinite-horizon economy of Kekre's (2023) appendix A. The appendix gives no numbers: these are for
# illustration, with unemployment near 10%, hiring costs near 1% of output and a real rate near 2% a year.
model: analytic
description: Unemployment insurance in a zero-liquidity economy, beside Kekre's lemmas

preferences:
  discount_factor: 0.8677  # low, or the fear of unemployment would drive the rate far below zero
  risk_aversion: 1
ui:
  benefit: 0.38  # an employed worker produces 1
labor:
  match_efficiency: 1.083
  match_elasticity: 0.3
  search_curvature: 15
  vacancy_cost: 0.0108
wages:
  bargaining_power: 0.9905
  rigidity: 0.1
prices:
  elasticity: 6
  adjustment_cost: 10
