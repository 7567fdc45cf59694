"""The field of one root of an irreducible polynomial. No splitting field is ever built."""

from ..._runtime.sage import QQ, NumberField, PolynomialRing, Scalar, Univariate, pari


class Extension:
    """K(root), as an absolute number field. If K has parameters, the root must lie in K."""

    def __init__(self, polynomial: Univariate, name: str = "b") -> None:
        self._polynomial, self._line = polynomial, polynomial.parent()
        base = polynomial.base_ring()
        self._old_generator = None
        if polynomial.degree() == 1:
            self.field, self.root = base, -polynomial[0]
        else:
            self._make_absolute(name)

    def _make_absolute(self, name: str) -> None:
        polynomial, base = self._polynomial, self._line.base_ring()
        rationals = PolynomialRing(QQ, "x")
        # scale * root is integral, and so is the new generator, scale * root + shift * a.
        scale = QQ.one().numer()
        for c in polynomial.list():
            scale = scale.lcm(c.denominator())
        integral = polynomial(self._line.gen() / scale).monic()
        if base is QQ:
            self.field = NumberField(rationals(integral.list()), name, check=False)
            self.root, self._generator = self.field.gen() / scale, self._line([0, scale])
            return
        relative = integral._pari_with_name("x")
        absolute, old, shift = pari.rnfequation(base.pari_polynomial("y"), relative, 1)
        self.field = NumberField(rationals(absolute.Vecrev().sage()), name, check=False)
        self._old_generator = self.field(rationals(old.lift().Vecrev().sage()))
        self.root = (self.field.gen() - int(shift) * self._old_generator) / scale
        self._generator = self._line([int(shift) * base.gen(), scale])

    def embed(self, c: Scalar) -> Scalar:
        if self._old_generator is None:
            return self.field(c)
        return self.field(c.polynomial()(self._old_generator))

    def evaluate(self, polynomial: Univariate) -> Scalar:
        """Return the value of a polynomial over K at the root."""
        total = self.field.zero()
        for c in reversed((polynomial % self._polynomial).list()):
            total = total * self.root + self.embed(c)
        return total

    def express(self, element: Scalar) -> Univariate:
        """Return the polynomial over K, of least degree, whose value at the root is given."""
        if self._polynomial.degree() == 1:
            return self._line([element])
        total = self._line.zero()
        for c in reversed(element.list()):
            total = (total * self._generator + c) % self._polynomial
        return total
