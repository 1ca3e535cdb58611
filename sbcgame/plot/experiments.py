"""An experiment's shares and means by number of players."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import cycle, groupby, pairwise
from math import ceil, isfinite, nan

from sbcgame.diagrams.numbers import Scale
from sbcgame.diagrams.shapes import Axis, Marks, Picture, Point, Style, line, regular, shortened
from sbcgame.exact import to_sympy
from sbcgame.surveys.experiments.summary import Statistic, Summary
from sbcgame.text import counted

# Colours that stay apart in colour blindness; the shapes differ too.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#888888")
_SHAPES: Sequence[Sequence[Point]] = (
    [],
    regular(4, 0.5),
    regular(4),
    regular(3),
    regular(3, 0.5),
    regular(3, 0.25),
    regular(3, 0.75),
    regular(5),
)
_DASH = [(-1, 0), (1, 0)]
_WIDTH = 170  # of one panel, in points
_HEIGHT = 100
_MOST_TICKS = 12


def pictures_of_summary(summary: Summary) -> list[Picture]:
    """One for each measure."""
    return [_panel(summary.only(measure)) for measure in dict.fromkeys(found.measure for found in summary)]


def _height(number: object) -> float:
    """Not finite where there is nothing to draw."""
    if number is None:
        return nan
    if isinstance(number, float):
        return number
    if isinstance(number, tuple):
        number = number[0]
    return float(to_sympy(number))


def _upward_axis(summary: Summary, shares: bool) -> Axis:
    """From 0 to 1 for shares, and else around all the extremes and intervals."""
    heights = [0.0, 1.0]
    if not shares:
        ends = [end for each in summary if each.players for end in (each.min, each.max, each.low, each.high)]
        heights = list(filter(isfinite, map(_height, ends))) or [0.0]
    low = min(heights)
    high = max(heights)
    spare = 0.04 * (high - low) or max(0.5, abs(low) / 10)
    scale = Scale(map(Fraction, (low - spare, high + spare)))
    scale.whole = False
    ticks = {low - spare + at * (high - low + 2 * spare): label for at, label in scale.ticks(6).items()}
    return Axis(low - spare, high + spare, _HEIGHT, ticks, "share of games" if shares else "mean")


def _panel(summary: Summary) -> Picture:
    """The summary of one measure, with a series for each concept over the numbers of players."""
    series = dict[str, list[Statistic]]()
    for found in summary:
        if found.players is not None:
            series.setdefault(found.concept, []).append(found)
    sizes = sorted({found.players or 0 for found in summary} - {0})
    gap = min((b - a for a, b in pairwise(sizes)), default=1)
    shares = any(found.successes is not None for found in summary)
    ticks: dict[float, str] = {size: str(size) for size in sizes[:: ceil(len(sizes) / _MOST_TICKS)]}
    across = Axis(sizes[0] - gap / 2, sizes[-1] + gap / 2, _WIDTH, ticks, "players")
    picture = Picture(
        axes=(across, _upward_axis(summary, shares)), title=shortened(summary.statistics[0].measure, 40)
    )
    looks = zip(cycle(_COLOURS), cycle(_SHAPES))
    for at, (concept, own) in enumerate(series.items()):
        colour, corners = next(looks)
        # The concepts stand a little apart, so that their bars do not hide each other.
        shift = gap * min(0.1, 0.5 / len(series)) * (at - (len(series) - 1) / 2)
        mark = Marks([(0, 0)], 2.6 if corners else 2, Style("", colour), corners)
        _add_series(picture, own, shift, mark, with_extremes=not shares)
        # The spaces keep two keys apart whose names are shortened alike.
        picture.key[shortened(concept, 22) + " " * at] = mark
    picture.notes.append("Bars: 95% intervals." if shares else "Bars: 95% intervals. Dashes: extremes.")
    picture.notes += _notes_on_missing_values(summary)
    return picture


def _add_series(
    picture: Picture, statistics: Sequence[Statistic], shift: float, mark: Marks, with_extremes: bool
) -> None:
    """One concept's means, joined by a line that breaks where one is missing, and their intervals."""
    colour = mark.style.fill
    pen = Style(colour, width=0.8)
    means = [((found.players or 0) + shift, _height(found.mean)) for found in statistics]
    for is_drawn, group in groupby(means, lambda mean: isfinite(mean[1])):
        if is_drawn:
            points = list(group)
            picture.add(line(points, pen), Marks(points, mark.radius, mark.style, mark.corners))
    for (x, _), found in zip(means, statistics, strict=True):
        interval = _finite_points(x, [found.low, found.high])
        if len(interval) == 2:
            picture.add(line(interval, pen))
        extremes = _finite_points(x, [found.min, found.max])
        if extremes and with_extremes:
            picture.add(Marks(extremes, 1.8, Style(colour), _DASH))


def _finite_points(x: float, numbers: Sequence[object]) -> list[Point]:
    return [(x, y) for y in map(_height, numbers) if isfinite(y)]


def _notes_on_missing_values(summary: Summary) -> list[str]:
    totals = [found for found in summary if found.players is None]
    missing = {
        "undefined": sum(found.undefined for found in totals),
        "out of time": sum(found.out_of_time for found in totals),
    }
    gaps = [f"{count:,} {why}" for why, count in missing.items() if count]
    if not gaps:
        return []
    return [f"Of {counted(sum(found.games for found in totals), 'value')}: {', '.join(gaps)}."]
