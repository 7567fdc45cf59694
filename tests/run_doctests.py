"""Run Sage's doctester on the given files: ``python tests/run_doctests.py sage_nearsep doc``."""

import sys
import tempfile
import warnings
from pathlib import Path

if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).parents[1]))
    import sage_names  # noqa: F401

    from sage.doctest.control import DocTestController, DocTestDefaults

    warnings.filterwarnings("ignore", "non-integer arguments to randrange")  # inside Sage 9.5
    with tempfile.TemporaryDirectory() as scratch:
        options = DocTestDefaults(
            environment="sage_names",
            force_lib=True,
            optional={"sage"},
            warn_long=0,
            nthreads=2,
            stats_path=f"{scratch}/timings.json",
        )
        sys.exit(DocTestController(options, sys.argv[1:]).run())
