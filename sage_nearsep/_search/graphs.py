"""The smooth points of a curve in P^1 x P^1 over a small finite field, as a bipartite graph.

A value with label v is the vertex 2v for x and 2v + 1 for y. In GF(l^k), the digits of v in
base l are the value's coordinates, and v = l^k is infinity.
"""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy

from .._runtime.sage import GF, ZZ, PolynomialRing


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


def tighten(path: list[int]) -> list[int]:
    """Return a closed path without its approach, from a value of x."""
    while len(path) > 2 and path[1] == path[-1]:
        path = path[1:-1]
    return path[1:] + path[:1] if path[0] % 2 else path
