"""Tables with a column for each player, such as seats by party."""

import re

import attrs

from sbcgame.errors import InputError, excerpt
from sbcgame.tables.columns import BLANK, Table
from sbcgame.tables.headers import asked_for, cell, per_player
from sbcgame.tables.line_error import LineError
from sbcgame.tables.source import Source
from sbcgame.tables.titles import (
    ASIDES,
    NOTES,
    VALUES,
    YEARS,
    Counting,
    counting,
    gist,
    is_summary,
    says,
)
from sbcgame.tables.units import amount, is_amount

_OCCASIONS = YEARS | {"election", "term", "period", "session", "legislature", "wahl", "timestamp"}
_FIGURES = {
    "turnout",
    "electorate",
    "majority",
    "threshold",
    "vacant",
    "vacancy",
    "wahlbeteiligung",
    "mehrheit",
}
"""What a table of results gives beside the parties."""
_NUMBERED = {"congress", "parliament", "assembly", "ward", "district", "constituency", "round", "no"}
"""In the first column, these may number the rows, or be players."""


def has_players_as_columns(source: Source, table: Table) -> bool:
    """Whether one row of numbers stands under titles that are names, not kinds of numbers."""
    if len(table.rows) != 1 or source.column is not None or source.count_column is not None:
        return False
    start = _first_player(table)
    names = [title for title in table.titles[start:] if not is_summary(title)]
    numbers = [at for at in range(start, len(table.titles)) if is_amount(cell(table.rows[0], at))]
    kinds = (says(name, VALUES | ASIDES) or counting(name) > Counting.PERHAPS for name in names)
    # A lone player's row has its name in front.
    named = start > 0 and len(numbers) == 2 and not says(cell(table.rows[0], start - 1), VALUES)
    return len(numbers) > 1 and not (named or any(kinds) or asked_for(source, table.titles))


def turned(source: Source, table: Table) -> Table:
    """A row for each player, with its name and its value."""
    if not table.titles:
        raise LineError("a wide table needs a first row with the players' names", table.rows[0][0])
    start = _first_player(table)
    labels = [cell(row, start - 1) if start else str(at) for at, row in enumerate(table.rows, 1)]
    try:
        line, cells = row = table.rows[attrs.evolve(source, instance=source.column).choose(labels, "row")]
    except InputError as error:
        raise LineError(str(error).replace("--instance", "--column"), table.line) from None
    for text in filter(None, cells[len(table.titles) :]):
        raise LineError(f"{excerpt(text)} has no name above it", line)
    # A year, under a title in any language, is unlike the numbers beside it.
    years = [at for at in range(start, table.width) if re.fullmatch(r"(?:18|19|20)\d\d", cell(row, at))]
    lone_year = years == [start] and all(len(text) < 4 for text in cells[start + 1 :])
    if lone_year or table.title(start).casefold().rstrip(".") in _NUMBERED:
        doubt = f"{excerpt(table.title(start))} is read as a player"
        source.warn(f"{doubt}; if it says what the row is about, clear its title", table.line)
    rows = []
    for at in range(start, table.width):
        if gist(title := table.title(at)) in _FIGURES:
            source.warn(f"the column {excerpt(title)} is left out; if it is a player, rename it", table.line)
        elif not says(title, NOTES):
            rows.append((line, (title, cell(row, at))))
    return Table(table.line, ("name", per_player(source.model)[0]), [row for row in rows if any(row[1])])


def _first_player(table: Table) -> int:
    """The columns before it say what a row is about, as a country and a year do."""

    def describes(at: int) -> bool:
        title, texts = table.title(at), [text for text in table.sample(at) if not BLANK.fullmatch(text)]
        worded = bool(texts) and not any(map(amount, texts))
        return worded or not title or says(title, _OCCASIONS) or gist(title) in ("id", "index")

    return next((at for at in range(len(table.titles)) if not describes(at)), 0)
