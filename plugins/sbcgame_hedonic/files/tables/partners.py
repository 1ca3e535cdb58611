"""A file of roommates: their lists of partners, or a matrix of ranks or scores."""

from collections import Counter
from functools import partial
from itertools import groupby

import sbcgame
from sbcgame import InputError
from sbcgame.errors import excerpt
from sbcgame.exact import Number
from sbcgame.files import Source
from sbcgame.parameters import Parameters
from sbcgame.tables import Fit, Grid, Layout, Reading, Row, choose_layout
from sbcgame.tables.cells import count_up, is_date, is_word, likeness
from sbcgame_hedonic.files.codes import doubt_codes
from sbcgame_hedonic.files.graphs.preflib import is_preflib
from sbcgame_hedonic.files.names import Spellings, doubt_similar
from sbcgame_hedonic.files.readings import read_as, refuse_options
from sbcgame_hedonic.files.tables.frames import frame_of
from sbcgame_hedonic.files.tables.grids import has_owned_lists, list_grid, table_grid
from sbcgame_hedonic.files.tables.matrices import matrix_fit
from sbcgame_hedonic.files.tables.placing import place_values
from sbcgame_hedonic.files.tables.sheets import (
    first_lists,
    lines_by_owner,
    names_in,
    numbered_lists,
    read_sheet,
    sheet_header_fit,
)
from sbcgame_hedonic.files.tables.ties import opens_with_a_tie, with_ties
from sbcgame_hedonic.roommates.lists import by_owner
from sbcgame_hedonic.roommates.model import Roommates


def _grids(source: Source) -> tuple[Grid, Grid | None]:
    """The rows as lists, and as a table with one separator if they make one."""
    refuse_options(source, "lists of partners", "count_column")
    if source.is_workbook:
        return with_ties(table_grid(source, titles=False)), table_grid(source)
    try:
        table = table_grid(source)
    except InputError:
        return with_ties(list_grid(source)), None
    # Below a header, a cell may have a time of day or a comment, which other separators would split.
    sheet = with_ties(table.fork())
    has_header = bool(table.above if table.above is not None else sheet_header_fit(sheet))
    is_form = has_header or is_date(table.rows[-1].cells[0])
    blanks_part_a_tie = any("=" in row.cells for row in table.rows)
    if is_form and not blanks_part_a_tie:
        return sheet, table
    return with_ties(list_grid(source)), table


def _is_table(source: Source) -> bool:
    return (not source.is_json or opens_with_a_tie(source)) and not is_preflib(source)


@sbcgame.file_format("lists-or-ranks", detect=_is_table, models=Roommates)
def lists_or_ranks(source: Source) -> Parameters:
    """Roommates' lists or their matrix, whichever the file shows itself to be."""
    lists, table = _grids(source)
    layouts = []
    if table:
        layouts.append(Layout("rank-matrix", "a matrix of ranks", _ranks_fit(table), _read_matrix, table))
    owned = "lists in which the first cell is read as the list's owner"
    layouts.append(Layout("partner-lists", owned, Fit.LIKELY, _read_owned_lists, lists))
    numbered_fit = Fit.LIKELY if numbered_lists(lists) else Fit.NO
    layouts.append(
        Layout("numbered-lists", "lists without owners", numbered_fit, _read_numbered_lists, lists)
    )
    return choose_layout(layouts)


@sbcgame.file_format("partner-lists")
def partner_lists(source: Source) -> Parameters:
    """On each line a player and then its partners, best first, as `Ann: Bo, Cy = Di`; or a form's export."""
    return read_as(_grids(source)[0], _read_owned_lists)


@sbcgame.file_format("numbered-lists")
def lists_in_order(source: Source) -> Parameters:
    """On the first line the numbers of the first player's partners, best first, and so on."""
    return read_as(_grids(source)[0], _read_numbered_lists)


@sbcgame.file_format("rank-matrix")
def rank_matrix(source: Source) -> Parameters:
    """A row for each roommate, with its rank for each column's player; 1 is the best."""
    return read_as(table_grid(source), partial(_read_matrix, are_ranks=True))


@sbcgame.file_format("score-matrix")
def score_matrix(source: Source) -> Parameters:
    """A row for each roommate, with its score for each column's player; the greatest is the best."""
    return read_as(table_grid(source), partial(_read_matrix, are_ranks=False))


def _ranks_fit(grid: Grid) -> Fit:
    """Lists of numbers also make a square, but have no gap at each player's own place."""
    fit = matrix_fit(grid)
    if not fit:
        return fit
    try:
        frame = frame_of(grid.fork())
    except InputError:
        return fit
    across, down, body, _ = frame
    has_grades = fit is Fit.STATED and any(text.isalpha() and is_word(text) for text in body[0].cells)
    if has_grades or any(map(is_word, down or ())):
        return fit
    is_full = bool(across or down) or all(len(row.cells) == len(body) for row in body[:-1])
    if not (is_full and frame.has_empty_diagonal() and len(body) == len(across or body) > 1):
        return Fit.POSSIBLE if fit is Fit.STATED and across and down else Fit.NO
    may_begin_with_owners = not down and count_up([row.at(0) for row in body])
    return Fit.POSSIBLE if may_begin_with_owners else max(fit, Fit.LIKELY)


def _read_owned_lists(grid: Grid) -> Parameters:
    reading = grid.reading
    lists, header, _ = read_sheet(grid)
    if grid.source.similar_names == "merge":
        spelt = Spellings(reading, (row.cells[0] for row in lists))
        lists = [Row(line, (spelt[cells[0]], *cells[1:])) for line, cells in lists]
    preferences = _preferences(reading, lists)
    if not header and not has_owned_lists(grid.source):
        wanted = {partner for ranks in preferences.values() for rank in ranks for partner in rank}
        loners = [row for row in lists if not preferences[row.cells[0]] and row.cells[0] not in wanted]
        if loners:
            doubt = f"{excerpt(loners[0].cells[0])} is read as a player who lists nobody; # marks a note"
            reading.warn(doubt, loners[0].line)
    reading.how = "on each row a player, and then its partners from the best down"
    return {"preferences": by_owner(preferences.items())}


def _read_numbered_lists(grid: Grid) -> Parameters:
    numbered = numbered_lists(grid)
    if not numbered:
        raise grid.reading.error(
            "lists without owners have only the numbers of other players, from 0 or from 1"
        )
    refuse_options(grid.source, "lists without a header", "column", "source_column", "target_column")
    grid.reading.how = "on the first row the partners of the first player, from the best down, and so on"
    return {"preferences": by_owner(_preferences(grid.reading, numbered[0]).items())}


def _preferences(reading: Reading, lists: list[Row]) -> dict[str, list[list[str]]]:
    """Each owner's ranks, best first. A rank lists the partners that tie."""
    lines = lines_by_owner(reading, lists)
    doubt_similar(reading, lines)
    known = {likeness(owner): owner for owner in lines}
    spelt = Spellings(reading, lines)
    preferences = {}
    for line, (owner, *cells) in lists:
        ranks = []
        for text in cells:
            in_cell = [[text]] if text in lines else names_in(text, known)
            ranks += [[spelt[name] for name in rank] for rank in in_cell]
        names = [name for rank in ranks for name in rank]
        unknown = next((name for name in names if name not in lines), None)
        if unknown is not None:
            advice = "each player needs a row, with its name and then its partners"
            if likeness(unknown) in known:
                advice = f"if it is {excerpt(known[likeness(unknown)])}, give --similar-names merge"
            elif not is_word(unknown):
                advice += "; --missing names the codes for no answer"
            raise reading.error(f"unknown player {excerpt(unknown)}; {advice}", line)
        if len(set(names)) < len(names):
            twice = Counter(names).most_common(1)[0][0]
            raise reading.error(f"the list of {excerpt(owner)} has {excerpt(twice)} twice", line)
        preferences[owner] = ranks
    reading.first_rows = first_lists(lists)
    return preferences


def _read_matrix(grid: Grid, are_ranks: bool | None = None) -> Parameters:
    """A blank lists nobody. The diagonal is where living alone stands; without it, a score must pass 0."""
    reading = grid.reading
    matrix = place_values(grid)
    names = matrix.players
    if len(matrix.rows) < len(names) or len(matrix.columns) < len(names):
        raise reading.error("a matrix of roommates needs a row and a column for each")
    rows = [dict(matrix.values(player)) for player in range(len(names))]
    doubt_codes(reading, rows, names, is_matrix=True)
    if are_ranks is None:
        are_ranks = all(_may_be_ranks(row, len(names)) for row in rows)
        meant = "ranks, with 1 the best" if are_ranks else "scores, with the greatest the best"
        reading.warn(
            f"the numbers are read as {meant}; --format rank-matrix or --format score-matrix settles it"
        )
    zero_is_a_rank = are_ranks and all(_ranks_from_zero(player, row) for player, row in enumerate(rows))
    if zero_is_a_rank:
        reading.warn("0 is read as the best rank; leave the cell of an unwanted partner blank")

    preferences = {}
    for player, row in enumerate(rows):
        if are_ranks:
            places = {other: rank for other, rank in row.items() if rank or zero_is_a_rank}
        else:
            places = {other: -score for other, score in row.items() if score > row.get(player, 0)}
        ties = groupby(sorted(places, key=places.__getitem__), places.__getitem__)
        preferences[names[player]] = [[names[other] for other in tie] for _, tie in ties]
    doubt_similar(reading, names)
    reading.how = f"a matrix with each row's {'ranks' if are_ranks else 'scores'} for the columns"
    return {"preferences": by_owner(preferences.items())}


def _may_be_ranks(row: dict[int, Number], player_count: int) -> bool:
    given = [value for value in row.values() if value]
    return not given or (min(given) == 1 and max(given) <= player_count and all(v % 1 == 0 for v in given))


def _ranks_from_zero(player: int, row: dict[int, Number]) -> bool:
    """Whether a row has one 0, for another player, and goes on with 1."""
    values = list(row.values())
    return player not in row and values.count(0) == 1 and 1 in values
