"""The equation of Q(x, 0) in one catalytic variable."""

from ..._arith.meter import Meter
from ..._arith.terms import X
from ..._check.walks.kinds.catalytic import CatalyticProof
from ..._check.walks.record import ModelRecord
from .polynomial import PolynomialWriter
from .writer import Style


class CatalyticWriter(PolynomialWriter):
    def __init__(self, record: ModelRecord, style: Style) -> None:
        super().__init__(record, style)
        self._proof = record.proof_of(CatalyticProof)
        self.unknowns = self._proof.unknowns
        self.main = "Q(x, 0)" if self.is_paper else "Q"
        self.monomials = {term.powers: term.coefficient for term in self._proof.equation}

    def _in_invariants(self) -> list[str]:
        """Return the paragraphs that write the equation as P(U, V) = 0."""
        if self.model.strides != (1, 1) or self.is_long():
            return []
        found = self._proof.derivation(self.model, Meter())
        field, writer = found.field, self.with_unknowns(found.unknowns)
        u, v = self.letter("U"), self.letter("V")
        terms = []
        for k, n in sorted(found.coefficients, key=lambda powers: powers[::-1], reverse=True):
            factors = [writer.power(name, e) for name, e in ((u, k), (v, n)) if e]
            c = found.coefficients[k, n]
            terms.append((c.top, c.bottom, self.times.join(factors)))
        free, slope = field.coefficients(found.second, field.ring.nvars() - len(found.unknowns) - 1)
        second = [
            *writer.partial_fractions(field, free, found.denominator, X),
            (slope, found.denominator, self.main),
        ]
        first = writer.function(field, *found.invariants[X], X)
        invariants = self.formulas([f"{u} = {first}", f"{v} = {writer.sum(second)}"], ",")
        return [
            f"In terms of the invariants{invariants} it is",
            self.display(f"{writer.sum(terms)} = 0", "."),
        ]

    def paragraphs(self) -> list[str]:
        m = self.math
        main = "" if self.is_paper else f"{m('Q')} is {m('Q(x, 0)')}, and "
        meaning = (
            f"Here {main}{m('Q_{i,j}' if self.tex else 'Q_i_j')} counts the walks from "
            f"{m(str(self.model.start))} to {m('(i, j)')}{self.clauses()}."
        )
        return [*self.equation(), meaning, *self._in_invariants()]

    def argument(self) -> str:
        return f"{self.pairs()} By Lemma 30, their expansions at these poles give the equation."
