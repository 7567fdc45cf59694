"""Expand trees over the number field that their radicals generate."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from flint import arb, fmpq, fmpq_mpoly_ctx

from .._algebra.numbers import embedding
from .._algebra.rings import Table
from .._arith.field import FlintFraction, Polynomial
from .._runtime import limits
from .._runtime.deadline import Deadline
from .._runtime.limits import too_large
from .._runtime.sage import QQ, ZZ, PolynomialRing, QQbar, Ring, Scalar
from .._text import trees
from .._text.expansion import Expander
from .._text.towers import VARIABLE_UNDER_ROOT
from .._text.trees import Algebraic, Constant, Root, Term, Tree
from .constants import generated_field

from sage.rings.complex_interval_field import ComplexIntervalField


class Expansion(NamedTuple):
    names: list[str]
    field: Ring
    top: Table  # coprime to the denominator
    bottom: Table
    symbols: list[tuple[Scalar, Any]]  # constants, with the user's expressions for them


def _to_sage(c: fmpq) -> Scalar:
    return QQ((int(c.p), int(c.q)))


def _to_flint(c: Scalar) -> fmpq:
    return fmpq(int(c.numer()), int(c.denom()))


@lru_cache(maxsize=256)
def _rational_root(radicand: Scalar, order: int) -> Scalar:
    return QQbar(radicand) ** QQ((1, order))


def _ends(ball: arb) -> tuple[Scalar, Scalar]:
    middle, radius = (_to_sage(part.fmpq()) for part in (ball.mid(), ball.rad()))
    return middle - radius, middle + radius


@lru_cache(maxsize=256)
def _isolated_root(coefficients: tuple[int, ...], *box: tuple[Scalar, Scalar]) -> Scalar:
    bits = 64 + max(c.height().nbits() for ends in box for c in ends)
    intervals = ComplexIntervalField(bits)
    where = intervals(*(intervals(0).real().parent()(*ends) for ends in box))
    return QQbar.polynomial_root(PolynomialRing(ZZ, "x")(list(coefficients)), where)


def _evaluated(leaf: Constant, deadline: Deadline) -> Algebraic:
    """Return a constant as an element of QQbar, with a bound on its degree."""
    if isinstance(leaf, Algebraic):
        return leaf
    if isinstance(leaf, Root):
        value = _isolated_root(leaf.coefficients, _ends(leaf.ball.real), _ends(leaf.ball.imag))
        return Algebraic(value, len(leaf.coefficients) - 1)
    assert isinstance(leaf, trees.Radical)
    symbol = None if leaf.symbol is None else leaf.symbol ** QQ((1, leaf.order))
    if isinstance(leaf.base, Term) and not leaf.base.powers:
        return Algebraic(
            _rational_root(_to_sage(leaf.base.coefficient), leaf.order), leaf.order, symbol
        )
    (inner,) = expand([leaf.base], deadline)
    if any(any(e) for e in (*inner.top, *inner.bottom)):
        raise ValueError(VARIABLE_UNDER_ROOT)
    radicand = sum(inner.top.values(), inner.field.zero()) / sum(inner.bottom.values())
    if max(c.height().nbits() for c in radicand.list()) > limits.RADICAND_BITS:
        raise too_large("the number of bits under a root", limits.RADICAND_BITS)
    value = QQbar(radicand) ** QQ((1, leaf.order))
    return Algebraic(value, leaf.order * inner.field.degree(), symbol)


def number(leaf: Constant) -> Scalar:
    """Return a leaf without parameters as an element of QQbar."""
    if isinstance(leaf, trees.Adjoined):
        return embedding(leaf.value.parent())(leaf.value)
    return _evaluated(leaf, Deadline.current()).value


def _distinct(forest: Sequence[Tree], deadline: Deadline) -> tuple[list[Algebraic], dict[int, int]]:
    """Return the distinct constants, and the position among them of each leaf by its id."""
    found: list[Algebraic] = []
    position: dict[int, int] = {}
    for leaf in (leaf for tree in forest for leaf in trees.leaves(tree)):
        if not isinstance(leaf, Term) and id(leaf) not in position:
            new = _evaluated(leaf, deadline)
            same = (k for k, c in enumerate(found) if c.value is new.value or c.value == new.value)
            position[id(leaf)] = next(same, len(found))
            if position[id(leaf)] == len(found):
                found.append(new)
    return found, position


def _table(polynomial: Polynomial, field: Ring) -> Table:
    """Return the coefficients in the field, whose generator is the first variable."""
    if field is QQ:
        return {tuple(map(int, e[1:])): _to_sage(c) for e, c in polynomial.terms()}
    vectors: dict[tuple[int, ...], list[Scalar]] = {}
    for e, c in polynomial.terms():
        vectors.setdefault(tuple(map(int, e[1:])), [0] * field.degree())[e[0]] = _to_sage(c)
    return {e: field(vector) for e, vector in vectors.items()}


def _lowest_terms(top: Table, bottom: Table, field: Ring, deadline: Deadline) -> list[Table]:
    """Over a number field, FLINT has not seen all common factors."""
    if field is QQ or min(len(top), len(bottom)) < 2:
        return [top, bottom]
    ring = PolynomialRing(field, len(next(iter(top))), "v")
    a, b = ring(top), ring(bottom)
    common = deadline.guard(lambda: a.gcd(b), len(top) * len(bottom) > 10**5)
    return [{tuple(e): c for e, c in (q // common).dict().items()} for q in (a, b)]


def expand(
    forest: Sequence[Tree], deadline: Deadline, given: Ring | None = None
) -> list[Expansion]:
    """Multiply out, over one field. The generator of the number field ``given`` is a constant."""
    found = [trees.names_in(tree) for tree in forest]
    taken = set().union(*found)
    if len(taken) > limits.PARAMETERS + 2:
        raise too_large("the number of parameters", limits.PARAMETERS)
    constants, position = _distinct(forest, deadline)
    images: list[Scalar] = []
    generator = (
        None if given is None or given.variable_name() not in taken else given.variable_name()
    )
    if generator and constants:
        raise ValueError(
            f"the input has both radicals and the generator {generator} of a number field; "
            "write all constants in that generator"
        )
    if generator and given is not None:
        field = given if given.is_absolute() else given.absolute_field("a")
    else:
        field, images = generated_field([c[:2] for c in constants], taken, deadline)
    symbols = [(image, c.symbol) for image, c in zip(images, constants)]
    if any(symbol is None for _, symbol in symbols):
        symbols = []

    def expansion(tree: Tree, names: list[str]) -> Expansion:
        ring = fmpq_mpoly_ctx.get(("v", max(len(names), 1) + 1), "lex")

        def element(coordinates: list[Scalar]) -> Polynomial:
            padding = (0,) * (ring.nvars() - 1)
            return ring.from_dict({(k, *padding): _to_flint(c) for k, c in enumerate(coordinates)})

        values = [(element(image.list()), ring.constant(1)) for image in images]
        expander = Expander(
            ring,
            [None, *names],
            lambda leaf: values[position[id(leaf)]],
            None if field is QQ else element(field.polynomial().list()),
            {generator: element(_inward(given, field).list())} if generator else {},
        )
        fraction: FlintFraction = expander.cancel(*expander.evaluate(tree))
        if fraction[1].is_constant():
            fraction = fraction[0] / fraction[1], ring.constant(1)
        top, bottom = _lowest_terms(
            _table(fraction[0], field), _table(fraction[1], field), field, deadline
        )
        if generator and field is not given:
            back = field.structure()[0]
            top, bottom = ({e: back(c) for e, c in table.items()} for table in (top, bottom))
        return Expansion(names, given if generator else field, top, bottom, symbols)

    return [expansion(tree, sorted(own - {generator})) for tree, own in zip(forest, found)]


def _inward(given: Ring, absolute: Ring) -> Scalar:
    """Return the generator of a number field in its absolute form."""
    return given.gen() if absolute is given else absolute.structure()[1](given.gen())
