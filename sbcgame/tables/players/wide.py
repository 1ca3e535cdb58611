"""Tables with a column for each player, such as seats by party."""

import attrs

from sbcgame.errors import InputError, excerpt
from sbcgame.tables.cells import Row
from sbcgame.tables.grid import Grid
from sbcgame.tables.line_error import LineError
from sbcgame.tables.players.columns import NO_VALUE, YEAR
from sbcgame.tables.players.header import asked_for, per_player
from sbcgame.tables.titles import ASIDES, NOTES, VALUES, YEARS, Counting, counting, gist, is_summary, says
from sbcgame.tables.units import amount, is_amount

_OCCASIONS = YEARS | {"election", "term", "period", "session", "legislature", "wahl", "timestamp"}
_FIGURES = (
    "turnout",
    "electorate",
    "majority",
    "threshold",
    "vacant",
    "vacancy",
    "wahlbeteiligung",
    "mehrheit",
)
"""What a table of results gives beside the parties."""
_NUMBERED = {"congress", "parliament", "assembly", "ward", "district", "constituency", "round", "no"}
"""In the first column, these may number the rows, or be players."""


def has_players_as_columns(grid: Grid) -> bool:
    """Whether one row of numbers stands under titles that are names, not kinds of numbers."""
    source = grid.source
    if len(grid.rows) != 1 or source.column is not None or source.count_column is not None:
        return False
    row = grid.rows[0]
    start = _first_player(grid)
    numbers = [at for at in range(start, len(grid.titles)) if is_amount(row.at(at))]
    if len(numbers) < 2 or asked_for(source, grid.titles):
        return False
    # A lone player's row has its name in front.
    if start > 0 and len(numbers) == 2 and not says(row.at(start - 1), VALUES):
        return False
    names = [title for title in grid.titles[start:] if not is_summary(title)]
    return not any(says(name, VALUES | ASIDES) or counting(name) > Counting.PERHAPS for name in names)


def turned(grid: Grid) -> Grid:
    """The row that --column picks, as a table with a row for each player: its name and its value."""
    if not grid.header:
        raise LineError("a wide table needs a first row with the players' names", grid.rows[0].line)
    start = _first_player(grid)
    row = _chosen_row(grid, start)
    unnamed = [text for text in row.cells[grid.width :] if text]
    if unnamed:
        raise LineError(f"{excerpt(unnamed[0])} has no name above it", row.line)

    # A year, under a title in any language, is unlike the numbers beside it.
    is_lone_year = YEAR.fullmatch(row.at(start)) and all(len(text) < 4 for text in row.cells[start + 1 :])
    if is_lone_year or grid.title(start).casefold().rstrip(".") in _NUMBERED:
        doubt = f"{excerpt(grid.title(start))} is read as a player"
        grid.reading.warn(f"{doubt}; if it says what the row is about, clear its title", grid.header_line)
    players = []
    for at in range(start, grid.width):
        title = grid.title(at)
        if gist(title) in _FIGURES:
            doubt = f"the column {excerpt(title)} is left out; if it is a player, rename it"
            grid.reading.warn(doubt, grid.header_line, minor=True)
        elif not says(title, NOTES) and (title or row.at(at)) and at not in grid.selectors:
            players.append(Row(row.line, (title, row.at(at))))
    header = Row(grid.header.line, ("name", per_player(grid.source.model)[0]))
    return Grid(grid.reading, players, 2, header)


def _chosen_row(grid: Grid, start: int) -> Row:
    """A row goes by the cell before its first player, or by its number."""
    labels = [str(number) for number in range(1, len(grid.rows) + 1)]
    if start:
        labels = grid.column(start - 1)
    try:
        return grid.rows[attrs.evolve(grid.source, instance=grid.source.column).choose(labels, "row")]
    except InputError as error:
        raise LineError(str(error).replace("--instance", "--column"), grid.header_line) from None


def _first_player(grid: Grid) -> int:
    """The columns before it say what a row is about, as a country and a year do."""

    def describes(at: int) -> bool:
        title = grid.title(at)
        texts = [text for text in grid.sample(at) if not NO_VALUE.fullmatch(text)]
        is_worded = bool(texts) and not any(map(amount, texts))
        return is_worded or not title or says(title, _OCCASIONS) or gist(title) in ("id", "index")

    return next((at for at in range(len(grid.titles)) if not describes(at)), 0)
