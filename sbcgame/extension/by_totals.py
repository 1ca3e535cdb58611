"""What `payoff_rule(by_totals=True)` promises, and how the kit tests it."""

from itertools import combinations
from typing import Any

from sbcgame.clock import tick
from sbcgame.parts import Trait


def _fault(game: Any) -> str | None:
    """The game is a `SharingGame`, which is defined above this module."""
    rule = game.payoff_rule
    if rule.externalities or not hasattr(game, "worth") or not hasattr(game, "weight"):
        return "it needs a SharingGame, and a rule without externalities"
    if hasattr(game, "label_count"):
        return None  # no search relies on it there
    first: dict[object, tuple[tuple[int, ...], object]] = {}
    for size in range(1, game.player_count + 1):
        for coalition in filter(game.allows, combinations(game.players, size)):
            tick()
            totals = (game.worth(coalition), sum(map(game.weight, coalition)), size)
            paid = rule(game, coalition)
            payoffs = [paid[player] for player in coalition] if isinstance(paid, dict) else paid
            for player, payoff in zip(coalition, payoffs, strict=True):
                earlier, earlier_payoff = first.setdefault((player, totals), (coalition, payoff))
                if payoff != earlier_payoff:
                    both = f"{game.describe(earlier)} and {game.describe(coalition)}"
                    return f"{both} have the same worth, weight and size, but pay player {player} differently"
    return None


BY_TOTALS = Trait("paid by totals", _fault)
