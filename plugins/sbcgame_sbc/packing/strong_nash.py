"""The core, which here is also the set of strong Nash equilibria.

Take any joint move, and the fullest bin that a mover leaves or enters. Afterwards some bin is fuller than
that one was, and all its items come from bins no fuller: they could as well have broken away together.
"""

from collections import Counter
from itertools import groupby

from sbcgame.clock import tick
from sbcgame_sbc.bins.patterns import Packing, Pattern, Stock, lots, stock_of, take
from sbcgame_sbc.bins.subset_sum import lightest_cover, with_lots

# Up to this volume a bitset of the pool's sums spares most searches. Beyond, it costs more than it saves.
BITSET_VOLUME = 1 << 22


def blocking_bin(packing: Packing, volume: int) -> Pattern | None:
    """A bin that fits, and is fuller than every bin that its items come from.

    >>> from collections import Counter
    >>> blocking_bin(Counter([(2,), (1,)]), 3)
    (2, 1)
    """
    pool: Stock = Counter()
    sums = 1
    for total, patterns in groupby(sorted(packing, key=sum), key=sum):
        if total == volume:
            break
        arrivals = stock_of(Counter({pattern: packing[pattern] for pattern in patterns}))
        pool.update(arrivals)
        if volume <= BITSET_VOLUME:
            sums = with_lots(sums, lots(arrivals, arrivals, volume), volume + 1)
            if not sums >> total + 1:
                continue
        if found := lightest_cover(pool, total + 1, below=volume + 1):
            return found
    return None


def strong_equilibrium(packing: Packing, volume: int) -> Packing:
    """Keep the full bins. Of the other items take a fullest bin while it lasts, and repeat.

    >>> from collections import Counter
    >>> strong_equilibrium(Counter([(2,), (1,)]), 3)
    Counter({(2, 1): 1})
    """
    bins = Counter({pattern: copies for pattern, copies in packing.items() if sum(pattern) == volume})
    stock = stock_of(packing - bins)
    ceiling = volume
    while stock:
        fullest = _fullest_bin(stock, ceiling)
        ceiling = sum(fullest)  # fewer items make no fuller bin
        bins[fullest] += take(stock, fullest)
    return bins


def _fullest_bin(stock: Stock, ceiling: int) -> Pattern:
    """The items of the greatest total up to `ceiling`, which no single item may exceed.

    It asks for a bin ever further below the ceiling, and once there is one, bisects.
    """
    best: Pattern = (max(stock),)
    step = 1
    while sum(best) < ceiling:
        tick()
        target = max(ceiling + 1 - step, (sum(best) + ceiling + 1) // 2)
        if found := lightest_cover(stock, target, below=ceiling + 1):
            best = found
        else:
            ceiling = target - 1
            step *= 4
    return best
