"""Names that load their module at first use.

Importing the package must not start Sage: a cluster's worker unpickles tasks in threads,
where Sage cannot start.
"""

import importlib.util
import sys
from collections.abc import Callable
from functools import partial
from types import ModuleType
from typing import Any


def has_sage() -> bool:
    return importlib.util.find_spec("sage") is not None


def require_sage() -> None:
    if not has_sage():
        raise ImportError(
            "this part of sage_nearsep needs SageMath, and this Python has none; only "
            "'sage-nearsep verify' works without. Either install the package into an existing "
            "Sage (sage -pip install .), or install Sage's wheels beside it "
            '(pip install ".[passagemath]"); run either in the source directory.'
        )


def exports(package: str, **homes: str) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """Return a package's ``__getattr__`` and ``__dir__``, given the module of each name."""

    def get(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        require_sage()
        value = getattr(importlib.import_module(f"{package}.{homes[name]}"), name)
        setattr(sys.modules[package], name, value)
        return value

    def names() -> list[str]:
        module = sys.modules[package]
        return sorted({*module.__all__, *(name for name in vars(module) if name.startswith("__"))})

    return get, names


def _forward(home: str, name: str) -> Any:
    if not name[:1].isupper():  # tools that scan all modules must not start Sage
        raise AttributeError(name)
    return getattr(importlib.import_module(home), name)


def moved(package: str, **homes: str) -> None:
    """Let former names of modules stand for their present homes."""
    for former, home in homes.items():
        module = sys.modules[f"{package}.{former}"] = ModuleType(f"{package}.{former}")
        vars(module)["__getattr__"] = partial(_forward, f"{package}.{home}")
