"""The search for a path of rational functions that refutes a decoupling (Lemma 33).

Such paths exist where the moves along the curve are Moebius transformations of one parameter z.
That is so on components of bidegree (1, 1), perhaps over a larger field. It is also so on a
rational curve of bidegree (2, 2), and on the curve of two rotations, where x is a function of z^m
and y is one of (1 - z)^n. On these curves the loops modulo primes often show nothing. A few short
words in the moves are tried here, exactly.
"""

import contextlib
import itertools
import math
from collections.abc import Iterator, Sequence
from functools import reduce
from typing import NamedTuple

from flint import fmpz_poly, nmod_mpoly, nmod_mpoly_ctx

from ..._algebra.curve import Curve
from ..._algebra.primes import Random
from ..._arith import factoring
from ..._arith.failures import Flaw
from ..._arith.field import FlintField, FlintFraction, Polynomial, degree, swapped
from ..._arith.places import residues
from ..._arith.terms import PARAMETERS, A, Terms, TermsFraction, X, Y
from ..._check.curve import StatedCurve
from ..._check.kinds import MovingPath
from ..separation.loops import choose_place, small_primes

_LARGEST_FIELD = 32  # its degree over the curve's field
_LARGEST_FIELD_OF_LINES = 12  # a division in the next, of degree 24, takes minutes
_PLACES = 16  # a line whose field has the degree 4 shows at one of them, as a rule
_LINES = 3  # with more, two loops do not commute or have a relation among three lines already


class _Extension(NamedTuple):
    """A field that holds the curve's, whose generator is ``old`` there."""

    field: FlintField
    old: FlintFraction

    def image(self, *polynomials: Polynomial) -> list[Polynomial]:
        return factoring.mapped(self.field, polynomials, self.old)

    @classmethod
    def same(cls, field: FlintField) -> "_Extension":
        return cls(field, (field.reduce(field.ring.gen(A)), field.ring.constant(1)))

    def with_root(self, polynomial: Polynomial) -> tuple["_Extension", FlintFraction]:
        """Return a field in which a polynomial in x has a root, and that root."""
        factors = [q for q, _ in factoring.factors(self.field, polynomial)]
        least = min(factors, key=lambda q: degree(q, X))
        if degree(least, X) == 1:
            return self, (-least.subs({X: 0}), least // self.field.ring.gen(X))
        larger = factoring.extend(self.field, least)
        top, bottom = factoring.mapped(larger.field, self.old, larger.old)
        return _Extension(larger.field, (top, bottom)), larger.root


class _Move(NamedTuple):
    """From x = X(z), go to y = Y(middle(z)), and from there to x = X(step(z))."""

    middle: FlintFraction
    step: FlintFraction


def _composed(field: FlintField, outer: FlintFraction, inner: FlintFraction) -> FlintFraction:
    size = max(degree(q, X) for q in outer)
    top, bottom = factoring.normalized(
        field, *(field.substituted(q, X, inner, size) for q in outer)
    )
    return top, bottom


def _entries(field: FlintField, moebius: FlintFraction) -> list[Polynomial]:
    """Return a, b, c, d for the map (a z + b)/(c z + d)."""
    return [c for q in moebius for c in (q // field.ring.gen(X), q.subs({X: 0}))]


def _inverse(field: FlintField, moebius: FlintFraction) -> FlintFraction:
    (a, b, c, d), z = _entries(field, moebius), field.ring.gen(X)
    return d * z - b, a - c * z


def _roots(field: FlintField, form: Polynomial, size: int) -> list[tuple[FlintFraction, int]]:
    """Return the roots in the field, with multiplicities, of a binary form of this degree."""
    factors = factoring.factors(field, form) if degree(form, X) > 0 else []
    found = [
        ((-q.subs({X: 0}), q // field.ring.gen(X)), k) for q, k in factors if degree(q, X) == 1
    ]
    return found + (
        [((form**0, 0 * form), size - degree(form, X))] if degree(form, X) < size else []
    )


def _through(
    field: FlintField, infinity: FlintFraction, zero: FlintFraction, one: FlintFraction
) -> FlintFraction:
    """Return the Moebius map with these values at infinity, 0 and 1."""
    first = field.product(one[0], zero[1]) - field.product(one[1], zero[0])
    second = field.product(one[1], infinity[0]) - field.product(one[0], infinity[1])
    top, bottom = (
        field.product(first, a) * field.ring.gen(X) + field.product(second, b)
        for a, b in zip(infinity, zero)
    )
    return top, bottom


def _is_squarefree(field: FlintField, p: Polynomial) -> bool:
    """Whether a polynomial in x has at least two roots, of which none is repeated."""
    return degree(p, X) > 1 and not field.resultant(p, p.derivative(X), X).is_zero()


class _Moves(NamedTuple):
    """The functions X and Y of z, and some moves, over one field."""

    extension: _Extension
    functions: tuple[FlintFraction, FlintFraction]
    moves: list[_Move]


def _osculating(field: FlintField, q: Polynomial, point: FlintFraction, height: int) -> Polynomial:
    """Return the curve of bidegree (1, 1) that osculates q at x = point and y = height."""
    (top, bottom), (x, y), m = point, field.ring.gens()[:A], degree(q, X)
    q_x, q_y = q.derivative(X), q.derivative(Y)
    derivatives = q_x, q_y, q_x.derivative(X), q_x.derivative(Y), q_y.derivative(Y)
    a, b, c, d, e = (field.substituted(h.subs({Y: height}), X, point, m) for h in derivatives)
    times, u, v = field.product, x * bottom - top, y - height
    bend = times(e, a, a) - 2 * times(d, a, b) + times(c, b, b)
    return 2 * times(a, b, times(a, u) + times(b, bottom, v)) - times(bend, u, v)


def _on_lines(start: _Extension, factors: list[Polynomial]) -> Iterator[_Moves]:
    """Yield the moves between the components of bidegree (1, 1), over ever larger fields."""
    extension, (z, y) = start, start.field.ring.gens()[:A]
    lines = [q for q in factors if q.degrees()[:A] == (1, 1)]
    unsplit = sorted((q for q in factors if 1 < degree(q, X) == degree(q, Y) <= 4), key=len)
    while True:
        field, maps = extension.field, [(-q.subs({Y: 0}), q // y) for q in lines]
        groups = itertools.combinations(maps, min(len(maps), _LINES)) if len(maps) > 1 else ()
        for first, *others in itertools.islice(groups, 4):
            moves = [_Move(first, _composed(field, _inverse(field, q), first)) for q in others]
            yield _Moves(extension, ((z, z**0),) * 2, moves)
        if len(lines) >= _LINES or not unsplit:
            return
        q = unsplit.pop(0)
        if field.degree * degree(q, X) > _LARGEST_FIELD_OF_LINES * start.field.degree:
            continue
        height = next(k for k in itertools.count(1) if _is_squarefree(field, q.subs({Y: k})))
        larger, root = _Extension.same(field).with_root(q.subs({Y: height}))
        (q,) = larger.image(q)
        line = _osculating(larger.field, q, root, height)
        if line.degrees()[:A] == (1, 1) and larger.field.divides(line, q):
            (line,), rest = (
                factoring.normalized(larger.field, line),
                factoring.divided(larger.field, q, line),
            )
            lines, unsplit = ([larger.image(h)[0] for h in some] for some in (lines, unsplit))
            lines.append(line)
            (lines if degree(rest, X) == 1 else unsplit).insert(0, rest)
            top, bottom = larger.image(*extension.old)
            extension = _Extension(larger.field, (top, bottom))


def _total_ramification(
    field: FlintField, q: Polynomial
) -> list[tuple[FlintFraction, FlintFraction]]:
    """Return the points over the field that are the only ones on the curve with their x."""
    m, n = degree(q, X), degree(q, Y)
    discriminant = field.resultant(q, q.derivative(Y), Y)
    found = []
    for x, _ in _roots(field, discriminant, degree(discriminant, X) + 1):
        fibre = swapped(field.substituted(q, X, x, m))
        found += [(x, y) for y, power in _roots(field, fibre, n) if power == n]
    return found


def _on_rotations(start: _Extension, q: Polynomial) -> Iterator[_Moves]:
    """Yield the moves on a component, if it is the curve of two rotations."""
    field, z, (n, m) = start.field, q.context().gen(X), (degree(q, X), degree(q, Y))
    order = math.lcm(m, n)
    if min(m, n) < 2 or m == n == 2 or fmpz_poly.cyclotomic(order).degree() > _LARGEST_FIELD:
        return
    vertical = _total_ramification(field, q)
    horizontal = _total_ramification(field, swapped(q)) if len(vertical) > 1 else []
    for (far, near), (y_one, x_one) in itertools.product(
        itertools.permutations(vertical, 2), horizontal
    ):
        outer = _through(field, far[X], near[X], x_one), _through(field, far[Y], y_one, near[Y])
        if any(b.is_zero() or a.is_zero() or field.proportional(a, b) for a, b in outer):
            continue
        functions = (
            _composed(field, outer[X], (z**m, z**0)),
            _composed(field, outer[Y], ((1 - z) ** n, z**0)),
        )
        if field.at(functions, (q, q**0))[0].is_zero():
            cyclotomic = sum(
                (c * z**k for k, c in enumerate(fmpz_poly.cyclotomic(order).coeffs())), 0 * z
            )
            extension, root = start.with_root(cyclotomic)
            large = extension.field
            turn, other = ([large.reduce(c ** (order // k)) for c in root] for k in (m, n))
            sigma, rho = (turn[0] * z, turn[1]), (other[0] * (z - 1) + other[1], other[1])
            a, b, c, d = (*extension.image(*functions[X]), *extension.image(*functions[Y]))
            yield _Moves(
                extension,
                ((a, b), (c, d)),
                [_Move(sigma, _composed(large, rho, sigma)), _Move((z, z**0), rho)],
            )
            return


def _on_conic(start: _Extension, q: Polynomial) -> Iterator[_Moves]:
    """Yield the two involutions of a rational component of bidegree (2, 2).

    There x has two branch points. So it is a function of z^2, and then y is a rational function.
    """
    field, (z, y) = start.field, q.context().gens()[:A]
    if (
        q.degrees()[:A] != (2, 2)
        or (discriminant := field.resultant(q, q.derivative(Y), Y)).is_zero()
    ):
        return
    discriminant = factoring.divided(field, discriminant, field.leading(q, Y))
    factors = factoring.factors(field, discriminant) if degree(discriminant, X) > 0 else []
    odd = field.product(z**0, *(factor for factor, power in factors if power % 2))
    if degree(odd, X) not in (1, 2):
        return
    extension, _ = start.with_root(odd)
    (zero, _), (infinity, _) = _roots(extension.field, extension.image(odd)[0], 2)
    first = tuple(a * z**2 + b for a, b in zip(infinity, zero))
    lifted = extension.field.substituted(extension.image(q)[0], X, (first[0], first[1]), 2)
    fibres = (swapped(lifted.subs({X: k})) for k in itertools.count(1))
    own = _Extension.same(extension.field)
    larger, _ = own.with_root(next(h for h in fibres if _is_squarefree(extension.field, h)))
    field, (a, b), old = larger.field, larger.image(*first), larger.image(*extension.old)
    for line, _ in factoring.factors(field, *larger.image(lifted)):
        if line.degrees()[:A] == (2, 1):
            top, bottom = -line.subs({Y: 0}), line // y
            # The other parameter with the same y is the other root of this difference.
            difference = field.product(top, swapped(bottom)) - field.product(swapped(top), bottom)
            other = factoring.divided(field, difference, z - y)
            rho, sigma = (-other.subs({Y: 0}), other // y), (-z, z**0)
            moves = [_Move(sigma, _composed(field, rho, sigma))]
            yield _Moves(_Extension(field, (old[0], old[1])), ((a, b), (top, bottom)), moves)
            return


def _words(field: FlintField, moves: list[_Move]) -> Iterator[list[_Move]]:
    """Yield the moves, and products of them that may be the identity."""

    def inverse(word: Sequence[_Move]) -> list[_Move]:
        steps = [(move.middle, _inverse(field, move.step)) for move in reversed(word)]
        return [_Move(_composed(field, middle, back), back) for middle, back in steps]

    def commutator(a: list[_Move], b: list[_Move]) -> list[_Move]:
        return a + b + inverse(a) + inverse(b)

    yield from ([move] for move in moves)
    if len(moves) == 2:
        a, b = moves[:1], moves[1:]
        yield from (a + inverse(b), commutator(a, b))
        for i, j in itertools.product(range(1, 5), repeat=2):
            yield from (a * i + b * j, a * i + inverse(b) * j)
        yield commutator(commutator(a, b), a + commutator(a, b) + inverse(a))


def _coordinates(found: _Moves, step: FlintFraction) -> Iterator[tuple[_Extension, FlintFraction]]:
    """Yield changes of z after which a map is z, c z or z + 1, with the field that they need."""
    field, z = found.extension.field, step[0].context().gen(X)
    own = _Extension.same(field)
    if (moved := step[0] - z * step[1]).is_zero():
        yield own, (z, z**0)
        return
    larger = own.with_root(moved)[0] if degree(moved, X) == 2 else own
    field, (top, bottom) = larger.field, larger.image(*step)
    fixed = [point for point, _ in _roots(field, top - z * bottom, 2)]
    for zero, infinity in itertools.permutations(fixed, 2):
        yield larger, (infinity[0] * z + zero[0], infinity[1] * z + zero[1])
    if len(fixed) == 1:
        zero = (z**0, 0 * z) if not fixed[0][1].is_zero() else (0 * z, z**0)
        a, b = (field.substituted(q, X, zero, 1) for q in (top, bottom))
        yield larger, _through(field, fixed[0], zero, (a, b))


def _stated(fraction: Sequence[Polynomial]) -> TermsFraction:
    top, bottom = (
        {(e[X], e[A], 0, *e[PARAMETERS]): c for e, c in q.items()}
        for q in factoring.joint_terms(*fraction)
    )
    return top, bottom


def _proofs(found: _Moves) -> Iterator[MovingPath]:
    base, z = found.extension.field, found.extension.field.ring.gen(X)
    for word in _words(base, found.moves):
        step = reduce(lambda total, move: _composed(base, move.step, total), word, (z, z**0))
        if len(word) > 2 and step[0] != z * step[1]:
            continue
        for larger, change in _coordinates(found, step):
            field, here, path = larger.field, change, []

            def image(fraction: FlintFraction, larger: _Extension = larger) -> FlintFraction:
                top, bottom = larger.image(*fraction)
                return top, bottom

            for move in word:
                path.append(_composed(field, image(found.functions[X]), here))
                path.append(
                    _composed(
                        field, image(found.functions[Y]), _composed(field, image(move.middle), here)
                    )
                )
                here = _composed(field, image(move.step), here)
            end = _composed(field, _inverse(field, change), here)
            minimal: Terms = _stated([field.minimal, z**0])[0]
            generator = _stated(image(found.extension.old))
            yield MovingPath(minimal, generator, tuple(map(_stated, path)), _stated(end), 1009)


def may_apply(curve: Curve, rng: Random) -> bool:
    """Whether the curve looks like lines, or has a component like two rotations, modulo primes.

    A line shows at each place where it is defined. On the curve of two rotations, each variable
    has two values with a single neighbour, and no other ramification.
    """
    places = filter(None, (choose_place(curve, prime, rng) for prime in reversed(small_primes())))
    for attempt, place in zip(range(_PLACES), places):
        rows = residues(curve.terms, place, place.prime)
        ring = nmod_mpoly_ctx.get(("v", 2), modulus=place.prime)
        p = ring.from_dict(
            {(i, j): c for i, row in enumerate(rows) for j, c in enumerate(row) if c}
        )
        for q, _ in p.factor()[1]:
            m, n = map(int, q.degrees())
            if (m, n) == (1, 1) or (min(m, n) > 1 and attempt < 2 and _ramifies_twice(q, m, n)):
                return True
    return False


def _ramifies_twice(q: nmod_mpoly, m: int, n: int) -> bool:
    """Whether both discriminants have two roots of the order that total ramification gives."""
    for side, size in (Y, n), (X, m):
        discriminant = q.discriminant(side)
        orders = [
            k for h, k in discriminant.factor_squarefree()[1] for _ in range(h.total_degree())
        ]
        orders.append(
            2 * (m + n - size) * (size - 1) - int(discriminant.total_degree())
        )  # infinity
        # There is no other ramification, and a singular point adds an even order.
        if sum(k >= size - 1 for k in orders) < 2 or sum(k % 2 for k in orders) > 2:
            return False
    return True


def search(curve: StatedCurve) -> MovingPath | None:
    """Return a path that has passed its check, if one of the words gives one."""
    field, p = curve.field, curve.polynomial
    start = _Extension.same(field)
    factors = [q for q, _ in factoring.factors(field, p)]
    rotations = (
        found for q in factors for on in (_on_conic, _on_rotations) for found in on(start, q)
    )
    for found in itertools.chain(_on_lines(start, factors), rotations):
        for proof in _proofs(found):
            with contextlib.suppress(Flaw):
                proof.check(curve)
                return proof
    return None
