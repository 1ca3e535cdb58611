"""The candidates and features that the core's own plugin offers. The cheapest to prove come first."""

from sbcgame.exact import Number, Value
from sbcgame.extension.decorators import potential, potential_feature
from sbcgame.games.game import Game
from sbcgame.games.models import SharingGame
from sbcgame.partition import Coalition, Partition


@potential("more-coalitions", anonymous=True, local=True)
def more_coalitions(game: Game, partition: Partition) -> int:
    """The number of coalitions."""
    return len(partition)


@potential("fewer-coalitions", anonymous=True, local=True)
def fewer_coalitions(game: Game, partition: Partition) -> int:
    """Minus the number of coalitions."""
    return -len(partition)


def _loads(game: SharingGame, partition: Partition) -> list[Number]:
    return [sum(map(game.weight, coalition)) for coalition in partition]


@potential("heavier-coalitions", models=SharingGame, anonymous=True, local=True)
def heavier_coalitions(game: SharingGame, partition: Partition) -> tuple[Number, ...]:
    """The coalitions' total weights, the heaviest first, compared lexicographically."""
    return tuple(sorted(_loads(game, partition), reverse=True))


@potential("lighter-coalitions", models=SharingGame, anonymous=True, local=True)
def lighter_coalitions(game: SharingGame, partition: Partition) -> tuple[Number, ...]:
    """Minus the coalitions' positive total weights, the heaviest first, and 0; compared lexicographically."""
    return (*sorted([-load for load in _loads(game, partition) if load > 0]), 0)


@potential("lowest-payoffs", anonymous=True, local=True)
def lowest_payoffs(game: Game, partition: Partition) -> tuple[Value, ...]:
    """The payoffs, the lowest first, compared lexicographically."""
    return tuple(sorted(game.agent_values(partition)))


@potential("highest-payoffs", anonymous=True, local=True)
def highest_payoffs(game: Game, partition: Partition) -> tuple[Value, ...]:
    """The payoffs, the highest first, compared lexicographically."""
    return tuple(sorted(game.agent_values(partition), reverse=True))


def _likers(game: Game, pair: Coalition, count: int) -> int:
    """1 if just so many of the two get more together than alone. A model need not pay what it forbids."""
    if not all(game.allows(coalition) for coalition in (pair, pair[:1], pair[1:])):
        return 0
    together = game.coalition_values(pair)
    liking = sum(1 for one in pair if together[one] > game.coalition_values((one,))[one])
    return 1 if liking == count else 0


@potential_feature("mutual", pairs=True, anonymous=True)
def mutual(game: Game, pair: Coalition) -> int:
    """The number of pairs within a coalition in which both prefer the pair to being alone."""
    return _likers(game, pair, 2)


@potential_feature("one-sided", pairs=True, anonymous=True)
def one_sided(game: Game, pair: Coalition) -> int:
    """The number of pairs within a coalition in which just one prefers the pair to being alone."""
    return _likers(game, pair, 1)


@potential_feature("averse", pairs=True, anonymous=True)
def averse(game: Game, pair: Coalition) -> int:
    """The number of pairs within a coalition in which neither prefers the pair to being alone."""
    return _likers(game, pair, 0)


@potential_feature("coalitions", anonymous=True)
def coalitions(game: Game, coalition: Coalition) -> int:
    """The number of coalitions."""
    return 1
