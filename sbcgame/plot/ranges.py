"""Each concept's welfare range against the optimum."""

from collections.abc import Iterable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN

from sbcgame.diagrams.numbers import Scale, numeral
from sbcgame.diagrams.shapes import (
    NAVY,
    SKY,
    Axis,
    Box,
    Marks,
    Picture,
    Style,
    Text,
    block,
    breadth,
    line,
    regular,
    shortened,
    swatch,
    wrapped,
)
from sbcgame.exact import Sympy, leading
from sbcgame.games.game import Game
from sbcgame.results.answers import Analysis, Outcome, Prices, Range, range_text

# Across the chart the welfares run from 0 to 1. Downwards, each concept has the next whole number.
_MARGIN = 0.1
_TOP = -0.6
_WIDTH = 110  # in points
# The two shapes differ, so that both show where they coincide.
_MARKS = {"worst": (3.9, SKY, regular(4, 0.5)), "best": (1.9, NAVY, [])}
_DOUBT = Style("accent", width=1, dashes=(1, 1.5))
_BAND = Style("muted", "faint", 0.3)


def span_text(span: Range) -> str:
    """As in the tables. Ends that differ are rounded outwards."""
    if span[0] == span[1]:
        text = _rounded(span[0], ROUND_HALF_EVEN)
        return range_text((text, text))
    low = _rounded(span[0], ROUND_FLOOR)
    high = _rounded(span[1], ROUND_CEILING)
    if low == high:  # it must not look settled
        return f"{low}..{high}"
    return range_text((low, high))


def _rounded(end: Sympy | None, rounding: str) -> str | None:
    return None if end is None else numeral(end, rounding=rounding)


def welfare_axis(game: Game, example: object) -> str:
    """The label of an axis of welfares like `example`."""
    function = game.welfare_function
    name = shortened(function.name, 30)
    label = f"cost ({name}): lower is better" if function.cost else f"{name} welfare"
    return f"{label}, first entry" if isinstance(example, tuple) else label


def add_columns(
    picture: Picture, corner: tuple[float, float], header: Sequence[str], rows: Iterable[Sequence[str]]
) -> None:
    """A table to the right of a chart's upper `corner`, with its rows at the heights 0, 1, ..."""
    right = 0.0
    for title, *cells in zip(header, *rows, strict=True):
        right += 7 + max(map(breadth, [title, *cells]))
        picture.add(Text(title, corner, (-1, 1), (right, 1), "muted"))
        picture.add(*(Text(cell, (corner[0], y), (-1, 0), (right, 0)) for y, cell in enumerate(cells)))


def picture_of_ranges(optimum: Outcome | None, rows: Sequence[Prices]) -> Picture:
    """A row for each concept, from its worst to its best equilibrium, with its figures to the right."""
    found = list(filter(None, [optimum, *(end for row in rows for end in (row.worst, row.best))]))
    scale = Scale(leading(end) for outcome in found for end in outcome.range if end is not None)
    count = max(len(rows), 1)
    ticks: dict[float, str] = {}
    label = ""
    if found:
        widest = max(map(breadth, scale.ticks(5).values()), default=0)
        room_for_ticks = int(_WIDTH / (1.3 * widest + 6))
        ticks = scale.ticks(max(1, min(5, room_for_ticks)))
        label = wrapped(welfare_axis(found[0].game, found[0].welfare), _WIDTH + 50)
    names: dict[float, str] = {y: shortened(row.concept, 24) for y, row in enumerate(rows)}
    across = Axis(-_MARGIN, 1 + _MARGIN, _WIDTH, ticks, label)
    picture = Picture(axes=(across, Axis(count - 0.4, _TOP, 14 * count + 4, names, ruled=False)))
    _add_optimum(picture, scale, optimum, count - 0.4)
    for y, row in enumerate(rows):
        _add_row(picture, scale, y, row)
    add_columns(picture, (1 + _MARGIN, _TOP), Analysis.HEADER[1:], map(_cells, rows))
    if not all(outcome.proven for outcome in found):
        picture.notes.append("a..b: unproven, somewhere from a to b. ?: not known.")
    return picture


def _reach(scale: Scale, outcome: Outcome) -> tuple[float, float]:
    """Where the true value may lie. An unknown end is at the chart's edge."""
    low, high = outcome.range
    left = -_MARGIN if low is None else scale(leading(low))
    right = 1 + _MARGIN if high is None else scale(leading(high))
    return left, right


def _add_optimum(picture: Picture, scale: Scale, optimum: Outcome | None, bottom: float) -> None:
    """An upright line, and a band for its range if it is unproven."""
    if optimum is None:
        picture.notes.append("Time ran out before the optimum was bounded.")
        return
    x = scale(leading(optimum.welfare))
    label = f"optimum {span_text(optimum.range)}"
    if not optimum.proven:
        low, high = _reach(scale, optimum)
        picture.add(block(Box(low, bottom, high, _TOP), _BAND))
        picture.key["optimum, unproven"] = swatch(_BAND)
    picture.add(line([(x, bottom), (x, _TOP)], Style(width=0.8, dashes=() if optimum.proven else (3, 1.5))))
    # Centred on the line, as far as the table's header to the right allows.
    overhang = max(0, breadth(label) / 2 - _WIDTH * (1 + _MARGIN - x) / (1 + 2 * _MARGIN))
    picture.add(Text(label, (x, _TOP), (0, 1), (-overhang, 1)))


def _add_row(picture: Picture, scale: Scale, y: int, row: Prices) -> None:
    """One concept's worst and best welfare. An unproven one is hollow, with dots over its range."""
    ends = {name: outcome for name, outcome in [("worst", row.worst), ("best", row.best)] if outcome}
    if not ends:
        absent = "no equilibrium exists" if row.exists is False else "out of time"
        picture.add(Text(absent, (0.5, y), colour="muted", ground="paper"))
        return
    places = [(scale(leading(outcome.welfare)), y) for outcome in ends.values()]
    picture.add(line([(-_MARGIN, y), (1 + _MARGIN, y)], Style("muted", width=0.15)))
    picture.add(line([places[0], places[-1]], Style("accent", width=1.4)))
    doubts = [line([(x, y) for x in _reach(scale, end)], _DOUBT) for end in ends.values() if not end.proven]
    picture.add(*doubts)
    for place, (name, outcome) in zip(places, ends.items(), strict=True):
        radius, fill, corners = _MARKS[name]
        style = Style("accent", fill if outcome.proven else "paper", 0.7)
        picture.add(Marks([place], radius, style, corners))
        meaning = name if outcome.proven else f"{name} found, unproven"
        picture.key[meaning] = Marks([(0, 0)], radius, style, corners)
    if doubts:
        picture.key["not ruled out"] = swatch(_DOUBT)


def _cells(row: Prices) -> list[str]:
    if row.exists is False:
        return ["–"] * 4
    welfares = [span_text(outcome.range) if outcome else "?" for outcome in (row.worst, row.best)]
    if row.undefined:
        return [*welfares, "undefined", "undefined"]
    return [*welfares, span_text(row.anarchy_range), span_text(row.stability_range)]
