"""Lemmas 47 to 49: the operator of the least order, and what its singular points show."""

from flint import fmpq, fmpq_poly, nmod_mat, nmod_poly

from ...._arith.failures import oversized, require
from ...._arith.quotients import VARIABLE, irreducible_factors
from ...._runtime import limits
from ..differential.exponents import Indicial, Operator, indicial_at, indicial_at_infinity
from .series import DFiniteSeries

# A rank modulo a prime is at most the true one, and each use below needs only that.
PRIME = 3141592653589793239  # no user takes it for a weight, as one might 2^61 - 1


def _image(p: fmpq_poly) -> nmod_poly:
    """Return a multiple with integer coefficients, modulo the prime."""
    return nmod_poly(p.numer(), PRIME)


def _rank(rows: list[nmod_poly], width: int) -> int:
    entries = []
    for row in rows:
        coefficients = row.coeffs()[:width]
        entries += coefficients + [0] * (width - len(coefficients))
    limits.checkpoint()
    return int(nmod_mat(len(rows), width, entries, PRIME).rank())


def _all_exponents(L: Operator, indicial: Indicial) -> list[fmpq]:
    exponents = indicial.exponents()
    require(len(exponents) == len(L) - 1, "the operator is not Fuchsian with rational exponents")
    return exponents


def factor_degree(L: Operator) -> int:
    """Lemma 47: bound the degree of a proper right factor. The bound -1 says that none exists."""
    singular = [p for p, _ in irreducible_factors(L[-1])]
    finite = [_all_exponents(L, indicial_at(L, p)) for p in singular]
    at_infinity = _all_exponents(L, indicial_at_infinity(L))
    sigma = sum(p.degree() for p in singular)

    bound = -1
    for m in range(1, len(L) - 1):
        # The Wronskian of a factor of the order m has at most Z zeros at the other points.
        pairs = m * (m - 1) // 2
        Z = -sum(at_infinity[:m], fmpq(pairs))
        for p, exponents in zip(singular, finite):
            Z -= p.degree() * sum(exponents[:m], fmpq(-pairs))
        if Z >= 0:
            bound = max(bound, int(Z.floor()) + m * sigma)
    return bound


def require_minimal(Q: DFiniteSeries, terms: int) -> None:
    """Show from so many terms of Q that no operator of a lower order than L kills it."""
    r, d = len(Q.L) - 1, factor_degree(Q.L)
    if max(r * (d + 1), terms // 4) > limits.FORMULA_UNKNOWNS:
        raise oversized("the size of a smaller operator", limits.FORMULA_UNKNOWNS)
    series = Q.truncated(terms + r)
    require(terms > 0 and not series.is_zero(), "the series is not shown to differ from 0")

    # The products t^i Q^(k) with i <= d and k < r are linearly independent.
    derivative, rows = _image(series), []
    for _ in range(r):
        rows += [derivative.left_shift(i) for i in range(d + 1)]
        derivative = derivative.derivative()
    require(_rank(rows, terms) == len(rows), "an operator of a lower order is not excluded")


def most_solutions(L: Operator, p: fmpq_poly, e: fmpq) -> int:
    """Bound the dimension of the solutions (t - c)^e y, for power series y at a root c of p."""
    indicial = indicial_at(L, p)
    gaps = {exponent - e for exponent in indicial.exponents()}
    orders = [int(gap.p) for gap in gaps if gap.q == 1 and gap >= 0]  # that such a y can have
    P, r = _image(p), len(L) - 1
    if not orders or P.degree() < p.degree() or e.q % PRIME == 0:
        return len(orders)

    # A solution is determined by y modulo p^N. For that y, L(p^e y) is p^(e - r) times a multiple
    # of p^(N + drop + r). The k-th derivative of p^e y is p^(e - k) y_k.
    N = max(orders) + 1
    if N * p.degree() > limits.FORMULA_UNKNOWNS:
        return len(orders)
    modulus = P ** (N + indicial.drop + r)
    coefficients = [_image(c) for c in L]
    exponent = int(e.p) * pow(int(e.q), -1, PRIME)
    rows = []
    for i in range(N * p.degree()):
        y_k, total = _image(VARIABLE**i), 0 * P
        for k, c in enumerate(coefficients):
            total = total * P + c * y_k
            y_k = P * y_k.derivative() + P.derivative() * y_k * ((exponent - k) % PRIME)
        rows.append(total % modulus)
    nullity = len(rows) - _rank(rows, modulus.degree())
    return min(nullity // p.degree(), len(orders))


def least_order(L: Operator) -> int:
    """Lemma 48: return a lower bound for the order of a recurrence, if L is minimal."""
    singular = [p for p, _ in irreducible_factors(L[-1]) if p[0]]
    return sum(p.degree() * (len(L) - 1 - most_solutions(L, p, fmpq(0))) for p in singular)


def has_logarithm(L: Operator) -> bool:
    """Lemma 49: whether some exponents in one class modulo 1 are seen to lack a solution."""
    for p, _ in irreducible_factors(L[-1]):
        exponents = indicial_at(L, p).exponents()
        for e in set(exponents):
            above = [other for other in exponents if other >= e and (other - e).q == 1]
            if most_solutions(L, p, e) < len(above):
                return True
    return False
