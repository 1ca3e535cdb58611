"""The games of the standing test: random ones, and all small ones in every order."""

from fractions import Fraction
from itertools import combinations, combinations_with_replacement, permutations, product

import sbcgame
from sbcgame import exact
from sbcgame.parameters import list_of

# What one unit is in each style of numbers. Eight digits suit the engine, and twenty no machine word.
UNITS = {"ties": 1, "few kinds": 1, "fractions": Fraction(1, 6), "long": 5 * 10**7, "huge": 10**20}
CONSTRAINTS = [
    {},
    {},
    {},
    {"max_members": 3},
    {"max_coalitions": 3},
    {"min_members": 2},
    {"min_members": 2, "max_members": 4, "remainder": "free"},
]


@sbcgame.model("clubs", payoff="equal")
class Clubs(sbcgame.SharingGame):
    """A user's model: a club earns its members' skill, less a rent, and cannot have just three members."""

    skills: tuple = sbcgame.parameter(list_of(exact.positive), "The skills.", per_player=True)

    def weight(self, player):
        return self.skills[player]

    def worth(self, coalition):
        return Fraction(max(0, sum(map(self.weight, coalition)) - 2))

    def allows(self, coalition):
        return len(coalition) != 3

    def kind(self, player):
        return self.skills[player]

    @classmethod
    def family(cls, max_players, max_skill=3):
        for count in range(1, max_players + 1):
            for skills in combinations_with_replacement(range(1, max_skill + 1), count):
                yield {"skills": skills}

    @classmethod
    def unknowns(cls, players, unknown):
        """Any positive skills."""
        return {"skills": [unknown.real(above=0) for _ in range(players)]}


def model_named(name):
    if name == "clubs":
        return Clubs
    return name


def new_game(entry, model, parameters):
    return sbcgame.new_game(model_named(model), payoff=entry.payoff, welfare=entry.welfare, **parameters)


def is_in_class(entry, game):
    if entry.such_that is None:
        return True
    return bool(getattr(entry.such_that, "function", entry.such_that)(game))


def random_parameters(model, players, style, rng):
    """Small multiples of the style's unit. Long numbers are one off now and then, which makes near ties."""
    unit = UNITS[style]

    def number(least, most):
        drawn = rng.randint(least, most) * unit
        if unit > 1:
            drawn += rng.choice([0, 0, 1])
        return drawn

    kinds = list(range(players))
    if style == "few kinds":
        kinds = [rng.randrange(3) for _ in range(players)]
    if model in ("additive", "fractional"):
        between = {pair: number(-2, 3) for pair in product(sorted(set(kinds)), repeat=2)}
        if rng.random() < 0.5:
            between = {pair: between[min(pair), max(pair)] for pair in between}
        values = [[between[one, other] for other in kinds] for one in kinds]
        for player in range(players):
            values[player][player] = 0
        return {"values": values}
    size_of = {kind: number(1, 4) for kind in sorted(set(kinds))}
    sizes = [size_of[kind] for kind in kinds]
    if model == "clubs":
        return {"skills": sizes}
    if model == "load-balancing":
        return {"sizes": sizes, "speeds": [rng.randint(1, 3), rng.randint(1, 3)]}
    if model == "vector":
        return {"sizes": [(size, number(0, 3)) for size in sizes], "volume": [number(5, 7), number(4, 5)]}
    parameters = {"sizes": sizes, "volume": number(5, 7)}
    if model == "owners":
        parameters["owners"] = [rng.choice("abcd") for _ in sizes]
    if model == "ordinal":
        parameters["prizes"] = [rng.randint(2, 3), rng.randint(0, 2)]
    return parameters


def random_game(entry, model, players, rng, constraints=None, style=None):
    """A game for the entry, which need not be of its class. What is not given is drawn."""
    if constraints is None:
        constraints = rng.choice(CONSTRAINTS)
    if style is None:
        style = rng.choice(list(UNITS))
    return new_game(entry, model, random_parameters(model, players, style, rng) | constraints)


# Each small family's arguments to `all_games`. `_small_parameters` lists the same games without its help.
SMALL_FAMILIES = {
    "additive": {"max_players": 3, "among": [-1, 2]},
    "fractional": {"max_players": 3, "among": [-1, 0, 2], "symmetric": 1},
    "sbc": {"max_players": 4, "max_volume": 3},
    "sbp": {"max_players": 3, "max_volume": 3},
    "clubs": {"max_players": 4, "max_skill": 2},
    "load-balancing": {"max_players": 2, "max_size": 3, "max_speed": 3},
    "ordinal": {"max_players": 3, "max_volume": 3, "max_prize": 2},
    "owners": {"max_players": 3, "max_volume": 3},
    "vector": {"max_players": 3, "max_volume": 2},
}


def _small_parameters(model, players):
    if model in ("additive", "fractional"):
        symmetric = model == "fractional"
        pairs = list((combinations if symmetric else permutations)(range(players), 2))
        for chosen in product(SMALL_FAMILIES[model]["among"], repeat=len(pairs)):
            values = [[0] * players for _ in range(players)]
            for (one, other), value in zip(pairs, chosen, strict=True):
                values[one][other] = value
                if symmetric:
                    values[other][one] = value
            yield {"values": values}
    elif model == "clubs":
        for skills in product([1, 2], repeat=players):
            yield {"skills": skills}
    elif model == "load-balancing":
        for sizes, speeds in product(product([1, 2, 3], repeat=players), product([1, 2, 3], repeat=2)):
            yield {"sizes": sizes, "speeds": speeds}
    elif model == "vector":
        for volume in product([1, 2], repeat=2):
            within = product(range(volume[0] + 1), range(volume[1] + 1))
            for sizes in product([size for size in within if any(size) and size != volume], repeat=players):
                yield {"sizes": sizes, "volume": volume}
    else:
        extras = [{}]
        if model == "ordinal":
            extras = [{"prizes": prizes} for prizes in [(1, 0), (1, 1), (2, 0), (2, 1), (2, 2)]]
        if model == "owners":
            extras = [{"owners": owners} for owners in product(*["a", "ab", "abc"][:players])]
        for volume in (1, 2, 3):
            largest = volume if model == "sbp" else volume - 1
            for sizes, extra in product(product(range(1, largest + 1), repeat=players), extras):
                yield {"sizes": sizes, "volume": volume} | extra


def small_games(entry, model, constraints):
    """The small family's games of the entry's class, in every order of players, machines and dimensions."""
    for players in range(1, SMALL_FAMILIES[model]["max_players"] + 1):
        for parameters in _small_parameters(model, players):
            game = new_game(entry, model, parameters | constraints)
            if is_in_class(entry, game):
                yield game
