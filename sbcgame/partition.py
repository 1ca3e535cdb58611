"""Partitions of the players 0..n-1 into coalitions."""

import operator
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import chain
from typing import Any, Self, TypeAlias, cast

import attrs

from sbcgame.errors import InputError, excerpt
from sbcgame.text import listed

__all__ = ["Coalition", "Fragment", "Labelled", "Partition", "PartitionLike", "with_members"]

Coalition: TypeAlias = tuple[int, ...]
"""Players in rising order."""

PartitionLike: TypeAlias = Iterable[Iterable[object]] | str
"""A `Partition`, a list of lists of players or their names, or text such as "0,3|1,4|2,5"."""

# A partition remembers for how many players it was found valid; checking a million takes half a second.
_CHECKED_FOR = "_checked_for"


def _by_members_and_label(compare: Callable[[Any, Any], bool]) -> "Callable[[Labelled, object], bool]":
    """A comparison for `Labelled`. A plain coalition comes before the same members with a label."""

    def key(coalition: tuple[int, ...]) -> tuple[Coalition, int]:
        return tuple(coalition), getattr(coalition, "label", -1)

    return lambda self, other: compare(key(self), key(other)) if isinstance(other, tuple) else NotImplemented


class Labelled(tuple[int, ...]):
    """A coalition of a `LabelledGame`: its `members`, and the number of its `label`, such as a machine.

    >>> on_first, on_second = Labelled([2, 0], 0), Labelled([0, 2], 1)
    >>> tuple(on_first), on_second.label, on_first == on_second
    ((0, 2), 1, False)
    """

    label: int

    def __new__(cls, members: Iterable[int], label: int) -> Self:
        coalition = super().__new__(cls, sorted(members))
        coalition.label = label
        return coalition

    def __getnewargs__(self) -> tuple[Coalition, int]:
        return tuple(self), self.label

    def __eq__(self, other: object) -> bool:
        return type(other) is Labelled and self.label == other.label and tuple.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return tuple.__hash__(self) + self.label

    __lt__ = _by_members_and_label(operator.lt)
    __le__ = _by_members_and_label(operator.le)
    __gt__ = _by_members_and_label(operator.gt)
    __ge__ = _by_members_and_label(operator.ge)

    def __repr__(self) -> str:
        return f"Labelled([{listed(self, most=40)}], {self.label})"


def with_members(coalition: Iterable[int], members: Iterable[int]) -> Coalition:
    """The coalition of `members` that takes the place of `coalition`, and so its label if it has one.

    >>> with_members((0, 1), [2, 0]), with_members(Labelled([0, 1], 3), [2, 0])
    ((0, 2), Labelled([0, 2], 3))
    """
    return Labelled(members, coalition.label) if type(coalition) is Labelled else tuple(sorted(members))


def in_order(coalitions: Iterable[Iterable[int]]) -> tuple[Coalition, ...]:
    """Sorted coalitions in the order of their first players, without the empty ones."""
    given = list(coalitions)
    labelled = Labelled in set(map(type, given))
    # Without labels the loop stays out of Python's own code, which counts for a million coalitions.
    tidy = map(with_members, given, given) if labelled else map(tuple, map(sorted, given))
    return tuple(sorted(filter(None, tidy), key=operator.itemgetter(0)))


@attrs.frozen(slots=False, repr=False)
class Partition:
    """Iterates over coalitions, each a sorted tuple of players. The order given does not matter.

    `coalitions` are lists of player numbers. `game.partition` also takes names or text, and checks them.

    >>> partition = Partition([[3, 1], [0, 2]])
    >>> partition, partition.coalition_of(3), str(partition)
    (Partition([[0, 2], [1, 3]]), (1, 3), '0,2|1,3')
    """

    coalitions: tuple[Coalition, ...] = attrs.field(converter=in_order)

    @classmethod
    def from_sorted(cls, coalitions: Iterable[Coalition]) -> Self:
        """The fast constructor, for non-empty sorted tuples that come in the order of their first players."""
        partition = object.__new__(cls)
        partition.__dict__["coalitions"] = tuple(coalitions)
        return partition

    def __iter__(self) -> Iterator[Coalition]:
        return iter(self.coalitions)

    def __len__(self) -> int:
        return len(self.coalitions)

    def __getitem__(self, position: int) -> Coalition:
        return self.coalitions[position]

    @cached_property
    def _homes(self) -> dict[int, Coalition]:
        return {player: coalition for coalition in self.coalitions for player in coalition}

    @property
    def players(self) -> Coalition:
        """All the players in its coalitions, in rising order."""
        return tuple(sorted(chain.from_iterable(self.coalitions)))

    def coalition_of(self, player: int) -> Coalition:
        """The coalition that holds `player`."""
        return self._homes[player]

    @property
    def labelled(self) -> bool:
        """Whether its coalitions have labels, as those of a `LabelledGame` do."""
        return bool(self.coalitions) and type(self.coalitions[0]) is Labelled

    @classmethod
    def by_label(cls, lists: Iterable[Iterable[int]]) -> Self:
        """The partition in which each list has its position as its label."""
        return cls([Labelled(members, label) for label, members in enumerate(lists)])

    def renamed(self, new_number: Callable[[int], int]) -> Self:
        """The same partition, with `new_number(player)` in each player's place."""
        return type(self)([with_members(coalition, map(new_number, coalition)) for coalition in self])

    def to_lists(self) -> list[list[int]]:
        """With labels, each coalition stands at its label's position, and an unused label has []."""
        if not self.labelled:
            return [list(coalition) for coalition in self.coalitions]
        places = {cast(Labelled, coalition).label: coalition for coalition in self.coalitions}
        return [list(places.get(label, ())) for label in range(max(places) + 1)]

    @property
    def _written(self) -> Sequence[Sequence[int]]:
        """The coalitions as they are printed: with labels by position, and so with gaps."""
        return self.to_lists() if self.labelled else self.coalitions

    def __repr__(self) -> str:
        call = "Partition.by_label" if self.labelled else "Partition"
        return f"{call}([{listed(self._written, lambda c: f'[{listed(c, most=40)}]', most=40)}])"

    def __str__(self) -> str:
        return "|".join(",".join(map(str, coalition)) for coalition in self._written)


class Fragment(Partition):
    """Some `coalitions` of a partition. The search shows these to concepts that declare a `locality`.

    >>> Fragment([[4, 2]]).players
    (2, 4)
    """


def read_partition(
    given: PartitionLike, count: int, names: Sequence[str] | None, labels: int = 0
) -> Partition:
    """`given` as a partition of exactly the players 0..count-1, with so many `labels` to choose from.

    Raises InputError, naming a player who is unknown, repeated or missing.
    """
    if isinstance(given, Partition) and given.labelled != bool(labels):
        if labels:
            raise InputError(
                "a Partition forgets the order of plain lists; give the lists, one for each label"
            )
        given = given.to_lists()
    # Entries are checked in bulk, by the set of their types, which mypy cannot follow.
    if isinstance(given, Partition):
        if vars(given).get(_CHECKED_FOR) == (count, labels):
            return given
        coalitions: Sequence[Sequence[Any]] = given.coalitions
    else:
        coalitions = _nested_lists(given)
    places = _labels_of(coalitions, labels) if labels else []
    players = list(chain.from_iterable(coalitions))
    if set(map(type, players)) - {int}:
        numbers = {name: player for player, name in enumerate(names or ())}
        if isinstance(given, str):
            numbers = _names_in_force(coalitions, numbers)
        coalitions = [
            [_player(entry, numbers, isinstance(given, str)) for entry in coalition]
            for coalition in coalitions
        ]
        players = list(chain.from_iterable(coalitions))
    _require_each_once(players, count, names or ())
    if not isinstance(given, Partition) or coalitions is not given.coalitions:
        given = Partition(map(Labelled, coalitions, places) if labels else coalitions)
    vars(given)[_CHECKED_FOR] = count, labels
    return given


def _require_each_once(players: list[int], count: int, names: Sequence[str]) -> None:
    """Raise InputError unless these are the numbers 0..count-1 in some order."""
    if players and not 0 <= min(players) <= max(players) < count:
        stranger = next(player for player in players if not 0 <= player < count)
        named = abs(stranger) < 10**20 and str(stranger) in names
        hint = f', and a name goes in quotes, as "{stranger}"' if named else ""
        raise InputError(
            f"unknown player {excerpt(stranger)} in the partition; players are 0 to {count - 1}{hint}"
        )
    present = bytearray(count)
    for player in players:
        present[player] = 1
    if present.count(1) < len(players):
        raise InputError(f"player {Counter(players).most_common(1)[0][0]} is repeated in the partition")
    if len(players) < count:
        missing = [player for player in range(count) if not present[player]]
        noun = "players" if len(missing) > 1 else "player"
        raise InputError(f"missing from the partition: {noun} {listed(missing)}")


def _labels_of(coalitions: Sequence[Sequence[object]], labels: int) -> list[int]:
    """Each one's own label, or else its position. Raises InputError for one out of range or used twice."""
    places = [getattr(coalition, "label", at) for at, coalition in enumerate(coalitions)]
    used = [label for label, coalition in zip(places, coalitions, strict=True) if coalition]
    for label, times in Counter(used).items():
        if label not in range(labels):
            raise InputError(f"the partition uses the label {excerpt(label)}; labels are 0 to {labels - 1}")
        if times > 1:
            raise InputError(f"the partition gives the label {label} to {times} coalitions")
    return places


def _nested_lists(given: PartitionLike) -> Sequence[Sequence[object]]:
    """The coalitions as lists of entries that are not yet read, and so may be names, numbers or nonsense."""
    if isinstance(given, str):
        return [
            [word.strip() for word in part.split(",")] if part.strip() else [] for part in given.split("|")
        ]
    try:
        coalitions = list(given)
        if not isinstance(given, Mapping) and not any(issubclass(k, str) for k in set(map(type, coalitions))):
            return [each if type(each) is Labelled else list(each) for each in coalitions]
    except TypeError:
        pass
    raise InputError(f"a partition is a list of lists of players, not {excerpt(given)}")


def _names_in_force(typed: Sequence[Sequence[str]], numbers: dict[str, int]) -> dict[str, int]:
    """The names by which to read a typed partition: `numbers`, or none if its words are players' numbers.

    Where a name is another player's number, the text must be all in names or all in numbers. Raises
    InputError if it is neither, or if it could be both and the two readings differ.
    """
    words = list(chain.from_iterable(typed))
    numerals = set(map(str, numbers.values()))
    clash = next((w for w in words if w in numbers and w in numerals and str(numbers[w]) != w), None)
    if clash is None:
        return numbers
    if not numerals.issuperset(words):
        stranger = next((word for word in words if word not in numbers), None)
        if stranger:
            raise InputError(
                f"unknown player {excerpt(stranger)} in the partition; use only names or only numbers"
            )
        return numbers
    if not numbers.keys() >= set(words):
        return {}
    as_numbers = in_order([int(word) for word in group] for group in typed)
    as_names = in_order([numbers[word] for word in group] for group in typed)
    if len(words) == len(numbers) and as_numbers != as_names:
        lists = 'numbers as [[0, 1], [2]], or names as [["0", "1"], ["2"]]'
        raise InputError(f"{clash} is both a name and a number; give the partition as lists: {lists}")
    return numbers


def _player(entry: object, numbers: Mapping[str, int], typed: bool) -> int:
    """The number for a name, a numeral or an integer of any type. `typed`: the partition was one text."""
    if isinstance(entry, str):
        if entry in numbers:
            return numbers[entry]
        if entry.isdecimal() and len(entry) < 20:
            return int(entry)
    elif hasattr(entry, "__index__") and not isinstance(entry, bool):
        return operator.index(entry)
    hint = ""
    if typed and any("," in name or "|" in name for name in numbers):
        hint = '; for names with commas use numbers, or lists such as [["A, B"], ["C"]]'
    raise InputError(f"unknown player {excerpt(entry)} in the partition{hint}")
