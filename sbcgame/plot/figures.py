"""Pictures on matplotlib's figures, and those as files."""

from collections.abc import Iterable, Sequence
from io import BytesIO
from typing import Any

from matplotlib import rc_context, rcParams
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, PathPatch
from matplotlib.path import Path as Template
from matplotlib.text import Text as Lettering
from matplotlib.transforms import Affine2D, ScaledTranslation, Transform
from matplotlib.typing import ColorType

from sbcgame.diagrams.page import TICK, TICK_PAD, body, grid, margins, whole
from sbcgame.diagrams.shapes import INKS, SKY, Axis, Marks, Path, Picture, Point, Shape, Text, bounds
from sbcgame.errors import InputError

_SIZE = 7  # of the lettering, in points
_POINTS_PER_INCH = 72
_ON_DARK = {"ink": "#f2f2f2", "muted": "#bbbbbb", "accent": SKY, "faint": "#33373c", "paper": "black"}
_STYLE: Any = {
    "text.parse_math": False,
    "text.usetex": False,
    "text.hinting": "none",
    "axes.grid": False,
    "axes.linewidth": 0.6,
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
}
_UNDATED: dict[str, dict[str, None]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def encoded(figure: Figure, kind: str, dpi: int = 300) -> bytes:
    """The figure as a file of that `kind`, which is the same from run to run."""
    stream = BytesIO()
    # The salt fixes SVG's identifiers; journals refuse the default Type 3 fonts.
    with rc_context({"svg.hashsalt": "sbcgame", "svg.fonttype": "none", "pdf.fonttype": 42}):
        tight = None if isinstance(figure, _OwnFigure) else "tight"
        # The inks were chosen for the figure's own ground, whatever the style would save it on.
        figure.savefig(
            stream, format=kind, dpi=dpi, metadata=_UNDATED[kind], bbox_inches=tight, facecolor="auto"
        )
    return stream.getvalue()


class _OwnFigure(Figure):
    """A notebook shows it even if pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        return encoded(self, "png", dpi=150)


def figure_of(pictures: Sequence[Picture], axes: Axes | None) -> Figure:
    """One picture on the user's `axes`, or else all of them in a grid on a new figure."""
    if axes is not None and not isinstance(axes, Axes):
        raise InputError(f"axes must be one matplotlib Axes, not a {type(axes).__name__}")
    if axes is not None and len(pictures) > 1:
        raise InputError('axes hold one measure: draw table.summary.only("its name")')
    with rc_context(_STYLE):
        if axes is not None:
            return _Sheet(axes).draw(pictures[0])
        boxes = [bounds(whole(picture), 4) for picture in pictures]
        columns = 2 if len(boxes) == 4 else 3
        moves = grid(boxes, columns * max(box.size[0] for box in boxes), 0)
        width = max(box.right + x for box, (x, _) in zip(boxes, moves, strict=True))
        height = -min(box.bottom + y for box, (_, y) in zip(boxes, moves, strict=True))
        figure = _OwnFigure(dpi=144, figsize=(width / _POINTS_PER_INCH, height / _POINTS_PER_INCH))
        FigureCanvasAgg(figure)
        for picture, box, (x, y) in zip(pictures, boxes, moves, strict=True):
            if picture.axes:  # matplotlib's axes are the chart's own, with its lettering around them
                left = bottom = 0.0
                wide, high = (axis.length for axis in picture.axes)
            else:
                left, bottom = box[:2]
                wide, high = box.size
            place = (left + x) / width, 1 + (bottom + y) / height, wide / width, high / height
            _Sheet(figure.add_axes(place)).draw(picture)
        return figure


def _is_dark(colour: ColorType) -> bool:
    red, green, blue, _ = to_rgba(colour)
    # The weights are the eye's sensitivity to each colour.
    return 0.3 * red + 0.59 * green + 0.11 * blue < 0.5


def _outline(shape: Path) -> Template:
    """A step of one point is straight, and one of three is a cubic curve."""
    points = list(shape.points)
    codes = [Template.MOVETO]
    for step in shape.steps[1:]:
        codes += [Template.LINETO if len(step) == 1 else Template.CURVE4] * len(step)
    if shape.closed:
        points.append(points[0])
        codes.append(Template.CLOSEPOLY)
    return Template(points, codes)


class _Sheet:
    """One picture on one axes. A chart fills them, in its own units. Where they are small, all shrinks."""

    def __init__(self, axes: Axes) -> None:
        figure: Any = axes.figure
        self.figure: Figure = figure.figure  # the axes may sit in a subfigure
        self.axes = axes
        self.zoom = 1.0
        layers = (figure, self.figure, axes)
        colours = [to_rgba(layer.get_facecolor()) for layer in layers]
        grounds = [colour for colour in colours if colour[3] > 0.5]  # those that are mostly opaque
        # On a transparent figure, only the style's lettering tells what it will be shown on.
        dark = _is_dark(grounds[0]) if grounds else not _is_dark(rcParams["text.color"])
        self.inks: dict[str, ColorType] = {"": "none", **(_ON_DARK if dark else INKS)}
        if grounds:
            self.inks["paper"] = grounds[0]
            if _is_dark(grounds[-1]) != dark:  # lettering runs over both the axes and the figure
                axes.set_facecolor(grounds[0])

    def draw(self, picture: Picture) -> Figure:
        width, height = (length * _POINTS_PER_INCH / self.figure.dpi for length in self.axes.bbox.bounds[2:])
        if not picture.axes:
            shapes = whole(picture)
            box = bounds(shapes)
            self.zoom = min(1, width / box.size[0], height / box.size[1])
            self.axes.set_axis_off()
            self._add(shapes, self._pinned(box.centre, (0.5, 0.5)))
            return self.figure
        x, y = picture.axes
        self.zoom = min(1, 1.1 * width / x.length, 1.1 * height / y.length)
        self._rule(x, y)
        self._add(picture.shapes, self.axes.transData)
        drawn = bounds(body(picture))
        above, below = margins(picture, drawn._replace(right=drawn.right - x.length + width / self.zoom))
        self._add(above, self._pinned((0, y.length), (0, 1)))
        self._add(below, self._pinned((0, 0), (0, 0)))
        return self.figure

    def _pinned(self, point: Point, share: Point) -> Transform:
        """From points, with `point` at that share of the axes, however a layout moves them."""
        inches = Affine2D().translate(-point[0], -point[1]).scale(self.zoom / _POINTS_PER_INCH)
        axes: Any = self.axes.transAxes
        return inches + self.figure.dpi_scale_trans + ScaledTranslation(*share, axes)

    def _rule(self, x: Axis, y: Axis) -> None:
        """Set the ranges, ticks and labels of a chart's two axes."""
        ink, size = self.inks["ink"], _SIZE * self.zoom
        plain: dict[str, Any] = {"parse_math": False, "usetex": False, "size": size, "color": ink}
        self.axes.set(xlim=x[:2], ylim=y[:2])
        self.axes.spines[["top", "right"]].set_visible(False)
        for axis, drawn, side in ((x, self.axes.xaxis, "bottom"), (y, self.axes.yaxis, "left")):
            self.axes.spines[side].set(visible=axis.ruled, color=ink)
            drawn.set_tick_params(
                length=TICK if axis.ruled else 0, width=0.6, pad=TICK_PAD, colors=ink, labelsize=size
            )
            drawn.set_ticks(list(axis.ticks), list(axis.ticks.values()), **plain)
            drawn.set_label_text(axis.label, **plain)
            drawn.labelpad = 3

    def _add(self, shapes: Iterable[Shape], transform: Transform) -> None:
        for shape in shapes:
            if isinstance(shape, Text):
                artist = self._lettering(shape, transform)
            else:
                artist = self._drawn(shape)
                artist.set_transform(transform)
            artist.set(clip_on=False, zorder=2)
            self.axes.add_artist(artist)

    def _lettering(self, shape: Text, transform: Transform) -> Artist:
        """A text whose place follows `transform`, and whose offset from there is in points."""
        (x, y), align = shape.anchor
        single = "\n" not in shape.text and not shape.upright
        if single:  # it is set by its baseline, so that texts in a row line up whatever their letters
            y -= 2.55 * shape.scale
        aside = Affine2D().scale(self.zoom / _POINTS_PER_INCH) + self.figure.dpi_scale_trans
        shift: Any = ScaledTranslation(x - shape.at[0], y - shape.at[1], aside)  # type: ignore[arg-type]
        padding = 0.2 if shape.padded else 0.05
        ground = {
            "fc": self.inks.get(shape.ground, shape.ground),
            "lw": 0,
            "boxstyle": f"round,pad={padding}",
        }
        return Lettering(
            *shape.at, shape.text, transform=transform + shift, size=_SIZE * shape.scale * self.zoom,
            color=self.inks.get(shape.colour, shape.colour), ha=("center", "left", "right")[align],
            va="baseline" if single else "center",
            rotation=90 if shape.upright else 0, linespacing=1.3, bbox=ground if shape.ground else None,
        )  # fmt: skip

    def _drawn(self, shape: Path | Marks) -> Artist:
        """The simplest of matplotlib's artists that can show the shape."""
        stroke, fill = (self.inks.get(colour, colour) for colour in shape.style[:2])
        width = shape.style.width * self.zoom
        dashes: Any = "-"
        if shape.style.dashes:  # matplotlib measures them in widths of the line
            dashes = (0, [dash / shape.style.width for dash in shape.style.dashes])
        xs, ys = zip(*shape.points, strict=True)
        if isinstance(shape, Marks):
            marker: Any = Template([*shape.corners, shape.corners[0]], closed=True) if shape.corners else "o"
            size = 2 * shape.radius * self.zoom * max((abs(c) for p in shape.corners for c in p), default=1)
            return Line2D(xs, ys, ls="none", marker=marker, ms=size, mec=stroke, mfc=fill, mew=width)
        if len(xs) == len(shape.steps) and not (shape.closed or shape.arrow):
            return Line2D(xs, ys, color=stroke, lw=width, ls=dashes, solid_capstyle="butt")
        outline = _outline(shape)
        if not shape.arrow:
            return PathPatch(outline, ec=stroke, fc=fill, lw=width, ls=dashes)
        return FancyArrowPatch(
            path=outline, arrowstyle="-|>", mutation_scale=7 * self.zoom, color=stroke, lw=width, ls=dashes
        )
