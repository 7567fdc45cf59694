"""The summary of a census."""

import json
from collections import Counter
from collections.abc import Callable
from typing import Any

from ..._check.claims import Claim
from ..._check.lines.rows import STATUSES

_VERDICTS = {True: Claim.DECOUPLES.value, False: Claim.DOES_NOT_DECOUPLE.value, None: "undecided"}
_KEPT, _SHOWN = 100, 10  # failures
OnFailure = Callable[[int, str], None]  # takes a model's position and the reason
_USUAL = b'"status": "infinite"'


class Summary:
    """The counts of a census: ``total``, ``counts`` by status, and ``orbit_sizes``.

    ``failures`` has the position and the reason of each of the first 100 failed models.
    If it asked whether xy decouples, ``decoupling`` counts those verdicts.
    """

    def __init__(self, decouple: bool) -> None:
        self.total = 0
        self.failures: list[tuple[int, str]] = []
        self.counts = dict.fromkeys(STATUSES, 0)
        self.orbit_sizes: Counter[int] = Counter()
        self.decoupling = dict.fromkeys(_VERDICTS.values(), 0) if decouple else {}

    def __repr__(self) -> str:
        lines: list[tuple[Any, Any]] = [("orbit size", "models"), *sorted(self.orbit_sizes.items())]
        lines += [
            *((status, self.counts[status]) for status in STATUSES[1:]),
            ("total", self.total),
        ]
        if self.decoupling:
            lines += [("", ""), ("xy", "models"), *self.decoupling.items()]
        width = max(len(str(label)) for label, _ in lines)
        table = [f"{a!s:>{width}}  {b!s:>7}".rstrip() for a, b in lines]
        reasons = [f"model {index} failed: {reason}" for index, reason in self.failures[:_SHOWN]]
        return "\n".join(table + reasons)


def is_open(line: bytes) -> bool:
    """Whether a row has a question without an answer."""
    if _USUAL in line and b'"decouples"' not in line:
        return False
    row = json.loads(line)
    return row["status"] in STATUSES[2:] or row.get("decouples", False) is None


def count(summary: Summary, lines: list[bytes], on_failure: OnFailure | None) -> None:
    summary.total += len(lines)
    for line in lines:
        # The quotation marks of a message are escaped, so the key cannot stand in one.
        if _USUAL in line and not summary.decoupling:
            summary.counts["infinite"] += 1
            continue
        row = json.loads(line)
        summary.counts[row["status"]] += 1
        if row["status"] == "failed" and on_failure:
            on_failure(row["index"], row["message"])
        elif row["status"] == "failed" and len(summary.failures) < _KEPT:
            summary.failures.append((row["index"], row["message"]))
        if row["status"] == "finite":
            summary.orbit_sizes[row["orbit_size"]] += 1
        if summary.decoupling and row["status"] != "failed":
            summary.decoupling[_VERDICTS[row["decouples"]]] += 1
