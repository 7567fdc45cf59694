"""Lemma 33: a path of rational functions of z that comes back at z, at c z or at z + 1.

If r = f - g, the alternating sum S of r along the path is F(z) - F(z'), for F = f(x0(z)) and the
end z' of the path. So S is 0 if z' = z. It has no constant term if z' = c z. Its poles cancel
along their integer translates if z' = z + 1.
"""

import itertools
from dataclasses import dataclass
from typing import ClassVar

from ..._arith import factoring
from ..._arith.elements import exact_arithmetic
from ..._arith.failures import Flaw, oversized, require
from ..._arith.field import FlintField, FlintFraction, Polynomial, degree
from ..._arith.series import expansion
from ..._arith.terms import PARAMETERS, A, Terms, TermsFraction, X, Y
from ..._runtime import limits
from ..claims import Claim
from ..curve import StatedCurve
from ..functions import on_small_curve


@dataclass(frozen=True)
class MovingPath:
    """The functions x0, y0, x1, ... of z form a path on the curve, along which r has a wrong sum.

    They lie in a larger field. In its polynomial ``extension``, in the old ``generator`` and in the
    functions, the exponent of x is that of z, and the exponent of y is that of the new generator.
    The path ends at x0(z'), where z' is the function ``end``.
    """

    kind: ClassVar[str] = "moving-path"
    claim: ClassVar[Claim] = Claim.DOES_NOT_DECOUPLE

    extension: Terms
    generator: TermsFraction
    functions: tuple[TermsFraction, ...]
    end: TermsFraction
    value: int

    def _larger_field(self, field: FlintField) -> FlintField:
        minimal = _moved(FlintField((0, 1), field.parameter_count, field.meter), self.extension)
        if degree(minimal, A) > limits.FIELD_DEGREE:
            raise oversized("the degree of the number field", limits.FIELD_DEGREE)
        require(
            degree(minimal, X) == 0 and field.leading(minimal, A).is_one(),
            "the extension is not monic",
        )
        large = FlintField(
            factoring.modulus_of(field, minimal, A), field.parameter_count, field.meter
        )
        require(large.degree > 1 or large.modulus == (0, 1), "the extension is not a field")
        large.check()
        return large

    def check(self, curve: StatedCurve) -> None:
        curve.field.meter.require_confinement()
        field = self._larger_field(curve.field)
        generator, end, *functions = (
            (field.reduce(_moved(field, top)), field.reduce(_moved(field, bottom)))
            for top, bottom in (self.generator, self.end, *self.functions)
        )
        require(not any(q.is_zero() for _, q in (generator, end, *functions)), "a denominator is 0")
        is_root = factoring.mapped(field, [curve.field.minimal], generator)[0].is_zero()
        require(is_root and max(degree(q, X) for q in generator) == 0, "the field is not embedded")
        (p,), (top, bottom) = (
            factoring.mapped(field, [*map(field.polynomial, group)], generator)
            for group in ([curve.terms], on_small_curve(curve))
        )
        require(functions and len(functions) % 2 == 0, "a path has as many values of x as of y")
        for a, b in functions:
            require(not a.is_zero() and not field.proportional(a, b), "a function is constant")
        size = max(degree(q, X) for q in functions[0])
        a, b = (field.substituted(q, X, end, size) for q in functions[0])
        path = [*functions, (a, b)]
        points = [(v, u) if k % 2 else (u, v) for k, (u, v) in enumerate(itertools.pairwise(path))]
        require(
            all(field.at(q, (p, p**0))[0].is_zero() for q in points), "a point is not on the curve"
        )
        self._check_sum(field, [field.at(q, (top, bottom)) for q in points], end)

    def _check_sum(
        self, field: FlintField, values: list[FlintFraction], end: FlintFraction
    ) -> None:
        z = field.ring.gen(X)
        is_closed = end[0] == field.product(z, end[1])
        if is_closed:  # one value of z is enough to show that the sum is not 0
            values = [(a.subs({X: self.value}), b.subs({X: self.value})) for a, b in values]
        require(
            not any(b.is_zero() for _, b in values), "the denominator of r vanishes on the path"
        )
        total = _sum(field, [(-a if k % 2 else a, b) for k, (a, b) in enumerate(values)])
        if is_closed:
            require(not total[0].is_zero(), "the alternating sum of r is 0")
        elif end[0] == field.product(z + 1, end[1]):
            require(not _is_summable(field, total), "the poles of the sum cancel")
        elif field.proportional(end[0], z * end[1]):
            terms = expansion(total, X, 0, exact_arithmetic(field))
            require(0 in terms and not terms[0].top.is_zero(), "the sum has no constant term")
        else:
            raise Flaw("the path does not end at z, c z or z + 1")


def _moved(field: FlintField, terms: Terms) -> Polynomial:
    """Return a stated polynomial, with the new generator in the place of y."""
    require(not any(e[A] for e in terms), "a function involves the old generator")
    return field.polynomial({(e[X], 0, e[Y], *e[PARAMETERS]): c for e, c in terms.items()})


def _sum(field: FlintField, fractions: list[FlintFraction]) -> FlintFraction:
    top, bottom = fractions[0]
    for a, b in fractions[1:]:
        top, bottom = factoring.normalized(
            field, field.product(top, b) + field.product(a, bottom), field.product(bottom, b)
        )
    return top, bottom


def _is_summable(field: FlintField, fraction: FlintFraction) -> bool:
    """Whether the sum of all integer translates of a function has no pole."""
    (top, bottom), (z, *others) = factoring.cancel(field, *fraction), field.ring.gens()
    centres = []  # of the roots of each irreducible factor; a translate has its centre moved
    for factor, _ in factoring.factors(field, bottom) if degree(bottom, X) else ():
        *_, second, first = field.coefficients(factor, X)
        centres.append((factor, -second, first * degree(factor, X)))
    for factor, a, b in centres:
        gaps = (
            factoring.cancel(field, field.product(c, b) - field.product(a, d), field.product(b, d))
            for _, c, d in centres
        )
        numbers = {
            (u / v).leading_coefficient() for u, v in gaps if u.is_constant() and v.is_constant()
        }
        shifts = [k for k in numbers if k.q == 1]
        translates = [(top.compose(z + k, *others), bottom.compose(z + k, *others)) for k in shifts]
        if field.divides(factor, factoring.cancel(field, *_sum(field, translates))[1]):
            return False
    return True
