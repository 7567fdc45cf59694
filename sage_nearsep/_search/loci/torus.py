"""Monomial changes of the parameters that are not 0. They keep Groebner bases small."""

import itertools
from collections import defaultdict
from collections.abc import Sequence
from copy import copy
from operator import mul
from typing import Any

from flint import fmpz_mat

from ..._algebra import varieties
from ..._algebra.curve import Curve
from ..._algebra.field import coefficient_field
from ..._algebra.varieties import Ideal
from ..._arith.field import Polynomial, to_terms
from ..._arith.terms import PARAMETERS, XY, A, Terms
from ..._runtime.sage import ZZ, Multivariate, matrix
from .family import Family

Change = Any  # a square matrix: the row of a parameter has the exponents of its image
_MOST_UNITS = 6  # since each choice of their signs is tried


def units(nonzero: Sequence[Multivariate]) -> list[int]:
    """Return the parameters that cannot vanish, since a monomial in them does not."""
    monomials = [q.degrees()[:-1] for q in nonzero if len(q.monomials()) == 1]
    return sorted({k for degrees in monomials for k, d in enumerate(degrees) if d})


def _gradings(p: Polynomial, parameter_count: int) -> Change:
    """Return a basis of the scalings of the parameters that a scaling of x, y and t undoes.

    The latter may take roots, since the answers are the same over a larger field.
    """
    first, *others = ([*e[XY], *e[PARAMETERS]] for e in to_terms(p))
    differences = matrix(ZZ, [[i - j for i, j in zip(e, first)] for e in others])
    rows = differences.right_kernel_matrix()[:, A : A + parameter_count]
    return rows.row_module().saturation().basis_matrix()


def scaling(p: Polynomial, parameter_count: int, candidates: list[int]) -> tuple[list[int], Change]:
    """Return parameters that scaling x, y and t sets to 1, and the change that undoes this."""
    gradings = _gradings(p, parameter_count)
    chosen: list[int] = []
    for k in candidates:
        if gradings[:, [*chosen, k]].elementary_divisors().count(1) > len(chosen):
            chosen.append(k)
    order = [*chosen, *(k for k in range(parameter_count) if k not in chosen)]
    rows, change = gradings[:, order].echelon_form(), copy(matrix.identity(ZZ, parameter_count + 1))
    for j, k in enumerate(chosen):
        for position, i in enumerate(order):
            change[i, k] -= rows[j, position] * (i != k)
    return chosen, change


def straightening(conditions: list[Multivariate], free: list[int]) -> Change | None:
    """Return a change after which a binomial condition involves only one unit, if there is one.

    The other units are chosen so that the shortest conditions get a low degree.
    """
    binomials = (q.exponents() for q in conditions if len(q.exponents()) == 2)
    gaps = ([i - j for i, j in zip(*exponents)] for exponents in binomials)
    gap = next((q for q in gaps if not any(d for k, d in enumerate(q) if k not in free)), None)
    if gap is None or len(free) > _MOST_UNITS:
        return None
    rows = matrix(ZZ, [[gap[k]] for k in free]).echelon_form(transformation=True)[1]
    short = [q for q in conditions if len(q.exponents()) > 2][:2]
    # The offsets of a condition's exponents from its first one determine its degree in a unit.
    offsets = [[e[k] - q.exponents()[0][k] for k in free] for q in short for e in q.exponents()]
    columns = matrix.identity(ZZ, len(free)).stack(matrix(ZZ, len(offsets), len(free), offsets))
    lengths = rows[1:] * columns.transpose()
    if len(free) > 1:  # the first columns are the rows themselves
        reduced = fmpz_mat([[*map(int, row)] for row in lengths.rows()]).lll().tolist()
        rows = matrix(ZZ, [rows[0], *([*map(int, row[: len(free)])] for row in reduced)])

    def with_signs(signs: tuple[int, ...]) -> Change:
        change = copy(matrix.identity(ZZ, len(gap)))
        change[free, free] = rows.transpose() * matrix.diagonal(ZZ, [1, *signs])
        return change

    def degree(change: Change) -> int:
        return sum(
            changed(q, change, free).subs({q.parent().gen(free[0]): 1}).degree() for q in short
        )

    return min(map(with_signs, itertools.product((1, -1), repeat=len(free) - 1)), key=degree)


def changed(polynomial: Multivariate, change: Change, free: list[int]) -> Multivariate:
    """Return the image, times a monomial in the units that makes it a polynomial."""
    items = [(tuple(e), c) for e, c in polynomial.dict().items()]
    images = matrix(ZZ, len(items), change.nrows(), [e for e, _ in items]) * change
    low = [min(q, default=0) * (k in free) for k, q in enumerate(images.columns())]
    rows = (tuple(int(i - j) for i, j in zip(row, low)) for row in images.rows())
    return polynomial.parent()(dict(zip(rows, (c for _, c in items))))


def changed_prime(prime: Ideal, change: Change, free: list[int]) -> Ideal:
    """Return the closure of the image of a component."""
    ring = prime.ring()
    prime = ring.ideal([changed(q, change, free) for q in prime.gens()])
    for k in free:
        prime = prime.saturation(ring.ideal(ring.gen(k)))[0]
    return ring.ideal(varieties.basis(prime))


def components(conditions: list[Multivariate], nonzero: list[Multivariate]) -> list[Ideal]:
    """Return the minimal primes; a binomial among the conditions costs no parameter."""
    ring, free = conditions[0].parent(), units(nonzero)
    change = straightening(conditions, free)
    if change is None:
        return varieties.components(ring.ideal(conditions), nonzero)
    ideal = ring.ideal([changed(q, change, free) for q in conditions])
    kept = [*(changed(q, change, free) for q in nonzero), *map(ring.gen, free)]
    back = change.inverse().change_ring(ZZ)
    return [changed_prime(prime, back, free) for prime in varieties.components(ideal, kept)]


def invariant_monomial(family: Family) -> list[int] | None:
    """Return the exponents of the one monomial in the parameters that no scaling changes.

    They are all 0 if there is none. Return ``None`` if the family depends on more than that.
    """
    field, count = family.curve.field, family.parameter_count
    gradings = _gradings(field.flint.polynomial(family.curve.terms), count)
    free = units([varieties.from_terms(field.to_terms(q)[0], count) for q in family.nonzero])
    # A parameter that may vanish is not scaled.
    fixed = [k for k in range(count) if k not in free or k in family.optional]
    allowed = gradings[:, fixed].T.right_kernel_matrix() * gradings if fixed else gradings
    invariants = allowed.right_kernel_matrix().rows()
    return (
        None if len(invariants) > 1 else [*map(int, invariants[0])] if invariants else [0] * count
    )


def on_a_line(family: Family, invariant: list[int]) -> Family:
    """Replace the parameters by powers of one parameter u, so that the monomial is u."""
    if invariant == [1]:
        return family
    source, count = family.curve.field, len(invariant)
    powers = matrix(ZZ, [[k] for k in invariant]).echelon_form(transformation=True)[1][0]
    field = coefficient_field(source.modulus, 1 + family.fixed)

    def moved(terms: Terms) -> Terms:
        total: Terms = defaultdict(int)
        for e, c in terms.items():
            power = int(sum(map(mul, e[PARAMETERS], powers)))
            total[(*e[: A + 1], power, *e[A + 1 + count :])] += c
        low = min(e[A + 1] for e in total)
        return {(*e[: A + 1], e[A + 1] - low, *e[A + 2 :]): c for e, c in total.items() if c}

    nonzero = [field.to_polynomial(moved(source.to_terms(q)[0])) for q in family.nonzero]
    if any(
        invariant[k]
        for k in units([varieties.from_terms(source.to_terms(q)[0], count) for q in family.nonzero])
    ):
        nonzero.append(field.ring.gen(2))
    names = family.names._replace(parameters=family.names.parameters[count - 1 :])
    return Family(Curve(field, moved(family.curve.terms)), names, family.fixed, tuple(nonzero))


def from_the_line(prime: Ideal, invariant: list[int]) -> Ideal:
    """Return a prime ideal in u as one in all parameters."""
    ring = varieties.parameter_ring(len(invariant))
    top, bottom = (ring.monomial(*(max(sign * k, 0) for k in invariant), 0) for sign in (1, -1))
    images = [
        ring.sum(
            c * top ** e[0] * bottom ** (q.degrees()[0] - e[0]) * ring.gens()[-1] ** e[1]
            for e, c in q.dict().items()
        )
        for q in prime.gens()
    ]
    ideal = ring.ideal(images)
    return ring.ideal(varieties.basis(ideal.saturation(ring.ideal(bottom))[0]))
