"""``sage-nearsep census``"""

import itertools
import math
import sys
from argparse import Namespace
from array import array
from collections.abc import Iterable
from typing import Any

from .._input.statements import Statement
from .._input.walks.steps import Unreadable
from ..walks import quadrant_models
from ..walks._census.rows import Settings
from ..walks._census.running import run_census
from . import BAD_INPUT, DONE, UNDECIDED, files, lists


def run(options: Namespace) -> int:
    models: Iterable[Any]
    numbers = array("L")  # the line of each model in the file

    def model_of(entry: Statement) -> Any:
        numbers.append(entry.line)
        return (
            Unreadable(entry.text, entry.problem) if entry.problem else files.printable(entry.text)
        )

    def show_failure(index: int, reason: str) -> None:
        place = f"{options.file}, line {numbers[index]}" if numbers else f"model {index}"
        print(f"sage-nearsep: {place}: {reason}", file=sys.stderr)

    if options.coordinates:
        low, high = options.coordinates
        if low > high:
            raise ValueError("--coordinates takes the least and then the greatest coordinate")
        models = quadrant_models(range(low, high + 1))
    else:
        entries = lists.entries(options.file, options.encoding, lists=False)
        first = next(entries, None)  # an unreadable file fails before the output is opened
        if first is None:
            raise ValueError(f"{options.file} holds no model")
        models = map(model_of, itertools.chain([first], entries))
    timeout = None if options.timeout == math.inf else options.timeout
    summary = run_census(
        models,
        options.output,
        options.workers,
        None,
        Settings(timeout, options.decouple, options.nature),
        False if options.quiet else None,
        options.retry,
        show_failure,
    )
    print(summary)
    if summary.counts["failed"]:
        return BAD_INPUT
    tables = summary.counts, summary.decoupling, summary.nature
    return UNDECIDED if any(table.get("undecided") for table in tables) else DONE
