"""An asymptotic formula, with what is a theorem in it, what is expected and what is estimated."""

import re
from decimal import Context, Decimal
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING

from flint import arb

from ..._arith.roots import bounds
from ..numbers import decimal, in_radicals, radical, rational, real_number
from .differential import OperatorWriter

if TYPE_CHECKING:
    from ..._algebra.extrapolation import ClosedForm, Estimate
    from ..._search.walks.asymptotics import AsymptoticFormula

_MOST_DIGITS = 25
_UNCHECKED = "cited from memory, whose hypotheses were not compared with the source"
_BOTH = "The growth and the exponent"
_GROUNDS = {
    "cones": f"{_BOTH} rest on theorems of Denisov and Wachtel and of Duraj, {_UNCHECKED}.",
    "lines": f"{_BOTH} rest on theorems of Banderier and Flajolet, {_UNCHECKED}.",
    "drift": f"{_BOTH} follow from the law of large numbers, since both drifts are positive.",
    "survival": f"The growth rests on a theorem of Garbit and Raschel, {_UNCHECKED}. "
    "The exponent is expected, and is not proved.",
    "expected": f"{_BOTH} are expected, and are not proved.",
}


def rounded(estimate: "Estimate | None") -> Decimal | None:
    """Return the longest number of two digits or more to which both bounds round."""
    for digits in range(_MOST_DIGITS, 1, -1) if estimate else ():
        context = Context(prec=digits, Emin=-(10**15), Emax=10**15)
        low, high = (context.divide(q.numerator, q.denominator) for q in estimate or ())
        if low == high:
            return context.quantize(low, Decimal((0, (1,), low.adjusted() - digits + 1)))
    return None


class AsymptoticsWriter(OperatorWriter):
    def _power(self, base: str, exponent: str) -> str:
        if not (base.isdigit() or base.lstrip("\\").isalpha()):
            base = rf"\left({base}\right)" if self.tex else f"({base})"
        if self.tex:
            return f"{base}^{{{exponent}}}"
        return f"{base}^{exponent}" if exponent.isalnum() else f"{base}^({exponent})"

    def _number(self, number: Decimal) -> str:
        digits, _, power = str(number).partition("E")
        if not power:
            return digits
        return rf"{digits} \cdot 10^{{{int(power)}}}" if self.tex else f"{digits}*10^{int(power)}"

    def closed_form(self, form: "ClosedForm") -> str:
        base, tex, pi = form.base, self.tex, r"\pi" if self.tex else "pi"
        top, below = in_radicals(base, tex) or real_number(base, tex), []
        if len(base.polynomial) == 2:
            write = partial(radical, order=form.root) if form.root > 1 else rational
            if split := re.search(r"/(\d+)$", write(base.low, tex=False)):
                below.append(split[1])
            top = write(base.low * int(split[1] if split else 1) ** form.root, tex=tex)
        elif form.root == 2:
            top = rf"\sqrt{{{top}}}" if tex else f"sqrt({top})"
        elif form.root > 1:
            top = self._power(top, f"1/{form.root}")
        if form.halves:
            simple = {1: r"\sqrt{\pi}" if tex else "sqrt(pi)", 2: pi}
            below.append(simple.get(form.halves) or self._power(pi, str(Fraction(form.halves, 2))))
        if form.gamma != 1:
            below.append(rf"\Gamma({form.gamma})" if tex else f"gamma({form.gamma})")
        if not below:
            return top
        if tex:
            return rf"\frac{{{top}}}{{{' '.join(below)}}}"
        top = f"({top})" if " " in top and form.root == 1 else top
        return f"{top}/{below[0]}" if len(below) == 1 else f"{top}/({'*'.join(below)})"

    def formula(self, found: "AsymptoticFormula", exponent: arb) -> str:
        n, exact = self.letter("n"), found.exact_exponent()
        factors = [self._constant(None if len(found.classes) == 1 else self.letter("r"))]
        if (growth := real_number(found.growth, self.tex)) != "1":
            factors.append(self._power(growth, n))
        if exact != 0:
            power = (
                decimal(*bounds(exponent), self.tex) if exact is None else rational(exact, False)
            )
            factors.append(n if exact == 1 else self._power(n, power))
        sign, times = (r"\sim", r" \cdot ") if self.tex else ("~", "*")
        return f"{self.term(n)} {sign} {times.join(factors)}"

    def _constant(self, residue: object) -> str:
        letter = self.letter("C")
        if residue is None:
            return letter
        return f"{letter}_{{{residue}}}" if self.tex else f"{letter}_{residue}"

    def values(self, found: "AsymptoticFormula") -> list[str]:
        """Return the formulas for the constants that have an estimate."""
        about, period = r"\approx" if self.tex else "=", len(found.classes)
        return [
            f"{self._constant(r if period > 1 else None)} {about} {self._number(number)}"
            for r, number in enumerate(map(rounded, found.estimates))
            if number is not None
        ]

    def paragraphs(self, found: "AsymptoticFormula", exponent: arb) -> list[str]:
        m, n, r, period = self.math, self.letter("n"), self.letter("r"), len(found.classes)
        names = [self._constant(k if period > 1 else None) for k in range(period)]
        meaning = (
            f"Here {m(self.term(n))} counts {self.walks(self.end)} that have the length {m(n)}"
        )
        meaning += self.clauses() + "."
        if period > 1:
            meaning += f" The index {m(r)} is the remainder of {m(n)} modulo {period}."
        if not all(found.classes):
            positive = ", ".join(str(k) for k in range(period) if found.classes[k])
            meaning += f" The formula is for {m(f'{r} = {positive}')}; the other constants are 0."
        if found.exact_exponent() is None:
            meaning += " The exponent is irrational."
        paragraphs = [self.display(self.formula(found, exponent), "."), meaning]
        paragraphs.append(_GROUNDS[found.source])

        means = "a proved recurrence" if found.method == "recurrence" else "floating-point counts"
        basis = f"from {means} up to the length {found.length}"
        if values := self.values(found):
            opening = "Estimate" if len(values) == 1 else "Estimates"
            paragraphs.append(
                f"{opening} {basis}, rounded to the digits that half of this length confirms: "
                f"{', '.join(map(m, values))}."
            )
        pairs = zip(names, found.classes, map(rounded, found.estimates))
        if missing := [m(name) for name, is_positive, q in pairs if is_positive and q is None]:
            paragraphs.append(f"No digits of {', '.join(missing)} could be confirmed {basis}.")
        if found.method == "hurried":
            paragraphs.append(
                "The search for a recurrence, which would give more digits, did not end."
            )
        forms = zip(names, found.closed_forms)
        if guesses := [m(f"{name} = {self.closed_form(q)}") for name, q in forms if q]:
            paragraphs.append(f"Guessed from the digits, and not proved: {', '.join(guesses)}.")
        return ["We have"] * self.is_paper + paragraphs
