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
_WIDTH, _HEIGHT, _MOST_TICKS = 170, 100, 12


def pictures_of_summary(summary: Summary) -> list[Picture]:
    """One for each measure."""
    return [_panel(summary.only(measure)) for measure in dict.fromkeys(found.measure for found in summary)]


def _height(number: object) -> float:
    """Not finite where there is nothing to draw."""
    if number is None or isinstance(number, float):
        return nan if number is None else number
    return float(to_sympy(number[0] if isinstance(number, tuple) else number))


def _upward_axis(summary: Summary, shares: bool) -> Axis:
    given = (
        end for found in summary if found.players for end in (found.min, found.max, found.low, found.high)
    )
    heights = [0.0, 1.0] if shares else list(filter(isfinite, map(_height, given))) or [0.0]
    low, high = min(heights), max(heights)
    spare = 0.04 * (high - low) or max(0.5, abs(low) / 10)
    scale = Scale(map(Fraction, (low - spare, high + spare)))
    scale.whole = False
    ticks = {low - spare + at * (high - low + 2 * spare): label for at, label in scale.ticks(6).items()}
    return Axis(low - spare, high + spare, _HEIGHT, ticks, "share of games" if shares else "mean")


def _panel(summary: Summary) -> Picture:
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
    for at, ((concept, own), colour, corners) in enumerate(
        zip(series.items(), cycle(_COLOURS), cycle(_SHAPES))
    ):
        shift = gap * min(0.1, 0.5 / len(series)) * (at - (len(series) - 1) / 2)
        pen, solid, radius = Style(colour, width=0.8), Style("", colour), 2.6 if corners else 2
        means = [((found.players or 0) + shift, _height(found.mean)) for found in own]
        for run in (list(run) for drawn, run in groupby(means, lambda mean: isfinite(mean[1])) if drawn):
            picture.add(line(run, pen), Marks(run, radius, solid, corners))
        picture.key[f"{shortened(concept, 22)}{' ' * at}"] = Marks([(0, 0)], radius, solid, corners)
        for (x, _), found in zip(means, own, strict=True):
            interval, extremes = (
                [(x, y) for y in map(_height, ends) if isfinite(y)]
                for ends in ((found.low, found.high), (found.min, found.max))
            )
            if interval[1:]:
                picture.add(line(interval, pen))
            if extremes and not shares:
                picture.add(Marks(extremes, 1.8, Style(colour), _DASH))
    picture.notes.append("Bars: 95% intervals." + " Dashes: extremes." * (not shares))
    totals = [found for found in summary if found.players is None]
    missing = {
        "undefined": sum(f.undefined for f in totals),
        "out of time": sum(f.out_of_time for f in totals),
    }
    if gaps := [f"{count:,} {why}" for why, count in missing.items() if count]:
        picture.notes.append(
            f"Of {counted(sum(found.games for found in totals), 'value')}: {', '.join(gaps)}."
        )
    return picture
