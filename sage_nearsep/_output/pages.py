"""Paragraphs with formulas, for a paper and for a notebook. This needs no Sage.

A paragraph is written in LaTeX. It may hold formulas between dollar signs, displayed formulas, and
a theorem environment.
"""

import html
import re
import sys
from collections.abc import Iterable, Iterator
from typing import Any

from .enclosed import CITATION, DEFINE_THEOREM, DISPLAY, formula_of, is_within_formula

LINE = 310  # the width of a displayed formula in points, which suits the class article
_PAGE_LINES = 36  # of a displayed formula in that class
_PAGE_CHARACTERS = 50_000  # beyond which the lines need not be counted

_TIE = "\0"
_SHORT_BRACKET = re.compile(r"\([^()]{1,25}\)")
_TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|.", re.DOTALL)
_WIDTHS = {"+": 13, "-": 13, "=": 14, "(": 4, ")": 4, ",": 5, " ": 0, "Q": 8, r"\qquad": 20}
_WIDTHS |= {r"\,": 2, r"\!": 0, r"\left": 1, r"\right": 1, r"\Bigl": 2, r"\Bigr": 2}
_UNDERSCORE = re.compile(r"(\$[^$]*\$)|\\_")  # a formula, or an underscore outside of one
_DOTS = re.compile(r"(\$[^$]*\$)|\\dots(?:\{\})?")  # the same for three dots
_AS_HTML = {
    r"\begin{theorem}": "<b>Theorem.</b> ",
    r"\end{theorem}": "",
    r"\&#x27;e": "é",
    "~": "&nbsp;",
}


def _group_width(tokens: Iterator[str]) -> float:
    """Return the width of what is left of a group."""
    total = 0.0
    for token in tokens:
        if token == "}":
            break
        total += _token_width(token, tokens)
    return total


def _token_width(token: str, tokens: Iterator[str]) -> float:
    if token == "{":
        return _group_width(tokens)
    if token in ("^", "_"):
        return 0.8 * _token_width(next(tokens, ""), tokens)
    if token in (r"\frac", r"\tfrac", r"\binom"):
        return 3 + max(_token_width(next(tokens, ""), tokens) for _ in range(2))
    return _WIDTHS.get(token, 5.5)


def width(formula: str) -> float:
    """Return an estimate of a formula's width in points."""
    return _group_width(iter(_TOKEN.findall(formula)))


def summands(formula: str, brackets: str = "{}") -> list[str]:
    """Cut a formula in front of each +, - and = that stands outside the given kinds of brackets."""
    cuts, depth = [0], 0
    for match in re.finditer(r" [-+=] |[(){}]", formula):
        if match[0] in brackets:
            depth += 1 if match[0] in "({" else -1
        elif depth == 0 and len(match[0]) > 1:
            cuts.append(match.start())
    return [formula[a:b] for a, b in zip(cuts, [*cuts[1:], None])]


def _pieces(term: str) -> list[str]:
    """Cut a long term within its brackets, but not within the short ones."""
    whole = _SHORT_BRACKET.sub(lambda short: short[0].replace(" ", _TIE), term)
    return [piece.replace(_TIE, " ") for piece in summands(whole)]


def _lines(formula: str) -> list[str]:
    """Cut a formula into lines. It breaks inside brackets only where it must."""
    lines = [""]
    for term in summands(formula, "(){}"):
        for piece in _pieces(term) if width(term) > LINE else [term]:
            if lines[-1] and width(lines[-1] + piece) > LINE:
                lines.append("")
            lines[-1] += piece
    return lines


def fits_on_a_page(formula: str) -> bool:
    return len(formula) < _PAGE_CHARACTERS and len(_lines(formula)) <= _PAGE_LINES


def broken(*formulas: str) -> str:
    """Return formulas for the mode of mathematics, on as many lines as they need."""
    lines = [rf"\quad {{}}{q}" if k else q for text in formulas for k, q in enumerate(_lines(text))]
    if len(lines) == 1:
        return lines[0]
    return "\\begin{aligned}\n&" + " \\\\\n&".join(lines) + "\n\\end{aligned}"


def displayed(formula: str) -> str:
    """Return a formula on lines of its own."""
    lines = _lines(formula)
    if len(lines) == 1:
        return rf"\[ {formula} \]"
    return "\\begin{multline*}\n" + " \\\\\n".join(lines) + "\n\\end{multline*}"


def latex_of(paragraphs: Iterable[str]) -> str:
    """Join paragraphs. A displayed formula belongs to the one in front of it."""
    text = "\n\n".join(paragraphs)
    text = re.sub(r"\n\n(?=\\\[|\\begin\{multline)", "\n", text)
    text = re.sub(r"(\\\]|\\end\{multline\*\})\n\n(?!\\paragraph|\\begin\{theorem)", "\\1\n", text)
    return f"{DEFINE_THEOREM}\n{text}" if r"\begin{theorem}" in text else text


def html_of(paragraphs: Iterable[str], heading: str = "") -> str:
    """Return paragraphs whose formulas a notebook typesets."""
    blocks, opening = [], f"<b>{html.escape(heading)}.</b> " if heading else ""
    for paragraph in paragraphs:
        for k, text in enumerate(DISPLAY.split(paragraph.removeprefix(DEFINE_THEOREM))):
            text = html.escape(text)
            if k % 2:
                blocks.append(f'<div style="overflow: auto hidden">{text}</div>')
                continue
            for command, markup in _AS_HTML.items():
                text = text.replace(command, markup)
            text = CITATION.sub(r"[\1]", text)
            text = _DOTS.sub(lambda found: found[1] or "&hellip;", text)
            text = _UNDERSCORE.sub(lambda found: found[1] or "_", text)
            if text := opening + re.sub(r"\$([^$]*)\$", r"\\(\1\\)", text).strip():
                blocks.append(f"<p>{text}</p>")
            opening = ""
    return "\n".join(blocks)


class Page:
    """An object that a notebook shows as HTML. Sage would set all its LaTeX as one formula."""

    def _repr_html_(self) -> str:
        raise NotImplementedError

    def _document(self) -> str:
        """Return the LaTeX of an object that is more than one formula."""
        raise NotImplementedError

    def _formula_of_all(self) -> str:
        return formula_of(self._document())

    def _latex_(self) -> str:
        return self._formula_of_all() if is_within_formula() else self._document()

    def _repr_latex_(self) -> None:
        return None

    def _rich_repr_(self, display_manager: Any, **options: Any) -> Any:
        """Serve ``show``. Otherwise Sage's kernel falls back to ``_repr_html_`` by itself."""
        if display_manager.preferences.text != "latex":
            return None
        types = display_manager.types
        if types.OutputHtml in display_manager.supported_output():
            return types.OutputHtml(self._repr_html_())
        # Under Python's kernel Sage has no backend for notebooks, and knows only plain text.
        if "ipykernel" in sys.modules and "notebook" not in repr(display_manager):
            from IPython.display import display

            # Raw data pass no formatter, which would ask this method again.
            display({"text/html": self._repr_html_(), "text/plain": repr(self)}, raw=True)
            return types.OutputPlainText("")
        return types.OutputPlainText(repr(self))
