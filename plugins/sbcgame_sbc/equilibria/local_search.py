"""Local search among equilibria, for games on which an exhaustive search would not end in time."""

import random
from collections import Counter
from collections.abc import Iterator

from sbcgame_sbc.algorithms.subset_sum_sne import strong_packing
from sbcgame_sbc.bins.filling import in_turn
from sbcgame_sbc.bins.patterns import Packing, Pattern, Stock, covered_bins, stock_of
from sbcgame_sbc.bins.rational_partition import RationalBins
from sbcgame_sbc.bins.subset_sum import lightest_cover
from sbcgame_sbc.equilibria.solving import stabilise, strong_is_affordable


class LocalSearch:
    """Repack a few bins at random, and keep the result unless it is further from the goal.

    The goal is an equilibrium of the concept with few covered bins if `fewer` is true, and else with many.
    """

    def __init__(self, concept: str, stock: Stock, volume: int, *, fewer: bool) -> None:
        self.concept = concept
        self.stock = stock
        self.volume = volume
        self.fewer = fewer
        self.random = random.Random(0)

    def small_items_first(self) -> Packing:
        """A strong equilibrium that tends to waste much."""
        return strong_packing(self.stock, self.volume, self._choose)

    def improvements(self, packing: Packing, patience: int) -> Iterator[Packing]:
        """Equilibria ever nearer to the goal in welfare, until so many tries in a row have failed."""
        if self.concept == "sne" and not strong_is_affordable(self.stock, self.volume):
            return
        failures = 0
        while failures < patience:
            failures += 1
            tried = self._strong_neighbour(packing) if self.concept == "sne" else self._neighbour(packing)
            gain = self._score(tried) - self._score(packing)
            if gain > 0:
                failures = 0
                if covered_bins(tried, self.volume) != covered_bins(packing, self.volume):
                    yield tried
            if gain >= 0:
                packing = tried

    def _score(self, packing: Packing) -> int:
        """How near the packing is to the goal. Higher is better."""
        # The leftover counts as a part of a bin, so that there is a slope between two welfares.
        used = sum(min(sum(pattern), self.volume) * copies for pattern, copies in packing.items())
        return -used if self.fewer else used

    def _neighbour(self, packing: Packing) -> Packing:
        """An equilibrium from repacking a few bins and the leftover; `packing` if that is worse."""
        freed = Counter(self.random.sample(list(packing), min(len(packing), self.random.randint(2, 3))))
        freed |= Counter(pattern for pattern in packing if sum(pattern) < self.volume)
        repacked = max((self._at_random(stock_of(freed)) for _ in range(3)), key=self._score)
        if repacked == freed or self._score(repacked) < self._score(freed):
            return packing
        return stabilise(self.concept, packing - freed + repacked, self.volume)

    def _at_random(self, stock: Stock) -> Packing:
        """A rational packing of the stock, by next fit in a random order."""
        sizes = list(stock.elements())
        self.random.shuffle(sizes)
        return RationalBins(in_turn(sizes, self.volume), self.volume).packing()

    def _strong_neighbour(self, packing: Packing) -> Packing:
        """Another strong equilibrium: keep most of the lightest covered bins, and repack the rest.

        Any bins of the lightest total, with a strong equilibrium of the other items, are a strong
        equilibrium.
        """
        lightest = min((sum(pattern) for pattern in packing if sum(pattern) >= self.volume), default=0)
        level = [pattern for pattern in packing if sum(pattern) == lightest]
        freed = self.random.sample(level, min(len(level), self.random.randint(1, 5)))
        kept = Counter({pattern: packing[pattern] for pattern in level}) - Counter(freed)
        return kept + strong_packing(stock_of(packing - kept), self.volume, self._choose)

    def _choose(self, stock: Stock, cover: Pattern) -> Pattern:
        """Another cover as light, if a sample of the sizes has one: of small ones if bins are to be few."""
        sizes = sorted(stock)
        total = sum(cover)
        if self.fewer:
            count = self.random.randint(1, 4)
            samples = [sizes[: count << step] for step in range(len(sizes).bit_length())]
        else:
            samples = [[size for size in sizes if self.random.random() < 0.8]]
        for sample in samples:
            sampled = Counter({size: stock[size] for size in sample})
            other = lightest_cover(sampled, total, below=total + 1)
            if other:
                return other
        return cover
