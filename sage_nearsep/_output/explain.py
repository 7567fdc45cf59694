"""The reasoning behind a verdict, in numbered steps."""

from collections.abc import Callable
from typing import Any

from .._algebra.curve import Curve
from .._algebra.newton import edges
from .._algebra.pencils import degree
from .._algebra.primes import Random
from .._input.input_ring import InputRing
from .._runtime.deadline import Deadline
from .._search.orbits.layers import ConjugateValues, ExactOrbit, close, fibre_of
from .._search.orbits.multiplicities import least_multiplicities, local_degrees
from .._search.separation.solver import Verdict, functions
from .prose import Text, describe
from .typeset import wrap

_LISTED = 150  # points of a generic orbit, beyond which single points are not discussed


def _short(value: Any) -> str:
    text = str(value)
    return text if len(text) <= 400 else f"{text[:200]} ... {text[-100:]}"


def _point_lines(orbit: Any, deadline: Deadline) -> list[str]:
    """Return the lines on the points of the orbit."""
    lines = []
    for point, *others in orbit.conjugacy_classes(max(deadline.remaining(), 0)):
        head = f"{point} and {len(others)} conjugate{'s' * (len(others) > 1)}" if others else point
        ((weight, polynomial, part),) = point._local(deadline)
        lines.append(
            f"{head}: weight {weight}, leading part {_short(polynomial)}, "
            f"local degrees {local_degrees(part)}"
        )
    return lines


def _construction(
    input_ring: InputRing, curve: Curve, pair: Any, orbit: Callable[[], Any], deadline: Deadline
) -> list[list[str]]:
    """Return the lines that lead from the poles to the generator."""
    infinity = ConjugateValues(0, input_ring.field.univariate_ring.one())
    poles = deadline.guard(lambda: fibre_of(input_ring.field, pair, infinity))
    steps = []
    heading = "The poles of f and g form the orbit at infinity, with these multiplicities:"
    if degree(pair[0]) * curve.bidegree[1] <= _LISTED:
        size = orbit().cardinality(max(deadline.remaining(), 0))
        steps.append(
            [
                f"The orbit at infinity has {size} point{'s' * (size > 1)}. "
                "Their coordinates are the poles of f and of g."
            ]
        )
        heading = "At each point, a leading part fixes the ratio of two multiplicities:"
        steps.append([heading, *_point_lines(orbit(), deadline)])
        exact: Any = deadline.finish(close(ExactOrbit(curve, infinity), Random(), deadline))
        least: Any = deadline.guard(lambda: least_multiplicities(exact))
        k = poles[0][1] // least[0]
        heading = "The multiplicities are the least solution of these equations:"
        if k > 1:
            heading = (
                f"The multiplicities are {k} times the least solution of these equations; "
                "the ansatz has no solution for a smaller multiple:"
            )
    lines = []
    for values, m in poles:
        name = input_ring.names.variables[values.side]
        where = f"{name} = infinity"
        if not values.is_infinity:
            where = f"{_short(input_ring.univariate(values.polynomial, values.side))} = 0"
        lines.append(f"{'fg'[values.side]} has multiplicity {m} at {where}")
    f, g = input_ring.pair(pair)
    generator = ["The generator with these poles is", f"f = {_short(f)}", f"g = {_short(g)}"]
    return [*steps, [heading, *lines], generator]


def _reduction(input_ring: InputRing, p: str, verdict: Verdict) -> list[list[str]]:
    """Return the lines on the passage to a smaller curve."""
    xs, ys = map(", ".join, input_ring.names.sides)
    steps = [[f"The hypersurface is {p} = 0, with the sides {xs} and {ys}."]]
    ratios = "On each side, the ratios of the coefficients must be functions of one function."
    if not verdict.record.deflation:
        return [*steps, [f"{ratios} They are not."]]
    steps.append([f"{ratios} They are, so the question is one on a plane curve; see bivariate()."])
    if pair := functions(input_ring.field, verdict):
        f, g = input_ring.fractions(pair)
        steps.append(["The generator of that curve gives", f"f = {_short(f)}", f"g = {_short(g)}"])
    return steps


def explanation(
    input_ring: InputRing,
    curve: Curve,
    verdict: Verdict,
    orbit: Callable[[], Any],
    deadline: Deadline,
) -> Text:
    p = input_ring.polynomial(curve.polynomial, input_ring.field.ring.one())
    steps = [[f"The curve is {_short(p)} = 0, of bidegree {curve.bidegree}."]]
    record, pair = verdict
    if not record.names.is_plane:
        steps = _reduction(input_ring, _short(p), verdict)
    elif pair:
        steps += _construction(input_ring, curve, pair, orbit, deadline)
    else:
        normals = ", ".join(str(edge.normal) for edge in edges((e[0], e[1]) for e in curve.terms))
        steps.append([f"The edges of its Newton polygon have the outward normals {normals}."])
        if record.proof.kind in ("loop", "multiplier"):
            steps.append(
                ["No generator exists if one orbit is infinite. A loop shows such an orbit."]
            )
        elif record.proof.kind == "degree-bound":
            steps.append(["The one point at infinity bounds the degree of a generator."])
        else:
            steps.append(["One of the paper's necessary conditions fails."])
    steps.append([f"Proof. {describe(record)}"])
    return Text(
        "\n".join(
            "\n   ".join([wrap(f"{number}. {first}", "   "), *rest])
            for number, (first, *rest) in enumerate(steps, 1)
        )
    )
