"""What each load pays on each label, in a game that is `BY_LOAD`. A *load* is a coalition's total weight."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from sbcgame.analysis.exhaustive.allowed_coalitions import worth_to_all
from sbcgame.analysis.labels.numbers import Integers, bit_of, coalition_of, ranked
from sbcgame.clock import tick
from sbcgame.exact import Number
from sbcgame.games.enumeration import positions
from sbcgame.games.game import Game
from sbcgame.games.label_kinds import LabelKinds
from sbcgame.partition import Fragment

IMPOSSIBLE = -1
"""The rank where no coalition has that load, or none with that player."""

_MOST_REMEMBERED_SETS = 2**16  # each takes up to a kilobyte


class Weights:
    """The players' weights, which are whole and above zero, and the sets that have a given load."""

    def __init__(self, weights: list[int]) -> None:
        self.of_player = weights
        self.total = sum(weights)
        self.everyone = (1 << len(weights)) - 1
        self._of_bit = weights[::-1]
        self._loads: dict[int, int] = {}
        alike = dict.fromkeys(weights, 0)
        for position, weight in enumerate(self._of_bit):
            alike[weight] |= 1 << position
        self._alike = [alike[weight] for weight in self._of_bit]

    def loads_within(self, players: int) -> int:
        """A bit for each load that some of these players have together."""
        loads = self._loads.get(players)
        if loads is None:
            loads = 1
            if players:
                highest = players.bit_length() - 1
                loads = self.loads_within(players ^ 1 << highest)
                loads |= loads << self._of_bit[highest]
            if len(self._loads) >= _MOST_REMEMBERED_SETS:
                self._loads.clear()
            self._loads[players] = loads
        return loads

    def load_of(self, players: int) -> int:
        return self.loads_within(players).bit_length() - 1

    def sets_with_load(self, load: int, required: int, optional: int) -> Iterator[int]:
        """By falling mask, the sets of this load with the `required` players and any of the `optional`.

        Of optional players of equal weight, a set has the first ones.
        """
        stack = [(required, optional, load - self.load_of(required))]
        while stack:
            chosen, undecided, missing = stack.pop()
            if missing == 0:
                tick()
                yield chosen
            elif missing > 0 and self.loads_within(undecided) >> missing & 1:
                first = undecided.bit_length() - 1
                stack.append((chosen, undecided & ~self._alike[first], missing))
                stack.append((chosen | 1 << first, undecided ^ 1 << first, missing - self._of_bit[first]))


class LoadTables:
    """The game's own code gives each entry, for one coalition that has that load. It may raise `NoTable`."""

    def __init__(self, game: Game, kinds: LabelKinds, weights: list[int]) -> None:
        self.game = game
        self.kinds = kinds
        self.weights = Weights(weights)

    @cached_property
    def payoffs(self) -> Integers:
        """The rank of a payoff by player, kind of label and load."""
        weights = self.weights
        players = self.game.player_count
        paid: dict[tuple[int, int, int], object] = {}  # by weight, kind and load
        for player, weight in enumerate(weights.of_player):
            own = bit_of(player, players)
            others = weights.everyone ^ own
            for load in positions(weights.loads_within(others) << weight):
                if (weight, 0, load) in paid:
                    continue
                mask = next(weights.sets_with_load(load, own, others))
                for kind, labels in enumerate(self.kinds.classes):
                    tick(3)
                    coalition = coalition_of(mask, labels[0], players)
                    for member, payoff in self.game.coalition_values(coalition).items():
                        paid[weights.of_player[member], kind, load] = payoff
        ranks, _ = ranked(list(paid.values()), "the payoffs")
        entries = np.array(list(paid))
        table = np.full((players, len(self.kinds.classes), weights.total + 1), IMPOSSIBLE, np.int32)
        for player, weight in enumerate(weights.of_player):
            own_entries = entries[:, 0] == weight
            table[player, entries[own_entries, 1], entries[own_entries, 2]] = ranks[own_entries]
        return table

    @cached_property
    def welfares(self) -> tuple[Integers, list[Number]]:
        """The rank of one coalition's welfare by kind of label and load, and the welfare of each rank."""
        weights = self.weights
        loads = list(positions(weights.loads_within(weights.everyone)))[1:]
        masks = [next(weights.sets_with_load(load, 0, weights.everyone)) for load in loads]
        found = []
        for labels in self.kinds.classes:
            for mask in masks:
                tick(2)
                coalition = coalition_of(mask, labels[0], self.game.player_count)
                found.append(worth_to_all(self.game, Fragment.from_sorted([coalition])))
        ranks, values = ranked(found, "the welfares")
        table = np.full((len(self.kinds.classes), weights.total + 1), IMPOSSIBLE, np.int32)
        table[:, loads] = ranks.reshape(len(table), -1)
        return table, values
