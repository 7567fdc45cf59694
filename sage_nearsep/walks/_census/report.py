"""The summary of a census."""

import html
import json
from collections import Counter
from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import Any

from ..._check.claims import Claim
from ..._check.lines.rows import STATUSES
from ..._check.walks.rules import CLAIMS
from ..._output.pages import Page
from ..._output.typeset import escaped
from ..._runtime.sage import SageObject

_VERDICTS = {True: Claim.DECOUPLES.value, False: Claim.DOES_NOT_DECOUPLE.value, None: "undecided"}
_NATURES = sorted(
    CLAIMS,
    key=lambda claim: (
        None in CLAIMS[claim],
        CLAIMS[claim].count(False),
        -CLAIMS[claim].count(True),
    ),
)
_KEPT, _SHOWN = 100, 10  # failures
OnFailure = Callable[[int, str], None]  # takes a model's position and the reason
_USUAL = b'"status": "infinite"'
DECOUPLES, NATURE = b'"decouples":', b'"d_finite":'  # the keys that tell a census's options
_USUAL_NATURE = b'"algebraic": false, "d_finite": false, "d_algebraic": null,'


class Summary(Page, SageObject):
    """The counts of a census: ``total``, ``counts`` by status, and ``orbit_sizes``.

    ``failures`` has the position and the reason of each of the first 100 failed models.
    If it asked whether xy decouples, ``decoupling`` counts those verdicts. If it asked for the
    nature of the series, ``nature`` counts what was proved of each.
    """

    nature: Mapping[str, int] = MappingProxyType({})  # for a summary that was saved without it

    def __init__(self, decouple: bool, nature: bool = False) -> None:
        self.nature = dict.fromkeys([*_NATURES, "undecided"], 0) if nature else {}
        self.total = 0
        self.failures: list[tuple[int, str]] = []
        self.counts = dict.fromkeys(STATUSES, 0)
        self.orbit_sizes: Counter[int] = Counter()
        self.decoupling = dict.fromkeys(_VERDICTS.values(), 0) if decouple else {}

    def _tables(self) -> list[list[tuple[Any, Any]]]:
        """Return the rows of each table, with its heading first."""
        statuses = [(status, self.counts[status]) for status in STATUSES[1:]]
        sizes = sorted(self.orbit_sizes.items())
        tables: list[Any] = [[("orbit size", "models"), *sizes, *statuses, ("total", self.total)]]
        if self.decoupling:
            tables.append([("xy", "models"), *self.decoupling.items()])
        if self.nature:
            counts = [(claim, n) for claim, n in self.nature.items() if n or claim == "undecided"]
            tables.append([("series", "models"), *counts])
        return tables

    def _reasons(self) -> list[str]:
        return [f"model {index} failed: {reason}" for index, reason in self.failures[:_SHOWN]]

    def __repr__(self) -> str:
        tables = self._tables()
        width = max(len(str(label)) for table in tables for label, _ in table)
        texts = ["\n".join(f"{a!s:>{width}}  {b!s:>7}" for a, b in table) for table in tables]
        return "\n".join(["\n\n".join(texts), *self._reasons()])

    def _repr_html_(self) -> str:
        blocks = []
        for (a, b), *rows in self._tables():
            cells = "".join(f"<tr><td>{label}</td><td>{number}</td></tr>" for label, number in rows)
            head = f"<thead><tr><th>{a}</th><th>{b}</th></tr></thead>"
            blocks.append(f"<table>{head}<tbody>{cells}</tbody></table>")
        return "\n".join([*blocks, *(f"<p>{html.escape(text)}</p>" for text in self._reasons())])

    def _formula_of_all(self) -> str:
        rows = (row for table in self._tables() for row in table)
        lines = r" \\ ".join(rf"\text{{{label}}} & \text{{{number}}}" for label, number in rows)
        return rf"\begin{{array}}{{rr}} {lines} \end{{array}}"

    def _document(self) -> str:
        lines = [r"\begin{tabular}{rr}"]
        for (a, b), *rows in self._tables():
            lines += [r"\hline", rf"{'$xy$' if a == 'xy' else a} & {b} \\", r"\hline"]
            lines += [rf"{label} & {number} \\" for label, number in rows]
        lines.append(r"\hline")
        lines += [
            rf"\multicolumn{{2}}{{p{{25em}}}}{{{escaped(text)}}} \\" for text in self._reasons()
        ]
        return "\n".join([*lines, r"\end{tabular}"])


def is_open(line: bytes) -> bool:
    """Whether a row has a question without an answer."""
    if _USUAL in line and DECOUPLES not in line and (NATURE not in line or _USUAL_NATURE in line):
        return False
    row = json.loads(line)
    # A later release may have a rule where an earlier one had none.
    questions = "decouples", "algebraic", "d_finite"
    return row["status"] in STATUSES[2:] or any(row.get(key, False) is None for key in questions)


def count(summary: Summary, lines: list[bytes], on_failure: OnFailure | None) -> None:
    summary.total += len(lines)
    natures: Any = summary.nature
    for line in lines:
        # The quotation marks of a message are escaped, so the key cannot stand in one.
        if _USUAL in line and not summary.decoupling and (not natures or _USUAL_NATURE in line):
            summary.counts["infinite"] += 1
            if natures:
                natures["not D-finite"] += 1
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
        if natures and row["status"] != "failed":
            natures[(row["nature_certificate"] or {"claim": "undecided"})["claim"]] += 1
