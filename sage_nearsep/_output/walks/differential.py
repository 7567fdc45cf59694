"""Differential equations, their recurrences, and the orbit sum behind them."""

from collections.abc import Sequence

from ..._arith.field import Polynomial
from ..._arith.names import unused
from ..._arith.terms import Terms
from ..._check.walks.kinds import DifferentialProof, NonNegativePart
from ..._check.walks.kinds.differential import ByResidues
from ..._check.walks.model import StatedModel
from ..._check.walks.record import ModelRecord
from ..._check.walks.steps import End
from ..typeset import Typesetter
from .writer import ModelWriter, Style, TheoremWriter


def equation_of(writer: Typesetter, terms: list[tuple[Polynomial, Polynomial, str]]) -> str:
    """Return an equation from its highest term on, which gets a plus sign."""
    sign = -1 if writer.sum(terms[-1:]).startswith("-") else 1
    return f"{writer.sum((sign * top, bottom, name) for top, bottom, name in reversed(terms))} = 0"


class OperatorWriter(ModelWriter):
    """An operator on the series of one end, whether it is proved or not."""

    def __init__(self, model: StatedModel, style: Style, end: End) -> None:
        super().__init__(model, style)
        self.end, self.main = end, self.series_of(end)

    def _derivative(self, order: int) -> str:
        if self.is_paper:
            return self.writer.power(r"\partial_t", order) + " " + self.main if order else self.main
        if order < 4:
            return self.main + "'" * order
        return f"{self.main}^{{({order})}}" if self.tex else f"{self.main}^({order})"

    def equation(self, operator: Sequence[Terms]) -> str:
        one = self.field.ring.constant(1)
        terms = [
            (self.field.polynomial(p), one, self._derivative(k)) for k, p in enumerate(operator)
        ]
        return equation_of(self.writer, terms)

    def recurrence(self, coefficients: Sequence[Terms], *, is_reindexed: bool = False) -> str:
        """The coefficients have n in the place of t."""
        names, n = list(self.model.names.of_exponents()), self.letter("n")
        names[self.model.time] = n
        writer = Typesetter(
            names, self.tex, self.model.names.generator, is_falling=self.model.is_numeric
        )
        one, letter = self.field.ring.constant(1), "b" if is_reindexed else "a"
        terms = [
            (self.field.polynomial(q), one, self.term(f"{n} + {k}" if k else n, letter))
            for k, q in enumerate(coefficients)
        ]
        return equation_of(writer, terms)

    def meaning_of_recurrence(self, *, is_proved: bool) -> str:
        lengths = self.math(self.at_least(self.letter("n"), 0))
        standing = "This holds" if is_proved else "It is conjectured"
        return f"{standing} for all {lengths}. {self.meaning_of_term(self.end)}{self.clauses()}."

    def meaning(self) -> str:
        walks = self.walks(self.end)
        return f"Here {self.math(self.main)} counts {walks} by their length{self.clauses()}."


class DifferentialWriter(TheoremWriter):
    def __init__(self, record: ModelRecord, style: Style) -> None:
        super().__init__(record, style)
        self._proof = record.proof_of(DifferentialProof)

    def paragraphs(self) -> list[str]:
        writer = OperatorWriter(self.model, self.style, self._proof.end)
        equation = self.display(writer.equation(self._proof.operator), ".")
        return [*(["We have"] if self.is_paper else []), equation, writer.meaning()]

    def proof_paragraphs(self) -> list[str]:
        if isinstance(residues := self._proof.route, ByResidues):
            argument = (
                "Run backwards, the walks are those of the reversed steps. "
                * bool(residues.reversed)
                + "The series is a residue of a rational function, which comes from the orbit sum "
                f"(Lemma 41). The certificate gives a differential system for "
                f"{len(residues.system.fields)} such residues (Lemma 42). It shows that an "
                f"operator of the order {len(residues.left) - 1} kills the left side of the "
                "equation, and the first counts then show that this side is 0 (Lemma 43). Only "
                "language models have reviewed these lemmas."
            )
        else:
            argument = (
                "The certificate proves an algebraic equation for the series. Differentiating that "
                "equation shows that each of its roots satisfies the differential equation."
            )
        writer = OperatorWriter(self.model, self.style, self._proof.end)
        recurrence = self.display(writer.recurrence(self._proof.recurrence(self.model)), ".")
        by_coefficients = "By Lemma 45, the counts then satisfy this recurrence."
        meaning = writer.meaning_of_recurrence(is_proved=True)
        return [self.theorem_of_equation(), argument, by_coefficients, recurrence, meaning]


class NonNegativeWriter(TheoremWriter):
    def paragraphs(self) -> list[str]:
        proof = self.record.proof_of(NonNegativePart)
        m, S = self.math, self.letter("S")
        R = unused("R", [*self.model.names.of_exponents()])
        function = self.writer.fraction(*map(self.field.polynomial, proof.function))
        quotient = rf"{R}/(1 - t {S})" if self.tex else f"{R}/(1 - t*{S})"
        return [
            f"The series {m(self.series + '(x, y; t)')} of the walks from "
            f"{m(str(self.model.start))} is the part of {m(quotient)} without negative powers of "
            f"{m('x')} and {m('y')}, if that is expanded in {m('t')}, and then in {m('1/x')} and "
            f"{m('1/y')}. Here{self.formulas([f'{R} = {function}'], '.')}".rstrip()
        ]

    def proof_paragraphs(self) -> list[str]:
        argument = (
            "The certificate writes each coefficient of this series as a derivative in either "
            "variable, up to a part that does not reach the quadrant. So Lemma 41 applies, which "
            "only language models have reviewed."
        )
        return [self.theorem_of_equation(), argument]
