"""What a certificate may claim."""

from enum import Enum


class Claim(Enum):
    NEAR_SEPARABLE = "near-separable"
    NOT_NEAR_SEPARABLE = "not near-separable"
    FINITE_ORBIT = "finite orbit"
    INFINITE_ORBIT = "infinite orbit"
    DECOUPLES = "decouples"
    DOES_NOT_DECOUPLE = "does not decouple"

    @property
    def has_function(self) -> bool:
        """Whether the claim is about a function r on the curve."""
        return self in (Claim.DECOUPLES, Claim.DOES_NOT_DECOUPLE)

    @property
    def ignores_multiplicities(self) -> bool:
        """Whether the claim is about the set of points, so that a repeated factor counts once."""
        return self not in (Claim.NEAR_SEPARABLE, Claim.NOT_NEAR_SEPARABLE)
