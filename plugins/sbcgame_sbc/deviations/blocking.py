"""A cover whose items all gain by forming it, which refutes a strong equilibrium.

An item gains exactly if it comes from the leftover or from a heavier bin (Cao and Yang, Lemma 5). So the
bins join a pool from the heaviest down, and each time the pool is searched for a cover lighter than the
latest bin.
"""

from collections import Counter
from itertools import groupby

from sbcgame_sbc.bins.patterns import Packing, Pattern, lots, stock_of
from sbcgame_sbc.bins.subset_sum import lightest_cover, with_lots

# Up to this volume a bitset of the pool's sums spares most searches. Beyond, it costs more than it saves.
BITSET_VOLUME = 1 << 22


def blocking_cover(packing: Packing, volume: int) -> Pattern | None:
    """A cover made of items from the leftover and from heavier bins, if the reasonable packing has one."""
    leftover = Counter({pattern: 1 for pattern in packing if sum(pattern) < volume})
    pool = stock_of(leftover)
    restless = sorted((pattern for pattern in packing if sum(pattern) > volume), key=sum, reverse=True)
    sums = with_lots(1, lots(pool, pool), 2 * volume) if volume <= BITSET_VOLUME else None
    for total, patterns in groupby(restless, key=sum):
        arrivals = stock_of(Counter({pattern: packing[pattern] for pattern in patterns}))
        pool.update(arrivals)
        if sums is not None:
            sums = with_lots(sums, lots(arrivals, arrivals), min(total, 2 * volume))
            if total <= 2 * volume and not sums >> volume:
                continue
        if cover := lightest_cover(pool, volume, below=total):
            return cover
    return None
