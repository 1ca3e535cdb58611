"""The partitions from which no single player gains by moving, as an integer program.

With `consent` a move also needs that nobody in the coalition joined loses: `individual`, and else `nash`.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache

from sbcgame import NoEquilibrium
from sbcgame.exact import Number
from sbcgame_hedonic.pairwise.network import Coalitions, Network, Offer
from sbcgame_hedonic.pairwise.pair_program import MOST_CLAUSES, PairProgram


def none_exists(consent: bool) -> NoEquilibrium:
    return NoEquilibrium(f"no {'individual' if consent else 'nash'} equilibrium exists in this game")


def stable_extremes(
    network: Network, consent: bool, sign: int, start: Coalitions | None, bounding: bool
) -> Iterator[Offer]:
    """Stable partitions of ever higher welfare, or lower if `sign` is -1, or just one if it is 0.

    With `bounding` the solver works more on the bound, and less on finding partitions or that none exists.
    """
    if len(network.players) ** 3 > MOST_CLAUSES or network.among_others:
        return
    settings = {"linearization_level": 0, "cp_model_probing_level": 0}
    if bounding:
        settings |= {"optimize_with_core": True} if network.mean else {"linearization_level": 2}
    pairs = (_Means if network.mean else _Sums)(network, consent, **settings)
    found = False
    for partition, bound in pairs.extremes(pairs.welfare(), sign, start):
        found = found or partition is not None
        yield partition, bound
    if not found:
        raise none_exists(consent)


class _Stable(PairProgram):
    def __init__(self, network: Network, consent: bool, **settings: int) -> None:
        others = [[other for other in network.players if other != player] for player in network.players]
        super().__init__(network, others, **settings)
        self.consent = consent
        self.sizes = [self.named(dict.fromkeys(row, 1), least=1, most=network.most) for row in self.together]

    def named(self, terms: dict[int, int], least: int | None = None, most: int | None = None) -> int:
        """A variable for the sum."""
        low, high = self.program.extent(terms)
        total = self.program.variable(high if most is None else most, low if least is None else least)
        self.program.constrain({**terms, total: -1}, at_least=0, at_most=0)
        return total

    def company(self, player: int, host: int) -> dict[int, int]:
        """The player's values for the others in the coalition of `host`."""
        values = enumerate(self.network.values[player])
        return {self.together[host][other]: value for other, value in values if value and other != player}

    def all_of(self, literals: list[int]) -> int:
        """A literal that can hold only if they all do."""
        both = self.program.variable()
        for literal in literals:
            self.program.clause([~both, literal])
        return both


class _Sums(_Stable):
    def welfare(self) -> dict[int, Number]:
        """State the stability, and give the terms of the welfare."""
        network, program = self.network, self.program
        for player, values in enumerate(network.values):
            paid = self.named(self.company(player, player), least=0)
            objectors = [
                k for k in network.players if self.consent and k != player and network.values[k][player] < 0
            ]
            # A coalition that is better than going alone holds somebody whom the player likes.
            for host in network.players:
                if values[host] > 0 and host != player and host not in objectors:
                    possible = [~self.together[host][k] for k in objectors]
                    if network.most < len(values):
                        program.constrain(
                            {self.sizes[host]: 1}, at_least=network.most, only_if=[full := program.variable()]
                        )
                        possible.append(~full)
                    program.constrain({**self.company(player, host), paid: -1}, at_most=0, only_if=possible)
        return dict(self.total())


class _Means(_Stable):
    """Payoffs are rounded down to multiples of 1/n², which keeps apart any two with denominators up to n."""

    def welfare(self) -> dict[int, Number]:
        """State the stability, and give the terms of the welfare."""
        network, program = self.network, self.program
        grain, sizes = network.most**2, range(1, network.most + 1)
        terms: dict[int, Number] = {}
        paid, has_size = [], []
        for player, own in enumerate(network.own):
            best = max(grain * (own + network.favourites[player][size - 1]) // size for size in sizes)
            paid.append(program.variable(best, grain * own))
            terms[paid[player]] = Fraction(1, grain)
            has_size.append({size: program.variable() for size in sizes})
            self.named(dict.fromkeys(has_size[player].values(), 1), least=1, most=1)
            program.constrain(
                {**{is_so: k for k, is_so in has_size[player].items()}, self.sizes[player]: -1}, 0, 0
            )
            total = self.named(self.company(player, player))
            for size, is_so in has_size[player].items():
                rest = program.variable(size - 1)
                terms[rest] = Fraction(1, grain * size)
                program.constrain({rest: 1, is_so: -size}, at_most=0)
                program.constrain(
                    {paid[player]: size, rest: 1, total: -grain}, grain * own, grain * own, [is_so]
                )

        @cache
        def richer(player: int, value: int) -> int:
            program.constrain({paid[player]: 1}, grain * value + 1, only_if=[literal := program.variable()])
            return literal

        @cache
        def objects(host: int, member: int, value: int) -> int:
            return self.all_of([self.together[host][member], richer(member, value)])

        for player, (own, values) in enumerate(zip(network.own, network.values, strict=True)):
            # A coalition that is better than going alone holds somebody whom the player likes above itself.
            for host in (other for other in network.players if values[other] > own):
                refused = program.variable()
                members = (k for k in network.players if self.consent and k != player)
                vetoes = [objects(host, k, network.values[k][player]) for k in members]
                program.clause([~refused, self.together[host][player], *vetoes])
                offered = self.named(self.company(player, host))
                for size in sizes[:-1]:
                    gain = {offered: grain, paid[player]: -size - 1}
                    program.constrain(
                        gain, at_most=size - grain * own, only_if=[~refused, has_size[host][size]]
                    )
        return terms
