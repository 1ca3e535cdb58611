"""The arrival process, whatever the players foresee.

Players arrive in the order of their numbers. A player's *choice* is the coalition that it forms on arrival:
an earlier one with the player added at its end, or the player alone.
"""

from typing import TypeAlias

from sbcgame import Deviation, Game, InputError, Partition, allowed_in
from sbcgame.clock import tick
from sbcgame.exact import Value
from sbcgame.partition import Coalition, Fragment, Labelled, with_members

__all__: list[str] = []

State: TypeAlias = tuple[Coalition, ...]
"""The coalitions of those who have arrived, the oldest first."""


def state_before(partition: Partition, player: int) -> State:
    """The coalitions as they stood when `player` arrived, if the arrivals ended in `partition`."""
    return tuple(
        with_members(coalition, (p for p in coalition if p < player))
        for coalition in partition
        if coalition[0] < player
    )


def choice_of(partition: Partition, player: int) -> Coalition:
    """The choice that `player` made on arrival, if the arrivals ended in `partition`."""
    home = partition.coalition_of(player)
    return with_members(home, (p for p in home if p <= player))


def choices(game: Game, state: State, player: int) -> list[Coalition]:
    """The coalitions that the arriving player can form: with the oldest first, and alone last."""
    tick()
    allowed = allowed_in(game)
    hosts = (*state, *(allowed.openings(state) if len(state) < allowed.most_coalitions else ()))
    found = [joined for host in hosts if game.allows(joined := with_members(host, (*host, player)))]
    if allowed.by_partition and player == game.player_count - 1:
        return [choice for choice in found if allowed.whole(Partition(after(state, choice)))]
    return found


def after(state: State, choice: Coalition) -> State:
    """The state once the arriving player has made this `choice`."""
    if len(choice) == 1:
        return (*state, choice)
    return tuple([choice if coalition[0] == choice[0] else coalition for coalition in state])


def totals(game: Game, state: State) -> dict[int, Value]:
    """What each player present decides by: its payoff, or its owner's total, as if nobody else came."""
    paid = game.payoff_values(Fragment.from_sorted(state))
    for agent in game.agents or ():
        present = [player for player in agent if player in paid]
        paid.update(dict.fromkeys(present, sum(paid[player] for player in present)))
    return paid


def in_words(game: Game, choice: Coalition) -> str:
    """A choice for a message: "joining" a coalition, or "opening" a new one."""
    if choice[1:]:
        return f"joining {game.describe(with_members(choice, choice[:-1]))}"
    return f"opening a new {game.coalition_noun}" + (f", @{choice.label}" if type(choice) is Labelled else "")


def unreachable(game: Game, partition: Partition) -> str | None:
    """A sentence if a coalition would have to grow through one that the model does not allow."""
    for coalition in partition:
        for count in range(1, len(coalition)):
            tick()
            if not game.allows(part := with_members(coalition, coalition[:count])):
                stage = game.describe(part)
                return f"{game.describe(coalition)} cannot form, as the model does not allow {stage}"
    return None


def ending(state: State | None) -> Partition:
    """The partition for a final `state`. Raises InputError for None: the arrivals got stuck."""
    if state is None:
        raise InputError("the arrivals cannot end: the model allows some player no coalition when it comes")
    return Partition.from_sorted(state)


def replay(game: Game, partition: Partition, player: int, end: State) -> Deviation:
    """The move in which `player` and all who come later choose anew."""
    formed = tuple(set(end).difference(partition))
    return Deviation(game, partition, [p for coalition in formed for p in coalition if p >= player], formed)
