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

_MOST_BARS, _MOST_BLOCKS, _TOP = 400, 2000, 1.04
_THRESHOLD = Style(width=0.8, dashes=(4, 2))


class Stacks:
    """The panels of some scenes, on one scale. Coalitions stand by label, or the heaviest first."""

    def __init__(self, game: Game, scenes: Sequence[Scene]) -> None:
        self.game, self.alone = game, len(scenes) == 1
        self.weights: Sequence[Number] = [1] * game.player_count
        self.lines: dict[str, Number] = {}
        if isinstance(game, SharingGame) and min(weights := [game.weight(p) for p in game.players]) >= 0:
            self.weights, self.lines = weights, game.thresholds()
        self.weighted = bool(self.lines) or any(weight != 1 for weight in self.weights)
        self.unit = rational(max([*self.weights, *self.lines.values()]) or 1)
        self.heights = [float(weight / self.unit) for weight in self.weights]
        groups = list(map(self._coalitions, scenes))
        every = [coalition for group in groups for coalition in group]
        self.scale = Scale(
            [0, Fraction(max(map(self._height, every))) * self.unit or 1, *self.lines.values()]
        )
        self.scale.whole = all(rational(weight).denominator == 1 for weight in set(self.weights))
        self.height = min(max(90 if self.weighted else 40, 13 * max(map(len, every))), 170)
        slots = sum(sorted(min(len(group), _MOST_BARS) for group in groups)[-2:])
        labels = (self._label(p, LINE, 90) for p in game.players[:_MOST_BARS])
        wanted = (max(map(breadth, labels)) + 4) / 0.84
        self.pitch = min(max(36, wanted), (230 if slots <= 56 else 420) / slots)

    def panel(self, scene: Scene) -> Picture:
        picture, coalitions = Picture(), self._coalitions(scene)
        bars = sorted(
            coalitions, key=lambda coalition: (getattr(coalition, "label", 0), -self._height(coalition))
        )
        if len(bars) > _MOST_BARS:
            picture.notes.append(f"{_MOST_BARS} of {len(bars):,} are drawn, evenly spread by rank.")
            bars = [bars[at * (len(bars) - 1) // (_MOST_BARS - 1)] for at in range(_MOST_BARS)]
        labels = self._blocks(picture, bars, scene)
        self._thresholds(picture, len(bars) - 0.4)
        picture.add(*labels)
        marks = totals = self._totals(bars) if scene.coalitions else {}
        if named := {
            float(x): label_of(bar) for x, bar in enumerate(bars) if label_of(bar) and self.pitch > LINE
        }:
            marks = {x: f"{label}: {totals[x]}" if totals else label for x, label in named.items()}
            if max(map(breadth, marks.values())) > self.pitch - 2:
                marks, totals = named, {}
        count = counted(len(coalitions), self.game.coalition_noun) + ", with total weight" * bool(totals)
        told = self.alone and bool(scene.coalitions) and not scene.caption
        picture.axes = (
            Axis(-0.6, len(bars) - 0.4, self.pitch * (len(bars) + 0.2), marks, count * told),
            Axis(0, _TOP, self.height, self.scale.ticks(6), "weight" if self.weighted else "players"),
        )
        return picture

    def _coalitions(self, scene: Scene) -> Sequence[Coalition]:
        return scene.coalitions or [(player,) for player in self.game.players]

    def _height(self, coalition: Coalition) -> float:
        return sum(self.heights[player] for player in coalition)

    def _totals(self, bars: Sequence[Coalition]) -> dict[float, str]:
        if not self.weighted or self.pitch < LINE or sum(map(len, bars)) > _MOST_BLOCKS:
            return {}
        totals = [numeral(sum(self.weights[p] for p in bar), decimal=True) for bar in bars]
        return dict(enumerate(totals)) if max(map(breadth, totals)) < self.pitch - 2 else {}

    def _plain_role(self, coalition: Coalition) -> str:
        with suppress(PluginError):  # a model with its own `pay` need not define a worth
            if isinstance(self.game, SharingGame) and self.game.worth(coalition) == 0:
                return "worth nothing"
        return ""

    def _blocks(self, picture: Picture, bars: Sequence[Coalition], scene: Scene) -> list[Text]:
        """Returns their labels."""
        merged = self.pitch < 2.5 or sum(map(len, bars)) > _MOST_BLOCKS
        half, unit, rise = 0.5 if self.pitch < 2.5 else 0.42, self.scale(self.unit), self.height / _TOP
        labels, room = [], 0.84 * self.pitch - 1
        for x, coalition in enumerate(bars):
            plain, y = self._plain_role(coalition) if scene.coalitions else "", 0.0
            roles = {player: scene.roles.get(player, plain) for player in coalition}
            stack = sorted(coalition, key=lambda p: (list(ROLES).index(roles[p]), -self.heights[p]))
            for _, alike in groupby(stack, roles.get if merged else None):
                players = tuple(alike)
                role, top = roles[players[0]], y + self._height(players) * unit
                style = look(picture, role)
                picture.add(
                    block(
                        Box(x - half, y, x + half, top),
                        style._replace(width=min(style.width, self.pitch / 12)),
                    )
                )
                if len(players) == 1 and (label := self._label(players[0], (top - y) * rise, room)):
                    labels.append(
                        attrs.evolve(written_on(role, label, (x, (y + top) / 2)), ground=style.fill)
                    )
                y = top
        if merged:
            picture.notes.append("There are too many players to draw singly.")
        elif unseen := sum(self.heights[p] * unit * rise < 0.3 for bar in bars for p in bar):
            picture.notes.append(f"Too light to see: {counted(unseen, 'player')}.")
        return labels

    def _label(self, player: int, height: float, width: float) -> str:
        if height < LINE or width < LINE:
            return ""
        weight, names = numeral(self.weights[player], decimal=True), self.game.names
        for name in (
            [shortened(names[player], most) for most in (20, 14, 11, 9, 7, 5)] if names else [f"#{player}"]
        ):
            forms = [f"{name}: {weight}", f"{name}\n{weight}"][: 1 + (height > 2 * LINE)]
            for form in [*forms, name] if self.weighted else [name]:
                if breadth(form) <= width:
                    return form
        return ""

    def _thresholds(self, picture: Picture, right: float) -> None:
        free = 0.0
        for name, level in sorted(self.lines.items(), key=lambda each: each[1]):
            ends = [(-0.6, self.scale(level)), (right, self.scale(level))]
            picture.add(line(ends, Style("paper", width=0.8)), line(ends, _THRESHOLD))
            number, y = numeral(level, decimal=True), max(self.scale(level), free)
            label = shortened(name, 28) + ("" if number in name or str(level) in name else f" {number}")
            if self.alone:
                picture.add(Text(label, (right, y), (1, 0), (3, 0)))
            else:
                picture.key[label] = swatch(_THRESHOLD)
            free = y + LINE * _TOP / self.height
