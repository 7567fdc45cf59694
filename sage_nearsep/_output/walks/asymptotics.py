"""The proved part of an asymptotic formula: its growth, its exponent and its residue classes."""

from collections.abc import Sequence

from ..._arith.precision import precision
from ..._arith.roots import bounds
from ..._check.walks.asymptotics.tilt import Behaviour
from ..._check.walks.kinds import AsymptoticsProof
from ..._check.walks.record import ModelRecord
from ..numbers import decimal, rational, real_number
from .bibliography import citation
from .writer import Style, TheoremWriter

LISTED = 24  # residues or constants, after which a list says how many more it has
_GENERATOR_BITS = 400


class AsymptoticsWriter(TheoremWriter):
    def __init__(self, record: ModelRecord, style: Style) -> None:
        super().__init__(record, style)
        self.proof = record.proof_of(AsymptoticsProof)
        self._name_the_generator()

    def power(self, base: str, exponent: str) -> str:
        if not (base.isdigit() or base.lstrip("\\").isalpha()):
            base = rf"\left({base}\right)" if self.tex else f"({base})"
        if self.tex:
            return f"{base}^{{{exponent}}}"
        return f"{base}^{exponent}" if exponent.isalnum() else f"{base}^({exponent})"

    def constant(self, residue: int | str) -> str:
        """Return the name of a constant. It has an index only if there are several."""
        letter = self.letter("C")
        if self.proof.period == 1:
            return letter
        return f"{letter}_{{{residue}}}" if self.tex else f"{letter}_{residue}"

    def formula_with(self, constant: str, n: str) -> str:
        """Return the right side, given the names of the constant and of the length."""
        exact, factors = self.proof.exponent.exact(), [constant]
        if (growth := real_number(self.proof.growth, self.tex)) != "1":
            factors.append(self.power(growth, n))
        if exact is None:
            factors.append(self.power(n, decimal(*self.proof.exponent.bounds(), self.tex)))
        elif exact != 0:
            factors.append(
                n if exact == 1 and n.isalnum() else self.power(n, rational(exact, False))
            )
        return (r" \cdot " if self.tex else "*").join(factors)

    def formula(self) -> str:
        n, sign = self.letter("n"), r"\sim" if self.tex else "~"
        return f"{self.term(n)} {sign} {self.formula_with(self.constant(self.letter('r')), n)}"

    def _listed(self, residues: Sequence[int]) -> str:
        text = ", ".join(map(str, residues[:LISTED]))
        if further := len(residues[LISTED:]):
            text += rf" \text{{ and {further} more}}" if self.tex else f" and {further} more"
        return text

    def _has_empty_class(self) -> bool:
        return len(self.proof.positive) + len(self.proof.smaller) < self.proof.period

    def formula_with_classes(self) -> list[str]:
        """Return the formula in LaTeX, and then what holds for the other lengths."""
        proof, n, r = self.proof, self.letter("n"), self.letter("r")
        if proof.period == 1:
            return [self.formula()]
        modulo = rf"\pmod{{{proof.period}}}"
        lengths = rf"{n} \equiv {r} {modulo}"
        if len(proof.positive) < proof.period:
            lengths += rf",\ {r} \in \{{{self._listed(proof.positive)}\}}"
        parts = [rf"{self.formula()} \text{{ for }} {lengths}"]
        if proof.smaller:
            smaller = rf"{n} \equiv {self._listed(proof.smaller)} {modulo}"
            parts.append(rf"\text{{with a smaller exponent for }} {smaller}")
        if self._has_empty_class():
            parts.append(rf"{self.term(n)} = 0 \text{{ otherwise}}")
        return parts

    def _classes(self) -> str:
        proof, m, n, r = self.proof, self.math, self.letter("n"), self.letter("r")
        if proof.period == 1:
            return ""
        text = f" The index {m(r)} is the remainder of {m(n)} modulo {proof.period}."
        if len(proof.positive) < proof.period:
            text += f" The formula is for {m(f'{r} = {self._listed(proof.positive)}')}."
        if proof.smaller:
            text += f" For {m(f'{r} = {self._listed(proof.smaller)}')} the exponent is smaller."
        if self._has_empty_class():
            text += f" For any other {m(r)} there is no such walk."
        return text

    def paragraphs(self) -> list[str]:
        meaning = f"{self.meaning_of_term(self.proof.end)}.{self._classes()}"
        if self.proof.exponent.exact() is None:
            meaning += " The exponent is irrational."
        return [*["We have"] * self.is_paper, self.display(self.formula(), "."), meaning]

    def grounds(self) -> str:
        """Return the sentences that say on what the formula rests."""
        proof = self.proof
        theorem = "Theorem 6" if proof.half_plane else "Theorem 5"
        text = (
            f"The growth, the exponent and the period follow from {theorem} of the manual, whose "
            "hypotheses the checker has verified. Only language models have reviewed its proof."
        )
        if proof.exponent.turn and self.style.is_report:
            text += f" It uses theorems of Denisov and Wachtel{citation('DW15', self.tex)}."
        elif proof.exponent.turn:
            text += " It uses theorems of Denisov and Wachtel, which are cited from memory."
        elif set(proof.behaviours) != {Behaviour.PUSHED}:
            text += " It uses classical results on random walks"
            text += "." if self.style.is_report else ", which are cited from memory."
        return text

    def _name_the_generator(self) -> None:
        """The conjugates of the weights have other asymptotics, so the text says which is meant."""
        if self.field.degree > 1 and self.style.where is None:
            with precision(_GENERATOR_BITS):
                ball = self.model.generator_ball(self.proof.embedding, _GENERATOR_BITS)
            name = self.writer.polynomial(self.field.ring.gen(2))
            equation = f"{self.writer.polynomial(self.field.minimal)} = 0"
            self.where = f"{name} = {decimal(*bounds(ball), self.tex, 20)}, {equation}"

    def proof_paragraphs(self) -> list[str]:
        proof, m = self.proof, self.math
        names = "xy"
        argument = ""
        if proof.half_plane:
            names = "x" if proof.half_plane.side else "y"
            argument = f"Far from their start, only the bound on {m(names)} restricts the walks. "
        kinds = (f"{m(name)} is {q.value}" for name, q in zip(names, proof.behaviours))
        argument += (
            f"The certificate gives the tilt exactly (Lemma 44), and there {' and '.join(kinds)}. "
            f"{self.grounds()} Each constant of the formula is positive. The certificate says "
            "nothing else about the constants."
        )
        return [self.theorem_of_equation(), argument]
