"""Payoff rules and welfare functions."""

import math
from fractions import Fraction

import sbcgame
from sbcgame_hedonic.pairwise import SUM_OVER_PAIRS
from standing.entry import ANY_MODEL, NETWORKS, SHARING, enters_as
from standing.single_moves import hosts_bear_small_losses, two_black_balls, veto_by_flag

# Rules that are linear in the game's numbers, or look so in most games


@enters_as("payoff", models=("additive",), concept=two_black_balls)
@SUM_OVER_PAIRS
@sbcgame.payoff_rule("both-ways", anonymous=True)
def both_ways(game, coalition):
    return [sum(game.values[i][j] + game.values[j][i] for j in coalition) for i in coalition]


@enters_as("payoff", models=("additive",))
@sbcgame.payoff_rule("altruistic", anonymous=True)
def altruistic(game, coalition, care=Fraction(1, 2)):
    own = {i: sum(game.values[i][j] for j in coalition) for i in coalition}
    return {i: own[i] + care * (sum(own.values()) - own[i]) for i in coalition}


@enters_as("payoff", models=("additive",), concept="core", rival="nash")
@sbcgame.payoff_rule("congested", anonymous=True)
def congested(game, coalition):
    return [sum(game.values[i][j] for j in coalition) - (len(coalition) - 1) ** 2 for i in coalition]


@enters_as("payoff", models=("additive",))
@sbcgame.payoff_rule("share-of-all-players", anonymous=True)
def share_of_all_players(game, coalition):
    return [Fraction(sum(game.values[i][j] for j in coalition), game.player_count) for i in coalition]


@enters_as("payoff", models=("additive",))
@sbcgame.payoff_rule("capped", anonymous=True)
def capped(game, coalition):
    return [min(sum(game.values[i][j] for j in coalition), 10**8) for i in coalition]


@enters_as("payoff", models=("additive",), concept=veto_by_flag, rival="nash")
@sbcgame.payoff_rule("mean-if-anybody-is-disliked", anonymous=True)
def mean_if_anybody_is_disliked(game, coalition):
    divisor = 1
    if any(value < 0 for row in game.values for value in row):
        divisor = len(coalition)
    return [Fraction(sum(game.values[i][j] for j in coalition), divisor) for i in coalition]


# Rules that are not linear


@enters_as("payoff", models=NETWORKS, concept="core", rival="strict-core")
@sbcgame.payoff_rule("best-member", anonymous=True)
def best_member(game, coalition):
    return [max([game.values[i][j] for j in coalition if j != i], default=0) for i in coalition]


@enters_as("payoff", models=("additive",))
@sbcgame.payoff_rule("two-best-members", anonymous=True)
def two_best_members(game, coalition):
    return [sum(sorted(game.values[i][j] for j in coalition)[-2:]) for i in coalition]


@enters_as("payoff", models=("additive",), concept=hosts_bear_small_losses)
@sbcgame.payoff_rule("never-with-an-enemy", anonymous=True)
def never_with_an_enemy(game, coalition):
    paid = []
    for i in coalition:
        if any(game.values[i][j] < 0 for j in coalition):
            paid.append(-math.inf)
        else:
            paid.append(sum(game.values[i][j] for j in coalition))
    return paid


@enters_as("payoff", models=("additive",), concept=two_black_balls)
@sbcgame.payoff_rule("sum-and-then-quiet", anonymous=True)
def sum_and_then_quiet(game, coalition):
    return [(sum(game.values[i][j] for j in coalition), -len(coalition)) for i in coalition]


@enters_as("payoff", models=SHARING, concept="core", rival="nash")
@sbcgame.payoff_rule("by-squares", anonymous=True, efficient=True)
def by_squares(game, coalition):
    total = sum(game.weight(player) ** 2 for player in coalition)
    return [game.worth(coalition) * game.weight(player) ** 2 / total for player in coalition]


@enters_as("payoff", models=(*SHARING, "owners", "ordinal"))
@sbcgame.payoff_rule("smallest-take-all", anonymous=True, efficient=True)
def smallest_take_all(game, coalition):
    least = min(map(game.weight, coalition))
    winners = [player for player in coalition if game.weight(player) == least]
    return [game.worth(coalition) / len(winners) if player in winners else 0 for player in coalition]


@enters_as("payoff", models=SHARING)
@sbcgame.payoff_rule("first-takes-all", anonymous=False, efficient=True)
def first_takes_all(game, coalition):
    return [game.worth(coalition)] + [0] * (len(coalition) - 1)


@enters_as("payoff", models=("load-balancing",), rival="core")
@sbcgame.payoff_rule("in-order-of-arrival", anonymous=False)
def in_order_of_arrival(game, coalition):
    speed = game.speeds[coalition.label]
    return [-Fraction(sum(game.sizes[j] for j in coalition if j <= i), speed) for i in coalition]


@enters_as("payoff", models=("load-balancing",))
@sbcgame.payoff_rule("toll-on-machine-0", anonymous=True)
def toll_on_machine_0(game, coalition):
    toll = 1 if coalition.label == 0 else 0
    return [game.worth(coalition) - toll for _ in coalition]


@enters_as("payoff", models=("additive",))
@sbcgame.payoff_rule("fear-of-the-largest", anonymous=True)
def fear_of_the_largest(game, coalition, partition):
    behind = max(map(len, partition)) - len(coalition)
    return [sum(game.values[i][j] for j in coalition) - behind for i in coalition]


# Welfare functions


@enters_as("welfare", models=(*NETWORKS, *SHARING))
@sbcgame.welfare_function("content-players", additive=True, anonymous=True)
def content_players(game, partition, least=0):
    return sum(payoff > least for payoff in game.payoff_values(partition).values())


@enters_as("welfare", models=(*NETWORKS, *SHARING), concept="individual", rival="nash")
@sbcgame.welfare_function("coalition-count", cost=True, additive=True, anonymous=True)
def coalition_count(game, partition):
    return len(partition)


@enters_as("welfare", models=(*NETWORKS, "sbc"), concept="core", rival="nash")
@sbcgame.welfare_function("sum-of-the-poorest", additive=True, anonymous=True)
def sum_of_the_poorest(game, partition):
    paid = game.payoff_values(partition)
    return sum(min(paid[player] for player in coalition) for coalition in partition)


@enters_as("welfare", models=(*NETWORKS, "sbc"))
@sbcgame.welfare_function("by-seniority", additive=True, anonymous=False)
def by_seniority(game, partition):
    return sum(payoff * Fraction(1, player + 1) for player, payoff in game.payoff_values(partition).items())


@enters_as("welfare", models=(*NETWORKS, "clubs"), concept=two_black_balls)
@sbcgame.welfare_function("sum-and-then-few", additive=True, anonymous=True)
def sum_and_then_few(game, partition):
    return sum(game.payoff_values(partition).values()), -len(partition)


@enters_as("welfare", models=(*NETWORKS, *SHARING))
@sbcgame.welfare_function("richest", monotone=max, anonymous=True)
def richest(game, partition):
    return max(game.payoff_values(partition).values())


def two_lowest(payoffs):
    return sum(sorted(payoffs)[:2])


@enters_as("welfare", models=(*NETWORKS, *SHARING), concept="individual", rival="nash")
@sbcgame.welfare_function("two-poorest", monotone=two_lowest, anonymous=True)
def two_poorest(game, partition):
    return two_lowest(game.payoff_values(partition).values())


@enters_as("welfare", models=(*NETWORKS, "sbc"), concept=veto_by_flag, rival="nash")
@sbcgame.welfare_function("leximin-welfare", monotone=lambda payoffs: tuple(sorted(payoffs)), anonymous=True)
def leximin_welfare(game, partition):
    return tuple(sorted(game.payoff_values(partition).values()))


@enters_as("welfare", models=ANY_MODEL)
@sbcgame.welfare_function("spread", cost=True)
def spread(game, partition):
    paid = game.payoff_values(partition).values()
    return 1 + max(paid) - min(paid)


@enters_as("welfare", models=("load-balancing",))
@sbcgame.welfare_function("rent-by-label", cost=True, anonymous=True)
def rent_by_label(game, partition):
    return sum((machine.label + 1) * len(machine) for machine in partition)
