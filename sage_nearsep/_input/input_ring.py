"""The user's names and rings, and the way from an internal answer back into them."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from typing import Any

from .._algebra import rings
from .._algebra.closure import AlgebraicFunctions
from .._algebra.field import (
    Field,
    MultivariateFraction,
    Pair,
    UnivariateFraction,
    coefficient_field,
    function_field,
)
from .._algebra.rings import Table
from .._arith.names import Names, unused
from .._arith.places import Modulus, is_relative
from .._arith.terms import PARAMETERS, XY, A
from .._runtime.sage import (
    QQ,
    ZZ,
    Multivariate,
    NumberField,
    PolynomialRing,
    QQbar,
    Ring,
    Scalar,
    Univariate,
)
from .._text import trees
from .._text.trees import Adjoined, Constant, Radical, Term
from . import radicals, symbolic
from .constants import Constants, Roots

from sage.rings.fraction_field_element import FractionFieldElement


class _OverLaurent(FractionFieldElement):
    """Sage takes a Laurent polynomial over K(t) for a scalar of K(t), and fails in ``q*p``."""

    def __mul__(self, other: Any) -> Any:
        if rings.is_laurent_over_field(getattr(other, "parent", bool)()):
            other = self.parent()(other)
        return FractionFieldElement.__mul__(self, other)


def rational_if_so(value: Scalar) -> Scalar:
    """SR is asked for a number only, since its test for equality would start Maxima."""
    is_open = hasattr(value, "is_numeric") and not value.is_numeric()
    return value if is_open or value not in QQ else QQ(value)


class InputRing:
    """Where answers go: SR, the fraction field of the user's ring, or a new such field."""

    def __init__(
        self,
        constants: Constants,
        names: Names,
        ring: Ring | None = None,
        symbols: Sequence[tuple[Scalar, Any]] = (),
    ) -> None:
        self.constants = constants
        self.field: Field = coefficient_field(constants.modulus, *names.shape())
        taken = [*sum(names.sides, ()), *names.parameters]
        name = constants.name if constants.has_fitting_name() else "a"
        self.names = names._replace(generator=unused(name, taken))
        self.is_symbolic = ring is not None and ring is symbolic.symbolic_ring()
        self._ring, self._symbols = ring, symbols

    @classmethod
    @lru_cache(maxsize=64)
    def of(cls, modulus: Modulus, names: Names) -> "InputRing":
        """Return new rings with the names that a certificate uses."""
        if is_relative(modulus):
            constants = Roots(modulus)
            constants.name = names.generator
            return cls(constants, names)
        field = QQ
        if len(modulus) > 2:
            field = NumberField(PolynomialRing(QQ, "x")(list(modulus)), names.generator)
        return cls(Constants(field), names)

    def renamed(self, *variables: str, keep_symbolic: bool = True) -> "InputRing":
        """Return a ring with the same coefficients and new variables, one on each side."""
        taken = [*self.names.parameters, self.constants.name, *self._root_names()]
        names = Names(tuple(unused(name, taken) for name in variables), self.names.parameters)
        keep_symbolic |= isinstance(self.constants, Roots)  # no other ring has the radicals
        ring = self._ring if self.is_symbolic and keep_symbolic else None
        return InputRing(self.constants, names, ring, self._symbols)

    def _root_names(self) -> tuple[str, ...]:
        scalars = getattr(self.constants, "scalars", None)
        return () if scalars is None else rings.tower(scalars).names

    @cached_property
    def scalars(self) -> Ring:
        """The field of the user's constants and parameters."""
        constants, names = self.constants, self.names
        if not isinstance(constants, Roots):
            base = constants.parent
            return (
                PolynomialRing(base, names.parameters).fraction_field()
                if names.parameters
                else base
            )
        if constants.scalars is not None:
            return constants.scalars
        return function_field(constants.modulus, names.parameters, names.generator)

    @cached_property
    def ambient(self) -> Ring:
        if self._ring is not None:
            return self._ring if self.is_symbolic else self._ring.fraction_field()
        return PolynomialRing(self.scalars, sum(self.names.sides, ())).fraction_field()

    @cached_property
    def slots(self) -> dict[str, int]:
        """The position of each name among the variables of ``field.ring``."""
        slots = {name: k for k, name in enumerate(self.names.variables)}
        behind = self.names.of_exponents()[len(slots) + 1 :]
        return slots | {name: k for k, name in enumerate(behind, 2)}

    @cached_property
    def _root(self) -> Any:
        """The a of algebraic functions, in the ring of the answers' numerators."""
        tree = self.constants.tree
        ring: Ring = self.ambient if self.is_symbolic else rings.ring_under(self.ambient)
        if tree is None or (self._ring is None and not self._root_names()):
            return ring(self.scalars.gen())

        def leaf(node: Term | Constant) -> Any:
            if isinstance(node, Term):
                exponents = [0] * len(self.field.ring.gens())
                for name, k in node.powers.items():
                    exponents[self.slots[name]] = k
                top, bottom = ([max(sign * k, 0) for k in exponents] for sign in (1, -1))
                value = self._put({tuple(top): QQ(str(node.coefficient))})
                return value / self._put({tuple(bottom): 1}) if any(bottom) else value
            if isinstance(node, Radical):
                return trees.evaluate(node.base, leaf) ** QQ((1, node.order))
            if isinstance(node, Adjoined) and not self.is_symbolic:
                return ring(node.value)
            return ring(radicals.number(node).radical_expression())

        return ring(trees.evaluate(tree, leaf))

    def generator_in(self, field: Ring, values: dict[str, Scalar]) -> Scalar:
        """Return a in an algebraically closed field, at values of the parameters there."""
        constants, line = self.constants, PolynomialRing(field, "z")
        if not isinstance(constants, Roots):
            return field(constants.generator)

        def leaf(node: Term | Constant) -> Scalar:
            if isinstance(node, Term):
                powers = (values[name] ** k for name, k in node.powers.items())
                return math.prod(powers, start=field(QQ(str(node.coefficient))))
            if isinstance(node, Radical):
                return trees.evaluate(node.base, leaf) ** QQ((1, node.order))
            if isinstance(node, Adjoined) and rings.tower(node.value.parent()).names:
                polynomial = line([trees.evaluate(c, leaf) for c in node.coefficients])
                return polynomial.roots(multiplicities=False)[-1]
            return field(radicals.number(node))

        assert constants.tree is not None
        return trees.evaluate(constants.tree, leaf)

    def at(self, polynomial: Multivariate, field: Ring, values: dict[str, Scalar]) -> Table:
        """Return the coefficients in x and y, in such a field and at such values."""
        point = [self.generator_in(field, values), *(values[n] for n in self.names.parameters)]
        table: Table = {}
        for e, c in self.field.rationals(polynomial).items():
            table[e[XY]] = table.get(e[XY], 0) + math.prod(map(pow, point, e[2:]), start=field(c))
        return table

    @cached_property
    def generator(self) -> Scalar:
        """What a stands for: an algebraic number, or with parameters an algebraic function."""
        if not self.names.parameters:
            return self.generator_in(QQbar, {})
        field = AlgebraicFunctions(self.names.parameters)
        return self.generator_in(field, dict(zip(self.names.parameters, field.gens())))

    @cached_property
    def _write_constant(self) -> Callable[[Scalar], Any]:
        return symbolic.writer(self.constants.parent, self._symbols)

    def _put(self, table: dict[Any, Scalar]) -> Any:
        """Return the polynomial with the user's constants at the exponents of ``field.ring``."""
        if self.is_symbolic:
            symbols = [(self.ambient.symbol(name), k) for name, k in self.slots.items()]
            terms = []
            for exponents, c in table.items():
                term = self._write_constant(c)
                for symbol, k in symbols:
                    term *= symbol ** exponents[k]
                terms.append(term)
            return self.ambient.zero().add(*terms)
        slots = [self.slots.get(name) for name in rings.tower(self.ambient).names]
        moved = {tuple([0 if k is None else e[k] for k in slots]): c for e, c in table.items()}
        return rings.put_together(moved, rings.ring_under(self.ambient))

    def _polynomial(self, polynomial: Multivariate) -> Any:
        """Return a polynomial of ``field.ring`` in the user's names and constants."""
        if not isinstance(self.constants, Roots):
            return self._put({e: self.constants.outward(c) for e, c in polynomial.dict().items()})
        tables: dict[int, dict[Any, Scalar]] = {0: {}}
        for e, c in self.field.rationals(self.field.reduce(polynomial)).items():
            tables.setdefault(e[A], {})[e[XY] + e[PARAMETERS]] = c
        total: Any = sum(
            self._put(t) * self._root**k if k else self._put(t) for k, t in tables.items()
        )
        return total.expand() if self.is_symbolic else total

    def parts(self, top: Multivariate, bottom: Multivariate) -> tuple[Any, Any]:
        """Return a numerator and a denominator, the latter monic if the user's ring allows."""
        tower = None if self.is_symbolic else rings.tower(self.ambient)
        scale = ~bottom.lc()
        top, bottom = top * scale, bottom * scale
        if tower and tower.constants is ZZ:
            top, bottom = map(self.field.to_polynomial, self.field.to_terms(top, bottom))
        top, bottom = self._polynomial(top), self._polynomial(bottom)
        if (
            tower
            and tower.in_field
            and set(sum(self.names.sides, ())) == set(tower.names[tower.in_field :])
        ):
            lead = bottom
            while rings.ring_under(lead.parent()) is None and not rings.is_extension(lead.parent()):
                lead = lead.lc() if hasattr(lead, "lc") else lead.leading_coefficient()
            if lead != 1:
                top, bottom = top * ~lead, bottom * ~lead
        return top, bottom

    def fraction(self, top: Multivariate, bottom: Multivariate) -> Any:
        """Return the quotient of two coprime polynomials."""
        top, bottom = self.parts(top, bottom)
        ambient = self.ambient
        if self.is_symbolic or not hasattr(ambient, "_element_class"):
            return ambient(top) / ambient(bottom)
        kind = _OverLaurent if rings.is_laurent_over_field(self._ring) else ambient._element_class
        return kind(ambient, top, bottom, coerce=False, reduce=False)

    def fractions(self, pair: Sequence[MultivariateFraction]) -> tuple[Any, Any]:
        return self.fraction(*pair[0]), self.fraction(*pair[1])

    def function(self, f: UnivariateFraction, side: int) -> Any:
        return self.fraction(*self.field.to_multivariate(f, side))

    def halves(self, pair: Pair) -> list[MultivariateFraction]:
        """Return f(x) and g(y) as fractions of polynomials in all the variables."""
        (a, b), (c, d) = (self.field.to_multivariate(h, side) for side, h in enumerate(pair))
        return [(a, b), (c, d)]

    def pair(self, pair: Pair) -> tuple[Any, Any]:
        return self.function(pair[0], 0), self.function(pair[1], 1)

    def polynomial(self, top: Multivariate, bottom: Multivariate) -> Any:
        """Return a polynomial over K, in the user's polynomial ring if that holds it."""
        value = self.fraction(top, bottom)
        return value if self.is_symbolic or not value.denominator().is_one() else value.numerator()

    def univariate(self, polynomial: Univariate, side: int) -> Any:
        return self.polynomial(*self.field.to_multivariate([polynomial, polynomial**0], side))

    def scalar(self, c: Scalar) -> Any:
        """Return an element of K in the field of the user's constants and parameters."""
        if not self.names.parameters and not isinstance(self.constants, Roots):
            return self.constants.outward(c)
        plain = self.renamed("x", keep_symbolic=False)
        value = plain.univariate(plain.field.univariate_ring([c]), 0)
        return value if plain.is_symbolic else value[0]
