"""Make python-flint call its own copy of FLINT, whoever imports it.

Some builds of Sage make the symbols of another version of FLINT global. A python-flint that loads
later would call those, with structures of another layout, and crash or compute nonsense. SymPy
imports python-flint as soon as it is installed, so this cannot wait until sage_nearsep is imported.
The file ``sage_nearsep_flint.pth`` therefore calls ``install`` when Python starts. The hook does
nothing until ``flint`` is imported, and this module imports nothing that Python has not loaded yet.
"""

import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from importlib.machinery import ModuleSpec
    from types import ModuleType


class Finder:
    """Loads python-flint's extension modules so that they prefer their own libraries."""

    has_loaded_flint = False

    @classmethod
    def find_spec(
        cls, name: str, path: "Sequence[str] | None" = None, target: "ModuleType | None" = None
    ) -> "ModuleSpec | None":
        # Only the loader of Linux lets one library take over the symbols of another.
        is_linux = hasattr(os, "RTLD_DEEPBIND") and hasattr(sys, "setdlopenflags")
        if not name.startswith("flint.") or not is_linux:
            return None
        from importlib.machinery import ExtensionFileLoader, PathFinder

        class Loader(ExtensionFileLoader):
            def create_module(self, spec: "ModuleSpec") -> "ModuleType":
                flags = sys.getdlopenflags()
                try:
                    sys.setdlopenflags(os.RTLD_NOW | os.RTLD_DEEPBIND)
                    cls.has_loaded_flint = True
                    return super().create_module(spec)
                finally:
                    sys.setdlopenflags(flags)

        spec = PathFinder.find_spec(name, path, target)
        if spec is None or not isinstance(spec.loader, ExtensionFileLoader):
            return None
        spec.loader = Loader(name, spec.loader.path)
        return spec


def install() -> None:
    if Finder not in sys.meta_path:
        sys.meta_path.insert(0, Finder)
