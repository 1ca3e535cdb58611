"""Converters for what bins earn."""

from collections.abc import Mapping
from typing import TypeAlias

from sbcgame import InputError, exact
from sbcgame.exact import Number
from sbcgame.parameters import table_of

__all__: list[str] = []

Table: TypeAlias = tuple[tuple[Number, ...], ...]


def amount(given: object) -> Number:
    """An exact number that is zero or more. Raises InputError for anything else."""
    found = exact.number(given)
    if found < 0:
        raise InputError(f"{found} is below zero")
    return found


def price_list(given: object, width: int | None, layout: str) -> Table:
    """A sorted table of amounts, each row of which ends in an earning. A mapping has the earnings as values.

    All rows have `width` entries, or without it as many as the first. `layout` tells the user, in an
    InputError, what a row should hold.
    """
    if isinstance(given, Mapping):
        given = [(*key, earned) if isinstance(key, tuple) else (key, earned) for key, earned in given.items()]
    try:
        rows = table_of(amount)(given)
    except InputError as error:
        raise InputError(f"{error}; give rows of {layout}") from None
    if not rows or any(len(row) != (width or len(rows[0])) or len(row) < 2 for row in rows):
        raise InputError(f"give rows of {layout}")
    return tuple(sorted(rows))
