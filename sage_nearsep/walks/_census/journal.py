"""A census file that survives being killed.

Rows are appended whole and in the order of the models. So a kill leaves a prefix of the final
file, of which at most the end is torn. A compressed file is a series of gzip members, each with
whole rows; gzip's own tools read that as one stream.
"""

import contextlib
import errno
import fcntl
import itertools
import json
import os
import shutil
import tempfile
import weakref
from collections.abc import Iterable, Iterator
from typing import Any, BinaryIO

from ..._check.lines import rows
from ..._runtime import gzip_members
from ..._text.vocabulary import warn

_OPENING = json.dumps({"format": rows.FORMAT})[:-1].encode()  # how every line starts
_BLOCK = 1 << 16


class WholeLines:
    """The whole lines of a file from its position on; afterwards, what is left behind them.

    ``sound`` is then the length of the part that needs no repair, and ``rest`` the torn line.
    """

    def __init__(self, file: BinaryIO, name: Any, is_compressed: bool) -> None:
        self._file, self._name, self._is_compressed = file, name, is_compressed
        self.sound, self.rest = file.tell(), b""

    def _inflated(self) -> Iterator[bytes]:
        inflater = gzip_members.Inflater(self._file)
        try:
            yield from inflater
        except gzip_members.Damaged as error:
            raise ValueError(f"{self._name} is not a census in a sound state: {error}") from None
        self.sound += inflater.sound

    def __iter__(self) -> Iterator[tuple[int, bytes]]:
        number = 0
        for block in (
            self._inflated() if self._is_compressed else iter(lambda: self._file.read(_BLOCK), b"")
        ):
            *lines, self.rest = (self.rest + block).split(b"\n")
            for number, line in enumerate(lines, number + 1):  # noqa: B020
                if line and not line.isspace():
                    yield number, line
        if not self._is_compressed:
            self.sound = self._file.tell() - len(self.rest)
        if not _OPENING.startswith(self.rest.rstrip(b"\0")[: len(_OPENING)]):
            yield number + 1, self.rest


def is_compressed(file: BinaryIO, path: Any) -> bool:
    """The content decides, and for an empty file its name."""
    head = file.peek(2)[:2].rstrip(b"\0")  # type: ignore[attr-defined]
    return gzip_members.MAGIC.startswith(head) if head else os.fsdecode(path).endswith(".gz")


_locked: "weakref.WeakSet[BinaryIO]" = weakref.WeakSet()


def _lock(file: BinaryIO) -> bool:
    """Take a lock that belongs to this one open file, and not to the process or its threads."""
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno in (errno.EACCES, errno.EAGAIN):
            return False
        warn(
            f"cannot lock {file.name} ({error.strerror}), so nothing keeps a second census from "
            "writing to it at the same time"
        )
        return True
    _locked.add(file)
    return True


def _drop_inherited_files() -> None:
    """A forked worker that outlives a killed census must not keep its lock."""
    for file in [file for file in _locked if not file.closed]:
        with open(os.devnull, "rb") as nothing:
            os.dup2(nothing.fileno(), file.fileno())


os.register_at_fork(after_in_child=_drop_inherited_files)


class Journal:
    """A census file that is open and locked for writing."""

    def __init__(self, path: Any) -> None:
        self._path = os.fsdecode(path)
        self._file: BinaryIO = open(self._path, "a+b")  # noqa: SIM115
        # A retry of another census may have put a new file in the place of the one just opened.
        if not (
            _lock(self._file)
            and os.path.samestat(os.fstat(self._file.fileno()), os.stat(self._path))
        ):
            self.close()
            raise ValueError(f"another census is writing to {self._path}")
        self._file.seek(0)
        self._is_compressed = is_compressed(self._file, self._path)

    def _reader(self, position: int) -> WholeLines:
        self._file.seek(position)
        return WholeLines(self._file, self._path, self._is_compressed)

    def earlier(self) -> Iterator[tuple[int, bytes]]:
        """Yield the numbered lines of earlier runs, and then mend a torn end."""
        reader = self._reader(0)
        yield from reader
        if self._is_compressed and (reader.rest or reader.sound < self._file.tell()):
            if reader.rest and reader.sound == self._file.tell():  # torn before it was compressed
                return self.replace({})
            with tempfile.TemporaryFile() as saved:
                self._copy((line for _, line in self._reader(reader.sound)), saved)
                self._file.truncate(reader.sound)
                saved.seek(0)
                shutil.copyfileobj(saved, self._file)
                self._file.flush()
        elif reader.rest:
            self._file.truncate(reader.sound)

    def _encoded(self, lines: list[bytes]) -> bytes:
        data = b"\n".join([*lines, b""])
        return gzip_members.member(data) if self._is_compressed and data else data

    def _copy(self, lines: Iterable[bytes], target: Any) -> None:
        lines = iter(lines)
        while some := list(itertools.islice(lines, 1000)):
            target.write(self._encoded(some))

    def append(self, lines: list[bytes]) -> None:
        """Write whole rows. If the disk is full, take back what is torn."""
        data, descriptor = self._encoded(lines), self._file.fileno()
        start, done = os.fstat(descriptor).st_size, 0
        try:
            while done < len(data):
                done += os.write(descriptor, data[done:])
        except OSError as error:
            whole = 0 if self._is_compressed else data.rfind(b"\n", 0, done) + 1
            with contextlib.suppress(OSError):
                os.ftruncate(descriptor, start + whole)
            raise OSError(
                error.errno,
                f"cannot write to {self._path}: {error.strerror}. The rows in it are sound; "
                "make room and run the same census again, which resumes behind them",
            ) from None

    def replace(self, lines: dict[int, bytes]) -> None:
        """Put new rows in the places of old ones. The file changes in one step, or not at all."""
        path = os.path.realpath(self._path)
        descriptor, scratch = tempfile.mkstemp(
            ".new", os.path.basename(path), os.path.dirname(path)
        )
        os.close(descriptor)
        target: BinaryIO = open(scratch, "a+b")  # noqa: SIM115
        try:
            _lock(target)
            self._copy((lines.get(k, old) for k, (_, old) in enumerate(self._reader(0))), target)
            target.flush()
            os.fsync(target.fileno())
            shutil.copymode(path, scratch)
            os.replace(scratch, path)
            self._file, target = target, self._file
        finally:
            with contextlib.suppress(FileNotFoundError):
                os.remove(scratch)
            target.close()

    def close(self) -> None:
        self._file.close()
