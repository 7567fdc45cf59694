"""Lemma 46: a recurrence for the counts b(k) = a(mk + j) of one residue class."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq_poly

from ...._arith.failures import require
from ...._arith.quotients import VARIABLE, Coefficients, greatest_integer_root, polynomial_of
from ...._runtime import limits
from .series import DFiniteSeries

Shifts = Sequence[fmpq_poly]  # the polynomials that multiply a term and the following ones


def _shifts(stated: Sequence[Coefficients]) -> list[fmpq_poly]:
    found = [*map(polynomial_of, stated)]
    require(found and not found[-1].is_zero(), "a recurrence has no leading coefficient")
    return found


def _remainder(X: Shifts, R: Shifts, n: fmpq_poly) -> list[fmpq_poly]:
    """Divide a combination of a(n), a(n + 1), ... by R from the right, without fractions.

    The result is multiplied only by factors of the shifts of R's leading coefficient.
    """
    rest = list(X)
    while len(rest) >= len(R):
        limits.checkpoint()
        top = rest.pop()
        if top.is_zero():
            continue
        shift = len(rest) + 1 - len(R)
        *others, lead = (q(n + shift) for q in R)
        common = top.gcd(lead)
        rest = [q * (lead // common) for q in rest]
        for i, q in enumerate(others):
            rest[shift + i] -= q * (top // common)
    return rest


@dataclass(frozen=True)
class ClassRecurrence:
    """The ``coefficients`` of M, and those of A under ``left``, are polynomials in k."""

    coefficients: tuple[Coefficients, ...]
    left: tuple[Coefficients, ...]

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    def check(self, Q: DFiniteSeries, R: Shifts, m: int, j: int) -> list[fmpq_poly]:
        """Show that M b = 0 for all k >= 0, given a true recurrence R of a(n). Return M."""
        M, A = _shifts(self.coefficients), _shifts(self.left)

        # A M b is a combination of a(n), a(n + 1), ... at n = mk + j. It is a multiple of R a.
        product = [fmpq_poly()] * (m * (len(A) + len(M) - 2) + 1)
        for i, p in enumerate(A):
            for shift, q in enumerate(M):
                product[m * (i + shift)] += p * q(VARIABLE + i)
        rest = _remainder(product, R, m * VARIABLE + j)
        require(all(q.is_zero() for q in rest), "the recurrence does not follow from the equation")

        # Beyond e no leading coefficient vanishes, so A determines M b from its first values.
        e = max(greatest_integer_root(A[-1]), greatest_integer_root(R[-1]))
        size = e + len(A)
        b = Q.counts(m * (size + len(M)))[j::m]
        first = (sum(q(k) * b[k + shift] for shift, q in enumerate(M)) for k in range(size))
        require(not any(first), "the first counts do not satisfy the recurrence")
        return M
