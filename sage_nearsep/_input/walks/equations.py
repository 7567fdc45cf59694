"""The coefficients of an equation as Sage's objects."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from ..._algebra.field import function_field
from ..._arith.factoring import joint_terms
from ..._arith.field import FlintFraction
from ..._arith.names import unused
from ..._arith.terms import PARAMETERS, A, Exponents, Terms, X
from ..._runtime.sage import AA, QQ, NumberField, PolynomialRing, QQbar, Ring, Scalar
from ..constants import Constants
from ..input_ring import InputRing


def _scalars(input_ring: InputRing, tables: list[Terms]) -> tuple[Ring, list[Scalar]]:
    """Return the field of the weights, which lacks t, and the tables as elements of it."""
    names = input_ring.names
    field, time = input_ring.field, names.parameters.index("t")
    symbols = names.parameters[:time] + names.parameters[time + 1 :]

    def without_time(exponents: Exponents) -> Exponents:
        return (*exponents[:time], *exponents[time + 1 :])

    if input_ring.is_symbolic:
        one = field.ring.one()
        return input_ring.scalars, [
            input_ring.polynomial(field.to_polynomial(q), one) for q in tables
        ]
    if field.is_relative:
        modulus = tuple(
            c if isinstance(c, int) else tuple((without_time(e), k) for e, k in c)
            for c in field.modulus
        )
        ring = function_field(modulus, symbols, names.generator)
        gens = [ring.gen(), *map(ring, ring.base_ring().gens())]
        return ring, [
            sum(
                c * math.prod(map(pow, gens, (e[A], *without_time(e[PARAMETERS]))))
                for e, c in q.items()
            )
            for q in tables
        ]
    constants, found = input_ring.constants, []
    ring = PolynomialRing(constants.parent, len(symbols), symbols) if symbols else constants.parent
    for q in tables:
        items = field.to_polynomial(q).dict().items()
        table = {without_time(tuple(e)[2:]): constants.outward(c) for e, c in items}
        found.append(ring(table) if symbols else table[()])
    return ring.fraction_field(), found


def equation_polynomial(
    input_ring: InputRing, monomials: Mapping[Exponents, Terms], names: Sequence[str]
) -> Any:
    """Return a polynomial in x or not, in t, and in the series whose exponents are the keys."""
    time, first = A + 1 + input_ring.names.parameters.index("t"), int(names[0] != "x")
    tables: dict[Exponents, Terms] = defaultdict(dict)
    for powers, terms in monomials.items():
        for e, c in terms.items():
            tables[(e[X], e[time], *powers)[first:]][(0, 0, *e[A:time], 0, *e[time + 1 :])] = c
    base, values = _scalars(input_ring, list(tables.values()))
    return PolynomialRing(base, len(names), names)(dict(zip(tables, values)))


def in_function_field(
    input_ring: InputRing, extension: Terms, fractions: Sequence[FlintFraction]
) -> list[Any]:
    """Return some fractions as elements of K(t)(z), given all with x in the place of z."""
    from sage.rings.function_field.constructor import FunctionField

    field, constants = input_ring.field, input_ring.constants
    base = FunctionField(constants.parent, "t")
    line = PolynomialRing(base, unused("z", [constants.name]))

    def polynomial(terms: Terms) -> Any:
        items = field.to_polynomial(terms).dict().items()
        parts = (constants.outward(c) * base.gen() ** e[2] * line.gen() ** e[X] for e, c in items)
        return sum(parts, line.zero())

    minimal = polynomial(extension).monic()
    larger = base.extension(minimal, line.variable_name())
    pairs = (map(polynomial, joint_terms(*fraction)) for fraction in fractions)
    return [top(larger.gen()) * ~larger(bottom(larger.gen())) for top, bottom in pairs]


def univariate_polynomials(input_ring: InputRing, tables: Sequence[Terms], name: str) -> list[Any]:
    """Return polynomials in t over the field of the weights, with another name for t."""
    time = A + 1 + input_ring.names.parameters.index("t")
    parts: dict[tuple[int, int], Terms] = defaultdict(dict)
    for k, terms in enumerate(tables):
        for e, c in terms.items():
            parts[k, e[time]][(*e[:time], 0, *e[time + 1 :])] = c
    base, values = _scalars(input_ring, list(parts.values()))
    ring, table = PolynomialRing(base, name), dict(zip(parts, values))
    return [ring({j: c for (i, j), c in table.items() if i == k}) for k in range(len(tables))]


def with_derivations(input_ring: InputRing) -> InputRing:
    """Sage has no derivations over AA and QQbar, so an embedded number field takes their place."""
    constants = input_ring.constants
    if constants.parent not in (AA, QQbar):
        return input_ring
    field = QQ
    if len(constants.modulus) > 2:
        minimal = PolynomialRing(QQ, "x")(list(constants.modulus))
        root = constants.generator
        embedding = root if root.imag() else AA(root.real())
        field = NumberField(minimal, input_ring.names.generator, embedding=embedding)
    return InputRing(Constants(field), input_ring.names)
