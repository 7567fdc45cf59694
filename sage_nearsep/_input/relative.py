"""Input with algebraic functions of the parameters: radicals, or Sage's function fields."""

from collections.abc import Sequence

from .._algebra import rings
from .._algebra.field import MultivariateFraction
from .._arith.names import Names, unused
from .._runtime.sage import QQ, QQbar, Ring, Scalar, load_symbolic_ring
from .._text import trees
from .._text.towers import VARIABLE_UNDER_ROOT, RadicalTower
from .._text.trees import Adjoined, Algebraic, Constant, Term, Tree
from .._text.vocabulary import choose_variables
from . import symbolic
from .constants import Constants, Roots
from .input_ring import InputRing
from .sources import Formula, Source


def is_needed(items: Sequence[Source | Formula]) -> bool:
    return any(
        trees.names_under_roots(item.tree) if isinstance(item, Formula) else item.tower.extensions
        for item in items
    )


def _number(c: Scalar) -> Tree:
    """Return an algebraic number, written in the generator of its field."""
    if c in QQ:
        return symbolic.rational(c)
    if c.parent() is QQbar and not c.real() and c.imag() in QQ:
        return trees.multiply([symbolic.rational(c.imag()), trees.IMAGINARY_UNIT])
    constants = Constants(c.parent(), [c])
    coordinates = constants.inward(c)
    generator = constants.outward(coordinates.parent().gen())
    leaf = Adjoined(tuple(map(symbolic.rational, constants.modulus)), generator)
    parts = enumerate(coordinates.list())
    return trees.add(
        [trees.multiply([symbolic.rational(q), trees.Power(leaf, k)]) for k, q in parts]
    )


class Forest:
    """All the values as trees, in which the generators of fields are leaves."""

    def __init__(self, items: Sequence[Source | Formula], field: Ring | None) -> None:
        self._items = items
        self._generators: dict[str, Tree] = {}
        if field is not None:
            self._generators[field.variable_name()] = _number(field.gen())
        extensions = (
            e for item in items if isinstance(item, Source) for e in item.tower.extensions
        )
        for ring in dict.fromkeys(extensions):
            polynomial = ring.modulus() if hasattr(ring, "modulus") else ring.polynomial()
            leaf = Adjoined(tuple(map(self._element, polynomial.list())), ring.gen())
            if repr(self._generators.setdefault(str(ring.gen()), leaf)) != repr(leaf):
                raise ValueError(f"two fields use the name {ring.gen()}; rename one generator")
        self._trees = [trees.rebuilt(self._tree(item), self._leaf) for item in items]
        order = [n for item in items if isinstance(item, Source) for n in item.tower.names]
        used = set().union(*map(trees.names_in, self._trees))
        self.used = [name for name in dict.fromkeys([*order, *sorted(used)]) if name in used]

    def _element(self, c: Scalar) -> Tree:
        names = rings.tower(c.parent()).names
        summands = rings.take_apart(c, c.parent(), len(names))
        return trees.rebuilt(symbolic.from_summands(summands, names, _number), self._leaf)

    @staticmethod
    def _tree(item: Source | Formula) -> Tree:
        if isinstance(item, Formula):
            return item.tree
        item.used()  # for the limits
        return symbolic.from_summands(item.summands, item.tower.names, _number)

    def _leaf(self, leaf: Term | Constant) -> Tree:
        if isinstance(leaf, Algebraic):
            return _number(leaf.value)
        if isinstance(leaf, trees.Radical):
            return trees.Radical(trees.rebuilt(leaf.base, self._leaf), leaf.order)
        return trees.substituted(leaf, self._generators)

    def variables(self, count: int, leading: int, preferred: Sequence[Sequence[str]]) -> list[str]:
        """A name under a root is a parameter."""
        first = self._items[0]
        if isinstance(first, Source) and first.tower.outermost == count:
            return list(first.tower.names[-count:])
        if len(first.variables) == count:
            return list(first.variables)
        fixed = set().union(*map(trees.names_under_roots, self._trees))
        names = set().union(*map(trees.names_in, self._trees[:leading])) - fixed
        free = [name for name in self.used if name in names]
        if len(free) < count or fixed & {"x", "y"}:
            raise ValueError(f"{VARIABLE_UNDER_ROOT}. If it is a parameter, pass the variables")
        pair = next((list(pair) for pair in preferred if set(pair) <= names), None)
        return pair or choose_variables(free, count)

    def read(self, names: Names, new_ring: bool) -> tuple[InputRing, list[MultivariateFraction]]:
        tower = RadicalTower(self._trees, names._replace(variables=(*names.variables, "#")[:2]))
        generator = tower.generator
        roots = [leaf for leaf in trees.leaves(generator) if not isinstance(leaf, Term)]
        towers = [(item.ring, item.tower) for item in self._items if isinstance(item, Source)]

        def holds(ring: Ring, wanted: Sequence[str]) -> bool:
            own = set(rings.tower(ring).names)
            return own >= set(wanted) and all(
                isinstance(leaf, Adjoined) and ring.has_coerce_map_from(leaf.value.parent())
                for leaf in roots
            )

        fields = [t.extensions[-1] for _, t in towers if t.extensions]
        scalars = next((field for field in fields if holds(field, names.parameters)), None)
        wanted = [*sum(names.sides, ()), *names.parameters]
        home = next((ring for ring, _ in towers if ring is not None and holds(ring, wanted)), None)
        if not fields:
            home = scalars = load_symbolic_ring()
        constants = Roots(tower.field.modulus, generator, scalars)
        if not fields:  # the generator of a user's number field keeps its name for itself
            constants.name = unused(constants.name, self._generators)
        input_ring = InputRing(constants, names, None if new_ring and fields else home)
        convert = input_ring.field.from_flint
        return input_ring, [
            (convert(top), convert(bottom)) for top, bottom in map(tower.value, self._trees)
        ]
