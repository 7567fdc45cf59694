"""The counts of a model and the terms of its series, within the limit on memory."""

import contextlib
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

from .._arith.elements import truncated
from .._arith.field import FlintField, Polynomial
from .._arith.terms import A, Exponents, Terms, X, Y
from .._check.walks.model import StatedModel
from .._check.walks.steps import End, Step
from .._runtime import limits, progress
from .compiled import CompiledCounter
from .counter import Counter
from .numbers import Numbers, Polynomials, integers

T = TypeVar("T")
_BYTES_OF_A_TERM = 120  # of a series, beside its digits


def numbers_of(model: StatedModel, field: FlintField) -> Numbers:
    """Return the form of the counts for the numerators of the weights."""
    numerators = model.weighted_steps(field)
    if all(w.is_constant() for w in numerators.values()):
        return integers({s: int(w.leading_coefficient().p) for s, w in numerators.items()}, None)
    return Polynomials(numerators, field)


def _refuse_above_limit(size: float, advice: str) -> None:
    if size > limits.COUNT_MEMORY:
        raise limits.too_large(
            f"the memory for this count, about {size:.2g} bytes,",
            f"{limits.COUNT_MEMORY} bytes; {advice}",
        )


@contextlib.contextmanager
def _progress(counter: Counter, passes: int = 1) -> Iterator[Callable[[float], Any]]:
    """Yield a function that takes the cells that are done, since the layers differ in size."""
    if not progress.is_watched() or counter.length < 20:
        yield lambda cells: None
        return
    total = passes * sum(map(counter.cells, range(counter.length + 1)))
    layout = "counting: {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
    with progress.bar("cells", total, bar_format=layout) as bar:
        yield lambda cells: bar.update(min(cells, total - bar.n))


def _with_bar(items: Iterator[T], counter: Counter) -> Iterator[T]:
    with _progress(counter) as done:
        for n, item in enumerate(items):
            yield item
            done(counter.cells(n))


def coefficients_of_series(model: StatedModel, order: int) -> Iterator[Polynomial]:
    """Yield the first coefficients of Q, with t times the weights' denominator in place of t."""
    if order > limits.COUNT_MEMORY // 100:
        raise limits.too_large("the order", limits.COUNT_MEMORY // 100)
    field = model.field()
    numbers, length = numbers_of(model, field), max(order - 1, 0)
    counter = Counter(numbers, model.start, length, (None, None))
    cells = counter.cells(length)
    _refuse_above_limit(
        order * (numbers.bytes_at(length, cells) + _BYTES_OF_A_TERM * cells) / 2,
        "lower the order, or use count() for one end point",
    )
    rest = (0,) * (field.ring.nvars() - A)
    for _, table in zip(range(order), _with_bar(counter.tables(), counter)):
        terms = {}
        for point, count in table.items():
            if isinstance(count, int):
                terms[point + rest] = count
            else:
                terms.update({(*point, *e[A:]): c for e, c in count.terms()})
        yield field.reduce(field.ring.from_dict(terms))


def _chosen_loop(counter: Counter) -> Counter | CompiledCounter:
    """Return the quicker one of the loops that stay within the limit on memory."""
    length, tally = counter.length, counter.numbers.bytes_at(counter.length, 1)
    sizes: dict[Counter | CompiledCounter, float] = {
        counter: counter.peak_bytes() + length * (60 + tally)
    }
    if CompiledCounter.suits(counter):
        compiled = CompiledCounter(counter)
        # Exact counts from many primes keep all their residues, each as an object.
        sizes[compiled] = compiled.peak_bytes() + length * (60 + 10 * tally)
    advice = "lower the length, prescribe the end, or count modulo a prime"
    _refuse_above_limit(min(sizes.values()), advice)
    fitting = [loop for loop, size in sizes.items() if size <= limits.COUNT_MEMORY]
    # NumPy's estimate is the less certain one, so it must be clearly lower.
    is_quicker = fitting[1:] and 1.5 * counter.nanoseconds() < fitting[1].nanoseconds()
    return counter if is_quicker else fitting[-1]


def counting_seconds(model: StatedModel, length: int, end: End) -> float:
    """Return an estimate of the time for exact counts. It is infinite beyond the limits."""
    counter = Counter(numbers_of(model, model.field()), model.start, length, end)
    try:
        return _chosen_loop(counter).nanoseconds() / 10**9
    except limits.TooLargeError:
        return math.inf


def counted(numbers: Numbers, start: Step, length: int, target: End) -> Iterator[Any]:
    """Yield the number of walks to the end for each length up to the given one."""
    if length > limits.COUNT_MEMORY // 100:
        raise limits.too_large("the length", limits.COUNT_MEMORY // 100)
    counter = Counter(numbers, start, length, target)
    compiled = _chosen_loop(counter)
    if isinstance(compiled, Counter):
        return _with_bar(counter.counts(), counter)
    work = compiled.passes() * counter.total_cells()
    if work > limits.COUNT_WORK:
        raise limits.too_large(
            f"the work for this count, about {work:.2g} updates of a point,",
            f"{limits.COUNT_WORK:.0e}; lower the length, count modulo a prime, or use recurrence()",
        )
    with _progress(counter, compiled.passes()) as done:
        return compiled.counts(done)


def counted_polynomials(model: StatedModel, length: int, end: End) -> Iterator[Polynomial]:
    """Yield the numbers of walks to one end, each times a power of the weights' denominator."""
    field = model.field()
    counts = counted(numbers_of(model, field), model.start, length, end)
    return (field.reduce(field.ring.constant(1) * count) for count in counts)


def satisfy(
    model: StatedModel,
    series: Sequence[Polynomial],
    equation: Mapping[Exponents, Terms],
    order: int,
) -> bool:
    """Whether an equation holds modulo t^order, given its coefficient of each monomial in series.

    In the series, t times the weights' denominator stands in the place of t.
    """
    field, time = model.field(), model.time
    scaled = list(field.ring.gens())
    scaled[time] *= model.common_denominator(field)
    total, powers = field.ring.constant(0), [[q**0] for q in series]
    for exponents, terms in equation.items():
        term = field.reduce(field.polynomial(terms).compose(*scaled))
        for known, q, k in zip(powers, series, exponents):
            limits.checkpoint()
            while len(known) <= k:
                known.append(truncated(field, field.product(known[-1], q), [time], order))
            term = truncated(field, field.product(term, known[k]), [time], order)
        total += term
    return total.is_zero()


def series_to(model: StatedModel, order: int, end: End) -> Polynomial:
    """Return the first terms of the series of one end, in the form that ``satisfy`` takes."""
    t = model.field().ring.gen(model.time)
    return sum((c * t**n for n, c in enumerate(counted_polynomials(model, order, end))), 0 * t)


def section_and_points(model: StatedModel, order: int, points: Sequence[Step]) -> list[Polynomial]:
    """The same for Q(x, 0), and then for some points."""
    x, y, t = map(model.field().ring.gen, (X, Y, model.time))
    found = [0 * t] * (1 + len(points))
    for n, layer in enumerate(coefficients_of_series(model, order)):
        parts = [layer.subs({Y: 0})]
        parts += [(layer // (x**i * y**j)).subs({X: 0, Y: 0}) for i, j in points]
        found = [total + part * t**n for total, part in zip(found, parts)]
    return found
