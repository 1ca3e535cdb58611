"""From a path or a stream to bytes, and from bytes to text."""

import codecs
import os
import stat
import sys
from typing import IO, TypeAlias

from sbcgame.errors import InputError, excerpt
from sbcgame.limits import MAX_FILE_BYTES
from sbcgame.tables.line_error import LineError, line_at

Readable: TypeAlias = str | os.PathLike[str] | IO[str] | IO[bytes]

ZIP = b"PK\x03\x04"
_CHUNK = 2**20
_MARKS = {  # UTF-32 comes first, as its little-endian mark begins with that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel file; save it as plain xlsx or CSV",
    ZIP: "a zip archive or a workbook, not text",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
    b"\xfd7zXZ": "compressed with xz; unpack it first",
    b"%PDF-": "a PDF document, not data",
    b"{\\rtf": "rich text; save it as plain text",
}


def name_of_file(file: Readable) -> str:
    if isinstance(file, str | os.PathLike):
        return "standard input" if file == "-" else os.fspath(file)
    name = getattr(file, "name", None)
    return name if isinstance(name, str) else "the input"


def read_bytes(file: Readable) -> tuple[bytes, str | None]:
    """The content, and its encoding if it came as text."""
    try:
        if file == "-":
            file = getattr(sys.stdin, "buffer", sys.stdin)
        if not isinstance(file, str | os.PathLike):
            return _drain(file)
        status = os.stat(file)
        if stat.S_ISDIR(status.st_mode):
            raise InputError("this is a folder, not a file")
        _check_length(status.st_size)
        with open(file, "rb") as stream:
            return _drain(stream)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', None) or error}") from None


def _drain(stream: IO[str] | IO[bytes]) -> tuple[bytes, str | None]:
    if not hasattr(stream, "read"):
        raise InputError(f"expected a path or an open file, not {excerpt(stream)}")
    chunks = []
    length = 0
    encoding = None
    while chunk := stream.read(_CHUNK):
        if isinstance(chunk, str):
            chunk = chunk.encode(errors="surrogatepass")
            encoding = "utf-8"
        chunks.append(chunk)
        length += len(chunk)
        _check_length(length)
    return b"".join(chunks), encoding


def _check_length(length: int) -> None:
    if length > MAX_FILE_BYTES:
        raise InputError(f"longer than {MAX_FILE_BYTES // 2**20} MiB, the limit")


def decode(data: bytes, encoding: str | None) -> tuple[str, str | None]:
    """The text with plain newlines, and its encoding if that is a guess."""
    for magic, what in _NOT_TEXT.items():
        if data.startswith(magic):
            raise InputError(f"this is {what}")
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    known = marked or encoding or _unmarked_utf16(data)
    guessed = None
    try:
        text = data.decode(known or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {excerpt(encoding)}; try utf-8, utf-16 or cp1252") from None
    except UnicodeError as error:
        if known:
            before = data[: getattr(error, "start", 0)].decode("latin-1")
            raise LineError(f"this is not valid {known} text", line_at(before, len(before))) from None
        guessed = _likelier(data)
        text = data.decode(guessed, errors="replace")
    # Joined files carry marks in the middle, and DOS programs end a file with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\x1a\0").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        raise LineError(
            "a NUL byte: this is not text, or it needs --encoding", line_at(text, text.index("\0"))
        )
    if text.startswith("```") and text.rstrip().endswith("\n```"):  # copied with its Markdown fence
        text = text[text.index("\n") : text.rindex("```")]
    return text, guessed


def _likelier(data: bytes) -> str:
    """UTF-8 with a few stray bytes, or else the Western code page of Windows."""
    valid = data.decode(errors="ignore")
    strays = len(data) - len(valid.encode())
    accented = len(valid) - len(valid.encode("ascii", "ignore"))
    return "utf-8" if accented > strays else "cp1252"


def _unmarked_utf16(data: bytes) -> str | None:
    """UTF-16 without a mark shows in the zero bytes of its digits and separators."""
    even = data[:4096:2].count(0)
    odd = data[1:4096:2].count(0)
    if max(even, odd) > 4 * min(even, odd) and 8 * max(even, odd) > len(data[:4096]):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
