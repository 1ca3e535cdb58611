"""The kernel that tests a fragment: it runs a concept's program on a game's tables.

`code` holds the programs, `cells` the tables and `work` the registers, all as layout.py describes. A function
gives HOLDS or FAILS, or else a negative request: for a cell, a program or the definition's verdict. Python
meets that and calls again. Arithmetic is exact, as whatever might overflow goes to the definition.
"""

from collections.abc import Callable
from math import gcd
from typing import Any, TypeAlias, TypeVar

import numba
import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import intrinsic

from sbcgame.engine import layout as at
from sbcgame.solver.kernel import Word, kernel

F = TypeVar("F", bound=Callable[..., Any])
Words: TypeAlias = Any
"""A pointer to machine integers."""

_DENOMINATOR = (1 << 32) - 1
_STEPS_OF_A_RUN = 16  # the fuel that a program is taken to use, as counting its instructions would be slow


def inlined(function: F) -> F:
    """A kernel that is compiled into each of its callers."""
    return kernel(function, inline=True)


def _start_of(typing: object, array: Any) -> tuple[object, object]:
    """Tells numba how to get the pointer to an array's first entry."""

    def generate(context: Any, builder: object, signature: object, arguments: Any) -> object:
        return context.make_array(array)(context, builder, arguments[0]).data

    return numba.types.CPointer(array.dtype)(array), generate


words = intrinsic(_start_of)
"""An array's pointer. It passes in one register, and is not tested for negative indices."""


def _bit_count(typing: object, mask: Any) -> tuple[object, object]:
    """Tells numba to count bits by the processor's own instruction."""
    return mask(mask), lambda context, builder, signature, arguments: builder.ctpop(arguments[0])


size_of = intrinsic(_bit_count)


@kernel
def fits(one: Word, other: Word) -> Word:
    """Whether their product is at most LARGEST."""
    one, other = abs(one), abs(other)
    return (one | other) < at.SHORT or other == 0 or one <= at.LARGEST // other


@kernel
def added(above: Word, below: Word, numerator: Word, denominator: Word) -> tuple[Word, Word]:
    """The sum above/below + numerator/denominator, not reduced. A denominator of 0 means overflow."""
    if below != denominator:
        common = gcd(below, denominator)
        mine, theirs = denominator // common, below // common
        if not (fits(above, mine) and fits(below, mine) and fits(numerator, theirs)):
            return 0, 0
        above, below, numerator = above * mine, below * mine, numerator * theirs
    return above + numerator, below if abs(above + numerator) <= at.LARGEST else 0


@inlined
def lacking(cell: Word) -> Word:
    """What to ask for, about a cell that holds no number."""
    return at.NEEDS_CELL if cell == at.EMPTY else at.NEEDS_VERDICT


@inlined
def read(code: Words, cells: Words, work: Words, operand: Word) -> Word:
    """The cell that an operand names. If it holds no number, its place is left in the register CELL.

    An operand is a column's start, the register with the player's offset, and a count of registers followed
    by those. Their XOR is the coalition.
    """
    mask = work[code[operand + 3]] ^ work[code[operand + 4]]
    for place in range(operand + 5, operand + 3 + code[operand + 2]):
        mask ^= work[code[place]]
    place = code[operand] + work[code[operand + 1]] + mask
    if not cells[place] & _DENOMINATOR:
        work[at.CELL] = place
    return cells[place]


@kernel
def polynomial(code: Words, cells: Words, work: Words, place: Word) -> Word:
    """Whether the polynomial at `place` is above zero.

    It is a count of terms, and then for each a coefficient, a count of factors and their operands.
    """
    above, below = 0, 1
    terms, place = code[place], place + 1
    for _ in range(terms):
        numerator, denominator, end = code[place], 1, place + 2 + code[place + 1]
        for factor in range(place + 2, end):
            cell = read(code, cells, work, code[factor])
            if not cell & _DENOMINATOR:
                return lacking(cell)
            if not (fits(numerator, cell >> 32) and fits(denominator, cell & _DENOMINATOR)):
                return at.NEEDS_VERDICT
            numerator, denominator = numerator * (cell >> 32), denominator * (cell & _DENOMINATOR)
        above, below = added(above, below, numerator, denominator)
        if not below:
            return at.NEEDS_VERDICT
        place = end
    return at.HOLDS if above > 0 else at.FAILS


@inlined
def run(code: Words, cells: Words, work: Words, entry: Word) -> Word:
    """The verdict of the program whose address stands at `entry`, for the players who are seated.

    A gate is a subroutine of three words: its last value with the time of that, its caller, and its start.
    The time is a count of verdicts, so no gate needs clearing.
    """
    place = code[entry]
    if not place:
        work[at.ENTRY] = entry
        return at.NEEDS_PROGRAM
    code[at.CLOCK] += 1
    work[at.FUEL] -= _STEPS_OF_A_RUN
    while place > at.ACCEPT:
        operation, operand = code[place], code[place + 3]
        if operation <= at.POSITIVE:
            one = read(code, cells, work, operand)
            if not one & _DENOMINATOR:
                return lacking(one)
            other = read(code, cells, work, code[place + 4]) if operation == at.GREATER else 1
            if not other & _DENOMINATOR:
                return lacking(other)
            # a/b > c/d is a*d > c*b, which cannot overflow. The cell 1 is the fraction 0/1.
            holds = (one >> 32) * (other & _DENOMINATOR) > (other >> 32) * (one & _DENOMINATOR)
        elif operation == at.POLYNOMIAL:
            verdict = polynomial(code, cells, work, operand)
            if verdict < 0:
                return verdict
            holds = verdict == at.HOLDS
        elif operation == at.RETURN:
            # Keep the gate's value with the time, and go on from the instruction that called it.
            code[operand] = 2 * code[at.CLOCK] + code[place + 4]
            holds, place = code[place + 4] == 1, code[operand + 1]
        elif code[operand] >> 1 == code[at.CLOCK]:  # a CALL of a gate that has run for this verdict
            holds = code[operand] & 1 == 1
        else:
            code[operand + 1], place = place, code[operand + 2]
            continue
        place = code[place + 1] if holds else code[place + 2]
    return place - at.REJECT


@inlined
def allows(cells: Words, work: Words, mask: Word) -> Word:
    """Whether the game allows this coalition."""
    if not work[at.LEAST] <= size_of(mask) <= work[at.MOST]:
        return at.FAILS
    if work[at.ALLOWS] < 0:
        return at.HOLDS
    work[at.CELL] = work[at.ALLOWS] + mask
    cell = cells[work[at.CELL]]
    return at.NEEDS_CELL if cell == at.EMPTY else cell >> 32


@inlined
def seat(work: Words, mask: Word, first: Word) -> Word:
    """Make the coalition's members the program's players from `first` on, and give the next free number."""
    players = work[at.PLAYERS]
    while mask:
        work[at.BITS + first], work[at.WHO + 1 + first] = mask & -mask, trailing_zeros(mask) << players
        mask, first = mask & mask - 1, first + 1
    return first


@kernel
def no_breakaway(code: Words, cells: Words, work: Words, newest: Word) -> Word:
    """Whether no group can break away from the coalitions at TESTED.

    Only the groups that draw on `newest` are tried, as the others have been before. A group's program finds
    each mover's old coalition in PARTS, and after those the group.
    """
    count, everyone = work[at.TESTED_COUNT], 0
    for part in range(count):
        everyone |= work[at.TESTED + part]
    group = work[at.GROUP] or everyone & -everyone  # where it was interrupted, or else the first player
    while group:
        work[at.GROUP] = group
        work[at.FUEL] -= 1
        possible = allows(cells, work, group) if group & newest else at.FAILS
        for part in range(count):
            if possible != at.HOLDS:
                break
            home = work[at.TESTED + part]
            if home == group:
                possible = at.FAILS
            elif home & group and home & ~group and not work[at.FREE]:
                possible = allows(cells, work, home & ~group)
        if possible < 0:
            return possible
        if possible:
            size = seat(work, group, np.int64(0))
            work[at.PARTS + size] = group
            for mover in range(size):
                part = at.TESTED
                while not work[part] & work[at.BITS + mover]:
                    part += 1
                work[at.PARTS + mover] = work[part]
            verdict = run(code, cells, work, code[at.FIRST_ROW + at.GROWN + size] + at.NO_BREAKAWAY)
            if verdict != at.HOLDS:
                return verdict
        group = (group - everyone) & everyone  # the next subset
    return at.HOLDS


@kernel
def judge(code: Words, cells: Words, work: Words, count: Word, stage: Word) -> Word:
    """Whether the first `count` coalitions at TESTED are ADMISSIBLE, or STABLE, as `stage` says.

    The last is the newest. They are sorted by size and seated, and their sizes lead to the row of their
    shape.
    """
    verdict = work[at.ANSWER]  # the definition's, if the last call has asked for it
    if verdict < 0:
        work[at.TESTED_COUNT], work[at.STAGE] = count, stage
        newest, row, seated = work[at.TESTED + count - 1], at.FIRST_ROW, np.int64(0)
        for part in range(1, count):  # a program has the largest coalition first
            while part and size_of(work[at.TESTED + part]) > size_of(work[at.TESTED + part - 1]):
                here = at.TESTED + part
                work[here], work[here - 1] = work[here - 1], work[here]
                part -= 1
        for part in range(count):
            work[at.PARTS + part] = work[at.TESTED + part]
            before, seated = seated, seat(work, work[at.TESTED + part], seated)
            row = code[row + at.GROWN + seated - before]
        verdict = run(code, cells, work, row + at.ADMISSIBLE) if work[at.REQUIRES] else at.HOLDS
        if verdict == at.HOLDS and stage == at.STABLE:
            if work[at.BY_GROUPS]:
                verdict = no_breakaway(code, cells, work, -1 if work[at.WHEN] == at.COMPLETE else newest)
            else:
                verdict = run(code, cells, work, row + at.STABLE)
    if verdict >= 0:
        work[at.ANSWER], work[at.GROUP] = -1, 0
    return verdict


@inlined
def judge_pair(code: Words, cells: Words, work: Words, older: Word, newest: Word) -> Word:
    """Whether two coalitions are stable together. It is `judge` for the case that takes most of the time."""
    work[at.TESTED], work[at.TESTED + 1] = older, newest
    if work[at.ANSWER] >= 0 or work[at.BY_GROUPS]:
        return judge(code, cells, work, np.int64(2), np.int64(at.STABLE))
    larger, smaller = (older, newest) if size_of(older) >= size_of(newest) else (newest, older)
    work[at.PARTS], work[at.PARTS + 1], work[at.TESTED_COUNT], work[at.STAGE] = larger, smaller, 2, at.STABLE
    size = seat(work, larger, np.int64(0))
    row = code[code[at.FIRST_ROW + at.GROWN + size] + at.GROWN + seat(work, smaller, size) - size]
    if work[at.REQUIRES] and not code[row + at.STABLE]:  # which else includes the requirement
        return judge(code, cells, work, np.int64(2), np.int64(at.STABLE))
    return run(code, cells, work, row + at.STABLE)
