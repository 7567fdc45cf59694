"""Algebraic numbers: embed a number field in QQbar, and make a number print its digits."""

from collections.abc import Callable
from functools import lru_cache

from .._runtime.sage import AA, QQ, QQbar, Ring, Scalar


def sharpened(number: Scalar, is_zero: bool = False) -> Scalar:
    """Return an element of AA or QQbar, after raising its precision so that it prints its digits.

    A sum of large terms that nearly cancel would print as ``0.?e7``.
    """
    if is_zero:
        return number.parent().zero()
    bits = 64
    while number.interval_diameter(QQ(2) ** -bits).contains_zero():
        bits *= 2
    number.interval_diameter(QQ(2) ** -(bits + 60 * (bits > 64)))
    return number


@lru_cache(maxsize=64)
def embedding(field: Ring) -> Callable[[Scalar], Scalar]:
    """Return a map to QQbar: a field's own embedding, or else the first that fits its base."""
    if field in (QQ, AA, QQbar) or field.coerce_embedding() is not None:
        try:
            QQbar(field.gen())
        except (TypeError, ValueError, NotImplementedError):
            pass  # an embedding into another abstract field
        else:
            return QQbar
    base = field.base_field()
    image = embedding(base)(base.gen())
    return next(e for e in field.embeddings(QQbar) if e(field(base.gen())) == image)
