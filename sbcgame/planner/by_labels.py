"""The rows of the planner's table for games whose coalitions have labels.

Both give the partitions that the enumeration would give, so the choice among the three changes only the time.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from math import factorial, gcd, lcm, perm, prod
from typing import TYPE_CHECKING, cast

from sbcgame.analysis.helper_loop import Unreadable
from sbcgame.analysis.incumbent import WelfareIncumbent
from sbcgame.anytime import Budget
from sbcgame.caching import cached_per_game
from sbcgame.engine.when_to_compile import why_payoffs_are_not_local
from sbcgame.errors import OutOfTime, excerpt
from sbcgame.extension.bundled_parts import bundled_original
from sbcgame.extension.registry import shortcuts_apply
from sbcgame.games.caches import allowed_in
from sbcgame.games.game import Game
from sbcgame.games.label_kinds import LabelKinds
from sbcgame.games.models import SharingGame
from sbcgame.moves.counting_rule import ALWAYS, NEVER, CountingRule
from sbcgame.partition import Partition
from sbcgame.parts import BOTTLENECK, BY_LOAD, Concept
from sbcgame.planner import by_search
from sbcgame.planner.task import WITHOUT_SHORTCUTS, Declined, Task
from sbcgame.registry import current_registry

if TYPE_CHECKING:
    from sbcgame.analysis.labels.batches import BatchSearch
    from sbcgame.analysis.labels.loads import LoadTables
    from sbcgame.analysis.labels.tables import CoalitionTables

# An enumeration goes through so many partitions sooner than tables are set up, or than a concept is read.
_PARTITIONS_TO_REPAY_TABLES = 250
_PARTITIONS_TO_REPAY_READING = 5000
# A machine integer has a bit for each player, or for each label.
_MOST_BITS = 62
# Limits on memory: the coalitions in the tables, and the ways to label one partition, which share a batch.
_MOST_CELLS = 2**21
_MOST_LABELLINGS = 2**19
# Tables by load take a few runs of the payoff rule for each load, so they need several coalitions to a load.
_COALITIONS_TO_A_LOAD = 4
_MOST_LOADS = 20_000
# The loads of more labels than this have too many combinations, unless tables of coalitions are out of reach.
_FEW_LABELS = 6
# Up to so many partitions, a search is likely to end within a time limit.
_HOPEFUL_PARTITIONS = 10**9

_NASH = CountingRule("nash", ALWAYS)


def _kinds(task: Task) -> LabelKinds:
    return task.symmetry.labels or _all_different(task.game)


@cached_per_game
def _all_different(game: Game) -> LabelKinds:
    return LabelKinds(range(allowed_in(game).labels))


def _partitions(task: Task) -> int:
    """About how many there are, with symmetric ones counted once."""
    players = task.game.player_count
    kinds = _kinds(task)
    labels: int = sum(min(len(alike), players) for alike in kinds.classes)
    copies = prod(factorial(min(len(alike), players)) for alike in kinds.classes)
    return int(labels**players // min(copies, factorial(players)))


def _why_neither(task: Task) -> str | None:
    game = task.game
    allowed = allowed_in(game)
    if not allowed.labels:
        return "the coalitions have no labels"
    if not (task.shortcuts and shortcuts_apply()):
        return WITHOUT_SHORTCUTS
    if task.purpose != "answer":
        return "the time is needed for the equilibrium"
    if why := why_payoffs_are_not_local(game):
        return why
    if max(game.player_count, allowed.labels) > _MOST_BITS:
        return f"the game has more than {_MOST_BITS} players or labels"
    if _partitions(task) <= _PARTITIONS_TO_REPAY_TABLES:
        return "with so few partitions an enumeration is quicker"
    return None


# What is known about the concept


def _is_nash(concept: Concept) -> bool:
    """The bundled one, which is spared the second that it takes to read a concept and check the reading."""
    return concept.name == _NASH.name and bundled_original(concept) is not None


def _implies_nash(concept: Concept) -> bool:
    """A user's `implies` is only a claim for the kit to test, so no search relies on it."""
    if bundled_original(concept) is None:
        return False
    implied = (current_registry().get("concept", each) for each in concept.implies)
    return _is_nash(concept) or any(map(_implies_nash, implied))


@cached_per_game
def _read(game: Game, concept: Concept) -> CountingRule | str:
    from sbcgame.translation.theorems.counts import read_counts

    try:
        return read_counts(concept, game.player_count, labels=True)
    except Unreadable as refusal:
        return str(refusal)


def _rule(task: Task) -> CountingRule | str:
    """The concept as a rule about one player's moves, or why it is not taken as one."""
    concept = task.about_concept.concept
    if _is_nash(concept):
        return _NASH
    if concept.requires:
        return f"the concept {concept.name} has a requirement"
    if _partitions(task) <= _PARTITIONS_TO_REPAY_READING:
        return "with so few partitions an enumeration is quicker than reading the concept"
    return _read(task.game, concept)


# The search by loads


@cached_per_game
def _whole_weights(game: Game) -> list[int] | str:
    """The least whole numbers in the proportions of the weights, or why tables by load will not do."""
    if not (isinstance(game, SharingGame) and BY_LOAD.declared_by(type(game))):
        return f"the model {game.model} does not declare BY_LOAD"
    if not BY_LOAD.declared_by(game.payoff_rule):
        return f"the payoff rule {game.payoff_rule.name} does not declare BY_LOAD"
    if type(game).pay is not Game.pay:
        return f"the model {game.model} overrides pay"
    if allowed_in(game).restricts_coalitions:
        return "some coalitions are forbidden"
    weights = [game.weight(player) for player in game.players]
    if not all(isinstance(weight, int | Fraction) and weight > 0 for weight in weights):
        return "some weight is not a rational above zero"
    scale = lcm(*(weight.denominator for weight in weights))
    unit = gcd(*(int(weight * scale) for weight in weights))
    whole = [int(weight * scale) // unit for weight in weights]
    if sum(whole) > _MOST_LOADS:
        return f"as whole numbers the weights add up to more than {_MOST_LOADS:,}"
    if sum(whole) * _COALITIONS_TO_A_LOAD > 2**game.player_count:
        return "few coalitions have the same load"
    return whole


def why_not_by_loads(task: Task) -> str | None:
    if why := _why_neither(task):
        return why
    game = task.game
    allowed = allowed_in(game)
    weights = _whole_weights(game)
    if isinstance(weights, str):
        return weights
    welfare = game.welfare_function
    if not (BY_LOAD.declared_by(welfare) and BOTTLENECK.declared_by(welfare)):
        return f"the welfare {welfare.name} does not declare both BY_LOAD and BOTTLENECK"
    if allowed.most_coalitions < min(allowed.labels, game.player_count):
        return "the number of coalitions is limited"
    if allowed.labels > _FEW_LABELS and why_no_batches(task) is None:
        return f"with more than {_FEW_LABELS} labels, tables of coalitions are quicker"
    return None


def budget_for_loads(task: Task) -> Budget:
    if allowed_in(task.game).labels <= _FEW_LABELS:
        return by_search.budget(task)
    return by_search.budget_for_a_list(task)


@cached_per_game
def _load_tables(game: Game, kinds: LabelKinds) -> "LoadTables | None":
    from sbcgame.analysis.labels.loads import LoadTables

    weights = _whole_weights(game)
    return None if isinstance(weights, str) else LoadTables(game, kinds, weights)


@contextmanager
def _filling_tables() -> Iterator[None]:
    """Tables ask about every coalition. If the game's code fails, the enumeration meets that or avoids it."""
    from sbcgame.analysis.labels.numbers import NoTable

    try:
        yield
    except OutOfTime:
        raise
    except NoTable as why:
        raise Declined(str(why)) from None
    except Exception as error:
        raise Declined(f"the game's code raises {excerpt(error, 120)} for some coalition") from None


def search_by_loads(task: Task) -> None:
    from sbcgame.analysis.labels.load_vectors import LoadSearch

    if task.question is not None:
        rule = _rule(task)
        if isinstance(rule, str):
            raise Declined(rule)
        if (rule.gaining, rule.indifferent, rule.losing) != (ALWAYS, NEVER, NEVER):
            raise Declined(f"the concept {rule.name} asks more than whether one mover gains")
    tables = cast("LoadTables", _load_tables(task.game, _kinds(task)))
    with _filling_tables():
        search = LoadSearch(tables, task.incumbent, selfish=task.question is not None)
    search.run()


# Branch and bound in batches


def why_no_batches(task: Task) -> str | None:
    if why := _why_neither(task):
        return why
    allowed = allowed_in(task.game)
    kinds = len(_kinds(task).classes)
    if kinds << task.game.player_count > _MOST_CELLS:
        return f"there are more than {_MOST_CELLS:,} coalitions with their labels"
    if min(perm(allowed.labels, allowed.most_coalitions), kinds**allowed.most_coalitions) > _MOST_LABELLINGS:
        return f"a partition can be labelled in more than {_MOST_LABELLINGS:,} ways"
    return None


def budget_for_batches(task: Task) -> Budget:
    if _partitions(task) <= _HOPEFUL_PARTITIONS:
        return by_search.budget(task)
    return by_search.budget_for_a_list(task)


@cached_per_game
def _coalition_tables(game: Game, kinds: LabelKinds) -> "CoalitionTables":
    from sbcgame.analysis.labels.tables import CoalitionTables

    return CoalitionTables(game, kinds, _load_tables(game, kinds))


def _batch_search(task: Task, is_bounded: bool) -> "BatchSearch":
    """Raises `Declined` if nothing would prune it: neither a rule about moves, nor a bound on the welfare."""
    from sbcgame.analysis.labels.batches import BatchSearch
    from sbcgame.analysis.labels.single_moves import SingleMoves

    rule = None
    is_stable = None
    if task.question is not None:
        question = task.question
        found = _rule(task)
        if not isinstance(found, str):
            rule = found
        elif _implies_nash(question.concept):
            rule = _NASH
        elif not is_bounded:
            raise Declined(found)
        if rule is not found:

            def is_stable(partition: Partition) -> bool:
                return question.first_fault(partition) is None

    tables = _coalition_tables(task.game, _kinds(task))
    with _filling_tables():
        return BatchSearch(tables, None if rule is None else SingleMoves(tables, rule), is_stable)


def list_in_batches(task: Task) -> Iterator[Partition]:
    return _batch_search(task, is_bounded=False).equilibria()


def _goes_by_coalitions(incumbent: WelfareIncumbent) -> bool:
    """Whether a partition's welfare is the sum of its coalitions', or that of the worst one."""
    welfare = incumbent.game.welfare_function
    return (
        welfare.additive or BOTTLENECK.declared_by(welfare) or (welfare.monotone is min and not welfare.cost)
    )


def improve_in_batches(task: Task) -> None:
    from sbcgame.analysis.labels.tables import Scores

    incumbent = task.incumbent
    try:
        if not _goes_by_coalitions(incumbent):
            name = task.game.welfare_function.name
            raise Declined(f"the welfare {name} declares neither additive=True, monotone=min nor BOTTLENECK")
        with _filling_tables():
            scores = Scores(_coalition_tables(task.game, _kinds(task)), incumbent.rising)
    except Declined:
        if task.question is None:
            raise
        incumbent.search(list_in_batches(task))
    else:
        _batch_search(task, is_bounded=True).improve(incumbent, scores)
