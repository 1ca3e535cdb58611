"""The rows of the planner's table that search completely in Python, and the row that breaks ties."""

from collections.abc import Iterator

from sbcgame import clock
from sbcgame.analysis.exhaustive import admissible_partitions
from sbcgame.analysis.exhaustive.allowed_coalitions import MOST_SHAPES, is_additive
from sbcgame.analysis.exhaustive.branch_and_bound import BranchAndBound, first_of_equals
from sbcgame.analysis.exhaustive.candidates import Candidates
from sbcgame.analysis.exhaustive.fragments import FragmentTest, is_local
from sbcgame.analysis.exhaustive.local_equilibria import locally_stable
from sbcgame.analysis.exhaustive.relaxations import ByShares, relaxation_of
from sbcgame.analysis.exhaustive.set_partitioning import by_integer_program
from sbcgame.analysis.partitions import feasible_partitions
from sbcgame.analysis.starting import surely_no_partition
from sbcgame.anytime import Budget
from sbcgame.engine.when_to_compile import PLAYERS_TO_START_AT_ONCE
from sbcgame.errors import OutOfTime
from sbcgame.exact import Number
from sbcgame.games.caches import allowed_in
from sbcgame.partition import Partition
from sbcgame.planner import by_engine
from sbcgame.planner.task import QUICK_PLAYERS, SEARCHABLE_PLAYERS, Declined, Task

# Up to here the partitions are sooner listed than bounded.
_LISTED_PLAYERS = 6
# Up to so many sets of players, symmetric ones counted once, the coalitions are listed in a second or so.
_FEW_SETS = 2**17

# Shares of a time limit. What a complete search leaves goes to the restarts, in case it fails.
_HOPEFUL = Budget(share=0.85)
_HOPELESS = Budget(share=0.2)
_FOR_A_LONG_LIST = Budget(share=0.3)
_FOR_A_HELPING_OPTIMUM = Budget(share=0.3, seconds=10)


def budget(task: Task) -> Budget:
    if not clock.is_limited() or task.game.player_count <= QUICK_PLAYERS:
        return Budget()
    return _HOPEFUL if task.purpose == "answer" else _FOR_A_HELPING_OPTIMUM


def budget_for_a_list(task: Task) -> Budget:
    if task.game.player_count <= SEARCHABLE_PLAYERS or task.coalitions.cells <= _FEW_SETS:
        return budget(task)
    return _HOPELESS


def why_partitions_may_exist(task: Task) -> str | None:
    if surely_no_partition(task.game):
        return None
    return "a quick test does not show that the constraints forbid every partition"


def exhaust(task: Task) -> None:
    task.incumbent.exhausted()


def no_equilibria(task: Task) -> Iterator[Partition]:
    return iter(())


def why_no_integer_program(task: Task) -> str | None:
    if not is_additive(task.game):
        return "the welfare is not a sum over the coalitions"
    if task.coalitions.cells <= MOST_SHAPES:
        return "a table of the best split of each set of players is quicker"
    return None


def why_no_branch_and_bound(task: Task) -> str | None:
    game = task.game
    if not task.seeks_an_extreme:
        return _why_not_local(task)
    if game.externalities:
        return "under externalities nothing bounds a partial partition"
    if not (is_additive(game) or game.welfare_function.monotone):
        return f"the welfare {game.welfare_function.name} declares neither additive=True nor monotone"
    if task.purpose != "answer" and not is_additive(game):
        return "the time is needed for the equilibrium"
    needs_no_search = task.question is None and is_additive(game)  # the bound is the optimum itself
    if game.player_count <= _LISTED_PLAYERS and not needs_no_search:
        return f"with up to {_LISTED_PLAYERS} players an enumeration is quicker"
    return None


def _why_not_local(task: Task) -> str | None:
    concept = task.about_concept.concept
    if not concept.locality:
        return f"the concept {concept.name} declares no locality"
    if not is_local(task.about_concept):
        return "externalities, owners or a rule about whole partitions tie the coalitions together"
    return None


def why_no_enumeration(task: Task) -> str | None:
    if task.purpose != "answer":
        return "the time is needed for the equilibrium"
    return None


def _candidates(task: Task) -> Candidates:
    """Raises `Declined` if the coalitions are too many to list."""
    source = task.coalitions
    listed = None
    with (Budget() if source.cells <= _FEW_SETS else _FOR_A_LONG_LIST).spend() as spending:
        listed = source.listed()
    if spending.ran_out:
        raise OutOfTime("the coalitions were not listed in time")
    if listed is None:
        raise Declined("the coalitions are too many to list, or have labels")
    return Candidates.of(source, listed, task.question)


def solve_integer_program(task: Task) -> None:
    """Raises `Declined` if it leaves a gap, as it knows no rule about whole partitions."""
    candidates = _candidates(task)
    relaxation = relaxation_of(candidates, task.incumbent.rising)
    if not isinstance(relaxation, ByShares):
        raise Declined("the welfare is not rational")
    by_integer_program(task.incumbent, candidates, relaxation)
    if not task.incumbent.settled():
        raise Declined("its numbers are too long, or its optimum breaks a rule about whole partitions")


def branch_and_bound(task: Task) -> None:
    candidates = _candidates(task)
    relaxation = relaxation_of(candidates, task.incumbent.rising)
    if relaxation is None:
        raise Declined("sums of these payoffs do not keep their order, so nothing bounds a partial partition")
    BranchAndBound(task.incumbent, candidates, relaxation, task.question).run()


def combine_stable_coalitions(task: Task) -> Iterator[Partition]:
    return locally_stable(task.about_concept, task.symmetry)


def _unrefuted_partitions(task: Task) -> Iterator[Partition]:
    """The allowed partitions, but for those that some of their coalitions show to be unstable."""
    test = FragmentTest.of(task.question, task.coalitions)
    if test is None:
        return feasible_partitions(task.game, task.symmetry)
    allowed = allowed_in(task.game)
    # A listing is spared the table, which would hold up its first equilibrium.
    has_a_small_table = _LISTED_PLAYERS < task.game.player_count <= admissible_partitions.MOST_PLAYERS
    if task.seeks_an_extreme and test.by_requirement and allowed.separable and has_a_small_table:
        return admissible_partitions.admissible_partitions(_candidates(task))
    return allowed.partitions(task.symmetry.classes, test.is_promising)


def check_every_partition(task: Task) -> Iterator[Partition]:
    question = task.about_concept
    for partition in _unrefuted_partitions(task):
        if question.first_fault(partition) is None:
            yield partition


def _check_the_better_partitions(task: Task) -> Iterator[Partition]:
    """Under externalities each move is paid afresh, so a check costs more than the welfare."""
    question = task.about_concept
    incumbent = task.incumbent
    for partition in _unrefuted_partitions(task):
        if incumbent.improved_by(incumbent.value_of(partition)) and question.first_fault(partition) is None:
            yield partition


def enumerate_all(task: Task) -> None:
    if task.question is None:
        candidates = feasible_partitions(task.game, task.symmetry)
    elif is_local(task.question):
        candidates = combine_stable_coalitions(task)
    elif task.game.externalities:
        candidates = _check_the_better_partitions(task)
    else:
        candidates = check_every_partition(task)
    from_nothing = task.incumbent.solution is None
    task.incumbent.search(candidates)
    task.tie_is_broken = (
        from_nothing  # they came in the standard order, and only a better one replaced another
    )


def _methods_may_differ(task: Task) -> bool:
    """Whether either the engine or a plain search may answer this task."""
    if clock.is_limited():
        return False
    return not (by_engine.why_the_task_is_unfit(task) or by_engine.why_the_concept_is_unfit(task))


def epsilon_of(task: Task) -> Number | None:
    """None where the exact answer is needed after all, as two methods would stop at different near ones."""
    if task.epsilon is None:
        return None
    if task.game.player_count < PLAYERS_TO_START_AT_ONCE and _methods_may_differ(task):
        return None
    return task.epsilon


def _keeps_the_heuristics_partition(task: Task) -> bool:
    """The tie-break can cost as much as a complete search, which a large game is spared where it can be."""
    players = task.game.player_count
    if not task.search_begun:
        return players > SEARCHABLE_PLAYERS
    return players >= PLAYERS_TO_START_AT_ONCE and task.incumbent.solution is task.found_before_the_search


def why_no_tie_break(task: Task) -> str | None:
    if clock.is_limited():
        return "there is a time limit"
    if task.incumbent.solution is None or task.incumbent.value != task.incumbent.bound:
        return "no partition is proven to be extreme"
    if task.settled_by_shortcut or not _methods_may_differ(task):
        return "no other method could have answered, and given another of the equally good partitions"
    if _keeps_the_heuristics_partition(task):
        return "the heuristics found the partition, and they always take the same way"
    if task.tie_is_broken:
        return "the partition is the first of its equals already"
    return None


def break_tie(task: Task) -> None:
    """Replace the incumbent by the first partition in the standard order that is as good."""
    incumbent = task.incumbent
    if by_engine.why_not(task) is None:
        try:
            incumbent.solution = by_engine.first_of_equals(task)
            return
        except Declined:
            pass
    first = first_of_equals(_candidates(task), incumbent, task.question)
    if first is None:
        raise Declined("only a plain search can take these numbers")
    incumbent.solution = first
