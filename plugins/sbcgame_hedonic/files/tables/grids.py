"""The two ways to split a file into a grid: by one separator, or as lists with any of the usual ones."""

import re
from collections.abc import Callable, Iterator, Sequence

from sbcgame.files import Source
from sbcgame.tables import Grid, Row, read_grid
from sbcgame_hedonic.files import network
from sbcgame_hedonic.files.graphs.preflib import refuse_ballots
from sbcgame_hedonic.files.tables.cells import MOST_NOTES, is_index

_QUOTED = r'"((?:[^"]|"")*+)"'
_IN_BRACKETS = r"[\[({][^\[\](){}]*+[\])}]"
_DECLARED_SEPARATOR = re.compile(r'"?sep=\W"?\W*', re.IGNORECASE)
_OWNED_LIST = re.compile(r'(?:"[^"]*"|[^:,;\t{]++)\s*:(?:[^:]*)')
_LIST_SEPARATORS = ":;,>|\t"


def table_grid(source: Source, check_size: Callable[[Grid], None] | None = None, titles: bool = True) -> Grid:
    """The grid of a table with one separator, or of lists such as `Ann: Bo, Cy`.

    `check_size` gets the rows so far whenever their number doubles, and may refuse them. Without `titles`, a
    lone word at the top is kept.
    """
    refuse_ballots(source)
    if has_owned_lists(source):
        if check_size:
            network.check_count(source, len(source.head(2 * network.MAX_NODES)) - MOST_NOTES)
        return list_grid(source)
    rows = _within_limits(source, check_size) if check_size else None
    return read_grid(source, rows, titles=titles)


def _within_limits(source: Source, check_size: Callable[[Grid], None]) -> Iterator[tuple[int, Sequence[str]]]:
    """The file's rows, but too many players are refused before the rest of a long file is read."""
    rows = []
    most_cells = network.MAX_NODES
    next_check = network.MAX_NODES + 2 * MOST_NOTES
    for row in source.iter_rows(comment="%"):
        rows.append(row)
        line, cells = row
        if (len(cells) > most_cells or len(rows) == next_check) and not _may_count_a_matrix(rows[0][1]):
            network.check_count(source, len(Row(line, tuple(cells)).trimmed().cells) - MOST_NOTES, line)
            # The rows that --where asks for may be yet to come.
            if len(rows) == next_check and not source.where:
                texts = {text for _, earlier in rows for text in earlier}
                if len(texts) > network.MAX_NODES:  # else the cleaning is not worth its time
                    check_size(read_grid(source, rows))
                next_check *= 2
        yield row


def _may_count_a_matrix(first_row: Sequence[str]) -> bool:
    """Below the number of its players, a matrix may break its lines anywhere."""
    return len(first_row) == 1 and is_index(first_row[0]) and int(first_row[0]) <= network.MAX_NODES


def has_owned_lists(source: Source) -> bool:
    """Whether the lines are written as `owner: others`, perhaps below a title. A time of day is no list."""
    if source.is_workbook:
        return False
    lines = [text for _, text in source.head(20) if text[0] != "%"]
    body = lines[min(2, len(lines) // 2) :]
    has_times = all(re.search(r"\d:\d\d", text) for text in body)
    return bool(body) and all(map(_OWNED_LIST.fullmatch, body)) and not has_times


def list_grid(source: Source) -> Grid:
    """The grid of lists, whose cells any of the usual marks may part. Blanks do where there is none."""
    refuse_ballots(source)
    lines = [(line, text) for line, text in source.lines if not _DECLARED_SEPARATOR.fullmatch(text)]
    separators = _LIST_SEPARATORS
    outside = (re.sub(f"{_QUOTED}|{_IN_BRACKETS}", "", text) for _, text in lines)
    if not any(re.search(f"[{separators}]", text) for text in outside):
        separators = r"\s"
        lines = [(line, "=".join(map(str.strip, text.split("=")))) for line, text in lines]
    cell = re.compile(rf" *+(?:{_QUOTED} *|([^{separators}]*+))(?:[{separators}]|$)")
    rows = []
    for line, text in lines:
        cells = tuple((quoted.replace('""', '"') or bare).strip() for quoted, bare in cell.findall(text))
        first = next(filter(None, cells), "")
        if first and not first.startswith(("# ", "% ")):
            rows.append(Row(line, cells))
    return read_grid(source, rows, titles=False, notes=False)
