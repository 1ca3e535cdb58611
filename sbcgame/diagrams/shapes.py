"""What every picture is made of. Lengths are in points, and y runs upwards."""

from collections.abc import Callable, Iterable, Sequence
from math import atan2, ceil, cos, dist, pi, sin, tan, tau
from typing import NamedTuple, TypeAlias

import attrs

from sbcgame.text import latex, printable

Point: TypeAlias = tuple[float, float]

# Blue and orange stay apart in colour blindness, and the fills differ in lightness too.
DARK = "#222222"
NAVY = "#0b4a7d"
SKY = "#6fb3e0"
PALE = "#dde6ee"
ORANGE = "#f2b544"
GREY = "#777777"
INKS = {"ink": DARK, "muted": "#666666", "accent": NAVY, "faint": "#e9edf3", "paper": "#ffffff"}
"""The colours that follow the ground, as they are on white."""
LINE = 9.5
"""The height of a line of text."""
PAGE = 325, 10 * latex.PAGE_HEIGHT
"""The width and the height that an article's page leaves for a picture."""
_EM = 8.9  # at which Computer Modern is as wide as the widest of the renderers' fonts


class Style(NamedTuple):
    """How a shape is outlined and filled. A colour is "#rrggbb", one of `INKS`, or "" for none."""

    stroke: str = "ink"
    fill: str = ""
    width: float = 0.6
    dashes: tuple[float, ...] = ()


class Box(NamedTuple):
    """A rectangle whose sides run along the axes."""

    left: float
    bottom: float
    right: float
    top: float

    @classmethod
    def around(cls, points: Iterable[Point], margin: float = 0) -> "Box":
        """The least box that contains the points, widened by `margin` on every side."""
        xs, ys = zip(*points, strict=True)
        return cls(min(xs) - margin, min(ys) - margin, max(xs) + margin, max(ys) + margin)

    @property
    def size(self) -> Point:
        return self.right - self.left, self.top - self.bottom

    @property
    def centre(self) -> Point:
        return (self.left + self.right) / 2, (self.bottom + self.top) / 2

    @property
    def corners(self) -> list[Point]:
        """Clockwise."""
        left, bottom, right, top = self
        return [(left, bottom), (left, top), (right, top), (right, bottom)]

    def overlaps(self, other: "Box") -> bool:
        across = self.left < other.right and other.left < self.right
        return across and self.bottom < other.top and other.bottom < self.top


@attrs.frozen
class Path:
    """A line or an outline. After the start, a step of one point is straight, and one of three a Bézier
    curve.
    """

    steps: Sequence[Sequence[Point]]
    style: Style = Style()
    closed: bool = False
    arrow: bool = False

    @property
    def points(self) -> list[Point]:
        return [point for step in self.steps for point in step]

    @property
    def box(self) -> Box:
        margin = self.style.width / 2
        if self.arrow:
            margin += 2
        return Box.around(self.points, margin)

    def moved(self, to: Callable[[Point], Point]) -> "Path":
        return attrs.evolve(self, steps=[list(map(to, step)) for step in self.steps])


@attrs.frozen
class Marks:
    """Discs or, with `corners` on the unit circle, polygons. They keep their size in a chart."""

    points: Sequence[Point]
    radius: float
    style: Style = Style()
    corners: Sequence[Point] = ()

    @property
    def box(self) -> Box:
        return Box.around(self.points, self.radius + self.style.width / 2)

    def moved(self, to: Callable[[Point], Point]) -> "Marks":
        return attrs.evolve(self, points=list(map(to, self.points)))

    def polygons(self) -> list[Path]:
        spokes = [(self.radius * x, self.radius * y) for x, y in self.corners]
        return [line([(x + a, y + b) for a, b in spokes], self.style, closed=True) for x, y in self.points]


@attrs.frozen
class Text:
    """Lines of plain text. `side` is where they lie from their place: (1, 0) is right, (0, -1) below.

    `shift` is in points even in a chart. `ground` is the colour behind the text, and `upright` turns it to
    read upwards. A `formula` is set as mathematics, and so must never be a user's text.
    """

    text: str
    at: Point
    side: tuple[int, int] = (0, 0)
    shift: Point = (0, 0)
    colour: str = "ink"
    ground: str = ""
    scale: float = 1
    upright: bool = False
    formula: bool = False

    @property
    def padded(self) -> bool:
        """A number on a line keeps its distance, or the line would read as a minus."""
        return self.formula and bool(self.ground)

    @property
    def box(self) -> Box:
        width = breadth(self.text) * self.scale
        if self.padded:
            width += 2
        height = LINE * (self.text.count("\n") + 1) * self.scale
        if self.upright:
            width, height = height, width
        left = self.at[0] + self.shift[0] + (self.side[0] - 1) * width / 2
        bottom = self.at[1] + self.shift[1] + (self.side[1] - 1) * height / 2
        return Box(left, bottom, left + width, bottom + height)

    @property
    def anchor(self) -> tuple[Point, int]:
        """A point at half its height, and whether the lines end (-1), are centred (0) or start (1) there."""
        box = self.box
        align = 0 if self.upright else self.side[0]
        return (box.centre[0] - align * box.size[0] / 2, box.centre[1]), align

    def moved(self, to: Callable[[Point], Point]) -> "Text":
        return attrs.evolve(self, at=to(self.at))


Shape: TypeAlias = Path | Marks | Text


class Axis(NamedTuple):
    """A chart's axis, which runs from `low` to `high` over `length` points.

    `ticks` has a label for each marked value. Unless it is `ruled`, only its labels are drawn.
    """

    low: float
    high: float
    length: float
    ticks: dict[float, str]
    label: str = ""
    ruled: bool = True

    def place(self, value: float) -> float:
        """How many points from the axis's start the value lies."""
        return (value - self.low) / (self.high - self.low) * self.length


@attrs.define
class Picture:
    """Shapes, with a title above them and a key and notes below.

    A chart has `axes`, and its shapes are in their units. The `key` has a sample for each name, drawn round
    (0, 0).
    """

    shapes: list[Shape] = attrs.Factory(list)
    axes: tuple[Axis, Axis] | None = None
    title: str = ""
    key: dict[str, Shape] = attrs.Factory(dict)
    notes: list[str] = attrs.Factory(list)

    def add(self, *shapes: Shape) -> None:
        """Add the shapes on top of the others. An empty text is left out."""
        self.shapes += [shape for shape in shapes if not isinstance(shape, Text) or shape.text]


def line(points: Iterable[Point], style: Style, *, closed: bool = False, arrow: bool = False) -> Path:
    return Path([[point] for point in points], style, closed, arrow)


def block(box: Box, style: Style) -> Path:
    return line(box.corners, style, closed=True)


def swatch(style: Style) -> Path:
    """A sample of the style for a key: a small block if it is filled, and else a short line."""
    if style.fill:
        return block(Box(-6, -2.5, 6, 2.5), style)
    return line([(-6, 0), (6, 0)], style)


def regular(corners: int, turn: float = 0) -> list[Point]:
    """A polygon on the unit circle, clockwise from `turn` of a side before the top."""
    return [polar((0, 0), 1, pi / 2 - tau * (at - turn) / corners) for at in range(corners)]


def polar(centre: Point, radius: float, angle: float) -> Point:
    return centre[0] + radius * cos(angle), centre[1] + radius * sin(angle)


def bearing(start: Point, end: Point) -> float:
    return atan2(end[1] - start[1], end[0] - start[0])


def towards(start: Point, end: Point, length: float) -> Point:
    """The point at this distance from `start`, in the direction of `end`."""
    return polar(start, length, bearing(start, end))


def ring(corners: Sequence[Point], radius: float, style: Style) -> Shape:
    """The outline at a distance round a convex polygon, given clockwise, or a segment or a point."""
    if len(corners) == 1:
        return Marks(corners, radius, style)
    steps: list[list[Point]] = []
    for at, corner in enumerate(corners):
        angle = bearing(corners[at - 1], corner) + pi / 2
        turn = (angle - bearing(corner, corners[(at + 1) % len(corners)]) - pi / 2) % tau
        steps.append([polar(corner, radius, angle)])
        # The arc round the corner is made of Bézier curves, each of at most about a quarter turn.
        pieces = ceil(turn / 1.6)
        for _ in range(pieces):
            start = steps[-1][-1]
            handle = 4 / 3 * tan(turn / pieces / 4) * radius
            after = angle - turn / pieces
            end = polar(corner, radius, after)
            steps.append([polar(start, handle, angle - pi / 2), polar(end, handle, after + pi / 2), end])
            angle = after
    return Path(steps, style, closed=True)


def rounded(box: Box, style: Style, radius: float = 2.5) -> Shape:
    """The box with rounded corners."""
    inset = min(radius, min(box.size) / 2 - 0.1)
    return ring(Box.around(box.corners, -inset).corners, radius, style)


def along(path: Path, spacing: float) -> list[Point]:
    """Points on the path, about evenly spaced."""
    found = [path.steps[0][0]]
    for step in path.steps[1:]:
        controls = [found[-1], *step]
        count = ceil(dist(controls[0], controls[-1]) / spacing)
        for t in (at / count for at in range(1, count + 1)):
            if len(step) == 1:
                weights = [1 - t, t]
            else:
                weights = [(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3]
            x, y = (sum(w * p[k] for w, p in zip(weights, controls, strict=True)) for k in (0, 1))
            found.append((x, y))
    return found


def bounds(shapes: Iterable[Shape], margin: float = 0) -> Box:
    return Box.around((corner for shape in shapes for corner in shape.box.corners), margin)


def shifted(shapes: Iterable[Shape], right: float, up: float) -> list[Shape]:
    return [shape.moved(lambda point: (point[0] + right, point[1] + up)) for shape in shapes]


def breadth(text: str) -> float:
    """The width of the text's longest line in points, which no renderer exceeds."""
    return _EM * max(map(latex.breadth, text.split("\n")))


def shortened(name: str, most: int) -> str:
    """The name in at most so many characters, cut in the middle, as names often differ at their ends."""
    name = printable(name)
    if len(name) <= most:
        return name
    return f"{name[: most // 2]}…{name[len(name) - (most - 1) // 2 :]}"


def wrapped(text: str, room: float) -> str:
    """The text in printable lines of `room` points. Only a long word is broken, so -1/2 stays whole."""
    lines: list[str] = []
    for word in printable(text).split(" "):
        if lines and breadth(f"{lines[-1]} {word}") <= room:
            lines[-1] += f" {word}"
        else:
            lines += latex.wrapped(word, room / _EM, longest_word=max(room / _EM, 14))
    return "\n".join(lines)
