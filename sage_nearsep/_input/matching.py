"""Whether a certificate is about what a user passes."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from .._algebra import exact
from .._algebra.field import coefficient_field
from .._check import field as checked
from .._check.places import Modulus, is_relative
from .._check.record import Record
from .._check.terms import A, Terms, X
from .._runtime.deadline import Deadline
from .._runtime.sage import AA, QQ, QQbar, Scalar
from .input_ring import InputRing
from .reading import read, read_curve
from .sources import Given

Groups = list[list[Terms]]  # a fraction or a polynomial in each; they count up to a factor


def _table(modulus: Modulus, rank: int, groups: Groups) -> dict[Any, Scalar]:
    """Return the coefficients over a number field, with the last of each group scaled to 1."""
    field = coefficient_field(modulus, rank)
    table: dict[Any, Scalar] = {}
    for k, group in enumerate(groups):
        tables = [field.to_polynomial(terms).dict() for terms in group]
        own = {(k, j, *e): c for j, part in enumerate(tables) for e, c in part.items()}
        scale = ~own[max(own)]
        table |= {key: c * scale for key, c in own.items()}
    return table


def _comparisons(record: Record, input_ring: InputRing) -> Iterator[Callable[[Any, Any], bool]]:
    """Yield the ways to compare a constant of the certificate with one of the user's.

    A certificate holds for each root of its field's polynomial, so any embedding will do.
    """
    ours, theirs = coefficient_field(record.modulus).constants, input_ring.field.constants
    yield lambda a, b: a in QQ and b in QQ and QQ(a) == QQ(b)
    if ours is theirs and input_ring.constants.parent not in (AA, QQbar):
        yield lambda a, b: a == b
    elif ours.degree() <= theirs.degree():
        for image in ours.embeddings(theirs):
            yield lambda a, b: image(a) == b  # noqa: B023
    else:
        for image in theirs.embeddings(ours):
            yield lambda a, b: a == image(b)  # noqa: B023


def _agree_over_functions(*both: tuple[checked.Field, Groups]) -> bool:
    """The same for fields of algebraic functions: the smaller is embedded in the larger."""
    (small, first), (large, second) = sorted(both, key=lambda item: item[0].degree)
    x, y, _, *others = large.ring.gens()

    def agree(a: list[checked.Polynomial], b: list[checked.Polynomial]) -> bool:
        if len(a) == 1:
            return large.proportional(a[0], b[0])
        return large.product(a[0], b[1]) == large.product(a[1], b[0])

    for factor, _ in exact.factors(large, small.minimal.compose(x, y, x, *others)):
        if checked.degree(factor, X) == 1:
            constant, slope = large.coefficients(factor, X)
            images = (
                exact.mapped(large, [*map(large.polynomial, q)], (-constant, slope)) for q in first
            )
            if all(map(agree, images, ([*map(large.polynomial, q)] for q in second))):
                return True
    return False


def _moved(terms: Terms, names: Sequence[str], order: Sequence[str]) -> Terms:
    slots = [names.index(name) if name in names else len(names) for name in order]
    return {tuple([(*e, 0)[k] for k in slots]): c for e, c in terms.items()}


def _moved_modulus(modulus: Modulus, names: Sequence[str], order: Sequence[str]) -> Modulus:
    return tuple(
        c if isinstance(c, int) else tuple(sorted(_moved(dict(c), names, order).items()))
        for c in modulus
    )


def is_about(record: Record, p: Given, r: Given, variables: Given, deadline: Deadline) -> bool:
    """Without ``p``, only ``r`` is compared."""
    names = record.names
    if r is not None and record.r is None:
        return False
    if variables is None and (p is None or not names.is_plane):
        variables = names.split()
    preferred, others = [("x", "y"), names.variables], [] if r is None else [r]
    stored, typed = [list(record.r or ())] * len(others), []
    if p is None:
        input_ring, functions = read(others, variables, deadline)
    else:
        input_ring, _, curve, functions = read_curve(
            p, variables, deadline, others, preferred=preferred, plane=False
        )
        curve = curve.radical(deadline) if record.claim.ignores_multiplicities else curve
        stored, typed = [*stored, [record.polynomial]], [[curve.terms]]
    given, field = input_ring.names, input_ring.field
    if names.is_plane != given.is_plane:
        return False
    is_renamed = names.is_plane and set(names.variables) != set(given.variables)
    is_ordered = variables is None or [*map(set, names.sides)] == [*map(set, given.sides)]
    if not (is_renamed or is_ordered):
        return False
    # Both are written with the same exponents. Stand-ins keep a name from being captured.
    ours, theirs = [*names.of_exponents()], [*given.of_exponents()]
    ours[A] = theirs[A] = "#a"
    if is_renamed:
        ours[:A] = theirs[:A] = "#x", "#y"
    parameters = list(dict.fromkeys([*names.parameters, *given.parameters]))
    further = [*names.further[0], *names.further[1]]
    order, both = [*ours[: A + 1], *parameters, *further], []
    typed = [*(field.to_terms(*h) for h in functions), *typed]
    for modulus, own_names, groups in (
        (record.modulus, ours, stored),
        (field.modulus, theirs, typed),
    ):
        moved = _moved_modulus(modulus, own_names[A + 1 :], parameters)
        ring = checked.Field(moved, len(order) - A - 1, further=names.shape()[1])
        both.append((ring, [[_moved(q, own_names, order) for q in group] for group in groups]))
    if field.is_relative or is_relative(record.modulus):
        return deadline.guard(lambda: _agree_over_functions(*both))
    first, second = (_table(ring.modulus, ring.rank, groups) for ring, groups in both)
    return first.keys() == second.keys() and any(
        all(equal(c, second[key]) for key, c in first.items())
        for equal in _comparisons(record, input_ring)
    )
