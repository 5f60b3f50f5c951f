# Christiano, Trabandt and Walentin (2020), technical appendix Table A.2.
extends: involuntary
description: The involuntary-unemployment model with ω = 0, so that entry does not slow job finding

parameters:
  labor_force_effect: 0
  price_stickiness: 0.745
  price_markup: 1.491
  rate_smoothing: 0.802
  inflation_response: 1.338
  output_response: 0.028
  habit: 0.728
  inverse_labor_elasticity: 0.267
  replacement_ratio: 0.818
  capital_share: 0.289
  technology_diffusion: 0.009
  utilization_cost: 0.312
  investment_cost: 12.24
  investment_technology_persistence: 0.690
  neutral_technology_sd: 0.194
  investment_technology_sd: 0.128
  monetary_sd: 0.535

estimation:
  fixed: [labor_force_effect]
