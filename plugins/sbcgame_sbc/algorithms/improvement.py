"""The improvement procedures of Lemmas 4 and 6: deviate, make the partition rational again, repeat."""

from collections import Counter

from sbcgame import Game, Partition
from sbcgame.partition import PartitionLike
from sbcgame_sbc.bins.items import admitted, items_in
from sbcgame_sbc.bins.patterns import Packing, pattern_of, without
from sbcgame_sbc.bins.rational_partition import RationalBins
from sbcgame_sbc.deviations.rules import RULES, Move, Rule
from sbcgame_sbc.deviations.sweep import moves
from sbcgame_sbc.requirements import rational


def improve_to_fne3(game: Game, start: PartitionLike) -> Partition:
    """Lemma 4: an FNE(III) of at least the welfare of `start`, which must be rational.

    game: a game of the model sbc, under the proportional rule.
    start: a partition, or lists of players.
    Source: Cao and Yang, Lemma 4.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[9, 9, 8, 7, 3], volume=10)
    >>> improve_to_fne3(game, [[0, 1], [2, 3], [4]])
    Partition([[0, 2], [1], [3, 4]])
    """
    return _improve(RULES["fne3"], game, start)


def improve_to_msne(game: Game, start: PartitionLike) -> Partition:
    """Lemma 6: an M-SNE of at least the welfare of `start`, which must be rational.

    game: a game of the model sbc, under the proportional rule.
    start: a partition, or lists of players.
    Source: Cao and Yang, Lemma 6.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[9, 9, 8, 7, 3], volume=10)
    >>> improve_to_msne(game, [[0, 1], [2, 3], [4]])
    Partition([[0, 4], [1], [2, 3]])
    """
    return _improve(RULES["msne"], game, start)


def _improve(rule: Rule, game: Game, start: PartitionLike) -> Partition:
    items = items_in(game)
    given = admitted(game, start, rational)
    return items.partition(settle(rule, items.packing(given), items.volume), given)


def settle(rule: Rule, packing: Packing, volume: int) -> Packing:
    """An equilibrium of the rule that covers at least as many bins as the packing, which may be any."""
    bins = RationalBins(packing, volume)
    moved = True
    while moved:
        moved = False
        for move in moves(rule, bins):
            carry_out(move, bins)
            moved = True
    return bins.packing()


def carry_out(move: Move, bins: RationalBins) -> None:
    """Make the move between as many pairs of bins as allow it. The potential falls and welfare does not.

    Those who are left behind and those who are fired share a bin. If both came from covered bins, that
    bin is covered, because the new bin is lighter than either.
    """
    source, host, movers, kept = move
    if source == host:  # each move then takes two bins of this pattern
        pairs = bins.covered[source] // 2
    else:
        pairs = min(bins.covered[source], bins.covered[host])
    pairs = max(pairs, 1)  # the leftover is one bin
    bins.remove(source, pairs)
    bins.remove(host, pairs)
    rest = pattern_of(without(source, movers) + without(host, kept))
    bins.add(Counter({pattern_of(movers + kept): pairs}) + Counter({rest: pairs}))
