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

_MOST_LABELS, _WIDEST, _PAD = 45, 135, 5.5
_MOST_CLEARED = 7  # with more players, a circle that keeps all rings apart is too wide
_LINK = Style("#a9cbe6", width=4)


def _value(number: Number, at: Point = (0, 0), ground: str = "") -> Text:
    text = numeral(number).replace("-", "−")
    return Text(text, at, ground=ground, scale=0.9, formula=not any(map(str.isalpha, text)))


def _homes(scene: Scene) -> dict[int, int]:
    return {player: at for at, coalition in enumerate(scene.coalitions) for player in coalition}


def _grouped(order: Order, scene: Scene) -> Order:
    """The nearest order in which each coalition stands together."""
    homes = _homes(scene)
    firsts = list(dict.fromkeys(map(homes.get, order)))
    return tuple(sorted(order, key=lambda player: firsts.index(homes.get(player))))


def _breaks(order: Order, homes: dict[int, int]) -> int:
    """How many more runs than coalitions there are round the circle."""
    runs = sum(homes.get(a) != homes.get(b) for a, b in pairwise((*order, order[0])))
    return max(0, runs - len(set(homes.values())))


class Graph:
    """The players stand on a circle, in the same places in all scenes where the rings allow it."""

    def __init__(self, game: Game, scenes: Sequence[Scene], values: Matrix, links: Matrix | None) -> None:
        self.values, self.names, self.count = values, names_in(game), game.player_count
        pairs = list(permutations(game.players, 2))
        self.links = [(a, b) for a, b in pairs if links and a < b and (links[a][b] or links[b][a])]
        tally = Counter(values[a][b] for a, b in pairs)
        # As in papers, a negative value that many pairs of a larger game have is stated once.
        usual = max(tally, key=tally.__getitem__, default=0)
        often = self.count > 4 and 3 * tally[usual] > len(pairs) and len(tally) > 1
        self.usual = usual if often and usual < 0 and 2 * tally[0] < tally[usual] else 0
        self.edges = [
            (a, b) for a, b in pairs if values[a][b] != self.usual and (a < b or not self._mutual(a, b))
        ]
        self.plain = {values[a][b] for a, b in self.edges} == {1}
        self.inside = max(map(breadth, self.names)) < 20
        self.node = max(6.5, max(map(breadth, self.names)) / 2 + 1.5) if self.inside else 4
        self.order = self._best_order(scenes)
        self.radius = self._least_radius(scenes)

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
        while (better := min(neighbours(order), key=cost)) != order:
            order = better
        return order

    def _order_in(self, scene: Scene, radius: float) -> Order:
        """A ring may reach across the circle if it crosses no other, and clears the players that it skips."""
        homes = _homes(scene)
        if not _breaks(self.order, homes):
            return self.order
        crossing = any(a == c != b == d for a, b, c, d in combinations(map(homes.get, self.order), 4))
        return _grouped(self.order, scene) if crossing or radius < self._clearing_radius else self.order

    @property
    def _clearing_radius(self) -> float:
        """At which a ring round a player's two neighbours passes that player's own."""
        return (2 * (self.node + _PAD) + 1) / (1 - cos(tau / self.count))

    def _least_radius(self, scenes: Sequence[Scene]) -> float | None:
        """At which every value has a place of its own, if there is one."""
        widest = max((_value(self.values[a][b]).box.size[0] for a, b in self.edges), default=0)
        bent = any((b, a) in self.edges for a, b in self.edges) and self.count > 2
        radius = (2 * self.node + max(24, widest + 19) + 14 * bent) / (2 * sin(pi / max(self.count, 2)))
        if 3 < self.count <= _MOST_CLEARED and any(
            len(coalition) == self.count - 1 for scene in scenes for coalition in scene.coalitions
        ):
            radius = max(radius, self._clearing_radius)
        while self.plain or len(self.edges) <= _MOST_LABELS:
            orders = {self._order_in(scene, radius) for scene in scenes}
            tried, last = (
                [self._lines(self._places(order, radius))[1] for order in orders],
                radius * 1.12 > _WIDEST,
            )
            if not any(each.covering or each.crossed > last * len(self.edges) // 8 for each in tried):
                return radius
            if last:
                break
            radius *= 1.12
        return None

    def _places(self, order: Order, radius: float) -> dict[int, Point]:
        corners = regular(self.count, 0.5 * (self.count % 2 == 0))
        return {player: (radius * x, radius * y) for player, (x, y) in zip(order, corners, strict=True)}

    def _lines(self, places: dict[int, Point]) -> tuple[list[Path], Placed]:
        paths = []
        for a, b in self.edges:
            start, end, arrow = places[a], places[b], not self._mutual(a, b)
            style = Style(dashes=(2.5, 1.8) if self.values[a][b] < 0 else ())
            if arrow and self.values[b][a] != self.usual:  # two arrows, which bend apart
                angle, length = bearing(start, end), dist(start, end)
                one, other = (
                    polar(polar(start, t * length, angle), 7.5, angle + pi / 2) for t in (0.35, 0.65)
                )
                steps = [[towards(start, one, self.node)], [one, other, towards(end, other, self.node + 0.5)]]
                paths.append(Path(steps, style, arrow=True))
            else:
                ends = [towards(start, end, self.node), towards(end, start, self.node + 0.5 * arrow)]
                paths.append(line(ends, style, arrow=arrow))
        labels = [None if self.plain else _value(self.values[a][b], ground="paper") for a, b in self.edges]
        return paths, placed(paths, labels, [Box.around([place], self.node) for place in places.values()])

    def panel(self, scene: Scene) -> Picture:
        if self.radius is None:
            return self._table(scene)
        picture, order = Picture(), self._order_in(scene, self.radius)
        places = self._places(order, self.radius)
        picture.add(
            *(ring([places[p] for p in order if p in c], self.node + _PAD, RING) for c in scene.coalitions)
        )
        picture.add(*(line([places[a], places[b]], _LINK) for a, b in self.links))
        paths, found = self._lines(places)
        picture.add(*paths)
        for at, label in found.labels.items():
            ringed = any(set(self.edges[at]) <= set(coalition) for coalition in scene.coalitions)
            picture.add(attrs.evolve(label, ground="faint") if ringed else label)
        labels = {coalition[0]: label_of(coalition) for coalition in scene.coalitions}
        for player, place in places.items():
            role, name, own = scene.roles.get(player, ""), self.names[player], self.values[player][player]
            picture.add(Marks([place], self.node, look(picture, role) if role else Style(fill="paper")))
            if self.inside:
                picture.add(written_on(role, name, place) if role else Text(name, place))
            beside = [name * (not self.inside), f"self: {_value(own).text}" * bool(own), labels.get(player)]
            if text := "\n".join(filter(None, beside)):
                x, y = (round(1.6 * far / self.radius) for far in place)
                side = (x > 0) - (x < 0), (y > 0) - (y < 0)
                picture.add(Text(text, towards(place, (0, 0), -self.node - _PAD - 2), side))
        if self.links:
            picture.key["link"] = swatch(_LINK)
        if self.plain:
            picture.notes.append("Each value drawn is 1.")
        if self.usual:
            picture.notes.append(
                f"Each value for another player that is not drawn is {_value(self.usual).text}."
            )
        return picture

    def _table(self, scene: Scene) -> Picture:
        picture, order = Picture(), _grouped(tuple(range(self.count)), scene)
        wide = max(13, *(_value(number).box.size[0] + 4 for row in self.values for number in row))
        start = 0
        for home, members in groupby(order, _homes(scene).get):
            end = start + len(list(members))
            if home is not None:
                picture.add(rounded(Box(wide * start, -12 * end, wide * end, -12 * start), RING))
                picture.add(
                    Text(label_of(scene.coalitions[home]), (wide * self.count + 3, -12 * start - 6), (1, 0))
                )
            start = end
        upright, left = max(map(breadth, self.names)) > wide - 2, max(map(breadth, self.names)) + 9
        for row, a in enumerate(order):
            role, y = scene.roles.get(a, ""), -12 * row - 6
            picture.add(rounded(Box(-left, y - 5, -3, y + 5), look(picture, role)))
            picture.add(written_on(role, self.names[a], (-(left + 3) / 2, y)))
            picture.add(Text(self.names[a], (wide * (row + 0.5), 2), (0, 1), upright=upright))
            for column, b in enumerate(order):
                cell = _value(self.values[a][b], (wide * (column + 0.5), y))
                linked = (min(a, b), max(a, b)) in self.links
                picture.add(attrs.evolve(cell, ground=_LINK.stroke, colour="#000000") if linked else cell)
        if self.links:
            picture.key["link"] = swatch(_LINK)
        picture.notes.append("A row has that player's values.")
        return picture
