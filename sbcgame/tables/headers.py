"""Which row of a table is its header."""

from collections.abc import Sequence
from itertools import pairwise
from typing import TypeAlias

from sbcgame.errors import InputError, excerpt
from sbcgame.games.game import Game
from sbcgame.tables.line_error import LineError
from sbcgame.tables.reading import Reading
from sbcgame.tables.titles import NAMES, VALUES, gist, says, titled
from sbcgame.tables.units import amount, is_amount

Row: TypeAlias = tuple[int, Sequence[str]]
"""A line's number and its stripped cells, at least one of which is not empty."""

_TOP_ROWS = 200


def per_player(model: type[Game]) -> list[str]:
    """The parameters that columns can fill. The first takes the values."""
    names = [f.name for f in model.declared() if f.metadata["per_player"] and f.name != "names"]
    if not names:
        raise InputError(f"the model {model.model} has no value for each player to read")
    return names


def cell(row: Row, at: int) -> str:
    return row[1][at] if at < len(row[1]) else ""


def with_title(titles: Sequence[str], wanted: int | str) -> list[int]:
    wanted = str(wanted).strip()
    if wanted.isdecimal() and len(wanted) < 4:  # the number of a column, unlike a title such as 2020
        return []
    return [at for at, title in enumerate(titles) if title == wanted] or titled(titles, [wanted])


def asked_for(source: Reading, titles: Sequence[str]) -> list[int]:
    """The columns whose title is the one that the user gave, or else that of the model's parameter."""
    if source.column is None:
        return titled(titles, per_player(source.model)[:1])
    return with_title(titles, source.column)


def named_header(source: Reading, rows: Sequence[Row]) -> int | None:
    """The position of the first row that has the title asked for right above a number."""
    for at, (row, below) in enumerate(pairwise(rows[:_TOP_ROWS])):
        if any(is_amount(cell(below, column)) for column in asked_for(source, row[1])):
            return at
    return None


def find_header(source: Reading, rows: Sequence[Row]) -> int | None:
    """Its position. Whatever stands above it is a title."""
    top = rows[:_TOP_ROWS]
    filled = [sum(map(bool, cells)) for _, cells in top]
    numeric = [at for at, (_, cells) in enumerate(top) if any(map(is_amount, cells))]
    numeric = numeric or [at for at, (_, cells) in enumerate(top) if at and any(map(amount, cells))]

    def data_below(at: int) -> int | None:
        return next((below for below in numeric if below > at), None)

    def wide(at: int) -> bool:
        return (data := data_below(at)) is None or filled[at] >= min(2, filled[data])

    named = [at for at, (_, cells) in enumerate(top) if asked_for(source, cells) and wide(at)]
    sure = named_header(source, top)
    # A wide row with that title stays the header above blank values, but not above notes with numbers.
    if sure is not None and not (named and named[0] < sure and _has_values(source, top[named[0] : sure])):
        return sure
    if named:
        return max(at for at in named if at < (data_below(named[0]) or len(top)))
    if not numeric:
        raise LineError(f"found no numbers in or below {excerpt(' '.join(rows[0][1]))}", rows[0][0])
    for at in numeric[:1]:  # a note beside the header may hold a number
        below = top[at + 1] if at + 1 < len(top) else top[at]
        titles = [column for column, text in enumerate(top[at][1]) if says(text, VALUES) and not amount(text)]
        if "" in top[at][1] and any(is_amount(cell(below, column)) for column in titles):
            return at
    # A title is narrower than the table, or set apart from it. Other rows of text are faulty data.
    block = [at for at in range(numeric[0]) if wide(at)]
    while len(block) > 1 and top[block[-2]][0] == top[block[-1]][0] - 1:
        if filled[block[-1]] > filled[block[-2]] and any(says(text, VALUES) for text in top[block[-1]][1]):
            break  # the row above groups the columns
        block.pop()
    if block:
        return block[-1]
    if gist(top[numeric[0]][1][0]) in NAMES:  # as in "state,2020"
        return numeric[0]
    return numeric[0] - 1 if numeric[0] else None


def _has_values(source: Reading, rows: Sequence[Row]) -> bool:
    return any(is_amount(cell(row, at)) for at in asked_for(source, rows[0][1]) for row in rows[1:])
