"""Each arriving player takes what pays most at that moment."""

from collections.abc import Iterator

import sbcgame
from sbcgame import Deviation, Game, Partition
from sbcgame.exact import Value, to_text
from sbcgame.partition import Coalition
from sbcgame_variants.online import arrival
from sbcgame_variants.online.arrival import State


def _offers(game: Game, state: State, player: int) -> dict[Coalition, Value]:
    """For each choice of the arriving `player`, what it would get if nobody else came."""
    options = arrival.choices(game, state, player)
    if game.externalities or game.agents:
        return {choice: arrival.totals(game, arrival.after(state, choice))[player] for choice in options}
    return {choice: game.coalition_values(choice)[player] for choice in options}


def _play(game: Game, state: State, first: int) -> State | None:
    """The final state when the players from `first` on arrive; None if one of them has no choice."""
    for player in game.players[first:]:
        if not (offers := _offers(game, state, player)):
            return None
        state = arrival.after(state, max(offers, key=offers.__getitem__))
    return state


def play_myopic(game: Game) -> Partition:
    """Where myopic arrivals end if a tie goes to the oldest coalition, and to a new one last.

    Raises `InputError` if the arrivals reach no partition that the game allows.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[1, 1, 2], volume=3)
    >>> play_myopic(game)
    Partition([[0, 1, 2]])
    """
    return arrival.ending(_play(game, (), 0))


@sbcgame.concept("online-myopic", anonymous=False, selfish=False)
def online_myopic(game: Game, partition: Partition) -> Iterator[Deviation | str]:
    """Players who arrive in turn and take what pays most at once can end here, by some breaking of ties.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[1, 1, 2], volume=3)
    >>> sbcgame.check(game, "0|1|2", "online-myopic").stable
    False
    """
    if why := arrival.unreachable(game, partition):
        yield why
        return
    state: State = ()
    for player in game.players:
        offers, taken = _offers(game, state, player), arrival.choice_of(partition, player)
        best = max(offers, key=offers.__getitem__)
        if offers[best] > offers[taken]:
            yield (
                f"on arrival player {game.label(player)} gets {to_text(offers[taken])} by "
                f"{arrival.in_words(game, taken)}, "
                f"but {to_text(offers[best])} by {arrival.in_words(game, best)}"
            )
            if end := _play(game, state, player):
                yield arrival.replay(game, partition, player, end)
            return
        state = arrival.after(state, taken)
