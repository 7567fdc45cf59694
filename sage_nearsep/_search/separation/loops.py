"""Search for a loop modulo a prime that proves an orbit infinite.

The points of the curve over a small finite field form a graph, and a loop is a closed path in it.
By Lemma 6 it shows an infinite orbit if its lift moves some point. Most curves have such a loop
modulo one of the first primes. For the others, the schedule goes on to more digits, to extension
fields, and to products of loops.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from flint import fmpz

from ..._algebra.curve import Curve
from ..._algebra.primes import Random, simple_roots
from ..._arith.failures import Flaw
from ..._arith.padic import Unramified, slope, value
from ..._arith.places import Place, residues
from ..._arith.terms import Terms
from ..._check.kinds import Loop
from ..._check.loops import Path, ReturnMap, in_chart
from ..._runtime import limits, work
from ..._runtime.deadline import Deadline, Search, with_priority
from . import graphs

_RETURNED = "loops that moved no point"


class Trial(NamedTuple):
    """One residue field, and how hard to try in it."""

    prime: int
    degree: int  # of the residue field over GF(prime)
    precision: int
    steps: int  # the longest walk worth taking: a loop's length times its order
    join: bool  # whether to try products and commutators of loops as well
    local: bool = False  # whether to look only round one point


@lru_cache(maxsize=1)
def small_primes() -> list[int]:
    return [n for n in range(7, 2000) if all(n % d for d in range(2, math.isqrt(n) + 1))]


def _level(level: int, has_parameters: bool) -> Iterator[Trial]:
    """Yield the attempts of one level. Each level costs a few times as much as the last."""
    primes, steps = small_primes(), min(300 * 4**level, 20_000)
    precision = min(4 << level, limits.LOOP_PRECISION)
    count = 30 << min(level, 4)
    if not level:
        # Fibres split more often where there are cube roots of unity. Three digits are the
        # least at which a loop of order above 1 can move a point.
        for _ in range(4 if has_parameters else 1):  # each time with new values
            for prime in (13, 19, 31, 7, 37, 43, 61):
                yield Trial(prime, 1, 3, 150, False)
    for prime in primes[count // 2 if 0 < level < 5 else 0 : count]:
        yield Trial(prime, 1, 4, steps, level > 1)
    # The small primes again: with more digits, for a polynomial that is congruent to a
    # near-separable one; and with extensions, where every cycle over the prime field may
    # meet a singular point.
    for prime in primes[: 20 if level else 0]:
        yield Trial(prime, 1, precision, steps, True)
    for degree in range(2, min(level, 2) + 3):
        for prime in [5, *primes[:12]]:
            if prime**degree <= 60 * 3 ** min(level, 3):
                yield Trial(prime, degree, precision, steps, True)


def _primes(step: int) -> Iterator[int]:
    """Yield the primes that are 1 modulo ``step``."""
    return (n for n in range(1 + step, limits.LOOP_FIELD, step) if n > 5 and fmpz(n).is_prime())


def schedule(curve: Curve, local: bool = False) -> Iterator[Trial]:
    """Yield trials without end.

    A curve that is made of rotations has cycles only where its roots of unity exist. Their
    orders often divide the bidegree; otherwise each prime has its turn.
    """
    likely, others = _primes(math.lcm(*curve.bidegree)), _primes(2)
    for level in itertools.count():
        yield from _level(level, curve.field.parameter_count > 0)
        for primes, count in ((likely, 8), (others, 150)) if local else ():
            for prime in itertools.islice(primes, count << 2 * min(level, 3)):
                yield Trial(prime, 1, 4, 2000, True, True)


def _products(paths: list[list[int]]) -> list[list[int]]:
    """Two loops of finite order at one point may have a product of infinite order."""
    return [a + b for a, b in itertools.combinations(paths[:4], 2)]


def _commutators(paths: list[list[int]]) -> list[list[int]]:
    """The commutator of two rotations with different centres is a translation."""
    return [a + b + a[:1] + a[:0:-1] + b[:1] + b[:0:-1] for a, b in zip(paths[::2], paths[:0:-2])]


class OrbitValues(NamedTuple):
    """Values in one orbit: the roots of a polynomial in x (side 0) or in y."""

    side: int
    terms: Terms


class FoundLoop(NamedTuple):
    path: Path
    source: OrbitValues | None  # if the path moves one of its roots
    offset: int  # otherwise it moves x0 + l * offset


def choose_place(curve: Curve, prime: int, rng: Random) -> Place | None:
    values = tuple(rng.randrange(1, prime**3) for _ in range(curve.field.parameter_count))
    roots = simple_roots(curve.field.modulus, prime, values)
    if not roots:
        return None
    return Place(prime, roots[rng.randrange(len(roots))] if len(roots) > 1 else roots[0], values)


def graph_of(
    curve: Curve, place: Place, trial: Trial, rng: Random, only_cycles: bool
) -> Search[graphs.Graph]:
    """Return the graph of the curve over the residue field of a trial."""
    prime = trial.prime
    rows = residues(curve.terms, place, prime)
    if trial.local:
        explorer = graphs.Explorer(rows, prime)
        graph = explorer.around(rng.randrange(prime) for _ in range(3 * curve.bidegree[1]))
        yield len(curve.terms) + explorer.fibres * work.fibre_roots(curve.bidegree)
        return graph
    if trial.degree > 1:
        graph = graphs.over_extension(rows, prime, graphs.extension(prime, trial.degree))
    else:
        graph = graphs.over_prime_field(rows, prime, only_cycles)
    yield len(curve.terms) + work.grid(prime**trial.degree, trial.degree, curve.bidegree)
    return graph


def attempt(
    curve: Curve,
    trial: Trial,
    rng: Random,
    deadline: Deadline,
    sources: Sequence[OrbitValues] | None = None,
    untried: bool = False,
    factors: Sequence[Curve] = (),
) -> Search[FoundLoop | None]:
    """Look in one residue field for a loop that moves some point, or a root of some source.

    A loop of order above 2 almost always does. ``untried`` returns such a loop untried, since
    the check of its certificate walks the circuits anyway. With ``factors``, each step runs on one.
    """
    prime, place = trial.prime, choose_place(curve, trial.prime, rng)
    if place is None:
        yield work.small_steps(2)
        return None
    deadline.tried["residue fields searched for loops"] += 1
    parts = []
    for part in factors or [curve]:
        parts.append((yield from graph_of(part, place, trial, rng, sources is None)))
    graph = graphs.Union(parts) if factors else parts[0]
    if not graph.edges:
        return None
    extension = graphs.extension(prime, trial.degree) if trial.degree > 1 else ()
    ring = Unramified(prime, trial.precision, extension)
    images = [curve.field.flint.image(q.terms, place, ring.precision) for q in factors or [curve]]
    tables = images, [list(zip(*rows)) for rows in images]
    step_cost = work.hensel_step(trial.precision, curve.bidegree, trial.degree)
    candidates = (
        any_paths(graph, trial.join)
        if sources is None
        else _paths_from(sources, curve, graph, place, ring, trial.join)
    )
    for path, source, form in candidates:
        if len(path) > trial.steps:
            continue
        points = tuple(vertex // 2 for vertex in path)
        along = graph.along(path) if isinstance(graph, graphs.Union) else ()
        curves = [tables[path[0] % 2][k] for k in along or [0] * len(path)]
        yield len(path) * step_cost
        try:
            return_map = ReturnMap(
                curves, ring, points, source is not None, lambda _: deadline.check()
            )
        except Flaw:  # a turn at a root of multiplicity three or more
            continue
        if return_map.order * len(path) > trial.steps:
            continue
        offset = rng.randrange(prime) if source is None else 0
        start = return_map.start + prime * offset if source is None else return_map.root_of(form)
        if (untried and return_map.order > 2) or return_map.moves(start):
            terms = tuple(q.terms for q in factors)
            found = Path(place, extension, points, return_map.order, trial.precision, terms, along)
            return FoundLoop(found, source, offset)
        deadline.tried[_RETURNED] += return_map.order == 1
        yield return_map.order * len(path) * step_cost
    return None


Candidate = tuple[list[int], OrbitValues | None, list[int]]  # with the source's coefficients


def any_paths(graph: graphs.Graph, join: bool) -> Iterator[Candidate]:
    """Yield a few closed paths, the short ones first. ``join`` adds their products."""
    parents: dict[int, int] = {}
    paths, commutators = [], []
    for vertex, neighbours in graph.edges.items():
        if len(neighbours) > 1 and vertex not in parents:
            cycles = graph.closed_paths(vertex, parents)[0]
            paths += cycles + _products(cycles) if join else cycles
            commutators += _commutators(cycles) if join else []
    paths = sorted(map(graphs.tighten, paths), key=len)
    paths = paths[:16] + paths[16:][-8:] if join else paths[:2] + paths[2:][-1:]
    for path in [*map(graphs.tighten, commutators[:4]), *paths]:
        yield path, None, []


def _paths_from(
    sources: Sequence[OrbitValues],
    curve: Curve,
    graph: graphs.Graph,
    place: Place,
    ring: Unramified,
    join: bool,
) -> Iterator[Candidate]:
    """Yield closed paths from the simple roots of the sources.

    Turns matter: on a curve of bidegree (2, 2), an orbit through a ramified point is a path
    without cycles modulo every prime. One turn has order 2, so they are taken in pairs.
    """
    for source in sources:
        form = [
            c for row in curve.field.flint.image(source.terms, place, ring.precision) for c in row
        ]
        for vertex in graph.edges:
            label = vertex // 2
            chart = in_chart(form, label == ring.size)
            point = ring.element(label % ring.size)
            if (
                vertex % 2 == source.side
                and not ring.residue(value(chart, point))
                and ring.residue(slope(chart, point))
            ):
                cycles, turns = graph.closed_paths(vertex, {})
                paths = cycles[:2] + cycles[2:][-2:] + _products(turns + cycles if join else turns)
                paths += _commutators(cycles) if join else []
                yield from ((path, source, form) for path in sorted(paths, key=len))


def search(curve: Curve, rng: Random, deadline: Deadline) -> Search[Loop]:
    """Look for a loop that moves some point; untried, until a candidate has failed its check."""
    for trial in schedule(curve, local=True):
        # Where loop after loop returns to its start, the curve is likely to be near-separable.
        priority = 1 / min(1 + deadline.tried[_RETURNED], 6)
        step = attempt(curve, trial, rng, deadline, untried=rng.caution == 1)
        if found := (yield from with_priority(step, priority)):
            return Loop(found.path, found.offset)
    raise AssertionError("the schedule has no end")
