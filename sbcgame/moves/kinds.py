"""The kinds of move that definitions loop over. None yields a forbidden coalition or changes nothing."""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache, partial
from itertools import chain, product
from operator import ge, gt
from typing import TypeAlias

from sbcgame.clock import tick
from sbcgame.games.caches import allowed_in, caches_of
from sbcgame.games.enumeration import Coalitions, partitions_of, positions, subsets
from sbcgame.games.game import Game
from sbcgame.moves.deviation import Deviation, trusted
from sbcgame.moves.payoff_index import willing_groups
from sbcgame.moves.placements import placements
from sbcgame.moves.random_order import RandomOrder, random_order_for
from sbcgame.moves.symmetric_moves import SymmetricMoves, symmetric_moves_for
from sbcgame.partition import Coalition, Fragment, Partition, with_members

_Route: TypeAlias = tuple[Coalition, Coalition]
"""The coalition entered, and the one left."""

_REMEMBERED_PLAYERS = 7  # up to here all partitions are listed once, for all games


def _allowed(game: Game, moves: Iterator[Deviation]) -> Iterator[Deviation]:
    if not caches_of(game).constrained:
        return moves
    return (move for move in moves if move.feasible)


def unilateral_moves(game: Game, partition: Partition, *, alone: bool = True) -> Iterator[Deviation]:
    """One player joins another coalition or, if `alone`, starts a new one.

    An owner of several players moves any of them at once.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[3, 1, 1], volume=4)
    >>> [str(move.result) for move in unilateral_moves(game, game.partition("0,1|2"), alone=False)]
    ['0,2|1', '0|1,2', '0,1,2']
    """
    if game.agents or partition.labelled:
        groups = chain.from_iterable(map(subsets, _owned_within(game, partition)))
        return _allowed(game, placements(game, partition, groups, alone))
    shuffled = random_order_for(partition)
    if shuffled is not None:
        return _allowed(game, _shuffled_single_moves(game, shuffled, alone))
    return _allowed(game, _single_moves(game, partition, alone))


def _owned_within(game: Game, partition: Partition) -> Iterable[Coalition]:
    """For each owner its players, as far as they are in the partition, which may be a fragment."""
    if not game.agents:
        return zip(partition.players)
    if type(partition) is not Fragment:
        return game.agents
    present = set(partition.players)
    return [tuple(filter(present.__contains__, agent)) for agent in game.agents]


def _single_moves(
    game: Game, partition: Partition, alone: bool, only: list[int] | None = None
) -> Iterator[Deviation]:
    """The moves of each player in turn. `only` is for a random order, and holds just one player."""
    for home in partition.coalitions if only is None else map(partition.coalition_of, only):
        for player in only or home:
            tick()
            mover = (player,)
            if alone and len(home) > 1:
                yield trusted(game, partition, mover, (mover,))
            for host in partition.coalitions:
                if host is not home:
                    yield trusted(game, partition, mover, (tuple(sorted(host + mover)),))


def _shuffled_single_moves(game: Game, shuffled: RandomOrder, alone: bool) -> Iterator[Deviation]:
    partition = shuffled.partition

    def move_at(player: int, at: int) -> Deviation | None:
        host = partition.coalitions[at]
        if player not in host:
            return trusted(game, partition, (player,), (tuple(sorted((*host, player))),))
        # The number of a player's own coalition stands for going alone.
        if alone and len(host) > 1:
            return trusted(game, partition, (player,), ((player,),))
        return None

    in_order = partial(_single_moves, game, partition, alone)
    return shuffled.moves(partition.players, lambda _: len(partition), move_at, in_order)


def _hosts(game: Game, partition: Partition, into: Iterable[Coalition]) -> Iterator[Coalition]:
    """The coalitions `into`, with their labels if they need any. The empty one is then each unused label."""
    for host in map(tuple, into):
        if not partition.labelled:
            yield host
        elif host:
            yield partition.coalition_of(host[0])
        else:
            yield from allowed_in(game).openings(partition)


def migrations(
    game: Game,
    partition: Partition,
    *,
    into: Iterable[Coalition] | None = None,
    groups: bool = False,
    firing: bool = False,
) -> Iterator[Deviation]:
    """A player, or with `groups` any players of one coalition, join another of the coalitions `into`.

    With `firing` they may leave out any of its members. The empty tuple stands for a new coalition.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[3, 1, 1], volume=4)
    >>> [str(move.result) for move in migrations(game, game.partition("0,1|2"), into=[(0, 1)], firing=True)]
    ['0,2|1', '0|1,2', '0,1,2']
    """
    hosts = partition if into is None else _hosts(game, partition, into)
    routes: Iterable[_Route] = product(hosts, partition)
    ways = _Migrations(game, partition, groups, firing)
    shuffled = random_order_for(partition)
    if shuffled is not None:
        return _allowed(game, shuffled.moves(list(routes), ways.count, ways.move_at, ways.along))
    symmetric = symmetric_moves_for(partition)
    if symmetric is not None:
        routes = symmetric.routes(routes)
    return _allowed(game, ways.along(routes, symmetric))


class _Migrations:
    """The moves of `migrations`: listed in order or, for a random order, numbered within each route."""

    def __init__(self, game: Game, partition: Partition, groups: bool, firing: bool) -> None:
        self._game = game
        self._partition = partition
        self._groups = groups
        self._firing = firing

    def along(self, routes: Iterable[_Route], symmetric: SymmetricMoves | None = None) -> Iterator[Deviation]:
        game = self._game
        partition = self._partition
        most = allowed_in(game).most
        for host, home in routes:
            if host == home:
                continue
            parts_of: Callable[[Coalition, int, int], Iterable[Coalition]] = subsets
            if symmetric is not None and (not host or host in partition.coalitions):
                parts_of = symmetric.subsets
            teams = parts_of(home, 1, most) if self._groups else zip(home)
            for movers in teams:
                stayers = parts_of(host, 0, most - len(movers)) if self._firing else [host]
                for kept in stayers:
                    tick()
                    if kept or movers != home:
                        yield trusted(game, partition, movers, (with_members(host, kept + movers),))

    def _team_count(self, home: Coalition) -> int:
        if self._groups:
            return (1 << len(home)) - 1
        return len(home)

    def count(self, route: _Route) -> int:
        """How many numbers the route's moves take."""
        host, home = route
        if self._firing:
            return self._team_count(home) << len(host)
        return self._team_count(home)

    def move_at(self, route: _Route, number: int) -> Deviation | None:
        """None if the number stands for a move that changes nothing."""
        host, home = route
        fired_bits, team = divmod(number, self._team_count(home))
        movers = tuple(home[k] for k in positions(team + 1)) if self._groups else (home[team],)
        kept = tuple(member for k, member in enumerate(host) if not fired_bits >> k & 1)
        if host == home or (movers == home and not kept):
            return None
        return trusted(self._game, self._partition, movers, (with_members(host, kept + movers),))


def breakaways(
    game: Game, partition: Partition, *, willing: bool = False, largest: int | None = None
) -> Iterator[Deviation]:
    """Any players leave their coalitions and form one new one; small groups first.

    `willing` keeps only the groups in which nobody loses, and finds them much faster than a loop would.
    `largest` keeps only those of at most so many players.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[3, 1, 1], volume=4)
    >>> [str(move.result) for move in breakaways(game, game.partition("0,1|2"), willing=True)]
    ['0,2|1']
    """
    symmetric = symmetric_moves_for(partition)
    groups = None
    if willing:
        groups = symmetric.willing_groups() if symmetric else willing_groups(game, partition)
    may_lose = willing and groups is None
    if groups is None:
        groups = _allowed_groups(game, partition, symmetric)
    existing = set(partition.coalitions)
    constrained = caches_of(game).constrained
    for group in groups:
        tick()
        if largest is not None and len(group) > largest:
            return
        if group in existing:
            continue
        move = trusted(game, partition, tuple(group), (group,))
        if constrained and not move.feasible:
            continue
        if not (may_lose and move.harms(group)):
            yield move


def _allowed_groups(
    game: Game, partition: Partition, symmetric: SymmetricMoves | None
) -> Iterator[Coalition]:
    """The coalitions that the partition's players could form, small ones first."""
    allowed = allowed_in(game)
    if symmetric is not None:
        return filter(game.allows, symmetric.subsets(partition.players, allowed.least, allowed.most))
    if not caches_of(game).constrained:
        return subsets(partition.players)
    groups = allowed.coalitions(partition.players)
    if partition.labelled:
        return chain.from_iterable(map(allowed.labellings, groups))
    return groups


def joint_moves(
    game: Game, partition: Partition, *, gaining: bool = False, willing: bool = False
) -> Iterator[Deviation]:
    """Any players move at once, each to an existing coalition or a new one; small groups first.

    `gaining` keeps only the moves in which every mover gains, and finds them much faster than a loop would.
    `willing` does the same for the moves in which no mover loses.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[3, 1, 1], volume=4)
    >>> [str(move.result) for move in joint_moves(game, game.partition("0,1|2"), gaining=True)]
    ['0,1,2']
    """
    symmetric = symmetric_moves_for(partition)
    groups = symmetric.subsets(partition.players) if symmetric else subsets(partition.players)
    if not (gaining or willing):
        return _allowed(game, placements(game, partition, groups, alone=True))
    if not game.externalities and not game.agents:
        # What a team gets depends on its own destination alone, so a bad one is dropped at once.
        floor = game.payoff_values(partition)
        return _allowed(game, placements(game, partition, groups, True, floor, gt if gaining else ge))
    moves = _allowed(game, placements(game, partition, groups, alone=True))
    if gaining:
        return (move for move in moves if move.benefits(move.movers))
    return (move for move in moves if not move.harms(move.movers))


@lru_cache(maxsize=256)
def _all_partitions(classes: Coalitions) -> list[Coalitions]:
    return [tuple(sorted(coalitions)) for coalitions in partitions_of(classes)]


def regroupings(game: Game, partition: Partition) -> Iterator[Deviation]:
    """All players agree on any other partition.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[3, 1, 1], volume=4)
    >>> [str(move.result) for move in regroupings(game, game.partition("0,1|2"))]
    ['0,1,2', '0,2|1', '0|1,2', '0|1|2']
    """
    everyone = partition.players
    existing = set(partition.coalitions)
    allowed = allowed_in(game)
    each_by_itself = tuple(zip(everyone))
    others: Iterable[Iterable[Coalition]]
    if allowed.everything and len(everyone) <= _REMEMBERED_PLAYERS:
        others = _all_partitions(each_by_itself)
    else:
        others = allowed.partitions(each_by_itself)
    for coalitions in others:
        tick()
        formed = tuple(coalition for coalition in coalitions if coalition not in existing)
        if formed:
            yield trusted(game, partition, everyone, formed)
