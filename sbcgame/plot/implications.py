"""The implication graph."""

from collections.abc import Iterable

from matplotlib.bezier import BezierSegment
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch
from matplotlib.path import Path
from matplotlib.transforms import Bbox

from sbcgame.plot.sheet import GREY, INK, LINE, PALE, SIZE, Sheet, breadth, shortened, wrapped
from sbcgame.surveys.results.graph import ImplicationGraph

_GAP, _ARROW = 12, 24


def draw_graph(sheet: Sheet, graph: ImplicationGraph) -> None:
    axes, places = sheet.axes, graph.layout()
    lines = {name: wrapped(shortened(label, 400), 80) for name, label in graph.labels.items()}
    sizes = {name: (max(map(breadth, text)) + 12, LINE * len(text) + 6) for name, text in lines.items()}
    across, down = (max(lengths) for lengths in zip(*sizes.values(), strict=True))
    boxes = {}
    for name, (column, row) in places.items():
        (width, height), x, y = sizes[name], column * (across + _GAP), -row * (down + _ARROW)
        boxes[name] = Bbox.from_bounds(x - width / 2, y - height / 2, width, height)
    routes = [
        route(boxes[a], boxes[b], [box for name, box in boxes.items() if name not in (a, b)])
        for a, b in graph.arrows
    ]
    page = Bbox.union([*boxes.values(), *(path.get_extents() for path in routes)]).padded(2)
    room = sheet.resize(max(page.width, 180), page.height)
    zoom = min(1, room[0] / page.width, room[1] / page.height)
    (x, y), wide, high = (page.p0 + page.p1) / 2, room[0] / zoom / 2, room[1] / zoom / 2
    axes.set(xlim=(x - wide, x + wide), ylim=(y - high, y + high))
    axes.set_axis_off()
    for name, box in boxes.items():
        vacuous = name in graph.never_satisfied
        frame = FancyBboxPatch((box.x0, box.y0), box.width, box.height, "round,pad=0,rounding_size=3")
        frame.set(fc="white" if vacuous else PALE, ec=GREY, lw=0.6, ls="--" if vacuous else "-")
        axes.add_patch(frame)
        sheet.write("\n".join(lines[name]), tuple((box.p0 + box.p1) / 2), size=SIZE * zoom, color=INK)
    proved = [graph.proved_up_to(*pair) for pair in graph.arrows]
    for path, players in zip(routes, proved, strict=True):
        pen = 1.3 if players else 0.7
        axes.add_patch(
            FancyArrowPatch(path=path, arrowstyle="-|>", mutation_scale=7, color=sheet.ink, lw=pen)
        )
        if players:
            x, y = BezierSegment(path.vertices)([0.45])[0]
            ground = {"boxstyle": "round,pad=0.15", "fc": PALE, "ec": "none"}
            sheet.write(str(players), (x, y), size=0.8 * SIZE * zoom, color=INK, bbox=ground)
    sheet.notes.append(f"Implications {graph.caption}.")
    if any(proved):
        sheet.notes.append("A bold arrow is proved up to the number of players on it.")
    if graph.never_satisfied:
        sheet.notes.append("Dashed: holds for no partition of these games.")


def route(start: Bbox, end: Bbox, others: Iterable[Bbox]) -> Path:
    """From the foot of one box to the head of another, bent as little as keeps it clear of the rest."""
    (x, to_x), y, to_y = ((box.x0 + box.x1) / 2 for box in (start, end)), start.y0, end.y1 + 1
    # Arrows from different sides end apart, so that their heads do not merge.
    lean = max(-0.3, min(0.3, (to_x - x) / 200))
    x, to_x = x + lean * start.width, to_x - lean * end.width
    obstacles = [box.padded(3) for box in others]
    third = (to_y - y) / 3
    curves = (
        Path(
            [
                (x, y),
                ((2 * x + to_x) / 3 + bend, y + third),
                ((x + 2 * to_x) / 3 + bend, to_y - third),
                (to_x, to_y),
            ],
            [Path.MOVETO, Path.CURVE4, Path.CURVE4, Path.CURVE4],
        )
        for bend in sorted(range(-160, 161, 8), key=abs)
    )
    return min(curves, key=lambda curve: sum(curve.intersects_bbox(box, filled=False) for box in obstacles))
