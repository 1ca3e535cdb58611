"""The answers by the definitions: a plain loop over all partitions, with `check(..., shortcuts=False)`."""

from itertools import permutations

import sympy

import sbcgame
from sbcgame.exact import to_sympy
from sbcgame.partition import Labelled, Partition
from toys import set_partitions


def allowed_partitions(game):
    found = []
    for coalitions in set_partitions(list(game.players)):
        if isinstance(game, sbcgame.LabelledGame):
            for labels in permutations(range(game.label_count), len(coalitions)):
                found.append(Partition(map(Labelled, map(tuple, coalitions), labels)))
        else:
            found.append(Partition(coalitions))
    return [partition for partition in found if not game.forbidden(partition)]


def is_stable(game, partition, concept):
    return bool(sbcgame.check(game, partition, concept, shortcuts=False))


class Oracle:
    """All there is to know about one concept in one game."""

    def __init__(self, game, concept):
        self.game = game
        self.allowed = allowed_partitions(game)
        self.stable = [partition for partition in self.allowed if is_stable(game, partition, concept)]

    @property
    def tells_partitions_apart(self):
        return 0 < len(self.stable) < len(self.allowed)

    def welfare(self, partition):
        return self.game.welfare_value(partition, shortcuts=False)

    def extreme(self, goal):
        """The welfare for the goal "optimum", "best" or "worst"; None if no partition qualifies."""
        among = self.allowed if goal == "optimum" else self.stable
        lowest = (goal == "worst") != self.game.welfare_function.cost
        pick = min if lowest else max
        return pick(map(self.welfare, among), default=None)

    def price(self, goal):
        """The price of "anarchy" or "stability"; None where it is undefined."""
        if not self.stable:
            return None
        reached = _first_entry(self.extreme("worst" if goal == "anarchy" else "best"))
        optimum = _first_entry(self.extreme("optimum"))
        if optimum <= 0:
            return None
        return reached / optimum


def _first_entry(welfare):
    if isinstance(welfare, tuple):
        welfare = welfare[0]
    return sympy.S(to_sympy(welfare))


def worst_price(oracles, goal):
    prices = [price for price in (oracle.price(goal) for oracle in oracles) if price is not None]
    if not prices:
        return None
    return max(prices) if oracles[0].game.welfare_function.cost else min(prices)


def counterexample(game, premise, conclusion):
    """A partition that is stable under the premise and not under the conclusion, or None."""
    for partition in allowed_partitions(game):
        if is_stable(game, partition, premise) and not is_stable(game, partition, conclusion):
            return partition
    return None
