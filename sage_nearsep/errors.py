"""The exceptions for a question that stays open, that does not apply, or that is too large."""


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
    _is_timeout = False  # whether the search has run out of time


class NotApplicableError(ValueError):
    r"""
    The input is sound, but it fails a hypothesis of the method. More time would not help.

    It is a :class:`ValueError`, and its message names the hypothesis.

    EXAMPLES::

        sage: from sage_nearsep import NotApplicableError
        sage: from sage_nearsep.walks import WalkModel
        sage: try:
        ....:     WalkModel("W S").asymptotics(None)
        ....: except NotApplicableError as error:
        ....:     print(error)
        there is no asymptotic formula here: the walks reach only finitely many points
    """

    def __init__(self, reason: str, advice: str = "", opening: str = "") -> None:
        """A report shows only the reason. The message has the other two parts round it."""
        super().__init__(reason, advice, opening)
        self.reason = reason

    def __str__(self) -> str:
        reason, advice, opening = self.args
        return f"{opening} {reason}".strip() + (advice and f"; {advice}")


class TooLargeError(ValueError):
    r"""
    The input exceeds one of the limits in the manual. More time would not help.

    It is a :class:`ValueError`, and its message names the limit.

    EXAMPLES::

        sage: from sage_nearsep import TooLargeError, near_separate
        sage: try:
        ....:     near_separate("x^5000 - y")
        ....: except TooLargeError as error:
        ....:     print(error)
        the input is too large: the degree exceeds the limit of 1000
    """
