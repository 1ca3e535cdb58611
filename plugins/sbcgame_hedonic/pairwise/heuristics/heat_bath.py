"""The compiled step of annealing: each player in turn goes to the home that is best once noise is added.

A *home* is the number of a coalition. The words for the graph and the score are those of `hill_climbing`.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from sbcgame.solver.kernel import kernel

Array: TypeAlias = NDArray[np.int64]
Word: TypeAlias = Any  # a machine integer

NOISE_BITS = 10  # the table of noise has 2**NOISE_BITS entries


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
    """Give every player `times` turns to move, and update `places` and `state`.

    The first arguments are the fields of a `Graph` and a `Scoring`. `places` has the rows that are named
    below. `state` has the score, the best score, the seed, and how many homes are spare.
    """
    homes = places[0]
    best = places[1]  # the homes at the best score
    sizes = places[2]
    totals = places[3]
    spare = places[4]  # a stack of the empty homes
    pulls = places[5]  # by home, the current player's bonds with it
    seen = places[6]  # the homes that it considers
    is_seen = places[7]
    score = state[0]
    seed = state[2]
    spares = state[3]
    for _ in range(times):
        for player in range(len(own)):
            # It considers its own home, an empty one unless it is alone, and its neighbours' homes.
            home = homes[player]
            seen[0] = home
            seen[1] = spare[spares - 1]
            is_seen[home] = 1
            count = 2 if sizes[home] > 1 else 1
            for at in range(starts[player], starts[player + 1]):
                other = homes[others[at]]
                pulls[other] += bonds[at]
                if not is_seen[other]:
                    is_seen[other] = 1
                    seen[count] = other
                    count += 1
            size = sizes[home]
            total = totals[home]
            left = total - pulls[home] - own[player]
            loss = (total + bases[size]) * factors[size] - (left + bases[size - 1]) * factors[size - 1]
            # The best choice so far is to stay, which wins back what leaving loses.
            target = home
            gain = loss
            joined = total
            record = loss
            for at in range(count):
                other = seen[at]
                seed = (seed * 1103515245 + 12345) & 0x7FFFFFFF  # a linear congruential generator
                luck = noise[seed >> (31 - NOISE_BITS)]
                size = sizes[other]
                if not at:
                    record += luck
                elif size < most:
                    grown = totals[other] + pulls[other] + own[player]
                    change = (grown + bases[size + 1]) * factors[size + 1]
                    change -= (totals[other] + bases[size]) * factors[size]
                    if change + luck > record:
                        target = other
                        gain = change
                        joined = grown
                        record = change + luck
                pulls[other] = is_seen[other] = 0
            if target != home:
                if not sizes[target]:
                    spares -= 1
                sizes[home] -= 1
                sizes[target] += 1
                homes[player] = target
                totals[home] = left
                totals[target] = joined
                score += gain - loss
                if not sizes[home]:
                    spare[spares] = home
                    spares += 1
        if score > state[1]:
            state[1] = score
            for player in range(len(own)):
                best[player] = homes[player]
    state[0] = score
    state[2] = seed
    state[3] = spares
