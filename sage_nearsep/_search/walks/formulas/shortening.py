"""Write the vector of a closed form as shortly as possible, perhaps with nested integrals."""

import dataclasses
import itertools
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from fractions import Fraction

from flint import fmpq_poly

from ...._arith.quotients import Quotient, as_fraction, numerators
from ...._check.walks.formulas.derivatives import Calculus, Formal, Radical, Theta, scaled, summed
from ...._check.walks.formulas.expressions import (
    Addend,
    Bracket,
    Hypergeometric,
    Integral,
    PowerProduct,
    expanded,
)
from .ansatz import Pair
from .linear import Row, echelon, padded
from .periods import Period
from .writing import gathered, inverse, product_of, size_of_formula

Formula = tuple[Addend, ...]

# The shifts of a, b and c that are tried for one series alone, and those for two together.
_SHIFTS = [*itertools.product((0, 1, -1, 2), (0, 1, -1, 2), (0, 1, 2))]
_PAIRED = [(0, 0, 0), (-1, 0, 0), (0, -1, 0), (1, 0, 0), (0, 1, 0), (1, 0, 1), (0, 1, 1), (0, 0, 1)]
_WRITTEN_PAIRS = 3
_Matrix = tuple[Pair, Pair]
_Basis = tuple[Hypergeometric, Hypergeometric, _Matrix]  # with the inverse of their coordinates


def _direction(pair: Pair) -> Hashable:
    return (pair[0] / pair[1]).key() if pair[1] else None


def _inverse(first: Pair, second: Pair) -> _Matrix:
    (a, b), (c, d) = first, second
    det = a * d - b * c
    return (d / det, -b / det), (-c / det, a / det)


def _times(pair: Pair, matrix: _Matrix) -> Pair:
    (u, v), ((a, b), (c, d)) = pair, matrix
    return u * a + v * c, u * b + v * d


def bases(rows: Sequence[Row]) -> Iterator[list[Row]]:
    """Yield the echelon bases of a span from the left and from the right."""
    yield list(echelon(rows).values())
    yield [row[::-1] for row in echelon([row[::-1] for row in rows]).values()]


def _with_constant_outside(summand: Addend) -> Addend:
    """Move the constant of an integrand's first summand in front of the integral."""
    integral = summand.function
    if not isinstance(integral, Integral) or not integral.integrand:
        return summand
    c = integral.integrand[0].factor.constant

    def times(q: Addend, factor: Fraction) -> PowerProduct:
        return dataclasses.replace(q.factor, constant=q.factor.constant * factor)

    integrand = tuple(Addend(times(q, 1 / c), q.function) for q in integral.integrand)
    moved = Addend(times(summand, c), Integral(integrand, integral.start / c))
    return min(moved, summand, key=lambda q: size_of_formula([q]))


class Shortener:
    """The formulas in the series that are contiguous to one period."""

    def __init__(self, period: Period) -> None:
        self._period = period
        series = {shift: period.contiguous(*shift) for shift in _SHIFTS}
        self._calculus = Calculus(series.values())
        self._vectors = {
            F: self._calculus.vector([Addend(PowerProduct(Fraction(1)), F)])
            for F in series.values()
        }
        coordinates = {F: self._pair(vector) for F, vector in self._vectors.items()}
        self._by_direction: dict[Hashable, list[tuple[Hypergeometric, Pair]]] = defaultdict(list)
        for F, pair in coordinates.items():
            self._by_direction[_direction(pair)].append((F, pair))
        self._pairs = [
            (F, G, _inverse(coordinates[F], coordinates[G]))
            for F, G in itertools.combinations([series[shift] for shift in _PAIRED], 2)
            if _direction(coordinates[F]) != _direction(coordinates[G])
        ]
        self._ranked: dict[Hashable, list[_Basis]] = {}
        self._nested: dict[Hashable, Formula] = {}

    @staticmethod
    def _pair(vector: Formal) -> tuple[Quotient, Quotient]:
        """Return the factors of the two basic functions that belong to the series."""
        found = {q.function.times: c for q, c in vector.items() if isinstance(q.function, Theta)}
        return found.get(0, Quotient(0)), found.get(1, Quotient(0))

    def of_period(self, first: Quotient, second: Quotient) -> Formal:
        """Return the vector of a combination of the F and the G of the ansatz."""
        F, G = (self._vectors[self._period.contiguous(i, 0, 0)] for i in (0, -1))
        return scaled(
            summed(scaled(F, first), scaled(G, second)), Quotient(1), self._period.radical
        )

    def _best_pairs(self, pair: Pair) -> list[_Basis]:
        """Return the bases in which a vector has factors of the least degrees."""

        def degree(basis: _Basis) -> int:
            return sum(q.top.length() + q.bottom.length() for q in _times(pair, basis[2]))

        if (direction := _direction(pair)) not in self._ranked:
            self._ranked[direction] = sorted(self._pairs, key=degree)[:_WRITTEN_PAIRS]
        return self._ranked[direction]

    def _with_series(self, radical: Radical, pair: Pair) -> Formula:
        """Write the part with these coordinates by one contiguous series, or else by two."""
        options = []
        for F, (a, b) in self._by_direction.get(_direction(pair), []):
            options.append([(pair[0] / a if a else pair[1] / b, F)])
        for F, G, matrix in [] if options else self._best_pairs(pair):
            options.append([*zip(_times(pair, matrix), (F, G))])
        formulas = (tuple(Addend(product_of(c, radical), F) for c, F in q) for q in options)
        return min(formulas, key=size_of_formula)

    def flat(self, vector: Formal) -> Formula:
        """Return a summand for each basic function. A fitting radical moves into an integral."""
        found: list[Addend] = []
        for radical in {q.radical for q in vector if isinstance(q.function, Theta)}:
            part = {q: c for q, c in vector.items() if q.radical == radical}
            found += self._with_series(radical, self._pair(part))
        plain = {q.radical: c for q, c in vector.items() if q.function is None}
        for (radical, function), c in vector.items():
            if isinstance(function, Integral):
                ratio = plain.get(radical, Quotient(0)) / c
                if ratio and ratio.top.degree() == ratio.bottom.degree() == 0:
                    function = Integral(
                        function.integrand, function.start + as_fraction(ratio.top[0])
                    )
                    del plain[radical]
                found.append(_with_constant_outside(Addend(product_of(c, radical), function)))
        return (*(Addend(product_of(c, radical)) for radical, c in plain.items()), *found)

    @staticmethod
    def _divisors(vector: Formal) -> Iterator[PowerProduct]:
        """Yield simple members of the spans of the factors that stand before the integrals."""
        for radical in dict.fromkeys(q.radical for q in vector if isinstance(q.function, Integral)):
            own = [q for q in vector if q.radical == radical and not isinstance(q.function, Theta)]
            tops, bottom = numerators(vector[q] for q in own)
            size = max(top.length() for top in tops)
            rows = [row for basis in bases([padded(top, size) for top in tops]) for row in basis]
            products = (product_of(Quotient(fmpq_poly(row), bottom), radical) for row in rows)
            yield from dict.fromkeys(PowerProduct(Fraction(1), q.powers) for q in products)

    def nested(self, vector: Formal) -> Formula:
        """Try to write X as h times the integral of (X/h)', and so on. Return the shortest form."""
        key = frozenset((basic, c.key()) for basic, c in vector.items())
        if key not in self._nested:
            self._nested[key] = self._shortest(vector)
        return self._nested[key]

    def _shortest(self, vector: Formal) -> Formula:
        best = gathered(self.flat(vector))
        whole = Bracket(best)  # a power series, as Q and each integrand are
        for h in self._divisors(vector):
            quotient = scaled(vector, Quotient(1), inverse(h.powers))
            series = expanded(
                (Addend(PowerProduct(Fraction(1), tuple(inverse(h.powers))), whole),), 1
            )
            inner = self._calculus.derivative(quotient)
            if series.has_pole or not inner:
                continue
            integral = Integral(self.nested(inner), as_fraction(series.without_pole()[0]))
            formula = (_with_constant_outside(Addend(h, integral)),)
            best = min(best, formula, key=size_of_formula)
        return best
