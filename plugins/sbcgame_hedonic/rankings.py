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
    """From one ranking a player, or from a mapping of the players' labels to rankings in those labels."""
    rankings = entries(list(given.values()) if isinstance(given, Mapping) else given, ";")
    numbers = numbered(given if isinstance(given, Mapping) else range(len(rankings)))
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
    return tuple(given) if isinstance(given, Set) else entries(given, separator)


def _tied(rank: object) -> tuple[object, ...]:
    parts = _unordered(rank, "=")
    nested = all(isinstance(part, Iterable) and not isinstance(part, str) for part in parts)
    return parts if parts and (nested or isinstance(rank, str)) else (parts,)


def _completed(ranking: Ranking, player: int) -> Ranking:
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
    return ranking if (player,) in seen else [*ranking, [(player,)]]
