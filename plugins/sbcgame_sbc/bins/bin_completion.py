"""Bin completion, the exact search of covering and packing: choose an item, and try every bin for it."""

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

FEW_BRANCHES = 8
STEPS_PER_ANCHOR = 1000
MOST_REMEMBERED = 5_000_000


class BinCompletion(ABC, Generic[Lp]):
    """A child is its parent's stock less one bin: an ordinary problem, so its LP needs no branching rows."""

    def __init__(self, incumbent: BinIncumbent, lp: Lp | None = None) -> None:
        self.incumbent, self.lp, self.sign = incumbent, lp, 1 if incumbent.rising else -1
        self.refuted: dict[tuple[int, ...], int] = {}
        self.forced = False

    @abstractmethod
    def branches(self, stock: Stock, bins: int) -> Generator[int, None, Branches]:
        """For a stock that is to make so many bins."""

    def search(self) -> Work:
        """Reach the bound or tighten it by one, until the two meet."""
        incumbent = self.incumbent
        while incumbent.beats(wanted := incumbent.bound, incumbent.value):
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
            if (pattern := next(branches, ())) == ():
                if len(self.refuted) * len(stock) > MOST_REMEMBERED:
                    self.refuted.clear()
                self.refuted[_key(stack.pop()[0])] = wanted - len(path)
            elif pattern:
                path.append(pattern)
                rest, bins = remainder(rest, Counter([pattern])), wanted - len(path)
                if not (bins if self.sign > 0 else rest):
                    return Counter(path)
                stack.append((rest, (yield from self.branches(rest, bins))))
        return None

    def is_refuted(self, stock: Stock, bins: int) -> bool:
        return self.sign * self.refuted.get(_key(stock), bins + self.sign) <= self.sign * bins

    def ordered(
        self, stock: Stock, shares: Mapping[Pattern, float], around: _Around, lean: _Around
    ) -> Generator[int, None, Branches]:
        """The bins around the item with the fewest, if few; else, by `lean`, those around the largest."""
        fewest = None
        # A run of forced moves is the best use of time, so it is hardly charged for.
        step_cost = 1 if self.forced else 4 + len(stock) // 32
        for anchor in sorted(stock, reverse=True):
            limit = FEW_BRANCHES if fewest is None else len(fewest)
            found, steps = [], 0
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
    """The LP's bins come first, by falling share."""
    anchor = max(stock)
    holding = (pattern for pattern in shares if anchor in pattern and repeats(pattern, stock))
    yield from sorted(holding, key=shares.__getitem__, reverse=True)
    yield from around(anchor)


def _key(stock: Stock) -> tuple[int, ...]:
    return (*stock, *stock.values())
