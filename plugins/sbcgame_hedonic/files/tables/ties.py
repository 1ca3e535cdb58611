"""Ties in brackets, as in `Ann: [Bo, Cy], Di`, `{2, 3}, 4` or `1 (2 3) 4`, become `Bo=Cy`.

Brackets are part of many names and titles too, so they make a tie only around players.
"""

import re

from sbcgame.files import Source
from sbcgame.tables import Grid, Row
from sbcgame.tables.cells import likeness
from sbcgame_hedonic.files.readings import has_parameter
from sbcgame_hedonic.files.tables.cells import is_index

_OPENING = re.compile(r"[\[({]")
_CLOSING = re.compile(r"[\])}]")
_INNERMOST = re.compile(r"(?<![^\s,;>|=\[({])[\[({]([^\[\](){}]*+)[\])}](?![^\s,;>|=\])}])")
_BETWEEN_PLAYERS = re.compile(r"[\[\](){},;>|=~\t]")
_WHOLE_LIST = re.compile(r"\[(.*)\]", re.DOTALL)


def opens_with_a_tie(source: Source) -> bool:
    """Whether a file that begins like JSON closes its brackets on the first of several lines."""
    lines = [text for _, text in source.head(2)]
    return len(lines) == 2 and lines[0][0] in "[{" and ":" not in lines[0] and not _depth(lines[0])


def _depth(text: str) -> int:
    return len(_OPENING.findall(text)) - len(_CLOSING.findall(text))


def with_ties(grid: Grid) -> Grid:
    """The grid with each tie in brackets written with equals signs, within one cell."""
    if not any(_OPENING.search("".join(row.cells)) for row in grid.rows):
        return grid
    players = _Players(grid)
    rows = [_rejoined(row, players) for row in grid.rows]
    if _brackets_enclose_lists(rows, players):
        is_plain = not any(
            len(_OPENING.findall(text)) > 1 or "'" in text for row in rows for text in row.cells
        )
        if is_plain and has_parameter(grid.source, "preferences"):
            doubt = "each list stands in brackets, and is read as best first; for a tie, write braces"
            grid.reading.warn(doubt, minor=True)
        rows = [_unwrapped(row, players) for row in rows]
    return grid.with_rows([Row(line, tuple(map(players.with_ties, cells))) for line, cells in rows])


class _Players:
    """What may be a player's name: any number, and any cell without brackets."""

    def __init__(self, grid: Grid) -> None:
        texts = {text for row in grid.rows for text in row.cells}
        self._known = {likeness(text) for text in texts if text and not _BETWEEN_PLAYERS.search(text)}
        self._owners = {row.cells[0] for row in grid.rows}

    def _is_player(self, name: str) -> bool:
        return is_index(name) or likeness(name) in self._known

    def named_in(self, text: str) -> list[str] | None:
        """The players in a text, or None if it has anything else."""
        names: list[str] = []
        for piece in _BETWEEN_PLAYERS.split(text):
            name = piece.strip(" '\"")
            is_one_name = self._is_player(name) and not re.fullmatch(r"[\d ]*", name)
            parts = [name] if is_one_name else name.split()
            if not all(map(self._is_player, parts)):
                return None
            names += parts
        return names

    def with_ties(self, text: str) -> str:
        def as_tie(group: re.Match[str]) -> str:
            members = self.named_in(group[1])
            if members is None or "'" in group[1][:1]:  # quoted names are a list of Python's
                return group[0]
            return "=".join(members)

        is_a_name = text in self._owners and not re.fullmatch(r"[\W\d]*", text) and text[:1].isalpha()
        if is_a_name and len(self.named_in(text) or ()) < 3:  # such as "Ann (2)"
            return text
        return _INNERMOST.sub(as_tie, text)


def _rejoined(row: Row, players: _Players) -> Row:
    """Join the cells again that a separator within brackets has parted."""
    cells = []
    start = 0
    while start < len(row.cells):
        end = start + 1
        depth = _depth(row.cells[start])
        while depth > 0 and end < len(row.cells):
            depth += _depth(row.cells[end])
            end += 1
        joined = ", ".join(row.cells[start:end])
        if end > start + 1 and not depth and players.named_in(joined) is not None:
            cells.append(joined)
            start = end
        else:
            cells.append(row.cells[start])
            start += 1
    return Row(row.line, tuple(cells))


def _is_whole_list(text: str, players: _Players) -> bool:
    found = _WHOLE_LIST.fullmatch(text)
    if not found or players.named_in(text) is None:
        return False
    depth = 0
    for character in found[1]:  # "[a, b], [c, d]" also begins and ends with a bracket
        depth += _depth(character)
        if depth < 0:
            return False
    return True


def _brackets_enclose_lists(rows: list[Row], players: _Players) -> bool:
    """Whether square brackets hold all that each row names, as a program would print a list."""
    has_lists = False
    for at, row in enumerate(rows):
        lists = [column for column, text in enumerate(row.cells) if _is_whole_list(text, players)]
        if lists == [len(row.cells) - 1] and lists[0] < 2:
            has_lists = True
        elif len(row.cells) > 1 and (lists or at):  # the first row may be a header
            return False
    return has_lists


def _unwrapped(row: Row, players: _Players) -> Row:
    """A row whose last cell is a whole list, with a cell for each of its ranks."""
    *owner, text = row.cells
    if not _is_whole_list(text, players) or "'" in text:
        return row
    ranks = [rank.strip() for rank in players.with_ties(text[1:-1]).split(",")]
    return Row(row.line, (*owner, *ranks))
