# Roca (2009): the limit, the expansion and the global solution at each replacement rate.
description: Unemployment, wages and welfare in the bargaining model, by replacement rate
command: steady
config: bargaining
set:
  analysis.welfare: false  # each point would otherwise trace the whole curve itself
  analysis.convergence: false
grid:
  replacement_rate: {from: 0, to: 0.6, step: 0.05}
labels:
  replacement_rate: Replacement rate
report:
  Unemployment rate: global.unemployment_rate
  Wage: global.wage
  Capital: global.capital
  Welfare, limit: limit.welfare
  Welfare, first order: first_order.welfare
  Welfare, global: global.welfare
