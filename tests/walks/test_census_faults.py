"""A census loses nothing and hides nothing."""

import gzip
import sys
from concurrent.futures import Future, ThreadPoolExecutor

import pytest

from sage_nearsep.walks import census, read_census
from sage_nearsep.walks._census import rows as _rows

MODELS = ["W N E S NE", "W N E SW", "gessel", "N NE SE SW W", "king", "W S N E NE"]


def test_the_lock_survives_a_reader_and_excludes_a_thread(tmp_path):
    path, errors = tmp_path / "rows", []

    def models():
        yield from MODELS[:3]
        list(read_census(path))
        with ThreadPoolExecutor(1) as pool:
            errors.append(pool.submit(census, MODELS, path).exception())
        yield from MODELS[3:]

    census(models(), path, workers=1)
    assert "another census" in str(errors[0]) and len(list(read_census(path))) == 6


@pytest.mark.sweep
def test_each_flipped_byte_is_an_error_or_harmless(run, tmp_path):
    path = tmp_path / "rows.gz"
    census(MODELS, path, workers=1)
    whole, rows = path.read_bytes(), list(read_census(path))
    for position in range(len(whole)):
        for bit in 1 << position % 8, 1 << (position + 3) % 8:
            path.write_bytes(
                whole[:position] + bytes([whole[position] ^ bit]) + whole[position + 1 :]
            )
            try:
                assert list(read_census(path)) == rows, position
            except ValueError as error:
                assert "damaged" in str(error) or position < 2
    path.write_bytes(whole[:-30] + b"?" + whole[-29:])
    code, out, err = run("verify", path)
    assert code == 2 and "damaged" in err and "INVALID" not in out


def test_a_damaged_file_of_plain_members(tmp_path):
    census(MODELS, tmp_path / "rows", workers=1)
    whole = gzip.compress((tmp_path / "rows").read_bytes(), mtime=0)
    for position in range(10, len(whole) - 4, 3):
        data = whole[:position] + bytes([whole[position] ^ 1]) + whole[position + 1 :]
        (tmp_path / "rows.gz").write_bytes(data)
        try:
            assert len(list(read_census(tmp_path / "rows.gz"))) == 6, position
        except ValueError as error:
            assert "damaged" in str(error)


def test_an_interrupted_retry_keeps_its_rows(tmp_path, monkeypatch):
    path, classified = tmp_path / "rows", _rows.classified
    census(MODELS, path, timeout=0)

    def until_the_king(task, *arguments):
        if task.heading.position == 4:
            raise KeyboardInterrupt
        return classified(task, *arguments)

    monkeypatch.setattr(_rows, "classified", until_the_king)
    with pytest.raises(KeyboardInterrupt):
        census(MODELS, path, workers=1, retry=True)
    assert [row["status"] == "undecided" for row in read_census(path)] == [False] * 4 + [True] * 2


def test_a_failure_is_shown_with_its_line(run, tmp_path):
    (tmp_path / "models").write_text("kreweras\n\n# a comment\nW NE QQ\n")
    code, _, err = run("census", "--file", tmp_path / "models")
    assert code == 2 and "line 4" in err and "unknown step 'QQ'" in err
    assert "model 1 failed: ValueError: unknown step 'QQ'" in repr(census(["king", "W NE QQ"]))


def test_a_path_in_sys_path(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path, tmp_path])
    assert census(["gessel"], workers=2).counts["finite"] == 1


class Restarting:
    """An executor that cancels its first batches, as Dask does on a restart."""

    def __init__(self, pool, cancellations):
        self._pool, self._left = pool, cancellations

    def submit(self, *arguments):
        self._left -= 1
        if self._left < 0:
            return self._pool.submit(*arguments)
        future = Future()
        future.cancel()
        return future


def test_a_cancelled_batch_is_sent_again():
    with ThreadPoolExecutor(1) as pool:
        assert census(["gessel"], executor=Restarting(pool, 2)).counts["finite"] == 1
        with pytest.raises(RuntimeError, match="cancelled"):
            census(["gessel"], executor=Restarting(pool, 3))
