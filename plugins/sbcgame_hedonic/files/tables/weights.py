"""Which column of an edge list holds its weights, and what the other columns are."""

from itertools import pairwise
from typing import NamedTuple

from sbcgame.errors import excerpt
from sbcgame.tables import Grid
from sbcgame.tables.cells import is_word, title_words
from sbcgame.text import listed
from sbcgame_hedonic.files.graphs.attributes import WEIGHTS
from sbcgame_hedonic.files.tables.cells import SAMPLE, SIGNS, is_index, mostly
from sbcgame_hedonic.files.tables.ends import (
    NUMBERING_TITLES,
    Ends,
    find_ends,
    group_columns,
    is_rising,
    is_time,
    numbers_rows,
    share_players,
    ticks_like_a_clock,
)
from sbcgame_hedonic.files.tables.sheets import DISLIKES

ARROWS = {"->": True, "-->": True, "→": True, "--": False, "<->": False}
KINDS = {"directed": True, "undirected": False} | ARROWS
"""Whether an edge that is marked so is directed."""

_MOMENTS = {"start", "end", "begin", "stop", "onset", "terminus"}
_DURATIONS = {"times", "days", "months", "years", "spent", "together", "total", "travel"}
_NO_AMOUNTS = (
    "type kind category code class group layer relation wave survey round period week session phase "
    "rank order choice distance cost age sex gender no nr"
)
"""Titles of numbers that are no weights, or of which less is better."""


class Columns(NamedTuple):
    ends: Ends
    weight: int | None
    kind: int | None
    """The one that says Directed or Undirected, as Gephi's does, or has an arrow."""
    times: list[int]
    unused: list[int]
    """All but the ends, the weight and the kind."""


def find_columns(grid: Grid, is_konect: bool) -> Columns:
    """The role of each column. KONECT's files always have the ends first, and then the weight."""
    _check_widths(grid, is_konect)
    kind = _kind_column(grid)
    ends = find_ends(grid, kind, is_konect)
    if kind in ends[:2]:
        kind = None
    others = [at for at in range(min(grid.width, SAMPLE)) if at not in (ends.source, ends.target, kind)]
    times = [at for at in others if _is_time_beside(grid, at, ends)]
    explained = {*times, *grid.selectors}
    if grid.header or times:  # elsewhere, a column of words is refused as a weight
        groups = group_columns(grid, ends.source, ends.target)
        explained.update(at for at in groups if times or not grid.has_numbers(at))
    unexplained = [at for at in others if at not in explained and grid.filled(at)]

    if grid.source.column is not None:
        weight = _asked_weight(grid, others)
    elif is_konect:
        weight = next(iter(others), None)
    elif grid.header:
        weight = _titled_weight(grid, others, unexplained, ends)
    else:
        weight = _untitled_weight(grid, unexplained, ends)
    if weight is None and grid.source.column is None:
        _doubt_unit_weights(grid, ends, times)

    unused = [at for at in others if at != weight and grid.filled(at)]
    if unused:
        shown = listed(unused, grid.shown, most=5)
        grid.reading.asides.append(
            f"columns {shown} are not used" if unused[1:] else f"column {shown} is not used"
        )
    if not ends.are_named and grid.source.column is None:
        _object_if_mostly_unused(grid, ends, weight, [at for at in unexplained if at != weight])
    return Columns(ends, weight, kind, times, unused)


def _check_widths(grid: Grid, is_konect: bool) -> None:
    if grid.width < 2:
        cause = f"an edge list has two players in each row, but its {len(grid.rows):,} rows have one cell"
        raise grid.reading.error(cause)
    if grid.header or is_konect or grid.source.column is not None:
        return
    widths = [len(cells) for _, cells in grid.rows if len(cells) > 1]
    if 2 * widths.count(grid.width) < len(widths):
        line, cells = next(row for row in grid.rows if len(row.cells) == grid.width)
        cause = (
            f"{excerpt(' '.join(cells))} has {grid.width} cells, where most rows of this edge list have fewer"
        )
        raise grid.reading.error(f"{cause}; give each edge a weight, or --column none", line)


def _kind_column(grid: Grid) -> int | None:
    if grid.width > 2:
        for at in range(1, min(grid.width, SAMPLE)):
            texts = set(grid.filled(at))
            if any(text.casefold() in KINDS for text in texts) and (at > 1 or texts <= ARROWS.keys()):
                return at
    return None


def _is_time_beside(grid: Grid, at: int, ends: Ends) -> bool:
    """Once the ends are known, a title such as Start, or a rising column before them, is a time too."""
    title = grid.title(at).casefold()
    if title in WEIGHTS:
        return False
    if is_time(grid, at) or (title in _MOMENTS and grid.has_numbers(at)):
        return True
    return at < min(ends[:2]) and is_rising(grid, at) and (not grid.header or ticks_like_a_clock(grid, at))


def _is_numeric(grid: Grid, at: int) -> bool:
    texts = set(grid.filled(at))
    return grid.has_numbers(at) or ("+" in texts and texts <= SIGNS.keys())


def _asked_weight(grid: Grid, others: list[int]) -> int | None:
    wanted = str(grid.source.column).strip()
    chosen = [at for at in others if grid.title(at).casefold() == wanted.casefold()]
    chosen = chosen or [at for at in grid.find_columns(wanted) if at in others]
    if len(chosen) != 1 and wanted.casefold() != "none":
        raise grid.reading.error(
            f"the edge list has no single column of weights {excerpt(grid.source.column)}"
        )
    return next(iter(chosen), None)


def _titled_weight(grid: Grid, others: list[int], unexplained: list[int], ends: Ends) -> int | None:
    """The column with a usual title, or else the only one of numbers."""
    reading = grid.reading
    named = [at for title in WEIGHTS for at in others if grid.title(at).casefold() == title]
    if len(named) > 1:
        reading.warn(
            f"the weights are from {grid.shown(named[0])}, not {grid.shown(named[1])}; --column settles it"
        )
    if named:
        return named[0]

    rest = [at for at in unexplained if grid.title(at).casefold() not in NUMBERING_TITLES]
    rest = [at for at in rest if not numbers_rows(grid, at)]
    numeric = [at for at in rest if _is_numeric(grid, at) and "id" not in title_words(grid.title(at))]
    if len(numeric) > 1:
        some = listed(numeric, grid.shown, most=4)
        raise reading.error(f"the edges' weights may be in {some}; choose with --column, which may be none")
    if numeric:
        ends_are_sure = ends.are_named or share_players(grid, ends.source, ends.target)
        if not ends_are_sure or title_words(grid.title(numeric[0])) & set(_NO_AMOUNTS.split()):
            doubt = f"the column {grid.shown(numeric[0])} is taken as the weights"
            reading.warn(f"{doubt}; --column {numeric[0] + 1} or --column none settles it")
        return numeric[0]

    players = {*grid.filled(ends.source), *grid.filled(ends.target)}
    for at in rest:
        # Words such as friend and enemy may be all that tells the edges apart.
        texts = set(grid.filled(at))
        left_out = f"each edge is 1, and the column {grid.shown(at)} is left out"
        if any(is_word(text) for text in texts & players):
            reading.warn(f"{left_out}, though it names players")
        elif len(texts) > 1 and _is_numeric(grid, at):
            reading.warn(f"{left_out}; --column takes it as the weights")
        elif len(texts) > 1:
            advice = (
                f"turn its words into numbers, or keep some rows as with --where {where_example(grid, at)}"
            )
            reading.warn(f"{left_out}, having no number; {advice}", minor=ends.are_named)
    return None


def where_example(grid: Grid, column: int) -> str:
    """The value of --where that keeps the rows like the first, ready for a shell."""
    title = grid.title(column)
    is_typable = title.isidentifier() and grid.find_columns(title) == [column]
    condition = f"{title if is_typable else column + 1}={grid.filled(column)[0]}"
    return condition if condition.replace("=", "").replace("_", "").isalnum() else excerpt(condition, 80)


def _untitled_weight(grid: Grid, unexplained: list[int], ends: Ends) -> int | None:
    """The first column that is no time and describes no player."""
    if not unexplained:
        return None
    reading = grid.reading
    weight, *later = unexplained
    options = f"--column {weight + 1} or --column none"
    texts = grid.filled(weight)
    if not _is_numeric(grid, weight) and mostly(map(is_word, texts)):
        found = f"column {weight + 1} has words such as {excerpt(texts[0])}"
        if any(_is_time_beside(grid, at, ends) for at in range(grid.width) if at not in ends[:2]):
            reading.warn(f"each edge is 1, as {found}; --column settles it")
            return None
        advice = "grades must be turned into numbers, and --column none leaves them out"
        raise reading.error(f"an edge list has a number as its weight, but {found}; {advice}")

    rivals = [at for at in later if len(set(grid.filled(at))) > 1 and _is_numeric(grid, at)]
    if rivals and len(grid.rows) <= grid.width and not ends.are_named:
        shape = f"{len(grid.rows)} rows of {grid.width} cells"
        raise reading.error(
            f"{shape} make no square matrix; for an edge list, name its weights with --column"
        )
    if rivals:
        doubt = f"the weights are taken from column {weight + 1}, not {listed(rivals, grid.shown, most=4)}"
        reading.warn(f"{doubt}; --column settles it")
    elif weight < min(ends[:2]) or _may_be_ids(grid, weight, ends):
        doubt = f"column {weight + 1} is taken as the weights, but may hold ids or times"
        reading.warn(f"{doubt}; {options} settles it")
    return weight


def _may_be_ids(grid: Grid, at: int, ends: Ends) -> bool:
    """Whether a column may number the edges, time them, or name further players."""
    texts = grid.filled(at)
    if len(texts) < 3 or not all(map(is_index, texts)):
        return False
    numbers = [int(text) for text in texts]
    distinct = set(texts)
    never_falls = all(one <= other for one, other in pairwise(numbers))
    if never_falls and len(distinct) > 7:
        return True
    is_serial = len(distinct) == len(texts) and max(numbers) - min(numbers) == len(texts) - 1
    if is_serial and (len(texts) > 4 or never_falls):
        return True
    players = {*grid.column(ends.source), *grid.column(ends.target)}
    names_a_third = all(
        row.at(at) not in (row.at(ends.source), row.at(ends.target)) for row in grid.rows[:SAMPLE]
    )
    is_varied = len(texts) > 5 and 2 * len(distinct) > min(len(players), len(texts))
    return names_a_third and distinct <= players and is_varied


def _doubt_unit_weights(grid: Grid, ends: Ends, times: list[int]) -> None:
    """Where each edge counts 1, warn of a time that may be a weight, and of a list of enemies."""
    for at in filter(grid.has_numbers, times):
        if grid.header:
            is_sure = not title_words(grid.title(at)) & _DURATIONS
        else:
            is_sure = at < min(ends[:2]) and (is_time(grid, at) or ticks_like_a_clock(grid, at))
        if not is_sure:
            doubt = f"column {grid.shown(at)} is taken for a time, so each edge is 1"
            grid.reading.warn(f"{doubt}; --column {at + 1} or --column none settles it")
    if title_words(grid.title(ends.target)) & DISLIKES:
        doubt = f"those under {grid.shown(ends.target)} are valued at 1, as friends are"
        grid.reading.warn(f"{doubt}; add a column weight with -1, or confirm it with --column none")


def _object_if_mostly_unused(grid: Grid, ends: Ends, weight: int | None, ignored: list[int]) -> None:
    """Any wide table yields some edge list. It is one only if the rest has a reason to be there."""
    advice = "--source-column, --target-column and --column name an edge list's columns"
    rows = grid.rows[:SAMPLE]
    loops = sum(row.at(ends.source) == row.at(ends.target) for row in rows)
    has_titled_weight = weight is not None and grid.title(weight).casefold() in WEIGHTS
    is_borne_out = bool(grid.header) and (has_titled_weight or share_players(grid, ends.source, ends.target))
    if ignored and len(rows) > 3 and 3 * loops > len(rows):
        grid.reading.objection = f"{loops} of its first {len(rows)} rows join a player to itself ({advice})"
    elif 2 * len(ignored) > grid.width and not is_borne_out:
        grid.reading.objection = f"it leaves {len(ignored)} of its {grid.width} columns unused ({advice})"
