"""The linear model as matrices: responses at any estimated parameters, with no household pass."""
