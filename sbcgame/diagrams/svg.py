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

_PIXELS = 1.6
# Ink and paper come as a pair, so that they stay apart under any theme.
_PAPER = "var(--jp-layout-color0,Canvas)"
_LOOK = f"color:var(--jp-ui-font-color1,CanvasText);background:{_PAPER};height:auto"
_INKS = {"": "none", "ink": "currentColor", "muted": "#808080", "accent": "#3b82c4", "faint": "#8899aa26"}


def svg(picture: Picture) -> str:
    """A narrow screen shrinks it a little, and then scrolls."""
    shapes = whole(picture)
    box = bounds(shapes, 2)
    (width, height), pixels = box.size, _PIXELS * box.size[0]
    frame = f'viewBox="{box.left:.1f} {-box.top:.1f} {width:.1f} {height:.1f}" width="{pixels:.0f}"'
    look = (
        f'style="{_LOOK};max-width:max(100%,{0.6 * pixels:.0f}px)" font-family="Arial,Helvetica,sans-serif"'
    )
    return f'<svg {frame} {look} role="img">{"".join(map(_element, shapes))}</svg>'


def _points(points: Iterable[Point]) -> str:
    return " ".join(f"{x:.1f} {-y:.1f}" for x, y in points)


def _paint(style: Style) -> str:
    colours = {"stroke": style.stroke, "fill": style.fill}
    found = [f'{part}="{_INKS.get(c, "#fff" if c == "paper" else c)}"' for part, c in colours.items()]
    found += [f'style="{part}:{_PAPER}"' for part, colour in colours.items() if colour == "paper"][:1]
    found += [f'stroke-width="{style.width:.2g}"'] * bool(style.stroke)
    found += [f'stroke-dasharray="{" ".join(map(str, style.dashes))}"'] * bool(style.dashes)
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
            steps, head = list(shape.steps), ""
            if shape.arrow:
                tip, length = shape.points[-1], 3.5 + 2.5 * shape.style.width
                back = bearing(tip, shape.points[-2])
                barbs = [tip, polar(tip, length, back - 0.38), polar(tip, length, back + 0.38)]
                head = _element(line(barbs, Style("", shape.style.stroke), closed=True))
                steps[-1] = [*steps[-1][:-1], polar(tip, 0.8 * length, back)]
            route = "".join(("C" if step[1:] else "L") + _points(step) for step in steps)
            return f'<path d="M{route[1:]}{"Z" * shape.closed}" {_paint(shape.style)}/>{head}'


def _text(shape: Text) -> str:
    ((x, y), align), lines = shape.anchor, shape.text.split("\n")
    look = f'font-size="{7.6 * shape.scale:.1f}" text-anchor="{("middle", "start", "end")[align]}"'
    look += (
        f" {_paint(Style('', shape.colour))}"
        + f' transform="rotate(-90 {_points([(x, y)])})"' * shape.upright
    )
    grounds = ["paper", "faint"] if shape.ground == "faint" else [shape.ground]  # which is translucent
    found = [_element(rounded(shape.box, Style("", ground))) for ground in grounds if ground]
    for at, text in enumerate(lines):
        base = -y + (2.7 + LINE * (at - (len(lines) - 1) / 2)) * shape.scale
        # A notebook would typeset what stands between two dollar signs.
        inert = escape(text).replace("$", "<tspan>$</tspan>")
        found.append(f'<text x="{x:.1f}" y="{base:.1f}" {look}>{inert}</text>')
    return "".join(found)
