# Longer and higher UI, rare job loss and 8% unemployment. It is an illustration, fitted to no country:
# the real rate and tightness stay as in the U.S. The cap rises with the replacement rate. Made by
#   hankui calibrate refined --set ui.duration=12 --set ui.replacement_rate=0.65 --set ui.cap=0.52 \
#     --set labor.separation_rate=0.012 \
#     --target unemployment_rate=0.08 --target real_rate=0.02 --target vacancies_per_unemployed=0.634 \
#     --free labor.vacancy_cost --free labor.match_efficiency --free preferences.discount_factor
extends: refined
description: An illustration of a European labour market

preferences:
  discount_factor: 0.99330826
ui:
  duration: 12
  replacement_rate: 0.65
  cap: 0.52
labor:
  separation_rate: 0.012
  separation_by_income: -0.00388235
  separation_by_patience: -1.60588
  match_efficiency: 0.0050223705
  vacancy_cost: 0.03642372
data_targets:
  wealth_to_income: null
  wealth_gap: null
  share_negative_wealth: null
  mpc_low_income: null
  share_receiving_ui: null
  cap_to_wage: null
  income_with_ui: null
  income_without_ui: null
  unemployment_rate: 0.08
  share_long_term: null
  job_loss_on_log_wage: null
  duration_elasticity: null
  hiring_cost: null
