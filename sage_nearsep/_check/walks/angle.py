"""Lemmas 21 and 22: the angle theta of a model with positive weights, as a multiple of pi.

In the coordinates log x and log y, the step polynomial S is convex. If no half-plane holds the
steps, it has one minimum (a, b). Let A, B and C be its second derivatives there. Then
cos(theta) = -B / sqrt(A C), and the exponent of the walks is -1 - pi/theta.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Generic, NamedTuple, TypeVar

from flint import arb, fmpq_poly, fmpz_poly

from ..._arith.failures import oversized, require
from ..._arith.field import Polynomial
from ..._arith.meter import Meter
from ..._arith.places import RATIONALS
from ..._arith.precision import precision
from ..._arith.reals import RealExtension
from ..._arith.roots import real_roots
from ..._runtime import limits
from .model import StatedModel
from .steps import Step

Number = TypeVar("Number", int, arb, fmpq_poly, Polynomial)


@dataclass
class Moments(Generic[Number]):
    """S and its derivatives in log x and log y at a point, all times one number.

    The entries ``xx``, ``xy`` and ``yy`` are A, B and C of the lemmas.
    """

    value: Number
    x: Number
    y: Number
    xx: Number
    xy: Number
    yy: Number

    @classmethod
    def of(cls, steps: Sequence[Step], terms: Sequence[Number]) -> "Moments[Number]":
        zero = 0 * terms[0]
        value = x = y = xx = xy = yy = zero
        for (i, j), term in zip(steps, terms):
            value = value + term
            if i:
                along_x = i * term
                x = x + along_x
                xx = xx + i * along_x
            if j:
                along_y = j * term
                y = y + along_y
                yy = yy + j * along_y
                if i:
                    xy = xy + i * along_y
        return cls(value, x, y, xx, xy, yy)

    def first(self, side: int) -> Number:
        return self.y if side else self.x

    def second(self, side: int) -> Number:
        return self.yy if side else self.xx

    def map(self, function: Callable[[Number], arb]) -> "Moments[arb]":
        return Moments(*map(function, (self.value, self.x, self.y, self.xx, self.xy, self.yy)))

    def angle(self: "Moments[int] | Moments[arb]") -> arb:
        """Return a ball round theta/pi, if the second derivatives are those at the minimum."""
        return arb.atan2(arb(self.xx * self.yy - self.xy**2).sqrt(), arb(-self.xy)) / arb.pi()


def check_bits(bits: int) -> None:
    require(bits > 1, "the precision is too low")
    if bits > limits.BALL_BITS:
        raise oversized("the precision", limits.BALL_BITS)


def simplest_fraction(low: int, high: int, denominator: int, most: int) -> Fraction | None:
    """Return the fraction of least denominator between two others, if that is at most ``most``.

    It follows their continued fractions, whose denominators only grow.
    """
    a, b, c, d = low, denominator, high, denominator
    p, q, last_p, last_q = 1, 0, 0, 1
    while (ceiling := -(-a // b)) * d > c:
        k = ceiling - 1
        p, q, last_p, last_q = k * p + last_p, k * q + last_q, p, q
        a, b, c, d = d, c - k * d, b, a - k * b
        if q > most:
            return None
    bottom = ceiling * q + last_q
    return Fraction(ceiling * p + last_p, bottom) if bottom <= most else None


def _integer_weights(model: StatedModel, embedding: int, bits: int) -> tuple[list[int], int]:
    """Return lower bounds for one multiple of the weights, and their relative error in 2^-bits."""
    if model.modulus == RATIONALS and embedding == 0:
        *tops, bottom = (int(q[0].p) for q in model.in_generator())
        require(all(top * bottom > 0 for top in tops), "a weight is not positive")
        return [*map(abs, tops)], 0
    balls = model.positive_weights(embedding, 2 * bits)
    ends = [(w.mid().fmpq() - w.rad().fmpq(), 2 * w.rad().fmpq()) for w in balls]
    common = math.lcm(*(int(low.q) for low, _ in ends))
    error = max(int((width / low * 2**bits).ceil()) for low, width in ends)
    return [int((low * common).p) for low, _ in ends], error


@dataclass(frozen=True)
class IrrationalAngle:
    """The minimum lies so near (x, y)/2^bits that theta/pi is no fraction it could be."""

    x: int
    y: int
    bits: int

    def candidate(self, model: StatedModel, embedding: int, meter: Meter) -> Fraction | None:
        """Return a fraction that theta/pi may be, or ``None`` if there is provably none."""
        steps, bits = model.steps, self.bits
        check_bits(bits)
        require(self.x > 0 and self.y > 0, "the critical point is not positive")
        xs, ys = zip(*steps)
        left, right = min(xs), max(xs)
        bottom, top = min(ys), max(ys)
        require(left < 0 < right and bottom < 0 < top, "the steps lie in a half-plane")
        width, height = right - left, top - bottom  # W and W' of Lemma 21 (b)
        words = 1 + (bits + (self.x + self.y).bit_length()) * (width + height) / 64
        meter.spend((len(steps) + width + height) * words**2)

        # The terms of S at the point, all times one positive number that makes them integers.
        along_x = [self.x**k << bits * (width - k) for k in range(width + 1)]
        along_y = [self.y**k << bits * (height - k) for k in range(height + 1)]
        terms = [along_x[i - left] * along_y[j - bottom] for i, j in steps]
        delta = 0  # the relative error of the weights, in units of 2^-bits
        if model.weights or embedding:
            weights, delta = _integer_weights(model, embedding, bits)
            terms = [term * weight for term, weight in zip(terms, weights)]
        moments = Moments.of(steps, terms)

        # H_0 is positive definite, and its eigenvalues are at least lambda = det H_0 / tr H_0.
        determinant = moments.xx * moments.yy - moments.xy**2
        trace = moments.xx + moments.yy
        require(determinant > 0, "the steps lie on a line")

        # Lemma 21 (a): epsilon = 4 L G / lambda. G and epsilon are in units of 2^-bits, rounded up.
        L = max(-left, right) + max(-bottom, top)
        G = (abs(moments.x) + abs(moments.y) << bits) + delta * L * moments.value
        epsilon = 4 * L * G * trace // determinant + 1 + delta
        require(2 * epsilon <= 1 << bits, "the point is not near a critical point")

        # So theta/pi lies within epsilon of the angle that H_0 gives.
        with precision(bits + 20):
            ball = moments.angle() * (1 << bits)
            low = int(ball.lower().fmpq().floor()) - epsilon
            high = int(ball.upper().fmpq().ceil()) + epsilon

        # Lemma 21 (b): a rational theta/pi has a denominator of at most 8 D^2.
        D = 2 * width * height * (len(model.modulus) - 1)
        return simplest_fraction(low, high, 1 << bits, 8 * D**2)

    def check(self, model: StatedModel, embedding: int, meter: Meter) -> None:
        require(self.candidate(model, embedding, meter) is None, "the angle may be rational")


class ValuesAtPoint(NamedTuple):
    """A positive point and the moments of S there, as polynomials in one real number.

    Each moment is to be divided by ``unit``.
    """

    numbers: RealExtension
    coordinates: tuple[fmpq_poly, fmpq_poly]
    moments: Moments[fmpq_poly]
    unit: fmpq_poly

    def balls(self) -> Moments[arb]:
        """Return the moments of one step, if each has a probability proportional to its term."""
        return self.moments.map(lambda moment: self.numbers.ball(moment, self.moments.value))

    def require_critical(self) -> None:
        """The gradient vanishes exactly. By convexity, the point is then the minimum."""
        is_critical = self.moments.x.is_zero() and self.moments.y.is_zero()
        require(is_critical, "the point is not critical")

    def check_angle(self, turn: int, order: int) -> None:
        """Lemma 22: at this point, theta/pi is ``turn`` over ``order``."""
        numbers, moments = self.numbers, self.moments
        require(0 < turn < order <= 8 * len(numbers.modulus) ** 2, "the angle is impossible")

        # 2 cos(2 theta) is 4 B^2/(A C) - 2, and must be a conjugate of 2 cos(2 pi/order).
        cosine = [*map(int, fmpz_poly.cos_minpoly(order).coeffs())]
        bottom = moments.xx * moments.yy
        top = 4 * moments.xy**2 - 2 * bottom
        require(numbers.is_root(cosine, top, bottom), "the angle is not the stated one")

        # So order times theta/pi is an integer, and the ball says which.
        with precision(numbers.bits):
            balls = self.balls()
            require(balls.xx * balls.yy > balls.xy**2, "the steps lie on a line")
            require(abs(balls.angle() * order - turn) < 1, "the angle is not the stated one")


@dataclass(frozen=True)
class ExactPoint:
    """A point (x, y), and the generator of the weights' field, as polynomials in one real number z.

    z is the real root of ``polynomial`` with the position ``root``. The coefficients of the three
    other polynomials have one common ``denominator``.
    """

    polynomial: tuple[int, ...]
    root: int
    x: tuple[int, ...]
    y: tuple[int, ...]
    generator: tuple[int, ...]
    denominator: int
    bits: int

    def values(self, model: StatedModel, embedding: int, meter: Meter) -> ValuesAtPoint:
        """Prove that the point and the weights are positive, and return the moments there."""
        check_bits(self.bits)
        require(self.denominator, "the denominator is 0")
        modulus = fmpq_poly(list(self.polynomial))
        require(modulus.degree() > 0, "the polynomial of the critical point is constant")
        x, y, generator = (
            fmpq_poly(list(q)) / self.denominator for q in (self.x, self.y, self.generator)
        )
        a, b = model.shift
        size = max(map(len, (self.polynomial, self.x, self.y, self.generator)))
        height = max(
            q.numer().height_bits() + q.denom().bit_length() for q in (modulus, x, y, generator)
        )
        depth = max(a + i + b + j for i, j in (*model.steps, (0, 0))) + len(model.modulus)
        meter.spend(size**2 * (len(model.steps) + depth) * (self.bits + size * depth * height) / 8)

        def at_generator(polynomial: fmpq_poly) -> fmpq_poly:
            total = fmpq_poly()
            for c in reversed(polynomial.coeffs()):
                total = (total * generator + c) % modulus
            return total

        # The weights and the point are positive, and all lie in the field of z.
        model.positive_weights(embedding, self.bits)
        minimal = fmpq_poly(list[Any](model.modulus))
        require(at_generator(minimal).is_zero(), "the generator is no root")
        numbers = RealExtension(self.polynomial, self.root, self.bits, meter)
        require(numbers.ball(x) > 0 and numbers.ball(y) > 0, "the critical point is not positive")
        roots = real_roots(model.modulus, self.bits)
        near = [k for k, root in enumerate(roots) if root.overlaps(numbers.ball(generator))]
        require(near == [embedding], "the generator is another root")

        # The terms of S, all times x^a y^b and the denominator of the weights.
        xs, ys = [modulus**0], [modulus**0]
        for _ in range(depth):
            xs.append(xs[-1] * x % modulus)
            ys.append(ys[-1] * y % modulus)
        *tops, bottom = map(at_generator, model.in_generator())
        terms = [top * xs[a + i] * ys[b + j] % modulus for (i, j), top in zip(model.steps, tops)]
        unit = bottom * xs[a] * ys[b] % modulus
        return ValuesAtPoint(numbers, (x, y), Moments.of(model.steps, terms), unit)


@dataclass(frozen=True)
class RationalAngle:
    """At the exact minimum, theta/pi is ``turn`` over ``order``."""

    point: ExactPoint
    turn: int
    order: int

    def check(self, model: StatedModel, embedding: int, meter: Meter) -> None:
        values = self.point.values(model, embedding, meter)
        values.require_critical()
        values.check_angle(self.turn, self.order)
