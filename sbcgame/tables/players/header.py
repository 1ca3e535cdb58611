"""Which row is the header of a table with one value for each player."""

from collections.abc import Sequence
from itertools import pairwise

from sbcgame.errors import InputError, excerpt
from sbcgame.games.game import Game
from sbcgame.tables.cells import Row
from sbcgame.tables.line_error import LineError
from sbcgame.tables.source_protocol import SourceLike
from sbcgame.tables.titles import NAMES, VALUES, gist, says, titled, with_title
from sbcgame.tables.units import amount, is_amount

_TOP_ROWS = 200  # among which the header is sought


def per_player(model: type[Game]) -> list[str]:
    """The parameters that columns can fill. The first takes the values."""
    names = [field.name for field in model.declared() if field.metadata["per_player"]]
    names = [name for name in names if name != "names"]
    if not names:
        raise InputError(f"the model {model.model} has no value for each player to read")
    return names


def asked_for(source: SourceLike, titles: Sequence[str]) -> list[int]:
    """The columns whose title is the one that the user gave, or else that of the model's parameter."""
    if source.column is None:
        return titled(titles, per_player(source.model)[:1])
    return with_title(titles, source.column)


def named_header(source: SourceLike, rows: Sequence[Row]) -> int | None:
    """The position of the first row that has the title asked for right above a number."""
    for at, (row, below) in enumerate(pairwise(rows[:_TOP_ROWS])):
        if any(is_amount(below.at(column)) for column in asked_for(source, row.cells)):
            return at
    return None


def find_header(source: SourceLike, rows: Sequence[Row]) -> int | None:
    """The position of the header, if there is one. Whatever stands above it is a title.

    A row with the title of the values is preferred. Otherwise it is a row of text above the first numbers.
    """
    top = _TopRows(rows[:_TOP_ROWS])
    named = [at for at, row in enumerate(top.rows) if asked_for(source, row.cells) and top.is_wide(at)]
    sure = named_header(source, top.rows)
    if sure is not None:
        # An earlier row with that title stays the header if it has values of its own, after blank ones.
        is_outranked = bool(named) and named[0] < sure and _has_values(source, top.rows[named[0] : sure])
        if not is_outranked:
            return sure
    if named:
        first_data = top.numbers_below(named[0]) or len(top.rows)
        return max(at for at in named if at < first_data)
    if not top.with_numbers:
        raise LineError(f"found no numbers in or below {excerpt(' '.join(rows[0].cells))}", rows[0].line)
    return _header_by_shape(top)


class _TopRows:
    """The first rows of a file, and which of them have numbers."""

    def __init__(self, rows: Sequence[Row]) -> None:
        self.rows = rows
        self.filled_cells = [sum(map(bool, row.cells)) for row in rows]
        self.with_numbers = [at for at, row in enumerate(rows) if any(map(is_amount, row.cells))]
        if not self.with_numbers:  # their unit may be an unknown one
            self.with_numbers = [at for at, row in enumerate(rows) if at and any(map(amount, row.cells))]

    def numbers_below(self, at: int) -> int | None:
        return next((below for below in self.with_numbers if below > at), None)

    def is_wide(self, at: int) -> bool:
        """Whether a row has enough cells to head the data below it."""
        data = self.numbers_below(at)
        return data is None or self.filled_cells[at] >= min(2, self.filled_cells[data])


def _header_by_shape(top: _TopRows) -> int | None:
    """The header of a table in which no row has the title asked for."""
    first_data = top.with_numbers[0]
    cells = top.rows[first_data].cells
    # A note beside the header may hold a number.
    below = top.rows[min(first_data + 1, len(top.rows) - 1)]
    value_titles = [column for column, text in enumerate(cells) if says(text, VALUES) and not amount(text)]
    if "" in cells and any(is_amount(below.at(column)) for column in value_titles):
        return first_data

    # A title is narrower than the table, or set apart from it. Other rows of text are faulty data.
    block = [at for at in range(first_data) if top.is_wide(at)]
    while len(block) > 1 and top.rows[block[-2]].line == top.rows[block[-1]].line - 1:
        is_wider = top.filled_cells[block[-1]] > top.filled_cells[block[-2]]
        if is_wider and any(says(text, VALUES) for text in top.rows[block[-1]].cells):
            break  # the row above groups the columns
        block.pop()
    if block:
        return block[-1]
    if gist(cells[0]) in NAMES:  # as in "state,2020"
        return first_data
    return first_data - 1 if first_data else None


def _has_values(source: SourceLike, rows: Sequence[Row]) -> bool:
    return any(is_amount(row.at(at)) for at in asked_for(source, rows[0].cells) for row in rows[1:])
