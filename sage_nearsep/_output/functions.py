"""The user's functions in LaTeX, with one fraction bar."""

from .._input.input_ring import InputRing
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
        return str(latex(input_ring.fraction(top, bottom)))
    writer = Typesetter(names.of_exponents(), True, names.generator)
    return writer.fraction(field.to_flint(top), field.to_flint(bottom))


def _keeps_generator(input_ring: InputRing) -> bool:
    constants = input_ring.constants
    return bool(constants.outward(input_ring.field.constants.gen()) == constants.parent.gen())
