"""Rows that sum up a table, and must not become players. A name alone never makes a row a summary.

A last row labelled Total or the like must hold the sum. Any other row is refused only if its number shows it
to be a summary: a subtotal that is the sum of the rows above it, or a closing average that is their mean.
Unclear cases draw a warning, and so does an unlabelled last row that equals the sum, in four rows or more.
"""

import re
from collections.abc import Sequence
from fractions import Fraction
from itertools import compress
from operator import mul

from sbcgame.errors import excerpt
from sbcgame.exact import Number
from sbcgame.tables.columns import Table
from sbcgame.tables.headers import Row
from sbcgame.tables.line_error import LineError
from sbcgame.tables.source import Source
from sbcgame.tables.titles import SUMMARY, VALUES, says, singular, summary_label, words
from sbcgame.tables.units import amount

_LEAST_ROWS_FOR_A_TOTAL = 4  # in fewer, the last is often the sum by chance


def _is_plain(label: re.Match[str], table: Table) -> bool:
    """ "Total" and "Total seats" can hardly be names, as "Total Energies" is."""
    known = {singular(word) for title in table.titles for word in words(title)} | VALUES | {"general", "all"}
    return bool(label["total"]) and (not label["of"] or says(label["of"], known))


def closing_total(table: Table) -> re.Match[str] | None:
    """The label of the last row, if it is that of a total."""
    label = summary_label(next((text for text in table.rows[-1][1] if text and not amount(text)), ""))
    return label if label and len(table.rows) > 1 and (label["total"] or label["perhaps_total"]) else None


def leaves_out_total(source: Source, table: Table, label: re.Match[str], is_sum: bool | None) -> bool:
    """Whether the last row is the total that its label suggests. `is_sum` is None if it has no value."""
    line, plain = table.rows[-1][0], _is_plain(label, table)
    if is_sum is False and plain:
        raise LineError("this looks like a total, but is not the sum of the rows; remove or rename it", line)
    if is_sum and label["of"] and not plain and len(table.rows) < _LEAST_ROWS_FOR_A_TOTAL:
        source.warn(f"{excerpt(label[0])} is read as a player; if it is a total, remove it", line)
        return False
    if is_sum is False and label["total"]:
        source.warn(f"{excerpt(label[0])} is read as a player, as it is not the sum of the others", line)
    if is_sum is not False and not plain:
        source.warn(f"{excerpt(label[0])} is left out as a total; if it is a player, move it up", line)
    return is_sum is not False


def check_summaries(
    source: Source, table: Table, values: Sequence[Number], counts: Sequence[int] | None
) -> None:
    """Look at the first column of text, and at the first column of all, where a label may replace an id."""
    texts = (at for at in table.used() if not table.numeric(at) and not table.has_units(at))
    labels: dict[int, re.Match[str]] = {}
    for at in {0, next(texts, 0)} if table.width > 1 else ():
        column = table.column(at)
        for row in compress(range(len(column)), map(SUMMARY.fullmatch, column)):
            labels[row] = SUMMARY.fullmatch(column[row])  # type: ignore[assignment]
    end = len(values)
    while end - 1 in labels:
        end -= 1
    start, whole = 0, sum(values) if labels else 0
    for row, label in sorted(labels.items()):
        line, name, value = table.rows[row][0], excerpt(label[0]), values[row]
        if label["total"] or label["perhaps_total"]:
            run = slice(start, row + 1)
            fits = 2 * value == whole or ends_in_sum(values[run], counts[run] if counts else None)
            certain, start = _is_plain(label, table), row + 1
            doubtful = fits or certain
        else:
            doubtful = 0 < end <= row
            fits, certain = doubtful and _is_average(value, values[:end]), bool(label["mean"])
        if fits and certain:
            raise LineError(f"{name} looks like a summary; remove or rename it", line)
        if doubtful:
            source.warn(f"{name} is read as a player; if it sums up other rows, remove it", line)


def _is_average(value: Number, values: Sequence[Number]) -> bool:
    """Whether it is their median, or within one part in 200 of their mean."""
    ordered, mean = sorted(values), Fraction(sum(values), len(values))
    middle = len(values) // 2
    return 2 * value == ordered[middle] + ordered[~middle] or 200 * abs(value - mean) <= abs(mean)


def check_last_row(
    source: Source, last: Row, nameless: bool, values: Sequence[Number], counts: Sequence[int] | None
) -> None:
    """A total may have no label."""
    if (nameless or len(values) >= _LEAST_ROWS_FOR_A_TOTAL) and ends_in_sum(values, counts):
        if nameless:
            raise LineError("this row has no name and is the sum of the others; remove or name it", last[0])
        source.warn("read as a player, but it is the sum of the others; if it is a total, remove it", last[0])


def ends_in_sum(values: Sequence[Number], counts: Sequence[int] | None) -> bool:
    """Whether the last value is the sum of the others, with or without their counts."""
    *above, last = values
    if not above or last < above[0] or (above[1:] and last < above[0] + above[-1]):
        return False  # spares most long tables the sum
    return last == sum(above) or (counts is not None and last == sum(map(mul, above, counts)))
