"""Parse a formula in Sage's, Maple's or Mathematica's spelling. No text is ever evaluated."""

import re
import unicodedata

from .._runtime import limits
from .._runtime.sage import QQ, ZZ
from .trees import FLOATING_POINT, Term, Tree, add, multiply, number, power, too_large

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
    }
)
_RAISED = "\u2070\u00b9\u00b2\u00b3\u2074\u2075\u2076\u2077\u2078\u2079\u207b"
_LOWERED = str.maketrans(_RAISED, "0123456789-")
_VULGAR = re.compile("[\u00bc-\u00be\u2150-\u215e]")
_TOKEN = re.compile(
    r"(?P<float>[0-9]+\.[0-9]*|\.[0-9]+|[0-9]+[eE][-+]?[0-9]+)|(?P<integer>[0-9]+)"
    r"|(?P<name>[^\W\d_]\w*)|(?P<sign>\*\*|==|\S)"
)
_ASSIGNMENT = re.compile(r"\s*\w+\s*:=")
_CLOSING = {"(": ")", "[": "]"}
_ROOTS = {"sqrt", "Sqrt", "\u221a"}
_NOT_NUMBERS = {"pi", "Pi", "\u03c0", "oo", "inf", "Infinity", "infinity", "nan", "NaN"}
_FUNCTIONS = re.compile(
    "(a|arc)?(sin|cos|tan|cot|sec|csc)h?|exp|log|ln|abs|floor|ceil|gamma|rootof|root", re.IGNORECASE
)
_MINUS_ONE = number(-1)


def _standard(text: str) -> str:
    text = text.replace("\\\r\n", "").replace("\\\n", "")  # Maple's continued lines
    if not text.isascii():
        text = re.sub(f"[{_RAISED}]+", lambda m: f"^({m[0].translate(_LOWERED)})", text)
        text = _VULGAR.sub(lambda m: f"({m[0]})", text)
        text = unicodedata.normalize("NFKC", text.translate(_SPELLINGS)).translate(_SPELLINGS)
    if assignment := _ASSIGNMENT.match(text):
        text = " " * assignment.end() + text[assignment.end() :]
    return text.rstrip().rstrip(";:")


class _Parser:
    def __init__(self, text: str) -> None:
        self._text = text
        self._tokens = [(m.lastgroup, m[0], m.start()) for m in _TOKEN.finditer(text)]
        self._tokens.append(("end", "", len(text)))
        self._next = 0
        self._depth = 0
        self._plain: set[str] | None = None

    def _error(self, problem: str) -> ValueError:
        _, token, start = self._tokens[self._next]
        found = f"{token[:20]!r} at character {start + 1}" if token else "the end"
        near = self._text[max(start - 20, 0) : start + 20].strip()
        return ValueError(f"syntax error in {near!r}: {problem}, but found {found}")

    def _take(self, *signs: str) -> str | None:
        token = self._tokens[self._next][1]
        if token not in signs:
            return None
        self._next += 1
        return token

    def equation(self) -> Tree:
        tree = self._sum()
        if self._take("=", "=="):
            tree = add([tree, multiply([_MINUS_ONE, self._sum()])])
        if self._tokens[self._next][0] != "end":
            raise self._error("expected an operator or the end")
        return tree

    def _sum(self) -> Tree:
        terms: list[Tree] = []
        factors: list[Tree] = []
        while True:
            factors.append(self._factor())
            while self._take("/"):
                factors.append(power(self._factor(), _MINUS_ONE))
            kind, token, _ = self._tokens[self._next]
            if token == "*":
                self._next += 1
            elif kind == "integer" and self._tokens[self._next - 1][0] == "integer":
                raise self._error("expected an operator between two numbers")
            elif not (kind in ("name", "integer", "float") or token in ("(", "\u221a")):
                terms.append(factors[0] if len(factors) == 1 else multiply(factors))
                if token not in ("+", "-"):
                    return add(terms)
                factors = []

    def _factor(self) -> Tree:
        self._depth += 1
        if self._depth > limits.NESTING + 1:
            raise too_large("the depth of nesting", limits.NESTING)
        negative = False
        while sign := self._take("+", "-"):
            negative ^= sign == "-"
        tree = self._atom()
        if self._take("^", "**"):
            tree = power(tree, self._factor())
        self._depth -= 1
        return multiply([_MINUS_ONE, tree]) if negative else tree

    def _atom(self) -> Tree:
        kind, token, _ = self._tokens[self._next]
        if kind == "float":
            raise ValueError(f"{token[:20]}: {FLOATING_POINT}")
        if kind == "integer":
            self._next += 1
            return number(ZZ(token, 10))
        if kind == "name" and token not in _ROOTS:
            return self._name()
        is_root = self._take(*_ROOTS)
        opening = self._take("(", "[") if is_root else self._take("(")
        if opening:
            tree = self._sum()
            if not self._take(_CLOSING[opening]):
                raise self._error(f"expected {_CLOSING[opening]!r}")
        elif is_root == "\u221a" and self._tokens[self._next][0] == "integer":
            tree = self._atom()
        else:
            raise self._error(
                "expected a bracket" if is_root else "expected a number, a name or '('"
            )
        return power(tree, number(QQ((1, 2)))) if is_root else tree

    def _name(self) -> Tree:
        _, name, start = self._tokens[self._next]
        self._next += 1
        if name == "I":
            return power(_MINUS_ONE, number(QQ((1, 2))))
        if name in _NOT_NUMBERS:
            raise ValueError(
                f"{name} is not an algebraic number; for a transcendental constant, "
                "use a parameter with another name"
            )
        _, following, position = self._tokens[self._next]
        if following in _CLOSING:
            touching = position == start + len(name)
            if following == "[" or _FUNCTIONS.fullmatch(name) or (touching and self._is_call(name)):
                raise ValueError(
                    f"the function {name} is not allowed: expected a polynomial or a rational "
                    f"function, with sqrt for constants; for a product, write {name}*(...)"
                )
        return Term(QQ.one(), {name: 1})

    def _is_call(self, name: str) -> bool:
        """Tell x(y + 1), a product, from f(y + 1)."""
        if self._plain is None:
            pairs = zip(self._tokens, self._tokens[1:])
            self._plain = {a[1] for a, b in pairs if b[1] not in _CLOSING}
        return name not in self._plain and (len(name) > 1 or name in "fghFGH")


def parse(text: str) -> Tree:
    if len(text) > limits.TEXT_LENGTH:
        raise too_large("the number of characters", limits.TEXT_LENGTH)
    text = _standard(text)
    if not text:
        raise ValueError("the input is empty; expected a polynomial such as x*y - x - y - 1")
    return _Parser(text).equation()
