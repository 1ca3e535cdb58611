"""Bounds on the welfare that follow at once from what the parts declare, however many the players are."""

from sbcgame import exact
from sbcgame.analysis.exhaustive.allowed_coalitions import adds_up
from sbcgame.clock import ticking
from sbcgame.exact import Value
from sbcgame.games.allowed import overrides
from sbcgame.games.caches import allowed_in, caches_of
from sbcgame.games.game import Game
from sbcgame.parts import Concept


def ceilings(game: Game) -> list[Value] | None:
    """The most that each player can get, if the rule says so and the model leaves its payoffs alone."""
    rule = game.payoff_rule
    if (
        not rule.ceilings
        or overrides(type(game), "pay")
        or type(game).coalition_values is not Game.coalition_values
    ):
        return None
    given = rule.ceilings(game, *rule.arguments)
    if given is None:
        return None
    return [exact.payoff(most, f"the payoff rule {rule.name}") for most in given]


def floors(game: Game, concept: Concept) -> list[Value] | None:
    """The least that each player gets in an equilibrium, if it is always free to go alone."""
    allowed = allowed_in(game)
    free_to_go = allowed.separable and not allowed.remainder_matters and caches_of(game).local
    if not (concept.individually_rational and free_to_go and all(map(game.allows, zip(game.players)))):
        return None
    return [game.coalition_values((player,))[player] for player in ticking(game.players)]


def welfare_of(game: Game, payoffs: list[Value] | None) -> Value | None:
    """What a `monotone` welfare would be if the players got these."""
    function = game.welfare_function
    if payoffs is None or not function.monotone or not all(map(adds_up, payoffs)):
        return None
    totals = [sum(payoffs[player] for player in agent) for agent in game.agents] if game.agents else payoffs
    return exact.welfare(function.monotone(totals, *function.arguments))
