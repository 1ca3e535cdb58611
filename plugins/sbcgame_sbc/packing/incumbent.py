"""The first packing and bound, which the searches for the optimum improve."""

from sbcgame_sbc.bins.incumbent import BinIncumbent
from sbcgame_sbc.bins.patterns import Stock
from sbcgame_sbc.packing.counting_bound import counting_bound
from sbcgame_sbc.packing.greedy import first_fit


class PackingIncumbent(BinIncumbent):
    """`solution` holds the whole stock in `value` bins, and no packing has fewer than `bound`.

    >>> from collections import Counter
    >>> PackingIncumbent(Counter({2: 2, 1: 2}), 3).bound
    2
    """

    def __init__(self, stock: Stock, volume: int) -> None:
        super().__init__(stock, volume, first_fit(stock, volume), counting_bound(stock, volume), rising=False)
