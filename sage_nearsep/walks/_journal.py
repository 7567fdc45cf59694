"""A census file that survives being killed.

Rows are appended whole and in the order of the models. So a kill leaves a prefix of the final
file, of which at most the last line is torn.
"""

import errno
import fcntl
import os
from collections.abc import Iterator
from typing import Any, BinaryIO

from .._check.encoding import Json
from ._rows import parse
from ._tasks import OPENING


def whole_rows(file: BinaryIO, name: Any) -> Iterator[Json]:
    """Yield the rows, and leave the file's position behind the last whole one."""
    for number, line in enumerate(file, 1):
        # After a power cut, a torn line may end in zeros.
        if not line.endswith(b"\n") and OPENING.startswith(line.rstrip(b"\0")[: len(OPENING)]):
            file.seek(-len(line), os.SEEK_CUR)
            return
        if line.strip():
            yield parse(line, f"{name}, line {number}")


class Journal:
    def __init__(self, path: Any) -> None:
        self._path = os.fspath(path)
        self._file = open(self._path, "a+b")  # noqa: SIM115
        try:
            fcntl.lockf(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            if error.errno in (errno.EACCES, errno.EAGAIN):  # otherwise the disk has no locks
                self.close()
                raise ValueError(f"another census is writing to {self._path}") from None

    def earlier(self) -> Iterator[Json]:
        """Yield the rows of earlier runs, and then cut off a torn one."""
        self._file.seek(0)
        yield from whole_rows(self._file, self._path)
        self._file.truncate(self._file.tell())

    def append(self, line: bytes) -> None:
        self._file.write(line + b"\n")
        self._file.flush()

    def close(self) -> None:
        self._file.close()
