import os
import stat
import subprocess
import sys

import pytest

from sbcgame import InputError
from sbcgame.files import write_atomically


def test_a_link_is_followed_and_permissions_are_kept(tmp_path):
    (target := tmp_path / "target").write_text("old")
    target.chmod(0o664)
    (link := tmp_path / "link").symlink_to(target)
    write_atomically(link, "né\n")
    assert link.is_symlink() and target.read_bytes() == "né\n".encode()
    assert stat.S_IMODE(target.stat().st_mode) == 0o664


def test_a_new_file_has_the_usual_permissions(tmp_path):
    (tmp_path / "usual").touch()
    write_atomically(tmp_path / "new", b"")
    assert (tmp_path / "new").stat().st_mode == (tmp_path / "usual").stat().st_mode


@pytest.mark.parametrize(
    ("failure", "seen"),
    [(OSError(28, "No space left"), InputError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_failure_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch, failure, seen):
    def fail(descriptor):
        raise failure

    (path := tmp_path / "kept").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(seen):
        write_atomically(path, "new")
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as end:
        write_atomically(pipe, "through")
        assert end.read() == b"through" and pipe.is_fifo()


@pytest.mark.parametrize(("name", "cause"), [("gone/file", "there is no folder .*gone"), (".", "a folder")])
def test_a_bad_place_is_explained(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        write_atomically(tmp_path / name, "text")


@pytest.mark.parametrize("folder", ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"])
@pytest.mark.parametrize("mode", ["ab", "r+b"])
def test_an_open_stream_goes_on_where_it_stands(tmp_path, folder, mode):
    if not os.path.isdir(folder):
        pytest.skip(f"needs {folder}")
    (log := tmp_path / "log").write_text("old ")
    with open(log, mode, buffering=0) as stream:
        stream.seek(0, os.SEEK_END)
        (link := tmp_path / "link.png").symlink_to(f"{folder}/{stream.fileno()}")
        write_atomically(f"{folder}/{stream.fileno()}", "direct ")
        write_atomically(link, "linked ")
        stream.write(b"later")
    assert log.read_text() == "old direct linked later"


def test_a_stream_that_is_being_read_is_not_replaced(tmp_path):
    (path := tmp_path / "input").write_text("old")
    with open(path) as stream, pytest.raises(InputError, match="cannot write /dev/fd"):
        write_atomically(f"/dev/fd/{stream.fileno()}", "new")
    assert path.read_text() == "old"


@pytest.mark.parametrize(
    ("stream", "command"),
    [("stdout", "optimum --sizes 1,1 --volume 2"), ("stderr", "compare ne sne --max-players 2")],
)
def test_a_log_keeps_its_lines_and_their_order(tmp_path, stream, command):
    (log := tmp_path / "log").write_text("old\n")
    arguments = [sys.executable, "-m", "sbcgame", *command.split(), "--output", f"/dev/{stream}"]
    with open(log, "a") as appended:
        subprocess.run(arguments, check=True, **{stream: appended})
    lines = log.read_text().splitlines()
    assert lines[0] == "old" and lines[-1].startswith("{") and (len(lines) > 2) == (stream == "stdout")
