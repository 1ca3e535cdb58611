"""The table of methods: all that can work on a question about one game, in the order in which it is tried.

For an optimum, or a best or worst equilibrium, each method can only improve the partition or tighten the
bound, and the planner stops when the two meet. Cheap methods go first, so that a time limit still leaves an
answer. For `equilibria`, the first complete method that applies lists them all, and `solve` takes the first
that any gives.

`check` is in no need of a plan: it asks the plugin's shortcut if there is one, and else the definition.
"""

from collections.abc import Callable, Iterator

import attrs

from sbcgame.anytime import Budget
from sbcgame.partition import Partition
from sbcgame.planner import by_engine, by_heuristics, by_labels, by_search, by_shortcuts
from sbcgame.planner.task import Goal, Task


def _always_applies(task: Task) -> None:
    return None


def _all_the_time(task: Task) -> Budget:
    return Budget()


def _a_brief_turn(task: Task) -> Budget:
    return Budget(share=0.3)


@attrs.frozen(kw_only=True)
class Method:
    """A row of the table. If its `improve` or `equilibria` raises `Declined`, the next row is tried."""

    name: str
    goals: tuple[Goal, ...]
    when: str
    """When it applies and what it does, in words. `obstacle` decides."""
    obstacle: Callable[[Task], str | None] = _always_applies
    """Why it does not apply to a task, with the cure if there is one."""
    improve: Callable[[Task], None] | None = None
    """For the extremes: make offers to the task's incumbent."""
    equilibria: Callable[[Task], Iterator[Partition]] | None = None
    """For `solve` and `equilibria`: yield stable partitions."""
    budget: Callable[[Task], Budget] = _all_the_time
    """What `improve` may spend."""
    complete: bool = False
    """Whether it misses nothing. Once one such method has had its turn, the others are left out."""
    gives_way: bool = False
    """Whether the engine takes over from it, once it has run for as long as the engine's start takes."""
    needs_the_optimum: bool = False
    """Whether the planner first goes through this table for the optimum, with less effort."""
    after_the_proof: bool = False
    """Whether it runs although the partition has met the bound."""


EXTREMES: tuple[Goal, ...] = ("optimum", "best", "worst")
EVERY_GOAL: tuple[Goal, ...] = (*EXTREMES, "solve", "equilibria")

ENGINE = Method(
    name="engine",
    goals=EVERY_GOAL,
    when="6 to 20 players, not mostly of a few kinds; no labels, owners or externalities; an anonymous "
    "concept that compiles; for extremes an additive or monotone welfare; and it is ready",
    obstacle=by_engine.why_not,
    improve=by_engine.improve,
    equilibria=by_engine.equilibria,
    budget=by_search.budget,
    complete=True,
)

METHODS = (
    Method(
        name="shortcut",
        goals=(*EXTREMES, "solve"),
        when="a plugin has an algorithm for this goal, model, payoff rule, welfare and concept; most settle "
        "the question, and some give only a bound",
        obstacle=by_shortcuts.why_no_shortcut,
        improve=by_shortcuts.improve,
        equilibria=by_shortcuts.solve,
        budget=by_shortcuts.budget,
    ),
    Method(
        name="shortcut without the constraints",
        goals=("optimum",),
        when="over 8 players, and only the constraints rule out a shortcut; it gives a bound",
        obstacle=by_shortcuts.why_not_unconstrained,
        improve=by_shortcuts.improve_without_constraints,
        budget=lambda task: by_shortcuts.PREPARATION,
    ),
    Method(
        name="initial partition",
        goals=("optimum",),
        when="always",
        improve=by_heuristics.offer_initial_partition,
    ),
    Method(
        name="declared bounds",
        goals=EXTREMES,
        when="over 8 players and a monotone welfare; the worst needs an individually rational concept, "
        "and the others a rule with `ceilings=`",
        obstacle=by_heuristics.why_no_bounds,
        improve=by_heuristics.offer_declared_bounds,
    ),
    Method(
        name="local search",
        goals=("optimum",),
        when="over 8 players, unless the engine is ready and there are at most 11",
        obstacle=by_heuristics.why_no_heuristic,
        improve=by_heuristics.search_locally,
        budget=_a_brief_turn,
    ),
    Method(
        name="dynamics",
        goals=("best", "worst", "solve"),
        when="for extremes over 8 players, unless the engine is ready and there are at most 11, or from 16 "
        "on for a hereditary concept",
        obstacle=by_heuristics.why_no_heuristic,
        improve=by_heuristics.run_dynamics,
        equilibria=by_heuristics.solve_by_dynamics,
    ),
    Method(
        name="dynamics from the optimum",
        goals=("best", "worst"),
        when="as the dynamics; for the worst only if those did not converge",
        obstacle=by_heuristics.why_not_from_the_optimum,
        improve=by_heuristics.run_from_the_optimum,
        needs_the_optimum=True,
    ),
    Method(
        name="first restarts",
        goals=("best", "worst"),
        when="as the dynamics, under a time limit; for the best not with few kinds and a locality",
        obstacle=by_heuristics.why_no_first_restarts,
        improve=by_heuristics.restart_a_few_times,
        budget=_a_brief_turn,
    ),
    Method(
        name="listing shortcut",
        goals=("best", "worst", "solve", "equilibria"),
        when="a plugin has an algorithm that lists these equilibria",
        obstacle=by_shortcuts.why_no_listing,
        improve=by_shortcuts.improve_by_listing,
        equilibria=by_shortcuts.equilibria,
        budget=by_search.budget_for_a_list,
        complete=True,
    ),
    Method(
        name="infeasibility test",
        goals=EVERY_GOAL,
        when="a quick test shows that the constraints allow no partition",
        obstacle=by_search.why_partitions_may_exist,
        improve=by_search.exhaust,
        equilibria=by_search.no_equilibria,
        complete=True,
    ),
    ENGINE,
    Method(
        name="integer program",
        goals=("optimum",),
        when="an additive welfare, over 20 distinct players, and few enough coalitions to list",
        obstacle=by_search.why_no_integer_program,
        improve=by_search.solve_integer_program,
        budget=by_search.budget,
        complete=True,
    ),
    Method(
        name="branch and bound",
        goals=EVERY_GOAL,
        when="for extremes over 6 players, an additive or monotone welfare, and few enough coalitions to "
        "list; for listing, a concept with a locality",
        obstacle=by_search.why_no_branch_and_bound,
        improve=by_search.branch_and_bound,
        equilibria=by_search.combine_stable_coalitions,
        budget=by_search.budget,
        complete=True,
        gives_way=True,
    ),
    Method(
        name="search by loads",
        goals=EXTREMES,
        when="labels; a model, rule and welfare that are `BY_LOAD`; a `BOTTLENECK` welfare; whole weights "
        "that add up to at most 20,000, and to at most a quarter of the number of coalitions; and a concept "
        "that asks only whether one mover gains",
        obstacle=by_labels.why_not_by_loads,
        improve=by_labels.search_by_loads,
        budget=by_labels.budget_for_loads,
        complete=True,
    ),
    Method(
        name="branch and bound with labels",
        goals=EVERY_GOAL,
        when="labels, up to about 20 players, and either a concept that counts who gains by one player's "
        "move or, for extremes, an additive or `BOTTLENECK` welfare",
        obstacle=by_labels.why_no_batches,
        improve=by_labels.improve_in_batches,
        equilibria=by_labels.list_in_batches,
        budget=by_labels.budget_for_batches,
        complete=True,
    ),
    Method(
        name="enumeration",
        goals=EVERY_GOAL,
        when="always; it goes through all partitions, but for those that a few of their coalitions rule out",
        obstacle=by_search.why_no_enumeration,
        improve=by_search.enumerate_all,
        equilibria=by_search.check_every_partition,
        budget=by_search.budget_for_a_list,
        complete=True,
        gives_way=True,
    ),
    Method(
        name="last restarts",
        goals=EXTREMES,
        when="over 8 players, for the rest of a time limit",
        obstacle=by_heuristics.why_no_last_restarts,
        improve=by_heuristics.restart_until_time_is_up,
    ),
    Method(
        name="tie-break",
        goals=EXTREMES,
        when="no time limit, no shortcut settled it, and the game and the concept are fit for the engine, "
        "ready or not; it takes the first of the equally good partitions, but keeps one that the heuristics "
        "found: from 12 players on if no search had to begin, and from 16 on in any case",
        obstacle=by_search.why_no_tie_break,
        improve=by_search.break_tie,
        gives_way=True,
        after_the_proof=True,
    ),
)

METHODS_FOR = {goal: [method for method in METHODS if goal in method.goals] for goal in EVERY_GOAL}
