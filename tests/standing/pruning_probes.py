"""As `probes`, for the searches that leave out moves, fragments or coalitions."""

from sbcgame.analysis import question
from sbcgame.analysis.exhaustive import fragments
from sbcgame.engine import monotone, programs, when_to_compile
from sbcgame.moves import symmetric_moves
from sbcgame.planner import by_search
from standing.probes import _calls_of


def force_skipping_of_moves(monkeypatch):
    """Even a small game with one pair of twins skips symmetric moves. Gives the verdicts that did."""
    monkeypatch.setattr(question, "_PLAYERS_TO_SKIP_MOVES", 0)
    monkeypatch.setattr(symmetric_moves, "_LEAST_GAIN", 1)
    return _calls_of(monkeypatch, symmetric_moves.SymmetricMoves, "open")


def first_fault(game, partition, concept, shortcuts):
    """By the definition, as a plugin's own check may report another."""
    return question.Question.about(game, concept, shortcuts).fault_by_definition(partition)


def force_tests_of_fragments(monkeypatch):
    """Even a small game gets branch and bound, and has its concept read. Gives the tests of moves."""
    monkeypatch.setattr(fragments, "_PLAYERS_TO_READ", 0)
    monkeypatch.setattr(by_search, "_LISTED_PLAYERS", 0)
    return _calls_of(monkeypatch, question.Question, "fault_by_moves")


def force_branching_on_payoffs(monkeypatch):
    """The engine takes over at once, compiles nothing, and soon stops listing. Gives its branchings."""
    monkeypatch.setattr(when_to_compile, "STEPS_TO_START", 0)
    monkeypatch.setattr(programs.Programs, "supply", lambda *arguments: False)
    monkeypatch.setattr(monotone, "_MOST_LISTED", 1)
    monkeypatch.setattr(monotone, "_PLAYERS_TO_FILTER", 4)
    return _calls_of(monkeypatch, monotone.MonotoneSearch, "_branched")
