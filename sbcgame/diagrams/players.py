"""How a player looks in any picture: its name, and its part in a move."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from sbcgame.diagrams.shapes import (
    DARK,
    GREY,
    NAVY,
    ORANGE,
    PALE,
    SKY,
    Picture,
    Point,
    Style,
    Text,
    shortened,
    swatch,
)
from sbcgame.games.game import Game
from sbcgame.moves.deviation import Deviation
from sbcgame.partition import Coalition, Labelled

ROLES = {
    "": Style(GREY, PALE, 0.5),
    "worth nothing": Style(GREY, "#ffffff", 0.5),
    "host": Style(GREY, SKY, 0.5),
    "mover": Style(GREY, NAVY, 0.5),
    "fired": Style("ink", ORANGE, 0.7, (2, 1.2)),
}
RING = Style("#97a3b3", "faint", 0.5)


class Scene(NamedTuple):
    """One panel: its coalitions, which are none for a game alone, a caption, and some players' `ROLES`."""

    coalitions: Sequence[Coalition]
    caption: str = ""
    roles: Mapping[int, str] = {}


def roles_in(move: Deviation) -> dict[int, str]:
    parts = {"fired": move.fired, "host": move.hosts, "mover": move.movers}
    return {player: role for role, players in parts.items() for player in players}


def look(picture: Picture, role: str) -> Style:
    """The style of a player in this role. The role is added to the picture's key as well."""
    if role:
        picture.key[role] = swatch(ROLES[role])
    return ROLES[role]


def written_on(role: str, text: str, at: Point, scale: float = 1) -> Text:
    """A text in a colour that can be read on the fill of this role."""
    return Text(text, at, colour="#ffffff" if role == "mover" else DARK, scale=scale)


def names_in(game: Game, most: int = 20) -> list[str]:
    """The players' names, cut to `most` characters. If that makes two alike, all get their numbers too."""
    names = [shortened(game.label(player), most) for player in game.players]
    if len(set(names)) == len(names):
        return names
    return [f"#{player} {name}" for player, name in enumerate(names)]


def label_of(coalition: Coalition) -> str:
    return f"@{coalition.label}" if type(coalition) is Labelled else ""
