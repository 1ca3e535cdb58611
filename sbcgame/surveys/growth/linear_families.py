"""Families of games with a few kinds of player, whose numbers and counts are linear in k."""

import random
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from sbcgame.errors import InputError
from sbcgame.exact import Number
from sbcgame.families.hunted import HuntedGames
from sbcgame.games.game import Game
from sbcgame.surveys.hunts.filling import size
from sbcgame.surveys.hunts.points import Point, PointSpace
from sbcgame.surveys.hunts.starts import point_of, random_start

_USUAL_KINDS = 2
_MOST_KINDS = 8  # with more, even the small members are too large to judge

# What a fresh line is drawn from. The known families have small coefficients, and steps reach the others.
_SLOPES = (0, 0, 1, 1, 2, 2, 3)
_OFFSETS = (-2, -1, 0, 0, 1, 1, 2, 3)
_STEEPEST = 6
_SHARE_OF_RELATED_LINES = 0.4  # as an item that is one less than the volume, which chance seldom gives
_SPREADS = (3, 3, 6, 6, 12, 30)
_PLAYERS_OF_A_KIND = 5  # enough for a game to have every unknown that a larger one has
_ANCHOR = 4  # the member that a known game is taken to be

# A family must stay in the class at all these k, and at a far one, where a line has overtaken a constant.
_NEAR_MEMBERS = 16
_FAR_MEMBER = 200
_FAR_MEMBER_WITH_A_MATRIX = 20
_BEYOND_ANY_CONSTANT = 10**100


class Line(NamedTuple):
    slope: int
    offset: Number

    def at(self, k: int) -> Number:
        return self.slope * k + self.offset


class LinearFamily(NamedTuple):
    """A line for the number of players of each kind, and one for each of the space's `addresses`."""

    form: int
    counts: tuple[Line, ...]
    numbers: tuple[Line, ...]

    @property
    def players(self) -> Line:
        return Line(sum(line.slope for line in self.counts), sum(line.offset for line in self.counts))

    @property
    def complexity(self) -> Number:
        return sum(abs(line.slope) + size(line.offset) for line in (*self.counts, *self.numbers))

    def renumbered(self, first: int) -> "LinearFamily":
        """Its member 1 is this one's member `first`."""

        def moved(lines: tuple[Line, ...]) -> tuple[Line, ...]:
            return tuple(Line(line.slope, line.at(first - 1)) for line in lines)

        return LinearFamily(self.form, moved(self.counts), moved(self.numbers))


class FamilySpace:
    """The linear families within a hunt's games. Raises `InputError` for a model that has none."""

    def __init__(self, games: HuntedGames) -> None:
        self.kinds = games.kinds or _USUAL_KINDS
        if self.kinds > _MOST_KINDS:
            raise InputError(f"a family is sought with at most {_MOST_KINDS} kinds of player")
        self._points = PointSpace(games.within, self.kinds, bounded=True)
        self._start = games.start
        self._seed = games.seed
        for field in games.within.model.declared():
            if field.metadata["per_player"] and field.name in games.within.fixed:
                raise InputError(f"a family has ever more players, so its {field.name} cannot be fixed")
        self._players = _PLAYERS_OF_A_KIND * self.kinds
        slots = self._points.slots(self._players, (_PLAYERS_OF_A_KIND,) * self.kinds)
        self._has_a_matrix = len(slots) >= self._players * (self._players - 1) // 2
        self._has_fixed_numbers = any(slot.fixed is not None for slot in slots)
        choices = {slot.address: slot.among for slot in slots if slot.fixed is None}
        self.addresses = list(choices)
        self._choices = list(choices.values())
        self._random_point = cache(self._drawn_point)  # in a rare class each takes long to find
        self.goes_on = cache(self._goes_on)
        self.is_confined = self._has_fixed_numbers or bool(games.within.game_class.conditions)
        """Whether many families leave the class as they grow."""

    def point(self, family: LinearFamily, k: int) -> Point | None:
        """None if a kind has no player."""
        counts = tuple(int(line.at(k)) for line in family.counts)
        if min(counts) < 1:
            return None
        values = {address: line.at(k) for address, line in zip(self.addresses, family.numbers, strict=True)}
        return Point(sum(counts), family.form, 1, values, counts)

    def game(self, family: LinearFamily, k: int) -> Game | None:
        """None if it is not among the hunt's games, whatever their number of players."""
        point = self.point(family, k)
        return None if point is None else self._points.exactly(point)

    def stays_in_the_class(self, family: LinearFamily) -> bool:
        """As far as some members show."""
        return self.goes_on(family) and all(self.game(family, k) for k in range(1, _NEAR_MEMBERS + 1))

    def _goes_on(self, family: LinearFamily) -> bool:
        """Whether a far member is in the class."""
        if not self.game(family, _FAR_MEMBER_WITH_A_MATRIX if self._has_a_matrix else _FAR_MEMBER):
            return False
        if not self._has_fixed_numbers:
            return True
        # No size can grow for ever below a fixed volume, however large that is.
        grown = tuple(Line(0, line.at(_BEYOND_ANY_CONSTANT)) for line in family.numbers)
        return self.game(family._replace(numbers=grown), _ANCHOR) is not None

    def random_family(self, rng: random.Random) -> LinearFamily:
        """It may lie outside the class."""
        form = rng.randrange(self._points.layout(self._players).form_count)
        numbers: list[Line] = []
        for at, choices in enumerate(self._choices):
            if numbers and not choices and rng.random() < _SHARE_OF_RELATED_LINES:
                numbers.append(_beside(rng.choice(numbers), rng))
            else:
                numbers.append(self._random_number(at, rng))
        return LinearFamily(form, self._random_counts(rng), tuple(numbers))

    def family_of_constants(self, rng: random.Random) -> LinearFamily:
        """With the numbers of a random game, for a class that small whole numbers seldom meet."""
        point = self._random_point(rng.randrange(len(_SPREADS)))
        numbers = tuple(Line(0, point.values.get(address, 0)) for address in self.addresses)
        return LinearFamily(point.form, self._random_counts(rng), numbers)

    def _drawn_point(self, number: int) -> Point:
        rng = random.Random(f"{self._seed} constants {number}")
        return random_start(self._points, self._players, _SPREADS[number], rng).point

    def families_through_the_start(self) -> Iterator[LinearFamily]:
        """Some that have the hunt's `start` as a member. The last changes nothing but the counts."""
        if self._start is None:
            return
        point = point_of(self._points, self._start)
        values = [point.values.get(address, 0) for address in self.addresses]
        counts = (*point.counts, *[1] * (self.kinds - len(point.counts)))

        def through(value: Number, k: int) -> Line:
            slope = int(Fraction(value) / k + Fraction(1, 3))
            return Line(slope, value - slope * k)

        for k in range(_ANCHOR + 2, 0, -1):
            count_lines = tuple(through(count, k) for count in counts)
            if not any(self._choices):
                yield LinearFamily(point.form, count_lines, tuple(through(value, k) for value in values))
            yield LinearFamily(point.form, count_lines, tuple(Line(0, value) for value in values))

    def _random_counts(self, rng: random.Random) -> tuple[Line, ...]:
        return tuple(_random_line(rng) for _ in range(self.kinds))

    def _random_number(self, at: int, rng: random.Random) -> Line:
        if self._choices[at]:
            return Line(0, rng.choice(self._choices[at]))
        line = _random_line(rng)
        return Line(-line.slope, -line.offset) if rng.random() < 0.2 else line

    def neighbour(self, family: LinearFamily, rng: random.Random) -> LinearFamily:
        """One line changes, and at times with it all those of its slope. It may lie outside the class."""
        lines = [*family.counts, *family.numbers]
        is_free = [True] * self.kinds + [not choices for choices in self._choices]
        at = rng.randrange(len(lines))
        old = lines[at]
        if not is_free[at]:
            lines[at] = self._random_number(at - self.kinds, rng)
        else:
            new = _changed(old, rng.choice(lines), rng)
            lines[at] = new
            # An item that is one less than the volume stays so when the volume changes.
            if old.slope and abs(new.slope) <= _STEEPEST and rng.random() < 0.3:
                for other, line in enumerate(lines):
                    if other != at and is_free[other] and line.slope == old.slope and rng.random() < 0.8:
                        lines[other] = Line(new.slope, line.offset + int(new.offset - old.offset))
        counts = tuple(Line(abs(line.slope), int(line.offset)) for line in lines[: self.kinds])
        if any(abs(line.slope) > _STEEPEST for line in lines):
            return family
        return LinearFamily(family.form, counts, tuple(lines[self.kinds :]))


def _random_line(rng: random.Random) -> Line:
    slope = rng.choice(_SLOPES)
    return Line(slope, rng.choice(_OFFSETS) if slope else rng.randint(1, 3))


def _beside(line: Line, rng: random.Random) -> Line:
    """Next to the line, or at times to its half or its double."""
    slope, offset = rng.choice(
        [line, line, line, (line.slope // 2, line.offset // 2), (line.slope * 2, line.offset * 2)]
    )
    return Line(slope, offset + rng.choice([-2, -1, -1, 0, 1]))


def _changed(line: Line, other: Line, rng: random.Random) -> Line:
    """A small step, a fresh line, or one beside the `other`."""
    move = rng.choice(
        ["shift", "shift", "shift", "tilt", "pivot", "negate", "draw", "draw", "copy", "copy", "copy"]
    )
    step = rng.choice([-1, 1])
    if move == "shift":
        return Line(line.slope, line.offset + step)
    if move == "tilt":
        return Line(line.slope + step, line.offset)
    if move == "pivot":  # one of the small members stays as it is
        return Line(line.slope + step, line.offset - step * rng.randint(1, _ANCHOR))
    if move == "negate":
        return Line(-line.slope, -line.offset)
    if move == "draw":
        return _random_line(rng)
    return _beside(other, rng)
