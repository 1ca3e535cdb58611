"""A game as a value for each of its model's unknowns, and the games next to it."""

import random
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import islice
from math import ceil, floor
from typing import Any, NamedTuple, TypeAlias

import attrs

from sbcgame.clock import tick
from sbcgame.errors import InputError
from sbcgame.exact import Number
from sbcgame.families.symbolic import SymbolicGames
from sbcgame.families.template import leaves, template_of
from sbcgame.games.game import Game, is_refusal
from sbcgame.games.models import new_game
from sbcgame.parameters import converted

Address: TypeAlias = tuple[Any, ...]
"""Where an unknown stands among the parameters, as ("values", 2, 3); or RANK, a player and a thing."""
Values: TypeAlias = dict[Address, Number]

RANK = "a rank"
_FRESH_STARTS, _STEPS_INTO_RANGE, _STEPS_FROM_THE_PLAINEST = 20, 30, 5


def size(number: Number) -> Number:
    return max(number, -number)


class Point(NamedTuple):
    """`spread` is how far an unknown goes where its range has no end."""

    players: int
    form: int
    spread: int
    values: Values


class _Filler:
    """It stands for `Unknowns`. A value that is missing or out of range is drawn, or plain without `rng`."""

    def __init__(self, space: "PointSpace", point: Point, rng: random.Random | None, change: Address) -> None:
        self._space, self._given, self._spread = space, point.values, point.spread
        self._rng, self._change, self._addresses, self._rankings = rng, change, iter(space.addresses), 0
        self.values: Values = {}
        self.broken = 0
        """How many ranges and assumptions do not hold."""

    def real(
        self,
        *,
        above: Number | None = None,
        at_least: Number | None = None,
        below: Number | None = None,
        at_most: Number | None = None,
        among: Iterable[Number] = (),
    ) -> Number:
        address, own = next(self._addresses), tuple(among)

        def fits(value: Number) -> bool:
            if (above is not None and value <= above) or (at_least is not None and value < at_least):
                return False
            if (below is not None and value >= below) or (at_most is not None and value > at_most):
                return False
            return not own or value in own

        value = self._given.get(address)
        if address in self._space.fixed:
            self.broken += not fits(value := self._space.fixed[address])
            return value
        if value is None or address == self._change or not fits(value):
            ends = above if at_least is None else at_least, below if at_most is None else at_most
            options = list(filter(fits, self._space.among.get(address) or own or self._window(*ends, value)))
            self.broken += not options
            value = self._picked(options or [1], value)
        self.values[address] = value
        return value

    def _window(self, low: Number | None, high: Number | None, near: Number | None) -> Sequence[Number]:
        """Whole numbers, unless the range has none. Of a wide range a few, some of them `near` the last."""
        spread = self._spread
        first = ceil(low) if low is not None else -spread if high is None else min(0, floor(high)) - spread
        last = floor(high) if high is not None else max(first, 0) + spread
        if last - first < 2 and low is not None and high is not None:
            inner = [Fraction(low * (4 - step) + high * step, 4) for step in (1, 2, 3)]
            return [*range(first, last + 1), *inner] if high - low <= 1 else range(first, last + 1)
        if last - first < 8 or self._rng is None:
            return range(first, min(last, first + 2 * spread + 8) + 1)
        close = [] if near is None else [floor(near) + step for step in (-2, -1, 1, 2)]
        return [
            *(each for each in close if first <= each <= last),
            *(self._rng.randint(first, last) for _ in "1234"),
        ]

    def _picked(self, options: list[Number], last: Number | None) -> Number:
        if self._rng is None:
            return min(options, key=size)
        return self._rng.choice([each for each in options if each != last] or options)

    def ranks(self, things: Iterable[Hashable]) -> dict[Hashable, Number]:
        addresses = [(RANK, self._rankings, thing) for thing in things]
        self._rankings += 1
        rng, given = self._rng, self._given
        levels = [
            given[a] if a in given else rng.randrange(10**6) if rng else -at for at, a in enumerate(addresses)
        ]
        if rng and self._change in addresses:  # level with another, or just beside it
            levels[addresses.index(self._change)] = rng.choice(levels) + Fraction(rng.randint(-1, 1), 2)
        place = {level: at for at, level in enumerate(sorted(set(levels)))}
        self.values |= {address: place[level] for address, level in zip(addresses, levels, strict=True)}
        return {address[2]: self.values[address] - self.values[addresses[0]] for address in addresses}

    def assume(self, *conditions: object) -> None:
        self.broken += sum(not condition for condition in conditions)


class Draft(NamedTuple):
    """A point's parameters, and how many ranges and assumptions they break."""

    point: Point
    parameters: Mapping[str, Any]
    broken: int


class Filled(NamedTuple):
    """`game` is None outside the domain, and `broken` says roughly how far."""

    point: Point
    game: Game | None
    broken: int = 0


class PointSpace:
    """The games of one number of players."""

    def __init__(self, games: SymbolicGames, players: int) -> None:
        self.games, self.players = games, players
        template = template_of(games.model, players, tuple(games.switches.items()))  # type: ignore[arg-type]
        self.form_count = len(template.forms)
        places = {blank.position: path for path, blank in reversed(list(template.places()))}
        self.addresses: list[Address] = [places.get(at, ("", at)) for at in range(len(template.blanks))]
        fields = attrs.fields_dict(games.model)
        given = {
            name: converted(fields[name], games.fixed[name]) for name in games.fixed.keys() & fields.keys()
        }
        self.fixed: Values = {path: leaf for path, leaf in leaves(given) if isinstance(leaf, Number)}
        numbers, self.among = games.game_class.numbers, dict[Address, Sequence[Number]]()
        if numbers:
            self.among = {each: numbers.among for each in self.addresses if each[0] in numbers.parameters}
        made = (leaf for path, leaf in template.places() if numbers and path[0] in numbers.parameters)
        self._computes_numbers = self.form_count > 1 or any(leaf.position is None for leaf in made)
        self._computes_numbers |= bool(numbers and given.keys() & set(numbers.parameters))

    def filled(self, point: Point, rng: random.Random | None = None) -> Filled:
        """With its gaps filled."""
        return self.built(*self.varied(point, rng, ()))

    def neighbour(self, point: Point, rng: random.Random) -> Draft:
        return self.varied(point, rng, rng.choice([*point.values] or [()]))

    def varied(self, point: Point, rng: random.Random | None, change: Address) -> Draft:
        """With another value at `change`."""
        tick()
        games, filler = self.games, _Filler(self, point, rng, change)
        try:
            found = games.model.unknowns(self.players, filler, **games.switches)  # type: ignore[attr-defined]
            form = found if isinstance(found, Mapping) else next(islice(found, point.form, None))
        except ZeroDivisionError:
            return Draft(point, {}, 1)
        return Draft(point._replace(values=filler.values), form, filler.broken)

    def built(self, point: Point, form: Mapping[str, Any], broken: int) -> Filled:
        if broken:
            return Filled(point, None, 1 + broken)
        games = self.games
        try:
            game = new_game(
                games.model, payoff=games.payoff, welfare=games.welfare, **{**form, **games.fixed}
            )
        except InputError as error:
            if not is_refusal(error):
                raise
            return Filled(point, None, 1)
        if game.player_count != self.players:
            count = game.player_count
            raise InputError(
                f"the parameters given are for {count} players; set min_players and max_players so"
            )
        inside = not self._computes_numbers or games.game_class.has_the_numbers(game)
        return (
            Filled(point, game)
            if inside and games.game_class.meets_the_conditions(game)
            else Filled(point, None, 1)
        )

    def _nearer(self, found: Filled, rng: random.Random) -> Filled:
        """A step that leads no further from the domain."""
        return min(self.built(*self.neighbour(found.point, rng)), found, key=lambda each: each.broken)

    def start(self, spread: int, rng: random.Random) -> Filled:
        """A random game. Where chance seldom meets the class, it is walked to from the plainest game."""
        blank = Point(self.players, rng.randrange(self.form_count), spread, {})
        for _ in range(_FRESH_STARTS):
            found = self.filled(blank, rng)
            for _ in range(_STEPS_INTO_RANGE * len(found.point.values)):
                if found.broken < 2:
                    break
                found = self._nearer(found, rng)
            if found.game:
                return found
        found = self.filled(blank)
        for _ in range(_STEPS_FROM_THE_PLAINEST * len(found.point.values)):
            found = self._nearer(found, rng)
        return found

    def simpler(self, point: Point) -> Iterator[Point]:
        """All numbers halved, and then each by itself nearer to zero."""
        values = {address: value for address, value in point.values.items() if address[0] != RANK}
        if not self.among and any(size(value) > 1 for value in values.values()):
            yield point._replace(values=point.values | {a: _towards_zero(v, 2) for a, v in values.items()})
        for address, value in values.items():
            options = self.among.get(address) or {
                0,
                1,
                -1,
                _towards_zero(value, 2),
                value - (value > 0) + (value < 0),
            }
            for smaller in sorted((each for each in options if size(each) < size(value)), key=size):
                yield point._replace(values=point.values | {address: smaller})


def _towards_zero(value: Number, factor: int) -> int:
    return ceil(abs(Fraction(value, factor))) * (1 if value > 0 else -1)


def without_player(model: type[Game], point: Point, gone: int, rows_only: bool) -> Point:
    """A guess: the entries of a player's own entry are taken to be about players too, unless `rows_only`."""
    own = {RANK, *(field.name for field in model.declared() if field.metadata["per_player"])}

    def players_in(key: object) -> list[int]:
        return [each for each in (key if isinstance(key, tuple) else [key]) if type(each) is int]

    def moved(key: Any) -> Any:
        return (
            tuple(map(moved, key))
            if isinstance(key, tuple)
            else key - (key > gone)
            if type(key) is int
            else key
        )

    values = {}
    for address, value in point.values.items():
        end = 1 if address[0] not in own else 2 if rows_only else 3
        if not any(gone in players_in(key) for key in address[1:end]):
            values[(address[0], *map(moved, address[1:end]), *address[end:])] = value
    return Point(point.players - 1, 0, point.spread, values)
