"""Whatever the user passes becomes fractions over one coefficient field.

Texts are parsed and Sage's objects are taken apart. Their constants are put into one field, and
each name that is no variable becomes a parameter. An ``InputRing`` remembers the way back.
"""

from collections.abc import Collection, Sequence
from operator import itemgetter
from typing import Any, NamedTuple

from .._algebra import rings
from .._algebra.curve import Curve
from .._algebra.field import MultivariateFraction, Pair
from .._algebra.numbers import embedding
from .._algebra.rings import Summand
from .._arith.names import Names
from .._runtime import limits
from .._runtime.calls import require_main_thread
from .._runtime.deadline import Deadline
from .._runtime.garbage import collected_rarely
from .._runtime.sage import AA, QQ, ZZ, Multivariate, QQbar, Ring
from .._text.vocabulary import choose_variables, sides_of, variable_names
from . import relative, symbolic
from .constants import Constants
from .input_ring import InputRing
from .sources import Given, Source, collect_inputs, expanded, is_model


def require_plane(sides: Sequence[Sequence[str]]) -> None:
    if any(len(side) > 1 for side in sides):
        raise ValueError(
            "this needs a plane curve, with one variable on each side; get the bivariate problem "
            "from P, u, v = NearSeparationProblem(p, variables).bivariate()"
        )


def _choose_variables(
    source: Source, used: list[str], count: int, preferred: Sequence[Sequence[str]]
) -> list[str]:
    """Return the variables that the user left open: those of the ring, or else by name."""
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


def _common_field(sources: Sequence[Source]) -> Ring:
    fields = [source.field for source in sources if source.field is not QQ]
    for field in fields:
        if all(other is field or field.has_coerce_map_from(other) for other in fields):
            return field
    return QQbar if fields else QQ


def _home(sources: Sequence[Source], names: list[str], field: Ring) -> Ring | None:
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


def _fraction(
    summands: list[Summand], slots: list[int | None], input_ring: InputRing
) -> MultivariateFraction:
    """Add up the summands, with each name moved to its position in the field's ring."""
    ring, inward = input_ring.field.ring, input_ring.constants.inward
    arrange = itemgetter(*(slots.index(k) if k in slots else -1 for k in range(ring.ngens())))
    total = ring.zero(), ring.one()
    for table, divisors in summands:
        is_in_order = slots == [*range(ring.ngens())]
        keys = table if is_in_order else [arrange((*e, 0)) for e in table]
        moved = dict(zip(keys, map(inward, table.values())))
        low = [min(0, min(column)) for column in zip(*moved)]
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


def _names(sides: Sequence[Sequence[str]], used: Sequence[str]) -> Names:
    """The names that are used and are no variables are parameters."""
    parameters = tuple(dict.fromkeys(n for n in used if not any(n in side for side in sides)))
    if len(parameters) > limits.PARAMETERS:
        raise limits.too_large("the number of parameters", limits.PARAMETERS)
    xs, ys, *_ = (tuple(side[1:]) for side in [*sides, (), ()])
    return Names(tuple(side[0] for side in sides), parameters, further=(xs, ys))


def read(
    values: Sequence[Given],
    variables: Given,
    deadline: Deadline,
    *,
    count: int = 2,
    leading: int = 1,
    field: Ring | None = None,
    new_ring: bool = False,
    declared: Collection[str] = (),
    preferred: Sequence[Sequence[str]] = (),
    plane: bool = True,
    equations: int = 0,
) -> tuple[InputRing, list[MultivariateFraction]]:
    """Read several values as fractions in lowest terms, in ``count`` variables or sides.

    The first ``leading`` values determine the variables, of which fewer may be found. A
    string may use the generator of ``field``, or of a number field among the values. The
    ``declared`` names are no products. Where the variables are ambiguous, the first ``preferred``
    pair that occurs is taken. With ``plane``, a side has one variable. So many of the first
    values may be ``equations``; the others are functions, and may have a label.
    """
    if any(is_model(value) for value in values):  # a model of walks stands for its kernel
        values = [value.kernel() if is_model(value) else value for value in values]
        variables = "x y" if variables is None and count == 2 else variables
    sides: Sequence[list[str]] = []
    if variables is not None:
        sides = sides_of(variables) if count == 2 else [variable_names(variables, count)]
    chosen = [name for side in sides for name in side]
    if plane:
        require_plane(sides)
    items, parsed, field = collect_inputs(values, chosen, declared, field, equations)
    if any(item.is_irrational() for item in items):
        require_main_thread()
    if relative.is_needed(items):
        forest = relative.Forest(items, field)
        chosen = chosen or forest.variables(count, leading, preferred)
        parsed.confirm(chosen, forest.used)
        return forest.read(_names(sides or [[n] for n in chosen], forest.used), new_ring)
    sources = expanded(items, field, deadline)
    uses = [source.used() for source in sources]
    if variables is None:
        first = list(dict.fromkeys(name for used in uses[:leading] for name in used))
        chosen = _choose_variables(
            sources[0], sorted(first) if sources[0].ring is None else first, count, preferred
        )
    used = [name for some in uses for name in some]
    parsed.confirm(chosen, used)
    names = _names(sides or [[name] for name in chosen], used)
    common = _common_field(sources)
    for source in sources:
        if source.tower.constants is not common and common is not QQ:
            convert = embedding(source.field) if common is QQbar else common
            for table in source.tables():
                table.update({e: convert(c) for e, c in table.items()})
    constants = Constants(common, (c for s in sources for t in s.tables() for c in t.values()))
    home = None if new_ring else _home(sources, [*chosen, *names.parameters], common)
    symbols = next((s.symbols for s in sources if s.field is common and s.symbols), ())
    input_ring = InputRing(constants, names, home, symbols)
    quotients = []
    for source in sources:
        slots = [input_ring.slots.get(name) for name in source.tower.names]
        top, bottom = _fraction(source.summands, slots, input_ring)
        if len(source.summands) > 1 or (source.ring is not None and len(bottom.variables()) > 1):
            top, bottom = input_ring.field.cancel(top, bottom)
        quotients.append((top, bottom))
    return input_ring, quotients


class Question(NamedTuple):
    """A user's polynomial, its curve, and whatever was read along with it."""

    input_ring: InputRing
    given: MultivariateFraction
    curve: Curve
    others: list[MultivariateFraction]


def primitive_curve(input_ring: InputRing, numerator: Multivariate, deadline: Deadline) -> Curve:
    """Return the curve without factors in one variable, or say why there is none."""
    if not numerator:
        raise ValueError("the polynomial is zero; pass a non-zero polynomial in two variables")
    field, names = input_ring.field, [" ".join(side) for side in input_ring.names.sides]
    present = [name for side, name in enumerate(names) if field.involves(numerator, side)]
    if len(present) < 2 and not input_ring.names.is_plane:
        lacking = next(name for name in names if name not in present)
        raise ValueError(f"the numerator lacks one side: it has no variable among {lacking}")
    if len(present) < 2:
        what = f"involves only one variable, {present[0]}" if present else "is constant"
        where = f" as a polynomial in {' and '.join(names)}" if len(names) == 2 else ""
        raise ValueError(f"the numerator {what}{where}; a curve needs two variables")
    curve = Curve.of(field, numerator).primitive(deadline)
    if not all(any(e[k] for e in curve.terms for k in side) for side in field.flint.sides):
        each = "variable" if input_ring.names.is_plane else "side"
        raise ValueError(
            f"the polynomial is a product of factors in one {each} each; "
            f"a curve needs a factor that involves both {names[0]} and {names[1]}"
        )
    return curve


@collected_rarely()
def read_curve(
    p: Any,
    variables: Any,
    deadline: Deadline,
    others: Sequence[Any] = (),
    *,
    field: Ring | None = None,
    preferred: Sequence[Sequence[str]] = (),
    plane: bool = True,
) -> Question:
    """Read a polynomial, and any other values over the same field."""
    input_ring, (given, *rest) = read(
        [p, *others],
        variables,
        deadline,
        field=field,
        preferred=preferred,
        plane=plane,
        equations=1,
    )
    return Question(input_ring, given, primitive_curve(input_ring, given[0], deadline), rest)


def _check_names(input_ring: InputRing, curve: Curve, function: MultivariateFraction) -> None:
    """Refuse a function that has neither variable, but names that the curve lacks."""
    variables, parameters = input_ring.names[:2]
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
            repr(input_ring.constants.tree),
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


def flaw_of_pair(question: Question) -> str | None:
    """Return why the two functions that were read with a curve are not in F(p), if they are not."""
    input_ring, _, curve, (f, g) = question
    if any(input_ring.field.involves(q, 1 - side) for side, h in enumerate((f, g)) for q in h):
        x, y = map(", ".join, input_ring.names.sides)
        return f"in a pair (f, g), f must be free of {y} and g must be free of {x}"
    if not input_ring.field.divides(curve.polynomial, f[0] * g[1] - g[0] * f[1]):
        return "f - g does not vanish on the curve, so the pair is not in F(p)"
    return None


def read_pair(
    p: Given, variables: Given, f: Given, g: Given, deadline: Deadline
) -> tuple[Question, Pair]:
    """Read a polynomial with an element of F(p)."""
    question = read_curve(p, variables, deadline, [f, g])
    if flaw := flaw_of_pair(question):
        raise ValueError(flaw)
    field, ((a, b), (c, d)) = question.input_ring.field, question.others
    return question, (
        (field.to_univariate(a, 0), field.to_univariate(b, 0)),
        (field.to_univariate(c, 1), field.to_univariate(d, 1)),
    )


def read_decoupling(
    r: Given, p: Given, variables: Given, deadline: Deadline, field: Ring | None = None
) -> Question:
    """Read a function with a curve, in which a repeated factor then counts once."""
    question = read_curve(p, variables, deadline, [r], field=field)
    input_ring, _, curve, ((top, bottom),) = question
    _check_names(input_ring, curve, (top, bottom))
    exact, curve = curve.field.flint, curve.radical(deadline)
    parts = exact.polynomial(curve.terms), curve.field.to_flint(bottom)
    if deadline.guard(lambda: exact.share_a_component(*parts), curve.is_heavy):
        raise ValueError("r has a pole along the curve: its denominator shares a factor with p")
    return question._replace(curve=curve)
