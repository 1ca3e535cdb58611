"""Rows that sum up a table, and must not become players. A name alone never makes a row a summary.

- A row labelled Total or the like is left out if it has the sum. A last one must have it.
- Rows with other names are left out, with a warning, if their sums can hardly be chance.
- Where they can, the rows stay, with a warning. `--totals drop` or `--totals keep` settles every case.
"""

import re
from collections.abc import Sequence
from fractions import Fraction
from operator import mul

from sbcgame.errors import excerpt
from sbcgame.exact import Number
from sbcgame.tables.cells import mostly
from sbcgame.tables.grid import Grid
from sbcgame.tables.line_error import LineError
from sbcgame.tables.players.columns import has_units
from sbcgame.tables.players.values import Amounts, NumberColumns
from sbcgame.tables.titles import SUMMARY, VALUES, says, singular, summary_label, words
from sbcgame.tables.totals import Totals, find_totals
from sbcgame.tables.units import amount
from sbcgame.text import counted, listed

_LEAST_ROWS = 4  # in fewer, one row is often the sum of the others by chance
_MOST_ROWS = 50_000  # in more, only the last row is checked, to keep long lists quick

# The odds against chance that leave rows out. Lower ones would lose players, and higher ones keep totals.
_ODDS_OF_ONE_SUM = 10_000
_ODDS_OF_SEVERAL_SUMS = 200
_ODDS_WITH_A_HINT = 100

_SETTLE = "--totals drop or --totals keep settles it"
_CENSUS_WORDS = ("population", "pop", "inhabitant", "resident", "einwohner", "bevolkerung", "habitant")


def closing_total(grid: Grid) -> re.Match[str] | None:
    """The label of the last row, if it is that of a total."""
    if len(grid.rows) < 2 or grid.source.totals == "keep":
        return None
    label = summary_label(next((text for text in grid.rows[-1].cells if text and not amount(text)), ""))
    return label if label and _speaks_of_a_sum(label) else None


def _speaks_of_a_sum(label: re.Match[str]) -> bool:
    return bool(label["total"] or label["perhaps_total"])


def _is_plain(label: re.Match[str], grid: Grid) -> bool:
    """Whether it can hardly be a name. "Total" and "Total seats" are plain, and "Total Energies" is not."""
    known = {singular(word) for title in grid.titles for word in words(title)} | VALUES | {"general", "all"}
    return bool(label["total"]) and (not label["of"] or says(label["of"], known))


def without_closing_total(grid: Grid, label: re.Match[str], columns: NumberColumns) -> Grid:
    """The grid without its last row, if that is the total that its `label` suggests. It may lack a value."""
    reading = grid.reading
    last = grid.rows[-1]
    body = grid.with_rows(grid.rows[:-1])
    if grid.source.totals == "drop":
        return body
    name = excerpt(label[0])
    is_plain = _is_plain(label, grid)
    amounts = columns.read_with_total(body, last)
    if amounts and not _ends_in_total(amounts):
        if is_plain:
            raise LineError(f"this looks like a total, but is not the sum of the rows; {_SETTLE}", last.line)
        if label["total"]:
            doubt = f"{name} is read as a player, as it is not the sum of the others; {_SETTLE}"
            reading.warn(doubt, last.line, minor=True)
        return grid
    if amounts and label["of"] and not is_plain and len(grid.rows) < _LEAST_ROWS:
        reading.warn(f"{name} is read as a player, but may be a total; {_SETTLE}", last.line, minor=True)
        return grid
    if not is_plain:
        reading.warn(f"{name} is left out as a total; {_SETTLE}", last.line, minor=True)
    return body


def _ends_in_total(amounts: Amounts) -> bool:
    """Whether the last value is the sum of the others, or of those that are no subtotals."""
    values = amounts.values
    if amounts.unit == "%" and values[-1] == 100 and 99 <= sum(values[:-1]) <= 101:
        return True
    if _ends_in_sum(values, amounts.counts):
        return True
    if len(values) > _MOST_ROWS:
        return False
    labelled = _labels(amounts.grid)
    if values[-1] == sum(value for row, value in enumerate(values[:-1]) if row not in labelled):
        return True
    with_it = find_totals(values)
    if with_it and len(values) - 1 in with_it.rows and not with_it.outside:
        return True
    subtotals = find_totals(values[:-1])  # which may stand above their parts
    if not subtotals:
        return False
    return values[-1] == sum(value for row, value in enumerate(values[:-1]) if row not in subtotals.rows)


def _ends_in_sum(values: Sequence[Number], counts: Sequence[int] | None) -> bool:
    """Whether the last value is the sum of the others, with or without their counts."""
    *above, last = values
    if not above or last < above[0] or (len(above) > 1 and last < above[0] + above[-1]):
        return False  # spares most long tables the sum
    return last == sum(above) or (counts is not None and last == sum(map(mul, above, counts)))


def without_summaries(amounts: Amounts, names_at: int | None, had_closing_total: bool) -> Amounts:
    """Leave out the totals and subtotals, wherever they stand, and warn of rows that may be such."""
    if amounts.grid.source.totals == "keep":
        return amounts
    labels = _labels(amounts.grid)
    labelled = _labelled_summaries(amounts, labels)
    if len(labelled) == len(amounts.values):
        raise LineError("every row looks like a summary; --totals keep reads them as players")
    for row in sorted(labelled):
        amounts.grid.reading.leave_out("a summary", amounts.grid.rows[row].line)
    doubtful = {amounts.grid.rows[row].line: label for row, label in labels.items() if row not in labelled}
    amounts = amounts.without(labelled)

    by_sums = _unlabelled_totals(amounts, names_at, had_closing_total)
    amounts = amounts.without(by_sums)
    if doubtful:
        remaining = {row.line for row in amounts.grid.rows}
        for line, label in doubtful.items():
            if line in remaining:
                doubt = f"{excerpt(label[0])} is read as a player, but may sum up other rows; {_SETTLE}"
                amounts.grid.reading.warn(doubt, line, minor=True)
    return amounts


def _labels(grid: Grid) -> dict[int, re.Match[str]]:
    """The rows labelled like summaries, in the first column of text or in place of a leading id."""
    labels: dict[int, re.Match[str]] = {}
    if grid.width > 1:
        worded = (at for at in grid.used_columns() if not grid.has_numbers(at) and not has_units(grid, at))
        for at in {0, next(worded, 0)}:
            for row, label in enumerate(map(SUMMARY.fullmatch, grid.column(at))):
                if label:
                    labels[row] = label
    return dict(sorted(labels.items()))


def _labelled_summaries(amounts: Amounts, labels: dict[int, re.Match[str]]) -> set[int]:
    """The labelled rows to leave out. Those that are plainly players are removed from `labels`."""
    if not labels:
        return set()
    grid, values, counts, _ = amounts
    drops_doubtful = grid.source.totals == "drop"
    end_of_players = len(values)
    while end_of_players - 1 in labels:
        end_of_players -= 1
    # A subtotal sums the rows up to the label before it, or those up to the label after it.
    bounds = [-1, *(row for row, label in labels.items() if _speaks_of_a_sum(label)), len(values)]
    neighbours = {row: (bounds[at], bounds[at + 2]) for at, row in enumerate(bounds[1:-1])}
    whole = sum(value for row, value in enumerate(values[:end_of_players]) if row not in neighbours)

    summaries = set()
    for row, label in list(labels.items()):
        if row in neighbours:
            previous, following = neighbours[row]
            above = slice(previous + 1, row + 1)
            below = values[row + 1 : following]
            has_the_number = (
                values[row] == whole
                or _ends_in_sum(values[above], counts[above] if counts else None)
                or (not counts and len(below) > 1 and values[row] == sum(below))
            )
            is_plain = _is_plain(label, grid)
            is_doubtful = has_the_number or is_plain
        else:
            is_doubtful = 0 < end_of_players <= row
            has_the_number = is_doubtful and _is_average(values[row], values[:end_of_players])
            is_plain = bool(label["mean"])
        if not is_doubtful:
            del labels[row]
        elif drops_doubtful or (has_the_number and is_plain and row in neighbours):
            summaries.add(row)
        elif has_the_number and is_plain:
            raise LineError(f"{excerpt(label[0])} looks like a summary; {_SETTLE}", grid.rows[row].line)
    return summaries


def _is_average(value: Number, values: Sequence[Number]) -> bool:
    """Whether it is their median, or within one part in 200 of their mean."""
    ordered = sorted(values)
    twice_the_median = ordered[len(values) // 2] + ordered[(len(values) - 1) // 2]
    mean = Fraction(sum(values), len(values))
    return 2 * value == twice_the_median or 200 * abs(value - mean) <= abs(mean)


def _unlabelled_totals(amounts: Amounts, names_at: int | None, had_closing_total: bool) -> set[int]:
    """The rows to leave out for their sums. Warns of them, and of those that stay though they have a sum."""
    grid, values, counts, _ = amounts
    last = len(values) - 1
    totals = find_totals(values) if counts is None and len(values) <= _MOST_ROWS else None
    if not totals and _ends_in_sum(values, counts):
        totals = Totals(frozenset([last]), outside=0, sums=1, odds=1)
    if not totals:
        return set()

    names = grid.column(names_at) if names_at is not None else []
    has_hint = bool(names) and _has_hint(grid, names, totals)
    is_sure = bool(names) and _is_beyond_chance(totals, values, has_hint)
    if had_closing_total and totals.sums == 1 and not is_sure:
        return set()  # the total has counted this row as a player
    is_complete = not totals.outside and len(values) >= _LEAST_ROWS
    # In a bare list, a large first number or a small sum within is nothing unusual.
    is_doubtful = is_complete and (bool(names) or totals.rows == {last} or totals.odds >= _ODDS_OF_ONE_SUM)
    rows = sorted(totals.rows)
    lines = [grid.rows[row].line for row in rows]
    if grid.source.totals == "drop" and (is_sure or not totals.outside):
        grid.reading.asides.append(f"{counted(len(rows), 'total')} left out")
        return set(rows)
    if not (is_sure or is_doubtful):
        return set()

    shown = [excerpt(names[row]) if names and names[row] else str(values[row]) for row in rows]
    subject = f"{listed(shown, most=6)} {'is' if len(rows) == 1 else 'are'}"
    if is_sure:
        doubt = f"{subject} left out, for being the total of other rows"
        if totals.outside:
            doubt += f" (the players include {counted(totals.outside, 'row')} outside any total)"
    elif len(rows) == 1:
        doubt = "read as a player, but it is the sum of the others, and may be their total"
        doubt = f"{subject} {doubt}" if names else doubt
    else:
        doubt = f"{subject} read as players, but are sums of other rows, and may be their totals"
    grid.reading.warn(f"{doubt}; {_SETTLE}", lines[0], minor=True)
    return set(rows) if is_sure else set()


def _is_beyond_chance(totals: Totals, values: Sequence[Number], has_hint: bool) -> bool:
    if has_hint:
        return not totals.outside or totals.odds >= _ODDS_WITH_A_HINT
    if totals.sums > 1:
        return totals.odds >= (_ODDS_OF_ONE_SUM**2 if totals.outside else _ODDS_OF_SEVERAL_SUMS)
    # A holder of exactly half of a round number of shares is no chance either, but is a player.
    digits = str(max(values[row] for row in totals.rows).numerator % 10**30).rstrip("0")
    return totals.odds >= _ODDS_OF_ONE_SUM and len(digits) >= 4


def _has_hint(grid: Grid, names: list[str], totals: Totals) -> bool:
    """Whether anything but their sums sets these rows apart, or the table is one that usually has totals."""
    own = [names[row] for row in totals.rows]
    others = [name for row, name in enumerate(names) if row not in totals.rows]
    if not any(own) and all(others):
        return True
    if len(names) < _LEAST_ROWS:
        return False
    if all(map(SUMMARY.fullmatch, own)) or any(says(title, _CENSUS_WORDS) for title in grid.titles):
        return True
    parts_are_indented = mostly(name.startswith((".", "-", "–", "•")) for name in others)
    are_capitals = all(name.isupper() and len(name) > 5 for name in own) and not any(map(str.isupper, others))
    return (parts_are_indented and any(name[:1].isalpha() for name in own)) or are_capitals
