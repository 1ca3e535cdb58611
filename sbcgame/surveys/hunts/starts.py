"""Where a run begins: at a random game of the domain, or at the user's."""

import random
from itertools import pairwise
from math import ceil

import attrs

from sbcgame.errors import InputError
from sbcgame.exact import Number
from sbcgame.families.template import leaves
from sbcgame.games.game import Game
from sbcgame.surveys.hunts.filling import size
from sbcgame.surveys.hunts.neighbours import neighbour
from sbcgame.surveys.hunts.points import Filled, Point, PointSpace
from sbcgame.text import counted

# More attempts find a start in a rarer class, and take longer to say that a class is empty.
_FRESH_STARTS = 20
_SPARSE_STARTS = 600
_STEPS_INTO_RANGE = 30  # for each unknown, as is the next
_STEPS_FROM_THE_PLAINEST = 5
_LEAST_SPREAD = 5


def random_start(space: PointSpace, players: int, spread: int, rng: random.Random) -> Filled:
    """A random game of the domain. If none is found, the result's `game` is None.

    It tries three ways in turn: all numbers drawn afresh; a few drawn and the rest as in the plainest game;
    and a walk from the plainest game that never leads further from the domain.
    """
    form = rng.randrange(space.layout(players).form_count)
    for _ in range(_FRESH_STARTS):
        blank = Point(players, form, spread, {}, _random_counts(players, space.kinds, rng))
        found = space.filled(blank, rng)
        for _ in range(_STEPS_INTO_RANGE * len(found.point.values)):
            if found.broken < 2:  # all is in range, though the class may refuse it
                break
            found = _no_further_out(space, found, rng)
        if found.game:
            return found

    plainest = space.filled(blank)
    plain_values = list(plainest.point.values.items())
    # Trees, matchings and the like have few edges, so most numbers stay as they are in the plainest game.
    for _ in range(min(_SPARSE_STARTS, len(plain_values) ** 2)):
        drawn = rng.randint(1, min(len(plain_values), 4 * players))
        kept = dict(rng.sample(plain_values, len(plain_values) - drawn))
        found = space.filled(blank._replace(values=kept), rng)
        if found.game:
            return found

    found = plainest
    for _ in range(_STEPS_FROM_THE_PLAINEST * len(plain_values)):
        found = _no_further_out(space, found, rng)
    return found


def _no_further_out(space: PointSpace, found: Filled, rng: random.Random) -> Filled:
    """One random step from `found`, or `found` itself if the step leads further from the domain."""
    stepped = space.built(neighbour(space, found.point, rng))
    return stepped if stepped.broken <= found.broken else found


def _random_counts(players: int, kinds: int | None, rng: random.Random) -> tuple[int, ...]:
    """How many players each kind has. Half of the time they are level, as in many known bad games."""
    if kinds is None:
        return ()
    kinds = min(kinds, players)
    if rng.random() < 0.5:
        return tuple((players + kind) // kinds for kind in range(kinds))
    cuts = sorted(rng.sample(range(1, players), kinds - 1))
    return tuple(end - start for start, end in pairwise([0, *cuts, players]))


def point_of(space: PointSpace, start: Game) -> Point:
    """The point whose game is `start`, but for the order and the names of its players.

    Raises `InputError` if there is none.
    """
    games = space.games
    game = attrs.evolve(start, names=None)
    counts: tuple[int, ...] = ()
    if space.kinds:
        groups = _interchangeable_players(game)
        if len(groups) > space.kinds:
            raise InputError(
                f"start has {counted(len(groups), 'kind')} of player, but kinds is {space.kinds}"
            )
        game = game.renamed([player for group in groups for player in group])
        counts = _split_further([len(group) for group in groups], space.kinds)

    entries = {path: leaf for path, leaf in leaves(game.parameters) if isinstance(leaf, Number)}
    layout = space.layout(game.player_count)
    values = {}
    for own, shared in zip(layout.slots, space.slots(game.player_count, counts), strict=True):
        if own.address in entries:
            values[shared.address] = entries[own.address]
    spread = max(_LEAST_SPREAD, ceil(max(map(size, values.values()), default=0)))

    for form in range(layout.form_count):
        found = space.filled(Point(game.player_count, form, spread, values, counts))
        if found.game and _numbers_of(found.game) == _numbers_of(game):
            return found.point
    if len(values) < len(found.point.values):
        raise InputError(
            f"a hunt cannot begin from this start: some unknowns of the model {games.model.model}, with "
            "these switches, are not among its parameters"
        )
    raise InputError(f"start is not among the games of the hunt, which are {games}")


def _numbers_of(game: Game) -> dict[str, object]:
    """The game's parameters, without the names of its players."""
    return {field.name: getattr(game, field.name) for field in game.declared() if field.name != "names"}


def _interchangeable_players(game: Game) -> list[list[int]]:
    """The players in groups, such that exchanging two of a group leaves the parameters as they are.

    Unlike `Game.kind`, this serves any model.
    """
    groups: list[list[int]] = []
    for player in game.players:
        for group in groups:
            order = list(game.players)
            order[player] = group[0]
            order[group[0]] = player
            if game.renamed(order) == game:
                group.append(player)
                break
        else:
            groups.append([player])
    return groups


def _split_further(counts: list[int], kinds: int) -> tuple[int, ...]:
    """The largest kind is halved until there are enough, so that a run can make the halves differ."""
    while len(counts) < kinds and max(counts) > 1:
        at = counts.index(max(counts))
        counts[at : at + 1] = [counts[at] - counts[at] // 2, counts[at] // 2]
    return tuple(counts)
