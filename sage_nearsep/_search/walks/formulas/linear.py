"""Linear algebra over Q and over Q(t), in the forms that the searches of this folder need."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TypeVar

from flint import fmpq, fmpq_mat, fmpq_poly

from ...._algebra.dependencies import Echelon, Vector
from ...._arith.quotients import Coefficients, Quotient, numerators, without_content

Key = TypeVar("Key", bound=Hashable)
Row = list[fmpq]


def padded(p: fmpq_poly, size: int) -> Row:
    return [p[k] for k in range(size)]


def echelon(rows: Sequence[Row]) -> dict[int, Row]:
    """Return the rows of the reduced echelon form, by the columns of their pivots."""
    if not rows or not rows[0]:
        return {}
    reduced, rank = fmpq_mat(rows).rref()
    return {next(k for k, c in enumerate(row) if c): row for row in reduced.tolist()[:rank]}


def kernel(columns: Sequence[Row]) -> list[Row]:
    """Return a basis of the linear relations between some vectors."""
    pivots = echelon([list(row) for row in zip(*columns)])
    return [
        [-pivots[k][free] if k in pivots else fmpq(k == free) for k in range(len(columns))]
        for free in range(len(columns))
        if free not in pivots
    ]


def combination(columns: Sequence[Row], target: Row) -> Row | None:
    """Write a vector as a combination of others, of which it takes the earliest."""
    pivots = echelon([list(row) for row in zip(*columns, target)])
    if len(columns) in pivots:
        return None
    return [pivots[k][-1] if k in pivots else fmpq(0) for k in range(len(columns))]


def first_relation(vectors: Iterable[Mapping[Key, Quotient]]) -> tuple[Coefficients, ...]:
    """Return the polynomial factors of the first linear relation between vectors over Q(t)."""
    span, denominators = Echelon(), []
    for position, vector in enumerate(vectors):
        tops, bottom = numerators(vector.values())
        denominators.append(bottom)
        entries: Vector = {key: top for key, top in zip(vector, tops) if not top.is_zero()}
        if relation := span.add(position, entries):
            factors = [relation.get(k, fmpq_poly()) * d for k, d in enumerate(denominators)]
            last = factors[-1]
            return without_content(numerators(Quotient(q, last) for q in factors)[0])
    raise ValueError("the vectors are independent")
