"""Saved objects hold their constructor's arguments, and so depend on no private layout.

Pickles name this module and its functions ``restore`` and ``restore_method``, so these keep their
names.
"""

import functools
import importlib
import itertools
import pickle
from typing import Any

from ._runtime.sage import Infinity

VERSION = 1


def portable(value: Any) -> Any:
    """Spell out infinity, whose pickle from one Sage does not load in every other."""
    if type(value) is tuple:
        return tuple(map(portable, value))
    return "oo" if value is Infinity else value


def reduce(name: str, *arguments: Any) -> tuple[Any, ...]:
    """Return the value of ``__reduce__`` for a call of the public object at a dotted name."""
    return restore, (VERSION, name, portable(arguments))


def restore(version: int, name: str, arguments: tuple[Any, ...]) -> Any:
    if version > VERSION:
        raise ValueError(
            f"this saved object has format version {version}, newer than the version {VERSION} "
            "that this release reads; upgrade sage_nearsep"
        )
    parts = name.split(".")
    # Packages have names in lower case, and classes have not.
    packages = list(itertools.takewhile(str.islower, parts[:-1]))
    home: Any = importlib.import_module(".".join([__package__, *packages]))
    return functools.reduce(getattr, parts[len(packages) :], home)(*arguments)


def restore_method(version: int, weights: dict[Any, Any], method: str, arguments: Any) -> Any:
    """Open a result that was saved without its certificate, by searching again."""
    return getattr(restore(version, "walks.WalkModel", (weights,)), method)(*arguments)


def frozen(value: Any) -> bytes:
    """Return one of Sage's objects as bytes, which any thread can unpickle.

    A process pool unpickles its results in a thread, where a number field would crash PARI.
    """
    return pickle.dumps(value, protocol=4)


def thawed(data: bytes) -> Any:
    from sage.misc.persist import loads

    return loads(data, compress=False)
