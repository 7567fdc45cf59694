"""The growth constant and the exponent of the walks between two points.

Both are read off the minimum of the step polynomial for positive x and y, by a theorem of Denisov
and Wachtel in the form of Bostan, Bousquet-Mélou and Melczer. Lemmas 21 and 22 prove whether the
exponent is rational.
"""

import itertools
from functools import partial
from typing import Any

from flint import ctx, fmpq_mat, fmpq_poly

from .._algebra.numbers import isolated_root
from .._arith.meter import Meter
from .._check.walks.angle import CriticalPoint, RationalAngle
from .._check.walks.model import StatedModel, real_root, real_roots, value_at
from .._runtime.calls import protected_methods
from .._runtime.deadline import Deadline
from .._runtime.sage import AA, QQ, ZZ, PolynomialRing, QQbar, load_symbolic_ring
from .._search.walks import angles
from ._kernel import Kernel, WithKernel
from ._weights import stated_model

_NEEDS = "the growth and the exponent need positive weights, and steps in no half-plane; but"


def _embedding(kernel: Kernel, model: StatedModel) -> int:
    """Return the position of the user's generator among the real roots, or say what fails."""
    if not model.is_numeric:
        raise ValueError(f"{_NEEDS} a weight is symbolic. Give it a value with specialize()")
    if reason := angles.failed_condition_on_steps(model):
        raise ValueError(f"{_NEEDS} {reason}")
    constants = kernel.input_ring.constants
    if constants.parent not in (QQ, AA, QQbar) and constants.parent.coerce_embedding() is None:
        raise ValueError(
            f"{_NEEDS} the number field of the weights has no embedding, so a weight has no sign"
        )
    for step, weight in kernel.weights.items():
        if (number := QQbar(weight)).imag() or number.real() < 0:
            raise ValueError(f"{_NEEDS} the weight {weight} of the step {step} is not positive")
    roots = PolynomialRing(ZZ, "z")(list(model.modulus)).roots(AA, multiplicities=False)
    return int(sorted(roots).index(constants.generator.real()))


def _real_model(kernel: Kernel) -> tuple[StatedModel, int]:
    """Return the model and its embedding. Real weights may come in a field that is not real."""
    if kernel.input_ring.field.degree > 1 and stated_model(kernel, (0, 0)).is_numeric:
        parent = kernel.input_ring.constants.parent
        if parent in (AA, QQbar) or parent.coerce_embedding() is not None:
            numbers = {step: QQbar(w) for step, w in kernel.weights.items()}
            if kernel.input_ring.constants.generator.imag() and not any(
                w.imag() for w in numbers.values()
            ):
                kernel = Kernel({step: w.real() for step, w in numbers.items()}, None)
    model = stated_model(kernel, (0, 0))
    return model, _embedding(kernel, model)


def _isolated(point: CriticalPoint, top: fmpq_poly, bottom: fmpq_poly) -> tuple[list[int], int]:
    """Return the minimal polynomial of top/bottom at the point, and which real root it is."""
    modulus = fmpq_poly(list(point.polynomial))
    element, size = top * (bottom % modulus).xgcd(modulus)[1] % modulus, modulus.degree()
    products = [element.left_shift(k) % modulus for k in range(size)]
    minimal = fmpq_mat([[q[k] for k in range(size)] for q in products]).minpoly().numer()
    coefficients = tuple(map(int, minimal.coeffs()))
    for bits in (point.bits << k for k in itertools.count()):
        with ctx.workprec(bits):
            ball = value_at(element, real_root(point.polynomial, point.root, bits))
            near = [k for k, z in enumerate(real_roots(coefficients, bits)) if z.overlaps(ball)]
        if len(near) == 1:
            break
    return list(coefficients), near[0]


def _number(coefficients: list[int], position: int) -> Any:
    """Return a real root of an irreducible polynomial, in QQ or in AA."""
    if len(coefficients) == 2:
        return QQ((-coefficients[0], coefficients[1]))
    return isolated_root(tuple(coefficients), real_root(tuple(coefficients), position, 100))


def _growth(model: StatedModel, embedding: int, point: CriticalPoint) -> tuple[list[int], int]:
    (a, b), (x, y, generator) = model.origin, point.coordinates()
    bottom = x**a * y**b * model.in_generator()[-1](generator)
    return _isolated(point, point.moments(model, embedding, Meter()).value, bottom)


def _correlation(
    model: StatedModel, embedding: int, point: CriticalPoint
) -> list[tuple[list[int], int]]:
    """Return c^2, and a number with the sign of c."""
    moments = point.moments(model, embedding, Meter())
    square = _isolated(point, moments.xy**2, moments.xx * moments.yy)
    return [square, _isolated(point, moments.xy, moments.value)]


@protected_methods()
class AsymptoticMethods(WithKernel):
    """The part of :class:`WalkModel` that is about the number of long walks."""

    def growth(self, timeout: float | None = 60) -> Any:
        r"""
        Return the growth constant `\mu` of the walks between two fixed points, exactly.

        It is the least value of `S(x, y)` for positive `x` and `y`, as a rational number or an
        element of ``AA``. See :meth:`exponent` for its meaning and for the hypotheses.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("gessel").growth()
            4
            sage: mu = WalkModel("W N E SW").growth(); mu, mu.minpoly()
            (3.799604753596072?, x^4 + x^3 - 8*x^2 - 36*x - 11)
        """
        deadline = Deadline(timeout)
        model, embedding = _real_model(self._with_indeterminate()._kernel)
        point = angles.critical_point(model, embedding, deadline)
        return _number(
            *deadline.guard(partial(_growth, model, embedding, point), len(point.polynomial) > 8)
        )

    def exponent(self, timeout: float | None = 60) -> Any:
        r"""
        Return the exponent `\alpha` of the walks between two fixed points, exactly.

        Those walks number about `C \mu^n n^\alpha`, for the lengths `n` in a residue class, if the
        two points are far enough from the axes. Excursions, which return to their start, are the
        usual example. **This is not the exponent of all walks of length** `n`, whose end is free.

        The weights must be positive numbers, no closed half-plane through 0 may hold all steps,
        and some step must lead from the origin into the quadrant. If one of these hypotheses
        fails, :class:`ValueError` names it.

        OUTPUT: a rational number if `\alpha` is rational. Otherwise it is proved to be irrational,
        and comes as the symbolic expression `-1 - \pi/\arccos(-c)` with an algebraic number `c`.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("kreweras").exponent(), WalkModel("tandem").exponent()
            (-5/2, -4)
            sage: WalkModel("W N E SW").exponent().n(digits=8)
            -2.6106036
        """
        deadline = Deadline(timeout)
        model, embedding = _real_model(self._with_indeterminate()._kernel)
        angle = angles.decide_angle(model, embedding, deadline)
        if isinstance(angle, RationalAngle):
            return -1 - QQ((angle.order, angle.turn))
        point = angles.critical_point(model, embedding, deadline)
        found = deadline.guard(
            partial(_correlation, model, embedding, point), len(point.polynomial) > 8
        )
        square, sign = _number(*found[0]), _number(*found[1]).sign()
        ring = load_symbolic_ring()
        cosine = -sign * (ring(square).sqrt() if square.parent() is QQ else ring(square.sqrt()))
        return -1 - ring.pi() / cosine.arccos()
