"""Rows and columns of a matrix that hold totals, and are no players'."""

from collections.abc import Collection, Iterable, Sequence

from sbcgame import InputError
from sbcgame.errors import excerpt
from sbcgame.exact import Number
from sbcgame.files import Source
from sbcgame.tables import Reading, Row
from sbcgame.tables.cells import is_blank
from sbcgame_hedonic.files.tables.cells import MOST_NOTES, TICKS, exact_numbers
from sbcgame_hedonic.files.tables.labels import Frame

_MOST_SUMMARIES = 4  # at the end, such as a sum, a mean and a rank


def without_totals(reading: Reading, frame: Frame) -> Frame:
    """Leave out the rows and columns that a label, or the lack of a player, and their sums show as totals."""
    if reading.source.totals == "keep" or min(_width(frame), len(frame.body)) < 2:
        return frame
    frame = _without_sums(reading, frame)
    for _ in range(_MOST_SUMMARIES):
        shorter = _without_closing_summary(reading, frame)
        if shorter is frame:
            break
        frame = shorter
    return _without_unlabelled_margin(reading, frame)


def _width(frame: Frame) -> int:
    return len(frame.across) if frame.across else frame.width


def _without(frame: Frame, rows: Collection[int], columns: Collection[int]) -> Frame:
    def kept(texts: Sequence[str], left_out: Collection[int]) -> tuple[str, ...]:
        return tuple(text for at, text in enumerate(texts) if at not in left_out)

    body = [Row(row.line, kept(row.cells, columns)) for at, row in enumerate(frame.body) if at not in rows]
    return Frame(frame.across and kept(frame.across, columns), frame.down and kept(frame.down, rows), body)


def _numbers(source: Source, texts: Iterable[str]) -> list[Number]:
    def numeral(text: str) -> str:
        if text in TICKS:
            return "1"
        return "0" if is_blank(text) else text

    return exact_numbers(source, [(0, numeral(text)) for text in texts])


def _suspects(labels: Sequence[str] | None, opposite: Sequence[str] | None) -> list[int]:
    """The positions of the labels that speak of a summary, or that the `opposite` side lacks."""
    players = {label for label in opposite or () if not Source.is_summary(label)}
    has_players = not players.isdisjoint(labels or ())
    suspects = [
        at
        for at, label in enumerate(labels or ())
        if Source.is_summary(label) or (has_players and label not in players)
    ]
    return suspects if len(suspects) <= MOST_NOTES else []


def _without_sums(reading: Reading, frame: Frame) -> Frame:
    """Leave out each suspect that is the sum of all players, or of those next to it, as of one class."""
    across, down, body, _ = frame
    suspect_rows = _suspects(down, across)
    suspect_columns = _suspects(across, down)
    if not suspect_rows and not suspect_columns:
        return frame
    # Labels on one side of a square stand for the other too.
    if not (across and down) and _width(frame) == len(body):
        suspect_rows = suspect_columns = suspect_rows or suspect_columns
    columns = [at for at in range(_width(frame)) if at not in suspect_columns]
    rows = [row for at, row in enumerate(body) if at not in suspect_rows]
    by_row = ([row.at(at) for at in columns] for row in body)
    total_rows = _totals(reading.source, by_row, suspect_rows, down or across)
    by_column = ([row.at(at) for row in rows] for at in range(_width(frame)))
    total_columns = _totals(reading.source, by_column, suspect_columns, across or down)
    if suspect_rows is suspect_columns:
        total_rows = total_columns = [at for at in total_rows if at in total_columns]
    for noun, labels, totals in (("column", across, total_columns), ("row", down, total_rows)):
        reading.asides += [f"the {noun} {excerpt(labels[at])} has totals" for at in totals if labels]
    return _without(frame, total_rows, total_columns) if total_rows or total_columns else frame


def _totals(
    source: Source, lines: Iterable[list[str]], suspects: list[int], labels: Sequence[str] | None
) -> list[int]:
    """The suspects among the rows, or among the columns, that are sums."""
    if not suspects or not labels:
        return []
    try:
        numbers = [_numbers(source, texts) for texts in lines]
    except InputError:
        return []
    players = [line for at, line in enumerate(numbers) if at not in suspects]
    sum_of_all = [sum(cells) for cells in zip(*players, strict=True)]

    def may_be_a_player(at: int) -> bool:
        """One whose row or column is missing may well equal a neighbour, or two with few ties."""
        if Source.is_summary(labels[at]) or numbers[at] == sum_of_all:
            return False
        return numbers[at] in players or all(-1 <= value <= 1 for value in numbers[at])

    return [at for at in suspects if is_total(numbers, at, suspects) and not may_be_a_player(at)]


def _without_closing_summary(reading: Reading, frame: Frame) -> Frame:
    """A last row or column such as Mean is left out for its label alone, with a warning."""
    across, down, body, _ = frame
    width = _width(frame)
    if min(width, len(body)) < 2:
        return frame
    drops_column = bool(across and Source.is_summary(across[-1]))
    drops_row = bool(down and Source.is_summary(down[-1]))
    if not (drops_column or drops_row):
        return frame
    for noun, labels, is_dropped in (("column", across, drops_column), ("row", down, drops_row)):
        if labels and is_dropped and reading.source.totals is None:
            doubt = f"the {noun} {excerpt(labels[-1])} is left out, though it does not have the sums"
            reading.warn(f"{doubt}; if it is a player, give --totals keep", minor=True)
    if not (across and down) and width == len(body):
        drops_column = drops_row = True
    return _without(frame, [len(body) - 1] if drops_row else [], [width - 1] if drops_column else [])


def _without_unlabelled_margin(reading: Reading, frame: Frame) -> Frame:
    """A first or last player whose row and column both have the sums stays, unless the user drops totals."""
    size = len(frame.body)
    if size != _width(frame) or size < 4:  # in a smaller one, the sums are often chance
        return frame
    for at, place in ((size - 1, "last"), (0, "first")):
        others = [other for other in range(size) if other != at]
        rows = ([frame.body[other].at(column) for column in (at, *others)] for other in others)
        columns = ([frame.body[row].at(other) for row in (at, *others)] for other in others)
        if _begin_with_sums(reading.source, rows) and _begin_with_sums(reading.source, columns):
            if reading.source.totals == "drop":
                reading.asides.append(f"the {place} row and column have totals")
                return _without(frame, [at], [at])
            doubt = f"the {place} row and column are read as a player, but are the sums of the others"
            reading.warn(
                f"{doubt}; --totals drop or --totals keep settles it", frame.body[at].line, minor=True
            )
            break
    return frame


def _begin_with_sums(source: Source, lines: Iterable[list[str]]) -> bool:
    """Whether each line's first cell is the sum of its others, and not always 0."""
    has_any = False
    for texts in lines:
        try:
            total, *parts = _numbers(source, texts)
        except InputError:
            return False
        if total != sum(parts):
            return False
        has_any = has_any or total != 0
    return has_any


def is_total(lines: Sequence[Sequence[Number]], at: int, others: Collection[int] = ()) -> bool:
    """Whether the line `at` is, cell by cell, the sum of all the `lines` or of some right before or after it.

    The lines are the rows or the columns of a table of numbers. The `others` may be totals too, and are
    passed over. A line of zeros is no total.

    >>> is_total([[3, 1], [1, 0], [2, 1], [5, 5]], 0)
    True
    """
    total = list(lines[at])
    if not any(total):
        return False
    before = [line for line in reversed(range(at)) if line not in others]
    after = [line for line in range(at + 1, len(lines)) if line not in others]
    for run in (before + after, after):
        sums: list[Number] = [0] * len(total)
        for line in run:
            sums = [so_far + value for so_far, value in zip(sums, lines[line], strict=True)]
            if sums == total:
                return True
    return False
