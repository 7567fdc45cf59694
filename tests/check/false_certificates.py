"""One table of false certificates on walks, each with the message that must reject it.

A row that is ``alone`` has a false claim which would pass without that one guard.
"""

from fractions import Fraction
from typing import NamedTuple

from sage_nearsep._input.walks.step_texts import COMPASS


class Forgery(NamedTuple):
    message: str
    data: dict
    alone: bool = True


def pair(number):
    return [Fraction(number).numerator, Fraction(number).denominator]


def about(steps, claim, kind, proof, start=(0, 0)):
    """Return a certificate for compass names or pairs, or for a dict of their weights."""
    listed = steps.split() if isinstance(steps, str) else steps
    data = {
        "format": "sage_nearsep.certificate",
        "version": 1,
        "claim": claim,
        "variables": ["x", "y"],
        "parameters": ["t"],
        "generator": "a",
        "modulus": [0, 1],
        "steps": [list(COMPASS.get(step, step)) for step in listed],
        "start": list(start),
        "kind": kind,
        "proof": proof,
    }
    if isinstance(steps, dict):
        data["weights"] = [[[weight, 0, 0, 0, 0]] for weight in steps.values()]
        data["denominator"] = [[1, 0, 0, 0, 0]]
    return data


def real(value, polynomial=None, high=None):
    numerator, denominator = pair(value)
    return {
        "polynomial": polynomial or [-numerator, denominator],
        "low": pair(value),
        "high": pair(high or value),
    }


def point(x=1, y=1):
    """Return an exact point whose coordinates are multiples of 1/2."""
    coordinates = {"x": [int(2 * x)], "y": [int(2 * y)], "generator": [], "denominator": 2}
    return {"polynomial": [0, 1], "root": 0, "bits": 100} | coordinates


def formula(steps, behaviours, growth, exponent, start=(0, 0), angle=None, normal=None, **changes):
    """Return a claim on asymptotics. An ``angle`` is the multiple of pi/theta, and the turn."""
    proof = {
        "end": [None, None],
        "growth": growth if isinstance(growth, dict) else real(growth),
        "exponent": {"rational": pair(exponent)},
        "period": 1,
        "positive": [0],
        "behaviours": behaviours.split(),
        "tilt": point(),
    }
    if angle:
        multiple, turn = angle
        turn = {"fraction": pair(turn)} if isinstance(turn, str) else turn
        proof["exponent"] |= {"multiple": pair(multiple), "turn": turn}
    if normal:
        proof["half_plane"] = {"side": 0, "normal": list(normal)}
    return about(steps, "growth, exponent and period", "asymptotics", proof | changes, start)


def simple_walk(growth=4, exponent=0, angle=("-1/2", "1/2"), behaviours="centred centred", **keys):
    """By default this is the true claim on the simple walk with a free end."""
    return formula("N E S W", behaviours, growth, exponent, angle=angle, **keys)


def excursions(steps="N E S W", growth=4, turn="1/2", **changes):
    keys = {"end": [0, 0], "period": 2} | changes
    return formula(steps, "held held", growth, -1, angle=(-1, turn), **keys)


def irrational(sign, square):
    near_one = {"x": 2**100, "y": 2**100, "bits": 100}
    return {"sign": sign, "square": real(square), "irrational": near_one}


def balanced(turn):
    """The cosine of this model's angle is -1/3."""
    steps = {"N": 2, "E": 2, "S": 2, "W": 2, "NE": 1, "SW": 1}
    return formula(steps, "centred centred", 10, 0, angle=("-1/2", turn))


TRUE = [
    simple_walk(),
    excursions(),
    balanced(irrational(-1, "1/9")),
    formula("N E S", "held", 2, "-1/2", normal=(1, 0), end=[1, 0], period=2, positive=[1]),
]
FEW_POINTS = "the walks to this end visit only finitely many points, if there are any"

ASYMPTOTICS = [
    # The hypotheses of Theorem 5.
    Forgery(
        "the end is not allowed",
        simple_walk(exponent=-1, behaviours="centred held", end=[None, -1]),
    ),
    Forgery(
        "no walk reaches the end",
        excursions([(2, 0), (-2, 0), "N", "S"], end=[1, 0]),
        alone=False,
    ),
    Forgery("no walk reaches the end", excursions("NE NW SE SW", end=[1, 0]), alone=False),
    Forgery("the steps lie in a half-plane", formula(["E", (0, 0)], "pushed centred", 2, "-1/2")),
    Forgery(
        "the walks reach only finitely many points",
        formula([(-1, 2), (2, -1), "SW"], "centred centred", 3, 0, angle=("-1/2", "1/3")),
    ),
    Forgery(
        "only finitely many points lead to the end",
        excursions([(1, -2), (-2, 1), "NE"], 3, "1/3", period=3),
    ),
    # Those of Theorem 6.
    Forgery("a step lowers the level", formula("N E S W", "centred", 4, "-1/2", normal=(1, 0))),
    Forgery("both axes restrict the walks", formula("NW SE", "centred", 2, "-1/2", normal=(1, 1))),
    Forgery(FEW_POINTS, formula(["E", (0, 0)], "centred", 2, "-1/2", normal=(1, 0))),
    Forgery(FEW_POINTS, formula("N E", "held", 2, 0, normal=(1, 0), end=[None, 0]), alone=False),
    Forgery(
        "the other axis restricts the walks for ever",
        formula("NE SW", "held", 2, "-3/2", (0, 2), normal=(1, -1), end=[None, 0], period=2),
    ),
    Forgery(
        "no walk reaches the end",
        formula(
            "N E S", "held", 2, "-5/2", (2, 0), normal=(1, 0), end=[0, 0], period=2, positive=[0, 1]
        ),
    ),
    Forgery(
        "a weight is not positive",
        formula(
            {"N": 1, "E": -1, "S": 1},
            "held",
            2,
            "-1/2",
            normal=(1, 0),
            end=[1, 0],
            period=2,
            positive=[1],
        ),
    ),
    # The tilt.
    Forgery(
        "the tilt changes x", formula("N E S", "centred", 4, "-1/2", normal=(1, 0), tilt=point(x=2))
    ),
    Forgery(
        "S falls as x grows from 1",
        formula({"N": 1, "E": 1, "S": 1, "W": 2}, "pushed centred", 5, "-1/2"),
    ),
    Forgery(
        "the summed coordinate x is below 1",
        formula(
            {"N": 1, "E": 4, "S": 1, "W": 1},
            "held centred",
            6,
            -1,
            angle=("-1/2", "1/2"),
            tilt=point(x=0.5),
        ),
    ),
    Forgery("the tilt is no minimum in x", excursions(growth="9/2", tilt=point(x=2))),
    Forgery("a coordinate behaves in another way", simple_walk(behaviours="centred held")),
    # The growth.
    Forgery(
        "the polynomial of the growth is ill-formed", simple_walk(real(5, [0, 0])), alone=False
    ),
    Forgery("the bounds of the growth are not close", simple_walk(real(3, [-4, 1], high=5))),
    Forgery("the growth is no root of its polynomial", simple_walk(5)),
    Forgery("the bounds of the growth hold no root", simple_walk(real(5, [-4, 1]))),
    Forgery("the growth is another root of its polynomial", simple_walk(real(5, [20, -9, 1]))),
    # The exponent.
    Forgery("the exponent is another one", simple_walk(exponent=-1)),
    Forgery("the exponent is another one", simple_walk(angle=(-1, "1/2"))),
    Forgery("the exponent and the angle differ", simple_walk(angle=("-1/2", None))),
    Forgery("the angle is not the stated one", balanced("3/5")),
    Forgery("the angle is not the stated one", excursions("N W SE", 3, "2/3", period=3)),
    Forgery("the angle may be rational", excursions("N W SE", 3, irrational(1, "1/4"), period=3)),
    Forgery("the squared cosine is no root of its polynomial", balanced(irrational(-1, "1/8"))),
    Forgery("the cosine has the other sign", balanced(irrational(1, "1/9"))),
    Forgery("the cosine has the other sign", balanced(irrational(-2, "1/9"))),
    # The residue classes.
    Forgery("the period is another one", excursions(period=1)),
    Forgery("other residues have a positive constant", excursions(positive=[0, 1])),
    Forgery("other residues have a smaller exponent", excursions(smaller=[1])),
]

FORGERIES = ASYMPTOTICS
