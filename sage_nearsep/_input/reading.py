"""The door: whatever the user passes becomes fractions over one coefficient field."""

import functools
import numbers
from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

from .._algebra.curve import Curve
from .._algebra.field import Pair
from .._runtime import limits
from .._runtime.deadline import Deadline
from .._runtime.sage import AA, QQ, ZZ, Multivariate, QQbar, Ring, Scalar
from . import radicals, rings, symbolic, syntax, trees
from .constants import Constants, embedding, field_of
from .input_ring import InputRing
from .names import choose_variables, variable_names
from .rings import Summand, Table

from sage.rings.ideal import Ideal_generic
from sage.structure.element import RingElement

Given: TypeAlias = Any  # whatever a user passes: text, a number, or one of Sage's objects
Quotient = tuple[Multivariate, Multivariate]


class _Source(NamedTuple):
    tower: rings.Tower
    field: Ring  # of the constants
    summands: list[Summand]
    ring: Ring | None  # where the user expects answers
    symbols: Sequence[tuple[Scalar, Any]] = ()
    variables: tuple[str, ...] = ()

    def tables(self) -> Iterator[Table]:
        stack = list(self.summands)
        while stack:
            table, divisors = stack.pop()
            yield table
            stack += [summand for divisor in divisors for summand in divisor]

    def used(self) -> list[str]:
        degrees = [0] * len(self.tower.names)
        for table in self.tables():
            if len(table) > limits.TERMS:
                raise limits.too_large("the number of terms", limits.TERMS)
            for k, column in zip(range(len(degrees)), zip(*table)):
                degrees[k] = max(degrees[k], max(column), -min(column))
        if max(degrees, default=0) > limits.DEGREE:
            raise limits.too_large("the degree", limits.DEGREE)
        return [name for name, degree in zip(self.tower.names, degrees) if degree]


def _equation(value: Any) -> Any:
    """Return the polynomial of a plane curve or of a principal ideal, and anything else as it is."""
    if hasattr(value, "defining_polynomials") and hasattr(value, "ambient_space"):
        space = value.ambient_space()
        if space.dimension_relative() != 2 or space.ngens() > 3:
            raise ValueError(f"{value} does not lie in a plane")
        if space.ngens() == 3:
            raise ValueError(
                "a projective curve is ambiguous, since each chart has its own variables; "
                "pass one, such as C.affine_patch(2)"
            )
        value = value.defining_ideal()
    if not isinstance(value, Ideal_generic):
        return value
    generators = [q for q in value.gens() if q] or [value.ring().zero()]
    first = min(generators, key=lambda q: q.degree()) if len(generators) > 1 else generators[0]
    if len(generators) > 1 and not all(first.divides(q) for q in generators):
        first = functools.reduce(lambda a, b: a.gcd(b), generators)
        if first not in value:
            raise ValueError(
                "the ideal is not principal, so it is no curve; see separated_polynomials"
            )
    return first


def is_formula(value: Any) -> bool:
    """Whether a value is meant as a number or a function. Reading it may still fail."""
    return isinstance(value, (str, numbers.Number, RingElement)) and not isinstance(value, bool)


class _Formula(NamedTuple):
    """A string or a symbolic expression, before it is multiplied out."""

    tree: trees.Tree
    ring: Ring | None = None
    variables: tuple[str, ...] = ()  # those of a polynomial ring over SR


def _source(value: Any) -> _Source | _Formula:
    if isinstance(value, bool):
        raise TypeError(
            f"got the truth value {value}; == compares two polynomials, "
            "so pass their difference instead"
        )
    if not callable(getattr(value, "parent", None)):
        if isinstance(value, numbers.Rational):
            value = QQ((int(value.numerator), int(value.denominator)))
        elif isinstance(value, numbers.Complex):
            raise TypeError(f"{value}: {trees.FLOATING_POINT}")
        else:
            raise TypeError(
                "expected a polynomial, a symbolic expression or a string, "
                f"not an object of type {type(value).__name__}"
            )
    parent = value.parent()
    if isinstance(parent, type):  # a ring, say, whose parent is its class
        advice = "; pass its defining_ideal()" * hasattr(value, "cover_ring")
        what = "the quotient ring " * bool(advice)
        raise TypeError(f"expected a polynomial or a string, not {what}{value}{advice}")
    tower, sr = rings.tower(parent), symbolic.symbolic_ring()
    if sr is not None and isinstance(tower.constants, type(sr)):
        if tower.names:
            return _Formula(symbolic.polynomial_to_tree(value), sr, tower.names[-tower.outermost :])
        return _Formula(symbolic.to_tree(value), sr)
    field = field_of(tower.constants)
    summands = rings.take_apart(value, parent, len(tower.names))
    return _Source(tower, field, summands, parent if tower.names else None)


def _sources(
    values: Sequence[Any],
    variables: Sequence[str],
    declared: Collection[str],
    field: Ring | None,
    deadline: Deadline,
) -> tuple[list[_Source], syntax.Parsed]:
    """Strings and symbolic expressions are expanded together, so that they share one field."""
    objects = [None if isinstance(v, str) else _source(_equation(v)) for v in values]
    declared = set(declared)
    for item in objects:
        if isinstance(item, _Formula):
            declared |= trees.names_in(item.tree)
        elif item and item.ring is not None:
            declared.update(item.tower.names)
            field = item.field if field is None and item.field not in (QQ, AA, QQbar) else field
    declared.update([] if field is None else [field.variable_name()])
    declared.discard("I")
    parsed = syntax.parse([v for v in values if isinstance(v, str)], variables, declared)
    texts = map(_Formula, parsed.trees)
    items = [item or next(texts) for item in objects]
    forest = [item.tree for item in items if isinstance(item, _Formula)]
    expansions, sources = iter(radicals.expand(forest, deadline, field)), []
    for item in items:
        if isinstance(item, _Formula):
            names, constants, top, bottom, symbols = next(expansions)
            summand = Summand(top, ([Summand(bottom)],))
            tower = rings.Tower(tuple(names), 0, 0, constants)
            item = _Source(tower, constants, [summand], item.ring, symbols, item.variables)
        sources.append(item)
    return sources, parsed


def _choose_variables(
    source: _Source, used: list[str], count: int, preferred: Sequence[Sequence[str]]
) -> list[str]:
    tower = source.tower
    if tower.outermost == count or len(source.variables) == count:
        return list(source.variables or tower.names[-count:])
    outside = [name for name in used if name not in tower.names[: tower.in_field]]
    if len(outside) == count:
        return outside
    if len(tower.names) - tower.in_field >= count:
        used = outside
    pair = next((list(pair) for pair in preferred if set(pair) <= set(used)), None)
    return pair or choose_variables(used, count)


def _common_field(sources: Sequence[_Source]) -> Ring:
    fields = [source.field for source in sources if source.field is not QQ]
    for field in fields:
        if all(other is field or field.has_coerce_map_from(other) for other in fields):
            return field
    return QQbar if fields else QQ


def _home(sources: Sequence[_Source], names: list[str], field: Ring) -> Ring | None:
    """Return a ring of the user's that can hold all answers."""
    candidates = [source.ring for source in sources if source.ring is not None]
    if symbolic.symbolic_ring() in candidates:
        return symbolic.symbolic_ring()
    for ring in candidates:
        tower = rings.tower(ring)
        constants = QQ if tower.constants is ZZ else tower.constants
        if set(names) <= set(tower.names) and constants is field:
            return ring
    return None


def _fraction(summands: list[Summand], slots: list[int | None], input_ring: InputRing) -> Quotient:
    ring, inward = input_ring.field.ring, input_ring.constants.inward
    sources = [slots.index(k) if k in slots else None for k in range(ring.ngens())]
    total = ring.zero(), ring.one()
    for table, divisors in summands:
        moved = {
            tuple([0 if k is None else e[k] for k in sources]): inward(c) for e, c in table.items()
        }
        low = [min(0, *column) for column in zip(*moved)]
        bottom = ring.one()
        if any(low):
            moved = {tuple([i - k for i, k in zip(e, low)]): c for e, c in moved.items()}
            bottom = ring({tuple(-k for k in low): 1})
        top = ring(moved)
        for divisor in divisors:
            above, below = _fraction(divisor, slots, input_ring)
            top, bottom = top * below, bottom * above
        if not total[0]:
            total = top, bottom
        else:
            common = bottom.gcd(total[1])
            total = (
                total[0] * (bottom // common) + top * (total[1] // common),
                total[1] * (bottom // common),
            )
    return total


def read(
    values: Sequence[Any],
    variables: Any,
    deadline: Deadline,
    count: int = 2,
    leading: int = 1,
    field: Ring | None = None,
    new_ring: bool = False,
    declared: Collection[str] = (),
    preferred: Sequence[Sequence[str]] = (),
) -> tuple[InputRing, list[Quotient]]:
    """Read several values as fractions in lowest terms, in ``count`` variables.

    The first ``leading`` values determine the variables, of which fewer may be found. A
    string may use the generator of ``field``, or of a number field among the values. The
    ``declared`` names are no products. Where the variables are ambiguous, the first ``preferred``
    pair that occurs is taken.
    """
    chosen = [] if variables is None else variable_names(variables, count)
    sources, parsed = _sources(values, chosen, declared, field, deadline)
    uses = [source.used() for source in sources]
    if variables is None:
        first = list(dict.fromkeys(name for used in uses[:leading] for name in used))
        chosen = _choose_variables(
            sources[0], sorted(first) if sources[0].ring is None else first, count, preferred
        )
    parsed.confirm(chosen, [name for used in uses for name in used])
    parameters = list(dict.fromkeys(n for used in uses for n in used if n not in chosen))
    if len(parameters) > limits.PARAMETERS:
        raise limits.too_large("the number of parameters", limits.PARAMETERS)

    common = _common_field(sources)
    for source in sources:
        if source.tower.constants is not common and common is not QQ:
            convert = embedding(source.field) if common is QQbar else common
            for table in source.tables():
                table.update({e: convert(c) for e, c in table.items()})
    constants = Constants(common, (c for s in sources for t in s.tables() for c in t.values()))
    home = None if new_ring else _home(sources, chosen + parameters, common)
    symbols = next((s.symbols for s in sources if s.field is common and s.symbols), ())
    input_ring = InputRing(constants, chosen, parameters, home, symbols)
    quotients = []
    for source in sources:
        slots = [input_ring.slots.get(name) for name in source.tower.names]
        top, bottom = _fraction(source.summands, slots, input_ring)
        if len(source.summands) > 1 or (source.ring is not None and len(bottom.variables()) > 1):
            gcd = top.gcd(bottom)
            top, bottom = top // gcd, bottom // gcd
        quotients.append((top, bottom))
    return input_ring, quotients


class Question(NamedTuple):
    """A user's polynomial, its curve, and whatever was read along with it."""

    input_ring: InputRing
    given: Quotient
    curve: Curve
    others: list[Quotient]


def primitive_curve(input_ring: InputRing, numerator: Multivariate, deadline: Deadline) -> Curve:
    if not numerator:
        raise ValueError("the polynomial is zero; pass a non-zero polynomial in two variables")
    curve, names = Curve.of(input_ring.field, numerator), input_ring.names.variables
    present = [name for name, degree in zip(names, curve.bidegree) if degree]
    if len(present) < 2:
        what = f"involves only one variable, {present[0]}" if present else "is constant"
        where = f" as a polynomial in {' and '.join(names)}" if len(names) == 2 else ""
        raise ValueError(f"the numerator {what}{where}; a curve needs two variables")
    curve = curve.primitive(deadline)
    if 0 in curve.bidegree:
        raise ValueError(
            "the polynomial is a product of factors in one variable each; "
            f"a curve needs a factor that involves both {names[0]} and {names[1]}"
        )
    return curve


def read_curve(
    p: Any,
    variables: Any,
    deadline: Deadline,
    others: Sequence[Any] = (),
    field: Ring | None = None,
    preferred: Sequence[Sequence[str]] = (),
) -> Question:
    input_ring, (given, *rest) = read(
        [p, *others], variables, deadline, field=field, preferred=preferred
    )
    return Question(input_ring, given, primitive_curve(input_ring, given[0], deadline), rest)


def check_names(input_ring: InputRing, curve: Curve, function: Quotient) -> None:
    """Refuse a function that has neither variable, but names that the curve lacks."""
    variables, parameters, _ = input_ring.names
    used = [max(degrees) > 0 for degrees in zip(*(q.degrees() for q in function))]
    foreign = [
        name
        for k, name in enumerate(parameters)
        if used[2 + k] and not any(e[3 + k] for e in curve.terms)
    ]
    if foreign and not any(used[:2]):
        raise ValueError(
            f"r has neither of the curve's variables {' and '.join(variables)}, but the foreign "
            f"name{'s' * (len(foreign) > 1)} {', '.join(foreign)}; write it in those variables"
        )


class Identity:
    """The key under which a parent is cached. Equal polynomials in two rings differ."""

    def __init__(self, arguments: tuple[Any, ...], question: Question) -> None:
        self.arguments, self.question = arguments, question  # the arguments rebuild the parent
        input_ring = question.input_ring
        self._key = (
            input_ring.names,
            input_ring.field.modulus,
            input_ring.constants.parent,
            input_ring.ambient,
        )

    def __hash__(self) -> int:
        return hash((self._key[:2], frozenset(self.question.curve.terms.items())))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Identity) or self._key != other._key:
            return False
        a, b = self.question, other.question
        return bool(
            (a.given, a.others) == (b.given, b.others)
            and (
                a.input_ring.constants.parent not in (AA, QQbar)
                or a.input_ring.constants.generator == b.input_ring.constants.generator
            )
        )


def pair_or_flaw(question: Question) -> Pair | str:
    """Return the two functions that were read with a curve, or why they are not in F(p)."""
    input_ring, _, curve, ((f_n, f_d), (g_n, g_d)) = question
    first, second = input_ring.one_variable((f_n, f_d), 0), input_ring.one_variable((g_n, g_d), 1)
    if first is None or second is None:
        x, y = input_ring.names.variables
        return f"in a pair (f, g), f must be free of {y} and g must be free of {x}"
    if not input_ring.field.divides(curve.polynomial, f_n * g_d - g_n * f_d):
        return "f - g does not vanish on the curve, so the pair is not in F(p)"
    return first, second


def read_pair(p: Any, variables: Any, f: Any, g: Any, deadline: Deadline) -> tuple[Question, Pair]:
    """Read a polynomial with an element of F(p)."""
    question = read_curve(p, variables, deadline, [f, g])
    pair = pair_or_flaw(question)
    if isinstance(pair, str):
        raise ValueError(pair)
    return question, pair
