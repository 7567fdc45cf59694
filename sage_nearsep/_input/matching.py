"""Whether a certificate is about a user's polynomial."""

from typing import Any

from .._check.record import Record
from .._runtime.deadline import Deadline
from .._runtime.sage import AA, QQ, Multivariate, QQbar, Scalar
from .input_ring import InputRing
from .reading import read_curve


def _table(polynomial: Multivariate, parameters: tuple[str, ...]) -> dict[Any, Scalar]:
    """Return the coefficients, scaled, by keys that do not depend on the order of parameters."""
    table = {
        (e[0], e[1], tuple(sorted((n, k) for n, k in zip(parameters, tuple(e)[2:]) if k))): c
        for e, c in polynomial.dict().items()
    }
    scale = ~table[max(table)]
    return {key: c * scale for key, c in table.items()}


def is_about(record: Record, p: Any, variables: Any, deadline: Deadline) -> bool:
    own = InputRing.of(record).constants.parent
    field = own if isinstance(p, str) and own is not QQ else None
    try:
        question = read_curve(p, variables or record.names.variables, deadline, field=field)
    except ValueError:
        question = read_curve(p, variables, deadline, field=field)
    input_ring, curve = question.input_ring, question.curve
    if record.claim.endswith("orbit"):
        curve = curve.radical(deadline)
    ours = _table(record.field.to_polynomial(record.polynomial), record.names.parameters)
    theirs = _table(curve.polynomial, input_ring.names.parameters)
    if ours.keys() != theirs.keys():
        return False
    if all(c in QQ for c in ours.values()):
        return all(theirs[key] == QQ(c) for key, c in ours.items())
    if record.field.modulus == input_ring.field.modulus and input_ring.constants.parent not in (
        AA,
        QQbar,
    ):
        return ours == theirs
    # The certificate holds for each root of its field's polynomial, so any embedding will do.
    fields = record.field.constants, input_ring.field.constants
    if fields[0].degree() > fields[1].degree():
        fields, ours, theirs = fields[::-1], theirs, ours
    return any(
        all(image(c) == theirs[key] for key, c in ours.items())
        for image in fields[0].embeddings(fields[1])
    )
