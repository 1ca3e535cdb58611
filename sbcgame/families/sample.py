"""A seeded sample of the games within bounds."""

from collections.abc import Callable, Hashable, Iterator
from functools import cached_property

import attrs

from sbcgame.errors import InputError
from sbcgame.extension.bundled import bundled_name
from sbcgame.families.bounds import (
    bounds_of,
    has_own,
    pop_min_players,
    takes_min_players,
    terms_of,
    whole_from,
)
from sbcgame.families.family import Family
from sbcgame.families.game_class import take_class
from sbcgame.families.hypothesis_draws import draw
from sbcgame.families.orders import identity, is_a_renaming
from sbcgame.families.overridden import with_needed_bounds
from sbcgame.games.game import Game
from sbcgame.parameters import Parameters, Strategy
from sbcgame.parts import PayoffRule, WelfareFunction
from sbcgame.registry import current_registry

# Hypothesis repeats itself, so a sample is filled up by further rounds of draws while they bring new games.
# More or longer rounds fill a sample from a small family better, and waste time where it is exhausted.
_MOST_ROUNDS = 12
_LEAST_REFILL = 100
# Hypothesis draws fewer numbers than this for one game, so a higher bound on the players is as good as none.
_MOST_DRAWS = 8192
_UNBOUNDED_PLAYERS = 100  # what such a bound is replaced with
# A large sample comes in instalments, each drawn from the start. Faster growth repeats fewer draws, and makes
# a longer wait between two instalments.
_GROWTH = 8
_LEAST_INSTALMENT = 32


@attrs.frozen(repr=False)
class Sample(Family):
    """Distinct games that hypothesis draws. A sweep over them ends by shrinking what it found."""

    examples: int = 0
    seed: int = 0

    @property
    def source(self) -> str:
        return "strategy" if has_own(self.model, "strategy") else "family"

    @property
    def _draws_every_order(self) -> bool:
        """Whether the draws have their players in any order. A user's strategy may sort them."""
        if self._finite_values:
            return True
        return self.source == "strategy" and bool(bundled_name(getattr(self.model, self.source).__func__))

    @property
    def in_one_order(self) -> bool:
        return not self._draws_every_order and super().in_one_order

    @property
    def corrections(self) -> list[str]:
        return [] if self._draws_every_order else super().corrections

    @property
    def _model_is_in_doubt(self) -> bool:
        return False  # a sample claims nothing about the games that it lacks

    @property
    def terms(self) -> tuple[object, ...]:
        return *super().terms, self.examples, self.seed

    def _models_strategy(self) -> Strategy:
        """Draws of valid members: from the numbers of `among`, the model's `strategy`, or its list."""
        from hypothesis import strategies as st

        if self._finite_values:
            return self._finite_values.strategy(self._player_counts).filter(self._is_valid)
        if self.source == "strategy":
            if self._fewest and not takes_min_players(self.model.strategy):
                return self.model.strategy(**self.bounds).filter(self._is_valid).filter(self._is_large_enough)
            bounds = self.bounds
            if takes_min_players(self.model.strategy) and bounds["max_players"] > _MOST_DRAWS:
                if self.min_players > _MOST_DRAWS:
                    raise InputError(f"a sample has at most {_MOST_DRAWS:,} players; use a distribution")
                bounds = bounds | {"max_players": max(self.min_players, _UNBOUNDED_PLAYERS)}
            drawn = self.model.strategy(**bounds, **self._fewest)
            return drawn.filter(self._is_valid) if self._validates else drawn
        members = list(self._with_restored())
        return st.sampled_from(members) if members else st.nothing()

    def strategy(self) -> Strategy:
        """The hypothesis strategy for members. It shuffles their players if some part may tell them apart."""
        from hypothesis import strategies as st

        def in_any_order(member: Parameters) -> Strategy:
            game = self.build(member)

            def reordered(order: list[int]) -> Parameters:
                if ordered or is_a_renaming(game, order):
                    return game.renamed(order).parameters
                return member

            return st.permutations(game.players).map(reordered)

        found = self._models_strategy()
        if self._fixed_counts:
            found = found.filter(self._fits)
        ordered = self.every_order or self._counts({**self.fixed, "names": None})
        if (ordered or not self.game_class.anonymous) and not self._draws_every_order:
            found = found.flatmap(in_any_order)
        return found

    def _round(self, number: int, wanted: Callable[[Parameters], bool], shrink: bool = False) -> bool:
        """Show `wanted` the draws of one round, which has a seed of its own. Returns whether it took one."""
        count = max(self.examples, _LEAST_REFILL) if number else self.examples

        def wanted_in_the_class(member: Parameters) -> bool:
            """A filter on the strategy would let hypothesis try for minutes in a narrow class."""
            return self.build(member) in self.game_class and wanted(member)

        with self._within_memory():
            seed = self.seed + number * 2**64
            return draw(
                self.strategy, seed, count, wanted_in_the_class if self.game_class else wanted, shrink
            )

    def explore(self, interesting: Callable[[Parameters], bool]) -> None:
        """Show `interesting` the sample; once it says yes, show it ever simpler games instead."""
        _, rounds = self._first(self.examples)
        for number in range(rounds):
            if self._round(number, interesting, shrink=True):
                break

    @cached_property
    def _whole_sample(self) -> list[tuple[list[Parameters], int]]:
        """A cache for the result of `_first` once that is the whole sample. It is a list, as the class is
        frozen.
        """
        return []

    @property
    def _fruitless_rounds(self) -> int:
        """How many rounds at the start may bring no new game. A narrow class may contain few of the draws."""
        return _MOST_ROUNDS // 2 if self.game_class else 0

    def _first(self, count: int) -> tuple[list[Parameters], int]:
        """The sample's first `count` members, or all if there are fewer, and the number of rounds that it
        took.
        """
        if self._whole_sample:
            return self._whole_sample[0]
        drawn: dict[Hashable, Parameters] = {}

        def fills(member: Parameters) -> bool:
            drawn.setdefault(identity(self.build(member)), member)
            return len(drawn) >= count

        for number in range(_MOST_ROUNDS):
            before = len(drawn)
            is_full = self._round(number, fills)
            is_exhausted = len(drawn) == before and number >= self._fruitless_rounds
            if is_full or is_exhausted:
                break
        found = list(drawn.values()), number + 1
        if count == self.examples or len(drawn) < count:
            self._whole_sample.append(found)
        return found

    def members(self) -> Iterator[Parameters]:
        """The parameters of the sample's games.

        Hypothesis cannot pause. So a large sample is drawn several times, ever longer, to get its first games
        early.
        """
        if not (bundled_name(self.model) and self._trusts_the_conditions):
            self._whole_sample.clear()  # a user's code may read other values by now
        done = 0
        counts = [self.examples]
        while counts[0] >= _GROWTH * _LEAST_INSTALMENT:
            counts.insert(0, counts[0] // _GROWTH)
        for count in counts:
            members, _ = self._first(count)
            yield from members[done:]
            done = len(members)

    def __str__(self) -> str:
        return f"a sample with seed {self.seed} of {self._description}"


def random_games(
    model: type[Game] | str | None,
    /,
    max_players: int,
    *,
    examples: int = 200,
    seed: int = 0,
    payoff: PayoffRule | str | None = None,
    welfare: WelfareFunction | str | None = None,
    **bounds: object,
) -> Sample:
    """Different games of a model within bounds, drawn by hypothesis.

    examples: how many; there are fewer if the draws bring no more.
    seed: it fixes the games, under one version of hypothesis.
    bounds: `min_players`, the other arguments of the model's `strategy`, and parameters that are the same in
        all games.

    The other arguments are those of `all_games`.

    >>> import sbcgame
    >>> len(sbcgame.random_games("sbc", max_players=6, max_volume=20, examples=10, seed=1))
    10
    """
    found = current_registry().model(model)
    method = "strategy" if has_own(found, "strategy") else "family"
    given = with_needed_bounds(
        found, bounds_of(getattr(found, method)), {"max_players": max_players, **bounds}
    )
    fewest = pop_min_players(found, method, given)
    game_class = take_class(found, given)
    terms = terms_of(found, bounds_of(getattr(found, method)), payoff, welfare, given)
    return Sample(
        *terms,
        examples=whole_from("examples", examples, 1),
        seed=whole_from("seed", seed),
        min_players=fewest,
        game_class=game_class,
    )
