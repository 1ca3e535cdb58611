"""What the rows and the summary share: the tables that they can become."""

import math
import os
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from sbcgame.errors import InputError
from sbcgame.games.game import Game
from sbcgame.surveys.experiments.measured_values import OUT_OF_TIME
from sbcgame.text.tables import render_table, table_style
from sbcgame.text.writing import write_atomically

if TYPE_CHECKING:
    from pandas import DataFrame


def cell_text(cell: object) -> object:
    if isinstance(cell, bool):
        return "true" if cell else "false"
    return cell.to_python() if isinstance(cell, Game) else cell


class Tabular:
    """A base for results that are tables. A subclass gives the `header` and the `_cells`."""

    __slots__ = ()

    @property
    def header(self) -> Sequence[str]:
        """The keys of a row."""
        raise NotImplementedError

    def _cells(self) -> Iterator[Sequence[object]]:
        raise NotImplementedError

    def _rendered(self, style: str) -> str:
        return render_table(self.header, (list(map(cell_text, row)) for row in self._cells()), style)

    def to_csv(self) -> str:
        """The table as CSV, with exact numbers. An undefined value is an empty cell."""
        return self._rendered("csv")

    def to_markdown(self) -> str:
        """The table as Markdown."""
        return self._rendered("markdown")

    def to_latex(self) -> str:
        """The table as LaTeX, which needs no package."""
        return self._rendered("latex")

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the table to `path`, a .csv, .md or .tex file. `sbcgame.save` writes JSON."""
        write_atomically(path, self._rendered(table_style(path)))

    def to_pandas(self, *, exact: bool = False) -> "DataFrame":
        """A data frame in pandas' own types, where what is undefined or out of time is missing.

        Whole numbers stay exact, and other numbers become floats.

        exact: keep the values as they are in the rows.
        """
        try:
            import pandas
        except ImportError:
            raise InputError("to_pandas needs pandas: pip install pandas") from None
        if exact:
            return pandas.DataFrame(list(map(list, self._cells())), columns=list(self.header), dtype=object)
        rows = [list(map(_native, row)) for row in self._cells()]
        frame = pandas.DataFrame(rows, columns=list(self.header), dtype=object)
        return frame.astype({key: _dtype(frame[key].tolist()) for key in frame})


def _dtype(column: list[object]) -> str:
    """The pandas type that keeps a column exact. By itself, pandas makes floats of integers with a gap."""
    kinds = {type(cell) for cell in column if cell is not None}
    longest = max((abs(cell) for cell in column if type(cell) is int), default=0)
    if kinds == {int} and longest < 1 << 63:
        return "Int64"
    if kinds in ({float}, {int, float}) and longest <= 1 << 53:
        return "Float64"
    if kinds == {bool}:
        return "boolean"
    if kinds == {str}:
        return "string"
    return "object"


def _native(cell: Any) -> object:
    """The cell with ints and floats for its sympy numbers. A number too large for a float stays as it is."""
    if cell is OUT_OF_TIME:
        return None
    if isinstance(cell, tuple):
        return tuple(map(_native, cell))
    if not hasattr(cell, "is_Integer"):
        return cell
    if cell.is_Integer:
        return int(cell)
    rounded = float(cell)
    if math.isinf(rounded) and cell.is_finite:
        return cell
    return rounded
