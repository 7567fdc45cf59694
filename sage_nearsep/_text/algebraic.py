"""Constants that a text spells as a function: cosines, roots of unity, and RootOf."""

from collections.abc import Callable
from typing import Any

from flint import acb, arb, fmpq, fmpq_mpoly_ctx, fmpq_poly, fmpz_poly

from .._arith.field import FlintFraction
from .._arith.precision import precision
from .._arith.roots import ROOT_BITS, roots_of
from .._runtime import limits
from .._runtime.limits import too_large
from . import trees
from .expansion import Expander
from .trees import Constant, Root, Tree

PI = "\u03c0"  # stands in a tree as a name, until a function uses it up


def polynomial_in(tree: Tree, name: str, problem: str, unit: bool = False) -> list[fmpq_poly]:
    """Return the real and imaginary parts of a polynomial over QQ, or with ``unit`` over QQ(i)."""
    ring = fmpq_mpoly_ctx.get(("v", 2), "lex")
    i = ring.gen(0)

    def constant(leaf: Constant) -> FlintFraction:
        if not (unit and leaf == trees.IMAGINARY_UNIT):
            raise ValueError(problem)
        return i, i**0

    if not trees.names_in(tree) <= {name}:
        raise ValueError(problem)
    top, bottom = Expander(ring, [None, name], constant, i * i + 1).evaluate(tree)
    if not bottom.is_constant():
        raise ValueError(problem)
    table, size = (top / bottom).to_dict(), int(top.degrees()[1]) + 1
    return [fmpq_poly([table.get((part, k), 0) for k in range(size)]) for part in (0, 1)]


def angle(tree: Tree, function: str, imaginary: bool = False) -> fmpq:
    """Return q for the tree q*pi, or for q*pi*I."""
    problem = (
        f"the function {function} is allowed only at a rational multiple of "
        f"{'pi*I' if imaginary else 'pi'}, where its value is an algebraic number"
    )
    if trees.names_in(tree) - {PI}:
        raise trees.NotRational(problem)
    parts = polynomial_in(tree, PI, problem, imaginary)
    q = parts[imaginary][1]
    if parts[imaginary] != fmpq_poly([0, q]) or not parts[not imaginary].is_zero():
        raise ValueError(problem)
    return q


def refined(coefficients: tuple[Any, ...], ball: acb, bits: int) -> acb:
    """Return a narrower ball round the one root that a ball holds."""
    while len(near := [z for z in roots_of(coefficients, bits) if z.overlaps(ball)]) > 1:
        bits *= 2
    return near[0]


def _root(polynomial: fmpz_poly, ball: acb) -> Tree:
    """Return the root of an irreducible polynomial that lies in a narrow ball."""
    coefficients = tuple(map(int, polynomial.coeffs()))
    if len(coefficients) == 2:
        return trees.number(-coefficients[0], coefficients[1])
    limits.checkpoint()
    (isolating,) = [root for root in roots_of(coefficients) if root.overlaps(ball)]
    return Root(coefficients, isolating)


def _check_degree(degree: int) -> None:
    if degree > limits.RADICAL_DEGREE:
        raise too_large("the degree of an algebraic number", limits.RADICAL_DEGREE)


def _order(q: fmpq, share: int) -> int:
    """Return the order of exp(q*pi*I), if its field divided by the share is small enough."""
    order = (q / 2).q
    _check_degree(int(order if order > 10**6 else order.euler_phi()) // share)
    return int(order)


def cosine(q: fmpq) -> Tree:
    with precision(ROOT_BITS):
        double = _root(fmpz_poly.cos_minpoly(_order(q, 2)), acb(2 * arb.cos_pi_fmpq(q)))
    return trees.multiply([trees.number(1, 2), double])


def sine(q: fmpq) -> Tree:
    return cosine(fmpq(1, 2) - q)


def root_of_unity(q: fmpq) -> Tree:
    """Return exp(q*pi*I)."""
    with precision(ROOT_BITS):
        ball = acb(arb.cos_pi_fmpq(q), arb.sin_pi_fmpq(q))
        return _root(fmpz_poly.cyclotomic(_order(q, 1)), ball)


TRIGONOMETRIC: dict[str, Callable[[fmpq], Tree]] = {
    "cos": cosine,
    "sin": sine,
    "tan": lambda q: trees.divide(sine(q), cosine(q)),
    "cot": lambda q: trees.divide(cosine(q), sine(q)),
    "sec": lambda q: trees.divide(trees.ONE, cosine(q)),
    "csc": lambda q: trees.divide(trees.ONE, sine(q)),
}


def _rounded(value: arb) -> int:
    """Equal numbers get equal keys, although their balls differ."""
    return int((value.mid().fmpq() * 2**100 + fmpq(1, 3)).floor())


def _maple_key(z: acb) -> tuple[int, ...]:
    """Anticlockwise from the positive axis, and outwards on each ray."""
    turn = z.arg() + (2 * arb.pi() if z.imag < 0 else 0)
    return _rounded(turn), _rounded(abs(z))


def real_first(z: acb) -> tuple[int, ...]:
    """The real roots from the left; then conjugate pairs from the left, the lower one first."""
    return z.imag != 0, _rounded(z.real), _rounded(abs(z.imag)), _rounded(z.imag)


def root_of(tree: Tree, name: str, number: int | None, is_maple: bool) -> Tree:
    """Return the root with a given number, as Maple or Mathematica counts them."""
    function = "RootOf" if is_maple else "Root"
    problem = f"{function} needs a polynomial in one unknown with rational coefficients"
    polynomial = polynomial_in(tree, name, problem)[0].numer()
    _check_degree(polynomial.degree())
    if polynomial.height_bits() > limits.RADICAND_BITS:
        raise too_large("the number of bits under a root", limits.RADICAND_BITS)
    factors = polynomial.factor()[1]
    if not factors:
        raise ValueError(problem)
    if number is None and len(factors) > 1:
        raise ValueError("RootOf is ambiguous for a reducible polynomial; add index = 1, 2, ...")
    key = _maple_key if is_maple else real_first
    roots = [(z, q) for q, k in factors for z in roots_of(tuple(map(int, q.coeffs()))) * k]
    if not 1 <= (1 if number is None else number) <= len(roots):
        raise ValueError(f"the number of the root in {function} must be from 1 to {len(roots)}")
    with precision(ROOT_BITS):
        ball, factor = sorted(roots, key=lambda root: key(root[0]))[(number or 1) - 1]
    return _root(factor, ball)
