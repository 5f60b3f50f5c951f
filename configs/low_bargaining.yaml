# Vacancies cost more, so that unemployment stays at 5%. Made by
#   hankui calibrate refined --set wages.bargaining_power=0.6 \
#     --target unemployment_rate=0.05 --target real_rate=0.02 --target vacancies_per_unemployed=0.634 \
#     --free labor.vacancy_cost --free labor.match_efficiency --free preferences.discount_factor
extends: refined
description: Workers' bargaining power of 0.6

preferences:
  discount_factor: 0.99331523
labor:
  match_efficiency: 0.19030787
  vacancy_cost: 0.63205361
wages:
  bargaining_power: 0.6
data_targets:
  hiring_cost: null
