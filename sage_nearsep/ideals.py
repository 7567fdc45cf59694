r"""
Separated polynomials in an ideal of `K[x, y]`.

::

    sage: from sage_nearsep import separated_polynomials
    sage: R.<x, y> = QQ[]
    sage: separated_polynomials(R.ideal(x^2 + x*y + y^2))
    [(x^3, y^3)]
"""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

from ._algebra.curve import Curve
from ._algebra.field import Field, Pair, Quotient
from ._input import statements
from ._input.input_ring import InputRing
from ._input.reading import primitive_curve, read
from ._runtime import limits
from ._runtime.calls import protected
from ._runtime.deadline import Deadline
from ._runtime.sage import Multivariate, PolynomialRing, Univariate
from ._search.solver import decide, functions

from sage.rings.ideal import Ideal_generic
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
        options = {"implementation": "generic"} if field.rank else {}
        self._ring = PolynomialRing(field.scalars, ["x", "y"], **options)
        ring = field.ring
        if field.rank:
            _bound_exponents(generators)
            # With x and y ahead of the parameters, a Groebner basis stays one over K.
            order = TermOrder("degrevlex", 2) + TermOrder("degrevlex", ring.ngens() - 2)
            if field.is_relative:
                generators = [*generators, field.from_flint(field.exact.minimal)]
            ring = ring.change_ring(order=order)
        basis = ring.ideal([ring(q.dict()) for q in generators]).groebner_basis("libsingular:std")
        self._basis = [*filter(None, (self.convert(field.ring(q.dict())) for q in basis))]

    def convert(self, polynomial: Multivariate) -> Any:
        columns = self.field.columns(polynomial, 0)
        return self._ring({(i, j): c for j, q in enumerate(columns) for i, c in q.dict().items()})

    def embed(self, polynomial: Univariate, side: int) -> Any:
        return self.reduce(self._ring(polynomial(self._ring.gen(side))))

    def reduce(self, element: Any) -> Any:
        if not self.field.rank:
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
    span, z = _Span(), quotient.field.line.gen()
    powers = enumerate(quotient.powers(quotient.embed(z, side)))
    return next(filter(None, (span.relation(power, z**k) for k, power in powers)))[0]


def _multiples(polynomial: Univariate, side: int) -> list[_Polynomials]:
    """Return generators for the multiples of a polynomial, with 0 on the other side."""
    multiples = [polynomial.shift(k) for k in range(polynomial.degree())]
    return [(0 * q, q) if side else (q, 0 * q) for q in multiples]


def _for_points(quotient: _Quotient) -> list[_Polynomials]:
    z = quotient.field.line.gen()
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
    (f_n, f_d), (g_n, g_d) = field.spread(pair[0], 0), field.spread(pair[1], 1)
    cofactor = quotient.convert(field.quotient(f_n * g_d - g_n * f_d, curve.polynomial))
    f_image, g_powers = quotient.embed(f, 0), quotient.powers(quotient.embed(g, 1))
    span, z, vector = _Span(), field.line.gen(), 0 * cofactor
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


def _algebra_generators(
    input_ring: InputRing, polynomials: list[Multivariate], deadline: Deadline
) -> list[_Polynomials]:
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
        return _multiples((field.gather(divisor, side) * eliminant).monic(), side)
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


def _for_sides(
    input_ring: InputRing, polynomials: list[Multivariate], deadline: Deadline
) -> list[list[Quotient]]:
    """The same with several variables, for a principal ideal."""
    field = input_ring.field
    if not polynomials:
        return []
    p = min(polynomials, key=lambda q: q.degree())
    if not all(q is p or field.divides(p, q) for q in polynomials):
        raise ValueError("with several variables on a side, the ideal needs one generator")
    if field.involves(p, 0) and field.involves(p, 1) and field.exact.splits(field.to_flint(p)):
        return []
    curve = primitive_curve(input_ring, p, deadline)
    if field.involves(field.quotient(p, curve.polynomial), 0, 1):
        return []
    pair = functions(field, decide(curve, input_ring.names, "fibres", deadline))
    return [] if pair is None or any(field.involves(h[1], 0, 1) for h in pair) else [pair]


def _export(input_ring: InputRing, pair: Sequence[Sequence[Multivariate]]) -> tuple[Any, Any]:
    answer = input_ring.polynomial(*pair[0]), input_ring.polynomial(*pair[1])
    if input_ring.is_symbolic or input_ring.ambient not in [q.parent() for q in answer]:
        return answer
    # The user's ring lacks some denominators, and a multiple of the pair generates as well.
    field, ((f, a), (g, b)) = input_ring.field, pair
    a, b = field.cancel(a, b)
    terms = field.to_terms(f * b, g * a)
    first, second = (input_ring.polynomial(field.to_polynomial(t), field.ring.one()) for t in terms)
    return first, second


@protected
def separated_polynomials(
    I: Any,  # noqa: E741
    variables: Any = None,
    timeout: float | None = 60,
) -> list[tuple[Any, Any]]:
    r"""
    Return generators of the algebra of polynomial pairs `(f(x), g(y))` with `f - g \in I`.

    The algebra is one over the coefficient field, with the unit `(1, 1)`; so the empty list
    means that only constants occur. Factors in one variable are not dropped here. For an
    ideal of dimension 0 the list need not be minimal.

    INPUT:

    - ``I`` -- an ideal, a list of its generators or one generator, in any form that
      :func:`~sage_nearsep.near_separate` reads; or one string such as ``"{x^2 - y, x y}"``
    - ``variables``, ``timeout`` -- as there; with several variables on a side, the ideal must
      be principal

    EXAMPLES::

        sage: from sage_nearsep import separated_polynomials
        sage: R.<x, y> = QQ[]
        sage: separated_polynomials(R.ideal(x - y) * R.ideal(x, y))
        [(x^2, y^2), (x^3, y^3)]
        sage: separated_polynomials(["x^2 - 2", "y - x"])
        [(x, y), (x^2 - 2, 0), (x^3 - 2*x, 0), (0, y^2 - 2), (0, y^3 - 2*y)]
        sage: separated_polynomials("a^2*b^2 + a*b*c + c^2", "a b | c")
        [(a^3*b^3, c^3)]
        sage: separated_polynomials(x*y - 1)
        []
    """
    deadline = Deadline(timeout)
    if isinstance(I, Ideal_generic):
        values = list(I.gens()) or [I.ring().zero()]
    elif isinstance(I, str):
        values = statements.generators(I)
    else:
        values = list(I) if isinstance(I, (list, tuple)) else [I]
    input_ring, fractions = read(
        values or [0], variables, deadline, leading=len(values), plane=False, equations=len(values)
    )
    if len(input_ring.names.variables) < 2:
        raise ValueError("the generators have fewer than two variables; pass variables=('x', 'y')")
    if any(input_ring.field.involves(bottom, 0, 1) for _, bottom in fractions):
        raise ValueError(
            "a generator has a variable in its denominator; an ideal needs polynomials"
        )
    field, polynomials = input_ring.field, [top for top, _ in fractions if top]
    if not input_ring.names.is_plane:
        pairs: Sequence[Any] = _for_sides(input_ring, polynomials, deadline)
    else:
        found = _algebra_generators(input_ring, polynomials, deadline)
        pairs = [[(*field.spread([q, q**0], k),) for k, q in enumerate(pair)] for pair in found]
    return [_export(input_ring, pair) for pair in pairs]
