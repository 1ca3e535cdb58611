"""An implication graph as DOT, Mermaid and a picture. Names are labels only, never identifiers."""

from itertools import accumulate, pairwise, product
from math import dist, inf
from statistics import mean
from typing import NamedTuple, Protocol, TypeAlias

from sbcgame.diagrams.labels import placed
from sbcgame.diagrams.shapes import (
    LINE,
    PAGE,
    Box,
    Path,
    Picture,
    Point,
    Style,
    Text,
    bounds,
    breadth,
    rounded,
    shortened,
    towards,
    wrapped,
)
from sbcgame.text import printable

Stop: TypeAlias = str | tuple[str, str, int]
"""A class, or the place where the arrow between two classes passes a row."""

_PADDING = 6  # in points, as all lengths here
_BETWEEN_BOXES = 7
# With more arrows than this that are all proved equally far, one note says so in place of their labels.
_MOST_LABELLED_ALIKE = 8
_THEOREM = "all n"


class Drawn(Protocol):
    """What is drawn of an `ImplicationGraph`."""

    @property
    def labels(self) -> dict[str, str]: ...
    @property
    def classes(self) -> tuple[tuple[str, ...], ...]: ...
    @property
    def arrows(self) -> tuple[tuple[str, str], ...]: ...
    @property
    def caption(self) -> str: ...
    @property
    def never_satisfied(self) -> tuple[str, ...]: ...
    @property
    def _remarks(self) -> list[str]: ...
    def proved_up_to(self, premise: str, conclusion: str) -> int: ...
    def proved_for_all(self, premise: str, conclusion: str) -> bool: ...


def layout(graph: Drawn) -> dict[str, tuple[float, int]]:
    """Each class's column and row."""
    places = _places(graph)
    return {name: places[name] for name in graph.labels}


def _places(graph: Drawn) -> dict[Stop, tuple[float, int]]:
    """Rows by the longest chain of arrows. An arrow that skips rows keeps a column free in each."""
    row: dict[Stop, int] = dict.fromkeys(graph.labels, 0)
    for _ in graph.labels:  # no chain is longer than there are classes
        for a, b in graph.arrows:
            row[b] = max(row[b], row[a] + 1)
    above: dict[Stop, list[Stop]] = {name: [] for name in row}
    for a, b in graph.arrows:
        previous: Stop = a
        for between in range(row[a] + 1, row[b]):
            passage = (a, b, between)
            row[passage] = between
            above[passage] = [previous]
            previous = passage
        above[b].append(previous)
    column: dict[Stop, float] = {}
    for level in range(max(row.values()) + 1):
        # Each stop would like to stand under the middle of those that lead to it.
        wishes = {n: mean([column[p] for p in above[n]] or [0]) for n in row if row[n] == level}
        start = mean(wishes.values()) - (len(wishes) - 1) / 2
        column |= {node: start + at for at, node in enumerate(sorted(wishes, key=wishes.__getitem__))}
    middle = (min(column.values()) + max(column.values())) / 2
    return {name: (column[name] - middle, row[name]) for name in row}


def caption(graph: Drawn) -> str:
    return "; ".join([graph.caption, *graph._remarks])


def _reach(graph: Drawn, premise: str, conclusion: str) -> str:
    """How far an arrow is proved, if at all. A theorem must hold for all the concepts in its two boxes."""
    pairs = [(premise, conclusion)]
    if graph.proved_for_all(premise, conclusion):
        members = {names[0]: names for names in graph.classes}
        pairs = [
            (a, b) for a in members[premise] for b in members[conclusion] if not graph.proved_for_all(a, b)
        ]
    if not pairs:
        return _THEOREM
    players = min(graph.proved_up_to(*pair) for pair in pairs)
    return f"n ≤ {players}" if players else ""


def _numbered(graph: Drawn) -> list[tuple[int, int, str]]:
    """Each arrow as the positions of its two classes, with how far it is proved."""
    heads = list(graph.labels)
    return [(heads.index(a), heads.index(b), _reach(graph, a, b)) for a, b in graph.arrows]


def dot(graph: Drawn) -> str:
    def quoted(text: str) -> str:
        return '"' + printable(text).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'

    lines = [f"label={quoted(caption(graph))};", "node [shape=box, style=rounded];"]
    lines += [f"n{at} [label={quoted(label)}];" for at, label in enumerate(graph.labels.values())]
    for a, b, reach in _numbered(graph):
        style = f' [style=bold, label=" {reach}"]' if reach else ""
        lines.append(f"n{a} -> n{b}{style};")
    return "digraph implications {\n" + "".join(f"  {line}\n" for line in lines) + "}\n"


def mermaid(graph: Drawn) -> str:
    def quoted(text: str) -> str:
        characters = [c if c.isalnum() or c in " =-,()" else f"#{ord(c)};" for c in printable(text)]
        return f'"{"".join(characters)}"'

    lines = [f"  n{at}[{quoted(label)}]" for at, label in enumerate(graph.labels.values())]
    for a, b, reach in _numbered(graph):
        arrow = f'==>|"{reach}"|' if reach else "-->"
        lines.append(f"  n{a} {arrow} n{b}")
    body = [f"subgraph domain[{quoted(caption(graph))}]", "  direction TB", *lines, "end"]
    return "flowchart TD\n" + "".join(f"  {line}\n" for line in body)


class _Arrangement(NamedTuple):
    """Boxes in rows that follow each other downwards or, if `sideways`, to the right."""

    sideways: bool
    texts: dict[Stop, str]
    boxes: dict[Stop, Box]  # with x along the rows, and y across them

    def point(self, along: float, across: float) -> Point:
        return (across, -along) if self.sideways else (along, -across)

    def box(self, stop: Stop) -> Box:
        return Box.around(self.point(*corner) for corner in self.boxes[stop].corners)

    def zoom(self, page: Point) -> float:
        """The factor by which it must shrink to fit the page."""
        width, height = Box.around(corner for stop in self.boxes for corner in self.box(stop).corners).size
        return min(1, page[0] / width, page[1] / height)


def _arranged(graph: Drawn, sideways: bool, room: float, gap: float, spacing: float) -> _Arrangement:
    """The boxes, with their texts wrapped to `room`, `gap` between rows, and `spacing` within a row."""
    places = _places(graph)
    texts: dict[Stop, str] = {
        name: wrapped(shortened(label, 800), room) for name, label in graph.labels.items()
    }
    sizes = dict.fromkeys(places, (0.0, 0.0))
    for stop, text in texts.items():
        wide = breadth(text) + _PADDING
        high = LINE * (text.count("\n") + 1) + _PADDING
        sizes[stop] = (high, wide) if sideways else (wide, high)
    boxes = {}
    reached = 0.0
    for level in range(max(row for _, row in places.values()) + 1):
        stops = sorted((stop for stop in places if places[stop][1] == level), key=places.__getitem__)
        ends = [0.0, *accumulate(sizes[stop][0] + spacing for stop in stops)]
        depth = max(sizes[stop][1] for stop in stops)
        for stop, start in zip(stops, ends, strict=False):
            left = start - ends[-1] / 2
            boxes[stop] = Box(left, reached, left + sizes[stop][0], reached + depth)
        reached += depth + gap
    return _Arrangement(sideways, texts, boxes)


def _routes(graph: Drawn, way: _Arrangement) -> list[list[list[Point]]]:
    """The arrows of one box leave it, and reach it, side by side."""
    chains: list[list[Stop]] = [
        [a, *(stop for stop in way.boxes if isinstance(stop, tuple) and stop[:2] == (a, b)), b]
        for a, b in graph.arrows
    ]

    def port(chain: list[Stop], end: int, beside: int) -> float:
        """Where the chain meets its box at that `end`. Chains lie in the order of the stops `beside` it."""
        box = way.boxes[chain[end]]
        others = sorted(
            (c for c in chains if c[end] == chain[end]), key=lambda c: way.boxes[c[beside]].centre
        )
        return box.left + box.size[0] * (others.index(chain) + 1) / (len(others) + 1)

    routes = []
    for chain in chains:
        boxes = list(map(way.boxes.__getitem__, chain))
        places = [port(chain, 0, 1), *(box.left for box in boxes[1:-1]), port(chain, -1, -2)]
        steps = []
        for at, ((x, to_x), (box, to_box)) in enumerate(zip(pairwise(places), pairwise(boxes), strict=True)):
            # It bends only between the rows, and meets a box at a slant that keeps its head clear.
            slant = (to_x - x) / 4
            leaving = slant if at == 0 else 0
            reaching = slant if at == len(boxes) - 2 else 0
            middle = (box.top + to_box.bottom) / 2
            steps += [
                [(x, box.top)],
                [(x + leaving, middle), (to_x - reaching, middle), (to_x, to_box.bottom - 0.5)],
            ]
        routes.append([[way.point(*point) for point in step] for step in steps])
    return routes


def _drawn(graph: Drawn, way: _Arrangement, labelled: bool) -> tuple[Picture, int]:
    """The boxes and arrows, with the number of labels that found no place of their own."""
    picture = Picture()
    paths = []
    labels: list[Text | None] = []
    for name, text in way.texts.items():
        if name in graph.never_satisfied:
            style = Style("muted", "paper", dashes=(2.5, 1.5))
        else:
            style = Style("muted", "faint")
        picture.add(rounded(way.box(name), style))
        picture.add(Text(text, way.box(name).centre))
    for (*_, reach), route in zip(_numbered(graph), _routes(graph, way), strict=True):
        theorem = reach == _THEOREM
        if theorem:  # a pale core runs up to a straight neck, which no renderer bends for the head
            *start, (first, second, tip) = route
            core = [
                *start,
                [first, towards(tip, second, max(dist(tip, second), 11)), towards(tip, second, 7.5)],
            ]
            paths.append(Path([*core, [tip]], Style(width=1.7), arrow=True))
            picture.add(paths[-1], Path(core, Style("paper", width=0.8)))
        else:
            paths.append(Path(route, Style(width=0.8 if reach else 0.4), arrow=True))
            picture.add(paths[-1])
        label = Text(reach.replace(" ", ""), (0, 0), ground="paper", scale=0.8, formula=True)
        labels.append(label if labelled and reach and not theorem else None)
    found = placed(paths, labels, list(map(way.box, way.texts)))
    picture.add(*found.labels.values())
    return picture, found.covering


def picture_of_graph(graph: Drawn, captioned: bool = True) -> Picture:
    """In the arrangement that a page shrinks least, with as much room as the arrows' labels need.

    captioned: False if the text around the picture says what it covers.
    """
    reaches = {reach for *_, reach in _numbered(graph)}
    bounded = reaches - {"", _THEOREM}
    labelled = len(bounded) > 1 or (len(bounded) == 1 and len(graph.arrows) <= _MOST_LABELLED_ALIKE)
    notes = []
    if captioned:
        notes.append(f"Implications {caption(graph)}.")
    if _THEOREM in reaches:
        notes.append("A double arrow is proved for every number of players.")
    if not labelled:
        notes += [f"A bold arrow is proved for {reach} players." for reach in bounded]
    if "" in reaches and len(reaches) > 1:
        notes.append("A thin arrow is only unrefuted.")
    page_width, page_height = PAGE
    _, notes_height = bounds([Text(wrapped(" ".join(notes), page_width), (0, 0))]).size
    page = (page_width, page_height - min(page_height / 2, notes_height))
    for stretch in (1, 1.4, 2, 3, 5):
        way = _plainest_that_fits(graph, page, stretch, labelled)
        picture, covering = _drawn(graph, way, labelled)
        if not covering:
            break
    picture.notes = notes
    return picture


def _plainest_that_fits(graph: Drawn, page: Point, stretch: float, labelled: bool) -> _Arrangement:
    """Downwards before sideways, wide gaps before narrow ones, and whole names before wrapped ones."""
    ways = []
    for sideways, gap, room in product((False, True), (26, 15), (inf, 170, 120, 80, 50)):
        if labelled:
            gap += 22 if sideways else 10  # a label is wider than it is high
        ways.append(_arranged(graph, sideways, room, stretch * gap, stretch * _BETWEEN_BOXES))
    best = max(way.zoom(page) for way in ways)
    # A little size is given up for a plainer picture.
    return next(way for way in ways if way.zoom(page) >= 0.85 * best)
