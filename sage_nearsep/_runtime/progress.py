"""Progress bars, on standard error or in a notebook."""

import sys
from collections.abc import Iterable, Sized
from typing import Any, TypeVar

T = TypeVar("T")

_DELAY = 2  # seconds before a bar appears that nobody has asked for


def is_watched() -> bool:
    return sys.stderr.isatty() or "ipykernel" in sys.modules


def bar(unit: str, total: int | None, wanted: bool | None = None, **options: Any) -> Any:
    """Return a bar. By default it shows in a terminal or a notebook, once the wait is long."""
    from tqdm import tqdm

    tqdm.monitor_interval = 0  # its thread would be forked along with a guarded step
    disable = not (is_watched() if wanted is None else wanted)
    delay = 0 if wanted else _DELAY
    return tqdm(
        total=total, unit=f" {unit}", disable=disable, delay=delay, leave=bool(wanted), **options
    )


def shown(items: Iterable[T], unit: str) -> Iterable[T]:
    if not is_watched():
        return items
    return bar(unit, len(items) if isinstance(items, Sized) else None, iterable=items)
