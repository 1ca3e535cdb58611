"""The asymptotic approximation scheme, after Jansen and Solis-Oba.

It follows a second-hand outline of theirs, with constants and an argument of its own. `grouping` makes passes
with an ever smaller precision δ, the last with δ = 2ε/5. A pass starts with g covered bins and a bound U, and
the greedy start ensures g ≤ OPT ≤ U ≤ 2g. Each of its steps may lose a few bins:

1. Call the ⌈U/δ⌉ largest items large, the next U medium and the rest small, and hold back the medium ones.
   This loses δ OPT + 1. For put every item in a bin of an optimum: the ⌈δ OPT⌉ bins with the most large items
   have at least U of them, enough to replace the medium ones.
2. Cut the large items into groups of h = ⌈δg⌉, and round each down to its smallest. This loses h: each
   rounded group can replace the next, so only the first is missed.
3. Solve the LP, with the small items as sand that fills any gap. This loses h/2, as column generation stops
   that close to the LP's bound.
4. Round a basic solution down. This loses 2/δ² + 3: there is a row for each of at most 2/δ² + 2 groups, and
   one for the sand.
5. Add small items to each bin while they fit its gap, and close it with a medium one. This loses nothing: no
   bin takes more than its sand, any medium item is larger than the gap left, and there are U of them.

With h ≤ δ OPT + 1, and one more bin for the LP's tolerance, the loss is under 5δ/2 OPT + 2/δ² + 7, which is
the guarantee. After every pass the loss of the last three steps is checked exactly, against the rounded
game's own bound. The LP has O(1/δ²) rows, whatever the number of items, and its knapsack table, which is
indexed by price, does not grow with the volume.
"""

from collections.abc import Iterator
from fractions import Fraction
from random import Random

from sbcgame.anytime import Work, at_most
from sbcgame_sbc.bins.patterns import Packing, Stock
from sbcgame_sbc.optimum.exact_search import exact_search
from sbcgame_sbc.optimum.grouping import refine
from sbcgame_sbc.optimum.incumbent import CoveringIncumbent, improvements
from sbcgame_sbc.optimum.local_search import local_search

# Steps of local search before the scheme, and of exact search after it. The guarantee needs neither: they
# spend a little time on a better packing.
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
