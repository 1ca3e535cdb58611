"""A game of rankings as each player's list, with the entry that it has ringed."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TypeAlias

from sbcgame.diagrams.numbers import numeral
from sbcgame.diagrams.players import RING, Scene, label_of, look, names_in, written_on
from sbcgame.diagrams.shapes import Box, Picture, Text, bounds, breadth, rounded, wrapped
from sbcgame.exact import Number
from sbcgame.games.game import Game
from sbcgame.partition import Coalition

Entry: TypeAlias = Coalition | int
"""A coalition, or the size of one."""

_MOST_ENTRIES = 16  # of one list; a longer one is cut short, apart from the entries that get a ring
_WIDEST = 290  # points, after which a list goes on in the next row
_ROW = 13.5  # the height of a row
_BETTER = "≻"
_TIED = "∼"  # noqa: RUF001


class Lists:
    """Draws each player's ranking as a row, best first. `scores` has each player's score for each entry."""

    def __init__(self, game: Game, scenes: Sequence[Scene], scores: Sequence[Mapping[Entry, Number]]) -> None:
        self.scores = scores
        self.names = names_in(game, 14)
        entries = [entry for own in scores for entry in own]
        self.by_size = any(isinstance(entry, int) for entry in entries)
        self.by_partner = not self.by_size and game.forbids_more_than == 2
        self.held = [{self._entry(c) for s in scenes for c in s.coalitions if p in c} for p in game.players]
        """For each player, the entries that it has in some scene."""

    def _entry(self, coalition: Coalition) -> Entry:
        return len(coalition) if self.by_size else tuple(coalition)

    def _text(self, player: int, entry: Entry) -> str:
        """An entry of the player's list in words: a size with its score, a partner, or a coalition."""
        if isinstance(entry, int):
            score = self.scores[player].get(entry)
            return str(entry) if score is None else f"{entry} ({numeral(score).replace('-', '−')})"
        if self.by_partner and len(entry) <= 2:
            return next((self.names[other] for other in entry if other != player), "alone")
        return "{" + ", ".join(self.names[member] for member in entry) + "}"

    def _list(self, player: int) -> Iterator[tuple[str, Entry | None]]:
        """The player's entries, best first, each with the sign that stands before it.

        None stands for a run of entries that is left out. Those that the player has in a scene never are.
        """
        scores = self.scores[player]
        held = self.held[player]
        entries = [*sorted(scores, key=scores.__getitem__, reverse=True), *sorted(held - scores.keys())]
        is_skipping = False
        for position, entry in enumerate(entries):
            if position >= _MOST_ENTRIES and entry not in held:
                if not is_skipping:
                    yield "", None
                is_skipping = True
                continue
            is_skipping = False
            if position == 0:
                yield "", entry
            elif scores.get(entries[position - 1]) == scores.get(entry):
                yield _TIED, entry
            else:
                yield _BETTER, entry

    def panel(self, scene: Scene) -> Picture:
        """A row for each player: its name, and its list with a ring round what it has in this scene."""
        picture = Picture()
        y = 0.0
        left = max(map(breadth, self.names)) + 7  # where the column of names ends
        homes = {player: self._entry(coalition) for coalition in scene.coalitions for player in coalition}
        for player, name in enumerate(self.names):
            role = scene.roles.get(player, "")
            x = left + 5
            picture.add(
                rounded(Box(0, y - 5.5, left, y + 5.5), look(picture, role), 1),
                written_on(role, name, (left / 2, y)),
            )
            for sign, entry in self._list(player):
                text = "…" if entry is None else self._text(player, entry)
                width = breadth(text) + 4
                if x + width > _WIDEST and x > left + 5:
                    x = left + 5
                    y -= _ROW
                if sign:
                    picture.add(Text(sign, (x + 6, y), colour="muted", formula=True))
                    x += 12
                if entry is not None and entry == homes.get(player):
                    around = Box(x - 0.5, y - 5.5, x + width + 0.5, y + 5.5)
                    picture.add(rounded(around, RING._replace(stroke="ink"), 4))
                picture.add(Text(text, (x + width / 2, y)))
                x += width
            y -= _ROW
        if self.by_size:
            picture.notes.append("Each list has sizes, with their payoffs in brackets.")
        if scene.coalitions and (self.by_size or label_of(scene.coalitions[0])):  # the rings do not tell all
            groups = " ".join(label_of(c) + self._text(-1, tuple(c)) for c in scene.coalitions)
            picture.add(Text(wrapped(groups, max(bounds(picture.shapes).size[0], 100)), (0, y + 5), (1, -1)))
        return picture
