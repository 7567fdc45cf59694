"""Closed forms and products as Sage's symbolic expressions."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from ..._check.walks.formulas.expressions import Addend, Bracket, Hypergeometric, PowerProduct
from ..._check.walks.formulas.products import CountProduct
from ..._runtime.sage import QQ, load_symbolic_ring

Expression: TypeAlias = Any  # an element of Sage's symbolic ring

_INTEGRATION_VARIABLES = "uvwsrqp"


def _number(c: Fraction | int) -> Expression:
    return load_symbolic_ring()(QQ((c.numerator, c.denominator)))


def _polynomial(coefficients: Sequence[Fraction | int], variable: Expression) -> Expression:
    return sum((_number(c) * variable**k for k, c in enumerate(coefficients)), _number(0))


def _product(product: PowerProduct, variable: Expression) -> Expression:
    found = _number(product.constant)
    for power in product.powers:
        found *= _polynomial(power.polynomial, variable) ** _number(power.exponent)
    return found


def _sum(formula: Sequence[Addend], variable: Expression, depth: int) -> Expression:
    from sage.functions.hypergeometric import hypergeometric
    from sage.symbolic.integration.integral import definite_integral

    total = _number(0)
    for summand in formula:
        term, function = _product(summand.factor, variable), summand.function
        if isinstance(function, Hypergeometric):
            upper, lower = ([*map(_number, side)] for side in (function.upper, function.lower))
            term *= hypergeometric(upper, lower, _product(function.argument, variable))
        elif isinstance(function, Bracket):
            term *= _sum(function.terms, variable, depth)
        elif function:
            u = load_symbolic_ring().symbol(_INTEGRATION_VARIABLES[depth % 7] + "_" * (depth // 7))
            integrand = _sum(function.integrand, u, depth + 1)
            integral = definite_integral(integrand, u, _number(0), variable, hold=True)
            term *= _number(function.start) + integral
        total += term
    return total


def formula_expression(formula: Sequence[Addend]) -> Expression:
    return _sum(formula, load_symbolic_ring().symbol("t"), 0)


def product_expression(T: CountProduct) -> Expression:
    k = load_symbolic_ring().symbol("k")
    found = _number(T.constant) * _number(T.base) ** k
    for factor in T.polynomials:
        found *= _polynomial(factor.coefficients, k) ** factor.power
    for factorial in T.factorials:
        found *= _polynomial(factorial.of[::-1], k).factorial() ** factorial.power
    for binomial in T.binomials:
        top, bottom = (_polynomial(form[::-1], k) for form in (binomial.top, binomial.bottom))
        found *= top.binomial(bottom) ** binomial.power
    for rising in T.risings:
        u = _number(rising.u)
        found *= ((k + u).gamma() / u.gamma()) ** rising.power
    return found
