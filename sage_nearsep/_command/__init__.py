"""Private: the parts of the command ``sage-nearsep``."""

from ..errors import UndecidedError

# Exit codes, from the least to the most serious. A run ends with the most serious it met.
DONE, UNDECIDED, INVALID, BAD_INPUT, INTERNAL_ERROR = _BY_SERIOUSNESS = 0, 3, 1, 2, 4


def worse(a: int, b: int) -> int:
    return max(a, b, key=_BY_SERIOUSNESS.index)


def outcome_of(error: Exception) -> tuple[int, str]:
    """Return the exit code and the message for an exception. None of them is a verdict."""
    if isinstance(error, UndecidedError):
        return UNDECIDED, str(error)
    if isinstance(error, (ImportError, OSError, TypeError, ValueError)):
        return BAD_INPUT, str(error) or type(error).__name__
    return INTERNAL_ERROR, f"internal error, please report it: {type(error).__name__}: {error}"
