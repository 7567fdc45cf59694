"""The minimal polynomial of the series of the walks with one end, by three kinds of proof."""

import dataclasses
from dataclasses import dataclass
from typing import ClassVar

from flint import fmpq, fmpz_mat

from ...._arith.failures import require
from ...._arith.field import FlintField, FlintFraction
from ...._arith.meter import Meter
from ...._arith.places import is_relative
from ...._arith.terms import A, Terms, TermsFraction, X, Y
from ..algebraic.half_plane import HalfPlaneSystem
from ..algebraic.pairs import KernelCurve, StatedPair, require_free_names
from ..algebraic.quadrant import Axis, QuadrantSystem
from ..algebraic.solved import SolvedSystem
from ..algebraic.uniformiser import Uniformiser
from ..frames import frame
from ..model import StatedModel
from ..steps import End, Step

CLAIM = "algebraic equation"


@dataclass(frozen=True)
class AlgebraicProof(SolvedSystem):
    """The invariants, the decoupling and the axes are those of the model that ``frame`` gives."""

    kind: ClassVar[str] = "algebraic-equation"
    claim: ClassVar[str] = CLAIM

    end: End
    equation: Terms
    side: int
    invariants: StatedPair
    decoupling: StatedPair
    extension: Terms
    root: TermsFraction
    values: tuple[TermsFraction, ...]
    precision: int
    axes: tuple[Axis, ...] = ()
    reversed: int = 0

    def system(self, given: StatedModel, meter: Meter) -> QuadrantSystem:
        require(self.side in (X, Y), "the side is neither 0 nor 1")
        model, end = frame(given, self.end, side=self.side, is_reversed=bool(self.reversed))
        core = Uniformiser(KernelCurve(model, model.field(meter)), self.invariants, self.decoupling)
        system = QuadrantSystem(model, core, end, self.axes)
        for side, axis in system.axes.items():
            axis.equation.check(model.mirrored() if side else model, meter)
        return system


@dataclass(frozen=True)
class HalfPlaneProof(SolvedSystem):
    """The ``normal`` is (a, b) of Lemma 39. If ``side`` is 1, it is that of the mirror image."""

    kind: ClassVar[str] = "half-plane-equation"
    claim: ClassVar[str] = CLAIM

    end: End
    equation: Terms
    side: int
    normal: Step
    extension: Terms
    root: TermsFraction
    values: tuple[TermsFraction, ...]
    precision: int

    def system(self, given: StatedModel, meter: Meter) -> HalfPlaneSystem:
        model = given.mirrored() if self.side else given
        end = (self.end[Y], self.end[X]) if self.side else self.end
        return HalfPlaneSystem(model, self.normal, end, model.field(meter))


FOR_NUMBERS = {"quadrant": AlgebraicProof, "half_plane": HalfPlaneProof}  # by their stored keys


def without_symbols(
    model: StatedModel, values: tuple[tuple[int, int], ...], meter: Meter
) -> StatedModel:
    """Return the model at values of its symbolic weights, over a field that has only t."""
    require(not is_relative(model.modulus), "a symbolic weight stands under a root")
    require(all(bottom for _, bottom in values), "a value divides by zero")
    special = model.at([fmpq(*value) for value in values], meter)
    require(special.steps == model.steps, "a weight vanishes")
    *weights, denominator = (
        {(*e[: A + 1], 0): c for e, c in terms.items()}
        for terms in (*special.weights, special.denominator or {})
    )
    names = model.names._replace(parameters=("t",))
    return dataclasses.replace(
        special, names=names, weights=tuple(weights), denominator=denominator
    )


def coefficients_of(equation: Terms, time: int) -> dict[Step, Terms]:
    """Return the coefficient of each Q^b t^n, under the key (b, n)."""
    found: dict[Step, Terms] = {}
    for e, c in equation.items():
        found.setdefault((e[X], e[time]), {})[(0, *e[Y:time], 0, *e[time + 1 :])] = c
    return found


def degree_of_step(step: Step, end: End) -> list[int]:
    """Return the exponents of the scales of x, y and t in a weight. A summed x or y has none."""
    return [*(0 if c is None else k for k, c in zip(step, end)), 1]


def degree_of_term(b: int, n: int, start: Step, end: End) -> list[int]:
    """The same for the coefficient of Q^b t^n in the equation."""
    return [*(0 if c is None else b * (k - c) for k, c in zip(start, end)), n]


@dataclass(frozen=True)
class ScaledProof:
    """Lemma 40: scaling takes the equation at some ``values`` of the weights to the stated one."""

    kind: ClassVar[str] = "scaled-equation"
    claim: ClassVar[str] = CLAIM

    end: End
    equation: Terms
    values: tuple[tuple[int, int], ...]
    inner: AlgebraicProof | HalfPlaneProof = dataclasses.field(
        metadata={"one_of": FOR_NUMBERS, "has_only_t": True}
    )

    def check(self, model: StatedModel, meter: Meter) -> None:
        meter.require_confinement()
        require_free_names(model)
        require(self.inner.end == self.end, "the equation for numbers has another end")
        self.inner.check(without_symbols(model, self.values, meter), meter)
        field = model.field(meter)
        terms = coefficients_of(self.equation, model.time)
        self._check_at_values(field, terms)
        self._check_relations(model, field, terms)

    def _check_at_values(self, field: FlintField, terms: dict[Step, Terms]) -> None:
        """At the values, E has the terms of the inner equation and is a multiple of it."""
        known = coefficients_of(self.inner.equation, A + 1)
        require(terms.keys() == known.keys(), "the equation has other terms")
        point: dict[str | int, fmpq] = {
            k: fmpq(*value) for k, value in enumerate(self.values, A + 1)
        }
        stated = [field.polynomial(terms[key]).subs(point) for key in terms]
        proved = [field.polynomial(known[key]) for key in terms]
        for p, q in zip(stated, proved):
            is_multiple = field.product(p, proved[0]) == field.product(stated[0], q)
            require(is_multiple and not p.is_zero(), "the equation is another one at the values")

    def _check_relations(
        self, model: StatedModel, field: FlintField, terms: dict[Step, Terms]
    ) -> None:
        """Each linear relation between the degrees holds between the logarithms."""
        # The weights and the coefficients of E, each with its exponents of a, b, c and d.
        bottom = model.common_denominator(field)
        quantities = [(top, bottom) for top in model.numerators(field)]
        degrees = [[*degree_of_step(step, self.end), 0] for step in model.steps]
        quantities += [(field.polynomial(q), bottom**0) for q in terms.values()]
        degrees += [[*degree_of_term(*key, model.start, self.end), 1] for key in terms]
        is_free = all(max(top.degrees()[:A]) == 0 for top, _ in quantities)
        require(is_free, "the equation involves y")

        relations, count = fmpz_mat(degrees).transpose().nullspace()
        for column in range(count):
            factors = [(int(relations[k, column]), q) for k, q in enumerate(quantities)]
            require(_is_constant_product(field, factors), "scaling does not give the equation")


def _is_constant_product(field: FlintField, factors: list[tuple[int, FlintFraction]]) -> bool:
    """Whether the logarithmic derivatives of a product of powers vanish in each parameter."""
    powers = [(sign * k, q) for k, fraction in factors if k for sign, q in zip((1, -1), fraction)]
    for parameter in range(A + 1, field.ring.nvars()):
        top, bottom = field.ring.constant(0), field.ring.constant(1)
        for k, q in powers:  # add k q'/q
            top = field.product(top, q) + field.product(bottom, q.derivative(parameter)) * k
            bottom = field.product(bottom, q)
        if not top.is_zero():
            return False
    return True
