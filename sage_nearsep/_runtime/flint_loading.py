"""Make sure that python-flint calls its own copy of FLINT; ``_sage_nearsep_flint`` says why."""

import os
import sys

import _sage_nearsep_flint as hook


def _is_misbound() -> bool:
    """Whether python-flint was loaded without the hook, after another FLINT had become global."""
    order, singular = list(sys.modules), "sage.libs.singular.singular"
    if not hasattr(os, "RTLD_DEEPBIND") or "flint" not in order or singular not in order:
        return False
    if hook.Finder.has_loaded_flint or order.index("flint") < order.index(singular):
        return False
    import ctypes

    version = getattr(ctypes.CDLL(None), "flint_version", None)
    if version is None:
        return False
    found = ctypes.string_at(ctypes.cast(version, ctypes.c_void_p)).decode()
    return bool(found != sys.modules["flint"].__FLINT_VERSION__)


def protect_flint() -> None:
    """The hook is in place already, unless the package was installed after Python started."""
    if _is_misbound():
        raise ImportError(
            "python-flint was imported before sage_nearsep was installed, and now calls Sage's "
            "other version of FLINT. Install sage_nearsep with pip, and then start Sage again."
        )
    hook.install()
