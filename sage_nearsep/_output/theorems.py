"""A certificate about a model of walks as a short theorem, in text or LaTeX, without Sage."""

import re
from collections.abc import Callable
from fractions import Fraction

from .._arith.meter import Meter
from .._check.walks.model import StatedModel
from .._check.walks.nature import PROPERTIES, Answers, Nature, conclusion
from .._check.walks.record import ModelRecord
from .._check.walks.steps import has_forward_step, inward_normals, large_steps
from .typeset import Typesetter, tied

# The last step of each rule. "The manual" proves its lemmas, and cites the other theorems.
_LEMMA = "a lemma of the manual"
_SOURCES = {
    1: f"{_LEMMA} (Lemma 23)",
    2: f"{_LEMMA} (Lemma 24)",
    3: f"{_LEMMA} (Lemma 26)",
    4: f"{_LEMMA} (Lemma 25), which uses Lipshitz's theorem on Hadamard products",
    5: "a published theorem (Bostan, Raschel and Salvy, arXiv:1205.3300; Bostan, Bousquet-Mélou "
    "and Melczer, arXiv:1806.00968)",
    6: f"{_LEMMA} (Lemma 27), which uses the asymptotics of Denisov and Wachtel, arXiv:1110.1254",
    7: "a published theorem (Dreyfus, Elvey Price and Raschel, arXiv:2409.12806)",
    8: "a published theorem (Bernardi, Bousquet-Mélou and Raschel, arXiv:1708.08215; Hardouin and "
    "Singer, arXiv:2010.00963; Dreyfus and Hardouin, arXiv:1902.10558; Dreyfus for t)",
    9: "a published theorem (Elvey Price, arXiv:2204.06847)",
    10: "a published theorem (Dreyfus, Hardouin, Roques and Singer, arXiv:1710.02848)",
    11: f"{_LEMMA} (Lemma 28)",
}


def _statement(answers: Answers) -> str:
    return answers.claim().replace(", ", " but ")


class ModelWriter:
    """Sentences about one model. ``where`` says what the generator of its field is."""

    def __init__(self, model: StatedModel, tex: bool, where: str | None = None) -> None:
        self.model, self.tex, self.field = model, tex, model.field()
        self.writer = Typesetter(model.names.of_exponents(), tex, model.names.generator)
        if where is None and self.field.degree > 1:
            where = f"{self.writer.polynomial(self.field.minimal)} = 0"
        self._where = where

    def math(self, text: str) -> str:
        return f"${text}$" if self.tex else tied(text)

    def display(self, formula: str) -> str:
        """Return a formula that is a paragraph of its own. In LaTeX it can break across lines."""
        return (
            rf"\begin{{center}}$\displaystyle {formula}$\end{{center}}"
            if self.tex
            else re.sub(r"\([^()]{1,30}\)", lambda short: tied(short[0]), formula)
        )

    def step_polynomial(self) -> str:
        field, (x, y) = self.field, self.field.ring.gens()[:2]
        bottom = self.model.common_denominator(field)
        weights = sorted(
            zip(self.model.steps, self.model.numerators(field)), key=lambda item: item[0]
        )
        return self.writer.sum(
            (w * x ** max(i, 0) * y ** max(j, 0), bottom * x ** max(-i, 0) * y ** max(-j, 0), "")
            for (i, j), w in reversed(weights)
        )

    def clauses(self) -> str:
        """Return what the generator and the symbolic weights are."""
        clauses = [self.math(self._where)] if self._where else []
        gens = self.field.ring.gens()
        symbols = [
            self.math(self.writer.polynomial(q))
            for k, q in enumerate(gens)
            if k > 2 and k != self.model.time
        ]
        if symbols and not self.model.is_numeric:
            verb = "is an indeterminate" if len(symbols) == 1 else "are indeterminates"
            clauses.append(f"{', '.join(symbols)} {verb}")
        return ", where " + " and ".join(clauses) if clauses else ""

    def opening(self) -> str:
        m = self.math
        return (
            f"Let {m('Q(x, y; t)')} count the walks in the quadrant that start at "
            f"{m(str(self.model.start))}, for the step polynomial "
            f"{m('S = ' + self.step_polynomial())}{self.clauses()}."
        )

    def monomial(self) -> str:
        """Return the function that must decouple."""
        (i, j), (x, y) = self.model.start, self.field.ring.gens()[:2]
        return self.math(self.writer.polynomial(x ** (i + 1) * y ** (j + 1)))


class _NatureWriter(ModelWriter):
    """The hypotheses of each rule, for a reduced model."""

    def __init__(self, model: StatedModel, proof: Nature, tex: bool) -> None:
        super().__init__(model, tex)
        self.proof = proof

    def exponent(self) -> str:
        angle = self.proof.rational
        return self.math(str(-1 - Fraction(angle.order, angle.turn))) if angle else "irrational"

    def positive(self) -> str:
        is_rational = self.field.degree == 1
        return "the weights are positive" + (
            "" if is_rational else " under a real embedding of their field"
        )

    def hypotheses(self, rule: int) -> str:
        m = self.math
        texts: dict[int, Callable[[], str]] = {
            1: lambda: (
                f"The walks reach only finitely many points, so that {m('Q')} is even rational"
            ),
            2: lambda: "The steps lie in a half-plane for which one counter describes the walks",
            3: lambda: (
                f"No step has a coordinate below {m('-1')}, invariants exist, and "
                f"{self.monomial()} decouples"
            ),
            4: lambda: (
                f"The step polynomial is {m('U(x) + V(x) T(y)')}, or the mirror image of that"
            ),
            5: self._angle,
            6: self._angle,
            7: self._group,
            8: lambda: self._group(" and rational"),
            9: self._group,
            10: lambda: (
                "The steps are NW, SE and some of N, NE and E, with positive rational weights"
            ),
            11: self._special,
        }
        return texts[rule]()

    def _group(self, further: str = "") -> str:
        size = "finite" if self.proof.has_invariants() else "infinite"
        text = (
            f"The steps are small and lie in no half-plane, {self.positive()}{further}, the group "
            f"is {size}"
        )
        if not self.proof.decoupling:
            return text
        verb = "decouples" if self.proof.decouples() else "does not decouple"
        return f"{text}, and {self.monomial()} {verb}"

    def _angle(self) -> str:
        integer = "the integer " if self.proof.rational else ""
        return (
            f"The steps lie in no half-plane, one leads into the quadrant, {self.positive()}, and "
            f"the exponent is {integer}{self.exponent()}"
        )

    def _special(self) -> str:
        special, gens = self.proof.special, self.field.ring.gens()[3:]
        assert special
        values = [
            self.math(f"{self.writer.polynomial(symbol)} = {Fraction(*value)}")
            for name, symbol, value in zip(self.model.names.parameters, gens, special.values)
            if name != "t"
        ]
        model = special.model(self.model, Meter()).reduced()
        inner = _NatureWriter(model, special.nature, self.tex)
        claim = _statement(conclusion(11, self.model, self.proof, Meter()))
        sentences = [f"At {', '.join(values)} the series is {claim}"]
        for rule in special.nature.rules:
            if False in conclusion(rule, model, special.nature, Meter()):
                sentences.append(f"Rule {rule} applies there, and rests on {_SOURCES[rule]}")
                sentences.append(inner.hypotheses(rule))
        return ". ".join(sentences)

    def missing(self) -> str:
        """Return why no rule gives the other answers."""
        model, proof, reasons = self.model, self.proof, []
        is_small = not large_steps(model.steps)
        if not model.is_numeric:
            reasons.append(
                "a weight is symbolic, and special values can only show that a property fails"
            )
        elif any(inward_normals(model.steps)):
            reasons.append("the steps lie in a half-plane, so that there is no exponent")
        elif not has_forward_step(model.steps):
            reasons.append(
                "each step has a negative coordinate, so that the exponent does not apply"
            )
        elif proof.rational:
            reasons.append(f"the exponent {self.exponent()} is rational")
        elif not proof.irrational:
            reasons.append("a weight is not positive")
        if proof.answers.algebraic is None:
            if model.origin != (1, 1):
                reasons.append(f"a step has a coordinate below {self.math('-1')}")
            elif proof.invariants and not proof.has_invariants():
                reasons.append("there are no invariants")
            elif proof.decoupling:
                reasons.append(f"{self.monomial()} does not decouple")
        if not is_small:
            reasons.append("the criteria by the group are known only for small steps")
        elif model.start != (0, 0):
            reasons.append("rules 7, 8 and 10 need the origin as the start")
        elif model.is_numeric and self.field.degree > 1 and proof.answers.d_algebraic is None:
            reasons.append("rules 8 and 10 need rational weights")
        return ", and since ".join(reasons)


def nature_paragraphs(record: ModelRecord, tex: bool, where: str | None = None) -> list[str]:
    """Return the theorem, a paragraph for each rule, and one for what stays unknown."""
    proof = record.proof
    given = ModelWriter(record.model, tex, where)
    model = record.model.reduced()
    assert isinstance(proof, Nature)
    writer, series = _NatureWriter(model, proof, tex), given.math("Q")
    paragraphs = [given.opening()]
    if proof.rules:
        paragraphs[0] = f"Theorem. {given.opening()} Then {series} is {_statement(proof.answers)}."
    if model != record.model and model.steps:
        paragraphs.append(
            f"By Lemma 20, the nature is that of the walks from {given.math(str(model.start))} "
            f"with the step polynomial {given.math(writer.step_polynomial())}."
        )
    for rule in proof.rules:
        found = _statement(conclusion(rule, model, proof, Meter()))
        paragraphs.append(
            f"Rule {rule}. {writer.hypotheses(rule)}. So {series} is {found}, by {_SOURCES[rule]}."
        )
    if unknown := [name for name, answer in zip(PROPERTIES, proof.answers) if answer is None]:
        *others, last = unknown
        listed = f"{', '.join(others)} or {last}" if others else last
        paragraphs.append(
            f"It is unknown whether {series} is {listed}. No rule applies, since "
            f"{writer.missing()}."
        )
    return [text.replace("é", r"\'e") for text in paragraphs] if tex else paragraphs
