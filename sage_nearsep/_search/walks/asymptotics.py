"""The asymptotics of the walks with one end: the exact regime, and estimates for its constants.

The counts are divided by growth^n n^exponent and extrapolated. They come from a proved recurrence
if there is one, and else from a count in floating point with tilted weights.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy
from flint import arb, arb_poly

from ..._algebra import extrapolation
from ..._algebra.extrapolation import BITS, ClosedForm, Estimate
from ..._algebra.reals import RealAlgebraic
from ..._arith.field import Polynomial
from ..._arith.precision import precision
from ..._arith.terms import A, Terms, X, Y
from ..._check.walks.kinds import DifferentialProof
from ..._check.walks.model import StatedModel
from ..._check.walks.steps import End
from ..._counting.counter import Counter
from ..._counting.numbers import Floats
from ..._counting.series import counted, counted_polynomials
from ..._runtime import limits
from ..._runtime.calls import own_deadline
from ..._runtime.deadline import Deadline
from ...errors import NotApplicableError, UndecidedError
from .differential import find_differential_equation
from .facts import Facts
from .growth import Turn
from .recurrences import natural_roots, recurrence_of
from .regimes import Regime, exponent_ball, find_regime

_LENGTHS = 2000, 6000, 18000  # for a recurrence
_BUDGETS = 10**8, 3 * 10**9, 3 * 10**10  # of cells times steps, for a count in floating point
_WANTED = 40, 24  # digits at which the next length is not needed
_WANTED_OF_FLOATS = 4.5, 2.5
_FLOAT_DIGITS = 10
_PLOTTED = 400  # lengths


class AsymptoticFormula(NamedTuple):
    """Plain data. The exponent is ``rational`` + ``angles`` pi/theta, with the angle ``turn``."""

    growth: RealAlgebraic
    rational: Fraction
    angles: Fraction
    turn: Turn | None
    source: str
    classes: tuple[bool, ...]
    estimates: tuple[Estimate | None, ...]
    closed_forms: tuple[ClosedForm | None, ...]
    length: int
    method: str  # "recurrence", "floats", or "hurried" if the search for a recurrence did not end
    ratios: tuple[float, ...]  # the first counts over growth^n n^exponent

    def exact_exponent(self) -> Fraction | None:
        """Return the exponent if it is rational."""
        if self.turn is None:
            return self.rational
        return self.rational + self.angles / self.turn.fraction if self.turn.fraction else None

    def plain(self) -> tuple[object, ...]:
        """Return the same in tuples that name no private class."""

        def flat(value: object) -> object:
            return tuple(map(flat, value)) if isinstance(value, tuple) else value

        return tuple(map(flat, self))

    @classmethod
    def of(cls, data: Sequence[Any]) -> "AsymptoticFormula":
        growth, rational, angles, turn, source, classes, estimates, forms, *rest = data
        return cls(
            *(RealAlgebraic(*growth), rational, angles),
            turn and Turn(turn[0], turn[1], turn[2] and RealAlgebraic(*turn[2])),
            *(source, classes, tuple(q and Estimate(*q) for q in estimates)),
            tuple(q and ClosedForm(RealAlgebraic(*q[0]), *q[1:]) for q in forms),
            *rest,
        )


def _by_recurrence(
    regime: Regime, embedding: int, operator: Sequence[Terms], length: int
) -> Iterator[arb]:
    """Yield the counts over growth^n. Rounding errors may grow, so the precision is high."""
    model, bits = regime.model, BITS + 3 * length
    field, time = model.field(), model.time
    tables = [*map(field.polynomial, recurrence_of(model, operator))]
    known = len(tables) - 1 + max([0, *natural_roots(tables[-1], time)])
    with precision(bits):
        generator = model.generator_ball(embedding, bits)

        def real(p: Polynomial) -> arb_poly:
            coefficients = [arb(0)] * (max(p.degrees()[time], 0) + 1)
            for e, c in p.terms():
                coefficients[e[time]] += c * generator ** e[A]
            return arb_poly(coefficients)

        *others, lead = map(real, tables)
        unit = real(model.common_denominator(field))[0]
        first = [
            real(c)[0] / unit**n
            for n, c in enumerate(counted_polynomials(model, known, regime.end))
        ]
    with precision(BITS):
        growth = regime.growth.refined(BITS)
    recent: list[arb] = []
    for n in range(length + 1):
        limits.checkpoint()
        with precision(bits):
            m = n - len(others)
            if n < len(first):
                count = first[n]
            else:
                count = -sum((q(m) * a for q, a in zip(others, recent)), arb(0)) / lead(m)
            recent = [*recent, count.mid()][-len(others) :]
        with precision(BITS):
            scaled = (count.mid() / growth**n).mid()
        yield scaled


def _by_floats(regime: Regime, embedding: int, budget: int) -> list[arb]:
    """Return the counts over growth^n, for as many lengths as the budget allows."""
    model, end, (a, b) = regime.model, regime.end, map(arb, regime.tilt)
    with precision(100):
        tilted = zip(model.steps, model.positive_weights(embedding, 100))
        weights = {(i, j): float(w * a**i * b**j / regime.growth.ball()) for (i, j), w in tilted}
    decay = [1 / q if c is None else 1.0 for q, c in zip(regime.tilt, end)]
    is_random_walk = abs(sum(weights.values()) - 1) < 1e-9
    # A random walk stays within so many standard deviations of its mean, up to about 10^-20.
    width = math.sqrt(100 + 4 * abs(float(exponent_ball(*regime[3:6]))))

    def counter(length: int) -> Counter:
        ceiling = []
        for k in X, Y:
            variance = sum(w * step[k] ** 2 for step, w in weights.items())
            room = width * (math.sqrt(variance * length) + max(abs(s[k]) for s in weights))
            highest = max(model.start[k], end[k] or 0) + math.ceil(room)
            drift = max(sum(w * step[k] for step, w in weights.items()), 0)
            ceiling.append(highest + math.ceil(drift * length) if is_random_walk else None)
        numbers = Floats(weights, (decay[X], decay[Y]), (ceiling[X], ceiling[Y]))
        return Counter(numbers, model.start, length, end)

    def work(length: int) -> float:
        cells = sum(counter(length).cells(length * k // 8) + 2000 for k in range(1, 9)) / 8
        return cells * length * len(weights)

    length = 64
    while work(length * 5 // 4) < budget and length < _LENGTHS[-1]:
        length = length * 5 // 4
    with numpy.errstate(over="ignore", invalid="ignore"):  # points that cannot reach the end
        counts = list(counted(counter(length).numbers, model.start, length, end))
    with precision(100):
        factor = math.prod(q ** (s - (c or 0)) for q, s, c in zip((a, b), model.start, end))
        return [(count * factor).mid() for count in counts]


def _families(regime: Regime) -> list[list[arb]]:
    """Return the exponents that may generate those of the corrections."""
    one = arb(1)
    families = [[one], [one / 2]]
    if regime.turn:
        inverse = regime.turn.inverse_ball()
        families += [[one, inverse], [one, inverse / 2], [one / 2, inverse / 2]]
    distinct: dict[tuple[float, ...], list[arb]] = {}
    for family in families:
        first = tuple(round(float(e), 6) for e in extrapolation.corrections(family, 12))
        distinct.setdefault(first, family)
    return [*distinct.values()]


def _constants(
    regime: Regime, scaled: Sequence[arb], sizes: Sequence[int], digits: int
) -> tuple[tuple[Estimate | None, ...], tuple[float, ...]]:
    """Return an estimate for each class that does not vanish, and the first ratios."""
    with precision(BITS):
        exponent, families = exponent_ball(*regime[3:6]).mid(), _families(regime)
        ratios = [(q / arb(max(n, 1)) ** exponent).mid() for n, q in enumerate(scaled)]
    count = len(regime.classes)
    step = math.lcm(count, regime.full_period)
    estimates = []
    for residue, is_positive in enumerate(regime.classes):
        # The smaller terms may have a longer period, so one class of that period is used.
        values = {n: ratios[n] for n in range(residue, len(ratios), step)}
        is_usable = is_positive and values and all(q.is_finite() for q in values.values())
        estimates.append(
            extrapolation.estimate(values, families, sizes, digits) if is_usable else None
        )
    return tuple(estimates), tuple(map(float, ratios[: _PLOTTED + 1]))


def _within(share: float, search: Callable[[Deadline], object], deadline: Deadline) -> object:
    """Return the result of a search that may use a share of the time left, or else ``None``."""
    seconds = max(deadline.remaining(), 0) * share
    try:
        return own_deadline(lambda: search(Deadline(seconds)))()
    except (UndecidedError, limits.TooLargeError):
        deadline.check()
        return None


def _operator(regime: Regime, facts: Facts, deadline: Deadline) -> tuple[Terms, ...]:
    """Return a proved operator, or an empty tuple if no method applies."""
    try:
        record = facts.theorem(
            find_differential_equation, regime.model, regime.end, deadline=deadline
        )
    except NotApplicableError:
        return ()
    assert isinstance(record.proof, DifferentialProof)
    return record.proof.operator


def find_asymptotics(
    model: StatedModel, embedding: int, end: End, is_brief: bool, facts: Facts, deadline: Deadline
) -> AsymptoticFormula:
    """If it ``is_brief``, the first estimate is not improved with greater lengths."""
    regime = find_regime(model, embedding, end, facts, deadline)
    operator = _within(1 / 3, partial(_operator, regime, facts), deadline)
    method = "recurrence" if operator else "hurried" if operator is None else "floats"
    nothing = (None,) * len(regime.classes)

    def attempt(size: int, _: Deadline) -> AsymptoticFormula:
        if isinstance(operator, tuple) and operator:
            scaled = list(_by_recurrence(regime, embedding, operator, size))
            estimates, ratios = _constants(regime, scaled, (24, 12, 40, 6, 3), 50)
        else:
            scaled = _by_floats(regime, embedding, size)
            estimates, ratios = _constants(regime, scaled, range(1, 7), _FLOAT_DIGITS)
        return AsymptoticFormula(
            growth=regime.growth,
            rational=regime.rational,
            angles=regime.angles,
            turn=regime.turn,
            source=regime.source,
            classes=regime.classes,
            estimates=estimates,
            closed_forms=nothing,
            length=len(scaled) - 1,
            method=method,
            ratios=ratios,
        )

    def accuracy(formula: AsymptoticFormula) -> float:
        pairs = zip(formula.estimates, formula.classes)
        return min(q.accuracy() if q else 0 for q, is_positive in pairs if is_positive)

    if not any(regime.classes):
        raise NotApplicableError("no walk reaches the end")
    sizes = (_LENGTHS if operator else _BUDGETS)[: 1 if is_brief else None]
    found = attempt(sizes[0], deadline)
    for size, wanted in zip(sizes[1:], _WANTED if operator else _WANTED_OF_FLOATS):
        if accuracy(found) >= wanted:
            break
        longer = _within(3 / 4, partial(attempt, size), deadline)
        if not isinstance(longer, AsymptoticFormula):
            break
        found = max(longer, found, key=accuracy)
    if (exponent := found.exact_exponent()) is None:
        return found
    forms = (
        extrapolation.closed_form(q, exponent) if q and q.accuracy() >= 20 else None
        for q in found.estimates
    )
    return found._replace(closed_forms=tuple(forms))
