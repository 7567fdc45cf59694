"""The exception for a question that stays open."""


class UndecidedError(RuntimeError):
    r"""
    Neither an answer nor a proof that there is none was found.

    The message says what was tried and how to go on. It never stands for "no".

    EXAMPLES::

        sage: from sage_nearsep import UndecidedError, near_separate
        sage: try:
        ....:     near_separate("x*y - x - y - x^2*y^2", timeout=0)
        ....: except UndecidedError as error:
        ....:     print(error)
        undecided after 0 s. Call again with a larger timeout, or with timeout=None.
    """
