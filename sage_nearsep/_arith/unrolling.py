"""Continue a sequence by a linear recurrence, in any arithmetic."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Protocol, TypeVar

from .._runtime import limits


class FieldElement(Protocol):
    def __add__(self: "Term", other: "Term", /) -> "Term": ...
    def __mul__(self: "Term", other: "Term", /) -> "Term": ...
    def __truediv__(self: "Term", other: "Term", /) -> "Term": ...
    def __neg__(self: "Term") -> "Term": ...


Term = TypeVar("Term", bound=FieldElement)


def unrolled(
    coefficients: Mapping[int, Callable[[int], Term]],
    first: Sequence[Term],
    length: int,
    *,
    zero: Term,
    rounded: Callable[[Term], Term] | None = None,
) -> Iterator[Term]:
    """Yield a(0), ..., a(length), given the first of them and the q_m with sum q_m(n) a(n + m) = 0.

    The keys m are at least 0. A term with a negative index is 0. The ``first`` terms must include
    each at which the leading coefficient vanishes.
    """
    order = max(coefficients)
    lead = coefficients[order]
    others = [(m, q) for m, q in coefficients.items() if m < order]
    recent = deque([zero] * order, order)  # a(n), ..., a(n + order - 1)
    for index in range(length + 1):
        limits.checkpoint()
        if index < len(first):
            term = first[index]
        else:
            n = index - order
            term = -sum((q(n) * recent[m] for m, q in others), zero) / lead(n)
        term = rounded(term) if rounded else term
        recent.append(term)
        yield term
