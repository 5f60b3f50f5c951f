# For experiments on the steady state, such as --set parameters.habit=0 or parameters.wage_markup=1.05.
# `involuntary` would recalibrate the workers and so undo them. Here the labour force, unemployment, the
# replacement ratio and the elasticity of labour supply are outcomes.
extends: involuntary
description: The involuntary-unemployment model, with the workers' parameters held fixed

workers:  # as `hankui steady involuntary` gives them
  disutility_slope: 0.6097472
  disutility_curvature: 4.2916498
  finding_slope: 1.1705027
  finding_intercept: -0.4662191

estimation:
  fixed: [replacement_ratio, inverse_labor_elasticity]
