"""Gzip files that are written piece by piece, and may have been cut off by a kill.

Such a file is a series of *members*, each a whole gzip file. A member that this module writes
states its own length in its header, under a checksum. That tells a *torn* file, whose last member
was not written to its end, from a *damaged* one, in which bytes have changed.
"""

import struct
import zlib
from collections.abc import Iterator
from typing import BinaryIO

MAGIC = b"\x1f\x8b"
# Deflate, with an extra field and a checksum of the header; no time; the field "NS" of 4 bytes.
_OPENING = MAGIC + b"\x08\x06\0\0\0\0\0\xff" + b"\x08\0NS\x04\0"
_BLOCK = 1 << 16
_WITHHELD = 1 << 24  # so many bytes of a member wait for its checksum before they are passed on
_MOST_ZEROS = 10  # at the end of a whole member, which is then empty
_LEVEL = 3  # rows shrink to a fifteenth, at a twentieth of the time that they take to find


class Damaged(ValueError):
    """The compressed data contradict themselves."""

    def __init__(self, reason: object) -> None:
        super().__init__(f"its compressed data are damaged ({reason})")


def member(data: bytes) -> bytes:
    deflater = zlib.compressobj(_LEVEL, wbits=-15)
    body = deflater.compress(data) + deflater.flush()
    header = _OPENING + struct.pack("<I", len(_OPENING) + 6 + len(body) + 8)
    header += struct.pack("<H", zlib.crc32(header) & 0xFFFF)
    return header + body + struct.pack("<II", zlib.crc32(data), len(data) % 2**32)


class Inflater:
    """The data of a file from its position on, as far as they can be recovered from a torn one.

    Afterwards, ``sound`` is the number of bytes in whole members, and ``is_torn`` is known.
    """

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._zeros = 0  # at the end of what has been read
        self.sound, self.is_torn = 0, False

    def _blocks(self) -> Iterator[bytes]:
        """Yield the file without its last zeros, which a power cut may have put there."""
        while block := self._file.read(_BLOCK):
            if data := block.rstrip(b"\0"):
                yield b"\0" * self._zeros + data
                self._zeros = 0
            self._zeros += len(block) - len(data)

    def __iter__(self) -> Iterator[bytes]:
        blocks, data = self._blocks(), b""
        while data := data or next(blocks, b""):
            stream, output = zlib.decompressobj(31), bytearray()
            head, tail, taken, size = b"", b"", 0, 0
            while data and not stream.eof:
                try:
                    inflated = stream.decompress(data, 16 * _BLOCK)
                    if not stream.unconsumed_tail and not stream.eof:
                        inflated += stream.decompress(b"")  # what zlib still holds
                except zlib.error as error:
                    raise Damaged(str(error).rpartition(": ")[2]) from None
                left = stream.unused_data if stream.eof else stream.unconsumed_tail
                used = data[: len(data) - len(left)]
                head, tail = (head + used[:20])[:20], (tail + used[-4:])[-4:]
                taken, size = taken + len(used), size + len(inflated)
                output += inflated
                if len(output) > _WITHHELD:
                    yield bytes(output)
                    output.clear()
                data = left if left or stream.eof else next(blocks, b"")
            if not stream.eof:
                taken = self._close_last(stream, head, tail, taken, size)
            self.sound += taken
            yield bytes(output)
        self.is_torn |= self._zeros > 0

    def _close_last(
        self, stream: "zlib._Decompress", head: bytes, tail: bytes, taken: int, size: int
    ) -> int:
        """Return the length of the last member if it is whole, and 0 if it is torn."""
        ending = struct.pack("<I", size % 2**32)  # a member ends with the size of its data
        # Zeros may have been taken from the size, from the checksum, and from the data's end code.
        for missing in range(1, _MOST_ZEROS + 1):
            trial = stream.copy()
            try:
                trial.decompress(ending.rjust(_MOST_ZEROS, b"\0")[-missing:])
            except zlib.error:
                continue
            if trial.eof and not trial.unused_data:
                self.is_torn = missing > self._zeros or any(ending[-missing:])
                self._zeros -= 0 if self.is_torn else missing
                return 0 if self.is_torn else taken + missing
        if not MAGIC.startswith(head[:2]):
            raise Damaged("it does not go on as a gzip file")
        if b"NS\x04\0" in head or head[:12] == _OPENING[:12]:
            if not _OPENING.startswith(head[: len(_OPENING)]):
                raise Damaged("a header has changed")
            is_complete = len(head) == 20 and taken > int.from_bytes(head[-4:], "little") - 4
        else:  # the last bytes of a complete member state about the size that came out
            ends = ((tail + b"\0" * k)[-4:] for k in range(min(self._zeros, 3) + 1))
            stated = [int.from_bytes(end, "little") for end in ends]
            is_complete = size > 256 and any(0 < n < 2**24 and n / 2 < size < 2 * n for n in stated)
            is_complete &= 0 < self._zeros < 4
        if is_complete:
            raise Damaged("the last block does not end where it should")
        self.is_torn = True
        return 0
