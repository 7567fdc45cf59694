"""Symbolic expressions in, and symbolic expressions out."""

import operator
import sys
from collections.abc import Callable, Sequence
from typing import Any

from .._algebra import rings
from .._runtime import limits
from .._runtime.calls import require_main_thread
from .._runtime.sage import QQ, QQbar, Ring, Scalar, matrix
from .._text import trees
from .._text.trees import Algebraic, Tree


def symbolic_ring() -> Ring | None:
    """Return SR if it has been loaded; otherwise no symbolic expression can exist."""
    return getattr(sys.modules.get("sage.symbolic.ring"), "SR", None)


def from_summands(
    summands: list[rings.Summand], names: Sequence[str], constant: Callable[[Scalar], Tree]
) -> Tree:
    """Return the tree of an element of a tower of rings, given that of each coefficient."""
    parts: list[Tree] = [trees.number(0)]
    for table, divisors in summands:
        inverses = [trees.divide(trees.ONE, from_summands(q, names, constant)) for q in divisors]
        for exponents, c in table.items():
            powers = {name: int(k) for name, k in zip(names, exponents) if k}
            monomial = trees.Term(trees.ONE.coefficient, powers)
            parts.append(trees.multiply([constant(c), monomial, *inverses]))
    return trees.add(parts)


def body(expression: Any) -> Any:
    """Return a function without its label: an equation must read ``name == function``."""
    if not expression.is_relational():
        return expression
    label, function = expression.operands()
    is_named = expression.operator() is operator.eq and label.is_symbol()
    if not is_named or str(label) in map(str, function.variables()):
        raise ValueError(f"expected a function, but {expression} is a relation")
    return function


def to_tree(expression: Any) -> Tree:
    if not expression.is_relational():
        return _convert(expression, 0)
    if expression.operator() is not operator.eq:
        raise ValueError("an inequality is not a curve; pass a polynomial or an equation")
    left, right = (_convert(side, 0) for side in expression.operands())
    return trees.subtract(left, right)


def _convert(expression: Any, depth: int) -> Tree:
    from sage.symbolic.operators import add_vararg, mul_vararg

    if depth > 2 * limits.NESTING:
        raise limits.too_large("the depth of nesting", limits.NESTING)
    limits.checkpoint()
    if expression.is_symbol():
        return trees.symbol(str(expression))
    if expression.is_numeric():
        value = expression.pyobject()
        if isinstance(value, (float, complex)) or not _is_exact(value):
            raise TypeError(f"{expression}: {trees.FLOATING_POINT}")
        if isinstance(value, int) or (value.parent().characteristic() == 0 and value in QQ):
            return rational(value)
        return _constant(expression)
    kind = expression.operator()
    if kind not in (add_vararg, mul_vararg, operator.pow):
        return _constant(expression)
    parts = []
    for operand in expression.operands():
        parts.append(_convert(operand, depth + 1))
    if kind is operator.pow:
        return trees.power(parts[0], parts[1], expression.operands()[0])
    return trees.add(parts) if kind is add_vararg else trees.multiply(parts)


def rational(value: Any) -> Tree:
    return trees.number(int(QQ(value).numer()), int(QQ(value).denom()))


def _is_exact(value: Any) -> bool:
    return not hasattr(value, "parent") or bool(value.parent().is_exact())


def _constant(expression: Any) -> Tree:
    if expression.variables():
        raise trees.NotRational(f"{expression} is not a polynomial or a rational function")
    require_main_thread()
    try:
        value = QQbar(expression)
    except (TypeError, ValueError, NotImplementedError, ArithmeticError):
        raise ValueError(
            f"{expression} is not an algebraic number; "
            "for a transcendental constant, use a parameter"
        ) from None
    if not value.real() and value.imag() in QQ:  # so that all multiples of I share one leaf
        unit = Algebraic(QQbar.gen(), 2, expression.parent()(-1).sqrt())
        return trees.multiply([rational(value.imag()), unit])
    return Algebraic(value, int(value.degree()), expression)


def writer(field: Ring, symbols: Sequence[tuple[Scalar, Any]]) -> Callable[[Scalar], Any]:
    """Return the map to SR that writes constants in the user's own radicals, where it can."""
    ring: Any = symbolic_ring()
    if field is QQ:
        return ring
    if not symbols:
        return lambda c: ring(QQbar(c).radical_expression())
    basis = [(field.one(), ring.one())]
    for value, symbol in symbols:
        layer, powers = basis, list(basis)
        while True:
            layer = [(c * value, s * symbol) for c, s in layer]
            if matrix(QQ, [c.list() for c, _ in powers + layer]).rank() < len(powers + layer):
                break
            powers += layer
        basis = powers
    inverse = matrix(QQ, [c.list() for c, _ in basis]).inverse()
    return lambda c: sum(
        k * s for k, (_, s) in zip((matrix(QQ, [c.list()]) * inverse).list(), basis)
    )
