"""What surrounds the values of a matrix: a count above, labels, notes beside, and totals."""

from bisect import bisect_right
from collections.abc import Mapping
from itertools import accumulate

from sbcgame.tables import Fit, Grid, Reading, Row
from sbcgame.tables.cells import is_blank, is_word
from sbcgame_hedonic.files.network import check_count, numbered_labels
from sbcgame_hedonic.files.tables.cells import MOST_NOTES, NO_ANSWER, SIGNS, TICKS, is_index
from sbcgame_hedonic.files.tables.labels import Frame, framed, with_labels_first
from sbcgame_hedonic.files.tables.margins import without_totals

_TRUTHS = {"true": 1, "false": 0, "yes": 1, "no": 0}


def frame_of(grid: Grid, labelled: bool | None = None, may_be_tall: bool = False) -> Frame:
    """The labels and the values of a matrix.

    `labelled` says whether the first row and column are labels, for tables where they are numbers. Unless it
    `may_be_tall`, a table with far more rows than columns is returned as it is, which is quick.
    """
    reading = grid.reading
    grid = grid.without_selectors()
    rows = grid.rows
    has_header = None
    if grid.above is None:
        counted = _counted_frame(reading, rows, labelled)
        if counted:
            return _without_codes(reading, counted)
    else:
        has_header = bool(grid.above) and grid.width > 1 and abs(len(grid.above[-1].cells) - grid.width) <= 1
        if has_header:
            rows = [grid.above[-1], *rows]
    if len(rows) > grid.width + MOST_NOTES and not may_be_tall:
        return Frame(None, None, rows)
    frame = framed(reading, with_labels_first(reading, rows), labelled, has_header)
    return without_totals(reading, _marks_as_numbers(reading, _without_codes(reading, frame)))


def _without_codes(reading: Reading, frame: Frame) -> Frame:
    """Only values can be codes for no answer, so that a player may still be called 9."""
    if not reading.source.missing:
        return frame
    texts = {text for row in frame.body for text in row.cells}
    codes = set(filter(reading.source.is_missing, texts))
    body = [
        Row(line, tuple(NO_ANSWER if text in codes else text for text in cells)) for line, cells in frame.body
    ]
    return frame._replace(body=body)


def _counted_frame(reading: Reading, rows: list[Row], labelled: bool | None) -> Frame | None:
    """The matrix below the number of its players, which may stand twice: on one line, or on two."""
    top = rows[0].cells
    is_wide = len(rows) > 3 and len(rows[2].cells) > 2
    stands_alone = len(top) == 1
    if len(rows) < 2 or not is_index(top[0]) or top[0] == "0":
        return None
    if not stands_alone and not (is_wide and top == (top[0], top[0])):
        return None
    count = int(top[0])
    body = rows[2:] if stands_alone and is_wide and rows[1].cells == top else rows[1:]
    frame = _run_of_values(reading, body, count)
    is_triangle = all(len(row.cells) == size for size, row in enumerate(rows, 1))
    if not frame and len(rows) > 2 and not is_triangle and len(body) in (count, count + 1):
        frame = framed(reading, body, labelled, None)
        frame = frame._replace(counted=Fit.STATED if frame.has_empty_diagonal() else Fit.LIKELY)
    if frame:
        reading.leave_out("the number of players", rows[0].line)
    return frame


def _run_of_values(reading: Reading, rows: list[Row], count: int) -> Frame | None:
    """A triangle as CP-Lib has it, or a matrix whose lines break anywhere, as the values' number shows."""
    if len(rows) == count or not all(all(cells) and not is_word(cells[0]) for _, cells in rows):
        return None
    lengths = [len(row.cells) for row in rows]
    total = sum(lengths)
    pairs = count * (count - 1) // 2
    upper_lengths = range(count - 1, 0, -1)
    if total not in (pairs, pairs + count, count**2):
        if count > 3 and lengths[:2] == list(upper_lengths[:2]):
            cause = f"{count:,} players need a triangle of {pairs:,} values, but {total:,} follow"
            odd = (row.line for row, size in zip(rows, upper_lengths, strict=False) if len(row.cells) != size)
            raise reading.error(cause, next(odd, None))
        return None
    check_count(reading.source, count)
    labels = numbered_labels(count)
    if count > 2 and lengths == list(range(1, count)):  # the lower triangle
        return Frame(labels[:-1], labels[1:], rows, Fit.STATED)

    if total == pairs:
        sizes = list(upper_lengths)
    elif total == count**2:
        sizes = [count] * count
    else:
        sizes = [count, *upper_lengths]
    if lengths == list(upper_lengths):
        fit = Fit.STATED
    elif max(lengths) in (2, 3):  # such lines are rather edges
        fit = Fit.POSSIBLE
    else:
        fit = Fit.LIKELY
    frame = Frame(labels, labels, _broken_anew(rows, sizes, count), fit)
    return frame if frame.has_empty_diagonal() else None


def _broken_anew(rows: list[Row], sizes: list[int], count: int) -> list[Row]:
    """The values in `count` rows of the given `sizes`, each flush right."""
    texts = [text for row in rows for text in row.cells]
    line_ends = list(accumulate(len(row.cells) for row in rows))
    body = []
    start = 0
    for size in sizes:
        line = rows[bisect_right(line_ends, start)].line
        body.append(Row(line, ("",) * (count - size) + tuple(texts[start : start + size])))
        start += size
    return body + [Row(rows[-1].line, ())] * (count - len(body))


def _marks_as_numbers(reading: Reading, frame: Frame) -> Frame:
    """Between labels, a cross at a player's own place is no value. The rest may be truths, or signs."""
    if not (frame.across and frame.down):
        return frame
    column_of = {label: at for at, label in enumerate(frame.across)}
    own_columns = [column_of.get(label) for label in frame.down]
    texts: set[str] = set()
    for row, own in zip(frame.body, own_columns, strict=True):
        cells = row.cells + ("",) * (len(frame.across) - len(row.cells))
        texts.update(cells if own is None else cells[:own] + cells[own + 1 :])
    numbers = _values_of_marks(reading, texts - {NO_ANSWER})

    rows = []
    for (line, cells), own in zip(frame.body, own_columns, strict=True):
        if (
            own is not None
            and own < len(cells)
            and (cells[own] in TICKS or (numbers and is_blank(cells[own])))
        ):
            cells = (*cells[:own], "*", *cells[own + 1 :])
        if numbers:
            cells = tuple(str(numbers.get(text.casefold(), text)) for text in cells)
        rows.append(Row(line, cells))
    return frame._replace(body=rows)


def _values_of_marks(reading: Reading, texts: set[str]) -> Mapping[str, int]:
    """What + and -, or yes and no, stand for, if the matrix has nothing else off its diagonal."""
    marks = {text.casefold() for text in texts} - {"", "0"}
    if "+" in marks and marks <= SIGNS.keys():
        if len(marks) == len(texts) > 1:  # nothing else stands for no tie
            reading.warn("a dash is read as -1; if it means no tie, write 0 in its place")
        else:
            reading.asides.append("+ is 1 and - is -1")
        return SIGNS
    if marks and marks <= _TRUTHS.keys():
        reading.asides.append("yes or true is 1")
        return _TRUTHS
    return {}
