"""From the rows of a table with one value for each player to a game's parameters.

The steps are to find the header, find the column of values, leave out the notes, find the column of counts,
read the numbers, leave out the totals, and find the names.
"""

import re
from collections import Counter
from collections.abc import Sequence
from functools import partial
from unicodedata import normalize

import attrs

from sbcgame.errors import InputError, excerpt
from sbcgame.games.constraints import constraints_for
from sbcgame.limits import MAX_COLUMNS, MAX_PLAYERS
from sbcgame.parameters import Parameters
from sbcgame.tables.cells import Row, mostly
from sbcgame.tables.grid import Grid
from sbcgame.tables.layouts import Layout, choose_layout
from sbcgame.tables.line_error import LineError
from sbcgame.tables.players import percentages, roles, summaries
from sbcgame.tables.players.columns import BAD_VALUE, YEAR, column_called, name_column
from sbcgame.tables.players.header import find_header, per_player
from sbcgame.tables.players.notes import without_notes
from sbcgame.tables.players.values import Amounts, NumberColumns, complete_cells
from sbcgame.tables.players.wide import has_players_as_columns, turned
from sbcgame.tables.reading import Fit, Reading
from sbcgame.tables.selecting import select_rows
from sbcgame.tables.source import Source, repeated
from sbcgame.tables.titles import singular
from sbcgame.tables.units import amount, is_amount
from sbcgame.text import counted, listed


def read_players(
    source: Source, rows: list[Row], usual_mark: str | None = None, *, wide: bool = False
) -> Parameters:
    """The parameters in a table with a row for each player, or if it is `wide` with a column for each.

    `usual_mark` is the decimal mark to assume in 1.234. The rows come uncleaned, because here the title of
    the values tells best where the table begins and ends.
    """
    grid = Grid(Reading(source), rows, width=len(rows[0].cells) if rows else 0)
    read = partial(_read, usual_mark=usual_mark, wide=wide)
    if not source._format_is_given:
        name = "xlsx" if source.is_workbook else "table"
        return choose_layout([Layout(name, "a table of players", Fit.LIKELY, read, grid)])
    parameters = read(grid)
    grid.reading.accept()
    return parameters


def _read(grid: Grid, usual_mark: str | None, wide: bool) -> Parameters:
    """Carry out the steps, and note in the grid's reading what was done."""
    reading = grid.reading
    parameter, *further_parameters = per_player(grid.source.model)
    grid, above = _with_header(grid, wide)
    grid = select_rows(grid)
    if wide or has_players_as_columns(grid):
        wide = True
        grid = turned(grid)
        above = None
    values_at = 1 if wide else roles.value_column(grid)
    grid = without_notes(grid, values_at, roles.given_counts(grid), above)
    _refuse_words_below_header(grid, values_at)
    further = {name: column_called(grid, name, [values_at]) for name in further_parameters}
    further_columns = {name: at for name, at in further.items() if at is not None}

    total_label = summaries.closing_total(grid)
    body = grid.with_rows(grid.rows[:-1]) if total_label else grid
    counts_at = roles.count_column(body, values_at, further_columns.values())
    columns = NumberColumns(values_at, counts_at, singular(parameter), usual_mark)
    if total_label:
        grid = summaries.without_closing_total(grid, total_label, columns)
    _refuse_parameters(grid)
    grid, skipped = columns.without_blanks(grid)
    names_at = name_column(grid, [values_at, counts_at, *further_columns.values()])
    amounts = summaries.without_summaries(columns.read(grid), names_at, bool(total_label))
    if amounts.grid is not grid:  # subtotals may all have had one name
        names_at = name_column(amounts.grid, [values_at, counts_at, *further_columns.values()])
    if not wide:
        roles.doubt_unused(amounts.grid, values_at, counts_at, further_columns.values())
    if amounts.unit == "%":
        values, unit = percentages.scaled(reading, amounts.values, amounts.counts)
        amounts = amounts._replace(values=values, unit=unit)

    if wide:
        reading.how = f"one in each column, with the {parameter} below the names"
    else:
        used = {parameter: values_at, "counts": counts_at, **further_columns, "names": names_at}
        reading.how = _described(amounts, used, parameter)
    if skipped:
        place = grid.source.line_noun + ("s" if len(skipped) > 1 else "")
        reading.asides.append(
            f"{counted(len(skipped), 'blank row')} skipped ({place} {listed(skipped, most=5)})"
        )
    reading.first_rows = [f"a player with the {columns.noun} {value}" for value in amounts.values[:2]]
    return _parameters(amounts, parameter, values_at, further_columns, names_at)


def _parameters(
    amounts: Amounts, parameter: str, values_at: int, further_columns: dict[str, int], names_at: int | None
) -> Parameters:
    grid, values, counts, _ = amounts
    found: Parameters = {parameter: grid.source._traced(parameter, values, grid.cells(values_at), counts)}
    for name, column in further_columns.items():
        cells = complete_cells(grid, column, singular(name))
        found[name] = grid.source._traced(name, [text for _, text in cells], cells, counts)
    if names_at is not None:
        # Composed, as a keyboard gives them, so that a typed partition finds its players.
        names = [normalize("NFC", name) for name in grid.column(names_at)]
        found["names"] = _unique(repeated(names, counts))
    return found


def _described(amounts: Amounts, columns: dict[str, int | None], parameter: str) -> str:
    phrases = []
    for name, column in columns.items():
        if column is not None and name not in amounts.grid.source.given:
            unit = f" ({amounts.unit})" if amounts.unit and name == parameter else ""
            phrases.append(f"{name} from column {amounts.grid.shown(column)}{unit}")
    return ", ".join(phrases)


def _with_header(grid: Grid, wide: bool) -> tuple[Grid, Row | None]:
    """The grid with its header set apart, and the row above that header."""
    source = grid.source
    rows = grid.rows
    if not rows:
        raise InputError("the file has no data")
    if wide:  # --column then picks a row
        source = attrs.evolve(source, column=None)
    line, cells = rows[0]
    names_a_column = source.column is not None or source.count_column not in (None, False, "none")
    if len(rows) == 1 and 2 < len(cells) <= MAX_PLAYERS and not names_a_column and all(map(is_amount, cells)):
        return grid.under(None, [Row(line, (text,)) for text in cells]), None
    too_wide = next((line for line, cells in rows if len(cells) > MAX_COLUMNS), None)
    if too_wide:
        raise LineError(f"more than {MAX_COLUMNS:,} columns, the limit", too_wide)

    position = find_header(source, rows) if source.header_rows is None else source.header_rows - 1
    if position is None or position < 0:
        return grid, None
    if position + 1 >= len(rows):
        raise LineError("there are no rows below the header", rows[-1].line)
    above = rows[: position + 1]
    if source.header_rows is None:
        header = above[-1]
        row_above = above[-2] if position else None
    else:
        header = _joined(above)
        row_above = None
    grid = attrs.evolve(grid.under(header, rows[position + 1 :]), above=above)
    _check_years_below_header(grid)
    return grid, row_above


def _joined(header_rows: list[Row]) -> Row:
    """The last row of a header, with its gaps filled from the rows of titles right above it."""
    header = header_rows[-1]
    for row in reversed(header_rows[:-1]):
        if all(header.cells) or sum(map(bool, row.cells)) < 2:
            break
        header = Row(header.line, tuple(text or row.at(at) for at, text in enumerate(header.cells)))
    return header


def _second_header_advice(grid: Grid) -> str:
    return f"if it belongs to the header, give --header-rows {len(grid.above or ()) + 1}"


def _check_years_below_header(grid: Grid) -> None:
    """A header's second row often has years. It shows in gaps, either its own or those of the first row."""
    first, *others = grid.rows[:20]
    numbers = {at: text for at, text in enumerate(first.cells) if is_amount(text)}
    if not others or not numbers or not all(map(YEAR.fullmatch, numbers.values())):
        return
    below = grid.with_rows(others)
    lacks_a_name = not first.at(0) and all(below.sample(0))
    has_gap_above = any(not grid.title(at) for at in numbers if at)
    years = sorted(map(int, numbers.values()))
    is_series = len(years) > 2 and years == list(range(years[0], years[0] + len(years)))
    has_years_below = mostly(YEAR.fullmatch(text) for at in numbers for text in below.filled(at))
    doubt = f"this row has years, and looks like a second row of titles; {_second_header_advice(grid)}"
    if grid.source.header_rows is not None:
        if lacks_a_name:
            grid.reading.warn(doubt, first.line)
    elif lacks_a_name or ((has_gap_above or is_series) and len(years) > 1 and not has_years_below):
        raise LineError(f"{doubt}; if it is a player, --header-rows {len(grid.above or ())}", first.line)


def _refuse_words_below_header(grid: Grid, values_at: int) -> None:
    text = grid.rows[0].at(values_at)
    if not grid.titles or not text[:1].isalpha() or amount(text) or BAD_VALUE.fullmatch(text):
        return
    if re.search(r"\d", YEAR.sub("", text)):  # as in "about 60", which is rather a faulty value
        return
    if grid.above and grid.has_numbers(values_at) and not grid.selectors and not grid.source.is_missing(text):
        raise LineError(
            f"{excerpt(text)} is not a finite number; {_second_header_advice(grid)}", grid.rows[0].line
        )


def _refuse_parameters(grid: Grid) -> None:
    """A first or last row named like a parameter of the whole game is hardly a player."""
    model = grid.source.model
    parameters = {field.name for field in model.declared() if not field.metadata["per_player"]}
    parameters.update(name for name in constraints_for(model) if name != "remainder")  # an offcut's name
    for line, cells in (grid.rows[0], grid.rows[-1]):
        for text in cells:
            name = re.sub("[ -]", "_", text.strip(" :").casefold())
            if name in parameters:
                advice = f"remove it and give --{name.replace('_', '-')}"
                raise LineError(f"this row looks like the {name}, not a player; {advice}", line)


def _unique(names: Sequence[str]) -> Sequence[str]:
    """Copies are numbered, as "rod #1" and "rod #2"; so are players without a name."""
    if len(set(names)) == len(names) and all(names):
        return names
    taken = Counter(names)
    last_numbers = Counter[str]()

    def numbered(name: str) -> str:
        while True:
            last_numbers[name] += 1
            copy = f"{name} #{last_numbers[name]}".strip()
            if copy not in taken:
                return copy

    return [name if name and taken[name] == 1 else numbered(name) for name in names]
