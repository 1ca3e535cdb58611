"""Hedonic games given by each player's ranking of the coalitions that hold it."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain, combinations
from typing import Self

import sbcgame
from sbcgame.combinatorics import product
from sbcgame.parameters import Parameters, Strategy
from sbcgame.partition import Coalition
from sbcgame.text import counted
from sbcgame_hedonic.base import ListedPreferences, all_homes, coalitions_of, require_room
from sbcgame_hedonic.rankings import ranking_text, read_preferences, read_ranking

__all__ = ["Ranked"]


@sbcgame.model("ranked", payoff="list-position")
class Ranked(ListedPreferences):
    """A hedonic game in which each player lists coalitions, best first.

    preferences: a ranking for each player, or a mapping from the players' names to their rankings.

    >>> import sbcgame
    >>> sbcgame.new_game("ranked", preferences="0,1 > 0; 1 > 0,1").payoffs("0,1")
    (1, -1)
    """

    preferences: tuple[str, ...] = sbcgame.parameter(
        read_preferences, "Each player's coalitions, best first, as '0,1>0; 1>0,1'; = ties.", per_player=True
    )

    def score(self, player: int, coalition: Coalition) -> int:
        """How many ranks the coalition stands above going alone. All unlisted ones share the last rank."""
        listed, unlisted = self._scores[player]
        return listed.get(coalition, unlisted)

    @cached_property
    def _scores(self) -> list[tuple[dict[Coalition, int], int]]:
        """For each player, the scores of the coalitions that it lists, and the score of all others."""
        if not isinstance(self.preferences[0], str):  # a proof's unknowns are the scores themselves
            return [(listed, 0) for listed in self.preferences]
        scores = []
        for player, ranking in enumerate(map(read_ranking, self.preferences)):
            alone = next(at for at, rank in enumerate(ranking) if (player,) in rank)
            listed = {coalition: alone - at for at, rank in enumerate(ranking) for coalition in rank}
            scores.append((listed, alone - len(ranking)))
        return scores

    def interchangeable(self, one: int, other: int) -> bool:
        swap = {one: other, other: one}
        return all(
            self._scores[swap.get(player, player)][0].get(tuple(sorted(swap.get(p, p) for p in coalition)))
            == score
            for player in (one, other, *self.players)
            for coalition, score in self._scores[player][0].items()
        )

    def pictured_as(self) -> dict[str, object]:
        return {"rankings": ({c: self.score(p, c) for c in self._scores[p][0]} for p in self.players)}

    def renamed(self, order: Sequence[int]) -> Self:
        new: dict[object, int] = {str(old): player for player, old in enumerate(order)}
        preferences = tuple(
            ranking_text(read_ranking(self.preferences[old], new.__getitem__)) for old in order
        )
        return self._reordered(order, preferences=preferences)

    def complexity(self) -> tuple[object, ...]:
        return self.player_count, sum(len(listed) for listed, _ in self._scores)

    @classmethod
    def family(cls, max_players: int, max_choices: int = 2, *, min_players: int = 1) -> Iterator[Parameters]:
        """Lists without ties, of at most `max_choices` coalitions that are better than going alone.

        max_choices: the most entries in a player's list.
        """
        for count in range(min_players, max_players + 1):
            require_room(count)
            for preferences in product(*(_lists(player, count, max_choices) for player in range(count))):
                yield {"preferences": preferences}

    @classmethod
    def in_words(cls, method: str, among: str, max_choices: int = 0) -> tuple[str, str]:
        if max_choices:
            noun = "acceptable coalition" if method == "family" else "coalition"
            return "", f"strict lists of at most {counted(max_choices, noun)}"
        if method == "drawn":
            return "", "complete strict lists"
        return "", "any lists, with or without ties"

    @classmethod
    def drawn(cls, players: int, draws: "sbcgame.Draws") -> Parameters:
        """Complete lists without ties."""
        return {"preferences": [draws.ranking(homes) for homes in all_homes(players)]}

    @classmethod
    def unknowns(cls, players: int, unknown: "sbcgame.Unknowns") -> Parameters:
        """Any preferences, ties included."""
        return {"preferences": [unknown.ranks(chain([(p,)], _company(p, players))) for p in range(players)]}

    @classmethod
    def strategy(cls, max_players: int, max_choices: int = 6, *, min_players: int = 1) -> Strategy:
        """Lists without ties, of at most `max_choices` coalitions; going alone may stand anywhere."""
        from hypothesis import strategies as st

        def with_count(count: int) -> Strategy:
            lists = (
                st.lists(coalitions_of(p, count), max_size=max_choices, unique=True) for p in range(count)
            )
            return st.fixed_dictionaries({"preferences": st.tuples(*lists)})

        return st.integers(min_players, max_players).flatmap(with_count)


def _company(player: int, count: int) -> Iterator[Coalition]:
    """Every coalition of the player with at least one other, the smallest first."""
    others = [other for other in range(count) if other != player]
    return (tuple(sorted((player, *c))) for size in range(1, count) for c in combinations(others, size))


def _lists(player: int, count: int, most: int) -> Iterator[tuple[Coalition, ...]]:
    """The player's lists of up to `most` coalitions, the short ones first."""

    def longer(begun: tuple[Coalition, ...]) -> Iterator[tuple[Coalition, ...]]:
        return ((*begun, coalition) for coalition in _company(player, count) if coalition not in begun)

    lists: list[tuple[Coalition, ...]] = [()]
    yield ()
    for begun in lists:  # the list grows
        if len(begun) < most:
            for found in longer(begun):
                lists.append(found)
                yield found


def listed_coalitions(game: Ranked) -> set[Coalition]:
    """The coalitions on any player's list, which include every player alone."""
    return {coalition for listed, _ in game._scores for coalition in listed}


def _top_scores(game: Ranked) -> list[int] | None:
    """Each player's payoff ceiling, the score of its first choice; None if a subclass scores its own way."""
    if type(game).score is not Ranked.score:
        return None
    return [max(listed.values()) for listed, _ in game._scores]


@sbcgame.payoff_rule("list-position", models=Ranked, anonymous=True, ceilings=_top_scores)
def list_position(game: Ranked, coalition: Coalition) -> list[int]:
    """Each member gets the number of ranks by which its list puts the coalition above going alone."""
    return [game.score(player, coalition) for player in coalition]
