"""Whether a certificate is about what a user passes."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from .._algebra.field import coefficient_field
from .._check.record import Record
from .._runtime.deadline import Deadline
from .._runtime.sage import AA, QQ, Multivariate, QQbar, Scalar
from .input_ring import InputRing
from .reading import read_curve

_Table = dict[Any, Scalar]


def _table(polynomials: Sequence[Multivariate], parameters: tuple[str, ...]) -> _Table:
    """Return the coefficients, scaled, by keys that do not depend on the order of parameters."""
    table = {
        (k, e[0], e[1], tuple(sorted((n, i) for n, i in zip(parameters, tuple(e)[2:]) if i))): c
        for k, polynomial in enumerate(polynomials)
        for e, c in polynomial.dict().items()
    }
    scale = ~table[max(table)]
    return {key: c * scale for key, c in table.items()}


def _comparisons(record: Record, input_ring: InputRing) -> Iterator[Callable[[Any, Any], bool]]:
    """Yield the ways to compare a constant of the certificate with one of the user's.

    A certificate holds for each root of its field's polynomial, so any embedding will do.
    """
    ours, theirs = coefficient_field(record.modulus).constants, input_ring.field.constants
    yield lambda a, b: a in QQ and b in QQ and QQ(a) == QQ(b)
    if ours is theirs and input_ring.constants.parent not in (AA, QQbar):
        yield lambda a, b: a == b
    elif ours.degree() <= theirs.degree():
        for image in ours.embeddings(theirs):
            yield lambda a, b, image=image: image(a) == b
    else:
        for image in theirs.embeddings(ours):
            yield lambda a, b, image=image: a == image(b)


def is_about(record: Record, p: Any, variables: Any, deadline: Deadline) -> bool:
    preferred = ("x", "y"), record.names.variables
    input_ring, _, curve, _ = read_curve(p, variables, deadline, preferred=preferred)
    names, field = record.names, coefficient_field(record.modulus, len(record.names.parameters))
    ours, theirs = names.variables, input_ring.names.variables
    if record.claim.ignores_multiplicities:
        curve = curve.radical(deadline)
    polynomial = curve.polynomial
    if ours != theirs and set(ours) == set(theirs):
        if variables is not None:
            return False
        x, y, *parameters = polynomial.parent().gens()
        polynomial = polynomial(y, x, *parameters)
    stored = _table([field.to_polynomial(record.polynomial)], names.parameters)
    given = _table([polynomial], input_ring.names.parameters)
    return stored.keys() == given.keys() and any(
        all(equal(c, given[key]) for key, c in stored.items())
        for equal in _comparisons(record, input_ring)
    )
