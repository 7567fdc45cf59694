"""The parts of a report. Each finds its result, and says how to write it and to store it."""

import json
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from .._arith.field import FlintFraction
from .._arith.meter import Meter
from .._arith.places import RATIONALS
from .._check import encoding
from .._check.lines import reports
from .._check.walks.record import certificate_data
from .._check.walks.steps import End, Step
from .._counting.series import counted_polynomials
from .._input.walks.weights import WeightRing
from .._output.walks.differential import NonNegativeWriter
from .._output.walks.report import ReportWriter
from .._output.walks.writer import Style
from .._runtime.deadline import Deadline
from .._runtime.sage import latex
from .._search.separation.solver import orbit_size
from .._search.walks import group, orbit_sums
from .._search.walks.growth import find_growth, find_turn
from ..certificate import Certificate
from ._census import rows
from ._census.tasks import task_of
from .asymptotics import Asymptotics

_COUNTS = 10
_MOST_TERMS = 60  # of all the counts that are shown, for symbolic weights


class Found(NamedTuple):
    value: Callable[[], Any]  # what ``report[name]`` returns; it needs no further search
    paragraphs: Callable[[Style], list[str]]
    keys: dict[str, Any]  # for the report's line of JSON


class Parts:
    """Each public method is the part with its name."""

    def __init__(self, model: Any, start: Step, deadline: Deadline) -> None:
        self._model, self._start, self._deadline = model, start, deadline
        self._given, self._facts = model._given, model._facts
        self._stated = self._given.general.stated(start)
        self._is_rational = self._stated.modulus == RATIONALS and self._stated.is_numeric

    def _written(
        self, method: Callable[..., list[str]], *arguments: Any
    ) -> Callable[[Style], list[str]]:
        return lambda style: method(ReportWriter(self._stated, style), *arguments)

    def steps(self) -> Found:
        def write(style: Style) -> list[str]:
            t = self._given.t
            value = None if t is None else str(latex(t) if style.tex else t)
            return ReportWriter(self._stated, style).steps(value)

        return Found(self._model.steps, write, {})

    def _first_counts(self, end: End) -> list[FlintFraction]:
        field, found = self._stated.field(), list[FlintFraction]()
        for n, top in enumerate(counted_polynomials(self._stated, _COUNTS - 1, end)):
            if sum(len(q) for q, _ in found) + len(top) > _MOST_TERMS:
                break
            found.append((top, field.reduce(self._stated.common_denominator(field) ** n)))
        return found

    def counts(self) -> Found:
        free, back = map(self._first_counts, [(None, None), self._start])
        texts = reports.first_counts(self._stated, _COUNTS, Meter()) if self._is_rational else None
        value = partial(self._model.count, len(free) - 1, None, self._start)
        return Found(value, self._written(ReportWriter.counts, free, back), {"counts": texts})

    def kernel_equation(self) -> Found:
        equation = self._model.kernel_equation(self._start)
        return Found(lambda: equation, equation._paragraphs, {})

    def group(self) -> Found:
        order, weights, total = (
            self._model._group_order(self._deadline),
            WeightRing(self._given),
            None,
        )
        if order and max(self._start) < 20:
            i, j = self._start
            monomial = f"x^{i + 1}*y^{j + 1}" if i or j else "x*y"
            weights, total = self._model._orbit_sum(monomial, self._deadline)
        names, generators = weights.input_ring.names, group.involutions(weights.model)
        write = self._written(ReportWriter.group, names, order, generators, total)
        return Found(lambda: order and self._model.group(None), write, {})

    def orbit(self) -> Found:
        model = self._given.stated(self._start)
        size = orbit_size(self._facts.orbit(*self._model._curve, self._deadline))
        polynomials = total = None
        if size:
            polynomials = orbit_sums.fibres(model, self._facts, self._deadline)
            monomial = model.field().polynomial({(self._start[0] + 1, self._start[1] + 1, 0): 1})
            if max(self._start) < 20:
                total = orbit_sums.orbit_sum(
                    model, (monomial, monomial**0), self._facts, self._deadline
                )
        # The report finds the points themselves only when it is asked for them.
        return Found(lambda: None, self._written(ReportWriter.orbit, size, polynomials, total), {})

    def invariants(self) -> Found:
        pair = self._facts.invariants(*self._model._curve, self._deadline).pair
        size = orbit_size(self._facts.orbit(*self._model._curve, self._deadline))
        line = rows.classified(task_of(0, self._given), rows.Settings(None, False), self._facts)
        write = self._written(ReportWriter.invariants, self._given.input_ring, pair, size)
        return Found(self._model.invariants, write, json.loads(line))

    def decoupling(self) -> Found:
        verdict = self._facts.decoupling(*self._model._curve, self._start, self._deadline)
        input_ring, pair = self._given.input_ring, verdict.pair
        keys = {
            "decouples": pair is not None,
            "decoupling": rows.texts_of(verdict),
            "decoupling_certificate": encoding.to_data(verdict.record),
        }
        value = partial(self._model._functions, input_ring, pair, None)
        return Found(value, self._written(ReportWriter.decoupling, input_ring, pair), keys)

    def exponent(self) -> Found:
        model, embedding = self._given.positive()
        growth, turn = (
            self._facts.theorem(search, model, embedding, deadline=self._deadline)
            for search in (find_growth, find_turn)
        )
        keys = {}
        if self._is_rational:
            angle = self._facts.angle(model.divided(), embedding, self._deadline)
            keys = {"exponent": reports.exponent_text(angle), "angle": encoding.proof_data(angle)}
        return Found(self._model.exponent, self._written(ReportWriter.exponent, growth, turn), keys)

    def _theorem(self, key: str, method: Callable[..., Any], **options: Any) -> Found:
        result = method(start=self._start, timeout=self._deadline.timeout, **options)
        keys = {f"{key}_certificate": certificate_data(result._record)}
        return Found(lambda: result, result._paragraphs, keys)

    def nature(self) -> Found:
        found = self._theorem("nature", self._model.nature)
        return found._replace(keys=found.value()._answers._asdict() | found.keys)

    def non_negative_part(self) -> Found:
        model = self._given.stated(self._start)
        record = self._facts.theorem(
            orbit_sums.find_non_negative_part, model, deadline=self._deadline
        )
        return Found(
            lambda: Certificate(record),
            lambda style: NonNegativeWriter(record, style).paragraphs(),
            {"non_negative_certificate": certificate_data(record)},
        )

    def catalytic_equation(self) -> Found:
        return self._theorem("catalytic", self._model.catalytic_equation)

    def excursion_equation(self) -> Found:
        return self._theorem("algebraic", self._model.algebraic_equation, end=self._start)

    def algebraic_equation(self) -> Found:
        return self._theorem("free_algebraic", self._model.algebraic_equation, end=None)

    def differential_equation(self) -> Found:
        result = self._model.differential_equation(
            None, start=self._start, timeout=self._deadline.timeout
        )
        keys = {"free_differential_certificate": certificate_data(result.certificate()._record)}
        return Found(lambda: result, result._paragraphs, keys)

    def recurrence(self) -> Found:
        result = self._model.recurrence(None, start=self._start, timeout=self._deadline.timeout)
        return Found(lambda: result, result._paragraphs, {})

    def asymptotics(self) -> Found:
        start = self._model._stated(self._start).start  # this refuses a value of t
        result = Asymptotics._of(self._model, start, (None, None), self._deadline, is_brief=True)
        keys = {}
        if self._is_rational:  # other weights would need the report to name a real root
            keys = {"free_asymptotics_certificate": certificate_data(result.certificate()._record)}
        return Found(lambda: result, result._paragraphs, keys)


NAMES = tuple(name for name in vars(Parts) if not name.startswith("_"))
