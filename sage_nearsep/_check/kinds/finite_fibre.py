"""Lemma 9: on a finite orbit, a function that decouples is a difference modulo a prime too."""

from dataclasses import dataclass
from typing import ClassVar

from flint import nmod_mat, nmod_mpoly_ctx, nmod_poly

from ..._arith.failures import require
from ..._arith.meter import Meter
from ..._arith.padic import Matrix
from ..._arith.places import Place
from ..._arith.terms import TermsFraction, X, Y, degree_in
from ..claims import Claim
from ..curve import StatedCurve
from ..functions import forms, on_small_curve


@dataclass(frozen=True)
class FiniteFibre:
    """On the points modulo l with f = g = value, r is no function of x minus one of y."""

    kind: ClassVar[str] = "finite-fibre"
    claim: ClassVar[Claim] = Claim.DOES_NOT_DECOUPLE
    f: TermsFraction
    g: TermsFraction
    place: Place
    value: int

    def check(self, curve: StatedCurve) -> None:
        field, prime = curve.field, self.place.prime
        xs, ys = self._fibre(curve, X), self._fibre(curve, Y)
        require(field.vanishes_on(curve.terms, self.f, self.g), "f - g is not 0 on the curve")
        p = field.image(curve.terms, self.place)
        top, bottom = forms(field, on_small_curve(curve), self.place)
        d, e, (m, n), (a, b) = xs.degree(), ys.degree(), curve.bidegree, (len(top), len(top[0]))
        field.meter.spend(d * n * (d + e + b) * (d + e + Meter.PYTHON_STEP))
        field.meter.spend((m * b + n * a) ** 2 * (n + b) ** 2)
        *lower, leading = (nmod_poly(list(column), prime) for column in zip(*p))
        common, inverse, _ = leading.xgcd(xs)
        require(common.is_one(), "a point of the fibre lies at infinity")
        require(_norm(p, bottom, prime).gcd(xs).is_one(), "r is not finite on the fibre")
        recurrence = [-column * inverse % xs for column in lower]

        # A function on the fibre is a list of n coefficients of powers of y, modulo xs.
        def times_y(function: list[nmod_poly]) -> list[nmod_poly]:
            return [(q + function[-1] * c) % xs for q, c in zip([xs * 0, *function], recurrence)]

        def restricted(form: Matrix) -> list[nmod_poly]:
            function = [xs * 0] * n
            for column in reversed(list(zip(*form))):
                function = times_y(function)
                function[0] = (function[0] + nmod_poly(list(column), prime)) % xs
            return function

        along_x, along_y = [restricted(bottom)], [restricted(bottom)]
        for _ in range(d - 1):
            along_x.append([q.left_shift(1) % xs for q in along_x[-1]])
        for _ in range(e - 1):
            along_y.append(times_y(along_y[-1]))
        rows = [
            [int(q[k]) for q in function for k in range(d)]
            for function in (*along_x, *along_y, restricted(top))
        ]
        ranks = (nmod_mat(some, prime).rank() for some in (rows, rows[:-1]))
        require(next(ranks) > next(ranks), "r is a difference on this fibre")

    def _fibre(self, curve: StatedCurve, side: int) -> nmod_poly:
        """Return the polynomial of the values on one side, which must be finite and distinct."""
        prime, h = self.place.prime, (self.f, self.g)[side]
        size = degree_in(side, *h)
        top, bottom = (
            nmod_poly([c for row in curve.field.image(q, self.place) for c in row], prime)
            for q in h
        )
        form = top - bottom * (self.value % prime)
        require(
            form.degree() == size > 0 and form.gcd(form.derivative() * bottom).is_one(),
            "the values of the fibre are not finite and distinct",
        )
        return form


def _norm(p: Matrix, q: Matrix, prime: int) -> nmod_poly:
    """Return the resultant in y."""
    ring = nmod_mpoly_ctx.get(("v", 2), modulus=prime)
    first, second = (
        ring.from_dict({(i, j): c for i, row in enumerate(h) for j, c in enumerate(row) if c})
        for h in (p, q)
    )
    found = {int(e[X]): int(c) for e, c in first.resultant(second, Y).terms()}
    return nmod_poly([found.get(k, 0) for k in range(max(found, default=0) + 1)], prime)
