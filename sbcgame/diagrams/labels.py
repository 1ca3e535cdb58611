"""Labels on lines, each where it covers no other label and as few other lines as it can."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import attrs

from sbcgame.diagrams.shapes import Box, Path, Text, along

_CELL = 2  # the side of a square of the grid in which lines are looked up; a finer one is slower
_CLEAR_OF_ENDS = 5  # points between a label and the ends of its line, where an arrow's head may be
_MOST_PLACES = 24  # tried for each label; more would find a free one a little more often


class Placed(NamedTuple):
    """The `labels` in their places, by the positions of their paths, and how well that has worked out."""

    labels: dict[int, Text]
    covering: int  # so many still cover another label or an obstacle
    crossed: int  # so many have another line running through them


class _Option(NamedTuple):
    """A place for a label."""

    crossing_lines: int
    awkwardness: float  # for lines nearby, and for the distance from the middle of its own
    box: Box
    text: Text


def placed(paths: Sequence[Path], labels: Sequence[Text | None], obstacles: Sequence[Box]) -> Placed:
    """Put each path's label, if it has one, on the path: greedily, as near to the middle as is free."""
    routes = [along(path, _CELL / 2) for path in paths]
    passing = defaultdict[tuple[int, int], set[int]](set)  # the paths through each square of the grid
    for at, route in enumerate(routes):
        for x, y in route:
            passing[round(x / _CELL), round(y / _CELL)].add(at)

    def other_lines(at: int, box: Box) -> int:
        """How many paths run through the box, apart from that at position `at`."""
        left, bottom, right, top = (round(edge / _CELL) for edge in box)
        cells = product(range(left, right + 1), range(bottom + 1, top))
        return len({other for cell in cells for other in passing.get(cell, ())} - {at})

    def options(at: int, label: Text) -> list[_Option]:
        """The places on the path at position `at`, the best first."""
        route = routes[at]
        found = []
        spare = min(_CLEAR_OF_ENDS + round(label.box.size[1] / 2), (len(route) - 1) // 2)
        for step in range(spare, len(route) - spare, 1 + len(route) // _MOST_PLACES):
            text = attrs.evolve(label, at=route[step])
            box = text.box
            awkwardness = abs(step / len(route) - 0.45)
            if other_lines(at, Box.around(box.corners, 3)):
                awkwardness += 1
            found.append(_Option(other_lines(at, box), awkwardness, Box.around(box.corners, 0.5), text))
        return sorted(found, key=lambda option: (option.crossing_lines, option.awkwardness))

    choices = {at: options(at, label) for at, label in enumerate(labels) if label}

    def clear_places(at: int) -> int:
        return sum(option.crossing_lines == 0 for option in choices[at])

    taken = list(obstacles)
    chosen = {}
    covering = crossed = 0
    for at in sorted(choices, key=clear_places):  # the labels with the least choice go first
        best = next((option for option in choices[at] if not any(map(option.box.overlaps, taken))), None)
        if best is None:
            best = choices[at][0]
            covering += 1
        if best.crossing_lines:
            crossed += 1
        taken.append(best.box)
        chosen[at] = best.text
    return Placed(chosen, covering, crossed)
