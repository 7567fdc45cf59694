"""The two questions that take one line."""

from typing import Any

from ._algebra import sides
from ._input.reading import read_curve
from ._input.values import in_ring
from ._output.functions import FunctionPair
from ._runtime.calls import protected
from ._runtime.deadline import Deadline
from ._search.separation.solver import check_algorithm, decide, functions


@protected
def near_separate(
    p: Any,
    variables: Any = None,
    algorithm: str | None = None,
    timeout: float | None = 60,
    ring: Any = None,
) -> tuple[Any, Any] | None:
    r"""
    Return a generator `(f, g)` of `F(p)`, or ``None`` if `F(p)` is proved trivial.

    Every pair of rational functions `F(x)`, `G(y)` with `F = G` on the curve `p = 0`
    is `(h(f), h(g))` for one rational function `h`. The numerator and denominator of
    `f` are monic, infinity is a pole of `f`, and its polynomial part has no constant
    term. With several variables, this refers to the lexicographic order in which they are given.

    INPUT:

    - ``p`` -- a polynomial, Laurent polynomial, rational function, symbolic expression
      or equation, or string; its denominator and its factors in one variable are dropped
    - ``variables`` -- the pair `(x, y)`, needed if ``p`` has further variables, which
      become parameters. Each side may be a list, as in ``([a, b], [c])`` or ``"a b | c"``.
    - ``algorithm`` -- ``"fibres"`` (the default) or ``"poles"`` (the paper's); both
      return the same pair
    - ``timeout`` -- seconds, or ``None`` for no limit; when they have passed,
      :class:`~sage_nearsep.UndecidedError` is raised
    - ``ring`` -- ``SR``, or a ring of polynomials in whose fraction field the answer is to lie

    EXAMPLES::

        sage: from sage_nearsep import near_separate
        sage: R.<x, y> = QQ[]
        sage: near_separate(x^2*y^2 + x*y + 1)
        (x^3, 1/y^3)
        sage: near_separate(x^2 + 3*x*y + y^2) is None
        True

    Strings may follow Sage, Maple or Mathematica::

        sage: near_separate("x^2 + Sqrt[2] x y + y^2", algorithm="poles")
        (x^4, -y^4)
        sage: near_separate("x y - t (x + y + x^2 y^2)", variables="x, y")
        ((x^3 + 1/t*x - 1)/x^2, (y^3 + 1/t*y - 1)/y^2)

    Coefficients may be algebraic over the parameters, and a side may have several variables::

        sage: near_separate("x^2 + sqrt(2*s)*x*y + s*y^2")
        (x^4, -s^2*y^4)
        sage: near_separate("x1^2*x2^2 + x1*x2*y + y^2", "x1 x2 | y")
        (x1^3*x2^3, y^3)
    """
    deadline = Deadline(timeout)
    method = check_algorithm(algorithm)
    input_ring, _, curve, _ = read_curve(p, variables, deadline, plane=False)
    pair = functions(curve.field, decide(curve, input_ring.names, method, deadline))
    return FunctionPair(in_ring(input_ring, pair, ring)) if pair else None


@protected
def is_near_separated(p: Any, variables: Any = None, witness: bool = False) -> Any:
    r"""
    Return whether `p` itself is the numerator `f_n g_d - g_n f_d` of some `f(x) - g(y)`.

    As everywhere, denominators and factors in one variable are dropped first.

    INPUT:

    - ``p``, ``variables`` -- as for :func:`near_separate`
    - ``witness`` -- if true, return ``(True, (f, g))`` or ``(False, None)``. The pair
      is the generator of `F(p)`, and its numerator is `p` up to a constant factor.

    EXAMPLES::

        sage: from sage_nearsep import is_near_separated
        sage: R.<x, y> = QQ[]
        sage: p = x*y - x - y - x^2*y^2
        sage: is_near_separated(p)
        False
        sage: is_near_separated((x - y)*p, witness=True)
        (True, ((x^3 + x - 1)/x^2, (y^3 + y - 1)/y^2))
    """
    input_ring, _, curve, _ = read_curve(p, variables, Deadline.current(), plane=False)
    # p is near-separated when its matrix of coefficients has rank 2. Two steps of Gaussian
    # elimination then write it as A(x) B(y) + C(x) D(y).
    field = curve.field.flint
    rest, products = field.polynomial(curve.terms), []
    for _ in range(2):
        right = field.leading(rest, *field.sides[0])
        left = sides.column(field, rest, right)
        products.append((left, right, pivot := field.leading_scalar(rest)))
        rest = field.product(rest, pivot) - field.product(left, right)
    if not rest.is_zero() or not witness:
        return (False, None) if witness else rest.is_zero()
    (a, b, _), (c, d, pivot) = products
    pair = sides.normal_form(field, 0, (field.product(a, pivot), c), (-d, b))
    convert = curve.field.from_flint
    return True, input_ring.fractions([(convert(top), convert(bottom)) for top, bottom in pair])
