# Kekre (2023), Table A.5.
extends: baseline
description: Every worker faces the same risk of job loss
preferences: {discount_factor: 0.99337}
ui: {cap: 0.51}
labor:
  separation_by_income: 0
  separation_by_patience: 0
  match_efficiency: 0.195494134376014
  vacancy_cost: 0.044589452479389
wages: {bargaining_power: 0.955274414328896}
government: {assets: -8.980553650372542}
data_targets: {wealth_gap: null, job_loss_on_log_wage: null}
