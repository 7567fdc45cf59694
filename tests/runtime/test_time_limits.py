"""Deadlines, interruptions and progress reports. No test measures time."""

import logging
import os
import resource
import signal
import subprocess
import sys
import threading
from unittest.mock import Mock

import pytest

from sage_nearsep import PoleOrbit, UndecidedError, near_separate
from sage_nearsep._runtime import progress
from sage_nearsep._runtime.deadline import Deadline
from sage_nearsep.walks import WalkModel
from support import GESSEL, KREWERAS, RANK_ONE, ROOT, degrees, fresh


@pytest.mark.parametrize("algorithm", ["fibres", "poles"])
def test_usable_after_a_timeout(algorithm):
    problem = fresh(GESSEL)
    with pytest.raises(UndecidedError, match="larger timeout"):
        problem.generator(algorithm, timeout=0)
    assert degrees(problem.generator(algorithm)) == [4, 4]


def test_timeout_inside_an_exact_step():
    model = WalkModel({(-1, -1): 1, (1, -1): 1, (0, 1): "w", (2, 1): 1, (1, 0): 1})
    with pytest.raises(UndecidedError, match="after 1 s"):
        model.finite_orbit_locus(100, timeout=1)
    assert len(model.finite_orbit_locus(12)) == 1


@pytest.mark.parametrize("share", [0, 0.2, 0.6, 0.95])
@pytest.mark.parametrize("ask", ["generator", "orbit"])
def test_usable_after_an_interrupt(monkeypatch, share, ask):
    def new_question():
        if ask == "generator":
            return fresh(KREWERAS).is_near_separable
        orbit = PoleOrbit(RANK_ONE)
        orbit._record = None
        return orbit.is_finite

    calls, stop = [], None

    def check(deadline):
        if len(calls) == stop:
            raise KeyboardInterrupt
        calls.append(deadline)

    with monkeypatch.context() as patch:
        patch.setattr(Deadline, "check", check)
        new_question()()
        question, stop = new_question(), int(share * len(calls))
        calls.clear()
        with pytest.raises(KeyboardInterrupt):
            question()
    assert question() == (ask == "generator")


def test_a_step_without_end_is_killed():
    with pytest.raises(UndecidedError, match=r"after 0\.2 s"):
        Deadline(0.2).guard(threading.Event().wait)
    with pytest.raises(UndecidedError, match="killed"):
        Deadline(60).guard(lambda: os.kill(os.getpid(), signal.SIGKILL))
    with pytest.raises(ZeroDivisionError):
        Deadline(60).guard(lambda: 1 // 0)


def test_progress_is_logged_and_silent_by_default(caplog, capfd):
    near_separate(KREWERAS)
    assert capfd.readouterr() == ("", "")
    with caplog.at_level(logging.INFO, "sage_nearsep"):
        near_separate(KREWERAS)
        deadline = Deadline.current()
        deadline.tried["primes"] = 3
        deadline._next_report = 0
        deadline.check()
    assert "proved: near-separable" in caplog.text and "primes: 3" in caplog.text


def test_no_interface_process_is_started():
    # Sage's pipes to other programs are slow, and a forked step would garble them.
    code = (
        "import sys; sys.path.insert(0, 'tests')\n"
        "from support import *; from sage_nearsep import *\n"
        "p = case('kernel-weighted'); NearSeparationProblem(p).explain(timeout=None)\n"
        "near_separate(p, algorithm='poles', timeout=None); InvariantSet(p, timeout=None)\n"
        "near_separate('x^2 + t*x*y + y^2', 'x y'); decouple('x*y', p, timeout=None)\n"
        "separated_polynomials(['x - t*y^2', 'x*y - 1'], 'x y', timeout=None)\n"
        "from sage.interfaces.singular import singular; print(singular.is_running())"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True) == "False\n"


def test_forked_steps_with_many_open_files_and_no_sigchld():
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, min(hard, 2000)), hard))
    handler = signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    descriptors = [os.dup(0) for _ in range(1100)]
    try:
        assert Deadline(60).guard(lambda: 5) == 5
        with pytest.raises(UndecidedError, match="after"):
            Deadline(0.1).guard(threading.Event().wait)
    finally:
        for descriptor in descriptors:
            os.close(descriptor)
        signal.signal(signal.SIGCHLD, handler)
        resource.setrlimit(resource.RLIMIT_NOFILE, (soft, hard))


def test_an_unexpected_error_is_no_verdict(monkeypatch):
    problem, orbit = fresh(KREWERAS), PoleOrbit(KREWERAS, start=7)
    pair, certificate = tuple(problem.generator()), problem.certificate()
    failure = Mock(side_effect=ValueError("out of descriptors"))
    monkeypatch.setattr(Deadline, "check", failure)
    monkeypatch.setattr("sage_nearsep._runtime.limits.checkpoint", failure)
    for question in (
        lambda: (7, "(1 + x)^2/7 - x^2/7 - 2*x/7") in orbit,
        lambda: (*map(str, pair),) in problem,
        certificate.verify,
    ):
        with pytest.raises(ValueError, match="descriptors"):
            question()


def test_a_long_check_shows_progress_in_a_terminal(monkeypatch, capsys):
    monkeypatch.setattr(progress, "is_watched", lambda: True)
    monkeypatch.setattr(progress, "_DELAY", 0)
    assert Deadline.current().confine(lambda: 5) == 5
    assert "checking a certificate" in capsys.readouterr().err
