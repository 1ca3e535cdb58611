"""All entries. Importing a module enters those that it defines."""

from standing import classes, group_moves, rules, single_moves  # noqa: F401
from standing.entry import ENTRIES

__all__ = ["ENTRIES"]
