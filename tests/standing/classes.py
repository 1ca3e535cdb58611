"""Classes of games, many of which read an order that a family leaves out."""

from itertools import combinations

import sbcgame
from standing.entry import NETWORKS, enters_as


@enters_as("such_that", models=("load-balancing",), rival="core")
def fastest_machine_first(game):
    return game.speeds[0] >= game.speeds[1]


@enters_as("such_that", models=("load-balancing",), rival="core")
@sbcgame.game_filter("machine-0-is-faster", anonymous=True)
def machine_0_is_faster(game):
    return game.speeds[0] > game.speeds[-1]


@enters_as("such_that", models=("vector",), concept="ne", rival="sne")
def wider_than_high(game):
    return game.volume[0] > game.volume[1]


@enters_as("such_that", models=("sbc", "sbp", "ordinal", "owners"), rival="core")
def smallest_item_first(game):
    return all(game.sizes[0] <= size for size in game.sizes)


@enters_as("such_that", models=("sbc", "sbp"), rival="core")
@sbcgame.game_filter("large-items", anonymous=True)
def large_items(game):
    return all(3 * size > game.volume for size in game.sizes)


@enters_as("such_that", models=NETWORKS)
def player_0_likes_nobody(game):
    return all(value <= 0 for value in game.values[0])


@enters_as("such_that", models=NETWORKS, concept="core", rival="nash")
@sbcgame.game_filter("mutual-signs", anonymous=True)
def mutual_signs(game):
    return all((game.values[i][j] > 0) == (game.values[j][i] > 0) for i, j in combinations(game.players, 2))


@enters_as("such_that", models=("clubs",), rival="core")
def last_is_the_ablest(game):
    return game.skills[-1] == max(game.skills)
