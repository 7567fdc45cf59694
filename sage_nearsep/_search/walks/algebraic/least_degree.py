"""Make sure that a catalytic equation is the minimal polynomial of V over F(U).

By Lemma 30 the equation is a power of that polynomial, so it is that one if its discriminant is
not 0. One non-zero coefficient of the discriminant modulo a prime proves this.
"""

import math
from collections import defaultdict

from ...._algebra.field import coefficient_field
from ...._algebra.primes import Random, line
from ...._arith.terms import Terms
from ...._check.walks.kinds.catalytic import CatalyticProof
from ...._check.walks.model import StatedModel
from ...._counting.counter import Counter
from ...._counting.numbers import integers
from ...._runtime.deadline import Deadline
from ...._runtime.sage import PolynomialRing, Univariate

_ORDERS = 24, 48, 96, 192, 384  # of the series, which are tried in turn


def _shows_discriminant(model: StatedModel, proof: CatalyticProof, order: int, rng: Random) -> bool:
    """Whether the discriminant is not 0 modulo t^order, at a random place and a random x."""
    field = coefficient_field(model.modulus, len(model.names.parameters))
    prime, root, values = rng.place(field)
    ring = line(prime)
    point = [rng.randrange(prime), 0, root, *values]
    point[model.time] = 1

    def image(terms: Terms) -> Univariate:
        total: dict[int, int] = defaultdict(int)
        for e, c in terms.items():
            total[e[model.time]] += c * math.prod(pow(v, k, prime) for v, k in zip(point, e))
        return ring([total[k] % prime for k in range(max(total, default=0) + 1)])

    weights = [int(image(w)[0] / image(model.denominator or {})[0]) for w in model.weights]
    numbers = dict(zip(model.steps, weights or [1] * len(model.steps)))
    series = []
    for end in proof.unknowns:
        counter = Counter(integers(numbers, prime), model.start, order, end)
        series.append(ring([count % prime for count in counter.counts()]))

    monomials = {q.powers: q.coefficient for q in proof.equation}
    coefficients = [ring.zero()] * (max(monomials)[0] + 1)
    for (k, *exponents), terms in monomials.items():
        product = math.prod(map(pow, series, exponents))
        coefficients[k] += (image(terms) * product).truncate(order)
    equation = PolynomialRing(ring, "Q")(coefficients)
    sylvester = equation.sylvester_matrix(equation.derivative())
    determinant = sylvester.charpoly(algorithm="df")[0]  # up to its sign
    return bool(coefficients[-1] and determinant.truncate(order))


def require_least_degree(model: StatedModel, proof: CatalyticProof, deadline: Deadline) -> None:
    rng = Random()
    if max(q.powers[0] for q in proof.equation) == 1:
        return
    if not deadline.guard(lambda: any(_shows_discriminant(model, proof, n, rng) for n in _ORDERS)):
        raise deadline.undecided(
            "whether the equation is the minimal one", "It may be a power of another one."
        )
