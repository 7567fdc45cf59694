"""Closed forms and products, in plain text, in LaTeX, and as the OEIS writes them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from enum import Enum
from fractions import Fraction

from ..._check.walks.formulas.expressions import (
    Addend,
    Bracket,
    Hypergeometric,
    Integral,
    PowerProduct,
    Raised,
    hypergeometric_series,
)
from ..._check.walks.formulas.products import CountProduct, Linear
from ..typeset import signed_sum

_LONG_NUMERATOR = 80  # characters, from which on a sum does not stand above a fraction bar
_LONG_ARGUMENT = 16  # characters, from which on an argument that occurs twice gets a name
_INTEGRATION_VARIABLES = "uvwsrqp"

Signed = tuple[bool, str]  # whether a term is subtracted, and its text without that sign


class Notation(Enum):
    TEXT = "text"
    TEX = "tex"
    OEIS = "oeis"


class Printer:
    """The arithmetic that all these formulas share."""

    def __init__(self, notation: Notation) -> None:
        self.notation = notation
        self.tex = notation is Notation.TEX
        self.times = " " if self.tex else "*"

    def number(self, c: Fraction | int) -> str:
        if self.tex and c.denominator > 1:
            return "-" * (c < 0) + rf"\tfrac{{{abs(c.numerator)}}}{{{c.denominator}}}"
        return str(c)

    def power(self, base: str, exponent: Fraction | int | str) -> str:
        if exponent == 1:
            return base
        if self.tex:
            return f"{base}^{{{exponent}}}"
        return f"{base}^({exponent})" if "/" in str(exponent) else f"{base}^{exponent}"

    def polynomial(self, p: Sequence[Fraction | int], variable: str, *, is_rising: bool) -> str:
        terms = []
        for k, c in enumerate(p):
            if c:
                factors = [self.number(abs(Fraction(c)))] * (abs(c) != 1 or k == 0)
                factors += [self.power(variable, k)] * (k > 0)
                terms.append((c < 0, self.times.join(factors)))
        return signed_sum(terms if is_rising else reversed(terms))

    @staticmethod
    def grouped(text: str) -> str:
        return text if text.isalnum() and (text.isdigit() or len(text) == 1) else f"({text})"

    def quotient(self, constant: Fraction, above: list[str], below: list[str]) -> Signed:
        """Return the constant times some factors over others."""
        above = [str(abs(constant.numerator))] * (abs(constant.numerator) != 1) + above
        below = [str(constant.denominator)] * (constant.denominator != 1) + below
        top, bottom = self._product(above) or "1", self._product(below)
        if not below:
            return constant < 0, top
        if self.tex:
            top, bottom = self._bare(above, top), self._bare(below, bottom)
            return constant < 0, rf"\frac{{{top}}}{{{bottom}}}"
        return constant < 0, f"{top}/{bottom if len(below) == 1 else f'({bottom})'}"

    def _product(self, factors: list[str]) -> str:
        if not self.tex:
            return "*".join(factors)
        return "".join(
            (r" \cdot " if text[0].isdigit() else r" \, ") * (k > 0) + text
            for k, text in enumerate(factors)
        )

    @staticmethod
    def _bare(factors: list[str], text: str) -> str:
        """A sum that stands alone above or below a bar needs no brackets."""
        return text[1:-1] if len(factors) == 1 and text[0] + text[-1] == "()" else text


class FormulaPrinter(Printer):
    """Writes one closed form."""

    def __init__(self, notation: Notation, formula: Sequence[Addend], variable: str) -> None:
        super().__init__(notation)
        self._formula, self._variable = formula, variable
        arguments = Counter(F.argument for F in hypergeometric_series(formula))
        self._named = next((z for z, count in arguments.items() if count > 1), None)
        if self._named and len(self._whole(self._named, variable)) < _LONG_ARGUMENT:
            self._named = None

    def _factor(self, power: Raised, variable: str) -> str:
        base = self.polynomial(power.polynomial, variable, is_rising=True)
        if abs(power.exponent) == Fraction(1, 2):
            return rf"\sqrt{{{base}}}" if self.tex else f"sqrt({base})"
        return self.power(self.grouped(base), abs(power.exponent))

    def _signed(
        self, product: PowerProduct, variable: str, tail: str = "", *, on_top: str = ""
    ) -> Signed:
        above = [self._factor(q, variable) for q in product.powers if q.exponent > 0]
        above += [on_top] * bool(on_top)
        below = [self._factor(q, variable) for q in product.powers if q.exponent < 0]
        is_negative, text = self.quotient(product.constant, above, below)
        if not tail:
            return is_negative, text
        return is_negative, tail if text == "1" else text + (r" \, " if self.tex else "*") + tail

    def _whole(self, product: PowerProduct, variable: str) -> str:
        return signed_sum([self._signed(product, variable)])

    def _series(self, F: Hypergeometric, variable: str) -> str:
        z = f"z({variable})" if F.argument == self._named else self._whole(F.argument, variable)
        upper, lower = (", ".join(map(self.number, side)) for side in (F.upper, F.lower))
        p, q = len(F.upper), len(F.lower)
        if self.notation is Notation.OEIS:
            return f"hypergeom([{upper}], [{lower}], {z})"
        if self.tex:  # the outer braces keep it on one line
            return rf"{{{{}}_{{{p}}}F_{{{q}}}\!\left({upper}; {lower}; {z}\right)}}"
        return f"{p}F{q}({upper}; {lower}; {z})"

    def _integral(self, integral: Integral, variable: str, depth: int) -> str:
        u = _INTEGRATION_VARIABLES[depth % len(_INTEGRATION_VARIABLES)]
        terms = list(self._terms(integral.integrand, u, depth + 1))
        inner = signed_sum(terms)
        if self.notation is not Notation.TEXT and (len(terms) > 1 or inner.startswith("-")):
            inner = self._bracketed(inner)
        text = {
            Notation.TEXT: f"Int({inner}, {u}=0..{variable})",
            Notation.TEX: rf"\int_0^{{{variable}}} {inner} \, d{u}",
            Notation.OEIS: f"Integral_{{{u}=0..{variable}}} {inner} d{u}",
        }[self.notation]
        if integral.start:
            text = f"{self.number(integral.start)} + {text}"
        elif self.notation is not Notation.OEIS:
            return text
        return self._bracketed(text)

    def _bracketed(self, text: str) -> str:
        """LaTeX can break a line between these brackets."""
        return rf"\Bigl( {text} \Bigr)" if self.tex else f"({text})"

    def _terms(self, formula: Sequence[Addend], variable: str, depth: int) -> Iterator[Signed]:
        for summand in formula:
            function, tail = summand.function, ""
            exponents = [power.exponent for power in summand.factor.powers]
            if not function and exponents == [1] and summand.factor.constant == 1:
                text = self.polynomial(
                    summand.factor.powers[0].polynomial, variable, is_rising=True
                )
                yield text.startswith("-"), text.removeprefix("-")
                continue
            if isinstance(function, Hypergeometric):
                tail = self._series(function, variable)
            elif isinstance(function, Bracket):
                inner = signed_sum(self._terms(function.terms, variable, depth))
                tail = self._bracketed(inner)
                if len(inner) < _LONG_NUMERATOR and not any(q.function for q in function.terms):
                    yield self._signed(summand.factor, variable, on_top=f"({inner})")
                    continue
            elif function:
                tail = self._integral(function, variable, depth)
            yield self._signed(summand.factor, variable, tail)

    def text(self) -> str:
        return signed_sum(self._terms(self._formula, self._variable, 0))

    def definition(self) -> str | None:
        """Return the equation of the argument z, if that has a name."""
        if self._named is None:
            return None
        return f"z({self._variable}) = {self._whole(self._named, self._variable)}"


class ProductPrinter(Printer):
    """Writes products as functions of one ``index``."""

    def __init__(self, notation: Notation, index: str) -> None:
        super().__init__(notation)
        self._index = index

    def linear(self, form: Linear) -> str:
        return self.polynomial(form[::-1], self._index, is_rising=False)

    def _binomial(self, top: Linear, bottom: Linear) -> str:
        above, below = self.linear(top), self.linear(bottom)
        return rf"\binom{{{above}}}{{{below}}}" if self.tex else f"binomial({above}, {below})"

    def _rising(self, u: Fraction) -> str:
        return {
            Notation.TEXT: f"({u})_{self._index}",
            Notation.TEX: f"({u})_{{{self._index}}}",
            Notation.OEIS: f"Pochhammer({u}, {self._index})",
        }[self.notation]

    def _factors(self, T: CountProduct) -> Iterator[tuple[str, int]]:
        for number, power in (T.base.numerator, 1), (T.base.denominator, -1):
            if number != 1:
                yield self.power(self.grouped(str(number)), self._index), power
        for factor in T.polynomials:
            text = self.polynomial(factor.coefficients, self._index, is_rising=False)
            yield self.grouped(text), factor.power
        for factorial in T.factorials:
            yield self.grouped(self.linear(factorial.of)) + "!", factorial.power
        for binomial in T.binomials:
            yield self._binomial(binomial.top, binomial.bottom), binomial.power
        for rising in T.risings:
            yield self._rising(rising.u), rising.power

    def text(self, T: CountProduct) -> str:
        if not T.constant:
            return "0"
        factors = list(self._factors(T))
        above = [self.power(text, k) for text, k in factors if k > 0]
        below = [self.power(text, -k) for text, k in factors if k < 0]
        return signed_sum([self.quotient(T.constant, above, below)])
