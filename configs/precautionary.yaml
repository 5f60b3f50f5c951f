# The draft's calibration (section 4.3) and posterior means (Table 1). Periods are quarters.
# This is the model as printed. It does not give the draft's Table 2, and it fits U.S. data poorly:
# precautionary_inferred comes near that table, and precautionary_extended is the one to use with data.
model: precautionary
description: Precautionary saving and aggregate demand, at the published posterior mean

parameters:
  # Calibrated
  risk_aversion: 1
  employer_discount: 0.9985
  consumption_ratio: 0.8  # newly unemployed over employed; implies the workers' discount factor
  replacement_rate: 0.5
  borrowing_limit: 0  # in quarterly wages
  depreciation: 0.025
  utilization_curvature: 1
  capital_share: 0.36
  markup: 1.2
  indexation: 1
  vacancy_cost_share: 0.0065
  matching_elasticity: 0.5
  job_finding: 0.7905  # this and the next are U.S. means, 1964Q1 to 2008Q3; `estimate` takes them from its sample
  separation: 0.0485
  flow_persistence: 0.99
  flow_drift_sd: 0.01
  target_persistence: 0.99
  target_sd: 0.01

  # Estimated
  growth_pct: 0.3999
  inflation_pct: 0.9789
  investment_adjustment: 1.2183
  habit: 0.8757
  price_stickiness: 0.7434
  rate_smoothing: 0.8089
  inflation_response: 1.4449
  growth_response: 0.7307
  preference_persistence: 0.9086
  wage_persistence: 0.9843
  investment_persistence: 0.668
  wage_sd: 0.0045
  investment_sd: 0.027
  destruction_sd: 0.0412
  technology_sd: 0.0051
  preference_sd: 0.7479
  monetary_sd: 0.0025
  matching_sd: 0.21

estimation:
  start: 1964Q1
  end: 2008Q3
  draws: 30000  # the posterior has long, curved tails
