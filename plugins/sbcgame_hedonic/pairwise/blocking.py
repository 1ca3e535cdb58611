"""Finding a coalition in which all members gain, or with `weakly` one gains and none loses.

`paid` has each player's present payoff, in the network's scale. A branch and bound tries the sizes in
rising order. If that takes long, an integer program decides.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from math import ceil, floor

from sbcgame.clock import tick
from sbcgame.exact import Number
from sbcgame.partition import Coalition
from sbcgame.solver import IntegerProgram
from sbcgame_hedonic.pairwise.network import Network

# The search by size gets this much effort, about the time that the solver takes to start.
_EFFORT = 400_000
# Up to this many players the search by size runs to its end, whatever the effort.
_FEW_PLAYERS = 14


def blocking_coalition(
    network: Network, paid: Sequence[Number], weakly: bool, order: Sequence[int]
) -> Coalition | None:
    """A blocking coalition, or None.

    It is the smallest that comes first in `order`, unless that takes long.
    """
    effort = 0
    may_ask_solver = len(order) > _FEW_PLAYERS
    for found in _by_size(network, paid, weakly, order):
        if not isinstance(found, int):
            return tuple(sorted(found))
        effort += found
        if effort > _EFFORT and may_ask_solver:
            may_ask_solver = False
            with suppress(OverflowError):  # numbers too long for the solver leave it to the search
                return _by_solver(network, paid, weakly, order)
    return None


def _by_size(
    network: Network, paid: Sequence[Number], weakly: bool, order: Sequence[int]
) -> Iterator[Coalition | int]:
    """Yield the blocking coalitions, smallest first, and between them the effort spent, as integers."""
    values = network.values
    favourites = network.favourites

    def grown(members: dict[int, int], candidates: dict[int, int], places: int) -> Iterator[Coalition | int]:
        """The blocking coalitions made of `members` and `places` more of the `candidates`.

        Both dicts give, for each player, how much more it needs from those who have yet to join.
        """
        tick()
        if not places:
            group = tuple(members)
            if not weakly or any(network.payoff(player, group) > paid[player] for player in group):
                yield group
            return
        yield 10 + len(candidates) * (len(members) + 1)
        left = [other for other, lack in candidates.items() if lack <= favourites[other][places - 1]]
        for member, lack in members.items():
            row = values[member]
            best = sorted(map(row.__getitem__, left), reverse=True)[:places]
            if len(best) < places:
                return
            spare = sum(best) - lack
            if spare < 0:
                return
            # A candidate whom this member values too little cannot be made up for by the others.
            left = [other for other in left if row[other] >= best[-1] - spare]
        for at, joiner in enumerate(left[: max(0, len(left) - places + 1)]):
            lacks = {member: lack - values[member][joiner] for member, lack in members.items()}
            lacks[joiner] = candidates[joiner]
            later = {other: candidates[other] - values[other][joiner] for other in left[at + 1 :]}
            yield from grown(lacks, later, places - 1)

    for size in range(1, network.most + 1):
        needs = {}
        for player in order:
            total = paid[player] * size if network.mean else paid[player]
            enough = ceil(total) if weakly else floor(total) + 1
            needs[player] = enough - network.own[player]
        yield from grown({}, needs, size)


def _by_solver(
    network: Network, paid: Sequence[Number], weakly: bool, order: Sequence[int]
) -> Coalition | None:
    """Any blocking coalition, or None, by an integer program.

    Raises OverflowError if the numbers are too long.
    """
    program = IntegerProgram(linearization_level=2, cp_model_probing_level=0)
    joins = {player: program.variable() for player in order}
    program.constrain(dict.fromkeys(joins.values(), 1), at_most=network.most)
    gains = {player: program.variable() for player in order} if weakly else joins
    program.clause(gains.values())
    for player in order:
        now = paid[player]
        if network.mean:
            # A mean is above the payoff if the values' distances from the payoff add up to more than zero.
            centre = now.numerator
            as_now = 0
        else:
            centre = 0
            as_now = now.numerator
        scaled = (value * now.denominator - centre for value in network.values[player])
        terms = {joins[other]: value for other, value in enumerate(scaled) if value}
        program.constrain(terms, at_least=as_now + 1, only_if=[gains[player]])
        if weakly:
            program.constrain(terms, at_least=as_now, only_if=[joins[player]])
            program.clause([~gains[player], joins[player]])
    found = program.solve()
    if found is None:
        return None
    return tuple(player for player in network.players if found[joins[player]])
