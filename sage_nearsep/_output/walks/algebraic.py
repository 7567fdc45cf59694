"""The minimal polynomial of the series of the walks with one end."""

from ..._arith.terms import X, Y
from ..._check.walks.kinds.algebraic import AlgebraicProof, HalfPlaneProof, ScaledProof
from ..._check.walks.kinds.formulas import RootProof
from ..._check.walks.record import ModelRecord
from .polynomial import PolynomialWriter
from .writer import Style


class AlgebraicWriter(PolynomialWriter):
    def __init__(self, record: ModelRecord, style: Style) -> None:
        super().__init__(record, style)
        assert isinstance(record.proof, (AlgebraicProof, HalfPlaneProof, ScaledProof, RootProof))
        self.proof, self.main = record.proof, self.series_of(record.proof.end)
        self.monomials = {}
        for e, c in record.proof.equation.items():
            self.monomials.setdefault((e[X],), {})[(0, *e[Y:])] = c

    def paragraphs(self) -> list[str]:
        meaning = f"Here {self.math(self.main)} counts {self.walks(self.proof.end)} by their length"
        return [*self.equation(), f"{meaning}{self.clauses()}."]

    def _system(self, proof: AlgebraicProof | HalfPlaneProof) -> str:
        """Return where the system of equations comes from."""
        if isinstance(proof, HalfPlaneProof):
            return "Only one axis restricts the walks. By Lemma 39"
        if proof.reversed:
            return (
                "Run backwards, the walks are those of the reversed steps. The certificate holds "
                "invariants of these, and a decoupling for their start. By Lemma 31"
            )
        return f"{self.pairs()} By {'Lemmas 31 and 38' if proof.axes else 'Lemma 31'}"

    def argument(self) -> str:
        proof, scaling = self.proof, ""
        if isinstance(proof, RootProof):
            return (
                "The certificate proves a differential equation for the series. The polynomial is "
                "irreducible, its roots solve that equation, and one of them has enough of the "
                "right first terms. So Lemma 51 applies, which only language models have reviewed."
            )
        if isinstance(proof, ScaledProof):
            scaling = "By Lemma 40, scaling reduces the claim to weights that are numbers. "
            proof = proof.inner
        degree = max(e[X] for e in proof.extension)
        return (
            f"{scaling}{self._system(proof)}, the series is a polynomial in "
            f"{len(proof.values) - 1} series that solve a system of equations. The certificate "
            f"gives a solution of that system in an extension of degree {degree} of the rational "
            f"functions in {self.math('t')}. The system has only one solution on a ball that holds "
            "both, so they are equal. In that extension the equation holds exactly, and it is "
            "irreducible."
        )
