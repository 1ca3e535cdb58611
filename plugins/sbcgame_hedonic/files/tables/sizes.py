"""A table of an anonymous game: a row for each player and a column for each size."""

import re
from collections.abc import Sequence
from unicodedata import normalize

import sbcgame
from sbcgame.errors import excerpt
from sbcgame.files import Source
from sbcgame.parameters import Parameters
from sbcgame.text import counted
from sbcgame_hedonic.anonymous import BySize
from sbcgame_hedonic.files.readings import refuse_options
from sbcgame_hedonic.files.tables.cells import Row, count_up, exact_numbers, is_word
from sbcgame_hedonic.files.tables.headers import PLAYERS, words
from sbcgame_hedonic.files.tables.table import read_table

_LAYOUT = "a row for each of the n players, with its utilities at the sizes 1 to n"


@sbcgame.file_format("size-table", detect=lambda source: not source.is_json, models=BySize)
def size_table(source: Source) -> Parameters:
    """In each row perhaps a name, and then a player's utilities at the sizes 1..n, under any header."""
    refuse_options(source, "a table of utilities by size", "column", "count_column")
    table = read_table(source)
    top, *rest = rows = (table.above or [])[-1:] + table.rows
    headed = bool(rest) and _is_header(top.cells, rest) if table.above is None else bool(table.above)
    body = rest if headed else rows
    count, side = len(body), [row.cells[0] for row in body]
    named = any(map(is_word, side)) or (len(body[0].cells) == count + 1 and (headed or count_up(side)))
    for line, cells in body:
        if len(cells) - named != count:
            shape = f"{counted(count, 'row')}, and this one has {counted(len(cells) - named, 'value')}"
            raise source.error(f"expected {_LAYOUT}; it has {shape}", line)
    if headed and count > 1 and not any(map(_size_in, top.cells[-count:])):
        _doubt_direction(source, top, side if named else None)
    order = _columns_by_size(source, top, count) if headed else range(count)
    values = exact_numbers(source, [(line, cells[named + at]) for line, cells in body for at in order])
    table.reading.how = f"a row for each, with a column for each size{', under a header' * headed}"
    table.reading.accept()
    utilities = [values[at : at + count] for at in range(0, len(values), count)]
    own_numbers = side == list(map(str, range(count)))
    return {"utilities": utilities} | ({"names": side} if named and not own_numbers else {})


def _size_in(title: str) -> str | None:
    """The number in a title such as 2, 2.0 or "size 2"."""
    found = re.fullmatch(r"[^\d\-−]*(\d{1,9})(?:[.,]0+)?\D*", normalize("NFKC", title))
    return found[1] if found else None


def _is_header(top: Sequence[str], rest: list[Row]) -> bool:
    count = len(rest)
    if any(map(is_word, top[1:])) and not any(map(Source.is_numeral, top[1:])):
        return True
    if len(top) == count + 1 and Source.is_numeral(top[0]):
        return False  # a square of numbers
    if len(top) == count + 1 and any(map(is_word, top[1:])):
        return True
    sizes = {_size_in(title) for title in top[-count:]}
    starts = (0, 1) if not top[0] else (1,)  # pandas numbers its columns from 0
    numbered = any(sizes == set(map(str, range(start, start + count))) for start in starts)
    return len(top) - count in (0, 1) and (numbered or (len(top) == 1 and is_word(top[0])))


def _columns_by_size(source: Source, header: Row, count: int) -> Sequence[int]:
    sizes = [_size_in(title) or "" for title in header.cells[-count:]]
    if len(sizes) < count or not all(sizes):
        return range(count)
    order = sorted(range(count), key=lambda at: int(sizes[at]))
    if not count_up([sizes[at] for at in order]):
        raise source.error(f"the header must have the sizes 1 to {count}, each once", header.line)
    return order


def _doubt_direction(source: Source, header: Row, names: Sequence[str] | None) -> None:
    """Words above the columns may be the players' names, in a table with a row for each size."""
    if names is None:
        source.warn(f"the columns are read as sizes, from {excerpt(header.cells[0])} as 1", header.line)
    elif count_up(names) and not words(header.cells[0]) & PLAYERS:
        raise source.error(f"it seems to have a row for each size; turn it to have {_LAYOUT}", header.line)
