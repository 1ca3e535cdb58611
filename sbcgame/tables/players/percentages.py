"""Whether 60% is 60 or 3/5: whichever puts it on the scale of the game's volume or quota."""

from collections.abc import Sequence
from fractions import Fraction
from operator import mul

import attrs

from sbcgame import exact
from sbcgame.errors import InputError
from sbcgame.exact import Number
from sbcgame.tables.reading import Reading

_PLAINLY_POINTS = 10  # a volume of at least this is no multiple of 100%


def scaled(
    reading: Reading, points: Sequence[Number], counts: Sequence[int] | None
) -> tuple[list[Number], str]:
    """The values of percentages, and a few words on how they were taken."""
    if _are_points(reading, points, counts):
        return list(points), "1% as 1"
    return [exact.number(Fraction(value, 100)) for value in points], "100% as 1"


def _are_points(reading: Reading, points: Sequence[Number], counts: Sequence[int] | None) -> bool:
    """Whether 1% is 1, judged by the first number that the user has given for the whole game."""
    for field in reading.source.model.declared():
        given = reading.source.given.get(field.name)
        if field.metadata["per_player"] or field.default is not attrs.NOTHING or given is None:
            continue
        if isinstance(given, str) and "%" in given:
            return True
        try:
            bound = exact.number(given)
        except InputError:
            continue
        if not 1 < bound < _PLAINLY_POINTS:
            return bound > 1
        total = sum(map(mul, points, counts)) if counts else sum(points)
        out_of_reach = 100 * bound > total
        meant = bound if out_of_reach else 100 * bound
        doubt = f"the {field.name} {bound} is taken as {meant}%; if not, write no percent signs"
        reading.warn(doubt, minor=True)
        return out_of_reach
    return False
