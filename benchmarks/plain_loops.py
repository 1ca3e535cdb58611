"""A compiled loop written for one question: how many `nash-or-smaller` equilibria has a fractional game?"""

import numba
import numpy as np


@numba.njit(_nrt=False)  # it need not count references
def leaves(totals, sizes, home, host):
    """Whether a member of `home` would join `host`, which may be empty."""
    before_size, after_size = sizes[home], sizes[host] + 1
    for player in range(totals.shape[1]):
        if home >> player & 1:
            before, after = totals[home, player], totals[host, player]
            if after * before_size > before * after_size:
                return True
            if before == 0 == after and after_size < before_size:
                return True
    return False


@numba.njit
def count_equilibria(values, most):
    count = len(values)
    totals, sizes = np.zeros((1 << count, count), np.int64), np.zeros(1 << count, np.int64)
    for last in range(count):
        for others in range(1 << last):
            sizes[others | 1 << last] = sizes[others] + 1
            for player in range(count):
                totals[others | 1 << last, player] = totals[others, player] + values[player, last]
    content = np.zeros(1 << count, np.bool_)
    for group in range(1, 1 << count):
        content[group] = sizes[group] <= most and not leaves(totals, sizes, group, 0)
    chosen = np.zeros(count + 1, np.int64)
    rests, choices = chosen.copy(), chosen.copy()
    rests[0], choices[0], depth, found = (1 << count) - 1, (1 << count) - 2, 0, 0
    while depth >= 0:
        rest, choice = rests[depth], choices[depth]
        if choice < 0:
            depth -= 1
            continue
        group = choice | rest & -rest
        choices[depth] = (choice - 1) & rest & rest - 1 if choice else -1
        if not content[group]:
            continue
        peaceful, left = True, rest ^ group
        for at in range(depth):
            other = chosen[at]
            if (sizes[other] < most and leaves(totals, sizes, group, other)) or (
                sizes[group] < most and leaves(totals, sizes, other, group)
            ):
                peaceful = False
                break
        if peaceful and left:
            chosen[depth], rests[depth + 1], choices[depth + 1] = group, left, left & left - 1
            depth += 1
        elif peaceful:
            found += 1
    return found
