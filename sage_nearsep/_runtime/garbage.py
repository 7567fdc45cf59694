"""Python's collector of cycles, during work that makes many small objects."""

import contextlib
import gc
from collections.abc import Iterator

# New objects between two collections; a few batches of a census hold fewer. At Python's 700,
# the collector walks through all of Sage again and again, for a twelfth of a census's time.
_THRESHOLD = 50_000


@contextlib.contextmanager
def collected_rarely() -> Iterator[None]:
    before = gc.get_threshold()
    if not 0 < before[0] < _THRESHOLD:  # the user's choice, or that of a call in another thread
        yield
        return
    gc.set_threshold(_THRESHOLD, *before[1:])
    try:
        yield
    finally:
        gc.set_threshold(*before)
