"""The best total of a split of each set of players, by dynamic programming over the sets' codes.

A set's code counts its players of each class, with `units` as the digits' values. A *part* is a coalition's
shape with its value. The best split of a set is some part together with the best split of the rest.
"""

from collections import Counter
from collections.abc import Sequence
from math import prod
from typing import TypeAlias, cast

from sbcgame.clock import tick
from sbcgame.exact import Value
from sbcgame.games.symmetry import Shape

Table: TypeAlias = list[Value | None]
"""By code; None for a set that cannot be split."""

# Up to so many sets, Python's loops end sooner than numpy is imported and called.
_FEW_CELLS = 2**9
# Totals below the first can be added to the second without overflow, and without coming near a real total.
_LARGEST = 2**59
_NO_SPLIT = -(2**62)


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
        code = sum(map(units.__getitem__, shape))
        if not improves(value, code):
            continue
        for other in _codes_beside(shape, counts, units):
            rest = table[other]
            if rest is None:
                continue
            total = value + rest
            if improves(total, other + code):
                table[other + code] = total
    return table


def _codes_beside(shape: Shape, counts: Sequence[int], units: Sequence[int]) -> list[int]:
    """Rising, those of the sets that leave room for the shape, and have no class before its first."""
    codes = [0]
    for kind in range(shape[0], len(counts)):
        room = counts[kind] - shape.count(kind)
        steps = range(0, (room + 1) * units[kind], units[kind])
        codes = [code + step for code in codes for step in steps]
    return codes


def _in_arrays(
    counts: Sequence[int], units: Sequence[int], parts: Sequence[tuple[Shape, int]], sign: int
) -> Table:
    """`best_splits` in machine integers that cannot overflow. The grid has an axis for each class."""
    import numpy as np

    grid = np.full([count + 1 for count in counts], _NO_SPLIT, dtype=np.int64)
    flat = grid.reshape(-1)
    flat[0] = 0
    for shape, value in parts:
        tick()
        if sign * value <= flat[sum(map(units.__getitem__, shape))]:
            continue
        # Two views of the grid: the sets to which the part is added, and the same sets with it.
        without = [slice(1)] * shape[0] + [slice(None)] * (len(counts) - shape[0])
        with_it = without.copy()
        needs = Counter(shape)
        for kind, need in needs.items():
            without[kind] = slice(counts[kind] + 1 - need)
            with_it[kind] = slice(need, None)
        source = grid[tuple(without)]
        target = grid[tuple(with_it)]
        copies = min(counts[kind] // need for kind, need in needs.items())
        for _ in range(copies):
            np.maximum(target, source + sign * value, out=target)
    return [sign * total if total > -2 * _LARGEST else None for total in flat.tolist()]
