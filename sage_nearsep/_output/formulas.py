"""The polynomials of a certificate as text: in Sage's spelling, or in a plain one without it."""

from collections.abc import Callable, Sequence
from functools import partial

from .._arith.terms import Terms
from .._check.record import Record
from .._runtime.lazy import has_sage
from .._text.spelling import plain
from .typeset import Typesetter

Formulas = Callable[[Terms, Terms | None], str]  # of a numerator, and a denominator or None


def _plain_fraction(names: Sequence[str], top: Terms, bottom: Terms | None) -> str:
    above, below = plain(top, names), "1" if bottom is None else plain(bottom, names)
    if below == "1":
        return above
    return "/".join(f"({q})" if set(q) & set(" *-") else q for q in (above, below))


def formulas(record: Record, tex: bool) -> Formulas:
    if tex:
        exact = record.field()
        writer = Typesetter(record.names.of_exponents(), True, record.names.generator)
        return lambda top, bottom: writer.fraction(
            exact.polynomial(top), exact.polynomial(bottom) if bottom else exact.ring.constant(1)
        )
    if not has_sage():
        return partial(_plain_fraction, record.names.of_exponents())
    from .._input.input_ring import InputRing

    input_ring = InputRing.of(record.modulus, record.names)
    field = input_ring.field

    def show(top: Terms, bottom: Terms | None) -> str:
        below = field.ring.one() if bottom is None else field.to_polynomial(bottom)
        value = input_ring.fraction(field.to_polynomial(top), below)
        return str(value)

    return show
