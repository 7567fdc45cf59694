"""The parts of a report. Each finds its result, and says how to write it and to store it."""

import json
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from .._arith.field import FlintFraction
from .._arith.meter import Meter
from .._arith.places import RATIONALS
from .._check import encoding
from .._check.lines import reports
from .._check.walks.record import certificate_data
from .._check.walks.rules import Answers
from .._check.walks.steps import FREE, End, Step
from .._counting.series import counted_polynomials
from .._input.walks.weights import WeightRing
from .._output.walks.differential import NonNegativeWriter
from .._output.walks.report import ReportWriter
from .._output.walks.writer import Style
from .._runtime.deadline import Deadline, GivenUp
from .._runtime.sage import latex
from .._search.separation.solver import orbit_size
from .._search.walks import group
from .._search.walks.differential import orbit_sums
from .._search.walks.formulas import theorems
from .._search.walks.growth import find_growth, find_turn
from ..certificate import Certificate
from ..errors import NotApplicableError
from ._census import rows
from ._census.tasks import task_of
from .asymptotics import Asymptotics
from .formulas import ClosedForm, CountFormula
from .result import ProvedResult

if TYPE_CHECKING:
    from .model import WalkModel

_FARTHEST_START = 20  # coordinate from which on the orbit sum is left out
_COUNTS = 10
_MOST_TERMS = 60  # of all the counts that are shown, for symbolic weights


Json = dict[str, object]


class Found(NamedTuple):
    value: Callable[[], object]  # what ``report[name]`` returns; it needs no further search
    paragraphs: Callable[[Style], list[str]]
    stored: Sequence[object] = ()  # the value of each key that the part has in the report's JSON
    row: Json | None = None  # the census row, which only the invariants give


class PartFinder:
    """Each public method finds one part."""

    def __init__(self, model: "WalkModel", start: Step, deadline: Deadline) -> None:
        self._model = model
        self._start = start
        self._deadline = deadline
        self._given, self._facts = model._given, model._facts
        self._stated = self._given.general.stated(start)
        self._is_rational = self._stated.modulus == RATIONALS and self._stated.is_numeric

    def _writer(self, style: Style) -> ReportWriter:
        return ReportWriter(self._stated, style)

    def steps(self) -> Found:
        def write(style: Style) -> list[str]:
            t = self._given.t
            return self._writer(style).steps(
                None if t is None else str(latex(t) if style.tex else t)
            )

        return Found(self._model.steps, write)

    def _first_counts(self, end: End) -> list[FlintFraction]:
        field = self._stated.field()
        found: list[FlintFraction] = []
        for n, top in enumerate(counted_polynomials(self._stated, _COUNTS - 1, end)):
            if sum(len(q) for q, _ in found) + len(top) > _MOST_TERMS:
                break
            found.append((top, field.reduce(self._stated.common_denominator(field) ** n)))
        return found

    def counts(self) -> Found:
        free, back = self._first_counts(FREE), self._first_counts(self._start)
        texts = reports.first_counts(self._stated, _COUNTS, Meter()) if self._is_rational else None
        value = partial(self._model.count, len(free) - 1, None, self._start)
        return Found(value, lambda style: self._writer(style).counts(free, back), [texts])

    def kernel_equation(self) -> Found:
        equation = self._model.kernel_equation(self._start)
        return Found(lambda: equation, equation._paragraphs)

    def group(self) -> Found:
        order = self._model._group_order(self._deadline)
        weights, total = WeightRing(self._given), None
        if order and max(self._start) < _FARTHEST_START:
            i, j = self._start
            monomial = f"x^{i + 1}*y^{j + 1}" if i or j else "x*y"
            weights, total = self._model._orbit_sum(monomial, self._deadline)
        names, generators = weights.input_ring.names, group.involutions(weights.model)
        return Found(
            lambda: order and self._model.group(None),
            lambda style: self._writer(style).group(names, order, generators, total),
        )

    def orbit(self) -> Found:
        model, facts, deadline = self._given.stated(self._start), self._facts, self._deadline
        size = orbit_size(facts.orbit(*self._model._curve, deadline))
        fibres = orbit_sums.fibres(model, facts, deadline) if size else None
        total = None
        if size and max(self._start) < _FARTHEST_START:
            i, j = self._start
            monomial = model.field().polynomial({(i + 1, j + 1, 0): 1})
            total = orbit_sums.orbit_sum(model, (monomial, monomial**0), facts, deadline)
        # The report finds the points themselves only when it is asked for them.
        return Found(lambda: None, lambda style: self._writer(style).orbit(size, fibres, total))

    def invariants(self) -> Found:
        pair = self._facts.invariants(*self._model._curve, self._deadline).pair
        size = orbit_size(self._facts.orbit(*self._model._curve, self._deadline))
        line = rows.classified(task_of(0, self._given), rows.Settings(None, False), self._facts)
        return Found(
            self._model.invariants,
            lambda style: self._writer(style).invariants(self._given.input_ring, pair, size),
            row=json.loads(line),
        )

    def decoupling(self) -> Found:
        verdict = self._facts.decoupling(*self._model._curve, self._start, self._deadline)
        input_ring, pair = self._given.input_ring, verdict.pair
        return Found(
            partial(self._model._functions, input_ring, pair, None),
            lambda style: self._writer(style).decoupling(input_ring, pair),
            [pair is not None, rows.texts_of(verdict), encoding.to_data(verdict.record)],
        )

    def exponent(self) -> Found:
        model, embedding = self._given.positive()
        growth = self._facts.theorem(find_growth, model, embedding, deadline=self._deadline)
        turn = self._facts.theorem(find_turn, model, embedding, deadline=self._deadline)
        stored = []
        if self._is_rational:
            angle = self._facts.angle(model.divided(), embedding, self._deadline)
            stored = [reports.exponent_text(angle), encoding.proof_data(angle)]
        return Found(
            self._model.exponent, lambda style: self._writer(style).exponent(growth, turn), stored
        )

    @staticmethod
    def _theorem(result: ProvedResult) -> Found:
        return Found(lambda: result, result._paragraphs, [certificate_data(result._record)])

    def nature(self) -> Found:
        nature = self._model.nature(self._start, self._deadline.timeout)
        found = self._theorem(nature)
        return found._replace(stored=[*nature._answers, *found.stored])

    def non_negative_part(self) -> Found:
        model = self._given.stated(self._start)
        search = orbit_sums.find_non_negative_part
        record = self._facts.theorem(search, model, deadline=self._deadline)
        return Found(
            lambda: Certificate(record),
            lambda style: NonNegativeWriter(record, style).paragraphs(),
            [certificate_data(record)],
        )

    def catalytic_equation(self) -> Found:
        return self._theorem(self._model.catalytic_equation(self._start, self._deadline.timeout))

    def excursion_equation(self) -> Found:
        start, timeout = self._start, self._deadline.timeout
        return self._theorem(self._model.algebraic_equation(start, start, timeout))

    def algebraic_equation(self) -> Found:
        start, timeout = self._start, self._deadline.timeout
        return self._theorem(self._model.algebraic_equation(None, start, timeout))

    def differential_equation(self) -> Found:
        start, timeout = self._start, self._deadline.timeout
        return self._theorem(self._model.differential_equation(None, start=start, timeout=timeout))

    def recurrence(self) -> Found:
        start, timeout = self._start, self._deadline.timeout
        recurrence = self._model.recurrence(None, start=start, timeout=timeout)
        if not self._is_rational:
            return Found(lambda: recurrence, recurrence._paragraphs)
        shortest = self._deadline.attempt(self._deadline.remaining() / 2, recurrence._shortest)
        if isinstance(shortest, GivenUp):
            return Found(lambda: recurrence, recurrence._paragraphs)
        return self._theorem(shortest)._replace(value=lambda: recurrence)

    def _formula(self, end: End, *kinds: type[CountFormula] | type[ClosedForm]) -> Found:
        """Return the first kind of formula that is found. A search that ends is no timeout."""
        model = self._model._stated(self._start)
        for kind in kinds:
            search = theorems.count_formula if kind is CountFormula else theorems.closed_form
            if record := self._facts.theorem(search, model, end, deadline=self._deadline):
                return self._theorem(kind._of(self._model, record))
        raise NotApplicableError("the search found no formula, although one may exist")

    def excursion_formula(self) -> Found:
        return self._formula(self._start, CountFormula, ClosedForm)

    def count_formula(self) -> Found:
        return self._formula(FREE, CountFormula)

    def closed_form(self) -> Found:
        return self._formula(FREE, ClosedForm)

    def asymptotics(self) -> Found:
        start = self._model._stated(self._start).start  # this refuses a value of t
        formula = Asymptotics._found(self._model, start, FREE, self._deadline, is_brief=True)
        found = self._theorem(formula)
        # For other weights, the report would have to name a real root.
        return found if self._is_rational else found._replace(stored=())


class Part(NamedTuple):
    """All that a report knows of one of its parts. The name is that of the method that finds it."""

    find: Callable[[PartFinder], Found]
    keys: Sequence[str] = ()  # in the report's JSON
    repeats: str = ""  # the earlier part whose search this one would make again
    for_large_steps: bool | None = None  # by default, it is shown only for such steps, or others

    @property
    def name(self) -> str:
        return self.find.__name__


_IN_ORDER = [
    Part(PartFinder.steps),
    Part(PartFinder.counts, ["counts"]),
    Part(PartFinder.kernel_equation),
    Part(PartFinder.group, for_large_steps=False),
    Part(PartFinder.orbit, for_large_steps=True),
    Part(PartFinder.invariants),
    Part(PartFinder.decoupling, ["decouples", "decoupling", "decoupling_certificate"]),
    Part(PartFinder.exponent, ["exponent", "angle"]),
    Part(PartFinder.nature, [*Answers._fields, "nature_certificate"]),
    Part(PartFinder.non_negative_part, ["non_negative_certificate"]),
    Part(PartFinder.catalytic_equation, ["catalytic_certificate"]),
    Part(PartFinder.excursion_equation, [reports.EXCURSIONS]),
    Part(PartFinder.excursion_formula, [reports.EXCURSION_FORMULA], "excursion_equation"),
    Part(PartFinder.algebraic_equation, ["free_algebraic_certificate"], "excursion_equation"),
    Part(PartFinder.differential_equation, ["free_differential_certificate"], "algebraic_equation"),
    Part(PartFinder.recurrence, ["free_recurrence_certificate"], "differential_equation"),
    Part(PartFinder.count_formula, ["free_count_certificate"], "differential_equation"),
    Part(PartFinder.closed_form, ["free_closed_form_certificate"], "differential_equation"),
    Part(PartFinder.asymptotics, ["free_asymptotics_certificate"]),
]
PARTS = {part.name: part for part in _IN_ORDER}
