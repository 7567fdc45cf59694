"""The growth, the exponent and the period of the walks with one end.

A coordinate is *summed* if the end leaves it free. The *tilt* (a, b) is the minimum of S over the
positive numbers, where a summed coordinate is at least 1. A summed coordinate that equals 1 there
is *pushed* if S increases with it, and *level* if its derivative is 0. Any other one is *held*.
"""

import math
from collections.abc import Mapping
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from flint import arb, ctx

from ..._algebra.reals import RealAlgebraic
from ..._arith.precision import precision
from ..._arith.terms import X, Y
from ..._check.walks.kinds.algebraic import frame
from ..._check.walks.model import StatedModel
from ..._check.walks.steps import End, Step, inward_normals, reachable_points
from ..._counting.lattice import period, triangular_basis
from ..._runtime import limits
from ..._runtime.deadline import Deadline
from ..._runtime.sage import AA, QQ, PolynomialRing
from ...errors import NotApplicableError
from . import angles
from .facts import Facts
from .growth import Turn, find_growth, find_turn

PUSHED, LEVEL, HELD = "pushed", "level", "held"
_SHARE = {PUSHED: Fraction(0), LEVEL: Fraction(-1, 2), HELD: Fraction(-3, 2)}
_Weights = Mapping[Step, Any]  # real algebraic numbers of Sage


class Regime(NamedTuple):
    """The exponent is ``rational`` + ``angles`` pi/theta. The model may be a mirror image."""

    model: StatedModel
    end: End
    growth: RealAlgebraic
    rational: Fraction
    angles: Fraction
    turn: Turn | None
    classes: tuple[bool, ...]  # for each residue of the length, whether its constant is positive
    full_period: int  # of the smaller terms too
    tilt: tuple[float, float]
    source: str  # the key of the theorem on which the exponent rests


def _refusal(reason: str) -> NotApplicableError:
    return NotApplicableError(reason, opening="there is no asymptotic formula here:")


def _exact_weights(model: StatedModel, embedding: int) -> dict[Step, Any]:
    line = PolynomialRing(QQ, "z")
    *tops, bottom = (
        line([QQ((int(c.p), int(c.q))) for c in q.coeffs()]) for q in model.in_generator()
    )
    modulus = line(list(model.modulus))
    roots = modulus.roots(AA if modulus.degree() > 1 else QQ, multiplicities=False)
    generator = sorted(roots)[embedding]
    return {step: top(generator) / bottom(generator) for step, top in zip(model.steps, tops)}


def _drift(weights: _Weights, side: int, other: Any = 1) -> Any:
    """Return the derivative of S in one coordinate at 1, where the other has a value."""
    return sum(w * step[side] * other ** step[1 - side] for step, w in weights.items())


def _along(weights: _Weights, side: int, is_summed: bool) -> tuple[str, Any]:
    """Return the kind and the value of one coordinate at the minimum, if the other is 1."""
    if is_summed and (drift := _drift(weights, side)) >= 0:
        return PUSHED if drift > 0 else LEVEL, QQ(1)
    lowest, z = min(step[side] for step in weights), PolynomialRing(AA, "z").gen()
    slope: Any = sum(w * step[side] * z ** (step[side] - lowest) for step, w in weights.items())
    if all(c in QQ for c in slope):
        slope = slope.change_ring(QQ)
    # Its coefficients change their sign once, so it has one positive root.
    return HELD, next(root for root in slope.roots(AA, multiplicities=False) if root > 0)


def _value(weights: _Weights, side: int, at: Any) -> RealAlgebraic:
    return RealAlgebraic.of(AA(sum(w * at ** step[side] for step, w in weights.items())))


def _on_border(weights: _Weights, end: End) -> tuple[list[str], list[float], RealAlgebraic | None]:
    """Return the kinds and the tilt, and the growth if a summed coordinate is 1 at the minimum."""
    for side, other in (X, Y), (Y, X):
        if end[side] is None:
            kind, value = _along(weights, other, end[other] is None)
            if (drift := _drift(weights, side, value)) >= 0:
                kinds, tilt = [PUSHED if drift > 0 else LEVEL, kind], [1.0, float(value)]
                order = -1 if side else 1
                return kinds[::order], tilt[::order], _value(weights, other, value)
    return [HELD, HELD], [], None


def _period_along(steps: Any, side: int) -> tuple[int, int]:
    """Return one coordinate of some step, and the modulus to which all steps share it."""
    first = next(iter(steps))[side]
    return first, math.gcd(*(step[side] - first for step in steps))


def _classes(model: StatedModel, end: End, kinds: list[str]) -> tuple[bool, ...]:
    """Say for each residue of the length whether the lattice lets a walk reach the end."""
    fixed, steps = [side for side in (X, Y) if end[side] is not None], model.steps
    held = [side for side in (X, Y) if kinds[side] == HELD]
    count = period(steps) if len(held) == 2 else _period_along(steps, held[0])[1] if held else 1
    g, c, h = triangular_basis(steps)

    def is_possible(n: int) -> bool:
        gap = [(end[k] or 0) - model.start[k] - n * steps[0][k] for k in (X, Y)]
        if len(fixed) == 2:
            return gap[X] % g == 0 and (gap[Y] - gap[X] // g * c) % h == 0
        return all(gap[side] % _period_along(steps, side)[1] == 0 for side in fixed)

    return tuple(map(is_possible, range(count)))


def _in_quadrant(
    model: StatedModel, embedding: int, end: End, facts: Facts, deadline: Deadline
) -> Regime:
    if None not in end and reachable_points(model.reversed((0, 0)).steps, end) is not None:  # type: ignore[arg-type]
        raise _refusal("only finitely many points lead to the end")
    kinds, tilt, growth = deadline.guard(
        lambda: _on_border(_exact_weights(model, embedding), end),
        None in end and angles.is_heavy(model),
    )
    if growth is None:
        growth = facts.theorem(find_growth, model, embedding, deadline=deadline)
        tilt = [*map(float, angles.near_minimum(model, embedding, 96))]
    turn, factor = None, Fraction(0)
    if PUSHED in kinds:
        rational, source = sum(map(_SHARE.__getitem__, kinds), Fraction()), "expected"
    else:
        turn = facts.theorem(find_turn, model, embedding, deadline=deadline)
        rational = Fraction(-(HELD in kinds))
        factor = Fraction(-1, 2 if LEVEL in kinds else 1)
        source = "cones" if kinds[X] == kinds[Y] else "expected"
    if kinds == [PUSHED, PUSHED]:
        source = "drift"
    elif source == "expected" and end == (None, None):
        source = "survival"
    return Regime(
        *(model, end, growth, rational, factor, turn, _classes(model, end, kinds)),
        *(period(model.steps) or 1, (tilt[X], tilt[Y])),
        source,
    )


def _most_rises(
    model: StatedModel, normal: Step, endings: list[tuple[int, int | None]], kept: list[Step]
) -> list[int]:
    """Return for each residue of the length the most steps that raise the level, or -1.

    An ending is a level with a y. Along a walk, only those steps change y - n j modulo a number.
    """
    (a, b), (j, modulus) = normal, _period_along(kept, Y)
    modulus, first = modulus or 1, a * model.start[X] + b * model.start[Y]
    last = max([first, *(level for level, _ in endings)])
    if last - first > limits.UNKNOWNS:
        raise limits.too_large("the distance between the start and the end", limits.UNKNOWNS)
    most: dict[int, dict[int, int]] = {first: {model.start[Y] % modulus: 0}}
    for level in range(first, last):
        for rest, count in most.get(level, {}).items():
            for p, q in model.steps:
                if rise := a * p + b * q:
                    later, key = most.setdefault(level + rise, {}), (rest + q - j) % modulus
                    later[key] = max(later.get(key, 0), count + 1)
    return [
        max(
            (
                count
                for level, y in endings
                for rest, count in most.get(level, {}).items()
                if y is None or (y - n * j - rest) % modulus == 0
            ),
            default=-1,
        )
        for n in range(modulus // math.gcd(modulus, j))
    ]


def _in_half_plane(model: StatedModel, embedding: int, end: End, normal: Step) -> Regime | None:
    """Treat the walks by their levels ax + by, as in Lemma 39, if they can stay on one for ever.

    Each step that raises the level can stand at about n places, and adds 1 to the exponent.
    """
    (a, b), (x, y), (i, j) = normal, end, model.start
    is_plain = a * i + b * j >= 0
    endings: list[tuple[int, int | None]]
    if x is None and a > 0:
        # Far enough from their start only y matters.
        a, b, endings = 0, 0, [(0, y)]
    elif x is None:
        endings = [(a * k, y) for k in range(max(i - limits.UNKNOWNS - 1, 0), i + 1)]
    elif y is None and b < 0:
        count = min((a * (i - x) + b * j) // b, limits.UNKNOWNS + 1) + 1
        endings = [(a * x + b * k, k) for k in range(count)]
    else:
        endings = [(a * x + b * (y or 0), y)]
    weights = _exact_weights(model, embedding)
    kept = {(p, q): w for (p, q), w in weights.items() if a * p + b * q == 0}
    is_summed = y is None and b == 0
    if not any(q > 0 for _, q in kept) or not (is_summed or any(q < 0 for _, q in kept)):
        return None
    kind, value = _along(kept, Y, is_summed)
    rises = _most_rises(model, (a, b), endings, list(kept))
    if (most := max(rises)) < 0:
        raise _refusal("no walk reaches the end")
    classes = tuple(count == most for count in rises) if kind == HELD else (True,)
    return Regime(
        *(model, end, _value(kept, Y, value), _SHARE[kind] + most, Fraction(0), None, classes),
        *(len(rises), (1.0, float(value))),
        "lines" if most == 0 and (is_plain or x is not None) else "expected",
    )


def find_regime(
    given: StatedModel, embedding: int, given_end: End, facts: Facts, deadline: Deadline
) -> Regime:
    if reachable_points(given.steps, given.start) is not None:
        raise _refusal("the walks reach only finitely many points")
    frames = [frame(given, given_end, side, 0) for side in (X, Y)]
    if (end := frames[X][1]) is None:
        raise _refusal("no walk reaches the end")
    if not any(inward_normals(given.steps)):
        return _in_quadrant(frames[X][0], embedding, end, facts, deadline)
    has_one_axis = False
    for model, end in frames:
        assert end
        for a, b in sorted(set(inward_normals(model.steps)), key=lambda q: (q[Y] != 0, -q[X])):
            if (a > 0 >= b) or (a < 0 == b):
                has_one_axis, common = True, math.gcd(a, b)
                search = partial(_in_half_plane, model, embedding, end, (a // common, b // common))
                if found := deadline.guard(search, angles.is_heavy(model)):
                    return found
    if has_one_axis:
        raise _refusal("the walks to this end visit only finitely many points, if there are any")
    raise _refusal(f"{angles.failed_condition_on_steps(given)}, and both axes restrict the walks")


def exponent_ball(rational: Fraction, factor: Fraction, turn: Turn | None) -> arb:
    """Return rational + factor pi/theta, at the current precision."""
    with precision(max(ctx.prec, 200)):
        inverse = turn.inverse_ball() if turn else arb(0)
        return (
            arb(rational.numerator) / rational.denominator
            + inverse * factor.numerator / factor.denominator
        )
