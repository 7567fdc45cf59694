"""Lengths, starts and ends as users write them."""

import numbers
import re
from collections.abc import Iterable
from typing import Any

from ..._check.walks.steps import End, Step
from ..._runtime import limits

_POINT = re.compile(r"[(\[]?\s*(-?\d{1,30})\s*(?:,|\s)\s*(-?\d{1,30})\s*[)\]]?")
_ENDS: dict[End, str] = {  # without spaces, hyphens and articles
    (None, None): "anywhere any free none",
    (None, 0): "xaxis horizontalaxis horizontal y=0",
    (0, None): "yaxis verticalaxis vertical x=0",
    (0, 0): "origin",
}


def _key(text: str) -> str:
    return re.sub(r"\b(on|at|the)\b|[\s_$\u2010-\u2013-]", "", text.lower())


def natural_number(value: Any, what: str) -> int:
    """Return a length, an order or a coordinate, or say why it is none."""
    if isinstance(value, bool) or not isinstance(value, numbers.Rational) or value != int(value):  # type: ignore[call-overload]
        raise TypeError(f"{what} must be an integer, not {value!r}")
    number: int = int(value)  # type: ignore[call-overload]
    if number < 0:
        raise ValueError(f"{what} must not be negative, but it is {number}")
    return number


def quadrant_point(value: Any, what: str) -> Step:
    """Return the start or the end of a walk."""
    if isinstance(value, str) and (match := _POINT.fullmatch(value.strip())):
        value = int(match[1]), int(match[2])
    elif isinstance(value, str) and _key(value) == "origin":
        value = 0, 0
    is_sequence = isinstance(value, Iterable) and not isinstance(value, (str, bytes, set, dict))
    coordinates = list(value) if is_sequence else []
    if len(coordinates) != 2:
        raise TypeError(f"the {what} must be a point, such as (0, 0), not {value!r}")
    try:
        i, j = (natural_number(c, f"a coordinate of the {what}") for c in coordinates)
    except ValueError:
        raise ValueError(
            f"the {what} {tuple(coordinates)} lies outside the quadrant; it has a negative "
            f"coordinate"
        ) from None
    if max(i, j) > limits.START:
        raise limits.too_large(f"a coordinate of the {what}", limits.START)
    return i, j


def end_of(value: Any) -> End:
    """Return a point, an axis or a free end."""
    if value is None:
        return None, None
    if isinstance(value, (tuple, list)) and any(c is None for c in value):
        for end in _ENDS:
            if end == tuple(value):
                return end
    if not isinstance(value, str) or _POINT.fullmatch(value.strip()):
        return quadrant_point(value, "end")
    for end, spellings in _ENDS.items():
        if _key(value) in spellings.split():
            return end
    raise ValueError(
        f'the end must be a point such as (0, 0), "x-axis" (where y = 0), "y-axis" (where x = 0) '
        f'or "anywhere", not {value!r}'
    )


def end_as_given(end: End) -> Any:
    """Return the usual spelling of an end."""
    names: dict[End, str | None] = {(None, None): None, (None, 0): "x-axis", (0, None): "y-axis"}
    return names.get(end, end)
