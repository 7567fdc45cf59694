"""The unramified points of a curve over a small finite field, as a bipartite graph.

A value v of x is the vertex 2v, a value v of y is the vertex 2v + 1, and a point joins
its two coordinates. In GF(l^k), v has the value's coordinates as its digits in base l.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy

from .._sage import GF, ZZ, PolynomialRing

Graph = dict[int, list[int]]


@lru_cache(maxsize=256)
def _tables(prime: int, count: int) -> tuple[Any, Any]:
    """Return the values of z^k and of its derivative, for all residues z and k < count."""
    powers = numpy.ones((prime, count), dtype=numpy.int64)
    for k in range(1, count):
        powers[:, k] = powers[:, k - 1] * numpy.arange(prime) % prime
    return powers, numpy.roll(powers, 1, axis=1) * numpy.arange(count) % prime


def _graph(points: Any) -> Graph:
    graph: Graph = {}
    for x, y in points:
        graph.setdefault(2 * x, []).append(2 * y + 1)
        graph.setdefault(2 * y + 1, []).append(2 * x)
    return graph


def over_prime_field(rows: list[list[int]], prime: int) -> Graph:
    coefficients = numpy.array(rows, dtype=numpy.int64)
    (xs, dxs), (ys, dys) = (_tables(prime, count) for count in coefficients.shape)
    fibres = xs.dot(coefficients) % prime
    x, y = (fibres.dot(ys.T) % prime == 0).nonzero()
    along_x = (dxs[x].dot(coefficients) % prime * ys[y]).sum(1) % prime
    along_y = (fibres[x] * dys[y]).sum(1) % prime
    keep = (along_x * along_y).nonzero()
    return _graph(zip(x[keep].tolist(), y[keep].tolist()))


def extension(prime: int, degree: int) -> list[int]:
    """Return the first monic irreducible polynomial of the given degree modulo a prime."""
    ring = PolynomialRing(GF(prime), "w")
    candidates = (ZZ(n).digits(prime) for n in range(prime**degree, 2 * prime**degree))
    return [int(c) for c in next(q for q in candidates if ring(q).is_irreducible())]


def over_extension(rows: list[list[int]], prime: int, modulus: list[int]) -> Iterator[Graph]:
    """Yield an empty graph after each fibre, as a pause, and the whole graph at the end."""
    degree = len(modulus) - 1
    field = GF(prime**degree, "w", modulus=PolynomialRing(GF(prime), "w")(modulus))
    ring, w = PolynomialRing(field, "z"), field.gen()
    elements = [
        sum((d * w**k for k, d in enumerate(ZZ(label).digits(prime))), field.zero())
        for label in range(prime**degree)
    ]
    labels = {element: label for label, element in enumerate(elements)}
    columns = [ring(list(column)) for column in zip(*rows)]
    slopes = [column.derivative() for column in columns]
    points = []
    for x in elements:
        fibre, along_x = (ring([q(x) for q in table]) for table in (columns, slopes))
        if fibre.degree() > 0:
            points += [(labels[x], labels[y]) for y, e in fibre.roots() if e == 1 and along_x(y)]
        yield {}
    yield _graph(points)


def cycles(graph: Graph, root: int, parents: dict[int, int]) -> list[list[int]]:
    """Return closed paths from ``root`` that generate the cycles of its component.

    A path does not repeat the root at its end. The component is entered in ``parents``.
    """
    parents[root] = root
    queue, done, closing = [root], set(), []
    for vertex in queue:
        done.add(vertex)
        for neighbour in graph[vertex]:
            if neighbour not in parents:
                parents[neighbour] = vertex
                queue.append(neighbour)
            elif neighbour not in done and len(closing) < 8:
                closing.append((vertex, neighbour))

    def ancestry(vertex: int) -> list[int]:
        path = []
        while vertex != root:
            path.append(vertex)
            vertex = parents[vertex]
        return path

    return [[root, *reversed(ancestry(a)), *ancestry(b)] for a, b in closing]


def tighten(path: list[int]) -> list[int]:
    """Return a closed path without its approach, from a value of x."""
    while len(path) > 2 and path[1] == path[-1]:
        path = path[1:-1]
    return path[1:] + path[:1] if path[0] % 2 else path
