"""The picture of a game with some of its partitions, in the form that its model chooses."""

from collections.abc import Mapping, Sequence
from typing import Any

from sbcgame import exact
from sbcgame.diagrams.graphs import Graph, Matrix
from sbcgame.diagrams.large_games import CoalitionRings
from sbcgame.diagrams.lists import Entry, Lists
from sbcgame.diagrams.page import in_rows
from sbcgame.diagrams.players import Scene, roles_in
from sbcgame.diagrams.shapes import Picture
from sbcgame.diagrams.stacks import Stacks
from sbcgame.errors import InputError, PluginError
from sbcgame.games.allowed import takes
from sbcgame.games.game import Game
from sbcgame.moves.deviation import Deviation
from sbcgame.partition import Partition
from sbcgame.text import counted

_MOST_PLAYERS = 12  # in a graph or in lists; more could not be read, so only their coalitions are drawn
_MOST_PANELS = 9  # in a picture of a sequence of moves, so that it fits a page
_FORMS = ({"values"}, {"values", "links"}, {"rankings"})  # the keys that `pictured_as` may return


def _pictured_as(game: Game) -> Mapping[str, Any]:
    """What the model's `pictured_as` returns, after a check of its keys. It is empty for stacks."""
    chosen = game.pictured_as() if takes(game.pictured_as, 0) else {}
    if not isinstance(chosen, Mapping) or (chosen and set(chosen) not in _FORMS):
        wanted = 'a dict with "values" and perhaps "links", or with "rankings", or an empty one'
        raise PluginError(f"the model {game.model}: pictured_as must return {wanted}")
    return chosen


def shows_preferences(game: Game) -> bool:
    """Whether the game is drawn as a graph or as lists."""
    return game.player_count <= _MOST_PLAYERS and bool(_pictured_as(game))


def legend(game: Game) -> str:
    """How to read the game's pictures."""
    chosen = _pictured_as(game)
    noun = game.coalition_noun
    if not chosen:
        if Stacks(game, [Scene([])]).weighted:
            return f"In a picture each stack is a {noun}, and #0: 2 is player 0, of weight 2."
        return f"In a picture each stack is a {noun}."
    if "values" in chosen:
        return (
            "In a picture an arrow has one player's value for another, and a line a value that is mutual. A "
            f"negative value is dashed, one that is not drawn is 0 unless it says so, and "
            f"each {noun} is ringed."
        )
    return "In a picture each player's list has the best first, and what the player has is ringed."


def _matrix(game: Game, rows: Any) -> Matrix:
    """A model's rows as a square matrix of exact numbers, or an `InputError`."""
    matrix = [[exact.number(value) for value in row] for row in rows]
    if {len(matrix), *map(len, matrix)} != {game.player_count}:
        raise InputError("a matrix needs a row and a column for each player")
    return matrix


def _rankings(game: Game, given: Any) -> list[dict[Entry, exact.Number]]:
    """A model's rankings as each player's exact score for each coalition or size, or an `InputError`."""

    def entry(key: Any) -> Entry:
        if isinstance(key, int):
            return key
        if not set(key) <= set(game.players):
            raise InputError(f"{key} is no coalition of its players")
        return tuple(sorted(key))

    rankings = [{entry(key): exact.number(score) for key, score in dict(own).items()} for own in given]
    if len(rankings) != game.player_count:
        raise InputError("each player needs a ranking")
    return rankings


def _form(game: Game, scenes: list[Scene]) -> Stacks | CoalitionRings | Graph | Lists:
    """The object that draws this game's panels, all on one scale."""
    chosen = _pictured_as(game)
    if not chosen:
        return Stacks(game, scenes)
    if game.player_count > _MOST_PLAYERS:
        return CoalitionRings(game, scenes)
    try:
        rankings = _rankings(game, chosen["rankings"]) if "rankings" in chosen else None
        matrices = {name: _matrix(game, rows) for name, rows in chosen.items() if rankings is None}
    except (InputError, TypeError, ValueError) as error:
        raise PluginError(f"the model {game.model}: pictured_as: {error}") from error
    if rankings:
        return Lists(game, scenes, rankings)
    return Graph(game, scenes, matrices["values"], matrices.get("links"))


def picture_of(game: Game, scenes: Sequence[Scene], *, arrows: bool = False) -> Picture:
    """A panel for each scene. With no scene, it shows the game alone."""
    if not scenes:
        crowded = game.player_count > _MOST_PLAYERS and _pictured_as(game)
        scenes = [Scene([tuple(game.players)] if crowded else [])]
    form = _form(game, list(scenes))
    return in_rows([form.panel(scene) for scene in scenes], [scene.caption for scene in scenes], arrows)


def picture_of_move(move: Deviation) -> Picture:
    """Two panels, for before and after the move.

    Unchanged coalitions are left out, unless preferences are drawn or there are few coalitions anyway.
    """
    game = move.game
    before = move.origin.coalitions
    after = move.result.coalitions
    left_out = (set(before) & set(after)) - set(move.formed)
    if shows_preferences(game) or len(before) + len(after) <= 4:
        left_out = set()
    scenes = []
    for caption, coalitions in (("before", before), ("after", after)):
        shown = [coalition for coalition in coalitions if coalition not in left_out]
        scenes.append(Scene(shown, caption, roles_in(move)))
    picture = picture_of(game, scenes, arrows=True)
    if left_out:
        picture.notes.append(f"Not drawn: {counted(len(left_out), f'unchanged {game.coalition_noun}')}.")
    return picture


def step_name(step: int) -> str:
    return f"step {step}" if step else "start"


def picture_of_moves(game: Game, moves: Sequence[Deviation], final: Partition, cycle: int) -> Picture | None:
    """A row of graphs or lists, each with the move that leaves it. The last `cycle` moves repeat.

    None if the game is drawn in another way, or if that would take too many panels.
    """
    if not shows_preferences(game) or (cycle or len(moves) + 1) > _MOST_PANELS:
        return None
    entry = len(moves) - cycle
    first = entry if len(moves) > _MOST_PANELS else 0  # a long way into a cycle is left out
    scenes = [
        Scene(m.origin.coalitions, step_name(at), roles_in(m)) for at, m in enumerate(moves[first:], first)
    ]
    if cycle:
        scenes[-1] = scenes[-1]._replace(caption=f"{scenes[-1].caption}, then back to {step_name(entry)}")
    else:
        scenes.append(Scene(final.coalitions, step_name(len(moves))))
    return picture_of(game, scenes, arrows=True)
