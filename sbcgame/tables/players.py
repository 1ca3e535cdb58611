"""From the rows of a table to a game's parameters."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import compress
from unicodedata import normalize

import attrs

from sbcgame.errors import InputError, excerpt
from sbcgame.exact import Number
from sbcgame.games.constraints import constraints_for
from sbcgame.limits import MAX_COLUMNS, MAX_PLAYERS
from sbcgame.tables import percentages, roles, totals
from sbcgame.tables.columns import BLANK, Table
from sbcgame.tables.headers import Row, asked_for, cell, find_header, per_player
from sbcgame.tables.line_error import LineError
from sbcgame.tables.notes import without_notes
from sbcgame.tables.numerals import Cell, read_numbers
from sbcgame.tables.source import Source, repeated
from sbcgame.tables.titles import singular
from sbcgame.tables.units import PIECES, amount, is_amount, without_unit
from sbcgame.tables.wide import has_players_as_columns, turned
from sbcgame.tables.workbook import Percentage, Rounded
from sbcgame.text import counted, listed


def read_table(
    source: Source, rows: list[Row], usual_mark: str | None = None, *, wide: bool = False
) -> dict[str, object]:
    """`usual_mark` is the decimal mark to assume in 1.234. A `wide` table has a column for each player."""
    parameter, *others = per_player(source.model)
    table, above = _table(attrs.evolve(source, column=None) if wide else source, rows)
    if wide := wide or has_players_as_columns(source, table):
        table, above = turned(source, table), None
    at = 1 if wide else roles.value_column(source, table)
    table = without_notes(source, table, at, roles.given_counts(source, table), above)
    _refuse_second_header(source, table, at)
    extra = {name: column for name in others if (column := table.called([name], [at])) is not None}

    label = totals.closing_total(table)
    body = attrs.evolve(table, rows=table.rows[:-1]) if label else table
    counts_at = roles.count_column(source, body, at, extra.values())
    reader = _Numbers(source, at, counts_at, singular(parameter), usual_mark)
    if label and totals.leaves_out_total(source, table, label, reader.is_total(body, table.rows[-1])):
        table = body
    _refuse_parameters(source, table)
    table, skipped = reader.without_blanks(table)
    cells, counts = reader.cells(table, at, reader.noun), reader.counts(table)
    values, unit = reader.values(cells)
    totals.check_summaries(source, table, values, counts)
    names_at = table.names([at, counts_at, *extra.values()])
    if not label:
        nameless = names_at is not None and not cell(table.rows[-1], names_at)
        totals.check_last_row(source, table.rows[-1], nameless, values, counts)
    if not wide:
        roles.doubt_unused(source, table, at, counts_at, extra.values())
    if unit == "%":
        values, unit = percentages.scaled(source, values, counts)

    found: dict[str, object] = {parameter: source._traced(parameter, values, cells, counts)}
    for name, column in extra.items():
        own = _filled(table, column, singular(name))
        found[name] = source._traced(name, [text for _, text in own], own, counts)
    if names_at is not None:
        # Composed, as a keyboard gives them, so that a typed partition finds its players.
        names = [normalize("NFC", name) for name in table.column(names_at)]
        found["names"] = _unique(repeated(names, counts))
    read = {parameter: at, "counts": counts_at, **extra, "names": names_at}
    said = [
        f"{name} from column {table.shown(column)}" + f" ({unit})" * bool(unit and column == at)
        for name, column in read.items()
        if column is not None and name not in source.given
    ]
    said = [f"one in each column, with the {parameter} below the names"] if wide else said
    place = ("row" if source.is_workbook else "line") + "s" * (len(skipped) > 1)
    blank = f"; {counted(len(skipped), 'blank row')} skipped ({place} {listed(skipped, most=5)})"
    source.report(", ".join(said) + blank * bool(skipped))
    return found


@attrs.frozen
class _Numbers:
    """Reads the column of values and that of counts."""

    source: Source
    at: int
    counts_at: int | None
    noun: str
    usual_mark: str | None

    def without_blanks(self, table: Table) -> tuple[Table, list[int]]:
        """Also gives the lines that were skipped."""
        if not self.source.skip_blank:
            return table, []
        columns = [self.at] if self.counts_at is None else [self.at, self.counts_at]
        blank = [any(BLANK.fullmatch(cell(row, at)) for at in columns) for row in table.rows]
        if all(blank):
            raise LineError("every row has a blank value or count", table.line)
        kept = [row for row, skipped in zip(table.rows, blank, strict=True) if not skipped]
        return attrs.evolve(table, rows=kept), [line for line, _ in compress(table.rows, blank)]

    def cells(self, table: Table, at: int, noun: str) -> list[Cell]:
        hint = "; --skip-blank leaves out such rows"
        cells = _filled(table, at, noun, hint)
        if not "".join(table.column(at)).isdigit():
            for line, text in cells:
                if not text[-1].isdigit() and BLANK.fullmatch(text):
                    raise LineError(f"{excerpt(text)} is not a finite number{hint}", line)
        return cells

    def counts(self, table: Table) -> list[int] | None:
        if self.counts_at is None:
            return None
        cells = self.cells(table, self.counts_at, "count")
        if not all(text.isdigit() for _, text in cells):
            cells = [(line, _without_pieces(text)) for line, text in cells]
        try:
            return self.source.counts(cells)
        except LineError as fault:
            hint = f"; if the column {table.shown(self.counts_at)} holds no counts, give --count-column none"
            raise LineError(f"{fault}{hint}", fault.line) from None

    def values(self, cells: list[Cell]) -> tuple[list[Number], str]:
        """The numbers and their unit."""
        bare, unit = without_unit(cells)
        values = read_numbers(bare, self.source.decimal, self.usual_mark)
        if not self.source.is_workbook:
            return values, unit
        for line, near in [(line, text.near) for line, text in cells if isinstance(text, Rounded)][:1]:
            self.source.warn(f"read as its 15 digits; for exactly {near}, write ={near}", line)
        percent = [
            isinstance(text, Percentage) for (_, text), value in zip(cells, values, strict=True) if value
        ]
        if any(percent) and not all(percent):
            self.source.warn("only some of the values are shown as percentages; 100% is read as 1")
        return ([100 * value for value in values], "%") if percent and all(percent) else (values, unit)

    def is_total(self, body: Table, last: Row) -> bool | None:
        """Whether the last row's value is the sum of the others; None if it has none."""
        if not (total := amount(cell(last, self.at))):
            return None
        body, _ = self.without_blanks(body)
        cells, unit = without_unit(self.cells(body, self.at, self.noun))
        values = read_numbers([*cells, (last[0], total.numeral)], self.source.decimal, self.usual_mark)
        rounded = unit == "%" and values[-1] == 100 and 99 <= sum(values[:-1]) <= 101
        return rounded or totals.ends_in_sum(values, self.counts(body))


def _without_pieces(text: str) -> str:
    found = amount(text)
    return found.numeral if found and PIECES.fullmatch(found.unit) else text


def _table(source: Source, rows: list[Row]) -> tuple[Table, Row | None]:
    """Also gives the row above the header."""
    if not rows:
        raise InputError("the file has no data")
    line, cells = rows[0]
    chosen = source.column is not None or source.count_column not in (None, False, "none")
    if len(rows) == 1 and 2 < len(cells) <= MAX_PLAYERS and not chosen and all(map(is_amount, cells)):
        return Table(None, (), [(line, (text,)) for text in cells]), None
    if wide := next((line for line, cells in rows if len(cells) > MAX_COLUMNS), None):
        raise LineError(f"more than {MAX_COLUMNS:,} columns, the limit", wide)
    header = find_header(source, rows) if source.header_rows is None else source.header_rows - 1
    if header is None or header < 0:
        return Table(None, (), rows), None
    if header + 1 >= len(rows):
        raise LineError("there are no rows below the header", rows[-1][0])
    above = rows[header - 1] if header and source.header_rows is None else None
    return Table(*rows[header], rows[header + 1 :]), above


def _refuse_second_header(source: Source, table: Table, at: int) -> None:
    line, first = table.rows[0][0], cell(table.rows[0], at)
    guessed = table.titles and not asked_for(source, table.titles)
    if guessed and first[:1].isalpha() and not amount(first) and not BLANK.fullmatch(first):
        cause = f"{excerpt(first)} is not a finite number"
        raise LineError(f"{cause}; if it is the header, name it with --column", line)


def _refuse_parameters(source: Source, table: Table) -> None:
    """A first or last row named like a parameter of the whole game is hardly a player."""
    whole = {field.name for field in source.model.declared() if not field.metadata["per_player"]}
    whole.update(name for name in constraints_for(source.model) if name != "remainder")  # an offcut's name
    for line, cells in (table.rows[0], table.rows[-1]):
        for name in whole.intersection(re.sub("[ -]", "_", text.strip(" :").casefold()) for text in cells):
            option = f"--{name.replace('_', '-')}"
            raise LineError(
                f"this row looks like the {name}, not a player; remove it and give {option}", line
            )


def _filled(table: Table, at: int, noun: str, hint: str = "") -> list[Cell]:
    texts = table.column(at)
    if not all(texts):
        line, cells = table.rows[texts.index("")]
        raise LineError(f"the {noun} is missing in {excerpt(' '.join(cells).strip())}{hint}", line)
    return table.cells(at)


def _unique(names: Sequence[str]) -> Sequence[str]:
    """Copies are numbered, as "rod #1" and "rod #2"; so are players without a name."""
    if len(set(names)) == len(names) and all(names):
        return names
    taken, numbers = Counter(names), Counter[str]()

    def numbered(name: str) -> str:
        while True:
            numbers[name] += 1
            if (copy := f"{name} #{numbers[name]}".strip()) not in taken:
                return copy

    return [name if name and taken[name] == 1 else numbered(name) for name in names]
