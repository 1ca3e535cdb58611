"""A strong equilibrium by subset sums: take a lightest cover, again and again (Theorem 6)."""

from collections import Counter
from collections.abc import Callable

from sbcgame import Game, Partition
from sbcgame.clock import tick
from sbcgame_sbc.bins.items import items_in
from sbcgame_sbc.bins.patterns import Packing, Pattern, Stock, stock_of, take, with_leftover
from sbcgame_sbc.bins.subset_sum import lightest_cover


def subset_sum_sne(game: Game) -> Partition:
    """The strong equilibrium of Theorem 6.

    game: a game of the model sbc, under the proportional rule.
    Source: Cao and Yang, Theorem 6.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[9, 9, 8, 7, 3], volume=10)
    >>> subset_sum_sne(game)
    Partition([[0, 2], [1], [3, 4]])
    """
    items = items_in(game)
    return items.partition(strong_packing(items.stock, items.volume))


def strong_packing(
    stock: Stock,
    volume: int,
    choose: Callable[[Stock, Pattern], Pattern] | None = None,
    progress: Packing | None = None,
) -> Packing:
    """A strong equilibrium: take a lightest cover while it lasts, and repeat.

    No bin's items can gain, as no lighter cover exists among them and the later ones. `choose` may swap a
    cover for another as light. The bins are added to `progress`, so that a call that runs out of time can
    be taken up again.
    """
    packing: Packing = Counter() if progress is None else progress
    stock = stock - stock_of(packing)
    for size in sorted(stock, reverse=True):
        tick()
        # Two kinds of bin need no search: an item that covers alone, and an exact pair.
        if size >= volume:
            packing[size,] = stock.pop(size)
        elif not choose and size in stock:
            partner = volume - size
            partners_needed = 2 if partner == size else 1
            if stock[partner] >= partners_needed:
                packing[size, partner] = take(stock, (size, partner))
    floor = volume
    while cover := lightest_cover(stock, volume, floor):
        floor = sum(cover)  # fewer items have no lighter cover
        if choose:
            cover = choose(stock, cover)
        packing[cover] += take(stock, cover)
    return with_leftover(packing, stock)
