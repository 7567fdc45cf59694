"""What the writers of polynomial equations have in common."""

from collections import defaultdict

from ..._arith.field import FlintField
from ..._arith.terms import Exponents, Terms, X, Y
from ..._check.walks.steps import Step
from ..typeset import Typesetter
from .writer import TheoremWriter

_SHOWN = 400  # the most terms of an equation that is printed


def unknown_name(point: Step) -> str:
    return f"Q_{point[X]}_{point[Y]}"


class PolynomialWriter(TheoremWriter):
    """``monomials`` has the coefficient of each monomial in the main series and the unknowns."""

    main: str
    unknowns: tuple[Step, ...] = ()
    monomials: dict[Exponents, Terms]

    def with_unknowns(self, unknowns: tuple[Step, ...] | list[Step]) -> Typesetter:
        names = (*self.model.names.of_exponents(), "Q", *map(unknown_name, unknowns))
        return Typesetter(names, self.tex, self.model.names.generator)

    def is_long(self) -> bool:
        return sum(map(len, self.monomials.values())) > _SHOWN

    def formula(self) -> str:
        """Return the equation by the powers of the main series."""
        field = FlintField(self.model.modulus, self.field.parameter_count + 1 + len(self.unknowns))
        writer, one = self.with_unknowns(self.unknowns), field.ring.constant(1)
        by_power: dict[int, Terms] = defaultdict(dict)
        for (k, *powers), terms in self.monomials.items():
            by_power[k].update({(*e, 0, *powers): c for e, c in terms.items()})
        summands = [
            (field.polynomial(by_power[k]), one, writer.power(self.main, k) if k else "")
            for k in sorted(by_power, reverse=True)
        ]
        return f"{writer.sum(summands)} = 0"

    def equation(self) -> list[str]:
        """Return the equation, or else its size."""
        if not self.is_long():
            return [*(["We have"] if self.is_paper else []), self.display(self.formula(), ".")]
        size, degree = sum(map(len, self.monomials.values())), max(self.monomials)[0]
        advice = "" if self.is_paper else "; polynomial() returns it"
        return [
            f"The equation has degree {degree} in {self.math(self.main)} and {size} terms{advice}."
        ]

    def argument(self) -> str:
        raise NotImplementedError

    def pairs(self) -> str:
        m = self.math
        return (
            f"The certificate holds invariants and a decoupling of {self.monomial()}, whose only "
            f"poles that tend to 0 with {m('t')} are at {m('x = 0')} and {m('y = 0')}."
        )

    def proof_paragraphs(self) -> list[str]:
        return [self.theorem_of_equation(), self.argument()]
