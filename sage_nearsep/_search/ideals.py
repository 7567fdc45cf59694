"""The polynomial pairs (f(x), g(y)) whose difference lies in an ideal I of K[x, y].

Write I as d times an ideal J of dimension 0, where d is the gcd of the generators. If d is
constant, linear algebra in K[x, y]/J finds all pairs. Otherwise each pair is h(f), h(g) for the
generator (f, g) of the curve d = 0, and the same linear algebra finds the polynomials h. This
follows Buchacher, Kauers and Pogudin, "Separating variables in bivariate polynomial ideals".
"""

import itertools
from collections.abc import Iterator
from typing import Any

from .._algebra.curve import Curve
from .._algebra.field import Field, MultivariateFraction, Pair
from .._input.input_ring import InputRing
from .._input.reading import primitive_curve
from .._runtime import limits
from .._runtime.deadline import Deadline
from .._runtime.sage import Multivariate, PolynomialRing, Univariate
from .separation.solver import decide, functions

from sage.rings.polynomial.term_order import TermOrder

_Polynomials = tuple[Univariate, Univariate]


def _bound_exponents(polynomials: list[Multivariate]) -> None:
    """Refuse an ideal whose Groebner basis might need larger exponents than Singular keeps.

    Its coefficients are minors of a Macaulay matrix with at most 2 d^2 + d columns.
    """
    exponents = [tuple(e) for q in polynomials for e in q.exponents()]
    d, height = max(e[0] + e[1] for e in exponents), max(max(e[2:]) for e in exponents)
    if (2 * d * d + d) * height > limits.SINGULAR_EXPONENT:
        raise limits.too_large(
            "the degree in a parameter that a Groebner basis may reach", limits.SINGULAR_EXPONENT
        )


class _Quotient:
    """K[x, y] modulo an ideal of dimension 0, or the unit ideal."""

    def __init__(self, field: Field, generators: list[Multivariate]) -> None:
        self.field = field
        # Over parameters, Singular would reduce with exponents of 16 bits.
        options = {"implementation": "generic"} if field.parameter_count else {}
        self._ring = PolynomialRing(field.scalars, ["x", "y"], **options)
        ring = field.ring
        if field.parameter_count:
            _bound_exponents(generators)
            # With x and y ahead of the parameters, a Groebner basis stays one over K.
            order = TermOrder("degrevlex", 2) + TermOrder("degrevlex", ring.ngens() - 2)
            if field.is_relative:
                generators = [*generators, field.from_flint(field.flint.minimal)]
            ring = ring.change_ring(order=order)
        basis = ring.ideal([ring(q.dict()) for q in generators]).groebner_basis("libsingular:std")
        self._basis = [*filter(None, (self.convert(field.ring(q.dict())) for q in basis))]

    def convert(self, polynomial: Multivariate) -> Any:
        columns = self.field.columns(polynomial, 0)
        return self._ring({(i, j): c for j, q in enumerate(columns) for i, c in q.dict().items()})

    def embed(self, polynomial: Univariate, side: int) -> Any:
        return self.reduce(self._ring(polynomial(self._ring.gen(side))))

    def reduce(self, element: Any) -> Any:
        if not self.field.parameter_count:
            return self._ring(element.reduce(self._basis))
        rest = self._ring.zero()  # Sage would ask a Singular process
        while element:
            i, j = element.lm().exponents()[0]
            for divisor in self._basis:
                a, b = divisor.lm().exponents()[0]
                if a <= i and b <= j:
                    element -= divisor * self._ring({(i - a, j - b): element.lc() / divisor.lc()})
                    break
            else:
                rest, element = rest + element.lt(), element - element.lt()
        return rest

    def powers(self, element: Any) -> Iterator[Any]:
        power = self.reduce(self._ring.one())
        while True:
            yield power
            power = self.reduce(power * element)


class _Span:
    """Finds linear relations. Each vector has a tag, which is combined along with it."""

    def __init__(self) -> None:
        self._rows: dict[Any, tuple[Any, tuple[Univariate, ...]]] = {}

    def relation(self, vector: Any, *tag: Univariate) -> Any:
        """Return the tag of a relation with the earlier vectors, or else keep the vector."""
        while vector:
            key = tuple(vector.lm().exponents()[0])
            if key not in self._rows:
                self._rows[key] = vector, tag
                return None
            row, row_tag = self._rows[key]
            factor = vector.lc() / row.lc()
            vector, tag = vector - row * factor, tuple(a - b * factor for a, b in zip(tag, row_tag))
        return tag


def _eliminant(quotient: _Quotient, side: int) -> Univariate:
    """Return the least polynomial of the ideal in x alone (side 0) or in y alone."""
    span, z = _Span(), quotient.field.univariate_ring.gen()
    powers = enumerate(quotient.powers(quotient.embed(z, side)))
    return next(filter(None, (span.relation(power, z**k) for k, power in powers)))[0]


def _multiples(polynomial: Univariate, side: int) -> list[_Polynomials]:
    """Return generators for the multiples of a polynomial, with 0 on the other side."""
    multiples = [polynomial.shift(k) for k in range(polynomial.degree())]
    return [(0 * q, q) if side else (q, 0 * q) for q in multiples]


def _for_points(quotient: _Quotient) -> list[_Polynomials]:
    """Return generators for an ideal of dimension 0."""
    z = quotient.field.univariate_ring.gen()
    a, b = _eliminant(quotient, 0), _eliminant(quotient, 1)
    if a == 1:
        return [(a, 0 * a), *_multiples(z, 0), *_multiples(z, 1)]
    span = _Span()
    for k, power in zip(range(a.degree()), quotient.powers(quotient.embed(z, 0))):
        span.relation(power, z**k, 0 * z)
    powers = zip(range(b.degree()), quotient.powers(quotient.embed(z, 1)))
    found = [span.relation(-power, 0 * z, z**k) for k, power in powers if k]
    mixed = [(f.monic(), g * ~f.leading_coefficient()) for f, g in filter(None, found)]
    return [*mixed, *_multiples(a, 0), *_multiples(b, 1)]


def _for_curve(quotient: _Quotient, curve: Curve, pair: Pair) -> list[_Polynomials]:
    """Return the h(f), h(g) for which (h(f) - h(g))/d lies in I : d.

    These h form a subalgebra of finite codimension. One h for each generator of its
    semigroup of degrees generates it.
    """
    field, ((f, _), (g, _)) = quotient.field, pair
    (f_n, f_d), (g_n, g_d) = field.to_multivariate(pair[0], 0), field.to_multivariate(pair[1], 1)
    cofactor = quotient.convert(field.quotient(f_n * g_d - g_n * f_d, curve.polynomial))
    f_image, g_powers = quotient.embed(f, 0), quotient.powers(quotient.embed(g, 1))
    span, z, vector = _Span(), field.univariate_ring.gen(), 0 * cofactor
    found: list[Univariate] = []
    degrees = [True]  # whether each degree occurs
    for k in itertools.count(1):
        vector = quotient.reduce(vector * f_image + next(g_powers) * cofactor)
        relation = span.relation(vector, z**k)
        if relation and not any(degrees[k - h.degree()] for h in found):
            found.append(relation[0])
        degrees.append(bool(relation))
        if found and all(degrees[-found[0].degree() :]):
            break
    return [(h(f), h(g)) for h in found]


def algebra_generators(
    input_ring: InputRing, polynomials: list[Multivariate], deadline: Deadline
) -> list[_Polynomials]:
    """Return generators of the algebra of pairs, for one variable on each side."""
    field = input_ring.field
    if not polynomials:
        return []
    divisor = deadline.guard(lambda: field.gcd(*polynomials))
    m, n = divisor.degrees()[:2]

    def quotient() -> _Quotient:
        return _Quotient(field, [field.quotient(q, divisor) for q in polynomials])

    if not m and not n:
        return deadline.guard(lambda: _for_points(quotient()))
    if not m or not n:
        # At a root of the divisor f - g vanishes identically, so the other side is constant.
        side = int(not m)
        eliminant = deadline.guard(lambda: _eliminant(quotient(), side))
        return _multiples((field.to_univariate(divisor, side) * eliminant).monic(), side)
    curve = Curve.of(field, divisor).primitive(deadline)
    if curve.bidegree != (m, n):
        return []  # a factor in one variable makes one side constant, and the rest the other
    if any(side[-1].degree() for side in curve.sides):
        return []  # the leading coefficients of a divisor of f(x) - g(y) are constant
    pair = decide(curve, input_ring.names, "fibres", deadline).pair
    # A polynomial pair has no pole but infinity, and then neither has the generator.
    if pair is None or pair[0][1].degree() or pair[1][1].degree():
        return []
    return deadline.guard(lambda: _for_curve(quotient(), curve, pair))


def generators_for_sides(
    input_ring: InputRing, polynomials: list[Multivariate], deadline: Deadline
) -> list[list[MultivariateFraction]]:
    """The same with several variables, for a principal ideal."""
    field = input_ring.field
    if not polynomials:
        return []
    p = min(polynomials, key=lambda q: q.degree())
    if not all(q is p or field.divides(p, q) for q in polynomials):
        raise ValueError("with several variables on a side, the ideal needs one generator")
    if field.involves(p, 0) and field.involves(p, 1) and field.flint.splits(field.to_flint(p)):
        return []
    curve = primitive_curve(input_ring, p, deadline)
    if field.involves(field.quotient(p, curve.polynomial), 0, 1):
        return []
    pair = functions(field, decide(curve, input_ring.names, "fibres", deadline))
    return [] if pair is None or any(field.involves(h[1], 0, 1) for h in pair) else [pair]
