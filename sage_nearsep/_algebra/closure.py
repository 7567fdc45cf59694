"""Algebraic functions of the parameters, as ``QQbar`` has algebraic numbers.

The parameters stand for fixed real numbers that are algebraically independent. An element is an
irreducible polynomial over QQ(t, ...) and one of its complex roots there. Arithmetic eliminates
exactly; balls only exclude the other roots.
"""

import math
import random
import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx

from .._arith.field import Polynomial, to_terms
from .._arith.names import unused
from .._runtime.calls import protected_methods
from .._runtime.sage import AA, QQ, ZZ, PolynomialRing, QQbar, Scalar, latex, load_symbolic_ring
from . import rings
from .numbers import embedding

from sage.categories.fields import Fields
from sage.categories.number_fields import NumberFields
from sage.rings.complex_arb import ComplexBallField
from sage.rings.ring import Field
from sage.structure.element import FieldElement
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE
from sage.structure.unique_representation import UniqueRepresentation

Coefficients = dict[
    tuple[int, ...], Any
]  # rational coefficients, by exponents that end in the parameters'
Minimal = tuple[tuple[tuple[int, ...], int], ...]  # sorted terms in z and the parameters
Ball = Any


@lru_cache(maxsize=64)
def _values(parameter_count: int, bits: int) -> list[Ball]:
    """Large integers plus exp(-sqrt(2)), exp(-sqrt(3)), ...; by Lindemann and Weierstrass."""
    balls, prime, values = ComplexBallField(bits), ZZ.one(), []
    for integer in random.Random(0).sample(range(2**24, 2**25), parameter_count):
        prime = prime.next_prime()
        values.append(integer + (-balls(prime).sqrt()).exp())
    return values


def _at(table: Coefficients, point: Sequence[Ball], bits: int) -> Ball:
    balls = ComplexBallField(bits)
    terms = (math.prod(map(pow, point, e), start=balls(QQ(c))) for e, c in table.items())
    return sum(terms, balls.zero())


@lru_cache(maxsize=4096)
def _roots(minimal: Minimal, bits: int) -> list[Ball]:
    """Return disjoint balls round the roots."""
    columns: list[Coefficients] = [{} for _ in range(minimal[-1][0][0] + 1)]
    for e, c in minimal:
        columns[e[0]][e[1:]] = c
    coefficients = [_at(q, _values(len(minimal[0][0]) - 1, bits), bits) for q in columns]
    try:
        found = PolynomialRing(ComplexBallField(bits), "z")(coefficients).roots(
            multiplicities=False
        )
    except ValueError:  # how Sage says that the precision did not isolate them
        found = []
    if len(found) < len(columns) - 1:
        return _roots(minimal, 2 * bits)
    return found


def _rounded(z: Ball) -> tuple[Any, ...]:
    """Return the two parts without the noise that would tell equal ones apart."""
    return tuple(part.mid().n(40) * (not part.contains_zero()) for part in (z.real(), z.imag()))


@lru_cache(maxsize=4096)
def _isolated(minimal: Minimal) -> list[Ball]:
    """The real roots come first, and conjugates stand together."""

    def key(z: Ball) -> tuple[Any, ...]:
        real, imaginary = _rounded(z)
        return bool(imaginary), real, abs(imaginary), imaginary

    return sorted(_roots(minimal, 128), key=key)


def _ball(minimal: Minimal, index: int, bits: int) -> Ball:
    known = _isolated(minimal)[index]
    while len(near := [z for z in _roots(minimal, bits) if z.overlaps(z.parent()(known))]) > 1:
        bits *= 2
    return near[0]


def _monic(fraction: Scalar) -> Scalar:
    """Return a rational function with a monic denominator."""
    field = fraction.parent().fraction_field()
    top, bottom = field(fraction).numerator(), field(fraction).denominator()
    return field(top * ~bottom.lc(), bottom * ~bottom.lc())


@protected_methods(plain=("__init__", "__bool__"))
class AlgebraicFunction(FieldElement):
    """A coordinate of an orbit shows its ``polynomial`` over K, and its ``number`` as a root."""

    def __init__(self, parent: Any, minimal: Minimal, index: int) -> None:
        FieldElement.__init__(self, parent)
        self._minimal, self._index = minimal, index
        self._label: tuple[Any, int] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self.parent().variable_names(), self._minimal, self._index, self._label)

    def _labelled(self, polynomial: Any, number: int) -> "AlgebraicFunction":
        return _restore(
            self.parent().variable_names(), self._minimal, self._index, (polynomial, number)
        )

    @property
    def polynomial(self) -> Any:
        return self._label[0] if self._label else self.minpoly()

    @property
    def number(self) -> int:
        return self._label[1] if self._label else self._index + 1

    def minpoly(self) -> Any:
        r"""
        Return the minimal polynomial over the rational functions of the parameters.

        EXAMPLES::

            sage: from sage_nearsep import PoleOrbit
            sage: _, root = PoleOrbit("x*(y^2 - t) - 1", variables="x, y").list()[-1]
            sage: (root + 1).minpoly()
            z^2 - 2*z - t + 1
        """
        names = self.parent().variable_names()
        ring = PolynomialRing(
            PolynomialRing(QQ, len(names), names).fraction_field(), unused("z", names)
        )
        return ring(rings.put_together({(*e[1:], e[0]): c for e, c in self._minimal}, ring)).monic()

    def _acb_(self, field: Any) -> Ball:
        return field(_ball(self._minimal, self._index, field.precision()))

    def _plain(self) -> Any:
        """Return the same as a rational function or an algebraic number, if it is one."""
        if self._minimal[-1][0][0] == 1:
            value = -self.minpoly()[0]
            return QQ(value) if value in QQ else value
        if any(any(e[1:]) for e, _ in self._minimal):
            return None
        roots = PolynomialRing(QQ, "z")({e[0]: c for e, c in self._minimal}).roots(QQbar, False)
        return _narrowed(roots, 1, lambda z, balls: balls(z).overlaps(balls(self)))[0]

    def _rational_(self) -> Scalar:
        value = self._plain()
        if value is None:
            raise TypeError(f"{self} is not rational")
        return QQ(value)

    def _symbolic_(self, ring: Any) -> Any:
        return self.radical_expression()

    def _quadratic(self) -> tuple[Scalar, Scalar, Scalar]:
        """Return a, b and a squarefree c with self = a + b * sqrt(c)."""
        constant, slope, _ = self.minpoly().list()
        square = _monic(slope**2 / 4 - constant)
        unit, parts = (whole := square.numerator() * square.denominator()).lc(), whole.factor()
        core = math.prod((q for q, k in parts if k % 2), start=whole**0)
        core *= (
            (unit / core.lc()).squarefree_part()
            if unit.height().nbits() < 200
            else unit / core.lc()
        )
        root = math.prod((q ** (k // 2) for q, k in parts), start=whole**0)
        scale = root * (whole.lc() / (core * root**2).lc()).sqrt() / square.denominator()
        is_same = self + slope / 2 == scale * self.parent()(core).sqrt()
        a, b = (_monic(q) for q in (-slope / 2, scale))
        return a, b if is_same else -b, core

    def radical_expression(self) -> Any:
        r"""
        Return a symbolic expression, for a degree up to 2. It holds at large parameters.

        EXAMPLES::

            sage: from sage_nearsep import PoleOrbit
            sage: _, root = PoleOrbit("x*(y^2 - t) - 1", variables="x, y").list()[-1]
            sage: root.radical_expression()
            sqrt(t)
        """
        ring, value = load_symbolic_ring(), self._plain()
        if value is not None:
            return ring(value.radical_expression() if value.parent() is QQbar else value)
        if self._minimal[-1][0][0] > 2:
            raise ValueError(f"{self} has a degree above 2, and is not written in radicals")
        a, b, c = map(ring, self._quadratic())
        return a + b * c.sqrt()

    def _shown(self, show: Callable[[Any], Any], root: str, times: str, unknown: str) -> str:
        size = self._minimal[-1][0][0]
        if size == 2 and not self._label:
            a, b, c = self._quadratic()
            factor = f"({show(b)})" if " " in re.sub(r"\(.*\)", "", str(b)) else str(show(b))
            text = ("" if b == 1 else "-" if b == -1 else factor + times) + root.format(show(c))
            return f"{show(a)} + {text}".replace("+ -", "- ") if a else text
        if not self._label and (value := self._plain()) is not None:
            return str(show(value))
        return unknown.format(show(self.polynomial), self.number)

    def _repr_(self) -> str:
        return self._shown(repr, "sqrt({})", "*", "RootOf({}, {})")

    def _latex_(self) -> str:
        return self._shown(
            latex, r"\sqrt{{{}}}", " ", r"\operatorname{{RootOf}}_{{{1}}}\left({0}\right)"
        )

    def __bool__(self) -> bool:
        return len(self._minimal) > 1

    def __hash__(self) -> int:
        value = self._plain()
        return hash((self._minimal, self._index) if value is None else value)

    def _richcmp_(self, other: "AlgebraicFunction", op: int) -> Any:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        return ((self._minimal, self._index) == (other._minimal, other._index)) == (op == op_EQ)

    def _add_(self, other: "AlgebraicFunction") -> "AlgebraicFunction":
        if not self or not other:
            return self or other
        return self.parent().value({(1, 0): 1, (0, 1): 1}, {(): 1}, [self, other])

    def _mul_(self, other: "AlgebraicFunction") -> "AlgebraicFunction":
        if not self or not other:
            return self and other
        return self.parent().value({(1, 1): 1}, {(): 1}, [self, other])

    def _neg_(self) -> "AlgebraicFunction":
        return self.parent().value({(1,): -1}, {(): 1}, [self])

    def _div_(self, other: "AlgebraicFunction") -> "AlgebraicFunction":
        if not other:
            raise ZeroDivisionError("division by zero")
        return self.parent().value({(1, 0): 1}, {(0, 1): 1}, [self, other])

    def __invert__(self) -> "AlgebraicFunction":
        return self.parent().one() / self

    def __pow__(self, exponent: Any, modulus: None = None) -> "AlgebraicFunction":
        """A fractional power is the principal one."""
        n, order, base = QQ(exponent).numer(), int(QQ(exponent).denom()), self
        if order > 1 and self:
            roots = self.parent().roots([-self, *[0] * (order - 1), 1])
            balls = ComplexBallField(128)
            base = max(roots, key=lambda z: _rounded(balls(z)))
        return ~(base ** (-n)) if n < 0 else self.parent().value({(int(n),): 1}, {(): 1}, [base])

    def sqrt(self) -> "AlgebraicFunction":
        r"""
        Return the principal square root.

        EXAMPLES::

            sage: from sage_nearsep import PoleOrbit
            sage: _, root = PoleOrbit("x*(y^2 - t) - 1", variables="x, y").list()[-1]
            sage: root.sqrt().minpoly()
            z^4 - t
        """
        return self ** QQ((1, 2))


def _restore(names: tuple[str, ...], minimal: Minimal, index: int, label: Any) -> AlgebraicFunction:
    field = AlgebraicFunctions(names)
    element = field.element_class(field, minimal, index)
    element._label = label
    return element


def _narrowed(candidates: list[Any], count: int, fits: Callable[[Any, Any], bool]) -> list[Any]:
    bits = 128
    while len(candidates) > count:
        candidates, bits = [z for z in candidates if fits(z, ComplexBallField(bits))], 2 * bits
    return candidates


class AlgebraicFunctions(UniqueRepresentation, Field):
    """The algebraic closure of the rational functions in some parameters."""

    Element = AlgebraicFunction

    def __init__(self, names: tuple[str, ...]) -> None:
        Field.__init__(self, QQ, names, normalize=False, category=Fields().Infinite())
        self._rank = len(names)

    def _repr_(self) -> str:
        return f"Field of algebraic functions of {', '.join(self.variable_names())}"

    def characteristic(self) -> Any:
        return ZZ.zero()

    def is_exact(self) -> bool:
        return True

    def gens(self) -> tuple[AlgebraicFunction, ...]:
        return tuple(self.value({(*(0,) * k, 1): 1}, {(): 1}, []) for k in range(self._rank))

    def _coerce_map_from_(self, other: Any) -> bool:
        if not isinstance(other, Parent):
            return other is int
        names, _, _, constants, extensions = rings.tower(other)
        is_exact = any(constants is k for k in (ZZ, QQ, AA, QQbar)) or constants in NumberFields()
        return is_exact and not extensions and set(names) <= set(self.variable_names())

    def _element_constructor_(self, value: Any = 0) -> AlgebraicFunction:
        ring = QQ if isinstance(value, int) else value.parent()
        if not self._coerce_map_from_(ring):
            raise TypeError(f"{value} is not an algebraic function of {self.variable_names()}")
        names = rings.tower(ring).names
        if names:
            return self._from_summands(rings.take_apart(value, ring, len(names)), names)
        if value in QQ:
            return self.value({(): QQ(value)}, {(): 1}, [])
        number = QQbar(embedding(ring)(value))
        table = {(k, *(0,) * self._rank): c for k, c in number.minpoly().dict().items()}
        return self._among(table, 1, lambda z, balls: z.overlaps(balls(number)))[0]

    def _from_summands(self, summands: list[rings.Summand], names: Sequence[str]) -> Any:
        """Return the value of a fraction in the parameters that ``rings`` took apart."""
        total, own = self.zero(), self.variable_names()
        for table, divisors in summands:
            part = self.zero()
            by_constant: dict[Any, Coefficients] = {}
            for e, c in table.items():
                key = tuple(dict(zip(names, e)).get(name, 0) for name in own)
                by_constant.setdefault(1 if c in QQ else c, {})[key] = QQ(c) if c in QQ else 1
            for c, terms in by_constant.items():
                low = [min(0, *column) for column in zip(*terms)]
                top = {(1, *(i - k for i, k in zip(e, low))): q for e, q in terms.items()}
                part += self.value(top, {(0, *(-k for k in low)): 1}, [self(c)])
            total += part / math.prod(
                (self._from_summands(q, names) for q in divisors), start=self.one()
            )
        return total

    def _polynomial(self, table: Coefficients, count: int) -> Polynomial:
        """Return a polynomial in some unknowns and the parameters. Short exponents are padded."""
        size = count + self._rank
        items = {(*e, *(0,) * size)[:size]: fmpq(str(c)) for e, c in table.items()}
        return fmpq_mpoly_ctx.get(("v", size), "lex").from_dict(items)

    def _eliminated(
        self, relation: Polynomial, elements: Sequence[AlgebraicFunction]
    ) -> Coefficients:
        """Return a polynomial in z alone, given one in z and the elements."""
        count = len(elements)
        for k, element in enumerate(elements):
            table = {
                (0, *(e[0] * (j == k) for j in range(count)), *e[1:]): c
                for e, c in element._minimal
            }
            relation = self._polynomial(table, 1 + count).resultant(relation, 1 + k)
        return {(e[0], *e[1 + count :]): c for e, c in relation.terms()}

    def roots_of(self, table: Coefficients) -> list[AlgebraicFunction]:
        """Return the distinct roots of a polynomial in z and the parameters."""
        factors = [q for q, _ in self._polynomial(table, 1).factor()[1] if q.degrees()[0] > 0]
        minimals = (to_terms(q / q.leading_coefficient()) for q in factors)
        ordered = sorted(tuple(sorted(terms.items())) for terms in minimals)
        return [self.element_class(self, q, k) for q in ordered for k in range(q[-1][0][0])]

    def _among(
        self, multiple: Coefficients, count: int, fits: Callable[[Ball, Any], bool]
    ) -> list[AlgebraicFunction]:
        """Return those ``count`` roots whose balls never cease to fit."""
        return _narrowed(self.roots_of(multiple), count, lambda z, balls: fits(balls(z), balls))

    def value(
        self, top: Coefficients, bottom: Coefficients, elements: Sequence[AlgebraicFunction]
    ) -> Any:
        """Return a fraction in the elements and the parameters; no conjugate of its bottom is 0."""
        above, below = ({(k, *e): c for e, c in q.items()} for k, q in enumerate((top, bottom)))
        relation = self._polynomial(above, 1 + len(elements)) - self._polynomial(
            below, 1 + len(elements)
        )

        def fits(z: Ball, balls: Any) -> bool:
            bits = balls.precision()
            point = [*map(balls, elements), *_values(self._rank, bits)]
            return bool((z * _at(bottom, point, bits)).overlaps(_at(top, point, bits)))

        return self._among(self._eliminated(relation, elements), 1, fits)[0]

    def roots(self, coefficients: Sequence[Any]) -> list[AlgebraicFunction]:
        """Return the roots of a squarefree polynomial."""
        elements, n = [*map(self, coefficients)], len(coefficients)
        table = {(k, *(int(j == k) for j in range(n))): 1 for k in range(n)}
        multiple = self._eliminated(self._polynomial(table, 1 + n), elements)
        return self._among(
            multiple,
            n - 1,
            lambda z, balls: sum(
                (balls(c) * z**k for k, c in enumerate(elements)), balls.zero()
            ).contains_zero(),
        )

    def _roots_univariate_polynomial(
        self, p: Any, ring: Any = None, multiplicities: bool = True, algorithm: Any = None
    ) -> Any:
        if multiplicities or ring not in (None, self):
            raise NotImplementedError("pass multiplicities=False")
        return self.roots((p // p.gcd(p.derivative())).list())
