r"""
One model of walks.

::

    sage: from sage_nearsep.walks import WalkModel
    sage: WalkModel("gessel").decouple()
    ((1/t*x - 1)/x, 1/t/(y + 1))
"""

from collections.abc import Iterable
from functools import cached_property, partial
from typing import Any

from .. import _saving
from .._algebra.curve import Curve
from .._algebra.field import Pair
from .._algebra.reals import real_in_sage
from .._arith.field import FlintFraction
from .._arith.names import Names
from .._check.lines.rows import WEIGHT_NAMES
from .._check.walks.model import StatedModel
from .._check.walks.steps import Step, large_steps
from .._input.input_ring import InputRing
from .._input.reading import read_decoupling
from .._input.sources import Given
from .._input.values import at_values, in_ring, moved_into, named_values, with_error_term
from .._input.walks import counts
from .._input.walks.given import GivenModel
from .._input.walks.points import end_of, natural_number, quadrant_point
from .._input.walks.steps import check_arguments, read_steps
from .._input.walks.weights import WeightRing, mean_step
from .._output.functions import FunctionPair, paper_latex
from .._runtime.calls import is_main_thread, protected_methods, require_main_thread
from .._runtime.deadline import Deadline
from .._runtime.sage import ZZ, Infinity, SageObject, latex
from .._search.decoupling import check_max_degree, decide_decoupling
from .._search.loci import check_bound
from .._search.loci import walks as loci
from .._search.separation.solver import Verdict, orbit_size
from .._search.walks import group
from .._search.walks.algebraic.catalytic import find_catalytic_equation
from .._search.walks.differential.equation import (
    find_differential_equation,
    guess_differential_equation,
)
from .._search.walks.differential.orbit_sums import orbit_sum
from .._search.walks.facts import Facts
from .._search.walks.formulas import theorems
from .._search.walks.growth import find_growth, find_turn, inverse_in_sage
from .._search.walks.nature.rules import find_nature
from ..certificate import Certificate
from ..errors import NotApplicableError
from ._orbits import generic_orbit
from ._sequence import IntegerSequence
from .asymptotics import Asymptotics
from .differential import DifferentialEquation, Recurrence
from .equations import AlgebraicEquation, CatalyticEquation
from .formulas import ClosedForm, CountFormula
from .kernel_equation import KernelEquation
from .nature import SeriesNature
from .report import Report

_MAY_EXIST = "That does not prove that there is none."


@protected_methods(
    any_thread=("__init__", "__eq__", "_repr_", "kernel"), plain=("__hash__", "steps", "weights")
)
class WalkModel(SageObject):
    r"""
    A set of weighted steps in `\mathbb{Z}^2`, with step polynomial `S(x, y)`.

    INPUT:

    - ``steps`` -- one of:

      - a list of pairs of integers or of compass names, or a string of such; a triple
        ``(i, j, weight)`` or a pair ``(step, weight)`` may stand among them
      - a dict from steps to rational, algebraic or symbolic weights
      - a step polynomial
      - a name: ``"simple"``, ``"king"``, ``"tandem"``, ``"kreweras"``,
        ``"reverse-kreweras"``, ``"double-kreweras"``, ``"gessel"`` or
        ``"gouyou-beauchamps"``

    - ``t`` -- a value for `t`; by default it is transcendental
    - ``variables`` -- the two variables of a step polynomial with symbolic weights, unless
      they are ``x`` and ``y``

    Answers are always in ``x``, ``y`` and ``t``. A ``timeout`` is as for
    :func:`~sage_nearsep.near_separate`. A method that returns formulas takes a ``ring``, such as
    ``SR`` or ``QQ["x,y,t"]``. The formulas then lie in that ring or in its fraction field, so they
    can be combined, and `t` can be given a value.

    EXAMPLES::

        sage: from sage_nearsep.walks import WalkModel
        sage: M = WalkModel("W S NE"); M
        Walk model with steps (-1, 0), (0, -1), (1, 1)
        sage: M == WalkModel("kreweras") == WalkModel("1/x + 1/y + x*y")
        True
        sage: WalkModel({"W": "w", "S": 2, "NE": 1}, t=1/3)
        Walk model with steps (-1, 0): w, (0, -1): 2, (1, 1): 1 at t = 1/3
    """

    _frozen: bytes

    def __init__(
        self, steps: Given, t: Given = None, variables: Given = None, *more: Given
    ) -> None:
        check_arguments(steps, t, variables, more)
        if isinstance(steps, WalkModel):
            steps, t = steps.weights(), steps._given.t if t is None else t
        self._given = GivenModel(read_steps(steps, variables, WEIGHT_NAMES), t)

    @classmethod
    def _unweighted(cls, steps: Iterable[Step]) -> "WalkModel":
        """Return the model of sorted steps that need no check."""
        model = cls.__new__(cls)
        model._given = GivenModel.unweighted(steps)
        return model

    def __reduce__(self) -> tuple[Any, ...]:
        if "_given" not in vars(self):
            return _saving.reduce("walks.WalkModel._restore", self._frozen)
        steps = self.weights() if self._given.is_weighted else self.steps()
        if self._given.is_plain:
            return _saving.reduce("walks.WalkModel", steps, None)
        return _saving.reduce("walks.WalkModel._restore", _saving.frozen((steps, self._given.t)))

    @classmethod
    def _restore(cls, frozen: bytes) -> "WalkModel":
        """Open a saved model. In another thread, its weights are read only at their first use."""
        if is_main_thread():
            return cls(*_saving.thawed(frozen))
        model = cls.__new__(cls)
        model._frozen = frozen
        return model

    @cached_property
    def _given(self) -> GivenModel:
        require_main_thread()
        return self._restore(self._frozen)._given

    @cached_property
    def _facts(self) -> Facts:
        return Facts()

    @property
    def _curve(self) -> tuple[Curve, Names]:
        return self._given.curve, self._given.input_ring.names

    def _stated(self, start: Any) -> StatedModel:
        return self._given.stated(quadrant_point(start, "start"))

    @staticmethod
    def _functions(input_ring: InputRing, pair: Pair | None, ring: Any) -> Any:
        return pair and FunctionPair(in_ring(input_ring, input_ring.halves(pair), ring))

    @staticmethod
    def _images(weights: WeightRing, images: list[group.Image], ring: Any) -> list[Any]:
        return [
            FunctionPair(moved_into(ring, weights.function(*q)) for q in pair) for pair in images
        ]

    def __copy__(self) -> "WalkModel":
        twin = WalkModel.__new__(WalkModel)
        twin.__dict__.update(self.__dict__)
        return twin

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, WalkModel):
            return False
        return (self.weights(), self._given.t) == (other.weights(), other._given.t)

    def __hash__(self) -> int:
        return hash(tuple(self._given.weights))

    def _repr_(self) -> str:
        weighted = self._given.is_weighted
        steps = ", ".join(
            f"{s}: {w}" if weighted else str(s) for s, w in self._given.weights.items()
        )
        return f"Walk model with steps {steps}" + (
            "" if self._given.t is None else f" at t = {self._given.t}"
        )

    def _weight_latex(self, step: Step) -> str:
        given = self._given
        if given.is_plain:
            return str(latex(given.weights[step]))
        return paper_latex(given.input_ring, *given.values[step])

    def _latex_(self) -> str:
        weighted = self._given.is_weighted
        steps = (
            rf"{s} \mapsto {self._weight_latex(s)}" if weighted else str(s)
            for s in self._given.weights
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
        return list(self._given.weights)

    def weights(self) -> dict[Step, Any]:
        r"""
        Return the weight of each step.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("x + 2/y + w*y/x", variables="x, y").weights()
            {(-1, 1): w, (0, -1): 2, (1, 0): 1}
        """
        return dict(self._given.weights)

    def reverse(self) -> "WalkModel":
        r"""
        Return the model of the negated steps. Its walks are those of this one, run backwards.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("kreweras").reverse() == WalkModel("reverse-kreweras")
            True
        """
        return WalkModel({(-i, -j): w for (i, j), w in self._given.weights.items()}, self._given.t)

    def mirror(self) -> "WalkModel":
        r"""
        Return the model with `x` and `y` exchanged.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel({"N": 2, "W": 1, "SE": 1}).mirror()
            Walk model with steps (-1, 1): 1, (0, -1): 1, (1, 0): 2
        """
        return WalkModel({(j, i): w for (i, j), w in self._given.weights.items()}, self._given.t)

    def drift(self) -> tuple[Any, Any]:
        r"""
        Return the mean step: the sum of the steps times their weights, over that of the weights.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("W N E SW").drift(), WalkModel("gessel").drift()
            ((-1/4, 0), (0, 0))
        """
        return mean_step(self._given)

    def step_polynomial(self, ring: Any = None) -> Any:
        r"""
        Return `S(x, y)`, the sum of `w x^i y^j` over the steps `(i, j)` with their weights `w`.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("kreweras").step_polynomial()
            (x^2*y^2 + x + y)/(x*y)
        """
        weights, (a, b) = WeightRing(self._given), self._given.shift
        bottom = weights.denominator * weights.field.polynomial({(a, b, 0): 1})
        return moved_into(
            ring, weights.function(weights.model.step_polynomial(weights.field), bottom)
        )

    def kernel(self, ring: Any = None) -> Any:
        r"""
        Return the polynomial `x^a y^b (1 - t S(x, y))`, with the least `a, b \ge 0`.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("kreweras").kernel()
            (-t)*x^2*y^2 + x*y + (-t)*x + (-t)*y
            sage: WalkModel("kreweras", t=1/4).kernel()
            -1/4*x^2*y^2 + x*y - 1/4*x - 1/4*y
            sage: WalkModel("kreweras").kernel(ring=QQ["x,y,t"])
            -x^2*y^2*t + x*y - x*t - y*t
        """
        return moved_into(ring, self._given.input_ring.polynomial(*self._given.fraction), True)

    def count(
        self, length: int, end: Any = None, start: Any = (0, 0), modulus: int | None = None
    ) -> list[Any]:
        r"""
        Return the list `[a_0, \ldots, a_{length}]` of the numbers of walks in the quadrant.

        A walk counts with the product of the weights of its steps. A count that would need more
        than 4 GB, or about a day, is refused at once. A long one shows a progress bar, and Ctrl-C
        ends it.

        INPUT:

        - ``length`` -- the greatest number of steps
        - ``end`` -- a point, ``"x-axis"`` or ``"y-axis"``; by default the walks end anywhere
        - ``start`` -- a point of the quadrant
        - ``modulus`` -- a positive integer. The counts are then residues, and for a prime they
          lie in its finite field. With rational weights this is far quicker than an exact count.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: M = WalkModel("gessel")
            sage: M.count(8, end=(0, 0))
            [1, 0, 2, 0, 11, 0, 85, 0, 782]
            sage: M.count(500, end=(0, 0), modulus=101)[-1].parent()
            Finite Field of size 101
            sage: WalkModel({"N": "a", "S": 1, "E": 1/2}).count(2, end="x-axis")
            [1, 1/2, a + 1/4]
        """
        if modulus is not None and natural_number(modulus, "the modulus") == 0:
            raise ValueError("the modulus must be positive; leave it out for exact counts")
        return counts.count(
            self._given,
            natural_number(length, "the length"),
            end_of(end),
            quadrant_point(start, "start"),
            None if modulus is None else int(modulus),
        )

    def series(self, order: int, start: Any = (0, 0), ring: Any = None) -> Any:
        r"""
        Return `Q(x, y; t) + O(t^{order})`, a power series over the polynomials in `x` and `y`.

        The coefficient of `x^i y^j t^n` counts the walks of length `n` from the start to `(i, j)`.
        Its ``subs`` takes values for `x`, `y` and the weights. In a ``ring`` the series is cut off,
        and it keeps its `O`-term only if that is a ring of series in `t`.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("kreweras").series(4)
            1 + x*y*t + (x^2*y^2 + x + y)*t^2 + (x^3*y^3 + 2*x^2*y + 2*x*y^2 + 2)*t^3 + O(t^4)
            sage: WalkModel("kreweras").series(4).subs(x=1, y=1)
            1 + t + 3*t^2 + 7*t^3 + O(t^4)
        """
        point = self._stated(start).start
        found = counts.series(self._given, natural_number(order, "the order"), point)
        if ring is None:
            return found
        return with_error_term(moved_into(ring, found.polynomial(), True), ring, found.prec())

    @staticmethod
    def _series(series: Any) -> Any:
        """Open a saved series."""
        return counts.WalkSeries.of(series)

    def kernel_equation(self, start: Any = (0, 0)) -> KernelEquation:
        r"""
        Return the functional equation of `Q`, which the kernel method starts from.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: E = WalkModel("gessel").kernel_equation(); E
            (x*y - t*(x^2*y^2 + x^2*y + y + 1))*Q(x, y) = x*y - t*Q(x, 0) - t*(y + 1)*Q(0, y) +
            t*Q(0, 0)
            sage: E.holds(20)
            True
        """
        return KernelEquation(self, self._stated(start).start)

    def invariants(self, timeout: float | None = 60, ring: Any = None) -> tuple[Any, Any] | None:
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
        pair = self._facts.invariants(*self._curve, Deadline(timeout)).pair
        return self._functions(self._given.input_ring, pair, ring)

    def orbit_size(self, timeout: float | None = 60) -> Any:
        r"""
        Return the number of points in a generic orbit, or ``Infinity``.

        For small steps this is the order of the group of the walk.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: [WalkModel(steps).orbit_size() for steps in ("king", "gessel", "W S N E NE")]
            [4, 8, +Infinity]
        """
        size = orbit_size(self._facts.orbit(*self._curve, Deadline(timeout)))
        return Infinity if size is None else ZZ(size)

    def invariants_certificate(self, timeout: float | None = 60) -> Certificate:
        r"""
        Return the proof that the invariants generate, or that there are none.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: M = WalkModel("W S N E NE")
            sage: C = M.invariants_certificate()
            sage: C.claim(), C.verify(M.kernel())
            ('not near-separable', True)
        """
        return Certificate(self._facts.invariants(*self._curve, Deadline(timeout)).record)

    def certificate(self, timeout: float | None = 60) -> Certificate:
        r"""
        Return the same as :meth:`invariants_certificate`.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("gessel").certificate().claim()
            'near-separable'
        """
        return self.invariants_certificate(timeout)

    def decouple(
        self,
        r: Any = None,
        timeout: float | None = 60,
        max_degree: int | None = None,
        ring: Any = None,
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
        input_ring, (_, pair) = self._decoupled(r, max_degree, Deadline(timeout))
        return self._functions(input_ring, pair, ring)

    def _decoupled(
        self, r: Given, max_degree: int | None, deadline: Deadline
    ) -> tuple[InputRing, Verdict]:
        if r is None and max_degree is None:
            return self._given.input_ring, self._facts.decoupling(*self._curve, (0, 0), deadline)
        limit = check_max_degree(max_degree)
        if r is None:
            input_ring, curve, function = (
                self._given.input_ring,
                self._given.curve.radical(deadline),
                None,
            )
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
        return Certificate(self._decoupled(r, None, Deadline(timeout))[1].record)

    def involutions(self, ring: Any = None) -> tuple[tuple[Any, Any], ...]:
        r"""
        Return the two generators of the group of a model with small steps.

        Each is a pair `(X, Y)` of rational functions with `S(X, Y) = S(x, y)`. The first keeps
        `y`, and the second keeps `x`.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("gessel").involutions()
            ((1/(x*y), y), (x, 1/(x^2*y)))
        """
        weights = WeightRing(self._given)
        return tuple(self._images(weights, group.involutions(weights.model), ring))

    def _group_order(self, deadline: Deadline) -> int | None:
        group.require_group(self._given.weights)
        return group.group_order(*self._curve, self._facts, deadline)

    def _group(self, weights: WeightRing, deadline: Deadline) -> list[group.Image]:
        if (order := self._group_order(deadline)) is None:
            raise NotApplicableError(
                "the group is infinite, as invariants_certificate() proves",
                "ask involutions() for its generators, or decouple() and nature() for what follows",
            )
        return group.elements(weights.model, order, deadline)

    def group(self, timeout: float | None = 60, ring: Any = None) -> list[tuple[Any, Any]]:
        r"""
        Return the elements `(X, Y)` of a finite group, for a model with small steps.

        The list starts at `(x, y)`. The two involutions are applied in turn, so the second entry
        differs from the first in `X`, the third from the second in `Y`, and so on. Large steps or
        an infinite group raise :class:`ValueError`.

        If `t` has a value, this is the group on the kernel's curve at that value, as in queueing
        theory. It may be finite although the involutions generate an infinite group on the plane.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("tandem").group()
            [(x, y), (y/x, y), (y/x, 1/x), (1/y, 1/x), (1/y, x/y), (x, x/y)]
        """
        deadline, weights = Deadline(timeout), WeightRing(self._given)
        return self._images(weights, self._group(weights, deadline), ring)

    def orbit(self, timeout: float | None = 60) -> list[tuple[Any, Any]]:
        r"""
        Return the points `(X, Y)` of a finite orbit, starting at `(x, y)`.

        Each has `S(X, Y) = S(x, y)`, and is reached by changing one coordinate at a time. For small
        steps this is :meth:`group`. For large steps the coordinates are algebraic functions, as in
        :class:`~sage_nearsep.PoleOrbit`. An infinite orbit raises :class:`ValueError`.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: O = WalkModel([(-2, 0), (1, 0), (0, 1), (0, -1)]).orbit()
            sage: len(O), O[0]
            (6, (x, y))
        """
        deadline, steps = Deadline(timeout), self._given.weights
        if not large_steps(steps) and (1, 1) == self._given.shift == self.reverse()._given.shift:
            return self.group(timeout)
        self._stated((0, 0))  # this refuses a value of t
        if self._facts.invariants(*self._curve, deadline).pair is None:
            raise NotApplicableError(
                "the orbit is infinite", "invariants_certificate() proves that"
            )
        return generic_orbit(self._given)

    def orbit_sum(self, r: Any = None, timeout: float | None = 60, ring: Any = None) -> Any:
        r"""
        Return the sum of `r(X, Y)` over the entries of :meth:`group`, with alternating signs.

        The function `r` is `xy` by default. With small steps, the sum is 0 exactly if `r`
        decouples. If `t` has a value, the sum is a function on the kernel's curve, and is 0 if it
        vanishes there.

        For large steps, the sum is over :meth:`orbit`. The point `(X, Y)` gets the factor
        `N(x, y)/N(X, Y)`, where `N = xy S_y I'(x)` for the invariant `I` at `t = 1/S`. These
        factors cancel the sections of the kernel equation, and for small steps they are the signs.
        The sum is a rational function. With large steps, the sum 0 is no sign of an algebraic
        series, which may then even fail to be D-finite. Ask :meth:`nature` for that.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("simple").orbit_sum()
            (x^2*y^2 - x^2 - y^2 + 1)/(x*y)
            sage: WalkModel("gessel").orbit_sum()
            0
            sage: WalkModel([(-2, 0), (1, 0), (0, 1), (0, -1)]).orbit_sum().factor()
            x^-2 * y^-1 * (y - 1) * (y + 1) * (x^3 - 2)
        """
        weights, total = self._orbit_sum("x*y" if r is None else r, Deadline(timeout))
        return moved_into(ring, weights.function(*total))

    def _orbit_sum(self, r: Given, deadline: Deadline) -> tuple[WeightRing, FlintFraction]:
        if large_steps(self._given.weights):
            self._stated((0, 0))  # this refuses a value of t
            weights = WeightRing(self._given, r, "t")
            return weights, orbit_sum(weights.model, weights.others[0], self._facts, deadline)
        values = [r] if self._given.t is None else [r, self._given.t]
        weights = WeightRing(self._given, *values)
        images = self._group(weights, deadline)
        add_up = partial(group.alternating_sum, weights.model, images, *weights.others)
        is_light = (
            isinstance(r, str) and r == "x*y" and weights.field.degree == 1 and len(images) <= 10
        )
        return weights, deadline.guard(add_up, not is_light)

    def growth(self, timeout: float | None = 60) -> Any:
        r"""
        Return the growth constant `\mu` of the walks between two fixed points, exactly.

        It is the least value of `S(x, y)` for positive `x` and `y`, as a rational number or an
        element of ``AA``. See :meth:`exponent` for its meaning and for the hypotheses.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("gessel").growth()
            4
            sage: mu = WalkModel("W N E SW").growth(); mu, mu.minpoly()
            (3.799604753596072?, x^4 + x^3 - 8*x^2 - 36*x - 11)
        """
        deadline = Deadline(timeout)
        growth = self._facts.theorem(find_growth, *self._given.positive(), deadline=deadline)
        return real_in_sage(growth)

    def exponent(self, timeout: float | None = 60) -> Any:
        r"""
        Return the exponent `\alpha` of the walks between two fixed points, exactly.

        Those walks number about `C \mu^n n^\alpha`, for the lengths `n` in a residue class, if the
        two points are far enough from the axes. Excursions, which return to their start, are the
        usual example. **This is not the exponent of all walks of length** `n`, whose end is free.

        The weights must be positive numbers, no closed half-plane through 0 may hold all steps,
        and some step must lead from the origin into the quadrant. If one of these hypotheses
        fails, :class:`ValueError` names it.

        OUTPUT: a rational number if `\alpha` is rational. Otherwise it is proved to be irrational,
        and comes as the symbolic expression `-1 - \pi/\arccos(-c)` with an algebraic number `c`.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("kreweras").exponent(), WalkModel("tandem").exponent()
            (-5/2, -4)
            sage: WalkModel("W N E SW").exponent().n(digits=8)
            -2.6106036
        """
        deadline = Deadline(timeout)
        turn = self._facts.theorem(find_turn, *self._given.positive(), deadline=deadline)
        return -1 - inverse_in_sage(turn)

    def nature(self, start: Any = (0, 0), timeout: float | None = 60) -> SeriesNature:
        r"""
        Say whether the series of the walks from ``start`` is algebraic, D-finite or D-algebraic.

        Each answer rests on one of the manual's rules, whose hypotheses the checker has verified.
        Where no rule applies, the answer is ``Unknown``, and the result says what is missing. A
        timeout raises :class:`~sage_nearsep.UndecidedError`. A model with a value of `t` is
        refused.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: N = WalkModel("W N E SW").nature()
            sage: N.is_algebraic(), N.is_d_finite(), N.is_d_algebraic()
            (False, False, True)
        """
        found = self._facts.theorem(find_nature, self._stated(start), deadline=Deadline(timeout))
        return SeriesNature._of(self, found.record, found.objections)

    def catalytic_equation(
        self, start: Any = (0, 0), timeout: float | None = 60
    ) -> CatalyticEquation:
        r"""
        Return a proved equation for `Q(x, 0)` whose only catalytic variable is `x`.

        It is a polynomial in `x`, `t`, `Q(x, 0)` and a few series ``Q_i_j``, which count the walks
        that end at `(i, j)` on an axis. It is the minimal polynomial of the second invariant over
        the first (Lemma 30). The kernel equation gives no linear relation between those series.

        No step may have a coordinate below `-1`, invariants must exist, and `x^{i+1} y^{j+1}` must
        decouple for the start `(i, j)`. If one of these fails, :class:`ValueError` names it.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("kreweras").catalytic_equation().polynomial()
            x^2*t^2*Q^2 - x*Q + 2*t*Q - 2*t*Q_0_0 + x
        """
        model, deadline = self._stated(start), Deadline(timeout)
        record = self._facts.theorem(find_catalytic_equation, model, deadline=deadline)
        return CatalyticEquation._of(self, record)

    def algebraic_equation(
        self, end: Any = (0, 0), start: Any = (0, 0), timeout: float | None = 60
    ) -> AlgebraicEquation:
        r"""
        Return the minimal polynomial of the series of the walks from ``start`` to ``end``.

        The ``end`` is a point, ``"x-axis"``, ``"y-axis"``, or ``None`` for a free end. The equation
        is proved, and not only guessed. One of the following must hold.

        - Only one axis restricts the walks.
        - The hypotheses of :meth:`catalytic_equation` hold.
        - The end is a point, and those hypotheses hold for the reversed walks.
        - The weights are rational, :meth:`differential_equation` works, and the degree is up to 16.

        Symbolic weights must become numbers by scaling `x`, `y` and `t`, where a coordinate that
        the end leaves free is not scaled. Otherwise :class:`ValueError` names the cause, and says
        so if the series is proved to be algebraic, or to be transcendental. If the equation is too
        large to be found in time, :class:`~sage_nearsep.UndecidedError` is raised.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: P = WalkModel("gessel").algebraic_equation().polynomial()
            sage: P.variables(), P.degrees()
            ((t, Q), (14, 8))
            sage: WalkModel("N E S").algebraic_equation(end=None)
            -t*(1 - 3*t)*Q^2 - (1 - 3*t)*Q + 1 = 0
            Here Q counts the walks from (0, 0) with a free end by their length.
        """
        deadline, point = Deadline(timeout), end_of(end)
        found = self._facts.theorem(
            theorems.minimal_polynomial, self._stated(start), point, deadline=deadline
        )
        return AlgebraicEquation._of(self, found)

    def differential_equation(
        self, end: Any, *, start: Any = (0, 0), proof: bool = True, timeout: float | None = 60
    ) -> DifferentialEquation:
        r"""
        Return a linear differential equation for the series of the walks from ``start`` to ``end``.

        The ``end`` is a point, ``"x-axis"``, ``"y-axis"``, or ``None`` for a free end. The order is
        the least that a guess from the counts finds. The result's ``is_minimal`` may prove it.

        The equation is proved in two cases. Either :meth:`algebraic_equation` works. Or the weights
        are rational, no step goes more than one unit forwards, and the orbit sum gives the series;
        for walks to a point, the reversed steps may do that. Otherwise the error says why.

        With ``proof=False``, the result is a conjecture, tested on further terms. It is guessed
        from 100 to about 900 terms, or from more if long steps, a long period or a far start need
        that. If none is found, :class:`~sage_nearsep.UndecidedError` is raised.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: L = WalkModel("king").differential_equation(None)
            sage: L.is_proved(), L.operator().degree()
            (True, 3)
        """
        model, point, deadline = self._stated(start), end_of(end), Deadline(timeout)
        if proof:
            record = self._facts.theorem(
                find_differential_equation, model, point, deadline=deadline
            )
            return DifferentialEquation._of(self, record)
        guess = self._facts.theorem(guess_differential_equation, model, point, deadline=deadline)
        return DifferentialEquation(self, model.start, point, tuple(guess))

    def recurrence(
        self, end: Any, *, start: Any = (0, 0), proof: bool = True, timeout: float | None = 60
    ) -> Recurrence:
        r"""
        Return the recurrence of :meth:`differential_equation`, which takes the same arguments.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("kreweras").recurrence((0, 0)).terms(9)
            [1, 0, 0, 2, 0, 0, 16, 0, 0, 192]
        """
        return self.differential_equation(
            end, start=start, proof=proof, timeout=timeout
        ).recurrence()

    def closed_form(
        self, end: Any, *, start: Any = (0, 0), timeout: float | None = 60
    ) -> ClosedForm:
        r"""
        Return a proved formula for the series of the walks from ``start`` to ``end``.

        The weights must be rational, and :meth:`differential_equation` must work. The formula is
        made of radicals, hypergeometric series and integrals. If none is found,
        :class:`~sage_nearsep.UndecidedError` is raised, and one may exist all the same.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("king").closed_form(None)
            Q = 1/t*Int(1/(1 + 4*u)^3*2F1(3/2, 3/2; 2; 16*u*(1 + u)/(1 + 4*u)^2), u=0..t)
            Here Q counts the walks from (0, 0) with a free end by their length.
        """
        model, point, deadline = self._stated(start), end_of(end), Deadline(timeout)
        record = self._facts.theorem(theorems.closed_form, model, point, deadline=deadline)
        if record is None:
            kinds = "radicals, hypergeometric series and integrals"
            raise deadline.undecided(
                f"whether there is a closed form: none was found in {kinds}", _MAY_EXIST
            )
        return ClosedForm._of(self, record)

    def count_formula(
        self, end: Any, *, start: Any = (0, 0), timeout: float | None = 60
    ) -> CountFormula:
        r"""
        Return the numbers of the walks from ``start`` to ``end`` as proved products.

        The lengths are split into classes modulo a number up to 12, or modulo their period. The
        weights must be rational, and :meth:`differential_equation` must work. If no products are
        found, :class:`~sage_nearsep.UndecidedError` is raised, and they may exist all the same.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("gessel").count_formula((0, 0))
            a(2*k) = 16^k*(1/2)_k*(5/6)_k/((5/3)_k*(2)_k)
            This holds for all k >= 0, ...
        """
        model, point, deadline = self._stated(start), end_of(end), Deadline(timeout)
        record = self._facts.theorem(theorems.count_formula, model, point, deadline=deadline)
        if record is None:
            raise deadline.undecided(
                "whether the counts have a formula: no products were found", _MAY_EXIST
            )
        return CountFormula._of(self, record)

    def oeis_entry(self, end: Any, *, start: Any = (0, 0), timeout: float | None = 60) -> str:
        r"""
        Return a name, the terms and the formulas of the counts, in the notation of the OEIS.

        The counts must be integers. If only each `p`-th of them is not 0, the entry lists those.
        Each formula that is not proved says so. One that is not found in time is left out.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: print(WalkModel("kreweras").oeis_entry((0, 0)))
            NAME
            Number of walks of length 3*n in the quadrant from (0,0) to (0,0) with steps ...
            DATA
            1, 2, 16, 192, 2816, 46592, ...
            OFFSET
            0,2
            FORMULA
            a(n) = 4^n*binomial(3*n, n)/((n+1)*(2*n+1)) for n >= 0.
            (n+1)*(2*n+1)*a(n) - 6*(3*n-2)*(3*n-1)*a(n-1) = 0 for n >= 1.
            G.f.: hypergeom([1/3, 2/3, 1], [3/2, 2], 27*x).
            ...
        """
        return IntegerSequence(self, self._stated(start), end_of(end)).entry(Deadline(timeout))

    def asymptotics(
        self, end: Any, *, start: Any = (0, 0), timeout: float | None = 60
    ) -> Asymptotics:
        r"""
        Return the asymptotic number of the walks from ``start`` to ``end``, for positive weights.

        The ``end`` is a point, ``"x-axis"``, ``"y-axis"``, or ``None`` for a free end. The growth,
        the exponent and the period are exact and have a certificate. The constants are estimates.
        If the steps lie in a half-plane, only one axis may restrict the walks.

        A third of the ``timeout`` may go to the search for a recurrence, which gives far more
        digits. If the time does not suffice for an estimate, the constant is ``None``.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: A = WalkModel("N SE W").asymptotics(None)
            sage: A.growth(), A.exponent(), A.guessed_constants()
            (3, -3/2, [3/2*sqrt(3)/sqrt(pi)])
        """
        deadline = Deadline(timeout)
        return Asymptotics._found(self, self._stated(start).start, end_of(end), deadline)

    def finite_orbit_locus(
        self, max_size: int = 12, timeout: float | None = 60, nonzero: bool = True
    ) -> list[tuple[Any, Any]]:
        r"""
        Return the values of the symbolic weights at which the orbit is finite, up to a size.

        Each entry is a prime ideal and a size. Its variety is a component of the closure of the
        non-zero weights at which the orbit has just that size, for a transcendental `t`. An empty
        list says nothing of larger sizes. :meth:`specialize` leads to the model of a component.

        A kernel of bidegree (2, 2) may have any number of symbolic weights, and another has one,
        beside the three that scaling `x`, `y` and `t` sets to 1.
        With ``nonzero=False`` weights may vanish, as long as the kernel keeps its bidegree.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: M = WalkModel({step: step for step in ("E", "W", "NE", "SW")})
            sage: [(I.gens(), size) for I, size in M.finite_orbit_locus()]
            [([W*E - SW*NE], 8)]
        """
        deadline = Deadline(timeout)
        return loci.finite_orbits(self._given, check_bound(max_size, "max_size"), nonzero, deadline)

    def decoupling_locus(
        self, max_degree: int | None = 12, start: Any = (0, 0), timeout: float | None = 60
    ) -> list[tuple[Any, Any]]:
        r"""
        Return the non-zero values of the symbolic weights at which `xy` decouples.

        The steps must be small and lie in no half-plane. For the start `(i, j)`, the function is
        `x^{i+1} y^{j+1}`. For the start `(0, 0)` and positive rational weights with an infinite
        group, rule 8 says that the series is D-algebraic exactly on this locus.

        Each entry is a prime ideal, with the degree of `f` at its generic point. The list has each
        value at which a decoupling of degree up to ``max_degree`` is found, and with ``None`` it
        has all values. No entry lies inside another. :meth:`specialize` leads to the model of a
        component, whose :meth:`decoupling_certificate` is the proof.

        For a start other than the origin, a component may include special weights that do not
        decouple. A warning then gives their equations. All other weights on it decouple.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: M = WalkModel({step: step for step in ("N", "NE", "S", "SW", "W")})
            sage: [(ideal.gens(), degree) for ideal, degree in M.decoupling_locus()]
            [([S*N - SW*NE], 1)]
        """
        deadline, point = Deadline(timeout), quadrant_point(start, "start")
        bound = None if max_degree is None else check_bound(max_degree, "max_degree")
        return loci.decouplings(self._given, point, bound, deadline)

    def specialize(self, ideal: Given = None, **values: Given) -> Any:
        r"""
        Return the model at values of its symbolic weights, or on a component of a locus.

        The values are given by name, as keywords or in a dict. A step whose weight becomes 0 is
        dropped. For a prime ideal the model is that of its generic point: some weights stay free,
        and the others become algebraic functions of those.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: M = WalkModel({step: step for step in ("E", "W", "NE", "SW")})
            sage: (I, size), = M.finite_orbit_locus()
            sage: G = M.specialize(I); G
            Walk model with steps (-1, -1): SW, (-1, 0): W, (1, 0): E, (1, 1): W*E/SW
            sage: G.orbit_size()
            8
            sage: WalkModel({"N": "a", "W": "b", "SE": "a*b"}).specialize(a=2)
            Walk model with steps (-1, 0): b, (0, 1): 2, (1, -1): 2*b
        """
        given = self._given
        if not (assignments := named_values(ideal, values)):
            return WalkModel(loci.generic_weights(given, ideal))
        formulas = [*given.weights.values(), "t" if given.t is None else given.t]
        *weights, t = at_values(formulas, "x y", assignments, declared=WEIGHT_NAMES)
        has_t = given.t is not None or "t" in assignments
        return WalkModel(dict(zip(given.weights, weights)), t if has_t else None)

    def report(self, start: Any = (0, 0), timeout: float | None = 10, parts: Any = None) -> Report:
        r"""
        Return all that the package knows of the walks from ``start``, on one page.

        The page shows as text, as LaTeX, and in a notebook with a picture. Each part has
        ``timeout`` seconds. One that does not apply, or that runs out of time, says so in one line.
        ``parts`` limits the page to some names, which :class:`Report` lists.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("tandem").report()
            Steps: (-1, 0), (0, 1), (1, -1), so that S = x/y + y + 1/x.
            ...
            Group: It has order 6...
            sage: WalkModel("tandem").report(parts=["nature"])["nature"].is_d_finite()
            True
        """
        return Report._of(self, quadrant_point(start, "start"), timeout, parts)

    def plot(self) -> Any:
        r"""
        Return a picture of the steps and their weights.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("gessel").plot()
            Graphics object consisting of ... graphics primitives
        """
        from .._output.pictures import diagrams

        return diagrams.steps(self._given.weights)
