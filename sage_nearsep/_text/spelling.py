"""Polynomials as plain text or LaTeX, without Sage."""

from collections.abc import Sequence

from flint import fmpz

from .._arith.field import FlintField, to_terms
from .._arith.names import Names
from .._arith.places import Modulus
from .._arith.terms import SCALAR, Terms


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


def equation_of(modulus: Modulus, names: Names, tex: bool = False) -> str:
    """Return the equation of a field's generator."""
    terms = to_terms(FlintField(modulus, len(names.parameters)).minimal).items()
    own = (names.generator, *names.parameters)
    return f"{plain({e[SCALAR]: c for e, c in terms}, own, tex)} = 0"
