"""What stands round a picture's shapes: axes, title, key and notes. And several pictures in rows."""

from collections.abc import Sequence

from sbcgame.diagrams.shapes import (
    LINE,
    PAGE,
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

TICK, TICK_PAD = 2.5, 2
_NARROWEST, _GAP = 225, 22


def body(picture: Picture) -> list[Shape]:
    """Its shapes and axes in points. A chart's axes start at (0, 0)."""
    if not picture.axes:
        return picture.shapes
    x, y = picture.axes
    found = [shape.moved(lambda point: (x.place(point[0]), y.place(point[1]))) for shape in picture.shapes]
    for axis, (dx, dy) in ((x, (0, -1)), (y, (-1, 0))):

        def point(along: float, out: float, dx: int = dx, dy: int = dy) -> Point:
            return (-out, along) if dx else (along, -out)

        marks = {axis.place(value): label for value, label in axis.ticks.items()}
        out = TICK * axis.ruled + TICK_PAD
        found += [Text(label, point(at, out), (dx, dy)) for at, label in marks.items()]
        if axis.ruled:
            found.append(line([point(0, 0), point(axis.length, 0)], Style()))
            found += [line([point(at, 0), point(at, TICK)], Style()) for at in marks]
        if axis.label:
            out += 3 + max((breadth(label) if dx else LINE for label in marks.values()), default=0)
            found.append(Text(axis.label, point(axis.length / 2, out), (dx, dy), upright=bool(dx)))
    return found


def margins(picture: Picture, drawn: Box) -> tuple[list[Shape], list[Shape]]:
    """The title above what is `drawn`, and the key and the notes below it."""
    room = max(drawn.size[0], _NARROWEST)
    title = Text(wrapped(picture.title, room / 1.1), (drawn.left, drawn.top + 5), (1, 1), scale=1.1)
    below: list[Shape] = []
    x, y = 0.0, drawn.bottom - 5
    for name, sample in picture.key.items():
        if x and x + 16 + breadth(name) > room:
            x, y = 0, y - LINE - 1
        middle = y - LINE / 2
        below += [
            *shifted([sample], drawn.left + x + 6, middle),
            Text(name, (drawn.left + x + 16, middle), (1, 0)),
        ]
        x += 24 + breadth(name)
    if picture.notes:
        notes = "\n".join(wrapped(note, room) for note in picture.notes)
        below.append(Text(notes, (drawn.left, y - (LINE + 3) * bool(below)), (1, -1), colour="muted"))
    return [title] if picture.title else [], below


def whole(picture: Picture) -> list[Shape]:
    """All of it, in points."""
    drawn = body(picture)
    above, below = margins(picture, bounds(drawn))
    if not picture.axes:  # centred, where the words are wider
        drawn = shifted(drawn, (bounds([*above, *drawn, *below]).right - bounds(drawn).right) / 2, 0)
    return [*above, *drawn, *below]


def grid(boxes: Sequence[Box], room: float, gap: float) -> list[Point]:
    """How far to move each box, so that they stand in even rows. Those of a row keep their levels."""
    pitch = max(box.size[0] for box in boxes) + gap
    fits = sum(box.size[0] + gap for box in boxes) <= room + gap
    rows = 1 if fits else -(-len(boxes) // max(1, int((room + gap) / pitch)))
    across, moves, y = -(-len(boxes) // rows), [], 0.0
    for start in range(0, len(boxes), across):
        row, x = boxes[start : start + across], 0.0
        y -= max(box.top for box in row)
        for box in row:
            moves.append((x - box.left, y))
            x += box.size[0] + gap if fits else pitch
        y += min(box.bottom for box in row) - gap / 2
    return moves


def in_rows(panels: Sequence[Picture], captions: Sequence[str], arrows: bool) -> Picture:
    """One picture of several, which share their key and notes. With `arrows`, each leads to the next."""
    if len(panels) == 1 and not captions[0]:
        return panels[0]
    drawn = list(map(body, panels))
    frames = list(map(bounds, drawn))
    floor, level = min(frame.bottom for frame in frames) - 3, frames[0].centre[1]
    for at, (caption, frame) in enumerate(zip(captions, frames, strict=True)):
        lines = (
            wrapped(part, max(frame.size[0], 100 if panels[2:] else 160)) for part in caption.split("\n")
        )
        drawn[at] = [*drawn[at], Text("\n".join(lines), (frame.centre[0], floor), (0, -1))]
    boxes, joined = list(map(bounds, drawn)), Picture()
    moves = grid(boxes, 1.3 * PAGE[0], _GAP)  # fewer rows are worth a little shrinking
    for at, move in enumerate(moves):
        if arrows and at and moves[0][1] == moves[1][1]:  # a column needs none
            tip = boxes[at].left - 5
            joined.add(*shifted([line([(tip - 12, level), (tip, level)], Style(width=1), arrow=True)], *move))
        joined.add(*shifted(drawn[at], *move))
        joined.key |= panels[at].key
    joined.notes = list(dict.fromkeys(note for panel in panels for note in panel.notes))
    return joined
