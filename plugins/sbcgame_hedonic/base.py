"""What the hedonic games share: names taken from the data, and symmetry."""

from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from itertools import combinations
from typing import TYPE_CHECKING, Self, TypeVar

import attrs

import sbcgame
from sbcgame.clock import tick
from sbcgame.parameters import Parameters
from sbcgame.partition import Coalition
from sbcgame_hedonic.sparse import MOST_IN_FULL

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

T = TypeVar("T")

# Limits on the players of generated games, whose size would otherwise exhaust the memory.
_MOST_DRAWN = 16  # with a preference for each coalition
_MOST_SAMPLED = 200  # by hypothesis, with a number for each pair
_MOST_TABULATED = 10_000  # by any other means, with a number for each pair


class Labelled(tuple[T, ...]):
    """A converter's result, one entry a player, from data that also named the players."""

    labels: tuple[str, ...] | None = None

    @classmethod
    def of(cls, entries: Iterable[T], numbers: dict[Hashable, int]) -> Self:
        """The entries with the labels of `numbered`, unless those are just the players' own numbers."""
        labelled = cls(entries)
        if list(numbers) != list(numbers.values()):
            labelled.labels = tuple(map(str, numbers))
        return labelled


def numbered(labels: Iterable[Hashable]) -> dict[Hashable, int]:
    """Each label's player: its position, or the label itself if the labels are 0..n-1 in any order."""
    given = list(labels)
    if set(given) == set(range(len(given))):
        return {player: player for player in range(len(given))}
    return {label: player for player, label in enumerate(given)}


def all_homes(count: int) -> list[list[Coalition]]:
    """For each player, the coalitions that hold it."""
    if count > _MOST_DRAWN:
        raise sbcgame.InputError(
            f"preferences over all coalitions are drawn for at most {_MOST_DRAWN} players"
        )
    every = [c for size in range(1, count + 1) for c in combinations(range(count), size)]
    return [[coalition for coalition in every if player in coalition] for player in range(count)]


def require_room(players: int) -> None:
    """Raise InputError if a game with a number for each pair of so many players is too large to make."""
    if players > _MOST_TABULATED:
        raise sbcgame.InputError(f"such games are made for at most {_MOST_TABULATED:,} players")


def player_counts(fewest: int, most: int) -> "SearchStrategy[int]":
    """A strategy for the number of players, in games with a number for each pair.

    Hypothesis fails on large ones.
    """
    from hypothesis import strategies as st

    if fewest > _MOST_SAMPLED:
        return st.nothing()
    return st.integers(fewest, min(most, _MOST_SAMPLED))


def numbers_in_words(noun: str, method: str, among: str, max_value: int = 0, dislike: int = 1) -> str:
    """The numbers that a search ranged over, for a model's `in_words`: "whole values from -1 to 1", say.

    `method` names the model's method that made the games. `among` is the text of a set to which the
    numbers were confined, or empty.
    """
    if method == "drawn":
        return f"{noun} in {among}" if among else ""
    if method != "unknowns":
        words = f"whole {noun} from {-dislike} to {max_value}"
        if among:
            words += f" that are in {among}"
        return words
    if not dislike:
        noun = f"non-negative {noun}"
    if among:
        return f"{noun} in {among}"
    if dislike:
        return f"any real {noun}"
    return noun


def coalitions_of(player: int, count: int) -> "SearchStrategy[Coalition]":
    """A hypothesis strategy for the coalitions that hold the player."""
    from hypothesis import strategies as st

    return st.frozensets(st.integers(0, count - 1)).map(lambda others: tuple(sorted(others | {player})))


@sbcgame.model()
class ListedPreferences(sbcgame.Game):
    """A base for games whose preferences are data. It finds the players' names and their kinds in those."""

    def __attrs_post_init__(self) -> None:
        """Take the players' names from a parameter that came with labels, unless names were given."""
        for name, given in attrs.asdict(self, recurse=False).items():
            if isinstance(given, Labelled):
                object.__setattr__(self, name, tuple(given))
                object.__setattr__(self, "names", self.names or given.labels)
        super().__attrs_post_init__()

    def interchangeable(self, one: int, other: int) -> bool:
        """Whether the game stays the same when these two players trade places."""
        raise NotImplementedError

    def kind(self, player: int) -> Hashable:
        return self._kinds[player]

    def _reordered(self, order: Sequence[int], **moved: object) -> Self:
        """A copy with the `moved` parameters, whose player i has the name of player `order[i]`."""
        changes: Parameters = moved | {"names": self.names and [self.names[old] for old in order]}
        return attrs.evolve(self, **changes)

    def _kinds_by_edges(self) -> list[int] | None:
        """The kinds, where a model can tell them without comparing all pairs of players."""
        return None

    @cached_property
    def _kinds(self) -> list[int]:
        """For each player, the first player with whom it is interchangeable."""
        if self.player_count > MOST_IN_FULL:
            known = self._kinds_by_edges()
            if known:
                return known
        # Being interchangeable is transitive, so the first player of each kind can stand for it.
        firsts: list[int] = []
        kinds = []
        for player in self.players:
            tick()
            kinds.append(next((first for first in firsts if self.interchangeable(first, player)), player))
            if kinds[-1] == player:
                firsts.append(player)
        return kinds
