model: hank
description: A rise in job losses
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
shock:
  changes:
    labor:
      separation_rate:
        kind: ar1
        size: 5.0
        months: null
        persistence: 0.95
        values: null
        start: 0
        unit: percent
  background: {}
  deficit:
    months: 0
    persistence: 0.95
  target:
    unemployment_pp: 0.05
    month: 0
    regime: taylor
  scale: 1.0
scenario: null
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
