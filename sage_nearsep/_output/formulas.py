"""The polynomials of a certificate as text: in Sage's spelling, or in a plain one without it."""

from collections.abc import Callable, Sequence
from functools import partial

from flint import fmpz

from .._check.record import Record
from .._check.terms import Terms
from .._runtime.lazy import has_sage

Formulas = Callable[[Terms, Terms | None], str]  # of a numerator, and a denominator or None


def plain(terms: Terms, names: Sequence[str], tex: bool = False) -> str:
    text = ""
    for exponents, c in sorted(terms.items(), key=lambda item: (sum(item[0]), item[0]))[::-1]:
        factors = [
            name if k == 1 else f"{name}^{{{k}}}" if tex else f"{name}^{k}"
            for name, k in zip(names, exponents)
            if k
        ]
        digits = [] if abs(c) == 1 and factors else [str(fmpz(abs(c)))]
        text += (" - " if c < 0 else " + ") + (" " if tex else "*").join(digits + factors)
    return ("-" if text.startswith(" -") else "") + text[3:] or "0"


def univariate(coefficients: Sequence[int], name: str, tex: bool = False) -> str:
    return plain({(k,): c for k, c in enumerate(coefficients) if c}, [name], tex)


def _plain_fraction(names: Sequence[str], top: Terms, bottom: Terms | None) -> str:
    above, below = plain(top, names), "1" if bottom is None else plain(bottom, names)
    if below == "1":
        return above
    return "/".join(f"({q})" if set(q) & set(" *-") else q for q in (above, below))


def formulas(record: Record, tex: bool) -> Formulas:
    if not has_sage():
        return partial(_plain_fraction, record.names.of_exponents())
    from .._input.input_ring import InputRing
    from .._runtime.sage import latex

    input_ring = InputRing.of(record.modulus, record.names)
    field = input_ring.field

    def show(top: Terms, bottom: Terms | None) -> str:
        below = field.ring.one() if bottom is None else field.to_polynomial(bottom)
        value = input_ring.fraction(field.to_polynomial(top), below)
        return str(latex(value) if tex else value)

    return show
