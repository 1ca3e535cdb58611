"""A row for each player with the others that it names, perhaps among the further columns of a form."""

import re
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from sbcgame.errors import excerpt
from sbcgame.files import Source
from sbcgame.tables import Fit, Grid, Reading, Row
from sbcgame.tables.cells import is_about, is_blank, is_date, is_word, likeness, title_words
from sbcgame.text import listed
from sbcgame_hedonic.files.graphs.attributes import WEIGHTS
from sbcgame_hedonic.files.tables.cells import MOST_NOTES, SAMPLE, is_index, mostly, without_ruling
from sbcgame_hedonic.files.tables.grids import has_owned_lists

_DISLIKES = (
    "not least dislike disliked avoid enemy enemie foe reject rejected rejection veto never apart "
    "separate negative worst hate nicht"
)
DISLIKES = frozenset(_DISLIKES.split())
"""The words of a title above those who are not wanted."""

_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")
_NOBODY = ("none", "nobody", "no one", "no preference")
_ABOUT_A_CHOICE = {*WEIGHTS, "number", "many", "why"}
_AMOUNTS = {*WEIGHTS, "point"}
_BETWEEN_NAMES = re.compile(r"[,;>|\n]")
_JOINING = re.compile(r" and | ?[&/+] ?")
_STRING = r"""(['"])((?:(?!\1).)++)\1"""
_PYTHON_LIST = re.compile(rf"\[(?:{_STRING}(?:, ?)?)*+\]")  # as pandas writes a column of lists
_SETTLE = "--column lists the columns of choices, with commas"


class Sheet(NamedTuple):
    lists: list[Row]
    """Each has its owner, and then the cells of its choices."""
    header: Row | None = None
    titled_choices: int = 0
    """How many columns have a title that speaks of a choice."""


def read_sheet(grid: Grid) -> Sheet:
    """Each player's list, without the other columns of a form and without the codes for no answer."""
    source = grid.source
    grid = _without_heading(grid)
    if grid.header is None:
        for option in ("column", "source_column", "target_column"):
            if getattr(source, option) is not None:
                raise source.error(f"--{option.replace('_', '-')} does not apply to lists without a header")
        lists = grid.without_selectors().rows
        if all(is_date(cells[0]) and len(cells) > 1 for _, cells in lists):
            grid.reading.asides.append("the times in column 1 are not used")
            lists = [Row(line, cells[1:]) for line, cells in lists]
        return Sheet(_without_codes(grid.reading, lists))

    if source.source_column is None:
        owners_at = _owner_column(grid)
    else:
        owners_at = grid.find_column(source.source_column, "--source-column")
    choices = _choice_columns(grid, owners_at)
    lists = [
        Row(row.line, tuple(map(row.at, [owners_at, *choices])) + row.cells[grid.width :])
        for row in grid.rows
    ]
    if all(row.cells[0] != "0" for row in lists):  # then 0 stands for nobody
        lists = [Row(line, tuple(text for text in cells if text != "0")) for line, cells in lists]
    titled = sum(_is_choice(grid.title(at)) and is_word(grid.title(at)) for at in choices)
    return Sheet(_without_codes(grid.reading, lists), grid.header, titled)


def _without_codes(reading: Reading, lists: list[Row]) -> list[Row]:
    source = reading.source
    if not source.missing:
        return lists
    for line, (owner, *_) in lists:
        if source.is_missing(owner):
            raise reading.error(f"the code {excerpt(owner)} of --missing is also a player", line)
    return [Row(line, tuple(text for text in cells if not source.is_missing(text))) for line, cells in lists]


def names_in(text: str, known: Collection[str]) -> Iterator[list[str]]:
    """The ranks of a cell, each a list of names that tie. `known` has the players' likenesses."""
    text = text.rstrip(";, ")  # Microsoft Forms ends each choice with a semicolon
    if _PYTHON_LIST.fullmatch(text):
        for _, name in re.findall(_STRING, text):
            yield [name]
    elif likeness(text) in known:
        yield [text]
    else:
        for piece in _BETWEEN_NAMES.split(text):
            yield from _ranks_in(piece.strip(), known)


def _ranks_in(piece: str, known: Collection[str]) -> list[list[str]]:
    """A piece is one name or tie, unless blanks or words such as "and" part it into known names."""
    tie = [piece] if likeness(piece) in known else [name.strip() for name in piece.split("=")]
    by_blanks = [rank.split("=") for rank in "=".join(tie).split()]
    parts = [likeness(name) for rank in by_blanks for name in rank]
    if len(by_blanks) > 1 and all(map(is_index, parts)):  # as in `1: 2 3 4`
        return by_blanks
    if all(likeness(name) in known for name in tie):
        return [tie]
    if len(by_blanks) > 1 and all(name in known for name in parts):
        return by_blanks
    if all(likeness(name) in known for name in _JOINING.split(piece)):
        return [[name] for name in _JOINING.split(piece)]
    if is_blank(piece) or piece.casefold() in _NOBODY:
        return []
    return [tie]


def numbered_lists(grid: Grid) -> tuple[list[Row], int | None] | None:
    """Lists without owners, in which the first line is the first player's, with their owners put in front.

    Also gives the number of edges, if a first line counts them as in METIS. None for any other grid.
    """
    rows = grid.rows
    if has_owned_lists(grid.source) or not all(
        all(map(is_index, _numbers_in(row))) for row in rows[:MOST_NOTES]
    ):
        return None
    first, *rest = rows
    edges = _metis_edges(rows)
    count = len(rows)
    if edges or (first.cells == (str(len(rest)),) and len(rest) > 1):
        count = int(first.cells[0])
        rows = rest
    rows = [
        Row(line, tuple(text for text in cells if not grid.source.is_missing(text))) for line, cells in rows
    ]
    start = 0 if any("0" in _numbers_in(row) for row in rows) else 1
    # A player who names nobody has an empty line.
    places = range(count) if count == len(rows) else [row.line - first.line - 1 for row in rows]
    lists = {str(start + at): Row(first.line, ()) for at in range(count)}
    lists |= {str(start + at): row for at, row in zip(places, rows, strict=True)}
    if len(lists) > count:
        return None
    for owner, row in lists.items():
        named = set(_numbers_in(row))
        if owner in named or not named <= lists.keys():
            return None
    return [Row(line, (owner, *cells)) for owner, (line, cells) in lists.items()], edges


def _numbers_in(row: Row) -> list[str]:
    return [part for text in row.cells for part in re.split(r",? +|[,=]", text)]


def _metis_edges(rows: list[Row]) -> int | None:
    """METIS begins with the numbers of nodes and edges, and perhaps a 0 for no weights."""
    first, *rest = rows
    if len(first.cells) < 2 or first.cells[2:] not in ((), ("0",)) or not all(map(is_index, first.cells)):
        return None
    nodes, edges = map(int, first.cells[:2])
    lists_each_twice = sum(len(row.cells) for row in rest) == 2 * edges
    return edges if lists_each_twice and len(rest) <= nodes <= rows[-1].line + MOST_NOTES else None


def sheet_header_fit(grid: Grid) -> Fit:
    """How surely the first row has titles. One whose first cell comes again within a tie has none."""
    fit = grid.header_fit()
    owner = grid.rows[0].cells[0]
    ties = (text for row in grid.rows[1:SAMPLE] for text in row.cells if "=" in text)
    if fit and any(owner in map(str.strip, tie.split("=")) for tie in ties):
        return Fit.NO
    return fit


def _without_heading(grid: Grid) -> Grid:
    """Set apart a header and its title, or a first line that counts the players."""
    first, *rest = grid.rows
    if grid.above is not None:
        return grid.under(grid.given_header, grid.rows)
    owners = {row.cells[0] for row in rest}
    entries = sum(len(row.cells) - 1 for row in rest)
    are_counts = first.cells[0] == str(len(rest)) and first.cells[1:] in (
        (),
        (str(entries),),
        (f"{entries / 2:g}",),
    )
    if rest and are_counts and (first.cells[0] in owners or "0" in owners or all(map(is_word, owners))):
        grid.reading.leave_out("the counts", first.line)
        return grid.under(None, rest)

    at = next((at for at, row in enumerate(grid.rows[:MOST_NOTES]) if len(row.cells) > 1), 0)
    fit = sheet_header_fit(grid.with_rows(grid.rows[at:]))
    if fit is Fit.POSSIBLE and not at and len(first.cells) > 2 and not has_owned_lists(grid.source):
        doubt = f"{excerpt(first.cells)} is read as a header; --header-rows 0 or 1 settles it"
        grid.reading.warn(doubt, first.line)
    elif fit is not Fit.STATED:
        return grid.under(None, grid.rows)
    for title in grid.rows[:at]:
        grid.reading.leave_out("a title", title.line)
    return grid.under(grid.rows[at], _answers(grid.reading, grid.rows[at + 1 :]))


def _answers(reading: Reading, rows: list[Row]) -> list[Row]:
    """The rows below a form's titles, without those that its export or a spreadsheet has added."""
    rows = without_ruling(rows)
    if len(rows) > 2 and rows[1].cells[0].startswith('{"ImportId"'):  # as Qualtrics has them
        reading.leave_out("the questions, above their ids", rows[0].line)
        rows = rows[2:]
    if len(rows) > 2 and Source.is_summary(rows[-1].cells[0]) and reading.source.totals != "keep":
        label = rows[-1].cells[0]
        is_named = any(label in row.cells for row in rows[:-1])
        if not is_named and not any(map(is_word, rows[-1].cells[1:])) and len(rows[-1].cells) > 1:
            if reading.source.totals is None:
                doubt = f"{excerpt(label)} is left out as a total; --totals drop or --totals keep settles it"
                reading.warn(doubt, rows[-1].line, minor=True)
            rows = rows[:-1]
    return rows


def _is_choice(title: str) -> bool:
    words = title_words(title)
    if is_about(title, "time") or words & _ABOUT_A_CHOICE:
        return False
    if is_about(title, "choice"):
        return True
    is_ordinal = words.intersection(_ORDINALS) or re.fullmatch(r"#?\d+(?:st|nd|rd|th|\.)?", title.casefold())
    return bool(is_ordinal) and "name" not in words  # which "First name" is not


def _are_known(texts: Sequence[str], known: Collection[str]) -> list[bool]:
    """For each name in the texts, whether it is a player's."""
    return [likeness(name) in known for text in texts for rank in names_in(text, known) for name in rank]


def _owner_column(grid: Grid) -> int:
    """The first column that tells the rows apart, and whose names the others use."""
    columns = range(min(grid.width, MOST_NOTES))
    choices = [at for at in columns if _is_choice(grid.title(at))]
    uses = {}
    for at in columns:
        if at and at in choices:
            continue
        known = set(map(likeness, grid.column(at))) - {""}
        if 2 * len(known) > len(grid.rows) and not mostly(map(is_date, grid.filled(at))):
            others = [to for to in choices if to != at] or [to for to in columns if to != at]
            named = [
                row.at(to) for row in grid.rows[:MOST_NOTES] for to in others if row.at(to) != row.at(at)
            ]
            uses[at] = sum(_are_known(named, known))
    used = [at for at in uses if 2 * uses[at] >= max(uses.values())]
    titled = [at for at in used if is_about(grid.title(at), "player")]
    return (titled or used or [0])[0]


def _choice_columns(grid: Grid, owners_at: int) -> list[int]:
    """The columns that mostly name players, or whose title says that they do; the best choice first."""
    others = [at for at in range(grid.width) if at != owners_at]
    asked = grid.source.target_column or grid.source.column
    if asked is not None:
        return _asked_columns(grid, others, str(asked))
    others = [at for at in others if at not in grid.selectors]
    titled = [at for at in others if _is_choice(grid.title(at))]
    choices = [at for at in others if _holds_choices(grid, at, owners_at, titled)]
    unused = [at for at in others if at not in choices and grid.filled(at)]

    # Titles that differ in more than a number may ask the opposite, in any language.
    questions = {frozenset(title_words(grid.title(at))) for at in choices} - {frozenset()}
    if not titled and len(questions) > 1:
        doubt = f"the columns {listed(choices, grid.shown, most=4)} are all read as choices"
        grid.reading.warn(f"{doubt}; {_SETTLE}", grid.header_line)
    if unused and not choices:
        cause = f"no column names players of the column {grid.shown(owners_at)}"
        if any(title_words(grid.title(at)) & DISLIKES for at in unused):
            cause += ", but for those that are not wanted"
        raise grid.reading.error(f"{cause}; {_SETTLE}", grid.header_line)
    if unused:
        shown = listed(unused, grid.shown, most=4)
        grid.reading.asides.append(f"the players are from column {grid.shown(owners_at)}; not used: {shown}")
    ranks = {at: _rank(grid.title(at)) for at in choices}
    return sorted(choices, key=ranks.__getitem__) if all(ranks.values()) else choices


def _holds_choices(grid: Grid, at: int, owners_at: int, titled: list[int]) -> bool:
    """Decide for one column, and warn where its title and its cells disagree. `titled` speak of choices."""
    title = grid.title(at)
    words = title_words(title)
    known = set(map(likeness, grid.column(owners_at))) - {""}
    owners_have_names = mostly(map(is_word, grid.filled(owners_at)))
    texts = [row.at(at) for row in grid.rows[:SAMPLE] if row.at(at) not in ("", row.at(owners_at))]
    texts = [text for text in texts if not grid.source.is_missing(text)]
    are_known = _are_known(texts, known)

    are_like_owners = mostly((is_word(text) and not is_date(text)) == owners_have_names for text in texts)
    is_one_of_several = is_about(title, "choice") and len(titled) > 1
    by_title = at in titled and (any(are_known) or not texts or (are_like_owners and is_one_of_several))
    # Numbers, such as a grade, may be players' ids by chance.
    by_cells = mostly(are_known) and (owners_have_names or not titled)
    column = f"the column {excerpt(title)}"
    if (by_title or by_cells) and not words & DISLIKES:
        if titled and at not in titled and title:
            grid.reading.warn(f"{column} is also read as a choice; {_SETTLE}", grid.header_line)
        return True
    if words & _AMOUNTS and grid.filled(at):
        grid.reading.warn(f"{column} has weights, but is left out; {_SETTLE}", grid.header_line)
    elif any(are_known) and (owners_have_names or mostly(are_known)):
        grid.reading.warn(f"{column} has players, but is left out; {_SETTLE}", grid.header_line)
    return False


def _rank(title: str) -> int:
    """The number in "Choice 2" or "Second choice", or 0."""
    ordinals = title_words(title).intersection(_ORDINALS)
    if ordinals:
        return _ORDINALS.index(min(ordinals)) + 1
    digits = re.findall(r"\d{1,9}", title)
    return int(digits[-1]) if digits else 0


def _asked_columns(grid: Grid, others: list[int], asked: str) -> list[int]:
    """The columns that the user has listed with commas. One title may have commas of its own."""
    places = {str(at + 1): at for at in others} | {grid.title(at).casefold(): at for at in others}
    asked = asked.strip().casefold()
    wanted = [asked] if asked in places else [title.strip() for title in asked.split(",")]
    for title in wanted:
        if title not in places:
            raise grid.reading.error(f"there is no column of choices {excerpt(title)}")
    return [places[title] for title in wanted]


def lines_by_owner(reading: Reading, lists: list[Row]) -> dict[str, int]:
    """The line of each owner's list. Raises InputError unless each list has an owner of its own."""
    layout = "each row is a player and then those that it names"
    lines: dict[str, int] = {}
    for line, (owner, *_) in lists:
        if not owner:
            raise reading.error(f"a list has no owner; {layout}", line)
        if owner in lines:
            cause = f"{excerpt(owner)} has two lists, the other on line {lines[owner]}"
            raise reading.error(f"{cause}; {layout}; of several surveys, --where keeps one", line)
        lines[owner] = line
    return lines


def first_lists(lists: list[Row]) -> list[str]:
    """The first lists in words, for a refusal to show."""
    return [
        f"{excerpt(owner)} names {listed(list(filter(None, named)), excerpt, most=3) or 'nobody'}"
        for _, (owner, *named) in lists[:2]
    ]
