"""Finding the steady state, its moments and its calibration."""
