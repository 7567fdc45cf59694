"""The theorems that follow from a differential equation."""

from ..._arith.quotients import Coefficients
from ..._arith.terms import Terms
from ..._check.walks.kinds import ClosedFormProof, CountFormulaProof, MinimalProof, RecurrenceProof
from ..._check.walks.record import ModelRecord
from ..pages import broken
from .differential import OperatorWriter
from .notation import FormulaPrinter, Notation, ProductPrinter
from .writer import Style, TheoremWriter

_REVIEW = "Only language models have reviewed these lemmas."


def tables_of(recurrence: tuple[Coefficients, ...]) -> list[Terms]:
    """Return the coefficients with t in the place of the index."""
    return [{(0, 0, 0, e): c for e, c in enumerate(q) if c} for q in recurrence]


class ConsequenceWriter(TheoremWriter):
    def __init__(self, record: ModelRecord, style: Style) -> None:
        super().__init__(record, style)
        self.notation = Notation.TEX if self.tex else Notation.TEXT
        self.operators = OperatorWriter(self.model, style, record.end)

    def argument(self) -> str:
        raise NotImplementedError

    def proof_paragraphs(self) -> list[str]:
        start = "The certificate proves a differential equation for the series."
        return [self.theorem_of_equation(), f"{start} {self.argument()} {_REVIEW}"]


class MinimalWriter(ConsequenceWriter):
    def paragraphs(self) -> list[str]:
        proof = self.record.proof_of(MinimalProof)
        equation = self.display(self.operators.equation(proof.differential.operator), ".")
        claim = "No homogeneous linear differential equation of a lower order holds."
        if proof.logarithm:
            claim += " The series is transcendental."
        return [equation, f"{self.operators.meaning()} {claim}"]

    def argument(self) -> str:
        proof = self.record.proof_of(MinimalProof)
        text = (
            "Its exponents bound the degree of an equation of a lower order, and "
            f"{proof.terms} counts exclude such an equation (Lemma 47)."
        )
        return text + " One of its solutions has a logarithm (Lemma 49)." * bool(proof.logarithm)


class RecurrenceWriter(ConsequenceWriter):
    def formula(self) -> str:
        proof = self.record.proof_of(RecurrenceProof)
        tables = tables_of(proof.own.coefficients)
        return self.operators.recurrence(tables, is_reindexed=proof.period > 1)

    def meaning(self) -> str:
        proof = self.record.proof_of(RecurrenceProof)
        least = " No homogeneous recurrence has a lower order." * bool(proof.terms)
        if proof.period == 1:
            return self.operators.meaning_of_recurrence(is_proved=True) + least
        m = self.math
        length = ProductPrinter(self.notation, "n").linear((proof.period, proof.residue))
        return (
            f"This holds for all {m(self.at_least('n', 0))}. Here {m(self.term('n', 'b'))} counts "
            f"{self.walks(proof.end)} that have the length {m(length)}. The counts of all other "
            f"lengths are 0.{least}"
        )

    def paragraphs(self) -> list[str]:
        return ["We have"] * self.is_paper + [self.display(self.formula(), "."), self.meaning()]

    def argument(self) -> str:
        text = (
            "A multiple of the recurrence follows from that equation, and the first counts then "
            "show that the recurrence holds (Lemma 46)."
        )
        if self.record.proof_of(RecurrenceProof).terms:
            text += " The singular points exclude a lower order (Lemmas 47 and 48)."
        return text


class CountFormulaWriter(ConsequenceWriter):
    def _equations(self) -> list[str]:
        """Return those of the classes that do not vanish."""
        products = self.record.proof_of(CountFormulaProof).products
        printer, m = ProductPrinter(self.notation, "k"), len(products)
        found = [(j, T) for j, T in enumerate(products) if T.constant] or [*enumerate(products)]
        return [f"{self.term(printer.linear((m, j)))} = {printer.text(T)}" for j, T in found]

    def one_formula(self) -> str:
        first = self.record.proof_of(CountFormulaProof).first
        text = r", \quad ".join(self._equations())
        if len(self._equations()) > 1:
            text = r"\begin{gathered} " + r" \\ ".join(self._equations()) + r" \end{gathered}"
        return text + rf" \qquad ({self.at_least('k', first)})" * (first > 0)

    def paragraphs(self) -> list[str]:
        proof = self.record.proof_of(CountFormulaProof)
        equations, m = self._equations(), self.math
        words = f"{'This holds' if len(equations) == 1 else 'These hold'} for all "
        words += m(self.at_least("k", proof.first))
        if len(equations) < len(proof.products):
            further = f" from {m(str(len(proof.products) * proof.first))} on" * (proof.first > 0)
            words += f", and the counts of all other lengths{further} are 0"
        words += f". {self.meaning_of_term(proof.end)}"
        if any(T.risings for T in proof.products):
            rising = (
                r"(u)_k = u (u + 1) \cdots (u + k - 1)"
                if self.tex
                else "(u)_k = u*(u + 1)*...*(u + k - 1)"
            )
            words += f", and {m(rising)}"
        *others, last = equations
        shown = [*(self.display(q, ",") for q in others), self.display(last, ".")]
        return ["We have"] * self.is_paper + [*shown, f"{words}."]

    def argument(self) -> str:
        return (
            "It gives a recurrence of an order of at most 1 for each class of lengths (Lemma 46). "
            "Each product satisfies its recurrence, and has the right first value (Lemma 50)."
        )


class ClosedFormWriter(ConsequenceWriter):
    def _equation(self) -> tuple[str, str | None]:
        printer = FormulaPrinter(self.notation, self.record.proof_of(ClosedFormProof).formula, "t")
        return f"{self.operators.main} = {printer.text()}", printer.definition()

    def one_formula(self) -> str:
        equation, definition = self._equation()
        return broken(equation, *([rf"\text{{where }} {definition}"] if definition else []))

    def paragraphs(self) -> list[str]:
        equation, definition = self._equation()
        shown = [self.display(equation, "," if definition else ".")]
        if definition:
            shown.append(f"where{self.formulas([definition], '.')}".rstrip())
        return ["We have"] * self.is_paper + [*shown, self.operators.meaning()]

    def argument(self) -> str:
        return (
            "The formula solves that equation or a multiple of it, and it has enough of the right "
            "first terms (Lemma 52)."
        )
