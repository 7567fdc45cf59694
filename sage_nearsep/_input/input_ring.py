"""The user's names and rings, and the way from an internal answer back into them."""

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from typing import Any

from .._algebra.field import Field, Fraction, Pair, coefficient_field
from .._check.places import Modulus
from .._check.record import Names
from .._runtime.sage import (
    QQ,
    ZZ,
    Multivariate,
    NumberField,
    PolynomialRing,
    Ring,
    Scalar,
    Univariate,
)
from . import rings, symbolic
from .constants import Constants, unused

from sage.rings.fraction_field_element import FractionFieldElement


class _OverLaurent(FractionFieldElement):
    """Sage takes a Laurent polynomial over K(t) for a scalar of K(t), and fails in ``q*p``."""

    def __mul__(self, other: Any) -> Any:
        if rings.is_laurent_over_field(getattr(other, "parent", bool)()):
            other = self.parent()(other)
        return FractionFieldElement.__mul__(self, other)


class InputRing:
    """Where answers go: SR, the fraction field of the user's ring, or a new such field."""

    def __init__(
        self,
        constants: Constants,
        variables: Sequence[str],
        parameters: Sequence[str],
        ring: Ring | None = None,
        symbols: Sequence[tuple[Scalar, Any]] = (),
    ) -> None:
        self.constants = constants
        self.field: Field = coefficient_field(constants.modulus, len(parameters))
        generator = unused(constants.name, [*variables, *parameters])
        self.names = Names(tuple(variables), tuple(parameters), generator)
        self.is_symbolic = ring is not None and ring is symbolic.symbolic_ring()
        self._ring, self._symbols = ring, symbols

    @classmethod
    @lru_cache(maxsize=64)
    def of(cls, modulus: Modulus, names: Names) -> "InputRing":
        """Return new rings with the names that a certificate uses."""
        variables, parameters, generator = names
        field = QQ
        if len(modulus) > 2:
            field = NumberField(PolynomialRing(QQ, "x")(list(modulus)), generator)
        return cls(Constants(field), variables, parameters)

    def renamed(self, *variables: str, keep_symbolic: bool = True) -> "InputRing":
        """Return a ring with the same coefficients and new variables."""
        taken = [*self.names.parameters, self.constants.name]
        names = [unused(name, taken) for name in variables]
        ring = self._ring if self.is_symbolic and keep_symbolic else None
        return InputRing(self.constants, names, self.names.parameters, ring, self._symbols)

    @cached_property
    def ambient(self) -> Ring:
        if self._ring is not None:
            return self._ring if self.is_symbolic else self._ring.fraction_field()
        base = self.constants.parent
        if self.names.parameters:
            base = PolynomialRing(base, self.names.parameters).fraction_field()
        return PolynomialRing(base, self.names.variables).fraction_field()

    @cached_property
    def slots(self) -> dict[str, int]:
        """The position of each name among the variables of ``field.ring``."""
        variables, parameters, _ = self.names
        slots = {name: k for k, name in enumerate(variables)}
        return slots | {name: k for k, name in enumerate(parameters, 2)}

    @cached_property
    def _write_constant(self) -> Callable[[Scalar], Any]:
        return symbolic.writer(self.constants.parent, self._symbols)

    def _polynomial(self, polynomial: Multivariate) -> Any:
        outward = self.constants.outward
        if self.is_symbolic:
            symbols = [(self.ambient.symbol(name), k) for name, k in self.slots.items()]
            terms = []
            for exponents, c in polynomial.dict().items():
                term = self._write_constant(outward(c))
                for symbol, k in symbols:
                    term *= symbol ** exponents[k]
                terms.append(term)
            return self.ambient.zero().add(*terms)
        slots = [self.slots.get(name) for name in rings.tower(self.ambient).names]
        table = {
            tuple([0 if k is None else exponents[k] for k in slots]): outward(c)
            for exponents, c in polynomial.dict().items()
        }
        return rings.put_together(table, rings.ring_under(self.ambient))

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
            and set(self.names.variables) == set(tower.names[tower.in_field :])
        ):
            lead = bottom
            while rings.ring_under(lead.parent()) is None:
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

    def function(self, f: Fraction, side: int) -> Any:
        return self.fraction(*self.field.spread(f, side))

    def pair(self, pair: Pair) -> tuple[Any, Any]:
        return self.function(pair[0], 0), self.function(pair[1], 1)

    def polynomial(self, top: Multivariate, bottom: Multivariate) -> Any:
        """Return a polynomial over K, in the user's polynomial ring if that holds it."""
        value = self.fraction(top, bottom)
        return value if self.is_symbolic or not value.denominator().is_one() else value.numerator()

    def univariate(self, polynomial: Univariate, side: int) -> Any:
        return self.polynomial(*self.field.spread([polynomial, polynomial**0], side))

    def scalar(self, c: Scalar) -> Any:
        """Return an element of K in the field of the user's constants and parameters."""
        if not self.field.rank:
            return self.constants.outward(c)
        plain = self.renamed("x", keep_symbolic=False)
        return plain.univariate(self.field.line([c]), 0)[0]

    def one_variable(
        self, fraction: tuple[Multivariate, Multivariate], side: int
    ) -> Fraction | None:
        """Return a fraction as one over K[z], or ``None`` if the other variable occurs."""
        if any(q.degrees()[1 - side] > 0 for q in fraction):
            return None
        return self.field.gather(fraction[0], side), self.field.gather(fraction[1], side)
