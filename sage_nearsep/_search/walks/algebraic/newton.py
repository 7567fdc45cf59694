"""Laurent series in t modulo a prime, and Newton's method for a system."""

from flint import nmod_poly

from ...._algebra.guessing import order_of
from ...._algebra.primes import Unlucky
from ...._arith.elements import Arithmetic, Ball, Jet, jet_arithmetic
from ...._arith.field import FlintField, Polynomial, degree
from ...._arith.places import Place
from ...._arith.terms import A
from ...._check.walks.algebraic.systems import System
from ...._runtime import limits

_EXACT = 10**9  # the precision of 0


class ModularSeries:
    """t^order * digits + O(t^precision). It is the checker's ``Ball``, but modulo a prime."""

    def __init__(self, digits: nmod_poly, shift: int, precision: int) -> None:
        if len(digits) > precision - shift:
            digits = digits.truncate(max(precision - shift, 0))
        zeros = order_of(digits)
        self.digits = digits.right_shift(zeros) if zeros else digits
        self.order = shift + zeros if digits else precision
        self.precision = precision

    @classmethod
    def of(cls, p: Polynomial, place: Place, shift: int, precision: int) -> "ModularSeries":
        prime = place.prime
        digits = [0] * (degree(p, Ball.TIME) + 1)
        for e, c in p.terms():
            if c.q % prime == 0:
                raise Unlucky
            residue = int(c.p) * pow(int(c.q), -1, prime)
            digits[e[Ball.TIME]] += residue * pow(place.root, int(e[A]), prime)
        return cls(nmod_poly([c % prime for c in digits], prime), shift, precision)

    @property
    def shift(self) -> int:
        """The power of t that turns this series into its digits."""
        return -self.order if self.digits else 0

    def at_precision(self, precision: int) -> "ModularSeries":
        return ModularSeries(self.digits, self.order, precision)

    def scaled(self, c: int) -> "ModularSeries":
        return ModularSeries(self.digits * c, self.order, self.precision)

    def __neg__(self) -> "ModularSeries":
        return self.scaled(-1)

    def __add__(self, other: "ModularSeries") -> "ModularSeries":
        low = min(self.order, other.order)
        a, b = (q.digits.left_shift(q.order - low) if q.digits else q.digits for q in (self, other))
        return ModularSeries(a + b, low, min(self.precision, other.precision))

    def __sub__(self, other: "ModularSeries") -> "ModularSeries":
        return self + -other

    def __mul__(self, other: "ModularSeries") -> "ModularSeries":
        order = self.order + other.order
        precision = min(self.order + other.precision, other.order + self.precision)
        size = min(precision - order, len(self.digits) + len(other.digits))
        return ModularSeries(self.digits.mul_low(other.digits, size), order, precision)

    def inverse(self) -> "ModularSeries":
        if not self.digits:
            raise Unlucky
        size = self.precision - self.order
        return ModularSeries(self.digits.inverse_series_trunc(size), -self.order, size - self.order)


def modular_arithmetic(field: FlintField, place: Place, digits: int) -> Arithmetic[ModularSeries]:
    def series(p: Polynomial) -> ModularSeries:
        whole = ModularSeries.of(p, place, 0, _EXACT)
        return whole.at_precision(min(whole.order + digits, _EXACT))

    return Arithmetic(field, lambda top, bottom: series(top) * series(bottom).inverse())


def _solved(rows: list[dict[int, ModularSeries]], zero: ModularSeries) -> list[ModularSeries]:
    """Solve a linear system with sparse rows, whose right sides have the last key."""
    size = len(rows)
    for k in range(size):
        # The pivot of the least order loses the fewest digits.
        best = min(range(k, size), key=lambda n: rows[n].get(k, zero).order)
        rows[k], rows[best] = rows[best], rows[k]
        inverse = rows[k].pop(k, zero).inverse()
        rows[k] = pivot = {j: c * inverse for j, c in rows[k].items()}
        for row in rows:
            if k in row:
                factor = row.pop(k)
                row.update({j: row.get(j, zero) - factor * c for j, c in pivot.items()})
    return [row[size] for row in rows]


def newton(
    system: System, values: list[ModularSeries], place: Place, wanted: int
) -> list[ModularSeries]:
    """Return the solution near the given one, modulo t^wanted.

    A step about doubles the number of right terms. The terms that a step leaves alone are right.
    """
    known, spare = min(q.precision for q in values), 30
    while known < wanted:
        limits.checkpoint()
        size = min(2 * max(known, 0), wanted) + spare
        arithmetic = modular_arithmetic(system.field, place, size + spare)
        jets = [Jet(q.at_precision(size), {k: arithmetic.one}) for k, q in enumerate(values)]
        equations = system.equations(jets, jet_arithmetic(arithmetic))
        rows = [q.slopes | {len(values): q.value} for q in equations]
        steps = _solved(rows, arithmetic.zero)
        values = [jet.value - step for jet, step in zip(jets, steps)]
        reached = min(step.order for step in steps)
        if min(q.precision for q in values) < size - spare:  # the formulas lose more digits
            spare *= 2
        known = reached
        if reached < wanted:  # only a further step confirms the last terms
            known = min(max(2 * reached, reached + 1), wanted - 1)
        if spare > 10 * wanted + 1000:
            raise Unlucky
    return [q.at_precision(wanted) for q in values]
