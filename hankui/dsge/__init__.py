"""From nonlinear equations to derivatives, a solution, responses and a likelihood."""
