"""``sage-nearsep census``"""

import itertools
from argparse import Namespace
from collections.abc import Iterable
from typing import Any

from ..walks import census, quadrant_models
from ..walks._steps import Unreadable
from . import BAD_INPUT, DONE, UNDECIDED, files


def run(options: Namespace) -> int:
    models: Iterable[Any]
    if options.coordinates:
        low, high = options.coordinates
        if low > high:
            raise ValueError("--coordinates takes the least and then the greatest coordinate")
        models = quadrant_models(range(low, high + 1))
    else:
        entries = files.entries(options.file, options.encoding, lists=False)
        first = next(entries, None)  # an unreadable file fails before the output is opened
        if first is None:
            raise ValueError(f"{options.file} holds no model")
        models = (
            Unreadable(entry.text, entry.problem) if entry.problem else files.printable(entry.text)
            for entry in itertools.chain([first], entries)
        )
    progress = False if options.quiet else None
    settings = options.timeout, progress, options.decouple, options.retry
    summary = census(models, options.output, options.workers, None, *settings)
    print(summary)
    if summary.counts["failed"]:
        return BAD_INPUT
    return UNDECIDED if summary.counts["undecided"] or summary.decoupling.get("undecided") else DONE
