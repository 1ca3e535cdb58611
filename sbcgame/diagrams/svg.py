"""A picture as SVG within a page or a notebook, whose colours it follows."""

from collections.abc import Iterable
from html import escape

from sbcgame.diagrams.page import whole
from sbcgame.diagrams.shapes import (
    LINE,
    Marks,
    Path,
    Picture,
    Point,
    Shape,
    Style,
    Text,
    bearing,
    bounds,
    line,
    polar,
    rounded,
)

_PIXELS = 1.6  # for each point
# Ink and paper come as a pair, so that they stay apart under any theme.
_PAPER = "var(--jp-layout-color0,Canvas)"
_LOOK = f"color:var(--jp-ui-font-color1,CanvasText);background:{_PAPER};height:auto"
_INKS = {
    "": "none",
    "ink": "currentColor",
    "muted": "#808080",
    "accent": "#3b82c4",
    "faint": "#8899aa26",
    "paper": "#fff",
}


def svg(picture: Picture) -> str:
    """The picture as an `<svg>` element. A narrow screen shrinks it a little, and then scrolls."""
    shapes = whole(picture)
    box = bounds(shapes, 2)
    width, height = box.size
    pixels = _PIXELS * width
    frame = f'viewBox="{box.left:.1f} {-box.top:.1f} {width:.1f} {height:.1f}" width="{pixels:.0f}"'
    look = (
        f'style="{_LOOK};max-width:max(100%,{0.6 * pixels:.0f}px)" font-family="Arial,Helvetica,sans-serif"'
    )
    return f'<svg {frame} {look} role="img">{"".join(map(_element, shapes))}</svg>'


def _points(points: Iterable[Point]) -> str:
    return " ".join(f"{x:.1f} {-y:.1f}" for x, y in points)


def _paint(style: Style) -> str:
    """The style as attributes. The paper's colour is a CSS variable, with white to fall back on."""
    colours = {"stroke": style.stroke, "fill": style.fill}
    found = [f'{part}="{_INKS.get(colour, colour)}"' for part, colour in colours.items()]
    if style.stroke == "paper":
        found.append(f'style="stroke:{_PAPER}"')
    elif style.fill == "paper":
        found.append(f'style="fill:{_PAPER}"')
    if style.stroke:
        found.append(f'stroke-width="{style.width:.2g}"')
    if style.dashes:
        found.append(f'stroke-dasharray="{" ".join(map(str, style.dashes))}"')
    return " ".join(found)


def _element(shape: Shape) -> str:
    match shape:
        case Text():
            return _text(shape)
        case Marks() if shape.corners:
            return "".join(map(_element, shape.polygons()))
        case Marks():
            discs = (f'<circle cx="{x:.1f}" cy="{-y:.1f}" r="{shape.radius:.1f}"/>' for x, y in shape.points)
            return f"<g {_paint(shape.style)}>{''.join(discs)}</g>"
        case Path():
            return _path(shape)


def _path(shape: Path) -> str:
    """A path, and its arrow's head if it has one. The line ends within the head, to keep that sharp."""
    steps = list(shape.steps)
    head = ""
    if shape.arrow:
        tip = shape.points[-1]
        length = 3.5 + 2.5 * shape.style.width
        back = bearing(tip, shape.points[-2])
        barbs = [tip, polar(tip, length, back - 0.38), polar(tip, length, back + 0.38)]
        head = _element(line(barbs, Style("", shape.style.stroke), closed=True))
        steps[-1] = [*steps[-1][:-1], polar(tip, 0.8 * length, back)]
    route = "M" + _points(steps[0])
    for step in steps[1:]:
        command = "L" if len(step) == 1 else "C"
        route += command + _points(step)
    if shape.closed:
        route += "Z"
    return f'<path d="{route}" {_paint(shape.style)}/>{head}'


def _text(shape: Text) -> str:
    """The text's ground, if it has one, and an element for each of its lines."""
    (x, y), align = shape.anchor
    anchor = {0: "middle", 1: "start", -1: "end"}[align]
    look = f'font-size="{7.6 * shape.scale:.1f}" text-anchor="{anchor}" {_paint(Style("", shape.colour))}'
    if shape.upright:
        look += f' transform="rotate(-90 {_points([(x, y)])})"'
    found = []
    if shape.ground == "faint":  # which is translucent, and would not hide a line by itself
        found.append(_element(rounded(shape.box, Style("", "paper"))))
    if shape.ground:
        found.append(_element(rounded(shape.box, Style("", shape.ground))))
    lines = shape.text.split("\n")
    for at, text in enumerate(lines):
        baseline = -y + (2.7 + LINE * (at - (len(lines) - 1) / 2)) * shape.scale
        # A notebook would typeset what stands between two dollar signs.
        inert = escape(text).replace("$", "<tspan>$</tspan>")
        found.append(f'<text x="{x:.1f}" y="{baseline:.1f}" {look}>{inert}</text>')
    return "".join(found)
