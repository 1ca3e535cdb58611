"""The kernels that go through coalitions and partitions. Each keeps its place in `work`, and can be resumed.

So that one loop can drive them, all that may pause start with the same three arguments.

A set of players is a bit mask, in one of two numberings. In the tables, bit p is player p. In the search, the
highest bit is the player whom the standard order of partitions places first, so that falling masks are that
order. `in_tables[mask]` turns a mask of the search into one of the tables.
"""

from math import gcd

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros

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


@inlined
def highest_bit(mask: Word) -> Word:
    return 63 - leading_zeros(np.int64(mask))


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
def gather(
    program: Array,
    table: Array,
    registers: Array,
    in_tables: Array,
    pool: Array,
    starts: Array,
    values: Array,
) -> Word:
    """List in `pool` the coalitions that are allowed and stable by themselves, by rising mask.

    Those whose highest bit is b begin at `starts[b]`. Their `values` become 0.
    """
    code, cells, work = words(program), words(table), words(registers)
    while work[at.DEPTH] < work[at.PLAYERS]:
        highest = 1 << work[at.DEPTH]
        for others in range(work[at.POSITION], highest):
            work[at.POSITION] = others
            work[at.FUEL] -= 1
            if work[at.FUEL] <= 0:
                return at.PAUSE
            mask = highest | others
            verdict = allows(cells, work, in_tables[mask])
            if verdict == at.HOLDS and at.IN_PAIRS <= work[at.WHEN] <= at.GROWING:
                work[at.TESTED] = in_tables[mask]
                verdict = judge(code, cells, work, np.int64(1), np.int64(at.STABLE))
            if verdict < 0:
                return verdict
            if verdict == at.HOLDS:
                pool[work[at.COUNT]] = mask
                values[mask] = 0
                work[at.COUNT] += 1
        work[at.POSITION] = 0
        work[at.DEPTH] += 1
        starts[work[at.DEPTH]] = work[at.COUNT]
    return at.DONE


@kernel
def add_up(
    code: Array,
    cells: Array,
    work: Array,
    in_tables: Array,
    pool: Array,
    values: Array,
    denominators: Array,
    column: Word,
) -> Word:
    """Put each coalition's welfare into `values`, times a common denominator, which is left in TOTAL.

    The welfare is its entry in `column` or, if that is negative, the sum of its payoffs. It FAILS where a
    partition's total might not fit a machine integer.
    """
    for position in range(work[at.POSITION], len(pool)):
        work[at.POSITION] = position
        coalition = in_tables[pool[position]]
        numerator, denominator = 0, 1
        summands = coalition if column < 0 else 1  # a bit for each cell to add
        while summands:
            source = trailing_zeros(summands) if column < 0 else column
            summands &= summands - 1
            cell = cells[source, coalition]
            if not cell & _DENOMINATOR:
                work[at.CELL] = source << work[at.PLAYERS] | coalition
                return at.NEEDS_CELL if cell == at.EMPTY else at.FAILS
            numerator, denominator = added(numerator, denominator, cell >> 32, cell & _DENOMINATOR)
            if not denominator:
                return at.FAILS
        if work[at.TOTAL] % denominator:
            common = gcd(numerator, denominator)
            numerator //= common
            denominator //= common
            factor = denominator // gcd(work[at.TOTAL], denominator)
            if not fits(work[at.TOTAL], factor):
                return at.FAILS
            work[at.TOTAL] *= factor
        values[pool[position]] = numerator
        denominators[position] = denominator
    for position in range(len(pool)):
        mask = pool[position]
        factor = work[at.TOTAL] // denominators[position]
        if not fits(values[mask], factor) or abs(values[mask] * factor) > at.LARGEST // (8 * at.MOST_PLAYERS):
            return at.FAILS
        values[mask] *= factor
    return at.DONE


@kernel
def split(code: Array, cells: Array, work: Array, pool: Array, values: Array, best: Array) -> Word:
    """Fill `best` with the greatest total of a split of each set of players, by dynamic programming.

    A coalition is joined only to sets of lower bits than its highest, whose entries are final by then. One
    that a split of its own members matches can improve nothing, and is passed over.
    """
    for position in range(work[at.POSITION], len(pool)):
        work[at.POSITION] = position
        if work[at.FUEL] < 0:
            return at.PAUSE
        mask = pool[position]
        value = values[mask]
        if value > best[mask]:
            free = ((1 << highest_bit(mask)) - 1) & ~mask
            others = free
            while True:
                work[at.FUEL] -= 1
                if best[others] > at.ABSENT:
                    best[others | mask] = max(best[others | mask], best[others] + value)
                if not others:
                    break
                others = (others - 1) & free
    return at.DONE


@kernel
def find_rivals(
    program: Array, table: Array, registers: Array, in_tables: Array, small_first: Array, rivals: Array
) -> Word:
    """Add each coalition that is inadmissible beside all the rivals that it can meet, if it can meet one.

    CHECKED is one more than the rival last compared with the coalition at POSITION, or 0 if there is none
    yet.
    """
    code, cells, work = words(program), words(table), words(registers)
    for position in range(work[at.POSITION], len(small_first)):
        work[at.POSITION] = position
        if work[at.FUEL] < 0:
            return at.PAUSE
        mask = small_first[position]
        joins = work[at.CHECKED] > 0
        for other in range(max(0, work[at.CHECKED] - 1), work[at.COUNT]):
            work[at.FUEL] -= 1
            if rivals[other] == mask:
                joins = False
                break
            if not rivals[other] & mask:
                work[at.CHECKED] = other + 1
                work[at.TESTED] = in_tables[rivals[other]]
                work[at.TESTED + 1] = in_tables[mask]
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
    in_tables: Array,
    pool: Array,
    starts: Array,
    values: Array,
    best: Array,
    found: Array,
) -> Word:
    """Go in the standard order through the stable partitions that hold the first BASE coalitions chosen.

    They go to the rows of `found` in turn, as masks of the tables, until COUNT is WANTED. With a table
    `best`, each must reach FLOOR, which then rises above it; PASSED is the greatest total that was given up
    for lying below. At each depth REST has the players left, TOTAL the welfare so far, and CURSOR the next
    candidate.
    """
    code, cells, work = words(program), words(table), words(registers)
    depth = work[at.DEPTH]
    while depth >= work[at.BASE]:
        rest = work[at.REST + depth]
        first = highest_bit(rest)
        others = rest ^ (1 << first)
        begin = starts[first]
        listed = starts[first + 1] - begin
        # The candidates come from the pool or as subsets, whichever are fewer; the order is the same.
        by_subsets = 1 << size_of(others) <= listed
        cursor = work[at.CURSOR + depth]
        if cursor == at.ABSENT:
            cursor = others if by_subsets else listed - 1
        deeper = False
        while cursor >= 0 and not deeper:
            mask = cursor | 1 << first if by_subsets else pool[begin + cursor]
            work[at.FUEL] -= 1
            left = rest ^ mask
            verdict = at.FAILS
            if not mask & ~rest and values[mask] > at.ABSENT:
                total = work[at.TOTAL + depth] + values[mask]
                if left and depth + 1 >= work[at.MOST_COALITIONS]:
                    pass  # no coalition would be left for the others
                elif len(best) and (best[left] == at.ABSENT or total + best[left] < work[at.FLOOR]):
                    if best[left] > at.ABSENT:
                        work[at.PASSED] = max(work[at.PASSED], total + best[left])
                elif work[at.FUEL] < 0 or work[at.COUNT] >= work[at.WANTED]:
                    verdict = at.PAUSE
                elif not work[at.SYMMETRIC] or takes_the_first(work, mask, rest):
                    work[at.CHOSEN + depth] = in_tables[mask]
                    verdict = fits_in(code, cells, work, depth, not left)
                    if verdict >= 0:
                        work[at.CHECKED] = 0
                    if verdict == at.HOLDS and left:
                        deeper = True
                        work[at.REST + depth + 1] = left
                        work[at.TOTAL + depth + 1] = total
                    elif verdict == at.HOLDS:
                        row = work[at.COUNT] % len(found)
                        for place in range(found.shape[1]):
                            found[row, place] = work[at.CHOSEN + place] if place <= depth else 0
                        work[at.COUNT] += 1
                        work[at.FLOOR] = total + 1
            if verdict < 0:
                work[at.DEPTH] = depth
                work[at.CURSOR + depth] = cursor
                return verdict
            if by_subsets and cursor:
                cursor = (cursor - 1) & others
            else:
                cursor -= 1
        work[at.CURSOR + depth] = cursor
        work[at.CURSOR + depth + 1] = at.ABSENT
        depth += 1 if deeper else -1
    work[at.DEPTH] = depth
    return at.DONE
