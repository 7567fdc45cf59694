"""Find a linear differential equation for the series of one end, with a proof or as a conjecture.

The operator is guessed. It is proved from the residues of the orbit sum, or from an algebraic
equation.
"""

import dataclasses
import itertools
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from flint import fmpq_poly

from ...._algebra.dependencies import Echelon, Vector
from ...._arith.factoring import joint_terms
from ...._arith.meter import flaw
from ...._arith.terms import Terms
from ...._check.walks.differential.combinations import Combination, Connection
from ...._check.walks.differential.exponents import as_univariate
from ...._check.walks.frames import frame
from ...._check.walks.kinds import (
    AlgebraicProof,
    DifferentialProof,
    HalfPlaneProof,
    Nature,
    NonNegativePart,
    ScaledProof,
)
from ...._check.walks.kinds.differential import ByResidues
from ...._check.walks.model import StatedModel
from ...._check.walks.record import ModelRecord
from ...._check.walks.steps import End
from ...._runtime.deadline import Deadline
from ....errors import NotApplicableError, TooLargeError, UndecidedError
from .. import angles
from ..algebraic.equation import find_algebraic_equation
from ..algebraic.pairs import require_names
from ..facts import Facts
from ..nature.rules import find_nature
from ..reach import require_walks
from .guessing import OperatorGuesser
from .horizon import Horizon
from .orbit_sums import find_non_negative_part
from .residues import find_residue_system, in_time

_MOST_LENGTHS = 7  # that are tried for a conjecture; the last is about nine times the first
_Prover = Callable[[tuple[Terms, ...]], DifferentialProof]  # takes an operator


class Conjecture(NamedTuple):
    operator: tuple[Terms, ...]
    guessed_from: int
    tested_on: int


def _annihilator(
    model: StatedModel, connection: Connection, series: Combination
) -> tuple[Terms, ...]:
    """Return the operator of the first linear relation between the derivatives of a series."""
    span, derivatives = Echelon(), [series]
    for order in itertools.count():
        entries = enumerate(derivatives[-1].entries)
        vector: Vector = {k: as_univariate(w) for k, w in entries if not w.is_zero()}
        if relation := span.add(order, vector) or {}:
            break
        derivatives.append(connection.derivative(derivatives[-1]))

    # The relation is one between the numerators.
    field = model.field()
    operator = [
        in_time(field, relation.get(k, fmpq_poly())) * derivative.bottom
        for k, derivative in enumerate(derivatives)
    ]
    without_content = Combination(operator, operator[-1]).reduced().entries
    return tuple(joint_terms(*without_content))


def _by_residues(
    given: StatedModel, end: End, facts: Facts, deadline: Deadline, *, is_reversed: bool
) -> _Prover:
    model, point = frame(given, end, is_reversed=is_reversed)
    if point is None:
        raise NotApplicableError("no walk reaches the end")
    field = model.field()
    record = facts.theorem(find_non_negative_part, model, deadline=deadline)
    part = record.proof_of(NonNegativePart)
    top, bottom = map(field.polynomial, part.function)
    system = find_residue_system(model, (top, bottom), point, deadline)
    bare = ByResidues(part, system, left=(), reversed=int(is_reversed))

    def prove(operator: tuple[Terms, ...]) -> DifferentialProof:
        connection = bare.connection(model, point, field)
        image = connection.applied([*map(field.polynomial, operator)], connection.series)
        left = _annihilator(model, connection, image)
        return DifferentialProof(end, operator, dataclasses.replace(bare, left=left))

    return prove


def _by_algebraic_equation(
    model: StatedModel, end: End, facts: Facts, deadline: Deadline
) -> _Prover:
    proof = facts.theorem(find_algebraic_equation, model, end, deadline=deadline).proof
    assert isinstance(proof, (AlgebraicProof, HalfPlaneProof, ScaledProof))
    return lambda operator: DifferentialProof(end, operator, proof)


def _warning(model: StatedModel, facts: Facts, deadline: Deadline) -> str:
    """Return the words that come first if Q is proved not to be D-finite."""
    nature = facts.theorem(find_nature, model, deadline=deadline).record.proof_of(Nature)
    if nature.answers.d_finite is not False:
        return ""
    return "Q(x, y; t) is not D-finite, as nature() shows, although the series of one end may be"


def _prover(model: StatedModel, end: End, facts: Facts, deadline: Deadline) -> _Prover:
    """Return the first route that applies."""
    routes: list[Callable[[StatedModel, End, Facts, Deadline], _Prover]] = []
    routes.append(partial(_by_residues, is_reversed=False))
    if None not in end:
        routes.append(partial(_by_residues, is_reversed=True))
    routes.append(_by_algebraic_equation)

    reasons = []
    limit = None
    for route in routes:
        try:
            return route(model, end, facts, deadline)
        except NotApplicableError as error:
            reasons.append(error.reason)
        except TooLargeError as error:  # a later route may be cheaper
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
    is_heavy = max(model.shift) > 1 or distance > 3 or angles.is_huge(model)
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
    warning = _warning(model, facts, deadline)
    guesser = OperatorGuesser(model, end, deadline)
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
