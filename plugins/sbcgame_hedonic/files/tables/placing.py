"""From a matrix's frame to each player's values: labels are matched, and triangles put in place."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import compress
from typing import NamedTuple

from sbcgame import InputError
from sbcgame.errors import excerpt
from sbcgame.exact import Number
from sbcgame.tables import Grid, Reading, Row
from sbcgame.tables.cells import count_up, is_blank, is_word, likeness
from sbcgame.text import counted, listed
from sbcgame_hedonic.files.network import numbered_labels
from sbcgame_hedonic.files.tables.cells import TICKS, is_zero, numbers_by_text
from sbcgame_hedonic.files.tables.frames import frame_of
from sbcgame_hedonic.files.tables.labels import Frame

_TWO_MODE_ADVICE = "if its rows and columns are two kinds of players, give --format two-mode-matrix"


class PlacedMatrix(NamedTuple):
    """A matrix whose values have found their players."""

    frame: Frame
    players: list[str]
    columns: list[int]
    """The player of each column."""
    rows: dict[int, Row]
    """By their players."""
    numbers: dict[str, Number]
    """By their text. A blank has none, nor has a code for no answer."""

    def values(self, player: int) -> Iterator[tuple[int, Number]]:
        """The other players for whom a player's row has a value, each with that value."""
        cells = self.rows[player].cells if player in self.rows else ()
        given = compress(zip(self.columns, cells, strict=False), map(self.numbers.__contains__, cells))
        return ((other, self.numbers[text]) for other, text in given)


def place_values(grid: Grid, labelled: bool | None = None) -> PlacedMatrix:
    """Read a square or triangular matrix. `labelled` is as for `frame_of`."""
    reading = grid.reading
    if grid.source.column is not None:
        raise reading.error("--column picks the weights of an edge list, but this is read as a matrix")
    frame = frame_of(grid, labelled)
    if not frame.across and len(frame.body) > frame.width + 2:
        raise not_square(reading, frame)
    across, down, body = _with_all_labels(reading, frame, labelled)
    players = list(dict.fromkeys([*down, *across] if across[0] in down else [*across, *down]))
    number_of = {label: player for player, label in enumerate(players)}
    columns = [number_of[label] for label in across]
    rows = {}
    for label, (line, cells) in zip(down, body, strict=True):
        player = number_of[label]
        if len(cells) > len(across):
            raise not_square(reading, frame, line)
        if not TICKS.isdisjoint(cells):  # a cross on the diagonal stands for no value
            pairs = zip(columns, cells, strict=False)
            cells = tuple("" if other == player and text in TICKS else text for other, text in pairs)
        rows[player] = Row(line, cells)
    numbers = cell_values(reading, list(rows.values()))
    reading.first_rows = first_rows(down, body)
    return PlacedMatrix(frame, players, columns, rows, numbers)


def first_rows(labels: Sequence[str], body: list[Row]) -> list[str]:
    pairs = zip(labels[:2], body, strict=False)
    return [f"{excerpt(label)} has the values {listed(row.cells, most=4)}" for label, row in pairs]


def cell_values(reading: Reading, rows: list[Row]) -> dict[str, Number]:
    """The value of each distinct text in the rows, but for blanks and codes. A tick counts 1."""
    lines: dict[str, int] = {}
    for line, cells in rows:
        lines |= dict.fromkeys(sorted(set(cells).difference(lines)), line)
    ticks = sorted(TICKS.intersection(lines))
    numerals = {text: line for text, line in lines.items() if not is_blank(text) and text not in ticks}
    numbers = numbers_by_text(reading.source, numerals)
    if ticks and any(numbers.values()):
        cause = f"it has both numbers and {excerpt(ticks[0])}; write a number in its place"
        raise reading.error(cause, lines[ticks[0]])
    if ticks:
        reading.asides.append("a tick counts 1")
    return numbers | dict.fromkeys(ticks, 1)


def check_labels(reading: Reading, frame: Frame) -> None:
    """Refuse a label that is empty or comes twice."""
    for labels, noun in ((frame.across, "column"), (frame.down, "row")):
        for label, times in Counter(labels or ()).items():
            if not label:
                raise reading.error(f"in the matrix, a {noun} has no label")
            if times > 1:
                advice = (
                    "; if a column tells several surveys apart, --where keeps one" if noun == "row" else ""
                )
                raise reading.error(f"in the matrix, {times} {noun}s are labelled {excerpt(label)}{advice}")


def _with_all_labels(
    reading: Reading, frame: Frame, labelled: bool | None
) -> tuple[Sequence[str], Sequence[str], list[Row]]:
    """The players of the columns and of the rows, and the rows with each value in its column."""
    across, down, body, _ = frame
    count = len(body)
    if not frame.width:
        raise reading.error("expected a square matrix or an edge list, but it has no row of values")
    check_labels(reading, frame)
    if _is_upper_triangle_flush_left(frame):
        body = [Row(line, ("",) * (count - len(cells)) + cells) for line, cells in body]
    if across and down:
        if len(across) == count and count_up(down) and all(map(is_word, across)):
            return across, across, body  # as pandas numbers its rows
        return _matched(reading, across, down, labelled), down, body
    if down:
        return down, down, body

    is_lower = [len(row.cells) for row in body] == list(range(1, count + 1))
    is_upper = all(len(cells) == count and not any(cells[:at]) for at, (_, cells) in enumerate(body))
    # A triangle without its diagonal has one row fewer than players.
    if across and len(across) == count + 1 and (is_lower or not any(row.at(0) for row in body)):
        return across, across[1:] if is_lower else across[:-1], body
    if (
        not across
        and count > 1
        and (is_lower or is_upper)
        and not Frame(None, None, body).has_empty_diagonal()
    ):
        reading.warn(
            f"read as a triangle of {count + 1} players without its diagonal; if not, label the rows"
        )
        numbers = numbered_labels(count + 1)
        if is_lower:
            return numbers[:-1], numbers[1:], body
        return numbers[1:], numbers[:-1], body
    if (across and len(across) != count) or (not across and frame.width == 1 < count):
        raise not_square(reading, frame)
    labels = across or numbered_labels(count)
    return labels, labels, body


def _is_upper_triangle_flush_left(frame: Frame) -> bool:
    """Whether each row is one shorter than the last, and begins at the left edge, not at the diagonal."""
    across, down, body, _ = frame
    count = len(body)
    lengths = [len(row.cells) for row in body]
    if count < 2 or lengths not in (list(range(count, 0, -1)), list(range(count - 1, -1, -1))):
        return False
    if across and down and list(map(likeness, across)) != list(map(likeness, down)):
        return False
    if not all(row.cells[0] for row in body if row.cells):
        return False
    # With two players, the second row may as well end in a blank diagonal.
    return count > 2 or not down or lengths[0] < 2 or is_zero(body[1].cells[0])


def _matched(
    reading: Reading, across: Sequence[str], down: Sequence[str], labelled: bool | None
) -> Sequence[str]:
    """The columns' labels as the rows spell them."""
    dotted = {re.sub(r"[^\w.]", ".", label): label for label in down}  # as R writes the titles of columns
    if len(dotted) == len(down):
        across = [dotted.get(label, label) for label in across]
    spelling = {likeness(label): label for label in down}
    if len(spelling) == len(down) and len({likeness(label) for label in across}) == len(across):
        across = [spelling.get(likeness(label), label) for label in across]
    # A triangle without its diagonal lacks the first player on one side, and the last on the other.
    is_shifted = len(down) > 1 and (
        list(down[1:]) == list(across[:-1]) or list(down[:-1]) == list(across[1:])
    )
    if set(across) == set(down) or (is_shifted and len(across) == len(down)):
        return across
    if len(across) != len(down) or not set(across).isdisjoint(down):
        raise unmatched(reading, across, down)
    if not labelled:
        doubt = "the columns are labelled otherwise than the rows, and are taken in the same order"
        reading.warn(f"{doubt}, which --format labelled-matrix confirms; {_TWO_MODE_ADVICE}")
    return down


def unmatched(reading: Reading, across: Sequence[str], down: Sequence[str]) -> InputError:
    odd = next(label for label in (*across, *down) if label not in across or label not in down)
    lack = f"{excerpt(odd)} has no {'row' if odd in across else 'column'}"
    shape = f"{counted(len(down), 'row')} and {counted(len(across), 'column')}"
    return reading.error(
        f"the matrix must be square, with the same labels on both sides; it has {shape}, and {lack}"
    )


def not_square(reading: Reading, frame: Frame, line: int | None = None) -> InputError:
    cause = f"the matrix must be square, but it has {counted(len(frame.body), 'row')}"
    cause += f" of up to {counted(frame.width, 'value')}"
    if frame.across:
        cause += f" under {counted(len(frame.across), 'label')}"
    elif frame.width > 1 and all(len(row.cells) == frame.width for row in frame.body):
        cause += f"; {_TWO_MODE_ADVICE}"
    return reading.error(cause, line)
