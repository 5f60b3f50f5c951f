# Kekre (2023), Table A.6.
extends: baseline
description: Search responds four times as much to the duration of UI
labor:
  search_curvature: 2.5
  match_efficiency: 0.226263867444381
  vacancy_cost: 0.044325280956058
wages: {bargaining_power: 0.969004268132240}
government: {assets: -8.483032016374295}
data_targets: {duration_elasticity: 0.4}
