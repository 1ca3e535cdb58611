"""The line of progress. Each test waits for the line itself, so none depends on the machine's speed."""

import io
import logging
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

import sbcgame
from sbcgame import clock, progress
from sbcgame.cli import output
from sbcgame.explaining import LOGGER
from sbcgame.testing import verify

GAME = sbcgame.new_game("sbc", sizes=[3, 2, 1], volume=4)


class Terminal(io.StringIO):
    def isatty(self):
        return True

    def screen(self):
        """What is left to see, as a carriage return lets later text overwrite earlier."""
        lines = []
        for written in self.getvalue().split("\n"):
            line = ""
            for piece in written.split("\r"):
                line = piece + line[len(piece) :]
            lines.append(line.rstrip())
        return "\n".join(lines)


@pytest.fixture
def terminal(monkeypatch):
    """Call it within the test, as pytest puts its own streams back after the fixtures."""
    monkeypatch.setattr(progress, "_WAIT", 0)
    monkeypatch.setattr(progress, "_BETWEEN_DRAWINGS", 0.001)
    monkeypatch.delenv("SBCGAME_PROGRESS", raising=False)

    def attach():
        stream = Terminal()
        monkeypatch.setattr(sys, "stderr", stream)
        monkeypatch.setattr(sys, "stdout", stream)
        return stream

    return attach


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.001)


def running(action):
    """A concept whose definition does that."""

    @sbcgame.concept("slow")
    def slow(game, partition):
        action()
        return []

    return slow


QUESTIONS = {
    "check": lambda concept: sbcgame.check(GAME, "0|1|2", concept),
    "equilibria": lambda concept: list(sbcgame.equilibria(GAME, concept)),
    "prices": lambda concept: sbcgame.prices(GAME, concept),
    "compare": lambda concept: sbcgame.compare([concept, "ne"], [GAME]),
    "search": lambda concept: sbcgame.search("anarchy", concept, [GAME]),
    "experiment": lambda concept: sbcgame.experiment([concept], [GAME]),
    "verify": lambda concept: verify(concept, games=[GAME]),
    "growth": lambda concept: sbcgame.growth("anarchy", concept, lambda k: GAME, [1, 2]),
}


@pytest.mark.parametrize("name", QUESTIONS)
def test_a_long_call_is_shown_under_its_own_name_and_leaves_nothing(name, terminal):
    stream = terminal()
    QUESTIONS[name](running(lambda: wait_until(lambda: name in stream.getvalue())))
    titles = {line.split()[1].rstrip(":") for line in stream.getvalue().split("\r") if line.strip()}
    assert (titles, stream.screen()) == ({name}, "")
    assert sys.stdout is sys.stderr is stream


@pytest.mark.parametrize(
    ("title", "status", "line"),
    [
        ("optimum", "optimum: 3 so far", "optimum: 3 so far"),
        ("best", "best ne: 3 so far", "best ne: 3 so far"),
        ("optimum", "optimum", "optimum"),
        ("opt", "optimum: 3 so far", "opt: optimum: 3 so far"),
        ("opt", "\x1b[2J", r"opt: \x1b[2J"),
        ("opt", "長" * 80, "opt: " + "長" * 34),
    ],
)
def test_the_line_has_its_title_once_and_fits_the_terminal(title, status, line, terminal):
    stream = terminal()
    with output.progress(title):
        clock.report(status)
        wait_until(lambda: stream.screen().partition(" ")[2] == line)
    assert stream.screen() == ""


def test_other_output_and_an_interrupt_leave_no_trace_of_the_line(terminal, monkeypatch):
    stream = terminal()
    monkeypatch.setattr(LOGGER, "handlers", [logging.StreamHandler(stream)])
    with pytest.raises(KeyboardInterrupt), output.progress("a rather long title"):
        for write in (print, output.warn, LOGGER.warning):
            wait_until(lambda: "title" in stream.screen())
            with progress._display.lock:
                write("own")
        wait_until(lambda: "title" in stream.screen())
        raise KeyboardInterrupt
    assert stream.screen() == "own\nown\nown\n"


def test_a_listing_counts_its_results_and_is_erased_when_put_aside(terminal):
    stream = terminal()

    @progress.shows_progress
    def listing():
        yield from "ab"
        wait_until(lambda: "listing: 2 found" in stream.screen())
        yield from "cd"

    found = listing()
    assert [next(found) for _ in range(3)] == ["a", "b", "c"]
    wait_until(lambda: stream.screen() == "")
    assert list(found) == ["d"]


@pytest.mark.parametrize("case", ["short", "switched off", "own listener", "thread", "process", "file"])
def test_nothing_is_shown(case, terminal, monkeypatch):
    stream = terminal()

    def ask():
        return sbcgame.check(GAME, "0|1|2", running(lambda: time.sleep(0.03)))

    if case == "short":
        monkeypatch.setattr(progress, "_WAIT", 3600)
    elif case == "switched off":
        monkeypatch.setenv("SBCGAME_PROGRESS", "0")
    elif case == "process":
        monkeypatch.setattr("multiprocessing.process._parent_process", object())
    elif case == "file":
        stream.isatty = lambda: False
    if case == "thread":
        with ThreadPoolExecutor(1) as pool:
            assert pool.submit(ask).result()
    elif case == "own listener":
        with clock.reporting(lambda status: None):
            assert ask()
    else:
        assert ask()
    wait_until(lambda: all(thread.name != "sbcgame progress" for thread in threading.enumerate()))
    assert stream.getvalue() == ""


def test_a_notebook_gets_one_output_that_ends_empty(terminal, monkeypatch):
    sent = []
    callbacks = []
    shell = SimpleNamespace(
        kernel=object(),
        display_pub=SimpleNamespace(publish=lambda data, transient, update: sent.append((data, update))),
        events=SimpleNamespace(
            register=lambda event, callback: callbacks.append(callback),
            unregister=lambda event, callback: callbacks.remove(callback),
        ),
    )
    monkeypatch.setitem(sys.modules, "IPython", SimpleNamespace(get_ipython=lambda: shell))
    sbcgame.check(GAME, "0|1|2", running(lambda: wait_until(lambda: sent)))
    assert sent[0][0]["text/plain"].endswith("check") and sent[-1][0] == {"text/plain": ""}
    assert [update for _, update in sent].count(False) == 1 and not callbacks
