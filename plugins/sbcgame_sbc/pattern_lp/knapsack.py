"""The 0-1 knapsack, by a table with a cell for each total."""

import numpy as np

from sbcgame.clock import tick


class Knapsack:
    """`best[room]` is the most that the lots added so far are worth within that room.

    Rooms count in cells of `unit`. Rounding the lots down never understates a worth; rounding them up
    never overfills.
    """

    def __init__(self, capacity: int, unit: int = 1, round_up: bool = False) -> None:
        self.unit = unit
        self.extra = unit - 1 if round_up else 0
        self.best = np.zeros(capacity // unit + 1, dtype=np.int64)
        self.steps: list[tuple[int, int, int, bytes]] = []
        """Each lot's size, copies and cells, and for each room that it could leave, whether it helped."""

    def add(self, size: int, copies: int, price: int) -> None:
        """Add a lot of `copies` items, each of this size and price, to be taken whole or not at all."""
        tick()
        total = (size * copies + self.extra) // self.unit
        if total < len(self.best):
            grown = self.best[: len(self.best) - total] + price * copies
            self.steps.append((size, copies, total, (grown > self.best[total:]).tobytes()))
            np.maximum(self.best[total:], grown, out=self.best[total:])

    def contents(self, room: int, steps: int) -> list[int]:
        """The sizes that were best for the room after so many steps."""
        sizes = []
        for size, copies, cells, helped in reversed(self.steps[:steps]):
            if cells <= room and helped[room - cells]:
                sizes += [size] * copies
                room -= cells
        return sizes
