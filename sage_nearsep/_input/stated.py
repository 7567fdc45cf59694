"""Read the texts on a stored line over its certificate's field. This needs no Sage."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from flint import acb, arb, ctx, fmpq, fmpq_poly

from .._check.claims import Flaw, Meter, Unchecked, require
from .._check.field import Field, Polynomial, Quotient
from .._check.places import Modulus, is_relative
from .._check.record import Names, Record
from .._check.terms import A
from .._runtime import limits
from .._runtime.deadline import Deadline
from . import algebraic, syntax, trees
from .expansion import Expander
from .recognition import Recogniser
from .spelling import equation_of
from .towers import Tower, slots_of

_DECIMAL = r"([0-9]{1,4000})(?:\.([0-9]{0,4000}))?\??(?:e([-+]?[0-9]{1,4}))?"
_APPROXIMATION = re.compile(rf"(?:(-?){_DECIMAL}(?![0-9.?e*]))?(?:([-+]?)(?:{_DECIMAL}\*)?(I))?")
_TEXT_PRICE = 1000  # of one character, for the meter


class _Generator(NamedTuple):
    """What a line says of the field: ``name`` is a/scale, and a is one of some roots."""

    name: str | None
    scale: int
    roots: Sequence[int]  # their positions in ``algebraic.roots_of``


def _decimal(sign: str, whole: str | None, part: str | None, exponent: str | None) -> arb:
    """Return the ball that Sage means by 1.414?, with room for a rounded last digit."""
    unit = fmpq(10) ** (int(exponent or 0) - len(part or ""))
    return arb(int(f"{sign}{whole or 0}{part or ''}") * unit, 0 if part is None else 2 * unit)


def _nearby_roots(modulus: Modulus, scale: int, text: str) -> list[int]:
    match = _APPROXIMATION.fullmatch(text.replace(" ", ""))
    if not match or not match[0]:
        raise Flaw("the value of the generator is not a number")
    bits = 200 + 4 * len(text)
    with ctx.workprec(bits):
        real = _decimal(match[1] or "", *match.group(2, 3, 4))
        imaginary = _decimal(match[5] or "", match[6] or (match[9] and "1"), *match.group(7, 8))
        ball = acb(real, imaginary) * scale
        roots = algebraic.roots_of(modulus)
        found = [
            k for k, z in enumerate(roots) if algebraic.refined(modulus, z, bits).overlaps(ball)
        ]
    require(found, "the value of the generator is no root of its polynomial")
    return found


def _generator(record: Record, where: str | None) -> _Generator:
    modulus, other = record.modulus, "the field is not the certificate's"
    if is_relative(modulus):  # then it has no numerical value, and one spelling
        require(where in (None, equation_of(modulus, record.names)), other)
        return _Generator(where and record.names.generator, 1, ())
    if where is None:
        return _Generator(None, 1, range(len(modulus) - 1))
    equation, _, value = where.partition(",")
    (tree,) = syntax.parse([equation], declared=re.findall(r"[^\W\d]\w*", equation)[:1]).trees
    names = trees.names_in(tree) or {"I"}
    name = names.pop()
    require(not names and len(modulus) > 2, other)
    require(name not in (*sum(record.names.sides, ()), *record.names.parameters), other)
    polynomial = algebraic.polynomial_in(tree, name, other)[0]
    require(polynomial.degree() == len(modulus) - 1, other)
    monic = polynomial / polynomial.leading_coefficient()
    scale = int(monic.denom())
    require(
        monic(fmpq_poly([0, 1]) / scale) * scale ** monic.degree()
        == fmpq_poly([c for c in modulus if isinstance(c, int)]),
        other,
    )
    if not value:
        return _Generator(name, scale, range(monic.degree()))
    shown, _, approximation = value.partition("=")
    require(shown.strip() == name, other)
    return _Generator(name, scale, _nearby_roots(modulus, scale, approximation))


class Reader:
    """The reader that ``_check.lines`` asks for. An unreadable text is a false statement."""

    def __init__(self, deadline: Deadline) -> None:
        self._deadline = deadline

    def written(
        self, record: Record, where: str | None, texts: Sequence[str], meter: Meter
    ) -> tuple[Field, list[Quotient]]:
        require((where is None) == (len(record.modulus) == 2), "the field is not the certificate's")
        if any("?" in text for text in texts):
            raise Unchecked("a number is given only by its first digits")
        for reading in self._read(record, where, texts, meter, record.names.parameters):
            return reading
        raise Flaw("a constant lies outside the certificate's field")

    def typed(
        self, record: Record, where: str | None, texts: Sequence[str], meter: Meter
    ) -> Iterator[tuple[Field, list[Quotient]]]:
        return self._read(record, where, texts, meter, ())

    def _read(
        self,
        record: Record,
        where: str | None,
        texts: Sequence[str],
        meter: Meter,
        declared: Sequence[str],
    ) -> Iterator[tuple[Field, list[Quotient]]]:
        meter.spend(_TEXT_PRICE * sum(map(len, [*texts, where or ""])))
        own, variables = record.names, sum(record.names.sides, ())
        try:
            name, scale, roots = _generator(record, where)
            parsed = syntax.parse(texts, variables, [*declared, *filter(None, [name])])
            parsed.confirm(variables, (), quiet=True)
            used = set().union(*map(trees.names_in, parsed.trees))
            foreign = sorted(used - {*variables, *own.parameters, name})
            if foreign and not own.is_plane:
                raise Flaw(f"the certificate lacks the name {foreign[0]}")
            names = own._replace(parameters=(*own.parameters, *foreign), generator="#")
            rank, further = names.shape()
            field = Field(record.modulus, rank, meter, further)
            if any(map(trees.names_under_roots, parsed.trees)):
                yield field, self._with_radicals(field, parsed.trees, names)
                return
            bound: dict[str, Polynomial] = {name: field.ring.gen(A) / scale} if name else {}

            def expander(constant: Callable[[trees.Constant], Quotient]) -> Expander:
                minimal, slots = field.minimal if field.degree > 1 else None, slots_of(names)
                return Expander(field.ring, slots, self._deadline, constant, minimal, bound, meter)

            if is_relative(record.modulus):
                plain = expander(_no_constant)
                yield field, [plain.cancel(*plain.evaluate(tree)) for tree in parsed.trees]
            for root in roots:
                recogniser = Recogniser(field, root, expander)
                try:
                    values = [recogniser.evaluate(tree) for tree in parsed.trees]
                except Recogniser.Outside:
                    continue
                yield field, values
                if not recogniser.has_constants:
                    return
        except ValueError as error:
            if limits.is_too_large(error):
                raise Unchecked(str(error)) from None
            raise Flaw(f"a text cannot be read: {error}") from None

    def _with_radicals(
        self, field: Field, forest: list[trees.Tree], names: Names
    ) -> list[Quotient]:
        """Radicals of parameters are adjoined as the command did, and must give its field."""
        tower = Tower(forest, names, self._deadline, field.meter)
        if tower.field.minimal != field.minimal:
            raise Unchecked("the radicals of the input give the field another generator")
        return tower.values()


def _no_constant(_: trees.Constant) -> Quotient:
    raise Unchecked("a radical is not compared with a field of algebraic functions")
