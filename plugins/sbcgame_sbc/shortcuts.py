"""The fast paths of bin covering under the proportional rule."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import partial
from typing import TypeAlias

import sbcgame
from sbcgame import OutOfTime, Partition, clock
from sbcgame.caching import cached_per_game, progress_per_game
from sbcgame.exact import Number, from_sympy
from sbcgame.parts import Function, Task
from sbcgame_sbc.algorithms.covering import approximate_cover, maximum_cover
from sbcgame_sbc.bins.items import items_in
from sbcgame_sbc.bins.patterns import Packing, covered_bins, stock_of, total_size, with_leftover
from sbcgame_sbc.deviations.checking import fault_in, is_stable
from sbcgame_sbc.deviations.rules import RULES, any_bins_meet
from sbcgame_sbc.equilibria import few_players
from sbcgame_sbc.equilibria.exhaustive import EquilibriumSearch
from sbcgame_sbc.equilibria.extremes import best_strong_packings, worst_packings
from sbcgame_sbc.equilibria.solving import stabilise
from sbcgame_sbc.model import BinCovering

Offers: TypeAlias = Iterator[tuple[Partition, int]]
"""Ever better partitions, each with a bound on the number of covered bins that the search can reach."""

_shortcut = partial(sbcgame.shortcut, model="sbc", payoff="proportional", welfare="utilitarian")

# The part of a time limit that the optimum gets when an equilibrium is still to be made of it.
_OPTIMUM_SHARE = 0.8
_OPTIMUM_SHARE_FOR_SNE = 0.3
# From this many players on, turning each better packing into a partition costs more than the search does.
_MANY_PLAYERS = 50_000
# The time kept back for each player, so that the last packing can still become a partition.
_SECONDS_TO_DEAL_ONE = 1e-6


@_shortcut("welfare")
def welfare(game: BinCovering, partition: Partition) -> int:
    items = items_in(game)
    return sum(map(items.volume.__le__, items.totals(partition)))


@_shortcut("optimum")
def optimum(game: BinCovering) -> Offers:
    items = items_in(game)
    packings = maximum_cover(items.stock, items.volume)
    if game.player_count >= _MANY_PLAYERS:
        packings = _only_last(game, packings)
    return items.offers(packings)


def _only_last(game: BinCovering, packings: Iterator[tuple[Packing, int]]) -> Iterator[tuple[Packing, int]]:
    """Dealing out very many players costs more than the search, so do it once, and leave time for it."""
    found = clock.last(packings, max(0, clock.remaining() - game.player_count * _SECONDS_TO_DEAL_ONE))
    if found:
        yield found
    raise OutOfTime("out of time before the optimum was proven")  # the core stops reading at a proof


def solve(concept: str, game: BinCovering, start: Partition | None) -> Partition:
    """An equilibrium. With a `start`, it is that partition if stable, and else is made from it."""
    items = items_in(game)
    if start is None:
        return items.partition(_search(game).good(concept))
    packing = items.packing(start)
    if is_stable(concept, packing, items.volume):
        return start
    return items.partition(stabilise(concept, packing, items.volume), start)


def equilibria(concept: str, game: BinCovering) -> Iterable[Partition]:
    """Every equilibrium, up to exchanging items of equal size."""
    if game.player_count > few_players.MOST_PLAYERS:
        return map(items_in(game).partition, _search(game).equilibria(concept))
    return _equilibria_by_concept(game)[concept]


@cached_per_game
def _equilibria_by_concept(game: BinCovering) -> dict[str, list[Partition]]:
    return few_players.all_equilibria(game.integer_sizes, game.integer_volume)


def worst(concept: str, game: BinCovering) -> Offers:
    """Equilibria with ever fewer covered bins, each with a lower bound."""
    return items_in(game).offers(worst_packings(concept, _search(game)))


def best(concept: str, game: BinCovering, epsilon: Number | None) -> Offers:
    """Equilibria with ever more covered bins, each with an upper bound.

    `epsilon` allows the approximation scheme.
    """
    items = items_in(game)
    if concept == "sne":
        return items.offers(_best_strong(game))
    return items.offers(_best(concept, game, epsilon))


def _best(concept: str, game: BinCovering, epsilon: Number | None) -> Iterator[tuple[Packing, int]]:
    """Yield ever better equilibria of any concept but `sne`, each with an upper bound on the covered bins.

    By Lemmas 1, 4 and 6 of Cao and Yang any packing becomes an equilibrium without loss. So this
    stabilises a quick packing, then the approximation scheme's if there is an `epsilon`, then the optimum.
    Raises OutOfTime if the optimum is needed and is not proven in time.
    """
    items = items_in(game)
    stock = items.stock
    volume = items.volume
    last_settled: tuple[Packing, Packing] | None = None

    def settled(packing: Packing) -> Packing:
        nonlocal last_settled
        # A second look at the optimum may find nothing new.
        if last_settled is None or last_settled[0] != packing:
            last_settled = packing, stabilise(concept, packing, volume)
        return last_settled[1]

    known = _optimum_within(game, 0)
    if known is None or any_bins_meet(concept):  # a first answer, as settling these may take long
        yield _search(game).good(concept), known[1] if known else total_size(stock) // volume
    if known:
        yield settled(known[0]), known[1]
    if epsilon is not None:
        for covers, bound in approximate_cover(stock, volume, Fraction(epsilon)):
            yield stabilise(concept, with_leftover(covers, stock - stock_of(covers)), volume), bound
        if concept in ("ne", "fne1"):
            return
    known = _optimum_within(game, clock.remaining() * _OPTIMUM_SHARE)
    if known:
        yield settled(known[0]), known[1]
    if known is None or covered_bins(known[0], volume) < known[1]:
        raise OutOfTime("out of time before the optimum was proven")


def _best_strong(game: BinCovering) -> Iterator[tuple[Packing, int]]:
    """Yield ever better strong equilibria, each with an upper bound on the covered bins.

    The best one can fall short of the optimum, which so gives only a bound and a start for the search.
    """
    items = items_in(game)
    volume = items.volume
    start = _search(game).good("sne")
    bound = total_size(items.stock) // volume
    yield start, bound
    known = _optimum_within(game, clock.remaining() * _OPTIMUM_SHARE_FOR_SNE)
    if known:
        bound = known[1]
        yield start, bound
        start = max(start, stabilise("sne", known[0], volume), key=partial(covered_bins, volume=volume))
    yield from best_strong_packings(_search(game), start, bound)


def _optimum_within(game: BinCovering, seconds: float) -> tuple[Packing, int] | None:
    """The best packing and bound after `seconds` more of the optimum's search; None if it has none."""
    items = items_in(game)
    try:
        outcome = sbcgame.optimum(game, seconds)
    except OutOfTime:
        return None
    return items.packing(outcome.partition), from_sympy(outcome.bound)


@progress_per_game
def _search(game: BinCovering) -> EquilibriumSearch:
    """The game's one search for equilibria, which keeps its progress between questions."""
    items = items_in(game)
    return EquilibriumSearch(items.stock, items.volume)


_TASKS: dict[Task, Function] = {
    "check": fault_in,
    "solve": solve,
    "equilibria": equilibria,
    "best": best,
    "worst": worst,
}
FOR_CONCEPTS = [
    _shortcut(task, concept=concept)(partial(function, concept))
    for concept in ("ne", *RULES, "sne")
    for task, function in _TASKS.items()
]
