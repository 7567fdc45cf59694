r"""
The field `F(p)` of pairs `(f(x), g(y))` that agree on the curve `p = 0`.

::

    sage: from sage_nearsep import NearSeparationProblem
    sage: R.<x, y> = QQ[]
    sage: p = x*y - x - y - x^2*y^2
    sage: P = NearSeparationProblem(p)
    sage: f, g = P.generator()
    sage: P.cofactor()*p == f - g
    True
"""

from typing import Any

from . import _saving
from ._algebra.field import Pair
from ._input.reading import Identity, is_formula, pair_or_flaw, read_curve
from ._output.explain import explanation
from ._runtime.deadline import Deadline
from ._runtime.sage import QQ, ZZ, Infinity, Multivariate, latex, load
from ._search.solver import Verdict, check_algorithm, decide
from .certificate import Certificate
from .invariant_set import InvariantSet
from .orbit import PoleOrbit
from .pairs import SeparatedPair

from sage.categories.fields import Fields
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation


class NearSeparationProblem(UniqueRepresentation, Parent):
    r"""
    The field `F(p)` of pairs `(f(x), g(y))` of rational functions with `f = g` on `p = 0`.

    Making it computes nothing. A method that must search takes a ``timeout`` in seconds,
    or ``None`` for no limit, and raises :class:`~sage_nearsep.UndecidedError` when that
    has passed; the object stays usable. A proved verdict is kept.

    INPUT:

    - ``p``, ``variables`` -- as for :func:`~sage_nearsep.near_separate`

    EXAMPLES::

        sage: from sage_nearsep import NearSeparationProblem
        sage: R.<x, y> = QQ[]
        sage: P = NearSeparationProblem(x^2*y^2 + x*y + 1); P
        Field of separated multiples of x^2*y^2 + x*y + 1
        sage: a = P.generator(); a
        (x^3, 1/y^3)
        sage: 1/a + 2
        ((2*x^3 + 1)/x^3, y^3 + 2)
        sage: (x^6, y^-6) in P, (x^2, y^-2) in P
        (True, False)
        sage: TestSuite(P).run()
    """

    Element = SeparatedPair

    @staticmethod
    def __classcall_private__(cls: Any, p: Any, variables: Any = None) -> Any:
        question = read_curve(p, variables, Deadline())
        identity = Identity((p, question.input_ring.names.variables), question)
        return super().__classcall__(cls, identity)

    def __init__(self, identity: Identity) -> None:
        self._arguments = identity.arguments
        self._input_ring, self._given, self._curve, _ = identity.question
        self._verdicts: dict[str, Verdict] = {}
        Parent.__init__(self, base=QQ, category=Fields().Infinite())

    def __reduce__(self) -> tuple[Any, ...]:
        return _saving.reduce("NearSeparationProblem", *self._arguments)

    def _repr_(self) -> str:
        return f"Field of separated multiples of {self._input_ring.polynomial(*self._given)}"

    def _latex_(self) -> str:
        return rf"\mathrm{{F}}\left({latex(self._input_ring.polynomial(*self._given))}\right)"

    def _verdict(self, algorithm: str | None, deadline: Deadline) -> Verdict:
        method = check_algorithm(algorithm)
        for known, verdict in self._verdicts.items():
            if algorithm is None or known == method or verdict.pair is None:
                return verdict
        self._verdicts[method] = decide(self._curve, self._input_ring.names, method, deadline)
        return self._verdicts[method]

    def _coerce_map_from_(self, other: Any) -> bool:
        scalars = self._input_ring.scalar(self._input_ring.field.scalars.one()).parent()
        return bool(scalars.has_coerce_map_from(other))

    def _element_or_flaw(self, f: Any, g: Any) -> SeparatedPair | str:
        ambient = self._input_ring.ambient
        if f is not g or not (isinstance(f, int) or getattr(f, "parent", bool)() in (ZZ, QQ)):
            question = read_curve(*self._arguments, Deadline(), [f, g])
            pair = pair_or_flaw(question)
            if isinstance(pair, str):
                return pair
            f, g = question.input_ring.pair(pair)
        try:
            f, g = ambient(f), ambient(g)
        except (TypeError, ValueError, NotImplementedError):  # how Sage refuses a conversion
            return f"the pair has coefficients outside {ambient}"
        return self.element_class(self, f, g)

    def _element_constructor_(self, f: Any = 0, g: Any = None) -> SeparatedPair:
        if g is None:
            is_pair = isinstance(f, (tuple, list, SeparatedPair))
            if is_pair and len(f) != 2:
                raise ValueError(f"expected a pair (f, g) or a constant, but got {len(f)} entries")
            f, g = f if is_pair else (f, f)
        found = self._element_or_flaw(f, g)
        if isinstance(found, str):
            raise ValueError(found)
        return found

    def __contains__(self, value: Any) -> bool:
        pair = value if isinstance(value, (tuple, list, SeparatedPair)) else (value, value)
        if len(pair) != 2 or not all(map(is_formula, pair)):
            return False
        return not isinstance(self._element_or_flaw(*pair), str)

    def _an_element_(self) -> SeparatedPair:
        return self.generator()

    def some_elements(self) -> list[SeparatedPair]:
        r"""
        Return a few elements, for ``TestSuite``.

        EXAMPLES::

            sage: from sage_nearsep import NearSeparationProblem
            sage: NearSeparationProblem("x^2 - y").some_elements()
            [(0, 0), (1, 1), (x^2, y), (x^2 + 1/2, y + 1/2)]
        """
        return [self.zero(), self.one(), self.generator(), self.generator() + QQ((1, 2))]

    def characteristic(self) -> Any:
        r"""
        Return 0.

        EXAMPLES::

            sage: from sage_nearsep import NearSeparationProblem
            sage: NearSeparationProblem("x^2 - y").characteristic()
            0
        """
        return ZZ.zero()

    def is_near_separable(self, timeout: float | None = 60, algorithm: str | None = None) -> bool:
        r"""
        Return whether `F(p)` holds more than constants. Either answer is proved.

        EXAMPLES::

            sage: from sage_nearsep import NearSeparationProblem
            sage: NearSeparationProblem("x^2 + x*y + y^2").is_near_separable()
            True
            sage: NearSeparationProblem("x^2*y^2 + 2*x*y - x - y + 1").is_near_separable()
            False
        """
        return self._verdict(algorithm, Deadline(timeout)).pair is not None

    def generator(self, algorithm: str | None = None, timeout: float | None = 60) -> SeparatedPair:
        r"""
        Return the generator in normal form, or `(1, 1)` if `F(p)` is trivial.

        For ``algorithm`` and the normal form see :func:`~sage_nearsep.near_separate`.

        EXAMPLES::

            sage: from sage_nearsep import NearSeparationProblem
            sage: NearSeparationProblem("x*y - x - y - x^2*y^2").generator(algorithm="poles")
            ((x^3 + x - 1)/x^2, (y^3 + y - 1)/y^2)
            sage: NearSeparationProblem("(x - y)^2").generator()
            (1, 1)
        """
        pair = self._verdict(algorithm, Deadline(timeout)).pair
        return (
            self.one() if pair is None else self.element_class(self, *self._input_ring.pair(pair))
        )

    def _cleared(self, pair: Pair) -> tuple[list[Multivariate], list[Multivariate]]:
        field = self._input_ring.field
        return field.spread(pair[0], 0), field.spread(pair[1], 1)

    def minimal_multiple(self, timeout: float | None = 60) -> Any:
        r"""
        Return `f_n g_d - g_n f_d` for the generator; that is 0 if `F(p)` is trivial.

        EXAMPLES::

            sage: from sage_nearsep import NearSeparationProblem
            sage: NearSeparationProblem("x^2*y^2 + x*y + 1").minimal_multiple()
            x^3*y^3 - 1
        """
        pair, one = self._verdict(None, Deadline(timeout)).pair, self._input_ring.field.ring.one()
        halves = self._cleared(pair) if pair else ([one, one], [one, one])
        (f_n, f_d), (g_n, g_d) = (self._input_ring.parts(*half) for half in halves)
        multiple = f_n * g_d - g_n * f_d
        return multiple.expand() if self._input_ring.is_symbolic else multiple

    def cofactor(self, timeout: float | None = 60) -> Any:
        r"""
        Return the rational function `q` with `q p = f - g`, for `p` as it was given.

        EXAMPLES::

            sage: from sage_nearsep import NearSeparationProblem
            sage: NearSeparationProblem("x*y - x - y - x^2*y^2").cofactor()
            (-x + y)/(x^2*y^2)
        """
        pair, field = self._verdict(None, Deadline(timeout)).pair, self._input_ring.field
        if pair is None:
            return self._input_ring.ambient.zero()
        (f_n, f_d), (g_n, g_d) = self._cleared(pair)
        curve, (numerator, denominator) = self._curve.polynomial, self._given
        top = field.quotient(f_n * g_d - g_n * f_d, curve) * denominator
        bottom = f_d * g_d * field.quotient(numerator, curve)
        common = top.gcd(bottom)
        return self._input_ring.fraction(top // common, bottom // common)

    def certificate(self, timeout: float | None = 60) -> Certificate:
        r"""
        Return the proof of the verdict.

        EXAMPLES::

            sage: from sage_nearsep import NearSeparationProblem
            sage: C = NearSeparationProblem("x^2*y^2 + 2*x*y - x - y + 1").certificate()
            sage: C.claim(), C.verify()
            ('not near-separable', True)
        """
        return Certificate(self._verdict(None, Deadline(timeout)).record)

    def explain(self, timeout: float | None = 60) -> str:
        r"""
        Return the reasoning step by step, as a text that the prompt shows.

        EXAMPLES::

            sage: from sage_nearsep import NearSeparationProblem
            sage: NearSeparationProblem("x*y - x - y - x^2*y^2").explain()
            1. The curve is -x^2*y^2 + x*y - x - y = 0, of bidegree (2, 2).
            2. The orbit at infinity has 3 points. Their coordinates are the poles of f and of g.
            3. At each point, a leading part fixes the ratio of two multiplicities:
               (+Infinity, 0): weight (2, -1), leading part -x^2*y^2 - x, local degrees (1, 2)
               (0, +Infinity): weight (-1, 2), leading part -x^2*y^2 - y, local degrees (2, 1)
               (0, 0): weight (-1, -1), leading part -x - y, local degrees (1, 1)
            4. The multiplicities are the least solution of these equations:
            ...
        """
        deadline = Deadline(timeout)
        return explanation(
            self._input_ring, self._curve, self._verdict(None, deadline), self.orbit, deadline
        )

    def _support(self) -> list[tuple[int, int]]:
        top, bottom = self._given
        monomials = {tuple(e)[:2] for e in bottom.exponents()}
        a, b = monomials.pop() if len(monomials) == 1 else (0, 0)
        return sorted({(e[0] - a, e[1] - b) for e in top.exponents()})

    def newton_polygon(self) -> Any:
        r"""
        Return the Newton polygon of a Laurent polynomial `p`, or else of its numerator.

        EXAMPLES::

            sage: from sage_nearsep import NearSeparationProblem
            sage: NearSeparationProblem("x*y - x - y - x^2*y^2").newton_polygon().vertices_list()
            [[0, 1], [1, 0], [2, 2]]
        """
        load("polyhedra")
        from sage.geometry.polyhedron.constructor import Polyhedron

        return Polyhedron(vertices=self._support(), base_ring=ZZ)

    def plot_newton_polygon(self) -> Any:
        r"""
        Return a picture of the Newton polygon with its outward normals.

        Edges that violate one of the paper's necessary conditions are red.

        EXAMPLES::

            sage: from sage_nearsep import NearSeparationProblem
            sage: NearSeparationProblem("1 + x^4 + x^3*y + y^2").plot_newton_polygon()
            Graphics object consisting of ... graphics primitives
        """
        from ._output.pictures import proofs

        return proofs.newton_polygon_of(
            self._curve, self._support(), self._input_ring.names.variables
        )

    def orbit(self, start: Any = Infinity) -> PoleOrbit:
        r"""
        Return the orbit of infinity, or of another value of `x` or point of the curve.

        EXAMPLES::

            sage: from sage_nearsep import NearSeparationProblem
            sage: NearSeparationProblem("x*y - x - y - x^2*y^2").orbit().list()
            [(+Infinity, 0), (0, +Infinity), (0, 0)]
        """
        p, variables = self._arguments
        return PoleOrbit(p, start, variables)  # type: ignore[call-arg]

    def invariant_set(self, pair: Any = None, timeout: float | None = 60) -> InvariantSet:
        r"""
        Return the invariant set of `p` for an element of `F(p)`, by default the generator.

        EXAMPLES::

            sage: from sage_nearsep import NearSeparationProblem
            sage: P = NearSeparationProblem("x^2 + x*y + y^2")
            sage: P.invariant_set().matrix()
            [0 1 1]
            [1 0 1]
            [1 1 0]
            sage: P.invariant_set(P.generator()^2).matrix().dimensions()
            (6, 6)
        """
        p, variables = self._arguments
        return InvariantSet(p, pair, variables, timeout)
