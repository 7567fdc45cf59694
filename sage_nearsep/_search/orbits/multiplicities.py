"""Steps 3 to 6 of the paper's Algorithm 2: the multiplicities of the poles.

Each point of the orbit of infinity fixes the ratio between the multiplicities of f and of g at its
two coordinates. The orbit is connected, so these ratios fix all multiplicities up to a common
factor, or else they contradict one another.
"""

import math
from fractions import Fraction

from ..._check.kinds.leading_part import divides_binomial
from ..._runtime.sage import QQ, matrix
from .layers import ExactOrbit
from .points import LocalEdge, classes_above


def local_degrees(part: LocalEdge) -> tuple[int, int] | None:
    """Return the degrees of the generator for a leading part, or ``None`` if it has none."""
    field = part.field
    edge = field.to_flint(field.to_multivariate([part.polynomial], 0)[0])
    if part.polynomial.degree() > 1 and not divides_binomial(field.flint, edge):
        return None
    modulus = part.polynomial.monic()
    order, power = 1, modulus.parent().gen() % modulus
    while power.degree() > 0:
        order, power = order + 1, power.shift(1) % modulus
    return order * part.orders[1], order * part.orders[0]


def _from_leading_parts(orbit: ExactOrbit) -> list[int] | None:
    """Return the least multiplicities that fit the leading part at each point."""
    equations = []  # multiplicities of (a, b) = an integer times (d, e)
    for a, values in enumerate(orbit.classes):
        for b, block in classes_above(orbit, a) if values.side == 0 else ():
            # If the resultants count each point once, p has no vanishing partial derivative
            # there: every leading part is linear, and no number field is needed to see it.
            counts = orbit.links[a][b] * block.ys.size, orbit.links[b][a] * values.size
            if counts == (block.size, block.size):
                equations.append((a, b, 1, 1))
                continue
            for points in block.conjugacy_classes():
                part, *others = points.leading_parts()
                degrees = None if others else local_degrees(part)
                if degrees is None:
                    return None
                equations.append((a, b, *degrees))
    ratios = {0: Fraction(1)}
    while len(ratios) < len(orbit.classes):
        for a, b, d, e in equations:
            if a in ratios:
                ratios.setdefault(b, ratios[a] * e / d)
            elif b in ratios:
                ratios[a] = ratios[b] * d / e
    if any(ratios[a] * e != ratios[b] * d for a, b, d, e in equations):
        return None
    scale = math.lcm(*((ratios[a] / d).denominator for a, _, d, _ in equations))
    return [int(ratios[k] * scale) for k in range(len(ratios))]


def _from_divisors(orbit: ExactOrbit) -> list[int] | None:
    """Crossing takes the poles of f to deg_x(p) times those of g, and the other way round."""
    system = matrix(QQ, len(orbit.classes))
    for a, link in enumerate(orbit.links):
        system[a, a] = -orbit.curve.bidegree[1 - orbit.classes[a].side]
        for b, power in link.items():
            system[a, b] = power
    # The matrix is irreducible and crossing preserves degrees, so by Perron and Frobenius
    # the solutions form one line of positive vectors.
    (solution,) = system.left_kernel().basis()
    return [int(m) for m in solution * solution.denominator()]


def least_multiplicities(orbit: ExactOrbit, is_large: bool = False) -> list[int] | None:
    """Return the least solution, by class of a closed orbit; ``None`` if there is none.

    The generator's multiplicities are a multiple of these. With parameters, or for a large orbit,
    the divisors give the ratios far faster than the points' fields would.
    """
    by_divisors = is_large or orbit.curve.field.parameter_count
    return _from_divisors(orbit) if by_divisors else _from_leading_parts(orbit)
