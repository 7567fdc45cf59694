"""Text files as people save them."""

import codecs
import contextlib
import errno
import io
import re
import sys
from collections.abc import Iterator
from typing import Any

from .._runtime import gzip_members

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_ZEROS = {
    (0, 1, 1, 1): "utf-32-le",
    (1, 1, 1, 0): "utf-32-be",
    (0, 1, 0, 1): "utf-16-le",
    (1, 0, 1, 0): "utf-16-be",
}

# Bytes that are not UTF-8 but mean an operator or a space in Windows-1252 or Latin-1. Any other
# could be a letter in one code page and a sign in the next, and is not guessed.
LEGACY = {
    0xDC00 + byte: bytes([byte]).decode("cp1252")
    for byte in b"\xa0\xd7\xb7\xf7\x96\x97\xb9\xb2\xb3\x93\x94"
}
_UNDECODED = re.compile("[\udc80-\udcff\ufffd]")


def _detect(head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    return _ZEROS.get(tuple(int(byte == 0) for byte in head[:4]), "utf-8")  # type: ignore[arg-type]


class _Inflated(io.RawIOBase):
    """The data of a gzip file. One that is damaged or cut short gives an ``OSError``."""

    def __init__(self, raw: Any) -> None:
        self._inflater = gzip_members.Inflater(raw)
        self._blocks, self._rest = filter(None, self._inflater), memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            self._rest = self._rest or memoryview(next(self._blocks, b""))
        except gzip_members.Damaged as error:
            raise OSError(errno.EIO, str(error)) from None
        if not self._rest and self._inflater.is_torn:
            raise OSError(errno.EIO, "its compressed data are cut short")
        size = min(len(buffer), len(self._rest))
        buffer[:size], self._rest = self._rest[:size], self._rest[size:]
        return size


def reason_of(error: Exception) -> str:
    return f"cannot read the file: {getattr(error, 'strerror', None) or error}"


def lines(path: str, encoding: str | None, limit: int) -> Iterator[tuple[int, str]]:
    """Yield the numbered non-empty lines of a file, or of standard input for ``-``.

    A line above the limit is cut just behind it.
    """
    with contextlib.ExitStack() as stack:
        raw: Any = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
        if hasattr(raw, "peek") and raw.peek(2)[:2] == gzip_members.MAGIC:
            raw = io.BufferedReader(_Inflated(raw), 1 << 16)
        encoding = encoding or _detect(raw.peek(4)[:4] if hasattr(raw, "peek") else b"")
        wide = codecs.lookup(encoding).name.startswith(("utf-16", "utf-32"))
        text = io.TextIOWrapper(raw, encoding, "replace" if wide else "surrogateescape")
        stack.callback(text.detach)
        for number, line in enumerate(iter(lambda: text.readline(limit + 1), ""), 1):
            rest = line
            while len(rest) > limit and not rest.endswith("\n"):
                rest = text.readline(limit + 1)
            if len(line) <= limit:
                line = line.rstrip().strip("\ufeff\x1a\0").rstrip()
            if line:
                yield number, line


def printable(line: str) -> str:
    return _UNDECODED.sub("?", line)


def require_decoded(line: str) -> str:
    if _UNDECODED.search(line):
        raise ValueError("the line is not valid UTF-8; name the file's encoding with --encoding")
    return line
