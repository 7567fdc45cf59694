"""The reasoning behind a verdict, in numbered steps."""

from collections.abc import Callable
from typing import Any

from ._clock import Clock
from ._curve.curve import Curve
from ._curve.newton import edges
from ._curve.pencils import degree
from ._curve.primes import Dice
from ._inputs.world import World
from ._poles.layers import ExactOrbit, Values, close, fibre_of
from ._poles.multiplicities import least_multiplicities, local_degrees
from ._prose import Text, describe, wrap
from ._solver import Verdict

_LISTED = 150  # points of a generic orbit, beyond which single points are not discussed


def _short(value: Any) -> str:
    text = str(value)
    return text if len(text) <= 400 else f"{text[:200]} ... {text[-100:]}"


def _point_lines(orbit: Any, clock: Clock) -> list[str]:
    lines = []
    for point, *others in orbit.conjugacy_classes(max(clock.remaining(), 0)):
        head = f"{point} and {len(others)} conjugate{'s' * (len(others) > 1)}" if others else point
        if others and orbit._world.field.rank:
            lines.append(f"{head}: the ratio follows from the degrees of resultants")
            continue
        ((weight, polynomial, part),) = point._local(clock)
        lines.append(
            f"{head}: weight {weight}, leading part {_short(polynomial)}, "
            f"local degrees {local_degrees(part)}"
        )
    return lines


def _construction(
    world: World, curve: Curve, pair: Any, orbit: Callable[[], Any], clock: Clock
) -> list[list[str]]:
    infinity = Values(0, world.field.line.one())
    poles = clock.guard(lambda: fibre_of(world.field, pair, infinity))
    steps = []
    heading = "The poles of f and g form the orbit at infinity, with these multiplicities:"
    if degree(pair[0]) * curve.bidegree[1] <= _LISTED:
        size = orbit().cardinality(max(clock.remaining(), 0))
        steps.append(
            [
                f"The orbit at infinity has {size} point{'s' * (size > 1)}. "
                "Their coordinates are the poles of f and of g."
            ]
        )
        heading = "At each point, a leading part fixes the ratio of two multiplicities:"
        steps.append([heading, *_point_lines(orbit(), clock)])
        exact: Any = clock.finish(close(ExactOrbit(curve, infinity), Dice(), clock))
        least: Any = clock.guard(lambda: least_multiplicities(exact))
        k = poles[0][1] // least[0]
        heading = "The multiplicities are the least solution of these equations:"
        if k > 1:
            heading = (
                f"The multiplicities are {k} times the least solution of these equations; "
                "the ansatz has no solution for a smaller multiple:"
            )
    lines = []
    for values, m in poles:
        name = world.names.variables[values.side]
        where = f"{name} = infinity"
        if not values.is_infinity:
            where = f"{_short(world.univariate(values.polynomial, values.side))} = 0"
        lines.append(f"{'fg'[values.side]} has multiplicity {m} at {where}")
    f, g = world.pair(pair)
    generator = ["The generator with these poles is", f"f = {_short(f)}", f"g = {_short(g)}"]
    return [*steps, [heading, *lines], generator]


def explanation(
    world: World, curve: Curve, verdict: Verdict, orbit: Callable[[], Any], clock: Clock
) -> Text:
    p = world.polynomial(curve.flat, world.field.flat.one())
    steps = [[f"The curve is {_short(p)} = 0, of bidegree {curve.bidegree}."]]
    record, pair = verdict
    if pair:
        steps += _construction(world, curve, pair, orbit, clock)
    else:
        normals = ", ".join(str(edge.normal) for edge in edges((e[0], e[1]) for e in curve.terms))
        steps.append([f"The edges of its Newton polygon have the outward normals {normals}."])
        if record.kind == "loop":
            steps.append(
                ["No generator exists if one orbit is infinite. A loop shows such an orbit."]
            )
        else:
            steps.append(["One of the paper's necessary conditions fails."])
    steps.append([f"Proof. {describe(record)}"])
    return Text(
        "\n".join(
            "\n   ".join([wrap(f"{number}. {first}", "   "), *rest])
            for number, (first, *rest) in enumerate(steps, 1)
        )
    )
