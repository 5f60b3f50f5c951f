"""How a path is solved: Jacobians, quasi-Newton steps and determinacy."""
