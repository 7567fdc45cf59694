"""Step sets as users write them."""

import itertools
import numbers
from collections.abc import Collection, Iterable, Mapping, Sequence, Sized
from typing import Any, NamedTuple

from ..._arith.terms import XY
from ..._runtime import limits
from ..._runtime.deadline import Deadline
from ..._runtime.sage import Multivariate
from ..._text.vocabulary import warn
from ..input_ring import InputRing
from ..reading import read
from .step_texts import COMPASS, Step, WeightedStep, is_step_name, listed_steps, named_step

_SHORT = set(itertools.product(range(-6, 7), repeat=2))
_THREE_DIMENSIONAL = "the steps are three-dimensional, and only walks in the plane are supported"


_EMBEDDING = (
    "for walks on a half-line, write each jump k as the step (1, k), as in [(1, 1), (1, -1)] for "
    'Dyck paths, which end on the "x-axis"'
)


class Unreadable(NamedTuple):
    """Stands in a list of models for lines of a file that could not be told apart."""

    text: str
    problem: str


def integer(value: Any, what: str) -> int:
    if type(value) is not int:
        is_rational = isinstance(value, numbers.Rational) and not isinstance(value, bool)
        if not (is_rational and value == int(value)):
            raise ValueError(f"{what} must be an integer, not {value!r}")
    if abs(value) > limits.DEGREE // 2:
        raise ValueError(f"{what} exceeds the limit of {limits.DEGREE // 2} in size")
    return int(value)


def _step(step: Any) -> Step:
    if isinstance(step, str):
        return named_step(step)
    if _is_integer(step) or _length(step) == 1:
        raise ValueError(
            f"a step is a pair of integers or a compass name, not {step!r}; {_EMBEDDING}"
        )
    if _length(step) != 2:
        cause = f"{_THREE_DIMENSIONAL}: " if _length(step) == 3 else ""
        raise ValueError(f"{cause}a step is a pair of integers or a compass name, not {step!r}")
    i, j = step
    return integer(i, "a step's coordinate"), integer(j, "a step's coordinate")


def _length(value: Any) -> int | None:
    """Return the number of entries of a tuple, a list or a vector."""
    is_sequence = isinstance(value, Sized) and not isinstance(value, (str, Mapping))
    return len(value) if is_sequence and not hasattr(value, "is_symbol") else None


def _is_integer(value: Any) -> bool:
    return isinstance(value, numbers.Rational) and value == int(value)  # type: ignore[call-overload]


def _with_weight(entry: Any) -> tuple[Any, Any]:
    """A weight is the last entry of a triple, or stands behind a whole step."""
    if _length(entry) == 3:
        return tuple(entry)[:2], entry[2]
    if _length(entry) == 2:
        step, weight = entry
        is_whole = _length(step) == 2 or (is_step_name(step) and not is_step_name(weight))
        if isinstance(entry, WeightedStep) or (is_whole and not isinstance(weight, (list, tuple))):
            return step, weight
    return entry, 1


def _weighted(steps: list[Any]) -> list[tuple[Any, Any]]:
    """Return each step with its weight."""
    triples = [step for step in steps if _length(step) == 3]
    if triples and len(triples) == len(steps) and all(_is_integer(w) for _, _, w in triples):
        thirds = [w for _, _, w in triples]
        repeats = len({(i, j) for i, j, _ in triples}) < len(triples)
        # Walks in an octant need a step down, or one that keeps the height.
        if min(thirds) <= 0 or repeats:
            raise ValueError(
                "the triples are ambiguous: they may be three-dimensional steps, which are not "
                "supported, or steps with weights; for weights pass a dict, as in {(1, 0): 2}"
            )
        warn(
            "the triples are ambiguous: they are read as (i, j, weight), and not as "
            "three-dimensional steps; a dict such as {(1, 0): 2} leaves no doubt"
        )
    return [*map(_with_weight, steps)]


def check_arguments(steps: Any, t: Any, variables: Any, more: tuple[Any, ...]) -> None:
    if t is None and not more:
        return
    compass = all(isinstance(v, str) and v.strip() in COMPASS for v in (steps, t))
    if more or compass or _length(t) is not None:
        raise TypeError(
            "the steps must stand in one list, as in WalkModel([(1, 0), (0, 1), (-1, -1)])"
        )


def _warn_of_kernel(input_ring: InputRing, top: Multivariate, bottom: Multivariate) -> None:
    """In 1 - t S and in its multiples, one term has the sign opposite to all the others."""
    advice = "a model is given by its step polynomial S, as in x*y + 1/x + 1/y"
    if "t" in input_ring.names.parameters:
        raise ValueError(
            f"this has t, which counts the steps, so it looks like the kernel 1 - t*S; {advice}. "
            "A weight needs another name"
        )
    terms = input_ring.field.rationals(top * bottom.lc())
    positive, negative = ([e for e, c in terms.items() if sign * c > 0] for sign in (1, -1))
    origin = tuple(bottom.degrees()[XY])
    is_negated = len(negative) == 1 and (negative[0][:2] == origin or not any(origin))
    if len(terms) > 2 and (len(positive) == 1 or is_negated):
        warn(
            f"this looks like a kernel 1 - t*S, but {advice}. It is read as S, with negative "
            "weights; a dict of weights leaves no doubt"
        )


def _from_polynomial(polynomial: Any, variables: Any, names: Collection[str]) -> dict[Step, Any]:
    """Return the coefficient of each monomial of a step polynomial."""
    input_ring, ((top, bottom),) = read(
        [polynomial],
        variables,
        Deadline.current(),
        new_ring=True,
        declared=names,
        preferred=[("x", "y")],
    )
    if variables is None and "z" in input_ring.names.parameters:
        raise ValueError(
            "the step polynomial has x, y and z, so it looks three-dimensional, which is not "
            "supported; if z is a weight, pass variables='x, y'"
        )
    if len(input_ring.names.variables) < 2:
        raise ValueError(
            "the step polynomial has fewer than two variables, so the model is empty or "
            f"one-dimensional; {_EMBEDDING}"
        )
    _warn_of_kernel(input_ring, top, bottom)
    field = input_ring.field
    below = [(j, q) for j, q in enumerate(field.columns(bottom, 0)) if q]
    if len(below) > 1 or len(below[0][1].coefficients()) > 1:
        raise ValueError(
            "this is a rational step series, with infinitely many steps; a step polynomial must "
            "be a Laurent polynomial, such as x*y + 1/x + 1/y"
        )
    b, monomial = below[0]
    return {
        (i - monomial.degree(), j - b): input_ring.scalar(c / monomial.leading_coefficient())
        for j, column in enumerate(field.columns(top, 0))
        for i, c in column.dict().items()
    }


def _are_usual(steps: Sequence[Any]) -> bool:
    """Whether these are distinct short steps in Python's own types, as in a large census."""
    return (
        set(map(type, steps)) == {tuple}
        and set(map(type, itertools.chain(*steps))) == {int}
        and len(_SHORT.intersection(steps)) == len(steps)
    )


def read_steps(steps: Any, variables: Any, names: Collection[str]) -> dict[Step, Any]:
    """Return the weights by step. They are not checked here. The names are no products."""
    if type(steps) in (list, tuple) and _are_usual(steps):
        return dict.fromkeys(sorted(steps), 1)
    if isinstance(steps, Unreadable):
        raise ValueError(steps.problem)
    if isinstance(steps, str):
        if len(steps) > limits.TEXT_LENGTH:
            raise limits.too_large("the number of characters", limits.TEXT_LENGTH)
        steps = listed_steps(steps)
    if isinstance(steps, Mapping):
        items = list(steps.items())
    elif isinstance(steps, str) or hasattr(steps, "numerator") or hasattr(steps, "exponents"):
        items = list(_from_polynomial(steps, variables, names).items())
    elif isinstance(steps, Iterable):
        items = _weighted(list(steps))
    else:
        raise TypeError(
            "expected a list of steps, a dict of weights, a step polynomial or a model's name, "
            f"not an object of type {type(steps).__name__}"
        )
    weights = {}
    for given, weight in items:
        step = _step(given)
        if step in weights:
            raise ValueError(
                f"the step {step} occurs twice; list it once, and only if it is meant to count "
                f"twice, give it a weight, as in {{{step}: 2}}"
            )
        weights[step] = weight
    return dict(sorted(weights.items()))


def check_dimension(steps: list[Step]) -> None:
    if not steps:
        raise ValueError("the step set is empty; a model needs steps with non-zero weights")
    a, b = max(steps, key=any)
    if all(a * j == b * i for i, j in steps):
        advice = f"; {_EMBEDDING}"
        if a * b < 0 and len(steps) > 1:  # one pair alone may be meant as two jumps
            advice = ", and the axes keep the walks on a segment"
        raise ValueError(
            f"the step set is one-dimensional: all steps lie on one line through 0{advice}"
        )


def looks_like_steps(text: str) -> bool:
    """Whether a text, which may be meant as a polynomial, lists the steps of a model."""
    try:
        steps = listed_steps(text)
        return isinstance(steps, list) and len({_step(_with_weight(s)[0]) for s in steps}) > 1
    except ValueError:
        return False
