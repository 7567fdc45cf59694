"""Find the rules that decide the nature of a model's series.

Each rule that could add to the answer is tried. The checker's own rule tests the hypotheses and
asks for the facts, so that no hypothesis is tested in two places. Its objection is kept as the
reason why an answer is unknown.
"""

from typing import NamedTuple

from ...._arith.failures import Flaw
from ...._arith.meter import Meter, run
from ...._check.walks.kinds.nature import Grounds, Nature
from ...._check.walks.model import StatedModel
from ...._check.walks.record import ModelRecord
from ...._check.walks.rules import CLAIMS, RULES, Answers, Rule, Standing, conclusion
from ...._runtime.deadline import Deadline
from ..facts import Facts
from .evidence import FoundEvidence
from .subfield import smaller_field


class FoundNature(NamedTuple):
    record: ModelRecord
    objections: dict[int, str]  # of each rule that could have given an answer that is unknown


def _could_add(rule: Rule, known: Answers) -> bool:
    """Whether one of a rule's claims agrees with what is known, and says more."""
    for claim in rule.claims:
        pairs = [pair for pair in zip(known, CLAIMS[claim]) if pair[1] is not None]
        if all(old in (None, new) for old, new in pairs) and any(old is None for old, _ in pairs):
            return True
    return False


def _without_superfluous(found: dict[int, Answers]) -> list[int]:
    """Drop rules while the others say as much. The best known ones have the low numbers."""
    kept, answers = sorted(found), Answers.joined(found.values())
    for number in sorted(found, reverse=True):
        if Answers.joined(found[k] for k in kept if k != number) == answers:
            kept.remove(number)
    return kept


def _confirms(rule: Rule, found: dict[int, Answers]) -> bool:
    """Whether a new rule could be named beside a published one, as a second proof of its claim."""
    if rule.standing is not Standing.NEW:
        return False
    published = [
        found[k] for k in _without_superfluous(found) if RULES[k].standing is Standing.PUBLISHED
    ]
    claims = Answers(*Answers.joined(published)[:2]).claim().split(", ")
    new = Answers.joined(found[k] for k in found if RULES[k].standing is Standing.NEW)
    return not set(rule.claims).isdisjoint(claims) and _could_add(rule, new)


def _search(given: StatedModel, facts: Facts, deadline: Deadline) -> tuple[Nature, dict[int, str]]:
    subfield = smaller_field(given.reduced()) if given.reduced().steps else None
    model = Grounds((), subfield).model(given, Meter())
    evidence = FoundEvidence(model, lambda m: _search(m, facts, deadline)[0], facts, deadline)
    found: dict[int, Answers] = {}
    needs: dict[int, set[str]] = {}
    objections: dict[int, str] = {}
    answers = Answers()
    second_proofs: list[int] = []
    for number, rule in RULES.items():
        is_second_proof = _confirms(rule, found)
        if not _could_add(rule, answers) and not is_second_proof:
            continue
        evidence.is_patient = rule.standing is not Standing.NEW
        evidence.is_d_finite = bool(answers.d_finite)
        evidence.asked = set()
        try:
            found[number] = conclusion(number, model, evidence, Meter())
        except Flaw as objection:
            objections[number] = str(objection)
        else:
            needs[number] = evidence.asked
            answers = Answers.joined(found.values())
            if is_second_proof:
                second_proofs.append(number)
    rules = sorted({*_without_superfluous(found), *second_proofs})
    needed = {name: evidence.found[name] for number in rules for name in needs[number]}
    relevant = {k: objections[k] for k in sorted(objections) if _could_add(RULES[k], answers)}
    return Nature(answers.claim(), Grounds(tuple(rules), subfield, **needed)), relevant


def find_nature(model: StatedModel, facts: Facts, deadline: Deadline) -> FoundNature:
    """Return the checked certificate."""
    deadline.check()
    nature, objections = _search(model, facts, deadline)
    record = ModelRecord(model, nature)
    run(record.check, deadline)
    return FoundNature(record, objections)
