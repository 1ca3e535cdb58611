"""The bookkeeping of a search that splits a stock of things exactly into listed parts."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from sbcgame.clock import ticking


def bitset(positions: Iterable[int]) -> int:
    """The integer with just these bits. Setting them one by one would copy the whole integer each time."""
    chosen = list(positions)
    octets = bytearray(max(chosen, default=0) // 8 + 1)
    for position in chosen:
        octets[position >> 3] |= 1 << (position & 7)
    return int.from_bytes(octets, "little")


class ExactCover:
    """Which of the listed `parts` can still be made of what is left of a stock. The search is the caller's.

    A stock has the number of things of each kind, and no entry for a kind that is used up. A part is a sorted
    sequence of kinds, rising or falling, and may be taken several times. A set of parts is an integer, in
    which the part at position p has the bit `1 << p`. The *live* parts are those that a branch may still use.

    >>> stock = {5: 1, 3: 2}
    >>> cover = ExactCover([(5, 3), (3, 3), (3,)], stock)
    >>> bin(cover.options(stock, cover.everything))
    '0b1'
    >>> left, live = cover.take((5, 3), stock, cover.everything)
    >>> left, bin(live)
    ({3: 1}, '0b100')
    """

    def __init__(self, parts: Sequence[Sequence[int]], stock: Mapping[int, int]) -> None:
        self.everything = (1 << len(parts)) - 1
        """The set of all parts."""
        positions: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
        for position, part in enumerate(ticking(parts)):
            previous = None
            earlier = 0
            for kind in part:
                earlier = earlier + 1 if kind == previous else 0
                previous = kind
                positions[kind, earlier].append(position)
        self.more_than = {kind: [0] * (count + 1) for kind, count in stock.items()}
        """`more_than[kind][count]` is the set of the parts with more than `count` things of the kind."""
        for (kind, count), needing in positions.items():
            self.more_than[kind][count] = bitset(needing)

    def take(self, part: Sequence[int], left: dict[int, int], live: int) -> tuple[dict[int, int], int]:
        """What is left beside the part, and the live parts that can still be made of that."""
        rest = left.copy()
        spent = 0
        for kind in part:
            rest[kind] -= 1
            spent |= self.more_than[kind][rest[kind]]
            if not rest[kind]:
                del rest[kind]
        return rest, live ^ (live & spent)

    def options(self, left: Mapping[int, int], live: int) -> int:
        """The live parts to branch on: those with the kind that is in the fewest. Every cover uses one."""
        more_than = self.more_than
        return min([live & more_than[kind][0] for kind in left], key=int.bit_count, default=0)

    def places_all(self, left: Mapping[int, int], live: int) -> bool:
        """Whether each kind that is left is in some live part."""
        more_than = self.more_than
        return all(live & more_than[kind][0] for kind in left)
