"""The bounds that a model's `family` or `strategy` takes, and those that a user gives."""

import inspect
from collections.abc import Callable
from contextlib import suppress

from sbcgame.errors import InputError, unknown_name
from sbcgame.exact import whole
from sbcgame.extension.bundled import bundled_name
from sbcgame.families.game_class import class_terms_of
from sbcgame.games.constraints import constraints_for
from sbcgame.games.game import Game
from sbcgame.limits import MAX_PLAYERS, in_full
from sbcgame.parameters import Parameters
from sbcgame.parts import PayoffRule, WelfareFunction
from sbcgame.registry import current_registry

FEWEST = "min_players"


def bounds_of(method: Callable[..., object]) -> dict[str, object]:
    """The bounds that a model's `family` or `strategy` takes, with their defaults."""
    bounds = {name: given.default for name, given in inspect.signature(method).parameters.items()}
    if FEWEST in bounds and takes_min_players(method):
        del bounds[FEWEST]
    return bounds


def takes_min_players(method: Callable[..., object]) -> bool:
    """Whether the method takes the common `min_players`. In a user's, that name is a bound of its own."""
    bundled = bundled_name(getattr(method, "__func__", method))
    return bool(bundled) and FEWEST in inspect.signature(method).parameters


def has_own(model: type[Game], method: str) -> bool:
    """Whether the model overrides this class method of `Game`."""
    return bool(getattr(model, method).__func__ is not getattr(Game, method).__func__)


def whole_from(name: str, given: object, least: int = 0) -> int:
    """The argument called `name` as a whole number of at least `least`, or an `InputError`."""
    with suppress(InputError):
        if whole(given) >= least:
            return whole(given)
    raise InputError(f"{name} must be a whole number, {least} or more, not {in_full(str, given)[:40]}")


def pop_min_players(model: type[Game], method: str, given: Parameters) -> int:
    """Take `min_players` out of `given`, and check it. It is 1 if the model uses that name for itself."""
    if FEWEST in {*bounds_of(getattr(model, method)), *(field.name for field in model.declared())}:
        return 1
    fewest = whole_from(FEWEST, given.pop(FEWEST, 1), 1)
    if fewest > MAX_PLAYERS:
        raise InputError(f"min_players is above {MAX_PLAYERS:,}, the limit")
    if fewest > whole_from("max_players", given["max_players"], 1):
        raise InputError(f"min_players is {fewest}, which is above max_players, {given['max_players']}")
    return fewest


def terms_of(
    model: type[Game],
    known: dict[str, object],
    payoff: PayoffRule | str | None,
    welfare: WelfareFunction | str | None,
    given: Parameters,
) -> tuple[type[Game], PayoffRule, WelfareFunction, dict[str, int], Parameters]:
    """Sort a user's arguments into a family's first fields: model, payoff, welfare, bounds, fixed parameters.

    `known` has the model's bounds with their defaults. Any name in `given` that is neither a bound, a
    parameter nor a constraint raises `InputError`.
    """
    parameters = [field.name for field in model.declared()]
    for name in given.keys() - {*known, *parameters, *constraints_for(model)}:
        raise unknown_name(f"{model.model} bound", name, [*known, *class_terms_of(model)])
    bounds = {}
    for name, usual in known.items():
        least = 1 if name.startswith("max_") else 0
        bounds[name] = whole_from(name, given.get(name, usual), least)
    registry = current_registry()
    return (
        model,
        registry.get("payoff rule", payoff or model.default_payoff),
        registry.get("welfare function", welfare or model.default_welfare),
        bounds,
        {name: value for name, value in given.items() if name not in known},
    )
