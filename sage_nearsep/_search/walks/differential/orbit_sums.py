"""The orbit sum of a model with invariants, for steps of any size.

Let I be the invariant in x, at t = 1/S. Where S is constant, the function R_0 = S_y I'(x) is also
-S_x J'(y). The orbit sum of r gives each point (X, Y) of the orbit the factor xy R_0 over its value
at that point. For small steps, those factors are the signs. The sum is symmetric in the points, so
it is xy R_0 T(I, S) for a rational function T, and two resultants give that.
"""

from ...._arith import factoring
from ...._arith.field import FlintField, FlintFraction, Polynomial, degree, to_terms
from ...._arith.meter import flaw
from ...._arith.places import RATIONALS
from ...._arith.terms import Terms, X, Y
from ...._check.kinds import Generator
from ...._check.walks.differential.expansions import slope
from ...._check.walks.kinds import NonNegativePart
from ...._check.walks.model import StatedModel
from ...._check.walks.record import ModelRecord
from ...._runtime import limits
from ...._runtime.deadline import Deadline
from ....errors import NotApplicableError
from ..angles import is_huge
from ..facts import Facts

_FARTHEST_START = 30


class OrbitSums:
    """The field has two further parameters: a value c of the invariants, and one for traces."""

    def __init__(self, model: StatedModel, invariants: Generator) -> None:
        self._model, self._narrow = model, model.field()
        self.field = field = FlintField(model.modulus, self._narrow.parameter_count + 2)
        monomial = field.polynomial({(*model.shift, 0): 1})
        corner = field.product(monomial, model.common_denominator(field))
        self._steps = model.step_polynomial(field), corner
        self._invariants = [
            (field.polynomial(top), field.polynomial(bottom))
            for top, bottom in (invariants.f, invariants.g)
        ]
        self._c, self._z = field.ring.nvars() - 2, field.ring.nvars() - 1

    def _product(self, *fractions: FlintFraction) -> FlintFraction:
        tops, bottoms = zip(*fractions)
        return factoring.cancel(self.field, self.field.product(*tops), self.field.product(*bottoms))

    def _at(self, function: FlintFraction, variable: int, value: FlintFraction) -> FlintFraction:
        size = max(degree(q, variable) for q in function)
        top, bottom = (self.field.substituted(q, variable, value, size) for q in function)
        return factoring.cancel(self.field, top, bottom)

    def _derivative(self, side: int) -> FlintFraction:
        top, bottom = self._invariants[side]
        product = self.field.product
        above = product(top.derivative(side), bottom) - product(top, bottom.derivative(side))
        return self._product((above, product(bottom, bottom)))

    def _trace(self, function: FlintFraction, polynomial: Polynomial, side: int) -> FlintFraction:
        """Add up a/b over the roots of a polynomial: Res(b + z a) is Res(b) (1 + z trace + ...)."""
        field = self.field
        a, b = function
        norm = field.resultant(polynomial, b + field.ring.gen(self._z) * a, side)
        constant, linear, *_ = *field.coefficients(norm, self._z), 0 * a, 0 * a
        if constant.is_zero():
            raise NotApplicableError("the function has a pole along the kernel's curve")
        return factoring.cancel(field, linear, constant)

    def halves(self, r: FlintFraction) -> list[FlintFraction]:
        """Return f = I' T(I) and g = -J' T(J), each with t for 1/S."""
        field = self.field
        x = field.ring.gen(X)
        weighted = self._product(r, (self._steps[1], x * slope(self._steps, Y)))
        inner = self._trace(weighted, self._model.kernel(field), Y)
        top, bottom = self._invariants[X]
        fibre = top - field.ring.gen(self._c) * bottom
        total = self._trace(self._product(inner, self._derivative(X)[::-1]), fibre, X)
        found = []
        for side, sign in (X, 1), (Y, -1):
            T = self._at(total, self._c, self._invariants[side])
            found.append(self._product(T, self._derivative(side), (sign * x**0, x**0)))
        return found

    def function(self, f: FlintFraction) -> FlintFraction:
        """Return S_y f(x, S), which is the orbit sum over xy."""
        y = self.field.ring.gen(Y)
        at_value = self._at(f, self._model.time, self._steps[::-1])
        return self._product(at_value, (slope(self._steps, Y), self._steps[1] * y))

    def fibres(self) -> list[list[Terms]]:
        """Factor I(c) - I(x) and J(c) - J(y), at t = 1/S."""
        c = self.field.ring.gen(self._c)
        found = []
        for side, (top, bottom) in enumerate(self._invariants):
            above, below = self._at((top, bottom), side, (c, c**0))
            difference = self.field.product(above, bottom) - self.field.product(top, below)
            whole, _ = self._at((difference, c**0), self._model.time, self._steps[::-1])
            own = c - self.field.ring.gen(side)
            factors = [
                q for q, _ in whole.factor()[1] if degree(q, self._c) > 0 and q not in (own, -own)
            ]
            found.append([{e[:-1]: k for e, k in to_terms(q).items()} for q in factors])
        return found

    def narrowed(self, fraction: FlintFraction) -> tuple[Terms, Terms]:
        """Return a fraction without the two further parameters."""
        top, bottom = ({e[:-2]: c for e, c in q.items()} for q in factoring.joint_terms(*fraction))
        return top, bottom

    def with_value_of_s(self, fraction: FlintFraction, side: int) -> FlintFraction:
        """Write S = 1/t in the place of one variable."""
        s = self.field.ring.gen(side)
        return self._at(fraction, self._model.time, (s**0, s))


def _orbit_sums(model: StatedModel, facts: Facts, deadline: Deadline) -> OrbitSums:
    if not all({-1, 1} <= {(s[k] > 0) - (s[k] < 0) for s in model.steps} for k in (X, Y)):
        raise NotApplicableError("one of the coordinates never grows, or never falls")
    proof = facts.invariants(facts.curve(model, deadline), model.names, deadline).record.proof
    if not isinstance(proof, Generator):
        raise NotApplicableError("the orbit is infinite", "invariants_certificate() proves that")
    return OrbitSums(model, proof)


def orbit_sum(
    model: StatedModel, r: FlintFraction, facts: Facts, deadline: Deadline
) -> FlintFraction:
    """Return the orbit sum of a function that is free of t."""
    if any(degree(q, model.time) > 0 for q in r):
        raise NotApplicableError("the function involves t, which is 1/S on the orbit")
    sums = _orbit_sums(model, facts, deadline)

    def add_up() -> tuple[Terms, Terms]:
        top, bottom = map(sums.field.polynomial, factoring.joint_terms(*r))
        top, bottom = sums.function(sums.halves((top, bottom))[X])
        return sums.narrowed((top * sums.field.polynomial({(1, 1, 0): 1}), bottom))

    top, bottom = map(model.field().polynomial, deadline.guard(add_up))
    return top, bottom


def fibres(model: StatedModel, facts: Facts, deadline: Deadline) -> list[list[Terms]]:
    """Return the minimal polynomials of the other values of X in the orbit, and those of Y.

    The value has one further exponent behind those of the model's field.
    """
    return deadline.guard(_orbit_sums(model, facts, deadline).fibres)


def find_non_negative_part(model: StatedModel, facts: Facts, deadline: Deadline) -> ModelRecord:
    """Return the checked certificate that Q is the non-negative part of R/(1 - tS)."""
    if model.modulus != RATIONALS or model.names.parameters != ("t",):
        raise NotApplicableError("a weight is not rational")
    if large := [step for step in model.steps if max(step) > 1]:
        raise NotApplicableError(f"the step {large[0]} goes more than one unit forwards")
    if max(model.start) > _FARTHEST_START:
        raise limits.too_large("a coordinate of the start, for its orbit sum,", _FARTHEST_START)
    sums = _orbit_sums(model, facts, deadline)

    def part() -> NonNegativePart:
        monomial = sums.field.polynomial({(model.start[X] + 1, model.start[Y] + 1, 0): 1})
        f, g = sums.halves((monomial, monomial**0))
        if f[0].is_zero():
            raise NotApplicableError("the orbit sum is 0")
        parts = sums.function(f), sums.with_value_of_s(f, Y), sums.with_value_of_s(g, X)
        return NonNegativePart(*map(sums.narrowed, parts))

    is_heavy = max(model.shift) > 1 or max(model.start) > 3 or is_huge(model)
    record = ModelRecord(model, deadline.guard(part, is_heavy))
    if reason := flaw(record.check, deadline):
        raise NotApplicableError(f"the orbit sum is not shown to give Q: {reason}")
    return record
