"""A file of roommates: their lists of partners, or a matrix of ranks or scores."""

from collections import Counter
from contextlib import suppress
from functools import partial
from itertools import groupby

import sbcgame
from sbcgame import InputError
from sbcgame.errors import excerpt
from sbcgame.exact import Number
from sbcgame.files import Source
from sbcgame.parameters import Parameters
from sbcgame_hedonic.files.names import Spellings, doubt_similar, likeness
from sbcgame_hedonic.files.readings import Fit, Layout, Reading, read_as, refuse_options, settle
from sbcgame_hedonic.files.tables.cells import Row, count_up, is_date, is_word
from sbcgame_hedonic.files.tables.frames import frame_of
from sbcgame_hedonic.files.tables.headers import header_fit
from sbcgame_hedonic.files.tables.matrices import matrix_fit, read_grid
from sbcgame_hedonic.files.tables.sheets import by_line, names_in, numbered_lists, read_sheet
from sbcgame_hedonic.files.tables.table import Table, free_table, read_table
from sbcgame_hedonic.roommates.lists import by_owner
from sbcgame_hedonic.roommates.model import Roommates


def _tables(source: Source) -> tuple[Table, Table | None]:
    """The rows as lists, and as a table with one separator if they make one."""
    refuse_options(source, "lists of partners", "count_column")
    if source.is_workbook:
        return read_table(source, titles=False), read_table(source)
    with suppress(InputError):
        table = read_table(source)
        # Below a header, a cell may have a time of day or a comment.
        headed = bool(table.above if table.above is not None else header_fit(table.rows))
        headed |= is_date(table.rows[-1].cells[0])
        tied = any("=" in cells for _, cells in table.rows)  # blanks have parted a tie
        return (table, table) if headed and not tied else (free_table(source), table)
    return free_table(source), None


@sbcgame.file_format("lists-or-ranks", detect=lambda source: not source.is_json, models=Roommates)
def lists_or_ranks(source: Source) -> Parameters:
    """Roommates' lists or their matrix, whichever the file shows itself to be."""
    lists, table = _tables(source)
    owned, numbered = "lists in which the first cell is read as the list's owner", "lists without owners"
    fit = Fit.LIKELY if numbered_lists(lists) else Fit.NO
    layouts = [
        Layout("partner-lists", owned, Fit.LIKELY, partial(_owned, table=lists)),
        Layout("numbered-lists", numbered, fit, partial(_numbered, table=lists)),
    ]
    if table:
        ranks = Layout("rank-matrix", "a matrix of ranks", _matrix_fit(table), partial(_matrix, table=table))
        layouts.insert(0, ranks)
    return settle(lists.reading, layouts)


@sbcgame.file_format("partner-lists")
def partner_lists(source: Source) -> Parameters:
    """On each line a player and then its partners, best first, as `Ann: Bo, Cy = Di`; or a form's export."""
    lists = _tables(source)[0]
    return read_as(lists.reading, partial(_owned, table=lists))


@sbcgame.file_format("numbered-lists")
def lists_in_order(source: Source) -> Parameters:
    """On the first line the numbers of the first player's partners, best first, and so on."""
    lists = _tables(source)[0]
    return read_as(lists.reading, partial(_numbered, table=lists))


@sbcgame.file_format("rank-matrix")
def rank_matrix(source: Source) -> Parameters:
    """A row for each roommate, with its rank for each column's player; 1 is the best."""
    table = read_table(source)
    return read_as(table.reading, partial(_matrix, table=table, ranks=True))


@sbcgame.file_format("score-matrix")
def score_matrix(source: Source) -> Parameters:
    """A row for each roommate, with its score for each column's player; the greatest is the best."""
    table = read_table(source)
    return read_as(table.reading, partial(_matrix, table=table, ranks=False))


def _matrix_fit(table: Table) -> Fit:
    """Lists of numbers also make a square, but have no gap at each player's own place."""
    if not (fit := matrix_fit(table)):
        return fit
    try:
        across, down, body, _ = frame = frame_of(Reading(table.source), table)
    except InputError:
        return fit
    if any(map(is_word, down or ())):
        return fit
    full = bool(across or down) or all(len(cells) == len(body) for _, cells in body[:-1])
    if not (full and frame.has_empty_diagonal() and len(body) == len(across or body) > 1):
        return Fit.POSSIBLE if fit is Fit.STATED and across and down else Fit.NO
    owned = not down and count_up([row.at(0) for row in body])
    return Fit.POSSIBLE if owned else max(fit, Fit.LIKELY)


def _owned(reading: Reading, table: Table) -> Parameters:
    lists, header, _ = read_sheet(reading, table)
    if reading.source.similar_names == "merge":
        spelt = Spellings(reading, (cells[0] for _, cells in lists))
        lists = [Row(line, (spelt[cells[0]], *cells[1:])) for line, cells in lists]
    found = _preferences(reading, lists)
    listed = {partner for ranks in found.values() for rank in ranks for partner in rank}
    for line, (owner, *_) in () if header or table.owned else lists:
        if not found[owner] and owner not in listed:
            reading.warn(f"{excerpt(owner)} is read as a player who lists nobody; # marks a note", line)
            break
    reading.how = "on each row a player, and then its partners from the best down"
    return {"preferences": by_owner(found.items())}


def _numbered(reading: Reading, table: Table) -> Parameters:
    if not (numbered := numbered_lists(table)):
        raise reading.error("lists without owners have only the numbers of other players, from 0 or from 1")
    if reading.source.column is not None:
        raise reading.error("--column does not apply to lists without a header")
    reading.how = "on the first row the partners of the first player, from the best down, and so on"
    return {"preferences": by_owner(_preferences(reading, numbered[0]).items())}


def _preferences(reading: Reading, lists: list[Row]) -> dict[str, list[list[str]]]:
    lines = by_line(reading, lists)
    doubt_similar(reading, lines)
    known, spelt = {likeness(owner): owner for owner in lines}, Spellings(reading, lines)
    found = {}
    for line, (owner, *cells) in lists:
        ranks = [
            [spelt[name] for name in rank]
            for text in cells
            for rank in ([[text]] if text in lines else names_in(text, known))
        ]
        names = [name for rank in ranks for name in rank]
        for name in (name for name in names if name not in lines):
            advice = "each player needs a row, with its name and then its partners"
            if likeness(name) in known:
                advice = f"if it is {excerpt(known[likeness(name)])}, give --similar-names merge"
            raise reading.error(f"unknown player {excerpt(name)}; {advice}", line)
        if len(set(names)) < len(names):
            twice = Counter(names).most_common(1)[0][0]
            raise reading.error(f"the list of {excerpt(owner)} has {excerpt(twice)} twice", line)
        found[owner] = ranks
    return found


def _matrix(reading: Reading, table: Table, ranks: bool | None = None) -> Parameters:
    """A blank lists nobody. The diagonal is where living alone stands; without it, a score must pass 0."""
    grid = read_grid(reading, table)
    names = grid.players
    if len(grid.rows) < len(names) or len(grid.columns) < len(names):
        raise reading.error("a matrix of roommates needs a row and a column for each")
    rows = [dict(grid.values(player)) for player in range(len(names))]
    if ranks is None:
        given = [[value for value in row.values() if value] for row in rows]
        ranks = all(
            min(row) == 1 and max(row) <= len(names) and all(v % 1 == 0 for v in row) for row in given if row
        )
        meant = "ranks, with 1 the best" if ranks else "scores, with the greatest the best"
        reading.warn(
            f"the numbers are read as {meant}; --format rank-matrix or --format score-matrix settles it"
        )
    from_zero = ranks and all(
        player not in row and list(row.values()).count(0) == 1 == (1 in row.values())
        for player, row in enumerate(rows)
    )
    if from_zero:
        reading.warn("0 is read as the best rank; leave the cell of an unwanted partner blank")
    found = {}
    for player, row in enumerate(rows):
        alone = row.get(player, 0)
        keys: dict[int, Number] = {
            other: value if ranks else -value
            for other, value in row.items()
            if (value or from_zero if ranks else value > alone)
        }
        best_first = groupby(sorted(keys, key=keys.__getitem__), keys.__getitem__)
        found[names[player]] = [[names[other] for other in tie] for _, tie in best_first]
    doubt_similar(reading, names)
    reading.how = f"a matrix with each row's {'ranks' if ranks else 'scores'} for the columns"
    return {"preferences": by_owner(found.items())}
