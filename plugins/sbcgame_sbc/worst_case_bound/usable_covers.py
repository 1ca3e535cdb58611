"""Rule out listed covers by weight: if the others cannot make up the stock's weight, a cover is too light."""

from collections import Counter, deque

import numpy as np
from numpy.typing import NDArray

from sbcgame.anytime import finish
from sbcgame.clock import ticking
from sbcgame.solver.master import Master
from sbcgame_sbc.bins.patterns import Pattern
from sbcgame_sbc.worst_case_bound.item_weights import ONE

HEAVIEST_ITEM = 8.0  # in bins, either way: the stock must be packed exactly, so a weight may be negative


class UsableCovers:
    """Finds the listed covers that are too light to be used, by weights for the sizes that an LP proposes.

    Any weights give a valid test, so those of the whole stock and of recent calls are tried first.
    """

    def __init__(self, covers: list[Pattern], stock: dict[int, int]) -> None:
        self.rows = {size: row for row, size in enumerate(stock)}
        self.columns = [Counter(map(self.rows.__getitem__, cover)) for cover in ticking(covers)]
        self.items = np.array([self.rows[size] for cover in covers for size in cover], int)
        self.starts = np.cumsum([0, *map(len, covers)])[:-1]
        self.general = self._weights(list(stock.values()), np.ones(len(covers), bool))
        self.recent: deque[tuple[list[int], NDArray[np.int64]]] = deque(maxlen=16)

    def usable(self, stock: dict[int, int], live: int, bins: int) -> int:
        """The `live` covers, less some that no packing of the stock in at most `bins` can use.

        Sets of covers are an integer's bits.
        """
        octets = np.frombuffer(live.to_bytes(len(self.columns) // 8 + 1, "little"), dtype=np.uint8)
        alive = np.unpackbits(octets, count=len(self.columns), bitorder="little").astype(bool)
        counts = [stock.get(size, 0) for size in self.rows]

        def weigh(of_sizes: list[int], of_covers: NDArray[np.int64]) -> None:
            """Drop each cover that is too light even if all other bins are the heaviest."""
            heaviest = int(of_covers[alive].max(initial=0))
            alive[of_covers < sum(map(int.__mul__, of_sizes, counts)) - (bins - 1) * heaviest] = False

        for weights in self.general, *self.recent:
            weigh(*weights)
        if alive.any():
            self.recent.appendleft(self._weights(counts, alive))
            weigh(*self.recent[0])
        return int.from_bytes(np.packbits(alive, bitorder="little").tobytes(), "little")

    def _weights(self, counts: list[int], alive: NDArray[np.bool_]) -> tuple[list[int], NDArray[np.int64]]:
        """Whole weights of the sizes and the covers, from the LP of `counts` in `alive` covers."""
        spares = [({row: sign}, HEAVIEST_ITEM) for row in range(len(counts)) for sign in (1, -1)]
        master = Master("fewest", counts, 0, spares, exactly=True)
        master.add([self.columns[index] for index in np.flatnonzero(alive).tolist()])
        _, prices = finish(master.solve())
        weights = (np.clip(prices, -HEAVIEST_ITEM, HEAVIEST_ITEM) * ONE).astype(np.int64)
        return weights.tolist(), np.add.reduceat(weights[self.items], self.starts)
