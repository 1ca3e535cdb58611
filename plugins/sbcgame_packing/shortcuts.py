"""The fast paths of bin packing: the optimum under any rule, and equilibria under the proportional one."""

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
_OPTIMUM_SHARE = 0.5


@_shortcut("optimum", payoff=ANY)
def optimum(game: BinPacking) -> Offers:
    return Items(game).offers(fewer_bins(_incumbent(game)))


@_shortcut("optimum", payoff=EFFICIENT, welfare="utilitarian")
def least_total_cost(game: BinPacking) -> Offers:
    return ((partition, -bins) for partition, bins in optimum(game))


def check(concept: str, game: BinPacking, partition: Partition) -> Deviation | None:
    items = Items(game)
    packing = items.packing(partition)
    if concept == "nash":
        if move := gainful_migration(packing, items.volume):
            source = items.bin_like(move.source, partition)
            mover = items.pick(source, (move.size,))
            return Deviation(
                game, partition, mover, [[*mover, *items.bin_like(move.host, partition, source)]]
            )
    elif found := blocking_bin(packing, items.volume):
        totals = zip(partition, items.totals(partition), strict=True)
        movers = items.pick(chain.from_iterable(one for one, total in totals if total < sum(found)), found)
        return Deviation(game, partition, movers, [movers])
    return None


def solve(concept: str, game: BinPacking, start: Partition | None) -> Partition | NotImplementedType:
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
    """An optimum becomes a Nash equilibrium without loss. A strong one may need more bins."""
    if concept == "nash":
        return Items(game).offers(_settling(concept, _incumbent(game)))
    offers = Items(game).offers(_best_strong(_incumbent(game)))
    if epsilon is None:
        return offers
    # With an epsilon the core takes the last offer as final, so it must be good enough.
    found = list(offers)
    return found if any(len(one) <= (1 + epsilon) * found[-1][1] for one, _ in found) else NotImplemented


def worst(concept: str, game: BinPacking) -> Iterator[tuple[None, int]]:
    """A bound. No two bins of an equilibrium fit into one, so on average they are more than half full."""
    items = Items(game)

    def most_bins(sizes: Sequence[int]) -> int:
        return min(len(sizes), max(1, (2 * sum(sizes) - 1) // items.volume))

    small = [size for size in items.sizes if 2 * size <= items.volume]
    yield None, min(most_bins(items.sizes), len(items.sizes) - len(small) + most_bins(small))


def _settling(concept: str, incumbent: PackingIncumbent) -> Iterator[tuple[Packing, int]]:
    latest = settled = None
    for packing, bound in fewer_bins(incumbent):
        if settled is None or packing is not latest:
            latest, settled = packing, _settled(concept, packing, incumbent.volume)
        yield settled, bound


def _best_strong(incumbent: PackingIncumbent) -> Iterator[tuple[Packing, int]]:
    first = incumbent.solution
    found = strong_equilibrium(first, incumbent.volume)
    incumbent.offer(found)
    yield found, incumbent.bound
    Budget(share=_OPTIMUM_SHARE).last(fewer_bins(incumbent))
    yield found, incumbent.bound
    if incumbent.value < min(first.total(), found.total()):
        yield strong_equilibrium(incumbent.solution, incumbent.volume), incumbent.bound


def _settled(concept: str, packing: Packing, volume: int) -> Packing:
    return (nash_equilibrium if concept == "nash" else strong_equilibrium)(packing, volume)


@progress_per_game
def _incumbent(game: BinPacking) -> PackingIncumbent:
    """It stays with the game, so that a later search with a time limit goes on from there."""
    items = Items(game)
    return PackingIncumbent(items.stock, items.volume)


_TASKS: dict[Task, Function] = {"check": check, "solve": solve, "best": best, "worst": worst}
FOR_CONCEPTS = [
    _shortcut(task, concept=concept)(partial(function, concept))
    for concept in ("nash", "core", "strong-nash")
    for task, function in _TASKS.items()
]
