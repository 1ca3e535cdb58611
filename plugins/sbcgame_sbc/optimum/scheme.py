"""The asymptotic approximation scheme, after Jansen and Solis-Oba. docs/optimum.md argues its guarantee."""

from collections.abc import Iterator
from fractions import Fraction
from random import Random

from sbcgame.anytime import Work, at_most
from sbcgame_sbc.bins.patterns import Packing, Stock
from sbcgame_sbc.optimum.exact_search import exact_search
from sbcgame_sbc.optimum.grouping import refine
from sbcgame_sbc.optimum.incumbent import CoveringIncumbent, improvements
from sbcgame_sbc.optimum.local_search import local_search

LOCAL_SEARCH = 20_000
LAST_TRY = 1_000_000


def approximate_cover(stock: Stock, volume: int, epsilon: Fraction) -> Iterator[tuple[Packing, int]]:
    """Ever better packings with bounds. The last has (1 - ε) OPT - 13/ε² - 7 covered bins or more.

    stock, volume: as for `maximum_cover`. epsilon: ε, between 0 and 1.
    Source: an outline of the scheme of Jansen and Solis-Oba, on which Cao and Yang's Theorems 1 and 2 rely.

    >>> from collections import Counter
    >>> list(approximate_cover(Counter({7: 20, 3: 30}), 10, Fraction(1, 10)))[-1]
    (Counter({(7, 3): 20, (3, 3, 3, 3): 2}), 22)
    """

    def search(incumbent: CoveringIncumbent) -> Work:
        yield from at_most(LOCAL_SEARCH, local_search(incumbent, Random(0)))
        yield from refine(incumbent, 2 * epsilon / 5)
        yield from at_most(LAST_TRY, exact_search(incumbent))  # On a small game the constant says little.

    for packing, bound in improvements(stock, volume, search):
        yield packing, bound
        if packing.total() >= (1 - epsilon) * bound:
            return
