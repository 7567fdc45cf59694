"""Search for a loop modulo a prime that proves an orbit infinite."""

import itertools
import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from .._algebra.curve import Curve
from .._algebra.field import Place, Terms, residues
from .._algebra.primes import Random, simple_roots
from .._check.hensel import Flaw, Loop, Unramified, embed, in_chart, slope, value
from .._runtime import limits
from .._runtime.deadline import Deadline, Search
from . import graphs


class Trial(NamedTuple):
    """One residue field, and how hard to try in it."""

    prime: int
    degree: int  # of the residue field over GF(prime)
    precision: int
    steps: int  # the longest walk worth taking: a loop's length times its order
    join: bool  # whether to try two loops in a row as well


@lru_cache(maxsize=1)
def _small_primes() -> list[int]:
    return [n for n in range(7, 2000) if all(n % d for d in range(2, math.isqrt(n) + 1))]


def _level(level: int, has_parameters: bool) -> Iterator[Trial]:
    """Yield the attempts of one level. Each level costs a few times as much as the last."""
    primes, steps = _small_primes(), min(300 * 4**level, 20_000)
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


def schedule(curve: Curve) -> Iterator[Trial]:
    for level in itertools.count():
        yield from _level(level, curve.field.rank > 0)


def _products(paths: list[list[int]]) -> list[list[int]]:
    """Two loops of finite order at one point may have a product of infinite order."""
    return [a + b for a, b in itertools.combinations(paths[:4], 2)]


class Source(NamedTuple):
    """Values in one orbit: the roots of a polynomial in x (side 0) or in y."""

    side: int
    terms: Terms


def attempt(
    curve: Curve,
    trial: Trial,
    rng: Random,
    deadline: Deadline,
    sources: Sequence[Source] | None = None,
    untried: bool = False,
) -> Search[tuple[Source | None, dict[str, Any]] | None]:
    """Look in one residue field for a loop that moves some point, or a root of some source.

    A loop of order above 2 almost always does. ``untried`` returns such a loop untried, since
    the check of its certificate walks the laps anyway.
    """
    field, prime = curve.field, trial.prime
    roots = simple_roots(field.modulus, prime)
    if not roots:
        yield 5.0
        return None
    values = tuple(rng.randrange(1, prime**3) for _ in range(field.rank))
    place = Place(prime, roots[rng.randrange(len(roots))] if len(roots) > 1 else roots[0], values)
    size = (curve.bidegree[0] + 1) * (curve.bidegree[1] + 1)
    deadline.tried["residue fields searched for loops"] += 1
    rows = residues(curve.terms, place, prime)
    modulus = graphs.extension(prime, trial.degree) if trial.degree > 1 else ()
    if modulus:
        graph = graphs.over_extension(rows, prime, modulus)
    else:
        graph = graphs.over_prime_field(rows, prime, only_cycles=sources is None)
    elements = prime**trial.degree
    grid = trial.degree**2 * (elements * curve.bidegree[1] + size) / 500
    yield (600 if modulus else 60) + len(curve.terms) + elements * (1 + grid)
    if not graph.edges:
        return None
    ring = Unramified(prime, trial.precision, modulus)
    lifted: list[list[int]] = []
    candidates = (
        _any_paths(graph, trial.join)
        if sources is None
        else _paths_from(sources, curve, graph, place, ring, trial.join)
    )
    for path, source, form in candidates:
        if len(path) > trial.steps:
            continue
        lifted = lifted or embed(field, curve.terms, place, trial.precision)
        table = [list(column) for column in zip(*lifted)] if path[0] % 2 else lifted
        points = [vertex // 2 for vertex in path]
        step_cost = (4 + trial.precision + size / 12) * (40 if modulus else 1)
        yield len(path) * step_cost
        try:
            loop = Loop(table, ring, points, turns=source is not None)
        except Flaw:  # a turn at a root of multiplicity three or more
            continue
        if loop.order * len(path) > trial.steps:
            continue
        proof = {
            **place._asdict(),
            "extension": list(modulus),
            "points": points,
            "order": loop.order,
            "precision": trial.precision,
        }
        if source is None:
            proof["offset"] = offset = rng.randrange(prime)
            start = loop.start + prime * offset
        else:
            start = loop.root_of(form)
        if (untried and loop.order > 2) or loop.moves(start, deadline.check):
            return source, proof
        yield loop.order * len(path) * step_cost
    return None


Candidate = tuple[list[int], Source | None, list[int]]  # with the source's coefficients


def _any_paths(graph: graphs.Graph, join: bool) -> Iterator[Candidate]:
    parents: dict[int, int] = {}
    paths = []
    for vertex, neighbours in graph.edges.items():
        if len(neighbours) > 1 and vertex not in parents:
            cycles = graph.closed_paths(vertex, parents)[0]
            paths += cycles + _products(cycles) if join else cycles
    paths = sorted(map(graphs.tighten, paths), key=len)
    for path in paths[:16] + paths[16:][-8:] if join else paths[:2] + paths[2:][-1:]:
        yield path, None, []


def _paths_from(
    sources: Sequence[Source],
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
        form = [c for row in embed(curve.field, source.terms, place, ring.precision) for c in row]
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
                yield from ((path, source, form) for path in sorted(paths, key=len))


def search(curve: Curve, rng: Random, deadline: Deadline) -> Search[dict[str, Any]]:
    """Look for a loop that moves some point, hastily until a candidate has failed its check."""
    for trial in schedule(curve):
        if found := (yield from attempt(curve, trial, rng, deadline, untried=rng.caution == 1)):
            return found[1]
    raise AssertionError("the schedule has no end")
