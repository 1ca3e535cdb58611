"""Each arriving player foresees the later ones: the subgame-perfect outcomes, by backward induction."""

from collections.abc import Iterator
from typing import NamedTuple

import sbcgame
from sbcgame import Deviation, Game, Partition
from sbcgame.caching import cached_per_game
from sbcgame.exact import Value, to_text
from sbcgame.partition import Coalition
from sbcgame_variants.online import arrival
from sbcgame_variants.online.arrival import State

# States with more players than this are solved again when asked for, which bounds the memory.
_REMEMBERED_PLAYERS = 9


class _Subgame(NamedTuple):
    """The game from one state on. Payoffs are the final ones of the players already present."""

    outcomes: frozenset[tuple[Value, ...]]  # under every breaking of ties
    end: State  # when ties go to the oldest coalition
    end_payoffs: tuple[Value, ...]
    assured: Value = 0  # what the next player gets by `safest`, however the later ones break ties
    safest: Coalition = ()


def _finished(game: Game, state: State) -> _Subgame:
    """The subgame in which everybody has arrived, so that `state` is its only outcome."""
    paid = tuple(map(arrival.totals(game, state).__getitem__, game.players))
    return _Subgame(frozenset([paid]), state, paid)


def _decided(options: dict[Coalition, _Subgame]) -> _Subgame:
    """The subgame of an arriving player, from the solved subgame after each of its choices.

    An outcome stands if each other choice has an outcome that is no better for the chooser. That is so
    exactly if it pays at least the greatest of the choices' floors, a floor being the least that a choice can
    end in. The chooser's payoff is the last of each tuple, and is dropped from the result.
    """
    floors = {choice: min(paid[-1] for paid in later.outcomes) for choice, later in options.items()}
    safest = max(floors, key=floors.__getitem__)
    outcomes = (p[:-1] for later in options.values() for p in later.outcomes if p[-1] >= floors[safest])
    played = max(options.values(), key=lambda later: later.end_payoffs[-1])
    return _Subgame(frozenset(outcomes), played.end, played.end_payoffs[:-1], floors[safest], safest)


@cached_per_game
def _subgames(game: Game) -> dict[State, _Subgame | None]:
    """Those that have been solved, by the states that they start from."""
    return {}


def _solved(game: Game, root: State, first: int) -> _Subgame | None:
    """The subgame in which the player `first` arrives in the state `root`; None if the arrivals cannot end.

    It is a backward induction, depth first, with a stack in place of recursion.
    """
    known = _subgames(game)
    passing: dict[State, _Subgame | None] = {}  # solved, but kept only until the state before has used them
    stack = [] if root in known else [(root, first)]
    while stack:
        state, player = stack[-1]
        following = {choice: arrival.after(state, choice) for choice in arrival.choices(game, state, player)}
        if player == game.player_count - 1:
            passing.update({end: _finished(game, end) for end in following.values()})
        if unsolved := [(s, player + 1) for s in following.values() if s not in known and s not in passing]:
            stack += unsolved
            continue
        # All that can follow is solved, so this player's choice can be decided.
        later = {choice: known[s] if s in known else passing.pop(s) for choice, s in following.items()}
        options = {choice: subgame for choice, subgame in later.items() if subgame}
        (known if player <= _REMEMBERED_PLAYERS else passing)[state] = _decided(options) if options else None
        stack.pop()
    return known[root] if root in known else passing[root]


def play_farsighted(game: Game) -> Partition:
    """Where farsighted arrivals end if all know that a tie goes to the oldest coalition, a new one last.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[1, 1, 2], volume=3)
    >>> play_farsighted(game)
    Partition([[0, 1, 2]])
    """
    whole = _solved(game, (), 0)
    return arrival.ending(whole.end if whole else None)


@sbcgame.concept("online-farsighted", anonymous=False)
def online_farsighted(game: Game, partition: Partition) -> Iterator[Deviation | str]:
    """Players who arrive in turn and foresee the later ones can end here in a subgame-perfect equilibrium.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[1, 1, 2], volume=3)
    >>> sbcgame.check(game, "0|1|2", "online-farsighted").stable
    False
    """
    if why := arrival.unreachable(game, partition):
        yield why
        return
    paid = arrival.totals(game, partition.coalitions)
    for player in reversed(game.players):
        subgame = _solved(game, arrival.state_before(partition, player), player)
        if subgame and subgame.assured > paid[player]:
            taken = arrival.in_words(game, arrival.choice_of(partition, player))
            yield (
                f"player {game.label(player)} ends with {to_text(paid[player])} by {taken}, "
                f"but with at least {to_text(subgame.assured)} by {arrival.in_words(game, subgame.safest)}"
            )
            yield arrival.replay(game, partition, player, subgame.end)
            return
