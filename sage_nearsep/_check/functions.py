"""The function r of a claim on decoupling.

If r = f(x) - g(y) on the curve, the sum of r with alternating signs along a closed path is 0. This
module computes that sum modulo a prime, for Lemmas 12 and 14. It also carries r over to the smaller
curve of a deflation by taking a trace, for Lemma 16.
"""

from collections.abc import Sequence

from .._arith.failures import require
from .._arith.field import FlintField, to_terms
from .._arith.meter import Meter
from .._arith.padic import Matrix, value
from .._arith.places import Place
from .._arith.terms import Terms, TermsFraction, X, Y, bidegree
from .curve import StatedCurve


def on_small_curve(curve: StatedCurve) -> TermsFraction:
    """Lemma 16: return r, or after a deflation its trace, which decouples on P if r does on p."""
    if not curve.deflation:
        return curve.r
    field, parameter_count = curve.field, curve.field.parameter_count
    wide = FlintField(
        field.modulus, parameter_count + 2, field.meter
    )  # for z, and for a small number
    r, small = curve.r, wide.ring.gen(4 + parameter_count)
    for side, inner in enumerate((curve.deflation.u, curve.deflation.v)):
        a, b, top, bottom = (
            wide.polynomial({(*e[:side], 0, *e[side + 1 :], e[side]): c for e, c in q.items()})
            for q in (*inner, *r)
        )
        # The norm of bottom + small * top is that of bottom, times 1 + small * trace + ...
        norm = (
            wide.resultant(a - wide.ring.gen(side) * b, bottom + small * top, 3 + parameter_count)
            % small**2
        )
        field.meter.spend(len(norm) ** 2)
        terms = to_terms(norm / (norm // small).gcd(norm % small)).items()
        above, below = ({e[:-2]: c for e, c in terms if e[-1] == k} for k in (1, 0))
        r = above, below
    return r


def forms(field: FlintField, r: Sequence[Terms], place: Place) -> list[Matrix]:
    """Return the numerator and the denominator modulo l, as forms of one bidegree."""
    m, n = (1 + max(bidegree(q)[side] for q in r) for side in (X, Y))
    images = [field.image(q, place) for q in r]
    return [[row + [0] * (n - len(row)) for row in q + [[]] * (m - len(q))] for q in images]


def chart(form: Matrix, point: tuple[int, int], prime: int) -> Matrix:
    """Invert each variable whose label is the prime, which stands for infinity."""
    rows = form[::-1] if point[X] == prime else form
    return [row[::-1] for row in rows] if point[Y] == prime else rows


def at(form: Matrix, point: tuple[int, int], prime: int) -> int:
    rows, (x, y) = chart(form, point, prime), point
    return value([value(row, y) % prime for row in rows], x) % prime


def corners(labels: Sequence[int]) -> list[tuple[int, int]]:
    """Return the points (x0, y0), (x1, y0), (x1, y1), ... of a closed path x0, y0, x1, ..."""
    steps = enumerate(zip(labels, [*labels[1:], *labels[:1]]))
    return [(b, a) if k % 2 else (a, b) for k, (a, b) in steps]


def alternating_sum(r: Sequence[Matrix], labels: Sequence[int], prime: int) -> int | None:
    """Return the sum of r along a closed path; ``None`` if the denominator vanishes on it."""
    total = 0
    for k, point in enumerate(corners(labels)):
        top, bottom = (at(form, point, prime) for form in r)
        if not bottom:
            return None
        total += (-1) ** k * top * pow(bottom, -1, prime)
    return total % prime


def check_sum(field: FlintField, r: TermsFraction, place: Place, labels: Sequence[int]) -> None:
    images = forms(field, r, place)
    field.meter.spend(len(labels) * len(images[0]) * len(images[0][0]) * 4 * Meter.PYTHON_STEP)
    total = alternating_sum(images, labels, place.prime)
    require(total is not None, "the denominator of r vanishes on the path")
    require(total, "the alternating sum of r is 0")
