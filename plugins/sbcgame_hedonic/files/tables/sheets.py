"""A row for each player with the others that it names, perhaps among the further columns of a form."""

import re
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from sbcgame.errors import excerpt
from sbcgame.text import listed
from sbcgame_hedonic.files.graphs.attributes import WEIGHTS
from sbcgame_hedonic.files.names import is_index, likeness
from sbcgame_hedonic.files.readings import Fit, Reading
from sbcgame_hedonic.files.tables.cells import SAMPLE, Row, column, is_blank, is_date, is_word, mostly
from sbcgame_hedonic.files.tables.headers import (
    CHOICES,
    DISLIKES,
    ORDINALS,
    PLAYERS,
    TIMES,
    header_fit,
    words,
)
from sbcgame_hedonic.files.tables.table import MOST_NOTES, Table

_NOBODY = ("none", "nobody", "no one", "no preference")
_ABOUT_A_CHOICE = TIMES | {*WEIGHTS, "number", "many", "why"}
_BETWEEN_NAMES = re.compile(r"[,;>|\n]")
_JOINING = re.compile(r" and | ?[&/+] ?")
_STRING = r"""(['"])((?:(?!\1).)++)\1"""
_PYTHON_LIST = re.compile(rf"\[(?:{_STRING}(?:, ?)?)*+\]")  # as pandas writes a column of lists
_AMOUNTS = {*WEIGHTS, "point"}


class Sheet(NamedTuple):
    lists: list[Row]
    """Each has its owner, and then the cells of its choices."""
    header: Row | None = None
    titled: int = 0
    """How many columns have a title that speaks of a choice."""


def read_sheet(reading: Reading, table: Table) -> Sheet:
    header, rows = _without_heading(reading, table)
    if header is None:
        if reading.source.column is not None:
            raise reading.error("--column does not apply to lists without a header")
        if all(is_date(cells[0]) and len(cells) > 1 for _, cells in rows):
            reading.asides.append("the times in column 1 are not used")
            return Sheet([Row(line, cells[1:]) for line, cells in rows])
        return Sheet(rows)
    owner = _owners(header, rows)
    choices = _choices(reading, header, rows, owner)
    lists = [
        Row(row.line, tuple(map(row.at, [owner, *choices])) + row.cells[len(header.cells) :]) for row in rows
    ]
    if all(cells[0] != "0" for _, cells in lists):  # then 0 stands for nobody
        lists = [Row(line, tuple(text for text in cells if text != "0")) for line, cells in lists]
    return Sheet(lists, header, sum(_is_choice(header.at(at)) and is_word(header.at(at)) for at in choices))


def names_in(text: str, known: Collection[str]) -> Iterator[list[str]]:
    """The ranks of a cell, each a list of names that tie. `known` has the players' likenesses."""
    text = text.rstrip(";, ")  # Microsoft Forms ends each choice with a semicolon
    if _PYTHON_LIST.fullmatch(text):
        yield from ([name] for _, name in re.findall(_STRING, text))
        return
    for piece in [text] if likeness(text) in known else map(str.strip, _BETWEEN_NAMES.split(text)):
        tie = [piece] if likeness(piece) in known else [name.strip() for name in piece.split("=")]
        spaced = [rank.split("=") for rank in "=".join(tie).split()]
        parts = [likeness(name) for rank in spaced for name in rank]
        if len(spaced) > 1 and all(map(is_index, parts)):
            yield from spaced  # as in `1: 2 3 4`
        elif all(likeness(name) in known for name in tie):
            yield tie
        elif len(spaced) > 1 and all(name in known for name in parts):
            yield from spaced
        elif all(likeness(name) in known for name in _JOINING.split(piece)):
            yield from ([name] for name in _JOINING.split(piece))
        elif not (is_blank(piece) or piece.casefold() in _NOBODY):
            yield tie


def numbered_lists(table: Table) -> tuple[list[Row], int | None] | None:
    """Lists without owners, as METIS has them: the first line is the first player's. Also their edges."""
    (line, top), *rest = rows = table.rows
    if table.owned or not all(is_index(text) for _, cells in rows[:MOST_NOTES] for text in cells):
        return None
    edges, count = None, len(rows)
    if len(top) > 1 and top[2:] in ((), ("0",)) and sum(len(cells) for _, cells in rest) == 2 * int(top[1]):
        edges = int(top[1]) if len(rest) <= int(top[0]) <= rows[-1].line + MOST_NOTES else None
    if edges or (top == (str(len(rest)),) and len(rest) > 1):
        count, rows = int(top[0]), rest
    start = int(not any("0" in cells for _, cells in rows))
    # A player who names nobody has an empty line.
    places = range(count) if count == len(rows) else [row.line - line - 1 for row in rows]
    lists = {str(start + at): Row(line, ()) for at in range(count)}
    lists |= {str(start + at): row for at, row in zip(places, rows, strict=True)}
    sound = (owner not in cells and lists.keys() >= set(cells) for owner, (_, cells) in lists.items())
    if len(lists) > count or not all(sound):
        return None
    return [Row(line, (owner, *cells)) for owner, (line, cells) in lists.items()], edges


def _without_heading(reading: Reading, table: Table) -> tuple[Row | None, list[Row]]:
    """Without a header and its title, or a first line that counts the players."""
    (line, top), *rest = rows = table.rows
    if table.above is not None:
        return table.given_header, rows
    owners, entries = {cells[0] for _, cells in rest}, sum(len(cells) - 1 for _, cells in rest)
    counts = top[0] == str(len(rest)) and top[1:] in ((), (str(entries),), (f"{entries / 2:g}",))
    if rest and counts and (top[0] in owners or "0" in owners or all(map(is_word, owners))):
        reading.leave_out("the counts", line)
        return None, rest
    at = next((at for at, row in enumerate(rows[:MOST_NOTES]) if len(row.cells) > 1), 0)
    fit = header_fit(rows[at:])
    if fit is Fit.POSSIBLE and not at and not table.owned and len(top) > 2:
        reading.warn(f"{excerpt(top)} is read as a header; --header-rows 0 or 1 settles it", line)
    elif fit is not Fit.STATED:
        return None, rows
    for title in rows[:at]:
        reading.leave_out("a title", title.line)
    return rows[at], rows[at + 1 :]


def _is_choice(title: str) -> bool:
    said = words(title)
    ordinal = not said.isdisjoint(ORDINALS) or re.fullmatch(r"#?\d+(?:st|nd|rd|th|\.)?", title.casefold())
    own = "name" in said and said.isdisjoint(CHOICES)  # as in "First name"
    return bool(said & CHOICES or ordinal) and not own and said.isdisjoint(_ABOUT_A_CHOICE)


def _share_known(texts: Sequence[str], known: Collection[str]) -> list[bool]:
    return [likeness(name) in known for text in texts for rank in names_in(text, known) for name in rank]


def _owners(header: Row, rows: list[Row]) -> int:
    """The first column that tells the rows apart, and whose names the others use."""
    width = len(header.cells)
    free = [at for at in range(min(width, MOST_NOTES)) if not at or not _is_choice(header.at(at))]
    uses = {}
    for at in free:
        texts, known = column(rows, at), {likeness(row.at(at)) for row in rows} - {""}
        if 2 * len(known) > len(rows) and not mostly(map(is_date, texts)):
            others = [to for to in range(min(width, MOST_NOTES)) if to != at]
            others = [to for to in others if _is_choice(header.at(to))] or others
            named = [row.at(to) for row in rows[:MOST_NOTES] for to in others if row.at(to) != row.at(at)]
            uses[at] = sum(_share_known(named, known))
    used = [at for at in uses if 2 * uses[at] >= max(uses.values())]
    return next((at for at in used if words(header.at(at)) & PLAYERS), used[0] if used else 0)


def _choices(reading: Reading, header: Row, rows: list[Row], owner: int) -> list[int]:
    """The columns that mostly name players, or whose title says that they do; the best first."""
    titles, settle = header.cells, "--column lists the columns of choices, with commas"
    others = [at for at in range(len(titles)) if at != owner]
    if reading.source.column is not None:
        return _asked(reading, titles, others)
    known = {likeness(row.at(owner)) for row in rows} - {""}
    worded, titled = (
        mostly(map(is_word, column(rows, owner))),
        [at for at in others if _is_choice(titles[at])],
    )
    choices, unused = [], []
    for at in others:
        texts = [row.at(at) for row in rows[:SAMPLE] if row.at(at) and row.at(at) != row.at(owner)]
        found, said, shown = _share_known(texts, known), words(titles[at]), excerpt(titles[at])
        alike = mostly((is_word(text) and not is_date(text)) == worded for text in texts)
        promised = at in titled and (any(found) or not texts or (alike and said & CHOICES and titled[1:]))
        # Numbers, such as a grade, may be players' ids by chance.
        if not said & DISLIKES and (promised or (mostly(found) and (worded or not titled))):
            choices.append(at)
            if titled and at not in titled and titles[at]:
                reading.warn(f"the column {shown} is also read as a choice; {settle}", header.line)
        elif column(rows, at):
            unused.append(at)
            if (any(found) and (worded or mostly(found))) or not said.isdisjoint(_AMOUNTS):
                what = "players" if said.isdisjoint(_AMOUNTS) else "weights"
                reading.warn(f"the column {shown} has {what}, but is left out; {settle}", header.line)
    # Titles that differ in more than a number may ask the opposite, in any language.
    if not titled and len({frozenset(words(titles[at])) for at in choices} - {frozenset()}) > 1:
        shown = listed([titles[at] for at in choices], excerpt, most=4)
        reading.warn(f"the columns {shown} are all read as choices; {settle}", header.line)
    if unused and not choices:
        cause = f"no column names players of the column {excerpt(titles[owner])}"
        if any(words(titles[at]) & DISLIKES for at in unused):
            cause += ", but for those that are not wanted"
        raise reading.error(f"{cause}; {settle}", header.line)
    if unused:
        shown = listed([titles[at] or at + 1 for at in unused], excerpt, most=4)
        reading.asides.append(f"the players are from column {excerpt(titles[owner])}; not used: {shown}")
    ranks = [_rank(titles[at]) for at in choices]
    return [at for _, at in sorted(zip(ranks, choices, strict=True))] if 0 not in ranks else choices


def _rank(title: str) -> int:
    """The number in "Choice 2" or "Second choice", or 0."""
    spelt, digits = words(title).intersection(ORDINALS), re.findall(r"\d{1,9}", title)
    return ORDINALS.index(min(spelt)) + 1 if spelt else int(digits[-1]) if digits else 0


def _asked(reading: Reading, titles: Sequence[str], others: list[int]) -> list[int]:
    places = {str(at + 1): at for at in others} | {titles[at].casefold(): at for at in others}
    asked = str(reading.source.column).strip().casefold()
    wanted = [asked] if asked in places else [title.strip() for title in asked.split(",")]
    for title in (title for title in wanted if title not in places):
        raise reading.error(f"there is no column of choices {excerpt(title)}")
    return [places[title] for title in wanted]


def by_line(reading: Reading, lists: list[Row]) -> dict[str, int]:
    """The line of each owner's list."""
    lines: dict[str, int] = {}
    for line, (owner, *_) in lists:
        if not owner or owner in lines:
            trouble = (
                f"{excerpt(owner)} has two lists, the other on line {lines[owner]}"
                if owner
                else "a list has no owner"
            )
            raise reading.error(f"{trouble}; each row is a player and then those that it names", line)
        lines[owner] = line
    return lines
