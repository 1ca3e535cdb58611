"""A covered bin earns by its rank among the covered bins, so its payoffs depend on the other bins."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import ClassVar

import sbcgame
from sbcgame import Partition, exact
from sbcgame.caching import cached_per_game
from sbcgame.combinatorics import multisets
from sbcgame.exact import Number, Value
from sbcgame.parameters import Parameters, Strategy, list_of
from sbcgame.partition import Coalition
from sbcgame_sbc.model import BinCovering, SizedCovering
from sbcgame_variants.models.amounts import amount
from sbcgame_variants.models.grouped import Grouped

__all__ = ["Ordinal"]

_MOST_PROVED = 10_000  # ranks in a proof; each is an unknown, so a mistyped number would fill the memory
# With more players, a bin's payoffs seldom recur, and would only fill the memory.
_PLAYERS_TO_REMEMBER = 16


@sbcgame.model("ordinal")
class Ordinal(Grouped, SizedCovering):
    """Bin covering in which covered bins win prizes by rank, the fullest first, and ties share.

    >>> import sbcgame
    >>> game = sbcgame.new_game("ordinal", sizes=[3, 2], volume=2, prizes=[5, 1])
    >>> game.payoffs("0|1")
    (5, 1)
    """

    refusals: ClassVar[dict[str, str]] = dict.fromkeys(
        ["earnings", "types"], "a bin's rank alone decides what it earns; give prizes"
    )

    prizes: tuple[Number, ...] = sbcgame.parameter(
        list_of(amount), "What the fullest covered bin earns, then the next, as 3,2,1. Later ranks earn 0."
    )

    def validate(self) -> None:
        if not self.prizes:
            raise sbcgame.InputError("prizes: give at least one")

    @cached_property
    def externalities(self) -> bool:
        return True

    def pay(self, coalition: Coalition, partition: Partition | None) -> Sequence[Value]:
        """A bin's payoffs in a partition: the rule shares out 1, and the bin's prize scales that."""
        if partition is None:
            raise sbcgame.PluginError("a bin's payoffs in the model ordinal need the whole partition")
        if not self.covers(coalition):
            return [0] * len(coalition)
        own = self.total(coalition)
        totals = list(map(self.total, partition))
        ahead = sum(total > own for total in totals)
        tied = totals.count(own)
        if self.payoff_rule.externalities or self.player_count > _PLAYERS_TO_REMEMBER:
            return self._won(coalition, partition, ahead, tied)
        return _remembered_win(self, coalition, None, ahead, tied)

    def _won(
        self, coalition: Coalition, partition: Partition | None, ahead: int, tied: int
    ) -> tuple[Value, ...]:
        """The payoffs in a covered bin, when `ahead` bins are fuller and `tied` are as full, itself included.

        The tied bins share the prizes of their ranks equally.
        """
        prize = Fraction(sum(self.prizes[ahead : ahead + tied]), tied)
        source = f"the payoff rule {self.payoff_rule.name}"
        shares = super().pay(coalition, partition)
        return tuple([exact.value(share, source) * prize for share in shares])

    @classmethod
    def family(
        cls,
        max_players: int,
        max_volume: int = 5,
        max_prize: int = 2,
        ranks: int = 2,
        *,
        min_players: int = 1,
    ) -> Iterator[Parameters]:
        """Whole sizes below the volume, and whole prizes that do not rise with the rank.

        max_volume: the largest volume.
        max_prize: the greatest prize.
        ranks: the number of prizes.
        """
        if not ranks:
            return
        for plain in BinCovering.family(max_players, max_volume, min_players=min_players):
            for prizes in _falling(max_prize, ranks):
                yield plain | {"prizes": prizes}

    @classmethod
    def unknowns(
        cls, players: int, unknown: "sbcgame.Unknowns", oversize: int = 0, ranks: int = 2
    ) -> Parameters:
        """Any prizes that do not rise with the rank, and any sizes below the volume."""
        if ranks > _MOST_PROVED:
            raise sbcgame.InputError(f"a proof has at most {_MOST_PROVED:,} ranks")
        prizes = [unknown.real(above=0)]
        while len(prizes) < ranks:
            prizes.append(unknown.real(at_least=0, at_most=prizes[-1]))
        return super().unknowns(players, unknown, oversize) | {"prizes": prizes}

    @classmethod
    def strategy(
        cls,
        max_players: int,
        max_volume: int = 12,
        max_prize: int = 5,
        ranks: int = 3,
        *,
        min_players: int = 1,
    ) -> Strategy:
        from hypothesis import strategies as st

        return st.builds(
            lambda plain, prizes: plain | {"prizes": sorted(prizes, reverse=True)},
            BinCovering.strategy(max_players, max_volume, min_players=min_players),
            st.lists(st.integers(1, max_prize), min_size=1, max_size=ranks),
        )


# A search meets the same bin at the same rank in thousands of partitions.
_remembered_win = cached_per_game(Ordinal._won)


def _falling(most: int, ranks: int) -> Iterator[tuple[int, ...]]:
    """The lists of whole prizes that do not rise with the rank, in lexicographic order, but for all zeros."""
    prizes = next(multisets([0], ranks))
    while True:
        rank = prizes.index(prizes[-1])  # the last one that can rise without passing the one before it
        if rank == 0 and prizes[0] >= most:
            return
        zeros = (0,) * (ranks - rank - 1)
        prizes = (*prizes[:rank], prizes[rank] + 1, *zeros)
        yield prizes
