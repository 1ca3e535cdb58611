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
_MOST_LINKS = 40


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
        whole = data.encode() if isinstance(data, str) else data
        _write(os.fspath(path), whole if isinstance(whole, Iterator) else iter([whole]))
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        if isinstance(error, FileNotFoundError):
            cause = f"there is no folder {os.path.dirname(os.path.realpath(path))}"
        raise InputError(printable(f"cannot write {os.fspath(path)}: {cause}")) from None


def _require_path(path: object) -> None:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file to write, not {excerpt(path)}")


def destination(given: str | os.PathLike[str]) -> Path:
    """A path that is checked before the work, as a mistyped one should cost no computation."""
    _require_path(given)
    if (path := Path(given)).is_dir() or not path.parent.is_dir():
        raise InputError(f"cannot write {path}: {'it is a folder' if path.is_dir() else 'no such folder'}")
    return path


def is_stream(path: Path) -> bool:
    return bool(_open_stream(path)) or path.is_fifo() or path.is_char_device()


def _open_stream(path: str | os.PathLike[str]) -> tuple[int, int] | None:
    """The process and the descriptor that a path such as /dev/stdout names, through any links."""
    name = os.fspath(path)
    for _ in range(_MOST_LINKS):
        # One link at a time: the last leads on to the file that the shell opened.
        folder = os.path.realpath(os.path.dirname(name))
        if found := _DESCRIPTOR.fullmatch(os.path.join(folder, os.path.basename(name))):
            own = not found[1] or os.path.realpath("/proc/self") == f"/proc/{found[1]}"
            return os.getpid() if own else int(found[1]), int(found[2])
        if not os.path.islink(name):
            break
        name = os.path.join(folder, os.readlink(name))
    return None


def _continue_stream(path: str, process: int, descriptor: int, data: Iterator[bytes]) -> None:
    for printed in filter(None, (sys.stdout, sys.stderr)):  # what was printed comes first
        with suppress(OSError, ValueError):
            printed.flush()
    own = process == os.getpid()
    with open(descriptor, "wb", closefd=False) if own else open(path, "ab") as stream:
        stream.writelines(data)


def _write(path: str, data: Iterator[bytes]) -> None:
    if not os.path.basename(path) or os.path.isdir(path):
        raise IsADirectoryError(errno.EISDIR, "this is a folder, not a file")
    if held := _open_stream(path):
        _continue_stream(path, *held, data)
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
