"""The numbers and labels of a pandas data frame. Iterating over one would give its columns' labels."""

import sys
import warnings
from collections.abc import Sized
from typing import TYPE_CHECKING, Any, TypeGuard

import attrs

from sbcgame.errors import InputError, excerpt

if TYPE_CHECKING:
    from pandas import DataFrame


def is_frame(given: object) -> "TypeGuard[DataFrame]":
    """It imports nothing: there can be no data frame unless pandas is loaded."""
    return isinstance(given, getattr(sys.modules.get("pandas"), "DataFrame", ()))


def only_line(frame: "DataFrame") -> list[object]:
    """The entries of its one row or one column. Raises InputError for any other shape."""
    row_labels, column_labels, columns = _contents(frame)
    if 1 not in (len(row_labels), len(column_labels)):
        shape = f"{len(row_labels):,} rows and {len(column_labels):,} columns"
        raise InputError(f"expected one row or one column, but the data frame has {shape}")
    return [entry for column in columns for entry in column]


def rows(frame: "DataFrame") -> list[tuple[object, ...]]:
    """Its rows. If the columns have the rows' labels, they are put in that order and a blank diagonal is 0.

    Raises InputError if the two share only some labels, as a misspelt name would shift the numbers.
    """
    row_labels, column_labels, columns = _contents(frame)
    if sorted(row_labels) == sorted(column_labels) and len(set(row_labels)) == len(row_labels):
        by_label = dict(zip(column_labels, columns, strict=True))
        columns = [by_label[label] for label in row_labels]
        for at, column in enumerate(columns):
            if str(column[at]) in ("nan", "<NA>", "None"):
                column[at] = 0
    elif not _are_numbered(column_labels):  # as sizes are
        if not set(row_labels).isdisjoint(column_labels):
            odd = excerpt(
                min(set(row_labels) ^ set(column_labels), default=max(row_labels, key=row_labels.count))
            )
            raise InputError(f"the data frame needs {odd} once among its rows and once among its columns")
        if len(row_labels) == len(column_labels) and not _columns_are_players(row_labels, columns):
            warnings.warn(
                "the columns are labelled otherwise than the rows, and taken in order", stacklevel=2
            )
    return list(zip(*columns, strict=True))


def name_players(game: Any, parameter: str, frame: "DataFrame", converted: object) -> None:
    """The labels of a model's first parameter name the players, unless the user does."""
    labels, column_labels, columns = _contents(frame)
    count = len(converted) if isinstance(converted, Sized) else None
    if count == len(column_labels) and (len(labels) == 1 < count or _columns_are_players(labels, columns)):
        labels = column_labels
    if len(labels) != count or _are_positions(labels):
        return
    fields = [field.name for field in attrs.fields(type(game)) if field.metadata.get("per_player")]
    first = next((name for name in fields if name != "names"), None)
    names = getattr(game, "names", None)
    if parameter == first and names is None:
        object.__setattr__(game, "names", tuple(labels))
        return
    # Other names may replace the first parameter's labels, but not the same ones in another order.
    replaced = parameter == "names" or (parameter == first and sorted(names or ()) != sorted(labels))
    if not replaced and list(names or ()) != labels:
        raise InputError(f"{parameter}: the data frame's labels must be the players' names, in their order")


def _contents(frame: "DataFrame") -> tuple[list[str], list[str], list[list[Any]]]:
    """The rows' labels, which a first column of names may give; the columns' labels; and the columns."""
    # Each column keeps its own type: next to a float, a long integer would be rounded.
    arrays = (column.array for _, column in frame.items())
    columns = [list(array) if "float" in str(array.dtype).lower() else array.tolist() for array in arrays]
    row_labels = _labels(frame.index)
    column_labels = _labels(frame.columns)
    named = len(columns) > 1 and all(isinstance(name, str) and name[:1].isalpha() for name in columns[0])
    if named and all(map(str.isdecimal, row_labels)):
        return columns[0], column_labels[1:], columns[1:]
    return row_labels, column_labels, columns


def _labels(axis: "DataFrame") -> list[str]:
    return [str(int(label) if isinstance(label, float) and label.is_integer() else label) for label in axis]


def _are_positions(labels: list[str]) -> bool:
    return labels == list(map(str, range(len(labels))))


def _are_numbered(labels: list[str]) -> bool:
    """Whether they count from 0, or end in 1, 2, 3 and so on."""
    return _are_positions(labels) or all(label.endswith(str(at)) for at, label in enumerate(labels, 1))


def _columns_are_players(row_labels: list[str], columns: list[list[Any]]) -> bool:
    """Whether it is a square with a zero diagonal and unnamed rows.

    So is a matrix that was read from a file with names above it only.
    """
    square = _are_positions(row_labels) and len(row_labels) == len(columns) > 1
    return square and all(str(column[at]) in ("0", "0.0") for at, column in enumerate(columns))
