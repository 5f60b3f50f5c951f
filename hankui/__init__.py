"""An experiment runner for the macroeconomics of unemployment insurance."""
