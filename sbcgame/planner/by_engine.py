"""The compiled engine as a row of the planner's table, and how a plain search gives way to it."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, cast

from sbcgame import clock
from sbcgame.analysis.exhaustive.allowed_coalitions import is_additive
from sbcgame.analysis.exhaustive.fragments import is_local
from sbcgame.anytime import Budget
from sbcgame.engine import when_to_compile
from sbcgame.engine.when_to_compile import Account, steps_until_repaid
from sbcgame.exact import Number
from sbcgame.explaining import explain
from sbcgame.extension.registry import shortcuts_apply
from sbcgame.partition import Partition
from sbcgame.planner.task import SEARCHABLE_PLAYERS, WITHOUT_SHORTCUTS, Declined, Task

if TYPE_CHECKING:
    from sbcgame.engine.engine import Engine

# From here on the engine takes seconds to go through all coalitions, and a caller may want only a few
# equilibria. So the plain search lists them for as long as each comes within so many steps.
_PLAYERS_OF_SLOW_TABLES = 18
_STEPS_FOR_THE_NEXT = 100_000
_FOR_THE_START = Budget(share=0.3)


def why_the_task_is_unfit(task: Task) -> str | None:
    """What rules the engine out whatever the concept is, and whatever has been asked before."""
    game = task.game
    if why := when_to_compile.why_the_game_is_unfit(game):
        return why
    if task.seeks_an_extreme and not is_additive(game):
        if not game.welfare_function.monotone:
            return f"the welfare {game.welfare_function.name} declares neither additive=True nor monotone"
        if task.purpose != "answer":
            return "the time is needed for the equilibrium"
    return when_to_compile.why_it_would_not_gain(game, task.symmetry)


def why_the_concept_is_unfit(task: Task) -> str | None:
    if task.question is None:
        return None
    return when_to_compile.why_the_concept_is_unfit(task.question.concept)


def _why_never(task: Task) -> str | None:
    if not (task.shortcuts and shortcuts_apply()):
        return WITHOUT_SHORTCUTS
    return why_the_task_is_unfit(task)


def _has_slow_tables(task: Task) -> bool:
    if task.seeks_an_extreme or task.game.player_count < _PLAYERS_OF_SLOW_TABLES:
        return False
    return is_local(task.about_concept)


def _steps_to_wait(task: Task) -> int:
    if task.engine_took_over:
        return 0
    if _has_slow_tables(task):
        return _STEPS_FOR_THE_NEXT
    if task.game.player_count >= when_to_compile.PLAYERS_TO_START_AT_ONCE:
        return 0
    return steps_until_repaid(Account.of(task.game, task.question))


def _why_not_now(task: Task) -> str | None:
    return why_the_concept_is_unfit(task) or task.engine_refusal or when_to_compile.why_it_cannot_load()


def why_not(task: Task) -> str | None:
    if why := _why_never(task) or _why_not_now(task):
        return why
    if steps := _steps_to_wait(task):
        return f"its start costs more than the plain search has so far; it takes over after {steps:,} steps"
    return None


def _started(task: Task) -> "Engine":
    """Raises `Declined` if it refuses the concept or the numbers."""
    engine = when_to_compile.started_engine(task.game, task.question, task.symmetry)
    if isinstance(engine, str):
        task.engine_refusal = engine
        raise Declined(engine)
    _stop_if_refused(task, engine)
    return engine


def _started_for_extremes(task: Task) -> "Engine":
    engine = _started(task)
    if is_additive(task.game):
        if not engine.adds_up:
            task.engine_refusal = "the welfare does not fit machine integers"
    elif engine.payoff_ranks is None:
        task.engine_refusal = "some payoffs are not fractions whose terms have at most 31 bits"
    if task.engine_refusal is not None:
        raise Declined(task.engine_refusal)
    return engine


def _stop_if_refused(task: Task, engine: "Engine") -> None:
    if engine.refusal is not None:
        task.engine_refusal = engine.refusal
        raise Declined(engine.refusal)


def _outruns_the_heuristics(task: Task) -> bool:
    """Once it is ready, the engine ends sooner than they do with few players, or where each check is dear."""
    if task.game.player_count <= SEARCHABLE_PLAYERS:
        return True
    # In between, the start depends on earlier questions, and so would a partition that the heuristics settle.
    if task.game.player_count < when_to_compile.PLAYERS_TO_START_AT_ONCE:
        return False
    return task.question is not None and task.question.concept.locality == "hereditary"


def goes_first(task: Task) -> bool:
    """Whether the heuristics are left out for the engine's sake. It is started here, to be sure of it."""
    if task.purpose == "start" or not _outruns_the_heuristics(task) or why_not(task):
        return False
    try:
        with _FOR_THE_START.spend() as spending:
            _started(task)
    except Declined:
        return False
    return not spending.ran_out


def improve(task: Task) -> None:
    engine = _started_for_extremes(task)
    before = task.incumbent.solution
    if is_additive(task.game):
        engine.settle(task.incumbent)
    else:
        engine.settle_by_payoffs(task.incumbent)
    if not task.incumbent.settled():
        _stop_if_refused(task, engine)
    if is_additive(task.game):
        task.tie_is_broken = task.incumbent.solution is not before and engine.improves_in_standard_order


def equilibria(task: Task) -> Iterator[Partition]:
    engine = _started(task)
    yield from engine.equilibria()
    _stop_if_refused(task, engine)


def first_of_equals(task: Task) -> Partition:
    """Of the partitions as good as the settled incumbent, the first in the standard order."""
    incumbent = task.incumbent
    engine = _started_for_extremes(task)
    if not is_additive(task.game):
        return engine.first_by_payoffs(incumbent)
    return engine.first_with(cast(Number, incumbent.value), incumbent.rising)


class HeadStart(clock.Turn):
    """A plain search's turn before the engine, whose steps count towards the engine's start.

    When they are spent the engine is started, and the turn ends only if it takes the task. If it refuses, the
    plain search goes on with nothing lost, and the concept's author hears why it is slow.
    """

    def __init__(self, task: Task) -> None:
        self._task = task
        self._account = Account.of(task.game, task.question)
        self._is_hopeful = _why_not_now(task) is None
        steps = _steps_to_wait(task) if self._is_hopeful else steps_until_repaid(self._account)
        super().__init__(steps, should_end=partial(_takes_over, task))

    @staticmethod
    def of(task: Task) -> "HeadStart | None":
        """None where the engine would not take any concept, or has nothing to wait for."""
        if _why_never(task) or (_why_not_now(task) is None and not _steps_to_wait(task)):
            return None
        return HeadStart(task)

    def renew(self) -> None:
        """For a listing that has just given an equilibrium."""
        if self._is_hopeful and self._task.engine_refusal is None and _has_slow_tables(self._task):
            self.steps = self.spent + _STEPS_FOR_THE_NEXT

    def book(self) -> None:
        when_to_compile.plain_steps[self._account] += self.spent


def _takes_over(task: Task) -> bool:
    """Start the engine, and say whether it takes the task."""
    if _why_not_now(task) is None:
        try:
            if task.seeks_an_extreme:
                _started_for_extremes(task)
            else:
                _started(task)
            task.engine_took_over = True
            return True
        except Declined as refusal:
            explain(task.title, "engine", f"does not apply: {refusal}")
    why = why_the_concept_is_unfit(task) or task.engine_refusal
    if task.question is not None and why is not None:
        when_to_compile.warn_of_a_slow_search(task.question.concept, why)
    return False
