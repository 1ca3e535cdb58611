"""Labels on lines, each where it covers no other label and as few other lines as it can."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import attrs

from sbcgame.diagrams.shapes import Box, Path, Text, along

_CELL, _CLEAR_OF_ENDS, _MOST_PLACES = 2, 5, 24


class Placed(NamedTuple):
    """How many of the `labels` still cover another label or an obstacle, and how many another line."""

    labels: dict[int, Text]
    covering: int
    crossed: int


def placed(paths: Sequence[Path], labels: Sequence[Text | None], obstacles: Sequence[Box]) -> Placed:
    """Each path's label, if it has one, goes as near to its middle as is free."""
    routes = [along(path, _CELL / 2) for path in paths]
    passing = defaultdict[tuple[int, int], set[int]](set)
    for at, route in enumerate(routes):
        for x, y in route:
            passing[round(x / _CELL), round(y / _CELL)].add(at)

    def others(at: int, box: Box) -> int:
        left, bottom, right, top = (round(edge / _CELL) for edge in box)
        cells = product(range(left, right + 1), range(bottom + 1, top))
        return len({other for cell in cells for other in passing.get(cell, ())} - {at})

    def options(at: int, label: Text) -> list[tuple[int, float, Box, Text]]:
        route, found = routes[at], []
        spare = min(_CLEAR_OF_ENDS + round(label.box.size[1] / 2), (len(route) - 1) // 2)
        for step in range(spare, len(route) - spare, 1 + len(route) // _MOST_PLACES):
            text = attrs.evolve(label, at=route[step])
            box = text.box
            awkward = (others(at, Box.around(box.corners, 3)) > 0) + abs(step / len(route) - 0.45)
            found.append((others(at, box), awkward, Box.around(box.corners, 0.5), text))
        return sorted(found, key=lambda option: option[:2])

    choices = [(at, options(at, label)) for at, label in enumerate(labels) if label]
    choices.sort(key=lambda each: sum(not crossed for crossed, *_ in each[1]))  # the least free choose first
    taken, chosen, covering, crossed = list(obstacles), {}, 0, 0
    for at, own in choices:
        free = next((option for option in own if not any(map(option[2].overlaps, taken))), None)
        lines, _, box, text = free or own[0]
        taken.append(box)
        chosen[at] = text
        covering, crossed = covering + (free is None), crossed + bool(lines)
    return Placed(chosen, covering, crossed)
