"""Step sets as users write them."""

import numbers
import re
from collections.abc import Iterable, Mapping
from typing import Any

from .._input.reading import read
from .._runtime import limits
from .._runtime.deadline import Deadline

Step = tuple[int, int]

COMPASS = {
    "N": (0, 1), "NE": (1, 1), "E": (1, 0), "SE": (1, -1),
    "S": (0, -1), "SW": (-1, -1), "W": (-1, 0), "NW": (-1, 1),
}  # fmt: skip

NAMED = {
    "simple": "N E S W",
    "king": "N NE E SE S SW W NW",
    "tandem": "N W SE",
    "kreweras": "W S NE",
    "reverse-kreweras": "E N SW",
    "double-kreweras": "W S NE E N SW",
    "gessel": "E W NE SW",
    "gouyou-beauchamps": "E W NW SE",
}

_PAIR = re.compile(r"[(\[{]\s*([-+]?[\d./]+)\s*,\s*([-+]?[\d./]+)\s*[)\]}]")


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
        if step.strip().upper() not in COMPASS:
            raise ValueError(f"unknown compass name {step!r}; use {', '.join(COMPASS)}")
        return COMPASS[step.strip().upper()]
    try:
        i, j = step
    except (TypeError, ValueError):
        raise ValueError(f"a step is a pair of integers or a compass name, not {step!r}") from None
    return integer(i, "a step's coordinate"), integer(j, "a step's coordinate")


def _from_polynomial(polynomial: Any, variables: Any) -> dict[Step, Any]:
    input_ring, ((top, bottom),) = read([polynomial], variables, Deadline(), new_ring=True)
    if len(input_ring.names.variables) < 2:
        raise ValueError(
            "the step polynomial has fewer than two variables, so the model is empty or "
            "one-dimensional"
        )
    field = input_ring.field
    below = [(j, q) for j, q in enumerate(field.columns(bottom, 0)) if q]
    if len(below) > 1 or len(below[0][1].coefficients()) > 1:
        raise ValueError("a step polynomial must be a Laurent polynomial, such as x*y + 1/x + 1/y")
    b, monomial = below[0]
    return {
        (i - monomial.degree(), j - b): input_ring.scalar(c / monomial.leading_coefficient())
        for j, column in enumerate(field.columns(top, 0))
        for i, c in column.dict().items()
    }


def _from_text(text: str) -> Any:
    """Return the steps that a text lists, or else the text, as a step polynomial."""
    text = text.strip().replace("\u2212", "-")
    name = re.sub(r"[\s_\u2013-]+", "-", text.lower())
    words = re.findall(r"[^\s,;\[\]{}'\"]+", NAMED.get(name, text))
    if all(word.upper() in COMPASS for word in words):
        return words
    if _PAIR.search(text) and not _PAIR.sub("", text).strip(" \t\r\n,;[]{}()"):
        pairs = _PAIR.findall(text)
        return [[int(c) if c.lstrip("+-").isdigit() else c for c in pair] for pair in pairs]
    if re.fullmatch("[a-z]{3,}(-[a-z]+)*", name):
        raise ValueError(f"unknown model {text!r}; the named models are {', '.join(NAMED)}")
    return text


def read_steps(steps: Any, variables: Any) -> dict[Step, Any]:
    """Return the weights by step. They are not checked here."""
    if isinstance(steps, str):
        steps = _from_text(steps)
    if isinstance(steps, Mapping):
        items = list(steps.items())
    elif isinstance(steps, str) or hasattr(steps, "numerator") or hasattr(steps, "exponents"):
        items = list(_from_polynomial(steps, variables).items())
    elif isinstance(steps, Iterable):
        items = [(step, 1) for step in steps]
    else:
        raise TypeError(
            "expected a list of steps, a dict of weights, a step polynomial or a model's name, "
            f"not an object of type {type(steps).__name__}"
        )
    weights = {}
    for given, weight in items:
        step = _step(given)
        if step in weights:
            raise ValueError(f"the step {step} occurs twice; give it a weight, as in {{{step}: 2}}")
        weights[step] = weight
    return dict(sorted(weights.items()))


def check_dimension(steps: list[Step]) -> None:
    if not steps:
        raise ValueError("the step set is empty; a model needs steps with non-zero weights")
    a, b = max(steps, key=any)
    if all(a * j == b * i for i, j in steps):
        raise ValueError("the step set is one-dimensional: all steps lie on one line through 0")
