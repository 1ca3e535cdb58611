"""Games drawn independently from a distribution."""

import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from typing import Self

import attrs

from sbcgame.clock import tick
from sbcgame.errors import InputError, PluginError, excerpt
from sbcgame.families.bounds import bounds_of, terms_of, whole_from
from sbcgame.families.distributions import Draws, Sampler, draws_graphs, sampler_for, sampler_within
from sbcgame.families.family import Family
from sbcgame.families.game_class import take_class
from sbcgame.families.overridden import with_needed_bounds
from sbcgame.families.seeded import SeededRandom
from sbcgame.families.wording import Wording, player_list, settings
from sbcgame.games.game import Game
from sbcgame.limits import MAX_PLAYERS
from sbcgame.parameters import Parameters
from sbcgame.parts import Part, PayoffRule, WelfareFunction
from sbcgame.registry import current_registry

# The draws for one game of a class. More would reach narrower classes, and delay the error for an empty one.
_MOST_TRIES = 20_000
_MOST_NUMBERS_TRIED = 5_000_000  # in all those draws together, so that large games get fewer


def needed_arguments(function: Callable[..., object]) -> int:
    """How many arguments a user's function must be given; one if it does not say."""
    with suppress(ValueError):
        arguments = inspect.signature(function).parameters.values()
        return sum(p.default is p.empty and p.kind <= p.POSITIONAL_OR_KEYWORD for p in arguments)
    return 1


def _draws_whole_games(distribution: object) -> bool:
    """Whether it is a function `(random, players)`, which gives all the parameters of a game."""
    return callable(distribution) and needed_arguments(distribution) == 2


def drawing_switches(model: type[Game]) -> dict[str, object]:
    """The arguments of the model's `drawn` after the players and the draws."""
    method = getattr(model, "drawn", None)
    return dict(list(bounds_of(method).items())[2:]) if inspect.ismethod(method) else {}


@attrs.frozen(repr=False, kw_only=True)
class Drawn(Family):
    """Independent draws. Each game has its own random stream, so a larger sample contains a smaller one."""

    players: tuple[int, ...]
    distribution: str | Callable[..., object] | None
    examples: int
    seed: int

    def for_parts(self, *parts: Part) -> Self:
        return self

    @property
    def in_one_order(self) -> bool:
        return False

    @property
    def corrections(self) -> list[str]:
        return []

    @property
    def terms(self) -> tuple[object, ...]:
        switches = {name: v for name, v in self.bounds.items() if v != drawing_switches(self.model)[name]}
        own = self.players, self.distribution, self.examples, self.seed
        return self.model, self.payoff, self.welfare, switches, self.fixed | self.game_class.terms, *own

    @property
    def _sampler(self) -> Sampler:
        if self.game_class.numbers is not None:
            return sampler_within(self.distribution, self.game_class.numbers.among)
        assert self.distribution is not None
        return sampler_for(self.distribution)

    def _member(self, players: int, rng: SeededRandom, sampler: Sampler, whole_games: bool) -> Parameters:
        """Draw one game: by the user's function, by the model's `drawn`, or as one number for each player."""
        method = getattr(self.model, "drawn", None)
        if whole_games and callable(self.distribution):
            found = self.distribution(rng, players)
        elif inspect.ismethod(method):
            found = method(players, Draws(rng, sampler), **self.bounds)
        else:
            field = next((f for f in self.model.declared() if f.metadata["per_player"]), None)
            if field is None or field.name in {"names", *self.fixed}:
                raise InputError(f"the model {self.model.model} has no parameter left to draw{_ADVICE}")
            found = {field.name: Draws(rng, sampler).numbers(players)}
        if not isinstance(found, Mapping):
            raise PluginError(f"drawing a game must give a dict of its parameters, not {excerpt(found)}")
        return dict(found)

    def members(self) -> Iterator[Parameters]:
        sampler = self._sampler
        whole_games = _draws_whole_games(self.distribution)
        for players in self.players:
            for number in range(self.examples):
                rng = SeededRandom(f"{self.seed}/{players}/{number}")
                draw = partial(self._member, players, rng, sampler, whole_games)
                yield self._first_in_class(draw, players) if self.game_class else draw()

    @property
    def _draws_rows_apart(self) -> bool:
        """Whether the players' entries are independent. A switch such as `symmetric` may tie them."""
        return not _draws_whole_games(self.distribution) and not any(self.bounds.values())

    def _first_in_class(self, draw: Callable[[], Parameters], players: int) -> Parameters:
        """Draw again until a game is in the class, which gives the distribution conditional on it.

        Where a filter tests each player's row alone and the rows are independent, a row that passes is kept
        for the next try. That gives the same distribution with far fewer draws.
        """
        tries = max(1, min(_MOST_TRIES, _MOST_NUMBERS_TRIED // players**2))
        row_tests = [each.row for each in self.game_class.conditions if each.row and self._draws_rows_apart]
        name = next((f.name for f in self.model.declared() if f.metadata["per_player"]), "")
        kept: dict[int, object] = {}
        for _ in range(tries):
            tick()
            member = draw()
            if row_tests and name in member:
                for player, row in enumerate(member[name]):
                    if all(test(row) for test in row_tests):
                        kept.setdefault(player, row)
                if len(kept) < players:
                    continue
                member[name] = [kept.pop(player) for player in range(players)]
            if self.build(member) in self.game_class:
                return member
        raise InputError(
            f"none of {tries:,} games of {players} players from {self._source} is in the class{_ADVICE}"
        )

    def build(self, member: Parameters) -> Game:
        for field in self.model.declared():
            if field.default is attrs.NOTHING and field.name not in member | self.fixed:
                raise InputError(
                    f"the model {self.model.model} needs {field.name}, which is not drawn: give it"
                )
        try:
            return super().build(member)
        except InputError as error:  # to draw again would change the distribution unseen
            raise InputError(f"a draw from {self._source} is no game: {error}{_ADVICE}") from None

    def __len__(self) -> int:
        return len(self.players) * self.examples

    @property
    def _source(self) -> str:
        """The distribution's name, for a message."""
        given = self.distribution or "the uniform distribution"
        name = given if isinstance(given, str) else getattr(given, "__name__", "a function")
        return name.replace("<lambda>", "a function")

    def __str__(self) -> str:
        method = "" if _draws_whole_games(self.distribution) else "drawn"
        games = Wording(self.model, method, self.bounds, self.game_class, self.fixed).games(
            player_list(self.players)
        )
        shared = settings(self.model, self.fixed, self.payoff, self.welfare)
        return f"{games}, drawn from {self._source} with seed {self.seed}; {shared}"


_PLAYERS_WANTED = f"players must be one or more numbers up to {MAX_PLAYERS:,}"
_ADVICE = " (a function of the random generator and the number of players can draw any parameters)"


def _player_counts(given: int | Iterable[int]) -> tuple[int, ...]:
    """The argument `players` as different numbers, each within the limit."""

    def checked(count: object) -> int:
        players = whole_from("players", count, 1)
        if players > MAX_PLAYERS:
            raise InputError(_PLAYERS_WANTED)
        return players

    if isinstance(given, range) and given and checked(given[0]) and checked(given[-1]):
        return tuple(given)
    several = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    counts = tuple(dict.fromkeys(map(checked, several)))
    if not counts:
        raise InputError(_PLAYERS_WANTED)
    return counts


def drawn_games(
    model: type[Game] | str | None,
    /,
    players: int | Iterable[int],
    distribution: str | Callable[..., object] | None = None,
    *,
    examples: int = 200,
    seed: int = 0,
    payoff: PayoffRule | str | None = None,
    welfare: WelfareFunction | str | None = None,
    **parameters: object,
) -> Drawn:
    """Games drawn independently, so that one may come twice.

    players: their number, or several numbers.
    distribution: "uniform:low,high", "normal:mean,deviation", or the random graphs "gnp:probability" and
        "gnm:edges"; or a function `(random)` that gives one number, or `(random, players)` a game's
        parameters. With `among` it may be left out, and each of those numbers is then as likely.
    examples: how many for each number of players.
    seed: it fixes the games, on every machine and under every version of Python.
    parameters: those that are the same in all games, and the switches of the model's `drawn`.
        With `among` or `such_that`, the distribution is conditional on that class.

    The other arguments are those of `all_games`.

    Game number i of n players reads its bits from the SHA-256 digests of the texts `seed/n/i/0`, `seed/n/i/1`
    and so on. A function of your own is as reproducible if it uses only the generator's methods `random`,
    `getrandbits`, `randint`, `randrange`, `choice`, `shuffle` and `standard_normal`.

    >>> import sbcgame
    >>> [game.sizes for game in sbcgame.drawn_games("sbc", 4, "uniform:10,69", volume=100, examples=2)]
    [(44, 41, 64, 57), (22, 27, 45, 23)]
    """
    found = current_registry().model(model)
    counts = _player_counts(players)
    if draws_graphs(distribution) and "symmetric" in drawing_switches(found):
        parameters.setdefault("symmetric", 1)
    if not _draws_whole_games(distribution):
        parameters = with_needed_bounds(found, drawing_switches(found), parameters)
    game_class = take_class(found, parameters)
    if isinstance(distribution, str):
        sampler_for(distribution)  # a mistake in the text is reported now, and not at the first draw
    elif distribution is None and game_class.numbers:
        pass
    elif not callable(distribution) or needed_arguments(distribution) > 2:
        raise InputError(
            "a distribution is text such as uniform:1,9, or a function (random) or (random, players), "
            f"not {excerpt(distribution)}"
        )
    switches = {} if _draws_whole_games(distribution) else drawing_switches(found)
    return Drawn(
        *terms_of(found, switches, payoff, welfare, parameters),
        players=counts,
        distribution=distribution,
        examples=whole_from("examples", examples, 1),
        seed=whole_from("seed", seed),
        game_class=game_class,
    )
