"""Lemma 4 (b): the polynomial of a slanted edge of a near-separable p divides a binomial."""

from dataclasses import dataclass
from typing import ClassVar

from flint import fmpz_poly

from ..._arith.failures import oversized, require
from ..._arith.field import FlintField, Polynomial, degree, to_terms
from ..._arith.terms import SCALAR, A, X, Y, leading_part
from ..._runtime import limits
from ..claims import Claim
from ..curve import StatedCurve


@dataclass(frozen=True)
class LeadingPart:
    """The polynomial of one edge has a repeated root, or two whose ratio is no root of unity."""

    kind: ClassVar[str] = "leading-part"
    claim: ClassVar[Claim] = Claim.NOT_NEAR_SEPARABLE
    weights: tuple[tuple[int, int], ...]

    def check(self, curve: StatedCurve) -> None:
        require(len(self.weights) == 1, "the number of weights is wrong")
        field, part = curve.field, leading_part(curve.terms, self.weights[0])
        first, step = min(part)[X], abs(self.weights[0][Y])
        edge = field.polynomial(
            {((e[X] - first) // step, 0, *e[SCALAR]): c for e, c in part.items()}
        )
        if degree(edge, X) * field.degree > limits.EDGE_DEGREE:
            raise oversized("the length of the edge times the field's degree", limits.EDGE_DEGREE)
        require(not divides_binomial(field, edge), "the leading part is near-separable")


def divides_binomial(field: FlintField, edge: Polynomial) -> bool:
    """Whether the n roots x are distinct, and each y = x^n / (their product) is a root of unity."""
    if field.resultant(edge, edge.derivative(X), X).is_zero():
        return False
    x, y = field.ring.gens()[:2]
    constant, *_, lead = field.coefficients(edge, X)
    ratios = field.resultant(edge, constant * y - lead * x ** degree(edge, X), X)
    norm = field.resultant(field.minimal, ratios, A)
    field.meter.spend(degree(norm, Y) ** 3 * len(norm))
    for factor, _ in norm.factor()[1]:
        if degree(factor, Y) > 0:
            if any(factor.degrees()[SCALAR]):
                return False
            terms = {e[Y]: c for e, c in to_terms(factor / factor.leading_coefficient()).items()}
            if not fmpz_poly([terms.get(k, 0) for k in range(max(terms) + 1)]).is_cyclotomic():
                return False
    return True
