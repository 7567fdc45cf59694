"""Cut a formula into tokens, in Sage's, Maple's, Mathematica's or LaTeX's spelling."""

import re
import unicodedata
from typing import NamedTuple

from .._runtime import limits
from .._runtime.limits import too_large

_SPELLINGS = str.maketrans(
    {
        **dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\ufe63", "-"),
        **dict.fromkeys("\u00d7\u00b7\u22c5\u2217\u2219\u2062", "*"),
        **dict.fromkeys("\u00f7\u2215\u2044", "/"),
        **dict.fromkeys("\u200b\u200c\u200d\u2060\ufeff\u00ad", ""),
        "\u02c6": "^",
        "\u2148": "I",
        "\uf74e": "I",  # Mathematica's own glyphs
        "\uf431": "=",
        "\u2254": ":=",
        "\u0233": "y\u0304",
    }
)
_RAISED = "\u2070\u00b9\u00b2\u00b3\u2074\u2075\u2076\u2077\u2078\u2079\u207b"
_LOWERED = str.maketrans(_RAISED, "0123456789-")
_VULGAR = re.compile("[\u00bc-\u00be\u2150-\u215e]")

_LETTERS = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi rho sigma tau "
    "upsilon phi chi psi omega"
)
GREEK = {*_LETTERS.split(), *_LETTERS.title().split(), "ell"}
FUNCTION = re.compile(
    "(a|arc)?(sin|cos|tan|cot|sec|csc)h?|exp|log|ln|abs|floor|ceil|gamma|rootof|root|sqrt",
    re.IGNORECASE,
)

_LAYOUT = re.compile(
    r"\\begin\s*\{(?:array|alignat\*?|alignedat)\}\s*\{[^{}]*\}|\\(?:begin|end)\s*\{\w+\*?\}"
    r"|\\(?:label|tag\*?|[hv]space\*?|[hv]?phantom)\s*\{(?:[^{}]|\{[^{}]*\})*\}"
    r"|\\tag\s*\w|\\l?eqno\s*(?:\([^()]*\)|\{[^{}]*\})|\\(?:text\w*|mbox)\s*\{[\s.,;]*\}|(?<!\\)%.*"
    r"|\\(?:left|right)\s*\.|\\\\(?:\[[^\]]*\])?|\\[,;:!> ()\]]|\\\[(?![A-Z][a-z]\w*\])|[$~]"
    r"|\\(?:left|right|[bB]igg?[lr]?|q?quad|(?:display|text|script)style|nonumber|notag"
    r"|(?:neg)?(?:en|thin|med|thick)space|allowbreak)(?![a-zA-Z])"
)
# The number of an equation is set off by punctuation or by a wide space.
_NUMBER_OF_EQUATION = re.compile(
    r"(?:[.,;]|\\q?quad|\\hfill|\t| {3})(?:\s|\\q?quad){0,80}\([0-9]{1,3}(?:\.[0-9]{1,3})*[a-z]?\)"
    r"(?=(?:[\s$.,]|\\\]|\\end\s*\{\w+\*?\})*\Z)"
)
OVER = "\\over"
_SIGNS = {"cdot": "*", "times": "*", "ast": "*", "div": "/", "coloneqq": ":=", "imath": "I"}
_SIGNS |= {"{": "{", "}": "}", "lbrace": "{", "rbrace": "}", "langle": "<", "rangle": ">"}
_SIGNS |= {"over": OVER, "colon": ":", "equiv": "=", "prime": "'"}
_SYNONYMS = {"dfrac": "frac", "tfrac": "frac", "cfrac": "frac", "overline": "bar", "widebar": "bar"}
_IS_LATEX = re.compile(r"\\(?!\[[A-Z][a-z]\w*\])|\$|[\^_]\s*\{")

_INDICES = r"\s*[-+]?\w+(?:\s*,\s*[-+]?\w+)*\s*"
_NUMBERS = r"\s*[-+]?[0-9]+(?:\s*,\s*[-+]?[0-9]+)*\s*"
_FONT = r"\\(?:math(?:it|rm|sf|tt|bf|cal|scr|frak)|operatorname|text(?:rm|it)?)\s*"
_COMMON = (
    r"(?P<float>[0-9]+\.[0-9]*|\.[0-9]+|[0-9]+[eE][-+]?[0-9]+)|(?P<integer>[0-9]+)"
    rf"|Subscript\[\s*(?P<subscripted>\w+)\s*,(?P<subscripts>{_INDICES})\]"
    r"|\\\[(?P<glyph>[A-Z][a-z]\w*)\]"
)
_PLAIN = re.compile(
    _COMMON + rf"|(?P<name>[^\W\d_]\w*)(?:\[(?P<indices>{_NUMBERS})\])?"
    r"|(?P<slot>_Z\d*\b|#1?)|(?P<sign>\*\*|==|:=|\S)"
)
_LATEX = re.compile(
    _COMMON
    + rf"|(?:{_FONT}\{{\s*(?P<word>[^\W\d_](?:\w|\\_)*)\s*\}}|\\(?P<command>[a-zA-Z]+|[{{}}])"
    r"|(?P<run>[^\W\d_][^\W_]*))"
    rf"(?:\s*_\s*(?:\{{(?P<indices>{_INDICES}|\s*{_FONT}\{{\w+\}}\s*)\}}|(?P<index>[0-9]+|\w)))?"
    r"|(?P<sign>\*\*|==|:=|[^\s&])"
)


class Token(NamedTuple):
    """``kind`` is float, integer, slot, sign, command or end, or one of three kinds of names.

    A ``word`` is one name for certain. A ``name`` may be a product of other names. A ``run``
    of letters in LaTeX is a product unless it has been declared.
    """

    kind: str
    text: str
    start: int
    joined: bool = False  # whether it was written as one name with the token before it


def indexed(name: str, indices: str) -> str:
    """Return c_1 for c[1], and d_m1_1 for d[-1, 1]."""
    parts = re.sub(rf"{_FONT}|[{{}}\s+]", "", indices).replace("-", "m").split(",")
    return "_".join([name, *parts])


def standard(text: str) -> tuple[str, bool]:
    """Return the text without variant signs and LaTeX's layout, and whether it is LaTeX."""
    if len(text) > limits.TEXT_LENGTH:
        raise too_large("the number of characters", limits.TEXT_LENGTH)
    text = re.sub(r"(?<!\\)\\\r?\n", "", text)  # continued lines
    if not text.isascii():
        text = re.sub(f"[{_RAISED}]+", lambda m: f"^({m[0].translate(_LOWERED)})", text)
        text = _VULGAR.sub(lambda m: f"({m[0]})", text)
        text = unicodedata.normalize("NFKC", text.translate(_SPELLINGS)).translate(_SPELLINGS)
        text = re.sub("(\\w)[\u0304\u0305]", r" \\bar{\1}", text)
    if swallowed := re.search("[\a\b\f]|\t(?=imes|frac|heta|au)|\r(?=ight|ho)", text):
        letter = repr(swallowed[0]).strip("'").replace("x07", "a").replace("x08", "b")
        raise ValueError(
            f"the text has the control character {letter.replace('x0c', 'f')}, probably from a "
            'LaTeX command in an ordinary string; write r"..." to keep the backslashes'
        )
    is_latex = bool(_IS_LATEX.search(text))
    number = _NUMBER_OF_EQUATION.search(text, max(len(text) - 200, 0))
    if number and not text[: number.start()].rstrip().endswith((*"+-*/^=(", "cdot", "times")):
        text = text[: number.start()] + text[number.end() :]
    if is_latex:
        text = _LAYOUT.sub(lambda m: " " * len(m[0]), text)
    if re.search(r"\.\s*\.[\s.,]*\Z", text[-20:]):
        raise ValueError("the formula ends in dots, so some of its terms seem to be missing")
    return text.rstrip(" \t\r\n.,").rstrip(), is_latex


def _named(match: re.Match[str], runs: bool) -> Token:
    parts, start = match.groupdict(), match.start()
    indices = parts["indices"] or parts.get("index") or parts["subscripts"]
    command = parts.get("command")
    if command in _SIGNS:
        return Token("word" if command == "imath" else "sign", _SIGNS[command], start)
    if command and command not in GREEK:
        command = command.removeprefix("var")
        if command not in GREEK and command != "pi":
            return Token("command", _SYNONYMS.get(command, command), start)
    if glyph := parts["glyph"]:
        command = glyph.removeprefix("Capital") if "Capital" in glyph else glyph.lower()
        command = "I" if glyph == "ImaginaryI" else command
    name = command or parts.get("word") or parts["subscripted"]
    kind = "word" if name else "run" if runs and parts.get("run") else "name"
    name = (name or parts.get("run") or parts["name"]).replace("\\_", "_")
    if indices and FUNCTION.fullmatch(name) and "[" in match[0]:
        return Token("call", name, start)
    return Token(kind, indexed(name, indices) if indices else name, start)


def tokenize(text: str, is_latex: bool) -> list[Token]:
    """Return the tokens of a standard text."""
    tokens: list[Token] = []
    runs = is_latex and "*" not in text  # who writes stars writes names of several letters
    for match in (_LATEX if is_latex else _PLAIN).finditer(text):
        kind = match.lastgroup
        if len(tokens) % 10_000 == 9_999:
            limits.checkpoint()
        if kind in ("float", "integer", "slot", "sign") or (kind == "name" and not is_latex):
            tokens.append(Token(kind, match[0], match.start()))
        elif (token := _named(match, runs)).kind == "call":  # Sqrt[2] has no index
            start = match.start() + len(token.text)
            tokens.append(token._replace(kind="name"))
            tokens += [
                t._replace(start=t.start + start)
                for t in tokenize(text[start : match.end()], False)
            ]
        else:
            tokens.append(token)
    return tokens
