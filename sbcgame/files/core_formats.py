"""The layouts that suit every model."""

from sbcgame.errors import InputError
from sbcgame.extension.decorators import file_format
from sbcgame.files.documents.json_text import read_json
from sbcgame.tables.cells import Row
from sbcgame.tables.delimited import text_rows
from sbcgame.tables.line_error import LineError
from sbcgame.tables.players.header import per_player
from sbcgame.tables.players.layout import read_players
from sbcgame.tables.source import Source


@file_format("json", detect=lambda source: source.is_json)
def json(source: Source) -> dict[str, object]:
    """A saved game, partition or result; or an object of parameters; or a list with one value a player."""
    try:
        found = read_json(source.text)
    except LineError as fault:
        hint = "; the file is not UTF-8, and may need --encoding" if source._guessed_encoding else ""
        raise LineError(f"{fault}{hint}", fault.line) from None
    if isinstance(found, list):
        return {per_player(source.model)[0]: found}
    if not isinstance(found, dict):
        raise InputError("expected a JSON object or list")
    return found


@file_format("xlsx", detect=lambda source: source.is_workbook)
def xlsx(source: Source) -> dict[str, object]:
    """A table on a sheet of an Excel workbook."""
    return read_players(source, *_rows_and_mark(source))


@file_format("table", aliases=["csv", "tsv", "column"])
def table(source: Source) -> dict[str, object]:
    """CSV, TSV or a plain column: one value a player, with optional names and counts."""
    return read_players(source, *_rows_and_mark(source))


@file_format("wide-table")
def wide_table(source: Source) -> dict[str, object]:
    """A table or sheet with a column for each player, such as seats by party; --column picks the row."""
    return read_players(source, *_rows_and_mark(source), wide=True)


def _rows_and_mark(source: Source) -> tuple[list[Row], str | None]:
    """The file's rows, and the decimal mark to assume in 1.234."""
    if source.is_workbook:
        return [Row(line, tuple(cells)) for line, cells in source.rows()], None
    rows, delimiter = text_rows(source)
    # Where commas part the cells, 1.234 is no way to write a thousand and more.
    return list(rows), "." if delimiter == "," else None
