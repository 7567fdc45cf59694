"""What stands before a formula: a label such as ``K(x, y) =``, or the left side of an equation.

Where a function is expected, an equation makes no sense, so a name before ``=`` is a label. For a
curve, ``h = x*y + 1/x`` may also be a level set, and a doubtful case gets a warning.
"""

import re
from collections.abc import Collection
from typing import NamedTuple

from .tokens import Token
from .vocabulary import NAME_KINDS, warn

_USUAL_LABEL = re.compile(r"[pPKS]_?[0-9]*|pol\w*|eqn?[0-9]*|kernel")
_EQUALS = ("=", ":=", "==")
# A label as a string with one letter for each token: n for a name, and 0 for an integer. It is a
# name, perhaps with primes or a bracketed superscript, and perhaps with arguments.
_LABEL = re.compile(
    r"n(?P<marks>('|\^\{\([n0]\)\}|\^\{[*+-]\}|\^[*+-])*)(?P<call>[(\[]n([,;][n0])*[)\]])?"
)


class Level(NamedTuple):
    """The name of ``name = formula``, which was read as an equation and occurs only there."""

    name: str

    def warn_unless_among(self, variables: Collection[str]) -> None:
        if self.name not in variables:
            warn(
                f"'{self.name} = F' is read as the curve {self.name} - F = 0, with the parameter "
                f"{self.name}. If {self.name} is only a label for the curve F = 0, write "
                f"'{self.name} := F'; to confirm the equation, write '{self.name} == F'"
            )


def _without_ending(tokens: list[Token]) -> tuple[list[Token], bool]:
    """Return the tokens without the signs that end a statement in Maple, and whether any did."""
    end = len(tokens)
    while end and tokens[end - 1].text in (";", ":"):
        end -= 1
    return tokens[:end], end < len(tokens)


def _equals_signs(tokens: list[Token]) -> list[int]:
    """Return the positions of the equals signs outside brackets; RootOf may have some inside."""
    depth, found = 0, []
    for position, token in enumerate(tokens):
        depth += (token.text in "([") - (token.text in ")]")
        if not depth and token.text in _EQUALS:
            found.append(position)
    return found


def _as_label(tokens: list[Token]) -> re.Match[str] | None:
    kinds = {"integer": "0", **dict.fromkeys(NAME_KINDS, "n")}
    return _LABEL.fullmatch("".join(kinds.get(kind, text) for kind, text, *_ in tokens[:40]))


def _names(tokens: list[Token]) -> set[str]:
    """Return the names, and the letters of the short ones, which may be products."""
    names = {token.text for token in tokens if token.kind in NAME_KINDS}
    return names.union(*(name for name in names if len(name) < 5))


def function_body(tokens: list[Token], variables: Collection[str]) -> list[Token]:
    """Return the tokens of a function without its label."""
    tokens, _ = _without_ending(tokens)
    signs = _equals_signs(tokens)
    if not signs:
        return tokens
    head, body = tokens[: signs[0]], tokens[signs[0] + 1 :]
    letters = set(head[0].text) if head else set()
    is_product = len(letters) > 1 and letters <= {*(variables or "xy")}
    is_label = _as_label(head) and not is_product
    if len(signs) > 1 or not is_label or head[0].text in {token.text for token in body}:
        raise ValueError(
            "expected a function, but this is an equation; only a new name may stand before ="
        )
    return body


def curve_body(
    tokens: list[Token], variables: Collection[str]
) -> tuple[list[Token], str, Level | None]:
    """Return the tokens of a polynomial or an equation without its label, and the doubts."""
    tokens, is_ended = _without_ending(tokens)
    if len(tokens) > 2 and tokens[0].kind in NAME_KINDS and tokens[1].text == ":":
        tokens = tokens[2:]  # as in "E: y^2 = x^3 + 1"
    signs = _equals_signs(tokens)
    label = _as_label(tokens[: signs[0]]) if signs else None
    if not label or tokens[signs[0]].text == "==":
        return tokens, "", None
    name, body = tokens[0].text, tokens[signs[0] + 1 :]
    others, letters = _names(body), set(name)
    is_new = name not in {*variables, "x", "y", *others}
    is_new &= not (len(letters) > 1 and letters <= {*variables, *others})  # as in xy = x + y
    has_arguments = len(label["call"] or "") > 3
    if has_arguments or tokens[signs[0]].text == ":=" or label["marks"]:
        return body, "", None
    if not is_new or label["call"]:
        return tokens, "", None
    if len(signs) > 1:
        return body, "", None
    is_usual = _USUAL_LABEL.fullmatch(name)
    whole = {token.text for token in body if token.kind in NAME_KINDS}
    if not ((is_usual or is_ended) and (len(whole) > 1 or others >= {"x", "y"})):
        return tokens, "", Level(name)
    note = f"'{name} =' is read as a label; for an equation with {name}, write =="
    return body, "" if is_usual and (is_ended or not variables) else note, None
