"""The kernels that go through coalitions and partitions. Each keeps its place in `work`, and can be resumed.

So that one loop can drive them, all that may pause start with the same three arguments.
"""

from math import gcd

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from sbcgame.engine import layout as at
from sbcgame.engine.machine import (
    Words,
    added,
    allows,
    fits,
    inlined,
    judge,
    judge_pair,
    size_of,
    words,
)
from sbcgame.solver.kernel import Array, Word, kernel

_DENOMINATOR = (1 << 32) - 1


@kernel
def pay_linearly(
    cells: Array, places: Array, denominators: Array, starts: Array, terms: Array, numbers: Array
) -> None:
    """`terms` has a place and a coefficient in each row, number by number. The first number is the scale."""
    for entry in range(len(places)):
        cells[places[entry]] = denominators[entry] * numbers[0]
    for which in range(len(numbers)):
        if numbers[which]:
            for term in range(starts[which], starts[which + 1]):
                cells[terms[term, 0]] += terms[term, 1] * numbers[which] << 32


@kernel
def gather(program: Array, table: Array, registers: Array, pool: Array, starts: Array, values: Array) -> Word:
    """List the coalitions that are allowed and stable by themselves, in rising order under each first player.

    The last player's come first, and those of player p end at `starts[p]`. Their `values` become 0.
    """
    code, cells, work = words(program), words(table), words(registers)
    players = work[at.PLAYERS]
    while work[at.DEPTH] < players:
        first = players - 1 - work[at.DEPTH]
        for others in range(work[at.POSITION], 1 << work[at.DEPTH]):
            work[at.POSITION], mask = others, (2 * others + 1) << first
            work[at.FUEL] -= 1
            verdict = allows(cells, work, mask) if work[at.FUEL] > 0 else at.PAUSE
            if verdict == at.HOLDS and at.IN_PAIRS <= work[at.WHEN] <= at.GROWING:
                work[at.TESTED] = mask
                verdict = judge(code, cells, work, np.int64(1), np.int64(at.STABLE))
            if verdict < 0:
                return verdict
            if verdict:
                pool[work[at.COUNT]], values[mask] = mask, 0
                work[at.COUNT] += 1
        starts[first], work[at.POSITION] = work[at.COUNT], 0
        work[at.DEPTH] += 1
    return at.DONE


@kernel
def add_up(
    code: Array, cells: Array, work: Array, pool: Array, values: Array, below: Array, column: Word
) -> Word:
    """Each coalition's entry in the column, or without one the sum of its payoffs, times the scale in TOTAL.

    It FAILS where a partition's total might not fit a machine integer.
    """
    for position in range(work[at.POSITION], len(pool)):
        work[at.POSITION], mask = position, pool[position]
        numerator, denominator, members = 0, 1, mask if column < 0 else 1
        while members:
            source = trailing_zeros(members) if column < 0 else column
            cell, members = cells[source, mask], members & members - 1
            if not cell & _DENOMINATOR:
                work[at.CELL] = source << work[at.PLAYERS] | mask
                return at.NEEDS_CELL if cell == at.EMPTY else at.FAILS
            numerator, denominator = added(numerator, denominator, cell >> 32, cell & _DENOMINATOR)
            if not denominator:
                return at.FAILS
        if work[at.TOTAL] % denominator:
            common = gcd(numerator, denominator)
            numerator, denominator = numerator // common, denominator // common
            factor = denominator // gcd(work[at.TOTAL], denominator)
            if not fits(work[at.TOTAL], factor):
                return at.FAILS
            work[at.TOTAL] *= factor
        values[mask], below[position] = numerator, denominator
    for position in range(len(pool)):
        factor, mask = work[at.TOTAL] // below[position], pool[position]
        if not fits(values[mask], factor) or abs(values[mask] * factor) > at.LARGEST // (8 * at.MOST_PLAYERS):
            return at.FAILS
        values[mask] *= factor
    return at.DONE


@kernel
def split(code: Array, cells: Array, work: Array, pool: Array, values: Array, best: Array) -> Word:
    """The greatest total of a split of each set of players. One of its own may make a coalition idle."""
    for position in range(work[at.POSITION], len(pool)):
        work[at.POSITION], mask = position, pool[position]
        if work[at.FUEL] < 0:
            return at.PAUSE
        value = values[mask]
        if value > best[mask]:
            others = free = (len(best) - 1) & ~mask & -(mask & -mask)
            while True:
                work[at.FUEL] -= 1
                if best[others] > at.ABSENT:
                    best[others | mask] = max(best[others | mask], best[others] + value)
                if not others:
                    break
                others = (others - 1) & free
    return at.DONE


@kernel
def find_rivals(program: Array, table: Array, registers: Array, small_first: Array, rivals: Array) -> Word:
    """Add each coalition that is inadmissible beside all the rivals that it can meet, if it can meet one."""
    code, cells, work = words(program), words(table), words(registers)
    for position in range(work[at.POSITION], len(small_first)):
        work[at.POSITION], mask = position, small_first[position]
        if work[at.FUEL] < 0:
            return at.PAUSE
        joins = work[at.CHECKED] > 0
        for other in range(max(0, work[at.CHECKED] - 1), work[at.COUNT]):
            work[at.FUEL] -= 1
            if rivals[other] == mask:
                joins = False
                break
            if not rivals[other] & mask:
                work[at.CHECKED], work[at.TESTED], work[at.TESTED + 1] = other + 1, rivals[other], mask
                verdict = judge(code, cells, work, np.int64(2), np.int64(at.ADMISSIBLE))
                if verdict < 0:
                    return verdict
                joins = verdict == at.FAILS
                if not joins:
                    break
        work[at.CHECKED] = 0
        if joins and work[at.COUNT] < len(rivals):
            rivals[work[at.COUNT]] = mask
            work[at.COUNT] += 1
    return at.DONE


@kernel
def takes_the_first(work: Words, mask: Word, rest: Word) -> Word:
    """Whether, of the interchangeable players that are left, the coalition has the first ones."""
    members = mask
    while members and not work[at.EARLIER + trailing_zeros(members)] & rest & ~mask:
        members &= members - 1
    return not members


@inlined
def fits_in(code: Words, cells: Words, work: Words, depth: Word, last: Word) -> Word:
    """Whether the coalition at `depth` is stable beside those before it."""
    when = work[at.WHEN]
    if when == at.IN_PAIRS:
        for other in range(work[at.CHECKED], depth):
            work[at.CHECKED] = other
            verdict = judge_pair(code, cells, work, work[at.CHOSEN + other], work[at.CHOSEN + depth])
            if verdict != at.HOLDS:
                return verdict
    elif (when == at.GROWING and depth) or (when == at.COMPLETE and last):
        for other in range(depth + 1):
            work[at.TESTED + other] = work[at.CHOSEN + other]
        return judge(code, cells, work, depth + 1, np.int64(at.STABLE))
    return at.HOLDS


@kernel
def search(
    program: Array,
    table: Array,
    registers: Array,
    pool: Array,
    starts: Array,
    values: Array,
    best: Array,
    found: Array,
) -> Word:
    """Depth first through the stable partitions that go on from the first BASE coalitions chosen.

    They go to the rows of `found` in turn, until COUNT is WANTED. With a table `best`, each must reach FLOOR,
    which then rises above it; PASSED is the greatest total that was given up for lying below.
    """
    code, cells, work = words(program), words(table), words(registers)
    depth = work[at.DEPTH]
    while depth >= work[at.BASE]:
        rest, cursor = work[at.REST + depth], work[at.CURSOR + depth]
        lowest, first = rest & -rest, trailing_zeros(rest)
        others, begin, listed = rest ^ lowest, starts[first + 1], starts[first] - starts[first + 1]
        # The candidates come from the pool or as subsets, whichever are fewer; the order is the same.
        by_subsets = 1 << size_of(others) <= listed
        if cursor == at.ABSENT:
            cursor = others if by_subsets else listed - 1
        rising = False
        while cursor >= 0 and not rising:
            mask = cursor | lowest if by_subsets else pool[begin + cursor]
            work[at.FUEL] -= 1
            left, verdict = rest ^ mask, at.FAILS
            if not mask & ~rest and values[mask] > at.ABSENT:
                total = work[at.TOTAL + depth] + values[mask]
                if left and depth + 1 >= work[at.MOST_COALITIONS]:
                    pass
                elif len(best) and (best[left] == at.ABSENT or total + best[left] < work[at.FLOOR]):
                    if best[left] > at.ABSENT:
                        work[at.PASSED] = max(work[at.PASSED], total + best[left])
                elif work[at.FUEL] < 0 or work[at.COUNT] >= work[at.WANTED]:
                    verdict = at.PAUSE
                elif not work[at.SYMMETRIC] or takes_the_first(work, mask, rest):
                    work[at.CHOSEN + depth] = mask
                    verdict = fits_in(code, cells, work, depth, not left)
                    if verdict >= 0:
                        work[at.CHECKED] = 0
                    if verdict == at.HOLDS and left:
                        rising = True
                        work[at.REST + depth + 1], work[at.TOTAL + depth + 1] = left, total
                    elif verdict == at.HOLDS:
                        row = work[at.COUNT] % len(found)
                        for place in range(found.shape[1]):
                            found[row, place] = work[at.CHOSEN + place] if place <= depth else 0
                        work[at.COUNT] += 1
                        work[at.FLOOR] = total + 1
            if verdict < 0:
                work[at.DEPTH], work[at.CURSOR + depth] = depth, cursor
                return verdict
            cursor = (cursor - 1) & others if by_subsets and cursor else cursor - 1
        work[at.CURSOR + depth], work[at.CURSOR + depth + 1] = cursor, at.ABSENT
        depth += 1 if rising else -1
    work[at.DEPTH] = depth
    return at.DONE
