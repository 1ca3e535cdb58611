"""A table of an anonymous game: a row for each player and a column for each size."""

import re
from collections.abc import Sequence
from unicodedata import normalize

import sbcgame
from sbcgame.errors import excerpt
from sbcgame.files import Source
from sbcgame.parameters import Parameters
from sbcgame.tables import Fit, Grid, Layout, Reading, Row, choose_layout
from sbcgame.tables.cells import count_up, is_about, is_word
from sbcgame.text import counted
from sbcgame_hedonic.anonymous import BySize
from sbcgame_hedonic.files.network import numbered_labels
from sbcgame_hedonic.files.readings import refuse_options
from sbcgame_hedonic.files.tables.cells import exact_numbers
from sbcgame_hedonic.files.tables.grids import table_grid

_LAYOUT = "a row for each of the n players, with its utilities at the sizes 1 to n"


@sbcgame.file_format("size-table", detect=lambda source: not source.is_json, models=BySize)
def size_table(source: Source) -> Parameters:
    """In each row perhaps a name, and then a player's utilities at the sizes 1..n, under any header."""
    refuse_options(source, "a table of utilities by size", "column", "count_column")
    grid = table_grid(source).without_selectors()
    return choose_layout([Layout("size-table", "utilities by size", Fit.LIKELY, _read_sizes, grid)])


def _read_sizes(grid: Grid) -> Parameters:
    """Find the header and the names, and read each player's utilities in the order of the sizes."""
    reading = grid.reading
    header, body = _header_and_body(grid)
    count = len(body)
    side = [row.cells[0] for row in body]
    has_extra_column = len(body[0].cells) == count + 1
    has_names = any(map(is_word, side)) or (has_extra_column and (header is not None or count_up(side)))
    rows = [Row(line, cells[1:]) for line, cells in body] if has_names else body
    for line, cells in rows:
        if len(cells) != count:
            shape = f"{counted(count, 'row')}, and this one has {counted(len(cells), 'value')}"
            raise reading.error(f"expected {_LAYOUT}; it has {shape}", line)

    order: Sequence[int] = range(count)
    reading.how = "a row for each, with a column for each size"
    if header:
        if count > 1 and not any(map(_size_in, header.cells[-count:])):
            _doubt_direction(reading, header, side if has_names else None)
        order = _columns_by_size(reading, header, count)
        reading.how += ", under a header"
    values = exact_numbers(grid.source, [(line, cells[at]) for line, cells in rows for at in order])
    utilities = [values[at : at + count] for at in range(0, len(values), count)]
    if has_names and side != numbered_labels(count):
        return {"utilities": utilities, "names": side}
    return {"utilities": utilities}


def _header_and_body(grid: Grid) -> tuple[Row | None, list[Row]]:
    if grid.above:
        return grid.above[-1], grid.rows
    top, *rest = grid.rows
    if grid.above is None and rest and _is_header(top.cells, len(rest)):
        return top, rest
    return None, grid.rows


def _size_in(title: str) -> str | None:
    """The number in a title such as 2, 2.0 or "size 2"."""
    found = re.fullmatch(r"[^\d\-−]*(\d{1,9})(?:[.,]0+)?\D*", normalize("NFKC", title))
    return found[1] if found else None


def _is_header(top: Sequence[str], count: int) -> bool:
    """Whether a first row has titles for the `count` rows below it: words, or the sizes."""
    has_words = any(map(is_word, top[1:]))
    if has_words and not any(map(Source.is_numeral, top[1:])):
        return True
    if len(top) == count + 1 and Source.is_numeral(top[0]):
        return False  # a square of numbers
    if len(top) == count + 1 and has_words:
        return True
    sizes = {_size_in(title) for title in top[-count:]}
    starts = (1,) if top[0] else (0, 1)  # pandas numbers its columns from 0
    are_sizes = any(sizes == set(numbered_labels(count, start)) for start in starts)
    return len(top) in (count, count + 1) and (are_sizes or (len(top) == 1 and is_word(top[0])))


def _columns_by_size(reading: Reading, header: Row, count: int) -> Sequence[int]:
    sizes = [_size_in(title) or "" for title in header.cells[-count:]]
    if len(sizes) < count or not all(sizes):
        return range(count)
    order = sorted(range(count), key=lambda at: int(sizes[at]))
    if not count_up([sizes[at] for at in order]):
        raise reading.error(f"the header must have the sizes 1 to {count}, each once", header.line)
    return order


def _doubt_direction(reading: Reading, header: Row, names: Sequence[str] | None) -> None:
    """Words above the columns may be the players' names, in a table with a row for each size."""
    if names is None:
        reading.warn(f"the columns are read as sizes, from {excerpt(header.cells[0])} as 1", header.line)
    elif count_up(names) and not is_about(header.cells[0], "player"):
        raise reading.error(f"it seems to have a row for each size; turn it to have {_LAYOUT}", header.line)
