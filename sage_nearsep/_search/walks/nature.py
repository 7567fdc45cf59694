"""Find the rules that decide the nature of a model's series.

The facts are gathered from the cheapest on: the geometry of the steps, the angle, the invariants,
the decoupling, and for symbolic weights some special values. After each, the checker's own rules
say what follows, so that no hypothesis is tested in two places.
"""

import contextlib
import dataclasses
import itertools
from collections.abc import Iterator

from flint import fmpq

from ..._algebra.curve import Curve
from ..._algebra.field import coefficient_field
from ..._algebra.primes import Random
from ..._arith.failures import Flaw
from ..._arith.field import to_terms
from ..._arith.meter import Meter, run
from ..._check.record import Record
from ..._check.walks.angle import RationalAngle
from ..._check.walks.model import StatedModel, real_roots
from ..._check.walks.nature import RULES, Answers, Nature, Special, conclusion
from ..._check.walks.record import ModelRecord
from ..._check.walks.steps import large_steps
from ..._runtime import limits
from ..._runtime.deadline import Deadline
from ..decoupling import decide_decoupling
from ..separation.solver import Verdict, decide
from . import angles

_DRAWS = 400  # of values for the symbolic weights, of which few may make all weights positive
_SPECIAL_MODELS = 5  # a generic one gives the strongest answer, and most are generic
_FACTS_OF_RULES = {
    "irrational": {5},
    "rational": {6},
    "invariants": {3, 7, 8, 9},
    "decoupling": {3, 7, 8, 9},
    "special": {11},
}


def curve_of(model: StatedModel, deadline: Deadline) -> Curve:
    """Return the kernel's curve. The kernel is linear in t, and so irreducible."""
    field = coefficient_field(model.modulus, len(model.names.parameters))
    curve = Curve(field, to_terms(model.kernel(field.flint))).primitive(deadline)
    return Curve(field, curve.terms, irreducible=True)


def decouple_start(model: StatedModel, curve: Curve, deadline: Deadline) -> Verdict:
    """Decide whether x^(i + 1) y^(j + 1) decouples, for the start (i, j)."""
    (x, y), (i, j) = curve.field.ring.gens()[:2], model.start
    if max(i, j) >= limits.DEGREE:
        raise limits.too_large("a coordinate of the start, for its decoupling,", limits.DEGREE - 1)
    return decide_decoupling(curve, (x ** (i + 1) * y ** (j + 1), x**0), model.names, deadline)


def _concluded(model: StatedModel, facts: Nature) -> Nature:
    """Return the facts with the rules that they allow, without those that add nothing."""
    found: dict[int, Answers] = {}
    for number in RULES:
        with contextlib.suppress(Flaw):  # this rule does not apply
            found[number] = conclusion(number, model, facts, Meter())
    answers = Answers.joined(found.values())
    for number in sorted(found, reverse=True):  # the manual's own lemmas have the low numbers
        if Answers.joined(found[k] for k in found if k != number) == answers:
            del found[number]
    return dataclasses.replace(facts, answers=answers, rules=tuple(found))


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
            if len(special.steps) == len(model.steps) and _positive_embedding(special):
                yield values, special


def _best_special(
    model: StatedModel, known: Answers, is_small: bool, deadline: Deadline
) -> Special | None:
    """Return the values at which Q lacks the most properties."""
    most = 1 if known.d_finite else 3 if is_small else 2
    best, lacking = None, 0
    for values, special in itertools.islice(_special_models(model), _SPECIAL_MODELS):
        nature = _search(special, deadline)
        if nature.answers.count(False) > lacking:
            best, lacking = Special(values, nature), nature.answers.count(False)
        if lacking >= most:
            break
    return best


def _search(given: StatedModel, deadline: Deadline, invariants: Record | None = None) -> Nature:
    model = given.reduced()
    facts = _concluded(model, Nature(Answers(), ()))

    def learn(**new: object) -> Nature:
        deadline.check()
        return _concluded(model, dataclasses.replace(facts, **new))  # type: ignore[arg-type]

    if facts.answers.algebraic:
        return facts
    positive = _positive_embedding(model) if model.is_numeric else None
    has_angle = bool(positive) and not angles.failed_condition_on_steps(model)
    if positive:
        facts = learn(embedding=positive[0], bits=positive[1])
    if has_angle:
        angle = angles.decide_angle(model, facts.embedding, deadline)
        facts = learn(**{"rational" if isinstance(angle, RationalAngle) else "irrational": angle})
    is_small = not large_steps(model.steps)
    is_elliptic = is_small and has_angle
    if is_elliptic or (model.origin == (1, 1) and facts.answers.algebraic is None):
        curve = curve_of(model, deadline)
        if invariants is None or model != given:
            invariants = decide(curve, model.names, "fibres", deadline).record
        facts = learn(invariants=invariants)
        if None in facts.answers and (is_elliptic or facts.has_invariants()):
            facts = learn(decoupling=decouple_start(model, curve, deadline).record)
    if not model.is_numeric and None in facts.answers:
        facts = learn(special=_best_special(model, facts.answers, is_small, deadline))
    # A fact that no rule uses is kept only if it tells why an answer is unknown.
    unused = [name for name, rules in _FACTS_OF_RULES.items() if rules.isdisjoint(facts.rules)]
    return facts if None in facts.answers else dataclasses.replace(facts, **dict.fromkeys(unused))  # type: ignore[arg-type]


def decide_nature(
    model: StatedModel, deadline: Deadline, invariants: Record | None = None
) -> ModelRecord:
    """Return the checked certificate. ``invariants`` is that of the kernel, if it is known."""
    deadline.check()
    record = ModelRecord(model, _search(model, deadline, invariants))
    run(record.check, deadline)
    return record
