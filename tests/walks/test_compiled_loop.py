"""The choice of the counting loop, and its threads and limits."""

import math
import os
import shutil
import threading

import pytest

from sage_nearsep._counting import compiled, library, series
from sage_nearsep._counting.counter import Counter
from sage_nearsep._counting.numbers import integers
from sage_nearsep._runtime import cores, limits
from sage_nearsep.walks import WalkModel, counting_loop

needs_loop = pytest.mark.skipif(not library.library(), reason="the loop is not compiled")


@pytest.mark.parametrize("end", [None, "x-axis", "y-axis", (3, 1)], ids=str)
def test_a_user_can_choose_numpy(end, monkeypatch):
    model = WalkModel("gessel")
    expected = model.count(120, end), model.count(400, end, modulus=2**29 - 3)
    monkeypatch.setenv("SAGE_NEARSEP_LOOP", "numpy")
    assert counting_loop() == "NumPy"
    assert (model.count(120, end), model.count(400, end, modulus=2**29 - 3)) == expected
    monkeypatch.setenv("SAGE_NEARSEP_LOOP", "fast")
    with pytest.raises(ValueError, match="SAGE_NEARSEP_LOOP"):
        model.count(3)


@pytest.mark.skipif(not os.environ.get("SAGE_NEARSEP_CI"), reason="a user may have no compiler")
def test_the_loop_is_built_where_there_is_a_compiler():
    assert shutil.which("gcc") and counting_loop().startswith("compiled")


def test_an_exact_count_that_would_take_days_is_refused():
    with pytest.raises(ValueError, match=r"too large.*modulo a prime"):
        WalkModel("king").count(12_000)


def started_threads(monkeypatch, most=math.inf):
    """Let only so many threads start, and return the list of those that do."""
    started, start = [], threading.Thread.start

    def limited(thread):
        if len(started) >= most:
            raise RuntimeError("can't start new thread")
        started.append(thread)
        start(thread)

    monkeypatch.setattr(threading.Thread, "start", limited)
    monkeypatch.setattr(os, "sched_getaffinity", lambda process: set(range(64)), raising=False)
    monkeypatch.setattr(cores, "_quota", lambda: math.inf)
    monkeypatch.delenv("SAGE_NUM_THREADS", raising=False)
    return started


@needs_loop
@pytest.mark.parametrize("wish, most", [("1", 9), ("3", 9), ("", 0), ("", 1)])
def test_the_number_of_threads(wish, most, monkeypatch):
    expected = WalkModel("king").count(600, modulus=101)
    started = started_threads(monkeypatch, most)
    monkeypatch.setenv("SAGE_NUM_THREADS", wish)
    assert WalkModel("king").count(600, modulus=101) == expected
    assert len(started) == (int(wish) - 1 if wish else most)


def test_many_cores_are_no_reason_to_refuse(monkeypatch):
    model = WalkModel([(500, 0), (0, 500), (-1, 0), (0, -1), (-500, 1)])
    expected = model.count(4, modulus=101)
    started_threads(monkeypatch)
    counter = Counter(integers(dict.fromkeys(model.steps(), 1), 101), (0, 0), 10, (None, None))
    assert compiled.CompiledCounter(counter).peak_bytes() < limits.COUNT_MEMORY
    assert model.count(4, modulus=101) == expected


@pytest.mark.parametrize(
    "line, files, quota",
    [
        ("0::/a/b", {"a/cpu.max": "250000 100000", "a/b/cpu.max": "max 100000"}, 2.5),
        ("0::/", {"cpu.max": "max 100000"}, math.inf),
        ("3:cpu:/gone", {"cpu/cpu.cfs_quota_us": "50000", "cpu/cpu.cfs_period_us": "100000"}, 0.5),
        ("3:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, math.inf),
    ],
)
def test_the_quota_of_a_container(line, files, quota, tmp_path, monkeypatch):
    for name, text in (files | {"own": line}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    monkeypatch.setattr(cores, "_GROUPS", tmp_path)
    monkeypatch.setattr(cores, "_OWN_GROUPS", tmp_path / "own")
    monkeypatch.setattr(cores, "_quota", cores._quota.__wrapped__)
    monkeypatch.setattr(os, "sched_getaffinity", lambda process: set(range(64)), raising=False)
    assert cores.cores() == math.ceil(min(quota, 64))


@needs_loop
def test_the_quicker_loop_is_chosen():
    def chosen(weights, length):
        counter = Counter(integers(weights, None), (0, 0), length, (None, None))
        return type(series._chosen_loop(counter))

    assert chosen({(1, 0): 10**20000, (0, 1): 1, (-1, -1): 1}, 6) is Counter
    assert chosen({(1, 0): 1, (0, 1): 1, (-1, -1): 1}, 500) is compiled.CompiledCounter


@needs_loop
def test_a_stale_library_is_not_loaded(tmp_path, monkeypatch):
    folder = shutil.copytree(os.path.dirname(library.__file__), tmp_path / "copy")
    monkeypatch.setattr(library, "__file__", str(folder / "library.py"))
    assert library._loaded.__wrapped__()
    with open(folder / "loop.c", "a") as source:
        source.write("/* changed */")
    assert library._loaded.__wrapped__() is None
