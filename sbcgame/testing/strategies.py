"""Hypothesis strategies for games and partitions."""

from collections.abc import Callable
from itertools import islice
from typing import cast

from hypothesis import strategies as st

from sbcgame.analysis.starting import allowed_partitions
from sbcgame.families.sample import random_games
from sbcgame.games.caches import allowed_in
from sbcgame.games.game import Game
from sbcgame.parameters import Parameters
from sbcgame.partition import Coalition, Partition

_MOST_LABELLINGS = 120  # of one partition, to draw from: all those of five coalitions, and quick to list


def games(model: type[Game] | str, /, max_players: int = 6, **options: object) -> st.SearchStrategy[Game]:
    """Games of the model. `options` are `payoff`, `welfare` and the model's bounds, as for `random_games`.

    >>> from hypothesis import given, settings
    >>> @settings(max_examples=5, database=None, deadline=None)
    ... @given(games("sbc", max_players=3, max_volume=9))
    ... def test_sizes(game):
    ...     assert max(game.sizes) < game.volume
    >>> test_sizes()
    """
    sample = random_games(model, max_players, **cast(Parameters, options))
    return sample.strategy().map(sample.build)


def partitions(game: Game) -> st.SearchStrategy[Partition]:
    """Partitions that the game allows.

    >>> import sbcgame
    >>> from hypothesis import given, settings
    >>> @settings(max_examples=5, database=None, deadline=None)
    ... @given(partitions(sbcgame.new_game("sbp", sizes=[1, 1, 1], volume=2)))
    ... def test_bins(partition):
    ...     assert len(partition) >= 2
    >>> test_bins()
    """
    rules = allowed_in(game)

    def place(choices: list[int], fits: Callable[[Coalition], bool]) -> Partition:
        """Each player joins the coalition that its choice names, if that `fits`, and else stays alone."""
        coalitions: list[Coalition] = []
        for player, choice in enumerate(choices):
            at = choice % (len(coalitions) + 1)
            if at < len(coalitions) and fits((*coalitions[at], player)):
                coalitions[at] += (player,)
            else:
                coalitions.append((player,))
        return Partition(coalitions)

    def allowed(choices: list[int], shift: int = 0) -> Partition:
        """An allowed partition for the choices. `shift` picks one of its labellings."""
        # An allowed coalition need not grow through allowed ones, so the free placing comes first.
        for partition in (place(choices, bool), place(choices, rules.coalition)):
            fits = len(partition) <= rules.most_coalitions and all(map(rules.coalition, partition))
            if not fits:
                continue
            labellings = list(islice(rules.completed(partition.coalitions), _MOST_LABELLINGS))
            if labellings:
                return labellings[shift % len(labellings)]
        # Neither is allowed, so search for a partition, with the players in an order that the choices give.
        order: list[int] = []
        for player, choice in enumerate(choices):
            order.insert(choice, player)
        return next(allowed_partitions(game, order))

    if game.forbidden(game.initial_partition()) and not any(allowed_partitions(game, game.players)):
        return st.nothing()
    choices = st.tuples(*(st.integers(0, player) for player in game.players)).map(list)
    if rules.labels:
        return st.builds(allowed, choices, st.integers(0, _MOST_LABELLINGS))
    return choices.map(allowed)


def games_with_partitions(
    model: type[Game] | str, /, max_players: int = 6, **options: object
) -> st.SearchStrategy[tuple[Game, Partition]]:
    """Pairs of a game and a partition that it allows. The arguments are those of `games`.

    >>> from hypothesis import given, settings
    >>> @settings(max_examples=5, database=None, deadline=None)
    ... @given(games_with_partitions("sbc", max_players=3))
    ... def test_payoffs(pair):
    ...     game, partition = pair
    ...     assert sum(game.payoffs(partition)) == game.welfare(partition)
    >>> test_payoffs()
    """
    return games(model, max_players, **options).flatmap(
        lambda game: st.tuples(st.just(game), partitions(game))
    )
