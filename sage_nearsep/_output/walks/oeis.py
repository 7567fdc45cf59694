"""The lines of an entry of the OEIS. There a(n) counts the walks of the length pn + r."""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from ..._arith.factoring import joint_terms
from ..._arith.terms import Terms, X
from ..._check.walks.differential.expansions import TIME
from ..._check.walks.formulas.expressions import (
    Addend,
    Bracket,
    Hypergeometric,
    Integral,
    PowerProduct,
    Raised,
)
from ..._check.walks.kinds import ClosedFormProof, CountFormulaProof
from ..._check.walks.model import StatedModel
from ..._check.walks.steps import End
from ..typeset import Typesetter
from .differential import equation_of
from .estimates import EstimatesWriter
from .notation import FormulaPrinter, Notation, ProductPrinter

STANDING = (
    "Each formula that is not marked otherwise has a certificate of the package sage_nearsep. Only "
    "language models have reviewed the lemmas behind those certificates."
)
_DATA_LENGTH = 260  # characters, which the OEIS shows as three lines
_MOST_TERMS = 60  # of an algebraic equation
_MOST_CLASSES = 12  # with an asymptotic formula of their own


class Indexing(NamedTuple):
    period: int = 1
    residue: int = 0


def _tight(formula: str) -> str:
    """The OEIS writes n+1 without spaces in short brackets."""
    return re.sub(r"\([^()]{1,40}\)", lambda short: re.sub(" ([-+]) ", r"\1", short[0]), formula)


def _point(point: Sequence[int | None]) -> str:
    return f"({point[0]},{point[1]})"


def _deflated_product(product: PowerProduct, p: int, shift: int) -> PowerProduct | None:
    """Divide by t^shift, and write x for t^p. Return ``None`` if that leaves another power of t."""
    order, powers = product.order - shift, []
    for power in product.powers:
        first = next(k for k, c in enumerate(power.polynomial) if c)
        coefficients = power.polynomial[first:]
        if any(c for k, c in enumerate(coefficients) if k % p):
            return None
        if coefficients != (1,):
            powers.append(Raised(coefficients[::p], power.exponent))
    monomial = [Raised((Fraction(0), Fraction(1)), Fraction(order, p))] * bool(order)
    return None if order % p else PowerProduct(product.constant, (*monomial, *powers))


def _deflated(formula: Sequence[Addend], p: int, shift: int) -> tuple[Addend, ...] | None:
    """Do the same for a formula. The substitution x = t^p turns dt into dx/(p t^(p - 1))."""
    found = []
    for summand in formula:
        factor, function = _deflated_product(summand.factor, p, shift), summand.function
        if isinstance(function, Hypergeometric):
            z = _deflated_product(function.argument, p, 0)
            function = Hypergeometric(function.upper, function.lower, z) if z else None
        elif isinstance(function, Bracket):
            terms = _deflated(function.terms, p, 0)
            function = Bracket(terms) if terms else None
        elif function and factor:
            integrand = _deflated(function.integrand, p, p - 1)
            function = Integral(integrand, function.start * p) if integrand else None
            factor = PowerProduct(factor.constant / p, factor.powers)
        if factor is None or (summand.function and not function):
            return None
        found.append(Addend(factor, function))
    return tuple(found)


class EntryWriter:
    def __init__(self, model: StatedModel, end: End, indexing: Indexing) -> None:
        self._model, self._end, self._indexing = model, end, indexing
        self._field = model.field()
        self._printer = ProductPrinter(Notation.OEIS, "n")
        self._length = self._printer.linear(indexing).replace(" ", "")

    def name(self) -> str:
        model, (i, j) = self._model, self._end
        target = f"to {_point(self._end)}"
        if i is None or j is None:
            target = "to any point" if i == j else f"to the {'x' if i is None else 'y'}-axis"
        *tops, bottom = (q[0] for q in model.in_generator())
        weights = [top / bottom for top in tops]
        steps = ", ".join(map(_point, model.steps))
        walks = (
            f"walks of length {self._length} in the quadrant from {_point(model.start)} {target}"
        )
        if set(weights) == {1}:
            return f"Number of {walks} with steps {steps}."
        return (
            f"Total weight of the {walks} with steps {steps}, whose weights are "
            f"{', '.join(map(str, weights))}. A walk has the product of the weights of its steps."
        )

    def heading(self, terms: Sequence[str]) -> list[str]:
        """Return the name, the terms and the offset."""
        shown = list(terms[:3])
        for term in terms[3:]:
            if len(", ".join([*shown, term])) > _DATA_LENGTH:
                break
            shown.append(term)
        large = (k for k, term in enumerate(shown, 1) if term not in ("0", "1", "-1"))
        return ["NAME", self.name(), "DATA", ", ".join(shown), "OFFSET", f"0,{next(large, 1)}"]

    def products(self, proof: CountFormulaProof) -> Iterator[str]:
        p, r = self._indexing
        if len(proof.products) % p:
            return
        products = proof.products[r::p]
        for i, T in enumerate(products):
            index = self._printer.linear((len(products), i))
            yield _tight(f"a({index}) = {self._printer.text(T)} for n >= {proof.first}.")

    def recurrence(self, coefficients: Sequence[Terms]) -> str:
        """The given coefficients multiply a(n), a(n + 1), ..., and have t in the place of n."""
        order, one = len(coefficients) - 1, self._field.ring.constant(1)
        x, y, a, n = self._field.ring.gens()
        terms = [
            (self._field.polynomial(q).compose(x, y, a, n - order), one, f"a(n-{order - k})")
            for k, q in enumerate(coefficients)
        ]
        text = equation_of(Typesetter("xyan", False, is_falling=True), terms).replace(
            "a(n-0)", "a(n)"
        )
        return _tight(f"{text} for n >= {order}.")

    def conjecture(self, coefficients: Sequence[Terms]) -> Iterator[str]:
        """The given recurrence is one for the walks of all lengths."""
        p, r = self._indexing
        if any(q for k, q in enumerate(coefficients) if k % p):
            return
        x, y, a, n = self._field.ring.gens()
        own = [self._field.polynomial(q).compose(x, y, a, p * n + r) for q in coefficients[::p]]
        yield f"Conjecture: {self.recurrence(joint_terms(*own))}"

    def closed_form(self, proof: ClosedFormProof) -> str:
        p, r = self._indexing
        formula, start = _deflated(proof.formula, p, r), "G.f.: "
        if formula is None:
            formula, start = proof.formula, f"Sum_{{n>=0}} a(n)*x^({self._length}) = "
        printer = FormulaPrinter(Notation.OEIS, formula, "x")
        where = f", where {definition}" if (definition := printer.definition()) else ""
        return _tight(f"{start}{printer.text()}{where}.")

    def algebraic(self, equation: Terms) -> Iterator[str]:
        """The series is t^r A(t^p), so the powers of t in its equation agree modulo p."""
        p, r = self._indexing
        powers = {e: e[TIME] + r * e[X] for e in equation}
        least = min(powers.values())
        if len(equation) > _MOST_TERMS or any((n - least) % p for n in powers.values()):
            return
        writer, one = Typesetter("__ax", False), self._field.ring.constant(1)
        terms = []
        for k in range(max(equation)[X] + 1):
            own: Terms = {
                (0, 0, 0, (powers[e] - least) // p): c for e, c in equation.items() if e[X] == k
            }
            terms.append((self._field.polynomial(own), one, writer.power("A(x)", k) if k else ""))
        yield _tight(f"G.f. A(x) satisfies {equation_of(writer, terms)}.")

    def asymptotics(self, writer: EstimatesWriter) -> Iterator[str]:
        proof, (p, r) = writer.proof, self._indexing
        if proof.period % p or len(proof.positive) > _MOST_CLASSES:
            return
        formula = writer.formula_with("c", self._length)
        modulus = proof.period // p
        for residue in proof.positive:
            line = f"a(n) ~ {formula}"
            line += f" for n == {(residue - r) // p} (mod {modulus})" * (modulus > 1)
            estimate, guess = writer.estimate(residue), writer.guess(residue)
            line += ", where c > 0."
            if estimate:
                line += f" Numerical estimate, not proved: c = {estimate}."
            if guess:
                line += f" Conjecture: c = {guess.replace('pi', 'Pi').replace('gamma', 'Gamma')}."
            yield line
