"""Tuples in the order of `itertools`, for a model's `family`.

`itertools` reads its pools to the end before it gives the first tuple, which a bound of 10^12 does not allow.
These read a pool only as far as they get, and keep the time limit.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, repeat
from typing import Generic, TypeVar

from sbcgame.clock import tick, ticking
from sbcgame.errors import InputError, excerpt
from sbcgame.limits import MAX_PLAYERS

__all__ = ["multisets", "product"]

T = TypeVar("T")


class _Pool(Generic[T]):
    """Things that are read only as far as they are asked for. `known` has those at hand so far."""

    def __init__(self, things: Iterable[T]) -> None:
        self._read: list[T] = []
        self.known: Sequence[T] = self._read
        self._unread: Iterator[T] = iter(())
        if isinstance(things, Sequence):
            self.known = things
        else:
            self._unread = iter(things)

    def has(self, position: int) -> bool:
        """Whether there is a thing at this `position`. Ask in order. A range may be too long for `len`."""
        if position == len(self._read):
            self._read += islice(self._unread, 1)
        return bool(self.known[position : position + 1])


def _tuples(pools: Sequence[_Pool[T]], rising: bool) -> Iterator[tuple[T, ...]]:
    """The tuples with an entry from each pool, counted up like an odometer.

    The last place that can advance does so. The places after it begin anew: at the same position if `rising`,
    which gives multisets, and else at the first.
    """
    tick()
    if not all(pool.has(0) for pool in ticking(pools)):
        return
    positions = [0] * len(pools)
    entries = [pool.known[0] for pool in ticking(pools)]
    while True:
        yield tuple(entries)
        tick()
        for place in reversed(range(len(pools))):
            following = positions[place] + 1
            if pools[place].has(following):
                break
        else:
            return
        for later in range(place, len(pools)):
            positions[later] = following if rising or later == place else 0
            entries[later] = pools[later].known[positions[later]]


def product(*pools: Iterable[T]) -> Iterator[tuple[T, ...]]:
    """The tuples with an entry from each of the `pools`, as `itertools.product` gives them.

    >>> next(product(range(10**12), range(5, 10**12)))
    (0, 5)
    """
    return _tuples([_Pool(pool) for pool in ticking(pools)], rising=False)


def multisets(pool: Iterable[T], length: int) -> Iterator[tuple[T, ...]]:
    """The tuples of `length` entries of the `pool`, as `itertools.combinations_with_replacement` gives them.

    >>> next(multisets(range(1, 10**12), 3))
    (1, 1, 1)
    """
    if length > MAX_PLAYERS:
        raise InputError(f"a list of {excerpt(length)} entries is above the limit of {MAX_PLAYERS:,}")
    return _tuples(list(repeat(_Pool(pool), length)), rising=True)
