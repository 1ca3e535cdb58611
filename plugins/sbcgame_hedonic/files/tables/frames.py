"""What surrounds the values of a matrix: a count above, labels, notes beside, and totals."""

import re
from bisect import bisect_right
from collections import Counter
from itertools import accumulate

from sbcgame.errors import excerpt
from sbcgame.files import Source
from sbcgame_hedonic.files.names import is_index, likeness
from sbcgame_hedonic.files.network import check_count
from sbcgame_hedonic.files.readings import Fit, Reading
from sbcgame_hedonic.files.tables.cells import (
    SIGNS,
    TICKS,
    Frame,
    Row,
    are_times,
    column,
    count_up,
    is_blank,
    is_word,
)
from sbcgame_hedonic.files.tables.table import MOST_NOTES, Table
from sbcgame_hedonic.files.tables.totals import without_totals

_TRUTHS = {"true": 1, "false": 0, "yes": 1, "no": 0}
_IN_BRACKETS = re.compile(r".*\[(.+)\]")  # a form's grid repeats its question for each player


def frame_of(reading: Reading, table: Table, labelled: bool | None = None) -> Frame:
    """`labelled` says whether the first row and column are labels, for tables where they are numbers."""
    rows, headed = table.rows, None
    if table.above is not None:
        headed = bool(table.above) and abs(len(table.above[-1].cells) - table.width) <= 1 < table.width
        rows = [*table.above[-1:], *rows] if headed else rows
    count, lines = _count(rows) if table.above is None else (0, 0)
    if count and (run := _run_of_values(reading, rows[lines:], count)):
        reading.leave_out("the number of players", rows[0].line)
        return run
    triangle = all(len(row.cells) == size for size, row in enumerate(rows, 1))
    if count and len(rows) > 2 and not triangle and len(rows) - lines - count in (0, 1):
        reading.leave_out("the number of players", rows[0].line)
        frame = _labels(reading, rows[lines:], labelled, None)
        return frame._replace(counted=Fit.STATED if frame.has_empty_diagonal() else Fit.LIKELY)
    if len(rows) > table.width + MOST_NOTES:
        return Frame(None, None, rows)
    frame = _labels(reading, _with_labels_first(reading, rows), labelled, headed)
    return without_totals(reading, _marks_as_numbers(reading, frame))


def _marks_as_numbers(reading: Reading, frame: Frame) -> Frame:
    """Between labels, a cross at a player's own place is no value. The rest may be truths, or signs."""
    if not (frame.across and frame.down):
        return frame
    place, body, texts = {label: at for at, label in enumerate(frame.across)}, [], set[str]()
    for label, row in zip(frame.down, frame.body, strict=True):
        own = place.get(label, max(len(row.cells), len(frame.across)))
        texts.update(row.cells[:own], row.cells[own + 1 :])
        texts.update("" for at in range(len(row.cells), len(frame.across)) if at != own)
        body.append((row, own))
    marks = {text.casefold() for text in texts} - {"", "0"}
    signed = "+" in marks and marks <= SIGNS.keys()
    numbers = SIGNS if signed else _TRUTHS if marks and marks <= _TRUTHS.keys() else {}
    if signed and len(marks) == len(texts) > 1:
        reading.warn("a dash is read as -1; if it means no tie, write 0 in its place")
    elif numbers:
        reading.asides.append("+ is 1 and - is -1" if signed else "yes or true is 1")
    rows = []
    for (line, cells), own in body:
        if own < len(cells) and (cells[own] in TICKS or (numbers and is_blank(cells[own]))):
            cells = (*cells[:own], "*", *cells[own + 1 :])
        rows.append(Row(line, tuple(str(numbers.get(t.casefold(), t)) for t in cells) if numbers else cells))
    return frame._replace(body=rows)


def _count(rows: list[Row]) -> tuple[int, int]:
    """The number of players at the top, which may stand twice, and how many lines it takes."""
    top = rows[0].cells
    wide = len(rows) > 3 and len(rows[2].cells) > 2
    if len(rows) < 2 or not is_index(top[0]) or not (len(top) == 1 or (top[:1] == top[1:] and wide)):
        return 0, 0
    return int(top[0]), 1 + (wide and rows[1].cells == top == top[:1])


def _run_of_values(reading: Reading, rows: list[Row], count: int) -> Frame | None:
    """A triangle as CP-Lib has it, or a matrix whose lines break anywhere, as the values' number shows."""
    lengths, upper = [len(cells) for _, cells in rows], range(count - 1, 0, -1)
    total, pairs = sum(lengths), count * (count - 1) // 2
    if len(rows) == count or not all(all(cells) and not is_word(cells[0]) for _, cells in rows):
        return None
    if total not in (pairs, pairs + count, count**2):
        if count > 3 and lengths[:2] == list(upper[:2]):
            cause = f"{count:,} players need a triangle of {pairs:,} values, but {total:,} follow"
            odd = (line for (line, cells), size in zip(rows, upper, strict=False) if len(cells) != size)
            raise reading.error(cause, next(odd, None))
        return None
    check_count(reading.source, count)
    labels = list(map(str, range(count)))
    if count > 2 and lengths == list(range(1, count)):
        return Frame(labels[:-1], labels[1:], rows, Fit.STATED)
    texts, ends = [text for _, cells in rows for text in cells], list(accumulate(lengths))
    body, start = [], 0
    for size in upper if total == pairs else [count] * count if total == count**2 else range(count, 0, -1):
        line = rows[bisect_right(ends, start)].line
        body.append(Row(line, ("",) * (count - size) + tuple(texts[start : start + size])))
        start += size
    # Lines of two or three numbers are rather edges.
    fit = Fit.STATED if lengths == list(upper) else Fit.POSSIBLE if max(lengths) in (2, 3) else Fit.LIKELY
    frame = Frame(labels, labels, body + [Row(rows[-1].line, ())] * (count - len(body)), fit)
    return frame if frame.has_empty_diagonal() else None


def _with_labels_first(reading: Reading, rows: list[Row]) -> list[Row]:
    """Where one column has the header's labels, it goes first, and columns with no value are left out."""
    top = tuple(found[1] if (found := _IN_BRACKETS.fullmatch(text)) else text for text in rows[0].cells)
    numbers, names = (tuple(row.at(at) for row in rows[1:]) for at in (0, 1))
    # Each name may have the number of its column before it.
    if len(rows) > 2 and top[2:] == numbers and count_up(numbers) and all(map(is_word, names)):
        return [Row(rows[0].line, ("", *names)), *_without_labels(rows[1:])]
    width, body, titles = max(len(row.cells) for row in rows), rows[1:], set(top)
    top += ("",) * (width - len(top))
    naming = [at for at in range(width) if all(row.at(at) in titles and is_word(row.at(at)) for row in body)]
    if len(naming) != 1 or len(labels := {row.at(naming[0]) for row in body}) < max(2, len(body)):
        return rows
    others = [at for at in range(width) if at != naming[0]]
    notes = [at for at in others if top[at] not in labels and not Source.is_summary(top[at])]
    kept = [at for at in others if at not in notes]
    numeric = [at for at in notes if any(Source.is_numeral(row.at(at)) for row in body)]
    # A numeric column among the players' may be that of a player whose row is missing.
    if (
        sorted(top[at] for at in kept if top[at] in labels) != sorted(labels)
        or max(numeric, default=0) > kept[0]
    ):
        return rows
    if numeric and numeric[-1] > naming[0] and is_blank(top[naming[0]]):
        return rows
    for at in notes:
        if are_times(column(body, at)):
            reading.asides.append(f"the times in column {excerpt(top[at])} are not used")
        elif any(row.at(at) for row in body):
            reading.warn(f"the column {excerpt(top[at])} is left out, as it is no player's")
    kept.sort(key=lambda at: Source.is_summary(top[at]))
    table = [[row.at(at) for at in (*naming, *kept)] for row in (Row(0, top), *body)]
    for cells in table:
        while not cells[-1]:
            cells.pop()
    return [Row(row.line, tuple(cells)) for row, cells in zip(rows, table, strict=True)]


def _labels(reading: Reading, rows: list[Row], labelled: bool | None, headed: bool | None) -> Frame:
    if labelled is False:
        return Frame(None, None, rows[bool(headed) :])
    top, side, width = rows[0].cells, [row.cells[0] for row in rows[1:]], max(len(row.cells) for row in rows)
    # A player may be called X or NA, but not all are.
    named_rows = 2 * sum(map(is_word, side)) >= len(side) > 0 or (len(rows) == 1 and is_word(top[0]))
    down, after, whole = (
        Counter(likeness(t) for t in texts if not Source.is_summary(t)) for texts in (side, top[1:], top)
    )
    matched = len(top) > 1 and bool(side) and all(side) and down in (after, whole)
    named_columns = 2 * sum(map(is_word, top[1:])) >= len(top[1:]) > 0
    if labelled or headed or (headed is None and (named_columns or (matched and _are_labels(reading, rows)))):
        cornered = not top[0] or (len(side) < len(top) and width == len(top) > len(side) and matched)
        if labelled or named_rows or matched or cornered or (count_up(side) and width > len(side) >= 2):
            corner = not top[0] or (top[0] not in side and width == len(top))
            return Frame(top[corner:], side, _without_labels(rows[1:]))
        return Frame(top, None, rows[1:])
    if headed is None and named_rows and top[1:] == tuple(map(str, range(1, len(rows)))) and len(rows) > 2:
        numbered_columns = Frame(side, side, _without_labels(rows[1:]))
        if not Source.is_numeral(top[0]) and numbered_columns.has_empty_diagonal():
            return numbered_columns
    inner = Frame(None, [top[0], *side], _without_labels(rows))
    numbered = (
        len(rows) > 2 and width == len(rows) + 1 and count_up([top[0], *side]) and inner.has_empty_diagonal()
    )
    if (named_rows and not Source.is_numeral(top[0])) or numbered:
        return inner
    if (
        headed is None
        and count_up(top)
        and len(side) == len(top) > 1
        and all(len(r.cells) == len(top) for r in rows)
    ):
        return Frame(top, None, rows[1:])
    return Frame(None, None, rows)


def _without_labels(rows: list[Row]) -> list[Row]:
    return [Row(line, cells[1:]) for line, cells in rows]


def _are_labels(reading: Reading, rows: list[Row]) -> bool:
    """For a first row that has the same numbers as the first column, as in any symmetric matrix."""
    corner, *numbers = rows[0].cells
    options = "--format labelled-matrix or --format plain-matrix"
    if is_word(corner) or max(len(row.cells) for row in rows) > len(rows[0].cells):
        return True
    if Source.is_numeral(corner):
        if len(numbers) > 2 and count_up(numbers):
            reading.warn(
                f"the first row and column are read as values, but may be labels; {options} settles it"
            )
        return False
    if Source.is_summary(numbers[-1]) or not all(is_blank(row.at(at)) for at, row in enumerate(rows)):
        return True
    if corner or not all(map(is_index, numbers)) or not len(set(numbers)) == len(numbers) > 1:
        return False
    # Only labels can place values between gaps, and a long run of distinct values is rare.
    gaps = any(is_blank(row.at(to)) for at, row in enumerate(rows) for to in range(len(rows)) if to != at)
    if not (gaps or len(numbers) > 5 or (len(numbers) > 3 and count_up(numbers))):
        raise reading.error(f"the first row and column may be labels or values; give {options}", rows[0].line)
    if not gaps and not count_up(numbers):
        reading.warn(f"the first row and column are read as labels, but may be values; {options} settles it")
    return True
