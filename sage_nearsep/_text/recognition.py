"""Find the radicals of a text in a certificate's number field. This needs no Sage.

A lattice suggests an element. It counts once it is exactly a root of the radical's polynomial,
and that polynomial is injective on a ball round both numbers.
"""

from collections.abc import Callable

from flint import acb, acb_poly, arb, fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_mat, nmod_poly

from .._arith.failures import Unchecked
from .._arith.field import FlintField, FlintFraction
from .._arith.precision import precision
from .._arith.roots import roots_of
from .._arith.terms import A
from . import algebraic
from .expansion import Expander
from .trees import Constant, Radical, Root, Tree

_MOST_BITS = 2**16
_PRIMES = 300  # a polynomial without a root in the field lacks one at some of them, as a rule


class Recogniser:
    """Evaluates trees, with the field's generator at its root of the given position."""

    class Outside(Exception):
        """A constant is proved to lie outside the field."""

    def __init__(
        self,
        field: FlintField,
        root: int,
        expander: Callable[[Callable[..., FlintFraction]], Expander],
    ) -> None:
        self._field, self._root, self._expander = field, root, expander(self._constant)
        self._integers = [c for c in field.modulus if isinstance(c, int)]
        self._modulus = fmpq_poly([*self._integers])
        self._known: dict[str, fmpq_poly] = {}

    def evaluate(self, tree: Tree) -> FlintFraction:
        return self._expander.cancel(*self._expander.evaluate(tree))

    def _number(self, tree: Tree) -> fmpq_poly:
        """Return a constant as a polynomial in the generator."""
        parts = []
        for polynomial in self.evaluate(tree):
            table = {e[A]: c for e, c in polynomial.terms() if sum(e) == e[A]}
            if len(table) < len(polynomial):
                raise ValueError("a variable stands under a root")
            parts.append(fmpq_poly([table.get(k, 0) for k in range(self._field.degree)]))
        return parts[0] * parts[1].xgcd(self._modulus)[1] % self._modulus

    def _constant(self, leaf: Constant) -> FlintFraction:
        """Return a radical as a polynomial in the field's generator."""
        assert isinstance(leaf, (Radical, Root))  # a text has no other constants
        key = repr(leaf)
        if key not in self._known:
            self._known[key] = self._find(leaf)
        a, total = self._field.ring.gen(A), self._field.ring.constant(0)
        for c in reversed(self._known[key].coeffs()):
            total = total * a + c
        return total, a**0

    def _find(self, leaf: Radical | Root) -> fmpq_poly:
        """Return the element that equals a radical, with more digits until that is proved."""
        if isinstance(leaf, Root):
            equation = [fmpq_poly([c]) for c in leaf.coefficients]
        else:
            equation = [-self._number(leaf.base), *[fmpq_poly()] * (leaf.order - 1), fmpq_poly([1])]
            if equation[0].is_zero():
                return equation[0]
        if self._lacks_root(equation):
            raise self.Outside
        modulus, bits = self._field.modulus, 200 * self._field.degree
        while bits <= _MOST_BITS:
            self._field.meter.spend(self._field.degree**3 * bits**2 / 1000)
            with precision(bits):
                a = algebraic.refined(modulus, roots_of(modulus)[self._root], bits)
                balls = acb_poly([acb_poly(c)(a) for c in equation])
                if isinstance(leaf, Root):
                    target = algebraic.refined(leaf.coefficients, leaf.ball, bits)
                else:
                    radicand = self._real_if_so(-equation[0], -balls[0], bits)
                    target = _principal(radicand, leaf.order)
                found = self._guess(a, target, bits * 3 // 4)
                if found is not None and self._is_root(equation, found):
                    both = target.union(acb_poly(found)(a))
                    if not balls.derivative()(both).contains(0):
                        return found
            bits *= 2
        raise Unchecked("a radical of the input was not found in the certificate's field")

    def _real_if_so(self, element: fmpq_poly, ball: acb, bits: int) -> acb:
        """Return a ball for an element that has no imaginary part if the element is real."""
        if ball.imag == 0 or not ball.imag.contains(0):
            return ball
        size = self._field.degree
        products = [element.left_shift(k) % self._modulus for k in range(size)]
        minimal = fmpq_mat([[q[k] for k in range(size)] for q in products]).minpoly().numer()
        near = [z for z in roots_of(tuple(minimal.coeffs()), bits) if z.overlaps(ball)]
        return near[0] if len(near) == 1 else ball

    def _guess(self, a: acb, target: acb, bits: int) -> fmpq_poly | None:
        """Return a polynomial in a that is near the target, by lattice reduction."""
        numbers = [*(a**k for k in range(self._field.degree)), -target]
        if not target.is_finite():
            return None
        rows = [
            [int(j == k) for j in range(len(numbers))]
            + [(part.mid().fmpq() * 2**bits).floor() for part in (z.real, z.imag)]
            for k, z in enumerate(numbers)
        ]
        *top, bottom = fmpz_mat(rows).lll().tolist()[0][: len(numbers)]
        return fmpq_poly(top) / bottom if bottom else None

    def _is_root(self, equation: list[fmpq_poly], element: fmpq_poly) -> bool:
        total = fmpq_poly()
        for c in reversed(equation):
            total = (total * element + c) % self._modulus
        return total.is_zero()

    def _lacks_root(self, equation: list[fmpq_poly]) -> bool:
        """A root in the field would reduce to one at each place that keeps the degree."""
        primes = (n for n in range(5, 10**6) if fmpz(n).is_prime())
        for _, prime in zip(range(_PRIMES), primes):
            if any(c.denom() % prime == 0 for c in equation):
                continue
            self._field.meter.spend(1000 * self._field.degree * len(equation))
            for root, power in nmod_poly([*self._integers], prime).roots():
                values = [c(int(root)) for c in equation]
                image = nmod_poly([int(v.p) * pow(int(v.q), -1, prime) for v in values], prime)
                if power == 1 and image.degree() == len(equation) - 1 and not image.roots():
                    return True
        return False


def _principal(radicand: acb, order: int) -> acb:
    """A ball across the negative axis gives a wide result, which then confirms nothing."""
    return (radicand.log() * arb(fmpq(1, order))).exp()
