"""The matrix of a large network, whose rows keep only their entries other than 0.

`from_rows` makes a matrix, and `nonzero` reads a row of any matrix in time that grows with its entries.
"""

import operator
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import compress, repeat
from typing import Any, TypeAlias

from sbcgame.clock import tick
from sbcgame.exact import Number

Matrix: TypeAlias = tuple[tuple[Number, ...], ...]

# Plain tuples are quicker to index, so they serve while they cost little memory.
MOST_IN_FULL = 500


def _in_full(operation: Callable[..., Any]) -> Callable[..., Any]:
    """The operation as a method of `SparseRow`, which writes sparse operands out in full first."""
    return lambda *rows: operation(*(row.in_full() if type(row) is SparseRow else row for row in rows))


class SparseRow(tuple[Number, ...]):
    """A row that stores only its entries other than 0, yet compares, hashes and prints as the whole tuple.

    It inherits from tuple only to pass as one. That tuple is empty, so every method of a tuple is
    replaced.
    """

    length: int
    entries: dict[int, Number]

    def __new__(cls, length: int, entries: dict[int, Number]) -> "SparseRow":
        row = super().__new__(cls)
        row.length = length
        row.entries = entries
        return row

    def __reduce__(self) -> tuple[object, ...]:
        return SparseRow, (self.length, self.entries)

    def _sbcgame_saved(self) -> dict[str, Number]:
        """The row as a saved game holds it: its entries by their columns."""
        return {str(at): value for at, value in self.entries.items()}

    def in_full(self) -> tuple[Number, ...]:
        row: list[Number] = [0] * self.length
        for at, value in self.entries.items():
            row[at] = value
        return tuple(row)

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, at: Any) -> Any:
        if type(at) is int and 0 <= at < self.length:
            return self.entries.get(at, 0)
        return self.in_full()[at]

    def __iter__(self) -> Iterator[Number]:
        return iter(self.in_full())

    def __eq__(self, other: object) -> bool:
        if type(other) is SparseRow:
            return (self.length, self.entries) == (other.length, other.entries)
        return self.in_full() == other

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash(self.in_full())

    __lt__ = _in_full(operator.lt)
    __le__ = _in_full(operator.le)
    __gt__ = _in_full(operator.gt)
    __ge__ = _in_full(operator.ge)
    __add__ = _in_full(operator.add)
    __radd__ = _in_full(lambda row, before: before + row)
    __mul__ = __rmul__ = _in_full(operator.mul)
    __contains__ = _in_full(operator.contains)
    __repr__ = _in_full(repr)
    count = _in_full(tuple.count)
    index = _in_full(tuple.index)


def nonzero(row: Sequence[Number]) -> Mapping[int, Number]:
    """The row's entries other than 0, by their columns in rising order."""
    if type(row) is SparseRow:
        return row.entries
    return {at: row[at] for at in compress(range(len(row)), row)}


def is_sparse(matrix: Sequence[Sequence[object]]) -> bool:
    return len(matrix) > 0 and type(matrix[0]) is SparseRow


def from_rows(rows: Sequence[Mapping[int, Number]]) -> Matrix:
    """The square matrix with these entries and 0 elsewhere.

    It is sparse if large and under an eighth full.
    """
    count = len(rows)
    made = tuple(SparseRow(count, {at: row[at] for at in sorted(row) if row[at]}) for row in rows)
    if count > MOST_IN_FULL and 8 * sum(map(len, rows)) < count**2:
        return made
    return tuple(row.in_full() for row in made)


def transposed(rows: Sequence[Mapping[int, Any]]) -> list[dict[int, Any]]:
    columns: list[dict[int, Any]] = [{} for _ in rows]
    for player, row in enumerate(rows):
        tick()
        for other, value in row.items():
            columns[other][player] = value
    return columns


def best_mean(own: Number, values: Iterable[Number], stranger: int, strangers: int, room: int) -> Fraction:
    """The greatest mean of `own` and at most `room` more of the `values` and of so many times `stranger`."""
    total = own
    size = 1
    for value, times in sorted([*zip(values, repeat(1)), (stranger, strangers)], reverse=True):
        if value * size <= total:
            break
        taken = min(times, room + 1 - size)
        total += value * taken
        size += taken
    return Fraction(total, size)


def first_twins(rows: Sequence[Mapping[int, Number]], traits: Sequence[Hashable]) -> list[int]:
    """For each player, the first player with whom it can trade places and leave the matrix the same.

    Such twins must also have equal `traits`. Twins without a link between them have equal outlooks, and
    meet in a dict. Linked twins are sought among each player's neighbours.
    """
    columns = transposed(rows)
    firsts = list(range(len(rows)))

    def outlook(player: int, twin: int | None) -> Hashable:
        """The player's trait, row and column, with itself and `twin` replaced by placeholders."""
        unnamed = {twin: -2, player: -1}
        sides = rows[player], columns[player]
        return traits[player], *(frozenset((unnamed.get(p, p), v) for p, v in s.items()) for s in sides)

    strangers: dict[Hashable, int] = {}
    for player, row in enumerate(rows):
        tick()
        earlier = (p for p in row if p < player and firsts[p] == p and len(rows[p]) == len(row))
        linked = (other for other in earlier if outlook(other, player) == outlook(player, other))
        firsts[player] = next(linked, strangers.setdefault(outlook(player, None), player))
    return firsts
