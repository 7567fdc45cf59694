"""Read the texts on a stored line over its certificate's field. This needs no Sage."""

import contextlib
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from flint import acb, arb, fmpq, fmpq_poly

from ..._arith.failures import Flaw, Unchecked, require
from ..._arith.field import FlintField, FlintFraction
from ..._arith.meter import Meter
from ..._arith.places import Modulus, is_relative
from ..._arith.precision import precision
from ..._arith.roots import roots_of
from ..._arith.terms import A
from ..._runtime import limits
from ..._text import algebraic, syntax, trees
from ..._text.expansion import Expander
from ..._text.recognition import Recogniser
from ..._text.spelling import equation_of
from ..._text.towers import RadicalTower, slots_of
from ..._text.trees import Tree
from ..._text.vocabulary import is_constant
from ..record import Record
from .common import Statements, Texts

_DECIMAL = r"([0-9]{1,4000})(?:\.([0-9]{0,4000}))?\??(?:e([-+]?[0-9]{1,4}))?"
_APPROXIMATION = re.compile(rf"(?:(-?){_DECIMAL}(?![0-9.?e*]))?(?:([-+]?)(?:{_DECIMAL}\*)?(I))?")
_OTHER_FIELD = "the field is not the certificate's"
_TEXT_PRICE = 1000  # of one character, for the meter


class _Generator(NamedTuple):
    """What a line says of the field: ``name`` is a/scale, and a is one of some roots."""

    name: str | None
    scale: int
    roots: Sequence[int]  # their positions in ``roots_of``
    has_digits: bool = False


def _decimal(sign: str, whole: str | None, part: str | None, exponent: str | None) -> arb:
    """Return the ball that Sage means by 1.414?, with room for a rounded last digit."""
    unit = fmpq(10) ** (int(exponent or 0) - len(part or ""))
    return arb(int(f"{sign}{whole or 0}{part or ''}") * unit, 0 if part is None else 2 * unit)


def _nearby_roots(modulus: Modulus, scale: int, text: str) -> list[int]:
    """Return the positions of the roots that agree with the digits of a text."""
    match = _APPROXIMATION.fullmatch(text.replace(" ", ""))
    if not match or not match[0]:
        raise Flaw("the value of the generator is not a number")
    bits = 200 + 4 * len(text)
    with precision(bits):
        real = _decimal(match[1] or "", *match.group(2, 3, 4))
        imaginary = _decimal(match[5] or "", match[6] or (match[9] and "1"), *match.group(7, 8))
        ball = acb(real, imaginary) * scale
        roots = roots_of(modulus)
        found = [
            k for k, z in enumerate(roots) if algebraic.refined(modulus, z, bits).overlaps(ball)
        ]
    require(found, "the value of the generator is no root of its polynomial")
    return found


def _equation(text: str) -> tuple[str, Modulus, int]:
    """Return the name in a field's equation, the polynomial of scale * name, and the scale."""
    first = re.findall(r"[^\W\d]\w*", text)[:1]
    (tree,) = syntax.parse([text], declared=first, equations=1).trees
    name, *others = sorted(trees.names_in(tree)) or ["I"]
    require(not others, _OTHER_FIELD)
    polynomial = algebraic.polynomial_in(tree, name, _OTHER_FIELD)[0]
    require(1 < polynomial.degree() <= limits.FIELD_DEGREE, _OTHER_FIELD)
    monic = polynomial / polynomial.leading_coefficient()
    scale = int(monic.denom())
    integral = monic(fmpq_poly([0, 1]) / scale) * scale ** monic.degree()
    return name, tuple(int(c.p) for c in integral.coeffs()), scale


def _generator(record: Record, where: str | None) -> _Generator:
    """Return what a line's ``where`` says of the generator, which must fit the certificate."""
    modulus = record.modulus
    if is_relative(modulus):  # then it has no numerical value, and one spelling
        require(where in (None, equation_of(modulus, record.names)), _OTHER_FIELD)
        return _Generator(where and record.names.generator, 1, ())
    if where is None:
        return _Generator(None, 1, range(len(modulus) - 1))
    equation, _, value = where.partition(",")
    name, stated, scale = _equation(equation)
    is_taken = name in (*sum(record.names.sides, ()), *record.names.parameters)
    require(stated == modulus and not is_taken, _OTHER_FIELD)
    if not value:
        return _Generator(name, scale, range(len(modulus) - 1))
    shown, _, approximation = value.partition("=")
    require(shown.strip() == name, _OTHER_FIELD)
    return _Generator(name, scale, _nearby_roots(modulus, scale, approximation), True)


def _parsed(texts: Texts, generator: _Generator, is_relative_field: bool) -> list[Tree]:
    """Parse the question as the solver did, and then the answer in the question's names."""
    declared, name = set(), generator.name
    if texts.field is not None:
        declared.add(_equation(texts.field)[0])
    # In a user's input, the generator is a known name only if the user has brought the field.
    is_brought = not (generator.has_digits or is_relative_field or texts.is_where_implied)
    if name and (not texts.equations or (is_brought and texts.field is None)):
        declared.add(name)
    declared = {name for name in declared if not is_constant(name)}.union(texts.names)
    question = syntax.parse(texts.question, texts.variables, declared, texts.equations)
    declared = declared.union(*map(trees.names_in, question.trees))
    declared.update([name] if name and not is_constant(name) else [])
    answer = syntax.parse(texts.answer, texts.variables, declared)
    for part in question, answer:
        part.confirm(texts.variables or [*part.barred], (), quiet=True)
    return [*question.trees, *answer.trees]


class _Reading:
    """The trees of one line, as fractions over the field of its certificate."""

    def __init__(
        self,
        record: Record,
        forest: list[Tree],
        generator: _Generator,
        meter: Meter,
    ) -> None:
        self._forest, self._generator = forest, generator
        own, used = record.names, set().union(*map(trees.names_in, forest))
        foreign = sorted(used - {*sum(own.sides, ()), *own.parameters, generator.name})
        if foreign and not own.is_plane:
            raise Flaw(f"the certificate lacks the name {foreign[0]}")
        self._names = own._replace(parameters=(*own.parameters, *foreign), generator="#")
        parameter_count, further = self._names.shape()
        self.field = FlintField(record.modulus, parameter_count, meter, further)

    def _expander(self, constant: Callable[[trees.Constant], FlintFraction]) -> Expander:
        field, (name, scale, *_) = self.field, self._generator
        bound = {name: field.ring.gen(A) / scale} if name else {}
        minimal, slots = field.minimal if field.degree > 1 else None, slots_of(self._names)
        return Expander(field.ring, slots, constant, minimal, bound, field.meter)

    def through_radicals(self) -> list[FlintFraction]:
        """Radicals of parameters are adjoined as the solver did, and must give its field."""
        name, scale, _, has_digits = self._generator
        if has_digits or any(name in trees.names_under_roots(tree) for tree in self._forest):
            raise Unchecked("radicals of parameters are not compared with this generator")
        radical = [tree for tree in self._forest if _has_constants(tree)]
        tower = RadicalTower(radical, self._names, self.field.meter, name, scale)
        if tower.field.minimal != self.field.minimal:
            raise Unchecked("the radicals of the input give the field another generator")
        return [*map(tower.value, self._forest)]

    def without_radicals(self) -> list[FlintFraction]:
        plain = self._expander(_no_constant)
        return [plain.cancel(*plain.evaluate(tree)) for tree in self._forest]

    def at_root(self, root: int) -> list[FlintFraction]:
        """Return the values, with the field's generator at its root of the given position."""
        recogniser = Recogniser(self.field, root, self._expander)
        return [recogniser.evaluate(tree) for tree in self._forest]

    def roots(self, is_implied: bool) -> Sequence[int]:
        """Return the roots that the generator may be. A name such as I says which it is."""
        name, scale, roots, _ = self._generator
        if name is None or not is_constant(name) or is_implied:
            return roots
        (number,) = syntax.parse([name]).trees
        fitting = []
        for root in roots:
            with contextlib.suppress(Recogniser.Outside):
                top, bottom = Recogniser(self.field, root, self._expander).evaluate(number)
                if top * scale == self.field.product(bottom, self.field.ring.gen(A)):
                    fitting.append(root)
        if not fitting:
            raise Unchecked(f"the line gives the name {name} to another number")
        return fitting


def _has_constants(tree: Tree) -> bool:
    return not all(isinstance(leaf, trees.Term) for leaf in trees.leaves(tree))


def _no_constant(_: trees.Constant) -> FlintFraction:
    raise Unchecked("a radical is not compared with a field of algebraic functions")


def _with_field(forest: list[Tree], count: int, field: str) -> list[Tree]:
    """Put a root of the user's polynomial in the place of its name, in the first trees."""
    name, modulus, scale = _equation(field)
    root = trees.Adjoined(tuple(map(trees.number, modulus)), None)  # type: ignore[arg-type]
    value = trees.multiply([trees.number(1, scale), root])
    replaced = [trees.substituted(tree, {name: value}) for tree in forest]
    require(repr(replaced[count:]) == repr(forest[count:]), f"the name {name} has two meanings")
    return replaced


def compare_texts(
    record: Record, texts: Texts, meter: Meter, check: Statements, outside: type[Exception] = Flaw
) -> None:
    """Read the question and the answer under one embedding of the field, and run the check.

    Only the line says how its texts are read, and no name in the certificate. An unreadable text
    is a false statement. ``outside`` is raised for a constant that the certificate's field lacks.
    """
    everything = [*texts.question, *texts.answer]
    meter.spend(_TEXT_PRICE * sum(map(len, [*everything, texts.where or "", texts.field or ""])))
    if any("?" in text for text in everything[texts.equations :]):
        raise Unchecked("a number is given only by its first digits")
    try:
        generator = _generator(record, texts.where)
        forest = _parsed(texts, generator, is_relative(record.modulus))
        renamed = {old: trees.symbol(new) for old, new in texts.renaming}
        forest = [trees.substituted(tree, renamed) for tree in forest] if renamed else forest
        try:
            _compare(record, texts, forest, generator, meter, check, outside)
        except Flaw:
            _doubt_products(record, texts, forest)
            raise
    except limits.TooLargeError as error:
        raise Unchecked(str(error)) from None
    except ValueError as error:
        raise Flaw(f"a text cannot be read: {error}") from None


def _compare(
    record: Record,
    texts: Texts,
    forest: list[Tree],
    generator: _Generator,
    meter: Meter,
    check: Statements,
    outside: type[Exception],
) -> None:
    """Evaluate the trees in the way that their radicals need, and run the check on the values."""
    count, name = len(texts.question), generator.name
    if texts.field is not None:
        require(_equation(texts.field)[0] != name, f"the name {name} has two meanings")
        forest = _with_field(forest, count, texts.field)
    reading = _Reading(record, forest, generator, meter)

    def check_values(values: list[FlintFraction]) -> None:
        check(reading.field, values[:count], values[count:])

    if texts.field is not None or any(trees.names_under_roots(q) - {name} for q in forest):
        return check_values(reading.through_radicals())
    if not any(map(_has_constants, forest)) or is_relative(record.modulus):
        return check_values(reading.without_radicals())
    # A certificate holds for each root of its field's polynomial, so one root must fit. But a
    # question that names the generator is asked for all the roots that the line allows.
    needs_all = any(name in trees.names_in(tree) for tree in forest[:count])
    failure: Exception = outside("a constant lies outside the certificate's field")
    for root in reading.roots(texts.is_where_implied):
        try:
            check_values(reading.at_root(root))
        except Recogniser.Outside:
            if needs_all:
                raise failure from None
        except (Flaw, Unchecked) as reason:
            if needs_all:
                raise
            failure = failure if isinstance(failure, Unchecked) else reason
        else:
            if not needs_all:
                return None
    if not needs_all:
        raise failure


def _doubt_products(record: Record, texts: Texts, forest: list[Tree]) -> None:
    """A census row without the key ``parameters`` may have a weight ab beside a and b."""
    words = {word for text in texts.question for word in re.findall(r"\w+", text)}
    split = words.intersection(record.names.parameters).difference(*map(trees.names_in, forest))
    for name in sorted(split) if not texts.equations else ():
        if not is_constant(name):
            raise Unchecked(f"{name} is one name in the certificate, but a product on the line")
