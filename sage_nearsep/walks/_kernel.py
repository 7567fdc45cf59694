"""A model's weights over one field, and its kernel."""

import math
import numbers
from collections.abc import Callable, Iterable
from functools import cached_property, lru_cache
from typing import Any, TypeVar

from .._algebra.curve import Curve
from .._algebra.field import MultivariateFraction
from .._arith.names import Names
from .._arith.terms import XY, Terms
from .._check.lines.rows import WEIGHT_NAMES
from .._input.constants import Constants
from .._input.input_ring import InputRing, rational_if_so
from .._input.reading import primitive_curve, read
from .._runtime.deadline import Deadline
from .._runtime.sage import QQ, Scalar
from .._search.separation.solver import Verdict, decide
from ._step_texts import Step
from ._steps import check_dimension

Model = TypeVar("Model", bound="WithKernel")


@lru_cache(maxsize=1)
def _plain_ring() -> InputRing:
    return InputRing(Constants(QQ), Names(("x", "y"), ("t",)))


@lru_cache(maxsize=64)
def _shifted(a: int, b: int) -> Callable[[Step], tuple[int, ...]]:
    """Return the map from a step to the exponents of its term, which a census asks for often."""
    return lru_cache(maxsize=256)(lambda step: (a + step[0], b + step[1], 0, 1))


def _rational(weight: Any) -> Scalar | None:
    if type(weight) is int or getattr(weight, "parent", bool)() is QQ:
        return QQ(weight)
    if isinstance(weight, numbers.Rational) and not isinstance(weight, bool):
        parts = (q() if callable(q) else q for q in (weight.numerator, weight.denominator))
        return QQ(tuple(map(int, parts)))
    return None


class Kernel:
    """x^a y^b (1 - t S(x, y)), where ``t`` is ``None`` if it is transcendental.

    ``is_plain`` marks rational weights and a transcendental t: the usual case in a census,
    which needs no arithmetic in a ring.
    """

    def __init__(self, weights: dict[Step, Any], t: Any, t_last: bool = False) -> None:
        self.t, self.weights, self.input_ring = t, weights, _plain_ring()
        self.is_weighted = any(type(w) is not int or w != 1 for w in weights.values())
        self.is_plain = t is None
        if self.is_weighted or not self.is_plain:
            rationals = [*map(_rational, weights.values())]
            self.is_plain &= all(w is not None for w in rationals)
            if self.is_plain:
                self.weights = {step: w for step, w in zip(weights, rationals) if w}
            else:
                self._read(t_last)
            self.is_weighted = any(w != 1 for w in self.weights.values())
        check_dimension(list(self.weights))

    @classmethod
    def unweighted(cls, steps: Iterable[Step]) -> "Kernel":
        """Return the kernel of sorted steps that need no check."""
        kernel = cls.__new__(cls)
        kernel.t, kernel.weights, kernel.input_ring = None, dict.fromkeys(steps, 1), _plain_ring()
        kernel.is_weighted, kernel.is_plain = False, True
        return kernel

    def _read(self, t_last: bool) -> None:
        """Read t and the weights over one field. ``t_last`` makes t its last parameter."""
        texts, k = list(self.weights.values()), len(self.weights) * t_last
        texts.insert(k, "t" if self.t is None else self.t)
        self.input_ring, values = read(
            texts, "x y", Deadline(), new_ring=True, declared=WEIGHT_NAMES
        )
        time = values.pop(k)
        if any(any(q.degrees()[XY]) for h in (time, *values) for q in h if q):
            raise ValueError("a weight or t involves x or y, which are the kernel's variables")
        slot, field = self.input_ring.slots.get("t", 0), self.input_ring.field
        if self.t is None and (
            any(q.degrees()[slot] > 0 for h in values for q in h)
            or field.flint.minimal.degrees()[slot + 1] > 0
        ):
            raise ValueError("a weight involves t, which counts the steps; use another name")
        if not time[0]:
            raise ValueError("at t = 0 the kernel is a monomial; pass another value")
        self.time, self.values = time, {s: w for s, w in zip(self.weights, values) if w[0]}
        self.weights = {step: self.scalar(w, self.input_ring) for step, w in self.values.items()}
        self.t = None if self.t is None else self.scalar(time, self.input_ring)

    @staticmethod
    def scalar(fraction: MultivariateFraction, input_ring: InputRing) -> Scalar:
        return rational_if_so(input_ring.scalar(input_ring.field.scalar(*fraction)))

    @property
    def origin(self) -> Step:
        """The exponents a and b. The steps are sorted."""
        return max(0, -next(iter(self.weights))[0]), max(0, -min([j for _, j in self.weights]))

    def plain_terms(self) -> Terms:
        (a, b), weights = self.origin, self.weights.items()
        if not self.is_weighted:
            exponents = map(_shifted(a, b), self.weights)
            return {(a, b, 0, 0): 1, **dict.fromkeys(exponents, -1)}
        common = math.lcm(*[int(w.denom()) for _, w in weights])
        terms: Terms = {(a + i, b + j, 0, 1): -int(w * common) for (i, j), w in weights}
        return {(a, b, 0, 0): common, **terms}

    @cached_property
    def fraction(self) -> MultivariateFraction:
        """The kernel's numerator, and its denominator in the parameters."""
        (a, b), ring = self.origin, self.input_ring.field.ring
        if self.is_plain:
            return self.curve.polynomial, ring(self.curve.terms[a, b, 0, 0])
        x, y = ring.gens()[:2]
        top, bottom = ring.zero(), ring.one()
        for (i, j), (above, below) in self.values.items():
            common, monomial = bottom.gcd(below), x ** (a + i) * y ** (b + j)
            top = top * (below // common) + above * (bottom // common) * monomial
            bottom *= below // common
        top = x**a * y**b * bottom * self.time[1] - top * self.time[0]
        bottom = bottom * self.time[1]
        return self.input_ring.field.cancel(top, bottom)

    @cached_property
    def curve(self) -> Curve:
        if not self.is_plain:
            return primitive_curve(self.input_ring, self.fraction[0], Deadline())
        # Linear in t with coprime coefficients, this kernel is irreducible.
        return Curve(self.input_ring.field, self.plain_terms(), irreducible=True)


class WithKernel:
    """The private side of a model."""

    _kernel: Kernel
    _verdict: Verdict | None = None

    def _decided(self, deadline: Deadline) -> Verdict:
        """Return the verdict on the invariants, which is kept."""
        if self._verdict is None:
            kernel = self._kernel
            self._verdict = decide(kernel.curve, kernel.input_ring.names, "fibres", deadline)
        return self._verdict

    def _with_indeterminate(self) -> "WithKernel":
        """Return the model without its value of t."""
        if self._kernel.t is None:
            return self
        return model_of(WithKernel, Kernel(self._kernel.weights, None))


def model_of(kind: type[Model], kernel: Kernel) -> Model:
    model = kind.__new__(kind)
    model._kernel = kernel
    return model


def kernel_of(model: WithKernel) -> Kernel:
    return model._kernel
