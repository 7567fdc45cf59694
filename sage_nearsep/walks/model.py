r"""
One model of walks.

::

    sage: from sage_nearsep.walks import WalkModel
    sage: WalkModel("gessel").decouple()
    ((1/t*x - 1)/x, 1/t/(y + 1))
"""

from typing import Any

from .. import _saving
from .._check.lines.rows import WEIGHT_NAMES
from .._input.input_ring import InputRing
from .._input.reading import read_decoupling
from .._input.sources import Given
from .._input.values import in_ring
from .._output.functions import paper_latex
from .._runtime.calls import protected_methods
from .._runtime.deadline import Deadline
from .._runtime.sage import ZZ, Infinity, SageObject, latex
from .._search.decoupling import check_max_degree, decide_decoupling
from .._search.separation.solver import Verdict, orbit_size, without_repeated_factors
from ..certificate import Certificate
from ._kernel import Kernel
from ._steps import Step, check_arguments, read_steps
from ._weights import quadrant_point
from .asymptotics import AsymptoticMethods
from .equations import EquationMethods
from .group import GroupMethods
from .loci import LocusMethods
from .nature import NatureMethods
from .report import Report
from .series import SeriesMethods


@protected_methods(
    any_thread=("__init__", "__eq__", "_repr_", "kernel"), plain=("__hash__", "steps", "weights")
)
class WalkModel(
    SageObject,
    SeriesMethods,
    GroupMethods,
    AsymptoticMethods,
    NatureMethods,
    EquationMethods,
    LocusMethods,
):
    r"""
    A set of weighted steps in `\mathbb{Z}^2`, with step polynomial `S(x, y)`.

    INPUT:

    - ``steps`` -- one of:

      - a list of pairs of integers or of compass names, or a string of such; a triple
        ``(i, j, weight)`` may stand among them
      - a dict from steps to rational, algebraic or symbolic weights
      - a step polynomial
      - a name: ``"simple"``, ``"king"``, ``"tandem"``, ``"kreweras"``,
        ``"reverse-kreweras"``, ``"double-kreweras"``, ``"gessel"`` or
        ``"gouyou-beauchamps"``

    - ``t`` -- a value for `t`; by default it is transcendental
    - ``variables`` -- the two variables of a step polynomial with symbolic weights, unless
      they are ``x`` and ``y``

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

    def __init__(
        self, steps: Given, t: Given = None, variables: Given = None, *more: Given
    ) -> None:
        check_arguments(steps, t, variables, more)
        if isinstance(steps, WalkModel):
            steps, t = steps.weights(), steps._kernel.t if t is None else t
        self._kernel = Kernel(read_steps(steps, variables, WEIGHT_NAMES), t)

    def __reduce__(self) -> tuple[Any, ...]:
        steps = self.weights() if self._kernel.is_weighted else self.steps()
        return _saving.reduce("walks.WalkModel", steps, self._kernel.t)

    def __copy__(self) -> "WalkModel":
        twin = WalkModel.__new__(WalkModel)
        twin.__dict__.update(self.__dict__)
        return twin

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, WalkModel):
            return False
        return (self.weights(), self._kernel.t) == (other.weights(), other._kernel.t)

    def __hash__(self) -> int:
        return hash(tuple(self._kernel.weights))

    def _repr_(self) -> str:
        weighted = self._kernel.is_weighted
        steps = ", ".join(
            f"{s}: {w}" if weighted else str(s) for s, w in self._kernel.weights.items()
        )
        return f"Walk model with steps {steps}" + (
            "" if self._kernel.t is None else f" at t = {self._kernel.t}"
        )

    def _weight_latex(self, step: Step) -> str:
        kernel = self._kernel
        if kernel.is_plain:
            return str(latex(kernel.weights[step]))
        return paper_latex(kernel.input_ring, *kernel.values[step])

    def _latex_(self) -> str:
        weighted = self._kernel.is_weighted
        steps = (
            rf"{s} \mapsto {self._weight_latex(s)}" if weighted else str(s)
            for s in self._kernel.weights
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
        return list(self._kernel.weights)

    def weights(self) -> dict[Step, Any]:
        r"""
        Return the weight of each step.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("x + 2/y + w*y/x", variables="x, y").weights()
            {(-1, 1): w, (0, -1): 2, (1, 0): 1}
        """
        return dict(self._kernel.weights)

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
        return self._kernel.input_ring.polynomial(*self._kernel.fraction)

    def invariants(self, timeout: float | None = 60, ring: Any = None) -> tuple[Any, Any] | None:
        r"""
        Return Tutte's rational invariants `(I(x), J(y))`, or ``None`` if none exist.

        They are the generator of `F(p)` for the kernel `p`, in its normal form.

        With a ``ring``, such as ``SR`` or ``QQ["x,y,t"]``, the two lie in it or in its fraction
        field. There `t` is a variable like `x` and `y`, and can be given a value.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("simple").invariants()
            ((x^2 + 1)/x, (-y^2 + 1/t*y - 1)/y)
            sage: WalkModel("W S N E NE").invariants() is None
            True
        """
        pair = self._decided(Deadline(timeout)).pair
        input_ring = self._kernel.input_ring
        return pair and in_ring(input_ring, input_ring.halves(pair), ring)

    def orbit_size(self, timeout: float | None = 60) -> Any:
        r"""
        Return the number of points in a generic orbit, or ``Infinity``.

        For small steps this is the order of the group of the walk.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: [WalkModel(steps).orbit_size() for steps in ("king", "gessel", "W S N E NE")]
            [4, 8, +Infinity]
        """
        verdict = self._decided(Deadline(timeout))
        size = orbit_size(without_repeated_factors(self._kernel.curve, verdict, Deadline(timeout)))
        return Infinity if size is None else ZZ(size)

    def certificate(self, timeout: float | None = 60) -> Certificate:
        r"""
        Return the proof that the invariants generate, or that there are none.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: M = WalkModel("W S N E NE")
            sage: M.certificate().claim(), M.certificate().verify(M.kernel())
            ('not near-separable', True)
        """
        return Certificate(self._decided(Deadline(timeout)).record)

    def decouple(
        self,
        r: Any = None,
        timeout: float | None = 60,
        max_degree: int | None = None,
        ring: Any = None,
    ) -> tuple[Any, Any] | None:
        r"""
        Return `(f(x), g(y))` with `r = f - g` on the kernel's curve; `r` defaults to `xy`.

        See :func:`~sage_nearsep.decouple` for the other outcomes, and :meth:`invariants` for
        ``ring``.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("kreweras").decouple()
            ((1/t*x - 1)/x, 1/y)
            sage: WalkModel("simple").decouple() is None
            True
        """
        input_ring, (_, pair) = self._decoupled(r, timeout, max_degree)
        return pair and in_ring(input_ring, input_ring.halves(pair), ring)

    def _decoupled(
        self, r: Given, timeout: float | None, max_degree: int | None
    ) -> tuple[InputRing, Verdict]:
        deadline, kernel, limit = Deadline(timeout), self._kernel, check_max_degree(max_degree)
        if r is None:
            input_ring, curve, function = kernel.input_ring, kernel.curve.radical(deadline), None
        else:
            input_ring, _, curve, (function,) = read_decoupling(r, self.kernel(), "x y", deadline)
        return input_ring, decide_decoupling(curve, function, input_ring.names, deadline, limit)

    def decoupling_certificate(self, r: Given = None, timeout: float | None = 60) -> Certificate:
        r"""
        Return the proof that `r`, by default `xy`, decouples or does not.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: M = WalkModel("N NE SE SW W")
            sage: C = M.decoupling_certificate()
            sage: C.claim(), C.verify(M.kernel(), r="x*y")
            ('does not decouple', True)
        """
        return Certificate(self._decoupled(r, timeout, None)[1].record)

    def report(self, start: Any = (0, 0), timeout: float | None = 10) -> Report:
        r"""
        Return all that the package knows of the walks from ``start``, on one page.

        The page shows as text, as LaTeX, and in a notebook with a picture. Each part has
        ``timeout`` seconds. One that does not apply, or that runs out of time, says so in one line.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("tandem").report()
            Steps: (-1, 0), (0, 1), (1, -1), so that S = x/y + y + 1/x.
            ...
            Group: It has order 6...
        """
        return Report(self, quadrant_point(start, "start"), timeout)

    def plot(self) -> Any:
        r"""
        Return a picture of the steps and their weights.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("gessel").plot()
            Graphics object consisting of ... graphics primitives
        """
        from .._output.pictures import diagrams

        return diagrams.steps(self._kernel.weights)
