"""A picture as TikZ that needs no library of TikZ's, and fits an article's page."""

from sbcgame.diagrams.page import whole
from sbcgame.diagrams.shapes import (
    INKS,
    LINE,
    PAGE,
    Box,
    Marks,
    Path,
    Picture,
    Point,
    Shape,
    Style,
    Text,
    bounds,
)
from sbcgame.text import latex

_FORMULA = str.maketrans({"≤": r" \le ", "−": "-", "≈": r"{\approx}", "≻": r"\succ", "∼": r"\sim"})  # noqa: RUF001


def tikz(picture: Picture) -> str:
    """The picture as a `tikzpicture` that defines its own colours, shrunk to the page if need be."""
    shapes = whole(picture)
    box = bounds(shapes)
    zoom = min(1, PAGE[0] / box.size[0], PAGE[1] / box.size[1])
    writer = _CommandWriter(box)
    drawn = [command for shape in shapes for command in writer.commands(shape)]
    colours = [
        rf"\definecolor{{{name}}}{{HTML}}{{{code[1:].upper()}}}" for code, name in writer.colours.items()
    ]
    font = rf"font=\fontsize{{8}}{{{LINE}}}\selectfont"
    options = f"x=1pt, y=1pt, scale={int(100 * zoom) / 100}, transform shape, >=latex, inner sep=0pt, {font}"
    note = latex.engine_note(shape.text.replace("\n", " ") for shape in shapes if isinstance(shape, Text))
    inside = (f"  {command}" for command in [*colours, *drawn])
    return "\n".join([*note, rf"\begin{{tikzpicture}}[{options}]", *inside, "\\end{tikzpicture}\n"])


class _CommandWriter:
    """Writes shapes as TikZ, from the top left corner of `box`. `colours` names those used so far."""

    def __init__(self, box: Box) -> None:
        self._box = box
        self.colours: dict[str, str] = {}

    def commands(self, shape: Shape) -> list[str]:
        match shape:
            case Text():
                return [self._node(shape)]
            case Marks() if shape.corners:
                return [self._path(polygon) for polygon in shape.polygons()]
            case Marks():
                places = dict.fromkeys(map(self._point, shape.points))
                return [
                    rf"\path[{self._pen(shape.style)}] {at} circle ({shape.radius:.1f});" for at in places
                ]
            case Path():
                return [self._path(shape)]

    def _colour(self, given: str) -> str:
        suffix = given if given in INKS else len(self.colours)
        return self.colours.setdefault(INKS.get(given, given), f"sbc{suffix}")

    def _point(self, at: Point) -> str:
        return f"({at[0] - self._box.left:.1f},{at[1] - self._box.top:.1f})"

    def _pen(self, style: Style) -> str:
        options = []
        if style.stroke:
            options.append(f"draw={self._colour(style.stroke)}, line width={style.width:.2g}pt")
        if style.fill:
            options.append(f"fill={self._colour(style.fill)}")
        if style.dashes:
            options.append("dash pattern=on {}pt off {}pt".format(*style.dashes))
        return ", ".join(options)

    def _path(self, shape: Path) -> str:
        route = self._point(shape.steps[0][0])
        for step in shape.steps[1:]:
            form = " -- {}" if len(step) == 1 else " .. controls {} and {} .. {}"
            route += form.format(*map(self._point, step))
        if shape.closed:
            route += " -- cycle"
        options = self._pen(shape.style)
        if shape.arrow:
            options = f"->, {options}"
        return rf"\path[{options}] {route};"

    def _node(self, shape: Text) -> str:
        """A text. A single line is placed by its baseline, so that neighbours line up."""
        (x, y), align = shape.anchor
        lines = shape.text.split("\n")
        side, justified = {0: ("", "center"), 1: ("west", "left"), -1: ("east", "right")}[align]
        options = [f"text={self._colour(shape.colour)}"]
        if len(lines) > 1 or shape.upright:
            options += [f"anchor={side or 'center'}", f"align={justified}"]
        else:
            options.append(f"anchor=base {side}".rstrip())
            y -= 2.6 * shape.scale
        if shape.ground:
            padding = 1.8 if shape.padded else 0.5
            options.append(f"fill={self._colour(shape.ground)}, inner ysep=0.9pt, inner xsep={padding}pt")
        if shape.upright:
            options.append("rotate=90")
        if shape.scale != 1:
            options.append(f"scale={shape.scale:.2g}")
        if shape.formula:
            text = f"${shape.text.translate(_FORMULA)}$"
        else:
            text = r"\\ ".join(map(latex.escaped, lines))
        return rf"\node[{', '.join(options)}] at {self._point((x, y))} {{{text}}};"
