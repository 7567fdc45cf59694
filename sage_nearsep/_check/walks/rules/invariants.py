"""Rules 14 to 16, which draw on invariants without a decoupling. They hold for any weights."""

from ...._arith.failures import require
from ...._arith.meter import Meter
from ...._arith.terms import X, Y
from ..model import StatedModel
from .rule import (
    Evidence,
    Rule,
    Standing,
    decouples,
    has_invariants,
    require_no_half_plane,
    require_short_backward_steps,
)


def _short_steps(model: StatedModel, evidence: Evidence, meter: Meter) -> str:
    is_short = (1, 1) in (model.shift, model.reversed(model.start).shift)
    require(is_short, "the steps go more than one unit both backwards and forwards")
    require(has_invariants(evidence), "there are no invariants")  # x -> 1/x, y -> 1/y keeps them
    return "D-finite"


SHORT_STEPS = Rule(
    14,
    Standing.NEW,
    "Theorem 3 (a)",
    "No step has a coordinate {short}, and invariants exist",
    ("D-finite",),
    _short_steps,
)


def _no_decoupling(model: StatedModel, evidence: Evidence, meter: Meter) -> str:
    require_short_backward_steps(model)
    require_no_half_plane(model)
    require(not decouples(evidence), "the monomial of the start decouples")
    return "not algebraic"


NO_DECOUPLING = Rule(
    15,
    Standing.NEW,
    "Theorem 3 (b)",
    "No step has a coordinate below $-1$, no half-plane holds all steps, and {monomial} does not "
    "decouple",
    ("not algebraic",),
    _no_decoupling,
)


def _unit_cofactor(model: StatedModel, evidence: Evidence, meter: Meter) -> str:
    cofactor, field = evidence.cofactor(), model.field(meter)
    model = model.reversed(model.start) if cofactor.reversed else model
    q = field.reduce(field.polynomial(cofactor.polynomial))
    constant = q.subs({X: 0, Y: 0, model.time: 0})
    require(not constant.is_zero(), "the cofactor has no constant term in x, y and t")

    # Pivot on the coefficient of x^0 y^0 in q (1 - t S), which is not 0. The kernel shifts it.
    product, (a, b) = field.product(q, model.kernel(field)), model.shift
    row = field.coefficients(product, Y)[b]
    column = field.coefficients(product, X)[a]
    pivot = field.coefficients(row, X)[a]
    rest = field.product(row, column) - field.product(pivot, product)  # this is C(x) D(y)
    require(rest.is_zero() or field.splits(rest), "the multiple is not near-separated")
    return "D-finite"


UNIT_COFACTOR = Rule(
    16,
    Standing.NEW,
    "Theorem 4",
    "The product of $1 - t S$ and {cofactor} is near-separated, and the latter has a constant term",
    ("D-finite",),
    _unit_cofactor,
)
