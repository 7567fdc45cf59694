"""From images modulo primes back to the coefficient field.

A lift is a guess. Whoever uses one checks it exactly.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from .._clock import Clock, Search
from .._sage import QQ, ZZ, Poly, Scalar, pari
from .field import Field, Place, coefficient_field
from .interpolation import Monomial, Support, discover, fit
from .primes import Dice, Unlucky

# Computes polynomials modulo a place, in a normal form that commutes with reduction.
Recipe = Callable[[Place], Search[list[Poly]]]


def lift(
    field: Field, recipe: Recipe, dice: Dice, clock: Clock, rational: bool = False
) -> Search[list[Poly]]:
    """Return the polynomials of K[z] of which the recipe gives images.

    ``rational`` promises that the recipe does not depend on a. Images of unequal degrees
    raise ``Unlucky``, since there is no telling which of them is the special one.
    """
    source = coefficient_field(rank=field.rank) if rational else field
    lengths: list[int] = []

    def sample(place: Place, values: Monomial) -> Search[list[int]]:
        images = yield from recipe(Place(place.prime, place.root, values))
        shape = [image.degree() + 1 for image in images]
        if lengths and shape != lengths:
            raise Unlucky
        lengths[:] = shape
        return [int(c) for image in images for c in image.list()]

    place = dice.place(source)
    residues = yield from sample(place, place.values)
    supports: list[Support] = []
    if field.rank:
        supports, residues = yield from discover(
            partial(sample, place), place.values, len(residues), place.prime, dice
        )
    modulus, root, primes, next_try = place.prime, place.root, 1, 1
    while True:
        if primes >= next_try:
            next_try = primes + 1 + primes // 4
            numbers = clock.guard(
                partial(_recognise, residues, modulus, root, source.degree, 16 * dice.caution),
                heavy=source.degree**2 * primes > 4000 or primes * len(residues) > 10**6,
            )
            if numbers is not None:
                break
        place = dice.place(source)
        prime, primes = place.prime, primes + 1
        clock.tried["primes used for lifting"] = primes
        if field.rank:
            fresh = yield from fit(supports, partial(sample, place), (), prime, dice)
        else:
            fresh = yield from sample(place, ())
        step = pow(modulus, -1, prime)
        root, *residues = (
            old + modulus * ((new - old) * step % prime)
            for old, new in zip([root, *residues], [place.root, *fresh])
        )
        modulus *= prime
    entries = iter(map(field.constant, numbers))
    if field.rank:
        parts = [[field.base({e: next(entries) for e in part}) for part in s] for s in supports]
        entries = iter([field.scalars(top, bottom) for top, bottom in parts])
    return [field.line([next(entries) for _ in range(length)]) for length in lengths]


def _recognise(
    residues: list[int], modulus: int, root: int, degree: int, margin: int
) -> list[list[Scalar]] | None:
    """Return small elements of QQ(a) with the given residues, where a has the residue ``root``.

    A candidate counts if chance would give one so small less than once in 2^margin times.
    """
    lattice = _Integers(modulus) if degree == 1 else _Lattice(modulus, root, degree)

    def is_small(vector: list[int]) -> bool:
        bits = max(map(abs, vector)).bit_length() + 1
        return bits * len(vector) + margin < modulus.bit_length()

    common, numbers = 1, []
    for residue in residues:
        residue = residue * common % modulus
        vector = lattice.nearest(residue)
        if not is_small(vector):
            found = lattice.fraction(residue)
            if found is None or not found[-1] or not is_small(found):
                return None
            *vector, denominator = found
            common *= denominator
        numbers.append([QQ((c, common)) for c in vector])
    return numbers


class _Integers:
    """Small integers and fractions with a given residue."""

    def __init__(self, modulus: int) -> None:
        self._modulus = modulus

    def nearest(self, residue: int) -> list[int]:
        return [residue if 2 * residue < self._modulus else residue - self._modulus]

    def fraction(self, residue: int) -> list[int] | None:
        try:
            value = ZZ(residue).rational_reconstruction(ZZ(self._modulus))
        except (ArithmeticError, ValueError):
            return None
        return [int(value.numer()), int(value.denom())]


class _Lattice:
    """The same in ZZ[a]. One root of a's polynomial modulo each prime is enough for LLL.

    Primes with all the roots, which plain interpolation needs, are as rare as the Galois
    group is large.
    """

    def __init__(self, modulus: int, root: int, degree: int) -> None:
        ideal = pari.matid(degree)
        ideal[0, 0] = modulus
        for k in range(1, degree):
            ideal[0, k] = -pow(root, k, modulus)
        self._basis = ideal * ideal.qflll()
        self._unit = pari.Col([1] + [0] * (degree - 1))
        self._dual = self._basis.matsolve(self._unit)

    def _reduce(self, residue: int) -> Any:
        return self._unit * residue - self._basis * (self._dual * residue).round()

    def nearest(self, residue: int) -> list[int]:
        return [int(c) for c in self._reduce(residue)]

    def fraction(self, residue: int) -> list[int] | None:
        columns = [[*column, 0] for column in self._basis] + [[*self._reduce(residue), 1]]
        size = len(columns)
        basis = pari.matrix(size, size, [c for column in columns for c in column]).mattranspose()
        return [int(c) for c in (basis * basis.qflll())[0]]
