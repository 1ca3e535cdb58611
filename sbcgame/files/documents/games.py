"""A game from plain data."""

from collections.abc import Mapping

import attrs

from sbcgame.errors import InputError, excerpt
from sbcgame.games.constraints import constraints_for
from sbcgame.games.game import Game
from sbcgame.games.models import new_game
from sbcgame.parts import name_of
from sbcgame.registry import current_registry
from sbcgame.results.plain_data import bundled_defaults
from sbcgame.results.plain_data import write_game as write_game


def read_game(
    found: object, model: str | type[Game] | None = None, given: Mapping[str, object] | None = None
) -> Game:
    """`found` has the parameters at its top level or under "parameters". `model` and `given` prevail."""
    if not isinstance(found, Mapping) or not isinstance(found.get("parameters", {}), Mapping):
        raise InputError(f"a game is an object of parameters, not {excerpt(found)}")
    registry = current_registry()
    arguments = {key: value for key, value in found.items() if key != "parameters"}
    arguments |= found.get("parameters", {})
    own = next((arguments.pop(key) for key in list(arguments) if key.strip().casefold() == "model"), None)
    cls = registry.model(model or own)
    declared = {field.name: field for field in cls.declared()}
    known = (*constraints_for(cls), *declared, "payoff", "welfare")
    spelling = {name.casefold(): name for name in known if name not in arguments}
    arguments = {spelling.pop(key.strip().casefold(), key): value for key, value in arguments.items()}
    if own is not None and (former := registry.model(own)) is not cls:
        # What was merely the other model's default is no choice to carry over.
        for key, default in (("payoff", former.default_payoff), ("welfare", former.default_welfare)):
            if arguments.get(key) == name_of(default):
                del arguments[key]
    arguments |= {key: part for key, part in bundled_defaults(cls).items() if arguments.get(key) == part.name}
    arguments |= given or {}
    missing = [name for name, f in declared.items() if f.default is attrs.NOTHING and name not in arguments]
    if missing and arguments.keys() <= set(known):
        options = " and ".join(f"--{name.replace('_', '-')}" for name in missing)
        raise InputError(f"the file has no {' or '.join(missing)} for the model {cls.model}; give {options}")
    return new_game(cls, **arguments)
