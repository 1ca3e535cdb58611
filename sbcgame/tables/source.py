"""What the author of a file format is given."""

import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property
from itertools import accumulate, chain, islice, repeat
from typing import TypeAlias, TypeVar, cast

import attrs

from sbcgame import exact
from sbcgame.errors import InputError, excerpt
from sbcgame.games.game import Game
from sbcgame.limits import MAX_LINES, MAX_PLAYERS
from sbcgame.parameters import Parameters
from sbcgame.registry import current_registry
from sbcgame.tables.cells import Row
from sbcgame.tables.decoding import ZIP, decode
from sbcgame.tables.delimited import text_rows
from sbcgame.tables.line_error import LineError
from sbcgame.tables.numerals import Cell, is_numeral, read_numbers
from sbcgame.tables.options import PickingOptions
from sbcgame.tables.titles import is_summary
from sbcgame.tables.workbook import workbook_rows
from sbcgame.text import counted, listed, printable

T = TypeVar("T")
PlainRow: TypeAlias = tuple[int, Sequence[str]]
"""A line's number and its stripped cells, at least one of which is not empty."""
Origins: TypeAlias = dict[str, tuple[Sequence[Cell], Sequence[int] | None]]
"""For each parameter, the cells that it was read from, and how often each is repeated."""

_FAILED = re.compile(r"#(N/A|[A-Z/0]+[!?])")  # a spreadsheet's error stands for a value, and is no comment
# A title such as [draft] is not JSON. A leading comment is left for the parser to refuse.
_JSON = re.compile(r"(?:\s*+//.*+)*+\s*+(?:\{|\[(?![^\W\d]))")
_ABOUT_A_PARAMETER = re.compile(r"(?P<name>\w+): (?:entry (?P<entry>\d+): )?(?P<cause>.*)", re.DOTALL)


@attrs.define(slots=False, eq=False, repr=False)
class Source:
    """A file's `name` and `data`, with the user's options and the parameters already `given`.

    A cell is a pair of a line's number and some text; `lines` is a list of them. The options `instance`,
    `column`, `encoding`, `decimal`, `count_column`, `skip_blank`, `header_rows` and `similar_names` are those
    of `sbcgame.load`. So are `source_column`, `target_column`, `where`, `missing` and `totals`; a file is
    refused if the user gives one of these five, and its format never looks at it.

    >>> source = Source("order.txt", b"# volume, then sizes\\n6\\n5\\n2\\n")
    >>> source.lines
    [(2, '6'), (3, '5'), (4, '2')]
    >>> source.numbers(volume=source.lines[0], sizes=source.lines[1:])
    {'volume': 6, 'sizes': [5, 2]}
    """

    name: str
    data: bytes
    _model: str | type[Game] | None = None
    given: Mapping[str, object] = attrs.field(factory=dict)
    instance: int | str | None = None
    column: int | str | None = None
    encoding: str | None = None
    decimal: str | None = None
    count_column: int | str | None = attrs.field(default=None, kw_only=True)
    skip_blank: bool = attrs.field(default=False, kw_only=True)
    header_rows: int | None = attrs.field(default=None, kw_only=True)
    similar_names: str | None = attrs.field(default=None, kw_only=True)
    _picking: PickingOptions = attrs.field(init=False, factory=PickingOptions)
    _format_is_given: bool = attrs.field(init=False, default=False)
    _origins: Origins = attrs.field(init=False, factory=dict)
    _delimiter: str | None = attrs.field(init=False, default=None)
    _rows: list[PlainRow] | None = attrs.field(init=False, default=None)
    _chosen: bool = attrs.field(init=False, default=False)
    _report: str | None = attrs.field(init=False, default=None)

    is_numeral = staticmethod(is_numeral)
    is_summary = staticmethod(is_summary)

    @cached_property
    def model(self) -> type[Game]:
        """The model that the user asked for, or the default one."""
        return current_registry().model(self._model)

    def _heeding(self, option: str) -> PickingOptions:
        self._picking.unheeded.discard(option)
        return self._picking

    @property
    def source_column(self) -> str | None:
        """The column of the players who value or name others, by title or number from 1."""
        return self._heeding("source_column").source_column

    @property
    def target_column(self) -> str | None:
        """The column of the players who are valued or named, by title or number from 1."""
        return self._heeding("target_column").target_column

    @property
    def where(self) -> dict[str, list[str]]:
        """For some columns, the values of which a row must have one. A `Grid` has only those rows."""
        return self._heeding("where").where

    @property
    def totals(self) -> str | None:
        """Whether to "drop" or "keep" the rows that may be totals, if the user has said so."""
        return self._heeding("totals").totals

    @property
    def missing(self) -> tuple[str, ...] | None:
        """The codes that stand for no answer. It is empty if the user has said that there are none."""
        return self._heeding("missing").missing

    def is_missing(self, text: str) -> bool:
        """Whether a cell's `text` is one of the `missing` codes. Numbers go by their value, so 9.0 is 9."""
        return bool(self.missing) and _as_code(text) in self._codes

    @cached_property
    def _codes(self) -> set[object]:
        return {_as_code(code) for code in self.missing or ()}

    @property
    def line_noun(self) -> str:
        """What a message calls a line of this file: "line", or in a workbook "row"."""
        return "row" if self.is_workbook else "line"

    @property
    def _guessed_encoding(self) -> str | None:
        """The encoding, if the text was read, and by a guess."""
        return self._decoded[1] if "_decoded" in vars(self) else None

    @cached_property
    def _decoded(self) -> tuple[str, str | None]:
        text, guessed = decode(self.data, self.encoding)
        if text.count("\n") > MAX_LINES:
            raise InputError(f"more than {MAX_LINES:,} lines, the limit")
        return text, guessed

    @property
    def text(self) -> str:
        """Decoded, without a byte-order mark, and with every line ending in a plain newline."""
        return self._decoded[0]

    @cached_property
    def lines(self) -> list[Cell]:
        """Numbered from 1 and stripped, without the empty ones and those that begin with #."""
        return list(_significant(self.text.split("\n")))

    def head(self, count: int) -> list[Cell]:
        """The first `count` of `lines`, for detecting a layout without splitting a long file."""
        return list(islice(_significant(line[1] for line in re.finditer("(.*)\n?", self.text)), count))

    @property
    def is_workbook(self) -> bool:
        """Whether the file is a zip archive, as an xlsx workbook is. It then has `rows`, but no `text`."""
        return self.data.startswith(ZIP)

    @property
    def is_json(self) -> bool:
        """Whether the file begins as JSON does."""
        return not self.is_workbook and _JSON.match(self.text) is not None

    def rows(self) -> list[PlainRow]:
        """The rows of a sheet, or of a text table of several columns, without empty ones and comments.

        Each is a pair of its line's number and its cells, as stripped text. Rows may differ in length.

        >>> Source("edges.csv", b"Ann;Bo;2\\n\\nBo;Cy;1\\n").rows()
        [(1, ('Ann', 'Bo', '2')), (3, ('Bo', 'Cy', '1'))]
        """
        if self._rows is None:
            self._rows = list(self.iter_rows())
        return list(self._rows)

    def _sheet_rows(self) -> Iterator[PlainRow]:
        """Once read to its end, a sheet is not read again."""
        if self._rows is not None:
            yield from self._rows
            return
        rows: list[PlainRow] = []
        for row in workbook_rows(self):
            rows.append(row)
            yield row
        self._rows = rows

    def iter_rows(self, comment: str = "") -> Iterator[PlainRow]:
        """The `rows` one by one, so that a long file can be refused early. `comment` also opens a comment.

        >>> next(Source("edges.txt", b"% signed\\n1 2 -1\\n").iter_rows(comment="%"))
        (2, ('1', '2', '-1'))
        """
        if self.is_workbook:
            return (row for row in self._sheet_rows() if not (comment and row[1][0].startswith(comment)))
        rows, self._delimiter = text_rows(self, wide=True, comment=comment)
        return map(cast("Callable[[Row], PlainRow]", tuple), rows)

    def report(self, how: str) -> None:
        """Say how the file was understood. The user sees "FILE: read 3 players: " and then `how`."""
        self._report = how

    def error(self, cause: str, line: int | None = None) -> InputError:
        """The error to raise. Its `cause` reaches the user with the file's name and the `line` in front."""
        return LineError(cause, line)

    def warn(self, doubt: str, line: int | None = None) -> None:
        """Warn the user of a `doubt`, with the file's name and the `line` in front."""
        warnings.warn(self._placed(doubt, line), stacklevel=2)

    def numbers(self, counts: Sequence[int] | None = None, /, **cells: Cell | list[Cell]) -> Parameters:
        """Parameters, each from a cell or a list of cells. `counts` repeats the entries of the lists.

        If the model then refuses a value, the error names that value's line.
        """
        lists = {name: given if isinstance(given, list) else [given] for name, given in cells.items()}
        every = list(chain(*lists.values()))
        # A point is a decimal one, except perhaps in a lone 1.000 above such numbers as 250, and between
        # semicolons, which spreadsheets write where the decimal mark is a comma.
        dotted = any("." in given[1] for given in cells.values() if not isinstance(given, list))
        is_doubtful = self._delimiter == ";" or (dotted and any(text.isdigit() for _, text in every))
        values = iter(read_numbers(every, self.decimal, usual=None if is_doubtful else "."))
        found: Parameters = {}
        for name, own_cells in lists.items():
            own_values = list(islice(values, len(own_cells)))
            if isinstance(cells[name], list):
                found[name] = self._traced(name, own_values, own_cells, counts)
            else:
                found[name] = self._traced(name, own_values, own_cells, None)[0]
        return found

    def _traced(
        self, name: str, values: list[T], cells: list[Cell], counts: Sequence[int] | None
    ) -> Sequence[T]:
        """Repeat a parameter's values by their counts, and remember their cells for `_blamed`."""
        self._origins[name] = (cells, counts)
        return repeated(values, counts)

    def counts(self, cells: Sequence[Cell]) -> list[int]:
        """The whole numbers in `cells`, which together must stay within the limit on players."""
        counts = read_numbers(cells, self.decimal)
        if set(map(type, counts)) - {int} or min(counts, default=0) < 0 or sum(counts) > MAX_PLAYERS:
            for (line, text), count, total in zip(cells, counts, accumulate(counts), strict=True):
                if not isinstance(count, int) or count < 0:
                    raise LineError(f"the count {excerpt(text)} is not a whole number", line)
                if total > MAX_PLAYERS:
                    raise LineError(
                        f"the count {excerpt(text)} makes over {MAX_PLAYERS:,} players, the limit", line
                    )
        return cast("list[int]", counts)

    def choose(self, names: Sequence[str], noun: str = "instance") -> int:
        """The position in `names` of the `noun` that `instance` asks for, by name or by number from 1."""
        self._chosen = True
        if self.instance is None and len(names) == 1:
            return 0
        wanted = str(self.instance).strip().casefold()
        named = [at for at, name in enumerate(names) if name.casefold() == wanted]
        numbered = [at for at in range(len(names)) if str(at + 1) == wanted]
        if self.instance is not None and len(named or numbered) == 1:
            return (named or numbered)[0]
        choices = []
        for number, name in enumerate(names, 1):
            choices.append(name if name == str(number) else f"{number} {excerpt(name)}")
        if self.instance is None:
            trouble = f"it holds {counted(len(names), noun)}"
        else:
            trouble = f"no single {noun} is {excerpt(self.instance)}"
        raise InputError(f"{trouble}; choose with --instance, by number or name: {listed(choices, most=5)}")

    def _placed(self, cause: str, line: int | None) -> str:
        place = f"{self.name}, {self.line_noun} {line}" if line else self.name
        return printable(f"{place}: {cause}")

    @contextmanager
    def _blamed(self) -> Iterator[None]:
        """Put the file's name and the line before any InputError, even a model's about one of its values."""
        try:
            yield
        except InputError as error:
            cause = str(error)
            line = getattr(error, "line", None)
            about = _ABOUT_A_PARAMETER.fullmatch(cause)
            if about and about["name"] in self._origins and about["name"] not in self.given:
                cells = repeated(*self._origins[about["name"]])
                if about["entry"] or len(cells) == 1:
                    cause = f"{about['name']}: {about['cause']}"
                    line = cells[int(about["entry"] or 0)][0]
            raise InputError(self._placed(cause, line)) from None


def _as_code(text: str) -> object:
    if is_numeral(text):
        with suppress(InputError):
            return exact.number(text.replace(",", "."))
    return text.casefold()


def _significant(lines: Iterable[str]) -> Iterator[Cell]:
    for number, text in enumerate(map(str.strip, lines), 1):
        if text and (text[0] != "#" or _FAILED.fullmatch(text)):
            yield number, text


def repeated(values: Sequence[T], counts: Sequence[int] | None) -> Sequence[T]:
    """Each value as often as its count says, or once."""
    if counts is None:
        return values
    return list(chain.from_iterable(map(repeat, values, counts)))
