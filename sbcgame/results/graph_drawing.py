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

_PADDING, _BETWEEN_BOXES, _MOST_ALIKE = 6, 7, 8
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
    return f"n ≤ {players}" * bool(players)


def _numbered(graph: Drawn) -> list[tuple[int, int, str]]:
    heads = list(graph.labels)
    return [(heads.index(a), heads.index(b), _reach(graph, a, b)) for a, b in graph.arrows]


def dot(graph: Drawn) -> str:
    def quoted(text: str) -> str:
        return '"' + printable(text).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'

    lines = [f"label={quoted(caption(graph))};", "node [shape=box, style=rounded];"]
    lines += [f"n{at} [label={quoted(label)}];" for at, label in enumerate(graph.labels.values())]
    lines += [
        f"n{a} -> n{b}" + f' [style=bold, label=" {n}"]' * bool(n) + ";" for a, b, n in _numbered(graph)
    ]
    return "digraph implications {\n" + "".join(f"  {line}\n" for line in lines) + "}\n"


def mermaid(graph: Drawn) -> str:
    def quoted(text: str) -> str:
        return (
            '"' + "".join(c if c.isalnum() or c in " =-,()" else f"#{ord(c)};" for c in printable(text)) + '"'
        )

    lines = [f"  n{at}[{quoted(label)}]" for at, label in enumerate(graph.labels.values())]
    lines += [f'  n{a} ==>|"{n}"| n{b}' if n else f"  n{a} --> n{b}" for a, b, n in _numbered(graph)]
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
        width, height = Box.around(corner for stop in self.boxes for corner in self.box(stop).corners).size
        return min(1, page[0] / width, page[1] / height)


def _arranged(graph: Drawn, sideways: bool, room: float, gap: float, spacing: float) -> _Arrangement:
    places = _places(graph)
    texts: dict[Stop, str] = {
        name: wrapped(shortened(label, 800), room) for name, label in graph.labels.items()
    }
    sizes = dict.fromkeys(places, (0.0, 0.0))
    for stop, text in texts.items():
        wide, high = breadth(text) + _PADDING, LINE * (text.count("\n") + 1) + _PADDING
        sizes[stop] = (high, wide) if sideways else (wide, high)
    boxes, reached = {}, 0.0
    for level in range(max(row for _, row in places.values()) + 1):
        stops = sorted((stop for stop in places if places[stop][1] == level), key=places.__getitem__)
        ends = [0.0, *accumulate(sizes[stop][0] + spacing for stop in stops)]
        depth = max(sizes[stop][1] for stop in stops)
        for stop, start in zip(stops, ends, strict=False):
            boxes[stop] = Box(
                start - ends[-1] / 2, reached, start - ends[-1] / 2 + sizes[stop][0], reached + depth
            )
        reached += depth + gap
    return _Arrangement(sideways, texts, boxes)


def _routes(graph: Drawn, way: _Arrangement) -> list[list[list[Point]]]:
    """The arrows of one box leave it, and reach it, side by side."""
    chains: list[list[Stop]] = [
        [a, *(stop for stop in way.boxes if isinstance(stop, tuple) and stop[:2] == (a, b)), b]
        for a, b in graph.arrows
    ]

    def port(chain: list[Stop], end: int, beside: int) -> float:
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
            leaving, reaching = ((to_x - x) / 4 * end for end in (at == 0, at == len(boxes) - 2))
            middle = (box.top + to_box.bottom) / 2
            steps += [
                [(x, box.top)],
                [(x + leaving, middle), (to_x - reaching, middle), (to_x, to_box.bottom - 0.5)],
            ]
        routes.append([[way.point(*point) for point in step] for step in steps])
    return routes


def _drawn(graph: Drawn, way: _Arrangement, labelled: bool) -> tuple[Picture, int]:
    """With the number of labels that found no place of their own."""
    picture, paths, labels = Picture(), [], list[Text | None]()
    for name, text in way.texts.items():
        never = name in graph.never_satisfied
        picture.add(
            rounded(way.box(name), Style("muted", "paper" if never else "faint", dashes=(2.5, 1.5) * never))
        )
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


def picture_of_graph(graph: Drawn) -> Picture:
    """In the arrangement that a page shrinks least, with as much room as the arrows' labels need."""
    reaches = {reach for *_, reach in _numbered(graph)}
    bounded = reaches - {"", _THEOREM}
    labelled = len(bounded) > (len(graph.arrows) > _MOST_ALIKE)
    notes = [f"Implications {caption(graph)}."]
    notes += ["A double arrow is proved for every number of players."] * (_THEOREM in reaches)
    notes += [f"A bold arrow is proved for {reach} players." for reach in bounded if not labelled]
    notes += ["A thin arrow is only unrefuted."] * ("" in reaches and len(reaches) > 1)
    page = (
        PAGE[0],
        PAGE[1] - min(PAGE[1] / 2, bounds([Text(wrapped(" ".join(notes), PAGE[0]), (0, 0))]).size[1]),
    )
    for stretch in (1, 1.4, 2, 3, 5):
        ways = [
            _arranged(
                graph,
                sideways,
                room,
                stretch * (gap + labelled * (10 + 12 * sideways)),
                stretch * _BETWEEN_BOXES,
            )
            for sideways, gap, room in product((False, True), (26, 15), (inf, 170, 120, 80, 50))
        ]
        best = max(way.zoom(page) for way in ways)
        # A little size is given up for a plainer picture.
        picture, covering = _drawn(
            graph, next(way for way in ways if way.zoom(page) >= 0.85 * best), labelled
        )
        if not covering:
            break
    picture.notes = notes
    return picture
