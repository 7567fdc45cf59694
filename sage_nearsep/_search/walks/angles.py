"""Find the minimum of a step polynomial, and decide whether its angle is rational.

Newton's method gives the minimum to any precision, since log S is convex in log x and log y. That
is enough for an irrational angle (Lemma 21). Only if the angle is close to a fraction is the point
computed exactly, by resultants (Lemma 22).
"""

import contextlib
import dataclasses
import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial

from flint import arb, fmpq_poly, fmpz_mpoly_ctx, fmpz_poly

from ..._arith import factoring
from ..._arith.failures import Flaw, require
from ..._arith.field import Polynomial
from ..._arith.meter import Meter, flaw
from ..._arith.precision import precision
from ..._arith.roots import real_roots, value_at
from ..._arith.terms import A, X, Y
from ..._check.walks.angle import ExactPoint, IrrationalAngle, Moments, RationalAngle
from ..._check.walks.model import StatedModel
from ..._check.walks.steps import Step, has_forward_step, inward_normals
from ..._runtime import limits
from ..._runtime.deadline import Deadline

Point = tuple[arb, arb]
Angle = IrrationalAngle | RationalAngle


def _sizes(model: StatedModel) -> tuple[int, int]:
    """Return the greatest coordinate of a step, and the greatest integer in a weight."""
    integers = [c for terms in (*model.weights, model.denominator or {}) for c in terms.values()]
    return max(abs(c) for step in model.steps for c in step), max(map(abs, integers), default=1)


def is_huge(model: StatedModel) -> bool:
    """Whether even factoring a formula about the model may take long."""
    longest, largest = _sizes(model)
    return longest > 10 or largest > 2**200


def is_heavy(model: StatedModel) -> bool:
    """Whether one call of FLINT on the minimum may take long."""
    longest, largest = _sizes(model)
    return len(model.modulus) > 2 or longest > 2 or largest > 2**16


def _precisions(model: StatedModel, deadline: Deadline) -> Iterator[int]:
    """Yield ever more bits, from a number that suits the size of the weights."""
    sizes = [abs(c).bit_length() for terms in model.weights for c in terms.values()]
    bits = 96 + 4 * max(sizes, default=0)
    while 2 * bits <= limits.BALL_BITS:
        deadline.check()
        deadline.tried["bits of the critical point"] = bits
        yield bits
        bits *= 2
    raise deadline.undecided("at the limit of precision", "The weights are too large.")


def are_positive(model: StatedModel, embedding: int) -> bool:
    """Whether all weights are positive, with the generator at its real root of this position."""
    *tops, bottom = model.in_generator()
    for bits in (64 << k for k in itertools.count()):
        with precision(bits):
            generator = model.generator_ball(embedding, bits)
            balls = [value_at(top * bottom, generator) for top in tops]
        if not any(ball.contains(0) for ball in balls):
            break
    return all(ball > 0 for ball in balls)


def failed_condition_on_steps(model: StatedModel) -> str | None:
    """Return the hypothesis on the steps that keeps them from having an angle, if one does."""
    for a, b in inward_normals(model.steps):
        i, j = fmpz_mpoly_ctx.get(("i", "j")).gens()
        return f"all steps (i, j) lie in the half-plane {a * i + b * j} >= 0"
    if not has_forward_step(model.steps):
        return "each step has a negative coordinate, so that no walk can leave the origin"
    return None


def _without(steps: Sequence[Step], fixed: Sequence[int]) -> list[Step]:
    """Return the steps with 0 for some coordinates. That puts 1 for their variables."""
    return [(0 if X in fixed else i, 0 if Y in fixed else j) for i, j in steps]


def near_minimum(model: StatedModel, embedding: int, bits: int, fixed: Sequence[int] = ()) -> Point:
    """Return the approximate minimum, by Newton's method with a search along each direction."""
    steps = _without(model.steps, fixed)
    weights = [w.mid() for w in model.positive_weights(embedding, 2 * bits)]

    def moments(u: arb, v: arb) -> Moments[arb]:
        terms = [w * (i * u + j * v).exp() for (i, j), w in zip(steps, weights)]
        return Moments.of(steps, terms).map(arb.mid)

    with precision(2 * bits):
        u = v = arb(0)
        for _ in range(4 * bits):
            limits.checkpoint()
            here = moments(u, v)
            xx = arb(1) if X in fixed else here.xx  # any curvature keeps a fixed coordinate still
            yy = arb(1) if Y in fixed else here.yy
            determinant = xx * yy - here.xy**2
            du = ((here.xy * here.y - yy * here.x) / determinant).mid()
            dv = ((here.xy * here.x - xx * here.y) / determinant).mid()
            size = abs(du) + abs(dv)
            if not size > arb(2) ** -bits:
                break
            if size > 0.001:  # far from the minimum, a step may be too long or too short
                while moments(u + 2 * du, v + 2 * dv).value < moments(u + du, v + dv).value:
                    du, dv = 2 * du, 2 * dv
                while moments(u + du, v + dv).value > here.value:
                    du, dv = du / 2, dv / 2
            u, v = (u + du).mid(), (v + dv).mid()
        return u.exp().mid(), v.exp().mid()


def _common_root(
    first: Sequence[fmpq_poly], second: Sequence[fmpq_poly], h: fmpq_poly
) -> fmpq_poly | None:
    """Return the root of the gcd of two polynomials over QQ[z]/(h), if that gcd is linear."""

    def trimmed(coefficients: Sequence[fmpq_poly]) -> list[fmpq_poly]:
        reduced = [c % h for c in coefficients]
        while reduced and reduced[-1].is_zero():
            reduced.pop()
        return reduced

    a, b = trimmed(first), trimmed(second)
    while b:
        inverse = b[-1].xgcd(h)[1]
        b = trimmed([c * inverse for c in b])
        while (shift := len(a) - len(b)) >= 0:
            a = trimmed(a[:shift] + [c - a[-1] * d for c, d in zip(a[shift:], b)])
        a, b = b, a
    return -a[0] * a[1].xgcd(h)[1] % h if len(a) == 2 else None


def _in_x(p: Polynomial, generator: fmpq_poly) -> fmpq_poly:
    """Return a polynomial in x and a, with a polynomial in x for a."""
    return sum((c * (generator ** e[A]).left_shift(e[X]) for e, c in p.terms()), fmpq_poly())


def _nearest_root(norm: fmpq_poly, near: arb, bits: int) -> tuple[tuple[int, ...], int] | None:
    """Return the factor of a polynomial that has the root nearest to a number, and its position."""

    def newton_step(factor: fmpz_poly) -> arb:
        size = abs(factor(near) / factor.derivative()(near))
        return size.mid() if size.is_finite() else arb("inf")

    factor = min((factor for factor, _ in norm.numer().factor()[1]), key=newton_step)
    polynomial = tuple(map(int, factor.coeffs()))
    distances = [abs(root - near).mid() for root in real_roots(polynomial, bits)]
    if not distances:
        return None
    return polynomial, min(range(len(distances)), key=distances.__getitem__)


def _equations(model: StatedModel, fixed: Sequence[int]) -> list[Polynomial]:
    """Return two polynomials without a common factor that vanish at the minimum."""
    field = model.field()
    x, y = field.ring.gens()[:A]
    left, bottom = model.shift
    steps = _without(model.steps, fixed)
    terms = [
        w * x ** (left + i) * y ** (bottom + j) for (i, j), w in zip(steps, model.numerators(field))
    ]
    moments = Moments.of(steps, terms)
    equations = [z - 1 if side in fixed else moments.first(side) for side, z in enumerate((x, y))]
    for side in fixed:
        equations[1 - side] = equations[1 - side].subs({side: 1})
    common = factoring.gcd(field, equations)  # a curve of critical points, which misses the minimum
    return [factoring.divided(field, q, common) for q in equations]


def _minimum_in_field(
    model: StatedModel, embedding: int, fixed: Sequence[int], near: Point, bits: int, shear: int
) -> ExactPoint | None:
    """Return the minimum in the field of z = x + k y + k^2 a, if that z generates its field.

    Here k is the ``shear``, and a is the generator of the weights' field.
    """
    field, zero = model.field(), fmpq_poly()
    x, y, a, *others = field.ring.gens()

    # Write z in the place of x, and eliminate y and a.
    x_of_z = x - shear * y - shear**2 * a
    first, second = (
        field.reduce(q.compose(x_of_z, y, a, *others)) for q in _equations(model, fixed)
    )
    without_y = field.resultant(first, second, Y)
    norm = _in_x(field.resultant(field.minimal, without_y, A), zero)
    with precision(bits):
        near_z = near[X] + shear * near[Y] + shear**2 * model.generator_ball(embedding, bits)
        if (found := _nearest_root(norm, near_z.mid(), bits)) is None:
            return None
    polynomial, root = found
    h = fmpq_poly(list(polynomial))

    # In the field of z, first a and then y is the common root of two polynomials.
    in_a = [[_in_x(c, zero) for c in field.coefficients(q, A)] for q in (without_y, field.minimal)]
    if (generator := _common_root(in_a[0], in_a[1], h)) is None:
        return None
    in_y = [[_in_x(c, generator) for c in field.coefficients(q, Y)] for q in (first, second)]
    if (exact_y := _common_root(in_y[0], in_y[1], h)) is None:
        return None
    exact_x = (fmpq_poly([0, 1]) - shear * exact_y - shear**2 * generator) % h

    values = exact_x, exact_y, generator
    denominator = math.lcm(*(int(q.denom()) for q in values))
    xs, ys, generators = (tuple(map(int, (q * denominator).numer().coeffs())) for q in values)
    height = max(map(abs, xs + ys)).bit_length() + max(map(abs, polynomial)).bit_length()
    return ExactPoint(polynomial, root, xs, ys, generators, denominator, bits + 4 * height)


def exact_minimum(
    model: StatedModel, embedding: int, fixed: tuple[int, ...], deadline: Deadline
) -> ExactPoint:
    """Return the minimum among the points whose ``fixed`` coordinates are 1, after its check."""
    if fixed == (X,):  # the field is simplest if its generator is the coordinate that moves
        mirrored = exact_minimum(model.mirrored(), embedding, (Y,), deadline)
        return dataclasses.replace(mirrored, x=mirrored.y, y=mirrored.x)

    def check(point: ExactPoint, meter: Meter) -> None:
        moments = point.values(model, embedding, meter).moments
        for side in {X, Y}.difference(fixed):
            require(moments.first(side).is_zero(), "the point is not critical")

    for count, bits in enumerate(_precisions(model, deadline)):
        with contextlib.suppress(Flaw):  # the precision does not show the sign of a weight yet
            near = near_minimum(model, embedding, bits, fixed)
            for shear in range(count, 2 * count + 3):
                search = partial(_minimum_in_field, model, embedding, fixed, near, bits, shear)
                point = deadline.guard(search, is_heavy(model))
                if point and not flaw(partial(check, point), deadline):
                    return point
    raise AssertionError("the precisions end with an error")


def with_more_bits(point: ExactPoint, deadline: Deadline) -> Iterator[ExactPoint]:
    """Yield a point, and then the same with ever higher precisions."""
    while point.bits <= limits.BALL_BITS:
        yield point
        point = dataclasses.replace(point, bits=2 * point.bits)
    raise deadline.undecided("at the limit of precision", "The weights are too large.")


def _candidate(
    model: StatedModel, embedding: int, bits: int
) -> tuple[IrrationalAngle, Fraction | None]:
    """Return a point near the minimum, and the fraction that theta/pi may be."""
    x, y = (int((q.fmpq() * 2**bits).floor()) for q in near_minimum(model, embedding, bits))
    proof = IrrationalAngle(x, y, bits)
    return proof, proof.candidate(model, embedding, Meter())


def decide_angle(
    model: StatedModel, embedding: int, exact_point: Callable[[], ExactPoint], deadline: Deadline
) -> Angle:
    """Return a checked proof that theta/pi is irrational, or that it is a given fraction."""
    for bits in _precisions(model, deadline):
        try:
            proof, fraction = deadline.guard(
                partial(_candidate, model, embedding, bits), bits > 2000
            )
        except Flaw:
            continue
        if fraction is None:
            return proof
        if bits < 4 * fraction.denominator.bit_length() + 64:
            continue
        point = exact_point()
        exact = RationalAngle(
            dataclasses.replace(point, bits=max(bits, point.bits)),
            fraction.numerator,
            fraction.denominator,
        )
        if not flaw(partial(exact.check, model, embedding), deadline):
            return exact
    raise AssertionError("the precisions end with an error")
