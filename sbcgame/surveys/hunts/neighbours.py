"""The games next to a game: those that a run may step to, and the simpler ones that a find may shrink to."""

import random
from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from math import ceil
from typing import Any

from sbcgame.exact import Number
from sbcgame.games.game import Game
from sbcgame.surveys.hunts.filling import size
from sbcgame.surveys.hunts.layout import RANK
from sbcgame.surveys.hunts.points import Draft, Point, PointSpace

# Shares of the steps, taken from those that change one number.
_SHARE_OF_RECOUNTS = 0.3
_SHARE_OF_EXCHANGES = 0.6


def neighbour(space: PointSpace, point: Point, rng: random.Random) -> Draft:
    """One random step from `point`, which may lead out of the domain.

    It changes the counts of the kinds, exchanges two numbers, or draws one number anew.
    """
    if point.counts and rng.random() < _SHARE_OF_RECOUNTS:
        recounted = _recounted(point, space.games.player_counts, rng)
        if point.form < space.layout(recounted.players).form_count:
            return space.varied(recounted, rng)
    if space.games.game_class.conditions and point.values and rng.random() < _SHARE_OF_EXCHANGES:
        return space.varied(_exchanged(point, rng), rng)
    change = rng.choice([*point.values] or [()])  # the empty address changes nothing
    return space.varied(point, rng, change)


def _exchanged(point: Point, rng: random.Random) -> Point:
    """Two numbers of one parameter trade places. Many classes need that: no tree is one edge from another."""
    values = point.values
    one = rng.choice([address for address, value in values.items() if value] or [*values])
    partners = [address for address, value in values.items() if address[0] == one[0] and value != values[one]]
    other = rng.choice(partners or [one])
    return point._replace(values=values | {one: values[other], other: values[one]})


def _recounted(point: Point, allowed: range, rng: random.Random) -> Point:
    """One count, or all, is stepped, halved, doubled or made like another. No kind dies out."""
    counts = list(point.counts)
    kind = rng.randrange(len(counts))
    move = rng.choice(["step", "step", "halve", "double", "copy", "halve all", "double all", "level all"])
    if move == "step":
        counts[kind] += rng.choice([-1, 1])
    elif move == "halve":
        counts[kind] //= 2
    elif move == "double":
        counts[kind] *= 2
    elif move == "copy":
        counts[kind] = rng.choice(counts)
    elif move == "halve all":
        counts = [count // 2 for count in counts]
    elif move == "double all":
        counts = [count * 2 for count in counts]
    else:
        counts = [point.players // len(counts)] * len(counts)
    counts = [max(1, count) for count in counts]

    # The other kinds make up for a change that leaves the bounds on the players.
    others = [other for other in range(len(counts)) if other != kind] or [kind]
    while sum(counts) < allowed[0]:
        counts[rng.choice(others)] += 1
    while sum(counts) > allowed[-1]:
        spare = [other for other in others if counts[other] > 1]
        counts[rng.choice(spare or [kind])] -= 1
    return point.with_counts(counts)


def smaller_points(space: PointSpace, point: Point) -> Iterator[Point]:
    """The points to which a find may shrink: those with fewer players, then those with smaller numbers."""
    games = space.games
    if point.players > games.min_players and space.layout(point.players - 1).form_count:
        if point.counts:
            yield from _with_lower_counts(point, games.min_players)
        else:
            for rows_only, gone in product((False, True), range(point.players)):
                yield _without_player(games.model, point, gone, rows_only)
    yield from _with_smaller_numbers(space, point)


def _with_lower_counts(point: Point, fewest: int) -> Iterator[Point]:
    """All counts halved, if that leaves the `fewest` players, and then each count by itself less one."""
    halved = [ceil(count / 2) for count in point.counts]
    if sum(halved) >= fewest:
        yield point.with_counts(halved)
    for kind, count in enumerate(point.counts):
        if count:
            yield point.with_counts([*point.counts[:kind], count - 1, *point.counts[kind + 1 :]])


def _with_smaller_numbers(space: PointSpace, point: Point) -> Iterator[Point]:
    """All numbers halved, and then each by itself nearer to zero."""
    values = {address: value for address, value in point.values.items() if address[0] != RANK}
    if not space.games.game_class.numbers and any(size(value) > 1 for value in values.values()):
        halved = {address: _halved(value) for address, value in values.items()}
        yield point._replace(values=point.values | halved)
    among = {slot.address: slot.among for slot in space.slots(point.players, point.counts)}
    for address, value in values.items():
        one_nearer = value - 1 if value > 0 else value + 1
        options = among.get(address) or {0, 1, -1, _halved(value), one_nearer}
        for smaller in sorted((each for each in options if size(each) < size(value)), key=size):
            yield point._replace(values=point.values | {address: smaller})


def _halved(value: Number) -> int:
    """Rounded away from zero, so that no sign is lost."""
    half = ceil(Fraction(size(value), 2))
    return half if value > 0 else -half


def _without_player(model: type[Game], point: Point, gone: int, rows_only: bool) -> Point:
    """The point without the player `gone`, and with the later players renumbered.

    In a per-player parameter, an address's first key is a player. The second is guessed to be one too, as in
    a matrix, unless `rows_only`. A wrong guess does no harm, since each smaller point is judged anew.
    """
    per_player = {RANK, *(field.name for field in model.declared() if field.metadata["per_player"])}

    def names_the_player(key: object) -> bool:
        return gone in key if isinstance(key, tuple) else key == gone

    def renumbered(key: Any) -> Any:
        if isinstance(key, tuple):
            return tuple(map(renumbered, key))
        if type(key) is int and key > gone:
            return key - 1
        return key

    keys_of_players = 1 if rows_only else 2
    values = {}
    for address, value in point.values.items():
        name, *keys = address
        about_players = keys[:keys_of_players] if name in per_player else []
        if not any(map(names_the_player, about_players)):
            values[(name, *map(renumbered, about_players), *keys[len(about_players) :])] = value
    return Point(point.players - 1, 0, point.spread, values)
