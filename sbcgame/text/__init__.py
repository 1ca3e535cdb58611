"""Short lists, and users' text made harmless for where it is written."""

import re
from collections.abc import Callable, Sequence
from typing import TypeVar

from sbcgame.limits import in_full

__all__ = ["counted", "listed", "printable"]

T = TypeVar("T")

# Markup, an underscore that is not within a word, and what would turn an address into a link.
_MARKDOWN_SPECIAL = re.compile(r"[\\`*\[\]<>|&~$@]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.")


def listed(things: Sequence[T], show: Callable[[T], str] = str, most: int = 12) -> str:
    """The first `most` of the `things`, each as `show` writes it, and how many more there are.

    >>> listed(range(5), most=3)
    '0, 1, 2, ... 2 more'
    """
    more = f", ... {len(things) - most:,} more" if len(things) > most else ""
    return ", ".join(map(show, things[:most])) + more


def counted(count: int, noun: str, plural: str = "") -> str:
    """The `count` with its `noun`. Give `plural` where that is not the noun with an s.

    >>> counted(1, "bin"), counted(1200, "entry", "entries")
    ('1 bin', '1,200 entries')
    """
    if count != 1:
        noun = plural or noun + "s"
    return f"{count:,} {noun}"


def printable(text: object) -> str:
    r"""`text` as one line, with control characters spelled out so that they cannot drive a terminal.

    >>> print(printable("two\nlines"))
    two\nlines
    """
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in in_full(str, text))


def markdown(text: object) -> str:
    """`text` escaped so that Markdown shows it as it is."""
    return _MARKDOWN_SPECIAL.sub(r"\\\g<0>", printable(text))


def html(text: object) -> str:
    """`text` escaped so that a page or a notebook shows it as it is."""
    from html import escape

    # A notebook would typeset what stands between two dollar signs.
    return escape(printable(text)).replace("$", "<span>$</span>")


def html_table(rows: Sequence[Sequence[object]], caption: str = "", header: Sequence[str] = ()) -> str:
    def row(cells: Sequence[object], tag: str) -> str:
        return "<tr>" + "".join(f'<{tag} style="text-align:left">{html(c)}</{tag}>' for c in cells) + "</tr>"

    head = row(header, "th") if header else ""
    return f"<table><caption>{html(caption)}</caption>{head}{''.join(row(r, 'td') for r in rows)}</table>"
