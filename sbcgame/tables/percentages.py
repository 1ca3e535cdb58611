"""Whether 60% is 60 or 3/5: whichever puts it on the scale of the game's volume or quota."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

import attrs

from sbcgame import exact
from sbcgame.errors import InputError
from sbcgame.exact import Number
from sbcgame.tables.source import Source

_PLAINLY_POINTS = 10


def scaled(
    source: Source, points: Sequence[Number], counts: Sequence[int] | None
) -> tuple[list[Number], str]:
    """The values of percentages, and a few words on how they were taken."""
    if _are_points(source, points, counts):
        return list(points), "1% as 1"
    return [exact.number(Fraction(value, 100)) for value in points], "100% as 1"


def _are_points(source: Source, points: Sequence[Number], counts: Sequence[int] | None) -> bool:
    for field in source.model.declared():
        given = source.given.get(field.name)
        if field.metadata["per_player"] or field.default is not attrs.NOTHING or given is None:
            continue
        if isinstance(given, str) and "%" in given:
            return True
        with suppress(InputError):
            bound = exact.number(given)
            if not 1 < bound < _PLAINLY_POINTS:
                return bound > 1
            total = sum(
                value * count for value, count in zip(points, counts or [1] * len(points), strict=True)
            )
            beyond = 100 * bound > total
            meant = bound if beyond else 100 * bound
            source.warn(f"the {field.name} {bound} is taken as {meant}%; if not, write no percent signs")
            return beyond
    return False
