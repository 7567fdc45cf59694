"""The parts of a report. Each computes its result, and returns a function that writes it."""

from collections.abc import Callable
from typing import Any

from .._algebra.field import Pair
from .._arith.field import FlintFraction
from .._check.walks.record import ModelRecord
from .._check.walks.steps import Step
from .._output.theorems import ModelWriter
from .._output.typeset import Typesetter
from .._runtime import limits
from .._runtime.deadline import Deadline
from .._runtime.sage import QQ, latex
from .._search.decoupling import decide_decoupling
from .._search.separation.solver import Verdict
from ._counts import counted_polynomials
from ._formulas import Formulas
from ._kernel import kernel_of
from ._weights import Weights, stated_model
from .group import require_group

Paragraphs = Callable[[bool], list[str]]  # takes whether to write LaTeX
_MOST_TERMS = 60  # of all the counts that are shown, for symbolic weights


class Sections:
    """``records`` and ``decoupling`` keep the certificates that the parts have found."""

    def __init__(self, model: Any, start: Step, counts: int) -> None:
        self._model = model
        self._kernel = kernel_of(model)
        self._start = start
        self._counts = counts
        self._general = kernel_of(model._with_indeterminate())
        self._stated = stated_model(self._general, start)
        self.records: dict[str, ModelRecord] = {}
        self.decoupling: Verdict | None = None

    def all(self) -> dict[str, Callable[[], Paragraphs]]:
        model = self._model
        return {
            "Steps": self._steps,
            "Counts": self._first_counts,
            "Kernel equation": self._kernel_equation,
            "Group": self._group,
            "Invariants": self._invariants,
            "Decoupling": self._decoupling,
            "Exponent": self._exponent,
            "Nature": self._nature,
            "Catalytic equation": lambda: self._equation("catalytic", model.catalytic_equation),
            "Algebraic equation": lambda: self._equation("algebraic", model.algebraic_equation),
        }

    def _writer(self, tex: bool) -> ModelWriter:
        return ModelWriter(self._stated, tex, Formulas(self._general, tex).field_equation() or "")

    def _steps(self) -> Paragraphs:
        def write(tex: bool) -> list[str]:
            writer, t = self._writer(tex), self._kernel.t
            steps = ", ".join(writer.math(str(step)) for step in self._stated.steps)
            number = writer.math(str(latex(t) if tex else t))
            value = "" if t is None else f" The value of {writer.math('t')} is {number}."
            polynomial = writer.math("S = " + writer.step_polynomial())
            return [f"{steps}, so that {polynomial}{writer.clauses()}.{value}"]

        return write

    def _first_counts(self) -> Paragraphs:
        field = self._stated.field()
        numerators = dict(zip(self._stated.steps, self._stated.numerators(field)))
        bottom, found = self._stated.common_denominator(field), list[list[FlintFraction]]()
        for end in (None, None), self._start:
            found.append([])
            for n, top in enumerate(
                counted_polynomials(numerators, field, self._start, self._counts - 1, end)
            ):
                if sum(len(q) for q, _ in found[-1]) + len(top) > _MOST_TERMS:
                    break
                found[-1].append((top, field.reduce(bottom**n)))

        def write(tex: bool) -> list[str]:
            writer = self._writer(tex)
            anywhere, back = (
                ", ".join(writer.math(writer.writer.fraction(*q)) for q in some) for some in found
            )
            return [
                f"The walks of the lengths 0, 1, 2, ... from {writer.math(str(self._start))} "
                f"number {anywhere}, ... Those that return to their start number {back}, ..."
            ]

        return write

    def _kernel_equation(self) -> Paragraphs:
        equation = self._model.kernel_equation(self._start)
        return lambda tex: [
            self._writer(tex).display(equation._latex_() if tex else repr(equation))
        ]

    def _group(self) -> Paragraphs:
        require_group(self._kernel)
        weights, general = Weights(self._kernel), self._model._with_indeterminate()
        involutions, names = self._model._involutions(weights), weights.input_ring.names
        is_finite = general._decided(Deadline()).pair is not None
        order = len(self._model._elements(weights, Deadline())) if is_finite else None

        def write(tex: bool) -> list[str]:
            writer = Typesetter(names.of_exponents(), tex, names.generator)
            m = self._writer(tex).math
            first, second = (
                m(f"({writer.fraction(*a)}, {writer.fraction(*b)})") for a, b in involutions
            )
            size = f"has order {order}" if order else "is infinite"
            return [f"It {size}. Its two generators take {m('(x, y)')} to {first} and to {second}."]

        return write

    def _pair(self, pair: Pair, letters: str, tex: bool) -> str:
        input_ring = self._kernel.input_ring
        formulas = Formulas(self._kernel, tex)
        m = self._writer(tex).math
        field, texts = input_ring.field, []
        for side, (top, bottom) in enumerate(input_ring.halves(pair)):
            function = formulas.writer.function(
                field.flint, field.to_flint(top), field.to_flint(bottom), side
            )
            texts.append(m(f"{letters[side]}({'xy'[side]}) = {function}"))
        where = formulas.field_equation() if self._kernel.t is not None else None
        return " and ".join(texts) + (f", where {m(where)}" if where else "")

    def _invariants(self) -> Paragraphs:
        pair, size = self._model._decided(Deadline()).pair, self._model.orbit_size(None)
        if pair is None:
            return lambda tex: ["There are none."]
        return lambda tex: [
            f"They are {self._pair(pair, 'IJ', tex)}. A generic orbit has {size} points."
        ]

    def _decoupling(self) -> Paragraphs:
        if max(self._start) >= limits.DEGREE:
            raise limits.too_large("a coordinate of the start", limits.DEGREE - 1)
        deadline, input_ring = Deadline(), self._kernel.input_ring
        (x, y), (i, j) = input_ring.field.ring.gens()[:2], self._start
        curve, monomial = self._kernel.curve.radical(deadline), (x ** (i + 1) * y ** (j + 1), x**0)
        self.decoupling = decide_decoupling(curve, monomial, input_ring.names, deadline)
        pair = self.decoupling.pair

        def write(tex: bool) -> list[str]:
            writer = self._writer(tex)
            if pair is None:
                return [f"The function {writer.monomial()} does not decouple."]
            difference = writer.math("f(x) - g(y)")
            return [
                f"On the kernel's curve, {writer.monomial()} is {difference} with "
                f"{self._pair(pair, 'fg', tex)}."
            ]

        return write

    def _exponent(self) -> Paragraphs:
        growth, exponent = self._model.growth(None), self._model.exponent(None)

        def write(tex: bool) -> list[str]:
            m, (mu, alpha) = self._writer(tex).math, (r"\mu", r"\alpha") if tex else ("mu", "alpha")
            values = [
                m(
                    f"{name} = {value}"
                    if value.parent() is QQ
                    else f"{name} = {float(value):.9f}..."
                )
                for name, value in ((mu, growth), (alpha, exponent))
            ]
            size = m(rf"{mu}^n n^{alpha}" if tex else "mu^n*n^alpha")
            irrational = "" if exponent.parent() is QQ else ", which is irrational"
            return [
                f"The walks between two points grow like {size}, with {values[0]} and "
                f"{values[1]}{irrational}."
            ]

        return write

    def _nature(self) -> Paragraphs:
        nature = self._model.nature(self._start, None)
        self.records["nature"] = nature._record
        return nature._paragraphs

    def _equation(self, key: str, method: Callable[..., Any]) -> Paragraphs:
        equation = method(start=self._start, timeout=None)
        self.records[key] = equation._record
        return lambda tex: equation._writer(tex).paragraphs()
