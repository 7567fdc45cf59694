"""Each false certificate on walks is rejected, and by the guard that is meant for it."""

import sys

import pytest
from false_certificates import FORGERIES, TRUE

from sage_nearsep._arith import failures
from sage_nearsep._arith.meter import Meter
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
