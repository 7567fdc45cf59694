"""From images modulo primes back to the coefficient field.

The images at several primes are combined by the Chinese remainder theorem. A rational number is
then recognised by rational reconstruction, and an algebraic one by lattice reduction. Parameters
are interpolated first, at each prime. A lift is a guess, and whoever uses one checks it exactly.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from flint import nmod_mat

from .._arith.places import Place
from .._runtime import work
from .._runtime.deadline import Deadline, Search
from .._runtime.sage import QQ, ZZ, Scalar, Univariate, pari
from .field import Field, coefficient_field
from .interpolation import Monomial, Skip, Support, discover, fit
from .primes import ProductTree, Random, Unlucky, simple_roots

# Computes polynomials modulo a place, in a normal form that commutes with reduction.
Recipe = Callable[[Place], Search[list[Univariate]]]


class _Samples:
    """The recipe's images as lists of residues that fit together from prime to prime."""

    def __init__(self, field: Field, recipe: Recipe, rng: Random) -> None:
        self._field, self._recipe, self._rng = field, recipe, rng
        self._lengths: list[int] = []
        self._supports: list[Support] = []

    def _image(self, place: Place) -> Search[list[int]]:
        images = yield from self._recipe(place)
        lengths = [image.degree() + 1 for image in images]
        if self._lengths and lengths != self._lengths:
            raise Unlucky
        self._lengths = lengths
        return [int(c) for image in images for c in image.list()]

    def _sample(self, place: Place, values: Monomial) -> Search[list[int]]:
        """In a relative field, a coefficient is a vector of rational functions."""
        prime, field = place.prime, self._field
        if not field.is_relative:
            return (yield from self._image(place._replace(values=values)))
        roots = simple_roots(field.modulus, prime, values)
        if len(roots) < field.degree:
            raise Skip
        table = []
        for root in roots:
            table.append((yield from self._image(Place(prime, root, values))))
        return _coordinates(table, roots, prime)

    def at(self, place: Place) -> Search[list[int]]:
        """Return the residues of all coefficients at a place; parameters are interpolated."""
        sample = partial(self._sample, place)
        if self._supports:
            return (yield from fit(self._supports, sample, (), place.prime, self._rng))
        residues = yield from sample(place.values)
        if self._field.parameter_count:
            self._supports, residues = yield from discover(
                sample, place.values, len(residues), place.prime, self._rng
            )
        return residues

    def at_all_roots(self, place: Place, roots: list[int]) -> Search[list[int]]:
        table = []
        for root in roots:
            table.append((yield from self.at(place._replace(root=root))))
        return _coordinates(table, roots, place.prime)

    def polynomials(self, field: Field, constants: list[Scalar]) -> list[Univariate]:
        entries = iter(constants)
        if self._supports:
            parts = [[field.base({e: next(entries) for e in q}) for q in s] for s in self._supports]
            entries = iter([field.base.fraction_field()(top, bottom) for top, bottom in parts])
        if self._field.is_relative:
            entries = map(field.scalars, map(list, zip(*[entries] * field.degree)))
        return [
            field.univariate_ring([next(entries) for _ in range(length)])
            for length in self._lengths
        ]


def _coordinates(table: list[list[int]], roots: list[int], prime: int) -> list[int]:
    """Return the coefficients of 1, a, a^2, ... of each entry, given its value at each root."""
    powers = nmod_mat([[pow(root, k, prime) for k in range(len(roots))] for root in roots], prime)
    return [int(c) for c in powers.solve(nmod_mat(table, prime)).transpose().entries()]


def lift(
    field: Field, recipe: Recipe, rng: Random, deadline: Deadline, rational: bool = False
) -> Search[list[Univariate]]:
    """Return the polynomials of K[z] of which the recipe gives images.

    ``rational`` promises that the recipe does not depend on a. Images of unequal degrees
    raise ``Unlucky``, since there is no telling which of them is the special one.
    """
    source = coefficient_field(parameter_count=field.parameter_count) if rational else field
    samples, n = _Samples(source, recipe, rng), 1 if source.is_relative else source.degree
    primes: list[int] = []
    table: list[list[int]] = []
    next_try, split = 1, False
    while True:
        place = rng.place(source)
        roots = simple_roots(source.modulus, place.prime, place.values)
        # In a Galois field every prime with one root has all, and no lattice is needed.
        split = split if primes else len(roots) == source.degree > 1 or source.is_relative
        if split and len(roots) < source.degree:
            yield work.PARI_CALL
            continue
        is_vector = split and not source.is_relative
        fresh = yield from samples.at_all_roots(place, roots) if is_vector else samples.at(place)
        primes.append(place.prime)
        table.append([place.root, *fresh])
        deadline.tried["primes used for lifting"] = count = len(primes)
        if count < next_try:
            continue
        next_try, degree = count + 1 + count // 4, 1 if split else n
        numbers = deadline.guard(
            partial(_recognise, table, primes, degree, 16 * rng.caution),
            heavy=(degree > 1 and degree**2 * count > 4000) or count * len(fresh) > 10**6,
        )
        if numbers is not None:
            constants = [field.constant(numbers[k : k + n]) for k in range(0, len(numbers), n)]
            return samples.polynomials(field, constants)


def _recognise(
    table: list[list[int]], primes: list[int], degree: int, margin: int
) -> list[Scalar] | None:
    """Return the coordinates of small elements of QQ(a), given rows of residues after that of a.

    A candidate counts if chance would give one so small less than once in 2^margin times.
    """
    tree = ProductTree(primes)
    modulus, residues = tree.product, map(tree.combine, zip(*table))
    root = next(residues)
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
        numbers += [QQ((c, common)) for c in vector]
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
