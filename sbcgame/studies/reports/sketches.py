"""A partition as a small SVG picture that needs no library: a stack of players for each coalition."""

from fractions import Fraction
from math import ceil

from sbcgame.exact import to_text
from sbcgame.games.game import Game
from sbcgame.games.models import SharingGame
from sbcgame.partition import Partition
from sbcgame.surveys.results.drawings import svg_text

_LETTER, _LEAST_HEIGHT, _TALLEST_STACK, _GAP = 6.7, 17, 190, 10
_LONGEST_NUMBER = 9


def _number(value: object) -> str:
    text = to_text(value)
    return (
        f"≈{float(value):.3g}" if len(text) > _LONGEST_NUMBER and isinstance(value, int | Fraction) else text
    )


def sketch(game: Game, partition: Partition | None) -> str:
    """Heights are weights, and dashed lines the model's thresholds. With no partition, just the players."""
    lines = game.thresholds() if isinstance(game, SharingGame) else {}
    weights = [game.weight(p) if lines and isinstance(game, SharingGame) else 1 for p in game.players]
    paid = {} if partition is None or game.forbidden(partition) else game.payoff_values(partition)
    stacks = [(player,) for player in game.players] if partition is None else list(partition)
    labels = [
        f"#{game.label(p)}"
        + f": {_number(weights[p])}" * bool(lines)
        + (f" → {_number(paid[p])}" if paid else "")
        for p in game.players
    ]
    totals = [sum(weights[p] for p in stack) for stack in stacks]
    top = max([*totals, *lines.values()])
    unit = float(
        min(
            _LEAST_HEIGHT / Fraction(min(filter(None, weights), default=1)),
            _TALLEST_STACK / Fraction(top or 1),
        )
    )
    wide, high, shapes = ceil(_LETTER * max(map(len, labels))) + 10, ceil(unit * top) + 8, []
    for at, stack in enumerate(stacks):
        x, y = at * (wide + _GAP) + 1, high - 1.0
        for player in sorted(stack, key=weights.__getitem__, reverse=True):
            y -= (height := unit * weights[player])
            label = svg_text(labels[player])
            box = f'x="{x}" y="{y:.1f}" width="{wide}" height="{height:.1f}" rx="2"'
            tip = f"<title>{svg_text(labels[player], plain=True)}</title>"
            shapes.append(f'<rect {box} class="p{player % 6}">{tip}</rect>')
            if height >= 9:
                size = f'font-size="{min(11, height - 1):.0f}" text-anchor="middle"'
                shapes.append(
                    f'<text x="{x + wide / 2}" y="{y + height / 2 + 3.7:.1f}" {size}>{label}</text>'
                )
    right = len(stacks) * (wide + _GAP) - _GAP + 2
    names = {
        (name if any(map(str.isdigit, name)) else f"{name} {_number(level)}"): level
        for name, level in lines.items()
    }
    for name, level in names.items():
        y = high - 1 - unit * level
        # It stops at a stack that it would cut, so that it strikes through no label.
        starts = [at * (wide + _GAP) + (wide - 3) * (total > level) for at, total in enumerate(totals)]
        dashes = [f"M{x} {y:.1f}H{min(at * (wide + _GAP), right + 4)}" for at, x in enumerate(starts, 1)]
        shapes.append(f'<path d="{"".join(dashes)}" stroke="currentColor" stroke-dasharray="4 3"/>')
        shapes.append(f'<text x="{right + 7}" y="{y + 3.7:.1f}" font-size="11">{svg_text(name)}</text>')
    width = right + ceil(_LETTER * max(map(len, names), default=0)) + 10 * bool(names)
    frame = f'viewBox="0 0 {width} {high + 4}" width="{width}" role="img"'
    return f'<svg {frame} font-family="monospace" fill="currentColor">{"".join(shapes)}</svg>'
