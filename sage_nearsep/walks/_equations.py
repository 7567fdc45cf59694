"""The proved equations of a model, as the user sees them."""

import math
from collections import defaultdict
from typing import Any

from .. import _saving
from .._algebra.field import function_field
from .._arith.elements import truncated
from .._arith.field import Polynomial
from .._arith.terms import PARAMETERS, A, Exponents, Terms, X, Y
from .._check.walks.record import ModelRecord
from .._check.walks.steps import Step
from .._output.equations import EquationWriter, monomials_of, unknown_name
from .._output.typeset import wrap
from .._runtime import limits
from .._runtime.calls import protected_methods
from .._runtime.sage import PolynomialRing, Ring, SageObject, Scalar
from ..certificate import Certificate
from ._counts import coefficients_of_series, counted_polynomials
from ._formulas import Formulas
from ._kernel import Kernel
from ._weights import natural_number


def _scalars(kernel: Kernel, tables: list[Terms]) -> tuple[Ring, list[Scalar]]:
    """Return the field of the weights, which lacks t, and the tables as elements of it."""
    input_ring, names = kernel.input_ring, kernel.input_ring.names
    field, time = input_ring.field, names.parameters.index("t")
    symbols = names.parameters[:time] + names.parameters[time + 1 :]

    def without_time(exponents: Exponents) -> Exponents:
        return (*exponents[:time], *exponents[time + 1 :])

    if input_ring.is_symbolic:
        one = field.ring.one()
        return input_ring.scalars, [
            input_ring.polynomial(field.to_polynomial(q), one) for q in tables
        ]
    if field.is_relative:
        modulus = tuple(
            c if isinstance(c, int) else tuple((without_time(e), k) for e, k in c)
            for c in field.modulus
        )
        ring = function_field(modulus, symbols, names.generator)
        gens = [ring.gen(), *map(ring, ring.base_ring().gens())]
        return ring, [
            sum(
                c * math.prod(map(pow, gens, (e[A], *without_time(e[PARAMETERS]))))
                for e, c in q.items()
            )
            for q in tables
        ]
    constants, found = input_ring.constants, []
    ring = PolynomialRing(constants.parent, len(symbols), symbols) if symbols else constants.parent
    for q in tables:
        items = field.to_polynomial(q).dict().items()
        table = {without_time(tuple(e)[2:]): constants.outward(c) for e, c in items}
        found.append(ring(table) if symbols else table[()])
    return ring.fraction_field(), found


@protected_methods(plain=("__init__",))
class Equation(SageObject):
    r"""
    A proved polynomial equation for a series of walks.

    It comes from :meth:`WalkModel.catalytic_equation` or :meth:`WalkModel.algebraic_equation`, and
    prints with the meaning of its unknowns.

    EXAMPLES::

        sage: from sage_nearsep.walks import WalkModel
        sage: WalkModel("kreweras").algebraic_equation()
        64*t^6*Q^3 + 16*t^3*Q^2 + (1 - 72*t^3)*Q + 54*t^3 - 1 = 0
        Here Q counts the walks from (0, 0) to (0, 0) by their length.
    """

    def __init__(self, kernel: Kernel, record: ModelRecord) -> None:
        self._kernel, self._record, self._model = kernel, record, record.model
        self._unknowns, self._monomials = monomials_of(record)
        self._end: Step | None = getattr(record.proof, "end", None)

    def __reduce__(self) -> tuple[Any, ...]:
        if self._end is None:
            return _saving.reduce_method(
                self._kernel.weights, "catalytic_equation", self._model.start, None
            )
        return _saving.reduce_method(
            self._kernel.weights, "algebraic_equation", self._end, self._model.start, None
        )

    def _writer(self, tex: bool) -> EquationWriter:
        return EquationWriter(self._record, tex, Formulas(self._kernel, tex).field_equation() or "")

    def _repr_(self) -> str:
        return wrap("\n".join(self._writer(False).paragraphs()))

    def _latex_(self) -> str:
        return self._writer(True).formula()

    def polynomial(self) -> Any:
        r"""
        Return the left side of the equation, whose right side is 0.

        A catalytic equation has the variables ``x``, ``t``, ``Q`` and some ``Q_i_j``. There ``Q``
        is `Q(x, 0)`, and ``Q_i_j`` counts the walks that end at `(i, j)`. An algebraic equation has
        the variables ``t`` and ``Q``. Symbolic weights lie in the base ring.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("kreweras").algebraic_equation().polynomial()
            64*t^6*Q^3 + 16*t^3*Q^2 - 72*t^3*Q + 54*t^3 + Q - 1
            sage: WalkModel("gessel").catalytic_equation().polynomial().parent()
            Multivariate Polynomial Ring in x, t, Q, Q_0_0, Q_1_0, Q_0_1 over Rational Field
        """
        time, first = self._model.time, 0 if self._end is None else 1
        tables: dict[Exponents, Terms] = defaultdict(dict)
        for powers, terms in self._monomials.items():
            for e, c in terms.items():
                tables[(e[X], e[time], *powers)[first:]][(0, 0, *e[A:time], 0, *e[time + 1 :])] = c
        base, values = _scalars(self._kernel, list(tables.values()))
        names = ["x", "t", "Q", *map(unknown_name, self._unknowns)][first:]
        return PolynomialRing(base, names)(dict(zip(tables, values)))

    def _series(self, order: int) -> list[Polynomial]:
        """Return Q and the unknowns, with t times the weights' denominator in the place of t."""
        model, field = self._model, self._model.field()
        numerators, t = dict(zip(model.steps, model.numerators(field))), field.ring.gen(model.time)
        if self._end is not None:
            counts = counted_polynomials(numerators, field, model.start, order, self._end)
            return [sum((c * t**n for n, c in enumerate(counts)), 0 * t)]
        x, y = field.ring.gens()[:2]
        found = [0 * t] * (1 + len(self._unknowns))
        for n, layer in enumerate(coefficients_of_series(numerators, field, model.start, order)):
            parts = [layer.subs({Y: 0})]
            parts += [(layer // (x**i * y**j)).subs({X: 0, Y: 0}) for i, j in self._unknowns]
            found = [total + part * t**n for total, part in zip(found, parts)]
        return found

    def holds(self, order: int = 10) -> bool:
        r"""
        Return whether the counted walks satisfy the equation modulo ``t^order``.

        This is an independent test. The proof is the :meth:`certificate`.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("gessel").catalytic_equation().holds(30)
            True
        """
        order = natural_number(order, "the order")
        field = self._model.field()
        time = self._model.time
        series, total = self._series(order), field.ring.constant(0)
        scaled = list(field.ring.gens())
        scaled[time] *= self._model.common_denominator(field)
        powers = [[q**0] for q in series]
        for exponents, terms in self._monomials.items():
            term = field.reduce(field.polynomial(terms).compose(*scaled))
            for known, q, k in zip(powers, series, exponents):
                limits.checkpoint()
                while len(known) <= k:
                    known.append(truncated(field, field.product(known[-1], q), [time], order))
                term = truncated(field, field.product(term, known[k]), [time], order)
            total += term
        return total.is_zero()

    def certificate(self) -> Certificate:
        r"""
        Return the proof of the equation, which can be checked without Sage.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: M = WalkModel("kreweras")
            sage: C = M.algebraic_equation().certificate()
            sage: C.claim(), C.verify(M)
            ('algebraic equation', True)
        """
        return Certificate(self._record)
