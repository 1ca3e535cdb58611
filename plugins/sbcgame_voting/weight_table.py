"""Counting coalitions in a table with a row for each total weight: pseudo-polynomial in the quota.

Weights are whole, in falling order, and from 1 to the quota. A count is a polynomial in x, whose power is
the number of members, held in one integer as its value at x = 2**width. A width of 0 forgets the number of
members. Voters of equal weight have equal counts, so the results go by weight.
"""

from collections.abc import Sequence

from sbcgame.clock import tick


def swings(weights: Sequence[int], quota: int, width: int) -> dict[int, int]:
    """By weight, the count of winning coalitions that would lose without one voter of that weight."""
    below = [0] + [1] * quota  # row t counts the coalitions that weigh less than t
    for weight in weights:
        below = _with_voter(below, weight, width)
    counts = {}
    for weight in set(weights):
        losing_with = _holding(below, weight, width, len(weights))
        counts[weight] = ((below[quota] - losing_with) << width) - losing_with
    return _cut(counts, width, len(weights))


def minimal_winning(weights: Sequence[int], quota: int, width: int) -> dict[int, int]:
    """By weight, the count of minimal winning coalitions that hold one voter of that weight."""
    below = [0] + [1] * quota
    # A winning coalition is minimal if it loses without its last voter. Row t of `closed` counts the
    # coalitions that are minimal in this way for the quota t, and end with a voter seen so far.
    closed = [0] * (quota + 1)
    counts = {}
    for weight, following in zip(weights, [*weights[1:], 0], strict=True):
        closing = [(row - short) << width for row, short in zip(below, [0] * weight + below, strict=False)]
        closed = list(map(int.__add__, closed, closing))
        if following != weight:
            # Below, `_holding` is right only for coalitions that end after this voter: cancel the others.
            counts[weight] = closing[quota] - _holding(closed, weight, width, len(weights))
        below = _with_voter(below, weight, width)
    for weight in counts:
        counts[weight] += _holding(closed, weight, width, len(weights))
    return _cut(counts, width, len(weights))


def _with_voter(rows: list[int], weight: int, width: int) -> list[int]:
    """The rows once one more voter may join: each coalition counts without it, and with it."""
    tick()
    return rows[:weight] + [row + (rest << width) for row, rest in zip(rows[weight:], rows, strict=False)]


def _holding(rows: list[int], weight: int, width: int, voters: int) -> int:
    """The part of the last row that holds one given voter, by undoing `_with_voter`."""
    tick()
    terms = rows[-1 - weight :: -weight]
    count = 0
    for row in reversed(terms[:voters] if width else terms):
        count = (row - count) << width
    return count


def _cut(counts: dict[int, int], width: int, voters: int) -> dict[int, int]:
    """Drop the powers above the number of voters, which `_holding` does not work out in full."""
    mask = (1 << width * (voters + 1)) - 1 if width else -1
    return {weight: count & mask for weight, count in counts.items()}
