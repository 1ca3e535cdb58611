"""The values of a family's members, with the conjectured formula and limit."""

from math import ceil

from sbcgame.diagrams.numbers import Scale, numeral
from sbcgame.diagrams.shapes import GREY, NAVY, ORANGE, Axis, Marks, Picture, Style, line, swatch
from sbcgame.exact import from_sympy
from sbcgame.results.growth.contents import Contents
from sbcgame.results.growth.notation import Notation

_WIDTH = 220
_HEIGHT = 120
_MOST_TICKS = 12
_MARGIN = 0.06  # of the height, above and below the values

_PROVEN = Style("", NAVY)
_UNPROVEN = Style(ORANGE, width=2)
_FORMULA = Style(NAVY, width=0.8, dashes=(3, 2))
_LIMIT = Style(GREY, width=0.8, dashes=(1, 2))


def picture_of_growth(growth: Contents) -> Picture:
    """Proven values are dots, unproven ones bars, and all that is conjectured is dashed."""
    members = growth.members
    limit = from_sympy(growth.limit) if growth.limit is not None and growth.limit.is_finite else None
    ends = [from_sympy(end) for member in members for end in member.range if end is not None]
    scale = Scale(ends if limit is None else [*ends, limit])
    ticks: dict[float, str] = {each.k: str(each.k) for each in members[:: ceil(len(members) / _MOST_TICKS)]}
    across = Axis(members[0].k - 0.5, members[-1].k + 0.5, _WIDTH, ticks, "k")
    upward = Axis(-_MARGIN, 1 + _MARGIN, _HEIGHT, scale.ticks(6), growth.quantity)
    picture = Picture(axes=(across, upward), title=growth.headline(Notation()))

    proven = [(each.k, scale(from_sympy(each.value))) for each in members if each.status == "proven"]
    if growth.fit:  # it gives each proven value
        picture.add(line([point for point in proven if growth.fit.covers(point[0])], _FORMULA))
        picture.key["conjectured formula"] = swatch(_FORMULA)
    if limit is not None:
        picture.add(line([(across.low, scale(limit)), (across.high, scale(limit))], _LIMIT))
        picture.key[f"conjectured limit {numeral(limit)}"] = swatch(_LIMIT)
    if proven:
        picture.add(Marks(proven, 2, _PROVEN))
        picture.key["proven"] = Marks([(0, 0)], 2, _PROVEN)
    for member in members:
        if member.status == "unproven":  # a bar without a known end runs to the edge
            low, high = map(from_sympy, member.range)
            bottom = upward.low if low is None else scale(low)
            top = upward.high if high is None else scale(high)
            picture.add(line([(member.k, bottom), (member.k, top)], _UNPROVEN))
            picture.key["unproven range"] = swatch(_UNPROVEN)
    picture.notes += growth.marked_members()
    return picture
