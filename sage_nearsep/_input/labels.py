"""Values of x and y as the user sees them."""

import math
from typing import Any, NamedTuple

from .._algebra.closure import AlgebraicFunction
from .._algebra.curve import Curve
from .._algebra.field import MultivariateFraction
from .._arith.names import Names
from .._runtime.deadline import Deadline
from .._runtime.sage import QQ, Infinity, PolynomialRing, QQbar, Scalar, Univariate
from .constants import Constants
from .input_ring import InputRing, rational_if_so
from .reading import Question, read, read_curve
from .sources import is_formula

from sage.rings.infinity import AnInfinity


class RootOf(NamedTuple):
    """A coordinate as stored points may have it: by its polynomial and its number."""

    polynomial: Any
    number: int


def is_infinity(value: Any) -> bool:
    if isinstance(value, str):
        return value.strip().lstrip("+").lower() in ("oo", "inf", "infinity", "\u221e")
    if isinstance(value, float):
        return value in (float("inf"), float("-inf"))
    return isinstance(value, AnInfinity) or bool(getattr(value, "is_infinity", bool)())


def same(a: Any, b: Any) -> bool:
    if is_infinity(a) or is_infinity(b):
        return is_infinity(a) and is_infinity(b)
    return bool(a == b)


def labels(
    input_ring: InputRing, side: int, polynomial: Univariate, roots: list[Scalar]
) -> list[Any]:
    """Return the roots of an irreducible polynomial, or infinity for the polynomial 1.

    Rational numbers lie in QQ, so that they are found as keys of a dictionary.
    """
    if polynomial.degree() == 0:
        return [Infinity]
    if polynomial.degree() == 1:
        value = rational_if_so(input_ring.scalar(-polynomial[0]))
        if input_ring.field.parameter_count or value.parent() is QQ:
            return [value]
    if not input_ring.field.parameter_count:
        return roots
    shown = input_ring.renamed(*input_ring.names.variables, keep_symbolic=False).univariate(
        polynomial, side
    )
    return [root._labelled(shown, k) for k, root in enumerate(roots, 1)]


class ByValue(dict[Any, Any]):
    """A dictionary that finds a number in any parent; QQbar(1) and 1 have different hashes."""

    def __missing__(self, key: Any) -> Any:
        for other, value in self.items():
            if same(key, other):
                return value
        raise KeyError(key)

    def __contains__(self, key: Any) -> bool:
        return any(same(key, other) for other in self)

    def get(self, key: Any, default: Any = None) -> Any:
        return self[key] if key in self else default  # noqa: SIM401


def as_root(input_ring: InputRing, value: Any) -> Any:
    """Return a coordinate that a user typed: in QQbar, or with parameters among their functions.

    Return ``None`` for what is no such value at all.
    """
    field = input_ring.generator.parent()
    if is_infinity(value):
        return Infinity
    if isinstance(value, RootOf):
        return value
    if getattr(value, "parent", bool)() in (QQ, QQbar, field):
        return field(value)
    if not is_formula(value):
        return None
    own, (fraction,) = read([value], input_ring.names.variables, Deadline.current())
    values = dict(zip(input_ring.names.parameters, field.gens()))
    if any(own.field.involves(q, 0, 1) for q in fraction) or set(own.names.parameters) - set(
        values
    ):
        return None
    top, bottom = (own.at(q, field, values).get((0, 0), field.zero()) for q in fraction)
    return top / bottom


def _require_constant(fraction: MultivariateFraction, value: Any) -> None:
    if any(any(q.degrees()[:2]) for q in fraction if q):
        raise ValueError(f"the coordinate {value} is not a constant or Infinity")


def _with_point(
    p: Any, variables: Any, values: list[Any]
) -> tuple[Question, list[MultivariateFraction]]:
    """Read a curve over a field that holds some coordinates; infinity is the fraction 1/0."""
    if any(isinstance(value, (RootOf, AlgebraicFunction)) for value in values):
        raise ValueError(
            "a start is not given by RootOf; write it with sqrt, or in a function field"
        )
    question = read_curve(
        p, variables, Deadline.current(), [v for v in values if not is_infinity(v)]
    )
    ring, fractions = question.input_ring.field.ring, iter(question.others)
    point = [(ring.one(), ring.zero()) if is_infinity(v) else next(fractions) for v in values]
    for fraction, value in zip(point, values):
        _require_constant(fraction, value)
    return question, point


def lies_on_curve(p: Any, variables: Any, x: Any, y: Any) -> bool:
    question, ((a, b), (c, d)) = _with_point(p, variables, [x, y])
    curve = question.curve
    (m, n), (u, v) = curve.bidegree, curve.polynomial.parent().gens()[:2]
    value = curve.field.ring.sum(
        curve.polynomial.coefficient({u: i, v: j}) * a**i * b ** (m - i) * c**j * d ** (n - j)
        for i, j in {e[:2] for e in curve.terms}
    )
    return not curve.field.reduce(value)


def read_start(p: Any, start: Any, variables: Any) -> Question:
    """Read a curve along with the linear form of an orbit's first value of x."""
    if isinstance(start, (tuple, list)) or hasattr(start, "leading_parts"):
        if len(start) != 2:
            raise ValueError(f"start must be a value of x or a point (x, y), not {start}")
        if not lies_on_curve(p, variables, *start):
            raise ValueError(f"the start {tuple(start)} is not a point of the curve")
        start = start[0]
    question, ((top, bottom),) = _with_point(p, variables, [start])
    ring = question.input_ring.field.ring
    return question._replace(others=[(bottom * ring.gen(0) - top, ring.one())])


def specialised(
    input_ring: InputRing, curve: Curve, start: Univariate, given: dict[str, Any]
) -> tuple[Any, Any]:
    """Return a polynomial and the root of a linear form, at values of all the parameters."""
    names = input_ring.names
    if unknown := sorted(set(given) - set(names.parameters)):
        raise TypeError(f"the curve has no parameter {unknown[0]}")
    if missing := [name for name in names.parameters if name not in given]:
        raise ValueError(
            f"a picture of the curve needs numbers; pass values for {', '.join(missing)}, "
            f"as in plot({missing[0]}=1/4)"
        )
    values, plain = {}, InputRing(Constants(QQ), Names(names.variables))
    for name, value in given.items():
        # A picture proves nothing, so a decimal will do.
        is_decimal = isinstance(value, float) or hasattr(value, "simplest_rational")
        values[name] = as_root(plain, QQ(value) if is_decimal else value)
        if values[name] is None or values[name] is Infinity:
            raise ValueError(f"the value of {name} must be an algebraic number, not {value!r}")
    p, form = (
        input_ring.at(q, QQbar, values)
        for q in (curve.polynomial, *curve.field.to_multivariate([start], 0))
    )
    slope = form.get((1, 0))
    point = -form.get((0, 0), 0) / slope if slope else Infinity
    return PolynomialRing(QQbar, names.variables)(p), point


def brief(label: Any, infinity: str = "oo") -> str:
    """Return a coordinate in a few characters."""
    if is_infinity(label):
        return infinity
    if getattr(label, "parent", bool)() is not QQbar:
        return str(label)
    z = complex(label)
    places = max(3, 2 - math.floor(math.log10(abs(z) or 1)))
    real, imaginary = (
        f"{abs(part):.{places}f}".rstrip("0").rstrip(".") for part in (z.real, z.imag)
    )
    text = "" if real == "0" else "-" * (z.real < 0) + real
    if imaginary != "0":
        text += (
            ("-" if z.imag < 0 else "+" * bool(text))
            + ("" if imaginary == "1" else imaginary)
            + "i"
        )
    return text or "0"
