"""Replacing a file in one step."""

import errno
import os
import re
import stat
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from sbcgame.errors import InputError, excerpt
from sbcgame.text import printable

_DESCRIPTOR = re.compile(r"/(?:dev|proc/(\d+)(?:/task/\d+)?)/fd/(\d{1,9})", re.ASCII)
_MOST_LINKS = 40  # as many symbolic links as Linux follows, so that a loop of them ends


def write_atomically(path: str | os.PathLike[str], data: str | bytes | Iterator[bytes]) -> None:
    """Write `data` to `path`: text as UTF-8, bytes, or pieces of them. On a failure an existing file stays.

    A pipe, a device or an open stream such as /dev/stdout is written to, and never replaced.

    >>> from pathlib import Path
    >>> write_atomically("note.txt", "stable")
    >>> Path("note.txt").read_text()
    'stable'
    """
    _require_path(path)
    try:
        if isinstance(data, str):
            data = data.encode()
        if not isinstance(data, Iterator):
            data = iter([data])
        _write(os.fspath(path), data)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        if isinstance(error, FileNotFoundError):
            cause = f"there is no folder {os.path.dirname(os.path.realpath(path))}"
        raise InputError(printable(f"cannot write {os.fspath(path)}: {cause}")) from None


def _require_path(path: object) -> None:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file to write, not {excerpt(path)}")


def destination(given: str | os.PathLike[str]) -> Path:
    """The path of a file to write. It is checked before the work, so that a typo costs no computation."""
    _require_path(given)
    path = Path(given)
    if path.is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    if not path.parent.is_dir():
        raise InputError(f"cannot write {path}: no such folder")
    return path


def is_stream(path: Path) -> bool:
    """Whether the path is a pipe, a device or an open stream, which cannot be replaced or read back."""
    return bool(_open_stream(path)) or path.is_fifo() or path.is_char_device()


def _open_stream(path: str | os.PathLike[str]) -> tuple[int, int] | None:
    """The process and the descriptor that a path such as /dev/stdout names, through any links."""
    name = os.fspath(path)
    for _ in range(_MOST_LINKS):
        # One link at a time: the last leads on to the file that the shell opened.
        folder = os.path.realpath(os.path.dirname(name))
        found = _DESCRIPTOR.fullmatch(os.path.join(folder, os.path.basename(name)))
        if found:
            process, descriptor = found.groups()
            if not process or os.path.realpath("/proc/self") == f"/proc/{process}":
                return os.getpid(), int(descriptor)
            return int(process), int(descriptor)
        if not os.path.islink(name):
            break
        name = os.path.join(folder, os.readlink(name))
    return None


def _continue_stream(path: str, process: int, descriptor: int, data: Iterator[bytes]) -> None:
    """Append to a stream that some process has open, without truncating the file behind it."""
    for printed in (sys.stdout, sys.stderr):  # what was printed comes first
        if printed:
            with suppress(OSError, ValueError):
                printed.flush()
    own = process == os.getpid()
    with open(descriptor, "wb", closefd=False) if own else open(path, "ab") as stream:
        stream.writelines(data)


def _write(path: str, data: Iterator[bytes]) -> None:
    """Write to a stream or a device directly, and replace a regular file by renaming a complete draft.

    The draft gets the old file's permissions and, if possible, its owner. A symbolic link stays a link.
    """
    if not os.path.basename(path) or os.path.isdir(path):
        raise IsADirectoryError(errno.EISDIR, "this is a folder, not a file")
    opened = _open_stream(path)
    if opened:
        _continue_stream(path, *opened, data)
        return
    old = None
    with suppress(FileNotFoundError):
        old = os.stat(path)
    if old and not stat.S_ISREG(old.st_mode):  # a pipe or a device must not be replaced
        with open(path, "wb") as stream:
            stream.writelines(data)
        return
    if old and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, "the file is read-only")
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".sbcgame-{os.urandom(8).hex()}.tmp")
    mode = stat.S_IMODE(old.st_mode) if old else 0o666
    try:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as stream:
            stream.writelines(data)
            stream.flush()
            os.fsync(stream.fileno())
        if old:
            with suppress(OSError, AttributeError):  # not everyone, and not on every system
                os.chown(draft, old.st_uid, old.st_gid)
            os.chmod(draft, mode)
        os.replace(draft, target)
    finally:
        with suppress(OSError):
            os.unlink(draft)
