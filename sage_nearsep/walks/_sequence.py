"""The counts of one end as a sequence of integers: its entry for the OEIS, and its b-file."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from .._check.walks.differential.recurrence import recurrence_of
from .._check.walks.formulas.series import has_rational_weights
from .._check.walks.kinds import ClosedFormProof, CountFormulaProof, RecurrenceProof
from .._check.walks.lattice import Lattice
from .._check.walks.model import StatedModel
from .._check.walks.record import ModelRecord
from .._check.walks.steps import End
from .._counting.series import counting_seconds
from .._input.walks.points import end_as_given
from .._output.walks.formulas import tables_of
from .._output.walks.oeis import STANDING, EntryWriter, Indexing
from .._output.walks.writer import Style
from .._runtime import limits
from .._runtime.calls import protected
from .._runtime.deadline import Deadline, GivenUp
from .._search.walks.differential.equation import (
    find_differential_equation,
    guess_differential_equation,
)
from .._search.walks.formulas import theorems
from .._search.walks.reach import require_walks
from ..errors import NotApplicableError
from .asymptotics import Asymptotics
from .differential import DifferentialEquation
from .equations import AlgebraicEquation

if TYPE_CHECKING:
    from .model import WalkModel

T = TypeVar("T")

_TERMS = 40  # that are counted for an entry, of which the first three lines are shown
_QUICK_COUNT = 0.5  # seconds, below which no recurrence is sought
_GUESS = 5  # seconds for a conjecture, which most models without a proof do not have
_SHARE = 3  # each search of an entry gets this fraction of the time that is left


class IntegerSequence:
    def __init__(self, model: "WalkModel", stated: StatedModel, end: End) -> None:
        if not has_rational_weights(stated):
            raise NotApplicableError("a weight is not rational, so the counts are no integers")
        require_walks(stated, end)
        self._model, self._stated, self._end = model, stated, end

    @staticmethod
    def _optional(search: Callable[[Deadline], T], seconds: float, deadline: Deadline) -> T | None:
        """Return a result that the sequence can do without."""
        try:
            found = deadline.attempt(seconds, search)
        except NotApplicableError:
            return None
        return None if isinstance(found, GivenUp) else found

    def _theorem(
        self, search: Callable[..., T], deadline: Deadline, seconds: float = 0
    ) -> T | None:
        def run(own: Deadline) -> T:
            return self._model._facts.theorem(search, self._stated, self._end, deadline=own)

        return self._optional(run, seconds or deadline.remaining() / _SHARE, deadline)

    def _indexing(self, reindexed: ModelRecord | None) -> Indexing:
        """Without a recurrence, only the lattice of the steps shows which counts are 0."""
        if reindexed:
            proof = reindexed.proof_of(RecurrenceProof)
            return Indexing(proof.period, proof.residue)
        lattice = Lattice.of(self._stated.steps)
        sides = [side for side, coordinate in enumerate(self._end) if coordinate is not None]
        period = lattice.period() if sides[1:] else lattice.period_along(*sides) if sides else 1
        allowed = (r for r in range(period) if lattice.allows(self._stated.start, self._end, r))
        return Indexing(period, next(allowed, 0)) if period else Indexing()

    def _counted(self, length: int) -> list[Any]:
        return self._model.count(length, end_as_given(self._end), self._stated.start)

    @staticmethod
    def _as_integers(counts: list[Any], indexing: Indexing) -> Iterator[str]:
        if any(count.denominator() != 1 for count in counts):
            raise NotApplicableError(
                "a count is no integer", "multiply all weights by their common denominator"
            )
        return map(str, counts[indexing.residue :: indexing.period])

    @protected
    def _plan(
        self, length: int, timeout: float, is_reindexed: bool
    ) -> tuple[Indexing, ModelRecord | None]:
        """Return the indexing of a b-file, and the differential equation if that saves time."""
        deadline, indexing = Deadline(timeout), Indexing()
        if is_reindexed:
            indexing = self._indexing(self._theorem(theorems.reindexed, deadline))
        seconds = counting_seconds(self._stated, length, self._end)
        if seconds < _QUICK_COUNT:
            return indexing, None
        share = min(seconds, deadline.remaining()) / 2
        return indexing, self._theorem(find_differential_equation, deadline, share)

    def b_file(self, length: int, timeout: float, *, is_reindexed: bool) -> Iterator[str]:
        """Yield the lines for the lengths up to a bound. The timeout is only for the searches."""
        if length > limits.COUNT_MEMORY // 100:
            raise limits.too_large("the length", limits.COUNT_MEMORY // 100)
        indexing, record = self._plan(length, timeout, is_reindexed)
        if record:
            counts = DifferentialEquation._of(self._model, record).recurrence().terms(length)
        else:
            counts = self._counted(length)
        terms = self._as_integers(counts, indexing)
        yield f"# {EntryWriter(self._stated, self._end, indexing).name()}"
        yield from (f"{n} {term}" for n, term in enumerate(terms))

    def _proved(
        self, writer: EntryWriter, record: ModelRecord, deadline: Deadline
    ) -> Iterator[str]:
        if products := self._theorem(theorems.count_formula, deadline):
            yield from writer.products(products.proof_of(CountFormulaProof))
        yield writer.recurrence(tables_of(record.proof_of(RecurrenceProof).own.coefficients))
        if closed_form := self._theorem(theorems.closed_form, deadline):
            yield writer.closed_form(closed_form.proof_of(ClosedFormProof))
        if algebraic := self._theorem(theorems.minimal_polynomial, deadline):
            yield from writer.algebraic(AlgebraicEquation._of(self._model, algebraic)._terms)

    def entry(self, deadline: Deadline) -> str:
        self._as_integers(self._counted(len(self._stated.steps)), Indexing())  # to refuse at once
        reindexed = self._theorem(theorems.reindexed, deadline)
        indexing = self._indexing(reindexed)
        writer = EntryWriter(self._stated, self._end, indexing)
        counts = self._counted(indexing.period * _TERMS + indexing.residue)
        lines = writer.heading([*self._as_integers(counts, indexing)])

        formulas: list[str] = []
        if reindexed:
            formulas += self._proved(writer, reindexed, deadline)
        elif guess := self._theorem(
            guess_differential_equation, deadline, min(_GUESS, deadline.remaining() / _SHARE)
        ):
            formulas += writer.conjecture(recurrence_of(self._stated, guess.operator))
        search = partial(Asymptotics._found, self._model, self._stated.start, self._end)
        if asymptotics := self._optional(search, deadline.remaining() / 2, deadline):
            formulas += writer.asymptotics(asymptotics._writer(Style(tex=False)))
        if formulas:
            lines += ["FORMULA", *formulas, "COMMENTS", STANDING]
        return "\n".join(lines)
