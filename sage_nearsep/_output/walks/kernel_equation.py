"""The kernel equation, with the names of its sections."""

import itertools

from ..._arith.terms import X, Y
from ..._check.walks.steps import End
from ..._search.walks.sections import sections, start_term
from .writer import ModelWriter

_SHOWN = 200  # sections


class KernelEquationWriter(ModelWriter):
    def _name(self, section: End) -> str:
        """Return the name of the series of the walks that end on a line, or at a point."""
        i, j = section
        if not i and not j and not (self.is_paper and section == (0, 0)):
            return f"{self.series}({'x' if i is None else 0}, {'y' if j is None else 0})"
        index = ",".join("-" if k is None else str(k) for k in section)
        return f"{self.series}_{{{index}}}" + ("(x)" if i is None else "(y)" if j is None else "")

    def formula(self) -> str:
        writer, (a, b), ring = self.writer, self.model.shift, self.field.ring
        steps, bottom = (
            self.model.step_polynomial(self.field),
            self.model.common_denominator(self.field),
        )
        corner, t, one = ring.gen(X) ** a * ring.gen(Y) ** b, ring.gen(self.model.time), bottom**0
        common = steps.gcd(bottom)
        inner = writer.bracketed(writer.polynomial(steps / common))
        kernel = writer.sum([(corner, one, ""), (-t, bottom / common, inner)])
        shown = list(itertools.islice(sections(self.model), _SHOWN + 1))
        right = [(c, bottom, self._name(section)) for section, c in shown[:_SHOWN]]
        text = (
            f"{writer.bracketed(kernel)}{self.times}{self.series}(x, y) = "
            f"{writer.sum([(start_term(self.model), one, ''), *right])}"
        )
        if shown[_SHOWN:]:
            text += r" + \cdots \text{ (abridged)}" if self.tex else " + ... (abridged)"
        if not self.where or self.style.is_report:
            return text
        return text + (r", \quad \text{where } " if self.tex else ", where ") + self.where

    def paragraphs(self) -> list[str]:
        if not self.is_paper:
            return [self.display(self.formula())]
        m, series = self.math, self.series
        meanings = [f"{m(series + '_{i,j}')} those that end at {m('(i, j)')}"]
        if self.model.shift[X] > 1:
            meanings.append(f"{m(series + '_{i,-}(y)')} those that end on {m('x = i')}")
        if self.model.shift[Y] > 1:
            meanings.append(f"{m(series + '_{-,j}(x)')} those that end on {m('y = j')}")
        return [
            f"Let {m(series + '(x, y)')} count the walks from {m(str(self.model.start))}, and "
            f"{', and '.join(meanings)}. The variable {m('t')} marks the length. Then",
            self.display(self.formula(), "."),
        ]
