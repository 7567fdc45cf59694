"""Formulas over a model's field, and the words that say what its generator is."""

from flint import acb, ctx

from .._input.constants import Roots
from .._input.input_ring import InputRing
from .._output.typeset import Typesetter
from .._runtime.sage import AA, QQbar, latex
from .._text import algebraic
from .._text.spelling import equation_of
from .._text.vocabulary import is_constant
from ._kernel import Kernel


def where_of(input_ring: InputRing) -> str:
    """Return the generator's equation, and for an embedded field the digits that tell the root."""
    constants, name = input_ring.constants, input_ring.names.generator
    equation = equation_of(constants.modulus, input_ring.names)
    if isinstance(constants, Roots):
        return equation
    if constants.parent not in (AA, QQbar) and constants.parent.coerce_embedding() is None:
        return equation
    roots, digits = algebraic.roots_of(constants.modulus), 15
    while True:
        value = constants.generator.n(digits=2 * digits)
        with ctx.workprec(8 * digits):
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
    return f"{equation}, {name} = {text}"


class Formulas:
    """Writes polynomials over a kernel's field, with further ``unknowns`` behind its parameters."""

    def __init__(self, kernel: Kernel, tex: bool, unknowns: tuple[str, ...] = ()) -> None:
        self.input_ring, self.tex = kernel.input_ring, tex
        names = self.input_ring.names
        self.writer = Typesetter((*names.of_exponents(), *unknowns), tex, names.generator)

    def field_equation(self) -> str | None:
        """Return what defines the generator, unless there is none or its name says it."""
        input_ring, field = self.input_ring, self.input_ring.field.flint
        if field.degree == 1 or is_constant(input_ring.names.generator):
            return None
        name = self.writer.polynomial(field.ring.gen(2))
        if input_ring.is_symbolic:
            root = input_ring.polynomial(
                *map(input_ring.field.from_flint, (field.ring.gen(2), field.ring.constant(1)))
            )
            return f"{name} = {latex(root) if self.tex else root}"
        digits = where_of(input_ring).partition(", ")[2].partition(" = ")[2]
        equation = f"{self.writer.polynomial(field.minimal)} = 0"
        if digits and self.tex:
            return rf"{equation},\ {name} \approx {digits.replace('?', '').replace('*I', ' i')}"
        return f"{equation}, {name} = {digits}" if digits else equation

    def with_field(self, formula: str) -> str:
        where = self.field_equation()
        if where is None:
            return formula
        return (
            rf"{formula}, \quad \text{{where }} {where}"
            if self.tex
            else f"{formula}, where {where}"
        )
