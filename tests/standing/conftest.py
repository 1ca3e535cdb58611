"""The standing test's options. pytest knows them if this folder is named on its command line."""

import time

import pytest

from standing.trial import Trial


def pytest_addoption(parser):
    group = parser.getgroup("standing test")
    group.addoption("--all", action="store_true", help="try every entry, and not just a slice")
    group.addoption("--entry", action="append", help="try only the entry of this name; may be repeated")
    group.addoption("--seed", type=int, default=0, help="draw other games, and another slice")


@pytest.fixture
def trial(request):
    option = request.config.getoption
    trial = Trial(
        request.node.name, everything=option("all", False), seed=option("seed", 0), only=option("entry", None)
    )
    began = time.process_time()
    yield trial
    print(f"\n{trial.method}: {time.process_time() - began:.1f} processor seconds; entries: {trial.counts}")
