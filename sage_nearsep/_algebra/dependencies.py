"""Linear relations between vectors of polynomials in one variable, without fractions."""

from collections.abc import Hashable

from flint import fmpq_poly

from .._runtime import limits

Vector = dict[Hashable, fmpq_poly]  # it has no entry 0


def _combination(a: fmpq_poly, first: Vector, b: fmpq_poly, second: Vector) -> Vector:
    total = dict(first) if a.is_one() else {key: a * value for key, value in first.items()}
    for key, value in second.items():
        total[key] = total[key] + b * value if key in total else b * value
    return {key: value for key, value in total.items() if not value.is_zero()}


def _without_content(*vectors: Vector) -> list[Vector]:
    values = sorted((value for vector in vectors for value in vector.values()), key=len)
    common = values[0]
    for value in values[1:]:
        if len(common) == 1:
            break
        common = common.gcd(value)
    common *= values[0].leading_coefficient() / common.leading_coefficient()
    return [{key: value // common for key, value in vector.items()} for vector in vectors]


class Echelon:
    """The span of some labelled vectors over the rational functions."""

    def __init__(self) -> None:
        # Each row has its pivot, its entries, and how it is made of the given vectors.
        self._rows: list[tuple[Hashable, Vector, Vector]] = []

    def _reduced(self, label: Hashable, vector: Vector) -> tuple[Vector, Vector]:
        history: Vector = {label: fmpq_poly([1])}
        for pivot, row, origin in self._rows:
            if pivot in vector:
                limits.checkpoint()
                common = row[pivot].gcd(vector[pivot]) * row[pivot].leading_coefficient()
                a, b = row[pivot] // common, -(vector[pivot] // common)
                vector, history = (
                    _combination(a, vector, b, row),
                    _combination(a, history, b, origin),
                )
                if not a.is_one():
                    vector, history = _without_content(vector, history)
        vector, history = _without_content(vector, history)
        return vector, history

    def relation(self, label: Hashable, vector: Vector) -> Vector | None:
        """Return the factors, by label, of a vanishing sum in which this vector occurs."""
        rest, history = self._reduced(label, vector)
        return None if rest else history

    def add(self, label: Hashable, vector: Vector) -> Vector | None:
        """Add a vector to the span, or else return its relation."""
        rest, history = self._reduced(label, vector)
        if not rest:
            return history
        self._rows.append((min(rest, key=lambda key: len(rest[key])), rest, history))
        return None
