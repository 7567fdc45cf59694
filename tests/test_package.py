"""The package as a whole: its examples, its public surface and the direction of its imports."""

import ast
import inspect
import subprocess
import sys

import pytest

import sage_nearsep
import sage_nearsep.walks
from sage_nearsep._check.kinds import KINDS
from sage_nearsep.pairs import SeparatedPair
from sage_nearsep.points import OrbitPoint
from support import ROOT

# A module may import from its own line and from the lines above it.
LAYERS = [
    "errors __version__",
    "_runtime",
    "_check _saving",
    "_algebra",
    "_input",
    "_search",
    "_output",
    "certificate pairs points invariant_set",
    "orbit",
    "problem separation decoupling ideals intersection",
    "walks",
    "_command",
    "__init__ __main__",
]


def python(*words):
    return subprocess.run([sys.executable, *words], cwd=ROOT, capture_output=True, text=True)


def test_examples_in_docstrings_and_manual():
    done = python("tests/run_doctests.py", "sage_nearsep", "README.rst", *ROOT.glob("doc/*.rst"))
    assert done.returncode == 0 and "All tests passed" in done.stdout, done.stdout + done.stderr


def test_everything_public_has_an_example():
    things = [getattr(m, name) for m in (sage_nearsep, sage_nearsep.walks) for name in m.__all__]
    for thing in [*things, SeparatedPair, OrbitPoint]:
        assert "sage: " in thing.__doc__, thing
        for name, member in vars(thing).items() if inspect.isclass(thing) else ():
            if not name.startswith("_") and inspect.isfunction(getattr(thing, name)):
                assert "sage: " in (member.__doc__ or ""), (thing, name)


@pytest.mark.parametrize("path", sorted(ROOT.glob("sage_nearsep/**/*.py")), ids=lambda p: p.stem)
def test_imports_run_one_way(path):
    level = {name: k for k, line in enumerate(LAYERS) for name in line.split()}
    parts = path.relative_to(ROOT / "sage_nearsep").with_suffix("").parts
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom) and node.level == len(parts):
            for target in [node.module] if node.module else [alias.name for alias in node.names]:
                assert level[target.split(".")[0]] <= level[parts[0]], target
        assert getattr(node, "id", None) not in ("eval", "exec", "sage_eval", "SR")


def test_import_starts_no_sage():
    code = "import sys, sage_nearsep.walks._helper; print('sage.rings' in sys.modules)"
    assert python("-c", code).stdout == "False\n"
    assert "near_separate" in dir(sage_nearsep) and "importlib" not in dir(sage_nearsep)


def test_without_sage_the_error_says_what_to_install():
    assert "passagemath" in python("-S", "-c", "from sage_nearsep import near_separate").stderr


def test_the_manual_has_each_file_and_kind_of_the_checker():
    pages = {
        name: (ROOT / "doc" / f"{name}.rst").read_text()
        for name in ("checker", "proofs", "formats")
    }
    folder = ROOT / "sage_nearsep" / "_check"
    for name in (str(path.relative_to(folder)) for path in folder.rglob("[a-z]*.py")):
        assert f" {name}\n" in pages["checker"]
        assert not name.startswith("kinds") or f":ref:`{name}`" in pages["proofs"]
    assert all(f"``{kind}``" in pages["formats"] for kind in KINDS)
