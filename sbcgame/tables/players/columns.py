"""What kind of cells a column holds, in a table with a row for each player."""

import re
from collections.abc import Collection

from sbcgame.tables.cells import count_up
from sbcgame.tables.grid import Grid
from sbcgame.tables.line_error import LineError
from sbcgame.tables.numerals import is_numeral
from sbcgame.tables.titles import NAMES, gist, titled
from sbcgame.tables.units import PIECES, amount, are_amounts
from sbcgame.text import listed

NO_VALUE = re.compile(r"[-\u2013\u2014?.]*|#?n/?a|nan|null|none", re.IGNORECASE)
"""What people and programs write where a player has no value."""
BAD_VALUE = re.compile(r"\W*\d.*|[=#].*|[+-]?(nan|inf|infinity)|n/?a|null|none|true|false|\W*", re.I)
"""What was meant as a value, and so is neither a title nor a note."""
YEAR = re.compile(r"(1[89]|20)\d\d")

_IDENTIFIERS = re.compile(r"(.* )?(id|no|nr|index|idx|row|rank|code|year)|name|unnamed \d+")


def has_units(grid: Grid, column: int) -> bool:
    return are_amounts(grid.sample(column))


def has_pieces(grid: Grid, column: int) -> bool:
    """Whether it holds such cells as "4 pcs" or "2x"."""
    amounts = [amount(text) for text in grid.filled(column)]
    return bool(amounts) and all(found and PIECES.fullmatch(found.unit) for found in amounts)


def identifies(grid: Grid, column: int) -> bool:
    """Whether it holds ids, codes or years, which are no quantities."""
    title = gist(grid.title(column))
    if _IDENTIFIERS.fullmatch(title):
        return True
    is_vague = bool(grid.titles) and title in ("", "number", "pos", "position", *NAMES)
    return is_vague and _counts_up(grid, column)


def _counts_up(grid: Grid, column: int) -> bool:
    numerals = list(filter(is_numeral, grid.sample(column)))
    return bool(numerals) and count_up(numerals)


def numbers_rows(grid: Grid, column: int) -> bool:
    """Whether it is a leading 1, 2, 3."""
    return len(grid.rows) > 1 and _counts_up(grid, column) and grid.used_columns()[0] == column


def column_called(grid: Grid, title: str, besides: Collection[int | None]) -> int | None:
    found = [at for at in titled(grid.titles, [title]) if at not in besides]
    if len(found) > 1:
        raise LineError(f"the columns {listed(found, grid.shown)} mean the same; keep one", grid.header_line)
    return found[0] if found else None


def name_column(grid: Grid, taken: Collection[int | None]) -> int | None:
    """The column called name, or else the first one of words that tells the rows apart."""
    called = column_called(grid, "name", taken)
    if called is not None:
        return called if grid.filled(called) else None
    free = [at for at in range(grid.width) if at not in taken and not grid.has_numbers(at)]
    worded = [at for at in free if any(map(str.isalpha, "".join(grid.sample(at))))]
    distinct = [at for at in worded if len(set(grid.sample(at))) == len(grid.sample(at))]
    likely = [at for at in worded if gist(grid.title(at)).rpartition(" ")[2] in NAMES]
    likely = [at for at in likely if at not in grid.selectors]
    return next(iter(likely + distinct), None)
