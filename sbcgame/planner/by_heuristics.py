"""The rows of the planner's table that find good partitions and quick bounds, without a complete search."""

from collections.abc import Iterator
from math import prod

from sbcgame import clock
from sbcgame.analysis.declared_bounds import ceilings, floors, welfare_of
from sbcgame.analysis.improving import restarts
from sbcgame.analysis.random_move import draws_quickly
from sbcgame.anytime import Budget
from sbcgame.partition import Partition
from sbcgame.planner import by_engine
from sbcgame.planner.task import QUICK_PLAYERS, Declined, Task

# Under a time limit: the rounds of restarts that come before the complete search, which a good incumbent
# prunes.
_FIRST_ROUNDS = 4
# As with two kinds of 20 players each. Up to here those rounds take longer than the search that they prune.
_FEW_SHAPES = 512
# The part of the time left after which the first run of the dynamics pauses, to go on later.
_FIRST_RUN_SHARE = 0.15
_GLANCE = Budget(share=0.05, seconds=0.5)


def _why_no_help_is_needed(task: Task) -> str | None:
    if task.game.player_count <= QUICK_PLAYERS:
        return f"with up to {QUICK_PLAYERS} players a complete search is quicker"
    return None


def why_no_bounds(task: Task) -> str | None:
    return _why_no_help_is_needed(task)


def why_no_heuristic(task: Task) -> str | None:
    if task.goal == "solve":
        return None
    if why := _why_no_help_is_needed(task):
        return why
    if task.incumbent.attempts:
        return "it has run in an earlier question about this game"
    if by_engine.goes_first(task):
        return "the engine is ready, and quicker"
    return None


def why_not_from_the_optimum(task: Task) -> str | None:
    if why := why_no_heuristic(task):
        return why
    if task.goal == "worst" and not task.dynamics_stalled:
        return "the dynamics have found an equilibrium already"
    return None


def why_no_first_restarts(task: Task) -> str | None:
    if not clock.is_limited():
        return "there is no time limit"
    if task.goal == "best" and task.incumbent.solution is not None and _is_quickly_searched(task):
        return "with so few kinds of player the complete search is quicker"
    return why_no_heuristic(task)


def _is_quickly_searched(task: Task) -> bool:
    """Whether there are few shapes of coalition, and the concept's locality prunes the search among them."""
    shapes = prod(len(members) + 1 for members in task.symmetry.classes)
    return shapes <= _FEW_SHAPES and task.about_concept.concept.locality is not None


def why_no_last_restarts(task: Task) -> str | None:
    if not clock.is_limited():
        return "there is no time limit"
    if task.purpose != "answer":
        return "the time is needed for the equilibrium"
    return _why_no_help_is_needed(task)


def offer_initial_partition(task: Task) -> None:
    start = task.game.initial_partition()
    if task.game.forbidden(start):
        raise Declined("the constraints forbid it")
    task.incumbent.offer(start)


def offer_declared_bounds(task: Task) -> None:
    game = task.game
    if task.goal == "worst":
        bound = welfare_of(game, floors(game, task.about_concept.concept))
        needed = "a concept that is individually_rational"
    else:
        bound = welfare_of(game, ceilings(game))
        needed = "a payoff rule with ceilings"
    if bound is None:
        raise Declined(f"it needs a monotone welfare, and {needed}")
    task.incumbent.offer(bound=bound)


def search_locally(task: Task) -> None:
    rounds = _FIRST_ROUNDS if clock.is_limited() else 0
    task.incumbent.take(restarts.better_partitions(task.incumbent, rounds))


def run_dynamics(task: Task) -> None:
    """One run from the model's start. If it stalls, all together or all alone may be stable."""
    incumbent = task.incumbent
    if incumbent.solution is None:
        incumbent.take(restarts.settled_from(task.about_concept, None, share=_FIRST_RUN_SHARE))
    task.dynamics_stalled = incumbent.solution is None
    if task.dynamics_stalled:
        with _GLANCE.spend():
            incumbent.take(restarts.plain_equilibria(task.about_concept))


def solve_by_dynamics(task: Task) -> Iterator[Partition]:
    """Where first moves go round in a cycle, random ones may get out of it."""
    question = task.about_concept
    run = restarts.run_from(question, task.start, "first")
    if run is not None and run.end == "cycle" and draws_quickly(question):
        run = restarts.run_from(question, run.final, "random")
    if run is not None and run.converged:
        yield run.final
    clock.tick()  # a run that time has stopped raises nothing by itself


def run_from_the_optimum(task: Task) -> None:
    """The optimum bounds the best equilibrium, and from there the dynamics have less far to go."""
    incumbent = task.incumbent
    optimum = task.helping_optimum.incumbent
    if task.goal == "best":
        incumbent.offer(bound=optimum.bound)
    if task.dynamics_stalled:
        incumbent.take(restarts.first_equilibrium(task.about_concept, optimum.solution))
    if task.goal == "best":
        incumbent.take(restarts.equilibria_near(task.about_concept, optimum.solution))


def restart_a_few_times(task: Task) -> None:
    task.incumbent.take(restarts.other_equilibria(task.incumbent, task.about_concept, _FIRST_ROUNDS))


def restart_until_time_is_up(task: Task) -> None:
    incumbent = task.incumbent
    if task.question is None:
        incumbent.take(restarts.better_partitions(incumbent, None))
    else:
        incumbent.take(restarts.other_equilibria(incumbent, task.question, None))
