"""The model that a certificate is about: weighted steps and a start.

The weights lie in the certificate's field and are free of t, which is one of its parameters.
They are stored as numerators over one common denominator.
"""

import dataclasses
import math
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from flint import arb, fmpq, fmpq_poly

from ..._arith.factoring import joint_terms
from ..._arith.failures import require
from ..._arith.field import FlintField, FlintFraction, Polynomial, degree
from ..._arith.meter import Meter
from ..._arith.names import Names
from ..._arith.places import Modulus, is_relative
from ..._arith.precision import precision
from ..._arith.roots import real_root, value_at
from ..._arith.terms import PARAMETERS, A, Terms, X, Y
from ..record import Record
from .steps import Step, usable_steps

OTHER_MODEL = "the certificate is about another model"


@dataclass(frozen=True)
class StatedModel:
    """Without ``weights``, each step has the weight 1 and there is no ``denominator``."""

    modulus: Modulus
    names: Names
    steps: tuple[Step, ...]
    start: Step
    weights: tuple[Terms, ...] = ()
    denominator: Terms | None = None

    @property
    def time(self) -> int:
        """The position of t among the exponents."""
        return A + 1 + self.names.parameters.index("t")

    @property
    def shift(self) -> Step:
        """The least a, b >= 0 for which x^a y^b S is a polynomial."""
        xs, ys = zip(*self.steps)
        return -min(0, *xs), -min(0, *ys)

    def field(self, meter: Meter | None = None) -> FlintField:
        return FlintField(self.modulus, len(self.names.parameters), meter)

    def check(self, meter: Meter) -> None:
        """The standing hypotheses of every claim about a model."""
        steps, names = self.steps, self.names
        require(steps and len(set(steps)) == len(steps), "the steps are not distinct")
        require(min(self.start) >= 0, "the start is outside the quadrant")
        is_named = names.variables == ("x", "y") and names.is_plane and "t" in names.parameters
        require(is_named, "the certificate lacks x, y or t")
        if self.weights or self.denominator is not None or len(self.modulus) > 2:
            field = self.field(meter)
            field.check()
            require(len(self.weights) in (0, len(steps)), "each step needs one weight")
            require(bool(self.weights) == bool(self.denominator), "the denominator does not fit")
            require(all(self.weights), "a step has the weight 0")
            for q in field.minimal, self.common_denominator(field), *self.numerators(field):
                is_free = all(degree(q, k) == 0 for k in (X, Y, self.time))
                require(is_free, "a weight involves x, y or t")

    def numerators(self, field: FlintField) -> list[Polynomial]:
        return [*map(field.polynomial, self.weights)] or [field.ring.constant(1)] * len(self.steps)

    def common_denominator(self, field: FlintField) -> Polynomial:
        return field.polynomial(self.denominator) if self.denominator else field.ring.constant(1)

    def weighted_steps(self, field: FlintField) -> dict[Step, Polynomial]:
        """Return the numerator of each step's weight."""
        return dict(zip(self.steps, self.numerators(field)))

    def step_polynomial(self, field: FlintField) -> Polynomial:
        """Return x^a y^b S, times the common denominator."""
        (a, b), (x, y) = self.shift, field.ring.gens()[:A]
        terms = (
            w * x ** (a + i) * y ** (b + j) for (i, j), w in self.weighted_steps(field).items()
        )
        return sum(terms, 0 * x)

    def kernel(self, field: FlintField, time: FlintFraction | None = None) -> Polynomial:
        """Return x^a y^b (1 - t S), times the denominators of the weights and of a value of t."""
        (a, b), (x, y) = self.shift, field.ring.gens()[:A]
        corner, steps = x**a * y**b * self.common_denominator(field), self.step_polynomial(field)
        if time is None:
            return corner - field.ring.gen(self.time) * steps
        return field.product(corner, time[1]) - field.product(steps, time[0])

    def check_curve(self, record: Record, meter: Meter) -> None:
        """A certificate about a curve is over this field, and about this model's kernel."""
        require((record.modulus, record.names) == (self.modulus, self.names), OTHER_MODEL)
        field = self.field(meter)
        require(
            field.proportional(field.polynomial(record.polynomial), self.kernel(field)), OTHER_MODEL
        )

    def mirrored(self) -> "StatedModel":
        """Return the same walks with x and y exchanged."""
        steps = tuple((j, i) for i, j in self.steps)
        return dataclasses.replace(self, steps=steps, start=(self.start[Y], self.start[X]))

    def reversed(self, start: Step) -> "StatedModel":
        """Return the model of the negated steps. Its walks are those of this one, run backwards."""
        return dataclasses.replace(self, steps=tuple((-i, -j) for i, j in self.steps), start=start)

    def reduced(self) -> "StatedModel":
        """Lemma 20: drop the steps that lead nowhere, and divide each coordinate by its gcd."""
        # If one step leads away from both axes, all can be taken. In sorted steps it comes late.
        if any(i > 0 and j > 0 for i, j in self.steps[::-1]) and (0, 0) not in self.steps:
            return self.divided()
        kept = set(usable_steps(self.steps, self.start)) - {(0, 0)}
        return self.restricted(kept).divided()

    def restricted(self, kept: Collection[Step]) -> "StatedModel":
        """Return the model that has only some of the steps."""
        if len(kept) == len(self.steps):
            return self
        steps = tuple(step for step in self.steps if step in kept)
        weights = tuple(w for step, w in zip(self.steps, self.weights) if step in kept)
        return dataclasses.replace(self, steps=steps, weights=weights)

    @property
    def strides(self) -> Step:
        """The gcd of the first coordinates of the steps, and that of the second."""
        along_x = math.gcd(*[i for i, _ in self.steps])
        along_y = math.gcd(*[j for _, j in self.steps])
        return along_x or 1, along_y or 1

    def divided(self) -> "StatedModel":
        """Return the same walks on a lattice whose strides are 1."""
        a, b = self.strides
        if a == b == 1:
            return self
        return dataclasses.replace(
            self,
            steps=tuple((i // a, j // b) for i, j in self.steps),
            start=(self.start[X] // a, self.start[Y] // b),
        )

    def at(self, values: Sequence[fmpq], meter: Meter) -> "StatedModel":
        """Return the model with numbers for its symbolic weights. The value for t is not used."""
        field = self.field(meter)
        require(len(values) == field.parameter_count, "each parameter needs one value")
        given = [field.minimal, *self.numerators(field), self.common_denominator(field)]
        bits = sum(value.height_bits() for value in values) * max(q.total_degree() for q in given)
        meter.spend(sum(map(len, given)) * (1 + int(bits) / 64) ** 2)
        minimal, *tops, bottom = (q.subs(dict(enumerate(values, A + 1))) for q in given)
        require(not bottom.is_zero(), "the denominator of the weights vanishes")
        require(all(c.q == 1 for c in minimal.coeffs()), "the generator is not integral")
        modulus = tuple(int(c.leading_coefficient().p) for c in field.coefficients(minimal, A))
        kept = [(step, top) for step, top in zip(self.steps, tops) if not top.is_zero()]
        *weights, denominator = joint_terms(*(top for _, top in kept), bottom)
        steps = tuple(step for step, _ in kept)
        return StatedModel(modulus, self.names, steps, self.start, tuple(weights), denominator)

    @property
    def is_numeric(self) -> bool:
        """Whether the weights are algebraic numbers."""
        tables = *self.weights, self.denominator or {}
        has_parameter = any(any(e[PARAMETERS]) for terms in tables for e in terms)
        return not has_parameter and not is_relative(self.modulus)

    def in_generator(self) -> list[fmpq_poly]:
        """Return the numerators and then the denominator, for weights that are numbers."""
        require(self.is_numeric, "a weight is symbolic")
        one: Terms = {(0, 0, 0): 1}
        found = []
        for terms in *(self.weights or [one] * len(self.steps)), self.denominator or one:
            table = {e[A]: c for e, c in terms.items()}
            found.append(fmpq_poly([table.get(k, 0) for k in range(max(table) + 1)]))
        return found

    def generator_ball(self, embedding: int, bits: int) -> arb:
        """Return the generator as the real root of its polynomial that has this position."""
        require(self.is_numeric, "a weight is symbolic")
        return real_root(self.modulus, embedding, bits)

    def positive_weights(self, embedding: int, bits: int) -> list[arb]:
        """Return balls round the weights, each of which holds positive numbers only."""
        with precision(bits):
            generator = self.generator_ball(embedding, bits)
            *tops, bottom = (value_at(q, generator) for q in self.in_generator())
            weights = [top / bottom for top in tops]
        require(all(weight > 0 for weight in weights), "a weight is not positive")
        return weights


def plain_kernel(steps: Iterable[Step], shift: Step) -> Terms:
    """Return the terms of the kernel for the weight 1, which a census needs millions of times."""
    return {(*shift, 0, 0): 1, **dict.fromkeys(map(_exponents(*shift), steps), -1)}


@lru_cache(maxsize=64)
def _exponents(a: int, b: int) -> Callable[[Step], tuple[int, ...]]:
    return lru_cache(maxsize=256)(lambda step: (a + step[0], b + step[1], 0, 1))
