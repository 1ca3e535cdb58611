"""A stranger's model with labels, with rules and welfares that declare more or less, and games of it."""

from fractions import Fraction

import sbcgame
from sbcgame.parts import BOTTLENECK, BY_LOAD
from standing.games import CONSTRAINTS, UNITS

ignores_the_numbers = sbcgame.ignores("the numbers of the labels")


@ignores_the_numbers
@BY_LOAD
@sbcgame.payoff_rule("by-weight")
def by_weight(game, coalition):
    """Unlike on a machine, members differ in what they get, and a greater load may be better."""
    load = sum(map(game.weight, coalition))
    return [game.worth(coalition) * game.weight(player) / load for player in coalition]


@BY_LOAD
@sbcgame.payoff_rule("toll-on-the-first")
def toll_on_the_first(game, coalition):
    return [game.worth(coalition) - (coalition.label == 0)] * len(coalition)


@sbcgame.payoff_rule("in-a-queue")
def in_a_queue(game, coalition):
    return [game.worth(coalition) * Fraction(place + 1, len(coalition)) for place in range(len(coalition))]


@ignores_the_numbers
@BOTTLENECK
@BY_LOAD
@sbcgame.welfare_function("poorest-ferry")
def poorest_ferry(game, partition):
    return min(map(game.worth, partition))


@BOTTLENECK
@BY_LOAD
@sbcgame.welfare_function("dearest-ferry", cost=True)
def dearest_ferry(game, partition):
    return max(coalition.label - game.worth(coalition) for coalition in partition)


@BY_LOAD
@sbcgame.model("ferries", payoff=by_weight, welfare=poorest_ferry, concepts=["nash"])
class Ferries(sbcgame.LabelledGame, sbcgame.SharingGame):
    sizes: tuple = sbcgame.parameter(tuple, "The passengers' weights.", per_player=True)
    ideals: tuple = sbcgame.parameter(tuple, "The load that each ferry carries best.")

    @property
    def label_count(self):
        return len(self.ideals)

    @sbcgame.label_kind
    def ideal(self, label):
        return self.ideals[label]

    def weight(self, player):
        return self.sizes[player]

    def worth(self, coalition):
        return Fraction(3) - abs(sum(map(self.weight, coalition)) - self.ideal(coalition.label))

    @classmethod
    def family(cls, max_players):
        return [{"sizes": (1, 2, 1, 3)[:max_players], "ideals": ideals} for ideals in [(2, 2), (3, 1, 3)]]


@sbcgame.model("ferries-with-a-limit")
class FerriesWithALimit(Ferries):
    """It inherits no declaration, and rightly so."""

    def allows(self, coalition):
        return coalition.label > 0 or len(coalition) != 2


def random_labelled_game(players, rng, by_load=False):
    """With `by_load`, one whose model and parts declare all that the search by loads needs."""
    unit = UNITS[rng.choice(["ties", "fractions"] if by_load else list(UNITS))]
    sizes = [rng.randint(1, rng.choice([2, 6])) * unit for _ in range(players)]
    labels = rng.choice([2, 3, 3, 4] if players <= 5 else [2, 3])
    options = {}
    payoffs = [None, by_weight, toll_on_the_first]
    welfares = [None, poorest_ferry, dearest_ferry]
    models = ["load-balancing", Ferries]
    if not by_load:
        sizes[0] += rng.choice([0, 1])
        options = rng.choice([*CONSTRAINTS, {"max_coalitions": 2}])
        payoffs += [in_a_queue, "equal"]
        welfares += ["utilitarian", "egalitarian", "lexicographic"]
        models += [FerriesWithALimit]
    model = rng.choice(models)
    if model == "load-balancing":
        own = {"speeds": [rng.choice([1, 1, 2, 3]) for _ in range(labels)]}
    else:
        own = {"ideals": [rng.choice([2, 5, 5]) * unit for _ in range(labels)]}
    parts = {"payoff": rng.choice(payoffs), "welfare": rng.choice(welfares)}
    return sbcgame.new_game(model, sizes=sizes, **parts, **own, **options)
