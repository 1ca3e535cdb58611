"""Finding the players for given loads, where each label will take only some of them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sbcgame.analysis.labels.loads import Weights
from sbcgame.analysis.labels.numbers import coalition_of
from sbcgame.games.label_kinds import LabelKinds
from sbcgame.partition import Partition


class Place(NamedTuple):
    """A label, the load that it is to have, and the players who would stay there."""

    label: int
    load: int
    content: int


def may_fill(weights: Weights, places: Sequence[Place], players: int) -> bool:
    """A quick test: those content in one place can make up the loads of all that take nobody else."""
    for place in places:
        content = place.content & players
        needed = sum([other.load for other in places if not other.content & players & ~content])
        loads = weights.loads_within(content)
        if not loads >> place.load & loads >> needed & 1:
            return False
    return True


def _welcome(places: Sequence[Place]) -> int:
    """The players who are content in one of these places."""
    players = 0
    for place in places:
        players |= place.content
    return players


class FirstFilling:
    """Of the partitions that fill any of the lists of places shown to it, the first in the standard order."""

    def __init__(self, weights: Weights, kinds: LabelKinds) -> None:
        self._weights = weights
        self._kinds = kinds
        self._masks: tuple[int, ...] = ()
        self._labelling: list[int] = []

    def partition(self) -> Partition | None:
        if not self._masks:
            return None
        players = len(self._weights.of_player)
        pairs = zip(self._masks, self._labelling, strict=True)
        return Partition.from_sorted([coalition_of(mask, label, players) for mask, label in pairs])

    def consider(self, places: Sequence[Place]) -> bool:
        """Whether these places, whose loads add up to the total weight, can be filled."""
        in_use = [place for place in places if place.load]
        if not self._can_fill(in_use, self._weights.everyone):
            return False
        self._extend((), (), in_use, self._weights.everyone)
        return True

    def _coalitions(self, place: Place, others: list[Place], players: int, leader: int = 0) -> Iterator[int]:
        """The sets that fill the place, with the `leader` and all who can go nowhere else."""
        required = leader | players & ~_welcome(others)
        if required & ~place.content:
            return iter(())
        return self._weights.sets_with_load(place.load, required, players & place.content & ~required)

    def _can_fill(self, places: list[Place], players: int) -> bool:
        """The place with the least choice is filled first, which soon shows if there is no way."""
        if not places:
            return True
        if not may_fill(self._weights, places, players):
            return False
        tightest, *others = sorted(places, key=lambda place: (place.content & players).bit_count())
        return any(
            self._can_fill(others, players ^ mask) for mask in self._coalitions(tightest, others, players)
        )

    def _extend(
        self, masks: tuple[int, ...], labels: tuple[int, ...], places: list[Place], players: int
    ) -> None:
        """Give the first of the `players` left a coalition, unless the partition could not come first."""
        if not players:
            labelling = self._kinds.first_labelling(labels)
            if masks > self._masks or labelling < self._labelling:
                self._masks = masks
                self._labelling = labelling
            return
        leader = 1 << (players.bit_length() - 1)
        alike = {(self._kinds.class_of[place.label], place.load): place for place in places}
        for place in alike.values():
            others = [other for other in places if other is not place]
            for mask in self._coalitions(place, others, players, leader):
                grown = (*masks, mask)
                if grown < self._masks[: len(grown)]:
                    break
                if self._can_fill(others, players ^ mask):
                    self._extend(grown, (*labels, place.label), others, players ^ mask)
