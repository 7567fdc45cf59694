"""Find the ``orbit_certificate`` that a stored row with a repeated factor lacks, without Sage.

Nothing here is trusted: the row is checked with whatever this finds.
"""

import itertools
import random
from collections.abc import Iterator

from flint import fmpz

from ..._arith.failures import Flaw
from ..._arith.field import FlintField, Polynomial, degree, to_terms
from ..._arith.meter import Meter
from ..._arith.padic import Unramified, value
from ..._arith.places import Place, trial_place
from ..._arith.terms import Terms, X, Y
from ..._check.kinds import Generator, Loop, Proof
from ..._check.loops import Path, ReturnMap
from ..._check.record import Record

_PRECISION = 4


def _squarefree(p: Polynomial, side: int) -> Polynomial:
    return p / p.gcd(p.derivative(side))


def _loops(field: FlintField, terms: Terms) -> Iterator[Proof]:
    """Yield the loops that random walks on the curve close modulo small primes."""
    rng = random.Random(0)
    for prime in (n for n in range(7, 150) if fmpz(n).is_prime()):
        place = Place(
            prime, 0, tuple(rng.randrange(prime**3) for _ in range(field.parameter_count))
        )
        rows = field.image(terms, place, _PRECISION)
        neighbours: dict[int, list[int]] = {}  # x is the vertex 2x, and y is 2y + 1
        for y in range(prime):
            fibre = [value(row, y) % prime for row in rows]
            for x in (x for x in range(prime) if not value(fibre, x) % prime):
                neighbours.setdefault(2 * x, []).append(2 * y + 1)
                neighbours.setdefault(2 * y + 1, []).append(2 * x)
        for first in neighbours:
            walk = [-1, first]
            while walk.count(walk[-1]) == 1:
                walk.append(rng.choice([v for v in neighbours[walk[-1]] if v != walk[-2]] or [-1]))
            cycle = walk[walk.index(walk[-1]) : -1]
            points = tuple(v // 2 for v in (cycle[1:] + cycle[:1] if cycle[0] % 2 else cycle))
            try:
                ring = Unramified(prime, _PRECISION, ())
                return_map = ReturnMap([rows] * len(points), ring, points, False, field.meter.spend)
            except Flaw:  # a dead end, or a ramified point
                continue
            if return_map.moves(return_map.start):
                yield Loop(Path(place, (), points, return_map.order, _PRECISION), 0)


def _generator(field: FlintField, terms: Terms) -> Iterator[Proof]:
    """The values of y in the orbit of a transcendental s are the roots of g(y) = f(s)."""
    wide = FlintField(field.modulus, field.parameter_count + 1, field.meter)
    p, (x, y, *others, s) = wide.polynomial(terms), wide.ring.gens()
    xs, size = x - s, 0
    while degree(xs, X) > size:
        size, ys = degree(xs, X), _squarefree(wide.resultant(p, xs, X), Y)
        xs = _squarefree(wide.resultant(p, ys, Y), X)
    # Up to a factor, the multiple is f_n g_d - g_n f_d. A step of elimination splits it so.
    multiple = ys.compose(x, y, *others, x)
    f_n, g_d, lead = (wide.leading(multiple, *sides) for sides in ([Y], [X], [X, Y]))
    rest = f_n * g_d - lead * multiple
    f_d, g_n, corner = (wide.leading(rest, *sides) for sides in ([Y], [X], [X, Y]))
    fractions = []
    for top, bottom in (f_n * corner, f_d), (g_n, g_d):
        both = to_terms(top + s * bottom).items()
        first, second = ({e[:-1]: c for e, c in both if e[-1] == k} for k in (0, 1))
        fractions.append((first, second))
    yield Generator(fractions[0], fractions[1], *trial_place(field.modulus, field.parameter_count))


def orbit_certificate(record: Record) -> Record | None:
    """Return a certificate for the polynomial without repeated factors, over QQ or parameters."""
    field = record.field(Meter())
    if field.degree > 1:
        return None
    terms = to_terms(_squarefree(field.polynomial(record.polynomial), Y))
    proof = next(itertools.chain(_loops(field, terms), _generator(field, terms)))
    return Record(record.modulus, record.names, terms, proof)
