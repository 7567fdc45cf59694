"""The searches of this folder in the form that ``Facts.theorem`` takes.

Each that may find nothing returns ``None`` then.
"""

from ...._check.walks.kinds import (
    DifferentialProof,
    MinimalProof,
)
from ...._check.walks.model import StatedModel
from ...._check.walks.record import ModelRecord
from ...._check.walks.steps import End
from ...._runtime.deadline import Deadline
from ....errors import NotApplicableError, TooLargeError
from ..algebraic.equation import find_algebraic_equation
from ..differential.equation import find_differential_equation
from ..facts import Facts
from .closed_form import find_closed_form
from .count_formula import find_count_formula
from .recurrences import find_minimality, find_reindexed, find_shortest
from .roots import SIZES, find_root
from .start import require_rational


def _equation(model: StatedModel, end: End, facts: Facts, deadline: Deadline) -> DifferentialProof:
    require_rational(model)
    try:
        record = facts.theorem(find_differential_equation, model, end, deadline=deadline)
    except NotApplicableError as error:
        reason = f"this needs a proved differential equation, and {error.reason}"
        raise NotApplicableError(reason) from None
    return record.proof_of(DifferentialProof)


def minimality(
    model: StatedModel, end: End, facts: Facts, deadline: Deadline
) -> ModelRecord | None:
    return find_minimality(model, _equation(model, end, facts, deadline), deadline)


def reindexed(model: StatedModel, end: End, facts: Facts, deadline: Deadline) -> ModelRecord:
    return find_reindexed(model, _equation(model, end, facts, deadline), deadline)


def shortest(model: StatedModel, end: End, facts: Facts, deadline: Deadline) -> ModelRecord:
    return find_shortest(facts.theorem(reindexed, model, end, deadline=deadline), deadline)


def count_formula(
    model: StatedModel, end: End, facts: Facts, deadline: Deadline
) -> ModelRecord | None:
    return find_count_formula(facts.theorem(shortest, model, end, deadline=deadline), deadline)


def closed_form(
    model: StatedModel, end: End, facts: Facts, deadline: Deadline
) -> ModelRecord | None:
    return find_closed_form(model, _equation(model, end, facts, deadline), deadline)


def minimal_polynomial(
    model: StatedModel, end: End, facts: Facts, deadline: Deadline
) -> ModelRecord:
    """Prove an algebraic equation from the kernel, or else from a differential equation."""
    try:
        return facts.theorem(find_algebraic_equation, model, end, deadline=deadline)
    except NotApplicableError as error:
        refusal = error
    try:
        proof = _equation(model, end, facts, deadline)
    except (NotApplicableError, TooLargeError):
        raise refusal from None
    minimal = facts.theorem(minimality, model, end, deadline=deadline)
    if minimal and minimal.proof_of(MinimalProof).logarithm:
        raise NotApplicableError(
            f"{refusal.reason}. In fact the series of this end is transcendental",
            "differential_equation(end).minimality_certificate() proves that",
            refusal.args[2],
        )
    if record := find_root(model, proof, deadline):
        return record
    degree, size = SIZES[-1]
    raise NotApplicableError(
        f"{refusal.reason}, and {size} terms show no equation of a degree up to {degree}",
        "differential_equation() still works",
        refusal.args[2],
    )
