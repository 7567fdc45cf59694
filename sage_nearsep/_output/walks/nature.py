"""The nature of a series as a short theorem, with a paragraph for each rule."""

import re
import string
from collections.abc import Mapping
from fractions import Fraction

from ..._arith.meter import Meter
from ..._arith.precision import precision
from ..._arith.roots import bounds
from ..._check.walks.kinds.nature import Grounds, Nature, StatedEvidence
from ..._check.walks.model import StatedModel
from ..._check.walks.nature.billiard import Contradiction
from ..._check.walks.nature.oval import gain
from ..._check.walks.record import ModelRecord
from ..._check.walks.rules import PROPERTIES, RULES, Answers, Standing, conclusion
from ..._check.walks.rules.rule import decouples, has_invariants
from ..numbers import decimal, rational
from ..typeset import escaped
from .bibliography import with_keys
from .writer import ModelWriter, Style, TheoremWriter

_COFACTOR_TERMS = 12  # that are printed
_SOURCES = {
    Standing.LEMMA: "a lemma of {manual} ({source})",
    Standing.PUBLISHED: "a published theorem ({source})",
    Standing.NEW: "{source} of {manual}. That result is the manual's own, and has not been "
    "refereed: only language models have reviewed its proof",
}


def _statement(answers: Answers) -> str:
    return answers.claim().replace(", ", " but ")


def _listed(words: list[str], last_word: str) -> str:
    *others, last = words
    return f"{', '.join(others)} {last_word} {last}" if others else last


class _RuleWriter(ModelWriter):
    """The sentence of each rule. A name in braces there is one of the methods here."""

    def __init__(self, given: StatedModel, grounds: Grounds, style: Style) -> None:
        super().__init__(grounds.model(given, Meter()), style)
        self._grounds = grounds
        self._evidence = StatedEvidence(grounds)

    def conclusion(self, number: int) -> Answers:
        return conclusion(number, self.model, self._evidence, Meter())

    def source(self, number: int) -> str:
        rule, manual = RULES[number], "the manual" + " of sage_nearsep" * self.is_paper
        source, remark = rule.source, ""
        if self.style.is_report:  # it says once that all is cited from memory
            source = with_keys(source, self.tex)
        elif rule.standing is Standing.PUBLISHED:
            remark = ". Its hypotheses are stated from memory, and were not compared with the paper"
        elif "arXiv" in source:
            source += ", whose hypotheses were not compared with the paper"
        text = _SOURCES[rule.standing].format(manual=manual, source=source) + remark
        return text.replace("é", r"\'e").replace("_", r"\_") if self.tex else text

    def hypotheses(self, number: int) -> str:
        def formula(match: re.Match[str]) -> str:
            return self.math(re.sub("[A-Z]", lambda letter: self.letter(letter[0]), match[1]))

        return "".join(
            re.sub(r"\$([^$]*)\$", formula, text) + (getattr(self, phrase)() if phrase else "")
            for text, phrase, _, _ in string.Formatter().parse(RULES[number].hypotheses)
        )

    def exponent(self) -> str:
        angle = self._evidence.rational_angle()
        return self.math(str(-1 - Fraction(angle.order, angle.turn)))

    def positive(self) -> str:
        embedding = " under a real embedding of the field that they generate"
        return "the weights are positive" + embedding * (self.field.degree > 1)

    def group(self) -> str:
        text = f"the group is {'finite' if has_invariants(self._evidence) else 'infinite'}"
        if not self._grounds.decoupling:
            return f"and {text}"
        verb = "decouples" if decouples(self._evidence) else "does not decouple"
        return f"{text}, and {self.monomial()} {verb}"

    def short(self) -> str:
        return (
            f"below {self.math('-1')}" if self.model.shift == (1, 1) else f"above {self.math('1')}"
        )

    def edge(self) -> str:
        return " and ".join(self.math(str(step)) for step in self._evidence.edge())

    def cofactor(self) -> str:
        cofactor, (x, y) = self._evidence.cofactor(), self.field.ring.gens()[:2]
        if len(cofactor.polynomial) > _COFACTOR_TERMS or self._grounds.subfield:
            variables = "1/x, 1/y, t" if cofactor.reversed else "x, y, t"
            return f"a polynomial in {self.math(variables)}"
        q = self.field.polynomial(cofactor.polynomial)
        if not cofactor.reversed:
            return self.math(self.writer.polynomial(q))
        monomials = ((e, x ** e[0] * y ** e[1]) for e in sorted(cofactor.polynomial))
        terms = [
            (self.field.polynomial({e: cofactor.polynomial[e]}) / m, m, "") for e, m in monomials
        ]
        return self.math(self.writer.sum(terms))

    def billiard(self) -> str:
        billiard, angle = self._evidence.billiard(), self._evidence.rational_angle()
        m, moves = self.math, 2 * angle.order
        value = rational(Fraction(*billiard.value), self.tex)
        oval = "On the oval " + m(f"{self.letter('S')} = {value}")
        if billiard.shows is Contradiction.ROTATION:
            return f"{oval}, the rotation number is not {m(f'{angle.turn}/{angle.order}')}"
        if billiard.shows is Contradiction.OPEN:
            return (
                f"No step has a coordinate below {m('-1')}. {oval}, a polygon does not close "
                f"after {moves} moves"
            )
        if billiard.shows is Contradiction.TOUCH:
            return (
                f"{oval}, a polygon closes after {moves} moves, and the gains of the polygons near "
                "it contradict part (b) or part (d) of the theorem"
            )
        with precision(billiard.bits):
            table = billiard.oval(self.model, self._grounds.embedding, Meter())
            low, high = bounds(gain(billiard.corners(table, angle.order)))
        if low > 0 and (high - low) * 100 < abs(low - 1):
            digits = 5 + len(str(int(1 / abs(low - 1))))
            size = f"the gain {m(decimal(low, high, self.tex, digits))}, which is not 1"
        else:
            size = "a gain other than 1"
        return f"{oval}, a polygon closes after {moves} moves, and it has {size}"

    def special(self) -> str:
        special, gens = self._evidence.special(), self.field.ring.gens()[3:]
        values = [
            self.math(f"{self.writer.polynomial(symbol)} = {Fraction(*value)}")
            for name, symbol, value in zip(self.model.names.parameters, gens, special.values)
            if name != "t"
        ]
        inner = _RuleWriter(special.model(self.model, Meter()), special.nature.proof, self.style)
        sentences = [f"At {', '.join(values)} the series is {_statement(self.conclusion(11))}"]
        for number in special.nature.proof.rules:
            if False in inner.conclusion(number):
                sentences.append(f"Rule {number} applies there, and rests on {self.source(number)}")
                sentences.append(inner.hypotheses(number))
        return ". ".join(sentences)


class NatureWriter(TheoremWriter):
    """``objections`` has the reasons that the search met, by the number of the rule."""

    def __init__(
        self, record: ModelRecord, style: Style, objections: Mapping[int, str] | None = None
    ) -> None:
        super().__init__(record, style)
        self._nature = record.proof_of(Nature)
        self._objections = objections or {}
        answers = zip(PROPERTIES, self._nature.answers)
        self._unknown = [name for name, answer in answers if answer is None]

    def _proved(self) -> list[str]:
        nature, series = self._nature, self.math(self.series)
        if not nature.proof.rules:
            return [self.opening()]
        paragraphs = [
            self.theorem(f"{self.opening()} Then {series} is {_statement(nature.answers)}.")
        ]
        reduced, rules = self.model.reduced(), _RuleWriter(self.model, nature.proof, self.style)
        if reduced != self.model and reduced.steps:
            steps = self.formulas([ModelWriter(reduced, self.style).step_polynomial()], ".")
            paragraphs.append(
                f"By Lemma 20, the nature is that of the walks from "
                f"{self.math(str(reduced.start))} with the step polynomial{steps}".rstrip()
            )
        for number in nature.proof.rules:
            paragraphs.append(
                f"Rule {number}. {rules.hypotheses(number)}. So {series} is "
                f"{_statement(rules.conclusion(number))}, by {rules.source(number)}."
            )
        return paragraphs

    def _reasons(self) -> list[str]:
        by_reason: dict[str, list[str]] = {}
        for number, reason in self._objections.items():
            by_reason.setdefault(reason, []).append(str(number))
        return [
            (f"Rules {_listed(numbers, 'and')} do" if numbers[1:] else f"Rule {numbers[0]} does")
            + f" not apply, since {escaped(reason) if self.tex else reason}."
            for reason, numbers in by_reason.items()
        ]

    def paragraphs(self) -> list[str]:
        if not self._unknown:
            return self._proved()
        question = f"whether {self.math(self.series)} is {_listed(self._unknown, 'or')}"
        if self.is_paper:
            return [*self._proved(), f"We leave open {question}."]
        return [*self._proved(), " ".join([f"It is unknown {question}.", *self._reasons()])]

    def proof_paragraphs(self) -> list[str]:
        if not self._unknown:
            return self._proved()
        question = f"whether {self.math(self.series)} is {_listed(self._unknown, 'or')}"
        return [*self._proved(), f"The certificate does not say {question}."]
