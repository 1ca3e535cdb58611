"""From a file's rows to a grid: comments, titles, notes and margins go, and odd separators are mended."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from unicodedata import normalize

import attrs

from sbcgame.errors import excerpt
from sbcgame.tables.cells import SAMPLE, Row, is_word, named_ends
from sbcgame.tables.grid import Grid
from sbcgame.tables.headers import header_fit
from sbcgame.tables.numerals import is_numeral
from sbcgame.tables.reading import Fit, Reading
from sbcgame.tables.selecting import select_rows
from sbcgame.tables.source import Source

_MOST_NOTES = 50  # more rows of text than this around a table are rather faulty data
_SEPARATORS = (r"\t", r"[;|\t]", r"[,;|\t]", r"[\s,;|]+")  # from the surest to the least sure
_MARKDOWN_RULE = re.compile(r"\|?(?:(?::-++:?|-{3,}+:?|-++:)(?:\||$))++")
_RUN_OF_NUMBERS = re.compile(r"\d+(?:\s+-?[\d.]+)+")
_SENTENCE = re.compile(r": |\S+ \S+ \S+ \S")


def read_grid(
    source: Source,
    rows: Iterable[tuple[int, Sequence[str]]] | None = None,
    *,
    titles: bool = True,
    notes: bool = True,
) -> Grid:
    """The cleaned grid of the file `source`, with --header-rows and --where applied.

    rows: the file's rows, if the caller has split them in a way of its own.
    titles: whether a lone word at the top may be left out as a title.
    notes: whether footnotes are looked for, and lines with another separator. Without, only comments go.

    >>> from sbcgame.files import Source
    >>> read_grid(Source("pairs.txt", b"% a comment\\nAnn Bo\\nBo Cy\\n")).column(1)
    ['Bo', 'Cy']
    """
    reading = Reading(source)
    if rows is None:
        rows = source.iter_rows(comment="%")
    kept = _without_comments(source, rows)
    short_lines: frozenset[int] = frozenset()
    if notes and not source.is_workbook:
        kept = _parted_alike(reading, kept)
        widest = max((len(row.cells) for row in kept[:SAMPLE]), default=0)
        short_lines = frozenset(line for line, cells in kept if len(cells) < widest)
    kept = [row if row.cells[-1] else row.trimmed() for row in kept]
    if titles and source.header_rows is None:
        _drop_titles(reading, kept)
    if notes:
        _drop_footnotes(reading, kept)
    kept = _without_margin(kept)

    if not kept:
        raise source.error("it holds only comments")
    above = None
    if source.header_rows is not None:
        above = kept[: source.header_rows]
        kept = kept[source.header_rows :]
    if not kept:
        raise source.error("it has no rows below the header")
    width = max(len(row.cells) for row in kept)
    grid = select_rows(Grid(reading, kept, width, above=above))
    return attrs.evolve(grid, short_lines=short_lines)


def _without_comments(source: Source, given: Iterable[tuple[int, Sequence[str]]]) -> list[Row]:
    """Also composes accents, as a keyboard gives them, so that a typed name finds its player."""
    rows: list[Row] = []
    is_plain = not source.is_workbook and source.text.isascii()
    for line, texts in given:
        cells = tuple(texts) if is_plain else tuple(normalize("NFC", text) for text in texts)
        # A lone # may head the column of labels, and #tag may be a name.
        if cells[0].startswith("# ") or (cells[0] == "#" and rows):
            continue
        if len(rows) == 1 and len(cells) > 1 and _MARKDOWN_RULE.fullmatch("|".join(cells)):
            continue
        if "#" in cells[2:-1] and all(cells):
            is_title = "#" in rows[0].cells if rows else all(map(is_word, cells))
            if not is_title:
                cells = cells[: cells.index("#", 2)]
        rows.append(Row(line, cells))
    return rows


def _without_margin(rows: list[Row]) -> list[Row]:
    """Without the empty columns on the left."""
    if any(row.cells[0] for row in rows):
        return rows
    margin = min((next(at for at, text in enumerate(row.cells) if text) for row in rows), default=0)
    return [Row(line, cells[margin:]) for line, cells in rows]


def _drop_titles(reading: Reading, rows: list[Row]) -> None:
    for _ in range(_MOST_NOTES):
        if len(rows) < 2 or not _begins_with_title(rows):
            return
        line, cells = rows.pop(0)
        may_be_a_player = re.fullmatch(r"\w+", "\t".join(cells)) and rows[0].line == line + 1
        if may_be_a_player and rows[0].cells[0]:
            doubt = f"{excerpt(cells[0])} is left out as a title; --header-rows 0 keeps it"
            reading.warn(doubt, line, minor=True)
        elif not cells[0].startswith("#"):
            reading.leave_out("a title", line)


def _begins_with_title(rows: list[Row]) -> bool:
    """Whether the first row speaks of the whole table. Its words then do not come again as players."""
    first = [text for text in rows[0].cells if text]
    second = [text for text in rows[1].cells if text]
    below = [row.cells for row in rows[1:SAMPLE]]
    if first[0].startswith("#") and first[0] != "#" and len(first) != len(second):
        return True
    if not is_word(first[0]):
        return False

    if len(first) > 1:  # it may be a title that its blanks have split, above a header
        stands_apart = len(first) != len(second) or rows[1].line > rows[0].line + 1
        if not stands_apart or named_ends(first) or not all(map(is_word, second)):
            return False
        comes_again = any(text in cells for text in first if is_word(text) for cells in below)
        return not comes_again and header_fit(rows[1:SAMPLE]) is Fit.STATED

    # A triangle without its diagonal also begins with a lone name.
    last = [text for text in rows[-1].cells if text]
    if len(second) == 2 and len(last) == len(rows) and is_numeral(second[1]) and second[1] != "0":
        return False
    for at, cells in enumerate(below):
        players = cells if at and is_word(cells[0]) else cells[:1]
        if first[0] in players:
            return False
    return True


def _drop_footnotes(reading: Reading, rows: list[Row]) -> None:
    for _ in range(_MOST_NOTES):
        if len(rows) < 2:
            return
        *others, text = rows[-1].cells
        if any(others) or not _SENTENCE.search(text[:1000]) or text in rows[0].cells:
            return
        reading.warn("left out, as a note", rows.pop().line, minor=True)


def _parted_alike(reading: Reading, rows: list[Row]) -> list[Row]:
    """Split short rows again, where another separator makes them like their neighbours."""
    sample = [row.cells for row in rows[:SAMPLE]]
    runs = [cells[0] for cells in sample if _RUN_OF_NUMBERS.fullmatch(cells[0])]
    if 2 * len(runs) > len(sample) and not all(map(is_numeral, runs)):  # blanks part most of the numbers
        if any(len(cells) > 1 and cells[0] in runs for cells in sample) and "\t" not in reading.source.text:
            advice = "if a comma is a decimal mark, give --decimal ,"
            raise reading.error(f"blanks and another mark both part its numbers; {advice}")
        parted = [Row(line, tuple(" ".join(cells).split())) for line, cells in rows]
    else:
        usual = _UsualRow(sample)
        parted = [usual.imitated(row) if len(row.cells) < usual.width else row for row in rows]

    changed = [len(new.cells) != len(old.cells) for new, old in zip(parted, rows, strict=True)]
    if any(changed):
        # The odd lines are the fewer, whichever separator was tried first.
        commonest = Counter(changed).most_common(1)[0][0]
        odd = [row for row, each in zip(parted, changed, strict=True) if each != commonest and row.cells[1:]]
        if odd:
            more = f", as do {len(odd) - 1:,} more" if len(odd) > 1 else ""
            doubt = f"this line has another separator{more}; it is read as {len(odd[0].cells)} cells"
            reading.warn(doubt, odd[0].line, minor=True)
    return parted


class _UsualRow:
    """What most rows of a sample are like."""

    def __init__(self, sample: list[tuple[str, ...]]) -> None:
        widths = Counter(len(cells) for cells in sample if len(cells) > 1)
        self.width = max(widths, key=lambda width: (widths[width], width), default=0)
        rows = [cells for cells in sample if len(cells) == self.width]
        self._texts = {text for cells in rows for text in cells}
        self._numeric_patterns: set[tuple[bool, ...]] = set()
        if self.width < _MOST_NOTES:
            self._numeric_patterns = {tuple(map(is_numeral, cells)) for cells in rows}
        names_have_blanks = any(" " in text for cells in rows[1:] for text in cells)
        self._separators = _SEPARATORS[:-1] if names_have_blanks else _SEPARATORS

    def imitated(self, row: Row) -> Row:
        """The row as the first separator parts it that makes it usual, or else as it is."""
        if self._texts.issuperset(row.cells) or not re.search(r"[\s,;|]", "".join(row.cells)):
            return row
        for separator in self._separators:
            pieces = tuple(piece.strip(' "') for piece in re.split(separator, "\t".join(row.cells)))
            if len(pieces) != self.width or not all(pieces):
                continue
            numeric = tuple(map(is_numeral, pieces))
            # Among unknown names alone, a line may as well be one name or a title.
            is_data = any(numeric) or not self._texts.isdisjoint(pieces)
            if all(numeric) or (numeric in self._numeric_patterns and is_data):
                return Row(row.line, pieces)
        return row
