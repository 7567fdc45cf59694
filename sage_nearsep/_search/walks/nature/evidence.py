"""Find the facts that the rules on the nature ask for, each when it is first needed.

A fact is found by the method of ``FoundEvidence`` that has its name. If there is none, the method
raises ``Flaw`` with the reason.
"""

import contextlib
import itertools
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cached_property, partial, wraps
from typing import Any, TypeVar, cast

from flint import fmpq

from ...._algebra.primes import Random
from ...._arith import factoring
from ...._arith.failures import Flaw, require
from ...._arith.field import to_terms
from ...._arith.meter import Meter
from ...._arith.roots import real_roots
from ...._arith.terms import A, X, Y, bidegree
from ...._check.kinds import Generator
from ...._check.record import Record
from ...._check.walks.angle import IrrationalAngle, RationalAngle
from ...._check.walks.kinds.nature import Nature, Special
from ...._check.walks.model import StatedModel
from ...._check.walks.nature.billiard import Billiard
from ...._check.walks.nature.cofactor import Cofactor
from ...._check.walks.steps import Step, large_steps
from ...._runtime import limits
from ...._runtime.deadline import Deadline, GivenUp
from ...separation.solver import Verdict
from .. import angles
from ..facts import Facts
from .billiard import find_billiard
from .subfield import smaller_field

Fact = TypeVar("Fact")

_DRAWS = 400  # of values for the symbolic weights, of which few may make all weights positive
_SPECIAL_MODELS = 5  # a generic one gives the strongest answer, and most are generic


def _positive_embedding(model: StatedModel) -> tuple[int, int] | None:
    """Return a real root for the generator that makes all weights positive, and enough bits."""
    for embedding in range(len(real_roots(model.modulus, 64))):
        if angles.are_positive(model, embedding):
            for bits in (64 << k for k in itertools.count()):
                with contextlib.suppress(Flaw):
                    model.positive_weights(embedding, bits)
                    return embedding, bits
    return None


def _special_models(
    model: StatedModel,
) -> Iterator[tuple[tuple[tuple[int, int], ...], StatedModel]]:
    """Yield values of the parameters at which all weights are positive, with the model there."""
    rng = Random()
    for draw in range(_DRAWS):
        limits.checkpoint()
        size, is_wide = 7 + draw // 4, draw >= 2 * _SPECIAL_MODELS
        values = tuple(
            (rng.randint(-size, size), rng.choice([1, rng.randint(1, size)]))
            if is_wide
            else (rng.randint(1, size), 1)
            for _ in model.names.parameters
        )
        with contextlib.suppress(Flaw):  # a denominator vanishes, or the field splits
            special = model.at([fmpq(*value) for value in values], Meter())
            special.check(Meter())
            subfield = smaller_field(special)
            own = subfield.model(special, Meter()) if subfield else special
            if len(special.steps) == len(model.steps) and _positive_embedding(own):
                yield values, special


def _fact(search: Callable[["FoundEvidence"], Fact]) -> Callable[["FoundEvidence"], Fact]:
    """Make a method search only once, whatever comes of it, and note that a rule has asked."""
    name = search.__name__

    @wraps(search)
    def once(evidence: "FoundEvidence") -> Fact:
        if name not in evidence.found:
            evidence.deadline.check()
            try:
                evidence.found[name] = search(evidence)
            except Flaw as reason:
                evidence.found[name] = reason
        if isinstance(outcome := evidence.found[name], Flaw):
            raise outcome
        evidence.asked.add(name)
        return cast(Fact, outcome)

    return once


class FoundEvidence:
    """``asked`` collects the names of the facts that the rules have been given."""

    def __init__(
        self,
        model: StatedModel,
        nature_of: Callable[[StatedModel], Nature],
        facts: Facts,
        deadline: Deadline,
    ) -> None:
        self._model = model
        self._nature_of = nature_of
        self._facts = facts
        self.deadline = deadline
        self.found: dict[str, Any] = {}  # a fact, or the reason why there is none
        self.asked: set[str] = set()
        self.is_d_finite = False  # whether that is proved already
        self.is_patient = True  # whether a search on a curve may use up the time of the call

    @cached_property
    def _positive(self) -> tuple[int, int]:
        require(self._model.is_numeric, "a weight is symbolic")
        if (found := _positive_embedding(self._model)) is None:
            is_rational = len(self._model.modulus) == 2
            raise Flaw(
                "a weight is not positive"
                if is_rational
                else "no real embedding of their field makes all weights positive"
            )
        return found

    @_fact
    def embedding(self) -> int:
        return self._positive[0]

    @_fact
    def bits(self) -> int:
        return self._positive[1]

    def _angle(self) -> angles.Angle:
        if reason := angles.failed_condition_on_steps(self._model):
            raise Flaw(reason)
        return self._facts.angle(self._model, self.embedding(), self.deadline)

    @_fact
    def irrational_angle(self) -> IrrationalAngle:
        if isinstance(angle := self._angle(), RationalAngle):
            raise Flaw(f"the exponent {-1 - Fraction(angle.order, angle.turn)} is rational")
        return angle

    @_fact
    def rational_angle(self) -> RationalAngle:
        if isinstance(angle := self._angle(), IrrationalAngle):
            raise Flaw("the exponent is irrational")
        return angle

    def _on_curve(self, what: str, search: Callable[..., Verdict], *arguments: Any) -> Verdict:
        """One hard curve must not keep the other rules from their turn. So it may be given up."""
        curve, names = self._facts.curve(self._model, self.deadline), self._model.names
        if self.is_patient:
            return search(curve, names, *arguments, self.deadline)
        share = self.deadline.timeout / 4
        found = self.deadline.attempt(share, partial(search, curve, names, *arguments))
        if isinstance(found, GivenUp):
            if found.is_timeout:
                self._facts.note_timeout()
            raise Flaw(f"for {what}, {found.reason}")
        return found

    @_fact
    def invariants(self) -> Record:
        return self._on_curve("invariants", self._facts.invariants).record

    @_fact
    def decoupling(self) -> Record:
        return self._on_curve("a decoupling", self._facts.decoupling, self._model.start).record

    @_fact
    def billiard(self) -> Billiard:
        return find_billiard(self._model, self.embedding(), self.rational_angle(), self.deadline)

    @_fact
    def edge(self) -> tuple[Step, Step]:
        """Return the two ends of an edge from north-west to south-east."""
        steps = self._model.steps
        west = sorted((i, j) for i, j in steps if i < 0 < j)
        east = sorted(((i, j) for i, j in steps if j < 0 < i), reverse=True)
        for first, second in itertools.product(west, east):
            limits.checkpoint()
            a, b = first[1] - second[1], second[0] - first[0]
            c = a * first[0] + b * first[1]
            if c >= 0 and any(
                all(sign * (a * i + b * j - c) >= 0 for i, j in steps) for sign in (1, -1)
            ):
                return first, second
        raise Flaw("no edge above the origin leads from north-west to south-east")

    @_fact
    def cofactor(self) -> Cofactor:
        """Divide the least near-separated multiple by the kernel, and look at its two corners."""
        verdict = self._on_curve("invariants", self._facts.invariants)
        if not isinstance(proof := verdict.record.proof, Generator):
            raise Flaw("there are no invariants")
        model, field = self._model, self._model.field()
        (a, b), (c, d) = (map(field.polynomial, function) for function in (proof.f, proof.g))
        multiple = field.product(a, d) - field.product(b, c)
        quotient = factoring.divided(field, multiple, model.kernel(field))
        terms = to_terms(quotient / quotient.term_content())
        width, height = bidegree(terms)
        flipped = {(width - e[X], height - e[Y], *e[A:]): c for e, c in terms.items()}
        for is_reversed, table in enumerate((terms, flipped)):
            if any(e[X] == e[Y] == e[model.time] == 0 for e in table):
                return Cofactor(table, is_reversed)
        raise Flaw("the cofactor of the invariants has no constant term in x, y and t")

    @_fact
    def special(self) -> Special:
        """Return the values of the symbolic weights at which Q lacks the most properties."""
        require(not self._model.is_numeric, "no weight is symbolic")
        most = 1 if self.is_d_finite else 2 if large_steps(self._model.steps) else 3
        best, lacking = None, 0
        for values, model in itertools.islice(_special_models(self._model), _SPECIAL_MODELS):
            nature = self._nature_of(model)
            if nature.answers.count(False) > lacking:
                best, lacking = Special(values, nature), nature.answers.count(False)
            if lacking >= most:
                break
        if best is None:
            raise Flaw("no property was shown to fail at the values of the weights that were tried")
        return best
