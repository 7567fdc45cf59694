"""The census: rows, resuming, and executors."""

import contextlib
import errno
import gzip
import json
import multiprocessing
import os
import random
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import pytest

from sage_nearsep import Certificate
from sage_nearsep._check.encoding import from_data, to_data
from sage_nearsep._runtime.sage import QQ
from sage_nearsep.walks import WalkModel, census, quadrant_models, read_census
from sage_nearsep.walks._census import helper as _helper
from support import ROOT

MODELS = list(quadrant_models(range(-1, 2)))


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    path = tmp_path_factory.mktemp("census") / "reference.jsonl"
    summary = census(MODELS, path, workers=1)
    assert summary.orbit_sizes == {4: 16, 6: 5, 8: 2} and summary.counts["infinite"] == 56
    return path


def test_rows(reference):
    for model, row in zip(MODELS, read_census(reference), strict=True):
        assert WalkModel(row["steps"]) == model and row["version"] == 1
        assert Certificate.from_json(row["certificate"]).verify(model.kernel())
        assert (row["status"] == "finite") == (row["invariants"] is not None)


def test_resumes_from_any_byte(reference, tmp_path):
    lines = reference.read_bytes().splitlines(keepends=True)[:3]
    whole, path = b"".join(lines), tmp_path / "cut.jsonl"
    ends = len(lines[0]), len(whole)
    for cut in [0, 1, 20, 200, *(end + k for end in ends for k in (-1, 0, 1))]:
        path.write_bytes(whole[:cut])
        assert census(MODELS[:3], path, workers=1).total == 3
        assert path.read_bytes() == whole


def test_resumes_after_a_kill(reference, tmp_path):
    path = tmp_path / "killed.jsonl"
    script = (
        "import sys, time; from sage_nearsep.walks import *\n"
        "slow = (time.sleep(0.05) or m for m in quadrant_models(range(-1, 2)))\n"
        "census(slow, sys.argv[1], workers=1); time.sleep(600)"
    )
    with subprocess.Popen([sys.executable, "-c", script, path], cwd=ROOT) as process:
        while process.poll() is None and not (path.exists() and path.stat().st_size > 3000):
            time.sleep(0.01)
        process.kill()
    assert path.stat().st_size > 3000
    census(iter(MODELS), path)
    assert path.read_bytes() == reference.read_bytes()


def test_foreign_files_stay_untouched(reference, tmp_path):
    path = tmp_path / "other"
    newer = reference.read_bytes().replace(b'"version": 1', b'"version": 2')
    for content, models, cause in [
        (b"my thesis", MODELS, "not a census row"),
        (reference.read_bytes(), MODELS[::-1], "another list"),
        (reference.read_bytes(), MODELS[:5], "another list"),
        (newer, MODELS, "newer"),
    ]:
        path.write_bytes(content)
        with pytest.raises(ValueError, match=cause):
            census(models, path)
        assert path.read_bytes() == content


def test_failures_stop_nothing(tmp_path):
    path = tmp_path / "rows.jsonl"
    models = ["N S", "gessel", [(0.5, 1)], {"W": "w", "S": 2, "NE": "sqrt(2)"}]
    for _ in range(2):  # the second run resumes behind the last row
        assert census(models, path).counts == {
            "finite": 2,
            "infinite": 0,
            "undecided": 0,
            "failed": 2,
        }
    assert "one-dimensional" in next(read_census(path))["message"]
    assert census(["gessel"], timeout=0).counts["undecided"] == 1


class Fatal(WalkModel):
    def __reduce__(self):
        return os._exit, (1,)


def test_a_model_that_kills_its_process(tmp_path):
    path = tmp_path / "rows.jsonl"
    census([*MODELS[:9], Fatal("king"), *MODELS[9:12]], path, workers=2)
    assert [row["index"] for row in read_census(path) if row["status"] == "failed"] == [9]


@pytest.mark.sweep
def test_models_stream(tmp_path):
    path, ahead = tmp_path / "rows.jsonl", []

    def models():
        for index in range(1500):
            if index % 100 == 0:
                ahead.append(index - path.read_bytes().count(b"\n"))
            yield "W N E S NE"

    assert census(models(), path, workers=2).total == 1500
    assert max(ahead) <= 16 * 48


def test_progress_bar(capsys):
    summary = census(MODELS[:4], progress=True)
    assert "4/4" in capsys.readouterr().err
    assert repr(summary).splitlines()[-1].split() == ["total", "4"]


def random_models(count, seed=0):
    rng, steps = random.Random(seed), [(i, j) for i in range(-2, 3) for j in range(-2, 3)]
    weights = [1, 1, 2, -3, "1/2", "5/13", 10**30]
    for k in range(count):
        chosen = rng.sample(steps, rng.randint(4, 12))
        yield {step: QQ(rng.choice(weights)) for step in chosen} if k % 2 else chosen


def test_batches_write_what_single_models_would(run, tmp_path):
    path = tmp_path / "rows.jsonl"
    census(random_models(300), path, workers=1)
    kinds = set()
    for steps, line in zip(random_models(300), path.read_text().splitlines(), strict=True):
        row = json.loads(line)
        assert (
            json.dumps(row) == line and to_data(from_data(row["certificate"])) == row["certificate"]
        )
        assert (WalkModel(steps).invariants() is None) == (row["status"] == "infinite")
        kinds.add(row["certificate"]["kind"])
    assert {"multiplier", "loop"} <= kinds and run("verify", path)[0] == 0


@pytest.mark.sweep
def test_compressed_file_resumes_from_any_byte(reference, tmp_path):
    path, models = tmp_path / "rows.jsonl.gz", ["W N E S NE", "W N E SW"] * 3
    census(models, path, workers=1)
    whole = path.read_bytes()
    rows = gzip.decompress(whole)
    for cut in [*range(12), *range(12, len(whole), 61), *range(len(whole) - 10, len(whole))]:
        path.write_bytes(whole[:cut] + b"\0" * 40 * (cut % 3 == 0))
        assert len(list(read_census(path))) <= 6 and census(models, path, workers=1).total == 6
        assert gzip.decompress(path.read_bytes()) == rows
    for foreign in (
        b"my thesis",
        gzip.compress(b"my thesis\n"),
        gzip.compress(reference.read_bytes())[:-99],
    ):
        path.write_bytes(foreign)
        with pytest.raises(ValueError, match=r"not a census|another list"):
            census(models, path)
        assert path.read_bytes() == foreign


@pytest.mark.parametrize("name", ["rows.jsonl", "rows.jsonl.gz"])
def test_full_disk(tmp_path, monkeypatch, name):
    path, write = tmp_path / name, os.write

    def cramped(descriptor, data):
        room = 2500 - os.fstat(descriptor).st_size
        if room <= 0:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return write(descriptor, data[:room])

    with monkeypatch.context() as patch, pytest.raises(OSError, match=r"No space left.*resumes"):
        patch.setattr(os, "write", cramped)
        census(MODELS[:20], path, workers=1)
    kept = (gzip.decompress if name.endswith("gz") else bytes)(path.read_bytes())
    assert kept.endswith(b"}\n") and census(MODELS[:20], path, workers=1).total == 20


@pytest.mark.parametrize("name", ["rows.jsonl", "rows.jsonl.gz"])
def test_retry_in_place(tmp_path, name):
    path = tmp_path / name
    census(["gessel"], path)
    assert census(["gessel", "king", "gesel"], path, timeout=0).counts["undecided"] == 1
    assert census(["gessel", "king", "gesel"], path).counts["undecided"] == 1
    summary = census(["gessel", "king", "kreweras", "tandem"], path, retry=True)
    assert summary.orbit_sizes == {4: 1, 6: 2, 8: 1} and os.listdir(tmp_path) == [name]
    assert [row["orbit_size"] for row in read_census(path)] == [8, 4, 6, 6]


@pytest.mark.parametrize("first", [False, True])
def test_the_other_setting_of_decouple_is_refused(tmp_path, first):
    path, models = tmp_path / "rows.jsonl", ["N S", "gessel", "W N E S NE"]
    census(models[:2], path, decouple=first)
    content = path.read_bytes()
    with pytest.raises(ValueError, match=f"decouple={first}"):
        census(models, path, decouple=not first)
    assert path.read_bytes() == content and census(models, path, decouple=first).total == 3


def test_weights_that_print_alike(run, tmp_path):
    path = tmp_path / "rows.jsonl"
    first, *others = (
        {"W": w, "S": 1, "NE": 1} for w in ("2^(1/3)", "7^(1/3)", "-2^(1/3)*exp(I*pi/3)")
    )
    census([first], path)
    assert census([first], path).total == 1 and run("verify", path)[0] == 0
    for other in others:
        with pytest.raises(ValueError, match="another list"):
            census([other], path)


class Meddling:
    """An executor that lets a function stand between a batch and its rows."""

    def __init__(self, executor, meddle):
        self._executor, self._meddle = executor, meddle

    def submit(self, work, *arguments):
        return self._executor.submit(self._meddle, work, *arguments)


def test_a_foreign_row_is_not_written(reference, tmp_path):
    lines = reference.read_bytes().splitlines()
    heading, certificate = lines[0].split(b'"certificate"')[0], lines[1].split(b'"certificate"')[1]
    for forged in lines[1], heading + b'"certificate"' + certificate:
        with ThreadPoolExecutor(1) as pool, pytest.raises(RuntimeError, match="another model"):
            census(MODELS, tmp_path / "rows", executor=Meddling(pool, lambda *_, q=forged: [q]))
        assert (tmp_path / "rows").read_bytes() == b""


def harass(work, tasks, token):
    """In the worker: at one batch in twelve, stop the wait for a row or kill the helper."""
    rng, helper = random.Random(b"".join(tasks)), vars(_helper._local).get("helper")
    if helper and rng.randrange(12) == 0:
        receive, count, kills = (
            helper.receive,
            iter(range(rng.randrange(len(tasks)))),
            rng.randrange(2),
        )

        def unreliable(*arguments):
            if next(count, None) is None:
                if not kills:
                    raise InterruptedError
                helper._process.kill()
            return receive(*arguments)

        helper.receive = unreliable
    return work(tasks, token)


@contextlib.contextmanager
def executor_of(kind, tmp_path):
    if kind != "dask":
        context = multiprocessing.get_context("spawn")
        with (
            ThreadPoolExecutor(2) if kind == "threads" else ProcessPoolExecutor(2, context) as pool
        ):
            yield pool
        return
    distributed = pytest.importorskip("dask.distributed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path)}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client.get_executor()


@pytest.mark.parametrize("kind", ["threads", "processes", "dask"])
@pytest.mark.sweep
def test_executors_with_interruptions_and_kills(reference, tmp_path, kind):
    path, rng = tmp_path / "rows.jsonl", random.Random(kind)

    def interrupted():
        yield from MODELS[: rng.randrange(30, 60)]
        raise KeyboardInterrupt

    with executor_of(kind, tmp_path) as pool:
        with pytest.raises((KeyboardInterrupt, InterruptedError)):
            census(interrupted(), path, executor=Meddling(pool, harass))
        census(MODELS, path, executor=pool)
    assert path.read_bytes() == reference.read_bytes()


def fail_once(mark, work, *arguments):
    if not mark.exists():
        mark.touch()
        raise OSError("the worker was lost")
    return work(*arguments)


@pytest.mark.sweep
def test_dask_repeats_a_lost_batch(tmp_path):
    with executor_of("dask", tmp_path) as pool:
        flaky = Meddling(pool, partial(fail_once, tmp_path / "mark"))
        assert census(["gessel"], executor=flaky).orbit_sizes == {8: 1}


@pytest.mark.sweep
def test_a_dask_cluster_restarts(reference, tmp_path):
    def models(pool):
        yield from MODELS[:40]
        pool._client.restart()
        yield from MODELS[40:]

    with executor_of("dask", tmp_path) as pool:
        census(models(pool), tmp_path / "rows.jsonl", executor=pool)
    assert (tmp_path / "rows.jsonl").read_bytes() == reference.read_bytes()
