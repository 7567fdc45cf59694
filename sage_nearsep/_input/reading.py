"""The door: whatever the user passes becomes fractions over one coefficient field."""

import numbers
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from .._algebra.curve import Curve
from .._algebra.field import Pair
from .._runtime import limits
from .._runtime.deadline import Deadline
from .._runtime.sage import AA, QQ, ZZ, Multivariate, QQbar, Ring, Scalar
from . import rings, symbolic, syntax, trees
from .constants import Constants, embedding, field_of
from .input_ring import InputRing
from .rings import Summand, Table

Quotient = tuple[Multivariate, Multivariate]


class _Source(NamedTuple):
    tower: rings.Tower
    field: Ring  # of the constants
    summands: list[Summand]
    ring: Ring | None  # where the user expects answers
    symbols: Sequence[tuple[Scalar, Any]] = ()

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
                raise trees.too_large("the number of terms", limits.TERMS)
            for k, column in zip(range(len(degrees)), zip(*table)):
                degrees[k] = max(degrees[k], max(column), -min(column))
        if max(degrees, default=0) > limits.DEGREE:
            raise trees.too_large("the degree", limits.DEGREE)
        return [name for name, degree in zip(self.tower.names, degrees) if degree]


def _from_expansion(expansion: trees.Expansion, ring: Ring | None, deadline: Deadline) -> _Source:
    names, top, bottom, symbols = expansion
    if not bottom.is_constant():
        common = deadline.guard(
            lambda: top.gcd(bottom), len(top.dict()) * len(bottom.dict()) > 10**5
        )
        top, bottom = top // common, bottom // common
    upper, lower = ({tuple(e): c for e, c in q.dict().items()} for q in (top, bottom))
    field = top.base_ring()
    summand = Summand(upper, () if bottom == 1 else ([Summand(lower)],))
    return _Source(rings.Tower(tuple(names), 0, 0, field), field, [summand], ring, symbols)


def _source(value: Any) -> _Source | trees.Tree:
    if isinstance(value, str):
        return syntax.parse(value)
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
    tower, sr = rings.tower(parent), symbolic.symbolic_ring()
    if sr is not None and isinstance(tower.constants, type(sr)):
        return symbolic.to_tree(value._symbolic_(sr) if tower.names else value)
    field = field_of(tower.constants)
    summands = rings.take_apart(value, parent, len(tower.names))
    return _Source(tower, field, summands, parent if tower.names else None)


def _sources(values: Sequence[Any], field: Ring | None, deadline: Deadline) -> list[_Source]:
    """Strings and symbolic expressions are expanded together, so that they share one field."""
    items = [_source(value) for value in values]
    for item in items:
        if field is None and isinstance(item, _Source) and item.ring is not None:
            field = None if item.field in (QQ, AA, QQbar) else item.field
    expansions = iter(
        trees.expand([t for t in items if not isinstance(t, _Source)], deadline, field)
    )
    return [
        item
        if isinstance(item, _Source)
        else _from_expansion(
            next(expansions), None if isinstance(value, str) else symbolic.symbolic_ring(), deadline
        )
        for item, value in zip(items, values)
    ]


def variable_names(variables: Any, count: int) -> list[str]:
    """Return the names in a user's ``variables`` argument."""
    if isinstance(variables, str):
        variables = re.split(r"[,\s]+", variables.strip())
    if not isinstance(variables, (list, tuple)):
        variables = [variables]
    names = [str(variable).strip() for variable in variables]
    if len(names) != count or len(set(names)) != count or not all(map(str.isidentifier, names)):
        need = "two distinct variables, as in ('x', 'y')" if count == 2 else "one variable"
        raise ValueError(f"variables must name {need}; got {', '.join(names) or 'none'}")
    return names


def _choose_variables(source: _Source, used: list[str], count: int) -> list[str]:
    tower = source.tower
    if tower.outermost == count:
        return list(tower.names[-count:])
    outside = [name for name in used if name not in tower.names[: tower.in_field]]
    if len(outside) == count:
        return outside
    if len(tower.names) - tower.in_field >= count:
        used = outside
    if len(used) > count:
        example = tuple(["x", "y"] if {"x", "y"} <= set(used) and count == 2 else used[-count:])
        choice = f"variables={example!r}" if count == 2 else f"variable={example[0]!r}"
        hint = ""
        if source.ring is None and any(len(name) > 1 and name.isalpha() for name in used):
            hint = ". For a product write x*y or x y, since xy is one name"
        raise ValueError(
            f"the variables are ambiguous: the input has {', '.join(used)}. Choose with "
            f"{choice}; the others are parameters{hint}"
        )
    return used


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
    flat, inward = input_ring.field.ring, input_ring.constants.inward
    sources = [slots.index(k) if k in slots else None for k in range(flat.ngens())]
    total = flat.zero(), flat.one()
    for table, divisors in summands:
        moved = {
            tuple([0 if k is None else e[k] for k in sources]): inward(c) for e, c in table.items()
        }
        low = [min(0, *column) for column in zip(*moved)]
        bottom = flat.one()
        if any(low):
            moved = {tuple([i - k for i, k in zip(e, low)]): c for e, c in moved.items()}
            bottom = flat({tuple(-k for k in low): 1})
        top = flat(moved)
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
) -> tuple[InputRing, list[Quotient]]:
    """Read several values as fractions in lowest terms, in ``count`` variables.

    The first ``leading`` values determine the variables, of which fewer may be found. A
    string may use the generator of ``field``, or of a number field among the values.
    """
    sources = _sources(values, field, deadline)
    uses = [source.used() for source in sources]
    if variables is None:
        first = list(dict.fromkeys(name for used in uses[:leading] for name in used))
        chosen = _choose_variables(
            sources[0], sorted(first) if sources[0].ring is None else first, count
        )
    else:
        chosen = variable_names(variables, count)
    parameters = list(dict.fromkeys(n for used in uses for n in used if n not in chosen))
    if len(parameters) > limits.PARAMETERS:
        raise trees.too_large("the number of parameters", limits.PARAMETERS)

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
) -> Question:
    input_ring, (given, *rest) = read([p, *others], variables, deadline, field=field)
    return Question(input_ring, given, primitive_curve(input_ring, given[0], deadline), rest)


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


def read_pair(p: Any, variables: Any, f: Any, g: Any, deadline: Deadline) -> tuple[Question, Pair]:
    """Read a polynomial with an element of F(p)."""
    question = read_curve(p, variables, deadline, [f, g])
    input_ring, _, curve, ((f_n, f_d), (g_n, g_d)) = question
    first, second = input_ring.one_variable((f_n, f_d), 0), input_ring.one_variable((g_n, g_d), 1)
    if first is None or second is None:
        x, y = input_ring.names.variables
        raise ValueError(f"in a pair (f, g), f must be free of {y} and g must be free of {x}")
    if input_ring.field.quotient(f_n * g_d - g_n * f_d, curve.polynomial) is None:
        raise ValueError("f - g does not vanish on the curve, so the pair is not in F(p)")
    return question, (first, second)
