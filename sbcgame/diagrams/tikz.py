"""A picture as TikZ that needs no library of TikZ's, and fits an article's page."""

from sbcgame.diagrams.page import whole
from sbcgame.diagrams.shapes import INKS, LINE, PAGE, Marks, Path, Picture, Point, Shape, Style, Text, bounds
from sbcgame.text import latex

_FORMULA = str.maketrans({"≤": r" \le ", "−": "-", "≈": r"{\approx}", "≻": r"\succ", "∼": r"\sim"})  # noqa: RUF001


def tikz(picture: Picture) -> str:
    shapes = whole(picture)
    box = bounds(shapes)
    zoom = min(1, PAGE[0] / box.size[0], PAGE[1] / box.size[1])
    names: dict[str, str] = {}

    def colour(given: str) -> str:
        return names.setdefault(INKS.get(given, given), f"sbc{given if given in INKS else len(names)}")

    def point(at: Point) -> str:
        return f"({at[0] - box.left:.1f},{at[1] - box.top:.1f})"

    def pen(style: Style) -> str:
        options = [f"draw={colour(style.stroke)}, line width={style.width:.2g}pt"] if style.stroke else []
        options += [f"fill={colour(style.fill)}"] if style.fill else []
        options += ["dash pattern=on {}pt off {}pt".format(*style.dashes)] if style.dashes else []
        return ", ".join(options)

    def node(shape: Text) -> str:
        ((x, y), align), lines = shape.anchor, shape.text.split("\n")
        options, side = [f"text={colour(shape.colour)}"], ("", "west", "east")[align]
        if lines[1:] or shape.upright:
            options += [f"anchor={side or 'center'}", f"align={('center', 'left', 'right')[align]}"]
        else:
            options.append(f"anchor=base {side}".rstrip())
            y -= 2.6 * shape.scale
        options += (
            [f"fill={colour(shape.ground)}, inner ysep=0.9pt, inner xsep={0.5 + 1.3 * shape.padded}pt"]
            if shape.ground
            else []
        )
        options += ["rotate=90"] * shape.upright + [f"scale={shape.scale:.2g}"] * (shape.scale != 1)
        text = (
            f"${shape.text.translate(_FORMULA)}$" if shape.formula else r"\\ ".join(map(latex.escaped, lines))
        )
        return rf"\node[{', '.join(options)}] at {point((x, y))} {{{text}}};"

    def commands(shape: Shape) -> list[str]:
        match shape:
            case Text():
                return [node(shape)]
            case Marks() if shape.corners:
                return [command for polygon in shape.polygons() for command in commands(polygon)]
            case Marks():
                places = dict.fromkeys(map(point, shape.points))
                return [rf"\path[{pen(shape.style)}] {at} circle ({shape.radius:.1f});" for at in places]
            case Path():
                route = point(shape.steps[0][0]) + "".join(
                    (" .. controls {} and {} .. {}" if step[1:] else " -- {}").format(*map(point, step))
                    for step in shape.steps[1:]
                )
                return [
                    rf"\path[{'->, ' * shape.arrow}{pen(shape.style)}] {route}{' -- cycle' * shape.closed};"
                ]

    drawn = [command for shape in shapes for command in commands(shape)]
    colours = [rf"\definecolor{{{name}}}{{HTML}}{{{code[1:].upper()}}}" for code, name in names.items()]
    font = rf"font=\fontsize{{8}}{{{LINE}}}\selectfont"
    options = f"x=1pt, y=1pt, scale={int(100 * zoom) / 100}, transform shape, >=latex, inner sep=0pt, {font}"
    note = latex.engine_note(shape.text.replace("\n", " ") for shape in shapes if isinstance(shape, Text))
    inside = (f"  {command}" for command in [*colours, *drawn])
    return "\n".join([*note, rf"\begin{{tikzpicture}}[{options}]", *inside, "\\end{tikzpicture}\n"])
