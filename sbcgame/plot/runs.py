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

_MOST_ROWS, _MOST_CELLS = 20, 14
_MOST_POINTS, _MOST_MOVERS, _MOST_DOTS, _MOST_PAYOFFS = 1000, 20, 4000, 400_000


def picture_of_run(run: Run) -> Picture:
    picture = picture_of_moves(run.game, [step.deviation for step in run], run.final, len(run.cycle))
    if picture is None:
        if run.game.player_count > _MOST_CELLS or len(run) > _MOST_ROWS:
            return _curve(run)
        picture = _rows(run)
    if any(step.result != step.deviation.result for step in run):
        picture.notes.append("A step shows the partition after the move and the repair that it needed.")
    return picture


def _rows(run: Run) -> Picture:
    game, partitions, gap = run.game, run.partitions, 0.5
    length = game.player_count + gap * (max(len(p.coalitions) for p in partitions) - 1)
    width = min(max((max(map(breadth, names_in(game))) + 6) * length, 140), 400)
    forms = (names_in(game, most) for most in (20, 14, 11, 9, 7, 5))
    names = next((form for form in forms if max(map(breadth, form)) < width / (length + 1)), None)
    steps: dict[float, str] = {at: step_name(at) for at in range(len(partitions))}
    across = Axis(-0.1, length + (0.9 if run.cycle else 0.1), width, {}, ruled=False)
    picture = Picture(axes=(across, Axis(len(run) + 0.5, -0.5, 16 * len(partitions), steps, ruled=False)))
    picture.notes += ["Players go by their numbers."] * (not names)
    for y, partition in enumerate(partitions):
        roles, x = roles_in(run[y - 1].deviation) if y else {}, 0.0
        for coalition in partition.coalitions:
            for player in coalition:
                role = roles.get(player, "")
                picture.add(block(Box(x, y - 0.38, x + 1, y + 0.38), look(picture, role)))
                picture.add(written_on(role, names[player] if names else str(player), (x + 0.5, y)))
                x += 1
            x += gap
    welfares = (welfare_if_any(game, partition) for partition in partitions)
    columns = {
        "cost" if game.welfare_function.cost else "welfare": [
            "–" if w is None else numeral(w) for w in welfares
        ]
    }
    if run.start.labelled:
        columns[f"{game.coalition_noun}s"] = [" ".join(map(label_of, partition)) for partition in partitions]
    add_columns(picture, (across.high, -0.5), list(columns), zip(*columns.values(), strict=True))
    if run.cycle:
        first, near, far = len(run) - len(run.cycle), length + 0.1, length + 0.8
        picture.add(
            line([(near, len(run)), (far, len(run)), (far, first), (near, first)], Style(), arrow=True)
        )
        picture.key["cycle"] = swatch(Style())
    return picture


def _curve(run: Run) -> Picture:
    game, partitions, last = run.game, run.partitions, len(run)
    count = min(last, _MOST_POINTS, max(2, _MOST_PAYOFFS // game.player_count))
    steps = [at * last // max(count, 1) for at in range(count + 1)]
    welfares = [game.welfare_value(partitions[step]) for step in steps]
    scale, players, floor, band = Scale(map(leading, welfares)), Scale([0, game.player_count - 1]), -1.0, 0.7
    up = scale.ticks(4) | {floor + band * at: f"#{label}" for at, label in players.ticks(4).items()}
    ticks, spare = {at * last: label for at, label in Scale([0, last]).ticks(5).items()}, 0.04 * max(last, 1)
    picture = Picture(
        axes=(Axis(-spare, last + spare, 190, ticks, "step"), Axis(floor - 0.08, 1.08, 150, up))
    )
    if run.cycle:
        picture.add(block(Box(last - len(run.cycle), floor - 0.08, last, 1.08), RING))
        picture.key["cycle"] = swatch(RING)
    points = [(step, scale(leading(welfare))) for step, welfare in zip(steps, welfares, strict=True)]
    stairs = [corner for (x, y), (later, _) in pairwise(points) for corner in ((x, y), (later, y))]
    picture.add(
        line([*stairs, points[-1]], Style("accent", width=1))
        if last
        else Marks(points, 2, Style("", "accent"))
    )
    # Most moves leave the welfare as it is, so a band beneath it shows who makes them.
    most = min(_MOST_MOVERS, _MOST_DOTS // max(count, 1))
    if dots := [(step, floor + band * players(p)) for step in steps[1:] for p in run[step - 1].movers[:most]]:
        picture.add(Marks(dots, 1 if count <= 100 else 0.5, Style("", "ink")))
    picture.add(line([(-spare, -0.15), (last + spare, -0.15)], Style("muted")))
    aside = -8 - max(map(breadth, up.values())), 0
    for label, y in ((welfare_axis(game, welfares[0]), 0.5), ("who moves", floor + band / 2)):
        picture.add(Text(wrapped(label, 85), (-spare, y), (-1, 0), aside, upright=True))
    picture.notes.append(f"From {numeral(welfares[0])} at the start to {numeral(welfares[-1])} at the end.")
    if count < last:
        picture.notes.append(f"{count:,} of the steps are drawn, evenly spread.")
    if any(len(run[step - 1].movers) > most for step in steps[1:]):
        picture.notes.append(f"A step shows its first {most} movers.")
    return picture
