"""A run of the dynamics: every partition of a short one, and the welfare and the movers of a long one."""

from itertools import pairwise

from sbcgame.diagrams.numbers import Scale, numeral
from sbcgame.diagrams.partitions import picture_of_moves, step_name
from sbcgame.diagrams.players import RING, label_of, look, names_in, roles_in, written_on
from sbcgame.diagrams.shapes import (
    Axis,
    Box,
    Marks,
    Picture,
    Style,
    Text,
    block,
    breadth,
    line,
    swatch,
    wrapped,
)
from sbcgame.exact import leading
from sbcgame.plot.ranges import add_columns, welfare_axis
from sbcgame.results.answers import Run, welfare_if_any

# With more steps or players than these, a row for each partition would not fit a page.
_MOST_ROWS = 20
_MOST_CELLS = 14
# A curve with more would be no clearer, and slow to compute or too large a file.
_MOST_POINTS = 1000
_MOST_MOVERS = 20
_MOST_DOTS = 4000
_MOST_PAYOFFS = 400_000

_GAP = 0.5  # between two coalitions in a row, where a player's cell has the width 1
# In a curve the welfare runs from 0 to 1, and the movers have a band below it.
_FLOOR = -1.0
_BAND = 0.7


def picture_of_run(run: Run) -> Picture:
    """The fullest form that fits: a panel for each move, a row for each partition, or a curve."""
    picture = picture_of_moves(run.game, [step.deviation for step in run], run.final, len(run.cycle))
    if picture is None:
        if run.game.player_count > _MOST_CELLS or len(run) > _MOST_ROWS:
            return _curve(run)
        picture = _rows(run)
    if any(step.result != step.deviation.result for step in run):
        picture.notes.append("A step shows the partition after the move and the repair that it needed.")
    return picture


def _rows(run: Run) -> Picture:
    """A row for each partition, with a cell for each player that shows its role in the move just made."""
    game = run.game
    partitions = run.partitions
    length = game.player_count + _GAP * (max(len(p.coalitions) for p in partitions) - 1)
    width = min(max((max(map(breadth, names_in(game))) + 6) * length, 140), 400)
    ever_shorter = (names_in(game, most) for most in (20, 14, 11, 9, 7, 5))
    names = next((form for form in ever_shorter if max(map(breadth, form)) < width / (length + 1)), None)
    steps: dict[float, str] = {at: step_name(at) for at in range(len(partitions))}
    across = Axis(-0.1, length + (0.9 if run.cycle else 0.1), width, {}, ruled=False)
    picture = Picture(axes=(across, Axis(len(run) + 0.5, -0.5, 16 * len(partitions), steps, ruled=False)))
    if not names:
        picture.notes.append("Players go by their numbers.")
        names = [str(player) for player in game.players]
    for y, partition in enumerate(partitions):
        roles = roles_in(run[y - 1].deviation) if y else {}
        x = 0.0
        for coalition in partition.coalitions:
            for player in coalition:
                role = roles.get(player, "")
                picture.add(block(Box(x, y - 0.38, x + 1, y + 0.38), look(picture, role)))
                picture.add(written_on(role, names[player], (x + 0.5, y)))
                x += 1
            x += _GAP
    columns = _columns(run)
    add_columns(picture, (across.high, -0.5), list(columns), zip(*columns.values(), strict=True))
    if run.cycle:  # an arrow from the last row back to the one that it repeats
        first = len(run) - len(run.cycle)
        near = length + 0.1
        far = length + 0.8
        way_back = [(near, len(run)), (far, len(run)), (far, first), (near, first)]
        picture.add(line(way_back, Style(), arrow=True))
        picture.key["cycle"] = swatch(Style())
    return picture


def _columns(run: Run) -> dict[str, list[str]]:
    """What stands beside the rows: each partition's welfare, and its coalitions' labels if it has any."""
    game = run.game
    welfares = [welfare_if_any(game, partition) for partition in run.partitions]
    title = "cost" if game.welfare_function.cost else "welfare"
    columns = {title: ["–" if welfare is None else numeral(welfare) for welfare in welfares]}
    if run.start.labelled:
        columns[f"{game.coalition_noun}s"] = [" ".join(map(label_of, each)) for each in run.partitions]
    return columns


def _curve(run: Run) -> Picture:
    """The welfare over the steps. Most moves leave it as it is, so a band beneath shows who makes them."""
    game = run.game
    partitions = run.partitions
    last = len(run)
    count = min(last, _MOST_POINTS, max(2, _MOST_PAYOFFS // game.player_count))
    steps = [at * last // max(count, 1) for at in range(count + 1)]
    welfares = [game.welfare_value(partitions[step]) for step in steps]

    scale = Scale(map(leading, welfares))
    players = Scale([0, game.player_count - 1])
    up = scale.ticks(4) | {_FLOOR + _BAND * at: f"#{label}" for at, label in players.ticks(4).items()}
    ticks = {at * last: label for at, label in Scale([0, last]).ticks(5).items()}
    spare = 0.04 * max(last, 1)
    across = Axis(-spare, last + spare, 190, ticks, "step")
    picture = Picture(axes=(across, Axis(_FLOOR - 0.08, 1.08, 150, up)))
    if run.cycle:
        picture.add(block(Box(last - len(run.cycle), _FLOOR - 0.08, last, 1.08), RING))
        picture.key["cycle"] = swatch(RING)

    points = [(step, scale(leading(welfare))) for step, welfare in zip(steps, welfares, strict=True)]
    if last:
        stairs = [corner for (x, y), (later, _) in pairwise(points) for corner in ((x, y), (later, y))]
        picture.add(line([*stairs, points[-1]], Style("accent", width=1)))
    else:
        picture.add(Marks(points, 2, Style("", "accent")))

    most = min(_MOST_MOVERS, _MOST_DOTS // max(count, 1))
    dots = [(step, _FLOOR + _BAND * players(p)) for step in steps[1:] for p in run[step - 1].movers[:most]]
    if dots:
        picture.add(Marks(dots, 1 if count <= 100 else 0.5, Style("", "ink")))
    picture.add(line([(-spare, -0.15), (last + spare, -0.15)], Style("muted")))
    aside = -8 - max(map(breadth, up.values())), 0
    for label, y in ((welfare_axis(game, welfares[0]), 0.5), ("who moves", _FLOOR + _BAND / 2)):
        picture.add(Text(wrapped(label, 85), (-spare, y), (-1, 0), aside, upright=True))

    picture.notes.append(f"From {numeral(welfares[0])} at the start to {numeral(welfares[-1])} at the end.")
    if count < last:
        picture.notes.append(f"{count:,} of the steps are drawn, evenly spread.")
    if any(len(run[step - 1].movers) > most for step in steps[1:]):
        picture.notes.append(f"A step shows its first {most} movers.")
    return picture
