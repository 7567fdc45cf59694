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

from functools import partial
from typing import Any

from . import _saving
from ._algebra.curve import Curve
from ._input import ideals
from ._input.input_ring import InputRing
from ._input.reading import Identity, flaw_of_pair, read_curve, require_plane
from ._input.sources import is_formula
from ._input.symbolic import symbolic_ring
from ._input.values import at_values, named_values
from ._output.explain import explanation
from ._output.functions import paper_latex
from ._runtime.calls import protected_methods
from ._runtime.deadline import Deadline
from ._runtime.sage import QQ, ZZ, Infinity, load
from ._search.loci import Family, check_bound, curve_at, locus
from ._search.separation.solver import Verdict, check_algorithm, decide, functions
from ._text.trees import NotRational
from .certificate import Certificate
from .invariant_set import InvariantSet
from .orbit import PoleOrbit
from .pairs import SeparatedPair

from sage.categories.fields import Fields
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation


@protected_methods(
    any_thread=("__classcall_private__", "__init__", "_element_constructor_", "_repr_")
)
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
        question = read_curve(p, variables, Deadline.current(), plane=False)
        identity = Identity((p, question.input_ring.names.split()), question)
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
        return rf"\mathrm{{F}}\left({paper_latex(self._input_ring, *self._given)}\right)"

    def _verdict(self, algorithm: str | None, deadline: Deadline) -> Verdict:
        method = check_algorithm(algorithm)
        for known, verdict in self._verdicts.items():
            if algorithm is None or known == method or verdict.pair is None:
                return verdict
        self._verdicts[method] = decide(self._curve, self._input_ring.names, method, deadline)
        return self._verdicts[method]

    def _coerce_map_from_(self, other: Any) -> bool:
        scalars = self._input_ring.scalars
        if scalars is symbolic_ring():  # only its constants would do
            scalars = QQ
        return bool(scalars.has_coerce_map_from(other))

    def _element_or_flaw(self, f: Any, g: Any) -> SeparatedPair | str:
        """Return the pair as an element, or the reason why it is none."""
        ambient = self._input_ring.ambient
        if f is not g or not (isinstance(f, int) or getattr(f, "parent", bool)() in (ZZ, QQ)):
            p, variables = self._arguments
            question = read_curve(p, variables, Deadline.current(), [f, g], plane=False)
            if flaw := flaw_of_pair(question):
                return flaw
            f, g = question.input_ring.fractions(question.others)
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
        try:
            return not isinstance(self._element_or_flaw(*pair), str)
        except NotRational:
            return False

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
        pair = functions(self._curve.field, self._verdict(algorithm, Deadline(timeout)))
        return self.element_class(self, *self._input_ring.fractions(pair)) if pair else self.one()

    def minimal_multiple(self, timeout: float | None = 60) -> Any:
        r"""
        Return `f_n g_d - g_n f_d` for the generator; that is 0 if `F(p)` is trivial.

        EXAMPLES::

            sage: from sage_nearsep import NearSeparationProblem
            sage: NearSeparationProblem("x^2*y^2 + x*y + 1").minimal_multiple()
            x^3*y^3 - 1
        """
        field = self._curve.field
        halves = (
            functions(field, self._verdict(None, Deadline(timeout)))
            or [(field.ring.one(),) * 2] * 2
        )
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
        field = self._curve.field
        pair = functions(field, self._verdict(None, Deadline(timeout)))
        if pair is None:
            return self._input_ring.ambient.zero()
        ((f_n, f_d), (g_n, g_d)), (numerator, denominator) = pair, self._given
        top, bottom = field.cancel(f_n * g_d - g_n * f_d, numerator, self._curve.polynomial)
        return self._input_ring.fraction(*field.cancel(top * denominator, f_d * g_d * bottom))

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

    def bivariate(self, timeout: float | None = 60) -> tuple["NearSeparationProblem", Any, Any]:
        r"""
        Return the problem of a plane curve `P`, with the functions `u` and `v` that lead to it.

        `p` is the numerator of `P(u, v)`, and `F(p)` is `F(P)` at `u` and `v`. If there is no
        such curve, `F(p)` is trivial and :class:`ValueError` is raised. With one variable on
        each side, the problem is its own plane curve.

        EXAMPLES::

            sage: from sage_nearsep import NearSeparationProblem
            sage: P = NearSeparationProblem("a^2*b^2 + a*b*(c + d) + (c + d)^2", "a b | c d")
            sage: P.bivariate()
            (Field of separated multiples of u^2 + u*v + v^2, a*b, c + d)
        """
        input_ring, field = self._input_ring, self._curve.field
        if input_ring.names.is_plane:
            return self, *input_ring.fractions([(z, z**0) for z in field.ring.gens()[:2]])
        deflation = self._verdict(None, Deadline(timeout)).record.deflation
        if deflation is None:
            raise ValueError("p is no numerator of P(u, v) for a plane curve P; see certificate()")
        plane = input_ring.renamed("u", "v")
        p = plane.polynomial(
            Curve(plane.field, deflation.polynomial).polynomial, plane.field.ring.one()
        )
        convert = field.to_polynomial
        inner = [(convert(top), convert(bottom)) for top, bottom in (deflation.u, deflation.v)]
        problem = NearSeparationProblem(p, plane.names.variables)  # type: ignore[call-arg]
        return problem, *input_ring.fractions(inner)

    def _family(self) -> Family:
        return Family(self._curve, self._input_ring.names, given=self._given)

    def separable_locus(self, max_degree: int, timeout: float | None = 60) -> list[tuple[Any, Any]]:
        r"""
        Return the values of the parameters at which `p` is near-separable, up to a degree of `f`.

        Each entry is a prime ideal and a degree. Its variety is a component of the closure of
        the values at which the generator's `f` has just that degree. Values are left out if
        the bidegree drops there, or `p` vanishes, or a factor in one variable appears, or a factor
        cancels against the denominator. An empty list says
        nothing of higher degrees. :meth:`specialize` leads to the curve of a component.

        Bidegree (2, 2) may have any number of parameters, and other bidegrees have one.

        EXAMPLES::

            sage: from sage_nearsep import NearSeparationProblem
            sage: P = NearSeparationProblem("x^2 + w*x*y + y^2", "x y")
            sage: [(I.gens(), d) for I, d in P.separable_locus(4)]
            [([w], 2), ([w - 1], 3), ([w + 1], 3), ([w^2 - 2], 4)]
        """
        deadline = Deadline(timeout)
        require_plane(self._input_ring.names.sides)
        if not self._input_ring.names.parameters:
            raise ValueError("the polynomial has no parameters; ask is_near_separable()")
        bound = check_bound(max_degree, "max_degree")
        found = locus(self._family(), bound, deadline)
        return [(ideals.outward(self._input_ring, ideal), ZZ(d)) for ideal, d in found]

    def specialize(self, ideal: Any = None, **values: Any) -> "NearSeparationProblem":
        r"""
        Return the problem at values of its parameters, or on a component of a locus.

        The values are given by name, as keywords or in a dict. For a prime ideal the problem is
        that of its generic point: some parameters stay free, and the others become algebraic
        functions of those.

        EXAMPLES::

            sage: from sage_nearsep import NearSeparationProblem
            sage: P = NearSeparationProblem("x^2 + w*x*y + y^2", "x y")
            sage: I, degree = P.separable_locus(4)[-1]
            sage: P.specialize(I).generator()
            (x^4, -y^4)
        """
        names = self._input_ring.names
        if assignments := named_values(ideal, values):
            (p,) = at_values(
                [self._input_ring.polynomial(*self._given)], names.split(), assignments
            )
            return NearSeparationProblem(p, names.split())  # type: ignore[call-arg]
        require_plane(names.sides)
        prime = ideals.inward(self._input_ring, ideal)
        curve, own = Deadline.current().guard(partial(curve_at, self._family(), prime))
        p = InputRing.of(curve.field.modulus, own).polynomial(
            curve.polynomial, curve.field.ring.one()
        )
        return NearSeparationProblem(p, names.variables)  # type: ignore[call-arg]

    def _support(self) -> list[tuple[int, int]]:
        require_plane(self._input_ring.names.sides)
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
