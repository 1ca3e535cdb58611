"""Notes beside, above and below a table, told from cells that have slipped out of their columns."""

import re
from itertools import pairwise

import attrs

from sbcgame.errors import excerpt
from sbcgame.tables.columns import BAD_VALUE, BLANK, Table
from sbcgame.tables.headers import Row, asked_for, cell, per_player
from sbcgame.tables.line_error import LineError
from sbcgame.tables.source import Source
from sbcgame.tables.titles import NOTES, counting, gist, is_summary, says, titled
from sbcgame.tables.units import amount, is_amount, is_unit
from sbcgame.text import counted, listed

_FOOTNOTE = re.compile(r"[*†‡]|(?:source|note|nb|quelle|hinweis|fuente)s? ?:|(?:\S+ ){4}", re.IGNORECASE)
_SPLIT_OFF = re.compile(r"\W?\d\S*( \S+)?")  # perhaps the end of a number, with its unit
_MOST_FOOTNOTES = 50


def without_notes(source: Source, table: Table, values: int, counts: int | None, above: Row | None) -> Table:
    """`counts` is the column that the user has named as such, and `above` the row above the header."""
    if above and above[0] + 1 == table.line and is_amount(cell(above, values)):
        if not asked_for(source, table.titles):
            raise LineError(
                "a number right above the header; if it is a title, leave an empty line", above[0]
            )
        source.warn("left out as a note, as it stands above the header", above[0])
    if table.titles and table.rows[1:] and _gives_units(table.rows[0], values):
        table = attrs.evolve(table, rows=table.rows[1:])
    _doubt_units(source, table, values)
    table = _without_margins(source, table, values, counts)
    return _without_footnotes(source, table, values)


def _gives_units(row: Row, values: int) -> bool:
    return all(map(BLANK.fullmatch, row[1])) or (is_unit(cell(row, values)) and not any(map(amount, row[1])))


def _doubt_units(source: Source, table: Table, values: int) -> None:
    called = titled(table.titles, ["unit", "einheit", "currency", "uom"])
    for at in {values + 1, *called}:
        units = list(dict.fromkeys(filter(None, table.sample(at))))
        plausible = at in called or any(len(unit) > 1 for unit in units)  # single letters may be names
        if plausible and len(set(map(str.casefold, units))) > 1 and all(map(is_unit, units)):
            doubt = f"the column {table.shown(at)} has several units ({listed(units, excerpt, 4)})"
            source.warn(f"{doubt}, but no number is converted; write all in one unit", table.line)


def _without_margins(source: Source, table: Table, values: int, counts: int | None) -> Table:
    """The table's body reaches from the values to the nearest empty column on each side."""
    width = table.width
    while table.titles and width > values + 1 and not table.title(width - 1):
        if all(table.sample(width - 1)) and (table.numeric(width - 1) or table.title(width - 2)):
            break
        width -= 1
    gaps = [at for at in range(width) if _is_gap(table, at, values)]
    body = range(
        max([-1, *(at for at in gaps if at < values)]) + 1, min([width, *(g for g in gaps if g > values)])
    )
    wanted = [values, counts, *titled(table.titles, ["name", *per_player(source.model)])]
    kept = {
        at
        for at in range(width)
        if at in wanted
        or (at in body and not _holds_notes(table, at, values))
        or all(table.sample(at))
        or (at not in body and counting(table.title(at)))
    }
    declared = table.width
    longer = [row for row in table.rows if len(row[1]) > declared or any(row[1][width:])]
    overfull = _check_slips(source, table, longer, width, values) if longer else False
    if not overfull and not any(any(table.sample(at)) for at in range(width) if at not in kept):
        return table
    rows = [(row[0], [cell(row, at) if at in kept else "" for at in range(width)]) for row in table.rows]
    titles = [title if at in kept else "" for at, title in enumerate(table.titles[:width])]
    return Table(table.line, titles, [row for row in rows if any(row[1])] or rows)


def _holds_notes(table: Table, at: int, values: int) -> bool:
    """Whether it is called so, or has words only in rows without a value."""
    texts = table.sample(at)
    stray = at > values and not any(map(all, zip(texts, table.sample(values), strict=True)))
    return says(table.title(at), NOTES) or (stray and any(texts) and not table.numeric(at))


def _is_gap(table: Table, at: int, values: int) -> bool:
    texts = table.sample(at)
    jotted = bool(table.titles) and at > values and not all(texts) and not table.numeric(at)
    return not table.title(at) and (jotted or not any(texts))


def _check_slips(source: Source, table: Table, longer: list[Row], width: int, values: int) -> bool:
    """Whether there are notes. A cell too many may instead shift the others, as an unquoted 1,234 does."""
    regular = attrs.evolve(table, rows=[row for row in table.rows if not any(row[1][width:])])
    filled = [at for at in range(width) if any(regular.sample(at))]
    numeric = {at for at in filled if any(map(amount, regular.sample(at)))}
    overfull = [row for row in longer if any(row[1][width:])]
    for row in overfull:
        line, cells = row
        shifted = not source.is_workbook and any(
            cells[at] and bool(amount(cells[at])) != (at in numeric) for at in filled
        )
        numbered = _SPLIT_OFF.fullmatch(cells[width]) or (not regular.rows and _splits_number(row, values))
        if not table.titles or (cell(row, values) and (shifted or numbered)):
            if source.is_workbook and asked_for(source, table.titles):
                source.warn(f"the column {width + 1} is not used, as it has no title", line)
                break
            cause = f"{counted(len(cells), 'cell')} in a table of {counted(width, 'column')}"
            raise LineError(f"{cause}; title each column, and quote a cell that holds the delimiter", line)
    for row in longer if not source.is_workbook else ():
        if len(row[1]) > table.width and _splits_number(row, values) and not all(table.sample(values + 1)):
            doubt = f"read as {excerpt(cell(row, values))}, but the row has a cell too many"
            source.warn(f"{doubt}; quote a number that holds the delimiter", row[0])
            break
    return bool(overfull)


def _splits_number(row: Row, values: int) -> bool:
    return cell(row, values).isdecimal() and re.fullmatch(r"\d{3}(\.\d+)?", cell(row, values + 1)) is not None


def _without_footnotes(source: Source, table: Table, values: int) -> Table:
    """Rows of text at the end are notes if they read so, or if an empty line sets them apart."""
    rows, end = table.rows, len(table.rows)
    while end > max(1, len(rows) - _MOST_FOOTNOTES) and _is_text(rows[end - 1], values):
        end -= 1
    compact = end == 1 or rows[0][0] + 1 == rows[1][0]
    for start in range(end, len(rows)):
        apart = compact and rows[start][0] > rows[start - 1][0] + 1
        text = " ".join(filter(None, rows[start][1]))
        if apart or _FOOTNOTE.match(text):
            source.warn(f"left out as a note, with all below it: {excerpt(text)}", rows[start][0])
            return attrs.evolve(table, rows=rows[:start])
    *above, last = rows[-4:]
    if len(above) > 1 and all(a[0] + 1 == b[0] for a, b in pairwise(above)) and last[0] > above[-1][0] + 1:
        label = next((text for text in last[1] if text and not amount(text)), "")
        if gist(label) and cell(last, values) and not is_summary(label):
            doubt = f"{excerpt(label)} is read as a player, but stands apart"
            source.warn(f"{doubt}; if it is a note, remove it", last[0])
    return table


def _is_text(row: Row, values: int) -> bool:
    text = cell(row, values)
    if any(map(is_summary, row[1])) and any(map(amount, row[1])):
        return False
    return not text or text[0] in "*†‡" or not (BAD_VALUE.fullmatch(text) or amount(text))
