"""The extremes of a `BOTTLENECK` welfare in a game that is `BY_LOAD`, by a search through the labels' loads.

The loads alone decide the welfare, and where each player would be content to stay. So the search takes the
welfares one by one, from the extreme inwards. For each it lists the loads that could go with it, and asks
whether the players can make those up. The first welfare for which they can is the answer.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sbcgame import clock
from sbcgame.analysis.incumbent import WelfareIncumbent
from sbcgame.analysis.labels.filling import FirstFilling, Place, may_fill
from sbcgame.analysis.labels.loads import IMPOSSIBLE, LoadTables
from sbcgame.analysis.labels.numbers import Integers, bit_of
from sbcgame.games.enumeration import positions

_REMEMBERED_CELLS = 2**21  # more saves working out a `_Beside` again, and each takes 16 bytes
_STEPS_FOR_A_BESIDE = 15
_IRRESISTIBLE = np.iinfo(np.int32).max


class _Beside(NamedTuple):
    """One label has a given load. This is how that goes with each load of another label.

    content_here, content_there: by that load, the players who would not leave the one label for the other.
    possible: a bit for each load at which enough players are content on both sides.
    """

    content_here: Integers
    content_there: Integers
    possible: int


class LoadSearch:
    """If `selfish`, a partition counts only if no player gains by moving; else every partition does."""

    def __init__(self, tables: LoadTables, incumbent: WelfareIncumbent, selfish: bool) -> None:
        self._incumbent = incumbent
        self._weights = tables.weights
        self._kinds = tables.kinds
        self._ranks, self._welfares = tables.welfares
        self._payoffs = tables.payoffs
        players = len(self._payoffs)
        self._bits = np.array([bit_of(player, players) for player in range(players)])
        self._weight_of = np.array(self._weights.of_player)
        self._offers = self._offers_to_movers(selfish)
        self._beside = lru_cache(_REMEMBERED_CELLS // (self._weights.total + 1))(self._work_out_beside)

    def _offers_to_movers(self, selfish: bool) -> Integers:
        """By player, kind of label and load: the rank of what the player would get by joining that load.

        A load that cannot be made without the player leaves it content nowhere else.
        """
        offers = np.full_like(self._payoffs, _IRRESISTIBLE)
        for player, weight in enumerate(self._weights.of_player):
            after = self._payoffs[player, :, weight:]
            offers[player, :, :-weight] = np.where(
                after == IMPOSSIBLE, _IRRESISTIBLE, after if selfish else 0
            )
        return offers

    def _work_out_beside(self, kind: int, load: int, other_kind: int) -> _Beside:
        clock.tick(_STEPS_FOR_A_BESIDE)
        here = self._payoffs[:, kind, load, None] >= self._offers[:, other_kind]
        there = self._payoffs[:, other_kind] >= self._offers[:, kind, load, None]
        other_loads = np.arange(self._weights.total + 1)
        enough = (self._weight_of @ here >= load) & (self._weight_of @ there >= other_loads)
        possible = int.from_bytes(np.packbits(enough, bitorder="little").tobytes(), "little")
        return _Beside(self._bits @ here, self._bits @ there, possible)

    def run(self) -> None:
        """Settle the incumbent. Its partition is replaced only by a better one, the first of those."""
        incumbent = self._incumbent
        for rank, choices in self._levels():
            if not incumbent.improved_by(self._welfares[rank]):
                break
            incumbent.offer(bound=self._welfares[rank])
            if incumbent.settled():
                return
            first = FirstFilling(self._weights, self._kinds)
            for places in self._places_at(rank, choices):
                # An early offer would keep the first of the equals out, so it is only for a time limit.
                if first.consider(places) and clock.is_limited():
                    break
            partition = first.partition()
            if partition is not None:
                incumbent.offer(partition)
                return
        incumbent.exhausted()

    def _levels(self) -> Iterator[tuple[int, list[int]]]:
        """The welfares' ranks from the extreme inwards.

        Each comes with the loads that are no worse, as bits for each kind of label. The load 0 is among them.
        """
        is_cost = self._incumbent.game.welfare_function.cost
        ranks = range(len(self._welfares))
        for rank in reversed(ranks) if self._incumbent.rising else ranks:
            clock.tick(2)
            no_worse = self._ranks <= rank if is_cost else self._ranks >= rank
            no_worse &= self._ranks != IMPOSSIBLE
            rows = np.packbits(no_worse, axis=1, bitorder="little")
            yield rank, [int.from_bytes(row.tobytes(), "little") | 1 for row in rows]

    def _places_at(self, rank: int, choices: list[int]) -> Iterator[list[Place]]:
        """The loads of all labels, where the worst has a welfare of this rank."""
        class_of = self._kinds.class_of
        for kind, load in np.argwhere(self._ranks == rank).tolist():
            worst = self._kinds.classes[kind][0]
            others = [label for alike in self._kinds.classes for label in alike if label != worst]
            open_labels = [(worst, 1 << load)] + [(label, choices[class_of[label]]) for label in others]
            yield from self._completions([], open_labels, self._weights.total)
            choices[kind] ^= 1 << load  # all that have this load are done

    def _completions(
        self, places: list[Place], open_labels: list[tuple[int, int]], missing: int
    ) -> Iterator[list[Place]]:
        """Share out the `missing` weight among the open labels. Each comes with its possible loads."""
        if not open_labels:
            yield places
            return
        class_of = self._kinds.class_of
        (label, loads), *later = open_labels
        # The later labels must be able to take just the rest.
        least = missing - sum([choices.bit_length() - 1 for _, choices in later])
        most = missing - sum([(choices & -choices).bit_length() - 1 for _, choices in later])
        if most < max(least, 0):
            return
        for load in positions(loads & (2 << most) - (1 << max(least, 0))):
            clock.tick(1 + len(places))
            narrowed = []
            for other, choices in later:
                choices &= self._beside(class_of[label], load, class_of[other]).possible
                if places and class_of[other] == class_of[label]:
                    choices &= (2 << load) - 1  # but for the worst, labels of one kind have falling loads
                narrowed.append((other, choices))
            if all(choices for _, choices in narrowed):
                grown = self._with_place(places, label, load)
                if may_fill(self._weights, grown, self._weights.everyone):
                    yield from self._completions(grown, narrowed, missing - load)

    def _with_place(self, places: list[Place], label: int, load: int) -> list[Place]:
        """The places and a new one, each without the players who would leave it for another."""
        class_of = self._kinds.class_of
        grown = []
        content = self._weights.everyone
        for place in places:
            beside = self._beside(class_of[place.label], place.load, class_of[label])
            grown.append(Place(place.label, place.load, place.content & beside.content_here.item(load)))
            content &= beside.content_there.item(load)
        return [*grown, Place(label, load, content)]
