"""Check a certificate. Each function tests the hypotheses of one lemma in the manual."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from .._algebra.field import Field, Place, Terms, bidegree, residues
from .._algebra.homogeneous import divides_binomial
from .._runtime import limits
from .._runtime.deadline import Deadline
from .._runtime.sage import ZZ, Multivariate, PolynomialRing, Univariate, Zmod
from .hensel import Flaw, Loop, Unramified, check_place, embed, require
from .record import Record


def flaw(record: Record, deadline: Deadline) -> str | None:
    """Return the first hypothesis that fails, or ``None`` if the certificate is valid."""
    field, deflation = record.field, record.deflation
    try:
        require(min(bidegree(record.polynomial)) > 0, "the polynomial lacks a variable")
        if field.degree > 1:
            modulus = PolynomialRing(ZZ, "a")(list(field.modulus))
            require(modulus.is_irreducible(), "the field's polynomial is reducible")
        if deflation:
            _check_deflation(field, record.polynomial, deflation, deadline)
        _CHECKS[record.kind](
            record, deflation["polynomial"] if deflation else record.polynomial, deadline
        )
    except Flaw as failure:
        return str(failure)
    return None


def _is_heavy(field: Field, *polynomials: Terms) -> bool:
    size = math.prod(len(terms) for terms in polynomials)
    return size > (10**9 if field.is_rational else 10**5)


def _degree(fraction: list[Terms], side: int) -> int:
    """Return the degree of a fraction in x (side 0) or in y, were it in lowest terms."""
    require(all(fraction), "a numerator or denominator is zero")
    require(all(bidegree(q)[1 - side] == 0 for q in fraction), "a function has the wrong variable")
    return max(bidegree(q)[side] for q in fraction)


def _coefficient(p: Multivariate, i: int, j: int) -> Multivariate:
    x, y = p.parent().gens()[:2]
    return p.coefficient({x: i, y: j})


def _check_deflation(field: Field, p: Terms, deflation: dict[str, Any], deadline: Deadline) -> None:
    """p is a constant times the numerator of P(u(x), v(y)), with u and v not constant."""
    small = deflation["polynomial"]
    m, n = bidegree(small)
    degrees = _degree(deflation["u"], 0), _degree(deflation["v"], 1)
    require(bidegree(p) == (m * degrees[0], n * degrees[1]), "the degrees of u and v do not fit")

    def check() -> None:
        u, v = ([field.to_polynomial(q) for q in deflation[key]] for key in "uv")
        require(all(a.gcd(b).degrees()[:2] == (0, 0) for a, b in (u, v)), "u or v is not reduced")
        xs = [u[0] ** i * u[1] ** (m - i) for i in range(m + 1)]
        outer, given = field.to_polynomial(small), field.to_polynomial(p)
        composed = sum(
            sum(_coefficient(outer, i, j) * xs[i] for i in range(m + 1))
            * (v[0] ** j * v[1] ** (n - j))
            for j in range(n + 1)
        )
        i, j = max(p)[:2]
        require(
            composed
            and given * _coefficient(composed, i, j) == composed * _coefficient(given, i, j),
            "p is not the numerator of P(u(x), v(y))",
        )

    deadline.guard(check, _is_heavy(field, p, small, small))


def _place(record: Record) -> Place:
    place = Place(record.proof["prime"], record.proof["root"], tuple(record.proof["values"]))
    check_place(record.field, place)
    return place


def _check_generator(record: Record, small: Terms, deadline: Deadline) -> None:
    """p divides f_n g_d - g_n f_d, and one orbit is too large for a pair of half the degree."""
    field, f, g = record.field, record.proof["f"], record.proof["g"]
    degrees = _degree(f, 0), _degree(g, 1)

    def divides() -> bool:
        (f_n, f_d), (g_n, g_d) = ([field.to_polynomial(q) for q in h] for h in (f, g))
        multiple = f_n * g_d - g_n * f_d
        return bool(multiple) and field.quotient(multiple, p) is not None

    p = field.to_polynomial(record.polynomial)
    heavy = _is_heavy(field, record.polynomial, f[0], g[0])
    require(deadline.guard(divides, heavy), "p does not divide f_n g_d - g_n f_d, or that is 0")

    place = _place(record)
    ring = PolynomialRing(Zmod(place.prime), "z")
    rows = residues(small, place, place.prime)
    sides = [ring(list(column)) for column in zip(*rows)], [ring(row) for row in rows]
    for columns in sides:
        require(columns[-1], "the bidegree drops modulo the prime")
        common = ring.zero()
        for column in columns:
            common = common.gcd(column)
        require(common.degree() == 0, "modulo the prime there is a factor in one variable")
    inner = [a // b for a, b in zip(bidegree(record.polynomial), bidegree(small))]
    layer, side = ring([-record.proof["start"], 1]), 0
    seen = [layer, ring.one()]
    while 2 * seen[side].degree() * inner[side] <= degrees[side]:
        layer = _neighbours(layer, sides[1 - side], deadline.check)
        side = 1 - side
        layer //= layer.gcd(seen[side])
        require(layer.degree() > 0, "the orbit is too small to show that the pair is minimal")
        seen[side] *= layer


def _neighbours(layer: Univariate, rows: list[Univariate], tick: Callable[[], None]) -> Univariate:
    """Return the squarefree part of the resultant of ``layer`` and the sum of rows[i] X^i."""
    ring, layer = layer.parent(), layer.monic()
    if layer.degree() == 1:
        resultant = ring.zero()
        for row in reversed(rows):
            resultant = row - resultant * layer[0]
        bound = resultant.degree()
    else:
        bound = layer.degree() * max(row.degree() for row in rows)
        resultant, nodes = ring.zero(), ring.one()
        for node in map(ring.base_ring(), range(min(bound + 1, ring.characteristic()))):
            tick()
            sample = layer.resultant(ring([row(node) for row in rows]))
            resultant += nodes * ((sample - resultant(node)) / nodes(node))
            nodes *= ring([-node, 1])
    require(bound < ring.characteristic(), "the prime is too small for the orbit")
    return resultant // resultant.gcd(resultant.derivative())


def _check_repeated_factor(record: Record, p: Terms, deadline: Deadline) -> None:
    """The square of a polynomial that is no product A(x) B(y) divides p."""
    field, terms = record.field, record.proof["factor"]
    require(terms and 2 * max(bidegree(terms)) <= max(bidegree(p)), "the factor has a wrong degree")

    def check() -> None:
        h = field.to_polynomial(terms)
        x, y = field.ring.gens()[:2]
        i, j = max(terms)[:2]
        product = h.coefficient({x: i}) * h.coefficient({y: j})
        require(h * _coefficient(h, i, j) != product, "the factor is a product A(x) B(y)")
        require(
            field.quotient(field.to_polynomial(p), h * h) is not None, "the square does not divide"
        )

    deadline.guard(check, _is_heavy(field, p, terms))


def _edges(record: Record, p: Terms, count: int) -> list[Terms]:
    """Return the leading parts for the weights, which must be normals of slanted edges."""
    require(len(record.proof["weights"]) == count, "the number of weights is wrong")
    parts = []
    for a, b in record.proof["weights"]:
        require(a and b and math.gcd(a, b) == 1, "a weight is not slanted and primitive")
        top = max(a * e[0] + b * e[1] for e in p)
        parts.append({e: c for e, c in p.items() if a * e[0] + b * e[1] == top})
        require(len({e[0] for e in parts[-1]}) > 1, "a weight is not the normal of an edge")
    return parts


def _check_edges(record: Record, p: Terms, deadline: Deadline) -> None:
    """Two edges of the Newton polygon have normals with the same signs."""
    _edges(record, p, 2)
    (a, b), (c, d) = record.proof["weights"]
    require((a, b) != (c, d) and a * c > 0 and b * d > 0, "the normals are equal or differ in sign")


def _check_leading_part(record: Record, p: Terms, deadline: Deadline) -> None:
    """The polynomial of an edge divides no binomial."""
    field, (part,) = record.field, _edges(record, p, 1)
    first, step = min(part)[0], abs(record.proof["weights"][0][1])
    edge = {((e[0] - first) // step, 0, *e[2:]): c for e, c in part.items()}
    polynomial = field.gather(field.to_polynomial(edge), 0)
    require(
        not deadline.guard(partial(divides_binomial, polynomial), _is_heavy(field, *[edge] * 6)),
        "the leading part is near-separable",
    )


def _check_multiplicities(record: Record, p: Terms, deadline: Deadline) -> None:
    """The slopes at the four corners ask for incompatible multiplicities."""
    _edges(record, p, 4)
    weights = record.proof["weights"]
    require(len({(a > 0, b > 0) for a, b in weights}) == 4, "the edges are not at four corners")
    one_way = math.prod(abs(a if a * b > 0 else b) for a, b in weights)
    other_way = math.prod(abs(b if a * b > 0 else a) for a, b in weights)
    require(one_way != other_way, "the slopes are compatible")


def _check_loop(
    record: Record, p: Terms, deadline: Deadline, source: Terms | None = None, side: int = 0
) -> None:
    """Laps of a loop move a point: x0 + l * offset, or else the root of ``source`` above x0."""
    field, proof, place = record.field, record.proof, _place(record)
    precision = proof["precision"]
    ring = Unramified(place.prime, precision, proof["extension"])
    require(ring.size <= limits.LOOP_FIELD, "the residue field is too large")
    rows = embed(field, p, place, precision)
    rows = [list(column) for column in zip(*rows)] if side else rows
    loop = Loop(rows, ring, proof["points"], turns=source is not None)
    require(loop.order == proof["order"], "the order of the loop's derivative is wrong")
    if source is None:
        start = loop.start + place.prime * proof["offset"]
    else:
        start = loop.root_of([c for row in embed(field, source, place, precision) for c in row])
    require(loop.moves(start, deadline.check), "the loop does not move the point")


# Sets of values of x or of y are given by their polynomials. A constant stands for infinity.


def _form(field: Field, terms: Terms, side: int) -> Multivariate:
    _degree([terms], side)
    return field.to_polynomial(terms)


def _cross(p: Multivariate, form: Multivariate, side: int) -> tuple[Multivariate, bool]:
    """Return a polynomial for the finite neighbours of a set, and whether infinity is one."""
    here, there = p.parent().gen(side), p.parent().gen(1 - side)
    size = form.degree(here)
    result = p.resultant(form, here) if size else p.coefficient({here: p.degree(here)})
    require(result, "the curve contains a line through the orbit")
    return result, result.degree(there) < max(size, 1) * p.degree(there)


def _start(record: Record) -> Multivariate:
    """Return the linear form of the first value of x, or of its image under u."""
    field = record.field
    x, form = field.ring.gen(0), _form(field, record.proof["start"], 0)
    require(form.degree(x) <= 1, "the start is not one value")
    if not record.deflation:
        return form
    d = _degree(record.deflation["u"], 0)
    a, b = -_coefficient(form, 0, 0), _coefficient(form, 1, 0)
    top, bottom = (
        sum(_coefficient(q, i, 0) * a**i * b ** (d - i) for i in range(d + 1))
        for q in map(field.to_polynomial, record.deflation["u"])
    )
    return bottom * x - top


def _check_infinite_orbit(record: Record, p: Terms, deadline: Deadline) -> None:
    """Each set of a chain consists of neighbours of the one before; a loop moves the last."""
    field, chain = record.field, record.proof["chain"]

    def follow() -> Terms:
        curve, form = field.to_polynomial(p), _start(record)
        for k, terms in enumerate(chain):
            finite, infinity = _cross(curve, form, k % 2)
            form = _form(field, terms, 1 - k % 2)
            linked = field.quotient(finite, form) is not None if any(bidegree(terms)) else infinity
            require(linked, "the chain leaves the orbit")
        return field.to_terms(form)[0]

    last = deadline.guard(follow, len(chain) > 1 and _is_heavy(field, p, p, *chain[-2:]))
    _check_loop(record, p, deadline, last, len(chain) % 2)


def _check_finite_orbit(record: Record, p: Terms, deadline: Deadline) -> None:
    """A finite set of values holds the start, and with each value all its neighbours."""
    field, proof = record.field, record.proof

    def covers(forms: list[Multivariate], finite: Multivariate, infinity: bool) -> bool:
        for form in forms:
            while any(form.degrees()[:2]) and (rest := field.quotient(finite, form)) is not None:
                finite = rest
        has_infinity = any(not any(form.degrees()[:2]) for form in forms)
        return not any(finite.degrees()[:2]) and (has_infinity or not infinity)

    def check() -> None:
        curve, start = field.to_polynomial(p), _start(record)
        sets = [
            [_form(field, terms, side) for terms in proof[key]] for side, key in enumerate("xy")
        ]
        require(covers(sets[0], start, start.degrees()[0] == 0), "the start is not in the set")
        for side in (0, 1):
            for form in sets[side]:
                require(covers(sets[1 - side], *_cross(curve, form, side)), "the set is not closed")

    deadline.guard(check, _is_heavy(field, p, p, p, p))


_CHECKS: dict[str, Callable[[Record, Terms, Deadline], None]] = {
    "generator": _check_generator,
    "repeated-factor": _check_repeated_factor,
    "edges": _check_edges,
    "leading-part": _check_leading_part,
    "multiplicities": _check_multiplicities,
    "loop": _check_loop,
    "infinite-orbit": _check_infinite_orbit,
    "finite-orbit": _check_finite_orbit,
}
