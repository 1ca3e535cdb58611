"""The game: a coalition whose weights reach the quota wins 1."""

from collections.abc import Hashable, Iterator

import sbcgame
from sbcgame.combinatorics import multisets
from sbcgame.exact import Number
from sbcgame.parameters import Parameters, Strategy, list_of
from sbcgame.partition import Coalition
from sbcgame_sbc.model import CoveringGame, plain_covering
from sbcgame_voting.indices import voting_weight
from sbcgame_voting.quota import Share, as_weight, read_quota

__all__ = ["WeightedMajority"]


@plain_covering
@sbcgame.model("weighted-majority")
class WeightedMajority(CoveringGame):
    """Weighted voting: a coalition whose weights reach the quota wins 1.

    `weights` has one number a voter. `quota` is a weight, or a share of the total that becomes one.

    >>> import sbcgame
    >>> sbcgame.new_game("weighted-majority", weights=[5, 3, 2], quota="70%").quota
    7
    """

    coalition_noun = "coalition"
    quota_given_as_share = False  # not a parameter: the game is the same either way

    weights: tuple[Number, ...] = sbcgame.parameter(
        list_of(voting_weight), "The voters' weights, as 4,4,2,1.", per_player=True
    )
    quota: Number = sbcgame.parameter(
        read_quota, "The least total weight that wins, or a share of all the weight, as 70%."
    )

    def __attrs_post_init__(self) -> None:
        # A share becomes a weight before any `validate` sees it, a subclass's too.
        given: Number | Share = self.quota
        if self.weights:
            object.__setattr__(self, "quota", as_weight(self.weights, given))
        object.__setattr__(self, "quota_given_as_share", isinstance(given, Share))
        super().__attrs_post_init__()

    def covers(self, coalition: Coalition) -> bool:
        return sum(map(self.weights.__getitem__, coalition)) >= self.quota

    def weight(self, player: int) -> Number:
        return self.weights[player]

    def thresholds(self) -> dict[str, Number]:
        return {"quota": self.quota}

    def kind(self, player: int) -> Hashable:
        return self.weights[player]

    def complexity(self) -> tuple[object, ...]:
        return self.player_count, sum(self.weights), self.quota

    @classmethod
    def family(cls, max_players: int, max_weight: int = 4, *, min_players: int = 1) -> Iterator[Parameters]:
        """Whole positive weights, with every whole quota above half of their total.

        max_weight: the greatest weight.
        """
        for count in range(min_players, max_players + 1):
            for rising in multisets(range(1, max_weight + 1), count):
                for quota in _majorities(sum(rising)):
                    yield {"weights": rising[::-1], "quota": quota}

    @classmethod
    def unknowns(cls, players: int, unknown: "sbcgame.Unknowns", majority: int = 1) -> Parameters:
        """Any positive weights, and any quota above half of their total.

        majority: 0 allows any quota up to the total.
        """
        weights = [unknown.real(above=0) for _ in range(players)]
        total = sum(weights)
        return {"weights": weights, "quota": unknown.real(above=total / 2 if majority else 0, at_most=total)}

    @classmethod
    def strategy(cls, max_players: int, max_weight: int = 20, *, min_players: int = 1) -> Strategy:
        """Whole positive weights, with a whole quota above half of their total."""
        from hypothesis import strategies as st

        def with_weights(weights: list[int]) -> Strategy:
            quotas = _majorities(sum(weights))
            return st.fixed_dictionaries(
                {"weights": st.just(weights), "quota": st.integers(quotas[0], quotas[-1])}
            )

        return st.lists(st.integers(1, max_weight), min_size=min_players, max_size=max_players).flatmap(
            with_weights
        )


def _majorities(total: int) -> range:
    """The whole quotas above half of the total weight."""
    return range(total // 2 + 1, total + 1)
