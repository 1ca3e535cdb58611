"""Notes beside, above and below a table of players, told from cells that have slipped out of place."""

import re
from itertools import pairwise

import attrs

from sbcgame.errors import excerpt
from sbcgame.tables.cells import Row
from sbcgame.tables.grid import Grid
from sbcgame.tables.line_error import LineError
from sbcgame.tables.players.columns import BAD_VALUE, NO_VALUE
from sbcgame.tables.players.header import asked_for, per_player
from sbcgame.tables.titles import NOTES, counting, gist, is_summary, says, titled
from sbcgame.tables.units import amount, is_amount, is_unit
from sbcgame.text import counted, listed

_FOOTNOTE = re.compile(r"[*†‡]|(?:source|note|nb|quelle|hinweis|fuente)s? ?:|(?:\S+ ){4}", re.IGNORECASE)
_SPLIT_OFF = re.compile(r"\W?\d\S*( \S+)?")  # perhaps the end of a number, with its unit
_MOST_FOOTNOTES = 50


def without_notes(grid: Grid, values_at: int, counts_at: int | None, above: Row | None) -> Grid:
    """The grid without a row of units, and with its side notes blanked and its footnotes gone.

    `counts_at` is the column that the user has named for the counts, and `above` the row above the header.
    """
    if above and above.line + 1 == grid.header_line and is_amount(above.at(values_at)):
        if not asked_for(grid.source, grid.titles):
            cause = "a number right above the header; if it is a title, leave an empty line"
            raise LineError(cause, above.line)
        grid.reading.warn("left out as a note, as it stands above the header", above.line, minor=True)
    if grid.titles and len(grid.rows) > 1 and _gives_units(grid.rows[0], values_at):
        grid = grid.with_rows(grid.rows[1:])
    _doubt_units(grid, values_at)
    grid = _without_side_notes(grid, values_at, counts_at)
    return _without_footnotes(grid, values_at)


def _gives_units(row: Row, values_at: int) -> bool:
    if all(map(NO_VALUE.fullmatch, row.cells)):
        return True
    return is_unit(row.at(values_at)) and not any(map(amount, row.cells))


def _doubt_units(grid: Grid, values_at: int) -> None:
    called = titled(grid.titles, ["unit", "einheit", "currency", "uom"])
    for at in {values_at + 1, *called}:
        units = list(dict.fromkeys(grid.filled(at)))
        plausible = at in called or any(len(unit) > 1 for unit in units)  # single letters may be names
        if plausible and len(set(map(str.casefold, units))) > 1 and all(map(is_unit, units)):
            doubt = f"the column {grid.shown(at)} has several units ({listed(units, excerpt, 4)})"
            grid.reading.warn(f"{doubt}, but no number is converted; write all in one unit", grid.header_line)


def _without_side_notes(grid: Grid, values_at: int, counts_at: int | None) -> Grid:
    """The table's body reaches from the values to the nearest empty column on each side."""
    width = _width_of_data(grid, values_at)
    gaps = [at for at in range(width) if _is_gap(grid, at, values_at)]
    left_gap = max((at for at in gaps if at < values_at), default=-1)
    right_gap = min((at for at in gaps if at > values_at), default=width)
    wanted = [values_at, counts_at, *titled(grid.titles, ["name", *per_player(grid.source.model)])]

    def is_data(at: int) -> bool:
        if at in wanted or all(grid.sample(at)):
            return True
        if left_gap < at < right_gap:
            return not _holds_notes(grid, at, values_at)
        return bool(counting(grid.title(at)))

    kept = set(filter(is_data, range(width)))
    declared = grid.width
    longer = [row for row in grid.rows if len(row.cells) > declared or any(row.cells[width:])]
    overfull = [row for row in longer if any(row.cells[width:])]
    if overfull:
        _refuse_shifted_cells(grid, overfull, width, values_at)
    _doubt_split_number(grid, longer, values_at)
    if not overfull and not any(grid.filled(at) for at in range(width) if at not in kept):
        return grid

    def blanked(row: Row) -> Row:
        return Row(row.line, tuple(row.at(at) if at in kept else "" for at in range(width)))

    rows = [blanked(row) for row in grid.rows]
    rows = [row for row in rows if any(row.cells)] or rows
    return attrs.evolve(grid, header=grid.header and blanked(grid.header), rows=rows, width=width)


def _width_of_data(grid: Grid, values_at: int) -> int:
    """Untitled columns at the right end count only if they are full, and numeric or next to a title."""
    width = grid.width
    while grid.titles and width > values_at + 1 and not grid.title(width - 1):
        if all(grid.sample(width - 1)) and (grid.has_numbers(width - 1) or grid.title(width - 2)):
            break
        width -= 1
    return width


def _holds_notes(grid: Grid, at: int, values_at: int) -> bool:
    """Whether it is called so, or has words only in rows without a value."""
    if says(grid.title(at), NOTES):
        return True
    texts = grid.sample(at)
    beside_a_value = any(text and value for text, value in zip(texts, grid.sample(values_at), strict=True))
    return at > values_at and any(texts) and not beside_a_value and not grid.has_numbers(at)


def _is_gap(grid: Grid, at: int, values_at: int) -> bool:
    texts = grid.sample(at)
    has_jottings = bool(grid.titles) and at > values_at and not all(texts) and not grid.has_numbers(at)
    return not grid.title(at) and (has_jottings or not any(texts))


def _refuse_shifted_cells(grid: Grid, overfull: list[Row], width: int, values_at: int) -> None:
    """A cell too many is a note, unless it may have shifted the others, as an unquoted 1,234 does."""
    source = grid.source
    regular = grid.with_rows([row for row in grid.rows if not any(row.cells[width:])])
    used = [at for at in range(width) if regular.filled(at)]
    numeric = {at for at in used if any(map(amount, regular.sample(at)))}
    for row in overfull:
        has_odd_cell = any(row.at(at) and bool(amount(row.at(at))) != (at in numeric) for at in used)
        is_shifted = has_odd_cell and not source.is_workbook
        is_split = _SPLIT_OFF.fullmatch(row.at(width)) or (
            not regular.rows and _splits_number(row, values_at)
        )
        if not grid.titles or (row.at(values_at) and (is_shifted or is_split)):
            if source.is_workbook and asked_for(source, grid.titles):
                grid.reading.warn(f"the column {width + 1} is not used, as it has no title", row.line)
                return
            cause = f"{counted(len(row.cells), 'cell')} in a table of {counted(width, 'column')}"
            raise LineError(
                f"{cause}; title each column, and quote a cell that holds the delimiter", row.line
            )


def _doubt_split_number(grid: Grid, longer: list[Row], values_at: int) -> None:
    if grid.source.is_workbook:
        return
    for row in longer:
        if len(row.cells) > grid.width and _splits_number(row, values_at):
            if not all(grid.sample(values_at + 1)):
                doubt = f"read as {excerpt(row.at(values_at))}, but the row has a cell too many"
                grid.reading.warn(f"{doubt}; quote a number that holds the delimiter", row.line)
            return


def _splits_number(row: Row, values_at: int) -> bool:
    """Whether the value and the next cell may be the halves of a number such as 1,234."""
    return row.at(values_at).isdecimal() and bool(re.fullmatch(r"\d{3}(\.\d+)?", row.at(values_at + 1)))


def _without_footnotes(grid: Grid, values_at: int) -> Grid:
    """Rows of text at the end are notes if they read so, or if an empty line sets them apart."""
    rows = grid.rows
    end = len(rows)
    while end > max(1, len(rows) - _MOST_FOOTNOTES) and _is_text(rows[end - 1], values_at):
        end -= 1
    is_single_spaced = end == 1 or rows[0].line + 1 == rows[1].line
    for start in range(end, len(rows)):
        stands_apart = is_single_spaced and rows[start].line > rows[start - 1].line + 1
        text = " ".join(filter(None, rows[start].cells))
        if stands_apart or _FOOTNOTE.match(text):
            doubt = f"left out as a note, with all below it: {excerpt(text)}"
            grid.reading.warn(doubt, rows[start].line, minor=True)
            return grid.with_rows(rows[:start])
    if not grid.selectors:  # which leave gaps of their own
        _doubt_lone_last_row(grid, values_at)
    return grid


def _doubt_lone_last_row(grid: Grid, values_at: int) -> None:
    *above, last = grid.rows[-4:]
    are_adjacent = len(above) > 1 and all(one.line + 1 == other.line for one, other in pairwise(above))
    if are_adjacent and last.line > above[-1].line + 1:
        label = next((text for text in last.cells if text and not amount(text)), "")
        if gist(label) and last.at(values_at) and not is_summary(label):
            doubt = f"{excerpt(label)} is read as a player, but stands apart; if it is a note, remove it"
            grid.reading.warn(doubt, last.line, minor=True)


def _is_text(row: Row, values_at: int) -> bool:
    if any(map(is_summary, row.cells)) and any(map(amount, row.cells)):
        return False
    text = row.at(values_at)
    return not text or text[0] in "*†‡" or not (BAD_VALUE.fullmatch(text) or amount(text))
