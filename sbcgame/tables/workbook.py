"""The rows of a sheet in an xlsx workbook."""

import datetime
import io
import re
import warnings
from collections.abc import Iterator, Sequence
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from itertools import islice
from typing import Protocol

from sbcgame import exact
from sbcgame.errors import InputError, excerpt
from sbcgame.limits import MAX_CELLS, MAX_COMPRESSION, MAX_FILE_BYTES
from sbcgame.tables.source_protocol import SourceLike
from sbcgame.tables.units import is_amount

_EXCEL_ROWS = 2**20
_TOP_ROWS = 1000  # in which a sheet must show a number, to be the likely one
_BATCH = 16  # rows read under one warning filter: setting it is slow, and reading far ahead is wasteful
_SMALL = 2**22  # bytes, up to which an archive may unpack to any multiple of its length
_COLUMN_SUM = re.compile(r"=(?:SUM\(|SUBTOTAL\(\d+,)\$?([A-Z]+)\$?\d+:\$?\1\$?\d+\)", re.IGNORECASE)
_SHOWN = Context(prec=15, rounding=ROUND_HALF_UP)  # a spreadsheet shows, and compares, 15 digits
_OTHER_ARCHIVES = {
    "xl/workbook.bin": "a binary workbook (xlsb)",
    "content.xml": "an OpenDocument file (ods)",
    "Index/Document.iwa": "a Numbers file",
}


class Percentage(str):
    """The text of a stored number, such as 3/5, that the sheet shows as a percentage."""


class Rounded(str):
    """The text of a stored number whose 15 digits are those of the simple fraction `near`."""

    near: Fraction


class _Cell(Protocol):
    """This and the next two are what is used of openpyxl, which has no types."""

    value: object
    data_type: str
    number_format: str | None
    column: int
    column_letter: str


class _Sheet(Protocol):
    title: str
    sheet_state: str

    def reset_dimensions(self) -> None: ...
    def iter_rows(self) -> Iterator[Sequence[_Cell]]: ...


class _Book(Protocol):
    worksheets: list[_Sheet]

    def __getitem__(self, title: str) -> _Sheet: ...


def workbook_rows(source: SourceLike) -> Iterator[tuple[int, list[str]]]:
    """The rows that are not empty, as they are read, so that a long sheet can be refused early."""
    rows = _sheet_rows(source)
    while True:
        try:
            with warnings.catch_warnings():  # which must not last while the caller runs
                warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
                batch = list(islice(rows, _BATCH))
        except InputError:
            raise
        except Exception as error:  # openpyxl lets through whatever the zip and XML readers raise
            raise InputError(f"this is not a readable xlsx workbook: {excerpt(str(error), 80)}") from None
        if not batch:
            return
        for line, texts in batch:
            if texts is None:
                source.warn("left out, as its formula sums the rows above", line)
            elif any(texts):
                yield line, texts


def _sheet_rows(source: SourceLike) -> Iterator[tuple[int, list[str] | None]]:
    """Each row's number and texts. A last row that sums a column has None for its texts."""
    try:
        import openpyxl
    except ImportError:
        raise InputError("reading xlsx needs openpyxl: pip install 'sbcgame[xlsx]'") from None

    def opened(*, results: bool) -> _Book:
        book: _Book = openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=results)
        return book

    _check_archive(source.data)
    sheet = _sheet(source, opened(results=False).worksheets)
    rows = _filled_rows(sheet)
    saved = None  # the results of formulas need a second pass, which most sheets are spared
    following = next(rows, None)
    while following:
        line, row = following
        following = next(rows, None)
        results: Sequence[_Cell] = ()
        if any(cell.data_type == "f" for cell in row):
            saved = saved or _all_rows(opened(results=True)[sheet.title])
            results = next((cells for at, cells in saved if at == line), ())
        if not following and any(map(_sums_its_column, row)):
            yield line, None
        else:
            yield line, [_text(cell, results) for cell in row]


def _check_archive(data: bytes) -> None:
    """Refuse by name what is no ordinary workbook, or would unpack beyond the limits."""
    from zipfile import ZipFile

    archive = ZipFile(io.BytesIO(data))
    members = archive.infolist()
    names = archive.namelist()
    for name, kind in _OTHER_ARCHIVES.items():
        if name in names:
            raise InputError(f"this is {kind}, not an xlsx workbook; save it as xlsx or CSV")
    if not any(member.filename.startswith("xl/") for member in members):
        raise InputError("this zip archive is not an xlsx workbook; unpack it, or save it as xlsx or CSV")
    # A member never yields more than it declares, so this bounds the work.
    unpacked = sum(member.file_size for member in members)
    if unpacked > MAX_FILE_BYTES:
        raise InputError(f"it unpacks to more than {MAX_FILE_BYTES // 2**20} MiB, the limit")
    if unpacked > max(_SMALL, MAX_COMPRESSION * len(data)):
        raise InputError(f"it unpacks to more than {MAX_COMPRESSION} times its length, the limit")
    if "xl/workbook.xml" in names and b"purl.oclc.org/ooxml/spreadsheetml" in archive.read("xl/workbook.xml"):
        raise InputError("this is a Strict Open XML workbook; save it as an ordinary Excel workbook or CSV")


def _sheet(source: SourceLike, sheets: list[_Sheet]) -> _Sheet:
    """The sheet that the user asks for, or the only visible one with numbers."""

    def has_numbers(sheet: _Sheet) -> bool:
        cells = (cell for _, row in islice(_filled_rows(sheet), _TOP_ROWS) for cell in row)
        return any(cell.data_type == "f" or is_amount(str(cell.value)) for cell in cells)

    if source.instance is None and len(sheets) > 1:
        likely = [sheet for sheet in sheets if sheet.sheet_state == "visible" and has_numbers(sheet)]
        if len(likely) == 1:
            sheets = likely
    return sheets[source.choose([sheet.title for sheet in sheets], "sheet")]


def _filled_rows(sheet: _Sheet) -> Iterator[tuple[int, Sequence[_Cell]]]:
    return ((line, row) for line, row in _all_rows(sheet) if any(cell.value is not None for cell in row))


def _all_rows(sheet: _Sheet) -> Iterator[tuple[int, Sequence[_Cell]]]:
    sheet.reset_dimensions()  # some programs declare too few rows, and others all there can be
    count = 0
    for line, row in enumerate(sheet.iter_rows(), 1):
        count += len(row)
        if count > MAX_CELLS or line > _EXCEL_ROWS:
            raise InputError(f"more than {MAX_CELLS:,} cells or {_EXCEL_ROWS:,} rows, the limit")
        yield line, row


def _sums_its_column(cell: _Cell) -> bool:
    formula = _COLUMN_SUM.fullmatch(str(cell.value)) if cell.data_type == "f" else None
    return bool(formula and formula[1].upper() == cell.column_letter)


def _text(cell: _Cell, results: Sequence[_Cell]) -> str:
    """A cell as text. What is not a number gets a text that says why, for the error if its column is read."""
    value = cell.value
    if cell.data_type == "f":
        result = results[cell.column - 1] if cell.column <= len(results) else None
        if result is None or (result.value is None and result.data_type == "n"):
            return "=formula with no saved result"
        value = result.value
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return f"{str(value).removesuffix(' 00:00:00')} (a date or time)"
    if isinstance(value, bool) or not isinstance(value, int | float) or not Decimal(value).is_finite():
        return "" if value is None else str(value).strip()
    # As a fraction, a stored 1.234 raises no doubt about its decimal mark.
    shown = exact.number(_SHOWN.create_decimal(Decimal(value)))
    style = cell.number_format or ""
    near = _simple_fraction(shown)
    if near is not None and (cell.data_type == "f" or "?/" in style):
        shown = near
        near = None
    if "%" in re.sub(r'"[^"]*"|\\.', "", style):
        return Percentage(shown)
    if near is None:
        return str(shown)
    rounded = Rounded(shown)
    rounded.near = near
    return rounded


def _simple_fraction(shown: exact.Number) -> Fraction | None:
    """What =1/3 means, as far as 15 digits can tell."""
    if shown.denominator < 10**8 or not -(10**6) < shown < 10**6:
        return None
    simple = Fraction(shown).limit_denominator(1000)
    return simple if Fraction(_SHOWN.divide(simple.numerator, simple.denominator)) == shown else None
