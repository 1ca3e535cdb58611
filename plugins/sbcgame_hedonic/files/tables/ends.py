"""Which two columns of an edge list hold its players: the source and the target."""

import re
from itertools import combinations, pairwise
from math import gcd
from typing import NamedTuple

from sbcgame.files import Source
from sbcgame.tables import Grid
from sbcgame.tables.cells import count_up, is_about, is_date, is_word, named_ends
from sbcgame_hedonic.files.graphs.attributes import WEIGHTS
from sbcgame_hedonic.files.tables.cells import SAMPLE, are_times, is_index, mostly

NUMBERING_TITLES = ("", "id", "index", "#", "key")

_MOST_SEARCHED = 8  # columns, in which the players are sought
_MANY_SHARED = 10  # so many names in two columns are no chance
_LEAST_ALIKE = 5  # names in two columns; fewer may be a scale of weights
_LEAST_TICK = 10  # of a clock; ids seldom rise in such equal steps
_LEAST_ROWS_FOR_GROUPS = 6
_TIME = re.compile(r"\d{1,18}(?:\.\d{1,18})?")


class Ends(NamedTuple):
    source: int
    target: int
    are_named: bool = False
    """Whether titles or options say so, rather than the cells."""


def is_time(grid: Grid, column: int) -> bool:
    """Whether a column has dates or Unix times, or figures under the title of a time."""
    texts = grid.filled(column)
    title = grid.title(column).casefold()
    is_titled = is_about(title, "time") or (title == "t" and column != 1)  # after s, t is the target
    return bool(texts) and (are_times(texts) or (is_titled and mostly(text[0].isdigit() for text in texts)))


def numbers_rows(grid: Grid, column: int) -> bool:
    title = grid.title(column).casefold()
    is_untitled = grid.header is not None and (title in NUMBERING_TITLES or "unnamed" in title)
    return is_untitled and count_up(grid.filled(column))


def is_rising(grid: Grid, column: int) -> bool:
    """Whether it has several numbers that never fall, as the times of a log do."""
    texts = grid.sample(column)
    if len(set(texts)) < 2 or not all(map(_TIME.fullmatch, texts)):
        return False
    return all(earlier <= later for earlier, later in pairwise(map(float, texts)))


def ticks_like_a_clock(grid: Grid, column: int) -> bool:
    """Whether it rises in multiples of one large step, such as 20 seconds, or has fractions."""
    if not is_rising(grid, column):
        return False
    texts = set(grid.sample(column))
    if not all(text.isdigit() for text in texts):
        return not all(float(text).is_integer() for text in texts)
    times = sorted(map(int, texts))
    return len(times) > 2 and gcd(*(later - earlier for earlier, later in pairwise(times))) >= _LEAST_TICK


def group_columns(grid: Grid, source: int, target: int) -> list[int]:
    """The columns that describe the two players, as their classes do: a player always has the same entry."""
    rows = grid.rows[:SAMPLE]
    if len({row.at(end) for row in rows for end in (source, target)}) > len(rows) + 1:
        return []  # too few players come twice for it to show
    others = [at for at in range(min(grid.width, 2 * _MOST_SEARCHED)) if at not in (source, target)]
    found: list[int] = []
    for of_source, of_target in combinations(others, 2):
        entries = {(row.at(source), row.at(of_source)) for row in rows}
        entries |= {(row.at(target), row.at(of_target)) for row in rows}
        groups = dict(entries)
        # Numbers could be weights, so they must show it on more rows than words.
        numbers_show_it = len(rows) >= _LEAST_ROWS_FOR_GROUPS and len(set(groups.values())) > 1
        tells_something = numbers_show_it or not any(map(Source.is_numeral, groups.values()))
        if len(groups) == len(entries) and tells_something and {of_source, of_target}.isdisjoint(found):
            found += [of_source, of_target]
    return found


def share_players(grid: Grid, one: int, other: int) -> bool:
    return not set(grid.filled(one)).isdisjoint(grid.filled(other))


def _may_be_ends(grid: Grid, one: int, other: int) -> bool:
    """Whether two columns name players of one kind, and never the same in a row."""
    texts = {*grid.sample(one), *grid.sample(other)}
    are_alike = all(map(is_index, texts)) or all(map(is_word, texts))
    loops = sum(row.at(one) == row.at(other) for row in grid.rows[:SAMPLE])
    return are_alike and 50 * loops <= len(grid.rows[:SAMPLE]) and share_players(grid, one, other)


def _leads_two_ends(grid: Grid, first: int, one: int, other: int) -> bool:
    """Whether the `first` column rises and names no players, while the two others may be ends."""
    if not is_rising(grid, first) or not _may_be_ends(grid, one, other):
        return False
    times = set(grid.sample(first))
    players = {*grid.sample(one), *grid.sample(other)}
    # Some times are also ids by chance.
    return 3 * len(times & players) < min(len(times), len(players))


def is_timed_list(grid: Grid, first: int = 0, one: int = 1, other: int = 2) -> bool:
    """Whether each row is surely a time and then two players, as in a list of contacts."""
    if not _leads_two_ends(grid, first, one, other):
        return False
    has_names = is_word(grid.rows[0].at(one))
    return has_names or ticks_like_a_clock(grid, first) or bool(group_columns(grid, one, other))


def find_ends(grid: Grid, kind_at: int | None, is_konect: bool) -> Ends:
    """The user's choice comes first, then the titles, and then what the cells show."""
    wanted_source = grid.source.source_column
    wanted_target = grid.source.target_column
    source = None if wanted_source is None else grid.find_column(wanted_source, "--source-column")
    target = None if wanted_target is None else grid.find_column(wanted_target, "--target-column")
    if source is not None and target is not None:
        if source == target:
            raise grid.reading.error(f"the column {grid.shown(source)} cannot be both source and target")
        return Ends(source, target, are_named=True)

    named = named_ends(grid.titles) or ((0, 1) if is_konect else None)
    pair = named or _ends_by_cells(grid, kind_at)
    given = source if source is not None else target
    if given is None:
        return Ends(*pair, are_named=named is not None)
    if given not in pair:
        raise grid.reading.error("give both --source-column and --target-column")
    partner = pair[1] if given == pair[0] else pair[0]
    return Ends(given, partner, True) if source is not None else Ends(partner, given, True)


def _ends_by_cells(grid: Grid, kind_at: int | None) -> tuple[int, int]:
    """The first two columns that may hold players, unless only two later ones share any."""
    free = _free_columns(grid, kind_at)
    if len(free) < 2:
        raise grid.reading.error("expected a square matrix, or an edge list with two columns of players")
    if len(free) > 2 and is_timed_list(grid, *free[:3]):
        free = free[1:]
    elif len(free) > 2:
        _object_if_first_is_no_player(grid, *free[:3])
        free = _later_pair(grid, free) or free
    first_title = grid.title(free[0])
    second_title = grid.title(free[1])
    second_is_chooser = is_about(second_title, "player") and not is_about(second_title, "choice")
    if is_about(first_title, "choice") and second_is_chooser:  # as in Friend,Student
        return free[1], free[0]
    return free[0], free[1]


def _object_if_first_is_no_player(grid: Grid, first: int, one: int, other: int) -> None:
    """Times and surveys that count from 1 look like ids. They show by making loops and repeated edges."""
    if not is_rising(grid, first) or not _may_be_ends(grid, one, other):
        return
    firsts, ones, others = (set(grid.sample(at)) for at in (first, one, other))
    are_alike = len(ones & others) >= _LEAST_ALIKE and 2 * len(ones & others) > len(ones | others)
    first_differs = 2 * len(firsts & ones) < len(firsts | ones)
    pairs = list(zip(grid.sample(first), grid.sample(one), strict=True))
    if are_alike and first_differs and (len(set(pairs)) < len(pairs) or any(a == b for a, b in pairs)):
        options = f"--source-column {one + 1} --target-column {other + 1}"
        doubt = f"column {grid.shown(first)} may rather hold times or surveys; if so, give {options}"
        grid.reading.objection = doubt


def _free_columns(grid: Grid, kind_at: int | None) -> list[int]:
    """Those that are no weights, times or numbers of rows."""
    columns = [at for at in range(min(grid.width, _MOST_SEARCHED)) if at != kind_at]
    columns = [at for at in columns if grid.title(at).casefold() not in set(WEIGHTS) - {"w"}]
    unselected = [at for at in columns if at not in grid.selectors]
    if len(unselected) > 1:
        columns = unselected
    # Long ids look like times, but then both ends do.
    if all(grid.filled(at) and is_index(grid.filled(at)[0]) and is_time(grid, at) for at in columns[:2]):
        return columns
    free = [at for at in columns if not is_time(grid, at) and not numbers_rows(grid, at)]
    if len(free) > 1:
        return free
    return [at for at in columns if not mostly(map(is_date, grid.filled(at)))]


def _later_pair(grid: Grid, free: list[int]) -> list[int] | None:
    """Two later columns that surely hold the players. If they only may, it warns and gives None."""
    names = {at: set(grid.filled(at)) for at in free}
    if not names[free[0]].isdisjoint(names[free[1]]):
        return None
    for one, other in combinations(free[1:], 2):
        shared = names[one] & names[other]
        is_much = 3 * len(shared) >= max(len(names[one]), len(names[other]), 7)
        # Long ids in two columns are hardly a target and its weight.
        has_long_ids = all(len(name) > 2 for name in names[one] | names[other])
        if not is_much and not (has_long_ids and _leads_two_ends(grid, free[0], one, other)):
            continue
        pair = f"the columns {grid.shown(one)} and {grid.shown(other)}"
        options = f"--source-column {one + 1} --target-column {other + 1}"
        if len(shared) >= _MANY_SHARED or mostly(map(is_word, shared)):
            grid.reading.warn(f"the players are taken from {pair}; {options} confirms it")
            return [one, other]
        doubt = f"the players may rather be in {pair}; if so, give {options}"
        grid.reading.warn(doubt)
        if has_long_ids:
            grid.reading.objection = doubt
        return None
    return None
