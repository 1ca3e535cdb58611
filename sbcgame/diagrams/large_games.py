"""The coalitions of a large game as rings round their members, without the game's numbers."""

from collections import Counter, defaultdict
from math import asin, hypot, pi, sqrt

from sbcgame.diagrams.players import RING, ROLES, Scene, label_of, look, names_in, written_on
from sbcgame.diagrams.shapes import LINE, Marks, Picture, Point, Style, Text, breadth, regular
from sbcgame.games.game import Game
from sbcgame.partition import Coalition
from sbcgame.text import counted

_MOST_NAMED, _MOST_DOTS, _MOST_RINGS, _WIDTH = 60, 2000, 120, 300


def _seats(count: int) -> list[Point]:
    """Places at least 2 apart, on the smallest concentric circles that have room; the outer first."""
    outer = 0.0 if count == 1 else max(1, sqrt(count) - 1)
    while True:
        seats: list[Point] = []
        for radius in (outer - 2 * at for at in range(int(outer / 2) + 1)):
            room = min(count - len(seats), int(pi / asin(1 / radius)) if radius >= 1 else 1)
            seats += (
                [(radius * x, radius * y) for x, y in regular(room, 0.5)] if room > 1 else [(0, 0)] * room
            )
        if len(seats) == count:
            return seats
        outer += 0.05


class CoalitionRings:
    def __init__(self, game: Game, scenes: list[Scene]) -> None:
        self.game = game
        shown = max(sum(map(len, scene.coalitions)) for scene in scenes)
        self.dotted, self.named = shown <= _MOST_DOTS, shown <= _MOST_NAMED
        self.names = names_in(game) if self.named else []
        self.renamed = self.named and max(map(breadth, self.names)) > 24
        if self.renamed:
            self.names = list(map(str, game.players))
        self.seat = (
            max(6, max(map(breadth, self.names)) / 2 + 1.5) if self.named else min(3.5, 65 / sqrt(shown))
        )
        self.width = _WIDTH if len(scenes) == 1 else _WIDTH / 2

    def _rings(self, scene: Scene) -> list[tuple[Coalition, int]]:
        """The largest first. Where there are many, one stands for all of its size in which nobody moves."""
        many = len(scene.coalitions) > _MOST_RINGS
        alike = defaultdict[object, list[Coalition]](list)
        for coalition in sorted(scene.coalitions, key=len, reverse=True):
            roles = frozenset(Counter(map(scene.roles.get, coalition)).items())
            alike[roles if many else coalition].append(coalition)
        return [(group[0], len(group)) for group in alike.values()]

    def panel(self, scene: Scene) -> Picture:
        picture, x, top, drop = Picture(), 0.0, 0.0, 0.0
        for coalition, times in self._rings(scene):
            seats = _seats(len(coalition)) if self.dotted else [(1.1 * sqrt(len(coalition)), 0)]
            radius = self.seat * (hypot(*seats[0]) + 1) + 2
            size = f"{len(coalition):,}" * (not self.named)
            label = (
                f"{times:,} × {size}" if times > 1 else ": ".join(filter(None, [label_of(coalition), size]))
            )
            half = max(radius, breadth(label) / 2 + 1)
            if x and x + 2 * half > self.width:
                x, top = 0, top - 2 * drop - LINE * bool(label) - 5
            drop = drop if x else radius
            centre, x = (x + half, top - drop), x + 2 * half + 4
            picture.add(
                Marks([centre], radius, RING), Text(label, (centre[0], centre[1] - radius - 1), (0, -1))
            )
            if self.dotted:
                places = [(centre[0] + self.seat * a, centre[1] + self.seat * b) for a, b in seats]
                self._members(picture, dict(zip(coalition, places, strict=True)), scene)
        players, coalitions = sum(map(len, scene.coalitions)), len(scene.coalitions)
        if not scene.roles:
            sizes = ", each with its size" * (not self.named)
            picture.notes.append(
                f"{counted(players, 'player')} in {counted(coalitions, self.game.coalition_noun)}{sizes}."
            )
        picture.notes += ["Players go by their numbers."] * self.renamed
        return picture

    def _members(self, picture: Picture, places: dict[int, Point], scene: Scene) -> None:
        for role in ROLES:
            if own := {p: place for p, place in places.items() if scene.roles.get(p, "") == role}:
                style = look(picture, role) if role or self.named else Style("", "muted")
                picture.add(
                    Marks(list(own.values()), self.seat * (0.95 if role or self.named else 0.7), style)
                )
                picture.add(
                    *(written_on(role, self.names[p], at, 0.9) for p, at in own.items() if self.named)
                )
