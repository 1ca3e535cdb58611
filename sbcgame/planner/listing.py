"""Listing partitions and equilibria."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain

from sbcgame import clock
from sbcgame.analysis.exhaustive.candidates import is_local
from sbcgame.analysis.exhaustive.local_equilibria import locally_stable
from sbcgame.analysis.partitions import feasible_partitions
from sbcgame.analysis.question import Question, from_shortcut, searches_the_game
from sbcgame.analysis.starting import surely_no_partition
from sbcgame.analysis.turn import TurnOver, keep_to_the_turn, turn_of
from sbcgame.engine.layout import MOST_PLAYERS
from sbcgame.engine.when_to_compile import engine_for, plain_turn, takes_over_later
from sbcgame.games.caches import caches_of
from sbcgame.games.game import Game
from sbcgame.games.symmetry import Symmetry, symmetry_of
from sbcgame.partition import Partition, PartitionLike
from sbcgame.parts import Concept

_PLAYERS_OF_SLOW_TABLES, _TICKS_FOR_THE_NEXT = range(18, MOST_PLAYERS + 1), 100_000


def representatives(question: Question, symmetry: Symmetry) -> Iterator[Partition]:
    """One equilibrium from each class under `symmetry`, which is the model's own or none."""
    offered = question.by_shortcut("equilibria")
    if offered is NotImplemented:
        return _by_definition(question, symmetry)
    return _offered(question, symmetry, iter(offered))


def _offered(question: Question, symmetry: Symmetry, offered: Iterator[PartitionLike]) -> Iterator[Partition]:
    game, constrained = question.game, caches_of(question.game).constrained
    full = symmetry_of(game, question.concept, assume=True)
    while True:
        try:
            found = next(offered)
        except StopIteration as stop:
            if stop.value is NotImplemented:  # a generator that declines must not read as "none exists"
                yield from _by_definition(question, symmetry)
            return
        # Validating a `Partition`'s players would cost as much as listing it.
        if isinstance(found, Partition) and not (constrained and game.forbidden(found)):
            partition = found
        else:
            partition = from_shortcut(game, found, "equilibria")
        if symmetry.trivial and not full.trivial:
            yield from full.orbit(partition)
        else:
            yield partition


def _by_definition(question: Question, symmetry: Symmetry) -> Iterator[Partition]:
    game, listed = question.game, list[Partition]()
    if surely_no_partition(game):
        return
    compilable = question.shortcuts and question.concept.anonymous
    # With slow tables the engine goes through all coalitions first; a caller may want only a few equilibria.
    slow = compilable and game.player_count in _PLAYERS_OF_SLOW_TABLES and is_local(question)
    if slow or takes_over_later(game, question, symmetry):
        found = _plainly(question, symmetry)
        with suppress(TurnOver):
            while True:
                with turn_of(_TICKS_FOR_THE_NEXT) if slow else plain_turn(game, question, ending=True):
                    partition = next(found, None)
                if partition is None:
                    return
                listed.append(partition)
                yield partition
    seen, engine = set(map(symmetry.key, listed)), engine_for(game, question, symmetry)
    found = _one_of_each(engine.equilibria(symmetry), symmetry) if engine else _plainly(question, symmetry)
    yield from (each for each in found if symmetry.key(each) not in seen) if seen else found


def _plainly(question: Question, symmetry: Symmetry) -> Iterator[Partition]:
    if is_local(question):
        yield from locally_stable(question, symmetry)
        return
    for partition in feasible_partitions(question.game, symmetry):
        keep_to_the_turn()
        if question.first_fault(partition) is None:
            yield partition


@searches_the_game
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
    up_to_symmetry: give one of those that differ only by an exchange of interchangeable players.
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
    deadline = clock.deadline_in(time_limit)
    with clock.until(deadline):
        found = representatives(question, symmetry)
    if not up_to_symmetry:
        found = chain.from_iterable(map(symmetry.orbit, found))
    elif symmetry.trivial:
        found = _one_of_each(found, symmetry_of(game, question.concept, assume=True))
    return _timed(found, deadline)


def _one_of_each(found: Iterator[Partition], symmetry: Symmetry) -> Iterator[Partition]:
    seen = set()
    for partition in found:
        if symmetry.trivial:
            yield partition
        elif (key := symmetry.key(partition)) not in seen:
            seen.add(key)
            yield partition


def _timed(found: Iterator[Partition], deadline: float) -> Iterator[Partition]:
    while True:
        with clock.until(deadline):
            partition = next(found, None)
            if partition is None:
                return
            clock.tick()
        yield partition
