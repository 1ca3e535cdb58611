"""Every equilibrium, as a packing: lazily, each once, and in bounded memory."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import TYPE_CHECKING

from sbcgame import clock
from sbcgame.anytime import Budget
from sbcgame_sbc.bins.patterns import Packing, Stock, covered_bins, stock_of
from sbcgame_sbc.deviations.checking import is_stable
from sbcgame_sbc.deviations.rules import RULES
from sbcgame_sbc.equilibria.bin_by_bin import nash_tree, rule_tree, strong_tree
from sbcgame_sbc.equilibria.candidates import Candidates, list_candidates
from sbcgame_sbc.equilibria.depth_first import Tree, all_packings, any_packing
from sbcgame_sbc.equilibria.exact_cover import listed_rule_trees, listed_strong_tree
from sbcgame_sbc.equilibria.solving import good_equilibrium, stabilise

if TYPE_CHECKING:
    from sbcgame_sbc.stable_lp.bin_table import BinTable
    from sbcgame_sbc.stable_lp.branch_and_cut import BranchAndCut
    from sbcgame_sbc.worst_case_bound.weight_lp import WeightLp

# For each concept in which groups move, the weaker one in which single players do.
ONE_MOVER = {"msne": "fne1", "msne2": "fne2", "msne3": "fne3"}

# These choose the method that tends to be quickest. The "plain search" is the walk of a `depth_first` tree.
DIRECT_ITEMS = 14  # up to here the plain search reaches its first equilibrium soon enough
RELAXED_ITEMS = 24  # up to here it needs no bound from the weights' LP
UNCUT_ITEMS = 30  # up to here it beats branch and cut
FEW_BINS = 8000  # up to so many possible bins it has a short turn before branch and cut
SHORT_TURN = 6000  # the steps of that turn
KNAPSACK_CELLS = 10**7  # sizes times volume: beyond this the weights' LP is too slow


class EquilibriumSearch:
    """The complete searches for the equilibria of one stock.

    They share their lists of bins and their progress.
    """

    def __init__(self, stock: Stock, volume: int) -> None:
        self.stock = stock
        self.volume = volume
        self._strong_so_far: Packing = Counter()
        self._hard: set[tuple[str, int]] = set()
        """The (concept, sign) pairs that the plain search failed to settle in its short turn."""
        self._cutting: dict[tuple[str, int], BranchAndCut] = {}
        self.worst_known: dict[str, tuple[Packing, int]] = {}
        """By concept, the poorest equilibrium found and the bound reached."""

    @cached_property
    def _listed(self) -> Candidates | None:
        return list_candidates(self.stock, self.volume)

    @cached_property
    def weight_lp(self) -> "WeightLp | None":
        """The LP that bounds the worst equilibrium; None if the game is too small to need it or too large."""
        sizes = sum(size < self.volume for size in self.stock)
        if self.stock.total() <= RELAXED_ITEMS or not 0 < sizes * self.volume <= KNAPSACK_CELLS:
            return None
        from sbcgame_sbc.worst_case_bound.weight_lp import WeightLp

        return WeightLp(self.stock, self.volume)

    def _trees(self, concept: str, least: int = 0, most: int | None = None) -> list[Tree]:
        """Trees that hold the concept's equilibria, over listed bins where those are few enough.

        `most` limits the covered bins, for any concept but `ne`. `least` counts only for `sne`.
        """
        stock = self.stock
        volume = self.volume
        if concept in RULES and self._listed:
            return listed_rule_trees(RULES[concept], self._listed, stock, most)
        if most is None:
            most = stock.total()
        if concept == "ne":
            return [partial(nash_tree, stock, volume)]
        if concept == "sne" and self._listed:
            return [partial(listed_strong_tree, self._listed, stock, least, most)]
        if concept == "sne":
            return [partial(strong_tree, stock, volume, least, most)]
        return [partial(rule_tree, RULES[concept], stock, volume, most)]

    def good(self, concept: str) -> Packing:
        """One equilibrium, from greedy starts. It tends to cover many bins."""
        return good_equilibrium(concept, self.stock, self.volume, self._strong_so_far)

    @cached_property
    def table(self) -> "BinTable | None":
        """The table of all bins for branch and cut; None if the game is too small or too large for that."""
        if self.stock.total() <= UNCUT_ITEMS:
            return None
        from sbcgame_sbc.stable_lp.bin_table import list_bins

        return list_bins(self.stock, self.volume)

    def _by_cuts(self, concept: str, sign: int) -> "BranchAndCut | None":
        """The one branch and cut for few bins (`sign` -1) or many (1); None if it does not suit."""
        if (
            (concept, sign) not in self._cutting
            and self.table
            and (concept == "sne" or self.table.affords_lures)
        ):
            from sbcgame_sbc.stable_lp.branch_and_cut import BranchAndCut

            settle = partial(stabilise, concept, volume=self.volume)
            self._cutting[concept, sign] = BranchAndCut(self.table, concept, sign, settle)
        return self._cutting.get((concept, sign))

    def at_most(self, concept: str, bins: int) -> Packing | None:
        """An equilibrium that covers at most so many bins, or None if there is none. Not for `ne`."""
        return self._reach(concept, -1, bins, partial(self._trees, concept, most=bins))

    def strong_at_least(self, bins: int) -> Packing | None:
        """A strong equilibrium that covers at least so many bins, or None if there is none."""
        return self._reach("sne", 1, bins, partial(self._trees, "sne", least=bins))

    def _reach(self, concept: str, sign: int, bins: int, trees: Callable[[], list[Tree]]) -> Packing | None:
        """An equilibrium with at most `bins` covered (`sign` -1) or at least (1); None if none.

        The plain search has a short turn first, as it settles an easy game before the LP has any cuts.
        Then comes branch and cut, and if that cannot decide, the plain search without a limit.
        """
        if self.table and len(self.table.totals) <= FEW_BINS and (concept, sign) not in self._hard:
            listed = trees()
            with Budget(steps=SHORT_TURN).spend():
                return any_packing(listed)
            # The turn was cut short.
            clock.tick()  # it may be the time limit that has passed
            self._hard.add((concept, sign))
        # Where groups move, the rule with one mover allows more equilibria, and most often decides.
        search = self._by_cuts(ONE_MOVER.get(concept, concept), sign)
        if search:
            found = search.reach(bins)
            if found is None or concept not in ONE_MOVER:
                return found
            found = stabilise(concept, found, self.volume)
            if covered_bins(found, self.volume) <= bins:
                return found
        return any_packing(trees())

    def equilibria(self, concept: str) -> Iterator[Packing]:
        """Every equilibrium of the concept, each once."""
        if self.stock.total() <= DIRECT_ITEMS:
            return self._directly(concept)
        return self._outwards(concept, self.good(concept))

    def _directly(self, concept: str) -> Iterator[Packing]:
        return all_packings(self._trees(concept))

    def _outwards(self, concept: str, known: Packing) -> Iterator[Packing]:
        """Start from one equilibrium and repack ever more of its bins, the leftover and the heaviest first.

        Any bins of an equilibrium are an equilibrium among their own items, so none is missed.
        """
        yield known
        order = sorted(known.elements(), key=lambda pattern: (sum(pattern) < self.volume, sum(pattern)))
        kept = known
        count = 1
        while kept:
            count += 1 + count // 4
            freed = Counter(order[-count:])
            earlier = kept
            kept = known - freed
            search = EquilibriumSearch(stock_of(freed), self.volume) if kept else self
            for repacked in search._directly(concept):
                packing = kept + repacked
                # A packing with all the bins that the last round kept was yielded in that round.
                if not earlier <= packing and (not kept or is_stable(concept, packing, self.volume)):
                    yield packing
