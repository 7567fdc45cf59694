"""Expression trees for strings and symbolic input. This module does not need Sage."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple, Union

from flint import acb, fmpq, fmpz

from .._runtime import limits
from .._runtime.limits import too_large


class NotRational(ValueError):
    """A formula applies a function such as sin or log."""


class Term(NamedTuple):
    coefficient: fmpq
    powers: dict[str, int]


class Radical(NamedTuple):
    """The principal root, as Sage, Maple and Mathematica take it."""

    base: "Tree"
    order: int
    symbol: Any = None  # the user's symbolic expression for the base


class Root(NamedTuple):
    """A root of an irreducible integer polynomial."""

    coefficients: tuple[int, ...]
    ball: acb  # holds no other root


class Algebraic(NamedTuple):
    """A constant that Sage has evaluated."""

    value: Any  # in QQbar
    degree: int  # a bound
    symbol: Any = None  # the user's symbolic expression for it


class Adjoined(NamedTuple):
    """The generator of one of Sage's fields: any root of an irreducible polynomial."""

    coefficients: tuple["Tree", ...]
    value: Any  # the generator itself


class Sum(NamedTuple):
    parts: list["Tree"]


class Product(NamedTuple):
    parts: list["Tree"]


class Power(NamedTuple):
    base: "Tree"
    exponent: int


Constant = Radical | Root | Algebraic | Adjoined
Tree = Union[Term, Radical, Root, Algebraic, Adjoined, Sum, Product, Power]  # noqa: UP007

FLOATING_POINT = (
    "floating-point numbers are not exact, and the answer depends on every digit; "
    "write fractions such as 1/2, or use QQ, a number field or QQbar"
)


def number(top: int | fmpz | fmpq, bottom: int = 1) -> Term:
    rational = fmpq(top) / bottom
    if rational.height_bits() > limits.COEFFICIENT_BITS:
        raise too_large("the number of bits in a coefficient", limits.COEFFICIENT_BITS)
    return Term(rational, {})


ONE, MINUS_ONE = number(1), number(-1)
IMAGINARY_UNIT = Radical(MINUS_ONE, 2)


def symbol(name: str) -> Term:
    return Term(ONE.coefficient, {name: 1})


def add(parts: list[Tree]) -> Tree:
    if len(parts) == 1:
        return parts[0]
    constants = [part for part in parts if isinstance(part, Term) and not part.powers]
    if len(constants) < len(parts):
        return Sum(parts)
    total = constants[0]
    for term in constants[1:]:
        total = number(total.coefficient + term.coefficient)
    return total


def multiply(parts: list[Tree]) -> Tree:
    coefficient, others = ONE.coefficient, []
    powers: dict[str, int] = {}
    for part in parts:
        if not isinstance(part, Term):
            others.append(part)
            continue
        if part.coefficient != 1:
            coefficient = number(coefficient * part.coefficient).coefficient
        for name, exponent in part.powers.items():
            powers[name] = powers.get(name, 0) + exponent
    term = Term(coefficient, powers)
    return Product([term, *others]) if others else term


def subtract(left: Tree, right: Tree) -> Tree:
    return add([left, multiply([MINUS_ONE, right])])


def divide(top: Tree, bottom: Tree) -> Tree:
    return multiply([top, power(bottom, MINUS_ONE)])


def power(base: Tree, exponent: Tree, symbol: Any = None) -> Tree:
    if not isinstance(exponent, Term) or exponent.powers:
        raise ValueError("an exponent is not a rational number; expected a polynomial")
    n, order = int(exponent.coefficient.p), int(exponent.coefficient.q)
    if order > 1:
        base = _radical(base, order, symbol)
    if n == 1:
        return base
    if not isinstance(base, Term):
        if abs(n) > limits.DEGREE:
            raise too_large("an exponent", limits.DEGREE)
        return Power(base, n)
    if any(abs(e * n) > limits.DEGREE for e in base.powers.values()):
        raise too_large("the degree", limits.DEGREE)
    c = base.coefficient
    if c != 1:
        if not c and n < 0:
            raise ValueError("the input divides by zero")
        if abs(n) * (c.height_bits() - 1) > limits.COEFFICIENT_BITS:
            raise too_large("the number of bits in a coefficient", limits.COEFFICIENT_BITS)
        c = c ** (n if c.height_bits() > 1 or not n else 2 + n % 2)
    return Term(c, {name: e * n for name, e in base.powers.items()})


def _radical(base: Tree, order: int, symbol: Any) -> Tree:
    """Return the principal root of the given order."""
    if order > limits.RADICAL_DEGREE:
        raise too_large("the index of a root", limits.RADICAL_DEGREE)
    if isinstance(base, Term) and not base.powers:
        c = base.coefficient
        if c.height_bits() > limits.RADICAND_BITS:
            raise too_large("the number of bits under a root", limits.RADICAND_BITS)
        if c >= 0 and (root := fmpq(c.p.root(order), c.q.root(order))) ** order == c:
            return number(root)
    return Radical(base, order, symbol)


def leaves(tree: Tree) -> Iterator[Term | Constant]:
    """Yield the leaves from left to right. What stands under a radical is not entered."""
    stack = [tree]
    while stack:
        node = stack.pop()
        if isinstance(node, Power):
            stack.append(node.base)
        elif isinstance(node, (Sum, Product)):
            stack += reversed(node.parts)
        else:
            yield node


def radicands(leaf: Term | Constant) -> tuple[Tree, ...]:
    """Return the trees that define a leaf."""
    if isinstance(leaf, Radical):
        return (leaf.base,)
    return leaf.coefficients if isinstance(leaf, Adjoined) else ()


def names_under_roots(tree: Tree) -> set[str]:
    return {name for leaf in leaves(tree) for part in radicands(leaf) for name in names_in(part)}


def names_in(tree: Tree) -> set[str]:
    """Return the names that occur, under radicals too."""
    found: set[str] = set()
    for leaf in leaves(tree):
        found.update(leaf.powers if isinstance(leaf, Term) else (), *map(names_in, radicands(leaf)))
    return found


def rebuilt(tree: Tree, change: Callable[[Term | Constant], Tree]) -> Tree:
    """Return the tree with each leaf replaced."""
    if isinstance(tree, Power):
        return Power(rebuilt(tree.base, change), tree.exponent)
    if isinstance(tree, (Sum, Product)):
        return type(tree)([rebuilt(part, change) for part in tree.parts])
    return change(tree)


def evaluate(tree: Tree, value: Callable[[Term | Constant], Any]) -> Any:
    """Return the value of a tree in any ring, given that of each leaf."""
    if isinstance(tree, Power):
        return evaluate(tree.base, value) ** tree.exponent
    if isinstance(tree, (Sum, Product)):
        parts = (evaluate(part, value) for part in tree.parts)
        return sum(parts) if isinstance(tree, Sum) else math.prod(parts)
    return value(tree)


def substituted(tree: Tree, values: Mapping[str, Tree]) -> Tree:
    """Return the tree with values for some names, under radicals too."""

    def change(leaf: Term | Constant) -> Tree:
        if isinstance(leaf, Radical):
            return Radical(rebuilt(leaf.base, change), leaf.order)
        if not isinstance(leaf, Term) or values.keys().isdisjoint(leaf.powers):
            return leaf
        powers = [
            power(values.get(name, symbol(name)), number(k)) for name, k in leaf.powers.items()
        ]
        return multiply([Term(leaf.coefficient, {}), *powers])

    return rebuilt(tree, change)
