"""Algorithm 2, with the common factor of the multiplicities found by trial.

The paper takes the least solution of the multiplicity equations. But a closed path through
several points of the orbit can turn a local coordinate by a root of unity that no single
point shows, and then the generator needs a multiple of that solution.
"""

import math
from functools import partial

from ..._algebra.curve import Curve
from ..._algebra.field import Pair
from ..._algebra.primes import Random
from ..._runtime import limits
from ..._runtime.deadline import Deadline, Search, with_priority
from .ansatz import Ansatz, has_solution, solve
from .layers import ExactOrbit, Values, close
from .multiplicities import least_multiplicities


def search(curve: Curve, rng: Random, deadline: Deadline) -> Search[Pair | None]:
    """Look for the generator. ``None`` is no proof that there is none."""
    one = curve.field.line.one()
    orbit = yield from close(ExactOrbit(curve, Values(0, one)), rng, deadline)
    if orbit is None:
        return None
    multiplicities = deadline.guard(partial(least_multiplicities, orbit))
    if multiplicities is None:
        return None
    poles = [
        [(values, m) for values, m in zip(orbit.classes, multiplicities) if values.side == side]
        for side in (0, 1)
    ]
    f_d, g_d = deadline.guard(
        lambda: [math.prod((v.polynomial**m for v, m in side), start=one) for side in poles],
        curve.is_heavy,
    )
    d, e = (sum(values.size * m for values, m in side) for side in poles)
    least = Ansatz((f_d, g_d), (d, e))
    for k in range(1, limits.ANSATZ_DEGREE // d + 1):
        deadline.tried["multiples of the least multiplicities"] = k
        trial = has_solution(curve, least, k, rng)
        if (yield from with_priority(trial) if k <= 6 else trial):
            pair = deadline.guard(lambda: solve(curve, least.power(k)))  # noqa: B023
            if pair is not None:
                return pair
    return None
