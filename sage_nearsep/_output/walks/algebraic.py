"""The minimal polynomial of the series of the walks with one end."""

from ..._arith.terms import X, Y
from ..._check.walks.kinds.algebraic import AlgebraicProof
from ..._check.walks.record import ModelRecord
from .polynomial import PolynomialWriter
from .writer import Style


class AlgebraicWriter(PolynomialWriter):
    def __init__(self, record: ModelRecord, style: Style) -> None:
        super().__init__(record, style)
        assert isinstance(record.proof, AlgebraicProof)
        self._proof, self.main = record.proof, self.series_of(record.proof.end)
        self.monomials = {}
        for e, c in record.proof.equation.items():
            self.monomials.setdefault((e[X],), {})[(0, *e[Y:])] = c

    def paragraphs(self) -> list[str]:
        meaning = (
            f"Here {self.math(self.main)} counts {self.walks(self._proof.end)} by their length"
        )
        return [*self.equation(), f"{meaning}{self.clauses()}."]

    def argument(self) -> str:
        degree = max(e[X] for e in self._proof.extension)
        return (
            f"{self.pairs()} By Lemma 31, the series is a polynomial in "
            f"{len(self._proof.values) - 1} series that solve a system of equations. The "
            f"certificate gives a solution of that system in an extension of degree {degree} of "
            f"the rational functions in {self.math('t')}. The system takes no value twice on a "
            "ball that holds both solutions, so they are equal (Lemma 32). In that extension the "
            "equation holds exactly, and it is irreducible."
        )
