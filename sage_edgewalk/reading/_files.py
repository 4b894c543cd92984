"""Text from files and standard input, in the encodings that editors and spreadsheets write."""

from __future__ import annotations

import codecs
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any, Union

Source = Union[str, "os.PathLike[str]"]

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def _encoding(start: bytes) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # Without a mark, the zero halves of ASCII characters give UTF-16 away.
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) // 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8-sig"


@contextmanager
def opened(source: Source) -> Iterator[IO[str]]:
    """A file, or standard input for ``-``. Bytes that do not decode become U+FFFD."""
    raw: Any = sys.stdin.buffer if source == "-" else open(source, "rb")  # noqa: SIM115
    buffered = raw if hasattr(raw, "peek") else io.BufferedReader(raw)
    text = io.TextIOWrapper(buffered, _encoding(buffered.peek(64)[:64]), errors="replace")
    try:
        yield text
    finally:
        text.detach()
        if source != "-":
            raw.close()
