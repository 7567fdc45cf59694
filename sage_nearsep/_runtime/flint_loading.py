"""Load python-flint so that it calls its own copy of FLINT.

Debian's Sage makes the symbols of an older FLINT global. Libraries that load later would call
those, with structures of another layout, and crash or compute nonsense.
"""

import importlib.util
import os
import sys


def _is_misbound() -> bool:
    """Whether python-flint was loaded after another version of FLINT had become global."""
    import ctypes

    version = getattr(ctypes.CDLL(None), "flint_version", None)
    order, singular = list(sys.modules), "sage.libs.singular.singular"
    if version is None or singular not in order or order.index("flint") < order.index(singular):
        return False
    found = ctypes.string_at(ctypes.cast(version, ctypes.c_void_p)).decode()
    return bool(found != sys.modules["flint"].__FLINT_VERSION__)


def load_flint() -> None:
    if "flint" not in sys.modules:
        if importlib.util.find_spec("flint") is None:
            return  # the first use says what is missing
        flags = sys.getdlopenflags()
        sys.setdlopenflags(os.RTLD_NOW | getattr(os, "RTLD_DEEPBIND", 0))
        try:
            importlib.import_module("flint")
        finally:
            sys.setdlopenflags(flags)
    elif _is_misbound():
        raise ImportError(
            "python-flint was imported after Sage, and now calls Sage's other version of FLINT; "
            "start again, and import sage_nearsep before flint"
        )
