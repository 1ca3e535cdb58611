"""Totals and subtotals, found by their sums alone.

A total stands above the rows that it sums, or below them. Since a row may also be such a sum by chance, each
finding comes with the odds against that. The layouts decide what odds they ask for, and look at the labels.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from math import gcd, lcm, prod
from typing import NamedTuple

from sbcgame.exact import Number

_ODDS_OF_LONG_NUMBERS = 10_000
"""A total that is rounded, or in an odd place, has many chances to fit. So it counts only at these odds."""
_MOST_AGGREGATES = 5  # between a total and its parts; each adds a chance to fit


class Totals(NamedTuple):
    """Rows of a column that sum up others."""

    rows: frozenset[int]
    outside: int
    """How many rows are neither totals nor part of one."""
    sums: int
    """How many equations bear it out."""
    odds: int
    """Roughly, against so many equations holding by chance."""


def find_totals(values: Sequence[Number]) -> Totals | None:
    """The totals that account for the most rows of a column, if they account for more than half."""
    if len(values) < 3 or min(values) < 0 or not any(values):
        return None
    units = _in_whole_units(values)
    found = [*_totals_on_top(units), *_half_of_all(units)]
    for mirrored in _totals_on_top(units[::-1]):
        rows = frozenset(len(units) - 1 - row for row in mirrored.rows)
        found.append(mirrored._replace(rows=rows))
    found = [totals for totals in found if totals.rows and 2 * totals.outside < len(units)]
    return max(found, key=lambda totals: (-totals.outside, totals.sums, totals.odds), default=None)


def _in_whole_units(values: Sequence[Number]) -> list[int]:
    """The values as multiples of their greatest common divisor, so that their size measures their digits."""
    scale = lcm(*(value.denominator for value in values))
    scaled = [int(value * scale) for value in values]
    divisor = gcd(*scaled)
    return [value // divisor for value in scaled]


def _totals_on_top(values: list[int]) -> Iterator[Totals]:
    """The findings of each way in which totals may stand above their parts."""
    yield from _level_by_level(values)
    yield from _above_other_aggregates(values)
    yield _nested(values, fewest_parts=2)
    # A region may have one district only. Equal neighbours are common, so this must explain every row.
    with_single_parts = _nested(values, fewest_parts=1)
    if with_single_parts.sums > 1 and not with_single_parts.outside:
        yield with_single_parts
    rounding = len(values) // 2
    if values[0] > _ODDS_OF_LONG_NUMBERS * rounding and 0 < abs(2 * values[0] - sum(values)) <= rounding:
        yield Totals(frozenset([0]), 0, 1, values[0] // rounding)


def _level_by_level(values: list[int]) -> Iterator[Totals]:
    """A total, perhaps all its regions, and then all their districts. Each level has the same sum."""
    total = values[0]
    ends = [1]
    level_sum = 0
    for row in range(1, len(values)):
        level_sum += values[row]
        if level_sum == total and row > ends[-1]:
            ends.append(row + 1)
            level_sum = 0
        elif level_sum > total:
            break
    sizes = [end - start for start, end in pairwise(ends)]
    if not total or not sizes or any(coarse >= fine for coarse, fine in pairwise(sizes)):
        return
    outside = sum(1 for value in values[ends[-1] :] if value)
    # A level that may end at any row has as many chances as rows.
    odds = [total // size for size in sizes]
    if not outside:
        odds[-1] = total
    yield Totals(frozenset(range(ends[-2])), outside, len(sizes), prod(odds))


def _above_other_aggregates(values: list[int]) -> Iterator[Totals]:
    """A total, a few aggregates that overlap, and then its parts: a union, its currency area, its states.

    The aggregates show by standing in between, and by being larger than any part.
    """
    odds = values[0] // (len(values) * _MOST_AGGREGATES)
    if odds < _ODDS_OF_LONG_NUMBERS:
        return
    for start in range(2, _MOST_AGGREGATES + 2):
        for end, so_far in enumerate(accumulate(values[start:]), start + 1):
            if so_far == values[0] and min(values[1:start]) > max(values[start:end]):
                yield Totals(frozenset(range(start)), len(values) - end, 1, odds)
            if so_far >= values[0]:
                break


def _nested(values: list[int], fewest_parts: int) -> Totals:
    """Each total stands right above its parts, which may be totals in their turn.

    Going up from the last row, a stack holds the rows that are not yet part of a total. A row that equals the
    sum of the topmost ones replaces them.
    """
    stack: list[int] = []
    stack_sums = [0]
    height_with_sum = {0: 0}
    totals = set()
    sums = 0
    odds = 1
    for row in reversed(range(len(values))):
        height = height_with_sum.get(stack_sums[-1] - values[row], len(stack))
        parts = len(stack) - height
        if values[row] and parts >= fewest_parts:
            totals.add(row)
            if parts > 1:
                sums += 1
                odds = min(odds * max(values[row] // parts, 1), 10**30)  # beyond which nothing is gained
            for dropped in stack_sums[height + 1 :]:
                height_with_sum.pop(dropped, None)
            del stack[height:]
            del stack_sums[height + 1 :]
        stack.append(row)
        stack_sums.append(stack_sums[-1] + values[row])
        height_with_sum.setdefault(stack_sums[-1], len(stack))
    outside = sum(1 for row in stack if values[row] and row not in totals)
    return Totals(frozenset(totals), outside, sums, odds)


def _half_of_all(values: list[int]) -> Iterator[Totals]:
    """A total that was sorted in among its parts, or regions that stand above their districts with no total.

    Either could be anywhere, so it counts only with long numbers.
    """
    whole = sum(values)
    odds = whole // (2 * len(values))
    if whole % 2 or odds < _ODDS_OF_LONG_NUMBERS:
        return
    if whole // 2 in values:
        yield Totals(frozenset([values.index(whole // 2)]), 0, 1, odds)
        return
    for count, first_rows in enumerate(accumulate(values), 1):
        if 2 * first_rows == whole and 3 * count <= len(values):
            yield Totals(frozenset(range(count)), 0, 1, odds)
        elif 2 * first_rows == whole and 3 * count >= 2 * len(values):
            yield Totals(frozenset(range(count, len(values))), 0, 1, odds)
