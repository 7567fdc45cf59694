"""What Theorems 5 and 6 need of the steps, and what they conclude from the tilt."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ...._arith.failures import require
from ...._arith.meter import Meter
from ...._arith.terms import X, Y
from ..angle import ValuesAtPoint
from ..lattice import Lattice
from ..levels import Levels
from ..model import StatedModel
from ..steps import End, Step, inward_normals, reaches_infinitely_many
from .tilt import Behaviour, behaviour_at

NO_WALK = "no walk reaches the end"
FEW_POINTS = "the walks to this end visit only finitely many points, if there are any"

# The exponent of a walk on a half-line.
_ALONE = {
    Behaviour.PUSHED: Fraction(0),
    Behaviour.CENTRED: Fraction(-1, 2),
    Behaviour.HELD: Fraction(-3, 2),
}


class Conclusion(NamedTuple):
    """The exponent is ``rational`` + ``multiple`` pi/theta.

    The ``positive`` residues of the length have a positive constant. The ``smaller`` ones have a
    smaller exponent, and no walk has a length in any other.
    """

    behaviours: tuple[Behaviour, ...]
    rational: Fraction
    multiple: Fraction
    period: int
    positive: tuple[int, ...]
    smaller: tuple[int, ...] = ()


class QuadrantRegime:
    """Theorem 5, for steps that lie in no half-plane.

    ``lasting`` has the steps that a long walk takes again and again, and the axes restrict those
    in the coordinates ``sides``.
    """

    sides: Sequence[int] = X, Y

    def __init__(self, model: StatedModel, end: End, meter: Meter) -> None:
        meter.spend(len(model.steps) ** 2)
        require(not any(inward_normals(model.steps)), "the steps lie in a half-plane")
        is_infinite = reaches_infinitely_many(model.steps, model.start, meter)
        require(is_infinite, "the walks reach only finitely many points")
        x, y = end
        if x is not None and y is not None:
            backwards = model.reversed((x, y))
            is_reached = reaches_infinitely_many(backwards.steps, backwards.start, meter)
            require(is_reached, "only finitely many points lead to the end")
        is_on_lattice = Lattice.of([(0, 0), *model.steps]).allows(model.start, end, 0)
        require(is_on_lattice, NO_WALK)
        self.model = self.lasting = model
        self.end = end
        self._meter = meter

    def is_summed(self, side: int) -> bool:
        return self.end[side] is None

    def conclusion(self, tilt: ValuesAtPoint) -> Conclusion:
        behaviours = tuple(behaviour_at(tilt, k, is_summed=self.is_summed(k)) for k in (X, Y))
        held = [side for side in (X, Y) if behaviours[side] is Behaviour.HELD]

        # The table of exponents.
        if Behaviour.PUSHED in behaviours:
            rational = _ALONE[behaviours[X]] + _ALONE[behaviours[Y]]
            multiple = Fraction(0)
        else:
            rational = Fraction(-1 if held else 0)
            multiple = Fraction(-1) if len(held) == 2 else Fraction(-1, 2)

        # Only the held coordinates feel the lattice.
        lattice = Lattice.of(self.model.steps)
        if len(held) == 2:
            period = lattice.period()
        else:
            period = lattice.period_along(held[0]) if held else 1
        self._meter.spend(10 * Meter.PYTHON_STEP * period)
        positive = tuple(r for r in range(period) if lattice.allows(self.model.start, self.end, r))
        return Conclusion(behaviours, rational, multiple, period, positive)


class HalfPlaneRegime:
    """Theorem 6, for walks that only the x-axis restricts, except near their start.

    The ``lasting`` steps are those that keep the level.
    """

    sides: Sequence[int] = (Y,)

    def __init__(self, model: StatedModel, end: End, normal: Step, meter: Meter) -> None:
        self.model, self.end, self.normal, self._meter = model, end, normal, meter
        self.levels = levels = Levels(model, normal, end)
        self.lasting = model.restricted(set(levels.kept))

        # On one level, the walks can get as high as they like, and come back if they must.
        heights = [j for _, j in levels.kept]
        require(any(j > 0 for j in heights), FEW_POINTS)
        require(self.is_summed(Y) or any(j < 0 for j in heights), FEW_POINTS)

        # If the other axis restricts the walks at first, they can leave it behind.
        if levels.deficit:
            a, b = normal
            can_rise = any(a * i + b * j > 0 for i, j in model.steps)
            require(can_rise, "the other axis restricts the walks for ever")

        self.rises = self._most_rises(Lattice.of(levels.kept))
        require(max(self.rises) >= 0, NO_WALK)

    def is_summed(self, side: int) -> bool:
        """Whether the end leaves a coordinate free, even if the level is given."""
        return self.end[side] is None and (side == X or self.levels.normal[Y] == 0)

    def _most_rises(self, lattice: Lattice) -> list[int]:
        """Return for each residue of the length the most steps that raise the level, or else -1.

        A lasting step adds j to y, modulo d. So only the other steps change y - nj modulo d.
        """
        levels, j = self.levels, lattice.step[Y]
        d = lattice.modulus(Y) or 1
        rising = [(levels.of(step), step[Y]) for step in self.model.steps if levels.of(step)]

        # For each level and each value of y - nj: the most rises with which a walk gets there.
        most = {levels.first: {self.model.start[Y] % d: 0}}
        for level in range(levels.first, levels.last):
            self._meter.spend(10 * Meter.PYTHON_STEP * len(most.get(level, {})) * len(rising))
            for rest, count in most.get(level, {}).items():
                for rise, height in rising:
                    later = most.setdefault(level + rise, {})
                    key = (rest + height - j) % d
                    later[key] = max(later.get(key, 0), count + 1)

        found = []
        for n in range(lattice.period_along(Y) or 1):
            self._meter.spend(10 * Meter.PYTHON_STEP * len(levels.endings))
            counts = [-1]
            for level, y in levels.endings:
                there = most.get(level, {})
                counts += there.values() if y is None else [there.get((y - n * j) % d, -1)]
            found.append(max(counts))
        return found

    def conclusion(self, tilt: ValuesAtPoint) -> Conclusion:
        require(tilt.numbers.is_zero(tilt.coordinates[X] - 1), "the tilt changes x")
        behaviour = behaviour_at(tilt, Y, is_summed=self.is_summed(Y))
        k = max(self.rises)
        rises = self.rises if behaviour is Behaviour.HELD else [k]

        # Each step that raises the level can stand at about n places.
        return Conclusion(
            behaviours=(behaviour,),
            rational=_ALONE[behaviour] + k,
            multiple=Fraction(0),
            period=len(rises),
            positive=tuple(r for r, count in enumerate(rises) if count == k),
            smaller=tuple(r for r, count in enumerate(rises) if 0 <= count < k),
        )


Regime = QuadrantRegime | HalfPlaneRegime
