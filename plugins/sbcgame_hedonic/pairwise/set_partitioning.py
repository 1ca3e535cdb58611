"""From prices to a proof: choose a partition among the coalitions that fall little short of their prices.

A partition's welfare is all the prices less its coalitions' shortfalls. So one that beats a known welfare
has only coalitions whose shortfall is less than the gap between the two.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from contextlib import closing
from fractions import Fraction
from itertools import islice
from math import ceil, lcm

from sbcgame.clock import tick, ticking
from sbcgame.exact import Number
from sbcgame.partition import Coalition
from sbcgame.solver import IntegerProgram, SetPartitioning, maximize_rational
from sbcgame_hedonic.pairwise.column_generation import Prices
from sbcgame_hedonic.pairwise.incumbent import NetworkIncumbent
from sbcgame_hedonic.pairwise.network import Coalitions, Network, Offer
from sbcgame_hedonic.pairwise.pricing import Pricing

# The coalitions that the integer program gets, in ever larger tries: more close a wider gap, but more slowly.
_MOST_COALITIONS = (2_000, 10_000, 50_000)
_MOST_IF_STABLE = (300, 1_500, 6_000)


def by_prices(incumbent: NetworkIncumbent, prices: Prices, consent: bool | None = None) -> Iterator[Offer]:
    """Yield ever better partitions and upper bounds on the welfare. It may end before the two meet.

    With `consent` None any partition counts. With False only Nash stable ones do, and with True
    individually stable ones. Each try narrows the gap until few enough coalitions lie within it.
    """
    network = incumbent.network
    prices.settle()
    total = prices.cost(network.players)
    yield None, total
    classes = prices.classes if consent is None else list(zip(network.players))
    pricing = Pricing(network, classes, prices.unit)
    each = [prices.prices[prices.class_of[members[0]]] for members in classes]
    tried = 0
    for most in _MOST_COALITIONS if consent is None else _MOST_IF_STABLE:
        # In a stable partition nobody gets less than alone.
        to_beat = sum(network.own) - 1 if incumbent.solution is None else incumbent.value
        gap = ceil((total - to_beat) * prices.unit)
        while gap > tried:
            near = list(islice(pricing.above(each, gap), most + 1))
            if len(near) <= most:
                break
            gap = gap * 2 // 3 if gap < 4 * tried else gap // 2
        if gap <= tried:
            continue
        tried = gap
        outside = total - Fraction(gap, prices.unit)  # a bound on partitions with any other coalition
        if network.mean:
            parts = lcm(*set(map(len, near)))
            yield None, max(outside, Fraction(total * parts // 1, parts))
        found = False
        for partition, bound in _covers(network, classes, near, consent):
            found = found or partition is not None
            yield partition, max(outside, bound)
        if not found:
            yield None, outside


def _covers(
    network: Network, classes: Sequence[Coalition], coalitions: Coalitions, consent: bool | None
) -> Iterator[tuple[Coalitions | None, Number]]:
    """Yield ever better partitions made of these coalitions, with bounds on all such partitions.

    Each coalition stands for those that differ from it by twins, and may be taken several times.
    """
    if consent is not None:
        coalitions = [
            coalition
            for coalition in ticking(coalitions)
            if all(network.payoff(player, coalition) >= network.own[player] for player in coalition)
        ]
    class_of = {player: at for at, members in enumerate(classes) for player in members}
    parts = [[class_of[player] for player in coalition] for coalition in coalitions]
    stock = dict(enumerate(map(len, classes)))
    program = SetPartitioning(parts, stock, cp_model_probing_level=0, symmetry_level=0)
    if consent is not None:
        _keep_stable(program, network, dict(enumerate(coalitions)), consent)
    with closing(maximize_rational(program, dict(enumerate(map(network.worth, coalitions))))) as found:
        for values, bound in found:
            unplaced = list(map(iter, classes))
            partition = []
            if values is not None:
                for position in program.taken(values):
                    partition.append(tuple(sorted(next(unplaced[at]) for at in parts[position])))
            yield partition or None, bound


def _keep_stable(
    program: IntegerProgram, network: Network, taken: dict[int, Coalition], consent: bool
) -> None:
    """Require that each player's payoff reaches whatever a chosen coalition would offer it.

    `taken` gives the coalition of each variable. Payoffs are compared by their ranks, which are small
    integers.
    """
    paid = {at: {player: network.payoff(player, one) for player in one} for at, one in taken.items()}
    for player in network.players:
        levels = sorted({payoffs[player] for payoffs in paid.values() if player in payoffs})
        rank = program.variable(len(levels))
        ranks = {
            at: bisect_left(levels, payoffs[player]) for at, payoffs in paid.items() if player in payoffs
        }
        program.constrain({**ranks, rank: -1}, at_least=0, at_most=0)
        for at, host in taken.items():
            tick()
            if player in host or len(host) == network.most:
                continue
            needed = bisect_left(levels, network.payoff(player, (*host, player)))
            if needed and not (consent and network.harms(player, host)):
                program.constrain({rank: 1}, at_least=needed, only_if=[at])
