"""Branch and bound over the partitions of a game with labels, in the standard order and many at a time.

A step gives the first player left a coalition, and gives that a label. It drops the partial partitions in
which a player would move between two of the coalitions so far, or whose welfare cannot beat the incumbent's.
Of labels of one kind it takes only the first that is unused.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple, cast

import numpy as np

from sbcgame.analysis.incumbent import WelfareIncumbent
from sbcgame.analysis.labels.numbers import Integers, Truths, coalition_of
from sbcgame.analysis.labels.single_moves import SingleMoves
from sbcgame.analysis.labels.tables import CoalitionTables, Scores
from sbcgame.clock import tick
from sbcgame.exact import Number
from sbcgame.games.caches import allowed_in
from sbcgame.partition import Partition

# Larger batches spend less time in Python, but prune later, and are longer deaf to a time limit.
_ROWS_AT_ONCE = 2**16
_ROWS_IN_A_STEP = 50


class _Batch(NamedTuple):
    """Partial partitions, a row for each. Those that differ only in their labels make up a *group*.

    cells, labels: a column for each coalition. A partition that is complete goes on with empty ones.
    used: a bit for each label in use.
    sizes, rest: for each group, its number of rows, and the players who have no coalition yet.
    """

    cells: Integers
    labels: Integers
    used: Integers
    sizes: Integers
    rest: Integers


def _slices(costs: Integers) -> Iterator[slice]:
    """Runs of positions whose costs make up about one batch."""
    totals = np.cumsum(costs)
    start = 0
    while start < len(costs):
        limit = totals[start] - costs[start] + _ROWS_AT_ONCE
        end = max(start + 1, int(np.searchsorted(totals, limit, side="right")))
        yield slice(start, end)
        start = end


def _places_in_runs(lengths: Integers) -> Integers:
    """0, 1, 2 and so on, starting again for each run."""
    places: Integers = np.arange(lengths.sum()) - np.repeat(np.cumsum(lengths) - lengths, lengths)
    return places


class BatchSearch:
    """A partition counts if it has none of the `moves`, and passes `is_stable`. Either may be None."""

    def __init__(
        self,
        tables: CoalitionTables,
        moves: SingleMoves | None,
        is_stable: Callable[[Partition], bool] | None,
    ) -> None:
        self._tables = tables
        self._moves = moves
        self._is_stable = is_stable
        self._limits = allowed_in(tables.game)
        self._usable = tables.allowed
        kinds = tables.kinds
        self._empty_cells = np.array(kinds.class_of) << tables.players
        self._label_bits = 1 << np.arange(len(kinds.class_of))
        self._previous_bits = np.array([0 if label is None else 1 << label for label in kinds.previous])

    def equilibria(self) -> Iterator[Partition]:
        for cells, labels in self._complete():
            for row in range(len(cells)):
                partition = self._partition_if_stable(cells[row], labels[row])
                if partition is not None:
                    yield partition

    def improve(self, incumbent: WelfareIncumbent, scores: Scores) -> None:
        """Settle the incumbent, with the same improvements as an enumeration would make."""
        to_beat = self._score_to_beat(incumbent, scores)
        for cells, labels in self._complete():
            totals = scores.of_partitions(cells)
            for row in np.flatnonzero(totals > to_beat).tolist():
                if totals.item(row) <= to_beat:
                    continue
                partition = self._partition_if_stable(cells[row], labels[row])
                if partition is not None:
                    incumbent.offer(partition)
                    if incumbent.settled():
                        return
                    to_beat = self._score_to_beat(incumbent, scores)
        incumbent.exhausted()

    def _score_to_beat(self, incumbent: WelfareIncumbent, scores: Scores) -> int:
        """It also sets aside the coalitions that would keep a partition from beating that."""
        if incumbent.solution is None:
            return np.iinfo(np.int64).min
        to_beat = scores.to_beat(cast(Number, incumbent.value))
        if scores.is_least_of_its_coalitions:
            self._usable = self._tables.allowed & (scores.of_cell > to_beat)
        return to_beat

    def _partition_if_stable(self, cells: Integers, labels: Integers) -> Partition | None:
        tick()
        tables = self._tables
        pairs = zip((cells & tables.everyone).tolist(), labels.tolist(), strict=True)
        coalitions = [coalition_of(mask, label, tables.players) for mask, label in pairs if mask]
        partition = Partition.from_sorted(coalitions)
        if self._is_stable is None or self._is_stable(partition):
            return partition
        return None

    def _complete(self) -> Iterator[tuple[Integers, Integers]]:
        """The cells and the labels of the partitions that have none of the moves."""
        no_columns = np.zeros((1, 0), np.int64)
        root = _Batch(no_columns, no_columns, np.array([0]), np.array([1]), np.array([self._tables.everyone]))
        stack = [iter([root])]
        while stack:
            batch = next(stack[-1], None)
            if batch is None:
                stack.pop()
            elif batch.rest.any():
                stack.append(self._children(batch))
            elif len(batch.cells):
                rows = self._untempted_by_unused_labels(batch)
                yield batch.cells[rows], batch.labels[rows]

    def _children(self, batch: _Batch) -> Iterator[_Batch]:
        """The batch with one more coalition, in pieces."""
        later = self._limits.most_coalitions - batch.cells.shape[1] - 1
        if later:
            choices = 1 << np.maximum(np.bitwise_count(batch.rest).astype(np.int64) - 1, 0)
        else:  # the last coalition must take everybody
            choices = np.ones_like(batch.rest)
        first_rows = np.cumsum(batch.sizes) - batch.sizes
        for some in _slices(choices):
            groups = np.repeat(np.arange(some.start, some.stop), choices[some])
            left = self._deposited(_places_in_runs(choices[some]), batch.rest[groups])
            masks = batch.rest[groups] ^ left
            fits = np.bitwise_count(left).astype(np.int64) <= later * self._limits.most
            groups = groups[fits]
            masks = masks[fits]
            for piece in _slices(batch.sizes[groups] * len(self._label_bits)):
                yield self._labelled(batch, first_rows, groups[piece], masks[piece])

    def _deposited(self, numbers: Integers, players: Integers) -> Integers:
        """For each number, that subset of the players, counted by rising mask from the empty one."""
        subsets = np.zeros_like(players)
        for _ in range(int(numbers.max()).bit_length()):
            lowest = players & -players
            subsets |= lowest * (numbers & 1)
            players = players ^ lowest
            numbers = numbers >> 1
        return subsets

    def _labelled(self, batch: _Batch, first_rows: Integers, groups: Integers, masks: Integers) -> _Batch:
        """A new group for each of these groups with its new coalition: each old row with each next label."""
        sizes = batch.sizes[groups]
        new_group = np.repeat(np.arange(len(groups)), sizes)
        old_row = first_rows[groups][new_group] + _places_in_runs(sizes)
        tick(10 + len(old_row) * len(self._label_bits) // _ROWS_IN_A_STEP)
        options = (
            self._next_labels(batch.used[old_row])
            & self._usable[masks[:, None] | self._empty_cells][new_group]
        )
        options[masks[new_group] == 0] = self._label_bits == 1  # a complete partition goes on in one way
        chosen, labels = np.nonzero(options)
        new_group = new_group[chosen]
        old_row = old_row[chosen]
        cells = self._empty_cells[labels] | masks[new_group]

        is_formed = masks[new_group] != 0
        kept = ~is_formed
        kept[self._at_peace(batch.cells, old_row, cells, np.flatnonzero(is_formed))] = True
        old_row = old_row[kept]
        new_sizes = np.bincount(new_group[kept], minlength=len(groups))
        return _Batch(
            cells=np.column_stack([batch.cells[old_row], cells[kept]]),
            labels=np.column_stack([batch.labels[old_row], labels[kept]]),
            used=batch.used[old_row] | (self._label_bits[labels] * is_formed)[kept],
            sizes=new_sizes[new_sizes > 0],
            rest=(batch.rest[groups] ^ masks)[new_sizes > 0],
        )

    def _next_labels(self, used: Integers) -> Truths:
        """For each row and each label, whether that is the first of its kind which is unused."""
        is_next: Truths = used[:, None] & (self._label_bits | self._previous_bits) == self._previous_bits
        return is_next

    def _at_peace(self, old_cells: Integers, old_row: Integers, cells: Integers, rows: Integers) -> Integers:
        """Those of the `rows` in which nobody moves to the new cell from an old one, or the other way."""
        if self._moves is not None:
            for old in old_cells.T:
                rows = rows[self._moves.staying(old[old_row[rows]], cells[rows])]
                rows = rows[self._moves.staying(cells[rows], old[old_row[rows]])]
        return rows

    def _untempted_by_unused_labels(self, batch: _Batch) -> Integers:
        """The rows of complete partitions in which nobody moves to a label of its own."""
        is_stable = np.ones(len(batch.cells), bool)
        if self._moves is not None:
            rows, labels = np.nonzero(self._next_labels(batch.used))
            is_full = np.bitwise_count(batch.used) >= self._limits.most_coalitions
            staying = np.arange(len(rows))
            for homes in batch.cells.T:
                tick(1 + len(staying) // _ROWS_IN_A_STEP)
                hosts = self._empty_cells[labels[staying]]
                staying = staying[self._moves.staying(homes[rows[staying]], hosts, is_full[rows[staying]])]
            is_stable[np.delete(rows, staying)] = False
        return np.flatnonzero(is_stable)
