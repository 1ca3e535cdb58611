"""Rooms for one or two, from each player's list of partners."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import chain, combinations
from typing import Self, cast

import sbcgame
from sbcgame.clock import tick, ticking
from sbcgame.combinatorics import product
from sbcgame.exact import Value
from sbcgame.parameters import Parameters, Strategy
from sbcgame.partition import Coalition
from sbcgame.text import counted
from sbcgame_hedonic.base import ListedPreferences, require_room
from sbcgame_hedonic.roommates.lists import Choices, read_lists, tied
from sbcgame_hedonic.sparse import first_twins

__all__ = ["Roommates"]


@sbcgame.model()
class PartnerLists(ListedPreferences):
    """A base for games with rooms for one or two, in which each player lists its partners."""

    preferences: tuple[Choices, ...] = sbcgame.parameter(
        read_lists, "Each player's partners, best first, as 'A: B>C; B: A=C; C:'; = ties.", per_player=True
    )

    coalition_noun = "room"
    forbids_more_than = 2

    def score(self, player: int, partner: int) -> int:
        """How many ranks the partner stands above living alone. All unlisted ones share the last rank."""
        listed, unlisted = self._scores[player]
        return listed.get(partner, unlisted)

    @cached_property
    def _scores(self) -> list[tuple[Mapping[int, int], int]]:
        """For each player, the scores of the partners that it lists, and the score of all others."""
        if isinstance(self.preferences[0], Mapping):  # a proof's unknowns are the scores themselves
            return [(cast("Mapping[int, int]", listed), 0) for listed in self.preferences]
        scores: list[tuple[Mapping[int, int], int]] = []
        for player, choices in enumerate(self.preferences):
            places = {partner: at for at, rank in enumerate(choices) for partner in tied(rank)}
            alone = places.setdefault(player, len(choices))
            last = max(places.values())
            scores.append(({partner: alone - at for partner, at in places.items()}, alone - last - 1))
        return scores

    def interchangeable(self, one: int, other: int) -> bool:
        swap = {one: other, other: one}
        score = self.score
        return all(
            score(one, p) == score(other, swap.get(p, p)) and score(p, one) == score(swap.get(p, p), other)
            for p in self.players
        )

    def _kinds_by_edges(self) -> list[int] | None:
        model = type(self)
        if model.score is not PartnerLists.score or model.interchangeable is not PartnerLists.interchangeable:
            return None
        return first_twins(*zip(*self._scores, strict=True))

    def pictured_as(self) -> dict[str, object]:
        lists = ({frozenset((p, q)): self.score(p, q) for q in self._scores[p][0]} for p in self.players)
        return {"rankings": lists}

    def renamed(self, order: Sequence[int]) -> Self:
        new = {old: player for player, old in enumerate(order)}
        moved = [[[new[p] for p in tied(rank)] for rank in self.preferences[old]] for old in order]
        return self._reordered(order, preferences=moved)

    def complexity(self) -> tuple[object, ...]:
        return self.player_count, sum(len(listed) for listed, _ in self._scores)

    @classmethod
    def family(
        cls, max_players: int, max_choices: int = 2, ties: int = 0, *, min_players: int = 1
    ) -> Iterator[Parameters]:
        """Lists of at most `max_choices` partners, strict unless `ties`.

        max_choices: the most entries in a player's list.
        ties: 1 allows ties in a list.
        """
        for count in range(min_players, max_players + 1):
            require_room(count)
            lists = (_lists(count, {player}, max_choices, bool(ties)) for player in range(count))
            for preferences in product(*lists):
                yield {"preferences": preferences}

    @classmethod
    def in_words(
        cls, method: str, among: str, max_choices: int = 0, ties: int = 0, symmetric: int = 0
    ) -> tuple[str, str]:
        lists = "lists" if ties else "strict lists"
        if max_choices:
            lists += f" of at most {counted(max_choices, 'acceptable partner')}"
        elif method != "drawn":
            lists += " of any length"
        if ties:
            lists += ", with or without ties"
        if symmetric:
            lists += " from mutual scores"
        return "", lists

    @classmethod
    def drawn(cls, players: int, draws: "sbcgame.Draws", symmetric: int = 0) -> Parameters:
        """Strict lists of those who draw a number above 0, the greatest first; chance breaks the ties."""
        lists = []
        for row in draws.matrix(players, symmetric):
            tick()
            liked = [other for other in range(players) if row[other] > 0]
            draws.random.shuffle(liked)
            lists.append(sorted(liked, key=row.__getitem__, reverse=True))
        return {"preferences": lists}

    @classmethod
    def unknowns(cls, players: int, unknown: "sbcgame.Unknowns", *, ties: int = 1) -> Parameters:
        """Any lists, ties included."""
        orders = ([p, *(other for other in range(players) if other != p)] for p in range(players))
        return {"preferences": [unknown.ranks(each) if ties else _strict(unknown, each) for each in orders]}

    @classmethod
    def strategy(cls, max_players: int, ties: int = 1, *, min_players: int = 1) -> Strategy:
        """Lists of any length, with ties if `ties`; living alone may stand anywhere."""
        from hypothesis import strategies as st

        def with_count(count: int) -> Strategy:
            player = st.integers(0, count - 1)
            lists: st.SearchStrategy[object] = st.lists(player, unique=True) | st.permutations(range(count))
            if ties:
                lists = lists | st.dictionaries(player, player)
            return st.fixed_dictionaries({"preferences": st.tuples(*[lists] * count)})

        return st.integers(min_players, max_players).flatmap(with_count)


def _strict(unknown: "sbcgame.Unknowns", partners: Sequence[int]) -> Mapping[int | None, Value]:
    """A proof's unknown ranks for a list without ties. Partners that it leaves out share the rank of None."""
    ranks = unknown.ranks([*partners, None])
    own = [ranks[partner] for partner in partners]
    unlisted = ranks[None]
    unknown.assume(unlisted < 0, *(rank >= unlisted for rank in own))
    unknown.assume(*((one != other) | (one == unlisted) for one, other in combinations(own, 2)))
    return ranks


def acquaintances(game: PartnerLists) -> list[list[int]]:
    """For each player, in order, the others whom it lists or who list it."""
    known: list[set[int]] = [set() for _ in game.players]
    for player, choices in enumerate(ticking(game.preferences)):
        for partner in chain.from_iterable(map(tied, choices)):
            known[player].add(partner)
            known[partner].add(player)
    return [sorted(others - {player}) for player, others in enumerate(known)]


def _top_scores(game: PartnerLists) -> list[int]:
    """Each player's payoff ceiling: the score of its first choice."""
    if type(game).score is PartnerLists.score:
        return [max(listed.values()) for listed, _ in game._scores]
    return [max(game.score(player, partner) for partner in game.players) for player in game.players]


@sbcgame.payoff_rule("partner-rank", models=PartnerLists, anonymous=True, ceilings=_top_scores)
def partner_rank(game: PartnerLists, coalition: Coalition) -> list[int]:
    """Each member gets the number of ranks by which its list puts its partner above living alone."""
    return [game.score(player, partner) for player, partner in zip(coalition, coalition[::-1], strict=True)]


@sbcgame.model("roommates", payoff=partner_rank)
class Roommates(PartnerLists):
    """The roommates problem: rooms hold one or two, and each player lists partners, best first.

    preferences: a list for each player, or a mapping from the players' names to their lists. A list within
        the list is a tie. A partner who is not listed is worse than living alone.

    >>> import sbcgame
    >>> game = sbcgame.new_game("roommates", preferences={"Ann": ["Bo", "Cy"], "Bo": ["Ann"], "Cy": []})
    >>> game.payoffs("Ann,Cy|Bo")
    (1, 0, -1)
    """


def _lists(count: int, taken: set[int], most: int, ties: bool) -> Iterator[tuple[Coalition, ...]]:
    """Every list of at most `most` of the `count` players, without those `taken`. Each rank is a tuple."""
    yield ()
    pool = [player for player in range(count) if player not in taken]
    largest_tie = len(pool) if ties else 1
    for size in range(1, min(most, largest_tie) + 1):
        for first in combinations(pool, size):
            yield from ((first, *rest) for rest in _lists(count, taken.union(first), most - size, ties))
