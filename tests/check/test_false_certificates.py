"""Each false certificate on walks is rejected, and by the guard that is meant for it."""

import ast
import sys
from pathlib import Path

import pytest
from false_certificates import FORGERIES, TRUE, changed, part

from sage_nearsep._arith import failures
from sage_nearsep._arith.meter import Meter
from sage_nearsep._check import walks
from sage_nearsep._check.walks.record import read_certificate


def objection(data):
    try:
        read_certificate(data).check(Meter())
    except failures.Flaw as flaw:
        return str(flaw)
    return None


def replace_require(monkeypatch, replacement):
    original = failures.require
    for name, module in list(sys.modules.items()):
        if name.startswith("sage_nearsep.") and vars(module).get("require") is original:
            monkeypatch.setattr(module, "require", replacement)


def test_the_true_claims_pass():
    assert [*map(objection, TRUE)] == [None] * len(TRUE)


@pytest.mark.parametrize("forgery", FORGERIES, ids=lambda forgery: forgery.message)
def test_each_is_rejected_by_its_guard(forgery, monkeypatch):
    assert objection(forgery.data) == forgery.message
    if forgery.alone:
        require = failures.require
        replace_require(monkeypatch, lambda ok, flaw: require(ok or flaw == forgery.message, flaw))
        assert objection(forgery.data) is None


def guards():
    """Return the file and the line of each ``require``. A test of the form is ``require_form``."""
    return {
        (str(path), node.lineno)
        for path in Path(walks.__file__).parent.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Call) and getattr(node.func, "id", None) == "require"
    }


def test_each_guard_rejects_some_certificate(monkeypatch):
    fired, require = set(), failures.require

    def traced(condition, flaw):
        if not condition:
            caller = sys._getframe(1)
            fired.add((caller.f_code.co_filename, caller.f_lineno))
        require(condition, flaw)

    replace_require(monkeypatch, traced)
    assert all(objection(forgery.data) for forgery in FORGERIES)
    assert len(guards()) > 100 and sorted(guards() - fired) == []


@pytest.mark.parametrize(
    "data, words",
    [
        (changed("gain", billiard__shows="luck"), "shows must be one of"),
        (changed("residues", residues=None), "exactly one of"),
        (changed("residues", half_plane=part("differential", "half_plane")), "exactly one of"),
        (changed("radical", exponent__rational=[1, 0]), "denominator"),
    ],
)
def test_ill_formed_choices_are_refused_when_they_are_read(data, words):
    with pytest.raises(ValueError, match=words):
        read_certificate(data)
