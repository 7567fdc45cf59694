r"""
Orbits on the curve: the paper's Algorithm 1.

Two points of the curve `p = 0` in `\mathbb{P}^1 \times \mathbb{P}^1` lie in one orbit if
horizontal and vertical lines lead from one to the other, turning on the curve. The orbit
of infinity holds the poles of the generator of `F(p)`::

    sage: from sage_nearsep import PoleOrbit
    sage: O = PoleOrbit("x*y - 1 - y - x^2*y - x^2*y^2")
    sage: O.x_poles(), O.y_poles()
    ([+Infinity, 0], [+Infinity, 0, -1])
"""

import itertools
from collections.abc import Iterator
from functools import cache, cached_property
from typing import Any

from . import _saving
from ._algebra.pencils import degree
from ._check.claims import Claim
from ._check.record import Record
from ._input.labels import ByValue, RootOf, as_root, labels, read_start, same, specialised
from ._input.reading import Identity
from ._runtime.calls import protected, protected_methods
from ._runtime.deadline import Deadline
from ._runtime.sage import ZZ, Infinity, latex
from ._search.orbits.enumeration import Enumeration, PointIndex
from ._search.orbits.layers import ConjugateValues, ExactOrbit, fibre_of
from ._search.orbits.points import chart
from ._search.orbits.roots import Embedding
from ._search.orbits.solver import decide_orbit
from ._search.separation.solver import decide
from .certificate import Certificate
from .points import OrbitPoint

from sage.categories.enumerated_sets import EnumeratedSets
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

_TIMEOUT = 60  # for one step of an iteration, which takes no arguments
_SAMPLE = 12  # points of an infinite orbit that a test or a picture looks at


@protected_methods(any_thread=("__classcall_private__", "__init__"))
class PoleOrbit(UniqueRepresentation, Parent):
    r"""
    The orbit of a point of the curve `p = 0`, as a lazily enumerated set of points.

    A coordinate is ``Infinity``, a rational number or an element of ``QQbar``. A number
    field without an embedding takes the first of ``embeddings(QQbar)``. With parameters, an
    irrational coordinate is an algebraic function of them. It prints as
    ``RootOf(minimal polynomial, number)``, and has exact arithmetic.

    INPUT:

    - ``p``, ``variables`` -- as for :func:`~sage_nearsep.near_separate`
    - ``start`` -- a value of `x`, or a point `(x, y)` of the curve

    EXAMPLES::

        sage: from sage_nearsep import PoleOrbit
        sage: O = PoleOrbit("x*y - x - y - x^2*y^2"); O
        Orbit of x = +Infinity on the curve -x^2*y^2 + x*y - x - y = 0
        sage: a, b = O.first(); a, b
        (+Infinity, 0)
        sage: (0, 0) in O
        True
        sage: PoleOrbit("x^2 + x*y + y^2", start=1).x_poles()
        [1, -0.5000...? - 0.8660...?*I, -0.5000...? + 0.8660...?*I]
        sage: TestSuite(O).run()
    """

    Element = OrbitPoint

    @staticmethod
    def __classcall_private__(
        cls: Any, p: Any, start: Any = Infinity, variables: Any = None
    ) -> Any:
        question = read_start(p, start, variables)
        identity = Identity((p, start, question.input_ring.names.variables), question)
        return super().__classcall__(cls, identity)

    def __init__(self, identity: Identity) -> None:
        self._arguments = identity.arguments
        self._input_ring, self._given, self._curve, (form,) = identity.question
        self._start = ConjugateValues(0, self._input_ring.field.to_univariate(form[0], 0).monic())
        self._record: Record | None = None
        self._multiplicities: list[tuple[ConjugateValues, int]] = []
        Parent.__init__(self, category=EnumeratedSets())

    def __reduce__(self) -> tuple[Any, ...]:
        return _saving.reduce("PoleOrbit", *self._arguments)

    @cached_property
    def _enumeration(self) -> Enumeration:
        orbit = ExactOrbit(self._curve.radical(Deadline.current()), self._start)
        return Enumeration(orbit, Embedding(self._input_ring.field, self._input_ring.generator))

    def _labels(self, index: int, deadline: Deadline) -> list[Any]:
        values = self._enumeration.orbit.classes[index]
        return labels(self._input_ring, *values, self._enumeration.roots(index, deadline))

    def _point(self, point_index: PointIndex, deadline: Deadline) -> OrbitPoint:
        return self.element_class(
            self, point_index, *(self._labels(k, deadline)[i] for k, i in point_index)
        )

    def _repr_(self) -> str:
        p, x = self._input_ring.polynomial(*self._given), self._input_ring.names.variables[0]
        return f"Orbit of {x} = {self._labels(0, Deadline.current())[0]} on the curve {p} = 0"

    def _latex_(self) -> str:
        start, p = self._labels(0, Deadline.current())[0], self._input_ring.polynomial(*self._given)
        return rf"\mathcal{{O}}_{{{str(latex(start)).lstrip('+')}}}\left({latex(p)}\right)"

    def _decided(self, deadline: Deadline) -> Record:
        if self._record is None:
            orbit, names = self._enumeration.orbit, self._input_ring.names
            record, pair = decide(orbit.curve, names, "fibres", deadline)
            if pair is None:
                record = decide_orbit(orbit, names, deadline)
            else:  # an orbit is a whole fibre of the generator
                field = self._input_ring.field
                heavy = not field.is_rational and degree(pair[0]) > 8
                self._multiplicities = deadline.guard(
                    lambda: fibre_of(field, pair, self._start), heavy
                )
                orbit.adopt([values for values, _ in self._multiplicities])
            self._record = record
        return self._record

    def _indices(self, side: int, deadline: Deadline) -> list[int]:
        """Return the positions of the classes of one side of an orbit that must be finite."""
        if self._decided(deadline).claim is Claim.INFINITE_ORBIT:
            raise ValueError(
                "the orbit is infinite; iterate over it for as many points as you need"
            )
        return [
            k for k, values in enumerate(self._enumeration.orbit.classes) if values.side == side
        ]

    def __iter__(self) -> Iterator[OrbitPoint]:
        return itertools.takewhile(bool, map(self._point_at, itertools.count()))

    @protected
    def _point_at(self, position: int) -> Any:
        """Return a point of the enumeration, or ``None`` behind the last."""
        deadline = Deadline(_TIMEOUT)
        if not self._enumeration.reach(position + 1, deadline):
            return None
        return self._point(self._enumeration.indices[position], deadline)

    def _element_constructor_(self, point: Any) -> OrbitPoint:
        if not isinstance(point, (tuple, list, OrbitPoint)) or len(point) != 2:
            raise TypeError(f"expected a point (x, y), but got {point!r}")
        found = self._find(point)
        if found is None:
            raise ValueError(f"{tuple(point)} is not a point of the orbit")
        return found

    def _roots(self, point_index: PointIndex, deadline: Deadline) -> list[Any]:
        """Return a point's coordinates in the one field that holds all of them."""
        classes, roots = self._enumeration.orbit.classes, self._enumeration.roots
        return [
            Infinity if classes[k].is_infinity else roots(k, deadline)[i] for k, i in point_index
        ]

    def _is_on_curve(self, x: Any, y: Any) -> bool:
        curve, embedding = self._curve, self._enumeration.embedding
        columns = chart(curve, x is Infinity, y is Infinity)
        x, y = (embedding.closure.zero() if z is Infinity else z for z in (x, y))
        return not sum(embedding.exact(column, x) * y**j for j, column in enumerate(columns))

    def _find(self, point: Any) -> OrbitPoint | None:
        deadline, enumeration = Deadline(_TIMEOUT), self._enumeration
        wanted = [as_root(self._input_ring, value) for value in point]
        if any(value is None for value in wanted):
            return None

        @cache
        def may_be_on_curve() -> bool:  # this can take long, so it is asked only when needed
            return any(isinstance(v, RootOf) for v in wanted) or self._is_on_curve(*wanted)

        def matches(label: Any, root: Any, value: Any) -> bool:
            if isinstance(value, RootOf):
                return value == tuple(getattr(label, key, None) for key in RootOf._fields)
            return same(root, value)

        for count in itertools.count():
            if count == len(enumeration.indices) and not self.is_finite():
                if not may_be_on_curve():
                    break
                if count >= 200 or (count > _SAMPLE and enumeration.orbit.next_cost() > 200):
                    raise deadline.undecided(
                        f"whether the point is in this infinite orbit, beyond its first {count}",
                        "Iterate over the orbit to look further.",
                    )
            if not enumeration.reach(count + 1, deadline):
                break
            candidate = self._point(point_index := enumeration.indices[count], deadline)
            if all(map(matches, candidate, self._roots(point_index, deadline), wanted)):
                return candidate
        return None

    def __contains__(self, point: Any) -> bool:
        is_pair = isinstance(point, (tuple, list, OrbitPoint)) and len(point) == 2
        return is_pair and self._find(point) is not None

    def some_elements(self) -> list[OrbitPoint]:
        r"""
        Return the first few points.

        EXAMPLES::

            sage: from sage_nearsep import PoleOrbit
            sage: PoleOrbit("x^2*y^2 + 2*x*y - x - y + 1").some_elements()[:3]
            [(+Infinity, 0), (1, 0), (1, -1)]
        """
        return list(itertools.islice(self, _SAMPLE))

    def _test_enumerated_set_contains(self, **options: Any) -> None:
        # The category's version lists thousands of points, whose degrees grow exponentially.
        for point in self.some_elements():
            self._tester(**options).assertIn(tuple(point), self)

    def is_finite(self, timeout: float | None = 60) -> bool:
        r"""
        Return whether the orbit is finite. Either answer is proved.

        EXAMPLES::

            sage: from sage_nearsep import PoleOrbit
            sage: PoleOrbit("x^2*y^2 + 2*x*y - x - y + 1").is_finite()
            False

        An orbit can be finite although `F(p)` is trivial::

            sage: PoleOrbit("x^2 + 3*x*y + y^2").is_finite()
            True
            sage: PoleOrbit("x^2 + 3*x*y + y^2", start=1).is_finite()
            False
        """
        return self._decided(Deadline(timeout)).claim is not Claim.INFINITE_ORBIT

    def certificate(self, timeout: float | None = 60) -> Certificate:
        r"""
        Return the proof that the orbit is finite or infinite.

        If `F(p)` is not trivial, all orbits are finite and this is the generator's proof.

        EXAMPLES::

            sage: from sage_nearsep import PoleOrbit
            sage: C = PoleOrbit("x^2*y^2 + 2*x*y - x - y + 1").certificate()
            sage: C.claim(), C.verify()
            ('infinite orbit', True)
        """
        return Certificate(self._decided(Deadline(timeout)))

    def cardinality(self, timeout: float | None = 60) -> Any:
        r"""
        Return the number of points, or ``Infinity``.

        EXAMPLES::

            sage: from sage_nearsep import PoleOrbit
            sage: PoleOrbit("x*y - x - y - x^2*y^2").cardinality()
            3
            sage: PoleOrbit("x*y - x - y - x^2*y^2", start=2).cardinality()
            6
        """
        deadline = Deadline(timeout)
        if self._decided(deadline).claim is Claim.INFINITE_ORBIT:
            return Infinity
        blocks = (self._enumeration.blocks(k, deadline) for k in self._indices(0, deadline))
        return ZZ(sum(points.size for block in blocks for _, points in block))

    def _poles(self, side: int, deadline: Deadline) -> list[Any]:
        return [pole for k in self._indices(side, deadline) for pole in self._labels(k, deadline)]

    def x_poles(self, timeout: float | None = 60) -> list[Any]:
        r"""
        Return the first coordinates of the points of a finite orbit, each once.

        EXAMPLES::

            sage: from sage_nearsep import PoleOrbit
            sage: PoleOrbit("(x^2 - 2)*y - x").x_poles()
            [+Infinity, 0]
            sage: PoleOrbit("x^2 - t*y", start=(0, 0), variables="x, y").x_poles()
            [0]
        """
        return self._poles(0, Deadline(timeout))

    def y_poles(self, timeout: float | None = 60) -> list[Any]:
        r"""
        Return the second coordinates of the points of a finite orbit, each once.

        EXAMPLES::

            sage: from sage_nearsep import PoleOrbit
            sage: PoleOrbit("x*(y^2 - 2) - 1").y_poles()
            [-1.414213562373095?, 1.414213562373095?]
            sage: PoleOrbit("x*(y^2 + t) - 1", variables="x, y").y_poles()
            [RootOf(y^2 + t, 1), RootOf(y^2 + t, 2)]
        """
        return self._poles(1, Deadline(timeout))

    def conjugacy_classes(self, timeout: float | None = 60) -> list[list[OrbitPoint]]:
        r"""
        Return the points of a finite orbit, grouped by conjugacy over the coefficient field.

        EXAMPLES::

            sage: from sage_nearsep import PoleOrbit
            sage: O = PoleOrbit("x*y - x - y - x^2*y^2", start=2)
            sage: [len(points) for points in O.conjugacy_classes()]
            [2, 2, 2]
        """
        deadline = Deadline(timeout)
        return [
            [self._point(point_index, deadline) for point_index in indices]
            for k in self._indices(0, deadline)
            for _, indices in self._enumeration.conjugacy_classes(k, deadline)
        ]

    def multiplicities(self, timeout: float | None = 60) -> tuple[dict[Any, Any], dict[Any, Any]]:
        r"""
        Return the multiplicities of the poles of `f` and of `g`, as two dictionaries.

        For another start than infinity they refer to the generator with its poles there.
        If `F(p)` is trivial there are none, and :class:`ValueError` is raised.

        EXAMPLES::

            sage: from sage_nearsep import PoleOrbit
            sage: PoleOrbit("x*y - x - y - x^2*y^2").multiplicities()
            ({+Infinity: 1, 0: 2}, {+Infinity: 1, 0: 2})
        """
        deadline = Deadline(timeout)
        if (
            self._decided(deadline).claim is not Claim.NEAR_SEPARABLE
            or self._enumeration.orbit.curve is not self._curve
        ):
            raise ValueError(
                "F(p) is trivial, so there is no generator whose poles have multiplicities"
            )
        sides = ByValue(), ByValue()
        for values, m in self._multiplicities:
            poles = self._labels(self._enumeration.orbit.classes.index(values), deadline)
            sides[values.side].update(dict.fromkeys(poles, ZZ(m)))
        return sides

    def _vertices(self, deadline: Deadline) -> Any:
        """Return the poles of both sides with their multiplicities, and the points by position."""
        indices = [self._indices(side, deadline) for side in (0, 1)]
        classes = self._enumeration.orbit.classes
        places = [[(k, i) for k in side for i in range(classes[k].size)] for side in indices]
        orders = {classes.index(values): m for values, m in self._multiplicities}
        poles = [
            [(self._labels(k, deadline)[i], orders.get(k)) for k, i in side] for side in places
        ]
        points = (point._point_index for point in self)
        return poles, [(places[0].index(x), places[1].index(y)) for x, y in points]

    def graph(self, timeout: float | None = 60) -> Any:
        r"""
        Return a finite orbit as a bipartite graph whose edges are its points.

        A vertex is a string that names a pole and, in brackets, its multiplicity;
        ``get_vertex`` gives the two as a pair.

        EXAMPLES::

            sage: from sage_nearsep import PoleOrbit
            sage: G = PoleOrbit("x*y - x - y - x^2*y^2").graph()
            sage: sorted(G), G.size()
            (['x = 0 [2]', 'x = oo [1]', 'y = 0 [2]', 'y = oo [1]'], 3)
            sage: G.get_vertex('x = 0 [2]')
            (0, 2)
        """
        from ._output.pictures import orbits

        return orbits.graph(self._input_ring.names.variables, *self._vertices(Deadline(timeout)))

    def plot_graph(self, timeout: float | None = 60) -> Any:
        r"""
        Return a picture of :meth:`graph`, with the multiplicities inside the vertices.

        EXAMPLES::

            sage: from sage_nearsep import PoleOrbit
            sage: PoleOrbit("x*y - x - y - x^2*y^2").plot_graph()
            Graphics object consisting of ... graphics primitives
        """
        from ._output.pictures import orbits

        return orbits.graph_picture(
            self._input_ring.names.variables, *self._vertices(Deadline(timeout))
        )

    def plot(self, points: int = _SAMPLE, timeout: float | None = 60, **values: Any) -> Any:
        r"""
        Return a picture of the real curve, the orbit's real points and the lines between them.

        Infinity is the border. Of an infinite orbit the first ``points`` points are taken.
        Parameters need values, given as keywords; the orbit is then that on the special curve.

        EXAMPLES::

            sage: from sage_nearsep import PoleOrbit
            sage: PoleOrbit("x*y - x - y - x^2*y^2").plot()
            Graphics object consisting of ... graphics primitives
            sage: PoleOrbit("x*y - t*(x + y + x^2*y^2)", variables="x y").plot(t=1/4)
            Graphics object consisting of ... graphics primitives
        """
        from ._output.pictures import orbits

        if values or self._input_ring.names.parameters:
            p, start = specialised(self._input_ring, self._curve, self._start.polynomial, values)
            return PoleOrbit(p, start).plot(points, timeout)  # type: ignore[call-arg]
        rows = orbits.real_coefficients(self._input_ring, self._enumeration.orbit.curve)
        shown = itertools.islice(self, None if self.is_finite(timeout) else int(points))
        return orbits.curve_picture(
            rows, self._input_ring.names.variables, [tuple(q) for q in shown]
        )
