"""How a result is set out: its answer, its example, and then what it covers and assumes."""

from collections.abc import Sequence
from typing import NamedTuple

import attrs

from sbcgame.text import html, html_table, printable


class Table(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[str]]

    def lines(self) -> list[str]:
        """Aligned columns that are never cut, as a cut number would be a wrong one."""
        cells = [[printable(cell) for cell in row] for row in (self.header, *self.rows)]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        cells.insert(1, ["-" * width for width in widths])
        return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]

    def html(self) -> str:
        return html_table(self.rows, header=self.header).replace("<table>", '<table style="margin-left:0">')


@attrs.frozen
class Readable:
    """A result's text. `answer` is one short sentence, and `code` is its example as Python.

    `details` go on about the example or the answer. `scope` says what the answer covers and assumes.
    """

    answer: str
    code: str = ""
    details: Sequence[str] = ()
    table: Table | None = None
    scope: Sequence[str] = ()

    def lines(self) -> list[str]:
        lines = [self.answer]
        if self.code:
            lines.append(self.code)
        lines += self.details
        if self.table is not None:
            lines += self.table.lines()
        return [*lines, *self.scope]

    def html(self, picture: str = "") -> str:
        """For a notebook. `picture` is the example as SVG, or as other HTML."""
        parts = [f'<p style="text-align:left"><strong>{html(self.answer)}</strong></p>']
        if self.code:
            parts.append(f'<pre style="white-space:pre-wrap"><code>{html(self.code)}</code></pre>')
        if picture:
            parts.append(f'<div style="overflow-x:auto;margin:.5em 0">{picture}</div>')
        parts += map(_paragraph, self.details)
        if self.table is not None:
            parts.append(self.table.html())
        # Smaller and beside a rule, so that it stands apart from the notebook's own prose.
        style = "font-size:.9em;margin-top:.6em;padding-left:.7em;border-left:3px solid #8884"
        parts.append(f'<div style="{style}">{"".join(map(_paragraph, self.scope))}</div>')
        return f"<div>{''.join(parts)}</div>"


class ReadableAnswer:
    """A result about one game. `print` and a notebook show all of it, and an f-string only its sentence."""

    __slots__ = ()

    def _readable(self) -> Readable:
        raise NotImplementedError

    def _sentence(self) -> str:
        """The answer without its example, to stand within other text."""
        return repr(self)

    def _picture(self) -> str:
        """The example as SVG, if it is drawn."""
        return ""

    def __format__(self, specification: str) -> str:
        return format(self._sentence(), specification)

    def __str__(self) -> str:
        return "\n".join(map(printable, self._readable().lines()))

    def _repr_html_(self) -> str:
        return self._readable().html(self._picture())


def capitalized(text: str) -> str:
    """Unlike `str.capitalize`, it leaves the names within the text as they are."""
    return text[:1].upper() + text[1:]


def _paragraph(text: str) -> str:
    return f'<p style="text-align:left;margin:.3em 0">{html(text.strip())}</p>'


def scope_lines(domain: str, checks: str = "", assumptions: Sequence[str] = ()) -> list[str]:
    """The games of a domain on one line, and each of its further clauses on a line of its own.

    A domain names its games, then their payoff rule and welfare, then its caveats, with "; " between them.
    """
    games, *caveats = domain.split("; ")
    if caveats and " welfare" in caveats[0] and "assuming" not in caveats[0]:
        games += f"; {caveats.pop(0)}"
    lines = [f"Covers: {games}."]
    lines += [f"Caveat: {caveat}." for caveat in dict.fromkeys([*caveats, *assumptions])]
    if checks:
        lines.append(f"Checks: {checks}.")
    return lines
