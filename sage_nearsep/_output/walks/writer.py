"""What all sentences about a model of walks have in common, in text and in LaTeX."""

import re
from typing import NamedTuple

from ..._arith.names import unused
from ..._check.walks.model import StatedModel
from ..._check.walks.record import ModelRecord
from ..._check.walks.steps import End
from ..pages import displayed, fits_on_a_page, summands, width
from ..typeset import Typesetter, tied

_SPARE_LETTERS = "PGFABCDHLMRZ"
_LONGEST_FORMULA = 2000  # characters in a report
_LONG_NUMBER = re.compile(r"\d{51,}")


class Style(NamedTuple):
    """``where`` says what the generator of the field is; by default, its polynomial does.

    A report abridges what is huge. In its LaTeX, each series has a name of its own.
    """

    tex: bool
    where: str | None = None
    is_report: bool = False


class ModelWriter:
    """Sentences about one model."""

    def __init__(self, model: StatedModel, style: Style) -> None:
        self.model, self.field = model, model.field()
        self.style, self.tex = style, style.tex
        self.is_paper = style.tex and style.is_report
        self.times = " " if self.tex else "*"
        self.writer = Typesetter(model.names.of_exponents(), self.tex, model.names.generator)
        self.where = style.where
        if style.where is None and self.field.degree > 1:
            self.where = f"{self.writer.polynomial(self.field.minimal)} = 0"
        self.series = self.letter("Q")

    def letter(self, usual: str) -> str:
        """Return the usual name for something, or another if a weight has that one."""
        names = self.model.names.of_exponents()
        taken = {*names, *(name[0] for name in names if name.startswith("Q_"))}
        spare = iter(q for q in _SPARE_LETTERS if q not in taken)
        for letter in "S", "Q", "U", "V", "T", "I", "J", "f", "g", "n", "mu", "alpha", usual:
            chosen = next(spare, letter + "'") if letter in taken else letter
            if letter == usual:
                break
        return "\\" + chosen if self.tex and chosen in ("mu", "alpha") else chosen

    def abridged(self, formula: str) -> str:
        """In a report, cut long numbers and long sums short, and say so."""
        if not self.style.is_report:
            return formula
        gap = r"\ldots\text{(%d digits)}" if self.tex else "...(%d digits)"
        formula = _LONG_NUMBER.sub(lambda n: n[0][:10] + gap % len(n[0]), formula)
        if len(formula) <= _LONGEST_FORMULA or (self.tex and fits_on_a_page(formula)):
            return formula
        first = ""
        for term in summands(formula):
            if len(first + term) > _LONGEST_FORMULA // 4:
                break
            first += term
        return first + (r" \cdots \text{ (abridged)}" if self.tex else " ... (abridged)")

    def math(self, formula: str) -> str:
        return f"${self.abridged(formula)}$" if self.tex else tied(self.abridged(formula))

    def display(self, formula: str, mark: str = "") -> str:
        """Return a formula that is a paragraph of its own. Only LaTeX gets the punctuation."""
        formula = self.abridged(formula)
        if self.tex:
            return displayed(formula + mark)
        return re.sub(r"\([^()]{1,30}\)", lambda short: tied(short[0]), formula)

    def formulas(self, formulas: list[str], mark: str) -> str:
        """Return some formulas within a sentence. LaTeX displays them, unless they are short."""
        together = r" \qquad \text{and} \qquad ".join(formulas)
        if not self.tex or (
            len(formulas) == 1 and width(together) < 120 and "frac" not in together
        ):
            return " " + " and ".join(map(self.math, formulas)) + mark
        if width(together) < 300:
            return "\n" + self.display(together, mark) + "\n"
        *others, last = formulas
        return "\n" + "\nand\n".join([*map(self.display, others), self.display(last, mark)]) + "\n"

    def theorem(self, statement: str) -> str:
        if self.tex:
            return f"\\begin{{theorem}}\n{statement.strip()}\n\\end{{theorem}}"
        return f"Theorem. {statement}"

    def step_polynomial(self) -> str:
        field, (x, y) = self.field, self.field.ring.gens()[:2]
        bottom = self.model.common_denominator(field)
        weights = sorted(self.model.weighted_steps(field).items(), key=lambda item: item[0])
        return self.writer.sum(
            (w * x ** max(i, 0) * y ** max(j, 0), bottom * x ** max(-i, 0) * y ** max(-j, 0), "")
            for (i, j), w in reversed(weights)
        )

    def clauses(self) -> str:
        """Return what the generator and the symbolic weights are."""
        clauses = [self.math(self.where)] if self.where else []
        symbols = [
            self.math(self.writer.polynomial(q))
            for k, q in enumerate(self.field.ring.gens())
            if k > 2 and k != self.model.time
        ]
        if symbols and not self.model.is_numeric:
            verb = "is an indeterminate" if len(symbols) == 1 else "are indeterminates"
            clauses.append(f"{', '.join(symbols)} {verb}")
        return ", where " + " and ".join(clauses) if clauses else ""

    def definition_of_steps(self) -> str:
        """Return the end of a sentence that gives S."""
        clauses = self.clauses()
        formula = self.formulas(
            [f"{self.letter('S')} = {self.step_polynomial()}"], clauses[:1] or "."
        )
        return formula + (clauses and f"{clauses[1:]}.")

    def opening(self) -> str:
        m = self.math
        return (
            f"Let {m(self.series + '(x, y; t)')} count the walks in the quadrant that start at "
            f"{m(str(self.model.start))}, for the step polynomial{self.definition_of_steps()}"
        )

    def monomial(self) -> str:
        """Return the function that must decouple."""
        (i, j), (x, y) = self.model.start, self.field.ring.gens()[:2]
        return self.math(self.writer.polynomial(x ** (i + 1) * y ** (j + 1)))

    def walks(self, end: End) -> str:
        """Return the words for the walks with an end."""
        start, (i, j) = self.math(str(self.model.start)), end
        if i is None and j is None:
            return f"the walks from {start} with a free end"
        if i is None or j is None:
            return f"the walks from {start} to the {self.math('x' if i is None else 'y')}-axis"
        return f"the walks from {start} to {self.math(str(end))}"

    def at_least(self, index: str, first: int) -> str:
        return rf"{index} \ge {first}" if self.tex else f"{index} >= {first}"

    def term(self, index: str, letter: str = "a") -> str:
        """Return the name of the number of walks that has this index."""
        names = self.model.names
        if letter in names.parameters or (self.field.degree > 1 and names.generator == letter):
            letter = unused("c", names.of_exponents())
        return f"{letter}_{{{index}}}" if self.tex else f"{letter}({index})"

    def meaning_of_term(self, end: End) -> str:
        """Return the beginning of a sentence that says what a(n) counts."""
        n, m = self.letter("n"), self.math
        return f"Here {m(self.term(n))} counts {self.walks(end)} that have the length {m(n)}"

    def series_of(self, end: End) -> str:
        """Return the name of the series in t of the walks with an end."""
        if not self.is_paper:
            return self.series
        if None not in end:
            return f"{self.series}_{{{end[0]},{end[1]}}}"
        return f"{self.series}({int(end[0] is None)}, {int(end[1] is None)})"


class TheoremWriter(ModelWriter):
    """The writer of one kind of theorem."""

    def __init__(self, record: ModelRecord, style: Style) -> None:
        super().__init__(record.model, style)
        self.record = record

    def paragraphs(self) -> list[str]:
        """Return the result."""
        raise NotImplementedError

    def proof_paragraphs(self) -> list[str]:
        """Return the theorem that the certificate proves, with its argument."""
        raise NotImplementedError

    def theorem_of_equation(self) -> str:
        steps = (
            f"Let the walks in the quadrant have the step polynomial{self.definition_of_steps()}"
        )
        return self.theorem("\n".join([f"{steps} Then the following holds.", *self.paragraphs()]))
