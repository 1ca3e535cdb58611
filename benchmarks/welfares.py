"""Monotone welfares, owners, externalities and few kinds of player, beside the loop that a user would write.

python benchmarks/welfares.py [--only TEXT] [--seed N] [--part plain|targets]. In processor seconds. The first
row that needs the engine pays for its start.
"""

import argparse
import random
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import sbcgame
from sbcgame_sbc.requirements import reasonable
from timing import cpu_timed, print_table, verdict


@sbcgame.concept("own-nash", anonymous=True, locality="pairs")
def own_nash(game, partition):
    for move in sbcgame.unilateral_moves(game, partition):
        if move.benefits(move.movers):
            yield move


@sbcgame.concept("own-sne", anonymous=True, locality="hereditary", requires=reasonable)
def own_sne(game, partition):
    for move in sbcgame.breakaways(game, partition, willing=True):
        if move.benefits(move.movers):
            yield move


def two_lowest(payoffs):
    return sum(sorted(payoffs)[:2])


@sbcgame.welfare_function("two-poorest", anonymous=True, monotone=two_lowest)
def two_poorest(game, partition):
    return two_lowest(game.agent_values(partition))


def distinct(model, players, seed, **parameters):
    """A game with distinct sizes from 10..69."""
    sizes = random.Random(seed).sample(range(10, 70), players)
    if model == "owners":
        parameters["owners"] = [player // 2 for player in range(players)]
    if model == "families":
        parameters["families"] = [player % 6 for player in range(players)]
    if model == "vector":
        others = random.Random(-seed - 1).sample(range(10, 70), players)
        return sbcgame.new_game(model, sizes=list(zip(sizes, others, strict=True)), volume=[100, 100])
    if model != "bin-types":
        parameters["volume"] = 100
    return sbcgame.new_game(model, sizes=sizes, **parameters)


def two_kinds(players, seed):
    return sbcgame.new_game("sbc", sizes=[9, 2] * (players // 2), volume=10, payoff="equal")


class Case(NamedTuple):
    title: str
    game: Callable
    """Of the number of players and a seed."""
    concept: object
    players: int
    seconds: float
    """The target for each of `worst` and `best` with so many `players`."""
    plain_players: int = 9
    """With so many the plain loop takes about a second or more."""


CASES = [
    Case("sne, two kinds", two_kinds, "sne", 40, 2, plain_players=10),
    Case("a user's sne, two kinds", two_kinds, own_sne, 40, 2, plain_players=10),
    Case("egalitarian, ne", partial(distinct, "sbc", welfare="egalitarian"), "ne", 18, 20),
    Case("egalitarian, a user's nash", partial(distinct, "sbc", welfare="egalitarian"), own_nash, 18, 20),
    Case("a user's two poorest, ne", partial(distinct, "sbc", welfare=two_poorest), "ne", 18, 20),
    Case("owners, ne", partial(distinct, "owners"), "ne", 16, 60),
    Case("ordinal, ne", partial(distinct, "ordinal", prizes=[5, 4, 3, 2, 1]), "ne", 12, 60),
    Case("kept: sbp, nash", partial(distinct, "sbp"), "nash", 18, 6, plain_players=10),
    Case("kept: bin-types, ne", partial(distinct, "bin-types", types=[(100, 1), (150, 2)]), "ne", 18, 6),
    Case("kept: earnings, ne", partial(distinct, "earnings", earnings=[(100, 1), (150, 2)]), "ne", 18, 6),
    Case("kept: vector, ne", partial(distinct, "vector"), "ne", 18, 6),
    Case("kept: families, ne", partial(distinct, "families"), "ne", 18, 6),
]


def by_plain_loop(game, concept):
    """The worst and the best welfare of an equilibrium."""
    stable = [partition for partition in sbcgame.partitions(game) if sbcgame.check(game, partition, concept)]
    welfares = sorted(map(game.welfare, stable), reverse=game.welfare_function.cost)
    return welfares[0], welfares[-1]


def by_search(game, concept):
    return sbcgame.worst(game, concept).welfare, sbcgame.best(game, concept).welfare


def beside_the_plain_loop(case, seed):
    plain, expected = cpu_timed(partial(by_plain_loop, case.game(case.plain_players, seed), case.concept))
    ours, found = cpu_timed(partial(by_search, case.game(case.plain_players, seed), case.concept))
    assert found == expected, case.title
    return [case.title, case.plain_players, plain, ours, plain / ours, verdict(ours <= plain)]


def against_the_target(case, seed):
    row = [case.title, case.players]
    met = True
    for ask in (sbcgame.worst, sbcgame.best):
        seconds, found = cpu_timed(partial(ask, case.game(case.players, seed), case.concept))
        row += [found.welfare, seconds]
        met = met and found.proven and seconds <= case.seconds
    return [*row, case.seconds, verdict(met)]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="only the cases with this text in their title")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--part", choices=["plain", "targets"], help="only one of the two tables")
    options = parser.parse_args()
    chosen = [case for case in CASES if options.only in case.title]
    if options.part != "targets":
        header = ["case", "players", "plain loop", "worst and best", "ratio", "no slower"]
        print_table(header, [beside_the_plain_loop(case, options.seed) for case in chosen])
    if options.part != "plain":
        header = ["case", "players", "worst", "seconds", "best", "seconds", "target", ""]
        print_table(header, [against_the_target(case, options.seed) for case in chosen])
