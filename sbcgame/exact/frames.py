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
    return isinstance(given, getattr(sys.modules.get("pandas"), "DataFrame", ()))


def only_line(frame: "DataFrame") -> list[object]:
    down, across, columns = _parts(frame)
    if 1 not in (len(down), len(across)):
        shape = f"{len(down):,} rows and {len(across):,} columns"
        raise InputError(f"expected one row or one column, but the data frame has {shape}")
    return [entry for column in columns for entry in column]


def rows(frame: "DataFrame") -> list[tuple[object, ...]]:
    down, across, columns = _parts(frame)
    if sorted(down) == sorted(across) and len(set(down)) == len(down):
        columns = list(map(dict(zip(across, columns, strict=True)).__getitem__, down))
        for at, column in enumerate(columns):
            column[at] = 0 if str(column[at]) in ("nan", "<NA>", "None") else column[at]
    elif not _are_numbered(across):  # as sizes are
        if not set(down).isdisjoint(across):
            odd = excerpt(min(set(down) ^ set(across), default=max(down, key=down.count)))
            raise InputError(f"the data frame needs {odd} once among its rows and once among its columns")
        if len(down) == len(across) and not _columns_are_players(down, columns):
            warnings.warn(
                "the columns are labelled otherwise than the rows, and taken in order", stacklevel=2
            )
    return list(zip(*columns, strict=True))


def name_players(game: Any, parameter: str, frame: "DataFrame", converted: object) -> None:
    """The labels of a model's first parameter name the players, unless the user does."""
    labels, across, columns = _parts(frame)
    count = len(converted) if isinstance(converted, Sized) else None
    if count == len(across) and (len(labels) == 1 < count or _columns_are_players(labels, columns)):
        labels = across
    if len(labels) != count or _are_positions(labels):
        return
    fields = [field.name for field in attrs.fields(type(game)) if field.metadata.get("per_player")]
    first, names = next((name for name in fields if name != "names"), None), getattr(game, "names", None)
    if parameter == first and names is None:
        object.__setattr__(game, "names", tuple(labels))
        return
    # Other names may replace the first parameter's labels, but not the same ones in another order.
    replaced = parameter == "names" or (parameter == first and sorted(names or ()) != sorted(labels))
    if not replaced and list(names or ()) != labels:
        raise InputError(f"{parameter}: the data frame's labels must be the players' names, in their order")


def _parts(frame: "DataFrame") -> tuple[list[str], list[str], list[list[Any]]]:
    """The rows' labels, which a first column of names may give; the columns' labels; and the columns."""
    # Each column keeps its own type: next to a float, a long integer would be rounded.
    arrays = (column.array for _, column in frame.items())
    columns = [list(array) if "float" in str(array.dtype).lower() else array.tolist() for array in arrays]
    down, across = _labels(frame.index), _labels(frame.columns)
    named = len(columns) > 1 and all(isinstance(name, str) and name[:1].isalpha() for name in columns[0])
    if named and all(map(str.isdecimal, down)):
        return columns[0], across[1:], columns[1:]
    return down, across, columns


def _labels(axis: "DataFrame") -> list[str]:
    return [str(int(label) if isinstance(label, float) and label.is_integer() else label) for label in axis]


def _are_positions(labels: list[str]) -> bool:
    return labels == list(map(str, range(len(labels))))


def _are_numbered(labels: list[str]) -> bool:
    return _are_positions(labels) or all(label.endswith(str(at)) for at, label in enumerate(labels, 1))


def _columns_are_players(down: list[str], columns: list[list[Any]]) -> bool:
    """As in a matrix that was read from a file with names above it only."""
    square = _are_positions(down) and len(down) == len(columns) > 1
    return square and all(str(column[at]) in ("0", "0.0") for at, column in enumerate(columns))
