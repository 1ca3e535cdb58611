"""The worst equilibrium, and the best strong one. Each yields ever better equilibria with a bound.

The other best equilibria need no search: Lemma 1, 4 or 6 turns the optimum into one. For the worst:

1. Weights for the items bound the covered bins from below; see `worst_case_bound`.
2. The solution of the weights' LP, rounded, is a wasteful packing. Local search makes it an equilibrium with
   as few bins as it can.
3. A complete search asks for an equilibrium that meets the bound. If there is none, the bound rises by one.

The bound of step 1 ignores most conflicts between bins, so without step 3 the range stays wide for FNE(III),
M-SNE(III) and SNE.
"""

from collections import Counter
from collections.abc import Iterator
from functools import partial

from sbcgame import OutOfTime
from sbcgame.anytime import Budget
from sbcgame_sbc.bins.filling import largest_first
from sbcgame_sbc.bins.incumbent import BinIncumbent
from sbcgame_sbc.bins.patterns import Packing, covered_bins, with_leftover
from sbcgame_sbc.deviations.rules import any_bins_meet, implies
from sbcgame_sbc.equilibria.exhaustive import EquilibriumSearch
from sbcgame_sbc.equilibria.local_search import LocalSearch
from sbcgame_sbc.equilibria.solving import stabilise, strong_is_affordable
from sbcgame_sbc.worst_case_bound.item_weights import fewest_bins

_HALF_THE_TIME = Budget(share=0.5)
# The failed tries after which local search first gives way to branch and cut.
BRIEF_PATIENCE = 150
# Items times sizes. It limits memory: the complete search keeps a stock for each bin on its path.
SEARCHABLE = 2_000_000


def worst_packings(concept: str, search: EquilibriumSearch) -> Iterator[tuple[Packing, int]]:
    """Yield equilibria with ever fewer covered bins, each with a lower bound. `search` remembers the last."""
    if concept == "ne":  # nobody can leave the single bin, and no equilibrium covers less
        together = with_leftover(Counter(), search.stock)
        yield together, covered_bins(together, search.volume)
        return
    for found in _worst(concept, search):
        search.worst_known[concept] = found
        yield found


def _worst(concept: str, search: EquilibriumSearch) -> Iterator[tuple[Packing, int]]:
    """The three steps of this module's docstring, for any concept but `ne`."""
    stock = search.stock
    volume = search.volume
    known = search.worst_known.copy()
    poorest = partial(min, key=partial(covered_bins, volume=volume))
    bound_by = partial(fewest_bins, stock, volume, pairs_meet=any_bins_meet(concept))
    # Earlier searches lend the equilibria of stronger concepts and the bounds of weaker ones.
    starts = [packing for other, (packing, _) in known.items() if implies(other, concept)]
    bound = max([bound_by(), *(bound for other, (_, bound) in known.items() if implies(concept, other))])
    local = LocalSearch(concept, stock, volume, fewer=True)
    if starts:
        yield poorest(starts), bound
    for start in _poor_starts(local, search):
        starts.append(start)
        yield poorest(starts), bound
    weight_lp = search.weight_lp
    if weight_lp:
        # What is done by half the time is used, and a later search of this game goes on from there.
        with _HALF_THE_TIME.spend():
            weight_lp.solve()
        bound = max(bound, bound_by(weight_lp.weights))
        yield poorest(starts), bound
        starts.append(stabilise(concept, weight_lp.wasteful_packing(), volume))
    yield from _Gap(local, search, poorest(starts), bound).close()


def _poor_starts(local: LocalSearch, search: EquilibriumSearch) -> Iterator[Packing]:
    """Quickly made equilibria, which tend to cover few bins."""
    concept = local.concept
    stock = search.stock
    volume = search.volume
    if not any_bins_meet(concept):  # for the others FFD takes long to settle, and gains much on the way
        yield stabilise(concept, largest_first(stock, volume), volume)
        return
    if strong_is_affordable(stock, volume):
        yield search.good("sne")
        yield local.small_items_first()
    else:
        yield search.good(concept)


def best_strong_packings(
    search: EquilibriumSearch, start: Packing, bound: int
) -> Iterator[tuple[Packing, int]]:
    """Yield strong equilibria with ever more covered bins, from `start` on, each with an upper bound."""
    return _Gap(LocalSearch("sne", search.stock, search.volume, fewer=False), search, start, bound).close()


class _Gap(BinIncumbent):
    """An equilibrium and a bound, to be brought together.

    Local search improves the equilibrium, and exhaustive searches move the bound towards it.
    """

    def __init__(self, local: LocalSearch, search: EquilibriumSearch, start: Packing, bound: int) -> None:
        self.local = local
        self.search = search
        super().__init__(search.stock, search.volume, start, bound, rising=not local.fewer)

    def value_of(self, solution: Packing) -> int:
        return covered_bins(solution, self.volume)

    def close(self) -> Iterator[tuple[Packing, int]]:
        """Yield the equilibrium and the bound whenever either improves, until they meet."""
        return ((self.solution, self.bound) for _ in self.improvements(self._steps()))

    def _steps(self) -> Iterator[None]:
        patience = min(self.stock.total() ** 3 // 1000, 10_000)
        if patience > BRIEF_PATIENCE and self.search.table:  # branch and cut often beats a long local search
            yield from self._locally(BRIEF_PATIENCE)
            yield from _HALF_THE_TIME.take(self._exhaustively())
        yield from self._locally(patience)
        yield from self._exhaustively()

    def _locally(self, patience: int) -> Iterator[None]:
        return map(self.offer, self.local.improvements(self.solution, patience))

    def _exhaustively(self) -> Iterator[None]:
        """Try the current bound again and again, for as long as the caller goes on."""
        if self.stock.total() * len(self.stock) > SEARCHABLE:
            raise OutOfTime("the game is too large for an exhaustive search")
        return map(self._try, iter(lambda: self.bound, None))

    def _try(self, bins: int) -> None:
        """Search for an equilibrium that covers `bins`, the bound.

        If there is none, move the bound by one.
        """
        if self.rising:
            found = self.search.strong_at_least(bins)
            next_bound = bins - 1
        else:
            found = self.search.at_most(self.local.concept, bins)
            next_bound = bins + 1
        self.offer(found, bins if found else next_bound)
