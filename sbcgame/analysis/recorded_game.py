"""A copy of a game whose parameters are recorded numbers, so that a run of its code shows what that does."""

from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from itertools import chain
from types import FunctionType
from typing import Any

import attrs

from sbcgame.exact import Number
from sbcgame.games.game import Game

_NUMBERS = frozenset([int, Fraction])
_DERIVED = (cached_property, FunctionType)  # the constraints put a function of their own in place of `allows`


def numbers_in(given: Any) -> tuple[str, list[Number]]:
    """Whether a parameter is a "scalar", a "list" or a square "matrix" of numbers, or else ""; and those."""
    if type(given) in _NUMBERS:
        return "scalar", [given]
    if type(given) is tuple and given:
        kinds = set(map(type, given))
        if kinds <= _NUMBERS:
            return "list", list(given)
        if kinds == {tuple} and set(map(len, given)) == {len(given)}:
            flat = list(chain.from_iterable(given))
            if _NUMBERS.issuperset(map(type, flat)):
                return "matrix", flat
    return "", []


def numeric_parameters(game: Game) -> dict[str, tuple[str, list[Number]]]:
    """By name, the kind and the numbers of each parameter that can be recorded."""
    found = {}
    for field in game.declared():
        kind, numbers = numbers_in(getattr(game, field.name))
        if kind and field.name != "player_count":
            found[field.name] = kind, numbers
    return found


def plain_attributes(game: Game) -> dict[str, object]:
    """Its fields, and what a model's own code has stored beside them. Cached properties are left out."""
    model: type = type(game)
    found = {field.name: getattr(game, field.name, None) for field in attrs.fields(model)}
    for name, value in vars(game).items():
        is_further = name not in found and name.isidentifier()
        if is_further and not isinstance(getattr(model, name, None), _DERIVED):
            found[name] = value
    return found


def copy_with(game: Game, names: Iterable[str], numbers: Iterable[object]) -> Game:
    """The game with these numbers, in order, for those of the named parameters. Nothing is validated."""
    remaining = iter(numbers)

    def replaced(given: object) -> object:
        return tuple(map(replaced, given)) if type(given) is tuple else next(remaining)

    copy = object.__new__(type(game))
    vars(copy).update(plain_attributes(game))
    for name in names:
        vars(copy)[name] = replaced(getattr(game, name))
    return copy
