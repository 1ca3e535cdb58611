"""The bridge between a game's players and the integer patterns that the algorithms work on."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import islice, repeat
from typing import cast

import sbcgame
from sbcgame import Game, InputError, Partition
from sbcgame.caching import cached_per_game
from sbcgame.errors import excerpt
from sbcgame.partition import Coalition, PartitionLike
from sbcgame_sbc.bins.patterns import Packing, Pattern, Stock, pattern_of
from sbcgame_sbc.model import BinCovering, CoveringGame, SizedGame
from sbcgame_sbc.payoff import proportional


class Items:
    """A game's sizes and volume, scaled to integers.

    >>> import sbcgame
    >>> Items(sbcgame.new_game("sbc", sizes=[2, 2, 1, 1], volume=3)).stock
    Counter({2: 2, 1: 2})
    """

    def __init__(self, game: SizedGame) -> None:
        self.sizes = game.integer_sizes
        self.volume = game.integer_volume

    @cached_property
    def stock(self) -> Stock:
        """How many items there are of each size."""
        return Counter(self.sizes)

    def pattern(self, coalition: Iterable[int]) -> Pattern:
        """The sizes of these players' items, largest first."""
        return pattern_of(map(self.sizes.__getitem__, coalition))

    def totals(self, partition: Iterable[Iterable[int]]) -> Iterator[int]:
        """The total size of each bin, in order."""
        return map(sum, map(map, repeat(self.sizes.__getitem__), partition))

    def packing(self, partition: Partition) -> Packing:
        """The partition without its players: how many bins it has of each pattern."""
        unsorted = Counter(map(tuple, map(map, repeat(self.sizes.__getitem__), partition)))
        packing: Packing = Counter()
        for sizes, copies in unsorted.items():
            packing[pattern_of(sizes)] += copies
        return packing

    def partition(self, packing: Packing, start: Iterable[Coalition] | None = None) -> Partition:
        """Turn a packing into a partition, by giving each of its sizes to a player of that size.

        Bins of `start` whose patterns the packing has stay as they are. Players that the packing has no
        place for share one more bin. This ignores the time limit, so that an answer in hand is never lost.
        """
        bins: list[Iterable[int]] = []
        free: Iterable[tuple[int, int]] = enumerate(self.sizes)
        if start is not None:
            packing = packing.copy()
            moving: list[int] = []
            for coalition in start:
                pattern = self.pattern(coalition)
                if packing[pattern]:
                    packing[pattern] -= 1
                    bins.append(coalition)
                else:
                    moving += coalition
            free = ((player, self.sizes[player]) for player in moving)
        owners: defaultdict[int, list[int]] = defaultdict(list)
        for player, size in free:
            owners[size].append(player)
        queues = {size: iter(players) for size, players in owners.items()}
        for pattern, copies in packing.items():
            if copies:
                # Each tuple of the zip draws one player from the queue of each size in the pattern.
                bins += islice(zip(*map(queues.__getitem__, pattern), strict=False), copies)
        bins.append([player for queue in queues.values() for player in queue])
        return Partition(bins)

    def offers(self, packings: Iterable[tuple[Packing, int]]) -> Iterator[tuple[Partition, int]]:
        """Turn (packing, bound) pairs into (partition, bound) pairs.

        An unchanged packing is not dealt out again.
        """
        latest: Packing = Counter()
        partition = None
        for packing, bound in packings:
            if partition is None or packing != latest:
                latest = packing.copy()
                partition = self.partition(packing)
            yield partition, bound

    def by_falling_size(self) -> list[int]:
        """The players, the owner of the largest item first."""
        return sorted(range(len(self.sizes)), key=self.sizes.__getitem__, reverse=True)

    def bin_like(self, pattern: Pattern, partition: Partition, but: Coalition = ()) -> Coalition:
        """The first bin of the partition that has this pattern and is not `but`. There must be one."""
        total = sum(pattern)
        bins = zip(partition, self.totals(partition), strict=True)
        return next(one for one, its in bins if its == total and one != but and self.pattern(one) == pattern)

    def pick(self, players: Iterable[int], pattern: Pattern) -> list[int]:
        """Some of the players, whose sizes are the pattern."""
        wanted = Counter(pattern)
        picked = []
        for player in players:
            if wanted[self.sizes[player]]:
                wanted[self.sizes[player]] -= 1
                picked.append(player)
        return picked


def items_in(game: Game, *, selfish: bool = True) -> Items:
    """The game's items, or InputError unless it is an unconstrained game of the model sbc.

    A caller that relies on the proportional rule leaves `selfish` true, which refuses other rules too.
    """
    if type(game) is not BinCovering:
        given = f"one of the model {game.model}" if isinstance(game, Game) else excerpt(game)
        raise InputError(f"this algorithm needs a game of the model sbc, not {given}")
    if selfish and game.payoff_rule is not proportional:
        raise InputError(f"this algorithm needs the proportional payoff rule, not {game.payoff_rule.name}")
    if not sbcgame.allowed_in(game).everything:
        raise InputError("this algorithm needs a game without constraints")
    return _items(game)


@cached_per_game
def _items(game: SizedGame) -> Items:
    return Items(game)


def admitted(
    game: Game, given: PartitionLike, requirement: Callable[[CoveringGame, Partition], str | None]
) -> Partition:
    """`given` as a partition, if it is reasonable or rational as required."""
    partition = game.partition(given)
    if why := requirement(cast(CoveringGame, game), partition):
        raise InputError(why)
    return partition
