"""Sage's global names for the doctests, from a whole Sage or from passagemath's parts."""

import importlib.util

if importlib.util.find_spec("sage.all"):
    from sage.all import *  # noqa: F403
else:
    for _part in ["repl", "flint", "singular", "symbolics", "polyhedra", "graphs", "plot"]:
        _module = importlib.import_module(f"sage.all__sagemath_{_part}")
        globals().update({k: v for k, v in vars(_module).items() if not k.startswith("_")})
