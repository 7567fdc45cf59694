"""Write a sequence with a rational quotient of consecutive terms as a short product."""

import dataclasses
import itertools
import math
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq_poly

from ...._arith.quotients import (
    VARIABLE,
    Quotient,
    as_fraction,
    irreducible_factors,
    without_content,
)
from ...._check.walks.formulas.products import (
    Binomial,
    CountProduct,
    Factorial,
    Linear,
    PolynomialFactor,
    Rising,
)


class Parameters(NamedTuple):
    """A quotient as the ``base``, times some ``powers`` of the k + u, times the ``rest``."""

    base: Fraction
    powers: Counter[Fraction]
    rest: Quotient

    @classmethod
    def of(cls, ratio: Quotient) -> "Parameters":
        powers, rest = Counter[Fraction](), Quotient(1)
        for p, k in _factors(ratio):
            if p.degree() == 1:
                powers[as_fraction(p[0] / p[1])] += k
            else:
                rest *= Quotient(p / p.leading_coefficient()) ** k
        return cls(as_fraction(ratio.top.leading_coefficient()), powers, rest)


def _factors(q: Quotient) -> list[tuple[fmpq_poly, int]]:
    return [*irreducible_factors(q.top), *((p, -k) for p, k in irreducible_factors(q.bottom))]


def _telescoped(ratio: Quotient) -> tuple[Quotient, Quotient]:
    """Return f and the rest of a ratio beside f(k + 1)/f(k). No factors of it differ by a shift."""
    f = Quotient(1)
    while True:
        shifts = []
        above, below = irreducible_factors(ratio.top), irreducible_factors(ratio.bottom)
        for (p, _), (q, _) in itertools.product(above, below):
            p, q, d = p / p.leading_coefficient(), q / q.leading_coefficient(), p.degree()
            gap = (p[d - 1] - q[d - 1]) / d
            if gap.q == 1 and q(VARIABLE + gap) == p:
                shifts.append((int(gap.p), p, q))
        if not shifts:
            return f, ratio
        s, p, q = min(shifts, key=lambda found: abs(found[0]))
        for i in range(min(s, 0), max(s, 0)):
            f *= Quotient(q(VARIABLE + i)) ** (1 if s > 0 else -1)
        ratio *= Quotient(q, p)


def _completed(bare: CountProduct, ratio: Quotient) -> CountProduct:
    """Add the power and the polynomials that some factorials lack for this ratio."""
    f, rest = _telescoped(ratio / bare.ratio())
    assert rest.top.degree() == rest.bottom.degree() == 0
    polynomials = (PolynomialFactor(without_content([p])[0], k) for p, k in _factors(f))
    ordered = sorted(polynomials, key=lambda q: (len(q.coefficients), q.coefficients[::-1]))
    return dataclasses.replace(bare, base=as_fraction(rest.top[0]), polynomials=tuple(ordered))


def _cost(T: CountProduct) -> tuple[int, int]:
    """A formula that holds from the start is best, and then one with few factors."""
    kinds = T.polynomials, T.factorials, T.binomials, T.risings
    return T.first_regular(), sum(abs(factor.power) for kind in kinds for factor in kind)


def _with_risings(powers: Counter[Fraction]) -> CountProduct:
    factorials, risings = [], []
    for u, power in sorted(powers.items()):
        if u.denominator == 1 and u <= 1:
            factorials.append(Factorial((1, int(u) - 1), power))
        else:
            risings.append(Rising(u, power))
    return CountProduct(Fraction(1), factorials=tuple(factorials), risings=tuple(risings))


def _factorial_powers(powers: Counter[Fraction]) -> Counter[int] | None:
    """Return the power of each (ak)!, which has one parameter in each class i/a modulo 1."""
    classes, found = Counter[Fraction](), Counter[int]()
    for u, power in powers.items():
        classes[u % 1] += power
    for a in range(max((u.denominator for u in classes), default=0), 0, -1):
        found[a] = classes[Fraction(1, a) % 1]
        classes.subtract({Fraction(i, a): found[a] for i in range(a)})
    return None if any(classes.values()) else Counter({a: k for a, k in found.items() if k})


class _Piece(NamedTuple):
    """One factorial, or with a ``bottom`` one binomial, in the numerator or the denominator."""

    sign: int
    top: Linear
    bottom: Linear | None = None

    def neighbours(self) -> Iterator["_Piece"]:
        a, b = self.top
        for i, j in itertools.product(range(-2, a + 3), range(-1, 2) if self.bottom else [0]):
            bottom = self.bottom and (self.bottom[0], self.bottom[1] + j)
            yield _Piece(self.sign, (a, b + i), bottom)


def _of_pieces(pieces: list[_Piece]) -> CountProduct:
    powers = Counter[tuple[Linear, Linear | None]]()
    for piece in sorted(pieces, key=lambda piece: piece.top):
        powers[piece.top, piece.bottom] += piece.sign
    listed = [(top, bottom, k) for (top, bottom), k in powers.items() if k]
    return CountProduct(
        Fraction(1),
        factorials=tuple(Factorial(top, k) for top, bottom, k in listed if not bottom),
        binomials=tuple(Binomial(top, bottom, k) for top, bottom, k in listed if bottom),
    )


def _binomial_pieces(powers: Counter[int]) -> list[_Piece] | None:
    """Pair each factorial of the numerator with two of the denominator."""
    left, pieces = Counter(powers), []
    while tops := [a for a, k in left.items() if k > 0]:
        a = max(tops)
        fitting = [c for c in range(1, a // 2 + 1) if left[a - c] < 0]
        if not fitting:
            return None
        c = min(fitting, key=lambda c: left[c] >= -(2 * c == a))
        left.update([c, a - c])
        left[a] -= 1
        pieces.append(_Piece(1, (a, 0), (c, 0)))
    return None if any(left.values()) else pieces


def _improved(pieces: list[_Piece], ratio: Quotient) -> CountProduct:
    """Shift single pieces as long as they absorb linear factors."""
    best = _completed(_of_pieces(pieces), ratio)
    for k, piece in enumerate(pieces):
        for other in piece.neighbours():
            changed = [*pieces[:k], other, *pieces[k + 1 :]]
            if _cost(_completed(_of_pieces(changed), ratio)) < _cost(best):
                return _improved(changed, ratio)
    return best


def product_with_ratio(ratio: Quotient) -> CountProduct | None:
    """Return a product with the constant 1, unless it would need irrational parameters."""
    _, powers, rest = Parameters.of(_telescoped(ratio)[1])
    if rest.top.degree() or rest.bottom.degree():
        return None
    with_risings = _completed(_with_risings(powers), ratio)
    factorials = _factorial_powers(powers)
    if factorials is None:
        return with_risings
    single = [
        _Piece(int(math.copysign(1, k)), (a, 0))
        for a, k in factorials.items()
        for _ in range(abs(k))
    ]
    choices = [pieces for pieces in (_binomial_pieces(factorials), single) if pieces is not None]
    best = min((_improved(pieces, ratio) for pieces in choices), key=_cost)
    first, size = _cost(with_risings)
    return best if _cost(best) <= (first, size + 2) else with_risings
