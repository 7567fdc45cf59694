"""The words that say what the generator of a model's field is."""

from flint import acb

from ..._arith.precision import precision
from ..._arith.roots import roots_of
from ..._input.constants import Roots
from ..._input.input_ring import InputRing
from ..._runtime.sage import AA, QQbar, latex
from ..._text import algebraic
from ..._text.spelling import equation_of
from ..._text.vocabulary import is_constant
from ..typeset import Typesetter


def _digits(input_ring: InputRing) -> str | None:
    """Return the digits that tell the generator from the other roots, if the field is embedded."""
    constants = input_ring.constants
    if isinstance(constants, Roots):
        return None
    if constants.parent not in (AA, QQbar) and constants.parent.coerce_embedding() is None:
        return None
    roots, digits = roots_of(constants.modulus), 15
    while True:
        value = constants.generator.n(digits=2 * digits)
        with precision(8 * digits):
            ball, unit = acb(*(str(part) for part in (value.real(), value.imag()))), 10**digits
            near = [z for z in roots if not abs(z - ball) * unit > 10]
            if len(near) == 1:
                root = algebraic.refined(constants.modulus, near[0], 8 * digits) * unit
                real, imaginary = (round(q.mid().fmpq()) for q in (root.real, root.imag))
                break
        digits *= 2
    shown = [f"{abs(int(n)) // unit}.{abs(int(n)) % unit:0{digits}}?" for n in (real, imaginary)]
    text = "-" * (real < 0) + shown[0]
    if near[0].imag != 0:
        text += f" {'-' if imaginary < 0 else '+'} {shown[1]}*I"
    return text


def where_of(input_ring: InputRing) -> str:
    """Return the generator's equation and its digits, as a stored line has them."""
    equation = equation_of(input_ring.constants.modulus, input_ring.names)
    digits = _digits(input_ring)
    return f"{equation}, {input_ring.names.generator} = {digits}" if digits else equation


def field_equation(input_ring: InputRing, tex: bool) -> str:
    """Return what defines the generator; nothing if there is none, or if its name says it."""
    field, names = input_ring.field.flint, input_ring.names
    if field.degree == 1 or is_constant(names.generator):
        return ""
    writer = Typesetter(names.of_exponents(), tex, names.generator)
    name = writer.polynomial(field.ring.gen(2))
    if input_ring.is_symbolic:
        fraction = field.ring.gen(2), field.ring.constant(1)
        root = input_ring.polynomial(*map(input_ring.field.from_flint, fraction))
        return f"{name} = {latex(root) if tex else root}"
    equation, digits = f"{writer.polynomial(field.minimal)} = 0", _digits(input_ring)
    if digits and tex:
        return rf"{equation},\ {name} \approx {digits.replace('?', '').replace('*I', ' i')}"
    return f"{equation}, {name} = {digits}" if digits else equation
