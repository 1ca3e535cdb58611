"""Finding one equilibrium."""

from contextlib import suppress

from sbcgame import clock
from sbcgame.analysis.question import Question
from sbcgame.analysis.starting import allowed_partitions, no_partition
from sbcgame.errors import NoEquilibrium, OutOfTime
from sbcgame.exact.extended import UndefinedSum
from sbcgame.games.caches import allowed_in
from sbcgame.games.game import Game
from sbcgame.games.guard import guarded
from sbcgame.games.symmetry import symmetry_of
from sbcgame.partition import Partition, PartitionLike
from sbcgame.parts import Concept
from sbcgame.planner.listing import representatives
from sbcgame.planner.plan import equilibria_for
from sbcgame.planner.task import Task

# Up to here a complete search is quick enough to spend on keeping the start's welfare.
_SEARCHABLE_PLAYERS = 12


def none_exists(question: Question) -> NoEquilibrium:
    game, why = question.game, ""
    with suppress(OutOfTime):
        if not allowed_in(game).everything and not any(allowed_partitions(game, game.players)):
            why = f": {no_partition(game)}"
    return NoEquilibrium(f"no {question.concept.name} equilibrium exists in this game{why}")


@guarded
def solve(
    game: Game,
    concept: Concept | str,
    start: PartitionLike | None = None,
    *,
    time_limit: float | None = None,
    shortcuts: bool = True,
) -> Partition:
    """One equilibrium. Raises `NoEquilibrium` if none exists.

    Without a shortcut it follows the dynamics, and searches all partitions if they do not converge. With at
    most 12 players it also searches if they end below the welfare of `start`.

    concept: a name or an object.
    start: a partition to improve.
    time_limit: seconds, after which it raises `OutOfTime`.
    shortcuts: False answers from the definitions alone.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[2, 2, 1, 1], volume=3)
    >>> game.welfare(sbcgame.solve(game, "sne"))
    2
    """
    question = Question.about(game, concept, shortcuts)
    given = None if start is None else game.feasible_partition(start)
    task = Task("solve", game, question, shortcuts, start=given)
    with clock.limit(time_limit):
        try:
            found = next(equilibria_for(task), None)
        except OutOfTime as error:
            raise task.out_of_time(error) from None
        if found is None:
            raise none_exists(question)
        if given is not None and not task.settled_by_shortcut and game.player_count <= _SEARCHABLE_PLAYERS:
            with suppress(UndefinedSum):  # an equilibrium needs no welfare
                return _no_worse_than(question, given, found)
        return found


def _no_worse_than(question: Question, start: Partition, found: Partition) -> Partition:
    game = question.game

    def better(one: Partition, other: Partition) -> bool:
        welfares = (game.welfare_value(p, shortcuts=question.shortcuts) for p in (one, other))
        return game.welfare_function.prefers(*welfares)

    if better(start, found):
        with suppress(OutOfTime):
            for candidate in representatives(question, symmetry_of(game, question.concept)):
                found = candidate if better(candidate, found) else found
                if not better(start, found):
                    break
    return found
