"""Payoffs that are linear in a game's numbers, as a matrix that serves all games of the same form.

Python runs the model's own code once on recorded numbers. If that only adds and scales them, it does the same
in every game that agrees with this one in all else. So no matrix is made of code that compares or converts a
number, divides with rounding, asks for a type, may read a file or a clock, or derives something when a game
is made. The matrix is then tried on games of other numbers. If the code is a user's, each game that uses it
has one more payoff checked.
"""

import inspect
import operator
import random
from collections.abc import Hashable
from fractions import Fraction
from itertools import chain, combinations
from math import lcm
from types import FunctionType, ModuleType
from typing import TypeAlias

import attrs
import numpy as np

from sbcgame import exact
from sbcgame.analysis.recorded_game import copy_with, numeric_parameters, plain_attributes
from sbcgame.clock import tick
from sbcgame.code_objects import instructions
from sbcgame.engine import layout as at
from sbcgame.engine.kernels import pay_linearly
from sbcgame.errors import OutOfTime
from sbcgame.exact import Number
from sbcgame.extension.bundled import bundled_name, is_bundled_module, is_users_module
from sbcgame.extension.users_code.names import names_in
from sbcgame.extension.users_code.snapshot import CodeSnapshot
from sbcgame.extension.users_code.walk import Walk
from sbcgame.games.allowed import definer
from sbcgame.games.caches import allowed_in
from sbcgame.games.game import Game
from sbcgame.solver.kernel import Array
from sbcgame.symbolic.recording.constructors import taking_recorded_numbers
from sbcgame.symbolic.recording.expressions import Expressions
from sbcgame.symbolic.recording.numbers import Recording

_Linear: TypeAlias = dict[int, Number]
"""A coefficient for each unknown, and the constant under `_CONSTANT`."""

_CONSTANT = -1
# Recording costs as much as paying about so many games plainly.
_GAMES_BEFORE_RECORDING = 12
# Limits on memory: the payoffs in one matrix, and the matrices.
_MOST_PAYOFFS = 300_000
_MOST_FORMS = 32
_PAYOFFS_COMPARED = 100
# The numbers of the games on which a new matrix is tried: whole, with zeros, and fractions.
_TRIAL_NUMBERS: list[list[Number]] = [[1, 2, 3, 7], [0, 0, 1, -2], [Fraction(1, 2), Fraction(-2, 3), 1]]
# By these names and instructions, code can tell a recorded number from a plain one without leaving a trace.
_REVEALING_NAMES = frozenset(["type", "isinstance", "__class__", "id", "hasattr", "getattr", "memo"])
_REVEALING_INSTRUCTIONS = frozenset(["MATCH_CLASS", "PUSH_EXC_INFO"])
# A matrix outlives its game, so the code must not read what no snapshot sees, such as a file.
_READING_NAMES = frozenset(["open", "input", "read", "readline", "readlines", "read_text", "read_bytes"])
_LIBRARIES_WITHOUT_STATE = frozenset(
    [
        "attr",
        "attrs",
        "builtins",
        "collections",
        "fractions",
        "functools",
        "itertools",
        "math",
        "operator",
        "statistics",
    ]
)


def _with_types(value: object) -> object:
    """The value as a key under which 2, 2.0 and Fraction(2) differ, as they do under `/`."""
    if isinstance(value, tuple):
        return type(value), tuple(map(_with_types, value))
    return type(value), value


def _taken_apart(game: Game) -> tuple[Hashable, list[Number]]:
    """Its form, which is all that a matrix holds constant, and its numbers."""
    parameters = numeric_parameters(game)
    form: list[object] = [type(game), game.player_count]
    every: list[Number] = []
    for name, (kind, numbers) in parameters.items():
        form.append((name, kind, len(numbers)))
        every += numbers
    for name, value in plain_attributes(game).items():
        if name not in parameters:
            form.append((name, _with_types(value)))
    return tuple(form), every


def _may_read_the_outside(function: FunctionType) -> bool:
    """Whether it reads a file, or uses a library that could give it something else another time."""
    names = names_in(function.__code__)
    if not _READING_NAMES.isdisjoint([*names.globals, *names.members]):
        return True
    reached = [*inspect.getclosurevars(function).nonlocals.values(), *(function.__defaults__ or ())]
    reached += (function.__kwdefaults__ or {}).values()
    modules = list(names.imports)
    for thing in (*reached, *map(function.__globals__.get, names.globals)):
        if isinstance(thing, ModuleType):
            modules.append(thing.__name__)
        elif not isinstance(thing, np.ndarray):  # a snapshot compares an array's entries
            owner = getattr(thing, "__self__", thing)  # `random.random` is a method of a generator
            modules.append(getattr(thing, "__module__", None) or type(owner).__module__)
    libraries = [name for name in modules if not is_users_module(name) and not is_bundled_module(name)]
    packages = {name.partition(".")[0].lstrip("_") for name in libraries}  # `_operator` is `operator` in C
    return not packages <= _LIBRARIES_WITHOUT_STATE


def _may_be_recorded(game: Game) -> bool:
    """Whether a recording would show all that the payoffs depend on."""
    if allowed_in(game).by_model or not bundled_name(definer(type(game), "__attrs_post_init__")):
        return False
    for function in Walk([game], into_libraries=False).functions:
        if function.__name__ in ("validate", "objection"):  # they pay nobody, and often test types
            continue
        if _may_read_the_outside(function):
            return False
        for step in instructions(function.__code__):
            is_name = step.opname in ("LOAD_GLOBAL", "LOAD_ATTR", "LOAD_METHOD")
            if step.opname in _REVEALING_INSTRUCTIONS or (is_name and step.argval in _REVEALING_NAMES):
                return False
    return True


def _is_the_same_in_all_games(recording: Recording) -> bool:
    """Whether the run so far would go the same way, and exactly so, whatever the numbers."""
    if recording.lossy or recording.made_text or recording.rounded_at:
        return False
    steps = recording.expressions.steps
    compared = (steps[number] for each in recording.path for number in (each.one, each.other))
    return all(isinstance(step, Number) for step in compared)


def _recorded_payoffs(game: Game, recording: Recording) -> dict[int, int] | None:
    """For each payoff's place in the cells, its step in the recording. None if the run depends on numbers."""
    copy = copy_with(game, numeric_parameters(game), recording.unknowns)
    allowed = allowed_in(game)
    sizes = range(allowed.least, allowed.most + 1)
    steps = {}
    with taking_recorded_numbers():
        for coalition in chain.from_iterable(combinations(game.players, size) for size in sizes):
            tick()
            mask = sum(1 << player for player in coalition)
            for player, payoff in zip(coalition, copy.pay(coalition, None), strict=True):
                recorded = recording.operand(exact.payoff(payoff))
                if recorded is None:
                    return None
                steps[player << game.player_count | mask] = recorded.number
            if len(steps) > _MOST_PAYOFFS or not _is_the_same_in_all_games(recording):
                return None
    return steps


def _linear_forms(recording: Recording) -> list[_Linear] | None:
    """One for each step of the recording, or None if some step is not linear."""
    forms: list[_Linear] = []
    for number, step in enumerate(recording.expressions.steps):
        if step is None:
            forms.append({number: 1})
            continue
        if type(step) is not tuple:
            forms.append({_CONSTANT: step})
            continue
        operation = step[0]
        one = forms[step[1]]
        other = forms[step[2]]
        if operation in (operator.add, operator.sub):
            forms.append(one | {key: operation(one.get(key, 0), factor) for key, factor in other.items()})
            continue
        if operation is operator.mul and one.keys() == {_CONSTANT}:
            one, other = other, one
        if other.keys() != {_CONSTANT}:
            return None
        factor = other[_CONSTANT] if operation is operator.mul else 1 / Fraction(other[_CONSTANT])
        scaled = {each: each * factor for each in set(one.values())}  # most coefficients are equal
        forms.append({key: scaled[each] for key, each in one.items()})
    return forms


@attrs.frozen
class _Matrix:
    """Each payoff is a sum of whole multiples of 1 and of the game's numbers, over a denominator.

    places, denominators: for each payoff, where its cell is, and that denominator.
    terms: pairs of a place and a coefficient. Those of the i-th of 1 and the numbers begin at `starts[i]`.
    largest: no numerator or denominator is more than this times the greatest of the numbers.
    """

    places: Array
    denominators: Array
    starts: Array
    terms: Array
    largest: int

    @classmethod
    def of(cls, game: Game, numbers: list[Number]) -> "_Matrix | None":
        """None unless the game's code is linear in its numbers."""
        recording = Recording(Expressions(len(numbers)), numbers)
        steps = _recorded_payoffs(game, recording)
        forms = None if steps is None else _linear_forms(recording)
        if steps is None or forms is None:
            return None
        terms: list[list[tuple[int, int]]] = [[] for _ in range(len(numbers) + 1)]
        denominators = []
        largest = 1
        for place, step in steps.items():
            tick()
            below = lcm(*[factor.denominator for factor in forms[step].values()])
            denominators.append(below)
            whole = {key: each.numerator * below // each.denominator for key, each in forms[step].items()}
            largest = max(largest, below, sum(map(abs, whole.values())))
            for key, coefficient in whole.items():
                terms[key - _CONSTANT].append((place, coefficient))
        return cls(
            np.array(list(steps), np.int64),
            np.array(denominators, np.int64),
            np.cumsum([0, *map(len, terms)]),
            np.array(list(chain(*terms)), np.int64).reshape(-1, 2),
            largest,
        )

    def pay(self, cells: Array, numbers: list[Number]) -> bool:
        """Write the payoffs into the empty cells. False, with nothing written, if one might not fit."""
        scale = lcm(*{number.denominator for number in numbers})
        whole = [scale, *(number.numerator * (scale // number.denominator) for number in numbers)]
        if max(max(whole), -min(whole)) * self.largest >= at.SHORT:
            return False
        arrays = self.places, self.denominators, self.starts, self.terms
        pay_linearly(cells.reshape(-1), *arrays, np.array(whole, np.int64))
        return True

    def agrees_at(self, game: Game, cells: Array, position: int) -> bool:
        """Whether one of the payoffs that stand in the cells is what the game's own code gives."""
        player, mask = divmod(self.places.item(position % len(self.places)), cells.shape[1])
        coalition = tuple(member for member in game.players if mask >> member & 1)
        numerator, denominator = divmod(cells.item(player, mask), 1 << 32)
        return game.coalition_values(coalition)[player] == Fraction(numerator, denominator)

    def agrees_with(self, game: Game, numbers: list[Number]) -> bool:
        """Whether a sample of the payoffs is right in the game with these numbers in place of its own."""
        trial = copy_with(game, numeric_parameters(game), numbers)
        cells = np.zeros((game.player_count, 1 << game.player_count), np.int64)
        positions = range(0, len(self.places), 1 + len(self.places) // _PAYOFFS_COMPARED)
        return self.pay(cells, numbers) and all(self.agrees_at(trial, cells, each) for each in positions)


def _checked_matrix(game: Game, numbers: list[Number]) -> _Matrix | None:
    """The matrix for all games of this one's form, if there is one and it passes its trials."""
    matrix = _Matrix.of(game, numbers) if _may_be_recorded(game) else None
    if matrix is None:
        return None
    rng = random.Random(0)
    trials = [rng.choices(choices, k=len(numbers)) for choices in _TRIAL_NUMBERS]
    return matrix if all(matrix.agrees_with(game, trial) for trial in trials) else None


@attrs.define
class _Form:
    """How many games of one form have been paid, and their matrix with the state of the code behind it."""

    games: int = 0
    matrix: _Matrix | None = None
    watch: CodeSnapshot | None = None


_forms: dict[Hashable, _Form] = {}


def pay_all(game: Game, cells: Array) -> bool:
    """Write all payoffs into the empty cells, if they are linear and short. Says whether it has."""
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
    try:
        if form.games == _GAMES_BEFORE_RECORDING:
            form.matrix = _checked_matrix(game, numbers)
            form.watch = CodeSnapshot(game) if form.matrix else None
        if form.matrix is None or not form.matrix.pay(cells, numbers):
            return False
        if form.watch is not None and form.watch.is_empty:  # the tests vouch for bundled code
            return True
        # The last places are those of large coalitions, which depend on the most numbers.
        if form.matrix.agrees_at(game, cells, -form.games):
            return True
    except OutOfTime:
        del _forms[key]
        raise
    except Exception:  # the code cannot take recorded numbers, or it fails in this game
        pass
    if form.matrix is not None:
        form.matrix = None
        cells[:] = at.EMPTY
    return False
