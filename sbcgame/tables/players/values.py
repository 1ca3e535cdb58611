"""The numbers in a table's column of values and in its column of counts."""

from typing import NamedTuple

import attrs

from sbcgame.errors import excerpt
from sbcgame.exact import Number
from sbcgame.tables.cells import Row
from sbcgame.tables.grid import Grid
from sbcgame.tables.line_error import LineError
from sbcgame.tables.numerals import Cell, read_numbers
from sbcgame.tables.players.columns import NO_VALUE
from sbcgame.tables.units import PIECES, amount, without_unit
from sbcgame.tables.workbook import Percentage, Rounded

_SKIP_ADVICE = "; --skip-blank leaves out such rows"


class Amounts(NamedTuple):
    """A value for each row of the `grid`, and perhaps a count."""

    grid: Grid
    values: list[Number]
    counts: list[int] | None
    unit: str

    def without(self, rows: set[int]) -> "Amounts":
        if not rows:
            return self
        kept = [at for at in range(len(self.values)) if at not in rows]
        grid = self.grid.with_rows([self.grid.rows[at] for at in kept])
        counts = self.counts and [self.counts[at] for at in kept]
        return Amounts(grid, [self.values[at] for at in kept], counts, self.unit)


@attrs.frozen
class NumberColumns:
    """Where a table has its values and its counts, and how to read them."""

    values_at: int
    counts_at: int | None
    noun: str
    """What one value is called, such as "size"."""
    usual_mark: str | None
    """The decimal mark to assume in 1.234."""

    def without_blanks(self, grid: Grid) -> tuple[Grid, list[int]]:
        """The grid without the rows that --skip-blank and --missing leave out, and their lines."""
        source = grid.source
        if not source.skip_blank and not source.missing:
            return grid, []
        columns = [at for at in (self.values_at, self.counts_at) if at is not None]
        texts = {text for at in columns for text in grid.column(at)}
        blanks = set(filter(source.is_missing, texts))
        if source.skip_blank:
            blanks.update(filter(NO_VALUE.fullmatch, texts))
        kept = []
        skipped = []
        for row in grid.rows:
            if any(row.at(at) in blanks for at in columns):
                skipped.append(row.line)
            else:
                kept.append(row)
        if not kept:
            raise LineError("every row has a blank value or count", grid.header_line)
        return grid.with_rows(kept), skipped

    def read(self, grid: Grid) -> Amounts:
        cells = _number_cells(grid, self.values_at, self.noun)
        counts = self._counts(grid)
        bare, unit = without_unit(cells)
        values = read_numbers(bare, grid.source.decimal, self.usual_mark)
        if grid.source.is_workbook and _shown_as_percentages(grid, cells, values):
            return Amounts(grid, [100 * value for value in values], counts, "%")
        return Amounts(grid, values, counts, unit)

    def read_with_total(self, body: Grid, last: Row) -> Amounts | None:
        """The `body` and a `last` row that needs no unit and no count. None if that row has no value."""
        total = amount(last.at(self.values_at))
        if not total:
            return None
        body, _ = self.without_blanks(body)
        cells, unit = without_unit(_number_cells(body, self.values_at, self.noun))
        values = read_numbers([*cells, (last.line, total.numeral)], body.source.decimal, self.usual_mark)
        return Amounts(body.with_rows([*body.rows, last]), values, self._counts(body), unit)

    def _counts(self, grid: Grid) -> list[int] | None:
        if self.counts_at is None:
            return None
        cells = _number_cells(grid, self.counts_at, "count")
        if not all(text.isdigit() for _, text in cells):
            cells = [(line, _without_pieces(text)) for line, text in cells]
        try:
            return grid.source.counts(cells)
        except LineError as fault:
            advice = f"if the column {grid.shown(self.counts_at)} holds no counts, give --count-column none"
            raise LineError(f"{fault}; {advice}", fault.line) from None


def complete_cells(grid: Grid, column: int, noun: str, advice: str = "") -> list[Cell]:
    """A column's cells. Raises InputError if one is empty."""
    texts = grid.column(column)
    if not all(texts):
        line, cells = grid.rows[texts.index("")]
        raise LineError(f"the {noun} is missing in {excerpt(' '.join(cells).strip())}{advice}", line)
    return grid.cells(column)


def _number_cells(grid: Grid, column: int, noun: str) -> list[Cell]:
    cells = complete_cells(grid, column, noun, _SKIP_ADVICE)
    if not "".join(grid.column(column)).isdigit():
        for line, text in cells:
            if not text[-1].isdigit() and NO_VALUE.fullmatch(text):
                raise LineError(f"{excerpt(text)} is not a finite number{_SKIP_ADVICE}", line)
    return cells


def _shown_as_percentages(grid: Grid, cells: list[Cell], values: list[Number]) -> bool:
    """Whether a sheet shows all its values so. Warns where what it shows and what it stores may differ."""
    for line, text in cells:
        if isinstance(text, Rounded):
            doubt = f"read as its 15 digits; for exactly {text.near}, write ={text.near}"
            grid.reading.warn(doubt, line, minor=True)
            break
    shown = [isinstance(text, Percentage) for (_, text), value in zip(cells, values, strict=True) if value]
    if any(shown) and not all(shown):
        grid.reading.warn("only some of the values are shown as percentages; 100% is read as 1", minor=True)
    return bool(shown) and all(shown)


def _without_pieces(text: str) -> str:
    found = amount(text)
    if found and PIECES.fullmatch(found.unit):
        return found.numeral
    return text
