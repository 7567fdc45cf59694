"""The field of radicals that hold parameters, one root at a time. This needs no Sage.

Each root must be irreducible over those before it. Then all choices of branches are conjugate,
and have one verdict. Otherwise the input is ambiguous, as sqrt(t^2) is, and it is refused.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

from flint import fmpq

from .._arith import factoring
from .._arith.field import FlintField, FlintFraction, Polynomial, degree
from .._arith.meter import Meter
from .._arith.names import Names
from .._arith.places import RATIONALS
from .._arith.terms import A, X
from .._runtime import limits
from . import trees
from .expansion import Expander
from .trees import Adjoined, Constant, Radical, Root, Term, Tree

T = TypeVar("T")

VARIABLE_UNDER_ROOT = (
    "a variable stands under a root or has a fractional exponent; "
    "expected a polynomial or a rational function"
)
_RELATED = (
    "the radicals are related, or one is the root of a power, so the answer may depend on their "
    "branches; write the input with independent radicals, such as sqrt(s)*sqrt(t) for sqrt(s*t)"
)


def slots_of(names: Names) -> list[str | None]:
    """Return the name of each exponent. A text cannot name the generator in this way."""
    return [None if k == A else name for k, name in enumerate(names.of_exponents())]


def to_tree(polynomial: Polynomial, names: Sequence[str]) -> Tree:
    terms = [Term(c, {n: int(k) for n, k in zip(names, e) if k}) for e, c in polynomial.terms()]
    return trees.add([trees.number(0), *terms])


class RadicalTower:
    """``field`` holds the radicals of some trees, and ``generator`` is its a, written in them.

    If the trees use ``name``, it stands for a/scale.
    """

    def __init__(
        self,
        forest: Sequence[Tree],
        names: Names,
        meter: Meter | None = None,
        name: str | None = None,
        scale: int = 1,
    ) -> None:
        if any(trees.names_under_roots(tree) & {*sum(names.sides, ())} for tree in forest):
            raise ValueError(VARIABLE_UNDER_ROOT)
        parameter_count, further = names.shape()
        self.field = FlintField(RATIONALS, parameter_count, meter, further)
        self.generator: Tree = trees.number(0)
        self._names = names.of_exponents()
        self._slots, self._name, self._scale = slots_of(names), name, scale
        self._radicals: list[tuple[Constant, Tree]] = []
        self._images: dict[str, FlintFraction] = {}
        self._shared: dict[str, tuple[Tree, fmpq, int]] = {}
        for _ in range(2):  # the first round finds the indices
            shared = [trees.rebuilt(tree, self._in_shared_roots) for tree in forest]
        for tree in shared:
            self._adjoin_all(tree)

    def _root(self, key: str, base: Tree, scale: fmpq, order: int) -> Tree:
        """Return a root of the base through one radical for all its positive multiples."""
        first, unit, index = self._shared.get(key, (base, scale, 1))
        index = math.lcm(index, order)
        self._shared[key] = first, unit, index
        ratio = trees.power(trees.number(scale / unit), trees.number(1, order))
        power = trees.Power(Radical(first, index), index // order)
        return trees.multiply([trees.rebuilt(ratio, self._in_shared_roots), power])

    def _in_shared_roots(self, leaf: Term | Constant) -> Tree:
        """Rewrite a radical so that roots of one base are powers of a single root."""
        if not isinstance(leaf, Radical):
            return leaf
        base, one = leaf.base, fmpq(1)
        if not all(isinstance(part, Term) for part in trees.leaves(base)):
            key, base = repr(base), trees.rebuilt(base, self._in_shared_roots)
            self._shared[key] = base, one, self._shared.get(key, (base, one, 1))[2]
            return self._root(key, base, one, leaf.order)
        top, bottom = self._evaluate(base)
        if top.is_zero():
            return trees.number(0)
        c = top.leading_coefficient()
        if not trees.names_in(base) and c != -1 and c.height_bits() < 64:
            # With a root for each prime, sqrt(2), sqrt(3) and sqrt(6) are not related.
            primes: list[tuple[Any, Any]] = [
                *c.p.factor(),
                *((q, -k) for q, k in c.q.factor()),
                *[(-1, 1)] * (c < 0),
            ]
            roots = [(self._root(str(q), trees.number(q), one, leaf.order), k) for q, k in primes]
            return trees.multiply([trees.Power(root, int(k)) for root, k in roots])
        key = f"({top / abs(c)})/({bottom})" if trees.names_in(base) else str(c)
        return self._root(key, base, abs(c), leaf.order)

    def _evaluate(self, tree: Tree) -> FlintFraction:
        field = self.field
        minimal = field.minimal if field.degree > 1 else None
        bound = {self._name: field.ring.gen(A) / self._scale} if self._name else {}
        expander = Expander(field.ring, self._slots, self._image, minimal, bound, field.meter)
        return self._guard(partial(factoring.cancel, field, *expander.evaluate(tree)), field.degree)

    def _guard(self, step: Callable[[], T], field_degree: int) -> T:
        """One operation in a large field of functions may take minutes."""
        return limits.guarded(step, is_heavy=field_degree > 2)

    def _image(self, leaf: Constant) -> FlintFraction:
        return self._images[repr(leaf)]

    def _adjoin_all(self, tree: Tree) -> None:
        for leaf in trees.leaves(tree):
            if not isinstance(leaf, Term) and repr(leaf) not in self._images:
                for part in trees.radicands(leaf):
                    self._adjoin_all(part)
                self._adjoin(leaf)

    def _adjoin(self, leaf: Constant) -> None:
        """Enlarge the field by one radical, and rewrite the earlier ones in the new generator."""
        field, z = self.field, trees.symbol(self._names[X])
        if isinstance(leaf, Radical):
            equation = trees.subtract(trees.Power(z, leaf.order), leaf.base)
        else:
            assert isinstance(leaf, (Root, Adjoined))
            parts = (trees.number(c) if isinstance(c, int) else c for c in leaf.coefficients)
            equation = trees.Sum(
                [trees.Product([c, trees.Power(z, k)]) for k, c in enumerate(parts)]
            )
        h = self._evaluate(equation)[0]
        for other, earlier in self._radicals if isinstance(leaf, Radical) else ():
            if self._evaluate(trees.subtract(equation, earlier))[0].is_zero():  # spelled otherwise
                self._images[repr(leaf)] = self._image(other)
                return
        if isinstance(leaf, Radical):
            self._radicals.append((leaf, equation))
        if degree(h, X) == 1:
            constant, slope = field.coefficients(h, X)
            self._images[repr(leaf)] = -constant, slope
            return
        if degree(h, X) * field.degree > limits.FUNCTION_DEGREE:
            what = "the degree of the field that its radicals with parameters generate"
            raise limits.too_large(what, limits.FUNCTION_DEGREE)

        def extend() -> tuple[Any, dict[str, FlintFraction]]:
            if [k for _, k in factoring.factors(field, h)] != [1]:
                raise ValueError(_RELATED)
            found = factoring.extend(field, h)
            return found, {
                key: factoring.cancel(found.field, *factoring.mapped(found.field, image, found.old))
                for key, image in self._images.items()
            }

        extension, self._images = self._guard(extend, degree(h, X) * field.degree)
        self.field, _, root, scale, shift = extension
        self._images[repr(leaf)] = root
        scaled = trees.multiply([to_tree(scale, self._names), leaf])
        self.generator = trees.add([scaled, trees.multiply([trees.number(shift), self.generator])])

    def value(self, tree: Tree) -> FlintFraction:
        """Return one of the trees, or one without radicals, as a fraction in lowest terms."""
        return self._evaluate(trees.rebuilt(tree, self._in_shared_roots))
