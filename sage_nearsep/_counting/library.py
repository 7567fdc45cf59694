"""The optional library that ``loop.c`` compiles to, and the structures that it takes."""

import ctypes
import hashlib
import os
from ctypes import c_double, c_int64, c_uint64, c_void_p
from enum import IntEnum
from functools import cache
from pathlib import Path
from typing import Any

_VECTORS = "compiled", "compiled, with AVX2", "compiled, with AVX-512"

# As in loop.c.
MOST_TERMS = 64
CHUNK = 16
LABEL_WORDS = 5


class CellKind(IntEnum):
    SUMS_32 = 0
    PRODUCTS_32 = 1
    PRODUCTS_64 = 2
    FLOATS = 3


def _integers(names: str) -> list[tuple[str, type[c_int64]]]:
    return [(name, c_int64) for name in names.split()]


class StepTerm(ctypes.Structure):
    _fields_ = (
        *_integers("i j"),
        ("weight", c_uint64),
        ("quotient", c_uint64),
        ("real", c_double),
    )


class Bound(ctypes.Structure):
    _fields_ = _integers("a b c d")


class Window(ctypes.Structure):
    _fields_ = (*_integers("left right bottom top"), ("weight", c_uint64))


class LoopPlan(ctypes.Structure):
    _fields_ = (
        *_integers("kind cell_size pitch margin rows ring x y g shear h top whole whole_loss"),
        *_integers("term_count bound_count window_count"),
        ("modulus", c_uint64),
        ("terms", ctypes.POINTER(StepTerm)),
        ("bounds", ctypes.POINTER(Bound)),
        ("windows", ctypes.POINTER(Window)),
        ("x_factors", c_void_p),
        ("y_factors", c_void_p),
    )


@cache
def _loaded() -> Any:
    source = Path(__file__).with_name("loop.c")
    built = source.with_name("loop.compiled.so")
    try:
        # A library from another source may read the structures in another way, and crash.
        if hashlib.sha256(source.read_bytes()).hexdigest().encode() not in built.read_bytes():
            return None
        found = ctypes.CDLL(str(built))
    except OSError:  # it was not built, or it was built for another machine
        return None
    found.loop_advance.argtypes = [ctypes.POINTER(LoopPlan), c_void_p, *[c_int64] * 4, c_void_p]
    found.loop_advance.restype = None
    return found


def library() -> Any:
    """Return the library, or ``None`` if NumPy has to count."""
    choice = os.environ.get("SAGE_NEARSEP_LOOP", "").lower()
    if choice not in ("", "numpy"):
        raise ValueError(f"SAGE_NEARSEP_LOOP must be 'numpy' or unset, not {choice!r}")
    return None if choice else _loaded()


def description() -> str:
    return _VECTORS[found.loop_vectors()] if (found := library()) else "NumPy"
