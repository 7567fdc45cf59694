"""The proved equations of a model, as formulas and in sentences. This needs no Sage."""

from collections import defaultdict

from .._arith.field import FlintField
from .._arith.meter import Meter
from .._arith.terms import Exponents, Terms, X, Y
from .._check.walks.algebraic import AlgebraicEquation
from .._check.walks.catalytic import CatalyticEquation
from .._check.walks.record import ModelRecord
from .._check.walks.steps import Step
from .theorems import ModelWriter
from .typeset import Typesetter

_SHOWN = 400  # the most terms of an equation that is printed


def unknown_name(point: Step) -> str:
    return f"Q_{point[X]}_{point[Y]}"


def monomials_of(record: ModelRecord) -> tuple[tuple[Step, ...], dict[Exponents, Terms]]:
    """Return the unknowns of an equation, and the coefficient of each monomial in Q and in them."""
    proof = record.proof
    if isinstance(proof, CatalyticEquation):
        return proof.unknowns, {term.powers: term.coefficient for term in proof.equation}
    assert isinstance(proof, AlgebraicEquation)
    found: dict[Exponents, Terms] = defaultdict(dict)
    for e, c in proof.equation.items():
        found[(e[X],)][(0, *e[Y:])] = c
    return (), dict(found)


class EquationWriter(ModelWriter):
    def __init__(self, record: ModelRecord, tex: bool, where: str | None = None) -> None:
        super().__init__(record.model, tex, where)
        self._proof = record.proof
        self._unknowns, self._monomials = monomials_of(record)

    def _wide(self, unknowns: tuple[Step, ...] | list[Step]) -> Typesetter:
        names = (*self.model.names.of_exponents(), "Q", *map(unknown_name, unknowns))
        return Typesetter(names, self.tex, self.model.names.generator)

    def _is_long(self) -> bool:
        return sum(map(len, self._monomials.values())) > _SHOWN

    def formula(self) -> str:
        """Return the equation by the powers of Q."""
        field = FlintField(self.model.modulus, self.field.parameter_count + 1 + len(self._unknowns))
        writer, by_power = self._wide(self._unknowns), defaultdict(dict)  # type: ignore[var-annotated]
        for (k, *powers), terms in self._monomials.items():
            by_power[k].update({(*e, 0, *powers): c for e, c in terms.items()})
        one = field.ring.constant(1)
        summands = [
            (field.polynomial(by_power[k]), one, writer.power("Q", k) if k else "")
            for k in sorted(by_power, reverse=True)
        ]
        return f"{writer.sum(summands)} = 0"

    def _shown(self) -> str:
        if not self._is_long():
            return self.display(self.formula())
        size, degree = sum(map(len, self._monomials.values())), max(self._monomials)[0]
        return (
            f"The equation has degree {degree} in {self.math('Q')} and {size} terms; "
            "polynomial() returns it."
        )

    def _in_invariants(self, proof: CatalyticEquation) -> list[str]:
        """Return the paragraphs that write the equation as P(I, V) = 0."""
        if self.model.strides != (1, 1) or self._is_long():
            return []
        found = proof.derivation(self.model, Meter())
        field, writer, times = found.field, self._wide(found.unknowns), " " if self.tex else "*"
        terms = []
        for (k, n), c in sorted(
            found.coefficients.items(), key=lambda item: item[0][::-1], reverse=True
        ):
            factors = [writer.power(name, e) for name, e in (("U", k), ("V", n)) if e]
            terms.append((c.top, c.bottom, times.join(factors)))
        free, slope = field.coefficients(found.second, field.ring.nvars() - len(found.unknowns) - 1)
        second = [
            *writer.partial_fractions(field, free, found.denominator, X),
            (slope, found.denominator, "Q"),
        ]
        invariant = writer.function(field, *found.invariants[X], X)
        return [
            f"In terms of the invariants {self.math('U = ' + invariant)} and "
            f"{self.math('V = ' + writer.sum(second))}, it is",
            self.display(f"{writer.sum(terms)} = 0"),
        ]

    def paragraphs(self) -> list[str]:
        """Return the equation, and what its unknowns mean."""
        proof, m, start = self._proof, self.math, self.math(str(self.model.start))
        if isinstance(proof, AlgebraicEquation):
            end = m(str(proof.end))
            meaning = f"Here {m('Q')} counts the walks from {start} to {end} by their length"
            return [self._shown(), f"{meaning}{self.clauses()}."]
        assert isinstance(proof, CatalyticEquation)
        unknown = m("Q_{i,j}" if self.tex else "Q_i_j")
        meaning = (
            f"Here {m('Q')} is {m('Q(x, 0)')}, and {unknown} counts the walks from {start} to "
            f"{m('(i, j)')}"
        )
        return [self._shown(), f"{meaning}{self.clauses()}.", *self._in_invariants(proof)]

    def proof_paragraphs(self) -> list[str]:
        """Return the theorem that a certificate proves, with its argument."""
        m, proof = self.math, self._proof
        argument = (
            f"The certificate holds invariants and a decoupling of {self.monomial()}, whose only "
            f"poles that tend to 0 with {m('t')} are at {m('x = 0')} and {m('y = 0')}. "
        )
        if isinstance(proof, AlgebraicEquation):
            degree = max(e[X] for e in proof.extension)
            argument += (
                f"By Lemma 31, the series is a polynomial in {len(proof.values) - 1} series that "
                "solve a system of equations. The certificate gives a solution of that system in "
                f"an extension of degree {degree} of the rational functions in {m('t')}. The "
                "system takes no value twice on a ball that holds both solutions, so they are "
                "equal (Lemma 32). In that extension the equation holds exactly, and it is "
                "irreducible."
            )
        else:
            argument += "By Lemma 30, their expansions at these poles give the equation."
        return [
            f"Theorem. {self.opening()} Then the following equation holds.",
            *self.paragraphs(),
            argument,
        ]
