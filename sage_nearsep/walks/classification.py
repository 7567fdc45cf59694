r"""
Classify many models in one run.

::

    sage: from sage_nearsep.walks import census, quadrant_models
    sage: census(quadrant_models(range(-1, 2)), progress=False)
    orbit size   models
             4       16
             6        5
             8        2
      infinite       56
     undecided        0
        failed        0
         total       79
"""

import contextlib
import os
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import Executor
from typing import Any

from .._runtime.deadline import seconds
from ._census.journal import WholeLines, is_compressed
from ._census.report import Summary
from ._census.rows import Settings, parse
from ._census.running import run_census


def census(
    models: Iterable[Any],
    path: Any = None,
    workers: int | None = None,
    executor: Executor | None = None,
    timeout: float | None = 60,
    progress: bool | None = None,
    decouple: bool = False,
    retry: bool = False,
    nature: bool = False,
) -> Summary:
    r"""
    Classify each model, and return a summary that prints as a table.

    The models stream through in constant memory. One that fails or stays undecided is
    recorded as such and stops nothing.

    INPUT:

    - ``models`` -- an iterable of :class:`WalkModel`, or of anything that it accepts
    - ``path`` -- a file for one JSON line per model, with its certificate. If it holds the
      start of this census, from a run that was killed at any moment, the run resumes there.
      A name that ends in ``.gz`` gives a compressed file.
    - ``workers`` -- the number of local processes; by default one for each core. With an
      ``executor``, the number of its workers, if that is above 8.
    - ``executor`` -- any :class:`concurrent.futures.Executor` whose workers have this package
    - ``timeout`` -- seconds for each model
    - ``progress`` -- whether to show a bar; by default, in a terminal or a notebook
    - ``decouple`` -- whether each row also decides if `xy` decouples
    - ``retry`` -- whether the file's undecided and failed rows are tried again, in place; and also
      those that do not say whether the series is algebraic or D-finite
    - ``nature`` -- whether each row also has the answers of :meth:`WalkModel.nature`

    OUTPUT: an object with ``total``, with ``counts`` for the statuses ``"finite"``,
    ``"infinite"``, ``"undecided"`` and ``"failed"``, and with ``orbit_sizes``, the number
    of models for each finite size. With ``decouple``, ``decoupling`` counts those verdicts.
    With ``nature``, the attribute ``nature`` counts what was proved of the series.
    ``failures`` has the position and the reason of each of the first 100 failed models.

    EXAMPLES::

        sage: from sage_nearsep.walks import census
        sage: summary = census(["gessel", "W S N E NE", "N S"], progress=False)
        sage: summary.counts
        {'failed': 1, 'finite': 1, 'infinite': 1, 'undecided': 0}
        sage: census(["gessel", "king"], progress=False, decouple=True).decoupling
        {'decouples': 1, 'does not decouple': 1, 'undecided': 0}
    """
    timeout = None if timeout is None else seconds(timeout)
    if isinstance(models, (str, bytes, Mapping)) or not isinstance(models, Iterable):
        raise TypeError("models must be a list or an iterator of models; put one model in a list")
    if executor is not None and not hasattr(executor, "submit"):
        raise TypeError(f"executor must be a concurrent.futures.Executor, not {executor!r}")
    return run_census(
        models,
        path,
        workers,
        executor,
        Settings(timeout, bool(decouple), bool(nature)),
        progress,
        retry,
    )


def read_census(path: Any) -> Iterator[dict[str, Any]]:
    r"""
    Return an iterator over the rows of a census file, plain or compressed, as dictionaries.

    A torn last line, which a killed run may leave, is skipped. A compressed file in which bytes
    have changed raises :class:`ValueError`.

    EXAMPLES::

        sage: from sage_nearsep import Certificate
        sage: from sage_nearsep.walks import census, read_census
        sage: path = tmp_filename(ext=".jsonl")
        sage: _ = census(["gessel"], path, progress=False)
        sage: row, = read_census(path)
        sage: row["orbit_size"], Certificate.from_json(row["certificate"]).verify()
        (8, True)
    """
    with open(os.fspath(path), "rb") as file:
        reader = WholeLines(file, path, is_compressed(file, path))
        yield from (parse(line, f"{path}, line {number}") for number, line in reader)
        with contextlib.suppress(ValueError):  # a whole row may lack only its line end
            yield parse(reader.rest, path)
