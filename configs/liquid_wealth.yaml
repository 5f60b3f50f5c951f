# Kekre (2023), Table A.7.
extends: baseline
description: Wealth is liquid wealth, not net worth
preferences: {discount_factor: 0.99425, discount_spread: 0.00125}
ui: {cap: 0.44}
labor:
  separation_by_patience: -14
  match_efficiency: 0.189175943547784
  vacancy_cost: 0.044441655486790
wages: {bargaining_power: 0.952240395125342}
prices: {input_tax: -0.16666666666666666} # retailers earn no profit
government: {assets: -5.100341360459492}
assets: {borrowing_limit: -0.5, equity_cutoff: 0.75}
grid: {points: 101, max_wealth: 1000}
data_targets: {wealth_to_income: 3.7, wealth_gap: -2.7, share_negative_wealth: 0.26}
