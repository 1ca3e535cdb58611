"""The optimum, and the best and the worst equilibrium. `methods` has the ways in which they are sought.

Questions with a time limit build on each other. One without starts from nothing, so that it gives the same
partition whatever was asked before.
"""

from contextlib import suppress
from typing import Literal, TypeAlias

from sbcgame import clock, exact
from sbcgame.analysis.incumbent import WelfareIncumbent
from sbcgame.analysis.question import Question, require_game, searches_the_game
from sbcgame.analysis.starting import no_partition
from sbcgame.caching import FromScratch, cached_per_game
from sbcgame.errors import InputError, OutOfTime
from sbcgame.explaining import explain, is_explaining
from sbcgame.games.game import Game
from sbcgame.games.guard import guarded
from sbcgame.parts import Concept
from sbcgame.planner.plan import settle
from sbcgame.planner.solving import none_exists
from sbcgame.planner.task import Task
from sbcgame.results.answers import Outcome

_Epsilon: TypeAlias = exact.Number | float | str | None
_Asked: TypeAlias = tuple[str, Concept | None, bool, exact.Number | None]


@searches_the_game
@guarded
def optimum(game: Game, time_limit: float | None = None, *, shortcuts: bool = True) -> Outcome:
    """A partition of the best welfare.

    time_limit: seconds, after which it gives the best found, with `proven` false.
    shortcuts: False answers from the definitions alone.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[2, 2, 1, 1], volume=3)
    >>> sbcgame.optimum(game)
    <Outcome optimum: 2 (proven)>
    """
    require_game(game)
    task = Task("optimum", game, None, shortcuts)
    incumbent = _worked_on(task, time_limit)
    if incumbent.solution is None and incumbent.complete:
        raise no_partition(game)
    return _outcome(task, incumbent)


@searches_the_game
@guarded
def best(
    game: Game,
    concept: Concept | str,
    epsilon: _Epsilon = None,
    time_limit: float | None = None,
    *,
    shortcuts: bool = True,
) -> Outcome:
    """An equilibrium of the best welfare. Raises `NoEquilibrium` if none exists.

    concept: a name or an object.
    epsilon: the search may stop within this fraction of its bound, or use an approximation scheme.
    time_limit: seconds, after which it gives the best found, with `proven` false.
    shortcuts: False answers from the definitions alone.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[2, 2, 1, 1], volume=3)
    >>> sbcgame.best(game, "ne")
    <Outcome best ne: 2 (proven)>
    """
    return _extreme(Question.about(game, concept, shortcuts), "best", epsilon, time_limit)


@searches_the_game
@guarded
def worst(
    game: Game,
    concept: Concept | str,
    epsilon: _Epsilon = None,
    time_limit: float | None = None,
    *,
    shortcuts: bool = True,
) -> Outcome:
    """An equilibrium of the worst welfare. The arguments are those of `best`.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[2, 2, 1, 1], volume=3)
    >>> sbcgame.worst(game, "ne")
    <Outcome worst ne: 1 (proven)>
    """
    return _extreme(Question.about(game, concept, shortcuts), "worst", epsilon, time_limit)


def _tolerance(epsilon: _Epsilon) -> exact.Number | None:
    if epsilon is None:
        return None
    with suppress(InputError):
        if 0 < (tolerance := exact.number(epsilon)) < 1:
            return tolerance
    raise InputError(f"epsilon must be a number strictly between 0 and 1, not {exact.to_text(epsilon)}")


def _extreme(
    question: Question, goal: Literal["best", "worst"], epsilon: _Epsilon, time_limit: float | None
) -> Outcome:
    task = Task(goal, question.game, question, question.shortcuts, epsilon=_tolerance(epsilon))
    incumbent = _worked_on(task, time_limit)
    if incumbent.solution is None and incumbent.complete:
        raise none_exists(question)
    return _outcome(task, incumbent)


def _outcome(task: Task, incumbent: WelfareIncumbent) -> Outcome:
    if incumbent.solution is None:
        raise task.out_of_time(f"out of time before any candidate for the {incumbent.title} was found")
    return incumbent.outcome()


def _worked_on(task: Task, time_limit: float | None) -> WelfareIncumbent:
    """The incumbent after the planner's work."""
    with clock.limit(time_limit):
        if clock.is_limited():
            _share_knowledge(task)
            with suppress(OutOfTime):
                settle(task)
            _share_knowledge(task)
            return task.incumbent
    incumbent = _without_history(task)
    concept = task.question.concept if task.question else None
    WelfareIncumbent.of(task.game, incumbent.goal, concept, task.shortcuts).learn_from(incumbent)
    return incumbent


@cached_per_game
def _finished(game: Game) -> dict[_Asked, WelfareIncumbent]:
    """The answers to the questions without a time limit."""
    return {}


def _without_history(task: Task) -> WelfareIncumbent:
    asked = (task.goal, task.question.concept if task.question else None, task.shortcuts, task.epsilon)
    finished = _finished(task.game)
    if asked not in finished:
        # A shortcut may give up with `OutOfTime`, even without a limit, on a game that is beyond it.
        with FromScratch(), suppress(OutOfTime):
            settle(task)
        finished[asked] = task.incumbent
    elif is_explaining():
        explain(task.title, "memory", f"an earlier question gave {finished[asked].in_words()}")
    return finished[asked]


def _share_knowledge(task: Task) -> None:
    """Let the searches for the optimum and for the two extreme equilibria learn from each other."""
    if task.question is None:
        return
    incumbent = task.incumbent
    top = WelfareIncumbent.of(task.game, "optimum", None, task.shortcuts)
    other_goal: Literal["best", "worst"] = "worst" if task.goal == "best" else "best"
    opposite = WelfareIncumbent.of(task.game, other_goal, task.question.concept, task.shortcuts)
    if incumbent.solution is None:
        incumbent.solution = opposite.solution
        incumbent.value = opposite.value
        if opposite.complete and opposite.solution is None:
            incumbent.complete = True
    if task.goal == "best":
        incumbent.offer(bound=top.bound)
    if top.solution and incumbent.solution and top.beats(incumbent.value, top.value):
        top.offer(incumbent.solution)  # an unproven optimum must not lie below an equilibrium
