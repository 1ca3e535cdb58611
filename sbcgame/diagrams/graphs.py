"""A game of values as a weighted graph with its coalitions ringed, or as a table if that is too dense."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations, groupby, pairwise, permutations
from math import cos, dist, pi, sin, tau
from typing import TypeAlias

import attrs

from sbcgame.diagrams.labels import Placed, placed
from sbcgame.diagrams.numbers import numeral
from sbcgame.diagrams.players import RING, Scene, label_of, look, names_in, written_on
from sbcgame.diagrams.shapes import (
    Box,
    Marks,
    Path,
    Picture,
    Point,
    Style,
    Text,
    bearing,
    breadth,
    line,
    polar,
    regular,
    ring,
    rounded,
    swatch,
    towards,
)
from sbcgame.exact import Number
from sbcgame.games.game import Game

Matrix: TypeAlias = Sequence[Sequence[Number]]
Order: TypeAlias = tuple[int, ...]
"""The players as they stand round the circle."""

# A graph that needs more labels or a larger radius than these is harder to read than a table.
_MOST_LABELS = 45
_WIDEST = 135
_GROWTH = 1.12  # from one radius that is tried to the next; smaller steps give a tighter graph, more slowly
_PAD = 5.5  # between a player and the ring round it
_MOST_CLEARED = 7  # with more players, a circle that keeps all rings apart is too wide
_LINK = Style("#a9cbe6", width=4)


def _value(number: Number, at: Point = (0, 0), ground: str = "") -> Text:
    text = numeral(number).replace("-", "−")
    return Text(text, at, ground=ground, scale=0.9, formula=not any(map(str.isalpha, text)))


def _homes(scene: Scene) -> dict[int, int]:
    """For each player, the position of its coalition in the scene."""
    return {player: at for at, coalition in enumerate(scene.coalitions) for player in coalition}


def _grouped(order: Order, scene: Scene) -> Order:
    """The nearest order in which each coalition stands together."""
    homes = _homes(scene)
    firsts = list(dict.fromkeys(map(homes.get, order)))
    return tuple(sorted(order, key=lambda player: firsts.index(homes.get(player))))


def _breaks(order: Order, homes: dict[int, int]) -> int:
    """How often the order tears a coalition apart: the runs round the circle, less the coalitions."""
    runs = sum(homes.get(a) != homes.get(b) for a, b in pairwise((*order, order[0])))
    return max(0, runs - len(set(homes.values())))


class Graph:
    """Draws the players on a circle, with a line or an arrow for each value and a ring round each coalition.

    The players keep their places from scene to scene where the rings allow it. `radius` is None if no circle
    has room for all the values, and a table is drawn then.
    """

    def __init__(self, game: Game, scenes: Sequence[Scene], values: Matrix, links: Matrix | None) -> None:
        """Choose the `edges` to draw, the radius of a player's `node`, and the circle's order and radius."""
        self.values = values
        self.names = names_in(game)
        self.count = game.player_count
        pairs = list(permutations(game.players, 2))
        self.links = [(a, b) for a, b in pairs if links and a < b and (links[a][b] or links[b][a])]
        self.usual = self._usual_value(pairs)
        self.edges = [
            (a, b) for a, b in pairs if values[a][b] != self.usual and (a < b or not self._mutual(a, b))
        ]
        self.all_ones = {values[a][b] for a, b in self.edges} == {1}
        widest_name = max(map(breadth, self.names))
        self.names_inside = widest_name < 20
        self.node = max(6.5, widest_name / 2 + 1.5) if self.names_inside else 4
        self.order = self._best_order(scenes)
        self.radius = self._least_radius(scenes)

    def _usual_value(self, pairs: Sequence[tuple[int, int]]) -> Number:
        """The value that gets no line. It is 0 or, as in papers, a negative one that many pairs have."""
        tally = Counter(self.values[a][b] for a, b in pairs)
        commonest = max(tally, key=tally.__getitem__, default=0)
        is_frequent = self.count > 4 and 3 * tally[commonest] > len(pairs) and len(tally) > 1
        if is_frequent and commonest < 0 and 2 * tally[0] < tally[commonest]:
            return commonest
        return 0

    def _mutual(self, one: int, other: int) -> bool:
        return self.values[one][other] == self.values[other][one]

    def _best_order(self, scenes: Sequence[Scene]) -> Order:
        """A local search for an order that keeps coalitions together, and then lines short."""
        homes = list(map(_homes, scenes))

        def cost(order: Order) -> tuple[int, int]:
            spans = (abs(order.index(a) - order.index(b)) for a, b in self.edges)
            return sum(_breaks(order, home) for home in homes), sum(min(s, self.count - s) for s in spans)

        def neighbours(order: Order) -> Iterator[Order]:
            yield order
            for start, end in combinations(range(self.count + 1), 2):
                part = order[start:end]
                for other in (part[::-1], part[1:] + part[:1], part[-1:] + part[:-1]):
                    yield order[:start] + other + order[end:]

        order = _grouped(tuple(range(self.count)), scenes[0])
        while True:
            best = min(neighbours(order), key=cost)
            if best == order:
                return order
            order = best

    def _order_in(self, scene: Scene, radius: float) -> Order:
        """The order for one scene: the common one if its rings can be drawn so, and else a regrouped one.

        A ring may reach across the circle if it crosses no other, and clears the players that it skips.
        """
        homes = _homes(scene)
        if not _breaks(self.order, homes):
            return self.order
        crossing = any(a == c != b == d for a, b, c, d in combinations(map(homes.get, self.order), 4))
        if crossing or radius < self._clearing_radius:
            return _grouped(self.order, scene)
        return self.order

    @property
    def _clearing_radius(self) -> float:
        """The least radius at which a ring round a player's two neighbours misses that player's own ring."""
        return (2 * (self.node + _PAD) + 1) / (1 - cos(tau / self.count))

    def _least_radius(self, scenes: Sequence[Scene]) -> float | None:
        """About the least radius at which every value has a place of its own, or None if none will do."""
        if not self.all_ones and len(self.edges) > _MOST_LABELS:
            return None
        # It starts with room for one label between two neighbours.
        widest = max((_value(self.values[a][b]).box.size[0] for a, b in self.edges), default=0)
        side = 2 * self.node + max(24, widest + 19)
        if self.count > 2 and any((b, a) in self.edges for a, b in self.edges):
            side += 14  # for arrows that bend apart
        radius = side / (2 * sin(pi / max(self.count, 2)))
        sizes = {len(coalition) for scene in scenes for coalition in scene.coalitions}
        if 3 < self.count <= _MOST_CLEARED and self.count - 1 in sizes:
            radius = max(radius, self._clearing_radius)
        while True:
            is_last_try = radius * _GROWTH > _WIDEST
            # Rather than give up, let lines run through a few of the labels.
            most_crossed = len(self.edges) // 8 if is_last_try else 0
            orders = {self._order_in(scene, radius) for scene in scenes}
            tried = [self._lines(self._places(order, radius))[1] for order in orders]
            if not any(each.covering or each.crossed > most_crossed for each in tried):
                return radius
            if is_last_try:
                return None
            radius *= _GROWTH

    def _places(self, order: Order, radius: float) -> dict[int, Point]:
        """Where each player stands. An even number has two players on top, and an odd number one."""
        corners = regular(self.count, 0.5 if self.count % 2 == 0 else 0)
        return {player: (radius * x, radius * y) for player, (x, y) in zip(order, corners, strict=True)}

    def _lines(self, places: dict[int, Point]) -> tuple[list[Path], Placed]:
        """A path for each edge, and the values as labels on those."""
        paths = [self._edge(a, b, places) for a, b in self.edges]
        labels = [None if self.all_ones else _value(self.values[a][b], ground="paper") for a, b in self.edges]
        return paths, placed(paths, labels, [Box.around([place], self.node) for place in places.values()])

    def _edge(self, a: int, b: int, places: dict[int, Point]) -> Path:
        """A line for a mutual value, and else an arrow from `a` to `b`. A negative value is dashed."""
        start = places[a]
        end = places[b]
        style = Style(dashes=(2.5, 1.8) if self.values[a][b] < 0 else ())
        if self._mutual(a, b):
            return line([towards(start, end, self.node), towards(end, start, self.node)], style)
        if self.values[b][a] == self.usual:
            return line(
                [towards(start, end, self.node), towards(end, start, self.node + 0.5)], style, arrow=True
            )
        # There is an arrow back too, so the two bend apart.
        angle = bearing(start, end)
        length = dist(start, end)
        one, other = (polar(polar(start, t * length, angle), 7.5, angle + pi / 2) for t in (0.35, 0.65))
        steps = [[towards(start, one, self.node)], [one, other, towards(end, other, self.node + 0.5)]]
        return Path(steps, style, arrow=True)

    def panel(self, scene: Scene) -> Picture:
        """The graph of one scene, drawn from the back: rings, links, edges, values and players."""
        if self.radius is None:
            return self._table(scene)
        picture = Picture()
        order = self._order_in(scene, self.radius)
        places = self._places(order, self.radius)
        for coalition in scene.coalitions:
            corners = [places[player] for player in order if player in coalition]
            picture.add(ring(corners, self.node + _PAD, RING))
        picture.add(*(line([places[a], places[b]], _LINK) for a, b in self.links))
        paths, found = self._lines(places)
        picture.add(*paths)
        for at, label in found.labels.items():
            ringed = any(set(self.edges[at]) <= set(coalition) for coalition in scene.coalitions)
            picture.add(attrs.evolve(label, ground="faint") if ringed else label)
        self._add_players(picture, scene, places, self.radius)
        if self.links:
            picture.key["link"] = swatch(_LINK)
        if self.all_ones:
            picture.notes.append("Each value drawn is 1.")
        if self.usual:
            picture.notes.append(
                f"Each value for another player that is not drawn is {_value(self.usual).text}."
            )
        return picture

    def _add_players(self, picture: Picture, scene: Scene, places: dict[int, Point], radius: float) -> None:
        """Draw a disc for each player. A long name, a value for itself and a label stand outside it."""
        labels = {coalition[0]: label_of(coalition) for coalition in scene.coalitions}
        for player, place in places.items():
            role = scene.roles.get(player, "")
            name = self.names[player]
            picture.add(Marks([place], self.node, look(picture, role) if role else Style(fill="paper")))
            beside = []
            if self.names_inside:
                picture.add(written_on(role, name, place) if role else Text(name, place))
            elif name:
                beside.append(name)
            if self.values[player][player]:
                beside.append(f"self: {_value(self.values[player][player]).text}")
            if labels.get(player):
                beside.append(labels[player])
            if beside:
                # The text lies outwards in each direction in which the player is well off the centre.
                x, y = (round(1.6 * coordinate / radius) for coordinate in place)
                side = (x > 0) - (x < 0), (y > 0) - (y < 0)
                picture.add(Text("\n".join(beside), towards(place, (0, 0), -self.node - _PAD - 2), side))

    def _table(self, scene: Scene) -> Picture:
        """The matrix of values, sorted so that each coalition is a ringed square on the diagonal."""
        picture = Picture()
        order = _grouped(tuple(range(self.count)), scene)
        cell_width = max(13, *(_value(number).box.size[0] + 4 for row in self.values for number in row))
        start = 0
        for home, members in groupby(order, _homes(scene).get):
            end = start + len(list(members))
            if home is not None:
                picture.add(rounded(Box(cell_width * start, -12 * end, cell_width * end, -12 * start), RING))
                picture.add(
                    Text(
                        label_of(scene.coalitions[home]),
                        (cell_width * self.count + 3, -12 * start - 6),
                        (1, 0),
                    )
                )
            start = end
        widest_name = max(map(breadth, self.names))
        upright = widest_name > cell_width - 2
        left = widest_name + 9
        for row, a in enumerate(order):
            role = scene.roles.get(a, "")
            y = -12 * row - 6
            picture.add(rounded(Box(-left, y - 5, -3, y + 5), look(picture, role)))
            picture.add(written_on(role, self.names[a], (-(left + 3) / 2, y)))
            picture.add(Text(self.names[a], (cell_width * (row + 0.5), 2), (0, 1), upright=upright))
            for column, b in enumerate(order):
                cell = _value(self.values[a][b], (cell_width * (column + 0.5), y))
                linked = (min(a, b), max(a, b)) in self.links
                picture.add(attrs.evolve(cell, ground=_LINK.stroke, colour="#000000") if linked else cell)
        if self.links:
            picture.key["link"] = swatch(_LINK)
        picture.notes.append("A row has that player's values.")
        return picture
