"""One matrix of each class that differs only by renaming the players: the greatest, read row by row.

The rows are chosen one after another. A choice is dropped as soon as some renaming puts greater rows in
front, which is known from the rows chosen so far. So the work follows the number of classes.
"""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from heapq import merge
from itertools import groupby
from typing import TypeAlias

import attrs

from sbcgame import InputError
from sbcgame.clock import tick
from sbcgame.combinatorics import product
from sbcgame.exact import Number

_MOST_PLAYERS = 100  # the very first matrix has as many renamings as the players have orders

_Row: TypeAlias = tuple[Number, ...]
_Rows: TypeAlias = tuple[_Row, ...]
_Renaming: TypeAlias = tuple[tuple[int, ...], tuple[tuple[int, ...], ...]]
"""The players put in front, and the rest in blocks whose order is settled, though not the order within."""


@attrs.frozen
class WholeValues:
    """The whole numbers from `least`, which is not above zero, to `most`; those nearest to zero first."""

    least: int
    most: int

    def __iter__(self) -> Iterator[int]:
        return merge(range(-1, self.least - 1, -1), range(self.most + 1), key=abs)


def greatest_matrices(count: int, choices: Iterable[Number], symmetric: bool) -> Iterator[_Rows]:
    """Yield each class's greatest matrix with a zero diagonal and other entries in `choices`.

    They come in the order in which `product(choices)` would give their entries.
    """
    if count > _MOST_PLAYERS:
        raise InputError(f"all matrices are listed for at most {_MOST_PLAYERS} players; draw larger games")

    def completions(rows: _Rows, ties: list[_Renaming]) -> Iterator[_Rows]:
        """The greatest matrices that begin with `rows`.

        `ties` are the partial renamings that give the same rows.
        """
        player = len(rows)
        # Those that can put the new player next, the longest first: it is the likeliest to object.
        waiting = [tie for tie in reversed(ties) if player in tie[1][0]]
        earlier = [(row[player],) if symmetric else choices for row in rows]
        for row in product(*earlier, (0,), *[choices] * (count - player - 1)):
            grown = (*rows, row)
            found: list[_Renaming] = []
            for tie in waiting:
                if beats(grown, tie, player, found):
                    break
            else:
                if player + 1 == count:
                    yield grown
                else:
                    yield from completions(grown, [*ties, *found])

    def beats(rows: _Rows, tie: _Renaming, player: int, ties: list[_Renaming]) -> bool:
        """Whether a renaming that goes on with this player gives greater rows. `ties` gets the equal ones."""
        row, longer = _placed(rows[player], tie, player)
        if row != rows[len(tie[0])]:
            return row > rows[len(tie[0])]
        if longer[1]:
            tick()
            ties.append(longer)
            for following in longer[1][0]:
                if following < len(rows) and beats(rows, longer, following, ties):
                    return True
        return False

    return completions((), [((), (tuple(range(count)),))])


@lru_cache(maxsize=2**14)
def _placed(row: _Row, renaming: _Renaming, player: int) -> tuple[_Row, _Renaming]:
    """The greatest that the player's row can be if it comes next, and the extended renaming."""
    front = (*renaming[0], player)
    blocks: list[tuple[int, ...]] = []
    for block in renaming[1]:
        falling = sorted((other for other in block if other != player), key=row.__getitem__, reverse=True)
        blocks += (tuple(alike) for _, alike in groupby(falling, row.__getitem__))
    greatest = tuple([row[other] for block in (front, *blocks) for other in block])
    return greatest, (front, tuple(blocks))
