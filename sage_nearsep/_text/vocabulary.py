"""Which names of a text are products, and which are the variables. This needs no Sage."""

import re
import warnings
from collections.abc import Collection, Iterable, Sequence
from typing import Any

from .._runtime import limits
from .._runtime.limits import too_large
from .tokens import FUNCTION, GREEK, Token, standard, tokenize

NAME_KINDS = ("name", "word", "run")
NOT_NUMBERS = {"oo", "inf", "Infinity", "infinity", "nan", "NaN"}
PI = {"pi", "Pi", "\u03c0"}
SQUARE_ROOT = re.compile(r"sqrt_?([0-9]{1,9})")  # as Sage names the generator of such a field
_PIECE = re.compile(r"[^\W\d_][0-9]*(?:_.*)?")


def warn(message: str) -> None:
    """Show a warning each time, such as how an ambiguous spelling was read."""
    warnings.warn_explicit(message, UserWarning, "sage_nearsep", 0, "sage_nearsep", None)


def names_in_argument(variables: Any) -> list[str]:
    if not isinstance(variables, (list, tuple)):
        variables = [variables]
    names = []
    for variable in variables:
        tokens = tokenize(*standard(str(variable)))
        names += [token.text for token in tokens if token.text not in ",()[]{}'\""]
    return names


def variable_names(variables: Any, count: int) -> list[str]:
    """Return the names in a user's ``variables`` argument."""
    names = names_in_argument(variables)
    if len(names) != count or len(set(names)) != count or not all(map(str.isidentifier, names)):
        need = "two distinct variables, as in ('x', 'y')" if count == 2 else "one variable"
        raise ValueError(f"variables must name {need}; got {', '.join(names) or 'none'}")
    return names


def sides_of(variables: Any) -> tuple[list[str], list[str]]:
    """Return the variables of each side: "x y", "a b | c" and ([a, b], [c]) are all read."""
    if isinstance(variables, str) and "|" in variables:
        variables = variables.split("|")
    elif not isinstance(variables, (list, tuple)) or len(variables) != 2:
        x, y = variable_names(variables, 2)
        return [x], [y]
    sides = [names_in_argument(side) for side in variables]
    if len(sides) != 2 or not all(sides):
        raise ValueError(
            "variables must name two distinct variables or two sides, none of them empty, "
            "as in ('x', 'y') or 'a b | c d'"
        )
    names = sides[0] + sides[1]
    if len(names) == 2 and len(set(names)) < 2:
        raise ValueError(
            f"variables must name two distinct variables, but the sides overlap in {names[0]}"
        )
    for name in names:
        if not name.isidentifier():
            raise ValueError(f"variables must name two distinct variables or sides; got {name}")
        if names.count(name) > 1:
            cause = "the sides overlap" if all(name in side for side in sides) else "a name repeats"
            raise ValueError(f"{cause}: {name} occurs twice among the variables")
    if len(names) > limits.VARIABLES:
        raise too_large("the number of variables", limits.VARIABLES)
    return sides[0], sides[1]


def _is_reserved(name: str) -> bool:
    return name in GREEK or is_number(name) or bool(FUNCTION.fullmatch(name))


def is_number(name: str) -> bool:
    """Whether this names a number that is not algebraic."""
    return name in PI or name in NOT_NUMBERS


def is_constant(name: str) -> bool:
    """Whether a reader takes this name for one particular number."""
    return name == "I" or bool(SQUARE_ROOT.fullmatch(name))


def _spelling(name: str, known: Collection[str]) -> list[str] | None:
    """Return the known names that spell a name, if there are any."""
    ways: list[int] = [1] + [0] * len(name)  # for each beginning, counted up to two
    last = [""] * len(ways)
    for start in range(len(name)):
        for piece in known if ways[start] else ():
            if name.startswith(piece, start):
                end = start + len(piece)
                ways[end], last[end] = min(ways[end] + ways[start], 2), piece
    if ways[-1] > 1:
        raise ValueError(f"{name[:40]} is ambiguous as a product of names; put * between them")
    pieces, end = [], len(name) if ways[-1] else 0
    while end:
        pieces.append(last[end])
        end -= len(last[end])
    return pieces[::-1] or None


class Vocabulary:
    """The names of some texts that are read together.

    A name that is spelled from declared names, or from names that also occur alone, is their
    product. Where no variables were given, a name made of both x and y is a product too.
    """

    def __init__(
        self, texts: Iterable[Sequence[Token]], declared: Collection[str], has_variables: bool
    ) -> None:
        self.declared = set(declared)
        self._alike = {name.replace("_", ""): name for name in sorted(declared)}
        self._pieces: dict[tuple[str, str], list[str]] = {}
        found = {token[:2] for tokens in texts for token in tokens if token.kind in NAME_KINDS}
        self.known = set(declared)
        for kind, name in sorted(found, key=lambda item: (item[0] == "name", len(item[1]), item)):
            pieces = self._split(kind, name, has_variables)
            self._pieces[kind, name] = pieces = list(map(self._as_declared, pieces))
            self.known.update(piece for piece in pieces if not FUNCTION.fullmatch(piece))
            if len(self.known - self.declared) > 2 * limits.PARAMETERS:
                raise too_large("the number of parameters", limits.PARAMETERS)
        self.doubtful = {name for kind, name in found if kind == "name"} & self.known
        self.doubtful -= self.declared

    def _as_declared(self, name: str) -> str:
        """LaTeX writes x_{1} for the variable x1."""
        if name in self.declared or "_" not in name:
            return name
        return self._alike.get(name.replace("_", ""), name)

    def _split(self, kind: str, name: str, has_variables: bool) -> list[str]:
        if kind == "word" or self._as_declared(name) in self.declared or _is_reserved(name):
            return [name]
        if SQUARE_ROOT.fullmatch(name):
            return [name]
        if kind == "run":
            return _spelling(name, self.declared) or _PIECE.findall(name)
        if not has_variables and set(name) == {"x", "y"}:
            return list(name)
        return _spelling(name, self.known) or [name]

    def split(self, tokens: Sequence[Token]) -> list[Token]:
        """Return the tokens with each product as its factors, so a power binds to the last."""
        found = []
        for token in tokens:
            pieces = self._pieces.get(token[:2])
            if pieces is None or pieces == [token.text]:
                found.append(token)
            else:
                found += [Token("word", q, token.start, k > 0) for k, q in enumerate(pieces)]
        return found

    def warn_of_products(self, variables: Sequence[str], used: Collection[str]) -> None:
        """Show how a name was read that looks like a product with a variable, or a power."""
        for name in sorted(self.doubtful & set(used)):
            role = "variable" if name in variables else "parameter"
            for v in variables if not _is_reserved(name) else ():
                ends = name.endswith(v) and not name.endswith(f"_{v}")
                starts = name.startswith(v) and name[len(v) :][:1].isalpha()
                pasted = re.fullmatch(r"([a-z][0-9]+){2,}", name) and v in name
                if name != v and (ends or starts or pasted):
                    warn(f"{name} is read as one {role}; for a product with {v}, put * between")
                    break
                # Text from a PDF loses its superscripts.
                lowered = re.fullmatch(f"{re.escape(v)}([2-9]|[1-9][0-9]+)", name)
                if lowered and f"{v}1" not in used and name not in variables:
                    warn(f"{name} is read as one parameter; for a power, write {v}^{lowered[1]}")


def choose_variables(used: Sequence[str], count: int) -> list[str]:
    """Return the variables of a formula for which the user named none."""
    if len(used) > count:
        example = tuple(["x", "y"] if {"x", "y"} <= set(used) and count == 2 else used[-count:])
        choice = f"variables={example!r}" if count == 2 else f"variable={example[0]!r}"
        raise ValueError(
            f"the variables are ambiguous: the input has {', '.join(used)}. Choose with "
            f"{choice}; the others are parameters"
        )
    return list(used)
