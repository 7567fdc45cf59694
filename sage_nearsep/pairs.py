r"""
The elements of `F(p)`.

::

    sage: from sage_nearsep import NearSeparationProblem
    sage: P = NearSeparationProblem("x^2 - y^3")
    sage: f, g = P.generator()^2 - 1; f
    x^4 - 1
"""

from collections.abc import Callable
from typing import Any

from ._algebra import sides
from ._algebra.pencils import compose, coordinates, degree, normal_form, power_basis
from ._input.reading import read
from ._output.functions import paper_latex
from ._output.pairlike import PairLike
from ._runtime.calls import protected_methods
from ._runtime.deadline import Deadline
from ._runtime.sage import QQ, Multivariate

from sage.structure.element import FieldElement
from sage.structure.richcmp import op_EQ, op_NE

_Operation = Callable[
    [Multivariate, Multivariate, Multivariate, Multivariate], tuple[Multivariate, Multivariate]
]  # on a/b and c/d


@protected_methods(any_thread=("__eq__", "__hash__", "_richcmp_"), plain=("__init__",))
class SeparatedPair(PairLike, FieldElement):
    r"""
    An element `(f, g)` of a :class:`~sage_nearsep.NearSeparationProblem`.

    It unpacks as a pair. Call the parent to make one; that checks the membership.

    EXAMPLES::

        sage: from sage_nearsep import NearSeparationProblem
        sage: R.<x, y> = QQ[]
        sage: P = NearSeparationProblem(x^2 - y^3)
        sage: P((x^4, y^6)) / P.generator()
        (x^2, y^3)
        sage: P((x, y))
        Traceback (most recent call last):
        ...
        ValueError: f - g does not vanish on the curve, so the pair is not in F(p)
    """

    def __init__(self, parent: Any, f: Any, g: Any) -> None:
        FieldElement.__init__(self, parent)
        self._pair = f, g

    def __reduce__(self) -> tuple[Any, ...]:
        return self.parent(), (self._pair,)

    def _latex_(self) -> str:
        input_ring, halves = self._read(*self)
        first, second = (paper_latex(input_ring, *half) for half in halves)
        return rf"\left({first},\ {second}\right)"

    def _read(self, *values: Any) -> Any:
        return read(
            values, self.parent()._input_ring.names.split(), Deadline.current(), plane=False
        )

    def _apply(self, other: "SeparatedPair", operation: _Operation) -> "SeparatedPair":
        """Apply an operation on fractions to both halves of two pairs."""
        # The arithmetic of the user's ring will not do: SR does not cancel, and Singular can
        # crash over a field with parameters.
        input_ring, (f, g, other_f, other_g) = self._read(*self, *other)
        results = []
        for top, bottom in operation(*f, *other_f), operation(*g, *other_g):
            if not bottom:
                raise ZeroDivisionError("division by the zero pair")
            results.append(input_ring.fraction(*input_ring.field.cancel(top, bottom)))
        return self.parent().element_class(self.parent(), *results)

    def _add_(self, other: "SeparatedPair") -> "SeparatedPair":
        return self._apply(other, lambda a, b, c, d: (a * d + b * c, b * d))

    def _sub_(self, other: "SeparatedPair") -> "SeparatedPair":
        return self._apply(other, lambda a, b, c, d: (a * d - b * c, b * d))

    def _mul_(self, other: "SeparatedPair") -> "SeparatedPair":
        return self._apply(other, lambda a, b, c, d: (a * c, b * d))

    def _div_(self, other: "SeparatedPair") -> "SeparatedPair":
        return self._apply(other, lambda a, b, c, d: (a * d, b * c))

    def _neg_(self) -> "SeparatedPair":
        return self.parent().zero() - self

    def __invert__(self) -> "SeparatedPair":
        return self.parent().one() / self

    def __bool__(self) -> bool:
        return (
            not self[0].is_trivial_zero()
            if self.parent()._input_ring.is_symbolic
            else bool(self[0])
        )

    def _richcmp_(self, other: "SeparatedPair", op: int) -> Any:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        input_ring, ((a, b), (c, d)) = self._read(self[0], other[0])  # f determines g
        return bool(input_ring.field.reduce(a * d - b * c)) != (op == op_EQ)

    def __eq__(self, other: object) -> Any:
        if isinstance(other, tuple):
            return other in self.parent() and self == self.parent()(other)
        return FieldElement.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        _, ((top, bottom),) = self._read(self[0])
        if top.is_constant() and bottom.is_constant() and (c := top.lc() / bottom.lc()) in QQ:
            return hash(QQ(c))
        return hash((top.degrees()[0], bottom.degrees()[0]))

    def in_generator(self, timeout: float | None = 60) -> Any:
        r"""
        Return the rational function `h` that takes the generator to this pair.

        EXAMPLES::

            sage: from sage_nearsep import NearSeparationProblem
            sage: R.<x, y> = QQ[]
            sage: P = NearSeparationProblem(x^2*y^2 + x*y + 1)
            sage: h = P((x^6 + 1/x^3, y^3 + 1/y^6)).in_generator(); h
            (z^3 + 1)/z
            sage: h(P.generator()[0])
            (x^9 + 1)/x^3
        """
        input_ring, fractions = self._read(self[0], self.parent().generator(timeout=timeout)[0])
        h, f = sides.on_a_line(input_ring.field, fractions)
        if degree(h) and h[0]:
            # On the line f may lack a pole at infinity, which its normal form m(f) has.
            line = h[0].parent()
            f, change = normal_form(f, (line.gen(), line.one()))
            basis = power_basis(f, degree(h) // degree(f))
            h = compose((line(coordinates(h[0], basis)), line(coordinates(h[1], basis))), change)
        return input_ring.renamed("z", keep_symbolic=False).function(h, 0)
