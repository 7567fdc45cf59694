"""The exceptions for a question that stays open, and for one that does not apply."""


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

    _reason = ""  # the message without its account of the search and its advice


class NotApplicableError(ValueError):
    """The input is sound, but fails a hypothesis of the method. Users catch ``ValueError``."""

    def __init__(self, reason: str, advice: str = "", opening: str = "") -> None:
        """A report shows only the reason. The message has the other two parts round it."""
        super().__init__(reason, advice, opening)
        self.reason = reason

    def __str__(self) -> str:
        reason, advice, opening = self.args
        return f"{opening} {reason}".strip() + (advice and f"; {advice}")
