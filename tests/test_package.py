"""The package as a whole: its examples, its public surface and the direction of its imports."""

import ast
import inspect
import re
import runpy
import subprocess
import sys

import pytest

import sage_nearsep
import sage_nearsep.walks
from sage_nearsep._check.kinds import KINDS
from sage_nearsep._check.walks.kinds import KINDS as WALK_KINDS
from sage_nearsep._check.walks.rules import RULES
from sage_nearsep._output.walks import WRITERS
from sage_nearsep.pairs import SeparatedPair
from sage_nearsep.points import OrbitPoint
from support import ROOT

# A module may import from its own line and from the lines above it.
LAYERS = [
    "errors __version__",
    "_runtime",
    "_arith",
    "_text",
    "_check _saving",
    "_counting",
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


TRUSTED = "_arith", "_text", "_check"


def python(*words):
    return subprocess.run([sys.executable, *words], cwd=ROOT, capture_output=True, text=True)


def test_examples_in_docstrings_and_manual():
    done = python("tests/run_doctests.py", "sage_nearsep", "README.rst", *ROOT.glob("doc/*.rst"))
    assert done.returncode == 0 and "All tests passed" in done.stdout, done.stdout + done.stderr


def test_everything_public_has_an_example():
    things = [getattr(m, name) for m in (sage_nearsep, sage_nearsep.walks) for name in m.__all__]
    for thing in [*things, SeparatedPair, OrbitPoint]:
        assert "sage: " in thing.__doc__, thing
        own = [base for base in getattr(thing, "__mro__", ()) if "sage_nearsep" in base.__module__]
        for name, member in (item for base in own for item in vars(base).items()):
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
    assert "Deadline()" not in path.read_text()  # it would look unlimited; see Deadline.current


def imported_by(path):
    """Yield the dotted names that a file of the package imports."""
    package = path.relative_to(ROOT).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) + 1 - node.level] if node.level else ()
            module = ".".join(filter(None, [*base, node.module]))
            yield from (f"{module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("folder", TRUSTED)
def test_trusted_code_imports_only_itself_and_the_limits(folder):
    own = tuple(f"sage_nearsep.{name}" for name in (*TRUSTED, "_runtime.limits"))
    for path in (ROOT / "sage_nearsep" / folder).rglob("*.py"):
        for name in imported_by(path):
            top = name.split(".")[0]
            assert name.startswith(own) or top in {"flint", *sys.stdlib_module_names}, (path, name)


def test_verify_loads_no_search():
    files = [str(path) for path in ROOT.glob("tests/data/*-v[0-9].jsonl*")]
    code = (
        f"import sys; from sage_nearsep._command.main import main; main(['verify', *{files}]); "
        "print(*sys.modules, file=sys.stderr)"
    )
    done = python("-c", code)
    loaded = {name.split(".")[1] for name in done.stderr.split() if "sage_nearsep." in name}
    assert "valid" in done.stdout and "_text" in loaded
    assert not loaded & {"_input", "_algebra", "_search"}


def test_each_class_has_a_name_of_its_own():
    trees = [ast.parse(path.read_text()) for path in ROOT.glob("sage_nearsep/**/*.py")]
    names = [node.name for tree in trees for node in tree.body if isinstance(node, ast.ClassDef)]
    assert not {name for name in names if names.count(name) > 1 and not name.startswith("_")}


def test_import_starts_no_sage():
    code = "import sys, sage_nearsep.walks._census.helper; print('sage.rings' in sys.modules)"
    assert python("-c", code).stdout == "False\n"
    assert "near_separate" in dir(sage_nearsep) and "importlib" not in dir(sage_nearsep)


def test_without_sage_the_error_says_what_to_install():
    assert "passagemath" in python("-S", "-c", "from sage_nearsep import near_separate").stderr


def test_a_verdict_needs_each_trusted_file():
    needed_by = runpy.run_path(str(ROOT / "doc" / "checker_files.py"))["needed_by"]
    package = ROOT / "sage_nearsep"
    paths = (path for folder in TRUSTED for path in (package / folder).rglob("[a-z]*.py"))
    assert {path.relative_to(package).as_posix() for path in paths} <= {
        *needed_by("_check/verdict.py"),
        "_check/intersection.py",
    }
    assert not any(name.startswith("_text") for name in needed_by("_check/walks/record.py"))


def test_the_manual_has_each_kind_and_rule():
    pages = {
        name: (ROOT / "doc" / f"{name}.rst").read_text() for name in ("proofs", "formats", "nature")
    }
    for path in (ROOT / "sage_nearsep" / "_check" / "kinds").glob("[a-z]*.py"):
        assert f":ref:`kinds/{path.name}`" in pages["proofs"]
    assert all(f"``{kind}``" in pages["formats"] for kind in (*KINDS, *WALK_KINDS))
    assert WRITERS.keys() == WALK_KINDS.keys()
    assert all(f"   * - {number}\n" in pages["nature"] for number in RULES)


def test_the_table_of_lemmas_is_complete_and_true():
    proofs = "".join(path.read_text() for path in ROOT.glob("doc/*proofs.rst"))
    stated = re.findall(r"^\*\*(Lemma|Theorem) (\d+) \((.*?)\)\.\*\*", proofs, re.MULTILINE)
    table = (ROOT / "doc" / "lemmas.rst").read_text()
    rows = re.findall(r":ref:`(Lemma|Theorem) (\d+) <.*\n +- (.*)\n +- (.*)", table)
    assert sorted(stated) == sorted(row[:3] for row in rows)
    assert len(stated) == len(re.findall(r"^\*\*(Lemma|Theorem) \d", proofs, re.MULTILINE))
    for word, number, _, files in rows:
        for name in re.findall(r"[\w/]+\.py", files):
            places = (ROOT / "sage_nearsep" / f"{start}{name}" for start in ("_check/", "_", ""))
            source = next(path for path in places if path.exists()).read_text()
            assert re.search(rf"{word}s? (\d+(, | and | to ))*{number}\b", source), (number, name)


def test_former_homes_of_the_result_classes():
    from sage_nearsep.walks._equations import Equation
    from sage_nearsep.walks._kernel_equation import KernelEquation

    assert KernelEquation is sage_nearsep.walks.KernelEquation
    assert issubclass(sage_nearsep.walks.AlgebraicEquation, Equation)
