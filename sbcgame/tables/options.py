"""The options that pick a file's rows, columns and codes, and that not every format can follow."""

import re
from collections.abc import Iterable, Mapping

from sbcgame.errors import InputError, excerpt

PICKING_OPTIONS = ("source_column", "target_column", "where", "missing", "totals")

_BEFORE_A_CONDITION = re.compile(r",(?=[^,=]*=)")  # any other comma is part of a value


class PickingOptions:
    """Their values, checked. It notes which a format has looked at, so that none is ignored in silence."""

    def __init__(self, given: Mapping[str, object] | None = None) -> None:
        given = given or {}
        self.source_column = _column(given.get("source_column"))
        self.target_column = _column(given.get("target_column"))
        self.where = _conditions(given.get("where"))
        self.missing = _codes(given.get("missing"))
        self.totals = _totals(given.get("totals"))
        self.unheeded = set(given)
        # These ask for what a format does anyway.
        if not self.missing:
            self.unheeded.discard("missing")
        if self.totals == "keep":
            self.unheeded.discard("totals")


def _column(given: object) -> str | None:
    return None if given is None else str(given).strip()


def _totals(given: object) -> str | None:
    if given is None:
        return None
    if given not in ("drop", "keep"):
        raise InputError(f"--totals is drop or keep, not {excerpt(given)}")
    return str(given)


def _texts(given: object) -> list[str]:
    """One value or several, as stripped text."""
    if isinstance(given, Iterable) and not isinstance(given, str | bytes):
        return [str(each).strip() for each in given]
    return [str(given).strip()]


def _codes(given: object) -> tuple[str, ...] | None:
    if given is None:
        return None
    if given is False or (isinstance(given, str) and given.strip() == "none"):
        return ()
    codes = _texts(given.split(",") if isinstance(given, str) else given)
    if not all(codes):
        raise InputError(f"--missing lists codes, as 9,10 does, or is none; not {excerpt(given)}")
    return tuple(codes)


def _conditions(given: object) -> dict[str, list[str]]:
    """For each column, the values of which a row must have one."""
    if given is None:
        return {}
    if isinstance(given, Mapping):
        return {str(column).strip(): _texts(values) for column, values in given.items()}
    conditions: dict[str, list[str]] = {}
    for text in _texts(given):
        for condition in _BEFORE_A_CONDITION.split(text):
            column, equals, value = condition.partition("=")
            if not equals or not column.strip():
                raise InputError(f"--where is a column and its value, as in wave=2; not {excerpt(given)}")
            conditions.setdefault(column.strip(), []).append(value.strip())
    return conditions
