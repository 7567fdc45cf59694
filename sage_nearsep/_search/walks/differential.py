"""Find a linear differential equation for the series of one end, with a proof or as a conjecture.

The operator is guessed. It is proved from the residues of the orbit sum, or from an algebraic
equation.
"""

import dataclasses
import itertools
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from ..._algebra.dependencies import Echelon
from ..._arith.factoring import joint_terms
from ..._arith.meter import flaw
from ..._arith.terms import Terms, X
from ..._check.walks.frames import frame
from ..._check.walks.kinds import (
    AlgebraicProof,
    DifferentialProof,
    HalfPlaneProof,
    Nature,
    NonNegativePart,
    ScaledProof,
)
from ..._check.walks.kinds.differential import ByResidues
from ..._check.walks.kinds.periods import Connection, SeriesRow
from ..._check.walks.model import StatedModel
from ..._check.walks.record import ModelRecord
from ..._check.walks.steps import End
from ..._runtime.deadline import Deadline
from ...errors import NotApplicableError, TooLargeError, UndecidedError
from . import angles
from .algebraic import find_algebraic_equation
from .facts import Facts
from .horizon import Horizon
from .nature import find_nature
from .operators import OperatorGuesser
from .orbit_sums import find_non_negative_part
from .pairs import require_names
from .periods import as_univariate, find_periods, in_time
from .reach import require_walks

_MOST_LENGTHS = 7  # that are tried for a conjecture; the last is about nine times the first
_Prover = Callable[[tuple[Terms, ...]], DifferentialProof]  # takes an operator


class Conjecture(NamedTuple):
    operator: tuple[Terms, ...]
    guessed_from: int
    tested_on: int


def _annihilator(model: StatedModel, connection: Connection, row: SeriesRow) -> tuple[Terms, ...]:
    """Return the operator of the first linear relation between the derivatives of a row."""
    field, span, rows = model.field(), Echelon(), [row]
    for order in itertools.count():
        vector = {k: as_univariate(w) for k, w in enumerate(rows[-1].entries) if not w.is_zero()}
        if relation := span.add(order, vector) or {}:  # type: ignore[arg-type]
            break
        rows.append(connection.derivative(rows[-1]))
    zero = 0 * row.bottom
    operator = [
        in_time(field, relation[k]) * q.bottom if k in relation else zero
        for k, q in enumerate(rows)
    ]
    return tuple(joint_terms(*SeriesRow(operator, operator[-1]).reduced().entries))


def _by_residues(
    given: StatedModel, end: End, is_reversed: int, facts: Facts, deadline: Deadline
) -> _Prover:
    model, point = frame(given, end, X, is_reversed)
    if point is None:
        raise NotApplicableError("no walk reaches the end")
    part, field = (
        facts.theorem(find_non_negative_part, model, deadline=deadline).proof,
        model.field(),
    )
    assert isinstance(part, NonNegativePart)
    top, bottom = map(field.polynomial, part.function)
    bare = ByResidues(part, find_periods(model, (top, bottom), point, deadline), (), is_reversed)

    def prove(operator: tuple[Terms, ...]) -> DifferentialProof:
        connection = bare.connection(model, point, field)
        image = connection.applied([*map(field.polynomial, operator)], connection.series)
        return DifferentialProof(
            end, operator, dataclasses.replace(bare, left=_annihilator(model, connection, image))
        )

    return prove


def _by_algebraic_equation(
    model: StatedModel, end: End, facts: Facts, deadline: Deadline
) -> _Prover:
    proof = facts.theorem(find_algebraic_equation, model, end, deadline=deadline).proof
    names = {AlgebraicProof: "quadrant", HalfPlaneProof: "half_plane", ScaledProof: "scaled"}
    part: dict[str, Any] = {names[type(proof)]: proof}
    return lambda operator: DifferentialProof(end, operator, **part)


def _warning(model: StatedModel, facts: Facts, deadline: Deadline) -> str:
    """Return the words that come first if Q is proved not to be D-finite."""
    nature = facts.theorem(find_nature, model, deadline=deadline).record.proof
    assert isinstance(nature, Nature)
    if nature.answers.d_finite is not False:
        return ""
    return "Q(x, y; t) is not D-finite, as nature() shows, although the series of one end may be"


def _prover(model: StatedModel, end: End, facts: Facts, deadline: Deadline) -> _Prover:
    ways = [partial(_by_residues, model, end, 0), partial(_by_algebraic_equation, model, end)]
    if None not in end:
        ways.insert(1, partial(_by_residues, model, end, 1))
    reasons, limit = [], None
    for way in ways:
        try:
            return way(facts, deadline)
        except NotApplicableError as error:
            reasons.append(error.reason)
        except TooLargeError as error:  # a later way may be cheaper
            limit = limit or error
    require_walks(model, end)
    raise limit or NotApplicableError(
        _warning(model, facts, deadline)
        or f"no proof is at hand. For the orbit sum, {reasons[0]}. For an algebraic "
        f"equation, {reasons[-1]}",
        "pass proof=False to guess an equation",
    )


def find_differential_equation(
    model: StatedModel, end: End, facts: Facts, deadline: Deadline
) -> ModelRecord:
    """Return the checked certificate."""
    require_names(model)
    prove = _prover(model, end, facts, deadline)
    distance = max(*model.start, *(coordinate or 0 for coordinate in end))
    is_heavy = max(model.origin) > 1 or distance > 3 or angles.is_huge(model)
    for operator in OperatorGuesser(model, end, deadline).guesses(100 + 4 * distance):
        record = ModelRecord(model, deadline.guard(partial(prove, operator), is_heavy))
        deadline.tried["candidates that reached the exact check"] += 1
        if not flaw(record.check, deadline):
            break
    return record


def guess_differential_equation(
    model: StatedModel, end: End, facts: Facts, deadline: Deadline
) -> Conjecture:
    """Return an operator that has passed a test on further terms."""
    require_names(model)
    horizon = Horizon.of(model, end)
    warning, guesser = _warning(model, facts, deadline), OperatorGuesser(model, end, deadline)
    try:
        for operator in guesser.guesses(horizon.terms, _MOST_LENGTHS):
            length = guesser.length
            if guesser.holds_further(operator, horizon):
                return Conjecture(operator, length, guesser.length)
        raise deadline.undecided(
            f"whether there is an equation: none was found from {guesser.length} terms",
            "That does not prove that there is none.",
        )
    except UndecidedError as error:
        error.args = (f"{warning}. It is {error}" if warning else str(error),)
        raise
