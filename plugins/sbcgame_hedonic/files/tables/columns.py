"""Which columns of an edge list hold its players and its weights."""

from collections.abc import Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from sbcgame.errors import excerpt
from sbcgame.files import Source
from sbcgame.text import listed
from sbcgame_hedonic.files.graphs.attributes import WEIGHTS
from sbcgame_hedonic.files.names import is_index
from sbcgame_hedonic.files.readings import Reading
from sbcgame_hedonic.files.tables.cells import (
    SAMPLE,
    SIGNS,
    Row,
    are_times,
    column,
    count_up,
    is_date,
    is_word,
    mostly,
)
from sbcgame_hedonic.files.tables.headers import CHOICES, DISLIKES, PLAYERS, TIMES, named_ends, words

ARROWS = {"->": True, "-->": True, "→": True, "--": False, "<->": False}
KINDS = {"directed": True, "undirected": False} | ARROWS
_MOST_SEARCHED = 8
_NUMBERING = ("", "id", "index", "#", "key")


class Columns(NamedTuple):
    ends: tuple[int, int]
    weight: int | None
    kind: int | None
    """The one that says Directed or Undirected, as Gephi's does, or has an arrow."""
    width: int


class _Sample:
    def __init__(self, header: Sequence[str] | None, rows: list[Row], width: int) -> None:
        self.header, self.rows = header, rows
        self.titles = [*(title.casefold() for title in header or ()), *[""] * width][:width]
        self.cells = [column(rows, at) for at in range(min(width, SAMPLE))]

    def shown(self, at: int) -> str:
        return excerpt(self.header[at]) if self.header and self.titles[at] else str(at + 1)

    def is_time(self, at: int) -> bool:
        texts, titled = self.cells[at], (self.titles[at] == "t" and at != 1) or words(self.titles[at]) & TIMES
        return bool(texts) and (
            are_times(texts) or bool(titled and mostly(text[0].isdigit() for text in texts))
        )

    def numbers_rows(self, at: int) -> bool:
        untitled = self.header is not None and (self.titles[at] in _NUMBERING or "unnamed" in self.titles[at])
        return untitled and count_up(self.cells[at])

    def is_numeric(self, at: int) -> bool:
        texts = self.cells[at]
        return any(map(Source.is_numeral, texts)) or ("+" in texts and SIGNS.keys() >= set(texts))


def find_columns(reading: Reading, header: Sequence[str] | None, rows: list[Row], konect: bool) -> Columns:
    widths = [len(cells) for _, cells in rows if len(cells) > 1]
    width = len(header) if header else max(widths, default=1)
    if width < 2:
        raise reading.error(
            f"an edge list has two players in each row, but its {len(rows):,} rows have one cell"
        )
    if not header and not konect and 2 * widths.count(width) < len(widths) and reading.source.column is None:
        line, cells = next(row for row in rows if len(row.cells) == width)
        cause = f"{excerpt(' '.join(cells))} has {width} cells, where most rows of this edge list have fewer"
        raise reading.error(f"{cause}; give each edge a weight, or --column none", line)
    sample = _Sample(header, rows, width)
    every = range(len(sample.cells))
    marked = (at for at in every[1:] if any(text.casefold() in KINDS for text in sample.cells[at]))
    kind = next(
        (at for at in marked if width > 2 and (at > 1 or ARROWS.keys() >= set(sample.cells[at]))), None
    )
    ends = named_ends(sample.titles) or ((0, 1) if konect else _ends(reading, sample, kind))
    kind = None if kind in ends else kind
    others = [at for at in every if at not in (*ends, kind)]
    if reading.source.column is not None:
        weight = _asked(reading, sample, others)
    elif konect:
        weight = next(iter(others), None)
    else:
        weight = (_titled if header else _untitled)(reading, sample, others, ends)
    if weight is None and reading.source.column is None and words(sample.titles[ends[1]]) & DISLIKES:
        doubt = f"those under {sample.shown(ends[1])} are valued at 1, as friends are"
        reading.warn(f"{doubt}; add a column weight with -1, or confirm it with --column none")
    if unused := [at for at in others if at != weight and sample.cells[at]]:
        plural = "columns {} are" if unused[1:] else "column {} is"
        reading.asides.append(plural.format(listed(unused, sample.shown, most=5)) + " not used")
    return Columns(ends, weight, kind, width)


def _ends(reading: Reading, sample: _Sample, kind: int | None) -> tuple[int, int]:
    """The first two columns that may hold players, unless only two later ones share any."""
    every = [at for at in range(min(len(sample.cells), _MOST_SEARCHED)) if at != kind]
    every = [at for at in every if sample.titles[at] == "w" or sample.titles[at] not in WEIGHTS]
    free = [at for at in every if not (sample.is_time(at) or sample.numbers_rows(at))]
    # Long ids look like times, but then both ends do.
    if all(sample.cells[at] and is_index(sample.cells[at][0]) and sample.is_time(at) for at in every[:2]):
        free = every
    if len(free) < 2:
        free = [at for at in every if not mostly(map(is_date, sample.cells[at]))]
    if len(free) < 2:
        raise reading.error("expected a square matrix, or an edge list with two columns of players")
    names = {at: set(sample.cells[at]) for at in free}
    for one, other in combinations(free[1:], 2) if names[free[0]].isdisjoint(names[free[1]]) else ():
        shared = names[one] & names[other]
        if 3 * len(shared) >= max(len(names[one]), len(names[other]), 7):
            pair = f"the columns {sample.shown(one)} and {sample.shown(other)}"
            sure = len(shared) >= 10 or mostly(map(is_word, shared))
            doubt = f"the players are taken from {pair}" if sure else f"the players may rather be in {pair}"
            reading.warn(f"{doubt}; the titles source and target settle it")
            free = [one, other] if sure else free
            break
    chooser, chosen = (words(sample.titles[at]) for at in free[:2])
    turned = chooser & CHOICES and chosen & PLAYERS and not chosen & CHOICES  # as in Friend,Student
    return (free[1], free[0]) if turned else (free[0], free[1])


def _asked(reading: Reading, sample: _Sample, others: list[int]) -> int | None:
    wanted = str(reading.source.column).strip().casefold()
    chosen = [at for at in others if sample.titles[at] == wanted] or [
        a for a in others if str(a + 1) == wanted
    ]
    if len(chosen) != 1 and wanted != "none":
        raise reading.error(f"the edge list has no single column of weights {excerpt(reading.source.column)}")
    return next(iter(chosen), None)


def _titled(reading: Reading, sample: _Sample, others: list[int], ends: tuple[int, int]) -> int | None:
    if named := [at for title in WEIGHTS for at in others if sample.titles[at] == title]:
        for rival in named[1:2]:
            doubt = f"the weights are from {sample.shown(named[0])}, not {sample.shown(rival)}"
            reading.warn(f"{doubt}; --column settles it")
        return named[0]
    others = [at for at in others if sample.titles[at] not in _NUMBERING and not sample.numbers_rows(at)]
    numeric = [at for at in others if sample.is_numeric(at)]
    likely = [at for at in numeric if not sample.is_time(at) and "id" not in words(sample.shown(at))]
    if len(likely) > 1:
        some = listed(likely, sample.shown, most=4)
        raise reading.error(f"the edges' weights may be in {some}; choose with --column, which may be none")
    if likely:
        reading.warn(f"the column {sample.shown(likely[0])} is taken as the weights; --column confirms it")
        return likely[0]
    for at in others:
        # Words such as friend and enemy may be all that tells the edges apart.
        texts = set(sample.cells[at])
        players = any(is_word(text) and text in sample.cells[end] for end in ends for text in texts)
        if (len(texts) > 1 or players) and not are_times(sample.cells[at]):
            why = ", though it names players" if players else ", having no number"
            why = "; --column takes it as the weights" if at in numeric else why
            reading.warn(f"each edge is 1, and the column {sample.shown(at)} is left out{why}")
    return None


def _untitled(reading: Reading, sample: _Sample, others: list[int], ends: tuple[int, int]) -> int | None:
    rest = [at for at in others if sample.cells[at] and not sample.is_time(at)]
    if not rest:
        for at in filter(sample.is_numeric, others):
            reading.warn(f"column {at + 1} is taken for a time, so each edge is 1; --column settles it")
        return None
    weight, *more = rest
    options = f"--column {weight + 1} or --column none"
    if not sample.is_numeric(weight) and mostly(map(is_word, sample.cells[weight])):
        found = f"column {weight + 1} has words such as {excerpt(sample.cells[weight][0])}"
        if any(map(sample.is_time, others)):  # contacts, with the players' groups
            reading.warn(f"each edge is 1, as {found}; --column settles it")
            return None
        raise reading.error(
            f"an edge list has a number as its weight, but {found}; --column none leaves it out"
        )
    rivals = [at for at in more if len(set(sample.cells[at])) > 1 and sample.is_numeric(at)]
    if rivals and len(sample.rows) <= len(sample.cells):
        shape = f"{len(sample.rows)} rows of {len(sample.cells)} cells"
        raise reading.error(
            f"{shape} make no square matrix; for an edge list, name its weights with --column"
        )
    if rivals:
        doubt = (
            f"the weights are taken from column {weight + 1}, not {listed([at + 1 for at in rivals], most=4)}"
        )
        reading.warn(f"{doubt}; --column settles it")
    elif _may_be_ids(sample, weight, ends):
        reading.warn(
            f"column {weight + 1} is taken as the weights, but may hold ids or times; {options} settles it"
        )
    return weight


def _may_be_ids(sample: _Sample, at: int, ends: tuple[int, int]) -> bool:
    """Of the edges, as numbers that rise or never repeat; or of further players."""
    texts = sample.cells[at]
    if len(texts) < 3 or not all(map(is_index, texts)):
        return False
    numbers, distinct = list(map(int, texts)), set(texts)
    rising = len(distinct) > 7 and all(one <= other for one, other in pairwise(numbers))
    serial = len(distinct) == len(texts) and max(numbers) - min(numbers) == len(texts) - 1
    players = {row.at(end) for row in sample.rows for end in ends}
    thirds = all(row.at(at) not in map(row.at, ends) for row in sample.rows[:SAMPLE]) and distinct <= players
    serial = serial and (len(texts) > 4 or numbers == sorted(numbers))
    return (
        rising or serial or (thirds and len(texts) > 5 and 2 * len(distinct) > min(len(players), len(texts)))
    )
