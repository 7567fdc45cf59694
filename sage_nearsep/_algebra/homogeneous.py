"""The homogeneous case: when a polynomial in one variable divides some z^N - c."""

from .._runtime.sage import QQ, PolynomialRing, Scalar, Univariate, matrix


def _constant(c: Scalar) -> Scalar | None:
    """Return an element of K as an algebraic number, or ``None`` if a parameter occurs."""
    if c.parent() is QQ or hasattr(c, "minpoly"):
        return c
    top, bottom = c.numerator(), c.denominator()
    ratio = top.lc() / bottom.lc()
    return ratio if top == bottom * ratio else None


def divides_binomial(polynomial: Univariate) -> bool:
    """Whether the roots, of which none is 0, are distinct and differ by roots of unity."""
    monic = polynomial.monic()
    n = monic.degree()
    if n == 1:
        return True
    if monic.gcd(monic.derivative()).degree() > 0:
        return False
    # The ratios are roots of unity exactly when root^n / (product of the roots) is one for
    # each root.
    # A quotient ring would do, but over a field with parameters it starts a Singular process.
    element = monic.parent().gen() ** n * ~monic[0] % monic
    charpoly = matrix([(element.shift(k) % monic).padded_list(n) for k in range(n)]).charpoly("w")
    constants = [_constant(c) for c in charpoly.list()]
    if any(c is None for c in constants):
        return False
    numbers = PolynomialRing(constants[-1].parent(), "w")(constants)  # type: ignore[union-attr]
    return all(factor.is_cyclotomic() for factor, _ in norm(numbers).factor())


def norm(polynomial: Univariate) -> Univariate:
    """Return the product of the conjugates of a polynomial over a number field."""
    field = polynomial.base_ring()
    if field is QQ:
        return polynomial
    ring = PolynomialRing(QQ, "w")
    lifted = polynomial._pari_with_name("x").liftpol()
    return ring(field.pari_polynomial("y").polresultant(lifted, "y").Vecrev().sage())
