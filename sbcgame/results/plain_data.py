"""What every saved result is written with: the head of its document, and its games as plain data.

A result that offers `to_json` has its writer beside it. files/documents/ gathers the writers, and reads.
"""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, TypeAlias

from sbcgame.errors import InputError, excerpt
from sbcgame.extension.bundled import bundled_name
from sbcgame.games.game import Game
from sbcgame.limits import MAX_DIGITS
from sbcgame.parts import Named, Part, name_of
from sbcgame.registry import current_registry

Data: TypeAlias = dict[str, object]

VERSION = 1  # docs/formats.md says what may change within a version
_SAFE_INTEGER = 2**53  # other programs read larger JSON numbers as rounded floats


def document_of(kind: str, data: Data) -> dict[str, Any]:
    """The whole document of a result of this kind, such as "graph"."""
    return {"format": "sbcgame", "version": VERSION, "type": kind, **data}


def write_game(game: Game) -> Data:
    """A game is saved with the names of its parts, so each must be the one that its name will load."""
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
        usual = bundled_defaults(type(game)).get(kind.split()[0])
        if usual and usual.name == name_of(part):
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


def bundled_defaults(model: type[Game]) -> dict[str, Part]:
    """In this model's files their names mean these parts, even if a user's have taken the names."""
    return {
        key: part
        for key, part in (("payoff", model.default_payoff), ("welfare", model.default_welfare))
        if isinstance(part, Part) and bundled_name(part.function)
    }


def _plain(value: object, name: str) -> object:
    """The parameter `name` as JSON can hold it exactly: a fraction or a long number becomes text."""
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, int | Fraction):
        if value.denominator == 1 and abs(value.numerator) < _SAFE_INTEGER:
            return value.numerator
        if len(str(value)) <= MAX_DIGITS:
            return str(value)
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
