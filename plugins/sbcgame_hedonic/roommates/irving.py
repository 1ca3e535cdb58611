"""Irving's algorithm (1985) for a stable matching from strict lists, which may be incomplete."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import TypeAlias

from sbcgame.clock import tick

_Table: TypeAlias = list[dict[int, None]]
"""What is left of each list, in order. Two players leave each other's lists together."""


def stable_partners(lists: Sequence[Sequence[int]]) -> list[int] | None:
    """Each player's partner, or itself, in a stable matching; None if there is none. Lists must be mutual."""
    table = [dict.fromkeys(choices) for choices in lists]
    _propose(table, range(len(table)))
    # Exactly these have a partner in every stable matching.
    matched = [player for player, left in enumerate(table) if left]
    for player in matched:
        while len(table[player]) > 1:
            rejected = [(one, next(iter(table[one]))) for one in _rotation(table, player)]
            for one, other in rejected:
                table[one].pop(other, None)
                table[other].pop(one, None)
            if not _propose(table, [one for pair in rejected for one in pair]):
                return None
    return [next(iter(left), player) for player, left in enumerate(table)]


def _propose(table: _Table, players: Iterable[int]) -> bool:
    """Let players propose until each is the last choice of its first choice, who drops everyone worse.

    Returns False if a player who had to propose had nobody left on its list.
    """
    waiting = list(players)
    all_chose = True
    while waiting:
        tick()
        proposer = waiting.pop()
        if table[proposer]:
            holder = next(iter(table[proposer]))
            while (worst := next(reversed(table[holder]))) != proposer:
                del table[holder][worst], table[worst][holder]
                waiting.append(worst)
        else:
            all_chose = False
    return all_chose


def _rotation(table: _Table, player: int) -> list[int]:
    """A cycle of players in which each one's second choice is the next one's first."""
    path: dict[int, int] = {}
    while player not in path:
        path[player] = len(path)
        second_choice = next(islice(table[player], 1, None))
        player = next(reversed(table[second_choice]))
    return list(path)[path[player] :]
