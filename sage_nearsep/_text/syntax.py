"""Parse formulas into trees. No text is ever evaluated, and this module does not need Sage."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from flint import fmpq, fmpz

from .._runtime import limits
from .._runtime.limits import too_large
from . import algebraic, trees
from .headings import Level, curve_body, function_body
from .tokens import FUNCTION, OVER, Token, standard, tokenize
from .trees import MINUS_ONE, Tree, add, multiply, number, power
from .vocabulary import NOT_NUMBERS, PI, SQUARE_ROOT, Vocabulary, warn

_CLOSING = {"(": ")", "[": "]", "{": "}"}
_LONGEST_ARGUMENT = 200  # tokens
_NOT_ALGEBRAIC = (
    "{} is not an algebraic number; for a transcendental constant, use a parameter with "
    "another name"
)


class _Parser:
    def __init__(self, text: str, tokens: list[Token], is_latex: bool, declared: set[str]) -> None:
        self._text, self._is_latex, self._declared = text, is_latex, declared
        self._tokens = [*tokens, Token("end", "", len(text))]
        self._next = self._depth = 0
        self._next_checkpoint = 2000
        self._plain: set[str] | None = None
        self.barred: set[str] = set()
        self.notes: dict[str, None] = {}  # how doubtful spellings were read
        self.has_free_root = False  # whether a RootOf has no index

    def _error(self, problem: str) -> ValueError:
        _, token, start, _ = self._tokens[self._next]
        found = f"{token[:20]!r} at character {start + 1}" if token else "the end"
        near = self._text[max(start - 20, 0) : start + 20].strip()
        return ValueError(f"syntax error in {near!r}: {problem}, but found {found}")

    def _take(self, *signs: str) -> str | None:
        token = self._tokens[self._next].text
        if token not in signs:
            return None
        self._next += 1
        return token

    def _expect(self, sign: str) -> None:
        if not self._take(sign):
            raise self._error(f"expected {sign!r}")

    def equation(self) -> Tree:
        tree = self._group()
        if self._take("=", "=="):
            tree = trees.subtract(tree, self._group())
        if self._tokens[self._next].kind != "end":
            raise self._error("expected an operator or the end")
        return tree

    def _group(self) -> Tree:
        r"""Return a sum, or the quotient of two that TeX writes as {a \over b}."""
        top = self._sum()
        return trees.divide(top, self._sum()) if self._take(OVER) else top

    def _sum(self) -> Tree:
        terms: list[Tree] = []
        factors: list[Tree] = []
        while True:
            factors.append(self._factor())
            while self._take("/"):
                factors.append(power(self._divisor(), MINUS_ONE))
            kind, token, _, _ = self._tokens[self._next]
            if token == "*":
                self._next += 1
            elif kind == "integer" and self._tokens[self._next - 1].kind == "integer":
                raise self._error("expected an operator between two numbers")
            elif not self._at_atom():
                terms.append(factors[0] if len(factors) == 1 else multiply(factors))
                if token not in ("+", "-"):
                    return add(terms)
                factors = []

    def _at_atom(self) -> bool:
        """Tell whether the next token starts a number, a name, a root or a bracket."""
        kind, token, _, _ = self._tokens[self._next]
        opens = token in ("(", "\u221a") or (self._is_latex and token in _CLOSING)
        return opens or kind not in ("sign", "end")

    def _divisor(self) -> Tree:
        """Return what follows a slash. A product that is written as one name stays whole."""
        start, factors = self._tokens[self._next].start, [self._factor()]
        while self._tokens[self._next].joined:
            factors.append(self._factor())
        if len(factors) > 1:
            whole = self._text[start : self._tokens[self._next].start].strip()
            self.notes[f"/{whole} is read as /({whole})"] = None
        if self._at_atom():  # a product without a sign follows
            divisor = self._text[start : self._tokens[self._next].start]
            if not re.fullmatch(r"[0-9]+\s+", divisor):  # as in 1/2 x
                self.notes[
                    f"the divisor ends after /{divisor.strip()[:40]}, and what follows is read as "
                    "a factor; put * between, or brackets around the whole divisor"
                ] = None
        return factors[0] if len(factors) == 1 else multiply(factors)

    def _factor(self) -> Tree:
        self._depth += 1
        if self._next > self._next_checkpoint:
            self._next_checkpoint += 2000
            limits.checkpoint()
        if self._depth > limits.NESTING + 1:
            raise too_large("the depth of nesting", limits.NESTING)
        negative = False
        while sign := self._take("+", "-"):
            negative ^= sign == "-"
        name = self._tokens[self._next].text
        tree = self._atom()
        if self._take("^", "**"):
            kind, digits, _, _ = self._tokens[self._next]
            if self._is_latex and kind == "integer" and len(digits) > 1:  # TeX raises one digit
                self.notes[f"^{digits[:20]} is read as ^{{{digits[:20]}}}"] = None
            exponent = self._factor()
            if name in ("e", "E") and algebraic.PI in trees.names_in(exponent):
                tree = algebraic.root_of_unity(algebraic.angle(exponent, "exp", True))
            else:
                tree = power(tree, exponent)
        self._depth -= 1
        return multiply([MINUS_ONE, tree]) if negative else tree

    def _atom(self) -> Tree:
        kind, token, _, _ = self._tokens[self._next]
        if kind == "float":
            raise ValueError(f"{token[:20]}: {trees.FLOATING_POINT}")
        if not self._at_atom():
            raise self._error("expected a number, a name or '('")
        self._next += 1
        if kind == "integer":
            return number(fmpz(token))
        if token in _CLOSING:
            tree = self._group()
            self._expect(_CLOSING[token])
            return tree
        if kind == "slot":
            return trees.symbol("#" if token[0] == "#" else "_Z")
        if kind == "command" and token == "frac":
            top = self._digit() or self._atom()
            return trees.divide(top, self._digit() or self._atom())
        if kind == "command" and token == "bar":
            tree = self._atom()
            if not isinstance(tree, trees.Term) or tree.coefficient != 1 or not tree.powers:
                raise ValueError(r"\bar{x} is read as 1/x, and may stand only on variables")
            self.barred.update(tree.powers)
            return power(tree, MINUS_ONE)
        if kind == "command" or token == "\u221a" or self._is_function(token):
            return self._function(kind, token)
        return self._name(kind, token)

    def _digit(self) -> Tree | None:
        """Without braces, a command of LaTeX takes one digit."""
        kind, token, start, _ = self._tokens[self._next]
        if kind != "integer" or len(token) == 1:
            return None
        self._tokens[self._next] = Token(kind, token[1:], start + 1)
        return number(int(token[0]))

    def _is_function(self, name: str) -> bool:
        kind = self._tokens[self._next - 1].kind
        if name in ("sqrt", "Sqrt"):
            return True
        is_greek = kind == "word" and name.lower() == "gamma"
        opens = self._tokens[self._next].text in ("(", "[")
        return opens and bool(FUNCTION.fullmatch(name)) and not is_greek

    def _argument(self, loose: bool) -> Tree:
        """Return the argument of a function; in LaTeX and behind a root sign it may be bare."""
        if opening := self._take(*_CLOSING):
            tree = self._group()
            self._expect(_CLOSING[opening])
            return tree
        if not loose:
            raise self._error("expected a bracket")
        return self._atom()

    def _function(self, kind: str, name: str) -> Tree:
        lower, is_command = name.lower(), kind == "command"
        if lower in ("sqrt", "\u221a"):
            order = self._argument(False) if is_command and self._peek("[") else number(2)
            bare = is_command or (name == "\u221a" and self._tokens[self._next].kind == "integer")
            base = (is_command and self._digit()) or self._argument(bare)
            return power(base, power(order, MINUS_ONE))
        if lower in algebraic.TRIGONOMETRIC:
            exponent = self._atom() if is_command and self._take("^") else trees.ONE
            argument = self._argument(is_command and self._peek("frac"))
            return power(algebraic.TRIGONOMETRIC[lower](algebraic.angle(argument, name)), exponent)
        if lower == "exp":
            return algebraic.root_of_unity(algebraic.angle(self._argument(False), name, True))
        if name in ("RootOf", "Root") and (opening := self._take("(", "[")):
            return self._root_of(name == "RootOf", _CLOSING[opening])
        if is_command:
            raise ValueError(f"the LaTeX command \\{name} is not allowed in a polynomial")
        raise self._not_allowed(name)

    def _peek(self, text: str) -> bool:
        return self._tokens[self._next].text == text

    def _not_allowed(self, name: str) -> ValueError:
        return (trees.NotRational if FUNCTION.fullmatch(name) else ValueError)(
            f"the function {name} is not allowed: expected a polynomial or a rational "
            f"function, with sqrt for constants; for a product, write {name}*(...)"
        )

    def _root_of(self, is_maple: bool, closing: str) -> Tree:
        tree, position = self._sum(), None
        if self._take("=", "=="):
            tree = trees.subtract(tree, self._sum())
        self._take("&")
        names = trees.names_in(tree)
        unknown = next((name for name in ("_Z", "#", *sorted(names)) if name in names), "_Z")
        while self._take(","):
            if is_maple and self._take(unknown):
                continue
            if is_maple and not (self._take("index") and self._take("=")):
                raise self._error("expected index = 1, 2, ... to choose the root")
            if self._tokens[self._next].kind != "integer":
                raise self._error("expected the number of the root")
            digits = self._tokens[self._next].text  # Mathematica may add a third argument
            position, self._next = int(digits[:9]) if position is None else position, self._next + 1
        self._expect(closing)
        self.has_free_root |= position is None
        return algebraic.root_of(tree, unknown, position, is_maple)

    def _name(self, kind: str, name: str) -> Tree:
        if name == "I" and name not in self._declared:
            return trees.IMAGINARY_UNIT
        if name in PI and name not in self._declared:
            return trees.symbol(algebraic.PI)
        if name in NOT_NUMBERS and name not in self._declared:
            raise ValueError(_NOT_ALGEBRAIC.format(name))
        if name not in self._declared and (constant := self._constant(name)):
            return constant
        _, following, position, _ = self._tokens[self._next]
        if following in ("(", "[") and kind == "name":
            touching = position == self._tokens[self._next - 1].start + len(name)
            if (following == "[" and not self._is_latex) or (touching and self._is_call(name)):
                raise self._not_allowed(name)
        elif following == "(" and name in "fghFGH" and self._is_call(name):
            raise self._not_allowed(name)
        if following == "(":
            self._doubt_function(name)
        return trees.symbol(name)

    def _doubt_function(self, name: str) -> None:
        """A product needs brackets only round a sum. Any others look like those of a function."""
        depth, first = 0, self._next
        for position in range(first, min(first + _LONGEST_ARGUMENT, len(self._tokens))):
            _, token, start, _ = self._tokens[position]
            depth += (token in _CLOSING) - (token in _CLOSING.values())
            is_between = self._tokens[position - 1].text not in ("(", "^", "**", "*", "/")
            if depth == 1 and token in ("+", "-") and is_between:
                return
            if depth == 1 and token in (",", ";"):
                raise ValueError(
                    f"{name}(...) looks like a function, which is not allowed in a polynomial; for "
                    f"an unknown function, write {name} alone"
                )
            if depth == 0:
                bracket = " ".join(self._text[self._tokens[first].start : start + 1].split())
                self.notes[
                    f"{name}{bracket} looks like a function, but is read as the product "
                    f"{name}*{bracket}; for an unknown function write {name} alone, and for the "
                    "product put * between"
                ] = None
                return

    def _constant(self, name: str) -> Tree | None:
        """Return the number that Sage prints under this name."""
        if match := SQUARE_ROOT.fullmatch(name):
            return power(number(int(match[1])), number(1, 2))
        if name == "i" and self._is_latex:
            self.notes["i is read as the imaginary unit"] = None
            return trees.IMAGINARY_UNIT
        if name == "i":
            self.notes["i is read as a name; the imaginary unit is I"] = None
        if (match := re.fullmatch(r"zeta_?([1-9][0-9]{0,8})", name)) and int(match[1]) > 2:
            if self._is_latex:
                self.notes[f"{name} is read as exp(2*pi*I/{match[1]})"] = None
                return algebraic.root_of_unity(fmpq(2, int(match[1])))
            self.notes[f"{name} is read as a name, and not as exp(2*pi*I/{match[1]})"] = None
        return None

    def _is_call(self, name: str) -> bool:
        """Tell x(y + 1), a product, from f(y + 1)."""
        if self._plain is None:
            pairs = zip(self._tokens, self._tokens[1:])
            self._plain = {a.text for a, b in pairs if b.text not in ("(", "[")}
        is_long = len(name) > 1 and "_" not in name
        return name not in self._plain and (is_long or name in "fghFGH")


class Parsed(NamedTuple):
    trees: list[Tree]
    vocabulary: Vocabulary
    barred: set[str]
    notes: list[str]
    levels: list[Level]

    def confirm(self, variables: Sequence[str], used: Collection[str], quiet: bool = False) -> None:
        """Once the variables are known, refuse or point out what may have been misread."""
        for name in sorted(self.barred - set(variables)):
            raise ValueError(
                f"the bar on {name} is ambiguous, since {name} is no variable; "
                f"write 1/{name}, or use another name"
            )
        if not quiet:
            for note in self.notes:
                warn(note)
            for level in self.levels:
                level.warn_unless_among(variables)
            self.vocabulary.warn_of_products(variables, used)


def parse(
    texts: Sequence[str],
    variables: Collection[str] = (),
    declared: Collection[str] = (),
    equations: int = 0,
) -> Parsed:
    """Parse texts that belong together. The variables and the declared names are never split.

    So many of the first texts may be ``equations``. The others are functions.
    """
    sources, levels = [], []
    notes: dict[str, None] = {}
    for position, (text, is_latex) in enumerate(map(standard, texts)):
        tokens, note, level = tokenize(text, is_latex), "", None
        if position < equations:
            tokens, note, level = curve_body(tokens, variables)
        else:
            tokens = function_body(tokens, variables)
        levels += [level] if level else []
        if not tokens:
            raise ValueError("the input is empty; expected a polynomial such as x*y - x - y - 1")
        sources.append((text, tokens, is_latex))
        notes.update({note: None} if note else {})
    names = Vocabulary([s[1] for s in sources], {*variables, *declared}, bool(variables))
    parsers = [_Parser(text, names.split(t), latex, names.declared) for text, t, latex in sources]
    try:
        forest = [parser.equation() for parser in parsers]
        found = set().union(*map(trees.names_in, forest))
    except RecursionError:  # a command of LaTeX takes more of Python's stack than a bracket
        raise too_large("the depth of nesting", limits.NESTING) from None
    if algebraic.PI in found:
        raise ValueError(_NOT_ALGEBRAIC.format("pi"))
    if found & {"_Z", "#"}:
        raise ValueError("syntax error: _Z and # may stand only inside RootOf and Root")
    for parser in parsers:
        notes |= parser.notes
    if any(parser.has_free_root for parser in parsers):
        leaves = (leaf for tree in forest for leaf in trees.leaves(tree))
        if len({repr(leaf) for leaf in leaves if not isinstance(leaf, trees.Term)}) > 1:
            notes["a RootOf without an index is read as the one with index = 1"] = None
    barred = set().union(*(parser.barred for parser in parsers))
    return Parsed(forest, names, barred, list(notes), levels)
