"""Listing equilibria."""

from collections.abc import Iterator
from itertools import chain

from sbcgame import clock
from sbcgame.analysis.question import Question, searches_the_game
from sbcgame.errors import OutOfTime
from sbcgame.games.game import Game
from sbcgame.games.guard import guarded
from sbcgame.games.symmetry import Symmetry, symmetry_of
from sbcgame.partition import Partition
from sbcgame.parts import Concept
from sbcgame.planner.plan import equilibria_for
from sbcgame.planner.task import Task
from sbcgame.registry import current_registry


def representatives(question: Question, symmetry: Symmetry) -> Iterator[Partition]:
    """One equilibrium from each class under `symmetry`, which is the model's own or none."""
    return equilibria_for(_task(question, symmetry))


def _task(question: Question, symmetry: Symmetry) -> Task:
    return Task("equilibria", question.game, question, question.shortcuts, symmetry=symmetry)


@searches_the_game
@guarded
def equilibria(
    game: Game,
    concept: Concept | str,
    up_to_symmetry: bool = False,
    *,
    time_limit: float | None = None,
    shortcuts: bool = True,
) -> Iterator[Partition]:
    """The stable partitions, lazily and each once.

    concept: a name or an object.
    up_to_symmetry: give one of those that differ only by an exchange of interchangeable players or labels.
    time_limit: seconds from this call, after which the iterator raises `OutOfTime`.
    shortcuts: False answers from the definitions alone.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[2, 2, 1, 1], volume=3)
    >>> sorted(map(str, sbcgame.equilibria(game, "sne")))
    ['0,2|1,3', '0,3|1,2']
    """
    question = Question.about(game, concept, shortcuts)
    # A request for symmetry vouches for a concept, which is written in payoffs, but not for a payoff rule.
    symmetry = symmetry_of(game, question.concept, assume=up_to_symmetry and bool(game.payoff_rule.anonymous))
    if (
        symmetry.labels
        and not up_to_symmetry
        and current_registry().shortcut("equilibria", game, question.concept)
    ):
        symmetry = Symmetry(game.players)  # the shortcut lists every labelling, and in its own order
    deadline = clock.deadline_in(time_limit)
    task = _task(question, symmetry)
    found = equilibria_for(task)
    if not up_to_symmetry and symmetry.labels is not None:
        found = symmetry.labels.with_copies(found)
    elif not up_to_symmetry and not symmetry.trivial:
        found = chain.from_iterable(map(symmetry.orbit, found))
    elif up_to_symmetry and symmetry.trivial:
        found = symmetry_of(game, question.concept, assume=True).one_of_each(found)
    return _timed(task, found, deadline)


def _timed(task: Task, found: Iterator[Partition], deadline: float) -> Iterator[Partition]:
    while True:
        try:
            with clock.until(deadline):
                partition = next(found, None)
                if partition is None:
                    return
                clock.tick()
        except OutOfTime as error:
            raise task.out_of_time(error) from None
        yield partition
