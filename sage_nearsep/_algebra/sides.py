"""Deflation with several variables on a side: p is the numerator of P(u(X), v(Y)).

Monomials are ordered lexicographically, by the user's order of the variables.
"""

from operator import itemgetter

from flint import fmpq_mpoly_ctx

from .._arith import factoring
from .._arith.factoring import normalized
from .._arith.field import FlintField, FlintFraction, Polynomial, degree, to_terms
from .._arith.terms import TermsFraction
from .._check.curve import StatedDeflation, composed
from .._check.kinds.jacobian import at_point
from . import pencils
from .field import Field, MultivariateFraction, UnivariateFraction
from .primes import Random, Unlucky


def random_point(field: FlintField, side: int, rng: Random) -> tuple[int, ...]:
    return tuple(rng.randrange(1, 1000 * rng.caution) for _ in field.sides[side])


def _head(field: FlintField, p: Polynomial, side: int) -> list[int]:
    """Return the exponents of the leading monomial on one side."""
    exponents = []
    for variable in field.sides[side]:
        exponents.append(degree(p, variable))
        p = field.leading(p, variable)
    return exponents


def column(field: FlintField, p: Polynomial, row: Polynomial) -> Polynomial:
    """Return the coefficient in p of the leading monomial of a polynomial on the second side."""
    for variable, k in zip(field.sides[1], _head(field, row, 1)):
        p = field.coefficients(p, variable)[k]
    return p


def _constant_term(field: FlintField, f: FlintFraction, side: int) -> FlintFraction:
    """Return the constant term of the quotient, in the division with remainder."""
    variables, (top, bottom) = field.sides[side], normalized(field, *f)
    others = [k for k in range(field.ring.nvars()) if k not in variables]
    ring = fmpq_mpoly_ctx.get(("v", 4 + field.parameter_count), "lex")
    arrange = itemgetter(*variables, *others)
    lead, head = field.leading_scalar(bottom), field.ring.constant(1)
    for variable, k in zip(variables, _head(field, bottom, side)):
        head *= field.ring.gen(variable) ** k

    def moved(q: Polynomial) -> Polynomial:
        return ring.from_dict({(*arrange(e), 0): c for e, c in q.terms()})

    # The last variable stands for 1/lead, which makes the divisor monic.
    inverse = (
        1 / lead.leading_coefficient()
        if lead.is_constant()
        else ring.gen(3 + field.parameter_count)
    )
    quotient = moved(top) * inverse // (moved(head) + moved(bottom - lead * head) * inverse)
    back = itemgetter(*([*variables, *others].index(k) for k in range(field.ring.nvars())))
    form = [field.ring.constant(0)] * (max(degree(quotient, 3 + field.parameter_count), 0) + 1)
    for e, c in quotient.subs(dict.fromkeys(range(len(variables)), 0)).terms():
        form[e[-1]] += field.ring.from_dict({back(e): c})
    return field.reduce(field.homogeneous_value(form, (lead**0, lead))), lead ** (len(form) - 1)


def normal_form(field: FlintField, side: int, *functions: FlintFraction) -> list[FlintFraction]:
    """Apply the Moebius map that brings the first function, on the given side, to normal form.

    Its numerator has the greater leading monomial, the two leading coefficients are equal, and
    the quotient of the division has no constant term.
    """
    times, first = field.product, field.leading_scalar

    def minus(c: FlintFraction) -> list[FlintFraction]:
        return [(times(a, c[1]) - times(b, c[0]), times(b, c[1])) for a, b in found]

    found = list(functions)
    top, bottom = (_head(field, q, side) for q in found[0])
    if top == bottom:
        found = minus((first(found[0][0]), first(found[0][1])))
    if top <= bottom:
        found = [(b, a) for a, b in found]
    found = minus(_constant_term(field, found[0], side))
    above, below = map(first, found[0])
    scaled = (normalized(field, times(a, below), times(b, above)) for a, b in found)
    return [(a, b) for a, b in scaled]


def _inner(field: Field, p: Polynomial, side: int, rng: Random) -> FlintFraction:
    """Return the generator of the field of the ratios of p's coefficients, if there is one.

    Up to a factor, the numerator of u - u(X0) is the gcd of those of ratio - ratio(X0).
    """
    ring, fibres = field.flint, []
    first, *others = (
        at_point(ring, p, 1 - side, random_point(ring, 1 - side, rng)) for _ in range(3)
    )
    for point in (random_point(ring, side, rng) for _ in range(2)):
        value = at_point(ring, first, side, point)
        parts = [q * value - first * at_point(ring, q, side, point) for q in others]
        parts = [q for q in map(ring.reduce, parts) if not q.is_zero()]
        if not parts:
            raise Unlucky
        fibres.append(normalized(ring, field.to_flint(field.gcd(*map(field.from_flint, parts))))[0])
    if ring.proportional(*fibres):
        raise Unlucky
    return normal_form(ring, side, (fibres[0], fibres[1]))[0]


def _outer(field: FlintField, p: Polynomial, inner: FlintFraction, side: int) -> Polynomial:
    """Return the polynomial whose value at the inner function has the numerator p."""
    variables, (top, bottom) = field.sides[side], inner
    order = max(degree(p, k) // d for k in variables if (d := max(degree(q, k) for q in inner)))
    basis = [field.ring.constant(1)]
    for _ in range(order):
        basis = [*(field.product(q, bottom) for q in basis), field.product(basis[-1], top)]
    total = p * 0
    for k, element in reversed(list(enumerate(basis))):  # their leading monomials fall
        if not p.is_zero() and _head(field, p, side) == _head(field, element, side):
            column, lead = field.leading(p, *variables), field.leading_scalar(element)
            p = field.product(p, lead) - field.product(column, element)
            total = field.product(total, lead) + column * field.ring.gen(side) ** k
    if not p.is_zero():
        raise Unlucky
    return normalized(field, total)[0]


def deflate(field: Field, p: Polynomial, rng: Random) -> StatedDeflation:
    """Return the deflation to a plane curve; ``Unlucky`` also if there is none."""
    inner = [_inner(field, p, side, rng) for side in (0, 1)]
    for side, function in enumerate(inner):
        p = _outer(field.flint, p, function, side)
    (a, b), (c, d) = (factoring.joint_terms(*function) for function in inner)
    width = 3 + field.plane.parameter_count
    return StatedDeflation((a, b), (c, d), {e[:width]: c for e, c in to_terms(p).items()})


def adjusted(
    field: Field, deflation: StatedDeflation, f: TermsFraction, g: TermsFraction
) -> tuple[TermsFraction, TermsFraction]:
    """Return the generator for P whose value at u and v is in normal form, given any other."""
    ring, width = field.flint, 3 + field.plane.parameter_count
    outer = [(ring.polynomial(top), ring.polynomial(bottom)) for top, bottom in (f, g)]
    _, *moved = normal_form(ring, 0, composed(ring, f, 0, deflation.u), *outer)
    a, b, c, d = (
        {e[:width]: k for e, k in terms.items()}
        for h in moved
        for terms in factoring.joint_terms(*h)
    )
    return (a, b), (c, d)


def on_a_line(field: Field, fractions: list[MultivariateFraction]) -> list[UnivariateFraction]:
    """Restrict functions of the first side to a line on which the last is not constant."""
    if not any(field.further):
        return [
            (field.to_univariate(top, 0), field.to_univariate(bottom, 0))
            for top, bottom in fractions
        ]
    ring, plane, rng = field.flint, field.plane, Random()
    while True:
        values, (x, *_) = list(ring.ring.gens()), ring.ring.gens()
        for k, a, b in zip(ring.sides[0], random_point(ring, 0, rng), random_point(ring, 0, rng)):
            values[k] = a * x + b
        found = []
        for fraction in fractions:
            parts = factoring.joint_terms(*(field.to_flint(q).compose(*values) for q in fraction))
            narrow = (
                {e[: 3 + plane.parameter_count]: c for e, c in terms.items()} for terms in parts
            )
            top, bottom = map(plane.to_polynomial, narrow)
            if bottom:
                top, bottom = plane.cancel(top, bottom)
                found.append((plane.to_univariate(top, 0), plane.to_univariate(bottom, 0)))
        is_constant = not any(field.involves(q, 0) for q in fractions[-1])
        if len(found) == len(fractions) and (is_constant or pencils.degree(found[-1])):
            return found
