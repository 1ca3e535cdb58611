"""Moves in a random order, so that the first one that a definition accepts is a fair draw among them all.

With few players, the dynamics list all moves and pick one. With more, they shuffle those of
`unilateral_moves` or `migrations`. A concept that stops early, or has other kinds of move, is still listed in
full.
"""

import random
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import accumulate
from typing import TypeVar

from sbcgame.clock import tick
from sbcgame.moves.deviation import Deviation
from sbcgame.partition import Partition

Row = TypeVar("Row")
T = TypeVar("T")

_open: ContextVar["RandomOrder | None"] = ContextVar("random order", default=None)


class RandomOrder:
    """Takes the place of the first loop over moves from `partition`. Those come in rows, as of one player.

    It first gives all moves, shuffled. After `rehearse` it gives the row of the latest move, in order.
    """

    def __init__(self, partition: Partition, rng: random.Random) -> None:
        self.partition = partition
        self.rng = rng
        self.entered = False
        self.latest: Deviation | None = None
        self.rehearsed: list[Deviation] | None = None
        """The row's moves, once the definition has asked for them all."""
        self._row: int | None = None
        self._rehearsing = False

    @contextmanager
    def open(self) -> Iterator[None]:
        self.entered = False
        token = _open.set(self)
        try:
            yield
        finally:
            _open.reset(token)

    def rehearse(self) -> None:
        self._rehearsing = True

    def moves(
        self,
        rows: Sequence[Row],
        length: Callable[[Row], int],
        move_at: Callable[[Row, int], Deviation | None],
        in_order: Callable[[list[Row]], Iterator[Deviation]],
    ) -> Iterator[Deviation]:
        """The moves of all `rows` in a random order or, in a rehearsal, those of the latest row in order.

        A row's moves are numbered up to its `length`. `move_at` makes one, or gives None for a gap.
        """
        if self._rehearsing and self._row is not None:
            listed = list(in_order([rows[self._row]]))
            yield from listed
            self.rehearsed = listed
            return
        starts = [0, *accumulate(map(length, rows))]
        for position in _permutation(starts[-1], self.rng):
            self._row = bisect_right(starts, position) - 1
            move = move_at(rows[self._row], position - starts[self._row])
            if move is not None:
                self.latest = move
                yield move


def random_order_for(partition: Partition) -> RandomOrder | None:
    """For a helper that is about to list moves. Only the first to ask about the partition gets it."""
    shuffled = _open.get()
    if shuffled is None or shuffled.entered or shuffled.partition is not partition:
        return None
    shuffled.entered = True
    return shuffled


def in_turn(things: Iterable[T], partition: Partition) -> list[T]:
    """The `things` as they are, or shuffled while dynamics in random order draw a move from `partition`.

    A `check` shortcut that tries players in this order also serves those dynamics in large games.

    >>> in_turn(range(3), Partition([[0, 1, 2]]))
    [0, 1, 2]
    """
    ordered = list(things)
    shuffled = random_order_for(partition)
    if shuffled is not None:
        shuffled.rng.shuffle(ordered)
    return ordered


def _permutation(count: int, rng: random.Random) -> Iterator[int]:
    """A Fisher-Yates shuffle of `range(count)` that costs only as much as is read of it."""
    swapped: dict[int, int] = {}
    for last in reversed(range(count)):
        tick()
        chosen = rng.randrange(last + 1)
        yield swapped.get(chosen, chosen)
        swapped[chosen] = swapped.get(last, last)
