"""What stands round a picture's shapes: axes, title, key and notes. And several pictures in rows."""

from collections.abc import Sequence
from math import ceil

from sbcgame.diagrams.shapes import (
    LINE,
    PAGE,
    Axis,
    Box,
    Picture,
    Point,
    Shape,
    Style,
    Text,
    bounds,
    breadth,
    line,
    shifted,
    wrapped,
)

TICK = 2.5  # the length of a tick
TICK_PAD = 2  # between a tick and its label
_NARROWEST = 225  # title, key and notes get this width even under a narrower picture, to save lines
_GAP = 22  # between two panels, with room for an arrow


def body(picture: Picture) -> list[Shape]:
    """The picture's shapes and axes in points. A chart's axes start at (0, 0)."""
    if not picture.axes:
        return picture.shapes
    x, y = picture.axes
    found = [shape.moved(lambda point: (x.place(point[0]), y.place(point[1]))) for shape in picture.shapes]
    return [*found, *_axis_shapes(x, vertical=False), *_axis_shapes(y, vertical=True)]


def _axis_shapes(axis: Axis, vertical: bool) -> list[Shape]:
    """An axis with its ticks and labels, which stand to its left or below it."""
    side = (-1, 0) if vertical else (0, -1)

    def point(along: float, outwards: float) -> Point:
        return (-outwards, along) if vertical else (along, -outwards)

    marks = {axis.place(value): label for value, label in axis.ticks.items()}
    distance = TICK + TICK_PAD if axis.ruled else TICK_PAD
    found: list[Shape] = [Text(label, point(at, distance), side) for at, label in marks.items()]
    if axis.ruled:
        found.append(line([point(0, 0), point(axis.length, 0)], Style()))
        found += [line([point(at, 0), point(at, TICK)], Style()) for at in marks]
    if axis.label:
        distance += 3 + max((breadth(label) if vertical else LINE for label in marks.values()), default=0)
        found.append(Text(axis.label, point(axis.length / 2, distance), side, upright=vertical))
    return found


def margins(picture: Picture, drawn: Box) -> tuple[list[Shape], list[Shape]]:
    """The title above what is `drawn`, and the key and the notes below it."""
    room = max(drawn.size[0], _NARROWEST)
    above: list[Shape] = []
    if picture.title:
        above.append(Text(wrapped(picture.title, room / 1.1), (drawn.left, drawn.top + 5), (1, 1), scale=1.1))
    below: list[Shape] = []
    x = 0.0
    y = drawn.bottom - 5
    for name, sample in picture.key.items():
        if x and x + 16 + breadth(name) > room:  # the key goes on in a new line
            x = 0
            y = y - LINE - 1
        middle = y - LINE / 2
        below += shifted([sample], drawn.left + x + 6, middle)
        below.append(Text(name, (drawn.left + x + 16, middle), (1, 0)))
        x += 24 + breadth(name)
    if picture.notes:
        if picture.key:
            y -= LINE + 3
        notes = "\n".join(wrapped(note, room) for note in picture.notes)
        below.append(Text(notes, (drawn.left, y), (1, -1), colour="muted"))
    return above, below


def whole(picture: Picture) -> list[Shape]:
    """All the shapes of a picture in points: its title, its body, its key and its notes."""
    drawn = body(picture)
    above, below = margins(picture, bounds(drawn))
    if not picture.axes:  # centred, where the words are wider
        drawn = shifted(drawn, (bounds([*above, *drawn, *below]).right - bounds(drawn).right) / 2, 0)
    return [*above, *drawn, *below]


def grid(boxes: Sequence[Box], room: float, gap: float) -> list[Point]:
    """How far to move each box, so that they stand in rows of about equal length and at most `room` wide.

    The boxes of one row all move up or down alike. With several rows, they also line up in columns.
    """
    column_width = max(box.size[0] for box in boxes) + gap
    in_one_row = sum(box.size[0] + gap for box in boxes) <= room + gap
    rows = 1
    if not in_one_row:
        most_columns = max(1, int((room + gap) / column_width))
        rows = ceil(len(boxes) / most_columns)
    columns = ceil(len(boxes) / rows)
    moves = []
    y = 0.0
    for start in range(0, len(boxes), columns):
        row = boxes[start : start + columns]
        x = 0.0
        y -= max(box.top for box in row)
        for box in row:
            moves.append((x - box.left, y))
            x += box.size[0] + gap if in_one_row else column_width
        y += min(box.bottom for box in row) - gap / 2
    return moves


def in_rows(panels: Sequence[Picture], captions: Sequence[str], arrows: bool) -> Picture:
    """One picture of several, which share their key and notes. With `arrows`, each leads to the next."""
    if len(panels) == 1 and not captions[0]:
        return panels[0]
    drawn = list(map(body, panels))
    frames = list(map(bounds, drawn))
    floor = min(frame.bottom for frame in frames) - 3  # where the captions start
    level = frames[0].centre[1]  # of the arrows
    narrowest_caption = 100 if len(panels) > 2 else 160
    for at, (caption, frame) in enumerate(zip(captions, frames, strict=True)):
        lines = (wrapped(part, max(frame.size[0], narrowest_caption)) for part in caption.split("\n"))
        drawn[at] = [*drawn[at], Text("\n".join(lines), (frame.centre[0], floor), (0, -1))]
    boxes = list(map(bounds, drawn))
    joined = Picture()
    moves = grid(boxes, 1.3 * PAGE[0], _GAP)  # fewer rows are worth a little shrinking
    for at, move in enumerate(moves):
        if arrows and at and moves[0][1] == moves[1][1]:  # a column needs none
            tip = boxes[at].left - 5
            joined.add(*shifted([line([(tip - 12, level), (tip, level)], Style(width=1), arrow=True)], *move))
        joined.add(*shifted(drawn[at], *move))
        joined.key |= panels[at].key
    joined.notes = list(dict.fromkeys(note for panel in panels for note in panel.notes))
    return joined
