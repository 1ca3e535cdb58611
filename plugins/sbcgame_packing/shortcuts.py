"""The fast paths of bin packing: the optimum under any rule, and equilibria under the proportional one.

They work on a `Packing`, which has sizes in place of players; `Items` converts both ways. The concept is
"nash", or else "core" or "strong-nash", which have the same equilibria here. An offer is a partition with a
bound on the number of bins, and NotImplemented leaves a question to the general methods.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import chain
from types import NotImplementedType
from typing import TypeAlias

import sbcgame
from sbcgame import Deviation, Partition
from sbcgame.anytime import Budget
from sbcgame.caching import progress_per_game
from sbcgame.exact import Number
from sbcgame.parts import ANY, EFFICIENT, Function, Task
from sbcgame_packing.model import BinPacking
from sbcgame_sbc.bins import Items, Packing
from sbcgame_sbc.packing import (
    PackingIncumbent,
    blocking_bin,
    fewer_bins,
    first_fit,
    gainful_migration,
    nash_equilibrium,
    strong_equilibrium,
)

Offers: TypeAlias = Iterator[tuple[Partition, int]]

_shortcut = partial(sbcgame.shortcut, model="sbp", payoff="proportional", welfare="bins")

# Up to here the search by the definition finds an equilibrium as good as the start, if there is one.
_SEARCHABLE_PLAYERS = 12
# Of the time left, for the optimum that bounds a best strong equilibrium. The rest is for making it stable.
_OPTIMUM_SHARE = 0.5


@_shortcut("optimum", payoff=ANY)
def optimum(game: BinPacking) -> Offers:
    """Packings with ever fewer bins, each with a lower bound."""
    return Items(game).offers(fewer_bins(_incumbent(game)))


@_shortcut("optimum", payoff=EFFICIENT, welfare="utilitarian")
def least_total_cost(game: BinPacking) -> Offers:
    """Where the members pay their bin's whole cost, the payoffs add up to minus the number of bins."""
    return ((partition, -bins) for partition, bins in optimum(game))


def check(concept: str, game: BinPacking, partition: Partition) -> Deviation | None:
    """A move that refutes the concept, or None if the partition is stable.

    An item pays its share of its bin's total, so it gains exactly by ending in a fuller bin. The move is
    sought among sizes alone, and players of those sizes are then picked for it.
    """
    items = Items(game)
    packing = items.packing(partition)
    if concept == "nash":
        move = gainful_migration(packing, items.volume)
        if not move:
            return None
        source = items.bin_like(move.source, partition)
        mover = items.pick(source, (move.size,))
        host = items.bin_like(move.host, partition, source)
        return Deviation(game, partition, mover, [[*mover, *host]])

    blocking = blocking_bin(packing, items.volume)
    if not blocking:
        return None
    totals = zip(partition, items.totals(partition), strict=True)
    emptier_bins = (one for one, total in totals if total < sum(blocking))
    movers = items.pick(chain.from_iterable(emptier_bins), blocking)
    return Deviation(game, partition, movers, [movers])


def solve(concept: str, game: BinPacking, start: Partition | None) -> Partition | NotImplementedType:
    """An equilibrium, reached from `start` or else from first fit.

    A small game is left to the general search if this one has more bins than the start.
    """
    items = Items(game)
    if start is None:
        return items.partition(_settled(concept, first_fit(items.stock, items.volume), items.volume))
    if check(concept, game, start) is None:
        return start
    found = _settled(concept, items.packing(start), items.volume)
    if found.total() > len(start) and game.player_count <= _SEARCHABLE_PLAYERS:
        return NotImplemented  # type: ignore[no-any-return]
    return items.partition(found, start)


def best(
    concept: str, game: BinPacking, epsilon: Number | None
) -> Iterable[tuple[Partition, int]] | NotImplementedType:
    """Offers for the equilibrium with the fewest bins.

    An optimum becomes a Nash equilibrium without loss. A strong one may need more bins.
    """
    if concept == "nash":
        return Items(game).offers(_settling(concept, _incumbent(game)))
    offers = Items(game).offers(_best_strong(_incumbent(game)))
    if epsilon is None:
        return offers
    # With an epsilon the core takes the last offer as final, so it must be good enough.
    found = list(offers)
    _, bound = found[-1]
    if any(len(partition) <= (1 + epsilon) * bound for partition, _ in found):
        return found
    return NotImplemented  # type: ignore[no-any-return]


def worst(concept: str, game: BinPacking) -> Iterator[tuple[None, int]]:
    """An upper bound on the bins of any equilibrium, and no partition.

    No two bins of an equilibrium fit into one, so on average they are more than half full. That also holds
    among the bins that have no item above half the volume.
    """
    items = Items(game)

    def most_bins(sizes: Sequence[int]) -> int:
        return min(len(sizes), max(1, (2 * sum(sizes) - 1) // items.volume))

    small = [size for size in items.sizes if 2 * size <= items.volume]
    large_count = len(items.sizes) - len(small)
    yield None, min(most_bins(items.sizes), large_count + most_bins(small))


def _settling(concept: str, incumbent: PackingIncumbent) -> Iterator[tuple[Packing, int]]:
    """Each offer of the search for the optimum, with its packing turned into an equilibrium."""
    latest = settled = None
    for packing, bound in fewer_bins(incumbent):
        if settled is None or packing is not latest:
            latest = packing
            settled = _settled(concept, packing, incumbent.volume)
        yield settled, bound


def _best_strong(incumbent: PackingIncumbent) -> Iterator[tuple[Packing, int]]:
    """A strong equilibrium from the best packing so far, and another if the search finds a better packing.

    The bound is that of the optimum, so the best equilibrium is proven only if it is optimal.
    """
    first = incumbent.solution
    found = strong_equilibrium(first, incumbent.volume)
    incumbent.offer(found)
    yield found, incumbent.bound
    Budget(share=_OPTIMUM_SHARE).last(fewer_bins(incumbent))
    yield found, incumbent.bound
    if incumbent.value < min(first.total(), found.total()):
        yield strong_equilibrium(incumbent.solution, incumbent.volume), incumbent.bound


def _settled(concept: str, packing: Packing, volume: int) -> Packing:
    """An equilibrium of the concept that is made from this `packing`."""
    if concept == "nash":
        return nash_equilibrium(packing, volume)
    return strong_equilibrium(packing, volume)


@progress_per_game
def _incumbent(game: BinPacking) -> PackingIncumbent:
    """The best packing and bound so far. A later search with a time limit goes on from there."""
    items = Items(game)
    return PackingIncumbent(items.stock, items.volume)


_TASKS: dict[Task, Function] = {"check": check, "solve": solve, "best": best, "worst": worst}
FOR_CONCEPTS = [
    _shortcut(task, concept=concept)(partial(function, concept))
    for concept in ("nash", "core", "strong-nash")
    for task, function in _TASKS.items()
]
