# Kekre's (2023) appendix A.3: jobs outlast the month, so that hiring is an investment. The numbers are
# for illustration, with unemployment near 4% and a real rate near 2% a year.
extends: analytic
description: The zero-liquidity economy with lasting jobs

preferences:
  discount_factor: 0.991
ui:
  benefit: 0.7
labor:
  separation_rate: 0.034
  match_efficiency: 0.525
  match_elasticity: 0.7
  vacancy_cost: 0.045
wages:
  bargaining_power: 0.91
  rigidity: 0.9
