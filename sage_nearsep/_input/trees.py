"""Expression trees for strings and symbolic input, and their expansion within the limits."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple, Union

from .._runtime import limits
from .._runtime.deadline import Deadline
from .._runtime.sage import QQ, Multivariate, PolynomialRing, QQbar, Ring, Scalar
from .constants import generated_field


class Term(NamedTuple):
    coefficient: Scalar  # rational
    powers: dict[str, int]


class Algebraic(NamedTuple):
    value: Scalar  # in QQbar
    degree: int  # a bound
    symbol: Any = None  # the user's symbolic expression for it


class Sum(NamedTuple):
    parts: list["Tree"]


class Product(NamedTuple):
    parts: list["Tree"]


class Power(NamedTuple):
    base: "Tree"
    exponent: int


Tree = Union[Term, Algebraic, Sum, Product, Power]  # noqa: UP007

FLOATING_POINT = (
    "floating-point numbers are not exact, and the answer depends on every digit; "
    "write fractions such as 1/2, or use QQ, a number field or QQbar"
)


def too_large(what: str, limit: int) -> ValueError:
    return ValueError(f"the input is too large: {what} exceeds the limit of {limit}")


def bits(number: Scalar) -> int:
    return max(max(c.numer().nbits(), c.denom().nbits()) for c in number.list())


def number(value: Any) -> Term:
    rational = QQ(value)
    if max(rational.numer().nbits(), rational.denom().nbits()) > limits.COEFFICIENT_BITS:
        raise too_large("the number of bits in a coefficient", limits.COEFFICIENT_BITS)
    return Term(rational, {})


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
    coefficient, others = QQ.one(), []
    powers: dict[str, int] = {}
    for part in parts:
        if not isinstance(part, Term):
            others.append(part)
            continue
        if part.powers:
            coefficient *= part.coefficient
        else:
            coefficient = number(coefficient * part.coefficient).coefficient
        for name, exponent in part.powers.items():
            powers[name] = powers.get(name, 0) + exponent
    term = Term(coefficient, powers)
    return Product([term, *others]) if others else term


def power(base: Tree, exponent: Tree, symbol: Any = None) -> Tree:
    if not isinstance(exponent, Term) or exponent.powers:
        raise ValueError("an exponent is not a rational number; expected a polynomial")
    if exponent.coefficient.denom() > 1:
        return _radical(base, exponent.coefficient, symbol)
    n = int(exponent.coefficient)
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
        if abs(n) * (bits(c) - 1) > limits.COEFFICIENT_BITS:
            raise too_large("the number of bits in a coefficient", limits.COEFFICIENT_BITS)
        c = c ** (n if bits(c) > 1 or not n else 2 + n % 2)
    return Term(c, {name: e * n for name, e in base.powers.items()})


@lru_cache(maxsize=256)
def _rational_root(radicand: Scalar, index: int) -> Scalar:
    return QQbar(radicand) ** QQ((1, index))


def _radical(base: Tree, exponent: Scalar, symbol: Any) -> Tree:
    """Return the principal value, as Sage, Maple and Mathematica do."""
    index = int(exponent.denom())
    if index > limits.RADICAL_DEGREE:
        raise too_large("the index of a root", limits.RADICAL_DEGREE)
    (inner,) = expand([base], Deadline())
    if not (inner.top.is_constant() and inner.bottom.is_constant()):
        raise ValueError(
            "a variable stands under a root or has a fractional exponent; "
            "expected a polynomial or a rational function"
        )
    radicand = inner.top.constant_coefficient() / inner.bottom.constant_coefficient()
    if bits(radicand) > limits.RADICAND_BITS:
        raise too_large("the number of bits under a root", limits.RADICAND_BITS)
    if radicand in QQ:
        rational = QQ(radicand)
        if rational >= 0 and rational.is_nth_power(index):
            return power(number(rational.nth_root(index)), number(exponent.numer()))
        value, degree = _rational_root(rational, index), index
    else:
        value, degree = QQbar(radicand) ** QQ((1, index)), index * radicand.parent().degree()
    root = Algebraic(value, degree, None if symbol is None else symbol ** QQ((1, index)))
    return power(root, number(exponent.numer())) if exponent.numer() != 1 else root


class Expansion(NamedTuple):
    names: list[str]
    top: Multivariate
    bottom: Multivariate
    symbols: list[tuple[Scalar, Any]]  # constants, with the user's expressions for them


def _leaves(tree: Tree) -> Iterator[Term | Algebraic]:
    stack = [tree]
    while stack:
        node = stack.pop()
        if isinstance(node, (Term, Algebraic)):
            yield node
        else:
            stack += [node.base] if isinstance(node, Power) else reversed(node.parts)


def expand(trees: Sequence[Tree], deadline: Deadline, given: Ring | None = None) -> list[Expansion]:
    """Multiply out, over one field. The generator of the number field ``given`` is a constant."""
    found: list[set[str]] = [set() for _ in trees]
    radicals: list[Algebraic] = []
    position: dict[int, int] = {}
    for tree, own in zip(trees, found):
        for leaf in _leaves(tree):
            if isinstance(leaf, Term):
                own.update(leaf.powers)
            elif id(leaf.value) not in position:
                same = (k for k, other in enumerate(radicals) if other.value == leaf.value)
                position[id(leaf.value)] = next(same, len(radicals))
                if position[id(leaf.value)] == len(radicals):
                    radicals.append(leaf)
    taken = {name for own in found for name in own}
    if len(taken) > limits.PARAMETERS + 2:
        raise too_large("the number of parameters", limits.PARAMETERS)
    bound = {}
    images: list[Scalar]
    if given is not None and given.variable_name() in taken:
        if radicals:
            raise ValueError(
                f"the input has both radicals and the generator {given.variable_name()} of a "
                "number field; write all constants in that generator"
            )
        field, images, bound = given, [], {given.variable_name(): given.gen()}
    else:
        field, images = generated_field([(r.value, r.degree) for r in radicals], taken, deadline)
    values = {key: images[index] for key, index in position.items()}
    symbols = [(c, radical.symbol) for c, radical in zip(images, radicals)]
    if any(symbol is None for _, symbol in symbols):
        symbols = []
    expansions = []
    for tree, own in zip(trees, found):
        names = sorted(own - bound.keys())
        top, bottom = _Expander(field, names, values, bound, deadline).evaluate(tree)
        expansions.append(Expansion(names, top, bottom, symbols))
    return expansions


class _Sized(NamedTuple):
    polynomial: Multivariate
    terms: int
    bits: int


def _sized(polynomial: Multivariate) -> _Sized:
    coefficients = polynomial.coefficients()
    return _Sized(polynomial, len(coefficients), max(map(bits, coefficients), default=0))


class _Expander:
    """Evaluates a tree as a fraction. Each product is priced before it is computed."""

    def __init__(
        self,
        field: Ring,
        names: Sequence[str],
        values: dict[int, Scalar],
        bound: dict[str, Scalar],
        deadline: Deadline,
    ) -> None:
        self._names, self._values, self._bound, self._clock = names, values, bound, deadline
        self._ring = PolynomialRing(field, max(len(names), 2), "v")
        self._weight = int(field.degree()) ** 2
        self._work = 0

    def evaluate(self, tree: Tree) -> tuple[Multivariate, Multivariate]:
        one = self._ring.one()
        if isinstance(tree, Algebraic):
            return self._ring(self._values[id(tree.value)]), one
        if isinstance(tree, Term):
            return self._table([tree])
        if isinstance(tree, Power):
            top, bottom = self.evaluate(tree.base)
            if tree.exponent < 0:
                if not top:
                    raise ValueError("the input divides by zero")
                top, bottom = bottom, top
            return self._power(top, abs(tree.exponent)), self._power(bottom, abs(tree.exponent))
        is_sum = isinstance(tree, Sum)
        terms = [part for part in tree.parts if is_sum and isinstance(part, Term)]
        values = [self._table(terms)] if terms else []
        for part in tree.parts:
            if not (is_sum and isinstance(part, Term)):
                values.append(self.evaluate(part))
        combine = self._add if is_sum else self._multiply
        while len(values) > 1:  # in a balanced order, since each step copies its operands
            pairs = zip(values[::2], values[1::2])
            values = [combine(a, b) for a, b in pairs] + values[len(values) & ~1 :]
        return values[0]

    def _table(self, terms: list[Term]) -> tuple[Multivariate, Multivariate]:
        names, width = self._names, self._ring.ngens()
        low = [min(0, *(t.powers.get(name, 0) for t in terms)) for name in names]
        padding = (0,) * (width - len(names))
        table: dict[tuple[int, ...], Scalar] = {}
        for coefficient, powers in terms:
            key = tuple([powers.get(name, 0) - k for name, k in zip(names, low)]) + padding
            if max(*key, *map(abs, powers.values())) > limits.DEGREE:
                raise too_large("the degree", limits.DEGREE)
            for name, generator in self._bound.items():
                coefficient *= generator ** powers.get(name, 0)
            table[key] = table[key] + coefficient if key in table else coefficient
        shift = tuple(-k for k in low) + padding
        return self._ring({e: c for e, c in table.items() if c}), self._ring({shift: 1})

    def _add(
        self, a: tuple[Multivariate, Multivariate], b: tuple[Multivariate, Multivariate]
    ) -> tuple[Multivariate, Multivariate]:
        if a[1] == b[1]:
            return a[0] + b[0], a[1]
        common = a[1].gcd(b[1])
        left, right = a[1] // common, b[1] // common
        return self._times(a[0], right) + self._times(b[0], left), self._times(a[1], right)

    def _multiply(
        self, a: tuple[Multivariate, Multivariate], b: tuple[Multivariate, Multivariate]
    ) -> tuple[Multivariate, Multivariate]:
        return self._times(a[0], b[0]), self._times(a[1], b[1])

    def _admit(self, degrees: Sequence[int], terms: int, size: int) -> None:
        if max(degrees) > limits.DEGREE:
            raise too_large("the degree", limits.DEGREE)
        if min(terms, math.prod(d + 1 for d in degrees)) > limits.TERMS:
            raise too_large("the number of terms after expansion", limits.TERMS)
        if size > limits.COEFFICIENT_BITS:
            raise too_large("the number of bits in a coefficient", limits.COEFFICIENT_BITS)

    def _price(self, a: tuple[int, int], b: tuple[int, int]) -> int:
        """Return the work for a product, given the number of terms and bits of each factor."""
        work = a[0] * b[0] * (1 + (a[1] + b[1]) // 256) * self._weight
        if self._work + work > limits.EXPANSION_WORK:
            raise too_large("the work of multiplying out", limits.EXPANSION_WORK)
        return work

    def _times(self, left: Multivariate, right: Multivariate) -> Multivariate:
        if left == 1 or right == 1:
            return right if left == 1 else left
        a, b = _sized(left), _sized(right)
        degrees = [int(i + j) for i, j in zip(left.degrees(), right.degrees())]
        self._admit(degrees, a.terms * b.terms, a.bits + b.bits)
        work = self._price(a[1:], b[1:])
        self._work += work
        return self._clock.guard(lambda: left * right, work > 3_000_000)

    def _power(self, base: Multivariate, n: int) -> Multivariate:
        if n < 2 or base == 1 or not base:
            return base**n
        _, terms, size = _sized(base)

        def forecast(k: int) -> tuple[int, int]:
            dense = math.prod(k * int(d) + 1 for d in base.degrees())
            total = math.comb(
                k * int(base.degree()) + len(base.variables()), k * int(base.degree())
            )
            count = min(math.comb(k + terms - 1, k), dense, total)
            return count, k * (size - 1 + (terms - 1).bit_length())

        self._admit([n * int(d) for d in base.degrees()], *forecast(n))
        self._price(forecast(n // 2), forecast(n // 2))
        half = self._power(base, n // 2)
        square = self._times(half, half)
        return self._times(square, base) if n % 2 else square
