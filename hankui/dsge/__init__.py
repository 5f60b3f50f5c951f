"""From nonlinear equations to derivatives, a solution, responses and a likelihood."""

from hankui.dsge.solution import IndeterminacyError, NoStableSolutionError, Solution
from hankui.dsge.system import System
from hankui.dsge.terms import Terms, exp, log, sqrt

__all__ = ["IndeterminacyError", "NoStableSolutionError", "Solution", "System", "Terms", "exp", "log", "sqrt"]
