"""Names that load their module at first use.

Importing the package must not start Sage: a cluster's worker unpickles tasks in threads,
where Sage cannot start.
"""

import importlib.abc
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
            "'sage-nearsep verify' works without. In the source directory, run one of these. "
            "For conda's Sage, with its environment active: python -m pip install . "
            "For Debian's Sage: sage -pip install --break-system-packages . "
            "For a Sage built from source: sage -pip install . "
            'With no Sage, to get its wheels too: pip install ".[passagemath]"'
        )


def import_with_sage(module: str) -> ModuleType:
    """Import a module that needs Sage. Ctrl-C waits, since half a Sage cannot be imported again."""
    from . import calls

    require_sage()
    if "cysignals.signals" not in sys.modules:
        calls.require_main_thread()
        importlib.import_module("cysignals.signals")  # it replaces the handlers of signals
    return calls.protected_in_any_thread(importlib.import_module)(module)


def exports(package: str, **homes: str) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """Return a package's ``__getattr__`` and ``__dir__``, given the module of each name."""

    def get(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        value = getattr(import_with_sage(f"{package}.{homes[name]}"), name)
        setattr(sys.modules[package], name, value)
        return value

    def names() -> list[str]:
        module = sys.modules[package]
        return sorted({*module.__all__, *(name for name in vars(module) if name.startswith("__"))})

    return get, names


def _forward(home: str, name: str) -> Any:
    if not (
        name[:1].isupper() or name == "_restore"
    ):  # tools that scan all modules must not start Sage
        raise AttributeError(name)
    return getattr(importlib.import_module(home), name)


class _FormerNames(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    """Makes a module under a former name, only when an old pickle asks for it."""

    def __init__(self, homes: dict[str, str]) -> None:
        self._homes = homes

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> Any:
        is_former = name in self._homes
        return importlib.util.spec_from_loader(name, self, is_package=True) if is_former else None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = partial(_forward, self._homes[module.__name__])


def moved(package: str, homes: dict[str, str]) -> None:
    """Let former names of modules stand for their present homes."""
    named = {f"{package}.{former}": f"{package}.{home}" for former, home in homes.items()}
    sys.meta_path.append(_FormerNames(named))
