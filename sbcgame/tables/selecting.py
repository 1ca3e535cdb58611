"""The option --where, which keeps the rows that have some value in a column."""

import attrs

from sbcgame.errors import excerpt
from sbcgame.tables.cells import is_word, likeness, mostly
from sbcgame.tables.grid import Grid
from sbcgame.tables.reading import Fit
from sbcgame.tables.titles import with_title
from sbcgame.text import counted, listed


def select_rows(grid: Grid) -> Grid:
    """The grid with only the rows that --where asks for. A first row of titles stays in its place.

    Raises InputError if there is no such column, or no row with such a value.
    """
    conditions = grid.source.where
    if not conditions:
        return grid
    kept_on_top = []
    if grid.header:
        table = grid
    elif grid.given_header:
        table = grid.under(grid.given_header, grid.rows)
    elif grid.above is None and _begins_with_titles(grid, list(conditions)):
        kept_on_top = grid.rows[:1]
        table = grid.under(grid.rows[0], grid.rows[1:])
    else:
        table = grid.under(None, grid.rows)

    rows = table.rows
    selectors = set()
    for wanted, values in conditions.items():
        column = table.find_column(wanted, "--where")
        present = list(dict.fromkeys(row.at(column) for row in rows))
        chosen = set()
        for value in values:
            spellings = _spellings_of(value, present)
            if not spellings:
                cause = f"no row has {excerpt(value)} in the column {table.shown(column)}"
                raise grid.reading.error(f"{cause}; give --where one of {listed(present, excerpt, most=6)}")
            chosen.update(spellings)
        rows = [row for row in rows if row.at(column) in chosen]
        selectors.add(column)
    grid.reading.asides.append(f"--where keeps {len(rows):,} of {counted(len(table.rows), 'row')}")
    return attrs.evolve(grid, rows=kept_on_top + rows, selectors=frozenset(selectors))


def _spellings_of(value: str, present: list[str]) -> list[str]:
    """Without an exact match, 2 also finds 2.0 and 02, and north finds North."""
    if value in present:
        return [value]
    return [text for text in present if likeness(text) == likeness(value)]


def _begins_with_titles(grid: Grid, columns: list[str]) -> bool:
    top = grid.rows[0]
    if grid.header_fit() is Fit.STATED or any(with_title(top.cells, wanted) for wanted in columns):
        return True
    # The titles of a matrix come again as players, but that of a column of numbers is still a word.
    chosen = [at for wanted in columns for at in grid.find_columns(wanted)]
    return any(is_word(top.at(at)) and not mostly(map(is_word, grid.filled(at)[1:])) for at in chosen)
