"""Bin completion, the exact search of covering and packing: choose an item, and try every bin for it.

It decides whether a stock of items can make exactly as many bins as the incumbent's bound allows. If not,
the bound moves by one and it asks again. The chosen item, the *anchor*, must lie in some bin, so trying
all its bins misses no solution. The methods are generators that yield the steps spent, so that searches
can take turns.
"""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Generator, Iterator, Mapping
from itertools import islice
from typing import Generic, TypeAlias, TypeVar

from sbcgame.anytime import Work
from sbcgame_sbc.bins.incumbent import BinIncumbent
from sbcgame_sbc.bins.patterns import Packing, Pattern, Stock, remainder, repeats

Lp = TypeVar("Lp")
Branches: TypeAlias = Iterator[Pattern | None]
"""Bins of which one is in a solution, if there is any. None is only a pause."""
_Around: TypeAlias = Callable[[int], Branches]

# An anchor with fewer bins than this is worth branching on. More would spend longer on choosing an anchor.
FEW_BRANCHES = 8
# The steps spent on listing one anchor's bins, before it counts as having too many.
STEPS_PER_ANCHOR = 1000
# Refuted stocks times their sizes: memory, against refuting a stock twice.
MOST_REMEMBERED = 5_000_000


class BinCompletion(ABC, Generic[Lp]):
    """A depth-first search that takes one bin at a time out of the stock. Subclasses supply `branches`.

    A child is its parent's stock less one bin: an ordinary problem, so its LP needs no branching rows.
    """

    def __init__(self, incumbent: BinIncumbent, lp: Lp | None = None) -> None:
        self.incumbent = incumbent
        self.lp = lp
        self.sign = 1 if incumbent.rising else -1
        """1 in covering, where more bins are better, and -1 in packing."""
        self.refuted: dict[tuple[int, ...], int] = {}
        """For each stock that failed, the number of bins that it could not make."""
        self.forced = False
        """Whether the last choice had only one branch, and nothing has failed yet."""

    @abstractmethod
    def branches(self, stock: Stock, bins: int) -> Generator[int, None, Branches]:
        """Return the bins to try next for a stock that is to make so many bins; none if it cannot."""

    def search(self) -> Work:
        """Reach the bound or tighten it by one, until the two meet."""
        incumbent = self.incumbent
        while incumbent.beats(incumbent.bound, incumbent.value):
            wanted = incumbent.bound
            found = yield from self._decide(incumbent.stock, wanted)
            incumbent.offer(found, wanted if found else wanted - self.sign)
            yield 1

    def _decide(self, stock: Stock, wanted: int) -> Generator[int, None, Packing | None]:
        """The wanted bins, or None if there are none, or once another search has ruled them out."""
        path: list[Pattern] = []
        stack = [(stock, (yield from self.branches(stock, wanted)))]
        while stack and self.incumbent.bound == wanted:
            rest, branches = stack[-1]
            del path[len(stack) - 1 :]
            yield 4 + len(rest) // 32
            pattern = next(branches, ())
            if pattern == ():  # every branch has failed, whereas None is only a pause
                if len(self.refuted) * len(stock) > MOST_REMEMBERED:
                    self.refuted.clear()
                self.refuted[_key(stack.pop()[0])] = wanted - len(path)
            elif pattern:
                path.append(pattern)
                rest = remainder(rest, Counter([pattern]))
                bins = wanted - len(path)
                # Covering is done when it has enough bins, and packing when no item is left.
                done = bins == 0 if self.sign > 0 else not rest
                if done:
                    return Counter(path)
                stack.append((rest, (yield from self.branches(rest, bins))))
        return None

    def is_refuted(self, stock: Stock, bins: int) -> bool:
        """Whether the stock is known to fail at this number of bins, or at an easier one."""
        return self.sign * self.refuted.get(_key(stock), bins + self.sign) <= self.sign * bins

    def ordered(
        self, stock: Stock, shares: Mapping[Pattern, float], around: _Around, lean: _Around
    ) -> Generator[int, None, Branches]:
        """Choose the anchor to branch on, and return its bins, the most promising first.

        The anchor is the item with the fewest bins, if any has few, and else the largest item. `around`
        lists an anchor's bins. `lean` does so with less memory, for a list that stays open on the stack.
        `shares` is the LP's solution, whose bins go first.
        """
        fewest = None
        # A run of forced moves is the best use of time, so it is hardly charged for.
        step_cost = 1 if self.forced else 4 + len(stock) // 32
        for anchor in sorted(stock, reverse=True):
            limit = FEW_BRANCHES if fewest is None else len(fewest)
            found = []
            steps = 0
            for pattern in islice(around(anchor), STEPS_PER_ANCHOR):
                steps += 1
                if pattern:
                    found.append(pattern)
                    if len(found) == limit:
                        break
            yield steps * step_cost
            if len(found) < limit and steps < STEPS_PER_ANCHOR:
                fewest = found
                if len(found) <= 1:
                    break
        self.forced = fewest is not None and len(fewest) == 1 and not self.refuted
        if fewest is None:
            return _around_largest(stock, shares, lean)
        return iter(sorted(fewest, key=lambda one: (-shares.get(one, 0), self.sign * sum(one), len(one))))


def _around_largest(stock: Stock, shares: Mapping[Pattern, float], around: _Around) -> Branches:
    """The bins around the largest item. Those of the LP's solution come first, by falling share."""
    anchor = max(stock)
    holding = (pattern for pattern in shares if anchor in pattern and repeats(pattern, stock))
    yield from sorted(holding, key=shares.__getitem__, reverse=True)
    yield from around(anchor)


def _key(stock: Stock) -> tuple[int, ...]:
    return (*stock, *stock.values())
