"""An implication graph as DOT, Mermaid, TikZ and SVG. Names are labels only, never identifiers."""

from html import escape
from itertools import accumulate, product
from math import ceil, hypot, inf
from statistics import mean
from typing import NamedTuple, Protocol, TypeAlias

from sbcgame.text import html, latex, printable

Stop: TypeAlias = str | tuple[str, str, int]
"""A class, or the place where the arrow between two classes passes a row."""

# In ems of 10 points.
_CM, _LINE, _PADDING, _BETWEEN_BOXES = 0.3515, 1.2, 0.8, 0.7


class Drawn(Protocol):
    """What is drawn of an `ImplicationGraph`."""

    @property
    def labels(self) -> dict[str, str]: ...
    @property
    def arrows(self) -> tuple[tuple[str, str], ...]: ...
    @property
    def caption(self) -> str: ...
    @property
    def never_satisfied(self) -> tuple[str, ...]: ...
    def proved_up_to(self, premise: str, conclusion: str) -> int: ...


def layout(graph: Drawn) -> dict[str, tuple[float, int]]:
    places = _places(graph)
    return {name: places[name] for name in graph.labels}


def _places(graph: Drawn) -> dict[Stop, tuple[float, int]]:
    """Rows by the longest chain of arrows. An arrow that skips rows keeps a column free in each."""
    row: dict[Stop, int] = dict.fromkeys(graph.labels, 0)
    for _, (a, b) in product(graph.labels, graph.arrows):
        row[b] = max(row[b], row[a] + 1)
    above: dict[Stop, list[Stop]] = {name: [] for name in row}
    for a, b in graph.arrows:
        previous: Stop = a
        for between in range(row[a] + 1, row[b]):
            row[a, b, between], above[a, b, between], previous = between, [previous], (a, b, between)
        above[b].append(previous)
    column: dict[Stop, float] = {}
    for level in range(max(row.values()) + 1):
        wishes = {n: mean([column[p] for p in above[n]] or [0]) for n in row if row[n] == level}
        start = mean(wishes.values()) - (len(wishes) - 1) / 2
        column |= {node: start + at for at, node in enumerate(sorted(wishes, key=wishes.__getitem__))}
    middle = (min(column.values()) + max(column.values())) / 2
    return {name: (column[name] - middle, row[name]) for name in row}


def caption(graph: Drawn) -> str:
    """Without the remark, a concept that never holds would look like the strongest."""
    return "; ".join(
        [graph.caption, *(f"{name} holds for no partition here" for name in graph.never_satisfied)]
    )


def _numbered(graph: Drawn) -> list[tuple[int, int, int]]:
    """Each arrow's ends, and the players up to which it is proved. A proved one is bold, with that number."""
    heads = list(graph.labels)
    return [(heads.index(a), heads.index(b), graph.proved_up_to(a, b)) for a, b in graph.arrows]


def dot(graph: Drawn) -> str:
    def quoted(text: str) -> str:
        return '"' + printable(text).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'

    lines = [f"label={quoted(caption(graph))};", "node [shape=box, style=rounded];"]
    lines += [f"n{at} [label={quoted(label)}];" for at, label in enumerate(graph.labels.values())]
    lines += [
        f"n{a} -> n{b}" + f' [style=bold, label=" n ≤ {n}"]' * bool(n) + ";" for a, b, n in _numbered(graph)
    ]
    return "digraph implications {\n" + "".join(f"  {line}\n" for line in lines) + "}\n"


def mermaid(graph: Drawn) -> str:
    def quoted(text: str) -> str:
        return (
            '"' + "".join(c if c.isalnum() or c in " =-,()" else f"#{ord(c)};" for c in printable(text)) + '"'
        )

    lines = [f"  n{at}[{quoted(label)}]" for at, label in enumerate(graph.labels.values())]
    lines += [f'  n{a} ==>|"n ≤ {n}"| n{b}' if n else f"  n{a} --> n{b}" for a, b, n in _numbered(graph)]
    body = [f"subgraph domain[{quoted(caption(graph))}]", "  direction TB", *lines, "end"]
    return "flowchart TD\n" + "".join(f"  {line}\n" for line in body)


class _Arrangement(NamedTuple):
    """Boxes in rows that follow each other downwards or, if `sideways`, to the right."""

    sideways: bool
    lines: dict[Stop, list[str]]
    centres: dict[Stop, tuple[float, float]]  # along its row, and across the rows
    depths: dict[Stop, float]  # of its row
    width: float
    height: float


def _arranged(graph: Drawn, sideways: bool, gap: float, room: float) -> _Arrangement:
    places = _places(graph)
    lines: dict[Stop, list[str]] = {
        name: latex.wrapped(label, room, longest_word=max(room, 14)) for name, label in graph.labels.items()
    }
    sizes = dict.fromkeys(places, (0.0, 0.0))
    for stop, text in lines.items():
        wide, high = max(map(latex.breadth, text)) + _PADDING, _LINE * len(text) + _PADDING
        sizes[stop] = (high, wide) if sideways else (wide, high)
    centres, depths, longest, reached = {}, {}, 0.0, 0.0
    for level in range(max(row for _, row in places.values()) + 1):
        stops = sorted((stop for stop in places if places[stop][1] == level), key=places.__getitem__)
        ends = [0.0, *accumulate(sizes[stop][0] + _BETWEEN_BOXES for stop in stops)]
        depth = max(sizes[stop][1] for stop in stops)
        for at, stop in enumerate(stops):
            centres[stop], depths[stop] = (
                ((ends[at] + ends[at + 1] - ends[-1]) / 2, reached + depth / 2),
                depth,
            )
        longest, reached = max(longest, ends[-1]), reached + depth + gap
    extent = longest, reached - gap
    return _Arrangement(sideways, lines, centres, depths, *(extent[::-1] if sideways else extent))


def tikz(graph: Drawn) -> str:
    """In the arrangement that a page shrinks least. The caption keeps its size."""
    below = latex.wrapped(caption(graph), latex.PAGE_WIDTH)
    free_height = max(latex.PAGE_HEIGHT - len(below) - 1, latex.PAGE_HEIGHT / 4)

    def zoom_of(way: _Arrangement) -> float:
        return min(1, latex.PAGE_WIDTH / way.width, free_height / way.height)

    ways = [_arranged(graph, *how) for how in product((False, True), (2.4, 1.3), (inf, 20, 14, 9, 6))]
    best = max(map(zoom_of, ways))
    way = next(way for way in ways if zoom_of(way) >= 0.85 * best)  # a little size for a plainer picture
    zoom = zoom_of(way)

    def point(stop: Stop, edge: int = 0) -> str:
        along, across = way.centres[stop]
        across += edge * way.depths[stop] / 2
        x, y = (across - way.width / 2, along + way.height / 2) if way.sideways else (along, across)
        return f"({x * zoom * _CM:.2f}, {-y * zoom * _CM:.2f})"

    def text(lines: list[str]) -> str:
        return "{" + r"\\ ".join(map(latex.escaped, lines)) + "}"

    size, leaving, entering = ("width", "east", "west") if way.sideways else ("height", "south", "north")
    heads = list(graph.labels)
    lines = [
        rf"\node[class, minimum {size}={way.depths[name] * _CM:.2f}cm] (n{at}) at {point(name)} "
        f"{text(way.lines[name])};"
        for at, name in enumerate(heads)
    ]
    for (a, b), (tail, head, players) in zip(graph.arrows, _numbered(graph), strict=True):
        passed = [stop for stop in way.centres if isinstance(stop, tuple) and stop[:2] == (a, b)]
        bends = "".join(f"{point(stop, edge)} -- " for stop in passed for edge in (-1, 1))
        mark = rf"node[fill=white, inner sep=1pt, scale={0.6 * zoom:.2f}] {{$n \le {players}$}} " * bool(
            players
        )
        pen = f"->, {'thick, ' * bool(players)}shorten >=1pt"
        lines.append(rf"\draw[{pen}] (n{tail}.{leaving}) -- {mark}{bends}(n{head}.{entering});")
    bottom = -(way.height * zoom + 0.7) * _CM
    words = (piece for word in caption(graph).split(" ") for piece in latex.wrapped(word, latex.PAGE_WIDTH))
    style = r"below, align=flush center, text width=10.5cm, font=\fontsize{8}{10}\selectfont"
    lines.append(rf"\node[{style}] at (0, {bottom:.2f}) {text([' '.join(words)])};")
    box = rf"draw, rounded corners, align=center, font=\fontsize{{10}}{{12}}\selectfont, scale={zoom:.2f}"
    lines.insert(0, rf"\tikzset{{class/.style={{{box}}}}}")
    note = latex.engine_note([*graph.labels.values(), *below])
    return "\n".join(
        [*note, r"\begin{tikzpicture}", *(f"  {line}" for line in lines), "\\end{tikzpicture}\n"]
    )


def svg_text(text: str, plain: bool = False) -> str:
    # A notebook would typeset what stands between two dollar signs.
    return escape(printable(text)).replace("$", "$" if plain else "<tspan>$</tspan>")


def svg(graph: Drawn) -> str:
    """At its natural size, for a container that scrolls; an em of the arrangement is 15 pixels."""
    way, em = _arranged(graph, sideways=False, gap=2.8, room=11), 15

    def point(stop: Stop, edge: int = 0) -> tuple[float, float]:
        along, across = way.centres[stop]
        return round((along + way.width / 2) * em, 1), round(
            (across + edge * way.depths[stop] / 2) * em + 2, 1
        )

    shapes = []
    for name in graph.labels:
        (x, y), lines = point(name), way.lines[name]
        wide, high = (max(map(latex.breadth, lines)) + _PADDING) * em, way.depths[name] * em
        box = f'x="{x - wide / 2:.1f}" y="{y - high / 2:.1f}" width="{wide:.1f}" height="{high:.1f}" rx="5"'
        shapes.append(f'<rect {box} fill="#8882" stroke="currentColor" stroke-width="0.6"/>')
        for at, line in enumerate(lines):
            base = y + 4.5 + (at - (len(lines) - 1) / 2) * _LINE * em
            shapes.append(f'<text x="{x}" y="{base:.1f}" text-anchor="middle">{svg_text(line)}</text>')
    for a, b in graph.arrows:
        passed = [stop for stop in way.centres if isinstance(stop, tuple) and stop[:2] == (a, b)]
        route = [point(a, 1), *(point(stop, edge) for stop in passed for edge in (-1, 1)), point(b, -1)]
        (x, y), (to_x, to_y) = route[-2:]
        to_x -= max(-14, min(14, (to_x - x) / 8))  # arrows from different sides end apart
        length = hypot(to_x - x, to_y - y)
        back_x, back_y = 8 * (x - to_x) / length, 8 * (y - to_y) / length
        barbs = f"m{back_x + back_y / 2:.1f} {back_y - back_x / 2:.1f}L{to_x:.1f} {to_y}"
        barbs += f"l{back_x - back_y / 2:.1f} {back_y + back_x / 2:.1f}"
        players, line = (
            graph.proved_up_to(a, b),
            "L".join(f"{x:.1f} {y}" for x, y in [*route[:-1], (to_x, to_y)]),
        )
        pen = f'stroke="currentColor" fill="none" stroke-width="{1.8 if players else 0.7}"'
        shapes.append(f'<path d="M{line}{barbs}" {pen}/>')
        if players:
            (x, y), (to_x, to_y) = route[:2]
            place = f'x="{(3 * x + to_x) / 4 + (-6 if to_x > x else 6):.1f}" y="{(3 * y + to_y) / 4 + 9:.1f}"'
            side = "end" if to_x > x else "start"
            shapes.append(f'<text {place} font-size="10" text-anchor="{side}">n≤{players}</text>')
    width, height = ceil(way.width * em), ceil(way.height * em) + 4
    frame = f'viewBox="0 0 {width} {height}" width="{width}" style="max-width:max(100%,{0.7 * width:.0f}px)"'
    picture = f'<svg {frame} role="img" font-family="Arial,sans-serif" font-size="13" fill="currentColor">'
    return f"{picture}{''.join(shapes)}</svg><p>Implications {html(caption(graph))}.</p>"
