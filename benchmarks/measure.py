"""Measure a call in a new process, so that no run profits from the caches of another."""

import os
import pickle
import resource
import signal
import statistics
import time
import traceback
from collections import Counter
from typing import Any, NamedTuple

from sage_nearsep import UndecidedError, near_separate
from sage_nearsep._algebra import primes
from sage_nearsep._runtime.forking import is_readable
from sage_nearsep._search.separation import criteria, graphs
from support import x, y


def _warm_up():
    """Let Sage load its code, on other input and other primes; then empty the package's caches."""
    first, primes._FIRST = primes._FIRST, 3 * 10**18 + 1
    primes._primes.clear()
    for p in "x^3 + x*y^2 - 5*y + 1", "x^2 - t*y - sqrt(7)", x**2 + x * y + y**2 - 5:
        near_separate(p, "x y")
    primes._FIRST = first
    primes._primes.clear()
    for cache in primes.line, primes._simple_roots, graphs._tables, criteria._is_separable:
        cache.cache_clear()


_warm_up()


class Figure(NamedTuple):
    seconds: float | None  # None if the cap was reached
    megabytes: float = 0  # the peak above that of the process with Sage and the input
    cap: float = 0
    value: Any = None

    def time(self):
        if self.seconds is None:
            return f"> {self.cap:g} s"
        return f"{self.seconds * 1000:.3g} ms" if self.seconds < 0.9995 else f"{self.seconds:.3g} s"

    def memory(self):
        return "" if self.seconds is None else f"{self.megabytes:.0f} MB"


def _peak():
    kinds = resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN
    return max(resource.getrusage(kind).ru_maxrss for kind in kinds) / 1024


def _once(call, cap, repeat):
    reader, writer = os.pipe()
    child = os.fork()
    if not child:
        try:
            os.setpgid(0, 0)
            _warm_up()  # again, as a forked process must first map and copy its pages
            for _ in range(repeat):
                call()
            before, start = _peak(), time.perf_counter()
            value = call()
            figure = Figure(time.perf_counter() - start, _peak() - before, cap, value)
            with open(writer, "wb") as pipe:
                pickle.dump(figure, pipe)
        except BaseException:
            traceback.print_exc()
        finally:
            os._exit(0)
    os.close(writer)
    with open(reader, "rb") as pipe:
        try:
            return pickle.load(pipe) if is_readable(reader, cap) else Figure(None, 0, cap)
        finally:
            os.killpg(child, signal.SIGKILL)
            os.waitpid(child, 0)


def measure(call, cap=120, warm=False):
    """Return the median of five runs; of three above a second, and one run above five seconds.

    With ``warm``, the second call in each process is measured.
    """
    runs = [_once(call, cap, warm)]
    if runs[0].seconds is None or runs[0].seconds > 5:
        return runs[0]
    runs += [_once(call, cap, warm) for _ in range(2 if runs[0].seconds > 1 else 4)]
    return runs[0]._replace(
        seconds=statistics.median(run.seconds or cap for run in runs),
        megabytes=max(run.megabytes for run in runs),
    )


TALLY = ["yes", "no", "undecided", "median", "slowest"]


def tally(ask, inputs):
    """Return the columns of ``TALLY`` for one question, asked of each input in this process."""
    counts, times = Counter(), []
    for given in inputs:
        start = time.perf_counter()
        try:
            counts[bool(ask(given))] += 1
        except UndecidedError:
            counts[None] += 1
        times.append(time.perf_counter() - start)
    spent = (Figure(t).time() for t in (statistics.median(times), max(times)))
    return [counts[True], counts[False], counts[None], *spent]


def table(title, header, rows):
    """Print a table in reStructuredText."""
    lines = [header, *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines)]
    rule = "  ".join("=" * width for width in widths)
    text = ["  ".join(map(str.ljust, line, widths)).rstrip() for line in lines]
    print(title, "", rule, text[0], rule, *text[1:], rule, "", sep="\n", flush=True)
