"""Paragraphs as one formula, for a list or a tuple that Sage sets as mathematics."""

import inspect
import re
import textwrap

DISPLAY = re.compile(r"(\\\[.*?\\\]|\\begin\{multline\*\}.*?\\end\{multline\*\})", re.DOTALL)
CITATION = re.compile(r"\\cite\{(\w+)\}")
DEFINE_THEOREM = r"\ifcsname theorem\endcsname\else\newtheorem{theorem}{Theorem}\fi"

_LINE = 90  # characters
_MARK = "\0"  # stands for one character of a formula while a line is measured
_CONTAINERS = "list_function", "tuple_function", "dict_function"  # of Sage's module on LaTeX
_AS_TEXT = {
    r"\begin{theorem}": "Theorem.",
    r"\end{theorem}": "",
    r"\'e": "é",
    "~": " ",
    r"\dots{}": "...",
    r"\dots": "...",
}


def is_within_formula() -> bool:
    """Whether Sage is going to put the LaTeX that is being written into a formula of its own.

    It passes no argument that says so. Only the calls that are under way tell.
    """
    frame = inspect.currentframe()
    while frame := frame and frame.f_back:
        module = frame.f_globals.get("__name__")
        if module in ("sage.misc.html", "sage.misc.table"):
            return True
        if module == "sage.misc.latex" and frame.f_code.co_name in _CONTAINERS:
            return True
    return False


def _text(words: str) -> str:
    """MathJax reads no command inside a text, so an escaped sign stands between two texts."""
    parts = re.split(r"(\\[_%&#])", words)
    return "".join(part if k % 2 else rf"\text{{{part}}}" for k, part in enumerate(parts) if part)


def _lines(paragraph: str) -> list[str]:
    """Return the lines of a paragraph whose formulas stand between dollar signs."""
    pieces = paragraph.split("$")
    formulas = iter(pieces[1::2])
    text = ""
    for k, piece in enumerate(pieces):
        if k % 2:
            text += "$" + _MARK * (len(re.sub(r"\\[a-zA-Z]+|[{} ^_]", "", piece)) + 1) + "$"
            continue
        for command, plain in _AS_TEXT.items():
            piece = piece.replace(command, plain)
        piece = CITATION.sub(r"[\1]", piece)
        text += re.sub(r"\\paragraph\{(.*?)\}", r"\1", piece)
    wrapped = textwrap.wrap(" ".join(text.split()), _LINE, break_long_words=False)
    return [
        "".join(
            f"{{{next(formulas)}}}" if k % 2 else _text(piece)
            for k, piece in enumerate(line.split("$"))
        )
        for line in wrapped
    ]


def formula_of(document: str) -> str:
    """Return paragraphs and displayed formulas as the lines of an array."""
    lines = []
    for k, block in enumerate(DISPLAY.split(document.replace(DEFINE_THEOREM, ""))):
        if k % 2:
            inside = re.sub(r"^\\\[|\\\]$|\\(begin|end)\{multline\*\}", "", block)
            lines += [rf"\quad \displaystyle {line.strip()}" for line in inside.split("\\\\\n")]
        else:
            lines += [line for paragraph in block.split("\n\n") for line in _lines(paragraph)]
    return r"\begin{array}{l} " + r" \\ ".join(lines) + r" \end{array}"
