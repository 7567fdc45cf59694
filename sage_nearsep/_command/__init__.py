"""Private: the parts of the command ``sage-nearsep``."""

# Exit codes, from the least to the most serious. A run ends with the most serious it met.
DONE, UNDECIDED, INVALID, BAD_INPUT = 0, 3, 1, 2


def worse(a: int, b: int) -> int:
    return max(a, b, key=(DONE, UNDECIDED, INVALID, BAD_INPUT).index)
