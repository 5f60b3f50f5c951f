# Kekre (2023): three more months of UI, kept in force for 3 to 33 months.
description: The output multiplier of a UI extension, by how long it lasts
command: irf
config: baseline
shock: ui_extension
set:
  regime: fixed_nominal
grid:
  shock.changes.ui.duration.months: {from: 3, to: 33, step: 3}
labels:
  shock.changes.ui.duration.months: Months in force
report:
  Output multiplier: summary.output_multiplier
  Mean unemployment (pp): summary.mean_unemployment_pp
