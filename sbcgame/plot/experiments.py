"""An experiment's shares and means by number of players."""

from itertools import cycle
from math import ceil

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from sbcgame.errors import InputError
from sbcgame.exact import to_sympy
from sbcgame.plot.sheet import Picture, Sheet, shortened
from sbcgame.surveys.experiments.summary import Statistic, Summary
from sbcgame.text import counted

# Colours that stay apart in colour blindness; the shapes differ too.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#888888")
_SHAPES = "osD^v<>P"
_WIDTH, _HEIGHT, _LEFT, _BELOW, _ABOVE = 170, 100, 50, 72, 22
_MOST_TICKS = 12


def draw_summary(summary: Summary, axes: Axes | None) -> Figure:
    """A panel for each measure."""
    measures = list(dict.fromkeys(found.measure for found in summary))
    if len(measures) == 1:
        sheet = Sheet(axes)
        sheet.resize(_WIDTH, _HEIGHT)
        return _panel(sheet, summary)
    if axes is not None:
        raise InputError('axes hold one measure: draw table.summary.only("its name")')
    columns = 2 if len(measures) in (2, 4) else 3
    below = _BELOW + 9 * ceil(len({found.concept for found in summary}) / 2)
    across, down = _LEFT + _WIDTH + 8, below + _HEIGHT + _ABOVE
    width, height = columns * across, ceil(len(measures) / columns) * down
    figure = Picture(dpi=144, figsize=(width / 72, height / 72))
    FigureCanvasAgg(figure)
    for at, measure in enumerate(measures):
        x, y = at % columns * across + _LEFT, height - (at // columns + 1) * down + below
        place = x / width, y / height, _WIDTH / width, _HEIGHT / height
        _panel(Sheet(figure.add_axes(place)), summary.only(measure))
    return figure


def _height(number: object) -> float:
    return float(to_sympy(number[0] if isinstance(number, tuple) else number))


def _panel(sheet: Sheet, summary: Summary) -> Figure:
    axes, series = sheet.axes, dict[str, list[Statistic]]()
    for found in summary:
        if found.players is not None:
            series.setdefault(found.concept, []).append(found)
    sizes = sorted({found.players or 0 for found in summary} - {0})
    gap = min((b - a for a, b in zip(sizes, sizes[1:], strict=False)), default=1)  # noqa: RUF007
    shares = any(found.successes is not None for found in summary)
    for at, ((concept, own), colour, shape) in enumerate(
        zip(series.items(), cycle(_COLOURS), cycle(_SHAPES))
    ):
        shift = gap * min(0.1, 0.5 / len(series)) * (at - (len(series) - 1) / 2)
        places = [(found.players or 0) + shift for found in own]
        means = [float("nan") if found.mean is None else _height(found.mean) for found in own]
        look = {"color": colour, "marker": shape, "markersize": 3, "linewidth": 0.8}
        (sheet.key[f"{shortened(concept, 22)}{' ' * at}"],) = axes.plot(places, means, **look)  # type: ignore[arg-type]
        for x, found in zip(places, own, strict=True):
            if found.low is not None and found.high is not None:
                axes.plot([x, x], [found.low, found.high], color=colour, linewidth=0.8)
            if not shares and found.mean is not None:
                ends = [_height(found.min), _height(found.max)]
                axes.plot([x, x], ends, "_", color=colour, markersize=3.5, markeredgewidth=0.6)
    axes.set_xticks(sizes[:: ceil(len(sizes) / _MOST_TICKS)])
    axes.set(xlim=(sizes[0] - gap / 2, sizes[-1] + gap / 2), xlabel="players")
    axes.set_ylabel("share of games" if shares else "mean")
    if shares:
        axes.set_ylim(-0.03, 1.03)
    sheet.title = shortened(summary.statistics[0].measure, 40)
    sheet.notes.append("Bars: 95% intervals." + " Dashes: extremes." * (not shares))
    totals = [found for found in summary if found.players is None]
    missing = {
        "undefined": sum(f.undefined for f in totals),
        "out of time": sum(f.out_of_time for f in totals),
    }
    if gaps := [f"{count:,} {why}" for why, count in missing.items() if count]:
        sheet.notes.append(f"Of {counted(sum(found.games for found in totals), 'value')}: {', '.join(gaps)}.")
    return sheet.finish()
