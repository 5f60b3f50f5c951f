# Fitted to all of the baseline's data targets by
#   hankui calibrate refined --set preferences.risk_aversion=2
extends: refined
description: Risk aversion of 2

preferences:
  discount_factor: 0.98587522
  discount_spread: 0.011150012
  risk_aversion: 2
income:
  mobility_out_of_work: 1
  support_with_ui: 0.37394282
  support_without_ui: 0.48279385
ui:
  cap: 0.40618238
  take_up: 0.45872416
labor:
  separation_by_income: -0.011424144
  separation_by_patience: -1.9166899
  match_efficiency: 0.17681848
  duration_dependence: -0.13875097
  search_curvature: 23.723076
  vacancy_cost: 0.044405479
wages:
  bargaining_power: 0.96775008
government:
  assets: -9.0313561
assets:
  borrowing_limit: -0.11949942
