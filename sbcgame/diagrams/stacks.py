"""Coalitions as stacks of their players, who are as high as they are heavy."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import groupby

import attrs

from sbcgame.diagrams.numbers import Scale, numeral, rational
from sbcgame.diagrams.players import ROLES, Scene, label_of, look, written_on
from sbcgame.diagrams.shapes import (
    LINE,
    Axis,
    Box,
    Picture,
    Style,
    Text,
    block,
    breadth,
    line,
    shortened,
    swatch,
)
from sbcgame.errors import PluginError
from sbcgame.exact import Number
from sbcgame.games.game import Game
from sbcgame.games.models import SharingGame
from sbcgame.partition import Coalition
from sbcgame.text import counted

# More bars or blocks could not be told apart, and would only make the file larger.
_MOST_BARS = 400
_MOST_BLOCKS = 2000
_TOP = 1.04  # the end of the vertical axis, where 1 is the highest bar or threshold
_THRESHOLD = Style(width=0.8, dashes=(4, 2))


class Stacks:
    """Draws each coalition as a bar with a block for each player, on one scale for all the scenes.

    The bars stand in the order of their labels, or else the heaviest first.
    """

    def __init__(self, game: Game, scenes: Sequence[Scene]) -> None:
        """Choose the scale and, in points, the chart's `height` and the `pitch` from bar to bar."""
        self.game = game
        self.alone = len(scenes) == 1
        self.weights: Sequence[Number] = [1] * game.player_count
        self.lines: dict[str, Number] = {}
        if isinstance(game, SharingGame):
            weights = [game.weight(player) for player in game.players]
            if min(weights) >= 0:
                self.weights = weights
                self.lines = game.thresholds()
        self.weighted = bool(self.lines) or any(weight != 1 for weight in self.weights)
        # Heights are floats in this unit, so that no weight overflows.
        self.unit = rational(max([*self.weights, *self.lines.values()]) or 1)
        self.heights = [float(weight / self.unit) for weight in self.weights]

        panels = list(map(self._coalitions, scenes))
        bars = [coalition for panel in panels for coalition in panel]
        heaviest = Fraction(max(map(self._height, bars))) * self.unit
        self.scale = Scale([0, heaviest or 1, *self.lines.values()])
        self.scale.whole = all(rational(weight).denominator == 1 for weight in set(self.weights))
        least_height = 90 if self.weighted else 40
        self.height = min(max(least_height, 13 * max(map(len, bars))), 170)

        # A bar should be wide enough for its labels, as long as the two widest panels fit side by side.
        slots = sum(sorted(min(len(panel), _MOST_BARS) for panel in panels)[-2:])
        room = 230 if slots <= 56 else 420
        labels = (self._label(player, LINE, 90) for player in game.players[:_MOST_BARS])
        wanted = (max(map(breadth, labels)) + 4) / 0.84
        self.pitch = min(max(36, wanted), room / slots)

    def panel(self, scene: Scene) -> Picture:
        """The bar chart of one scene, with the game's thresholds as dashed lines."""
        picture = Picture()
        coalitions = self._coalitions(scene)
        bars = sorted(
            coalitions, key=lambda coalition: (getattr(coalition, "label", 0), -self._height(coalition))
        )
        if len(bars) > _MOST_BARS:
            picture.notes.append(f"{_MOST_BARS} of {len(bars):,} are drawn, evenly spread by rank.")
            bars = [bars[at * (len(bars) - 1) // (_MOST_BARS - 1)] for at in range(_MOST_BARS)]
        labels = self._blocks(picture, bars, scene)
        self._thresholds(picture, len(bars) - 0.4)
        picture.add(*labels)
        marks, shows_totals = self._marks(bars, scene)
        axis_label = ""
        if self.alone and scene.coalitions and not scene.caption:
            axis_label = counted(len(coalitions), self.game.coalition_noun)
            if shows_totals:
                axis_label += ", with total weight"
        picture.axes = (
            Axis(-0.6, len(bars) - 0.4, self.pitch * (len(bars) + 0.2), marks, axis_label),
            Axis(0, _TOP, self.height, self.scale.ticks(6), "weight" if self.weighted else "players"),
        )
        return picture

    def _marks(self, bars: Sequence[Coalition], scene: Scene) -> tuple[dict[float, str], bool]:
        """The text under each bar, with its label and total as far as they fit, and whether totals do."""
        totals = self._totals(bars) if scene.coalitions else {}
        labels = {float(x): label_of(bar) for x, bar in enumerate(bars) if label_of(bar)}
        if not labels or self.pitch <= LINE:
            return totals, bool(totals)
        if totals:
            both = {x: f"{label}: {totals[x]}" for x, label in labels.items()}
            if max(map(breadth, both.values())) <= self.pitch - 2:
                return both, True
        return labels, False

    def _coalitions(self, scene: Scene) -> Sequence[Coalition]:
        return scene.coalitions or [(player,) for player in self.game.players]

    def _height(self, coalition: Coalition) -> float:
        return sum(self.heights[player] for player in coalition)

    def _totals(self, bars: Sequence[Coalition]) -> dict[float, str]:
        """Each bar's total weight as text, by its position. Empty if there are no weights, or no room."""
        if not self.weighted or self.pitch < LINE or sum(map(len, bars)) > _MOST_BLOCKS:
            return {}
        totals = [numeral(sum(self.weights[p] for p in bar), decimal=True) for bar in bars]
        return dict(enumerate(totals)) if max(map(breadth, totals)) < self.pitch - 2 else {}

    def _plain_role(self, coalition: Coalition) -> str:
        """The role that sets the look of those members of the coalition who have no part in a move."""
        with suppress(PluginError):  # a model with its own `pay` need not define a worth
            if isinstance(self.game, SharingGame) and self.game.worth(coalition) == 0:
                return "worth nothing"
        return ""

    def _blocks(self, picture: Picture, bars: Sequence[Coalition], scene: Scene) -> list[Text]:
        """Add the players' blocks to the picture, and return their labels, which must be drawn last.

        Where there are too many players, those of one role in a bar share a block.
        """
        is_narrow = self.pitch < 2.5
        merged = is_narrow or sum(map(len, bars)) > _MOST_BLOCKS
        half_width = 0.5 if is_narrow else 0.42
        unit = self.scale(self.unit)
        points_per_unit = self.height / _TOP
        room = 0.84 * self.pitch - 1
        labels = []
        for x, coalition in enumerate(bars):
            plain = self._plain_role(coalition) if scene.coalitions else ""
            roles = {player: scene.roles.get(player, plain) for player in coalition}
            stack = sorted(coalition, key=lambda p: (list(ROLES).index(roles[p]), -self.heights[p]))
            y = 0.0
            for _, alike in groupby(stack, roles.get if merged else None):
                players = tuple(alike)
                role = roles[players[0]]
                top = y + self._height(players) * unit
                style = look(picture, role)
                thin = style._replace(width=min(style.width, self.pitch / 12))
                picture.add(block(Box(x - half_width, y, x + half_width, top), thin))
                if len(players) == 1:
                    label = self._label(players[0], (top - y) * points_per_unit, room)
                    if label:
                        text = written_on(role, label, (x, (y + top) / 2))
                        labels.append(attrs.evolve(text, ground=style.fill))
                y = top
        if merged:
            picture.notes.append("There are too many players to draw singly.")
        else:
            unseen = sum(self.heights[p] * unit * points_per_unit < 0.3 for bar in bars for p in bar)
            if unseen:
                picture.notes.append(f"Too light to see: {counted(unseen, 'player')}.")
        return labels

    def _label(self, player: int, height: float, width: float) -> str:
        """The fullest label with the player's name and weight that fits a block of this size, or ""."""
        if height < LINE or width < LINE:
            return ""
        weight = numeral(self.weights[player], decimal=True)
        names = [f"#{player}"]
        if self.game.names:
            names = [shortened(self.game.names[player], most) for most in (20, 14, 11, 9, 7, 5)]
        for name in names:
            forms = []
            if self.weighted:
                forms.append(f"{name}: {weight}")
                if height > 2 * LINE:
                    forms.append(f"{name}\n{weight}")
            forms.append(name)
            for form in forms:
                if breadth(form) <= width:
                    return form
        return ""

    def _thresholds(self, picture: Picture, right: float) -> None:
        """Draw each threshold as a dashed line, named at the `right` of a single panel, or in the key."""
        free = 0.0  # the lowest place at which a name clears the one below it
        for name, level in sorted(self.lines.items(), key=lambda each: each[1]):
            ends = [(-0.6, self.scale(level)), (right, self.scale(level))]
            picture.add(line(ends, Style("paper", width=0.8)), line(ends, _THRESHOLD))
            number = numeral(level, decimal=True)
            y = max(self.scale(level), free)
            label = shortened(name, 28)
            if number not in name and str(level) not in name:
                label += f" {number}"
            if self.alone:
                picture.add(Text(label, (right, y), (1, 0), (3, 0)))
            else:
                picture.key[label] = swatch(_THRESHOLD)
            free = y + LINE * _TOP / self.height
