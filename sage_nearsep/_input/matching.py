"""Whether a certificate is about what a user passes."""

import dataclasses
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from flint import fmpq

from .._algebra.field import coefficient_field
from .._algebra.reals import quotient_at_root, real_in_sage
from .._arith import factoring
from .._arith.failures import Flaw
from .._arith.field import FlintField, FlintFraction, Polynomial, degree, to_terms
from .._arith.places import RATIONALS, Modulus, is_relative
from .._arith.terms import A, Terms, X
from .._check.lines.common import check_curve, check_equal
from .._check.record import Record
from .._check.walks.kinds import AsymptoticsProof
from .._check.walks.record import ModelRecord
from .._runtime.deadline import Deadline
from .._runtime.sage import AA, QQbar
from .reading import read, read_curve
from .sources import Given, is_model


def _generator_images(small: FlintField, large: FlintField) -> Iterator[FlintFraction]:
    """Yield the image of the first field's generator under each embedding into the second."""
    x, y, a, *others = large.ring.gens()
    if small.degree == 1:
        yield 0 * a, a**0
    elif is_relative(small.modulus) or is_relative(large.modulus):
        for factor, _ in factoring.factors(large, small.minimal.compose(x, y, x, *others)):
            if degree(factor, X) == 1:
                constant, slope = large.coefficients(factor, X)
                yield -constant, slope
    else:  # PARI is made for number fields
        source, target = (coefficient_field(q.modulus).constants for q in (small, large))
        for embed in source.embeddings(target):
            coordinates = enumerate(embed(source.gen()).list())
            yield sum((fmpq(str(c)) * a**k for k, c in coordinates), 0 * a), a**0


class _Side(NamedTuple):
    """The function and the polynomial of a certificate, or those of the user, over their field."""

    field: FlintField
    groups: list[list[Polynomial]]  # a fraction or a polynomial in each; they count up to a factor

    def over_least_field(self) -> "_Side":
        """Return the same over the rational functions, if no group needs the generator."""
        field = self.field
        groups = [factoring.normalized(field, *group) for group in self.groups]
        if any(degree(q, A) > 0 for group in groups for q in group):
            return self
        return _Side(FlintField(RATIONALS, field.parameter_count, further=field.further), groups)

    def embedded(self, large: FlintField) -> Iterator["_Side"]:
        for image in _generator_images(self.field, large):
            yield _Side(large, [factoring.mapped(large, group, image) for group in self.groups])


def _passes(record: Record, stored: _Side, typed: _Side, has_function: bool) -> bool:
    """Ask the checker, once both sides lie in one field."""
    field, groups = stored.field, [*zip(stored.groups, typed.groups)]
    try:
        if has_function:
            (a, b), (c, d) = groups.pop(0)
            check_equal(field, (a, b), (c, d), "another function")
        for (p,), (given,) in groups:
            moved = dataclasses.replace(record, polynomial=to_terms(p))
            check_curve(field, moved, (given, given**0), "another polynomial")
    except Flaw:
        return False
    return True


def _agree(record: Record, stored: _Side, typed: _Side, has_function: bool, is_named: bool) -> bool:
    """Try each embedding, since a certificate holds for each root of its field's polynomial.

    But if the user has ``named`` the very generator of the certificate, it stands for itself.
    """
    if is_named:
        return _passes(record, stored, typed, has_function)
    if stored.field.degree > 1 and typed.field.degree > 1:
        stored, typed = stored.over_least_field(), typed.over_least_field()
    if stored.field.degree <= typed.field.degree:
        return any(_passes(record, q, typed, has_function) for q in stored.embedded(typed.field))
    return any(_passes(record, stored, q, has_function) for q in typed.embedded(stored.field))


def _moved(terms: Terms, names: Sequence[str], order: Sequence[str]) -> Terms:
    slots = [names.index(name) if name in names else len(names) for name in order]
    return {tuple([(*e, 0)[k] for k in slots]): c for e, c in terms.items()}


def _moved_modulus(modulus: Modulus, names: Sequence[str], order: Sequence[str]) -> Modulus:
    return tuple(
        c if isinstance(c, int) else tuple(sorted(_moved(dict(c), names, order).items()))
        for c in modulus
    )


def is_about(record: Record, p: Given, r: Given, variables: Given, deadline: Deadline) -> bool:
    """Without ``p``, only ``r`` is compared."""
    names = record.names
    if r is not None and record.r is None:
        return False
    if variables is None and (p is None or not names.is_plane):
        variables = names.split()
    preferred, others = [("x", "y"), names.variables], [] if r is None else [r]
    stored, typed = [list(record.r or ())] * len(others), []
    if p is None:
        input_ring, functions = read(others, variables, deadline)
    else:
        input_ring, _, curve, functions = read_curve(
            p, variables, deadline, others, preferred=preferred, plane=False
        )
        stored, typed = [*stored, [record.polynomial]], [[curve.terms]]
    given, field = input_ring.names, input_ring.field
    if names.is_plane != given.is_plane:
        return False
    is_renamed = names.is_plane and set(names.variables) != set(given.variables)
    is_ordered = variables is None or [*map(set, names.sides)] == [*map(set, given.sides)]
    if not (is_renamed or is_ordered):
        return False
    # Both are written with the same exponents. Stand-ins keep a name from being captured.
    ours, theirs = [*names.of_exponents()], [*given.of_exponents()]
    ours[A] = theirs[A] = "#a"
    if is_renamed:
        ours[:A] = theirs[:A] = "#x", "#y"
    parameters = list(dict.fromkeys([*names.parameters, *given.parameters]))
    further = [*names.further[0], *names.further[1]]
    order, both = [*ours[: A + 1], *parameters, *further], []
    typed = [*(field.to_terms(*h) for h in functions), *typed]
    for modulus, own_names, groups in (
        (record.modulus, ours, stored),
        (field.modulus, theirs, typed),
    ):
        moved = _moved_modulus(modulus, own_names[A + 1 :], parameters)
        ring = FlintField(moved, len(order) - A - 1, further=names.shape()[1])
        polynomials = [[ring.polynomial(_moved(q, own_names, order)) for q in g] for g in groups]
        both.append(_Side(ring, polynomials))
    is_named = (
        record.modulus == field.modulus
        and not field.is_relative
        and input_ring.constants.parent not in (AA, QQbar)
    )
    agree = partial(_agree, record, both[0], both[1], r is not None, is_named)
    return deadline.guard(agree, field.is_relative or max(len(record.modulus), field.degree) > 2)


def has_real_weights(record: ModelRecord, given: Given) -> bool:
    """Whether a model has the very numbers as its weights that a proof of asymptotics is about."""
    if not is_model(given):
        raise TypeError(
            "this certificate does not hold for the conjugates of its weights, so compare it with "
            "a WalkModel and not with a polynomial"
        )
    model, proof = record.model, record.proof_of(AsymptoticsProof)
    if not given._given.stated().is_numeric:
        return False
    *tops, bottom = model.in_generator()
    modulus = tuple(c for c in model.modulus if isinstance(c, int))
    stated = (real_in_sage(quotient_at_root(top, bottom, modulus, proof.embedding)) for top in tops)
    return all(QQbar(given.weights()[step]) == w for step, w in zip(model.steps, stated))
