model: hank
description: The Great Recession
preferences:
  discount_factor: 0.99335
  discount_spread: 0.0045
  types: 3
  risk_aversion: 1.0
income:
  persistence: 0.9695
  variance: 0.0384
  states: 3
  transitory_variance: 0.0522
  transitory_states: 3
  productivity: 1.0
  other_earner_share: 0.33
  support_with_ui: 0.37
  support_without_ui: 0.5
ui:
  duration: 6
  replacement_rate: 0.5
  cap: 0.4
  take_up: 0.5
labor:
  separation_rate: 0.034
  separation_by_income: -0.011
  separation_by_patience: -4.55
  match_efficiency: 0.188514800460487
  match_elasticity: 0.7
  duration_dependence: -0.14
  duration_plateau: 6
  search_curvature: 15.0
  vacancy_cost: 0.044375024348784
wages:
  bargaining_power: 0.956582594041537
  rigidity: 0.94
prices:
  elasticity: 6.0
  input_tax: -0.076
  adjustment_cost: 360.0
monetary:
  inflation_response: 1.5
  output_response: 0.08333333333333333
  smoothing: 0.0
  lower_bound: 0.0
  rate_shock: 0.0
  fixed_months: 19
government:
  assets: -8.311708508271963
  spending: 0.0
assets:
  borrowing_limit: -0.15
  equity_cutoff: 0.35
grid:
  points: 30
  max_wealth: 4000.0
regime: taylor
solver:
  horizon: 72
  tolerance: 1.0e-07
  max_passes: 60
  max_memory_gib: 16.0
analysis:
  linear: false
  decompose: false
  welfare: false
  multipliers: false
  months: 36
shock: null
scenario:
  start: 2008-05
  end: 2008-07
  persistence: 0.95
  announcements:
  - weeks: 39.0
    months: 12
    month: 2008-07
    then: []
  - weeks: 59.0
    months: 12
    month: 2008-12
    then: []
  - weeks: 59.0
    months: 15
    month: 2009-03
    then: []
  - weeks: 79.0
    months: 13
    month: 2009-05
    then: []
  - weeks: 99.0
    months: 7
    month: 2009-11
    then: []
  - weeks: 99.0
    months: 7
    month: 2010-01
    then: []
  - weeks: 99.0
    months: 6
    month: 2010-03
    then: []
  - weeks: 99.0
    months: 7
    month: 2010-04
    then: []
  - weeks: 99.0
    months: 9
    month: 2010-08
    then: []
  - weeks: 99.0
    months: 17
    month: 2011-01
    then: []
  - weeks: 99.0
    months: 8
    month: 2012-01
    then: []
  - weeks: 89.0
    months: 3
    month: 2012-03
    then:
    - weeks: 79.0
      months: 3
    - weeks: 63.0
      months: 4
  - weeks: 63.0
    months: 12
    month: 2013-01
    then: []
  counterfactuals: [no_extensions]
  unemployment:
    first_month: 2008-01
    values: [5.0, 4.9, 5.1, 5.0, 5.4, 5.6, 5.8, 6.1, 6.1, 6.5, 6.8, 7.3, 7.8, 8.3, 8.7, 9.0, 9.4, 9.5, 9.5, 9.6,
      9.8, 10.0, 9.9, 9.9, 9.8, 9.8, 9.9, 9.9, 9.6, 9.4, 9.4, 9.5, 9.5, 9.4, 9.8, 9.3, 9.1, 9.0, 9.0, 9.1, 9.0,
      9.1, 9.0, 9.0, 9.0, 8.8, 8.6, 8.5, 8.3, 8.3, 8.2, 8.2, 8.2, 8.2, 8.2, 8.1, 7.8, 7.8, 7.7, 7.9, 8.0, 7.7, 7.5,
      7.6, 7.5, 7.5, 7.3, 7.2, 7.2, 7.2, 6.9, 6.7, 6.6, 6.7, 6.7, 6.2, 6.3, 6.1, 6.2, 6.1, 5.9, 5.7, 5.8, 5.6]
  separations: null
  annual_trends:
    consumption: 0.017
    wage: 0.026
    prices: 0.019
data_targets:
  real_rate: 0.02
  wealth_to_income: 66.0
  wealth_gap: -47.5
  share_negative_wealth: 0.08
  mpc_low_income: 0.21
  share_receiving_ui: 0.39
  cap_to_wage: 0.6
  income_with_ui: 0.76
  income_without_ui: 0.55
  unemployment_rate: 0.05
  share_long_term: 0.17
  job_loss_on_log_wage: -0.012
  duration_elasticity: 0.1
  vacancies_per_unemployed: 0.634
  hiring_cost: 0.108
calibration:
  targets: {}
  targets_from: null
  free: []
  weights: {}
  tolerance: 0.0001
  max_steps: 40
estimation:
  draws: 0
  lowest: 0.88
  highest: 1.0
  points: 5
  precision: 0.002
