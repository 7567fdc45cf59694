"""The constants of an asymptotic formula, with what is estimated and what is guessed in them."""

import re
from decimal import Context, Decimal
from fractions import Fraction
from functools import partial

from ..._algebra.extrapolation import ConstantForm, Estimate
from ..._check.walks.record import ModelRecord
from ..._search.walks.asymptotics.estimates import CountSource, Estimates, Obstacle
from ..numbers import in_radicals, radical, rational, real_number
from .asymptotics import LISTED, AsymptoticsWriter
from .writer import Style

_MOST_DIGITS = 25
_SOURCES = {
    CountSource.RECURRENCE: "a proved recurrence",
    CountSource.FLOATS: "floating-point counts",
}
_ENDINGS = {Obstacle.TIMEOUT: "ran out of time", Obstacle.LIMIT: "was refused as too large"}


def rounded(estimate: Estimate | None) -> Decimal | None:
    """Return the longest number of two digits or more to which both bounds round."""
    if estimate is None:
        return None
    for digits in range(_MOST_DIGITS, 1, -1):
        context = Context(prec=digits, Emin=-(10**15), Emax=10**15)
        low, high = (context.divide(q.numerator, q.denominator) for q in estimate)
        if low == high:
            return context.quantize(low, Decimal((0, (1,), low.adjusted() - digits + 1)))
    return None


class EstimatesWriter(AsymptoticsWriter):
    def __init__(self, record: ModelRecord, style: Style, estimates: Estimates) -> None:
        super().__init__(record, style)
        self._found = estimates
        numbers = {residue: rounded(value) for residue, value in sorted(estimates.values.items())}
        self._numbers = {residue: q for residue, q in numbers.items() if q is not None}

    def _number(self, number: Decimal) -> str:
        digits, _, power = str(number).partition("E")
        if not power:
            return digits
        return rf"{digits} \cdot 10^{{{int(power)}}}" if self.tex else f"{digits}*10^{int(power)}"

    def closed_form(self, form: ConstantForm) -> str:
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
            top = self.power(top, f"1/{form.root}")
        if form.halves:
            simple = {1: r"\sqrt{\pi}" if tex else "sqrt(pi)", 2: pi}
            below.append(simple.get(form.halves) or self.power(pi, str(Fraction(form.halves, 2))))
        if form.gamma != 1:
            below.append(rf"\Gamma({form.gamma})" if tex else f"gamma({form.gamma})")
        if not below:
            return top
        if tex:
            return rf"\frac{{{top}}}{{{' '.join(below)}}}"
        top = f"({top})" if " " in top and form.root == 1 else top
        return f"{top}/{below[0]}" if len(below) == 1 else f"{top}/({'*'.join(below)})"

    def estimate(self, residue: int) -> str | None:
        return self._number(self._numbers[residue]) if residue in self._numbers else None

    def guess(self, residue: int) -> str | None:
        form = self._found.closed_forms.get(residue)
        return form and self.closed_form(form)

    def _values(self) -> list[str]:
        about = r"\approx" if self.tex else "="
        return [f"{self.constant(r)} {about} {self._number(q)}" for r, q in self._numbers.items()]

    def _guesses(self) -> list[str]:
        forms = sorted(self._found.closed_forms.items())
        return [f"{self.constant(r)} = {self.closed_form(form)}" for r, form in forms]

    def one_formula(self) -> str:
        """Return all that the page says of the counts as one formula of LaTeX."""
        guesses = [rf"{guess} \text{{ (guessed)}}" for guess in self._guesses()]
        return r", \quad ".join([*self.formula_with_classes(), *self._values(), *guesses])

    def _why_no_digits(self) -> str:
        found = self._found
        if found.obstacle is Obstacle.SCALES:
            length = found.least_length
            size = (
                str(length) if length < 10**9 else self._number(Decimal(f"{Decimal(length):.1E}"))
            )
            return (
                f". The counts may look settled and still change up to a length of about "
                f"{self.math(size)}, which is out of reach. That length comes from the distances "
                "of the start and the end from the axes, and from the drifts and the variances."
            )
        if found.source is None:
            assert found.obstacle
            return f", since the count {_ENDINGS[found.obstacle]}."
        return f" from {_SOURCES[found.source]} up to the length {found.length}."

    def paragraphs(self) -> list[str]:
        found, m = self._found, self.math
        paragraphs = [*super().paragraphs(), self.grounds()]
        if values := self._values():
            assert found.source
            paragraphs.append(
                f"{'Estimates' if values[1:] else 'Estimate'} from {_SOURCES[found.source]} up to "
                f"the length {found.length}, rounded to the digits that half of this length "
                f"confirms: {', '.join(map(m, values))}."
            )
        if missing := [r for r in self.proof.positive if r not in self._numbers]:
            names = ", ".join(m(self.constant(r)) for r in missing[:LISTED])
            names += f" and {len(missing) - LISTED} more" * (len(missing) > LISTED)
            paragraphs.append(f"No digits of {names} could be confirmed{self._why_no_digits()}")
        if found.missed_recurrence:
            paragraphs.append(
                "A recurrence would give more digits, but the attempt to use one "
                f"{_ENDINGS[found.missed_recurrence]}."
            )
        if guesses := self._guesses():
            forms = ", ".join(map(m, guesses))
            paragraphs.append(f"Guessed from the digits, and not proved: {forms}.")
        return paragraphs
