"""The coalitions of a large game as rings round their members, without the game's numbers."""

from collections import Counter, defaultdict
from math import asin, hypot, pi, sqrt

from sbcgame.diagrams.players import RING, ROLES, Scene, label_of, look, names_in, written_on
from sbcgame.diagrams.shapes import LINE, Marks, Picture, Point, Style, Text, breadth, regular
from sbcgame.games.game import Game
from sbcgame.partition import Coalition
from sbcgame.text import counted

# Beyond each of these numbers some detail is dropped, as it could no longer be made out.
_MOST_NAMED = 60  # players with their names
_MOST_DOTS = 2000  # players as dots
_MOST_RINGS = 120  # coalitions with a ring each
_WIDTH = 300  # of a row of rings, in points


def _seats(count: int) -> list[Point]:
    """Places at least 2 apart, on the smallest concentric circles that have room; the outer first."""
    outer = 0.0 if count == 1 else max(1, sqrt(count) - 1)
    while True:
        seats: list[Point] = []
        for radius in (outer - 2 * at for at in range(int(outer / 2) + 1)):
            room = min(count - len(seats), int(pi / asin(1 / radius)) if radius >= 1 else 1)
            if room > 1:
                seats += [(radius * x, radius * y) for x, y in regular(room, 0.5)]
            elif room == 1:
                seats.append((0, 0))
        if len(seats) == count:
            return seats
        outer += 0.05


class CoalitionRings:
    """Draws rows of rings. The members are named discs, dots, or only counted, as their number allows."""

    def __init__(self, game: Game, scenes: list[Scene]) -> None:
        self.game = game
        shown = max(sum(map(len, scene.coalitions)) for scene in scenes)
        self.dotted = shown <= _MOST_DOTS
        self.named = shown <= _MOST_NAMED
        self.names = names_in(game) if self.named else []
        self.renamed = self.named and max(map(breadth, self.names)) > 24
        if self.renamed:
            self.names = list(map(str, game.players))
        # The radius of the room that one player gets.
        if self.named:
            self.seat = max(6, max(map(breadth, self.names)) / 2 + 1.5)
        else:
            self.seat = min(3.5, 65 / sqrt(shown))
        self.width = _WIDTH if len(scenes) == 1 else _WIDTH / 2

    def _rings(self, scene: Scene) -> list[tuple[Coalition, int]]:
        """The coalitions to draw, largest first, each with the number that it stands for.

        Where there are many, one stands for all that have the same numbers of players in each role.
        """
        many = len(scene.coalitions) > _MOST_RINGS
        alike = defaultdict[object, list[Coalition]](list)
        for coalition in sorted(scene.coalitions, key=len, reverse=True):
            roles = frozenset(Counter(map(scene.roles.get, coalition)).items())
            alike[roles if many else coalition].append(coalition)
        return [(group[0], len(group)) for group in alike.values()]

    def panel(self, scene: Scene) -> Picture:
        """The rings of one scene in rows. The first of a row is its largest, and sets its height."""
        picture = Picture()
        x = top = row_radius = 0.0
        for coalition, times in self._rings(scene):
            # Without dots, one seat at the rim gives the ring its size.
            seats = _seats(len(coalition)) if self.dotted else [(1.1 * sqrt(len(coalition)), 0)]
            radius = self.seat * (hypot(*seats[0]) + 1) + 2
            label = self._label(coalition, times)
            half_width = max(radius, breadth(label) / 2 + 1)
            if x and x + 2 * half_width > self.width:
                x = 0
                label_height = LINE if label else 0
                top = top - 2 * row_radius - label_height - 5
            if x == 0:
                row_radius = radius
            centre = (x + half_width, top - row_radius)
            x = x + 2 * half_width + 4
            picture.add(
                Marks([centre], radius, RING), Text(label, (centre[0], centre[1] - radius - 1), (0, -1))
            )
            if self.dotted:
                places = [(centre[0] + self.seat * a, centre[1] + self.seat * b) for a, b in seats]
                self._members(picture, dict(zip(coalition, places, strict=True)), scene)
        if not scene.roles:
            players = counted(sum(map(len, scene.coalitions)), "player")
            coalitions = counted(len(scene.coalitions), self.game.coalition_noun)
            sizes = "" if self.named else ", each with its size"
            picture.notes.append(f"{players} in {coalitions}{sizes}.")
        if self.renamed:
            picture.notes.append("Players go by their numbers.")
        return picture

    def _label(self, coalition: Coalition, times: int) -> str:
        """What stands under a ring: how many it stands for or else its label, and its size if needed."""
        size = "" if self.named else f"{len(coalition):,}"
        if times > 1:
            return f"{times:,} × {size}"
        return ": ".join(part for part in (label_of(coalition), size) if part)

    def _members(self, picture: Picture, places: dict[int, Point], scene: Scene) -> None:
        """Draw the players of one ring. Those without a role or a name are small grey dots."""
        for role in ROLES:
            own = {player: place for player, place in places.items() if scene.roles.get(player, "") == role}
            if not own:
                continue
            if role or self.named:
                picture.add(Marks(list(own.values()), self.seat * 0.95, look(picture, role)))
            else:
                picture.add(Marks(list(own.values()), self.seat * 0.7, Style("", "muted")))
            if self.named:
                picture.add(*(written_on(role, self.names[player], at, 0.9) for player, at in own.items()))
