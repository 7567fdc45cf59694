"""A whole certificate, and its check."""

from dataclasses import dataclass

from flint import fmpz

from .._arith.failures import require
from .._arith.field import FlintField
from .._arith.meter import Meter
from .._arith.names import Names
from .._arith.places import Modulus
from .._arith.terms import Terms, TermsFraction
from .claims import Claim
from .curve import StatedCurve, StatedDeflation
from .kinds import Jacobian, Loop, Multiplier, Proof


@dataclass(frozen=True)
class Record:
    """The data of a certificate about a curve: the field, the polynomial and the proof."""

    modulus: Modulus
    names: Names
    polynomial: Terms
    proof: Proof
    deflation: StatedDeflation | None = None
    r: TermsFraction | None = None  # for a claim on decoupling
    part: Terms | None = None  # a factor of the polynomial, on which r fails to decouple

    @property
    def claim(self) -> Claim:
        return self.proof.claim

    def where(self) -> str | None:
        """Return the equation of a number field's generator, as lines state it."""
        name = self.names.generator
        terms = [f"({fmpz(c)})*{name}^{k}" for k, c in enumerate(self.modulus) if type(c) is int]
        return " + ".join(terms) + " = 0" if len(terms) == len(self.modulus) > 2 else None

    def field(self, meter: Meter | None = None) -> FlintField:
        parameter_count, further = self.names.shape()
        return FlintField(self.modulus, parameter_count, meter, further)

    def check(self, meter: Meter) -> None:
        """Raise ``Flaw`` unless the claim is proved."""
        field, terms, deflation = self.field(meter), self.polynomial, self.deflation
        field.check()
        is_whole = self.part is None
        require(is_whole or self.claim is Claim.DOES_NOT_DECOUPLE, "the claim is not about a part")
        if isinstance(self.proof, Jacobian):
            require(not deflation, "a Jacobian needs no deflation")
            return self.proof.check(StatedCurve(field, terms))
        if not self.names.is_plane:  # by Lemma 17, all that follows is about the plane curve P
            require(deflation and not self.claim.ignores_multiplicities, "the curve is not plane")
            assert deflation
            deflation.check(field, terms)
            field = FlintField(self.modulus, len(self.names.parameters), meter)
            terms, deflation = deflation.polynomial, None
        if self.r is not None:
            p, bottom = field.polynomial(terms), field.polynomial(self.r[1])
            require(self.r[1] and not field.share_a_component(p, bottom), "r has a pole along p")
        if self.part is not None:  # what decouples on a curve does so on each part of it
            StatedCurve(field, terms).check()
            divides = field.divides(field.polynomial(self.part), field.polynomial(terms))
            require(divides, "the part does not divide the polynomial")
            terms = self.part
        curve = StatedCurve(field, terms, deflation, self.r or ({}, {}))
        # A factor in one variable does not meet a loop, whose points are unramified both ways.
        if deflation or not isinstance(self.proof, (Loop, Multiplier)) or 0 in curve.bidegree:
            curve.check()
        self.proof.check(curve)
