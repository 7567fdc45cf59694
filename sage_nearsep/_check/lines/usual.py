"""A quick reading of the usual row of a census, which has no weights and an infinite orbit.

Parsing a row as JSON and testing its form takes three times as long as checking its proofs. So a
row that has exactly the usual text is read by one regular expression, and its certificates get the
same check as any others. This only ever accepts. Whatever it does not accept is read again by the
general code, which gives the verdict.
"""

import itertools
import re

from ..._arith.meter import Meter
from ..._arith.names import Names
from ..._arith.places import RATIONALS, Place
from ..claims import Claim
from ..kinds import Loop, Multiplier, Proof
from ..loops import Path
from ..record import Record
from ..walks.angle import IrrationalAngle
from ..walks.kinds.nature import Grounds, Nature
from ..walks.model import StatedModel, plain_kernel
from ..walks.record import ModelRecord

NAMES = Names(("x", "y"), ("t",))
_INFINITE, _NOT_D_FINITE = Claim.NOT_NEAR_SEPARABLE.value, "not D-finite"
_STEPS = {f"{i}, {j}": (i, j) for i, j in itertools.product(range(-6, 7), repeat=2)}
_TERMS = {
    f"{c}, {i}, {j}, 0, {k}": ((i, j, 0, k), c)
    for i, j in itertools.product(range(13), repeat=2)
    for k, c in ((0, 1), (1, -1))
}
_CERTIFICATE = (
    '{"format": "sage_nearsep.certificate", "version": 1, "claim": "%s", "variables": ["x", "y"], '
    '"parameters": ["t"], "generator": "a", "modulus": [0, 1], '
)


def _pattern(template: str) -> str:
    """In a template, # stands for a natural number and * for the inside of a list of lists."""
    pattern = re.escape(template).replace(r"\#", "(0|[1-9][0-9]{0,15})")
    return pattern.replace(r"\*", r"([-0-9, \[\]]*)")


_ROW = re.compile(
    _pattern(
        '{"format": "sage_nearsep.census", "version": 1, "index": #, "steps": [[*]], '
        '"weights": null, "t": null, "where": null, "status": "infinite", "orbit_size": null, '
        '"degrees": null, "invariants": null, "certificate": '
        + _CERTIFICATE % _INFINITE
        + '"polynomial": [[*]], "deflation": null, "kind": '
    )
)
_PLACE = '"proof": {"prime": #, "root": 0, "values": [#], '
_MULTIPLIER = re.compile(
    _pattern('"multiplier", ' + _PLACE + '"points": [#, #, #, #]}}, "message": null')
)
_LOOP = re.compile(
    _pattern(
        '"loop", ' + _PLACE + '"extension": [], "points": [#, #, #, #], "order": 1, '
        '"precision": 2, "offset": 0}}, "message": null'
    )
)
# The end of the usual row of a census with the nature, for its steps and its critical point.
NATURE = (
    ', "algebraic": false, "d_finite": false, "d_algebraic": null, "nature_certificate": '
    + _CERTIFICATE % _NOT_D_FINITE
    + '"steps": [[*]], "start": [0, 0], "kind": "nature", '
    '"proof": {"rules": [5], "irrational": {"x": #, "y": #, "bits": #}}}, "nature_message": null}'
)
_NATURE = re.compile(_pattern(NATURE))


def irrational(model: StatedModel, angle: IrrationalAngle) -> ModelRecord:
    """Return the certificate of the usual nature, by rule 5."""
    return ModelRecord(model, Nature(_NOT_D_FINITE, Grounds((5,), irrational_angle=angle)))


def proved_claims(line: str, meter: Meter) -> list[str]:
    """Return the claims of a usual row, and none for another line. A flaw raises its exception."""
    row = _ROW.match(line)
    loop = row and (_MULTIPLIER.match(line, row.end()) or _LOOP.match(line, row.end()))
    if not row or not loop:
        return []
    nature = _NATURE.fullmatch(line, loop.end())
    if not (nature[1] == row[2] if nature else line[loop.end() :] == "}"):
        return []
    try:
        steps = tuple([_STEPS[text] for text in row[2].split("], [")])
        terms = [_TERMS[text] for text in row[3].split("], [")]
    except KeyError:
        return []
    model = StatedModel(RATIONALS, NAMES, steps, (0, 0))
    kernel = plain_kernel(steps, model.shift)
    if not len(steps) + 1 == len(terms) == len(kernel) or dict(terms) != kernel:
        return []
    prime, value, *points = map(int, loop.groups())
    place = Place(prime, 0, (value,))
    proof: Proof = Multiplier(place, tuple(points))
    if loop.re is _LOOP:
        proof = Loop(Path(place, (), tuple(points), 1, 2), 0)
    Record(RATIONALS, NAMES, kernel, proof).check(meter)
    if not nature:
        return [_INFINITE]
    irrational(model, IrrationalAngle(*map(int, nature.groups()[1:]))).check(meter)
    return [_INFINITE, _NOT_D_FINITE]
