r"""
One model of walks.

::

    sage: from sage_nearsep.walks import WalkModel
    sage: WalkModel("gessel").decouple()
    ((1/t*x - 1)/x, 1/t/(y + 1))
"""

from functools import cached_property, lru_cache
from typing import Any

from .. import _saving
from .._algebra.curve import Curve
from .._algebra.pencils import degree
from .._input.constants import Constants
from .._input.input_ring import InputRing
from .._input.reading import primitive_curve, read
from .._runtime.deadline import Deadline
from .._runtime.sage import QQ, ZZ, Infinity, Multivariate, SageObject, latex
from .._search.solver import Verdict, decide
from ..certificate import Certificate
from ..decoupling import decouple
from ._steps import Step, check_dimension, read_steps


@lru_cache(maxsize=1)
def _plain_ring() -> InputRing:
    return InputRing(Constants(QQ), ("x", "y"), ("t",))


class WalkModel(SageObject):
    r"""
    A set of weighted steps in `\mathbb{Z}^2`, with step polynomial `S(x, y)`.

    INPUT:

    - ``steps`` -- one of:

      - a list of pairs of integers or of compass names, or a string of such
      - a dict from steps to rational, algebraic or symbolic weights
      - a step polynomial
      - a name: ``"simple"``, ``"king"``, ``"tandem"``, ``"kreweras"``,
        ``"reverse-kreweras"``, ``"double-kreweras"``, ``"gessel"`` or
        ``"gouyou-beauchamps"``

    - ``t`` -- a value for `t`; by default it is transcendental
    - ``variables`` -- the two variables of a step polynomial with symbolic weights

    Answers are always in ``x``, ``y`` and ``t``. A ``timeout`` is as for
    :func:`~sage_nearsep.near_separate`.

    EXAMPLES::

        sage: from sage_nearsep.walks import WalkModel
        sage: M = WalkModel("W S NE"); M
        Walk model with steps (-1, 0), (0, -1), (1, 1)
        sage: M == WalkModel("kreweras") == WalkModel("1/x + 1/y + x*y")
        True
        sage: WalkModel({"W": "w", "S": 2, "NE": 1}, t=1/3)
        Walk model with steps (-1, 0): w, (0, -1): 2, (1, 1): 1 at t = 1/3
    """

    def __init__(self, steps: Any, t: Any = None, variables: Any = None) -> None:
        weights = read_steps(steps.weights() if isinstance(steps, WalkModel) else steps, variables)
        self._verdict: Verdict | None = None
        self._t = t
        self._is_plain = t is None and all(type(w) is int and w == 1 for w in weights.values())
        if self._is_plain:  # the usual case in a census, which needs no ring at all
            self._input_ring, self._weights = _plain_ring(), weights
            check_dimension(self.steps())
            return
        *values, time = self._read(weights)
        self._weights = {step: self._scalar(w) for step, w in zip(weights, values) if w[0]}
        check_dimension(self.steps())
        a, b = self._shift()
        x, y = self._input_ring.field.ring.gens()[:2]
        top, bottom = 0 * x, x**0
        for (i, j), (above, below) in zip(weights, values):
            if above:
                common = bottom.gcd(below)
                top = top * (below // common) + above * (bottom // common) * x ** (a + i) * y ** (
                    b + j
                )
                bottom *= below // common
        top, bottom = x**a * y**b * bottom * time[1] - top * time[0], bottom * time[1]
        common = top.gcd(bottom)
        self._kernel = top // common, bottom // common
        self._t = None if t is None else self._scalar(time)

    def _read(self, weights: dict[Step, Any]) -> list[tuple[Multivariate, Multivariate]]:
        """Return the weights and then t, over one field."""
        time = "t" if self._t is None else self._t
        self._input_ring, (first, *values) = read(
            [time, *weights.values()], "x y", Deadline(), new_ring=True
        )
        if any(any(q.degrees()[:2]) for h in (first, *values) for q in h if q):
            raise ValueError("a weight or t involves x or y, which are the kernel's variables")
        if self._t is None and any(q.degrees()[2] > 0 for h in values for q in h):
            raise ValueError("a weight involves t, which counts the steps; use another name")
        if not first[0]:
            raise ValueError("at t = 0 the kernel is a monomial; pass another value")
        return [*values, first]

    def _scalar(self, fraction: tuple[Multivariate, Multivariate]) -> Any:
        top, bottom = (self._input_ring.field.gather(q, 0)[0] for q in fraction)
        value = self._input_ring.scalar(top / bottom)
        return QQ(value) if value in QQ else value

    def _shift(self) -> Step:
        return -min(0, *(i for i, _ in self._weights)), -min(0, *(j for _, j in self._weights))

    @cached_property
    def _curve(self) -> Curve:
        if not self._is_plain:
            return primitive_curve(self._input_ring, self._kernel[0], Deadline())
        a, b = self._shift()
        terms: dict[tuple[int, ...], int] = {(a + i, b + j, 0, 1): -1 for i, j in self._weights}
        # Linear in t with coprime coefficients, this kernel is irreducible.
        return Curve(self._input_ring.field, {(a, b, 0, 0): 1, **terms}, irreducible=True)

    def _decided(self, timeout: float | None) -> Verdict:
        deadline = Deadline(timeout)
        if self._verdict is None:
            self._verdict = decide(self._curve, self._input_ring.names, "fibres", deadline)
        return self._verdict

    def _is_weighted(self) -> bool:
        return any(weight != 1 for weight in self._weights.values())

    def __reduce__(self) -> tuple[Any, ...]:
        steps = self._weights if self._is_weighted() else self.steps()
        return _saving.reduce("walks.WalkModel", steps, self._t)

    def __copy__(self) -> "WalkModel":
        twin = WalkModel.__new__(WalkModel)
        twin.__dict__.update(self.__dict__)
        return twin

    def __eq__(self, other: object) -> bool:
        return isinstance(other, WalkModel) and (self._weights, self._t) == (
            other._weights,
            other._t,
        )

    def __hash__(self) -> int:
        return hash(tuple(self._weights))

    def _repr_(self) -> str:
        weighted = self._is_weighted()
        steps = ", ".join(f"{s}: {w}" if weighted else str(s) for s, w in self._weights.items())
        return f"Walk model with steps {steps}" + ("" if self._t is None else f" at t = {self._t}")

    def _latex_(self) -> str:
        weighted = self._is_weighted()
        steps = (
            rf"{s} \mapsto {latex(w)}" if weighted else str(s) for s, w in self._weights.items()
        )
        return rf"\left\{{{', '.join(steps)}\right\}}"

    def steps(self) -> list[Step]:
        r"""
        Return the steps, in lexicographic order.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("tandem").steps()
            [(-1, 0), (0, 1), (1, -1)]
        """
        return list(self._weights)

    def weights(self) -> dict[Step, Any]:
        r"""
        Return the weight of each step.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("x + 2/y + w*y/x", variables="x, y").weights()
            {(-1, 1): w, (0, -1): 2, (1, 0): 1}
        """
        return dict(self._weights)

    def kernel(self) -> Any:
        r"""
        Return the polynomial `x^a y^b (1 - t S(x, y))`, with the least `a, b \ge 0`.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("kreweras").kernel()
            (-t)*x^2*y^2 + x*y + (-t)*x + (-t)*y
            sage: WalkModel("kreweras", t=1/4).kernel()
            -1/4*x^2*y^2 + x*y - 1/4*x - 1/4*y
        """
        if self._is_plain:
            return self._input_ring.polynomial(
                self._curve.polynomial, self._input_ring.field.ring.one()
            )
        return self._input_ring.polynomial(*self._kernel)

    def invariants(self, timeout: float | None = 60) -> tuple[Any, Any] | None:
        r"""
        Return Tutte's rational invariants `(I(x), J(y))`, or ``None`` if none exist.

        They are the generator of `F(p)` for the kernel `p`, in its normal form.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("simple").invariants()
            ((x^2 + 1)/x, (-y^2 + 1/t*y - 1)/y)
            sage: WalkModel("W S N E NE").invariants() is None
            True
        """
        pair = self._decided(timeout).pair
        return pair and self._input_ring.pair(pair)

    def orbit_size(self, timeout: float | None = 60) -> Any:
        r"""
        Return the number of points in a generic orbit, or ``Infinity``.

        For small steps this is the order of the group of the walk.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: [WalkModel(steps).orbit_size() for steps in ("king", "gessel", "W S N E NE")]
            [4, 8, +Infinity]
        """
        curve, (record, pair) = self._curve, self._decided(timeout)
        if record.kind == "repeated-factor":  # orbits do not see multiplicities
            deadline = Deadline(timeout)
            curve = curve.radical(deadline)
            pair = decide(curve, self._input_ring.names, "fibres", deadline).pair
        return Infinity if pair is None else ZZ(degree(pair[0]) * curve.bidegree[1])

    def certificate(self, timeout: float | None = 60) -> Certificate:
        r"""
        Return the proof that the invariants generate, or that there are none.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: M = WalkModel("W S N E NE")
            sage: M.certificate().claim(), M.certificate().verify(M.kernel())
            ('not near-separable', True)
        """
        return Certificate(self._decided(timeout).record)

    def decouple(
        self, r: Any = None, timeout: float | None = 60, max_degree: int | None = None
    ) -> tuple[Any, Any] | None:
        r"""
        Return `(f(x), g(y))` with `r = f - g` on the kernel's curve; `r` defaults to `xy`.

        See :func:`~sage_nearsep.decouple` for the other outcomes.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("kreweras").decouple()
            ((1/t*x - 1)/x, 1/y)
            sage: WalkModel("simple").decouple() is None
            True
        """
        return decouple("x*y" if r is None else r, self.kernel(), "x y", timeout, max_degree)

    def plot(self) -> Any:
        r"""
        Return a picture of the steps and their weights.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("gessel").plot()
            Graphics object consisting of ... graphics primitives
        """
        from .._output.pictures import diagrams

        return diagrams.steps(self._weights)
