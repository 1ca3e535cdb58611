"""A class of games, which `among=` and `such_that=` give. Every kind of domain has one."""

import inspect
from collections.abc import Callable, Collection, Iterator, Mapping, Set
from contextlib import suppress
from typing import Any, TypeAlias

import attrs

from sbcgame import exact
from sbcgame.errors import InputError, PluginError, excerpt
from sbcgame.exact import Number
from sbcgame.extension.registry import current_registry
from sbcgame.families.template import Blank, Path, Switches, Template, leaves, template_of
from sbcgame.games.allowed import definer, takes
from sbcgame.games.game import Game
from sbcgame.parameters import Parameters, entries
from sbcgame.parts import GameFilter, Part

CLASS_TERMS = ("among", "such_that")
Condition: TypeAlias = GameFilter | Callable[[Game], object] | str

_ENOUGH_PLAYERS = 3  # to show which parameters contain numbers


class NoGame(InputError):
    """A domain is empty."""


def switches_of(model: type[Game]) -> dict[str, int]:
    """The further arguments of the model's `unknowns`, with their defaults; none if it has no such method."""
    method = getattr(model, "unknowns", None)
    if not inspect.ismethod(method):
        return {}
    return {name: given.default for name, given in list(inspect.signature(method).parameters.items())[2:]}


def companion(model: type[Game], name: str, method: str) -> Callable[..., Any] | None:
    """The model's class method `name`, which says something about its `method`, or None.

    It lapses in a subclass that overrides `method` alone. One that cannot take two arguments only shares the
    name.
    """
    found = getattr(model, name, None)
    if not inspect.ismethod(found) or not hasattr(model, method):
        return None
    try:
        inspect.signature(found).bind_partial(None, None)
    except TypeError:
        return None
    return found if issubclass(definer(model, name), definer(model, method)) else None


@attrs.frozen
class Numbers:
    """The entries of these `parameters` come from the set `among`, but for those that the model fixes.

    `switches` are those of the model's `unknowns`, and None if it has none.
    """

    among: tuple[Number, ...]
    model: type[Game]
    parameters: tuple[str, ...]
    switches: Switches | None
    has_fixed_entries: bool

    def template(self, players: int) -> Template:
        assert self.switches is not None
        return template_of(self.model, players, self.switches)

    def entries(self, parameters: Mapping[str, object], players: int) -> Iterator[Any]:
        """The model's numbers among the parameters of a game, be they plain or a proof's unknowns."""
        own = {name: parameters[name] for name in self.parameters if parameters.get(name) is not None}
        fixed: Collection[Path] = ()
        if self.switches is None:
            fixed = {(name, p, p) for name, rows in own.items() if _is_hollow(rows) for p in range(players)}
        elif self.has_fixed_entries:
            fixed = _fixed_entries(self.template(players), self.parameters)
        return (leaf for path, leaf in leaves(own) if path not in fixed)

    def of(self, game: Game) -> Iterator[Any]:
        return self.entries({name: getattr(game, name) for name in self.parameters}, game.player_count)


def _is_hollow(rows: Any) -> bool:
    """Whether it is a square matrix with a zero diagonal."""
    return all(isinstance(r, tuple | list) and len(r) == len(rows) and r[p] == 0 for p, r in enumerate(rows))


def _fixed_entries(template: Template, parameters: Collection[str]) -> set[Path]:
    """The places in these parameters at which the model puts a constant, such as a zero on the diagonal."""
    own = {name: given for name, given in template.first_form.items() if name in parameters}
    return {path for path, leaf in leaves(own) if not isinstance(leaf, Blank)}


@attrs.frozen
class GameClass:
    """The games whose `numbers` come from a set and that pass some game filters.

    `game in game_class` tests a plain game. A class that leaves out no game is false.
    """

    numbers: Numbers | None = None
    conditions: tuple[GameFilter, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.numbers or self.conditions)

    def __contains__(self, game: Game) -> bool:
        return self.has_the_numbers(game) and self.meets_the_conditions(game)

    def has_the_numbers(self, game: Game) -> bool:
        return self.numbers is None or all(each in self.numbers.among for each in self.numbers.of(game))

    def meets_the_conditions(self, game: Game) -> bool:
        return all(passes(condition, game) for condition in self.conditions)

    @property
    def anonymous(self) -> bool:
        """Whether it is declared to contain all renamings of its games. A plain function declares nothing."""
        return all(condition.anonymous for condition in self.conditions)

    @property
    def terms(self) -> Parameters:
        """The arguments `among` and `such_that` that give this class, as far as they were given."""
        given = self.numbers and self.numbers.among, self.conditions
        return {name: term for name, term in zip(CLASS_TERMS, given, strict=True) if term}


EVERY_GAME = GameClass()


def passes(condition: GameFilter, game: Game) -> bool:
    """Whether the game passes the filter. An answer that is no truth value raises `PluginError`."""
    try:
        answer = condition(game)
    except Exception as error:
        error.add_note(f"in the game filter {condition.name}, on {game!r}")
        raise
    if answer is None or isinstance(answer, str | Iterator):  # a forgotten `return` or `all`
        raise PluginError(f"the game filter {condition.name} must give True or False, not {excerpt(answer)}")
    return bool(answer)


def class_terms_of(model: type[Game]) -> list[str]:
    """Those of `among` and `such_that` that the model has not taken as names for something of its own."""
    methods = (getattr(model, name, None) for name in ("family", "strategy", "unknowns", "drawn"))
    own = {name for each in methods if inspect.ismethod(each) for name in inspect.signature(each).parameters}
    own |= {field.name for field in model.declared()}
    return [name for name in CLASS_TERMS if name not in own]


def take_class(model: type[Game], given: Parameters) -> GameClass:
    """Take `among` and `such_that` out of the arguments that were `given` for a domain."""
    taken = {name: given.pop(name, None) for name in class_terms_of(model)}
    among = taken.get("among")
    numbers = None if among is None else _numbers(model, _as_set(among), given)
    conditions = taken.get("such_that")
    if conditions is None:
        conditions = []
    elif not isinstance(conditions, list | tuple):
        conditions = [conditions]
    return GameClass(numbers, tuple(dict.fromkeys(_condition(model, each) for each in conditions)))


def _as_set(given: object) -> tuple[Number, ...]:
    try:
        found = set(map(exact.number, given if isinstance(given, Set) else entries(given)))
    except InputError as error:
        raise InputError(f"among: {error}") from None
    if not found:
        raise InputError("among needs at least one number")
    return tuple(sorted(found))


def _numbers(model: type[Game], among: tuple[Number, ...], given: Parameters) -> Numbers:
    """Decide which of the model's parameters `among` is about.

    They are the players' own, where there are such: the sizes, and not the volume. Links and other parameters
    with a few values of their own count only if the model has nothing else.
    """
    per_player = [f.name for f in model.declared() if f.metadata["per_player"] and f.name != "names"]
    no_numbers = InputError(f"the model {model.model} has no numbers to take from among; use such_that")
    if not inspect.ismethod(getattr(model, "unknowns", None)):
        if not per_player:
            raise no_numbers
        return Numbers(among, model, tuple(per_player[:1]), None, False)
    switches = tuple((name, whole_option(name, given.get(name, n))) for name, n in switches_of(model).items())
    template = template_of(model, _ENOUGH_PLAYERS, switches)
    places = list(template.places())
    places = [(path, blank) for path, blank in places if path[0] in per_player] or places
    places = [(path, blank) for path, blank in places if not blank.choices] or places
    if not places:
        raise no_numbers
    names = tuple(dict.fromkeys(str(path[0]) for path, _ in places))
    possible = {choice for _, blank in places for choice in blank.choices}
    strays = set(among) - possible
    if possible and strays:
        allowed = " or ".join(map(str, sorted(possible)))
        raise InputError(f"among has {min(strays)}, but the {names[0]} of {model.model} games are {allowed}")
    return Numbers(among, model, names, switches, bool(_fixed_entries(template, names)))


def whole_option(name: str, given: object, least: int = 0, most: int | None = None) -> int:
    """The argument called `name` as a whole number within limits, or an `InputError`. True counts as 1."""
    with suppress(InputError):
        count = exact.whole(int(given) if isinstance(given, bool) else given)
        if least <= count and (not most or count <= most):
            return count
    span = f"from {least} to {most}" if most else f"{least} or more"
    raise InputError(f"{name} must be a whole number, {span}, not {excerpt(given)}")


def _condition(model: type[Game], given: object) -> GameFilter:
    """The game filter for one entry of `such_that`: a filter, its name, or a plain function of a game."""
    if callable(given) and not isinstance(given, Part):
        if not takes(given, 1):
            raise InputError("such_that must be a function of one game, or the name of a game filter")
        name = getattr(given, "__name__", "<lambda>").replace("<lambda>", "the given condition")
        return GameFilter(name=name, function=given)
    found = current_registry().get("game filter", given)
    if not found.fits(model):
        raise InputError(f"the game filter {found.name} does not apply to the model {model.model}")
    return found
