"""The ways in which a check ends without the verdict "valid"."""


class Flaw(Exception):
    """A hypothesis of a proof, or a statement beside it, does not hold."""


class Unchecked(Exception):
    """A statement cannot be compared with the certificate. It may be true or false."""


def require(condition: object, flaw: str) -> None:
    if not condition:
        raise Flaw(flaw)


def require_form(condition: object, flaw: str) -> None:
    """The same for a test that only keeps ill-formed data away from the next step."""
    if not condition:
        raise Flaw(flaw)


def oversized(what: str, limit: int) -> ValueError:
    return ValueError(f"oversized certificate: {what} exceeds the limit of {limit}")
