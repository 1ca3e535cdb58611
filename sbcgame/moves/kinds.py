"""The kinds of move that definitions loop over. None yields a forbidden coalition or changes nothing."""

from collections.abc import Iterable, Iterator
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
from sbcgame.partition import Coalition, Partition, with_members

_Route: TypeAlias = tuple[Coalition, Coalition]
"""The coalition entered, and the one left."""

_REMEMBERED_PLAYERS = 7  # up to here all partitions are listed once, for all games


def _allowed(game: Game, moves: Iterator[Deviation]) -> Iterator[Deviation]:
    return (move for move in moves if move.feasible) if caches_of(game).constrained else moves


def unilateral_moves(game: Game, partition: Partition, *, alone: bool = True) -> Iterator[Deviation]:
    """One player joins another coalition or, if `alone`, starts a new one.

    An owner of several players moves any of them at once.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[3, 1, 1], volume=4)
    >>> [str(move.result) for move in unilateral_moves(game, game.partition("0,1|2"), alone=False)]
    ['0,2|1', '0|1,2', '0,1,2']
    """
    if game.agents or partition.labelled:
        groups = (group for agent in game.agents or zip(partition.players) for group in subsets(agent))
        return _allowed(game, placements(game, partition, groups, alone))
    if shuffled := random_order_for(partition):
        return _allowed(game, _shuffled_single_moves(game, shuffled, alone))
    return _allowed(game, _single_moves(game, partition, alone))


def _single_moves(
    game: Game, partition: Partition, alone: bool, only: list[int] | None = None
) -> Iterator[Deviation]:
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
        return trusted(game, partition, (player,), ((player,),)) if alone and len(host) > 1 else None

    in_order = partial(_single_moves, game, partition, alone)
    return shuffled.moves(partition.players, lambda _: len(partition), move_at, in_order)


def _hosts(game: Game, partition: Partition, into: Iterable[Coalition]) -> Iterator[Coalition]:
    for host in map(tuple, into):
        if not partition.labelled:
            yield host
        else:
            yield from [partition.coalition_of(host[0])] if host else allowed_in(game).openings(partition)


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

    most = allowed_in(game).most

    def moves(routes: Iterable[_Route]) -> Iterator[Deviation]:
        for host, home in routes:
            if host == home:
                continue
            for movers in subsets(home, largest=most) if groups else zip(home):
                for kept in subsets(host, 0, most - len(movers)) if firing else [host]:
                    tick()
                    if kept or movers != home:
                        yield trusted(game, partition, movers, (with_members(host, kept + movers),))

    def choices(home: Coalition) -> int:
        return (1 << len(home)) - 1 if groups else len(home)

    def move_at(route: _Route, at: int) -> Deviation | None:
        host, home = route
        left_out, choice = divmod(at, choices(home))
        movers = tuple(home[k] for k in positions(choice + 1)) if groups else (home[choice],)
        kept = tuple(member for k, member in enumerate(host) if not left_out >> k & 1)
        if host == home or not (kept or movers != home):
            return None
        return trusted(game, partition, movers, (with_members(host, kept + movers),))

    routes = product(partition if into is None else _hosts(game, partition, into), partition)
    if shuffled := random_order_for(partition):
        drawn = shuffled.moves(
            list(routes), lambda way: choices(way[1]) << firing * len(way[0]), move_at, moves
        )
        return _allowed(game, drawn)
    return _allowed(game, moves(routes))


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
    known = willing_groups(game, partition) if willing else None
    existing, free = set(partition.coalitions), not caches_of(game).constrained
    every = subsets(partition.players) if free else allowed_in(game).coalitions(partition.players)
    if partition.labelled:
        every = chain.from_iterable(map(allowed_in(game).labellings, every))
    for group in every if known is None else known:
        tick()
        if largest is not None and len(group) > largest:
            return
        if group not in existing:
            move = trusted(game, partition, tuple(group), (group,))
            if (free or move.feasible) and not (willing and known is None and move.harms(group)):
                yield move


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
    local = (gaining or willing) and not game.externalities and not game.agents
    floor = game.payoff_values(partition) if local else None
    found = placements(game, partition, subsets(partition.players), True, floor, gt if gaining else ge)
    moves = _allowed(game, found)
    if local or not (gaining or willing):
        return moves
    return (
        move for move in moves if (move.benefits(move.movers) if gaining else not move.harms(move.movers))
    )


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
    everyone, existing = partition.players, set(partition.coalitions)
    allowed, classes = allowed_in(game), tuple(zip(everyone))
    few = allowed.everything and len(everyone) <= _REMEMBERED_PLAYERS
    for coalitions in _all_partitions(classes) if few else allowed.partitions(classes):
        tick()
        if formed := tuple(coalition for coalition in coalitions if coalition not in existing):
            yield trusted(game, partition, everyone, formed)
