"""A whole certificate, and its check."""

from dataclasses import dataclass
from typing import NamedTuple

from flint import fmpz

from .claims import Claim, Meter
from .curve import Curve, Deflation
from .field import Field
from .kinds import Proof
from .places import Modulus
from .terms import Terms


class Names(NamedTuple):
    """What the user calls things. No proof depends on it."""

    variables: tuple[str, ...]
    parameters: tuple[str, ...] = ()
    generator: str = "a"

    def of_exponents(self) -> tuple[str, ...]:
        """Return the names in the order of a term's exponents."""
        return (*self.variables, self.generator, *self.parameters)


@dataclass(frozen=True)
class Record:
    modulus: Modulus
    names: Names
    polynomial: Terms
    proof: Proof
    deflation: Deflation | None = None

    @property
    def claim(self) -> Claim:
        return self.proof.claim

    def where(self) -> str | None:
        """Return the equation of the generator, as lines state it; ``None`` without one."""
        name = self.names.generator
        terms = (f"({fmpz(c)})*{name}^{k}" for k, c in enumerate(self.modulus))
        return " + ".join(terms) + " = 0" if len(self.modulus) > 2 else None

    def field(self, meter: Meter | None = None) -> Field:
        return Field(self.modulus, len(self.names.parameters), meter)

    def check(self, meter: Meter) -> None:
        """Raise ``Flaw`` unless the claim is proved."""
        curve = Curve(self.field(meter), self.polynomial, self.deflation)
        curve.check()
        self.proof.check(curve)
