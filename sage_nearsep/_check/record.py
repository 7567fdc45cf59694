"""A whole certificate, and its check."""

from dataclasses import dataclass
from typing import NamedTuple

from flint import fmpz

from .claims import Claim, Meter, require
from .curve import Curve, Deflation
from .field import Field
from .kinds import Jacobian, Loop, Multiplier, Proof
from .places import Modulus
from .terms import Fraction, Terms


class Names(NamedTuple):
    """What the user calls things. No proof depends on it."""

    variables: tuple[str, ...]  # the first of each side
    parameters: tuple[str, ...] = ()
    generator: str = "a"
    further: tuple[tuple[str, ...], tuple[str, ...]] = ((), ())  # the other variables of each side

    @property
    def sides(self) -> tuple[tuple[str, ...], ...]:
        return tuple((first, *others) for first, others in zip(self.variables, self.further))

    @property
    def is_plane(self) -> bool:
        return not any(self.further)

    def split(self) -> tuple[str, ...] | tuple[tuple[str, ...], ...]:
        """Return the variables as a user passes them."""
        return self.variables if self.is_plane else self.sides

    def of_exponents(self) -> tuple[str, ...]:
        """Return the names in the order of a term's exponents."""
        xs, ys = self.further
        return (*self.variables, self.generator, *self.parameters, *xs, *ys)

    def shape(self) -> tuple[int, tuple[int, int]]:
        """Return the rank and the numbers of further variables, as a field takes them."""
        xs, ys = map(len, self.further)
        return len(self.parameters) + xs + ys, (xs, ys)


@dataclass(frozen=True)
class Record:
    modulus: Modulus
    names: Names
    polynomial: Terms
    proof: Proof
    deflation: Deflation | None = None
    r: Fraction | None = None  # for a claim on decoupling
    part: Terms | None = None  # a factor of the polynomial, on which r fails to decouple

    @property
    def claim(self) -> Claim:
        return self.proof.claim

    def where(self) -> str | None:
        """Return the equation of a number field's generator, as lines state it."""
        name = self.names.generator
        terms = [f"({fmpz(c)})*{name}^{k}" for k, c in enumerate(self.modulus) if type(c) is int]
        return " + ".join(terms) + " = 0" if len(terms) == len(self.modulus) > 2 else None

    def field(self, meter: Meter | None = None) -> Field:
        rank, further = self.names.shape()
        return Field(self.modulus, rank, meter, further)

    def check(self, meter: Meter) -> None:
        """Raise ``Flaw`` unless the claim is proved."""
        field, terms, deflation = self.field(meter), self.polynomial, self.deflation
        field.check()
        is_whole = self.part is None
        require(is_whole or self.claim is Claim.DOES_NOT_DECOUPLE, "the claim is not about a part")
        if isinstance(self.proof, Jacobian):
            require(not deflation, "a Jacobian needs no deflation")
            return self.proof.check(Curve(field, terms))
        if not self.names.is_plane:  # by Lemma 17, all that follows is about the plane curve P
            require(deflation and not self.claim.ignores_multiplicities, "the curve is not plane")
            assert deflation
            deflation.check(field, terms)
            field = Field(self.modulus, len(self.names.parameters), meter)
            terms, deflation = deflation.polynomial, None
        if self.r is not None:
            p, bottom = field.polynomial(terms), field.polynomial(self.r[1])
            require(self.r[1] and not field.share_a_component(p, bottom), "r has a pole along p")
        if self.part is not None:  # what decouples on a curve does so on each part of it
            Curve(field, terms).check()
            divides = field.divides(field.polynomial(self.part), field.polynomial(terms))
            require(divides, "the part does not divide the polynomial")
            terms = self.part
        curve = Curve(field, terms, deflation, self.r or ({}, {}))
        # A factor in one variable does not meet a loop, whose points are unramified both ways.
        if deflation or not isinstance(self.proof, (Loop, Multiplier)) or 0 in curve.bidegree:
            curve.check()
        self.proof.check(curve)
