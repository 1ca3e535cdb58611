"""Allowed partitions: to start from where the model's own start will not do, and to go on after a move."""

import random
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from math import comb
from typing import Literal, TypeAlias

from sbcgame.caching import cached_per_game
from sbcgame.clock import tick
from sbcgame.errors import InputError, NoPartition
from sbcgame.games.allowed import Allowed
from sbcgame.games.caches import allowed_in
from sbcgame.games.enumeration import Coalitions, depth_first
from sbcgame.games.game import Game
from sbcgame.moves.deviation import Deviation
from sbcgame.partition import Coalition, Partition, with_members
from sbcgame.solver.set_partitioning import SetPartitioning

_Node: TypeAlias = tuple[Coalitions, Coalition]
"""The coalitions chosen, and the players left."""

# Up to here backtracking is quick whatever the model forbids.
_FEW_PLAYERS = 12
# More trades find an allowed partition more often, and hold up the exact search for longer where none exists.
_SHUFFLES_PER_PLAYER = 50
_MOST_SHUFFLES = 20_000
# The integer program is set up only if so many groups of each size are tried, and so many are allowed in all.
_MOST_SUBSETS = 200_000
_MOST_COALITIONS = 30_000
_SETTLED = "where it settles"  # no attribute of a move can have this name


def no_partition(game: Game) -> InputError:
    """The error for a game that allows no partition, with the constraints that may be to blame."""
    given = game._sbcgame_constraints.given
    terms = ", ".join(f"{name}={value}" for name, value in given.items() if name != "remainder")
    message = "the model allows no partition of these players"
    if terms:
        message += f" with {terms}"
    return NoPartition(message)


def allowed_partitions(game: Game, order: Sequence[int], kept: Coalitions = ()) -> Iterator[Partition]:
    """Every allowed partition that has the coalitions `kept`, and the players in `order` in others."""
    first = _quick_answer(game, order, kept)
    if isinstance(first, Partition):
        yield first
    if first is not False:
        yield from (found for found in _by_backtracking(allowed_in(game), order, kept) if found != first)


@cached_per_game
def surely_no_partition(game: Game) -> bool:
    """A test for large games, on which a search through the partitions would not end."""
    if game.player_count <= _FEW_PLAYERS or allowed_in(game).everything:
        return False
    if not game.forbidden(game.initial_partition()):
        return False
    return _quick_answer(game, game.players, ()) is False


def _quick_answer(game: Game, players: Sequence[int], kept: Coalitions) -> Partition | Literal[False] | None:
    """An allowed partition, False if there is none, or None to leave it to backtracking."""
    allowed = allowed_in(game)
    if not allowed.can_split(len(players), len(kept)):
        return False
    if len(players) <= _FEW_PLAYERS or not (allowed.by_model or allowed.by_partition):
        return None
    found = _by_shuffling(allowed, players, kept)
    if found is not None:
        return found
    options = _few_coalitions(allowed, players)
    if options is None:
        return None
    cover = _exact_cover(players, options, allowed.most_coalitions - len(kept))
    if cover is None:
        return False
    return next(allowed.completed((*kept, *cover)), None)


def _by_backtracking(allowed: Allowed, order: Sequence[int], kept: Coalitions) -> Iterator[Partition]:
    """Players take their turn in `order`, and try the fewest partners first."""
    # The players left, and where it matters the number of coalitions used, that have led to no partition.
    hopeless: set[tuple[Coalition, int]] = set()
    completed = 0

    def children(node: _Node) -> Iterator[_Node]:
        chosen, left = node
        state = left, 0 if allowed.separable else len(chosen)
        if not left or state in hopeless:
            return
        before = completed
        for coalition in allowed.coalitions(left[1:], left[:1], allowed.sizes(len(left), len(chosen))):
            yield (*chosen, coalition), tuple(player for player in left if player not in coalition)
        if completed == before:
            hopeless.add(state)

    root: _Node = (kept, tuple(order))
    for chosen, left in depth_first(root, children):
        if not left:
            completed += 1
            yield from allowed.completed(chosen)


def _by_shuffling(allowed: Allowed, players: Sequence[int], kept: Coalitions) -> Partition | None:
    """A local search, with the most, the fewest and a middling number of coalitions."""
    most = min(len(players) // allowed.least, allowed.most_coalitions - len(kept))
    fewest = (len(players) + allowed.most - 1) // allowed.most
    rng = random.Random(0)
    for count in dict.fromkeys([most, fewest, (most + fewest) // 2, min(most, fewest + 1)]):
        found = _shuffled_into(count, allowed, players, kept, rng)
        if found is not None:
            return found
    return None


def _shuffled_into(
    count: int, allowed: Allowed, players: Sequence[int], kept: Coalitions, rng: random.Random
) -> Partition | None:
    """Deal the players into so many groups, and trade between them while no more become forbidden."""
    groups = [tuple(sorted(players[start::count])) for start in range(count)]
    faulty = {at for at, group in enumerate(groups) if not allowed.coalition(group)}
    for _ in range(min(_SHUFFLES_PER_PLAYER * len(players), _MOST_SHUFFLES)):
        tick()
        if not faulty:
            found = next(allowed.completed((*kept, *filter(None, groups))), None)
            if found is not None:
                return found
        one = rng.choice(sorted(faulty) or range(count))
        other = rng.randrange(count)
        if one == other:
            continue
        traded = dict(zip((one, other), _traded(groups[one], groups[other], rng), strict=True))
        faulty_after = {at for at, group in traded.items() if group and not allowed.coalition(group)}
        sized = all(allowed.least <= len(group) <= allowed.most for group in traded.values() if group)
        if sized and len(faulty_after) <= len(faulty & traded.keys()):
            groups[one] = traded[one]
            groups[other] = traded[other]
            faulty = (faulty - traded.keys()) | faulty_after
    return None


def _traded(one: Coalition, other: Coalition, rng: random.Random) -> list[Coalition]:
    """A player of the first goes over to the second, perhaps in exchange for one of those."""
    going = rng.sample(one, min(len(one), 1))
    coming = rng.sample(other, min(len(other), rng.randrange(2)))
    moving = {*going, *coming}
    return [tuple(sorted(moving.symmetric_difference(group))) for group in (one, other)]


def _few_coalitions(allowed: Allowed, players: Sequence[int]) -> list[Coalition] | None:
    """The allowed coalitions of these players; None if they are too many to list."""
    sizes = range(allowed.least, min(allowed.most, len(players)) + 1)
    if not allowed.hereditary and any(comb(len(players), size) > _MOST_SUBSETS for size in sizes):
        return None
    found = list(islice(allowed.coalitions(sorted(players)), _MOST_COALITIONS + 1))
    return found if len(found) <= _MOST_COALITIONS else None


def _exact_cover(players: Sequence[int], options: Sequence[Coalition], most: int) -> list[Coalition] | None:
    """At most `most` of the options that hold each player once; None if there are none."""
    program = SetPartitioning(options, dict.fromkeys(players, 1), most)
    values = program.solve()
    if values is None:
        return None
    return [options[position] for position in program.taken(values)]


def settled(move: Deviation) -> Partition | None:
    """Where a feasible move leads: its result, once those left in a forbidden remainder have found a place.

    They regroup among themselves; failing that, they join another coalition, or regroup with one or with all.
    The coalitions that the move formed stay as they are, and None says that no allowed partition has them.
    """
    if not allowed_in(move.game).free:
        return move.result
    # The dynamics ask twice: whether the move can be made, and where it leads.
    if _SETTLED not in vars(move):
        vars(move)[_SETTLED] = _regrouped(move)
    found: Partition | None = vars(move)[_SETTLED]
    return found


def _regrouped(move: Deviation) -> Partition | None:
    """The first way that works is taken, so the players' numbers decide among several."""
    game = move.game
    result = move.result
    allowed = allowed_in(game)
    if allowed.partition(result):
        return result
    stranded = [coalition for coalition in move.changed if not game.allows(coalition)]
    others = [coalition for coalition in result if coalition not in (*stranded, *move.formed)]

    def without(pool: list[Coalition]) -> Coalitions:
        return tuple(coalition for coalition in result if coalition not in pool)

    def regrouped(pool: list[Coalition]) -> Iterator[Partition]:
        return allowed_partitions(game, list(chain(*pool)), without(pool))

    def joined(host: Coalition) -> Partition:
        return Partition([*without([host, *stranded]), with_members(host, chain(host, *stranded))])

    def ways() -> Iterator[Partition]:
        yield from regrouped(stranded)
        yield from filter(allowed.partition, map(joined, others))
        for other in others:
            yield from regrouped([*stranded, other])
        yield from regrouped(stranded + others)

    return next(ways(), None)
