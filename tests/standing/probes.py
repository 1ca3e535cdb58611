"""All that the standing test knows of the product's insides: how to force a method, and see that it ran."""

from fractions import Fraction
from functools import cache

from sbcgame.analysis.exhaustive.branch_and_bound import BranchAndBound
from sbcgame.analysis.labels import batches
from sbcgame.analysis.labels.batches import BatchSearch
from sbcgame.analysis.labels.load_vectors import LoadSearch
from sbcgame.counting import counting_rule
from sbcgame.engine import programs, when_to_compile
from sbcgame.engine.engine import Engine
from sbcgame.errors import NoEquilibrium
from sbcgame.planner import by_labels
from sbcgame.registry import current_registry
from sbcgame.translation import cross_check
from sbcgame.translation.theorems import counts
from sbcgame_hedonic.pairwise import MEAN_OVER_PAIRS, SUM_OVER_PAIRS, shortcuts
from sbcgame_hedonic.pairwise.stable_program import can_state, stable_extremes


def force_engine(monkeypatch):
    """The engine takes every question that it can, and compiles each test at its first use."""
    monkeypatch.setattr(when_to_compile, "STEPS_TO_START", 0)
    monkeypatch.setattr(programs, "_VERDICTS_FOR_A_PROGRAM", 1)
    monkeypatch.setattr(programs, "_VERDICTS_FOR_A_MOVE", 1)
    monkeypatch.setattr(programs, "_STEPS_FOR_THE_START", 10**7)


def force_searches_with_labels(monkeypatch):
    """They take the smallest games too, and in batches so small that those are split."""
    monkeypatch.setattr(by_labels, "_PARTITIONS_TO_REPAY_TABLES", 0)
    monkeypatch.setattr(by_labels, "_PARTITIONS_TO_REPAY_READING", 0)
    monkeypatch.setattr(by_labels, "_COALITIONS_TO_A_LOAD", 0)
    monkeypatch.setattr(batches, "_ROWS_AT_ONCE", 60)


def read_each_concept_once(monkeypatch):
    """The searches with labels read a concept for each game, which would take most of a test's time."""
    monkeypatch.setattr(counts, "read_counts", cache(counts.read_counts))


def forget_earlier_questions():
    """The engine is then started, and each concept compiled, as if for a program's first question."""
    when_to_compile.plain_steps.clear()
    programs._compiled.clear()


def check_few_paths(monkeypatch):
    """To check each formula on all its paths takes most of a proof's time, and could only add refusals."""
    effort = cross_check._FOR_BUNDLED_CODE._replace(paths=12)
    monkeypatch.setattr(cross_check, "_FOR_BUNDLED_CODE", effort)
    monkeypatch.setattr(cross_check, "_FOR_A_USERS_CODE", effort)


def _calls_of(monkeypatch, owner, name):
    """A list that grows with each call of the method."""
    calls = []
    method = getattr(owner, name)

    def recorded(*arguments, **options):
        calls.append(name)
        return method(*arguments, **options)

    monkeypatch.setattr(owner, name, recorded)
    return calls


def watch_engine_listings(monkeypatch):
    return _calls_of(monkeypatch, Engine, "equilibria")


def watch_engine_extremes(monkeypatch):
    return _calls_of(monkeypatch, Engine, "_improvements")


def watch_compiled_tests(monkeypatch):
    """Without these the engine would only be asking the definition."""
    return _calls_of(monkeypatch, programs.Assembler, "__init__")


def watch_branch_and_bound(monkeypatch):
    return _calls_of(monkeypatch, BranchAndBound, "run")


def watch_searches_by_loads(monkeypatch):
    return _calls_of(monkeypatch, LoadSearch, "run")


def watch_listings_in_batches(monkeypatch):
    return _calls_of(monkeypatch, BatchSearch, "equilibria")


def watch_extremes_in_batches(monkeypatch):
    return _calls_of(monkeypatch, BatchSearch, "improve")


def concept_object(concept):
    if isinstance(concept, str):
        return current_registry().get("concept", concept)
    return concept


def is_listed_by_a_shortcut(game, concept):
    return bool(current_registry().shortcut("equilibria", game, concept_object(concept)))


def by_vote_solver(game, concept, goal):
    """The "best" or "worst" equilibrium and its proven welfare, by the vote solver alone.

    In a small game the public functions seldom get past the dynamics and the general search.
    Both are None if the solver finds that there is no equilibrium. NotImplemented is its refusal.
    """
    if not any(trait.declared_by(game.payoff_rule) for trait in (SUM_OVER_PAIRS, MEAN_OVER_PAIRS)):
        return NotImplemented
    rule = counting_rule(concept_object(concept), game.player_count)
    network = shortcuts._network(game)
    if rule is None or network is None or not can_state(network):
        return NotImplemented
    partition = None
    try:
        for found, bound in stable_extremes(network, rule, 1 if goal == "best" else -1, None, False):
            partition = found or partition
            welfare = Fraction(bound, network.scale)
    except NoEquilibrium:
        return None, None
    except OverflowError:
        return NotImplemented
    return game.partition(partition), welfare
