"""Lemmas 21 and 22: the angle theta of a model with positive weights, as a multiple of pi.

In the coordinates log x and log y, the step polynomial S is convex. If no half-plane holds the
steps, it has one minimum (a, b). Let A, B and C be its second derivatives there. Then
cos(theta) = -B / sqrt(A C), and the exponent of the walks is -1 - pi/theta.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from flint import arb, fmpq_poly, fmpz_poly

from ..._arith.failures import oversized, require
from ..._arith.meter import Meter
from ..._arith.places import RATIONALS
from ..._arith.precision import precision
from ..._arith.roots import real_root, real_roots, value_at
from ..._runtime import limits
from .model import StatedModel
from .steps import Step, has_forward_step


class Moments(NamedTuple):
    """S and its derivatives in log x and log y at a point, all times one positive number.

    The entries ``xx``, ``xy`` and ``yy`` are A, B and C of the lemmas.
    """

    value: Any
    x: Any
    y: Any
    xx: Any
    xy: Any
    yy: Any

    @classmethod
    def of(cls, steps: Sequence[Step], terms: Sequence[Any]) -> "Moments":
        value = x = y = xx = xy = yy = 0
        for (i, j), term in zip(steps, terms):
            along_x, along_y = i * term, j * term
            value, x, y = value + term, x + along_x, y + along_y
            xx, xy, yy = xx + i * along_x, xy + j * along_x, yy + j * along_y
        return cls(value, x, y, xx, xy, yy)

    def angle(self) -> arb:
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
        require(has_forward_step(steps), "no step leads into the quadrant")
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


@dataclass(frozen=True)
class CriticalPoint:
    """The minimum, and the generator of the weights' field, as polynomials in one real number z.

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

    def coordinates(self) -> list[fmpq_poly]:
        require(self.denominator, "the denominator is 0")
        return [fmpq_poly(list(q)) / self.denominator for q in (self.x, self.y, self.generator)]

    def moments(self, model: StatedModel, embedding: int, meter: Meter) -> Moments:
        """Prove that this is the minimum. Return the moments of x^a y^b S times its denominator."""
        check_bits(self.bits)
        require(has_forward_step(model.steps), "no step leads into the quadrant")
        modulus, (x, y, generator) = fmpq_poly(list(self.polynomial)), self.coordinates()
        require(modulus.degree() > 0, "the polynomial of the critical point is constant")
        a, b = model.origin
        size = max(map(len, (self.polynomial, self.x, self.y, self.generator)))
        height = max(
            q.numer().height_bits() + q.denom().bit_length() for q in (modulus, x, y, generator)
        )
        depth = max(a + i + b + j for i, j in model.steps) + len(model.modulus)
        meter.spend(size**2 * (len(model.steps) + depth) * (self.bits + size * depth * height) / 8)

        def at_generator(polynomial: fmpq_poly) -> fmpq_poly:
            total = fmpq_poly()
            for c in reversed(polynomial.coeffs()):
                total = (total * generator + c) % modulus
            return total

        # Lemma 22: the weights and the point are positive, and all lie in the field of z.
        model.positive_weights(embedding, self.bits)
        require(
            at_generator(fmpq_poly(list[Any](model.modulus))).is_zero(), "the generator is no root"
        )
        with precision(self.bits):
            z = real_root(self.polynomial, self.root, self.bits)
            require(value_at(x, z) > 0 and value_at(y, z) > 0, "the critical point is not positive")
            roots = real_roots(model.modulus, self.bits)
            near = [k for k, root in enumerate(roots) if root.overlaps(value_at(generator, z))]
            require(near == [embedding], "the generator is another root")
        # The gradient vanishes exactly. By convexity, the point is then the minimum.
        xs, ys = [modulus**0], [modulus**0]
        for _ in range(depth):
            xs.append(xs[-1] * x % modulus)
            ys.append(ys[-1] * y % modulus)
        terms = [
            at_generator(weight) * xs[a + i] * ys[b + j] % modulus
            for (i, j), weight in zip(model.steps, model.in_generator())
        ]
        moments = Moments.of(model.steps, terms)
        require(moments.x.is_zero() and moments.y.is_zero(), "the point is not critical")
        return moments

    def check(self, model: StatedModel, embedding: int, meter: Meter) -> None:
        self.moments(model, embedding, meter)


@dataclass(frozen=True)
class RationalAngle:
    """At the exact minimum, theta/pi is ``turn`` over ``order``."""

    point: CriticalPoint
    turn: int
    order: int

    def check(self, model: StatedModel, embedding: int, meter: Meter) -> None:
        point, order = self.point, self.order
        moments = point.moments(model, embedding, meter)
        require(0 < self.turn < order <= 8 * len(point.polynomial) ** 2, "the angle is impossible")
        modulus, cosine = fmpq_poly(list(point.polynomial)), fmpz_poly.cos_minpoly(order)
        # 2 cos(2 theta) is top/bottom, and must be a conjugate of 2 cos(2 pi/order).
        bottom = moments.xx * moments.yy % modulus
        top = (4 * moments.xy**2 - 2 * bottom) % modulus
        height = top.numer().height_bits() + top.denom().bit_length()
        meter.spend(len(cosine) ** 2 * len(modulus) ** 2 * (1 + height / 8))
        # Horner's rule for the minimal polynomial at top/bottom, without any division.
        total, power = fmpq_poly(), modulus**0
        for c in reversed(cosine.coeffs()):
            total, power = (total * top + c * power) % modulus, power * bottom % modulus
        require(total.is_zero(), "the angle is not the stated one")
        with precision(point.bits):
            z = real_root(point.polynomial, point.root, point.bits)
            # The moments carry the sign of the weights' denominator, and S itself is positive.
            balls = Moments(*(value_at(q, z) / value_at(moments.value, z) for q in moments))
            require(balls.xx * balls.yy > balls.xy**2, "the steps lie on a line")
            # n theta/pi is now known to be an integer, and the ball says which.
            require(abs(balls.angle() * order - self.turn) < 1, "the angle is not the stated one")
