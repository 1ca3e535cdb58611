"""The table that every layout reads."""

import re
from collections.abc import Sequence
from functools import cached_property
from operator import itemgetter

import attrs

from sbcgame.errors import excerpt
from sbcgame.tables.cells import SAMPLE, Row, filled, is_word
from sbcgame.tables.headers import header_fit
from sbcgame.tables.numerals import Cell, is_numeral
from sbcgame.tables.reading import Fit, Reading
from sbcgame.tables.source import Source
from sbcgame.tables.titles import with_title
from sbcgame.text import listed

_COMMENT_OR_TEXT = re.compile(r" *(?:[#%]+(?P<comment>.*)|(?P<text>.*))\n?")


@attrs.frozen(slots=False, eq=False, repr=False)
class Grid:
    """A file's `rows` of text, without its comments, titles and notes. Columns are counted from 0.

    Whether the first row is a `header` depends on the layout, which sets it apart with `under`. The
    `reading` takes the layout's warnings.

    >>> from sbcgame.files import Source
    >>> from sbcgame.tables import read_grid
    >>> grid = read_grid(Source("club.csv", b"Our club\\n\\nname;age\\nAnn;31\\nBo;27\\n"))
    >>> grid.rows[0].cells, grid.header_fit().name
    (('name', 'age'), 'STATED')
    >>> grid.under(grid.rows[0], grid.rows[1:]).cells(1)
    [(4, '31'), (5, '27')]
    """

    reading: Reading
    rows: list[Row]
    width: int
    header: Row | None = None
    above: list[Row] | None = None
    """The rows that --header-rows sets apart, or None without that option."""
    short_lines: frozenset[int] = frozenset()
    """The lines that were written with fewer cells than the widest, empty ones included."""
    selectors: frozenset[int] = frozenset()
    """The columns by which --where has chosen the rows."""

    @property
    def source(self) -> Source:
        """The file, with the user's options."""
        return self.reading.source

    def fork(self) -> "Grid":
        """The same grid for a further attempt, whose warnings stay its own."""
        return attrs.evolve(self, reading=self.reading.fork())

    def with_rows(self, rows: list[Row]) -> "Grid":
        """The same columns with other `rows`."""
        return attrs.evolve(self, rows=rows)

    def under(self, header: Row | None, rows: list[Row]) -> "Grid":
        """The `rows` with a `header`, which then gives the width, or with none."""
        lengths = [len(header.cells)] if header else [len(row.cells) for row in rows]
        width = max(lengths, default=0)
        return attrs.evolve(self, header=header, rows=rows, width=width)

    def header_fit(self) -> Fit:
        """How surely the first of the rows has titles."""
        return header_fit(self.rows)

    @property
    def given_header(self) -> Row | None:
        """The last of the rows that --header-rows sets apart, if it has titles."""
        if self.above and len(self.above[-1].cells) > 1 and any(map(is_word, self.above[-1].cells)):
            return self.above[-1]
        return None

    @cached_property
    def comments(self) -> list[Cell]:
        """The comments that open the file, each with its line and without its # or %."""
        comments: list[Cell] = []
        if self.source.is_workbook:
            return comments
        for line, found in enumerate(_COMMENT_OR_TEXT.finditer(self.source.text), 1):
            if (found["text"] or "").strip() or line >= self.rows[0].line:
                break
            if found["comment"]:
                comments.append((line, found["comment"].strip()))
        return comments

    @property
    def titles(self) -> Sequence[str]:
        """The header's cells, or none."""
        return self.header.cells if self.header else ()

    @property
    def header_line(self) -> int | None:
        """The header's line, for a message."""
        return self.header.line if self.header else None

    def title(self, column: int) -> str:
        """The title of a `column`, which may be empty."""
        return self.header.at(column) if self.header else ""

    def shown(self, column: int) -> str:
        """A `column` as a message names it: by its title, or else by its number from 1."""
        if self.title(column):
            return excerpt(self.title(column))
        return str(column + 1)

    def find_columns(self, wanted: int | str) -> list[int]:
        """The columns that a user means by `wanted`: a title, or a number from 1."""
        numbered = [at for at in range(self.width) if str(at + 1) == str(wanted).strip()]
        return with_title(self.titles, wanted) or numbered

    def find_column(self, wanted: int | str, option: str) -> int:
        """The one column that is `wanted` by an `option`. Raises InputError, with the columns there are."""
        found = self.find_columns(wanted)
        if len(found) != 1:
            choices = listed(range(self.width), self.shown, most=8)
            cause = f"no single column is {excerpt(wanted)}; give {option} one of {choices}"
            raise self.reading.error(cause, self.header_line)
        return found[0]

    def sample(self, column: int) -> list[str]:
        """The cells of a `column` in the first thousand rows."""
        return [row.at(column) for row in self.rows[:SAMPLE]]

    def filled(self, column: int) -> list[str]:
        """The sample of a `column` without its empty cells."""
        return filled(self.rows, column)

    def has_numbers(self, column: int) -> bool:
        """Whether the sample of a `column` has any number."""
        return any(map(is_numeral, self.sample(column)))

    def used_columns(self) -> list[int]:
        """The columns whose sample is not empty."""
        return [at for at in range(self.width) if self.filled(at)]

    def column(self, column: int) -> list[str]:
        """All cells of a `column`."""
        try:  # the quick way, for a million rows of one length
            return list(map(itemgetter(column), map(itemgetter(1), self.rows)))
        except IndexError:
            return [row.at(column) for row in self.rows]

    def cells(self, column: int) -> list[Cell]:
        """All cells of a `column`, each with its line, as `Source.numbers` takes them."""
        return list(zip(map(itemgetter(0), self.rows), self.column(column), strict=True))

    def without_selectors(self) -> "Grid":
        """The grid without the columns of --where, for a layout in which every column has a meaning."""
        if not self.selectors:
            return self

        def narrowed(row: Row) -> Row:
            kept = tuple(text for at, text in enumerate(row.cells) if at not in self.selectors)
            return Row(row.line, kept or ("",))

        return attrs.evolve(
            self,
            rows=[narrowed(row) for row in self.rows],
            above=self.above and [narrowed(row) for row in self.above],
            header=self.header and narrowed(self.header),
            width=self.width - len(self.selectors),
            selectors=frozenset(),
        )
