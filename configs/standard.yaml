# Christiano, Trabandt and Walentin (2020), Tables 1 and 3. Periods are quarters.
model: standard
description: The medium-sized DSGE model with perfect insurance, at the published posterior mode

parameters:
  # Calibrated
  discount_factor: 0.99678
  depreciation: 0.025
  inflation: 1.00625
  government_share: 0.2
  output_growth: 1.7
  investment_growth: 2.9
  wage_markup: 1.01
  wage_stickiness: 0.75
  wage_indexation: 1
  price_indexation: 0
  working_capital: 1
  employment: 0.628425  # 0.665 × (1 − 0.055), as in the involuntary model

  # Estimated
  price_stickiness: 0.616
  price_markup: 1.230
  rate_smoothing: 0.873
  inflation_response: 1.395
  output_response: 0.077
  habit: 0.761
  inverse_labor_elasticity: 0.165
  capital_share: 0.30917  # printed as 0.31; the other digits are from Table 2's capital ratio
  technology_diffusion: 0.052
  utilization_cost: 0.462
  investment_cost: 11.56
  investment_technology_persistence: 0.703
  neutral_technology_sd: 0.211
  investment_technology_sd: 0.125
  monetary_sd: 0.496

estimation:
  series:  # all but unemployment and the labour force
    - output_pct
    - inflation_pp
    - nominal_rate_pp
    - consumption_pct
    - investment_pct
    - utilization_pct
    - investment_price_pct
    - hours_pct
    - real_wage_pct
