"""The parts of a report that are no theorems with a certificate of their own."""

from collections.abc import Sequence
from fractions import Fraction

from ..._algebra.field import Pair
from ..._arith.field import FlintField, FlintFraction
from ..._arith.names import Names, unused
from ..._arith.reals import RealAlgebraic
from ..._arith.terms import Terms
from ..._check.walks.asymptotics.exponent import Exponent, Turn
from ..._check.walks.lattice import Lattice
from ..._check.walks.steps import large_steps
from ..._input.input_ring import InputRing
from ..._search.walks.group import Image
from ..numbers import decimal, rational, real_number
from ..typeset import Typesetter
from .bibliography import citation
from .fields import field_equation
from .writer import ModelWriter

_STEPS = 100  # that are listed


class ReportWriter(ModelWriter):
    def _typesetter(self, names: Names) -> Typesetter:
        return Typesetter(names.of_exponents(), self.tex, names.generator)

    def steps(self, t: str | None) -> list[str]:
        steps = ", ".join(self.math(str(step)) for step in self.model.steps[:_STEPS])
        if further := len(self.model.steps[_STEPS:]):
            steps += f" and {further} more"
        text = f"{steps}, so that{self.definition_of_steps()}"
        if t is not None:
            text += f" The value of {self.math('t')} is {self.math(t)}."
        return ["The steps are " * self.is_paper + text.rstrip()]

    def counts(self, free: Sequence[FlintFraction], back: Sequence[FlintFraction]) -> list[str]:
        dots = r"\dots" if self.tex else "..."
        first, second = (
            ", ".join([*(self.math(self.writer.fraction(*q)) for q in some), dots])
            for some in (free, back)
        )
        text = (
            f"The walks of the lengths 0, 1, 2, {dots} from {self.math(str(self.model.start))} "
            f"number {first}{'{}' * self.tex} Those that return to their start number {second}"
        ).replace(r"\dots from", r"\dots{} from")
        if (p := Lattice.of(self.model.steps).period()) > 1:
            text += f"{'{}' * self.tex} The length of such a walk is a multiple of {p}."
        return [text]

    def group(
        self, names: Names, order: int | None, generators: list[Image], total: FlintFraction | None
    ) -> list[str]:
        writer = self._typesetter(names)
        left, right = (r"\left(", r"\right)") if self.tex else "()"
        images = [
            f"{left}{writer.fraction(*a)}, {writer.fraction(*b)}{right}" for a, b in generators
        ]
        size = f"has order {order}" if order else "is infinite"
        text = (
            f"{'The group' if self.is_paper else 'It'} {size}. Its two generators take "
            f"{self.math('(x, y)')} to{self.formulas(images, '.')}"
        )
        if total:
            text += f" The orbit sum of {self.monomial()} is"
            text += self.formulas([writer.fraction(*total)], ".")
        return [text.rstrip()]

    def orbit(
        self, size: int | None, fibres: list[list[Terms]] | None, total: FlintFraction | None
    ) -> list[str]:
        subject = "The orbit" if self.is_paper else "It"
        if fibres is None:
            return [f"{subject} is infinite."]
        names = self.model.names
        letters = [unused(letter, names.of_exponents()) for letter in "XY"]
        field = FlintField(self.model.modulus, self.field.parameter_count + 1)
        text = f"{subject} has {size} points {self.math(f'({letters[0]}, {letters[1]})')}."
        for letter, own, polynomials in zip(letters, "xy", fibres):
            writer = Typesetter((*names.of_exponents(), letter), self.tex, names.generator)
            if equations := [f"{writer.polynomial(field.polynomial(q))} = 0" for q in polynomials]:
                roots = "roots of" if equations[1:] else "roots of the equation"
                text += f" The values of {self.math(letter)} are {self.math(own)} and the {roots}"
                text += self.formulas(equations, ".")
        if total:
            text += f" The orbit sum of {self.monomial()} is"
            text += self.formulas([self.writer.fraction(*total)], ".")
            if total[0].is_zero() and large_steps(self.model.steps):
                text += " With large steps, that does not show that the series is algebraic."
        return [text.rstrip()]

    def _pair(self, input_ring: InputRing, pair: Pair, letters: str) -> str:
        """The pair lies over the field of the kernel, which a value of t may enlarge."""
        field, writer, texts = input_ring.field, self._typesetter(input_ring.names), []
        for side, fraction in enumerate(input_ring.halves(pair)):
            top, bottom = map(field.to_flint, fraction)
            function = writer.function(field.flint, top, bottom, side)
            texts.append(f"{self.letter(letters[side])}({'xy'[side]}) = {function}")
        where = field_equation(input_ring, self.tex)
        if where and where != self.where:
            return f"{self.formulas(texts, ',')} where {self.math(where)}."
        return self.formulas(texts, ".")

    def invariants(self, input_ring: InputRing, pair: Pair | None, size: int | None) -> list[str]:
        if pair is None:
            return ["There are no rational invariants." if self.is_paper else "There are none."]
        subject = "Rational invariants" if self.is_paper else "They"
        pair_text = self._pair(input_ring, pair, "IJ")
        return [f"{subject} are{pair_text} A generic orbit has {size} points."]

    def decoupling(self, input_ring: InputRing, pair: Pair | None) -> list[str]:
        if pair is None:
            return [f"The function {self.monomial()} does not decouple."]
        difference = self.math(f"{self.letter('f')}(x) - {self.letter('g')}(y)")
        pair_text = self._pair(input_ring, pair, "fg").rstrip()
        return [f"On the kernel's curve, {self.monomial()} is {difference} with{pair_text}"]

    def exponent(self, growth: RealAlgebraic, turn: Turn) -> list[str]:
        m, (mu, alpha, n) = self.math, map(self.letter, ("mu", "alpha", "n"))
        value = Exponent(Fraction(-1), Fraction(-1), turn)
        if (exact := value.exact()) is not None:
            exponent = m(f"{alpha} = {rational(exact, self.tex)}")
        else:
            digits = decimal(*value.bounds(), self.tex)
            exponent = m(f"{alpha} = {digits}") + ", which is irrational"
        p = Lattice.of(self.model.steps).period()
        lengths = f", whose lengths {m(n)} lie in one residue class modulo {p}," if p > 1 else ""
        return [
            f"The walks between two points far from the axes{lengths} grow like "
            f"{m(f'{mu}^{n}{self.times}{n}^{alpha}')}, with "
            f"{m(f'{mu} = {real_number(growth, self.tex)}')} and {exponent}. This rests on a "
            f"theorem of Denisov and Wachtel{citation('DW15', self.tex)}."
        ]
