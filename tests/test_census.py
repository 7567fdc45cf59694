"""The census: rows, resuming, and executors."""

import multiprocessing
import os
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest

from sage_nearsep import Certificate
from sage_nearsep.walks import WalkModel, census, quadrant_models, read_census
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


def test_models_stream(tmp_path):
    path, ahead = tmp_path / "rows.jsonl", []

    def models():
        for index in range(1500):
            if index % 100 == 0:
                ahead.append(index - path.read_bytes().count(b"\n"))
            yield "W N E S NE"

    assert census(models(), path, workers=2).total == 1500
    assert max(ahead) <= 16 * 48


@pytest.mark.parametrize("kind", ["threads", "processes"])
def test_executors(reference, tmp_path, kind):
    context = multiprocessing.get_context("spawn")
    with (
        ThreadPoolExecutor(2) if kind == "threads" else ProcessPoolExecutor(2, context) as executor
    ):
        census(MODELS, tmp_path / "rows.jsonl", executor=executor)
    assert (tmp_path / "rows.jsonl").read_bytes() == reference.read_bytes()


def test_dask_cluster(reference, tmp_path):
    distributed = pytest.importorskip("dask.distributed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path)}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        distributed.Client(cluster) as client,
    ):
        census(MODELS, tmp_path / "rows.jsonl", executor=client.get_executor())
    assert (tmp_path / "rows.jsonl").read_bytes() == reference.read_bytes()


def test_progress_bar(capsys):
    summary = census(MODELS[:4], progress=True)
    assert "4/4 models" in capsys.readouterr().err
    assert repr(summary).splitlines()[-1].split() == ["total", "4"]
