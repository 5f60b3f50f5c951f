# The baseline on a grid that is dense near the borrowing limit. With 61 points it is closer to the
# converged solution than the paper's grid is with 151, and faster: see docs/accuracy.md.
extends: baseline
description: Kekre's baseline calibration, on a denser grid

grid:
  spacing: dense
  points: 61
