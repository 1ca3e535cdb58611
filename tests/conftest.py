import gc
import json
import re
import shlex
import shutil
import subprocess
from itertools import count
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

import light_checks
import sbcgame
from sbcgame.cli.main import main
from sbcgame.engine.when_to_compile import plain_steps

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

TESTS = Path(__file__).parent
QUICK = tuple(re.findall(r"(?m)^\w.*", (TESTS / "quick.txt").read_text()))


def pytest_ignore_collect(collection_path, config):
    """The quick check does not even import the other files, which would take a sixth of its time."""
    if config.getoption("markexpr") == "not slow" and collection_path.match("test_*.py"):
        quick_files = {TESTS / line.partition("::")[0] for line in QUICK}
        if collection_path.is_relative_to(TESTS) and collection_path not in quick_files:
            return True
    return None


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Each test that quick.txt does not list is slow."""
    for item in items:
        if item.path.is_relative_to(TESTS):
            name = f"{item.path.relative_to(TESTS).as_posix()}::{item.name}"
            if not name.startswith(QUICK):
                item.add_marker(pytest.mark.slow)


def pytest_collection_finish():
    """Proofs make millions of small objects, and a full collection goes through all that is imported."""
    gc.freeze()
    gc.set_threshold(50_000, 20, 20)


@pytest.fixture(autouse=True)
def no_earlier_questions():
    """Whether the compiled engine takes a question must not depend on the tests before."""
    plain_steps.clear()


@pytest.fixture
def counted_clock(monkeypatch):
    """Time passes only when it is looked at, so that a limit cuts the work at one place on every machine."""
    readings = count()
    monkeypatch.setattr("sbcgame.clock.monotonic", lambda: next(readings) / 20_000)


@pytest.fixture
def no_theorems(monkeypatch):
    """For tests of bounded proofs, which a theorem would cut short."""
    monkeypatch.setattr("sbcgame.translation.theorems.theorem.Theorems.find", lambda *_: None)


@pytest.fixture
def few_paths(monkeypatch):
    """Each formula still meets the second translation, but on twenty paths and not on thousands."""
    light_checks.check_few_paths(monkeypatch)


@pytest.fixture
def unchecked_formulas(monkeypatch):
    """No second translation, for tests of what is done with formulas that other tests have checked."""
    light_checks.check_no_formula(monkeypatch)


@pytest.fixture
def small_readings(monkeypatch):
    """A theorem's reading of a concept is checked on moves among three players, and not six or more."""
    light_checks.check_small_readings(monkeypatch)


@pytest.fixture(scope="session")
def needs_tikz():
    """A basic TeX installation has pdflatex and lacks TikZ."""
    installed = shutil.which("pdflatex") and shutil.which("kpsewhich")
    if not installed or subprocess.run(["kpsewhich", "tikz.sty"], capture_output=True).returncode:
        pytest.skip("needs pdflatex with TikZ")


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run a command line in this process, in a temporary folder and with a registry of its own."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        with sbcgame.isolated_registry():
            status = main(shlex.split(line))
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err, json=lambda: json.loads(out))

    return run
