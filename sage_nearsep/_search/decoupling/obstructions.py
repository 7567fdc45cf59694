"""The search for a proof that r does not decouple, modulo small primes.

If all orbits are finite, linear algebra on one fibre decides (Lemma 9). Otherwise the search looks
for a closed path along which r has a sum that no difference f - g can have. It sums the values of r
(Lemmas 12 and 14), or for bidegree (2, 2) its polar parts (Lemma 13). A refutation on one factor of
p is enough, so the factors get their turns too.
"""

import contextlib
import itertools
from collections.abc import Iterator, Sequence
from functools import cached_property, partial

from ..._algebra.curve import Curve
from ..._algebra.deflation import Deflation, deflate
from ..._algebra.field import Pair
from ..._algebra.pencils import degree
from ..._algebra.primes import Random
from ..._arith.failures import Flaw
from ..._arith.meter import Meter, flaw
from ..._arith.names import Names
from ..._arith.padic import Unramified
from ..._arith.places import Place
from ..._arith.terms import Terms, TermsFraction
from ..._check import functions
from ..._check.curve import StatedCurve
from ..._check.kinds import ClosedPath, FiniteFibre, PolarParts, Proof, Rectangle, polar_parts
from ..._check.kinds.closed_path import has_free_multiplier
from ..._check.loops import Path, ReturnMap
from ..._check.record import Record
from ..._runtime import work
from ..._runtime.deadline import Deadline, Search
from ..separation import graphs, loops
from ..separation.solver import Verdict, decide
from . import paths

_BEFORE_FACTORING = 12  # primes; most curves need fewer
_BEFORE_EXACT_PATHS = 30  # primes
_EXACT_PATHS = 5000.0  # their work, for each term of the curve
_PAIRS = 10  # of factors, whose products are tried too


class _Part:
    """The curve or a factor of it. Proofs are about its deflation, where r becomes its trace."""

    def __init__(self, curve: Curve, r: TermsFraction, deflation: Deflation | None) -> None:
        self.curve, self.deflation = curve, deflation
        self.small = deflation.curve if deflation else curve
        self.stored = deflation.stored() if deflation else None
        self.checked = StatedCurve(curve.field.flint, curve.terms, self.stored, r)
        self.trace = r

    @cached_property
    def poles(self) -> list[tuple[Terms, int]]:
        return polar_parts.pole_values(self.checked, self.trace)


def _schedule(has_parameters: bool) -> Iterator[loops.Trial]:
    """Yield each prime below 2000 once; the smaller ones again with new values or more digits."""
    primes = loops.small_primes()
    for count, prime in enumerate(primes):
        yield loops.Trial(prime, 1, 4, 400, count > 20)
        if has_parameters or count > 20:
            yield loops.Trial(primes[count % 10], 1, 4 << min(count // 40, 6), 400, count > 20)


class Refuter:
    """The state of that search for one curve and one function."""

    def __init__(
        self, curve: Curve, r: TermsFraction, names: Names, rng: Random, deadline: Deadline
    ) -> None:
        self._curve, self._r, self._names = curve, r, names
        self._rng, self._deadline = rng, deadline
        self._generators: dict[Curve, Pair | None] = {}

    def generator(self, curve: Curve) -> Pair | None:
        if curve not in self._generators:
            self._generators[curve] = decide(curve, self._names, "fibres", self._deadline).pair
        return self._generators[curve]

    def _part(self, curve: Curve) -> _Part:
        part = _Part(curve, self._r, deflate(curve, self._rng, self._deadline))
        if part.deflation:
            part.trace = self._deadline.guard(lambda: functions.on_small_curve(part.checked))
        return part

    def _verdict(self, part: _Part, proof: Proof) -> Verdict:
        curve = self._curve
        factor = None if part.curve is curve else part.curve.terms
        return Verdict(
            Record(
                curve.field.modulus, self._names, curve.terms, proof, part.stored, self._r, factor
            )
        )

    def search(self) -> Search[Verdict | None]:
        curve, rng = self._curve, self._rng
        if pair := self.generator(curve):  # then a few fibres decide
            return (yield from self._on_fibres(_Part(curve, self._r, None), pair))
        parts = [self._part(curve)]
        factors: list[Curve] = []
        for count, trial in enumerate(_schedule(curve.field.parameter_count > 0)):
            if count == _BEFORE_FACTORING and len(found := curve.factors(self._deadline)) > 1:
                factors, pairs = found, itertools.combinations(found, 2) if len(found) > 2 else ()
                products = [a.polynomial * b.polynomial for a, b in itertools.islice(pairs, _PAIRS)]
                for factor in [*found, *(Curve.of(curve.field, q) for q in products)]:
                    if not (pair := self.generator(factor)):
                        parts.append(self._part(factor))
                    elif verdict := (
                        yield from self._on_fibres(_Part(factor, self._r, None), pair)
                    ):
                        return verdict
            if count == _BEFORE_EXACT_PATHS and (path := (yield from self._moving_path(parts[0]))):
                return self._verdict(parts[0], path)
            place = loops.choose_place(curve, trial.prime, rng)
            if place is None:
                continue
            self._deadline.tried["primes searched for an obstruction"] += 1
            for part in parts:
                method = self._polar_parts if part.small.bidegree == (2, 2) else self._closed_path
                proof = yield from method(part, place, trial)
                if proof is None and part.deflation and count < 60:
                    proof = yield from self._rectangle(part, place, trial)
                if proof:
                    return self._verdict(part, proof)
            if factors:
                whole = _Part(curve, self._r, None)
                if proof := (yield from self._closed_path(whole, place, trial, factors)):
                    return self._verdict(whole, proof)
        return None

    def _moving_path(self, part: _Part) -> Search[Proof | None]:
        """Try Lemma 33. Its work is paid in advance and in parts, so the ansatz comes first."""
        if not paths.may_apply(part.small, self._rng):
            return None
        field = part.curve.field
        for _ in range(len(part.small.terms)):
            yield _EXACT_PATHS * field.degree * 4**field.parameter_count
        return self._deadline.guard(partial(paths.search, part.checked))

    def _on_fibres(self, part: _Part, pair: Pair) -> Search[Verdict | None]:
        """Try Lemma 9 at random places, given the generator of the part's field."""
        field, rng = part.curve.field, self._rng
        f, g = field.to_fraction(pair[0], 0), field.to_fraction(pair[1], 1)
        # For the whole curve this goes on, since the ansatz has no limit there either.
        for count in itertools.count() if part.curve is self._curve else range(2):
            place = rng.place(field)
            verdict = self._verdict(part, FiniteFibre(f, g, place, rng.randrange(place.prime)))
            if not flaw(verdict.record.check, self._deadline):
                return verdict
            yield 8.0 ** min(count, 8) * (20_000 + work.elimination(degree(pair[0])))
        return None

    def _polar_parts(self, part: _Part, place: Place, trial: loops.Trial) -> Search[Proof | None]:
        """Follow the two involutions from each pole."""
        field, prime = part.curve.field.flint, place.prime
        p, r = field.image(part.small.terms, place), functions.forms(field, part.trace, place)
        yield work.small_steps(50)
        if trial.precision > 4 or not polar_parts.stay_apart(part.poles, part.checked, place):
            return None
        xs, ys = (graphs.roots(field.image(terms, place), prime) for terms, _ in part.poles)
        seen: set[tuple[int, int]] = set()
        for start in itertools.product([*xs, prime], [*ys, prime]):
            if start in seen or functions.at(r[1], start, prime):
                continue
            path = [start]
            while (point := polar_parts.partner(p, path[-1], 1 - len(path) % 2, prime)) and (
                len(path) % 2 or point != start
            ):
                path.append(point)
            seen.update(path)
            yield work.small_steps(20 * len(path))
            if point:
                with contextlib.suppress(Flaw):  # a pole of too high an order
                    if not polar_parts.polar_sum(p, r, path, prime, Meter()).is_zero():
                        return PolarParts(place, tuple(q[k % 2] for k, q in enumerate(path)))
        return None

    def _closed_path(
        self, part: _Part, place: Place, trial: loops.Trial, factors: Sequence[Curve] = ()
    ) -> Search[Proof | None]:
        """Try Lemma 12 on some loops at one place."""
        field, prime, small = part.curve.field.flint, place.prime, part.small
        parts = []
        for curve in factors or [small]:
            parts.append((yield from loops.graph_of(curve, place, trial, self._rng, not factors)))
        graph = graphs.Union(parts) if factors else parts[0]
        if not graph.edges:
            return None
        r, ring = functions.forms(field, part.trace, place), Unramified(prime, trial.precision, ())
        images = [field.image(q.terms, place, trial.precision) for q in factors or [small]]
        for path, _, _ in loops.any_paths(graph, trial.join):
            points = tuple(vertex // 2 for vertex in path)
            yield work.small_steps(len(path) * (5 + len(r[0]) * len(r[0][0])))
            if len(path) > trial.steps or not functions.alternating_sum(r, points, prime):
                continue
            along = graph.along(path) if isinstance(graph, graphs.Union) else ()
            try:
                curves = [images[k] for k in along or [0] * len(path)]
                return_map = ReturnMap(curves, ring, points, False, Meter().spend)
            except Flaw:  # a path through a crossing of factors
                continue
            yield trial.precision * len(path) * work.hensel_step(trial.precision, small.bidegree, 1)
            if return_map.order == 1:
                continue
            fixed, rate = return_map.start, pow(1 - return_map.multiplier, -1, prime)
            for _ in range(trial.precision // 2 - 1):  # each step gains a digit
                fixed = ring.reduce(fixed + (return_map.walk(fixed) - fixed) * rate)
            if has_free_multiplier(return_map, fixed, prime, trial.precision):
                terms = tuple(q.terms for q in factors)
                found = Path(place, (), points, return_map.order, trial.precision, terms, along)
                return ClosedPath(
                    found, (fixed - return_map.start) // prime % prime ** (trial.precision // 2 - 1)
                )
        return None

    def _rectangle(self, part: _Part, place: Place, trial: loops.Trial) -> Search[Proof | None]:
        """Two values with the same neighbours are those with the same u, or the same v."""
        graph = yield from loops.graph_of(part.curve, place, trial, self._rng, True)
        twins: dict[tuple[int, ...], int] = {}
        for vertex, neighbours in graph.edges.items():
            twin = twins.setdefault(tuple(sorted(neighbours)), vertex)
            for a, b in zip(neighbours[:1] * 3, neighbours[1:]) if twin != vertex else ():
                path = graphs.tighten([twin, a, vertex, b])
                proof = Rectangle(Path(place, (), tuple(v // 2 for v in path), 1, 1))
                yield work.small_steps(100 + len(part.curve.terms))
                with contextlib.suppress(Flaw):
                    proof.check(part.checked)
                    return proof
        return None
