"""Payoffs that are linear in a game's numbers, as a matrix that serves all games of the same form.

Python runs the model's own code once on recorded numbers. If that compares none of them, and only adds and
scales them, it does the same in every game.
"""

import operator
from fractions import Fraction
from functools import cache
from itertools import chain, combinations
from math import lcm
from typing import Any, TypeAlias

import attrs
import numpy as np

from sbcgame.clock import tick
from sbcgame.engine import layout as at
from sbcgame.engine.code_snapshot import CodeSnapshot
from sbcgame.engine.kernels import pay_linearly
from sbcgame.errors import OutOfTime
from sbcgame.exact import Number
from sbcgame.games.caches import allowed_in
from sbcgame.games.definition import declared_fields
from sbcgame.games.game import Game
from sbcgame.solver.kernel import Array
from sbcgame.symbolic.recording.constructors import taking_recorded_numbers
from sbcgame.symbolic.recording.expressions import Expressions
from sbcgame.symbolic.recording.numbers import Recording

_Linear: TypeAlias = dict[int, Number]
"""A coefficient for each unknown; that of -1 is the constant."""

_NUMBERS = frozenset([int, Fraction])
# Recording costs as much as paying about so many games plainly.
_GAMES_BEFORE_RECORDING, _MOST_PAYOFFS, _MOST_FORMS, _COALITIONS_COMPARED = 12, 300_000, 32, 300


def numbers_in(given: object) -> tuple[str, list[Number]]:
    """Whether a parameter is a "scalar", a "list" or a square "matrix" of numbers, or else ""; and those."""
    if type(given) in _NUMBERS:
        return "scalar", [given]  # type: ignore[list-item]
    if type(given) is tuple and given:
        kinds = set(map(type, given))
        if kinds <= _NUMBERS:
            return "list", list(given)
        if kinds == {tuple} and set(map(len, given)) == {len(given)}:
            flat = list(chain.from_iterable(given))
            if _NUMBERS.issuperset(map(type, flat)):
                return "matrix", flat
    return "", []


@cache
def _other_fields(model: type) -> list[str]:
    """Those that are no parameters stay constants in the matrix, though a model may derive them from one."""
    return [field.name for field in attrs.fields(model) if field not in declared_fields(model)]


def _taken_apart(game: Game) -> tuple[tuple[object, ...], list[Number]]:
    """Its form, and its numbers."""
    model: type = type(game)
    form: list[object] = [
        model,
        game.player_count,
        *[getattr(game, name, None) for name in _other_fields(model)],
    ]
    every: list[Number] = []
    for field in declared_fields(model):
        kind, numbers = numbers_in(given := getattr(game, field.name))
        lifted = kind and field.name != "player_count"
        form.append((kind, len(numbers)) if lifted else (given,))
        every += numbers if lifted else ()
    return tuple(form), every


def _recorded_copy(game: Game, recording: Recording) -> Game:
    copy, unknowns = object.__new__(type(game)), iter(recording.unknowns)

    def lifted(given: Any) -> Any:
        return tuple(map(lifted, given)) if type(given) is tuple else next(unknowns)

    vars(copy).update(game.__getstate__())
    for field in game.declared():
        if numbers_in(given := getattr(game, field.name))[0] and field.name != "player_count":
            vars(copy)[field.name] = lifted(given)
    return copy


def _linear_forms(recording: Recording) -> list[_Linear] | None:
    """One for each step of the recording."""
    forms: list[_Linear] = []
    for number, step in enumerate(recording.expressions.steps):
        if type(step) is not tuple:
            forms.append({number: 1} if step is None else {-1: step})
            continue
        operation, one, other = step[0], forms[step[1]], forms[step[2]]
        if operation in (operator.add, operator.sub):
            forms.append(one | {key: operation(one.get(key, 0), factor) for key, factor in other.items()})
            continue
        one, other = (other, one) if operation is operator.mul and one.keys() == {-1} else (one, other)
        if other.keys() != {-1}:
            return None
        factor = other[-1] if operation is operator.mul else 1 / Fraction(other[-1])
        scaled = {each: each * factor for each in set(one.values())}
        forms.append({key: scaled[each] for key, each in one.items()})
    return forms


@attrs.frozen
class _Matrix:
    arrays: tuple[Array, Array, Array, Array]
    largest: int
    """No numerator or denominator is more than this times the greatest of the numbers."""

    @classmethod
    def of(cls, game: Game, numbers: list[Number]) -> "_Matrix | None":
        recording = Recording(Expressions(len(numbers)), numbers)
        copy, allowed, paid = _recorded_copy(game, recording), allowed_in(game), {}
        sizes, count = range(allowed.least, allowed.most + 1), game.player_count
        with taking_recorded_numbers():
            for coalition in chain.from_iterable(combinations(game.players, size) for size in sizes):
                tick()
                mask = sum(1 << player for player in coalition)
                for player, payoff in zip(coalition, copy.pay(coalition, None), strict=True):
                    paid[player << count | mask] = recording.operand(payoff).number  # type: ignore[union-attr]
                compared = (recording.expressions.steps[n] for each in recording.path for n in each[1:3])
                if (
                    recording.lossy
                    or len(paid) > _MOST_PAYOFFS
                    or not _NUMBERS.issuperset(map(type, compared))
                ):
                    return None
        if (forms := _linear_forms(recording)) is None:
            return None
        terms: list[list[tuple[int, int]]] = [[] for _ in range(len(numbers) + 1)]
        denominators, largest = [], 1
        for place, step in paid.items():
            tick()
            denominators.append(below := lcm(*[factor.denominator for factor in forms[step].values()]))
            whole = {key: each.numerator * below // each.denominator for key, each in forms[step].items()}
            largest = max(largest, below, sum(map(abs, whole.values())))
            for key, coefficient in whole.items():
                terms[key + 1].append((place, coefficient))
        starts, flat = (
            np.cumsum([0, *map(len, terms)]),
            np.array(list(chain(*terms)), np.int64).reshape(-1, 2),
        )
        return cls((np.array(list(paid), np.int64), np.array(denominators, np.int64), starts, flat), largest)

    def pay(self, cells: Array, numbers: list[Number]) -> bool:
        scale = lcm(*{number.denominator for number in numbers})
        whole = [scale, *(numbers if scale == 1 else [int(number * scale) for number in numbers])]
        if short := max(max(whole), -min(whole)) * self.largest < at.SHORT:
            pay_linearly(cells.reshape(-1), *self.arrays, np.array(whole, np.int64))
        return short

    def agrees_with(self, game: Game, numbers: list[Number]) -> bool:
        """Code might tell recorded numbers from plain ones."""
        cells, players = np.zeros((game.player_count, 1 << game.player_count), np.int64), game.players
        if not self.pay(cells, numbers):
            return False
        places = self.arrays[0].tolist()
        for place in places[:: 1 + len(places) // _COALITIONS_COMPARED]:
            player, mask = divmod(place, cells.shape[1])
            plainly = game.coalition_values(tuple(p for p in players if mask >> p & 1))[player]
            if plainly != Fraction(*divmod(int(cells[player, mask]), 1 << 32)):
                return False
        return True


@attrs.define
class _Form:
    games: int = 0
    matrix: _Matrix | None = None
    watch: CodeSnapshot | None = None


_forms: dict[tuple[object, ...], _Form] = {}


def pay_all(game: Game, cells: Array) -> bool:
    """Whether the payoffs are linear, and short enough, and now stand in the cells."""
    key, numbers = _taken_apart(game)
    try:
        form = _forms.get(key)
    except TypeError:  # some parameter cannot be hashed
        return False
    if form is None or (form.watch and not form.watch.unchanged()):
        if len(_forms) >= _MOST_FORMS:
            _forms.clear()
        form = _forms[key] = _Form()
    form.games += 1
    if form.games == _GAMES_BEFORE_RECORDING and not allowed_in(game).by_model:
        try:
            matrix = _Matrix.of(game, numbers)
            if matrix and matrix.agrees_with(game, numbers):
                form.matrix, form.watch = matrix, CodeSnapshot(type(game), game.payoff_rule)
        except OutOfTime:
            form.games = 0
            raise
        except Exception:  # the code cannot take recorded numbers
            return False
    return form.matrix is not None and form.matrix.pay(cells, numbers)
