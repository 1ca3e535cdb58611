"""What a fixed parameter does to the bounds and switches that a model has for it.

With three speeds given, there are three machines whatever the bound `machines` says, and `max_speed` bounds
nothing. No model declares this. It is seen by raising each bound in turn, in games of two players.
"""

from collections.abc import Collection, Mapping
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

import attrs

from sbcgame import clock
from sbcgame.extension.users_code.snapshot import cached_per_model
from sbcgame.families.bounds import bounds_of
from sbcgame.families.game_class import switches_of
from sbcgame.families.template import template_of
from sbcgame.games.game import Game
from sbcgame.parameters import Parameters, converted

_PLAYERS = 2
# A longer list is not compared, so its bounds stay in the wording. This keeps `str` of a family quick.
_MOST_GAMES = 2000


class _Length(NamedTuple):
    """The lists at this depth within the parameter have `surplus` more entries than a bound says."""

    parameter: str
    depth: int
    surplus: int


def _lengths(value: object) -> list[int]:
    """The length of a list, of its first entry, and so on down."""
    lengths = []
    while isinstance(value, list | tuple) and value:
        lengths.append(len(value))
        value = value[0]
    return lengths


def _usual_bounds(model: type[Game], method: str) -> dict[str, Any]:
    if method == "unknowns":
        return switches_of(model)
    return {name: usual for name, usual in bounds_of(model.family).items() if name != "max_players"}


@cached_per_model
def _small_games(model: Any, method: str, raised: str | None = None) -> list[Parameters]:
    """The model's games of two players at its usual bounds, of which one is `raised` by one.

    There are none if the model refuses that.
    """
    with suppress(Exception), clock.lifted():
        bounds = _usual_bounds(model, method)
        if raised:
            bounds[raised] += 1
        if method == "unknowns":
            return template_of(model, _PLAYERS, tuple(bounds.items())).forms
        return list(islice(model.family(max_players=_PLAYERS, **bounds), _MOST_GAMES))
    return []


def _lengths_set_by(model: Any, bound: str) -> list[_Length]:
    """The lists within the parameters that grow by one entry when the bound does."""
    method = "unknowns" if bound in switches_of(model) else "family"
    usual = _usual_bounds(model, method).get(bound, 0)
    found = []
    for before, after in zip(
        _small_games(model, method)[:1], _small_games(model, method, bound), strict=False
    ):
        for name, value in before.items():
            pairs = zip(_lengths(value), _lengths(after.get(name)), strict=False)
            for depth, (short, long) in enumerate(pairs):
                if long == short + 1:
                    found.append(_Length(name, depth, short - usual))
    return found


def _given_lengths(model: type[Game], fixed: Parameters) -> dict[str, list[int]]:
    """The `_lengths` of each fixed parameter, apart from names and constraints."""
    fields = attrs.fields_dict(model)
    names = [field.name for field in model.declared() if field.name in fixed and field.name != "names"]
    lengths: dict[str, list[int]] = {}
    for name in names:
        lengths[name] = []
        with suppress(ValueError):  # a bad value is reported when the first game is made
            lengths[name] = _lengths(converted(fields[name], fixed[name]))
    return lengths


def implied_bounds(model: type[Game], bounds: Collection[str], fixed: Parameters) -> dict[str, int]:
    """The values that the lengths of the fixed parameters give to some of the `bounds`."""
    given = _given_lengths(model, fixed)
    if not any(given.values()):
        return {}
    implied = {}
    for bound in bounds:
        for length in _lengths_set_by(model, bound):
            if length.depth < len(given.get(length.parameter, ())):
                implied[bound] = given[length.parameter][length.depth] - length.surplus
    return implied


def with_needed_bounds(model: type[Game], bounds: Collection[str], given: Parameters) -> Parameters:
    """The user's arguments, and the implied bounds that other parameters must follow, as a dimension is."""
    fixed = {name: value for name, value in given.items() if name not in bounds}
    needed = {}
    for bound, value in implied_bounds(model, bounds, fixed).items():
        if any(length.parameter not in fixed for length in _lengths_set_by(model, bound)):
            needed[bound] = value
    return needed | given


def idle_bounds(model: Any, bounds: Collection[str], fixed: Parameters) -> list[str]:
    """The bounds of a sweep that change only what the fixed parameters replace."""

    def parts_of(games: list[Parameters], are_fixed: bool) -> set[str]:
        return {repr([pair for pair in game.items() if (pair[0] in fixed) == are_fixed]) for game in games}

    if not _given_lengths(model, fixed):
        return []
    usual = _small_games(model, "family")
    idle = []
    for bound in bounds:
        wider = _small_games(model, "family", bound)
        if not (0 < len(usual) < _MOST_GAMES and 0 < len(wider) < _MOST_GAMES):
            continue
        keeps_the_rest = parts_of(usual, are_fixed=False) == parts_of(wider, are_fixed=False)
        if keeps_the_rest and parts_of(usual, are_fixed=True) != parts_of(wider, are_fixed=True):
            idle.append(bound)
    return idle


def replaced_parameters(model: Any, method: str, bounds: Mapping[str, int], fixed: Parameters) -> list[str]:
    """The fixed parameters of which the ranges that the method states need not be true."""
    given = _given_lengths(model, fixed)
    if not given or method not in ("family", "strategy", "unknowns"):
        return []
    if method != "unknowns":
        made = {name for game in _small_games(model, "family") for name in game}
        return [name for name in given if name in made]
    # A proof puts the given numbers into the ranges of its unknowns, if there is a place for each.
    fields = attrs.fields_dict(model)
    form: Parameters = {}
    with suppress(Exception), clock.lifted():
        form = template_of(model, _PLAYERS, tuple(bounds.items())).first_form
    shared = [name for name in given if name in form and not fields[name].metadata["per_player"]]
    return [name for name in shared if given[name] != _lengths(form[name])]
