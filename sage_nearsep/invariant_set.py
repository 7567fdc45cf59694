r"""
Invariant sets: which roots of `f(x) = t` and `g(y) = t` lie on the curve together.

::

    sage: from sage_nearsep import InvariantSet
    sage: T = InvariantSet("x*y - 1 - y - x^2*y - x^2*y^2"); T
    Invariant set with 8 of 4 x 4 pairs
        oo   0  -1  -1
    oo   .   *   *   .
    oo   .   *   .   *
     0   *   .   .   *
     0   *   .   *   .
    sage: T.is_separated(), T.separated_closure().is_separated()
    (False, True)
"""

import itertools
from functools import partial
from typing import Any

from . import _saving
from ._algebra.numbers import sharpened
from ._algebra.pencils import degree
from ._input.labels import brief, labels
from ._input.reading import read_curve, read_pair
from ._runtime.calls import protected_methods
from ._runtime.deadline import Deadline
from ._runtime.sage import QQ, ZZ, SageObject, latex, matrix
from ._search.orbits.layers import split
from ._search.orbits.puiseux import Branch, branches, exact_series, incidences
from ._search.orbits.roots import Embedding
from ._search.separation.solver import decide


@protected_methods()
class InvariantSet(SageObject):
    r"""
    The set `T` of pairs `(i, j)` with `p(\alpha_i, \beta_j) = 0`.

    Here `\alpha_i` and `\beta_j` are the Puiseux roots of `f = t` and `g = t` at
    `t = \infty`. Each root tends to a pole, which labels its row or column.

    INPUT:

    - ``p``, ``variables``, ``timeout`` -- as for :func:`~sage_nearsep.near_separate`
    - ``pair`` -- non-constant `(f, g)` such that `p` divides `f_n g_d - g_n f_d`; by
      default the generator of `F(p)`

    EXAMPLES::

        sage: from sage_nearsep import InvariantSet
        sage: InvariantSet("x + y", ("x^2", "y^2"))
        Invariant set with 2 of 2 x 2 pairs
            oo  oo
        oo   .   *
        oo   *   .
    """

    def __init__(
        self, p: Any, pair: Any = None, variables: Any = None, timeout: float | None = 60
    ) -> None:
        deadline = Deadline(timeout)
        if pair is None:
            question = read_curve(p, variables, deadline)
            found = decide(question.curve, question.input_ring.names, "fibres", deadline).pair
            if found is None:
                raise ValueError("p is not near-separable, so it has no invariant set")
        else:
            if isinstance(pair, str) or not hasattr(pair, "__len__") or len(pair) != 2:
                raise TypeError(f"pair must be two functions (f, g), not {pair!r}")
            question, found = read_pair(p, variables, pair[0], pair[1], deadline)
            if not degree(found[0]):
                raise ValueError(
                    "the pair is constant; an invariant set needs non-constant f and g"
                )
        self._input_ring, _, curve, _ = question
        self._pair, field = found, self._input_ring.field
        self._arguments = p, pair if pair is None else tuple(pair), self._input_ring.names.variables
        self._original: InvariantSet | None = None  # the set of which this is the closure
        self._embedding = Embedding(field, self._input_ring.generator)
        self._branches: tuple[list[Branch], list[Branch]] = [], []
        self._poles: tuple[list[Any], list[Any]] = [], []
        for side, h in enumerate(found):
            for values, multiplicity in split(field, side, h[1], degree(h)):
                roots = branches(h, values, multiplicity, self._embedding, deadline)
                names = labels(self._input_ring, *values, [b.centre for b in roots[::multiplicity]])
                self._branches[side].extend(roots)
                self._poles[side].extend(names[branch.position] for branch in roots)
        rows = incidences(curve, found, *self._branches, self._embedding, deadline)
        self._rows = [frozenset(row) for row in rows]

    def __reduce__(self) -> tuple[Any, ...]:
        if self._original is not None:
            return _saving.reduce("InvariantSet.separated_closure", self._original)
        return _saving.reduce("InvariantSet", *self._arguments)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, InvariantSet)
            and self._rows == other._rows
            and self._pair == other._pair
        )

    def __hash__(self) -> int:
        return hash(tuple(self._rows))

    def _blocks(self, side: int) -> list[range]:
        """Return the positions of the roots at each pole."""
        blocks, start = [], 0
        while start < len(self._branches[side]):
            blocks.append(range(start, start := start + self._branches[side][start].multiplicity))
        return blocks

    def _repr_(self) -> str:
        rows, columns = ([brief(pole) for pole in poles] for poles in self._poles)
        table = [["", *columns]] + [
            [name, *("*" if j in row else "." for j in range(len(columns)))]
            for name, row in zip(rows, self._rows)
        ]
        widths = [max(2, *map(len, column)) for column in zip(*table)]
        lines = ["  ".join(map(str.rjust, line, widths)) for line in table]
        size = sum(map(len, self._rows))
        return "\n".join(
            [f"Invariant set with {size} of {len(rows)} x {len(columns)} pairs", *lines]
        )

    def _latex_(self) -> str:
        rows, columns = ([str(latex(pole)).lstrip("+") for pole in poles] for poles in self._poles)
        lines = [
            " & ".join([name, *(r"\bullet" if j in row else r"\cdot" for j in range(len(columns)))])
            for name, row in zip(rows, self._rows)
        ]
        head = " & ".join(["", *columns])
        body = r" \\ ".join(lines)
        return rf"\begin{{array}}{{r|{'c' * len(columns)}}} {head} \\ \hline {body} \end{{array}}"

    def matrix(self) -> Any:
        r"""
        Return `T` as a matrix of zeros and ones; :meth:`poles` has its labels.

        EXAMPLES::

            sage: from sage_nearsep import InvariantSet
            sage: InvariantSet("x + y", ("x^2", "y^2")).matrix()
            [0 1]
            [1 0]
        """
        return matrix(
            ZZ, [[int(j in row) for j in range(len(self._poles[1]))] for row in self._rows]
        )

    def poles(self) -> tuple[list[Any], list[Any]]:
        r"""
        Return the pole of each row and the pole of each column.

        EXAMPLES::

            sage: from sage_nearsep import InvariantSet
            sage: InvariantSet("x*y - 1 - y - x^2*y - x^2*y^2").poles()
            ([+Infinity, +Infinity, 0, 0], [+Infinity, 0, -1, -1])
        """
        return list(self._poles[0]), list(self._poles[1])

    def _components(self) -> list[tuple[range, range]]:
        pairs = itertools.product(self._blocks(0), self._blocks(1))
        return [(rows, columns) for rows, columns in pairs if self._rows[rows[0]] & set(columns)]

    def components(self) -> dict[tuple[Any, Any], Any]:
        r"""
        Return the non-empty components: for two poles, the block of the matrix they label.

        EXAMPLES::

            sage: from sage_nearsep import InvariantSet
            sage: blocks = InvariantSet("x*y - 1 - y - x^2*y - x^2*y^2").components()
            sage: len(blocks), blocks[0, Infinity].list()
            (4, [1, 1])
        """
        whole = self.matrix()
        return {
            (self._poles[0][rows[0]], self._poles[1][columns[0]]): whole[list(rows), list(columns)]
            for rows, columns in self._components()
        }

    def is_separated(self) -> bool:
        r"""
        Return whether any two rows are equal or disjoint, which holds if `p` is near-separated.

        EXAMPLES::

            sage: from sage_nearsep import InvariantSet
            sage: InvariantSet("x^2 + y^2", ("x^4", "y^4")).is_separated()
            True
            sage: InvariantSet("x^2 + x*y + y^2").is_separated()
            False
        """
        return sum(map(len, set(self._rows))) == len(self._poles[1])

    def separated_closure(self) -> "InvariantSet":
        r"""
        Return the least separated set that contains `T`: that of the minimal multiple of `p`.

        EXAMPLES::

            sage: from sage_nearsep import InvariantSet
            sage: T = InvariantSet("x^2 + x*y + y^2", ("x^6", "y^6"))
            sage: sum(T.matrix().list()), sum(T.separated_closure().matrix().list())
            (12, 18)
        """
        groups: list[frozenset[int]] = []
        for row in self._rows:
            merged = row.union(*(group for group in groups if group & row))
            groups = [group for group in groups if not group & row] + [merged]
        closure = InvariantSet.__new__(InvariantSet)
        closure.__dict__.update(self.__dict__, _original=self)
        closure._rows = [next(group for group in groups if group & row) for row in self._rows]
        return closure

    def puiseux_roots(
        self, order: Any = 2, timeout: float | None = 60
    ) -> tuple[list[Any], list[Any]]:
        r"""
        Return the roots `\alpha_i` and `\beta_j` as Puiseux series in `s = 1/t`.

        Each is exact up to `O(s^{order})`, for a positive rational ``order``. The coefficients
        lie in ``QQbar``, or are algebraic functions of the parameters. The `t` of `f = t` is
        not one of those, and with parameters `1/t` is called ``u``.

        EXAMPLES::

            sage: from sage_nearsep import InvariantSet
            sage: alphas, betas = InvariantSet("x*y - x - y - x^2*y^2").puiseux_roots(3)
            sage: alphas[0]
            s^-1 - s + s^2 + O(s^3)
            sage: from sage_nearsep.walks import WalkModel
            sage: InvariantSet(WalkModel("gessel").kernel()).puiseux_roots(1)[1][2]
            -1 + 1/t*u^(1/2) + O(u)
        """
        from sage.rings.puiseux_series_ring import PuiseuxSeriesRing

        deadline = Deadline(timeout)
        if isinstance(order, (float, str)) or order not in QQ or not 0 < order <= 1000:
            raise ValueError(f"order must be a rational number above 0 and up to 1000, not {order}")
        # Sage prints a series by replacing its variable's name, also inside sqrt or a parameter.
        parameters = " ".join(self._input_ring.names.parameters)
        name = (
            next(n for n in ("u", "v", "k", "u_0", "u_00") if n not in parameters)
            if parameters
            else "s"
        )
        ring = PuiseuxSeriesRing(self._embedding.closure, name)
        w = ring.laurent_series_ring().gen()
        roots: tuple[list[Any], list[Any]] = [], []
        for side, h in enumerate(self._pair):
            for (values, m), group in itertools.groupby(
                self._branches[side], lambda branch: (branch.values, branch.multiplicity)
            ):
                low, end = -values.is_infinity, int((QQ(order) * m).ceil())
                step = partial(exact_series, self._input_ring.field, h, values, m, end - low)
                series = deadline.guard(step, end > 10)
                for branch in group:
                    deadline.check()
                    terms = [
                        self._embedding.exact(c, branch.centre) * branch.lead**k
                        for k, c in enumerate(series, low)
                    ]
                    if not parameters:
                        terms = [sharpened(term, not c) for term, c in zip(terms, series)]
                    laurent = w.parent()(w.parent().power_series_ring()(terms, len(terms))) << low
                    roots[side].append(ring.element_class(ring, laurent, m))
        return roots

    def plot(self) -> Any:
        r"""
        Return the diagram of `T`, with a colour for each component.

        EXAMPLES::

            sage: from sage_nearsep import InvariantSet
            sage: InvariantSet("x*y - 1 - y - x^2*y - x^2*y^2").plot()
            Graphics object consisting of ... graphics primitives
        """
        from ._output.pictures import diagrams

        return diagrams.invariant_set(self._rows, self._poles, self._components())
