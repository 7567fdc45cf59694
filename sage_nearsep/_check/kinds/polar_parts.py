"""Lemma 13: on a curve of bidegree (2, 2), the polar parts of f - g cancel round a closed path."""

from dataclasses import dataclass
from typing import ClassVar

from flint import nmod_poly

from ..._arith.failures import oversized, require
from ..._arith.field import degree, to_terms
from ..._arith.meter import Meter
from ..._arith.padic import Matrix, slope, value
from ..._arith.places import Place
from ..._arith.terms import Terms, TermsFraction, X, Y
from ..._runtime import limits
from ..claims import Claim
from ..curve import StatedCurve
from ..functions import at, chart, corners, forms, on_small_curve
from ..loops import Path

Point = tuple[int, int]  # the label l stands for infinity


@dataclass(frozen=True)
class PolarParts:
    """The two involutions lead round the points, where the polar parts of r do not cancel."""

    kind: ClassVar[str] = "polar-parts"
    claim: ClassVar[Claim] = Claim.DOES_NOT_DECOUPLE
    place: Place
    points: tuple[int, ...]

    def __post_init__(self) -> None:
        if len(self.points) > limits.LOOP_STEPS:
            raise oversized("the length of the walk", limits.LOOP_STEPS)

    @property
    def path(self) -> Path:
        return Path(self.place, (), self.points, 1, 1)

    def check(self, curve: StatedCurve) -> None:
        field, prime, labels = curve.field, self.place.prime, self.points
        require(curve.bidegree == (2, 2), "the bidegree is not (2, 2)")
        p, r = field.image(curve.terms, self.place), on_small_curve(curve)
        require(labels and len(labels) % 2 == 0, "a path has as many values of x as of y")
        require(all(0 <= v <= prime for v in labels), "a point is outside the residue field")
        images, path = forms(field, r, self.place), corners(labels)
        field.meter.spend(
            len(path) * (100 + len(images[0]) * len(images[0][0])) * Meter.PYTHON_STEP
        )
        for k, point in enumerate(path):
            require(
                partner(p, point, k % 2, prime) == path[(k + 1) % len(path)],
                "the path does not follow the involutions through smooth points",
            )
        require(stay_apart(pole_values(curve, r), curve, self.place), "two poles may meet modulo l")
        total = polar_sum(p, images, path, prime, field.meter)
        require(not total.is_zero(), "the polar parts cancel")


def _fibre(p: Matrix, point: Point, side: int, prime: int) -> list[int]:
    """Return p as a quadratic in one variable, in the charts of the point."""
    rows = chart(p, point, prime)
    return [value(row, point[1 - side]) % prime for row in (zip(*rows) if side else rows)]


def partner(p: Matrix, point: Point, side: int, prime: int) -> Point | None:
    """Return the point with the other root in one variable; ``None`` unless this one is smooth."""
    fibres = [_fibre(p, point, k, prime) for k in (X, Y)]
    is_smooth = any(slope(fibres[k], point[k]) % prime for k in (X, Y))
    (_, b, a), z = fibres[side], point[side] % prime
    if value(fibres[side], z) % prime or not is_smooth or not (a or b):
        return None
    top, bottom = (a, -b - a * z) if point[side] == prime else (-b - a * z, a)
    other = top * pow(bottom, -1, prime) % prime if bottom % prime else prime
    return (point[X], other) if side else (other, point[Y])


def pole_values(curve: StatedCurve, r: TermsFraction) -> list[tuple[Terms, int]]:
    """Return for x and y a polynomial with the poles' finite values, and its number of roots."""
    field, p, found = curve.field, curve.polynomial, []
    for side in X, Y:
        norm = field.resultant(p, field.polynomial(r[1]), 1 - side)
        norm = field.product(norm, field.leading(p, 1 - side))
        require(not norm.is_zero(), "r has a pole along the curve")
        size, both = degree(norm, side), [to_terms(norm), to_terms(norm.derivative(side))]
        found.append((both[0], size and size - field.common_degree(both, side)))
    return found


def stay_apart(poles: list[tuple[Terms, int]], curve: StatedCurve, place: Place) -> bool:
    """Whether distinct finite values of poles stay distinct and finite modulo l."""
    for terms, count in poles:
        image = nmod_poly([c for row in curve.field.image(terms, place) for c in row], place.prime)
        curve.field.meter.spend(image.degree() ** 2)
        if image.is_zero() or sum(q.degree() for q, _ in image.factor_squarefree()[1]) != count:
            return False
    return True


def polar_sum(p: Matrix, r: list[Matrix], path: list[Point], prime: int, meter: Meter) -> nmod_poly:
    """Return the sum of the polar parts of (-1)^k r in (-1)^k u, as a polynomial in 1/u."""
    total = nmod_poly([], prime)
    for k, point in enumerate(path):
        if not at(r[1], point, prime):
            part = _polar_part(p, r, point, prime, meter)
            total += nmod_poly([c * (-1) ** (k * j + k) for j, c in enumerate(part)], prime)
    return total


def _polar_part(p: Matrix, r: list[Matrix], point: Point, prime: int, meter: Meter) -> list[int]:
    """Return the coefficients of 1, 1/u, 1/u^2, ..., with 0 for the first."""
    # The local coordinate s is x - x0 if p_y is not 0, and then du = dx/p_y = -dy/p_x.
    side = X if slope(_fibre(p, point, Y, prime), point[Y]) % prime else Y
    sign = (-1) ** (side + point.count(prime))
    bound = 2 * (len(r[1]) + len(r[1][0]))  # on the order of the pole, by Bezout
    length, near = 2 * bound, nmod_poly([point[side], 1], prime)
    meter.spend(bound**3 * Meter.PYTHON_STEP)

    def columns(form: Matrix) -> list[nmod_poly]:
        rows = chart(form, point, prime)
        return [value(row, near) + 0 * near for row in (rows if side else zip(*rows))]

    def series(coefficients: list[nmod_poly], z: nmod_poly) -> nmod_poly:
        total = 0 * z
        for c in reversed(coefficients):
            total = total.mul_low(z, length) + c
        return total

    (c, b, a), other = columns(p), nmod_poly([point[1 - side]], prime)
    for _ in range(length.bit_length() + 1):  # Newton's method
        speed = series([b, 2 * a], other).inverse_series_trunc(length)
        other -= series([c, b, a], other).mul_low(speed, length)
    top, bottom = (series(columns(form), other) for form in r)
    order = next((k for k in range(bound) if bottom[k]), prime)
    require(order < prime, "the order of a pole is not below the prime")
    speed = (sign * speed).truncate(order)  # du/ds
    integrand = top.mul_low(bottom.right_shift(order).inverse_series_trunc(order), order) * speed
    time, found = speed.integral(), [0]
    for _ in range(order):  # the residue of r u^(j - 1) du is the coefficient of 1/u^j
        found.append(int(integrand[order - 1]))
        integrand = integrand.mul_low(time, order)
    return found
