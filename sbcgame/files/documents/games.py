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
    """The game whose parameters `found` has, at its top level or under "parameters", in any case of letters.

    A `model` and the parameters that are `given` replace what `found` says.
    """
    if not isinstance(found, Mapping) or not isinstance(found.get("parameters", {}), Mapping):
        raise InputError(f"a game is an object of parameters, not {excerpt(found)}")
    registry = current_registry()
    arguments = {key: value for key, value in found.items() if key != "parameters"}
    arguments |= found.get("parameters", {})
    model_keys = [key for key in arguments if key.strip().casefold() == "model"]
    saved_model = arguments.pop(model_keys[0]) if model_keys else None
    cls = registry.model(model or saved_model)
    declared = {field.name: field for field in cls.declared()}
    known = (*constraints_for(cls), *declared, "payoff", "welfare")
    spelling = {name.casefold(): name for name in known if name not in arguments}
    arguments = {spelling.pop(key.strip().casefold(), key): value for key, value in arguments.items()}
    former = cls if saved_model is None else registry.model(saved_model)
    if former is not cls:
        # What was merely the other model's default is no choice to carry over.
        for key, default in (("payoff", former.default_payoff), ("welfare", former.default_welfare)):
            if arguments.get(key) == name_of(default):
                del arguments[key]
    # The name of a bundled default means that very part, even if a user's plugin has taken the name.
    arguments |= {key: part for key, part in bundled_defaults(cls).items() if arguments.get(key) == part.name}
    arguments |= given or {}
    missing = [name for name, f in declared.items() if f.default is attrs.NOTHING and name not in arguments]
    if missing and arguments.keys() <= set(known):
        options = " and ".join(f"--{name.replace('_', '-')}" for name in missing)
        raise InputError(f"the file has no {' or '.join(missing)} for the model {cls.model}; give {options}")
    return new_game(cls, **arguments)
