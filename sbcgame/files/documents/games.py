"""A game as plain data, and back."""

from collections.abc import Mapping
from fractions import Fraction

import attrs

from sbcgame.errors import InputError, excerpt
from sbcgame.extension.bundled import bundled_name
from sbcgame.games.constraints import constraints_for
from sbcgame.games.game import Game
from sbcgame.games.models import new_game
from sbcgame.limits import MAX_DIGITS
from sbcgame.parts import Named, Part, name_of
from sbcgame.registry import current_registry

_SAFE_INTEGER = 2**53  # other programs read larger JSON numbers as rounded floats


def write_game(game: Game) -> dict[str, object]:
    parts: dict[str, Named] = {
        "model": type(game),
        "payoff rule": game.payoff_rule,
        "welfare function": game.welfare_function,
    }
    for kind, part in parts.items():
        try:
            registered = current_registry().get(kind, name_of(part))
        except InputError:
            registered = None
        if (usual := _bundled_defaults(type(game)).get(kind.split()[0])) and usual.name == name_of(part):
            if usual != part:
                raise InputError(f"cannot save the game: its {kind} and the model's are both {usual.name}")
        elif registered != part:
            raise InputError(
                f"cannot save the game: register its {kind} {name_of(part)} with sbcgame.register"
            )
    return {
        "model": game.model,
        "payoff": game.payoff_rule.name,
        "welfare": game.welfare_function.name,
        "parameters": {name: _plain(value, name) for name, value in game.parameters.items()},
    }


def _bundled_defaults(model: type[Game]) -> dict[str, Part]:
    """In this model's files their names mean these parts, even if a user's have taken the names."""
    return {
        key: part
        for key, part in (("payoff", model.default_payoff), ("welfare", model.default_welfare))
        if isinstance(part, Part) and bundled_name(part.function)
    }


def _plain(value: object, name: str) -> object:
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, int | Fraction):
        small = value.denominator == 1 and abs(value.numerator) < _SAFE_INTEGER
        if small or len(str(value)) <= MAX_DIGITS:
            return value.numerator if small else str(value)
        return f"{value.numerator}/{value.denominator}"  # only a fraction may be typed this long
    if isinstance(value, tuple) and hasattr(value, "_sbcgame_saved"):  # a shorter form, which its model reads
        return _plain(value._sbcgame_saved(), name)
    if isinstance(value, tuple | list):
        if all(type(entry) is int and -_SAFE_INTEGER < entry < _SAFE_INTEGER for entry in value):
            return list(value)
        return [_plain(entry, name) for entry in value]
    if isinstance(value, frozenset):
        return sorted((_plain(entry, name) for entry in value), key=repr)
    if isinstance(value, Mapping) and all(isinstance(key, str) for key in value):
        return {key: _plain(entry, name) for key, entry in value.items()}
    raise InputError(f"cannot save the game: {name} holds {excerpt(value)}, which is not plain data")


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
    arguments |= {
        key: part for key, part in _bundled_defaults(cls).items() if arguments.get(key) == part.name
    }
    arguments |= given or {}
    missing = [name for name, f in declared.items() if f.default is attrs.NOTHING and name not in arguments]
    if missing and arguments.keys() <= set(known):
        options = " and ".join(f"--{name.replace('_', '-')}" for name in missing)
        raise InputError(f"the file has no {' or '.join(missing)} for the model {cls.model}; give {options}")
    return new_game(cls, **arguments)
