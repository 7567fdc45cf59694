"""The field of one root of an irreducible polynomial. No splitting field is ever built."""

from typing import Any

from ..._algebra.field import Field, coefficient_field
from ..._arith import factoring
from ..._arith.factoring import normalized
from ..._runtime.sage import QQ, PolynomialRing, Scalar, Univariate, pari


class RootField:
    """K(root) as a ``field`` with one generator, which is scale * root + shift * a."""

    def __init__(self, base: Field, polynomial: Univariate) -> None:
        self._base, self._polynomial = base, polynomial
        if polynomial.degree() == 1:
            self.field, self.root = base, -polynomial[0]
        elif base.parameter_count:
            self._over_parameters()
        else:
            self._over_numbers()

    def __reduce__(self) -> tuple[Any, ...]:
        return RootField, (self._base, self._polynomial)

    def _over_parameters(self) -> None:
        base = self._base
        found = factoring.extend(
            base.flint, base.to_flint(base.to_multivariate([self._polynomial], 0)[0])
        )
        self.field = field = coefficient_field(found.field.modulus, base.parameter_count)
        self.root, self._old = field.scalar(*map(field.from_flint, found.root)), found.old
        x, _, a = base.flint.ring.gens()[:3]
        self._generator = base.flint.reduce(found.scale * x + found.shift * a)

    def _over_numbers(self) -> None:
        """Find one generator for the root and the old number field, with PARI."""
        polynomial, line, base = self._polynomial, self._base.univariate_ring, self._base.constants
        scale = QQ.one().numer()
        for c in polynomial.list():
            scale = scale.lcm(c.denominator())
        integral = polynomial(line.gen() / scale).monic()
        modulus, old, shift = integral.list(), [0], 0
        if base is not QQ:
            found = pari.rnfequation(base.pari_polynomial("y"), integral._pari_with_name("x"), 1)
            modulus = found[0].Vecrev().sage()
            old = found[1].lift().Vecrev().sage()
            shift = int(found[2])
        self.field = coefficient_field(tuple(map(int, modulus)))
        self._old = self.field.constants(PolynomialRing(QQ, "x")(old))
        self.root = (self.field.constants.gen() - shift * self._old) / scale
        self._generator = line([shift * base.gen(), scale])

    def embed(self, c: Scalar) -> Scalar:
        base, field = self._base, self.field
        if base is field:
            return c
        if not base.parameter_count:
            return field.constants(c if base.degree == 1 else c.polynomial()(self._old))
        parts = map(
            base.to_flint,
            base.to_multivariate([base.univariate_ring([c]), base.univariate_ring.one()], 0),
        )
        return field.scalar(
            *map(field.from_flint, factoring.mapped(field.flint, [*parts], self._old))
        )

    def evaluate(self, polynomial: Univariate) -> Scalar:
        """Return the value of a polynomial over K at the root."""
        total = self.field.scalars.zero()
        for c in reversed((polynomial % self._polynomial).list()):
            total = total * self.root + self.embed(c)
        return total

    def express(self, element: Scalar) -> Univariate:
        """Return the polynomial over K, of least degree, whose value at the root is given."""
        base, field = self._base, self.field
        if base is field:
            return base.univariate_ring([element])
        if base.parameter_count:
            parts = map(
                field.to_flint,
                field.to_multivariate(
                    [field.univariate_ring([element]), field.univariate_ring.one()], 0
                ),
            )
            value = self._generator, self._generator**0
            top, bottom = factoring.mapped(base.flint, normalized(field.flint, *parts), value)
            above, below = (base.to_univariate(base.from_flint(q), 0) for q in (top, bottom))
            return above * ~below[0] % self._polynomial
        total = base.univariate_ring.zero()
        for c in reversed(element.list()):
            total = (total * self._generator + c) % self._polynomial
        return total
