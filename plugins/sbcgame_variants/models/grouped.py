"""Items in families that may not share a bin, and items with a common owner."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from numbers import Integral
from typing import ClassVar

import sbcgame
from sbcgame.clock import tick
from sbcgame.errors import excerpt
from sbcgame.parameters import Parameters, Strategy, list_of
from sbcgame.partition import Coalition
from sbcgame.parts import Concept, Part
from sbcgame_sbc.model import BinCovering, CoveringGame, SizedCovering

__all__ = ["Grouped", "IncompatibleFamilies", "SharedOwners"]

_FAMILIES = "Each item's family, as a,a,b. No bin holds two items of one family."
_OWNERS = "Each item's owner, as a,a,b. An owner moves its items together, for their total payoff."
_GROUP_NAMES = "the names of the groups"
# Their moves take items from one bin only, which has no meaning once owners move items from several.
_ONE_BIN_CONCEPTS = {"fne1", "fne2", "fne3", "msne", "msne2", "msne3"}


def _label(given: object) -> str:
    """The name of a family or an owner, as text."""
    if isinstance(given, bool) or not isinstance(given, str | Integral) or not str(given).strip():
        raise sbcgame.InputError(f"each item needs one word or whole number, not {excerpt(given)}")
    return str(given).strip()


@sbcgame.model(concepts=["ne", "fne1", "fne2", "fne3", "msne", "sne", "nash", "core"])
class Grouped(CoveringGame):
    """Adds optional families and owners to the covering model that follows it among a class's bases.

    >>> import sbcgame
    >>> game = sbcgame.new_game("ordinal", sizes=[1, 1], volume=2, prizes=[1], owners="a,a")
    >>> isinstance(game, Grouped), game.agents
    (True, ((0, 1),))
    """

    forbids_supersets = True

    families: tuple[str, ...] | None = sbcgame.parameter(
        list_of(_label), _FAMILIES, default=None, per_player=True
    )
    owners: tuple[str, ...] | None = sbcgame.parameter(
        list_of(_label), _OWNERS, default=None, per_player=True
    )

    def allows(self, coalition: Coalition) -> bool:
        """Whether no two of the items are of one family."""
        return not self.families or len({self.families[player] for player in coalition}) == len(coalition)

    @cached_property
    def forbids_more_than(self) -> int | None:
        """A bin holds at most one item of each family."""
        return len(set(self.families)) if self.families else None

    @cached_property
    def agents(self) -> Sequence[Coalition] | None:
        """The items of each owner, or None without owners."""
        owned: dict[str, list[int]] = {}
        for player, owner in enumerate(self.owners or ()):
            owned.setdefault(owner, []).append(player)
        return tuple(map(tuple, owned.values())) or None

    def kind(self, player: int) -> Hashable:
        """Interchangeable items also share their family and their owner, or have theirs alone."""
        return super().kind(player), *(labels[player] for labels in self._ties)

    @cached_property
    def _ties(self) -> list[list[str | None]]:
        """The families and the owners, with None for a label that ties its item to no other."""
        counted = [(labels, Counter(labels)) for labels in (self.families, self.owners) if labels]
        return [[label if counts[label] > 1 else None for label in labels] for labels, counts in counted]

    def objection(self, part: Part) -> str | None:
        """Why `part` cannot be used in this game, or None if it can."""
        if self.owners and isinstance(part, Concept) and part.name in _ONE_BIN_CONCEPTS:
            return "it moves items of one bin only, but an owner moves all its items at once; try ne or sne"
        return super().objection(part)

    def fill(self, players: Iterable[int]) -> list[Coalition]:
        """Cover bins greedily, the largest items first. Each bin passes over the families that it holds.

        What remains is one bin, allowed or not.
        """
        if not self.families:
            return super().fill(players)
        left = sorted(players, key=self.weight, reverse=True)
        bins: list[Coalition] = []
        while left:
            tick()
            chosen: dict[str, int] = {}
            for player in left:
                chosen.setdefault(self.families[player], player)
                if self.covers(tuple(sorted(chosen.values()))):
                    break
            else:
                return [*bins, tuple(sorted(left))]
            bins.append(tuple(sorted(chosen.values())))
            for player in chosen.values():
                left.remove(player)
        return bins


@sbcgame.model()
class _Labelled(Grouped, SizedCovering):
    """Plain bin covering in which the parameter `grouping` is required."""

    grouping: ClassVar[str]

    def validate(self) -> None:
        if getattr(self, self.grouping) is None:
            raise sbcgame.InputError(f"the model {self.model} needs {self.grouping}")

    def sweep_identity(self) -> dict[str, object]:
        """Games that differ only in what their groups are called count as one."""
        labels = getattr(self, self.grouping)
        return self.parameters | {self.grouping: tuple(map(labels.index, labels))}

    @classmethod
    @sbcgame.leaves_out(_GROUP_NAMES)
    def family(cls, max_players: int, max_volume: int = 5, *, min_players: int = 1) -> Iterator[Parameters]:
        """Whole sizes below the volume, in every grouping.

        max_volume: the largest volume.
        """
        for plain in BinCovering.family(max_players, max_volume, min_players=min_players):
            game = BinCovering(**plain)
            for groups in sbcgame.partitions(game, up_to_symmetry=True):
                yield plain | cls._labels(groups)

    @classmethod
    @sbcgame.leaves_out(_GROUP_NAMES)
    def unknowns(cls, players: int, unknown: "sbcgame.Unknowns", oversize: int = 0) -> list[Parameters]:  # type: ignore[override]
        """Any grouping, and any real sizes below the volume."""
        plain, alike = (
            super().unknowns(players, unknown, oversize),
            BinCovering(sizes=(1,) * players, volume=1),
        )
        return [plain | cls._labels(groups) for groups in sbcgame.partitions(alike)]

    @classmethod
    def _labels(cls, groups: sbcgame.Partition) -> Parameters:
        """The parameter `grouping` for these groups: each item is labelled with its group's first member."""
        return {cls.grouping: [groups.coalition_of(player)[0] for player in groups.players]}

    @classmethod
    def strategy(cls, max_players: int, max_volume: int = 12, *, min_players: int = 1) -> Strategy:
        from hypothesis import strategies as st

        def grouped(plain: Parameters) -> Strategy:
            count = len(plain["sizes"])
            labels = st.lists(st.integers(0, count - 1), min_size=count, max_size=count)
            return labels.map(lambda drawn: plain | {cls.grouping: drawn})

        return BinCovering.strategy(max_players, max_volume, min_players=min_players).flatmap(grouped)


@sbcgame.model("families")
class IncompatibleFamilies(_Labelled):
    """Bin covering in which no bin holds two items of one family.

    >>> import sbcgame
    >>> game = sbcgame.new_game("families", sizes=[1, 1, 1], volume=2, families="a,a,b")
    >>> game.allows((0, 1)), game.allows((0, 2))
    (False, True)
    """

    grouping = "families"


@sbcgame.model("owners")
class SharedOwners(_Labelled):
    """Bin covering in which an owner moves several items together, for their total payoff.

    >>> import sbcgame
    >>> game = sbcgame.new_game("owners", sizes=[1, 1, 1], volume=2, owners="a,a,b")
    >>> game.agents
    ((0, 1), (2,))
    """

    grouping = "owners"
