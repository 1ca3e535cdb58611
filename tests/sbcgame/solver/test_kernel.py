import errno
import importlib
import shutil
import sys

import pytest
from numba.core import caching, config

FILES = {
    "far": "STEP = 1\nTABLE = (1, 2)\nOFFSET = 10",
    "near": (
        "from far import STEP\nfrom sbcgame.solver.kernel import kernel\n"
        "@kernel\ndef stepped(number):\n    return number + STEP"
    ),
    "mine": (
        "import far\nfrom far import TABLE\nfrom near import stepped\n"
        "from sbcgame.solver.kernel import kernel\n"
        "@kernel\ndef total(number):\n    return stepped(number) + TABLE[1] + far.OFFSET"
    ),
}


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Import a plugin's kernels afresh, as a new process would. It gives a result, and if it was cached."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(config, "CACHE_DIR", str(tmp_path / "cache"))
    for name, code in FILES.items():
        (tmp_path / f"{name}.py").write_text(code)

    def run():
        total = importlib.import_module("mine").total
        result = total(100)
        for name in FILES:
            del sys.modules[name]
        return result, bool(total.stats.cache_hits)

    return run


def edit(file, old, new):
    file.write_text(file.read_text().replace(old, new))


def test_the_cache_follows_constants_and_kernels_from_other_files(run, tmp_path):
    assert [run(), run()] == [(113, False), (113, True)]
    for name, old, new, result in [
        ("far", "STEP = 1", "STEP = 2", 114),
        ("far", "(1, 2)", "(1, 3)", 115),
        ("far", "OFFSET = 10", "OFFSET = 20", 125),
        ("near", "number + STEP", "number - STEP", 121),
    ]:
        edit(tmp_path / f"{name}.py", old, new)
        assert run() == (result, False)
    assert run() == (121, True)


def test_a_damaged_or_missing_cache_is_made_again(run, tmp_path):
    def with_one_bit_turned(data):
        middle = len(data) // 2
        return data[:middle] + bytes([data[middle] ^ 1]) + data[middle + 1 :]

    run()
    for pattern, damage in [("*.nbi", lambda data: b""), ("*.nbc", with_one_bit_turned)]:
        for file in (tmp_path / "cache").rglob(f"mine{pattern}"):
            file.write_bytes(damage(file.read_bytes()))
        assert [run(), run()] == [(113, False), (113, True)]
    shutil.rmtree(tmp_path / "cache")
    assert run() == (113, False)


def test_a_full_disk_leaves_no_old_kernel_under_a_new_index(run, tmp_path, monkeypatch):
    def full(*arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    run()
    edit(tmp_path / "mine.py", "+ far", "- far")
    monkeypatch.setattr(caching.IndexDataCacheFile, "_save_data", full)
    assert [run(), run()] == [(93, False), (93, False)]


def test_a_kernel_runs_where_no_folder_can_be_written(run, monkeypatch):
    def read_only(locator):
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.setattr(caching._CacheLocator, "ensure_cache_path", read_only)
    assert run() == (113, False)
