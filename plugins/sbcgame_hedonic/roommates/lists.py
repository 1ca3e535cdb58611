"""Reading lists of partners, from Python, the command line or a file."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Set
from itertools import groupby
from typing import TypeAlias, TypeVar

from sbcgame import InputError, exact
from sbcgame.errors import excerpt
from sbcgame.parameters import entries
from sbcgame_hedonic.base import Labelled, numbered

T = TypeVar("T")

Choices: TypeAlias = tuple[int | tuple[int, ...], ...]
"""One player's partners, best first; a tuple is a tie. The player itself stands for living alone."""


def read_lists(given: object) -> tuple[Choices, ...]:
    """Each player's choices, from a sequence or a mapping of lists, or from text as 'A: B; B: A'."""
    if hasattr(given, "iterrows"):
        raise InputError("a data frame may hold lists, ranks or scores; give a mapping, or load it as a file")
    if isinstance(given, str) and ":" in given:
        given = by_owner(part.partition(":")[::2] for part in entries(given, ";") if part)
    lists = given if isinstance(given, Mapping) else dict(enumerate(entries(given, ";")))
    numbers = numbered(lists)
    known = {str(label): player for label, player in numbers.items()}
    found = []
    for label, player in numbers.items():
        try:
            found.append(_choices(lists[label], player, known))
        except InputError as error:
            raise InputError(f"the list of player {excerpt(label)}: {error}") from None
    return Labelled.of(found, numbers)


def tied(rank: int | tuple[int, ...]) -> tuple[int, ...]:
    """The partners of one rank, which is a single partner or a tie."""
    return (rank,) if isinstance(rank, int) else rank


def by_owner(lists: Iterable[tuple[str, T]]) -> dict[str | int, T]:
    """The typed lists by their owners' names, or by numbers if the owners are 0..n-1."""
    found: dict[str, T] = {}
    for owner, text in lists:
        name = owner.strip()
        if not name:
            raise InputError("a list has no owner")
        if name in found:
            raise InputError(f"{excerpt(name)} has two lists")
        found[name] = text
    own_numbers = found.keys() == set(map(str, range(len(found))))
    return {int(owner) if own_numbers else owner: text for owner, text in found.items()}


def _choices(given: object, player: int, known: Mapping[str, int]) -> Choices:
    """One player's list, checked, with `known` labels turned into players.

    A last "alone" is implied, so dropped.
    """
    ranks = [[_player(entry, known) for entry in rank] for rank in _ranks(given, known)]
    for partner, times in Counter(partner for rank in ranks for partner in rank).items():
        if times > 1:
            raise InputError(f"it has {excerpt(list(known)[partner])} twice")
    if not all(ranks):
        raise InputError("it has an empty tie")
    if ranks[-1:] == [[player]]:
        ranks.pop()
    return tuple(rank[0] if len(rank) == 1 else tuple(sorted(rank)) for rank in ranks)


def _ranks(given: object, known: Mapping[str, int]) -> list[Iterable[object]]:
    """The labels of each rank, best first, from scores by partner, text such as 'B>C=D', or a sequence."""
    if isinstance(given, Mapping):  # a score for each partner
        scores = {partner: exact.number(score) for partner, score in given.items()}
        if None in scores and "None" not in known:  # the score of those who are not listed
            scores = {partner: score for partner, score in scores.items() if score != scores[None]}
        falling = sorted(scores, key=scores.__getitem__, reverse=True)
        return [list(alike) for _, alike in groupby(falling, scores.__getitem__)]
    if isinstance(given, str) and given not in known:
        return [entries(rank, "=") for rank in re.split("[>,]", given) if rank.strip()]
    listed = [given] if isinstance(given, str) else entries(given)
    ranks: list[Iterable[object]] = []
    for rank in listed:
        # A collection is a tie, unless it is itself a player's label.
        if isinstance(rank, list | tuple | Set) and str(rank) not in known:
            ranks.append(rank)
        else:
            ranks.append([rank])
    return ranks


def _player(entry: object, known: Mapping[str, int]) -> int:
    if str(entry) not in known:
        raise InputError(f"unknown player {excerpt(entry)}; each player needs a list, if only an empty one")
    return known[str(entry)]
