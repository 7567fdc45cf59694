"""Prime ideals in the parameters, and their generic points.

An ideal lies in QQ[t0, t1, ..., a] and holds the polynomial of a, so number fields need no case
of their own.
"""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

from .._arith import factoring
from .._arith.field import FlintField, FlintFraction, Polynomial, degree, to_terms
from .._arith.names import Names
from .._arith.places import RATIONALS
from .._arith.terms import XY, A, Terms
from .._runtime.sage import QQ, Multivariate, PolynomialRing, Ring
from .field import Field, MultivariateFraction, coefficient_field

from sage.libs.singular.function_factory import ff

Ideal: TypeAlias = Any
_CHOICES = 20  # of free parameters, in the hope that the others are rational in them


@lru_cache(maxsize=64)
def parameter_ring(parameter_count: int) -> Ring:
    return PolynomialRing(
        QQ, parameter_count + 1, [*(f"t{k}" for k in range(parameter_count)), "a"]
    )


def require_independent(field: Field) -> None:
    if field.is_relative:
        raise ValueError(
            "a locus needs independent parameters; give each radical a name of its own, and "
            "express a parameter under it by that name"
        )


def from_terms(terms: Terms, parameter_count: int) -> Multivariate:
    """Return a polynomial that is free of x and y."""
    return parameter_ring(parameter_count)(
        {(*e[A + 1 : A + 1 + parameter_count], e[A]): c for e, c in terms.items()}
    )


def ideal_of(field: Field, parameter_count: int, generators: Sequence[Multivariate]) -> Ideal:
    """Return the ideal in the first parameters, with the polynomial of a."""
    relation = from_terms(to_terms(field.flint.minimal), parameter_count)
    return parameter_ring(parameter_count).ideal([relation, *generators])


def basis(ideal: Ideal) -> list[Multivariate]:
    return list(ideal.groebner_basis("libsingular:std"))


def _avoids(ideal: Ideal, nonzero: Sequence[Multivariate]) -> bool:
    """Whether an ideal, given by a Groebner basis, holds neither 1 nor one of these polynomials."""
    return not any(holds(ideal, [q]) for q in (ideal.ring().one(), *nonzero))


def parts(ideal: Ideal, nonzero: Sequence[Multivariate]) -> list[Ideal]:
    """Split an ideal as far as the polynomials factor that arise in its Groebner basis.

    The parts need not be prime. Together they have the zeros of the ideal, except perhaps some at
    which one of the given polynomials vanishes.
    """
    ring = ideal.ring()
    factors = ring.ideal([q for q in nonzero if not q.is_constant()] or [ring.one()])
    found = (ring.ideal(basis(ring.ideal(piece))) for piece in ff.facstd(ideal, factors))
    return [part for part in found if _avoids(part, nonzero)]


def components(ideal: Ideal, nonzero: Sequence[Multivariate] = ()) -> list[Ideal]:
    """Return the minimal primes that hold none of the given polynomials."""
    ring = ideal.ring()
    primes = (
        ring.ideal(basis(ring.ideal(generators)))
        for part in parts(ideal, nonzero)
        for generators in ff.primdec__lib.minAssGTZ(part)
    )
    return minimal([prime for prime in primes if _avoids(prime, nonzero)])


def holds(ideal: Ideal, polynomials: Iterable[Multivariate]) -> bool:
    """Whether an ideal, given by a Groebner basis, holds all these polynomials."""
    return not any(q.reduce(ideal.gens()) for q in polynomials)


def minimal(primes: list[Ideal]) -> list[Ideal]:
    """Return those that hold no other, each once."""
    kept: list[Ideal] = []
    for prime in primes:
        if not any(holds(prime, other.gens()) for other in kept):
            kept = [other for other in kept if not holds(other, prime.gens())] + [prime]
    return kept


def is_prime(ideal: Ideal) -> bool:
    found = components(ideal)
    return len(found) == 1 and holds(ideal.ring().ideal(basis(ideal)), found[0].gens())


class GenericPoint(NamedTuple):
    """A map from the polynomials over one field to those over another."""

    source: Field
    field: Field
    names: Names
    values: dict[int, FlintFraction]  # by the position of an exponent in the source
    kept: list[int]  # the positions that stay parameters

    def _image(self, polynomials: list[Polynomial]) -> list[Polynomial]:
        """Return the polynomials at the point, all times one power of each denominator."""
        wide, width = self.source.flint.ring.nvars(), self.field.flint.ring.nvars()
        # The source's generator and parameters wait behind the new ones until they are replaced.
        both = FlintField(self.field.modulus, self.field.parameter_count + wide - A)
        moved = [
            both.ring.from_dict(
                {
                    (
                        *e[XY],
                        0,
                        *(e[k] for k in self.kept),
                        *(e[k] * (k not in self.kept) for k in range(A, wide)),
                    ): c
                    for e, c in q.terms()
                }
            )
            for q in polynomials
        ]
        for k, value in self.values.items():
            top, bottom = map(both.polynomial, factoring.joint_terms(*value))
            order = max(degree(q, width + k - A) for q in moved)
            moved = [both.substituted(q, width + k - A, (top, bottom), order) for q in moved]
        return [
            self.field.flint.ring.from_dict({e[:width]: c for e, c in q.terms()}) for q in moved
        ]

    def fraction(self, top: Multivariate, bottom: Multivariate) -> MultivariateFraction:
        above, below = self._image([self.source.to_flint(top), self.source.to_flint(bottom)])
        if below.is_zero():
            raise ValueError("a denominator vanishes on this component")
        above, below = factoring.cancel(self.field.flint, above, below)
        return self.field.from_flint(above), self.field.from_flint(below)


def _orders(ideal: Ideal) -> Iterator[tuple[list[int], list[int]]]:
    """Yield ways to part the variables into dependent and free ones; earlier ones stay free."""
    count, ring = ideal.ring().ngens(), ideal.ring()
    generators = basis(ideal)
    absent = [k for k in range(count) if all(q.degrees()[k] <= 0 for q in generators)]
    present = [k for k in range(count - 1) if k not in absent]
    for some in itertools.combinations(present, ring.ideal(generators).dimension() - len(absent)):
        free = sorted([*some, *absent])
        yield [k for k in range(count) if k not in free], free


def _triangular(ideal: Ideal, dependent: list[int], free: list[int], mixture: int) -> Any:
    """Return for each dependent variable, and a last unknown, the least polynomial that it leads.

    The unknown is a linear form in them. Return ``None`` if the free variables are related.
    """
    ring = PolynomialRing(QQ, len(dependent) + 1 + len(free), "v", order="lex")
    order = [*dependent, -1, *free]
    images = [ring.gen(order.index(k)) for k in range(len(order) - 1)]
    form = sum(mixture**j * images[k] for j, k in enumerate(dependent))
    unknown = ring.gen(len(dependent)) - form
    found: dict[int, Multivariate] = {}
    for q in sorted(basis(ring.ideal([unknown, *(q(images) for q in ideal.gens())]))):
        found.setdefault(next(k for k, d in enumerate(q.degrees()) if d), q)
    return None if max(found) > len(dependent) else found


def generic_point(ideal: Ideal, source: Field, names: Names) -> GenericPoint:
    """Return the point of a prime ideal in the first parameters, over a field of least degree."""
    parameter_count, best = ideal.ring().ngens() - 1, None
    for tried, (dependent, free) in enumerate(_orders(ideal)):
        if source.degree > 1:  # the old generator may do for the new field
            dependent = [parameter_count, *dependent[:-1]]
        for mixture in itertools.count():
            found = _triangular(ideal, dependent, free, mixture)
            if found is None or all(found[k].degrees()[k] == 1 for k in range(len(dependent))):
                break
        if found:
            size = found[len(dependent)].degrees()[len(dependent)]
            best = min(best or (size + 1,), (size, tried, dependent, free, found))
        if best and (best[0] == 1 or tried > _CHOICES):
            break
    assert best
    size, _, dependent, free, found = best
    kept = [A + 1 + k for k in (*free, *range(parameter_count, source.parameter_count))]
    field, count = FlintField(RATIONALS, len(kept)), len(dependent)
    values: list[FlintFraction] = []  # from the unknown back to the first dependent variable
    for k in range(count, -1, -1):
        wide = FlintField(field.modulus, field.parameter_count + len(values))
        padding = (0,) * (source.parameter_count - parameter_count)
        table = {
            (e[k], 0, 0, *e[count + 1 :], *padding, *e[count:k:-1]): int(c * found[k].denominator())
            for e, c in ((tuple(e), c) for e, c in found[k].dict().items())
        }
        h = wide.polynomial(table)
        for j, value in enumerate(values, 3 + field.parameter_count):
            top, bottom = map(wide.polynomial, factoring.joint_terms(*value))
            h = wide.substituted(h, j, (top, bottom), degree(h, j))
        h = field.ring.from_dict({e[: 3 + field.parameter_count]: c for e, c in h.terms()})
        if k == count and size > 1:
            field, _, root, _, _ = factoring.extend(field, h)
        else:
            constant, slope = field.coefficients(h, 0)
            root = factoring.cancel(field, -constant, slope)
        values.append(root)
    positions = [A if k == parameter_count else A + 1 + k for k in reversed(dependent)]
    parameters = tuple(names.parameters[k - A - 1] for k in kept)
    generator = next(
        n
        for n in (f"a{'0' * k}" for k in itertools.count())
        if n not in (*names.variables, *names.parameters)
    )
    return GenericPoint(
        source,
        coefficient_field(field.modulus, field.parameter_count),
        Names(names.variables, parameters, generator),
        dict(zip(positions, values[1:])),
        kept,
    )
