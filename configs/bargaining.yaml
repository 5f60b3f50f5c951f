# Roca (2009), section IV.A. The unit of time is a month.
model: bargaining
description: Search, saving and a wage bargained at each level of wealth

period_length: 1  # months; the probabilities below are per period, whatever its length
replacement_rate: 0.4

risk_aversion: 2
discount_rate: 0.003356
borrowing_limit: 0
barrier_weight: 0.1
barrier_curvature: 2

productivity: 0.3924432  # makes the limit's wage 1 at this calibration; it stays put when other keys change
capital_share: 0.36
depreciation: 0.008333333333333333  # 10% a year

separation: 0.034
matching_efficiency: 0.8181
matching_elasticity: 0.5
vacancy_cost: 0.2699
bargaining_ratio: 1
wage_rule: printed  # or derived, which bargaining_derived recalibrates to the same targets
