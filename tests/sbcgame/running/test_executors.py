import importlib.util
import multiprocessing
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest

import sbcgame
from sbcgame import clock
from sbcgame.extension.plugin import failure
from sbcgame.running.executors import workers

PLUGIN = """
import functools, threading, typing
import sbcgame
from sbcgame_sbc.model import BinCovering

Count = typing.NewType("Count", int)

@functools.cache
def triangle(count: Count):
    return count and count + triangle(count - 1)

@sbcgame.model("cached")
class Cached(BinCovering):
    @functools.cached_property
    def most(self):
        return triangle(2)

@sbcgame.payoff_rule("flat")
def flat(game, coalition):
    return [game.worth(coalition) / len(coalition)] * len(coalition)

@sbcgame.concept("few")
def few(game, partition):
    return ["many"] * (game.payoff_rule is not flat or triangle(len(partition)) > game.most)

class Odd(Exception):
    def __init__(self, one, other):
        super().__init__(f"{one} and {other}")
        self.lock = threading.Lock()

@sbcgame.concept("broken")
def broken(game, partition):
    raise Odd("this", "that")
"""


@pytest.fixture(params=multiprocessing.get_all_start_methods())
def start_method(request):
    before = multiprocessing.get_start_method(allow_none=True)
    multiprocessing.set_start_method(request.param, force=True)
    yield
    multiprocessing.set_start_method(before, force=True)


def test_a_plugin_file_works_and_fails_alike_under_every_start_method(start_method, tmp_path):
    (tmp_path / "mine.py").write_text(PLUGIN)
    with sbcgame.isolated_registry(tmp_path / "mine.py"):
        games = list(sbcgame.all_games("cached", 3, max_volume=3, payoff="flat"))
        assert sbcgame.compare(["few", "nash"], games, jobs=2) == sbcgame.compare(["few", "nash"], games)
        with pytest.raises(sys.modules["sbcgame_file_mine"].Odd) as caught:
            sbcgame.compare(["broken", "nash"], games[:1], jobs=2)
    assert failure(caught.value) == "Odd: this and that (mine.py, line 33)"
    assert caught.value.__notes__ == [f"in {games[0]!r}"]


def test_a_module_that_a_worker_cannot_import_travels_by_value(tmp_path, monkeypatch):
    (tmp_path / "loose.py").write_text(PLUGIN.replace(": Count", ""))
    spec = importlib.util.spec_from_file_location("loose", tmp_path / "loose.py")
    monkeypatch.setitem(sys.modules, "loose", module := importlib.util.module_from_spec(spec))
    spec.loader.exec_module(module)
    games = sbcgame.all_games(module.Cached, 3, max_volume=3, payoff=module.flat)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
        found = sbcgame.compare([module.few, "nash"], games, executor=fresh)
    assert found == sbcgame.compare([module.few, "nash"], games)


@pytest.mark.parametrize("error", [ZeroDivisionError, KeyboardInterrupt])
def test_leaving_cancels_what_is_queued(error):
    gate, futures = threading.Event(), []

    class Blocked(ThreadPoolExecutor):
        def submit(self, *call):
            futures.append(super().submit(*call) if not futures else super().submit(gate.wait))
            return futures[-1]

    with Blocked(1) as threads:
        with pytest.raises(error), workers(threads, 1, None) as pool:
            results = pool.map(abs, range(100))
            next(results)
            raise error
        gate.set()
    assert len(futures) == 3
    assert futures[-1].cancelled()


def test_an_error_or_the_time_limit_ends_busy_processes():
    """Either would outlast the suite if the sleepers were waited for."""
    with pytest.raises(ValueError, match="non-negative"), workers(None, 2, None) as pool:
        list(pool.map(time.sleep, [-1, 3600, 3600, 3600]))
    with pytest.raises(sbcgame.OutOfTime), clock.limit(0.1), workers(None, 2, None) as pool:
        list(pool.map(time.sleep, [3600]))
    assert not multiprocessing.active_children()
