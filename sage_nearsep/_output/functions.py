"""The user's functions in LaTeX, with one fraction bar."""

from typing import Any

from .._input.input_ring import InputRing
from .._input.reading import read
from .._runtime.calls import protected
from .._runtime.deadline import Deadline
from .._runtime.sage import Multivariate, latex
from .typeset import Typesetter


def paper_latex(input_ring: InputRing, top: Multivariate, bottom: Multivariate) -> str:
    """Sage would nest the fractions of the parameters. It is asked only where it knows more.

    That is so for radicals, and for a field whose generator is not the one that the user has named.
    """
    field, names = input_ring.field, input_ring.names
    own_names = getattr(input_ring.constants.parent, "_names", None) or ()
    if field.degree > 1 and (
        input_ring.is_symbolic
        or own_names != (names.generator,)
        or not _keeps_generator(input_ring)
    ):
        parts = map(field.to_polynomial, field.to_terms(top, bottom))
        above, below = (latex(input_ring.polynomial(q, field.ring.one())) for q in parts)
        return str(above) if below == "1" else rf"\frac{{{above}}}{{{below}}}"
    writer = Typesetter(names.of_exponents(), True, names.generator)
    return writer.fraction(field.to_flint(top), field.to_flint(bottom))


def _keeps_generator(input_ring: InputRing) -> bool:
    constants = input_ring.constants
    return bool(constants.outward(input_ring.field.constants.gen()) == constants.parent.gen())


class FunctionPair(tuple[Any, ...]):
    """A tuple of two functions, for which ``latex`` writes no fraction within a fraction."""

    __slots__ = ()

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, ([*self],)

    @protected
    def _latex_(self) -> str:
        texts = []
        for function in self:
            input_ring, (fraction,) = read([function], "x y", Deadline.current(), new_ring=True)
            texts.append(paper_latex(input_ring, *fraction))
        return rf"\left({texts[0]},\ {texts[1]}\right)"
