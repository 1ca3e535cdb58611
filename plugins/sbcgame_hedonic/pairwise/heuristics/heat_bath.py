"""The compiled step of annealing: each player in turn goes to the home that is best once noise is added."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from sbcgame.solver.kernel import kernel

Array: TypeAlias = NDArray[np.int64]
Word: TypeAlias = Any  # a machine integer

NOISE_BITS = 10


@kernel
def sweep(
    starts: Array,
    others: Array,
    bonds: Array,
    own: Array,
    bases: Array,
    factors: Array,
    noise: Array,
    places: Array,
    state: Array,
    most: Word,
    times: Word,
) -> None:
    """The first arguments are those of a `Graph` and a `Scoring`. `places` has the rows that are named below,
    and `state` the score, the best score, the seed, and how many homes are spare."""
    homes, best, sizes, totals, spare = places[0], places[1], places[2], places[3], places[4]
    pulls, seen, is_seen = places[5], places[6], places[7]
    score, seed, spares = state[0], state[2], state[3]
    for _ in range(times):
        for player in range(len(own)):
            home, count = homes[player], 1 + (sizes[homes[player]] > 1)
            seen[0], seen[1], is_seen[home] = home, spare[spares - 1], 1
            for at in range(starts[player], starts[player + 1]):
                other = homes[others[at]]
                pulls[other] += bonds[at]
                if not is_seen[other]:
                    is_seen[other], seen[count] = 1, other
                    count += 1
            size, total = sizes[home], totals[home]
            left = total - pulls[home] - own[player]
            loss = (total + bases[size]) * factors[size] - (left + bases[size - 1]) * factors[size - 1]
            target, gain, joined, record = home, loss, total, loss
            for at in range(count):
                other = seen[at]
                seed = (seed * 1103515245 + 12345) & 0x7FFFFFFF
                luck, size = noise[seed >> (31 - NOISE_BITS)], sizes[other]
                if not at:
                    record += luck
                elif size < most:
                    grown = totals[other] + pulls[other] + own[player]
                    change = (grown + bases[size + 1]) * factors[size + 1]
                    change -= (totals[other] + bases[size]) * factors[size]
                    if change + luck > record:
                        target, gain, joined, record = other, change, grown, change + luck
                pulls[other] = is_seen[other] = 0
            if target != home:
                spares -= not sizes[target]
                sizes[home] -= 1
                sizes[target] += 1
                homes[player], totals[home], totals[target] = target, left, joined
                score += gain - loss
                if not sizes[home]:
                    spare[spares] = home
                    spares += 1
        if score > state[1]:
            state[1] = score
            for player in range(len(own)):
                best[player] = homes[player]
    state[0], state[2], state[3] = score, seed, spares
