"""A price for each player such that no coalition is worth more than its members, by column generation.

The prices add up to a bound on the welfare. The linear program only suggests them: `Pricing` checks them
in whole numbers.
"""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from heapq import nlargest
from itertools import islice
from math import ceil

from sbcgame.anytime import finish
from sbcgame.exact import Number
from sbcgame.partition import Coalition
from sbcgame.solver.master import Master
from sbcgame_hedonic.pairwise.network import Coalitions, Network
from sbcgame_hedonic.pairwise.pricing import Pricing

_RESOLUTION = 1 << 32  # about the number of price units in the network's largest value
_MARGIN = 1 << 10  # lifts the prices above the tolerance of the linear program
# The widths of the beam searches for new coalitions, quickest first. None is the complete search.
_BEAMS = (30, 1000, None)
# Of the coalitions seen in a round, the best are added: more make fewer rounds, but a larger program.
_SEEN_A_ROUND = 1000
_ADDED_A_ROUND = 60


class Prices:
    """A price for each class of twins, in units of 1/`unit`.

    They bound the welfare once `settle` has returned.
    """

    def __init__(self, network: Network, start: Coalitions) -> None:
        self.network = network
        self.classes = network.twins()
        self.class_of = {player: at for at, members in enumerate(self.classes) for player in members}
        self.largest = max(abs(value) for row in network.values for value in row) or 1
        self.unit = _RESOLUTION // self.largest + 1
        self.prices = [0] * len(self.classes)
        self.settled = False
        self.pricing = Pricing(network, self.classes, self.unit)
        self._master = Master("most", list(map(len, self.classes)), ordered=0, exactly=True)
        self._known: set[Coalition] = set()
        self._add([*zip(network.players), *start])

    def cost(self, players: Iterable[int]) -> Fraction:
        """The sum of these players' prices, in the network's scale."""
        return Fraction(sum(self.prices[self.class_of[player]] for player in players), self.unit)

    def pattern(self, coalition: Coalition) -> Counter[int]:
        """How many members the coalition has from each class of twins."""
        return Counter(map(self.class_of.__getitem__, coalition))

    def settle(self) -> None:
        """Add coalitions that are worth more than their prices, and price again, until there is none."""
        margin = Fraction(_MARGIN, _RESOLUTION)
        while not self.settled:
            scale = self.largest * self.unit
            duals = finish(self._master.solve())[1]
            self.prices = [ceil((Fraction(dual) + margin) * scale) for dual in duals]
            for beam in _BEAMS:
                found = list(islice(self.pricing.above(self.prices, beam=beam), _SEEN_A_ROUND))
                if found:
                    break
            self.settled = not found
            if found and not self._add(nlargest(_ADDED_A_ROUND, found, key=self._surplus)):
                margin *= 2  # all were known, so the program's rounding is at fault

    def _surplus(self, coalition: Coalition) -> Number:
        return self.network.worth(coalition) - self.cost(coalition)

    def _add(self, coalitions: Iterable[Coalition]) -> bool:
        """Add the new coalitions to the linear program, and return whether there were any."""
        new = [coalition for coalition in dict.fromkeys(coalitions) if coalition not in self._known]
        if new:
            self._known.update(new)
            worths = [float(Fraction(self.network.worth(one), self.largest)) for one in new]
            self._master.add(list(map(self.pattern, new)), worths)
        return bool(new)
