"""The rows of a text table, whatever parts its cells."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice, repeat

from sbcgame.errors import InputError, excerpt
from sbcgame.limits import MAX_CELLS
from sbcgame.tables.cells import Row
from sbcgame.tables.line_error import LineError
from sbcgame.tables.numerals import Cell, is_mixed
from sbcgame.tables.players.header import asked_for, named_header, per_player
from sbcgame.tables.source_protocol import SourceLike
from sbcgame.tables.titles import singular
from sbcgame.tables.units import is_amount

_DECLARED = re.compile(r'\s*"?sep=([^"\n])"?[^\w\n]*\n', re.IGNORECASE)
_COMMENT = re.compile(r"# (?!(?i:(?:of )?(?:items|pieces|pcs|parts|copies|units)) *(?:[,;|\t]|$))")
"""The start of a comment, which the title "# of pieces" is not."""
_OPENING_COMMENTS = re.compile(rf"(?:\s*+{_COMMENT.pattern}.*+\n)*+")
# Each delimiter is tried on so much of the text.
_SAMPLE_ROWS = 200
_SAMPLE_CHARACTERS = 2**18
_NONE = "\0"  # the delimiter of a single column, as decoded text never has one


def text_rows(source: SourceLike, *, wide: bool = False, comment: str = "") -> tuple[Iterator[Row], str]:
    """The rows that are not empty, and the delimiter. A `wide` table is known to have several columns."""
    text = source.text
    if comment and comment in text:
        text = re.sub(rf"\n *{re.escape(comment)}.*", "\n", "\n" + text)[1:]
    declared = _DECLARED.match(text)
    comments = _OPENING_COMMENTS.match(text, declared.end() if declared else 0)
    skipped = comments.end() if comments else 0
    text = "\n" * text.count("\n", 0, skipped) + text[skipped:]  # so that the lines keep their numbers
    delimiter = declared[1] if declared else _delimiter(source, text, wide)
    if text.count(delimiter) > MAX_CELLS:
        raise InputError(f"more than {MAX_CELLS:,} cells, the limit")
    return _rows(text, delimiter), delimiter


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    rows = _parsed(text, delimiter) if '"' in text or delimiter == " " else _split(text, delimiter)
    return (row for row in rows if any(row.cells) and (row.cells[0][:2] != "# " or not _is_comment(row)))


def _is_comment(row: Row) -> bool:
    """Below the opening lines, a row such as "# 1,5" may be a player's."""
    return bool(_COMMENT.match(row.cells[0])) and not any(map(is_amount, row.cells))


def _split(text: str, delimiter: str) -> Iterator[Row]:
    """The same as `_parsed` for text without quotes, and much faster."""
    cells: Iterator[Iterable[str]] = map(str.split, text.split("\n"), repeat(delimiter))
    if re.search(rf"[^\S\n{re.escape(delimiter)}]", text):
        cells = map(map, repeat(str.strip), cells)
    # This makes the rows without a call of Python code for each.
    return map(tuple.__new__, repeat(Row), enumerate(map(tuple, cells), 1))


def _parsed(text: str, delimiter: str) -> Iterator[Row]:
    mark = re.escape(delimiter)
    text = re.sub(rf'"(?:(?!{mark})[ \t])+(?={mark}|\n|\Z)', '"', text)  # a strict reader refuses such blanks
    lines = map(str.strip, io.StringIO(text)) if delimiter == " " else io.StringIO(text)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    try:
        for cells in reader:
            yield Row(line, tuple(map(str.strip, cells)))
            line = reader.line_num + 1
    except csv.Error as error:
        raise LineError(f"a quotation mark is not closed, or a cell is malformed ({error})", line) from None


def _between_names(text: str) -> str | None:
    """The delimiter of a table that has no numbers, such as an edge list without weights."""
    lines = re.sub(r'"[^"]*"', "x", text.lstrip()[:_SAMPLE_CHARACTERS]).split("\n")
    counts = {mark: sum(mark in line.strip() for line in lines) for mark in "\t;|, "}
    # Below a header with commas alone, a form's export parts the answers in one cell by semicolons.
    commas = {line.count(",") for line in lines[:_SAMPLE_ROWS] if line}
    if len(commas) == 1 and 0 not in commas and not re.search(";|, ", lines[0]):
        counts[";"] = 0
    return next((mark for mark, count in counts.items() if 2 * count >= max(*counts.values(), 1)), None)


def _sample(text: str, delimiter: str) -> list[Row]:
    rows: list[Row] = []
    with suppress(LineError):  # the sample may end within quotes
        rows.extend(islice(_rows(text.lstrip("\n")[:_SAMPLE_CHARACTERS], delimiter), _SAMPLE_ROWS))
    blank = len(text) - len(text.lstrip("\n"))
    return [Row(blank + line, cells) for line, cells in rows]


def _score(text: str, delimiter: str) -> int:
    """How many of the first rows this delimiter parts into several cells, with a number among them."""
    score = 0
    for _, cells in _sample(text, delimiter):
        parts = [cell for cell in cells if cell or delimiter != "\t"]  # a tab may merely indent
        if len(parts) > 1 and any(map(is_amount, cells)):
            score += 1
    return score


def _delimiter(source: SourceLike, text: str, wide: bool) -> str:
    """The mark that parts the cells, or _NONE for a single column.

    Tabs, semicolons and bars are preferred to commas and blanks, which also occur within numbers and names.
    """
    scores = {delimiter: _score(text, delimiter) for delimiter in "\t;|,"}
    if not any(scores.values()):
        between_names = _between_names(text) if wide else None
        if between_names:
            return between_names
        scores = {" ": _score(text, " ")}
    best = next(delimiter for delimiter in scores if 2 * scores[delimiter] >= max(scores.values()))
    if not wide:
        for other in scores:  # a note above a short table may hold another delimiter
            if scores[other] > scores[best] and named_header(source, _sample(text, other)) is not None:
                return other

    lines = [(line, cells[0]) for line, cells in _sample(text, _NONE)]
    lone_numbers = [(line, whole) for line, whole in lines if is_amount(whole)]
    if not scores[best]:
        if lone_numbers or not lines:
            return _NONE
        possible = "\t;|, " if wide else "\t;|,"
        return next((delimiter for delimiter in possible if delimiter in lines[0][1]), _NONE)
    if wide:
        commas_are_decimal = best == "," and source.decimal == "," and _score(text, " ")
        return " " if commas_are_decimal else best
    if best in ", " and len(lone_numbers) >= scores[best]:
        if best == "," and _has_notes_beside(source, lines):
            return best
        title = next((whole for line, whole in reversed(lines) if line < lone_numbers[0][0]), "")
        if _one_column(source, title, lone_numbers, best):
            return _NONE
    return best


def _has_notes_beside(source: SourceLike, lines: list[Cell]) -> bool:
    """Whether the commas below the title of a single column all stand before notes."""
    header = next((at for at, (_, text) in enumerate(lines) if asked_for(source, [text])), len(lines))
    with_commas = [text for _, text in lines[header + 1 :] if "," in text]
    return bool(with_commas) and not any(map(is_amount, with_commas))


def _one_column(source: SourceLike, title: str, numerals: list[Cell], delimiter: str) -> bool:
    """Whether lines such as "36,6" or "1 200" are one number each."""
    if (delimiter == "," and "," in title) or source.column in (2, "2"):
        return False
    if source.decimal == "," or asked_for(source, [title]) or any(delimiter not in n for _, n in numerals):
        return True
    line, text = numerals[0]
    if delimiter == " " and not any(re.search(r"\d \d{3}(?!/)", number) for _, number in numerals):
        # Mixed numbers or units, unless the header has a title for each half.
        parted = len(title.split()) == len(text.split()) and bool(asked_for(source, title.split()))
        if parted and is_mixed(text):
            source.warn(f"{excerpt(text)} is read as two cells; for one, give a one-word title", line)
        return not parted
    if source.column is not None or text.count(delimiter) > 1:
        return False
    if source.decimal:
        return delimiter == " "
    noun = singular(per_player(source.model)[0])
    hint = f"head the file with the line '{noun}', or part the cells with semicolons"
    raise LineError(f"{excerpt(text)} may be one number or two cells; {hint}", line)
