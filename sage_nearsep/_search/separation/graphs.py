"""The smooth points of a curve in P^1 x P^1 over a small finite field, as a bipartite graph.

A value with label v is the vertex 2v for x and 2v + 1 for y. In GF(l^k), the digits of v in
base l are the value's coordinates, and v = l^k is infinity.
"""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import numpy
from flint import nmod_poly

from ..._runtime.sage import GF, ZZ, PolynomialRing


class Graph:
    """Unramified points join their coordinates. A ramified one lets a path turn back."""

    def __init__(self, points: Iterable[tuple[int, int, Any, Any]]) -> None:
        self.edges: dict[int, list[int]] = {}
        self.turns: dict[int, int] = {}
        for x, y, along_x, along_y in points:
            a, b = 2 * x, 2 * y + 1
            if along_x and along_y:
                self.edges.setdefault(a, []).append(b)
                self.edges.setdefault(b, []).append(a)
            elif along_x:
                self.turns[b] = a
            elif along_y:
                self.turns[a] = b

    def closed_paths(
        self, root: int, parents: dict[int, int]
    ) -> tuple[list[list[int]], list[list[int]]]:
        """Return paths from ``root`` round some cycles, and to the nearest turns and back.

        A path does not repeat the root at its end. The component is entered in ``parents``.
        """
        parents[root] = root
        queue, done, closing = [root], set(), []
        for vertex in queue:
            done.add(vertex)
            for neighbour in self.edges.get(vertex, ()):
                if neighbour not in parents:
                    parents[neighbour] = vertex
                    queue.append(neighbour)
                elif neighbour not in done:
                    closing.append((vertex, neighbour))

        if not closing and not self.turns:
            return [], []

        def path(out: int, middle: list[int], back: int) -> list[int]:
            legs: list[list[int]] = []
            for vertex in (out, back):
                legs.append([])
                while vertex != root:
                    legs[-1].append(vertex)
                    vertex = parents[vertex]
            return [root, *reversed(legs[0]), *middle, *legs[1]]

        turning = [vertex for vertex in queue if vertex in self.turns]
        return (
            # Short cycles may all be relations of a group, so the farthest ones count too.
            [path(a, [], b) for a, b in closing[:4] + closing[4:][-4:]],
            [path(a, [self.turns[a]], a) for a in turning[:3]],
        )


class Union(Graph):
    """The graphs of several factors, each smooth where it crosses another.

    At a crossing a path can turn back too, by changing its factor.
    """

    def __init__(self, graphs: Sequence[Graph]) -> None:
        super().__init__(())
        self._factors: dict[tuple[int, int], list[int]] = {}
        for k, graph in enumerate(graphs):
            for a, neighbours in graph.edges.items():
                for b in neighbours:
                    if (a, b) in self._factors:
                        self.turns[a] = b
                    else:
                        self.edges.setdefault(a, []).append(b)
                    self._factors.setdefault((a, b), []).append(k)
        for k, graph in enumerate(graphs):
            for a, b in graph.turns.items():
                if (a, b) not in self._factors:
                    self.turns[a] = b
                    self._factors[a, b], self._factors[b, a] = [k], [k]

    def along(self, path: list[int]) -> tuple[int, ...]:
        """Return the factor of each step."""
        steps = zip(path[-1:] + path, path, path[1:] + path[:1])
        return tuple(self._factors[a, b][-(before == b)] for before, a, b in steps)


class Explorer:
    """Grows the graph round one point, for a prime whose whole plane would take too long."""

    def __init__(self, rows: list[list[int]], prime: int) -> None:
        self._prime, self.fibres = prime, 0
        self._columns = [[nmod_poly(list(q), prime) for q in t] for t in (zip(*rows), rows)]

    def _neighbours(self, vertex: int) -> list[int]:
        """Return the simple finite roots of a fibre."""
        self.fibres += 1
        label, side = divmod(vertex, 2)
        fibre = nmod_poly([column(label) for column in self._columns[side]], self._prime)
        roots = fibre.roots() if fibre.degree() > 0 else []
        return [2 * int(root) + 1 - side for root, multiplicity in roots if multiplicity == 1]

    def around(self, starts: Iterable[int]) -> Graph:
        """Return the neighbourhood of the first of some values of x that has neighbours.

        By the birthday bound, a few times the root of the prime are values enough for cycles.
        """
        first = next((2 * x for x in starts if self._neighbours(2 * x)), 0)
        queue, seen, found, closing = [first], {first}, {}, 0
        for vertex in queue:
            found[vertex] = self._neighbours(vertex)
            new = [other for other in found[vertex] if other not in seen]
            closing += sum(other not in found for other in found[vertex]) - len(new)
            if closing < 40 and len(queue) < 40 + 10 * math.isqrt(self._prime):
                queue += new
                seen.update(new)
        # A point counts if it is a simple root both ways.
        return Graph(
            (a // 2, b // 2, 1, 1)
            for a in found
            for b in found[a]
            if a % 2 == 0 and a in found.get(b, ())
        )


@lru_cache(maxsize=256)
def _tables(prime: int, count: int) -> tuple[Any, Any]:
    """Return the values of z^k and of its derivative for k < count, with a row for each label."""
    powers = numpy.ones((prime, count), dtype=numpy.int64)
    for k in range(1, count):
        powers[:, k] = powers[:, k - 1] * numpy.arange(prime) % prime
    slopes = numpy.roll(powers, 1, axis=1) * numpy.arange(count) % prime
    return numpy.vstack([powers, powers[0, ::-1]]), numpy.vstack([slopes, slopes[0, ::-1]])


def _without_trees(xs: list[int], ys: list[int], size: int) -> list[tuple[int, int]]:
    """Strip, for a few rounds, the points that are alone on one of their two lines."""
    points = list(zip(xs, ys))
    on_x, on_y = [0] * size, [0] * size
    for x, y in points:
        on_x[x] += 1
        on_y[y] += 1
    for _ in range(8):
        kept = []
        for point in points:
            x, y = point
            if on_x[x] > 1 and on_y[y] > 1:
                kept.append(point)
            else:
                on_x[x] -= 1
                on_y[y] -= 1
        if len(kept) in (0, len(points)):
            return kept
        points = kept[::-1]
    return points


def over_prime_field(rows: list[list[int]], prime: int, only_cycles: bool) -> Graph:
    """Return the graph; with ``only_cycles``, points that lie on no cycle may be left out."""
    coefficients = numpy.array(rows, dtype=numpy.int64)
    (xs, dxs), (ys, dys) = (_tables(prime, count) for count in coefficients.shape)
    fibres = xs.dot(coefficients) % prime
    x, y = numpy.logical_not(fibres.dot(ys.T) % prime).nonzero()
    if only_cycles:
        core = _without_trees(x.tolist(), y.tolist(), prime + 1)
        if not core:
            return Graph(())
        x, y = numpy.array(core).T
    along_x = (dxs[x].dot(coefficients) % prime * ys[y]).sum(1) % prime
    along_y = (fibres[x] * dys[y]).sum(1) % prime
    return Graph(zip(x.tolist(), y.tolist(), along_x.tolist(), along_y.tolist()))


@lru_cache(maxsize=64)
def extension(prime: int, degree: int) -> tuple[int, ...]:
    """Return the first monic irreducible polynomial of the given degree modulo a prime."""
    ring = PolynomialRing(GF(prime), "w")
    candidates = (ZZ(n).digits(prime) for n in range(prime**degree, 2 * prime**degree))
    return tuple(int(c) for c in next(q for q in candidates if ring(q).is_irreducible()))


def over_extension(rows: list[list[int]], prime: int, modulus: tuple[int, ...]) -> Graph:
    """The same over GF(l^k), where an element is a vector of k digits."""
    k, ring = len(modulus) - 1, PolynomialRing(GF(prime), "w")
    monomials = [(ring.gen() ** n % ring(list(modulus))).padded_list(k) for n in range(2 * k)]
    products = numpy.array([[[*map(int, monomials[a + b])] for b in range(k)] for a in range(k)])
    elements = numpy.arange(prime**k)[:, None] // prime ** numpy.arange(k) % prime

    def tables(count: int) -> list[Any]:
        powers = [numpy.zeros_like(elements) + elements[1]]
        for _ in range(count - 1):
            powers.append(numpy.einsum("va,vb,abc->vc", powers[-1], elements, products) % prime)
        values = numpy.stack(powers, axis=1)
        slopes = numpy.roll(values, 1, axis=1) * numpy.arange(count)[:, None] % prime
        return [numpy.concatenate([table, table[:1, ::-1]]) for table in (values, slopes)]

    coefficients = numpy.array(rows)
    fibres, x_slopes = (
        numpy.einsum("via,ij->vja", t, coefficients) % prime for t in tables(len(rows))
    )
    ys, y_slopes = (
        numpy.einsum("vjb,abc->vjac", t, products) % prime for t in tables(len(rows[0]))
    )
    values = numpy.tensordot(fibres, ys, ([1, 2], [1, 2])) % prime
    x, y = numpy.logical_not(values.any(axis=2)).nonzero()
    along_x, along_y = (
        (numpy.einsum("vja,vjac->vc", a[x], b[y]) % prime).any(axis=1).tolist()
        for a, b in ((x_slopes, ys), (fibres, y_slopes))
    )
    return Graph(zip(x.tolist(), y.tolist(), along_x, along_y))


def roots(rows: list[list[int]], prime: int) -> list[int]:
    """Return the roots of a non-zero polynomial in x alone or in y alone."""
    return [int(root) for root, _ in nmod_poly([c for row in rows for c in row], prime).roots()]


def tighten(path: list[int]) -> list[int]:
    """Return a closed path without its approach, from a value of x."""
    while len(path) > 2 and path[1] == path[-1]:
        path = path[1:-1]
    return path[1:] + path[:1] if path[0] % 2 else path
