"""The best total of a split of each set of players, by dynamic programming over the sets' codes."""

from collections import Counter
from collections.abc import Sequence
from math import prod
from typing import TypeAlias, cast

from sbcgame.clock import tick
from sbcgame.exact import Value
from sbcgame.games.symmetry import Shape

Table: TypeAlias = list[Value | None]
"""By code; None for a set that cannot be split."""

_FEW_CELLS = 2**9
_LARGEST, _NO_SPLIT = 2**59, -(2**62)


def best_splits(
    counts: Sequence[int], units: Sequence[int], parts: Sequence[tuple[Shape, Value]], rising: bool
) -> Table:
    """`parts` come by rising code, so one that a split of its own players matches can be passed over.

    A part is only added to sets without a class before its own first: that still reaches every split.
    """
    cells = prod(count + 1 for count in counts)
    small = all(type(value) is int and abs(value) * sum(counts) < _LARGEST for _, value in parts)
    if cells > _FEW_CELLS and small:
        return _in_arrays(counts, units, cast(Sequence[tuple[Shape, int]], parts), 1 if rising else -1)
    table: Table = [None] * cells
    table[0] = 0

    def improves(total: Value, code: int) -> bool:
        known = table[code]
        return known is None or (total > known if rising else total < known)

    for shape, value in parts:
        tick()
        if improves(value, code := sum(map(units.__getitem__, shape))):
            others = [0]
            for at in range(shape[0], len(counts)):
                steps = range(0, (counts[at] - shape.count(at) + 1) * units[at], units[at])
                others = [other + step for other in others for step in steps]
            for other in others:
                if (rest := table[other]) is not None and improves(total := value + rest, other + code):
                    table[other + code] = total
    return table


def _in_arrays(
    counts: Sequence[int], units: Sequence[int], parts: Sequence[tuple[Shape, int]], sign: int
) -> Table:
    """The same in machine integers, which are known not to overflow."""
    import numpy as np

    grid = np.full([count + 1 for count in counts], _NO_SPLIT, dtype=np.int64)
    flat = grid.reshape(-1)
    flat[0] = 0
    for shape, value in parts:
        tick()
        if sign * value > flat[sum(map(units.__getitem__, shape))]:
            before = [slice(1)] * shape[0] + [slice(None)] * (len(counts) - shape[0])
            after, needs = before.copy(), Counter(shape)
            for at, need in needs.items():
                before[at], after[at] = slice(counts[at] + 1 - need), slice(need, None)
            source, target = grid[tuple(before)], grid[tuple(after)]
            for _ in range(min(counts[at] // need for at, need in needs.items())):
                np.maximum(target, source + sign * value, out=target)
    return [sign * total if total > -2 * _LARGEST else None for total in flat.tolist()]
