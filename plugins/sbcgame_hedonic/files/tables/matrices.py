"""A table with a row and a column for each player."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import compress
from typing import NamedTuple

from sbcgame import InputError
from sbcgame.errors import excerpt
from sbcgame.exact import Number
from sbcgame.parameters import Parameters
from sbcgame.text import counted
from sbcgame_hedonic.files.names import likeness
from sbcgame_hedonic.files.network import Network
from sbcgame_hedonic.files.readings import Fit, Reading
from sbcgame_hedonic.files.tables.cells import (
    TICKS,
    Frame,
    Row,
    column,
    count_up,
    is_blank,
    is_word,
    is_zero,
    mostly,
    numbers_by_text,
)
from sbcgame_hedonic.files.tables.frames import frame_of
from sbcgame_hedonic.files.tables.headers import named_ends
from sbcgame_hedonic.files.tables.preamble import in_comments
from sbcgame_hedonic.files.tables.table import Table

_MISSING = ("na", "n/a", "nan")
_SETTLE = "--format directed-matrix or --format undirected-matrix settles it"


class Grid(NamedTuple):
    """A matrix whose values have found their players."""

    frame: Frame
    players: list[str]
    columns: list[int]
    rows: dict[int, Row]
    numbers: dict[str, Number]
    """By their text. A blank has none."""

    def values(self, player: int) -> Iterator[tuple[int, Number]]:
        cells = self.rows[player].cells if player in self.rows else ()
        given = compress(zip(self.columns, cells, strict=False), map(self.numbers.__contains__, cells))
        return ((other, self.numbers[text]) for other, text in given)


def matrix_fit(table: Table) -> Fit:
    if table.owned:
        return Fit.NO
    try:
        across, down, body, counted_fit = frame = frame_of(Reading(table.source), table)
    except InputError:
        return Fit.LIKELY
    width = max((len(cells) for _, cells in body), default=0)
    texts = [text for at in range(3) for text in column(body, at) if text not in TICKS]
    wordy = any(map(is_word, texts)) and not any(map(table.source.is_numeral, texts))
    if not width or wordy or mostly(is_word(text) and text not in TICKS for text in column(body, 0)):
        return Fit.NO
    if counted_fit:
        return counted_fit
    if across and down and len(across) > 1:
        names = set(map(likeness, down))
        if mostly(likeness(label) in names for label in across) and len(names) == len(down) < 2 * len(across):
            return Fit.STATED
    if abs(len(body) - len(across or range(width))) > 1 + (len(table.rows) == 1):
        return Fit.NO
    lengths, hollow = sorted(len(cells) for _, cells in body), len(body) > 1 and frame.has_empty_diagonal()
    if (
        hollow
        and across
        and len(across) == len(body)
        and any(map(is_word, across))
        and not named_ends(across)
    ):
        return Fit.STATED
    triangle = len(body) > 1 and lengths == list(range(lengths[0], width + 1))
    return Fit.LIKELY if hollow or triangle or down or width > 3 else Fit.POSSIBLE


def read_grid(reading: Reading, table: Table, labelled: bool | None = None) -> Grid:
    if reading.source.column is not None:
        raise reading.error("--column picks the weights of an edge list, but this is read as a matrix")
    frame = frame_of(reading, table, labelled)
    if not frame.across and len(frame.body) > 2 + max((len(cells) for _, cells in frame.body), default=0):
        raise _not_square(reading, frame)
    across, down, body = _placed(reading, frame)
    players = list(dict.fromkeys([*across, *down] if across[0] not in down else [*down, *across]))
    place = {label: player for player, label in enumerate(players)}
    columns = [place[label] for label in across]
    rows = {place[label]: row for label, row in zip(down, body, strict=True)}
    lines: dict[str, int] = {}
    for player, (line, cells) in rows.items():
        if len(cells) > len(across):
            raise _not_square(reading, frame, line)
        if not TICKS.isdisjoint(cells):  # a cross on the diagonal stands for no value
            pairs = zip(columns, cells, strict=False)
            cells = tuple("" if other == player and text in TICKS else text for other, text in pairs)
            rows[player] = Row(line, cells)
        lines |= dict.fromkeys(sorted(set(cells).difference(lines)), line)
    ticks = sorted(TICKS.intersection(lines))
    numerals = {text: line for text, line in lines.items() if not is_blank(text) and text not in ticks}
    numbers = numbers_by_text(reading.source, numerals)
    if ticks and any(numbers.values()):
        cause = f"it has both numbers and {excerpt(ticks[0])}; write a number in its place"
        raise reading.error(cause, lines[ticks[0]])
    reading.asides += ["a tick counts 1"] * bool(ticks)
    return Grid(frame, players, columns, rows, numbers | dict.fromkeys(ticks, 1))


def read_matrix(
    reading: Reading, table: Table, labelled: bool | None = None, directed: bool | None = None
) -> Parameters:
    grid = read_grid(reading, table, labelled)
    network, count = Network(reading, grid.players), len(grid.players)
    given = zeros = 0
    by_rows, by_columns = set[bool](), set[bool]()  # the sides of the diagonal that have values
    position = {player: at for at, player in enumerate(grid.columns)}
    for player in grid.rows:
        values = dict(grid.values(player))
        network.add_row(player, {other: values[other] for other in compress(values, values.values())})
        values.pop(player, None)
        given, zeros = given + len(values), zeros + list(values.values()).count(0)
        by_rows |= _sides(player, values)
        by_columns |= _sides(position.get(player, player), [position[other] for other in values])
    pairs, one_sided = count * (count - 1) // 2, 1 in (len(by_rows), len(by_columns))
    triangle = one_sided and given == pairs
    if given < 2 * pairs and not triangle:
        _account_for_gaps(reading, table, grid, zeros)
    directed = in_comments(table).directed if directed is None else directed
    if directed is None:
        directed = not _seems_half(reading, network, triangle, one_sided and given >= count > 3)
    network.direct([directed], "matrix")
    labels = "with" if (grid.frame.across or grid.frame.down) and not grid.frame.counted else "without"
    shape = "matrix" if directed else "triangular matrix, taken as symmetric,"
    reading.how = f"a {count} by {count} {shape} {labels} labels"
    return network.parameters()


def _sides(own: int, others: Collection[int]) -> set[bool]:
    return {other > own for other in (min(others, default=own), max(others, default=own)) if other != own}


def _seems_half(reading: Reading, network: Network, triangle: bool, one_sided: bool) -> bool:
    """Whether only half of a symmetric matrix is written down."""
    sides = {side for player, row in enumerate(network.rows) for side in _sides(player, row)}
    if triangle and len(network.rows) == 2:
        reading.warn(f"one of the two values is missing, and is taken to equal the other; {_SETTLE}")
    elif one_sided and not triangle:
        reading.warn(f"one half is blank, so the matrix is taken as symmetric; {_SETTLE}")
    elif not triangle and len(sides) == 1 and len(network.rows) > 3 and network.directed > 2:
        reading.warn(f"one half has no value but 0, and is read so; {_SETTLE}")
    return triangle or one_sided


def _account_for_gaps(reading: Reading, table: Table, grid: Grid, zeros: int) -> None:
    """In a sociomatrix a blank is 0. A row that is short of cells may instead have its values shifted."""
    frame, count = grid.frame, len(grid.players)
    if len(grid.rows) < count or len(grid.columns) < count:
        sides = ([grid.players[player] for player in side] for side in (grid.columns, grid.rows))
        raise _unmatched(reading, *sides) if frame.down else _not_square(reading, frame)
    gaps, marked, missing = [], False, False
    for player, (line, cells) in grid.rows.items():
        places = [
            at
            for at, other in enumerate(grid.columns)
            if other != player and (at >= len(cells) or cells[at] not in grid.numbers)
        ]
        if places:
            one, other = (excerpt(grid.players[each]) for each in (player, grid.columns[places[0]]))
            gaps.append((f"{one} has no value for {other}", line, places[-1] >= len(cells)))
            marked |= places[0] < len(cells)
            missing |= any(cells[at].casefold() in _MISSING for at in places if at < len(cells))
    short = [(gap, line) for gap, line, at_end in gaps if at_end and line in table.short]
    if (short and not marked) or not (
        (frame.across and frame.down) or (marked and frame.has_empty_diagonal())
    ):
        if max(len(cells) for _, cells in frame.body) < count:
            raise _not_square(reading, frame)
        gap, line = short[0] if short else gaps[0][:2]
        cause = "the matrix is neither square nor triangular"
        raise reading.error(f"{cause}: player {gap}; write 0 for none", line)
    if (zeros or missing or len(short) == 1 or len(gaps) == 1 < count - 2) and not reading.source.skip_blank:
        gap, line = short[0] if len(short) == 1 else gaps[0][:2]
        reading.warn(f"{gap}; each such gap is read as 0, which --skip-blank confirms", line)
    reading.asides.append("a blank is 0")


def _placed(reading: Reading, frame: Frame) -> tuple[Sequence[str], Sequence[str], list[Row]]:
    """The players of the columns and of the rows, and the rows with each value in its column."""
    across, down, body, _ = frame
    if not any(row.cells for row in body):
        raise reading.error("expected a square matrix or an edge list, but it has no row of values")
    for labels, place in ((across, "column"), (down, "row")):
        for label, times in Counter(labels or ()).items():
            if times > 1 or not label:
                trouble = (
                    f"{times} {place}s are labelled {excerpt(label)}" if label else f"a {place} has no label"
                )
                raise reading.error(f"in the matrix, {trouble}")
    lengths, count = [len(row.cells) for row in body], len(body)
    falling = count > 1 and lengths in (list(range(count, 0, -1)), list(range(count - 1, -1, -1)))
    in_order = not (across and down) or list(map(likeness, across)) == list(map(likeness, down))
    flush_left = in_order and all(row.cells[0] for row in body if row.cells)
    if falling and flush_left and (count > 2 or not down or lengths[0] < 2 or is_zero(body[1].cells[0])):
        body = [Row(line, ("",) * (count - len(cells)) + cells) for line, cells in body]  # an upper triangle
    if across and down and len(across) == count and count_up(down) and all(map(is_word, across)):
        return across, across, body  # as pandas numbers its rows
    if across and down:
        return _matched(reading, across, down), down, body
    if down:
        return down, down, body
    lower = [len(row.cells) for row in body] == list(range(1, count + 1))
    upper = all(len(cells) == count and not any(cells[:at]) for at, (_, cells) in enumerate(body))
    # A triangle without its diagonal has one row fewer than players.
    if across and len(across) == count + 1 and (lower or not any(row.cells[0] for row in body)):
        return across, across[1:] if lower else across[:-1], body
    if not across and count > 1 and (lower or upper) and not Frame(None, None, body).has_empty_diagonal():
        reading.warn(
            f"read as a triangle of {count + 1} players without its diagonal; if not, label the rows"
        )
        numbers = list(map(str, range(count + 1)))
        return (numbers[:-1], numbers[1:], body) if lower else (numbers[1:], numbers[:-1], body)
    if (across and len(across) != count) or (not across and max(lengths) == 1 < count):
        raise _not_square(reading, frame)
    labels = across or list(map(str, range(count)))
    return labels, labels, body


def _matched(reading: Reading, across: Sequence[str], down: Sequence[str]) -> Sequence[str]:
    """The columns' labels as the rows spell them."""
    dotted = {re.sub(r"[^\w.]", ".", label): label for label in down}  # as R writes the titles of columns
    if len(dotted) == len(down):
        across = [dotted.get(label, label) for label in across]
    spelling = {likeness(label): label for label in down}
    if len(spelling) == len(down) and len({likeness(label) for label in across}) == len(across):
        across = [spelling.get(likeness(label), label) for label in across]
    shifted = len(down) > 1 and (list(down[1:]) == list(across[:-1]) or list(down[:-1]) == list(across[1:]))
    if set(across) == set(down) or (shifted and len(across) == len(down)):
        return across
    if len(across) == len(down) and not set(across) & set(down):
        reading.warn("the columns are labelled otherwise than the rows, and are taken in the same order")
        return down
    raise _unmatched(reading, across, down)


def _unmatched(reading: Reading, across: Sequence[str], down: Sequence[str]) -> Exception:
    odd = next(label for label in (*across, *down) if label not in across or label not in down)
    lack = f"{excerpt(odd)} has no {'row' if odd in across else 'column'}"
    shape = f"{counted(len(down), 'row')} and {counted(len(across), 'column')}"
    return reading.error(
        f"the matrix must be square, with the same labels on both sides; it has {shape}, and {lack}"
    )


def _not_square(reading: Reading, frame: Frame, line: int | None = None) -> Exception:
    width = max(len(row.cells) for row in frame.body)
    shape = f"{counted(len(frame.body), 'row')} of up to {counted(width, 'value')}"
    labels = f" under {counted(len(frame.across), 'label')}" if frame.across else ""
    return reading.error(f"the matrix must be square, but it has {shape}{labels}", line)
