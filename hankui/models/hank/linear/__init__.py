"""The linear model as matrices: responses at any value of the estimated parameters, with no household pass."""
