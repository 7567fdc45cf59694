"""The progress bar and the summary of a census."""

import sys
import time
from collections import Counter
from typing import Any

from .._check.encoding import Json
from .._check.rows import STATUSES


class Summary:
    """The counts of a census: ``total``, ``counts`` by status, and ``orbit_sizes``."""

    def __init__(self) -> None:
        self.total = 0
        self.counts = dict.fromkeys(STATUSES, 0)
        self.orbit_sizes: Counter[int] = Counter()

    def _add(self, row: Json) -> None:
        self.total += 1
        self.counts[row["status"]] += 1
        if row["status"] == "finite":
            self.orbit_sizes[row["orbit_size"]] += 1

    def __repr__(self) -> str:
        lines: list[tuple[Any, Any]] = [("orbit size", "models"), *sorted(self.orbit_sizes.items())]
        lines += [(status, self.counts[status]) for status in STATUSES[1:]]
        return "\n".join(f"{a!s:>10}  {b!s:>7}" for a, b in [*lines, ("total", self.total)])


class Progress:
    def __init__(self, wanted: bool | None, total: int | None) -> None:
        interactive = sys.stderr.isatty() or "ipykernel" in sys.modules
        self._shown, self._total = interactive if wanted is None else wanted, total
        self._start = self._due = time.monotonic()

    def update(self, summary: Summary, last: bool = False) -> None:
        now = time.monotonic()
        if not self._shown or (now < self._due and not last):
            return
        self._due, width = now + 0.25, 24
        if last or self._total:
            done = width * summary.total // max(self._total or summary.total, 1)
            bar = ("#" * done).ljust(width, ".")
        else:  # with an unknown total the mark goes round
            bar = ("." * (int(4 * (now - self._start)) % width) + "#").ljust(width, ".")
        total = f"/{self._total}" if self._total else ""
        print(
            f"\r[{bar}] {summary.total}{total} models, {summary.counts['finite']} finite, "
            f"{now - self._start:.0f} s",
            end="\n" if last else "",
            file=sys.stderr,
            flush=True,
        )
