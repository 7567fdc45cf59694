"""Living in a user's Sage: other packages, Ctrl-C, alarms, threads and other systems."""

import gc
import itertools
import logging
import random
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import flint
import pytest

from sage_nearsep import Certificate, NearSeparationProblem, UndecidedError, near_separate
from sage_nearsep._runtime.calls import protected
from sage_nearsep._runtime.deadline import Deadline
from sage_nearsep.walks import WalkModel, census
from support import DATA, KREWERAS, ROOT


def python(code, *words):
    command = [sys.executable, "-c", code, *map(str, words)]
    return subprocess.run(command, cwd=ROOT / "tests", capture_output=True, text=True)


def test_sympy_first():
    done = python(
        "import sage_names, sympy, flint\n"
        "x, y = flint.fmpq_mpoly_ctx.get(('x', 'y'), 'lex').gens()\n"
        "print(len((x**6 - y**6).factor()[1]), sympy.factor(sympy.Symbol('z')**2 - 1))\n"
        "import sage_nearsep; print(sage_nearsep.near_separate('x^2 + x*y + y^2'))"
    )
    assert done.stdout == "4 (z - 1)*(z + 1)\n(x^3, y^3)\n", done.stderr


def test_silent_where_the_root_logger_is_not(caplog):
    with caplog.at_level(logging.DEBUG):
        near_separate(KREWERAS)
    assert not [record for record in caplog.records if record.name == "sage_nearsep"]


def test_the_checker_needs_no_unix():
    done = python(
        "import os, select, signal, sys\n"
        "del sys.getdlopenflags, sys.setdlopenflags, os.fork, os.register_at_fork, select.poll\n"
        "del signal.SIGALRM, signal.SIGKILL, os.RTLD_DEEPBIND, os.sched_getaffinity\n"
        "sys.modules.update(sage=None, fcntl=None, resource=None)\n"
        "from sage_nearsep._arith import meter; meter.QUICK = 1\n"
        "from sage_nearsep._command.main import main; sys.exit(main())",
        "verify",
        DATA / "more-answers-v1.jsonl",
    )
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGALRM])
def test_a_signal_in_any_function_is_raised_once(number):
    right, handler = str(WalkModel("gessel").invariants()), signal.getsignal(signal.SIGINT)
    for when in range(40, 4000, 97):
        calls, model = itertools.count(), WalkModel("gessel")

        def watch(_frame, event, _value, calls=calls, when=when):
            if event in ("call", "c_call") and next(calls) == when:
                signal.raise_signal(number)

        with pytest.raises(KeyboardInterrupt):
            sys.setprofile(watch)
            try:
                model.invariants()
            finally:
                sys.setprofile(None)
        assert str(model.invariants()) == right and signal.getsignal(signal.SIGINT) is handler


def test_a_swallowed_interrupt_is_not_lost():
    @protected
    def careless():
        signal.raise_signal(signal.SIGINT)
        with pytest.raises(KeyboardInterrupt):
            Deadline.current().check()
        return 0

    with pytest.raises(KeyboardInterrupt):
        careless()


def test_a_call_while_sages_own_interrupt_is_handled():
    kernel, collections = WalkModel("gessel").kernel(), []
    right = near_separate(kernel)

    def count(phase, facts):
        if phase == "start" and facts["generation"] == 2:
            collections.append(facts)

    try:
        signal.raise_signal(signal.SIGINT)
        time.sleep(1)
    except KeyboardInterrupt:
        gc.callbacks.append(count)
        try:
            assert near_separate(kernel, timeout=10) == right
        finally:
            gc.callbacks.remove(count)
    else:
        pytest.fail("Sage has not raised the interrupt")
    assert len(collections) < 5


INTERRUPTED = """
import time
from sage_nearsep import near_separate
from sage_nearsep.walks import WalkModel
kernel = WalkModel("gessel").kernel()
right = str(near_separate(kernel))
for _ in range(150):
    try:
        print(flush=True)
        for _ in range(2000):
            near_separate(kernel)
        raise SystemExit("a Ctrl-C was lost")
    except KeyboardInterrupt:
        assert str(near_separate(kernel)) == right, "the next call is wrong"
"""


@pytest.mark.sweep
def test_interrupts_from_another_process():
    with subprocess.Popen([sys.executable, "-c", INTERRUPTED], stdout=subprocess.PIPE) as child:
        for _ in child.stdout:
            time.sleep(0.002 + random.random() / 200)
            child.send_signal(signal.SIGINT)
    assert child.returncode == 0


def test_ctrl_c_leaves_the_users_generator_at_once():
    reached = []

    def models():
        yield "gessel"
        signal.raise_signal(signal.SIGINT)
        time.sleep(0.01)
        reached.append(True)

    with pytest.raises(KeyboardInterrupt):
        census(models(), workers=1)
    assert not reached


def test_the_timeout_covers_the_reading():
    with pytest.raises(UndecidedError, match=r"after 0\.5 s"):
        near_separate("sqrt(a)*x + sqrt(b)*y + sqrt(c)*x*y + sqrt(d)*x^2", "x y", timeout=0.5)
    with pytest.raises(UndecidedError, match="after 0 s"):
        near_separate("x + y + " * 20_000, timeout=0)  # the syntax error is never reached


def test_other_threads_work_or_are_refused():
    text = NearSeparationProblem(KREWERAS).certificate().to_json()
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(lambda: Certificate.from_json(text).verify()).result()
        assert pool.submit(census, ["gessel", {"W": "w", "S": 2, "NE": 1}]).result().total == 2
        for call in (
            lambda: near_separate(KREWERAS),
            lambda: NearSeparationProblem("x - sqrt(2)*y"),
            lambda: census([{"N": "sqrt(2)", "W": 1, "SE": "sqrt(3)"}]),
        ):
            with pytest.raises(RuntimeError, match="main thread"):
                pool.submit(call).result()


def test_threads_verify_and_keep_the_users_precision(monkeypatch):
    certificate = WalkModel([(-2, 1), (-1, 0), (0, -1), (1, 0), (2, 1)]).nature().certificate()
    monkeypatch.setattr(flint.ctx, "prec", 5)
    monkeypatch.setattr(flint.ctx, "cap", 1)
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-4)
    try:
        with ThreadPoolExecutor(4) as pool:
            verdicts = list(pool.map(Certificate.verify, [certificate] * 60))
    finally:
        sys.setswitchinterval(interval)
    assert all(verdicts)
    assert (flint.ctx.prec, flint.ctx.cap) == (5, 1)
