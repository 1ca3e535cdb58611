"""Filling in all payoffs of a rule that declares `by_totals`, with few runs of the rule.

Such a rule pays a player the same in all coalitions of one worth, total weight and size. Eighteen players
have a quarter of a million coalitions, and with small whole weights only some thousand such classes.
"""

from fractions import Fraction
from math import lcm

import numpy as np

from sbcgame import clock
from sbcgame.caching import cached_per_game
from sbcgame.engine import layout as at
from sbcgame.engine.tables import Quantity, Tables, column_of
from sbcgame.extension.by_totals import BY_TOTALS
from sbcgame.games.caches import allowed_in
from sbcgame.games.game import Game
from sbcgame.games.models import SharingGame
from sbcgame.solver.kernel import Array


def _whole_weights(game: Game) -> list[int] | None:
    """Machine integers in the proportions of the weights; None if the rule's declaration is of no use."""
    if not (BY_TOTALS.declared_by(game.payoff_rule) and isinstance(game, SharingGame)):
        return None
    if type(game).pay is not Game.pay or allowed_in(game).restricts_coalitions:
        return None  # where coalitions are forbidden, the others are mostly few enough to pay one by one
    weights = [game.weight(player) for player in game.players]
    if not all(isinstance(weight, int | Fraction) for weight in weights):
        return None
    scale = lcm(*(weight.denominator for weight in weights))
    whole = [int(weight * scale) for weight in weights]
    if sum(map(abs, whole)) > at.LARGEST:
        return None
    return whole


def _classes(tables: Tables, game: Game, weights: list[int]) -> Array:
    """For each mask a number, which is equal only for coalitions of one worth, total weight and size."""
    totals = np.zeros(1, np.int64)
    for weight in weights:
        totals = np.concatenate([totals, totals + weight])
    masks = np.arange(len(totals))
    column = column_of(game, Quantity("number", "worth"))
    cells = tables.cells
    for mask in np.flatnonzero(cells[column] == at.EMPTY).tolist():
        if cells.item(column, mask) == at.EMPTY:  # it may have been filled with an earlier one
            clock.tick(100)
            tables.fill(column, mask)
    worths = cells[column]
    # A worth that no cell can hold may differ from every other one.
    unknown = np.where(worths == at.LONG, masks, 0)
    classes = np.bitwise_count(masks).astype(np.int64)
    for feature in (totals, worths, unknown):
        numbered = np.unique(feature, return_inverse=True)[1]
        classes = np.unique(classes * len(masks) + numbered, return_inverse=True)[1]
    return classes


@cached_per_game
def pay_by_totals(game: Game) -> None:
    """Fill in the payoffs of all coalitions, if the rule declares that it pays by totals."""
    tables = Tables.of(game)
    weights = _whole_weights(game)
    if tables.linear or weights is None:
        return
    classes = _classes(tables, game, weights)
    cells = tables.cells
    for player in game.players:
        masks = np.flatnonzero(np.arange(len(classes)) >> player & 1)
        # Of each class one coalition with this player, and best one that has been paid for an earlier player.
        paid = masks[cells[player, masks] != at.EMPTY]
        example = np.zeros(classes.max() + 1, np.int64)
        example[classes[masks]] = masks
        example[classes[paid]] = paid
        for mask in example[(example != 0) & (cells[player, example] == at.EMPTY)].tolist():
            clock.tick(5)
            tables.fill(player, mask)
        cells[player, masks] = cells[player, example[classes[masks]]]
