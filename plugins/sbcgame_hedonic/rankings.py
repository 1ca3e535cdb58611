"""Reading preference lists. Each is kept as text, such as `0,1 > 0,2 = 0,1,2 > 0`."""

from collections.abc import Callable, Iterable, Mapping, Set
from typing import TypeAlias

from sbcgame import InputError, exact
from sbcgame.clock import ticking
from sbcgame.errors import excerpt
from sbcgame.parameters import entries
from sbcgame.partition import Coalition
from sbcgame_hedonic.base import Labelled, numbered

Ranking: TypeAlias = list[list[Coalition]]
"""Best first; the coalitions of one rank are tied."""


def read_preferences(given: object) -> tuple[str, ...]:
    """Each player's ranking as text, from a sequence of rankings or a mapping from labels to them."""
    if isinstance(given, Mapping):
        rankings = entries(list(given.values()), ";")
        numbers = numbered(given)
    else:
        rankings = entries(given, ";")
        numbers = numbered(range(len(rankings)))
    known = {str(label): player for label, player in numbers.items()}

    def member(entry: object) -> int:
        if str(entry) not in known:
            raise InputError(f"unknown player {excerpt(entry)}")
        return known[str(entry)]

    texts = []
    for label, player in numbers.items():
        try:
            ranking = read_ranking(given[label] if isinstance(given, Mapping) else rankings[player], member)
            texts.append(ranking_text(_completed(ranking, player)))
        except InputError as error:
            raise InputError(f"the list of player {excerpt(label)}: {error}") from None
    return Labelled.of(texts, numbers)


def read_ranking(given: object, member: Callable[[object], int] = exact.whole) -> Ranking:
    """One ranking, from text, a sequence of ranks, or scores by coalition.

    `member` turns an entry into a player.
    """
    if isinstance(given, Mapping):  # a score for each coalition
        scores = {coalition: exact.number(score) for coalition, score in given.items()}
        given = [
            [c for c in scores if scores[c] == level] for level in sorted(set(scores.values()), reverse=True)
        ]
    return [
        sorted(tuple(sorted(map(member, _unordered(coalition, ",")))) for coalition in _tied(rank))
        for rank in ticking(entries(given, ">"))
    ]


def ranking_text(ranking: Ranking) -> str:
    return " > ".join(" = ".join(",".join(map(str, coalition)) for coalition in rank) for rank in ranking)


def _unordered(given: object, separator: str) -> tuple[object, ...]:
    """The entries of a set, a sequence, or a text with this separator."""
    return tuple(given) if isinstance(given, Set) else entries(given, separator)


def _tied(rank: object) -> tuple[object, ...]:
    """The coalitions of one rank, which may be a single coalition, a collection of them, or text with `=`."""
    parts = _unordered(rank, "=")
    nested = all(isinstance(part, Iterable) and not isinstance(part, str) for part in parts)
    if parts and (nested or isinstance(rank, str)):
        return parts
    return (parts,)


def _completed(ranking: Ranking, player: int) -> Ranking:
    """The ranking, with going alone added last if it is missing. Raises InputError for a faulty choice."""
    seen = set()
    for position, rank in enumerate(ranking, 1):
        for coalition in rank:
            if player not in coalition:
                raise InputError(f"choice {position} leaves out that player")
            if len(set(coalition)) < len(coalition):
                raise InputError(f"choice {position} has a player twice")
            if coalition in seen:
                raise InputError(f"choice {position} repeats a coalition")
            seen.add(coalition)
    if (player,) in seen:
        return ranking
    return [*ranking, [(player,)]]
