"""The failures that users are told about in words, each with its exit code."""


class HankuiError(Exception):
    """A failure whose message is complete without a traceback."""

    exit_code = 1


class HankuiWarning(UserWarning):
    """One of a run's warnings, as Python shows it. The run keeps it too."""


class InputError(HankuiError):
    """Bad input. The message names the file, key or row, and the remedy."""

    exit_code = 2


class NoSolutionError(HankuiError):
    """A solver failed. The message names the equation or condition, where, and what to try."""

    exit_code = 3
