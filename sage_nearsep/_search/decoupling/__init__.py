"""Private: write a function on the curve as f(x) - g(y), or prove that none do."""

import numbers
from typing import Any

from ..._algebra.curve import Curve
from ..._algebra.field import MultivariateFraction
from ..._algebra.primes import Random
from ..._arith.names import Names
from ..._arith.terms import bidegree
from ..._check.kinds import Decoupling
from ..._check.record import Record
from ..._runtime.deadline import Deadline, Search
from ..separation.solver import Verdict, head_start, until_checked
from . import ansatz
from .obstructions import Refuter

_REFUTER_START = 30_000.0  # the work in which it refutes nine in ten models of walks


def check_max_degree(max_degree: Any) -> int | None:
    if max_degree is None:
        return None
    if not isinstance(max_degree, numbers.Integral) or int(max_degree) < 1:
        raise ValueError(f"max_degree must be a positive integer or None, not {max_degree!r}")
    return int(max_degree)


def decide_decoupling(
    curve: Curve,
    function: MultivariateFraction | None,
    names: Names,
    deadline: Deadline,
    limit: int | None = None,
) -> Verdict:
    """Decide a function, by default xy, on a squarefree curve. The pair is f and g."""
    field = curve.field
    x, y = field.ring.gens()[:2]
    fraction = function or (x * y, x**0)
    top, bottom = field.to_terms(*fraction)
    r = top, bottom
    if limit is None:
        a, b = map(max, zip(*map(bidegree, r)))
        limit = max(100, 4 * (a * curve.bidegree[1] + b * curve.bidegree[0]))

    def decoupled(pair: Any) -> Verdict:
        proof = Decoupling(field.to_fraction(pair[0], 0), field.to_fraction(pair[1], 1))
        return Verdict(Record(field.modulus, names, curve.terms, proof, r=r), pair)

    def construct(refuter: Refuter, rng: Random) -> Search[Verdict | None]:
        # If all orbits are finite, the stages exhaust the possible solutions.
        pair = yield from ansatz.search(
            curve, r, None if refuter.generator(curve) else limit, rng, deadline
        )
        return pair and decoupled(pair)

    def attempt(rng: Random) -> Verdict:
        if not top or not any(field.involves(q, 0, 1) for q in fraction):
            one = field.univariate_ring.one()
            return decoupled(((one * field.scalar(*fraction), one), (0 * one, one)))
        refuter = Refuter(curve, r, names, rng, deadline)
        refute = refuter.search()
        return head_start(refute, _REFUTER_START, deadline) or deadline.race(
            (refute, 1),
            (construct(refuter, rng), 1),
            failure=(
                f"whether r decouples: there is no obstruction modulo small primes, and no f and g "
                f"of degree up to {limit} were found",
                "Raise max_degree to look further, and see the manual's page on limits.",
            ),
        )

    return until_checked(attempt, deadline)
