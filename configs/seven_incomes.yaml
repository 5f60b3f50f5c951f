# Fitted to the baseline's data targets, but for the elasticity of spell length, by
#   hankui calibrate refined --set income.states=7
extends: refined
description: Seven levels of productivity

preferences:
  discount_factor: 0.99391873
  discount_spread: 0.0038803485
income:
  states: 7
  mobility_out_of_work: 1
  support_with_ui: 0.35891481
  support_without_ui: 0.47273709
ui:
  cap: 0.41149458
  take_up: 0.45003761
labor:
  separation_by_income: -0.0074539651
  separation_by_patience: -5.7037001
  match_efficiency: 0.18993168
  duration_dependence: -0.13889543
  search_smoothing: 0.1
  vacancy_cost: 0.044372986
wages:
  bargaining_power: 0.96703845
government:
  assets: -9.1283269
assets:
  borrowing_limit: -0.11928647
