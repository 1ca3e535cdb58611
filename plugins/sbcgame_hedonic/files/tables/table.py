"""A file's rows of data, set apart from its comments, titles and notes."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import takewhile
from unicodedata import normalize

import attrs

from sbcgame.errors import excerpt
from sbcgame.files import Source
from sbcgame_hedonic.files.names import is_index
from sbcgame_hedonic.files.network import MAX_NODES, check_count
from sbcgame_hedonic.files.readings import Fit, Reading
from sbcgame_hedonic.files.tables.cells import SAMPLE, Row, is_word
from sbcgame_hedonic.files.tables.headers import header_fit, named_ends

MOST_NOTES = 50
"""The most rows or columns around a table that are taken for no data."""

_QUOTED = r'"((?:[^"]|"")*+)"'
_DECLARED = re.compile(r'"?sep=\W"?\W*', re.IGNORECASE)
_OWNED = re.compile(r'(?:"[^"]*"|[^:,;\t{]++)\s*:(?:[^:]*)')
_SEPARATORS = (r"\t", r"[;|\t]", r"[,;|\t]", r"[\s,;|]+")
_TIE = re.compile(r"(?:(?<=\d )|(?<=:)|(?<=: )|(?<=\) ))\((\d++(?: ++\d++)++)\)")
_RULE = re.compile(r"\|?(?:(?::-++:?|-{3,}+:?|-++:)(?:\||$))++")  # below the header of a Markdown table
_RUN_OF_NUMBERS = re.compile(r"\d+(?:\s+-?[\d.]+)+")


@attrs.frozen(slots=False, eq=False)
class Table:
    reading: Reading
    """What was noticed while the rows were read."""
    rows: list[Row]
    above: list[Row] | None = None
    """The rows that --header-rows sets apart."""
    short: frozenset[int] = frozenset()
    """The lines that have fewer cells than the widest, empty ones included."""
    owned: bool = False
    """Whether each line is written as `owner: others`."""

    @property
    def source(self) -> Source:
        return self.reading.source

    @property
    def given_header(self) -> Row | None:
        """The last of the rows `above`, if it has titles."""
        titled = [
            row for row in (self.above or [])[-1:] if len(row.cells) > 1 and any(map(is_word, row.cells))
        ]
        return next(iter(titled), None)

    @cached_property
    def width(self) -> int:
        return max(len(cells) for _, cells in self.rows)

    @cached_property
    def comments(self) -> list[tuple[int, str]]:
        """Those that open the file, without their marks."""
        lines = () if self.source.is_workbook else re.finditer(r" *(?:[#%]+(.*)|(.*))\n?", self.source.text)
        opening = enumerate(takewhile(lambda line: not (line[2] or "").strip(), lines), 1)
        return [(at, line[1].strip()) for at, line in opening if line[1] and at < self.rows[0].line]


def read_table(
    source: Source, check_size: Callable[[Table], None] | None = None, titles: bool = True
) -> Table:
    """`check_size` gets the rows so far whenever their number doubles, and may refuse them.

    Without `titles`, a lone word at the top is kept.
    """
    if _are_owned(source):
        if check_size:
            check_count(source, len(source.head(2 * MAX_NODES)) - MOST_NOTES)
        return free_table(source)
    rows, due = list[Row](), MAX_NODES + 2 * MOST_NOTES
    plain = not source.is_workbook and source.text.isascii()
    for line, given in source.iter_rows(comment="%"):
        cells = tuple(given) if plain else tuple(normalize("NFC", text) for text in given)
        # A lone # may head the column of labels, and #tag may be a name.
        if cells[0][:1] == "#" and (cells[0][:2] == "# " or (cells[0] == "#" and rows)):
            continue
        if len(rows) == 1 and len(cells) > 1 and _RULE.fullmatch("|".join(cells)):
            continue
        if "#" in cells[2:-1] and not (rows and "#" in rows[0].cells) and all(cells):
            cells = cells[: cells.index("#", 2)] if rows or not all(map(is_word, cells)) else cells
        rows.append(Row(line, cells))
        if check_size and (len(cells) > MAX_NODES or len(rows) == due) and not _may_be_run(rows[0]):
            check_count(source, len(_trimmed(cells)) - MOST_NOTES, line)
            if len(rows) == due:
                check_size(_tidied(source, rows))
                due *= 2
    return _tidied(source, rows, titles)


def free_table(source: Source) -> Table:
    """For lists, whose cells any of the usual marks may part. Blanks do where there is none."""
    lines = [(line, text) for line, text in source.lines if not _DECLARED.fullmatch(text)]
    lines = [(line, _TIE.sub(lambda tie: "=".join(tie[1].split()), text)) for line, text in lines]
    marks = ":;,>|\t"
    if not any(re.search(f"[{marks}]", re.sub(_QUOTED, "", text)) for _, text in lines):
        marks = r"\s"
        lines = [(line, "=".join(map(str.strip, text.split("=")))) for line, text in lines]
    cell = re.compile(rf" *+(?:{_QUOTED} *|([^{marks}]*+))(?:[{marks}]|$)")
    split = (
        (line, _trimmed((quoted.replace('""', '"') or bare).strip() for quoted, bare in cell.findall(text)))
        for line, text in ((line, normalize("NFC", text)) for line, text in lines)
    )
    rows = _without_margin([Row(line, cells) for line, cells in split if cells])
    rows = [row for row in rows if not row.cells[0].startswith(("# ", "% "))]
    return _with_rows_above(Table(Reading(source), rows, owned=_are_owned(source)))


def _are_owned(source: Source) -> bool:
    """A title or a header may stand above such lines. A time of day is no list."""
    lines = [] if source.is_workbook else [text for _, text in source.head(20) if text[0] != "%"]
    body = lines[min(2, len(lines) // 2) :]
    return bool(body) and all(map(_OWNED.fullmatch, body)) and not all(re.search(r"\d:\d\d", t) for t in body)


def _may_be_run(first: Row) -> bool:
    """Below the number of its players, a matrix may break its lines anywhere."""
    return len(first.cells) == 1 and is_index(first.cells[0]) and int(first.cells[0]) <= MAX_NODES


def _trimmed(cells: Iterable[str]) -> tuple[str, ...]:
    kept = list(cells)
    while kept and not kept[-1]:
        kept.pop()
    return tuple(kept)


def _without_margin(rows: list[Row]) -> list[Row]:
    if any(cells[0] for _, cells in rows):
        return rows
    margin = min((next(at for at, text in enumerate(cells) if text) for _, cells in rows), default=0)
    return [Row(line, cells[margin:]) for line, cells in rows]


def _with_rows_above(table: Table) -> Table:
    count = table.source.header_rows
    if not table.rows[count or 0 :]:
        raise table.source.error(
            "it has no rows below the header" if table.rows else "it holds only comments"
        )
    return table if count is None else attrs.evolve(table, rows=table.rows[count:], above=table.rows[:count])


def _tidied(source: Source, rows: list[Row], titles: bool = True) -> Table:
    reading = Reading(source)
    rows = rows if source.is_workbook else _parted_alike(reading, rows)
    widest = 0 if source.is_workbook else max((len(cells) for _, cells in rows[:SAMPLE]), default=0)
    short = frozenset(line for line, cells in rows[: MAX_NODES + MOST_NOTES] if len(cells) < widest)
    rows = [row if row.cells[-1] else Row(row.line, _trimmed(row.cells)) for row in rows]
    for _ in range(MOST_NOTES if titles and source.header_rows is None else 0):
        if len(rows) < 2 or not _is_title(rows):
            break
        (line, cells), below = rows.pop(0), rows[0]
        if re.fullmatch(r"\w+", "\t".join(cells)) and below.line == line + 1 and below.cells[0]:
            reading.warn(f"{excerpt(cells[0])} is left out as a title; --header-rows 0 keeps it", line)
        elif not cells[0].startswith("#"):
            reading.leave_out("a title", line)
    for _ in range(MOST_NOTES):
        if len(rows) < 2 or not _is_note(rows[-1]) or rows[-1].cells[-1] in rows[0].cells:
            break
        reading.warn("left out, as a note", rows.pop().line)
    return _with_rows_above(Table(reading, _without_margin(rows), short=short))


def _parted_alike(reading: Reading, rows: list[Row]) -> list[Row]:
    """A short row is split again, if another separator makes it like its neighbours."""
    sample = [cells for _, cells in rows[:SAMPLE]]
    runs = [cells[0] for cells in sample if _RUN_OF_NUMBERS.fullmatch(cells[0])]
    if 2 * len(runs) > len(sample) and not all(map(Source.is_numeral, runs)):  # blanks part most numbers
        if any(len(cells) > 1 and cells[0] in runs for cells in sample) and "\t" not in reading.source.text:
            advice = "if a comma is a decimal mark, give --decimal ,"
            raise reading.error(f"blanks and another mark both part its numbers; {advice}")
        parted = [Row(line, tuple(" ".join(cells).split())) for line, cells in rows]
    else:
        widths = Counter(len(cells) for cells in sample if len(cells) > 1)
        usual = max(widths, key=lambda width: (widths[width], width), default=0)
        like = [cells for cells in sample if len(cells) == usual]
        kinds = {tuple(map(Source.is_numeral, cells)) for cells in like if usual < MOST_NOTES}
        known = {text for cells in like for text in cells}
        # Where names have blanks, a blank parts nothing.
        marks = _SEPARATORS[: -1 if any(" " in text for cells in like[1:] for text in cells) else None]
        parted = [_parted(row, usual, marks, kinds, known) if len(row.cells) < usual else row for row in rows]
    # The odd lines are the fewer, whichever separator was tried first.
    changed = [len(new.cells) - len(old.cells) for new, old in zip(parted, rows, strict=True)]
    if any(changed):
        common = Counter(map(bool, changed)).most_common(1)[0][0]
        odd = [
            row for row, more in zip(parted, changed, strict=True) if bool(more) != common and row.cells[1:]
        ]
        for line, cells in odd[:1]:
            more = f", as do {len(odd) - 1:,} more" * (len(odd) > 1)
            reading.warn(f"this line has another separator{more}; it is read as {len(cells)} cells", line)
    return parted


def _parted(row: Row, usual: int, marks: Iterable[str], kinds: set[tuple[bool, ...]], known: set[str]) -> Row:
    if known.issuperset(row.cells) or not re.search(r"[\s,;|]", "".join(row.cells)):
        return row
    for separator in marks:
        pieces = tuple(piece.strip(' "') for piece in re.split(separator, "\t".join(row.cells)))
        numerals = tuple(map(Source.is_numeral, pieces)) if len(pieces) == usual and all(pieces) else (False,)
        # Among names alone, a line may as well be one name or a title.
        if all(numerals) or (numerals in kinds and (any(numerals) or not known.isdisjoint(pieces))):
            return Row(row.line, pieces)
    return row


def _is_note(row: Row) -> bool:
    return not any(row.cells[:-1]) and re.search(r": |\S+ \S+ \S+ \S", row.cells[-1][:1000]) is not None


def _is_title(rows: list[Row]) -> bool:
    first, second, last = ([text for text in row.cells if text] for row in (rows[0], rows[1], rows[-1]))
    below = [row.cells for row in rows[1:SAMPLE]]
    if first[0].startswith("#") and first[0] != "#" and len(first) != len(second):
        return True
    if len(first) > 1:  # a title that the blanks in it have split, above a header
        apart = len(first) != len(second) or rows[1].line > rows[0].line + 1
        own = is_word(first[0]) and not any(
            text in cells for text in first if is_word(text) for cells in below
        )
        headed = header_fit(rows[1:SAMPLE]) is Fit.STATED and all(map(is_word, second))
        return apart and own and headed and not named_ends(first)
    # A triangle without its diagonal also begins with a lone name.
    triangle = (
        len(second) == 2 and len(last) == len(rows) and Source.is_numeral(second[1]) and second[1] != "0"
    )
    listed = any(
        first[0] in (cells if is_word(cells[0]) and at else cells[:1]) for at, cells in enumerate(below)
    )
    return is_word(first[0]) and not triangle and not listed
