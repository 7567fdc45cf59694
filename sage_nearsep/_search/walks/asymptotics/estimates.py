"""The estimates of a formula's constants, and the form in which they are saved."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple
from enum import Enum
from fractions import Fraction
from types import MappingProxyType
from typing import Any, NamedTuple

from ...._algebra.extrapolation import ConstantForm, Estimate
from ...._arith.reals import RealAlgebraic
from ...._check.walks.kinds import AsymptoticsProof
from ...._runtime.deadline import GivenUp

Saved = Mapping[str, Any]  # it names no private class


class CountSource(Enum):
    """Where the counts come from."""

    RECURRENCE = "recurrence"
    FLOATS = "floats"


class Obstacle(Enum):
    """Why some counts were not made."""

    SCALES = "scales"  # no length within reach exceeds the scales of the model
    TIMEOUT = "timeout"
    LIMIT = "limit"

    @classmethod
    def of(cls, failure: GivenUp) -> "Obstacle":
        return cls.TIMEOUT if failure.is_timeout else cls.LIMIT


def _closed_form(base: Sequence[Any], *others: Any) -> ConstantForm:
    return ConstantForm(RealAlgebraic(*base), *others)


class Estimates(NamedTuple):
    """The keys of the two tables are residues. Without a ``source``, there is an ``obstacle``."""

    least_length: int  # that the scales of the model demand
    values: Mapping[int, Estimate] = MappingProxyType({})
    closed_forms: Mapping[int, ConstantForm] = MappingProxyType({})
    source: CountSource | None = None
    length: int = 0  # up to which the walks were counted
    ratios: tuple[float, ...] = ()  # the first counts over growth^n n^exponent
    obstacle: Obstacle | None = None
    missed_recurrence: Obstacle | None = None  # what has ended the search for one, or its use

    def saved(self) -> Saved:
        forms = self.closed_forms.items()
        return self._asdict() | {
            "values": {r: tuple(value) for r, value in self.values.items()},
            "closed_forms": {r: (astuple(form.base), *form[1:]) for r, form in forms},
            "source": self.source and self.source.value,
            "obstacle": self.obstacle and self.obstacle.value,
            "missed_recurrence": self.missed_recurrence and self.missed_recurrence.value,
        }

    @classmethod
    def opened(cls, saved: Saved) -> "Estimates":
        return cls(
            least_length=saved["least_length"],
            values={r: Estimate(*value) for r, value in saved["values"].items()},
            closed_forms={r: _closed_form(*form) for r, form in saved["closed_forms"].items()},
            source=saved["source"] and CountSource(saved["source"]),
            length=saved["length"],
            ratios=saved["ratios"],
            obstacle=saved["obstacle"] and Obstacle(saved["obstacle"]),
            missed_recurrence=saved["missed_recurrence"] and Obstacle(saved["missed_recurrence"]),
        )


class UncheckedFormula(NamedTuple):
    """A formula that was saved without a certificate. Its growth and its exponent may be wrong."""

    growth: tuple[tuple[int, ...], Fraction, Fraction]
    rational: Fraction
    multiple: Fraction
    turn: tuple[Fraction | None, int, Any] | None
    theorem: str
    classes: tuple[bool, ...]
    values: tuple[Any, ...]
    closed_forms: tuple[Any, ...]
    length: int
    method: str
    ratios: tuple[float, ...]

    def agrees_with(self, proof: AsymptoticsProof) -> bool:
        _, low, high = self.growth
        exponent = proof.exponent
        return (
            low <= proof.growth.high
            and proof.growth.low <= high
            and (self.rational, self.multiple) == (exponent.rational, exponent.multiple)
            and len(self.classes) == proof.period
            and tuple(r for r in range(proof.period) if self.classes[r]) == proof.positive
        )

    def estimates(self) -> Estimates:
        return Estimates(
            least_length=0,
            values={r: Estimate(*value) for r, value in enumerate(self.values) if value},
            closed_forms={r: _closed_form(*q) for r, q in enumerate(self.closed_forms) if q},
            source=CountSource.RECURRENCE if self.method == "recurrence" else CountSource.FLOATS,
            length=self.length,
            ratios=self.ratios,
        )
