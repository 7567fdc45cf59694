"""Exact arithmetic in K[x, y], for K = QQ(t1, ..., ts)(a).

FLINT has no number fields. So a and the parameters are variables beside x and y, and every
result is reduced by the polynomial of a. Most results matter only up to a non-zero factor
in K, which lets all denominators be cleared.
"""

import math
from collections.abc import Sequence
from functools import cached_property, reduce
from typing import TypeAlias, TypeVar

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz_poly
from flint.utils.flint_exceptions import DomainError

from .failures import require
from .meter import Meter
from .places import Modulus, Place, check_place, fibre, is_relative, refine, residues, trial_place
from .terms import PARAMETERS, SCALAR, A, Terms, TermsFraction, X, Y, bidegree

Polynomial: TypeAlias = fmpq_mpoly
FlintFraction = tuple[Polynomial, Polynomial]
P = TypeVar("P", fmpq_mpoly, fmpz_poly)

_WORTH_A_TRIAL = 10**7  # the price from which a division is first tried modulo a prime
_WORTH_PACKING = 3 * 10**6  # so many products of terms take longer than a division in one variable


def swapped(p: Polynomial) -> Polynomial:
    """Return p with x and y exchanged."""
    x, y, *others = p.context().gens()
    return p.compose(y, x, *others)


def degree(p: Polynomial, variable: int) -> int:
    """Return the degree in one variable; -1 for zero."""
    return int(p.degrees()[variable])


def to_terms(p: Polynomial) -> Terms:
    """Return a positive multiple of p with integer coefficients."""
    common = math.lcm(*(int(c.q) for c in p.coeffs()))
    return {tuple(map(int, e)): int((c * common).p) for e, c in p.terms()}


class FlintField:
    """The field K as FLINT's polynomials. A side's ``further`` variables follow the parameters."""

    def __init__(
        self,
        modulus: Modulus,
        parameter_count: int,
        meter: Meter | None = None,
        further: tuple[int, int] = (0, 0),
    ) -> None:
        self.modulus, self.degree = modulus, len(modulus) - 1
        self.parameter_count, self.further = parameter_count, further
        self.meter = meter or Meter()

    def __reduce__(self) -> tuple[object, ...]:
        return FlintField, (self.modulus, self.parameter_count, self.meter, self.further)

    @cached_property
    def sides(self) -> tuple[tuple[int, ...], tuple[int, ...]]:
        end = A + 1 + self.parameter_count
        middle = end - self.further[Y]
        return (X, *range(middle - self.further[X], middle)), (Y, *range(middle, end))

    @cached_property
    def variables(self) -> tuple[int, ...]:
        return self.sides[X] + self.sides[Y]

    @cached_property
    def ring(self) -> fmpq_mpoly_ctx:
        return fmpq_mpoly_ctx.get(("v", 3 + self.parameter_count), "lex")

    @cached_property
    def minimal(self) -> Polynomial:
        """The polynomial of a."""
        terms = {
            (0, 0, k, *e, *(0,) * (self.parameter_count - len(e))): integer
            for k, c in enumerate(self.modulus)
            for e, integer in ([((), c)] if isinstance(c, int) else c)
        }
        return self.polynomial(terms)

    def words(self, p: Polynomial) -> float:
        """Return the size of the largest coefficient, if there is an allowance to watch."""
        heights = map(fmpq.height_bits, p.coeffs() if self.meter.is_limited else ())
        return 1 + max(heights, default=0) / 64

    def check(self) -> None:
        """K is a field."""
        if self.degree > 1:
            growth = math.prod(1 + int(d) for d in self.minimal.degrees()[PARAMETERS])
            self.meter.spend(self.degree**4 * (self.words(self.minimal) * min(growth, 2**64)) ** 2)
            factors = [power for _, power in self.minimal.factor()[1]]
            require(factors == [1], "the field's polynomial is reducible")

    def image(self, terms: Terms, place: Place, precision: int = 1) -> list[list[int]]:
        """Return the matrix of coefficients modulo l^e, at a place that is checked first."""
        (m, n), size = bidegree(terms), 1 + precision * place.prime.bit_length() / 64
        count = len(terms) + (len(self.minimal) if self.degree > 1 else 0)
        self.meter.spend(
            m * n + count * (1 + self.parameter_count) ** 2 * size**2 * Meter.PYTHON_STEP
        )
        check_place(place, self.modulus, self.parameter_count)
        return residues(terms, refine(place, self.modulus, precision), place.prime**precision)

    def polynomial(self, terms: Terms) -> Polynomial:
        """Terms from a field with fewer parameters are padded."""
        padding = (0,) * (3 + self.parameter_count - len(next(iter(terms), ())))
        self.meter.spend(len(terms) * (4 + self.parameter_count) * Meter.PYTHON_STEP)
        return self.ring.from_dict({e + padding: c for e, c in terms.items()} if padding else terms)

    def reduce(self, p: Polynomial) -> Polynomial:
        excess = degree(p, A) - self.degree + 1
        if excess <= 0:
            return p
        growth = math.prod(1 + excess * int(d) for d in self.minimal.degrees()[PARAMETERS])
        size = self.words(p) + excess * self.words(self.minimal)
        self.meter.spend(len(p) * growth * len(self.minimal) * excess * size)
        return p % self.minimal

    def product(self, first: Polynomial, *others: Polynomial) -> Polynomial:
        for other in others:
            sizes = self.words(first) * self.words(other)
            self.meter.spend(len(first) * len(other) * sizes + 30 * Meter.PYTHON_STEP)
            first = self.reduce(first * other)
        return first

    def coefficients(self, p: Polynomial, variable: int) -> list[Polynomial]:
        """Return the coefficients of 1, v, v^2, ... for one variable v."""
        self.meter.spend((len(p) * self.words(p) + 10 * Meter.PYTHON_STEP) * degree(p, variable))
        found = []
        while not p.is_zero():
            p, rest = divmod(p, self.ring.gen(variable))
            found.append(rest)
        return found

    def leading(self, p: Polynomial, *variables: int) -> Polynomial:
        """Return the coefficient of the highest power of each variable in turn."""
        for variable in variables:
            p //= self.ring.gen(variable) ** max(degree(p, variable), 0)
        return p

    def leading_scalar(self, p: Polynomial) -> Polynomial:
        """Return the leading coefficient in K."""
        return self.leading(p, *self.variables)

    def substituted(
        self, p: Polynomial, variable: int, value: FlintFraction, order: int
    ) -> Polynomial:
        """Return p at a fraction, times the given power of its denominator."""
        form = self.coefficients(p, variable)
        return self.homogeneous_value(form + [p * 0] * (order + 1 - len(form)), value)

    def homogeneous_value(self, form: Sequence[Polynomial], point: FlintFraction) -> Polynomial:
        """Return the numerator of the sum of form[k] * (top/bottom)^k."""
        total, power = form[-1], self.ring.constant(1)
        for coefficient in reversed(form[:-1]):
            power = self.product(power, point[1])
            total = self.product(total, point[0]) + self.product(coefficient, power)
        return total

    def at(
        self, point: tuple[FlintFraction, FlintFraction], function: FlintFraction
    ) -> FlintFraction:
        """Return a function of x and y, with one fraction in the place of each."""
        m, n = (max(degree(q, side) for q in function) for side in (X, Y))
        found = []
        for q in function:
            columns = (self.coefficients(q, X) + [0 * q] * (m + 1))[: m + 1]
            in_y = [self.substituted(column, Y, point[Y], n) for column in columns]
            found.append(self.homogeneous_value(in_y, point[X]))
        return found[0], found[1]

    def resultant(self, p: Polynomial, q: Polynomial, variable: int) -> Polynomial:
        m, n = degree(p, variable), degree(q, variable)
        bounds = [n * int(i) + m * int(j) + 1 for i, j in zip(p.degrees(), q.degrees())]
        terms = math.prod(bounds) // max(bounds[variable], 1)
        self.meter.spend(
            min(terms, 2**64) ** 2 * (m + 1) * (n + 1) * (n * self.words(p) + m * self.words(q))
        )
        return self.reduce(p.resultant(q, variable))

    def rationalizing_factor(self, c: Polynomial) -> Polynomial:
        """Return a non-zero element of K whose product with the element c is free of a."""
        total = self.ring.constant(1)
        if degree(c, A) > 0:  # by Cayley and Hamilton
            characteristic = self.resultant(self.minimal, self.ring.gen(X) - c, A)
            total = self.homogeneous_value(self.coefficients(characteristic, X)[1:], (c, total))
        return total

    def quotient(self, multiple: Polynomial, divisor: Polynomial) -> Polynomial | None:
        """Return the quotient in K[x, y] up to a factor in K, or ``None`` if there is none."""
        if multiple.is_zero() or divisor.is_zero():
            return multiple if multiple.is_zero() else None
        room = [degree(multiple, k) - degree(divisor, k) for k in self.variables]
        if min(room) < 0:
            return None
        terms = math.prod(int(d) + 1 for d in (*room, *multiple.degrees()[SCALAR]))
        depth = sum(map(int, (*room, *multiple.degrees()[PARAMETERS])))
        size = self.words(multiple) + depth * (
            self.words(divisor) - 1 + len(divisor).bit_length() / 64
        )
        work = min(terms, 2**64) * len(divisor) * size
        if work > _WORTH_A_TRIAL and self._leaves_remainder(multiple, divisor):
            return None
        self.meter.spend(work)
        box = math.prod(int(d) + 1 for d in multiple.degrees())
        is_plain = not any((*multiple.degrees()[SCALAR], *divisor.degrees()[SCALAR]))
        if is_plain and terms * len(divisor) > max(_WORTH_PACKING, 100 * box):
            return _divide_packed(multiple, divisor)
        if degree(divisor, A) == 0 and (found := _divide(multiple, divisor)) is not None:
            return found
        # By Gauss's lemma, the quotient times the divisor's leading coefficient is integral over
        # the parameters, and then the derivative of a's polynomial clears its denominators. So
        # with a divisor that starts free of a, each step divides exactly.
        divisor = self.product(divisor, self.rationalizing_factor(self.leading_scalar(divisor)))
        multiple = self.product(multiple, self.leading_scalar(divisor))
        if is_relative(self.modulus):
            multiple = self.product(multiple, self.minimal.derivative(A))
        return self._long_division(multiple, divisor, 0)

    def _long_division(self, p: Polynomial, divisor: Polynomial, depth: int) -> Polynomial | None:
        """Divide in one variable at a time, from the one at position ``depth`` on."""
        if degree(divisor, A) == 0:
            return _divide(p, divisor)
        side = self.variables[depth]
        total, lead = self.ring.constant(0), self.leading(divisor, side)
        while not p.is_zero():
            shift = degree(p, side) - degree(divisor, side)
            top = None if shift < 0 else self._long_division(self.leading(p, side), lead, depth + 1)
            if top is None:
                return None
            top *= self.ring.gen(side) ** shift
            total, p = total + top, p - self.product(top, divisor)
        return total

    def _leaves_remainder(self, multiple: Polynomial, divisor: Polynomial) -> bool:
        """By Gauss's lemma, a divisor that is not 0 at a place still divides there."""
        place, value = trial_place(self.modulus, self.parameter_count)
        self.meter.spend(len(multiple) * (self.words(multiple) + degree(multiple, X) / 6) ** 2)
        top, bottom = (
            fibre(to_terms(p.subs({X: value % 1000})), place, Y) for p in (multiple, divisor)
        )
        return not bottom.is_zero() and not (top % bottom).is_zero()

    def divides(self, divisor: Polynomial, multiple: Polynomial) -> bool:
        return self.quotient(multiple, divisor) is not None

    def vanishes_on(self, p: Terms, f: TermsFraction, g: TermsFraction) -> bool:
        """Whether f_n g_d - g_n f_d is a non-zero multiple of p."""
        f_n, f_d, g_n, g_d = map(self.polynomial, (*f, *g))
        multiple = self.product(f_n, g_d) - self.product(g_n, f_d)
        return not multiple.is_zero() and self.divides(self.polynomial(p), multiple)

    def proportional(self, p: Polynomial, q: Polynomial) -> bool:
        """Whether p and q are not zero, and differ by a factor in K."""
        if p.is_zero() or q.is_zero():
            return False
        return p == q or self.product(p, self.leading_scalar(q)) == self.product(
            q, self.leading_scalar(p)
        )

    def splits(self, p: Polynomial) -> bool:
        """Whether p is a non-zero product A(x) B(y)."""
        return self.proportional(p, self.product(*(self.leading(p, *s) for s in self.sides)))

    def is_coprime_at_a_place(self, polynomials: Sequence[Terms], side: int) -> bool:
        """A common factor would keep its degree at a place where the first polynomial does."""
        place, _ = trial_place(self.modulus, self.parameter_count)
        common = fibre(polynomials[0], place, side)
        if common.degree() < bidegree(polynomials[0])[side]:
            return False
        for terms in polynomials[1:]:
            self.meter.spend(common.degree() * bidegree(terms)[side])
            common = common.gcd(fibre(terms, place, side))
        return common.degree() == 0

    def common_degree(self, polynomials: Sequence[Terms], side: int) -> int:
        """Return the degree of the gcd of non-zero polynomials in one variable."""
        if self.is_coprime_at_a_place(polynomials, side):
            return 0
        exact = map(self.polynomial, polynomials)
        return degree(reduce(lambda p, q: self._gcd(p, q, side), exact), side)

    def _gcd(self, p: Polynomial, q: Polynomial, side: int) -> Polynomial:
        """Euclid's algorithm. The first two steps in the loop only keep the coefficients small."""
        while not q.is_zero():
            q = self.product(q, self.rationalizing_factor(self.leading(q, side)))
            self.meter.spend(math.prod(min(int(d), 2**20) + 1 for d in q.degrees()) ** 2)
            q /= reduce(fmpq_mpoly.gcd, self.coefficients(q, side)) * q.leading_coefficient()
            while (shift := degree(p, side) - degree(q, side)) >= 0:
                top = self.leading(p, side) * self.ring.gen(side) ** shift
                p = self.product(p, self.leading(q, side)) - self.product(q, top)
            p, q = q, p
        return p

    def share_a_component(self, p: Polynomial, q: Polynomial) -> bool:
        """Whether two non-zero polynomials have a common factor that involves y."""
        place, value = trial_place(self.modulus, self.parameter_count)
        first, second = (fibre(to_terms(h), place, Y, value) for h in (p, q))
        if first.degree() == degree(p, Y) and first.gcd(second).degree() == 0:
            return False
        return min(degree(p, Y), degree(q, Y)) > 0 and self.resultant(p, q, Y).is_zero()


def _divide_packed(p: Polynomial, divisor: Polynomial) -> Polynomial | None:
    """Divide in QQ[x, y] by way of x = y^width, which keeps the terms of a quotient apart."""
    width, rest = degree(p, Y) + 1, (0,) * (p.context().nvars() - A)

    def packed(q: Polynomial) -> fmpz_poly:
        entries = [fmpq(0)] * (width * (degree(q, X) + 1))
        for e, c in zip(q.monoms(), q.coeffs()):
            entries[e[X] * width + e[Y]] = c
        integral = fmpq_poly(entries).numer()
        return integral / integral.content()

    if (found := _divide(packed(p), packed(divisor))) is None:
        return None
    guess = p.context().from_dict({(*divmod(k, width), *rest): c for k, c in enumerate(found) if c})
    guess *= p.leading_coefficient() / (guess.leading_coefficient() * divisor.leading_coefficient())
    return guess if guess * divisor == p else None


def _divide(p: P, divisor: P) -> P | None:
    try:
        return p / divisor
    except DomainError:  # FLINT's way to say that a remainder is left
        return None
