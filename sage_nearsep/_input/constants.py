"""The kinds of constants that users bring, and the one number field QQ(a) behind each."""

import math
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cached_property, partial
from typing import Any

from .._algebra.field import coefficient_field
from .._algebra.numbers import embedding, sharpened
from .._arith.names import unused
from .._arith.places import RATIONALS, Modulus
from .._runtime import limits
from .._runtime.calls import require_main_thread
from .._runtime.deadline import Deadline
from .._runtime.sage import AA, QQ, ZZ, NumberField, QQbar, Ring, Scalar
from .._text.trees import Tree
from .._text.vocabulary import is_constant

from sage.categories.number_fields import NumberFields
from sage.rings.qqbar import number_field_elements_from_algebraics


def field_of(ring: Ring) -> Ring:
    """Return the field of constants to compute in, or say why a ring cannot be one."""
    if ring is ZZ or ring is QQ:
        return QQ
    if ring is AA or ring is QQbar or ring in NumberFields():
        return ring
    is_quotient = hasattr(ring, "cover_ring") and ring.cover_ring() is not ZZ
    if not is_quotient and hasattr(ring, "characteristic") and ring.characteristic() != 0:
        raise ValueError(
            f"the coefficients lie in {ring}, of positive characteristic; "
            "the theory needs characteristic 0, so use QQ or a number field"
        )
    if not is_quotient and hasattr(ring, "is_exact") and not ring.is_exact():
        raise TypeError(
            f"the coefficients lie in {ring}: floating-point and other inexact numbers cannot "
            "decide the question; use QQ, a number field or QQbar"
        )
    if hasattr(ring, "number_field") and hasattr(ring, "is_maximal"):  # an order
        return ring.number_field()
    if type(ring).__name__.startswith("UniversalCyclotomicField"):
        return QQbar
    if is_quotient:
        raise TypeError(
            f"the input lies in the quotient ring {ring}, where it is not one polynomial; pass "
            "its lift(), or the generator of the ring's defining_ideal()"
        )
    raise TypeError(
        f"elements of {ring} are not supported; pass a polynomial, a symbolic expression or a "
        "string, with coefficients in QQ, a number field or QQbar, and any parameters"
    )


def generated_field(
    numbers: Sequence[tuple[Scalar, int]], taken: Collection[str], deadline: Deadline
) -> tuple[Ring, list[Scalar]]:
    """Return an embedded number field for algebraic numbers of bounded degrees, and them in it."""
    if not numbers:
        return QQ, []
    # Hashing an algebraic number is slow. The entry keeps the numbers, and so their ids, alive.
    key = tuple(id(value) for value, _ in numbers), frozenset(taken)
    if key not in _generated:
        if len(_generated) > 256:
            _generated.clear()
        _generated[key] = numbers, _generate(numbers, taken, deadline)
    return _generated[key][1]


_generated: dict[Any, tuple[Any, tuple[Ring, list[Scalar]]]] = {}


def _primitive_element(values: Sequence[Scalar]) -> tuple[Any, Scalar, list[list[Scalar]]]:
    """Return a generator of the field of some algebraic numbers, and their coordinates in it.

    The generator comes behind its polynomial, which is ``None`` for the rational numbers.
    """
    field, images, back = number_field_elements_from_algebraics(values, minimal=True)
    polynomial = None if field.degree() == 1 else field.polynomial()
    return polynomial, QQbar(back(field.gen())), [c.list() for c in images]


def _generate(
    numbers: Sequence[tuple[Scalar, int]], taken: Collection[str], deadline: Deadline
) -> tuple[Ring, list[Scalar]]:
    """Adjoin the numbers one at a time, so that a field past the limit is refused early."""

    def adjoin() -> tuple[Scalar, Scalar, list[list[Scalar]]]:
        degree = 1
        for count, (_, bound) in enumerate(numbers, 1):
            if degree * bound <= 2 * limits.RADICAL_DEGREE:
                found = _primitive_element([value for value, _ in numbers[:count]])
                degree = len(found[2][0])
                if degree <= limits.RADICAL_DEGREE:
                    continue
            raise ValueError(
                "the input is too large: the degree of the field that its radicals generate "
                f"exceeds the limit of {limits.RADICAL_DEGREE}; build a number field and pass "
                "a polynomial over it"
            )
        return found

    polynomial, root, vectors = deadline.guard(adjoin, math.prod(d for _, d in numbers) > 16)
    if polynomial is None:
        return QQ, [QQ(vector[0]) for vector in vectors]
    name = "a"
    if len(numbers) == 1 and polynomial.degree() == 2 and (square := numbers[0][0] ** 2) in ZZ:
        root, vectors, square = numbers[0][0], [[0, 1]], ZZ(square)
        polynomial = polynomial.parent()([-square, 0, 1])
        if square == -1 and root.imag() > 0:
            name = "I"
        elif 0 < square < 10**6 and root > 0:
            name = f"sqrt{square}"
    real = root.imag() == 0
    field = NumberField(
        polynomial.change_variable_name("x"),
        unused(name, taken),
        embedding=AA(root) if real else root,
    )
    return field, [field(vector) for vector in vectors]


def _same(c: Scalar) -> Scalar:
    """A ring over QQ takes integers as they are, far faster than QQ would convert them."""
    return c


class Constants:
    """A user's field of constants, or the part of QQbar in use, as QQ(a) with a integral."""

    tree: Tree | None = None

    def __init__(self, parent: Ring, values: Iterable[Scalar] = ()) -> None:
        self.parent = parent
        self.modulus: Modulus = RATIONALS
        self.name = "a"
        self.inward: Callable[[Scalar], Scalar] = _same if parent is QQ else QQ
        self.outward: Callable[[Scalar], Scalar] = parent
        if parent is not QQ:
            require_main_thread()
        if parent is AA or parent is QQbar:
            given = list(values)
            polynomial, root, vectors = Deadline.current().guard(partial(_primitive_element, given))
            field = QQ if polynomial is None else NumberField(polynomial, "a", check=False)
            images = [QQ(vector[0]) if field is QQ else field(vector) for vector in vectors]
            table = {id(value): (value, image) for value, image in zip(given, images)}

            def back(c: Scalar) -> Scalar:
                return c if field is QQ else c.polynomial()(root)

            self._link(
                field, lambda c: table[id(c)][1], lambda c: sharpened(parent(back(c)), not c)
            )
            self.name = "a"
        elif parent is not QQ and parent.is_absolute():
            self._link(parent, parent, parent)
        elif parent is not QQ:
            field = parent.absolute_field("a")
            self._link(field, *field.structure()[::-1])

    def _link(self, field: Ring, forth: Callable[[Any], Any], back: Callable[[Any], Any]) -> None:
        """Set the maps to and from QQ(a), given those to and from an absolute number field."""
        if field.degree() == 1:
            self.inward, self.outward = lambda c: QQ(forth(c)), lambda c: back(field(c))
            return
        if field.degree() > limits.FIELD_DEGREE:
            raise ValueError(
                "the input is too large: the degree of the number field exceeds the limit "
                f"of {limits.FIELD_DEGREE}"
            )
        monic, n = field.polynomial().monic(), field.degree()
        scale = monic.denominator()
        self.modulus = tuple(int(c * scale ** (n - k)) for k, c in enumerate(monic.list()))
        self.name = field.variable_name() if scale == 1 else "a"
        inner, powers = coefficient_field(self.modulus).constants, [scale**k for k in range(n)]
        self.inward = lambda c: inner([v / s for v, s in zip(forth(c).list(), powers)])
        self.outward = lambda c: back(field([v * s for v, s in zip(inner(c).list(), powers)]))

    def has_fitting_name(self) -> bool:
        """Whether a reader, who takes I and sqrt2 for these numbers, understands the name."""
        if not is_constant(self.name):
            return True
        square = -1 if self.name == "I" else int(self.name.lstrip("sqrt_"))
        if self.modulus != (-square, 0, 1):
            return False
        is_embedded = getattr(self.parent, "coerce_embedding", bool)()
        return not is_embedded or bool(self.generator.real() + self.generator.imag() > 0)

    @cached_property
    def generator(self) -> Scalar:
        """The algebraic number that a stands for."""
        if self.modulus == RATIONALS:
            return QQbar.zero()
        return embedding(self.parent)(self.outward(coefficient_field(self.modulus).constants.gen()))


class Roots(Constants):
    """Algebraic functions of the parameters. ``tree`` writes a in the user's own roots.

    ``scalars`` is SR, or a field of the user's that holds them and the parameters, or ``None``.
    """

    def __init__(
        self, modulus: Modulus, tree: Tree | None = None, scalars: Ring | None = None
    ) -> None:
        super().__init__(QQ)
        self.modulus, self.tree, self.scalars = modulus, tree, scalars
