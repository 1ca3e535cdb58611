"""Telling a user, once, of a line at which floats can decide a verdict.

Python's own run is the definition of a part, rounding included, but that is seldom what its author meant. So
a few of the verdicts that a user's code has given are run a second time on recorded numbers, which notice
where a float is made of them. Code that neither divides nor names a float is never run again.
"""

import warnings
from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from sbcgame import clock, exact
from sbcgame.analysis.recorded_game import copy_with, numeric_parameters
from sbcgame.code_objects import instructions
from sbcgame.errors import RoundingWarning
from sbcgame.exact import Number
from sbcgame.extension.users_code.walk import Walk
from sbcgame.games.caches import allowed_in
from sbcgame.games.game import Game
from sbcgame.partition import Coalition, Partition
from sbcgame.parts import Concept, Part
from sbcgame.symbolic.recording.constructors import taking_recorded_numbers
from sbcgame.symbolic.recording.expressions import Expressions
from sbcgame.symbolic.recording.numbers import Place, Recorded, Recording, running_place

# A second run is ten times as slow as the first, so it is cut short, and leaves out long parameters.
_STEPS_OF_A_RUN = 3_000
_MOST_PARAMETERS = 1_000
_MOST_WALKED = 2_000
_ROUNDING_OPERATORS = frozenset(["/", "/=", "**", "**="])
_ROUNDING_NAMES = frozenset(
    ["float", "truediv", "pow", "mean", "median", "average", "fmean", "fsum", "sqrt", "log", "exp", "math"]
)
_HARMLESS_CONVERSIONS = frozenset(["isinf", "isfinite", "isnan"])

_told: set[Place] = set()


class Rounding(NamedTuple):
    """A line of a user's code, and what it does there with floats."""

    place: Place
    what: str

    def __str__(self) -> str:
        return f"{self.place}: {self.what}"


_DIVISION = "dividing whole numbers gives a rounded float, which can decide a verdict; write Fraction(a, b)"
_CONVERSION = "an exact number becomes a rounded float, which can decide a verdict; compute with Fraction"


class _Diverges(BaseException):
    """From here on Python's run may go elsewhere, where a user's cache would keep the recorded numbers."""


class _FloatRecording(Recording):
    """It also notes the floats that are no quotients, and counts its work on the clock."""

    def __init__(self, numbers: Sequence[Number]) -> None:
        super().__init__(Expressions(len(numbers)), numbers)
        self.comparison: Rounding | None = None
        self.conversion: Rounding | None = None
        for unknown in self.unknowns:
            unknown.may_be_whole = type(unknown.value) is int

    def operand(self, thing: object) -> Recorded | None:
        clock.tick()
        return super().operand(thing)

    def note_rounding(self, place: Place) -> None:
        super().note_rounding(place)
        raise _Diverges

    def note_float(self, constant: float | None) -> None:
        if constant is None:
            place = running_place()
            if self.conversion is None and _HARMLESS_CONVERSIONS.isdisjoint(place.code.co_names):
                self.conversion = Rounding(place, _CONVERSION)
        elif self.comparison is None and Fraction(constant) != Fraction(str(constant)):
            meant = Fraction(constant).limit_denominator(10**6) or Fraction(str(constant))
            what = f"the float {constant} is not exactly {meant}, which can decide a verdict; write {meant!r}"
            self.comparison = Rounding(running_place(), what)

    def finding(self) -> Rounding | None:
        """The most certain of the places that were noted."""
        if self.rounded_at is not None:
            return Rounding(self.rounded_at, _DIVISION)
        return self.comparison or self.conversion


@lru_cache(maxsize=256)
def may_use_floats(code: Part | type) -> bool:
    """Whether the user's code in this part or model divides, or names a float or a maker of floats."""
    walk = Walk([code], most=_MOST_WALKED, into_libraries=False)
    values = [variable.read() for variable in walk.variables]
    for step in chain.from_iterable(instructions(function.__code__) for function in walk.functions):
        if step.opname == "BINARY_OP" and step.argrepr in _ROUNDING_OPERATORS:
            return True
        if step.opname.startswith("LOAD_"):
            if type(step.argval) is str and step.argval in _ROUNDING_NAMES:
                return True
            values.append(step.argval)
    for value in chain(values, *walk.containers):
        entries = value if type(value) is tuple else [value]  # a function's defaults are a tuple
        if any(isinstance(entry, float) for entry in entries):
            return True
    return False


def is_suspect(game: Game, concept: Concept | None) -> bool:
    """Whether `find_rounding` could find anything."""
    parts = [type(game), game.payoff_rule, game.welfare_function, concept]
    return any(may_use_floats(part) for part in parts if part is not None)


def find_rounding(game: Game, concept: Concept | None, partition: Partition) -> Rounding | None:
    """A place where floats can decide the payoffs or the welfare of this partition, or the concept's verdict.

    The plain verdict must have been given before, so that a cache of the user's keeps no recorded number.
    """
    parameters = numeric_parameters(game)
    numbers = [number for _, listed in parameters.values() for number in listed]
    if len(numbers) > _MOST_PARAMETERS:
        parameters = {}
        numbers = []
    recording = _FloatRecording(numbers)
    # An error ends the search for floats. If it is the code's own, the plain run meets it too.
    with taking_recorded_numbers(), clock.Turn(_STEPS_OF_A_RUN), suppress(Exception, _Diverges):
        copy = _watched_copy(game, parameters, recording)
        copy.payoff_values(partition)
        if concept is not None:
            _run_concept(copy, concept, partition, recording)
        if may_use_floats(game.welfare_function):
            with suppress(Exception):  # as for the verdict, the plain run goes first
                game.welfare_value(partition, shortcuts=False)
            copy.welfare_value(partition, shortcuts=False)
    return recording.finding()


def _watched_copy(game: Game, parameters: Iterable[str], recording: Recording) -> Game:
    """The game with recorded numbers for these parameters, and for all its payoffs."""
    copy = recording.owner = copy_with(game, parameters, recording.unknowns)
    allowed_in(copy)  # from here on its `allows` knows the constraints
    model: type = type(game)
    watches_the_rule = may_use_floats(game.payoff_rule) or may_use_floats(model)

    def pay(coalition: Coalition, seen: Partition | None) -> list[object]:
        """The real payoffs. The rule runs on the copy too, but only to be watched."""
        paid = game.coalition_values(coalition, seen).values()
        if watches_the_rule:
            with suppress(Exception):
                for payoff in type(game).pay(copy, coalition, seen):
                    exact.payoff(payoff)
        return [recording.operand(payoff) if isinstance(payoff, Number) else payoff for payoff in paid]

    vars(copy)["pay"] = pay
    return copy


def _run_concept(copy: Game, concept: Concept, partition: Partition, recording: _FloatRecording) -> None:
    """Run the concept on the watched copy, up to its first fault, as a verdict does."""
    earlier = recording.conversion
    fault = _first_fault(copy, concept, partition)
    if isinstance(fault, str):  # a float may have been made only for this sentence
        recording.conversion = earlier


def _first_fault(game: Game, concept: Concept, partition: Partition) -> object:
    """The requirement's sentence or False if that is not met, and else what the concept yields first."""
    answer = concept.requires(game, partition) if concept.requires else None
    if isinstance(answer, str):
        if answer:
            return answer
    elif answer is not None and not answer:
        return False
    faults: Iterable[object] = concept(game, partition)
    return next(iter(faults), None)


def warn_once(found: Rounding) -> None:
    """Give a `RoundingWarning` at the user's line, unless there has been one."""
    if found.place not in _told:
        _told.add(found.place)
        warnings.warn_explicit(str(found), RoundingWarning, found.place.code.co_filename, found.place.line)
