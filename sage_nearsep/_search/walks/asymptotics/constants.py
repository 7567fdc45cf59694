"""Estimate the constants of a proved asymptotic formula. Nothing here is a proof.

The counts are divided by growth^n n^exponent and extrapolated. They come from a proved recurrence
if there is one, and else from a count in floating point.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from flint import arb

from ...._algebra import extrapolation
from ...._algebra.extrapolation import BITS, ConstantForm, Estimate
from ...._arith.meter import Meter
from ...._arith.precision import precision
from ...._arith.terms import Terms, Y
from ...._check.walks.asymptotics.exponent import Exponent
from ...._check.walks.asymptotics.regimes import Regime
from ...._check.walks.kinds import AsymptoticsProof, DifferentialProof
from ...._check.walks.kinds.asymptotics import regime_of
from ...._check.walks.lattice import Lattice
from ...._check.walks.record import ModelRecord
from ...._runtime.deadline import Deadline, GivenUp
from ....errors import NotApplicableError
from ..differential.equation import find_differential_equation
from ..facts import Facts
from .estimates import CountSource, Estimates, Obstacle
from .scales import digits_for_a_guess, find_scales
from .sequences import LONGEST, TiltedWalks, by_recurrence

_LENGTHS = 2000, 6000, LONGEST  # for a recurrence
_BUDGETS = 10**8, 3 * 10**9, 3 * 10**10  # of cells times steps, for a count in floating point
_PLOTTED = 400  # lengths
_LEAST_FOR_A_GUESS = 20  # digits


class _Method(NamedTuple):
    source: CountSource
    corrections: Sequence[int]  # the numbers of correction terms that are tried
    digits: int  # that the counts can give at most
    wanted: tuple[float, ...]  # digits after the first and the second length that end the search


_RECURRENCE = _Method(CountSource.RECURRENCE, (24, 12, 40, 6, 3), 50, (40, 24))
_FLOATS = _Method(CountSource.FLOATS, range(1, 7), 10, (4.5, 2.5))


def _families(exponent: Exponent) -> list[list[arb]]:
    """Return the exponents that may generate those of the corrections."""
    one = arb(1)
    families = [[one], [one / 2]]
    if exponent.turn:
        inverse = exponent.turn.inverse_ball()
        families += [[one, inverse], [one, inverse / 2], [one / 2, inverse / 2]]
    distinct: dict[tuple[float, ...], list[arb]] = {}
    for family in families:
        first = tuple(round(float(e), 6) for e in extrapolation.corrections(family, 12))
        distinct.setdefault(first, family)
    return [*distinct.values()]


def _operator(regime: Regime, facts: Facts, deadline: Deadline) -> tuple[Terms, ...]:
    """Return a proved operator, or an empty tuple if no method applies."""
    try:
        record = facts.theorem(
            find_differential_equation, regime.model, regime.end, deadline=deadline
        )
    except NotApplicableError:
        return ()
    return record.proof_of(DifferentialProof).operator


class Estimator:
    """The estimates for one checked certificate, within the time of one call."""

    def __init__(self, record: ModelRecord, deadline: Deadline) -> None:
        self._proof = proof = record.proof_of(AsymptoticsProof)
        self._deadline = deadline
        self._regime = regime_of(record.model, proof.end, proof.half_plane, Meter())
        self._scales = find_scales(self._regime, proof, deadline)
        self._walks = TiltedWalks(self._regime, proof, self._scales)
        self._nothing = Estimates(least_length=self._scales.least_length)

    def _ratios(self, scaled: Sequence[arb]) -> list[arb]:
        with precision(BITS):
            exponent = self._proof.exponent.ball().mid()
            return [(q / arb(max(n, 1)) ** exponent).mid() for n, q in enumerate(scaled)]

    def first_ratios(self) -> tuple[float, ...]:
        """Return the first counts over growth^n n^exponent, for a picture."""
        length = min(self._walks.affordable_length(_BUDGETS[0]), _PLOTTED)
        return tuple(map(float, self._ratios(self._walks.counts(length))))

    def _extrapolated(self, method: _Method, scaled: Sequence[arb]) -> Estimates:
        proof, ratios = self._proof, self._ratios(scaled)
        with precision(BITS):
            families = _families(proof.exponent)
        # The smaller terms may have a longer period, so one class of that period is used.
        lattice = Lattice.of(self._regime.lasting.steps)
        step = (lattice.period_along(Y) or 1) if proof.half_plane else lattice.period()
        values: dict[int, Estimate] = {}
        for residue in proof.positive:
            self._deadline.check()
            some = {n: ratios[n] for n in range(residue, len(ratios), step)}
            if some and all(q.is_finite() for q in some.values()):
                found = extrapolation.estimate(some, families, method.corrections, method.digits)
                values |= {residue: found} if found else {}
        return self._nothing._replace(
            values=values,
            source=method.source,
            length=len(ratios) - 1,
            ratios=tuple(map(float, ratios[: _PLOTTED + 1])),
        )

    def _accuracy(self, found: Estimates) -> float:
        values = [found.values.get(residue) for residue in self._proof.positive]
        return min(value.accuracy() if value else 0 for value in values)

    def _improved(
        self, method: _Method, counts: Callable[[int], list[arb]], lengths: Sequence[int]
    ) -> Estimates:
        """Try ever greater lengths, as long as that is worth it and there is time."""
        best, deadline = self._nothing._replace(obstacle=Obstacle.SCALES), self._deadline

        def estimates(length: int, _: Deadline) -> Estimates:
            return self._extrapolated(method, counts(length))

        for length, wanted in zip(lengths, (*method.wanted, 0)):
            if length < self._scales.least_length or length == best.length:
                continue
            found = deadline.attempt(3 / 4 * deadline.remaining(), partial(estimates, length))
            if isinstance(found, GivenUp):
                return best if best.source else best._replace(obstacle=Obstacle.of(found))
            best = max(found, best, key=self._accuracy)
            if self._accuracy(best) >= wanted:
                break
        return best

    def _may_guess(self, found: Estimates, residue: int) -> bool:
        needed = max(digits_for_a_guess(self._regime), _LEAST_FOR_A_GUESS)
        return found.values[residue].accuracy() >= needed

    def _closed_forms(self, found: Estimates, _: Deadline) -> dict[int, ConstantForm]:
        if (exponent := self._proof.exponent.exact()) is None:
            return {}
        forms = {
            residue: extrapolation.closed_form(value, exponent)
            for residue, value in found.values.items()
            if self._may_guess(found, residue)
        }
        return {residue: form for residue, form in forms.items() if form}

    def estimates(self, facts: Facts, *, is_brief: bool) -> Estimates:
        """If it ``is_brief``, only the first length that exceeds the scales is tried."""
        deadline, least = self._deadline, self._scales.least_length
        if least > LONGEST:
            return self._nothing._replace(obstacle=Obstacle.SCALES)

        def some(lengths: Sequence[int]) -> list[int]:
            first = next((n for n in lengths if n >= least), 0)
            return [n for n in lengths if n <= first or not is_brief]

        operator = deadline.attempt(
            deadline.remaining() / 3, partial(_operator, self._regime, facts)
        )
        best, missed = self._nothing, None
        if isinstance(operator, GivenUp):
            missed = Obstacle.of(operator)
        elif operator:
            counts = partial(by_recurrence, self._regime, self._proof, operator)
            best = self._improved(_RECURRENCE, counts, some(_LENGTHS))
            missed = best.obstacle

        if self._accuracy(best) < _FLOATS.wanted[-1]:
            lengths = [*map(self._walks.affordable_length, _BUDGETS)]
            floats = self._improved(_FLOATS, self._walks.counts, some(lengths))
            if not best.source or self._accuracy(floats) > self._accuracy(best):
                return floats._replace(missed_recurrence=missed)

        forms = deadline.attempt(3 / 4 * deadline.remaining(), partial(self._closed_forms, best))
        return best if isinstance(forms, GivenUp) else best._replace(closed_forms=forms)

    def confirmed(self, stored: Estimates) -> Estimates:
        """Return what the scales allow of estimates that were made without a look at them."""
        if stored.length < self._scales.least_length:
            return self._nothing._replace(obstacle=Obstacle.SCALES, ratios=stored.ratios)
        forms = {r: form for r, form in stored.closed_forms.items() if self._may_guess(stored, r)}
        return stored._replace(closed_forms=forms, least_length=self._scales.least_length)
