"""Whether the first row and the first column of a matrix are its labels."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sbcgame.errors import excerpt
from sbcgame.files import Source
from sbcgame.tables import Fit, Reading, Row
from sbcgame.tables.cells import count_up, is_blank, is_word, likeness
from sbcgame_hedonic.files.network import numbered_labels
from sbcgame_hedonic.files.tables.cells import are_times, filled, is_index, is_zero

_IN_BRACKETS = re.compile(r".*\[(.+)\]")  # a form's grid repeats its question for each player


class Frame(NamedTuple):
    """A matrix's labels, where it has them, and the rows of values within."""

    across: Sequence[str] | None
    down: Sequence[str] | None
    body: list[Row]
    counted: Fit = Fit.NO
    """How surely a number above the values counts the players."""

    @property
    def width(self) -> int:
        """That of the longest row of values."""
        return max((len(row.cells) for row in self.body), default=0)

    def has_empty_diagonal(self) -> bool:
        return all(is_zero(row.at(at)) for at, row in enumerate(self.body))


def with_labels_first(reading: Reading, rows: list[Row]) -> list[Row]:
    """Where one column has the header's labels, it goes first, and columns of no player are left out."""
    header, *body = rows
    titles = [_player_in(title) for title in header.cells]
    numbers = [row.at(0) for row in body]
    names = [row.at(1) for row in body]
    # Each name may have the number of its column before it.
    if len(body) > 1 and titles[2:] == numbers and count_up(numbers) and all(map(is_word, names)):
        return [Row(header.line, ("", *names)), *_without_first_cells(body)]

    top = Row(header.line, tuple(titles))
    width = max(len(row.cells) for row in rows)
    known = set(filter(is_word, titles))
    naming = [at for at in range(width) if all(row.at(at) in known for row in body)]
    if len(naming) != 1:
        return rows
    names_at = naming[0]
    labels = {row.at(names_at) for row in body}
    others = [at for at in range(width) if at != names_at]
    kept = [at for at in others if top.at(at) in labels or Source.is_summary(top.at(at))]
    has_each_label_once = sorted(top.at(at) for at in kept if top.at(at) in labels) == sorted(labels)
    if len(labels) < max(2, len(body)) or not has_each_label_once:
        return rows
    notes = sorted(set(others).difference(kept))
    numeric = [at for at in notes if any(Source.is_numeral(row.at(at)) for row in body)]
    # A numeric column among the players' may be that of a player whose row is missing.
    if numeric and (numeric[-1] > kept[0] or (numeric[-1] > names_at and is_blank(top.at(names_at)))):
        return rows

    for at in notes:
        if are_times(filled(body, at)):
            reading.asides.append(f"the times in column {excerpt(top.at(at))} are not used")
        elif filled(body, at):
            reading.warn(f"the column {excerpt(top.at(at))} is left out, as it is no player's", minor=True)
    kept.sort(key=lambda at: Source.is_summary(top.at(at)))
    return [Row(row.line, tuple(map(row.at, [names_at, *kept]))).trimmed() for row in (top, *body)]


def is_square_of_words(rows: list[Row]) -> bool:
    """Whether the rows are an unlabelled matrix of grades, with one number or dash all along its diagonal."""
    corner = rows[0].at(0)
    if len(rows) < 3 or not (corner == "-" or Source.is_numeral(corner)):
        return False
    if not all(len(row.cells) == len(rows) and row.cells[at] == corner for at, row in enumerate(rows)):
        return False
    return all(map(is_word, rows[1].cells[2:] + rows[2].cells[1:2]))


def _player_in(title: str) -> str:
    found = _IN_BRACKETS.fullmatch(title)
    return found[1] if found else title


def _half_are_words(texts: Sequence[str]) -> bool:
    """A player may be called X or NA, but not all are."""
    return 2 * sum(map(is_word, texts)) >= len(texts) > 0


def _players_among(texts: Iterable[str]) -> Counter[str]:
    return Counter(likeness(text) for text in texts if not Source.is_summary(text))


def framed(reading: Reading, rows: list[Row], labelled: bool | None, has_header: bool | None) -> Frame:
    """Part the labels from the values.

    `labelled` is whether both sides have labels, and `has_header` whether the columns do, if the user said.
    """
    if labelled is False or (labelled is None and is_square_of_words(rows)):
        return Frame(None, None, rows[1:] if has_header else rows)
    top = rows[0].cells
    side = [row.cells[0] for row in rows[1:]]
    width = max(len(row.cells) for row in rows)
    rows_have_names = _half_are_words(side) or (not side and is_word(top[0]))
    sides_match = len(top) > 1 and bool(side) and all(side)
    sides_match = sides_match and _players_among(side) in (_players_among(top[1:]), _players_among(top))
    header_is_open = has_header is None
    if header_is_open and not labelled:
        has_header = _half_are_words(top[1:]) or (sides_match and _numbers_are_labels(reading, rows))

    if labelled or has_header:
        rows_are_numbered = count_up(side) and width > len(side) >= 2
        if labelled or rows_have_names or sides_match or not top[0] or rows_are_numbered:
            has_corner = not top[0] or (top[0] not in side and width == len(top))
            return Frame(top[1:] if has_corner else top, side, _without_first_cells(rows[1:]))
        return Frame(top, None, rows[1:])
    # Names on the left may have their numbers above.
    if (
        header_is_open
        and rows_have_names
        and len(side) > 1
        and list(top[1:]) == numbered_labels(len(side), 1)
    ):
        frame = Frame(side, side, _without_first_cells(rows[1:]))
        if not Source.is_numeral(top[0]) and frame.has_empty_diagonal():
            return frame
    frame = Frame(None, [top[0], *side], _without_first_cells(rows))
    if rows_have_names and not Source.is_numeral(top[0]):
        return frame
    if len(rows) > 2 and width == len(rows) + 1 and count_up([top[0], *side]) and frame.has_empty_diagonal():
        return frame
    is_square_below = len(side) == len(top) > 1 and all(len(row.cells) == len(top) for row in rows)
    if header_is_open and count_up(top) and is_square_below:
        return Frame(top, None, rows[1:])
    return Frame(None, None, rows)


def _without_first_cells(rows: list[Row]) -> list[Row]:
    return [Row(line, cells[1:]) for line, cells in rows]


def _numbers_are_labels(reading: Reading, rows: list[Row]) -> bool:
    """Decide for a first row that has the same numbers as the first column, as in any symmetric matrix."""
    corner, *numbers = rows[0].cells
    options = "--format labelled-matrix or --format plain-matrix"
    if is_word(corner) or max(len(row.cells) for row in rows) > len(rows[0].cells):
        return True
    if Source.is_numeral(corner):
        if len(numbers) > 2 and count_up(numbers):
            reading.warn(
                f"the first row and column are read as values, but may be labels; {options} settles it"
            )
        return False
    if Source.is_summary(numbers[-1]) or not all(is_blank(row.at(at)) for at, row in enumerate(rows)):
        return True
    if count_up([likeness(number) for number in numbers]):  # which a spreadsheet may write as 1.0, 2.0
        numbers = [likeness(number) for number in numbers]
    if corner or not all(map(is_index, numbers)) or not len(set(numbers)) == len(numbers) > 1:
        return False
    # Only labels can place values between gaps, and a long run of distinct values is rare.
    has_gaps = any(is_blank(row.at(to)) for at, row in enumerate(rows) for to in range(len(rows)) if to != at)
    if not (has_gaps or len(numbers) > 5 or (len(numbers) > 3 and count_up(numbers))):
        raise reading.error(f"the first row and column may be labels or values; give {options}", rows[0].line)
    if not has_gaps and not count_up(numbers):
        reading.warn(f"the first row and column are read as labels, but may be values; {options} settles it")
    return True
