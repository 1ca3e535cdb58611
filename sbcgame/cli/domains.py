"""The options that choose the games of a command about many, and where it runs."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any, TypedDict, cast

import attrs

import sbcgame
from sbcgame.cli.options import Function, constraint_options, extended, option, plugin_options, read_game
from sbcgame.errors import InputError, excerpt
from sbcgame.extension.plugin import import_file
from sbcgame.families.bounds import bounds_of
from sbcgame.families.game_class import class_terms_of
from sbcgame.families.symbolic import SymbolicGames, switches_of
from sbcgame.families.wording import explanation
from sbcgame.games.constraints import HELP
from sbcgame.games.game import Game
from sbcgame.parameters import Parameters
from sbcgame.registry import current_registry
from sbcgame.results.readable import capitalized

_DEFAULT_PLAYERS = 5
_PLAYERS = {"max_players": "The most players in a game.", "min_players": "The fewest players in a game."}
# A model's own bound of such a name takes precedence.
_YIELDING = {
    "prove": ("Prove the answer for all real parameters, with a solver.", bool | None),
    "hunt": ("Look for an example by local search over games.", bool | None),
    "min_players": (_PLAYERS["min_players"], int | None),
    "time_limit": ("Stop after so many seconds, and report what is known.", float | None),
}
# So does its own parameter.
_HUNTING = {
    "kinds": ("In a hunt, keep to games with so many kinds of player.", int | None),
    "start": ("In a hunt, begin from the game in this file.", str | None),
}
_CLASS = {
    "among": ("The set that the model's numbers come from, as 0,1.", str | None),
    "such_that": (
        "A game filter, or FILE.py:FUNCTION, that the games pass; may be repeated.",
        list[str] | None,
    ),
}


class Running(TypedDict, total=False):
    """Where and for how long a question runs, as its keyword arguments."""

    jobs: int
    scheduler: str | None
    checkpoint: str | None
    time_limit: float | None


@attrs.frozen
class Domain:
    """The games that the options choose, and how to run over them."""

    games: Iterable[Game] | SymbolicGames
    running: Running


def _bounds(model: type[Game]) -> list[str]:
    """The names of the model's bounds for sweeps and samples, and of its switches for proofs."""
    return list({**bounds_of(model.family), **bounds_of(model.strategy), **switches_of(model)})


def _help(model: type[Game], name: str) -> str:
    """A bound that the model does not explain gets what the model says of its games as a whole."""
    if name in _PLAYERS:
        return _PLAYERS[name]
    uses: dict[str, Mapping[str, object]] = {
        "": bounds_of(model.family),
        " in a random sample": bounds_of(model.strategy),
        " in a proof": switches_of(model),
    }
    methods = dict(zip(uses, (model.family, model.strategy, getattr(model, "unknowns", None)), strict=True))
    defaults = {when: bounds[name] for when, bounds in uses.items() if name in bounds}
    first = next(iter(defaults))
    whole = (methods[first].__doc__ or "").strip().partition("\n")[0]
    text = explanation(model, name) or f"the bound {name} on these games: {whole or model.model}".rstrip(".")
    usual = [
        f"{n}{when}"
        for when, n in defaults.items()
        if isinstance(n, int) and (when == first or n != defaults[first])
    ]
    if not usual:
        return f"{capitalized(text)}."
    return f"{capitalized(text)}. [default: {', or '.join(usual)}]"


def bound_options(model: type[Game]) -> list[inspect.Parameter]:
    """The options that narrow the games: bounds, constraints and a class."""
    bounds = _bounds(model)
    return [
        *(option(name, _help(model, name), int | None) for name in bounds),
        *constraint_options(model, bounds),
        *(option(name, *_CLASS[name]) for name in class_terms_of(model)),
    ]


def with_parameters(
    function: Function, options: Callable[[type[Game]], list[inspect.Parameter]], first: Function
) -> Function:
    """As `extended`, and with an option that fixes each parameter of the model whose name is still free."""

    def all_options(model: type[Game]) -> list[inspect.Parameter]:
        found = options(model)
        taken = {*(each.name for each in found), *list(inspect.signature(function).parameters)[1:]}
        free = (field for field in model.declared() if field.name not in taken)
        return [*found, *(option(field.name, f"In all games: {field.metadata['help']}") for field in free)]

    def from_options(model: str | None, **given: object) -> object:
        if "such_that" in given and "such_that" in class_terms_of(current_registry().model(model)):
            given["such_that"] = list(map(function_or_name, cast(list[str], given["such_that"])))
        return first(model=model, **given)

    return extended(function, all_options, from_options, None)


def function_or_name(text: str) -> str | Callable[..., object]:
    """A name, or a user's function as FILE.py:FUNCTION."""
    path, _, name = text.rpartition(":")
    if not path.endswith(".py"):
        return text
    found = getattr(import_file(Path(path)), name, None)
    if not callable(found):
        raise InputError(f"{path} has no function {excerpt(name)}")
    return cast(Callable[..., object], found)


def hunting_options(model: type[Game]) -> list[str]:
    """The names of a hunt's options that the model has not taken for its own."""
    own = {*_bounds(model), *(field.name for field in model.declared())}
    return [name for name in _HUNTING if name not in own]


def domain_options(model: type[Game]) -> list[inspect.Parameter]:
    return [
        *bound_options(model),
        *(option(name, *details) for name, details in _YIELDING.items() if name not in _bounds(model)),
        option("random", "Try this many games, drawn by hypothesis or met by --hunt, not all.", int | None),
        option("seed", "The seed for --random or --hunt.", int | None),
        *(option(name, *_HUNTING[name]) for name in hunting_options(model)),
        option("game", "Try the game in this file, not a family; may be repeated.", list[str] | None),
        *plugin_options(model),
        option("jobs", "Run on this many local processes.", int | None),
        option("scheduler", "Run on the Dask cluster at this address."),
        option("checkpoint", "Keep the sweep's place in this file, and resume from it."),
    ]


def domain_from(
    model: str | None,
    random: int | None = None,
    seed: int | None = None,
    game: list[str] | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    checkpoint: str | None = None,
    *,
    always_proving: bool = False,
    **options: object,
) -> Domain:
    """The games from the options that were given: files, a proof, a hunt, a sample, or else all games.

    Raises `InputError` for options that do not go together.
    """
    given: Parameters = options
    own = _bounds(current_registry().model(model))

    def take(name: str) -> Any:
        """The command's option, unless a bound of the model has that name."""
        return None if name in own else given.pop(name, None)

    prove = take("prove")
    hunt = take("hunt")
    time_limit = take("time_limit")
    running = Running(jobs=jobs, scheduler=scheduler, checkpoint=checkpoint, time_limit=time_limit)
    if prove and (game or random is not None):
        raise InputError("--prove is about all games, so it goes with neither --game nor --random")
    if hunt and (prove or game):
        raise InputError("--hunt chooses its own games, so it goes with neither --prove nor --game")
    if seed is not None and random is None and not hunt:
        raise InputError("--seed is for --random or --hunt")
    hunting = [name for name in hunting_options(current_registry().model(model)) if name in given]
    if hunting and not hunt:
        raise InputError(f"--{hunting[0]} is for --hunt")
    if "start" in hunting:
        given["start"] = read_game(given["start"], model)
        given.setdefault("max_players", given["start"].player_count)
    if game:
        if random is not None or given.keys() - {"payoff", "welfare", *(HELP.keys() - own)}:
            raise InputError("give --game, or the bounds of a family, not both")
        return Domain([read_game(path, model, **given) for path in game], running)
    given = {"max_players": _DEFAULT_PLAYERS} | given
    if prove or always_proving:
        return Domain(sbcgame.symbolic_games(model, **given), running)
    if hunt:
        return Domain(sbcgame.hunted_games(model, examples=random, seed=seed or 0, **given), running)
    if random is None:
        return Domain(sbcgame.all_games(model, **given), running)
    return Domain(sbcgame.random_games(model, examples=random, seed=seed or 0, **given), running)


def with_domain(function: Function) -> Function:
    """Decorate a command whose first argument is a `Domain`."""
    return with_parameters(function, domain_options, domain_from)


def with_symbolic_domain(function: Function) -> Function:
    """For a command that only proves, and so has none of the options that choose games to try."""

    def options(model: type[Game]) -> list[inspect.Parameter]:
        trying = {"random", "seed", "game", "hunt", *_bounds(model)} - {*switches_of(model), *_PLAYERS}
        trying.update(hunting_options(model))
        return [each for each in domain_options(model) if each.name not in trying]

    return with_parameters(function, options, partial(domain_from, always_proving=True))
