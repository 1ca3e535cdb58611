"""Writing rows as they come. They wait in a temporary file, and the output is then replaced in one step."""

import json
import os
from collections.abc import Sequence
from functools import partial
from itertools import chain
from typing import IO

from sbcgame.errors import InputError
from sbcgame.results.plain_data import document_of
from sbcgame.surveys.experiments.exports import cell_text
from sbcgame.surveys.experiments.plain_data import write_experiment, write_row
from sbcgame.surveys.experiments.table import Experiment, Row
from sbcgame.text.tables import render_table, table_style
from sbcgame.text.writing import destination, is_stream, write_atomically

_ROWS_AT_ONCE = 500  # rendered together; more would line up longer stretches of a table, and take memory
_HEADER_LINES = {"csv": 1, "markdown": 2, "latex": 0}  # each of LaTeX's tabulars has its own


def output_style(given: str | os.PathLike[str]) -> str:
    """The format that the output's name asks for. A path that cannot be written is refused at once."""
    path = destination(given)
    streamed = is_stream(path)
    if not streamed and not os.access(path if path.exists() else path.parent, os.W_OK):
        raise InputError(f"cannot write {path}: it is read-only")
    if path.suffix.lower() == ".json" or (streamed and not path.suffix):
        return "json"
    try:
        return table_style(path)
    except InputError as error:
        raise InputError(f"{error}, or .json") from None


class RowWriter:
    """Collects rows in the temporary `file`, until `finish` writes them all to `path`."""

    def __init__(self, path: str | os.PathLike[str], header: Sequence[str], file: IO[bytes]) -> None:
        self._path = path
        self._header = header
        self._file = file
        self._style = output_style(path)
        self._waiting: list[list[object]] = []

    def _write(self, text: str) -> None:
        try:
            self._file.write(text.encode())
        except OSError as error:
            raise InputError(f"cannot keep the rows in a temporary file: {error.strerror}") from None

    def append(self, row: Row) -> None:
        if self._style == "json":
            separator = ",\n" if self._file.tell() else "\n"
            self._write(separator + json.dumps(write_row(row)))
            return
        self._waiting.append([cell_text(row[key]) for key in self._header])
        if len(self._waiting) == _ROWS_AT_ONCE:
            self._render()

    def _render(self) -> None:
        """Write the waiting rows as a table. Only the first such table keeps its header."""
        if self._waiting:
            text = render_table(self._header, self._waiting, self._style)
            if self._file.tell():
                text = text.split("\n", _HEADER_LINES[self._style])[-1]
            self._write(text)
            self._waiting.clear()

    def finish(self, table: Experiment) -> None:
        """Write the output. In JSON, the rows take the place of the null that ends the `table`'s document."""
        self._render()
        head = tail = b""
        if self._style == "json":
            without_rows = json.dumps(document_of("experiment", write_experiment(table)))
            head = without_rows.removesuffix("null}").encode() + b"["
            tail = b"\n]}\n"
        self._file.seek(0)
        write_atomically(self._path, chain([head], iter(partial(self._file.read, 2**16), b""), [tail]))
