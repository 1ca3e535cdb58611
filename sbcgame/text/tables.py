"""A table as CSV, Markdown or LaTeX, in which users' text stays text."""

import os
import re
from collections.abc import Iterable, Sequence
from math import inf
from pathlib import PurePath

from sbcgame.errors import InputError, excerpt, unknown_name
from sbcgame.exact import to_text
from sbcgame.text import latex, markdown, printable

_EXTENSIONS = {".csv": "csv", ".md": "markdown", ".markdown": "markdown", ".tex": "latex"}
_NUMBER_OR_RANGE = re.compile(r"(-oo|-?\d+([./]\d+)?)(\.\.(-oo|-?\d+([./]\d+)?|\?))?", re.ASCII)

# These widths are in ems of the table's own type.
_PLAIN_GAP = 1.2  # between two columns, as LaTeX has it
_SMALL_GAP = 0.7  # the same in a table that is too wide for that
_NARROWEST_WRAP = 6  # a narrower column would save width, and break its cells into scraps
_PAGE_WIDTHS = {"footnotesize": 38, "scriptsize": 42}
_PAGE_LINES = 36  # of one tabular, which LaTeX cannot break across pages


def table_style(path: str | os.PathLike[str]) -> str:
    """The style for `render_table` that the extension of `path` asks for.

    >>> table_style("prices.tex")
    'latex'
    """
    style = _EXTENSIONS.get(PurePath(path).suffix.lower())
    if style is None:
        raise InputError(
            f"cannot tell the table's style from {excerpt(os.fspath(path))}; use .csv, .md or .tex"
        )
    return style


def render_table(header: Sequence[object], rows: Iterable[Sequence[object]], style: str) -> str:
    """The text of a table with the titles in `header` above the `rows`.

    `style` is "csv", "markdown" or "latex". None is an empty cell, and short rows are filled with them.

    >>> print(render_table(["player", "payoff"], [["Doe, Jo", 2]], "csv"), end="")
    player,payoff
    "Doe, Jo",2
    """
    styles = {"csv": _csv, "markdown": _markdown, "latex": _latex}
    if style not in styles:
        raise unknown_name("table style", style, styles)
    table = [["" if cell is None else printable(to_text(cell)) for cell in row] for row in (header, *rows)]
    width = max(map(len, table))
    return "\n".join(styles[style]([row + [""] * (width - len(row)) for row in table])) + "\n"


def _csv(table: list[list[str]]) -> list[str]:
    """The lines of a CSV file. An apostrophe keeps a spreadsheet from taking a text for a formula."""

    def cell(text: str) -> str:
        if text.lstrip().startswith(tuple("=+-@")) and not _NUMBER_OR_RANGE.fullmatch(text):
            text = "'" + text
        # A spreadsheet set to semicolons starts a new cell after each one, whatever the quotes.
        text = re.sub(r';(?=[\s"]*[=+\-@])', ";'", text)
        if re.search('[",;]', text):
            return '"' + text.replace('"', '""') + '"'
        return text

    return [",".join(map(cell, row)) for row in table]


def _markdown(table: list[list[str]]) -> list[str]:
    rows = [[markdown(text) for text in row] for row in table]
    widths = [max(3, *map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    return ["| " + " | ".join(map(str.ljust, row, widths)) + " |" for row in rows]


def _latex(table: list[list[str]]) -> list[str]:
    """One plain tabular if that fits a page. Else smaller type, and as many tabulars as it takes."""
    widths = [max(map(latex.breadth, column)) for column in zip(*table, strict=True)]
    lines = latex.engine_note(text for row in table for text in row)
    if sum(widths) + _PLAIN_GAP * len(widths) <= latex.PAGE_WIDTH:
        pieces = _tabulars(table, inf)
        if len(pieces) == 1:
            return lines + pieces[0]
        lines.append(r"\begingroup")
    else:
        size = next((s for s, page in _PAGE_WIDTHS.items() if _fit(widths, page)), "footnotesize")
        page = _PAGE_WIDTHS[size]
        lines.append(rf"\begingroup\{size}\setlength{{\tabcolsep}}{{{_SMALL_GAP / 2}em}}")
        pieces = []
        for panel in _panels(widths, page, _key_columns(table)):
            # Cells are wrapped to the greatest width at which the panel fits.
            room = next(room for room in range(page, 0, -1) if _fit((widths[at] for at in panel), page, room))
            pieces += _tabulars([[row[at] for at in panel] for row in table], room)
    for piece in pieces:
        lines += [r"\par\noindent", *piece, r"\par\medskip"]
    return [*lines, r"\endgroup"]


def _fit(widths: Iterable[float], page: float, room: float = _NARROWEST_WRAP) -> bool:
    """Whether columns of these widths fit the page side by side, if their cells are wrapped to `room`."""
    return sum(min(width, room) + _SMALL_GAP for width in widths) <= page


def _key_columns(table: list[list[str]]) -> list[int]:
    """The columns that name the rows: the first, and one more if that tells more rows apart."""
    other = max(range(len(table[0])), key=lambda at: len({(row[0], row[at]) for row in table}))
    return sorted({0, other})


def _panels(widths: list[float], page: float, keys: list[int]) -> list[list[int]]:
    """Split a wide table's columns into groups that each fit the page. Every group repeats the `keys`."""
    panels = [set(keys)]
    for column in range(len(widths)):
        if not _fit((widths[at] for at in panels[-1] | {column}), page):
            panels.append(set(keys))
        panels[-1].add(column)
    return list(map(sorted, panels))


def _tabulars(table: list[list[str]], room: float) -> list[list[str]]:
    """The table as tabulars of at most a page, each with the header. Cells are wrapped to `room` ems."""
    head, *body = ([latex.wrapped(text, room) for text in row] for row in table)
    pages: list[list[str]] = [[]]
    length = max(1, _PAGE_LINES - max(map(len, head), default=1))  # the lines that a page has for rows
    free = length
    for row in body:
        height = max(map(len, row), default=1)
        for start in range(0, height, length):  # a row may itself be longer than a page
            needed = min(length, height - start)
            if needed > free:
                pages.append([])
                free = length
            pages[-1].append(_latex_row([cell[start : start + length] for cell in row]))
            free -= needed
    opening = [rf"\begin{{tabular}}{{{'l' * len(head)}}}", r"\hline", _latex_row(head), r"\hline"]
    return [[*opening, *page, r"\hline", r"\end{tabular}"] for page in pages]


def _latex_row(cells: list[list[str]]) -> str:
    """One row of a tabular, from the lines of each cell. A negative number gets a real minus sign."""

    def cell(lines: list[str]) -> str:
        numeric = _NUMBER_OR_RANGE.fullmatch("".join(lines))
        if numeric:
            lines = [line.replace("-", "$-$").replace("$oo", r"\infty$") for line in lines]
        else:
            lines = list(map(latex.escaped, lines))
        if len(lines) < 2:
            return "".join(lines)
        return r"\vtop{" + "".join(rf"\hbox{{\strut {line}}}" for line in lines) + "}"

    return " & ".join(map(cell, cells)) + r" \\"
