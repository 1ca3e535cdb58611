"""Partitions as an integer program with a variable for each pair: are the two together?"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from itertools import combinations

from sbcgame.exact import Number
from sbcgame.solver import IntegerProgram, maximize_rational
from sbcgame_hedonic.pairwise.network import Coalitions, Network, Offer, grouped

# A program with more clauses takes too long, and too much memory, to be worth stating.
MOST_CLAUSES = 1_000_000


class PairProgram:
    """An integer program whose variable `together[i][j]` says that players i and j share a coalition.

    `ties` lists some others for each player. Transitivity is required only along those: if a player is
    with one of its ties and with a third, then these two are together.
    """

    def __init__(self, network: Network, ties: Sequence[Sequence[int]], **settings: int) -> None:
        self.network = network
        self.ties = ties
        self.program = program = IntegerProgram(**settings)
        always = program.variable(1, 1)
        self.together = together = [[always] * len(ties) for _ in ties]
        for one, other in combinations(network.players, 2):
            together[one][other] = together[other][one] = program.variable()
        for middle, row in enumerate(together):
            tied = set(ties[middle])
            for one in ties[middle]:
                for other in network.players:
                    if other != middle and (other > one or other not in tied):
                        program.clause([~row[one], ~row[other], together[one][other]])
            if network.most < len(row):
                program.constrain(dict.fromkeys(row, 1), at_most=network.most)

    def total(self) -> dict[int, int]:
        """The sum of all players' values for their coalitions, as a coefficient for each variable."""
        links = self.network.links
        pairs = combinations(self.network.players, 2)
        terms = {self.together[one][other]: links[one][other] for one, other in pairs}
        return terms | {self.together[0][0]: sum(self.network.own)}

    def partition(self, values: Sequence[int]) -> Coalitions:
        """The partition in a solution: the groups that are connected by ties whose players are together."""
        homes = [-1] * len(self.ties)
        for first in self.network.players:
            reached = [first]
            for player in reached:
                if homes[player] < 0:
                    homes[player] = first
                    reached += [other for other in self.ties[player] if values[self.together[player][other]]]
        return grouped(homes)

    def extremes(self, welfare: Mapping[int, Number], sign: int, start: Coalitions | None) -> Iterator[Offer]:
        """Yield partitions of ever higher `welfare`, or lower if `sign` is -1, with bounds.

        `start` is a hint.
        """
        hint = {}
        if start:
            homes = {player: coalition[0] for coalition in start for player in coalition}
            hint = {self.together[i][j]: int(homes[i] == homes[j]) for i, j in combinations(homes, 2)}
        objective = {variable: sign * factor for variable, factor in welfare.items()}
        with closing(maximize_rational(self.program, objective, hint)) as found:
            for values, bound in found:
                yield None if values is None else self.partition(values), sign * bound


def greatest_sum(network: Network, start: Coalitions | None) -> Iterator[Offer]:
    """Yield offers up to the optimum, where payoffs are sums; nothing if the program would be too large.

    Ties along positive links suffice: within the groups that they connect all pairs are together, and any
    other pair that is together adds nothing.
    """
    ties = [[other for other, link in enumerate(row) if link > 0] for row in network.links]
    if len(ties) * (len(ties) + sum(map(len, ties))) <= MOST_CLAUSES:
        pairs = PairProgram(network, ties, linearization_level=2, cp_model_probing_level=0, symmetry_level=0)
        yield from pairs.extremes(pairs.total(), 1, start)
