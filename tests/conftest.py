import gc
import json
import shlex
import shutil
import subprocess
from itertools import count
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

import sbcgame
from sbcgame.cli.main import main
from sbcgame.engine.when_to_compile import plain_steps
from sbcgame.translation import cross_check
from sbcgame.translation.theorems import reading_check

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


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
    effort = cross_check._FOR_BUNDLED_CODE._replace(paths=20)
    monkeypatch.setattr(cross_check, "_FOR_BUNDLED_CODE", effort)
    monkeypatch.setattr(cross_check, "_FOR_A_USERS_CODE", effort)


@pytest.fixture
def unchecked_formulas(monkeypatch):
    """No second translation, for tests of what is done with formulas that other tests have checked."""

    def skip(check):
        check.space.fully_checked = False

    monkeypatch.setattr(cross_check._CrossCheck, "run", skip)


@pytest.fixture
def small_readings(monkeypatch):
    """A theorem's reading of a concept is checked on moves among three players, and not six or more."""
    effort = reading_check._FOR_BUNDLED_CODE._replace(players=3, sizes=0)
    monkeypatch.setattr(reading_check, "_FOR_BUNDLED_CODE", effort)
    monkeypatch.setattr(reading_check, "_FOR_A_USERS_CODE", effort)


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
