"""One table of false certificates on walks, each with the message that must reject it.

Most rows change a true certificate from ``true-walk-certificates.jsonl``. A row that is ``alone``
would pass without that one guard.
"""

import copy
import itertools
from collections import Counter
from fractions import Fraction
from typing import NamedTuple

from sage_nearsep._input.walks.step_texts import COMPASS
from sage_nearsep.walks import WalkModel
from support import data_of, lines_of


class Forgery(NamedTuple):
    message: str
    data: dict
    alone: bool = False


def alone(message, data):
    return Forgery(message, data, alone=True)


STORED = {row["name"]: row["certificate"] for row in lines_of("true-walk-certificates.jsonl")}
ABOUT_THE_MODEL = [
    "claim",
    "kind",
    "variables",
    "generator",
    "modulus",
    "steps",
    "start",
    "weights",
    "denominator",
]


def changed(name, **changes):
    """Return a stored certificate with other values. Two underscores lead into a part of it."""
    data = copy.deepcopy(STORED[name])
    for path, value in changes.items():
        *parents, last = (int(key) if key.isdigit() else key for key in path.split("__"))
        place = data if path.split("__")[0] in (*ABOUT_THE_MODEL, "proof") else data["proof"]
        for key in parents:
            place = place[key]
        place[last] = steps_of(value) if path == "steps" else value
    return data


def part(name, key):
    return STORED[name]["proof"][key]


def steps_of(steps):
    listed = steps.split() if isinstance(steps, str) else steps
    return [list(COMPASS.get(step, step) if isinstance(step, str) else step) for step in listed]


def term(c=1, x=0, y=0, t=0):
    return [c, x, y, 0, t]


def plus(p, q):
    total = Counter()
    for c, *exponents in p + q:
        total[tuple(exponents)] += c
    return [[c, *exponents] for exponents, c in total.items() if c]


def times(p, q):
    pairs = itertools.product(p, q)
    return plus([[c * d, *map(sum, zip(e, f))] for (c, *e), (d, *f) in pairs], [])


def weights(*numbers):
    return {"weights": [[term(c)] for c in numbers], "denominator": ONE}


ONE = [term()]
CONSTANTS = [[ONE, ONE], [ONE, ONE]]  # as a pair of functions


def pair(number):
    return [Fraction(number).numerator, Fraction(number).denominator]


def about(steps, claim, kind, proof, start=(0, 0)):
    """Return a certificate for compass names or pairs, or for a dict of their weights."""
    data = {
        "format": "sage_nearsep.certificate",
        "version": 1,
        "claim": claim,
        "variables": ["x", "y"],
        "parameters": ["t"],
        "generator": "a",
        "modulus": [0, 1],
        "steps": steps_of(steps),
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
    *STORED.values(),
    changed("irrational", **weights(2, 2, 2)),
    # From (3, 0) a walk comes to (0, 4), (4, 1), (1, 5), and so on for ever.
    changed("edge", steps=[(-3, 4), (4, -3)], start=[3, 0], edge=[[-3, 4], [4, -3]]),
    simple_walk(),
    excursions(),
    balanced(irrational(-1, "1/9")),
    formula("N E S", "held", 2, "-1/2", normal=(1, 0), end=[1, 0], period=2, positive=[1]),
]
FEW_POINTS = "the walks to this end visit only finitely many points, if there are any"

ASYMPTOTICS = [
    # The hypotheses of Theorem 5.
    alone(
        "the end is not allowed",
        simple_walk(exponent=-1, behaviours="centred held", end=[None, -1]),
    ),
    Forgery(
        "no walk reaches the end",
        excursions([(2, 0), (-2, 0), "N", "S"], end=[1, 0]),
    ),
    Forgery("no walk reaches the end", excursions("NE NW SE SW", end=[1, 0])),
    alone("the steps lie in a half-plane", formula(["E", (0, 0)], "pushed centred", 2, "-1/2")),
    alone(
        "the walks reach only finitely many points",
        formula([(-1, 2), (2, -1), "SW"], "centred centred", 3, 0, angle=("-1/2", "1/3")),
    ),
    alone(
        "only finitely many points lead to the end",
        excursions([(1, -2), (-2, 1), "NE"], 3, "1/3", period=3),
    ),
    # Those of Theorem 6.
    alone("a step lowers the level", formula("N E S W", "centred", 4, "-1/2", normal=(1, 0))),
    alone("both axes restrict the walks", formula("NW SE", "centred", 2, "-1/2", normal=(1, 1))),
    alone(FEW_POINTS, formula(["E", (0, 0)], "centred", 2, "-1/2", normal=(1, 0))),
    Forgery(FEW_POINTS, formula("N E", "held", 2, 0, normal=(1, 0), end=[None, 0])),
    alone(
        "the other axis restricts the walks for ever",
        formula("NE SW", "held", 2, "-3/2", (0, 2), normal=(1, -1), end=[None, 0], period=2),
    ),
    alone(
        "no walk reaches the end",
        formula(
            "N E S", "held", 2, "-5/2", (2, 0), normal=(1, 0), end=[0, 0], period=2, positive=[0, 1]
        ),
    ),
    alone(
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
    alone(
        "the tilt changes x", formula("N E S", "centred", 4, "-1/2", normal=(1, 0), tilt=point(x=2))
    ),
    alone(
        "S falls as x grows from 1",
        formula({"N": 1, "E": 1, "S": 1, "W": 2}, "pushed centred", 5, "-1/2"),
    ),
    alone(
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
    alone("the tilt is no minimum in x", excursions(growth="9/2", tilt=point(x=2))),
    alone("a coordinate behaves in another way", simple_walk(behaviours="centred held")),
    # The growth.
    Forgery("the polynomial of the growth is ill-formed", simple_walk(real(5, [0, 0]))),
    alone("the bounds of the growth are not close", simple_walk(real(3, [-4, 1], high=5))),
    alone("the growth is no root of its polynomial", simple_walk(5)),
    alone("the bounds of the growth hold no root", simple_walk(real(5, [-4, 1]))),
    alone("the growth is another root of its polynomial", simple_walk(real(5, [20, -9, 1]))),
    # The exponent.
    alone("the exponent is another one", simple_walk(exponent=-1)),
    alone("the exponent is another one", simple_walk(angle=(-1, "1/2"))),
    alone("the exponent and the angle differ", simple_walk(angle=("-1/2", None))),
    alone("the angle is not the stated one", balanced("3/5")),
    alone("the angle is not the stated one", excursions("N W SE", 3, "2/3", period=3)),
    alone("the angle may be rational", excursions("N W SE", 3, irrational(1, "1/4"), period=3)),
    alone("the squared cosine is no root of its polynomial", balanced(irrational(-1, "1/8"))),
    alone("the cosine has the other sign", balanced(irrational(1, "1/9"))),
    alone("the cosine has the other sign", balanced(irrational(-2, "1/9"))),
    # The residue classes.
    alone("the period is another one", excursions(period=1)),
    alone("other residues have a positive constant", excursions(positive=[0, 1])),
    alone("other residues have a smaller exponent", excursions(smaller=[1])),
]


W = [[1, 0, 0, 0, 0, 1]]  # the symbolic weight
ROOT_OF_W = [[[-1, 0, 1]], 0, 1]  # as the polynomial of a field

MODELS = [
    Forgery("the steps are not distinct", changed("irrational", steps=[])),
    Forgery("the steps are not distinct", changed("half-plane", steps="N E S S")),
    Forgery("the start is outside the quadrant", changed("irrational", start=[-1, 0])),
    Forgery("the certificate lacks x, y or t", changed("irrational", variables=["y", "x"])),
    Forgery("each step needs one weight", changed("irrational", **weights(1, 1))),
    Forgery("the denominator does not fit", changed("symbolic", weights=[])),
    Forgery("a step has the weight 0", changed("symbolic", weights__0=[])),
    Forgery(
        "a weight involves x, y or t",
        changed("irrational", **weights(1, 1, 1) | {"denominator": [term(t=1)]}),
    ),
    Forgery("the end is not allowed", changed("axis", end=[None, 1])),
    Forgery("only walks to a point can be reversed", changed("axis", reversed=1)),
]

AT_ONE = {"x": 2**50, "y": 2**50, "bits": 50}


def with_angle(steps, turn, order, **changes):
    """Return the claim of rule 6, from an exact minimum at (1, 1)."""
    angle = point() | {"turn": turn, "order": order} | changes
    return about(steps, "not algebraic", "nature", {"rules": [6], "rational": angle})


ANGLES = [
    # Lemma 21.
    Forgery("the precision is too low", changed("irrational", irrational__bits=0)),
    Forgery("the critical point is not positive", changed("irrational", irrational__x=-1)),
    Forgery("the steps lie in a half-plane", changed("irrational", steps="W E N")),
    Forgery("the steps lie on a line", changed("irrational", steps="NE SW")),
    Forgery("a weight is not positive", changed("irrational", **weights(1, -1, 1))),
    Forgery("a weight is not positive", changed("conjugate", embedding=0)),
    Forgery("a weight is symbolic", changed("symbolic", rules=[5], irrational=AT_ONE)),
    Forgery("the point is not near a critical point", changed("irrational", **weights(1, 5, 1))),
    Forgery(
        "the point is not near a critical point",
        changed("irrational", steps="NW SE NE", irrational={"x": 1, "y": 1, "bits": 60}),
    ),
    alone("the angle may be rational", changed("irrational", steps="W S NE", irrational=AT_ONE)),
    Forgery(
        "no step leads into the quadrant",
        changed("irrational", steps=[(2, -1), (-1, 2), "SW"], start=[4, 4], irrational=AT_ONE),
    ),
    # Lemma 22.
    Forgery("the denominator is 0", with_angle("N W SE", 1, 3, denominator=0)),
    Forgery(
        "the polynomial of the critical point is constant",
        with_angle("N W SE", 1, 3, polynomial=[1]),
    ),
    Forgery("the generator is no root", with_angle("N W SE", 1, 3, generator=[1])),
    alone("the generator is another root", changed("radical", embedding=0)),
    Forgery("the critical point is not positive", with_angle("N E S W", 1, 2, x=[-2])),
    Forgery("a weight is not positive", with_angle({"N": 1, "E": -1, "S": 1, "W": -1}, 1, 2)),
    Forgery("the point is not critical", with_angle("N W SE", 1, 3, x=[4])),
    Forgery("the angle is impossible", with_angle("N W SE", 0, 3)),
    Forgery("the angle is not the stated one", with_angle("N W SE", 1, 4)),
    alone("the angle is not the stated one", with_angle("W S NE", 1, 3)),
    Forgery("the steps lie on a line", changed("rotation", rational__bits=2)),
    # Lemma 28.
    Forgery("the subfield is ill-formed", changed("subfield", subfield__modulus=[14, -8, 2])),
    Forgery("each step needs one weight", changed("subfield", subfield__weights=[[1]])),
    Forgery(
        "the subfield's generator is no root", changed("subfield", subfield__modulus=[13, -8, 1])
    ),
    Forgery("a weight is not reduced", changed("subfield", subfield__weights__0=[])),
    Forgery("the subfield has other weights", changed("subfield", subfield__weights__1=[-1, 1])),
    Forgery("each parameter needs one value", changed("symbolic", special__values=[[1, 1]])),
    Forgery("a value divides by zero", changed("symbolic", special__values__1=[1, 0])),
    Forgery(
        "the denominator of the weights vanishes",
        changed("symbolic", denominator=W, special__values__1=[0, 1]),
    ),
    Forgery(
        "the generator is not integral",
        changed("symbolic", modulus=ROOT_OF_W, special__values__1=[1, 2]),
    ),
    Forgery(
        "the special model has a special model",
        changed("symbolic", special__proof=STORED["symbolic"]["proof"]),
    ),
]


def by_rule(number, steps, claim, start=(0, 0), **facts):
    return about(steps, claim, "nature", {"rules": [number], **facts}, start)


def cofactor_with_t():
    """This model has invariants, but its cofactor is a unit only over the functions of t."""
    record = WalkModel(STORED["gain"]["steps"]).certificate()._record
    field = record.field()
    (a, b), (c, d) = (map(field.polynomial, f) for f in (record.proof.f, record.proof.g))
    q = (a * d - b * c) / field.polynomial(record.polynomial)
    q = q / q.term_content()
    m, n = q.degrees()[:2]
    terms = [[int(c), int(m - i), int(n - j), *map(int, e)] for (i, j, *e), c in q.terms()]
    cofactor = {"polynomial": terms, "reversed": 1}
    return by_rule(16, STORED["gain"]["steps"], "D-finite", cofactor=cofactor)


NORTH_WEST, SOUTH_EAST = [-1, 1], [1, -1]
LOW_EDGE = [[-2, 1], [1, -2]]

RULES = [
    Forgery("a rule is not known", changed("irrational", rules=[17])),
    Forgery("a rule is listed twice", changed("irrational", rules=[5, 5])),
    Forgery(
        "a rule needs the fact 'irrational', which the proof lacks", changed("tandem", rules=[5])
    ),
    Forgery("a fact stands without its rule", changed("edge", claim="unknown", rules=[])),
    alone("the rules do not give the stated nature", changed("irrational", claim="algebraic")),
    Forgery("no walk can take a step", by_rule(2, "W S", "algebraic")),
    # The certificates on the kernel's curve.
    Forgery("the steps lie on an axis", changed("kreweras", steps="W E")),
    Forgery(
        "the certificate is about another model",
        changed("kreweras", invariants__variables=["y", "x"]),
    ),
    Forgery("the certificate is about another model", changed("kreweras", **weights(1, 2, 1))),
    Forgery(
        "the certificate is not about invariants",
        changed("kreweras", invariants=part("kreweras", "decoupling")),
    ),
    Forgery(
        "the certificate is not about decoupling",
        changed("kreweras", decoupling=part("kreweras", "invariants")),
    ),
    alone("the decoupling is that of another start", changed("kreweras", start=[1, 0])),
    # Rules 1 to 6.
    alone("the walks reach infinitely many points", by_rule(1, "N E S W", "algebraic")),
    alone("both axes restrict the walks", by_rule(2, "NW N SE", "algebraic")),
    Forgery("a step has a coordinate below -1", changed("irrational", rules=[3])),
    Forgery("one of the coordinates never falls", by_rule(3, "N E S", "algebraic")),
    alone("there are no invariants", changed("infinite group", claim="algebraic", rules=[3])),
    alone(
        "the monomial of the start does not decouple",
        changed("tandem", claim="algebraic", rules=[3]),
    ),
    Forgery("the step polynomial is no Hadamard product", by_rule(4, "W N E SW", "D-finite")),
    alone("the exponent is no integer", with_angle("W S NE", 2, 3)),
    # Rules 7 to 10.
    Forgery("a step is large", changed("irrational", rules=[7])),
    Forgery("the steps lie in a half-plane", by_rule(9, "NW N SE", "not D-finite")),
    Forgery("a weight is symbolic", changed("symbolic", rules=[7])),
    Forgery("a weight is not rational", changed("subfield", rules=[8])),
    Forgery("the start is not the origin", changed("singular", start=[1, 0])),
    alone("the group is finite", changed("tandem", claim="not D-algebraic", rules=[8])),
    alone(
        "the group is finite, and the start decouples",
        changed("kreweras", claim="not algebraic", rules=[9]),
    ),
    Forgery("a step is large", changed("irrational", rules=[10])),
    alone(
        "the steps are not NW, SE and some of N, NE and E", by_rule(10, "N W SE", "not D-algebraic")
    ),
    # Rule 13.
    Forgery(
        "an end of the edge is no step",
        by_rule(13, "N E", "not D-finite", edge=[NORTH_WEST, SOUTH_EAST]),
    ),
    Forgery(
        "the edge does not lead from north-west to south-east",
        changed("edge", edge=[[2, -1], [-1, 2]]),
    ),
    Forgery(
        "the edge passes below the origin", changed("edge", steps=[*LOW_EDGE, "NE"], edge=LOW_EDGE)
    ),
    alone(
        "the two steps lie on no edge",
        changed("edge", steps="NW SE NE SW", edge=[NORTH_WEST, SOUTH_EAST]),
    ),
    alone(
        "the walks reach only finitely many points",
        changed("edge", steps="NW SE W", start=[9, 9], edge=[NORTH_WEST, SOUTH_EAST]),
    ),
    Forgery("a weight is not positive", changed("edge", **weights(1, -1))),
    Forgery("no walk can take a step", changed("edge", start=[0, 0])),
    # Rules 14 to 16.
    alone("the cofactor has no constant term in x, y and t", cofactor_with_t()),
    alone(
        "the steps go more than one unit both backwards and forwards",
        by_rule(
            14,
            STORED["gain"]["steps"],
            "D-finite",
            invariants=data_of(WalkModel(STORED["gain"]["steps"])),
        ),
    ),
    alone(
        "the steps lie in a half-plane",
        by_rule(
            15,
            "SW NE S",
            "not algebraic",
            decoupling=data_of(WalkModel("SW NE S").decoupling_certificate()),
        ),
    ),
    Forgery(
        "the steps go more than one unit both backwards and forwards", changed("gain", rules=[14])
    ),
    alone("there are no invariants", changed("infinite group", claim="D-finite", rules=[14])),
    alone(
        "the monomial of the start decouples",
        changed("kreweras", claim="not algebraic", rules=[15]),
    ),
    Forgery(
        "the cofactor has no constant term in x, y and t",
        by_rule(16, "W N E SW", "D-finite", cofactor={"polynomial": []}),
    ),
    alone(
        "the multiple is not near-separated",
        by_rule(16, "W N E SW", "D-finite", cofactor={"polynomial": ONE}),
    ),
]


def on_oval(steps, turn, order, shows):
    """Return the claim of rule 12 on a model with the minimum (1, 1)."""
    angle = point() | {"turn": turn, "order": order}
    billiard = {"shows": shows, "level": [9, 1], "x": [5, 4], "bits": 300, "rounds": 20}
    return by_rule(12, steps, "not D-finite", rational=angle, billiard=billiard)


UNCLEAR = "the precision does not tell the points of the oval apart"

BILLIARDS = [
    Forgery("a number on the oval is not positive", changed("gain", billiard__x=[-1, 1])),
    Forgery("a line misses the oval", changed("gain", billiard__level=[1, 1])),
    Forgery("a line misses the oval", changed("gain", billiard__x=[10**6, 1])),
    Forgery(UNCLEAR, changed("touch", billiard__other=[401, 400])),
    # Theorem 1 (a).
    Forgery("the polygon may close", on_oval("E W NE SW", 3, 4, "rotation")),
    Forgery(
        "the rotation number may be that of the angle", changed("rotation", billiard__rounds=1)
    ),
    # Theorem 1 (b).
    alone("the gain may be 1", on_oval("E W NE SW", 3, 4, "gain")),
    Forgery("the polygon may not close", changed("gain between", billiard__other=None)),
    Forgery(
        "the precision does not tell the corners apart",
        changed(
            "touch", billiard__x=[143207569, 2**28], billiard__bits=26, billiard__level=[98, 10]
        ),
    ),
    # Theorem 1 (c).
    Forgery("a step has a coordinate below -1", changed("gain between", billiard__shows="open")),
    alone("the polygon may close", on_oval("E W NE SW", 3, 4, "open")),
    # Theorem 1 (d).
    Forgery(
        "the polygon may not close",
        changed("touch", billiard__x=[11, 10], billiard__other=[12, 11]),
    ),
    Forgery("a number on the oval is not positive", changed("touch", billiard__other=[3, 1])),
    Forgery("psi may cross the identity", changed("touch", billiard__other=[1, 1])),
    Forgery("the gain may be 1", changed("touch", billiard__shows="gain", billiard__other=None)),
    Forgery("a derivative may be 0", changed("touch", billiard__other=[2052, 2048])),
    Forgery(
        "the quotient may be a natural number",
        changed("quotient near 3", billiard__other=[2**24 + 1, 2**24]),
    ),
]


def squares(exponent):
    """Return t x^k and -t y^k. They decouple xy for NW, SE if k is 2, and for W, S if it is 1."""
    return [[[term(x=exponent, t=1)], ONE], [[term(-1, y=exponent, t=1)], ONE]]


def with_late_term(terms):
    """The change does not show in the first 300 counts."""
    return [*terms, term(t=300)]


KREWERAS = part("catalytic", "invariants")

CATALYTIC = [
    Forgery("the equation needs the name Q", changed("catalytic", generator="Q")),
    Forgery(
        "no walk ends on the x-axis",
        changed("catalytic", steps=["W", (0, -2), (1, 2)], start=[0, 1]),
    ),
    Forgery("a least coordinate is not -1", changed("catalytic", steps=[(-2, 0), "S", "NE"])),
    Forgery(
        "a function has a small pole other than 0",
        changed("catalytic", invariants=[h[::-1] for h in KREWERAS]),
    ),
    alone("two functions differ on the curve", changed("catalytic", start=[1, 0])),
    Forgery("the multiplier is 0", changed("catalytic", multiplier=[[[], ONE], [[], ONE]])),
    Forgery(
        "the curve is singular at the origin",
        changed("catalytic", steps="NW SE", invariants=CONSTANTS, decoupling=squares(2)),
    ),
    Forgery("V has a pole where U has none", changed("catalytic", invariants=CONSTANTS)),
    Forgery(
        "the invariants have no pole at 0",
        changed("catalytic", steps="W S", invariants=CONSTANTS, decoupling=squares(1)),
    ),
    alone("the equation has other terms", changed("catalytic", unknowns=[[1, 0]])),
    Forgery(
        "the equation is 0, or involves y",
        changed("catalytic", equation__0__coefficient=[term(y=1)]),
    ),
    alone(
        "the equation is not the one that the invariants give",
        changed(
            "catalytic",
            equation__0__coefficient=with_late_term(
                part("catalytic", "equation")[0]["coefficient"]
            ),
        ),
    ),
]

U = part("algebraic", "invariants")
EQUATION = part("algebraic", "equation")
EMPTY = {"end": [0, 0], "equation": [], "side": 0, "extension": [], "root": [[], []], "values": []}
NO_PAIR = [[[], []], [[], []]]
OF_SW_AND_S = [[ONE, [term(x=1)]], [[term(y=1), term(-1, t=1)], [term(t=1)]]]  # 1/x = y/t - 1
GESSEL_ROOT = part("gessel algebraic", "root")


def unsolved(kind, **keys):
    """Return a proof that has only its system, for a model with a symbolic weight."""
    return changed("scaled", kind=kind, proof=EMPTY | {"precision": 1} | keys)


ALGEBRAIC = [
    # Lemmas 29 and 31.
    Forgery("the side is neither 0 nor 1", changed("algebraic", side=2)),
    Forgery(
        "a weight is symbolic",
        unsolved("algebraic-equation", invariants=NO_PAIR, decoupling=NO_PAIR),
    ),
    Forgery("the invariants have no pole at x = 0", changed("algebraic", invariants=CONSTANTS)),
    Forgery(
        "the first coefficient of the invariants is not 1",
        changed("algebraic", invariants=[[times(top, [term(2)]), bottom] for top, bottom in U]),
    ),
    Forgery(
        "an invariant is not in lowest terms",
        changed("algebraic", invariants__0=[times(q, [term(), term(x=1)]) for q in U[0]]),
    ),
    Forgery(
        "the invariants are not 0 or infinite at y = 0",
        changed(
            "algebraic",
            steps="SW S",
            invariants=OF_SW_AND_S,
            decoupling=[[[term(t=1), term(x=1, t=1)], ONE], [[], ONE]],
        ),
    ),
    # Lemma 32.
    Forgery("each unknown needs one value", changed("algebraic", values=[[ONE, ONE]])),
    Forgery("the precision is too low", changed("algebraic", precision=0)),
    Forgery("a denominator is 0", changed("algebraic", root__1=[])),
    Forgery("an equation lacks its unknown", changed("algebraic", equation=[])),
    Forgery("a polynomial has the wrong variable", changed("algebraic", values__0__0=[term(y=1)])),
    Forgery("the root is no series in t", changed("algebraic", root__0=[term(x=1)])),
    Forgery("the root is not simple", changed("algebraic", extension=[term(x=2)], root__0=[])),
    Forgery("the root is not isolated", changed("algebraic", extension=[term(x=2), term(-1)])),
    # A conjugate root satisfies all exact identities, so only the balls can reject it.
    Forgery(
        "the solution may be another one than the series",
        changed("gessel algebraic", root__0=times(GESSEL_ROOT[0], [term(-1)])),
    ),
    Forgery(
        "the solution may be another one than the series", changed("gessel algebraic", precision=1)
    ),
    Forgery(
        "the values do not solve the system",
        changed("algebraic", values__0__0=with_late_term(part("algebraic", "values")[0][0])),
    ),
    alone("the stated series is not that of the walks", changed("algebraic", end=[1, 0])),
    alone(
        "the stated series is not that of the walks",
        changed("algebraic", values__2=[ONE, ONE], equation=[term(x=1), term(-1)]),
    ),
    alone(
        "the series does not satisfy the equation",
        changed("algebraic", equation=with_late_term(EQUATION)),
    ),
    alone(
        "the equation is not irreducible",
        changed("algebraic", equation=times(EQUATION, [term(x=1), term()])),
    ),
    # Lemma 38.
    Forgery("each free coordinate needs one equation", changed("axis", end=[None, None])),
    Forgery("a multiplicity is impossible", changed("axis", axes__0__multiplicity=-1)),
    Forgery("the values do not solve the system", changed("axis", axes__0__multiplicity=2)),
    # Lemma 39.
    Forgery("a weight is symbolic", unsolved("half-plane-equation", normal=[1, 0])),
    alone("a step lowers the level", changed("half-plane", steps="N S W")),
    alone(
        "the other axis restricts the walks near their start",
        changed("diagonal half-plane", start=[0, 1]),
    ),
    # Lemma 40.
    Forgery("the equation for numbers has another end", changed("scaled", end=[2, 0])),
    Forgery("a symbolic weight stands under a root", changed("scaled", modulus=ROOT_OF_W)),
    Forgery("a value divides by zero", changed("scaled", values__1=[1, 0])),
    Forgery("a weight vanishes", changed("scaled", values__1=[0, 1])),
    Forgery(
        "the equation has other terms", changed("scaled", equation=part("scaled", "equation")[1:])
    ),
    alone("the equation is another one at the values", changed("scaled", equation__0__0=2)),
    Forgery(
        "the equation involves y",
        changed(
            "scaled",
            equation=[*part("scaled", "equation"), [1, 0, 1, 0, 1, 1], [-1, 0, 1, 0, 1, 0]],
        ),
    ),
    alone("scaling does not give the equation", changed("scaled", weights__1=times(W, W))),
]

L = part("residues", "operator")
WRONG_EXPANSION, ON_A_LINE, AT_THE_CORNER = lines_of("false-orbit-sums.jsonl")

DIFFERENTIAL = [
    # Lemma 41.
    Forgery("a weight is not rational", changed("non-negative", modulus=[-2, 0, 1])),
    Forgery(
        "a step goes more than one unit forwards",
        changed("non-negative", steps=["W", "S", "N", (2, 0)]),
    ),
    Forgery("a coordinate never grows", changed("non-negative", steps="W S N")),
    Forgery("a function involves t", changed("non-negative", function__0=[term(t=1)])),
    Forgery(
        "a denominator does not split", changed("non-negative", function__1=[term(x=1), term(y=1)])
    ),
    alone("the orbit sum has another start", changed("non-negative", start=[1, 0])),
    alone("the orbit sum is no derivative", changed("non-negative", function=[ONE, ONE])),
    alone("the decay of the orbit sum is not shown", WRONG_EXPANSION),
    alone("the orbit sum reaches a line next to an axis", ON_A_LINE),
    alone("the orbit sum reaches the point (-1, -1)", AT_THE_CORNER),
    # Lemma 42.
    Forgery(
        "no walk reaches the end",
        changed("residues", steps=[(-2, 0), "S", "N", (2, 0)], end=[1, 0]),
    ),
    Forgery("a field involves t", changed("residues", residues__denominator=[term(t=1)])),
    Forgery("the denominator is not that of the orbit sum", changed("residues", end=[5, 0])),
    Forgery("the scale of a reduction is 0", changed("residues", residues__scale=[])),
    Forgery(
        "a factor of a reduction involves x or y", changed("residues", residues__scale=[term(x=1)])
    ),
    Forgery("a reduction does not hold", changed("residues", end=[1, 0])),
    # Lemma 43.
    Forgery("an operator has no leading coefficient", changed("residues", operator=[])),
    Forgery("an operator involves x or y", changed("residues", operator__0=[term(x=1)])),
    alone(
        "the operator does not follow from the system",
        changed("residues", operator__0=with_late_term(L[0])),
    ),
    # An operator that kills the series is a left operator for L = 1, but the series is not 0.
    alone(
        "the first counts do not satisfy the equation",
        changed("residues", operator=[ONE], residues__left=L),
    ),
    # From an algebraic equation.
    alone("the algebraic equation has another end", changed("differential", end=[0, 0])),
    alone(
        "the operator does not kill the algebraic series",
        changed("differential", operator__0=with_late_term(part("differential", "operator")[0])),
    ),
]


def following(kind, claim, name="geometric", operator=None, **proof):
    """Return a certificate that starts from a stored equation. By default, Q is 1/(1 - t)."""
    data = changed(name, operator=operator) if operator else STORED[name]
    return data | {"kind": kind, "claim": claim, "proof": {"differential": data["proof"], **proof}}


def minimal(**proof):
    claim = "transcendental series" if "logarithm" in proof else "minimal differential equation"
    return following("minimal-equation", claim, **{"terms": 60} | proof)


def shifts(*coefficients, left=([1],)):
    return {"coefficients": list(coefficients), "left": list(left)}


def recurrence(*classes, **proof):
    claim = "recurrence of the least order" if "terms" in proof else "recurrence"
    return following("recurrence", claim, classes=list(classes), **proof)


CONSTANT = shifts([-1], [1])


def count_formula(name="geometric", own=CONSTANT, **product):
    products = [{"constant": pair(1)} | product]
    proof = {"shorter": own, "classes": [shifts(*own["coefficients"])], "products": products}
    return following("count-formula", "formula for the counts", name, **proof, first=0)


def root(equation, precision=1, **proof):
    proof |= {"equation": equation, "precision": precision}
    return following("root-equation", "algebraic equation", **proof)


def product(constant, *powers):
    listed = [{"polynomial": [*map(pair, p)], "exponent": pair(e)} for p, e in powers]
    return {"constant": pair(constant), "powers": listed}


def closed_form(*formula, **proof):
    return following("closed-form", "closed form", formula=list(formula), **proof)


def series(upper, lower, *argument):
    function = {"upper": [*map(pair, upper)], "lower": [*map(pair, lower)]}
    return product(1) | {"function": function | {"argument": product(1, *argument)}}


def cancelling(**factor):
    return [factor | {"power": 1}, factor | {"power": -1}]


ONE_MINUS_T = [term(), term(-1, t=1)]
GEOMETRIC = [term(x=1), term(-1, x=1, t=1), term(-1)]  # (1 - t) Q - 1
# For L = (1 - t) D - 1, these are D L and (D + 1) L.
WITH_CONSTANTS = [[], [term(-2)], ONE_MINUS_T]
IRREGULAR = [[term(-1)], [term(-1), term(-1, t=1)], ONE_MINUS_T]
T, POLE = ([0, 1], 1), ([1, -1], -1)

TRUE += [
    minimal(),
    recurrence(CONSTANT, terms=60),
    count_formula(),
    root(GEOMETRIC),
    closed_form(product(1, POLE)),
    closed_form(series([1], [], T)),
]

FORMULAS = [
    # Lemma 46.
    Forgery("a formula needs rational weights", recurrence(CONSTANT, name="symbolic-equation")),
    Forgery("a recurrence has no leading coefficient", recurrence(shifts([1], []))),
    alone("the recurrence does not follow from the equation", recurrence(shifts([0, 1]))),
    alone(
        "the first counts do not satisfy the recurrence", recurrence(shifts([1], left=([-1], [1])))
    ),
    alone("another class is not shown to vanish", recurrence(CONSTANT, CONSTANT)),
    # Lemmas 47 to 49.
    Forgery("the operator is not Fuchsian with rational exponents", minimal(operator=IRREGULAR)),
    Forgery("the series is not shown to differ from 0", minimal(terms=0)),
    alone("an operator of a lower order is not excluded", minimal(operator=WITH_CONSTANTS)),
    alone(
        "a recurrence of a lower order is not excluded", recurrence(shifts([-1], [], [1]), terms=60)
    ),
    alone("no solution has a logarithm", minimal(logarithm=1)),
    # Lemma 50. The counts 1, 1, 0, 0, ... satisfy (k - 1) (b(k + 1) - b(k)) = 0.
    alone(
        "a count is not determined",
        count_formula("two-walks", shifts([1, -1], [-1, 1], left=([1, 1], [2, 1]))),
    ),
    alone(
        "a factor is 0 or undefined", count_formula(polynomials=cancelling(coefficients=[-1, 1]))
    ),
    alone("a rising factorial vanishes", count_formula(risings=cancelling(u=pair(-1)))),
    alone(
        "the argument of a factorial does not grow",
        count_formula(factorials=cancelling(of=[-1, 0])),
    ),
    alone("a class is not shown to vanish", count_formula(constant=pair(0))),
    alone("the product does not satisfy the recurrence", count_formula(base=pair(2))),
    alone("the product has another first value", count_formula(constant=pair(2))),
    # Lemma 51.
    alone("the equation has a factor", root(times(GEOMETRIC, [term(x=1)]))),
    alone("the operator does not kill the roots", root([term(x=1), term(-1)])),
    alone("the first counts are no root of the equation", root(plus(GEOMETRIC, [term(-1)]))),
    alone(
        "too few counts single out the root", root([term(x=1), term(-1)], operator=WITH_CONSTANTS)
    ),
    # Lemma 52.
    alone("a radicand is not 1 at 0", closed_form(product(1, ([4, -4], "1/2"), ([1, -1], "-3/2")))),
    Forgery("a parameter is 0 or a negative integer", closed_form(series([1, -5], [-5], T))),
    alone(
        "an argument is not rational, or not 0 at 0",
        closed_form(series([1], [], T, ([1, 1], "1/2"))),
    ),
    alone(
        "an integrand or a bracket has a pole at 0",
        closed_form(
            product(1, POLE)
            | {"function": {"integrand": [product(1, ([0, 1], -1))], "start": pair(1)}},
            left=[[1], [0, 1]],
        ),
    ),
    Forgery(
        "the left operator has no leading coefficient",
        closed_form(product(1, ([1, 1], 1)), left=[[]]),
    ),
    alone("the operator does not kill the formula", closed_form(product(1, ([1, 1], 1)))),
    alone("the formula has other first terms", closed_form(product(2, POLE))),
]

FORGERIES = [
    *MODELS,
    *ANGLES,
    *RULES,
    *BILLIARDS,
    *CATALYTIC,
    *ALGEBRAIC,
    *DIFFERENTIAL,
    *ASYMPTOTICS,
    *FORMULAS,
]
