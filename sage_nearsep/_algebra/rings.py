"""Take apart and put together elements of towers of polynomial rings and fraction fields."""

from collections import defaultdict
from functools import lru_cache
from operator import add
from typing import Any, NamedTuple

from .._runtime.sage import Ring, Scalar

from sage.rings.fraction_field import FractionField_generic
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing_generic
from sage.rings.polynomial.multi_polynomial_libsingular import MPolynomialRing_libsingular
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.polynomial.polynomial_ring import PolynomialRing_commutative

Table = dict[tuple[int, ...], Scalar]  # by the exponents of a tower's names; some may be negative


class Summand(NamedTuple):
    """A table divided by some sums."""

    table: Table
    divisors: tuple[list["Summand"], ...] = ()


class RingTower(NamedTuple):
    names: tuple[str, ...]  # innermost first
    outermost: int  # how many of them the last ring adds
    in_field: int  # how many of them belong to a field of coefficients
    constants: Ring
    extensions: tuple[Ring, ...] = ()  # algebraic ones; their generators are among the names


def _is_polynomial_ring(ring: Ring) -> bool:
    kinds = PolynomialRing_commutative, MPolynomialRing_base, LaurentPolynomialRing_generic
    return isinstance(ring, kinds)


def is_extension(ring: Ring) -> bool:
    """Whether this is a field of algebraic functions, given by a polynomial over its base."""
    kind = type(ring).__name__
    is_simple = kind.startswith(("FunctionField_", "PolynomialQuotientRing_field"))
    return is_simple and bool(tower(base_of(ring)).names)


def base_of(ring: Ring) -> Ring:
    return (
        ring.base_field() if type(ring).__name__.startswith("FunctionField_") else ring.base_ring()
    )


def ring_under(ring: Ring) -> Ring | None:
    """Return the ring of numerators of a field of rational functions."""
    if isinstance(ring, FractionField_generic):
        return ring.ring()
    if type(ring).__name__.startswith("RationalFunctionField"):
        return ring.one().numerator().parent()
    return None


@lru_cache(maxsize=64)
def tower(ring: Ring) -> RingTower:
    """Return the names and the constants of a tower of rings."""
    if (under := ring_under(ring)) is not None:
        return tower(under)
    if not _is_polynomial_ring(ring) and not is_extension(ring):
        return RingTower((), 0, 0, ring)
    base, own = base_of(ring), tuple(ring.variable_names())
    inner = tower(base)
    if set(own) & set(inner.names):
        raise ValueError(f"{ring} uses one name for two variables; rename one of them")
    names = inner.names + own
    if is_extension(ring):
        return RingTower(names, 0, len(names), inner.constants, (*inner.extensions, ring))
    in_field = inner.in_field if ring_under(base) is None else len(inner.names)
    return RingTower(names, len(own), in_field, inner.constants, inner.extensions)


def is_laurent_over_field(ring: Ring | None) -> bool:
    """Whether this is a ring of Laurent polynomials over a field with parameters."""
    return isinstance(ring, LaurentPolynomialRing_generic) and tower(ring).in_field > 0


def take_apart(element: Any, ring: Ring, width: int) -> list[Summand]:
    """Return an element as a sum, with exponents padded to the given width."""
    if (under := ring_under(ring)) is not None:
        top, bottom = take_apart(element.numerator(), under, width), element.denominator()
        if bottom.is_one():
            return top
        divisor = take_apart(bottom, under, width)
        return [Summand(table, (*divisors, divisor)) for table, divisors in top]
    if not _is_polynomial_ring(ring) and not is_extension(ring):
        return [Summand({(0,) * width: element} if element else {})]
    base = base_of(ring)
    before = (0,) * len(tower(base).names)
    after = (0,) * (width - len(before) - ring.ngens())
    plain: Table = {}
    summands = [Summand(plain)]
    if not before and isinstance(ring, MPolynomialRing_libsingular):  # the usual case, but faster
        exponents = element.exponents(as_ETuples=False)
        padded = [e + after for e in exponents] if after else exponents
        return [Summand(dict(zip(padded, element.coefficients())))]
    items: Any = enumerate(element.list()) if is_extension(ring) else element.dict().items()
    for exponents, coefficient in items:
        own = tuple(exponents) if hasattr(exponents, "__len__") else (int(exponents),)
        key = before + own + after
        if not before:
            plain[key] = coefficient
            continue
        for table, divisors in take_apart(coefficient, base, width):
            shifted = {tuple(map(add, e, key)): c for e, c in table.items()}
            if divisors:
                summands.append(Summand(shifted, divisors))
            else:
                plain.update(shifted)
    return summands


def put_together(table: Table, ring: Ring) -> Any:
    """The generators of extensions must not occur."""
    if is_extension(ring):
        return ring(put_together({e[:-1]: c for e, c in table.items()}, base_of(ring)))
    if (under := ring_under(ring)) is not None:
        return ring(put_together(table, under))
    if not _is_polynomial_ring(ring):
        return ring(table.get((), 0))
    base, count = ring.base_ring(), ring.ngens()
    if tower(base).names:
        groups: dict[tuple[int, ...], Table] = defaultdict(dict)
        for exponents, coefficient in table.items():
            groups[exponents[-count:]][exponents[:-count]] = coefficient
        table = {own: put_together(inner, base) for own, inner in groups.items()}
    if count == 1 and not hasattr(ring.gen().exponents()[0], "__len__"):
        return ring({e[0]: base(c) for e, c in table.items()})
    return ring({e: base(c) for e, c in table.items()})
