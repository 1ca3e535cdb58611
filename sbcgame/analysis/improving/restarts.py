"""Good partitions and extreme equilibria from many starts, for as long as the incumbent is open."""

import random
from collections.abc import Iterator
from contextlib import suppress
from itertools import count, filterfalse
from math import inf

from sbcgame import clock
from sbcgame.analysis.dynamics import follow, repaired, usual_start
from sbcgame.analysis.improving.local_search import Walk, first_allowed
from sbcgame.analysis.incumbent import WelfareIncumbent
from sbcgame.analysis.question import Question, from_shortcut
from sbcgame.analysis.random_move import draws_quickly
from sbcgame.anytime import Budget
from sbcgame.caching import progress_per_game
from sbcgame.errors import InputError
from sbcgame.games.game import Game
from sbcgame.partition import Partition
from sbcgame.parts import Concept
from sbcgame.results.answers import Run

# The part of the time left that one run of the dynamics may take, where others are to follow.
_ONE_RUN = Budget(share=0.3)
# The same for each of several runs that take turns.
_TURN_SHARE = 0.5
# A longer run of the dynamics seldom converges, and the complete searches wait for it.
_STEPS_PER_PLAYER = 200


def run_from(question: Question, start: Partition | None, order: str, pause: float = inf) -> Run | None:
    """A run of the dynamics, by default from the usual start. None if the model allows no partition."""
    first = usual_start(question) if start is None else repaired(question, start)
    most = _STEPS_PER_PLAYER * question.game.player_count
    if first is None:
        return None
    return follow(question, first, order, random.Random(0), most, pause=pause)


def _walk(incumbent: WelfareIncumbent, start: Partition) -> Walk:
    incumbent.attempts += 1
    return Walk(incumbent.game, start, incumbent.rising, random.Random(incumbent.attempts))


def better_partitions(incumbent: WelfareIncumbent, rounds: int | None) -> Iterator[Partition]:
    """Greedy merging, local search, and at first and under a time limit also the dynamics."""
    game = incumbent.game
    fresh = not incumbent.attempts
    start = incumbent.solution or first_allowed(game)
    if start is None:
        return
    yield start
    walk = _walk(incumbent, start)
    if fresh:
        alone = Partition.from_sorted(zip(game.players))
        yield from _plainest(game)
        if not game.forbidden(alone):
            walk.restart(alone)
        yield from _briefly(walk.merge_greedily())
        walk.restart(incumbent.solution or start)
        yield from walk.climb(1)
        if clock.is_limited() and game.default_concepts:
            with suppress(InputError):  # the concept may not apply to this game
                question = Question.about(game, game.default_concepts[0], incumbent.shortcuts)
                yield from _briefly(settled_from(question, None, by_shortcut=False))
        walk.restart(incumbent.solution or start)
    yield from walk.explore(rounds)


def _briefly(found: Iterator[Partition]) -> Iterator[Partition]:
    """The last that is found within one run's share of the time, if any."""
    return filter(None, [_ONE_RUN.last(found)])


def settled_from(
    question: Question, start: Partition | None, by_shortcut: bool = True, share: float = 1
) -> Iterator[Partition]:
    """The equilibrium that this start leads to, if any. The dynamics pause after `share` of the time left."""
    offered = question.by_shortcut("solve", start) if by_shortcut else NotImplemented
    if offered is not NotImplemented:
        yield from_shortcut(question.game, offered, "solve")
    else:
        yield from _by_dynamics(question, start, clock.deadline_in(clock.remaining() * share))


@progress_per_game
def _unfinished(game: Game, concept: Concept, shortcuts: bool) -> dict[Partition | None, Partition]:
    """By their starts, where the runs stand that time has stopped."""
    return {}


def _by_dynamics(question: Question, start: Partition | None, pause: float) -> Iterator[Partition]:
    """A run that was slow or went round goes on in random order, where that is the quicker one."""
    unfinished = _unfinished(question.game, question.concept, question.shortcuts)
    drawing = draws_quickly(question)
    reached = unfinished.get(start)
    order = "random" if reached and drawing else "first"
    run = run_from(question, reached or start, order, pause)
    if run is not None and run.end == "cycle" and drawing:
        run = run_from(question, run.final, "random", pause)
    unfinished.pop(start, None)
    if run is not None and run.end == "time limit":
        unfinished[start] = run.final
    elif run is not None and run.converged:
        yield run.final


def first_equilibrium(question: Question, start: Partition | None) -> Iterator[Partition]:
    """The run from `start` takes turns with those left unfinished, until one reaches an equilibrium."""
    unfinished = _unfinished(question.game, question.concept, question.shortcuts)
    starts = [start, *(other for other in unfinished if other != start)]
    while starts:
        for each in starts:
            clock.tick()
            found = next(settled_from(question, each, share=_TURN_SHARE), None)
            if found is not None:
                yield found
                return
        starts = [each for each in starts if each in unfinished]


def equilibria_near(question: Question, start: Partition | None) -> Iterator[Partition]:
    if start is not None:
        yield from _briefly(settled_from(question, start))


def _plainest(game: Game) -> list[Partition]:
    """All together and all alone, where the model allows that."""
    both = Partition([game.players]), Partition.from_sorted(zip(game.players))
    return list(filterfalse(game.forbidden, both))


def plain_equilibria(question: Question) -> Iterator[Partition]:
    return (plain for plain in _plainest(question.game) if question.first_fault(plain) is None)


def other_equilibria(
    incumbent: WelfareIncumbent, question: Question, rounds: int | None
) -> Iterator[Partition]:
    """The dynamics from the plainest starts, then from the incumbent, shaken or moved by local search."""
    game = incumbent.game
    if not incumbent.attempts:
        for plain in _plainest(game):
            yield from equilibria_near(question, plain)
    start = incumbent.solution or first_allowed(game)
    if start is None:
        return
    walk = _walk(incumbent, start)
    for done in count() if rounds is None else range(rounds):
        # Shakes of all strengths: up to one change for each player, for every fourth, or for every tenth.
        most_changes = 1 + game.player_count // walk.rng.choice((1, 4, 10))
        walk.shake(walk.rng.randint(1, most_changes))
        if done % 4 == 0:
            _ONE_RUN.last(walk.climb(1))
        for found in equilibria_near(question, walk.partition()):
            yield found
            welfare = game.welfare_value(found, shortcuts=False)
            # Among equals, move on.
            if incumbent.solution is None or not incumbent.beats(incumbent.value, welfare):
                start = found
        walk.restart(start)
