"""Formulas as a paper writes them, in plain text or in LaTeX. This needs no Sage.

A fraction is written with factored numerator and denominator, and with one fraction bar. The plain
text is valid input for the package.
"""

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any

from flint import fmpq

from .._arith.factoring import cancel
from .._arith.field import FlintField, Polynomial, degree
from .._runtime import limits
from .._text.tokens import GREEK
from .pages import LINE, width

_TIE = "\u00a0"
_FACTORED = 60  # the most terms of a polynomial that is shown in factors
_WITHOUT_COMMAND = {"omicron": "o"}
_CAPITAL = re.compile("Gamma|Delta|Theta|Lambda|Xi|Pi|Sigma|Upsilon|Phi|Psi|Omega")
_SPECIAL = {
    **{c: "\\" + c for c in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "\u00a0": "~"},
}
_ACCENTS = {"\u0301": "'", "\u0300": "`", "\u0308": '"', "\u0302": "^", "\u0303": "~"}


def _word(word: str) -> str:
    """Return a name without a subscript in LaTeX."""
    if _CAPITAL.fullmatch(word) or (word in GREEK and word.islower()):
        return _WITHOUT_COMMAND.get(word, "\\" + word)
    if word.isdigit() or (len(word) == 1 and word.isascii()):
        return word
    return rf"\mathit{{{word}}}" if word.isascii() else rf"\textit{{{escaped(word)}}}"


def latex_name(name: str) -> str:
    """Return a name in LaTeX: alpha is a Greek letter, and w_1_2 and w1 have subscripts."""
    head, *indices = [part for part in name.split("_") if part] or [name]
    if numbered := re.fullmatch(r"(\D+)(\d+)", head):
        head, indices = numbered[1], [numbered[2], *indices]
    subscript = ",".join(map(_word, indices))
    return _word(head) + (f"_{{{subscript}}}" if subscript else "")


def escaped(text: str) -> str:
    """Return a text that LaTeX prints as it stands. A character that it lacks gets its number."""

    def character(c: str) -> str:
        letter, *marks = list(unicodedata.normalize("NFD", c))
        if c.isascii() or c in _SPECIAL:
            return _SPECIAL.get(c, c)
        if letter.isascii() and len(marks) == 1 and marks[0] in _ACCENTS:
            return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
        return f"[U+{ord(c):04X}]"

    return "".join(map(character, text))


def tied(formula: str) -> str:
    """Return a formula that ``wrap`` keeps on one line, unless it is long."""
    return formula.replace(" ", _TIE) if len(formula) < 50 else formula


def wrap(text: str, indent: str = "") -> str:
    """Return a text in lines of a page's width. Its paragraphs are separated by line ends."""
    options: Any = {"break_long_words": False, "break_on_hyphens": False}
    paragraphs = (
        textwrap.fill(line.strip(), 88, initial_indent=indent, subsequent_indent=indent, **options)
        for line in text.splitlines()
    )
    return "\n".join(paragraphs).replace(_TIE, " ")


def signed_sum(terms: Iterable[tuple[bool, str]]) -> str:
    text = "".join((" - " if is_negative else " + ") + term for is_negative, term in terms)
    return ("-" if text.startswith(" -") else "") + text[3:] or "0"


class Typesetter:
    """Writes FLINT's polynomials, whose variables have the given names.

    If it ``is_falling``, each factor starts with its highest term, as in n - 1.
    """

    def __init__(
        self,
        names: Sequence[str],
        tex: bool,
        generator: str | None = None,
        *,
        is_falling: bool = False,
    ) -> None:
        self._is_falling = is_falling
        self.tex, self._times = tex, " " if tex else "*"
        self._names = [latex_name(name) if tex else name for name in names]
        if tex and generator in names and (root := re.fullmatch(r"sqrt_?(\d+)|I", generator or "")):
            self._names[names.index(root[0])] = rf"\sqrt{{{root[1]}}}" if root[1] else r"\mathrm{i}"

    def power(self, base: str, exponent: int) -> str:
        if exponent == 1:
            return base
        return f"{base}^{{{exponent}}}" if self.tex else f"{base}^{exponent}"

    def bracketed(self, text: str) -> str:
        return f"({text})"  # LaTeX's \left and \right would keep a long formula on one line

    def _monomial(self, exponents: Sequence[int]) -> list[str]:
        """Return the factors, first the constants and parameters, then x and y, then series."""
        late = [k for k in range(2, len(exponents)) if self._names[k].startswith("Q")]
        order = [*(k for k in range(2, len(exponents)) if k not in late), 0, 1, *late]
        return [self.power(self._names[k], int(exponents[k])) for k in order if exponents[k]]

    def _over(self, top: Sequence[str], bottom: Sequence[str]) -> str:
        """Return a quotient of two products, whose factors have brackets where they are sums."""
        above, below = (self._times.join(factors) or "1" for factors in (top, bottom))
        if not bottom:
            return above
        # LaTeX cannot break a fraction across lines.
        is_wide = self.tex and any(len(q) > 40 and width(q) > LINE for q in (above, below))
        if is_wide or not self.tex:
            return f"{above}/{below if len(bottom) == 1 else self.bracketed(below)}"
        above, below = (
            text[1:-1] if len(factors) == 1 and text[0] + text[-1] == "()" else text
            for text, factors in ((above, top), (below, bottom))
        )
        return rf"\frac{{{above}}}{{{below}}}"

    def polynomial(self, p: Polynomial) -> str:
        """Return a polynomial from its highest term down, or up if it then starts with a plus."""
        limits.checkpoint()
        terms = sorted(p.terms(), key=lambda term: (sum(term[0][:2]), sum(term[0]), term[0]))
        if self._is_falling or not terms or not terms[-1][1] < 0 < terms[0][1]:
            terms.reverse()
        return signed_sum(
            (c < 0, self._over(_digits(abs(c.p)) + self._monomial(e), _digits(c.q)))
            for e, c in terms
        )

    def _factors(self, p: Polynomial) -> tuple[fmpq, list[str]]:
        """Return a rational number and the texts of the other factors."""
        number, factors = p.factor() if len(p) <= _FACTORED else (fmpq(1), [(p, 1)])
        monomial, texts = p**0, []
        for factor, power in sorted(
            factors, key=lambda item: (sum(item[0].degrees()[:2]), len(item[0]))
        ):
            if len(factor) == 1:
                monomial *= factor**power
                continue
            coefficients = factor.coeffs()
            is_constant_negative = (
                factor.monoms()[-1] == (0,) * len(self._names) and coefficients[-1] < 0
            )
            is_in_x_or_y = any(factor.degrees()[:2])
            if self.polynomial(factor).startswith("-") or (
                is_constant_negative and not is_in_x_or_y and not self._is_falling
            ):
                factor, number = -factor, number * (-1) ** power
            texts.append(self.power(self.bracketed(self.polynomial(factor)), power))
        return number, self._monomial(monomial.monoms()[0]) + texts

    def _term(self, top: Polynomial, bottom: Polynomial, tail: str) -> tuple[bool, str]:
        """Return whether a fraction starts with a minus sign, and its text behind that."""
        common = top.gcd(bottom)
        (a, above), (b, below) = self._factors(top / common), self._factors(bottom / common)
        number = a / b
        above, below = _digits(abs(number.p)) + above, _digits(number.q) + below
        if tail and not (self.tex and below):
            return number < 0, self._over([*above, tail], below)
        return number < 0, f"{self._over(above, below)} {tail}".rstrip()

    def sum(self, terms: Iterable[tuple[Polynomial, Polynomial, str]]) -> str:
        """Return a sum of fractions, each of which may be followed by a further factor."""
        terms = [term for term in terms if not term[0].is_zero()]
        if len(terms) == 1 and not terms[0][2] and terms[0][1].is_constant():
            return self.polynomial(terms[0][0] / terms[0][1])
        return signed_sum(part for term in terms for part in self._parts(*term))

    def _parts(self, top: Polynomial, bottom: Polynomial, tail: str) -> list[tuple[bool, str]]:
        """Return one summand with its sign. A polynomial that stands alone needs no brackets."""
        if tail or not bottom.is_constant() or len(top) == 1 or len(self._factors(top)[1]) > 1:
            return [self._term(top, bottom, tail)]
        text = self.polynomial(top / bottom)
        return [(text.startswith("-"), text.removeprefix("-"))]

    @staticmethod
    def partial_fractions(
        field: FlintField, top: Polynomial, bottom: Polynomial, side: int
    ) -> list[tuple[Polynomial, Polynomial, str]]:
        """Return a function of one variable as its polynomial part and its poles in the field."""
        z = field.ring.gen(side)
        polar: list[tuple[Polynomial, Polynomial, str]] = []
        top, bottom = cancel(field, top, bottom)
        for factor, power in sorted(bottom.factor()[1], key=lambda item: len(item[0])):
            if degree(factor, side) != 1:
                continue
            constant, slope = field.coefficients(factor, side)
            for k in range(power, 0, -1):
                rest, remainder = divmod(bottom, factor**k)
                if top.is_zero() or not remainder.is_zero():
                    continue
                size = max(degree(top, side), degree(rest, side))
                above, below = (
                    field.substituted(q, side, (-constant, slope), size) for q in (top, rest)
                )
                if not below.is_zero():
                    above, below = cancel(field, above, below)
                    polar.insert(len(polar) - (power - k), (above, below * factor**k, ""))
                    difference = field.product(top, below) - field.product(above, rest)
                    top, bottom = cancel(field, difference, field.product(bottom, below))
        if degree(bottom, side) > 0:
            return [(top, bottom, ""), *polar]
        powers = reversed(list(enumerate(field.coefficients(top, side))))
        return [*((c * z**k, bottom, "") for k, c in powers), *polar]

    def function(self, field: FlintField, top: Polynomial, bottom: Polynomial, side: int) -> str:
        return self.sum(self.partial_fractions(field, top, bottom, side))

    def fraction(self, top: Polynomial, bottom: Polynomial) -> str:
        return self.sum([(top, bottom, "")])


def _digits(number: object) -> list[str]:
    return [] if number == 1 else [str(number)]
