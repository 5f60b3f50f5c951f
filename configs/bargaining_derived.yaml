# Roca's economy with the wage that his appendix derives, which has a factor λ + p that equation (32) omits.
extends: bargaining
description: The bargaining model with the wage rule as derived, recalibrated to the paper's targets

wage_rule: derived
vacancy_cost: 0.5578  # with the next, gives the limit a job-finding rate of 0.45 and a wage of 1
productivity: 0.3977771
