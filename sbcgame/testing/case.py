"""One game under test, with the plain answers that every check is compared with."""

import random
from collections.abc import Callable, Hashable
from functools import cache, cached_property, partial
from typing import NamedTuple

from sbcgame.analysis.partitions import partitions
from sbcgame.analysis.question import Question
from sbcgame.exact import Value
from sbcgame.games.game import Game
from sbcgame.moves.deviation import Deviation
from sbcgame.partition import Partition
from sbcgame.parts import Concept, Part


class Mismatch(Exception):
    """A check has failed; the message is the evidence."""


class _Verdicts(NamedTuple):
    """What a concept's definition says of each partition. The `concept` is kept so that its `id` stays
    unique.
    """

    concept: Concept
    first_fault: dict[Partition, Deviation | str | None]
    stable: set[Partition]


class Case:
    """A small game with its partitions, welfares and verdicts, each worked out once and without shortcuts."""

    def __init__(self, game: Game, seed: int) -> None:
        self.game = game
        self.seed = seed
        self._verdicts: dict[int, _Verdicts] = {}  # by id, as hashing a concept hashes all that it implies
        self.real: set[Hashable] = set()
        """The moves that were found to be real, which many concepts have in common."""
        self._passed: set[Hashable] = set()
        self.paid = cache(game.payoff_values)
        self.rename = cache(self._rename)
        """Gives the partition of the `renamed` game that corresponds to one of this game."""

    def passes(self, check: "Callable[[Case], None]") -> None:
        """Run a check, which raises if it fails. One that has passed before, for another part, is skipped."""
        key = (check.func, *check.keywords.items()) if isinstance(check, partial) else check
        if key not in self._passed:
            check(self)
            self._passed.add(key)

    @cached_property
    def partitions(self) -> list[Partition]:
        return list(partitions(self.game))

    def some_partitions(self, count: int) -> list[Partition]:
        return random.Random(self.seed).sample(self.partitions, min(count, len(self.partitions)))

    @cached_property
    def welfare(self) -> dict[Partition, Value]:
        return {p: self.game.welfare_value(p, shortcuts=False) for p in self.partitions}

    def plainly(self, concept: Concept) -> Question:
        """The concept in this game, to be judged by its definition alone."""
        return Question(self.game, concept, shortcuts=False)

    def verdicts(self, concept: Concept) -> _Verdicts:
        """Each partition's first fault, and the stable partitions, by the concept's definition."""
        if id(concept) not in self._verdicts:
            faults = self.plainly(concept).faults
            first = {partition: next(faults(partition), None) for partition in self.partitions}
            stable = {partition for partition, fault in first.items() if fault is None}
            self._verdicts[id(concept)] = _Verdicts(concept, first, stable)
        return self._verdicts[id(concept)]

    def stable(self, concept: Concept) -> set[Partition]:
        return self.verdicts(concept).stable

    def claims_anonymity(self, *parts: Part) -> bool:
        """Whether neither the payoff rule nor any of these parts declares `anonymous=False`."""
        return all(part.anonymous is not False for part in (self.game.payoff_rule, *parts))

    @cached_property
    def order(self) -> list[int]:
        """A renaming that moves every player, if there are two or more."""
        ring = random.Random(self.seed).sample(self.game.players, self.game.player_count)
        successor = dict(zip(ring, ring[1:] + ring[:1], strict=True))
        return [successor[player] for player in self.game.players]

    @cached_property
    def renamed(self) -> "Case":
        """The case for the same game with its players renamed by `order`."""
        renamed = self.game.renamed(self.order)
        return self if renamed == self.game else Case(renamed, self.seed)

    def _rename(self, partition: Partition) -> Partition:
        return partition.renamed(self.order.index)
