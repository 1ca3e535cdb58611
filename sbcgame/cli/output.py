"""What commands print. Users' text is never read as markup or as terminal codes."""

import json
import sys
from collections.abc import Sequence
from contextlib import AbstractContextManager

from sbcgame.limits import in_full
from sbcgame.progress import showing_progress
from sbcgame.text import printable

__all__ = ["print_json", "print_table", "progress", "say", "warn"]


def say(*lines: object) -> None:
    """Print each of the `lines`, with control characters spelled out. With none, print an empty line.

    >>> say("Stable.", 3)
    Stable.
    3
    """
    for line in lines or [""]:
        print(printable(line))


def warn(line: object) -> None:
    """Like `say` for one `line`, to standard error.

    >>> warn("sbcgame: warning: one index is left out")
    """
    print(printable(line), file=sys.stderr)


def print_json(data: object) -> None:
    """Print `data`, which is made of dicts, lists, strings and numbers, as one line of JSON.

    >>> print_json({"welfare": "1/2"})
    {"welfare": "1/2"}
    """
    print(in_full(json.dumps, data))


def print_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """Aligned columns that are never wrapped or cut, as a cut number would be a wrong one.

    `header` has the titles, and each of the `rows` has a cell for each title.

    >>> print_table(["player", "payoff"], [["Ann", 2]])
    player  payoff
    ------  ------
    Ann     2
    """
    from rich.cells import cell_len

    lines = [[printable(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    for line in lines:
        cells = zip(line, widths, strict=True)
        print("  ".join(cell + " " * (width - cell_len(cell)) for cell, width in cells).rstrip())


def progress(title: str) -> AbstractContextManager[None]:
    """If the block takes long, show the `title` and what it passes to `clock.report`, as questions do.

    >>> from sbcgame import clock
    >>> with progress("counting"):
    ...     clock.report("half done")
    """
    return showing_progress(title)
