"""A table with a row for each edge: two players, perhaps a weight, and perhaps more."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple, TypeAlias

import attrs

from sbcgame import InputError
from sbcgame.errors import excerpt
from sbcgame.exact import Number
from sbcgame.files import Source
from sbcgame.parameters import Parameters
from sbcgame.text import counted, listed
from sbcgame_hedonic.files.names import likeness
from sbcgame_hedonic.files.network import Network, check_count
from sbcgame_hedonic.files.readings import Fit, Reading
from sbcgame_hedonic.files.tables.cells import (
    SAMPLE,
    SIGNS,
    Row,
    are_times,
    column,
    count_up,
    is_blank,
    is_word,
    is_zero,
    mostly,
    numbers_by_text,
)
from sbcgame_hedonic.files.tables.columns import ARROWS, KINDS, Columns, find_columns
from sbcgame_hedonic.files.tables.headers import header_fit, named_ends
from sbcgame_hedonic.files.tables.preamble import Preamble, announced_players, in_comments, without_counts
from sbcgame_hedonic.files.tables.table import Table

_ID = re.compile(r"\d+(?:\.0*)?|\d\.\d+e\+\d+")
_WIDEST = 8
"""The most columns of numbers that make an edge list without a header."""


_Edge: TypeAlias = tuple[int, int, int, str, str]
"""Its line, its two players, its weight and its kind."""


class _Parts(NamedTuple):
    said: Preamble
    header: Sequence[str] | None
    rows: list[Row]


def _parts(reading: Reading, table: Table) -> _Parts:
    rows, said = without_counts(reading, table, in_comments(table))
    if table.above is not None:
        return _Parts(said, table.given_header.cells if table.given_header else said.titles, rows)
    (line, top), fit = rows[0], header_fit(rows)
    usual = named_ends(top) and not any(map(Source.is_numeral, top))
    # Above counts, a row of words is a title that its blanks have split.
    if fit is Fit.STATED and not (usual or said.line) and len(rows[1].cells) not in (1, len(top)):
        below, counts = without_counts(reading, attrs.evolve(table, rows=rows[1:]), said)
        if counts.edges:
            reading.leave_out("a title", line)
            return _Parts(counts, said.titles, below)
    # u and v may be titles or players.
    if fit is Fit.STATED or (usual and (fit or min(map(len, top[:2])) != 1)):
        if len(top) == 2 and not usual:
            reading.leave_out("a header", line)
        if all(len(cells) == len(top) + 1 for _, cells in rows[1:SAMPLE]) and count_up(column(rows[1:], 0)):
            reading.warn(
                "the first column is left out as R's row numbers; else give each column a title", line
            )
            top = ("", *top)
        return _Parts(said, top, rows[1:])
    if fit is Fit.POSSIBLE and not (said.titles or said.line):
        reading.warn(f"{excerpt(top)} is read as an edge; if it is a header, give --header-rows 1", line)
    return _Parts(said, said.titles, rows)


def check_size(table: Table) -> None:
    """For the first rows of a long file, of which the very first may be no edges."""
    rows, ends = table.rows[2:], (0, 1)
    header = table.given_header or (table.rows[0] if header_fit(table.rows[:SAMPLE]) else None)
    with suppress(InputError):
        titles = header.cells if header else in_comments(table).titles
        ends = find_columns(Reading(table.source), titles, table.rows[bool(header) : SAMPLE], False).ends
    names = {cells[at] for _, cells in rows for at in ends if at < len(cells)} - {""}
    merged = set(map(likeness, names)) if table.source.similar_names == "merge" else names
    check_count(table.source, len(merged))


def edges_fit(table: Table) -> Fit:
    if table.owned or table.width < 2:
        return Fit.NO
    try:
        said, header, rows = _parts(Reading(table.source), table)
    except InputError:  # a first line that may count a list, but wrongly
        said, header, rows = Preamble(), None, table.rows[1:]
    ends, width = named_ends(header or ()), max((len(cells) for _, cells in rows[:SAMPLE]), default=0)
    if said.konect or said.titles or (said.edges and width <= 4) or (header and ends and header[ends[0]][1:]):
        return Fit.STATED
    times = sum(are_times(column(rows, at)) for at in range(width)) if 2 < width <= _WIDEST else 0
    if (times == 1 and not header) or (width > 2 and ARROWS.keys() >= set(column(rows, 1)) and not header):
        return Fit.STATED
    if (
        ends
        or times == 1
        or table.source.column is not None
        or (said.directed is not None and width <= 3)
        or (said.line and width == 2)
    ):
        return Fit.LIKELY
    return Fit.LIKELY if header and len(rows) > max(width, len(header)) + 1 > 4 else _shape_fit(rows, width)


def _shape_fit(rows: list[Row], width: int) -> Fit:
    sample = [cells for _, cells in rows[:SAMPLE] if len(cells) > 1]
    firsts, seconds = ([cells[at] for cells in sample] for at in (0, 1))
    if mostly(map(is_word, seconds)) or (
        any(map(is_word, firsts)) and any(map(is_word, seconds)) and width <= 3
    ):
        return Fit.LIKELY
    if all(map(is_word, firsts)) and len(set(firsts)) == len(firsts):
        return Fit.NO  # a row for each player
    numbered = all(_ID.fullmatch(text) or is_word(text) for text in firsts + seconds)
    loops = sum(map(str.__eq__, firsts, seconds))
    if len(rows) > width + 1:
        plain = numbered and width <= _WIDEST and 3 * loops < len(sample)
        return Fit.LIKELY if width <= 3 or plain else Fit.NO
    if not numbered or width > 4 or any(len(row.cells) < width for row in rows):
        return Fit.NO
    # A few rows of numbers, which may as well be a matrix or most of one.
    hollow = len(sample) > 1 and all(is_zero(cells[at]) for at, cells in enumerate(sample[:width]))
    players = sorted({*firsts, *seconds}, key=lambda text: (len(text), text))
    linked = count_up(players) or not set(firsts).isdisjoint(seconds)
    if linked and not loops and not hollow and len(sample) != width and (width < 4 or len(sample) > 4):
        return Fit.LIKELY
    return Fit.POSSIBLE if width < 4 else Fit.NO


def read_edges(reading: Reading, table: Table, directed: bool | None = None) -> Parameters:
    said, header, rows = _parts(reading, table)
    if not any(len(cells) > 1 for _, cells in rows):
        raise reading.error("expected a square matrix or an edge list, but no row has two players")
    columns = find_columns(reading, header, rows, said.konect is not None)
    network = Network(reading, announced_players(reading, said, rows, columns.ends))
    edges = _edges(network, said, rows, columns)
    _add(network, edges, said, directed)
    network.doubt_lost_links()
    weighted = "each of weight 1"
    if (at := columns.weight) is not None:
        weighted = f"with weights from column {excerpt(header[at]) if header else at + 1}"
    linked = {player for edge in edges for player in edge[1:3]}
    alone = [label for player, label in enumerate(network.labels) if player not in linked]
    _doubt_names(reading, network.labels, alone, header or ())
    reading.how = f"an edge list of {network.edges()}, {weighted}"
    reading.how += f", and {counted(len(alone), 'player')} with no edge" * bool(alone)
    return network.parameters()


def _add(network: Network, edges: list[_Edge], said: Preamble, directed: bool | None) -> None:
    """The user's direction comes first, then that in a column, then that in a comment."""
    reading, lines = network.reading, dict[str, int]()
    for line, _, _, text, _ in edges:
        lines.setdefault(text, line)
    if "+" in lines and SIGNS.keys() >= lines.keys():
        numbers: Mapping[str, Number] = SIGNS
    else:
        numbers = numbers_by_text(reading.source, lines)
    kinds = {KINDS.get(kind.casefold()) for kind in {edge[4] for edge in edges}}
    mixed, parallel = directed is None and len(kinds) > 1, directed is None and said.konect in ("sym", "bip")
    if mixed and None in kinds:
        options = "--format directed-edges or --format undirected-edges"
        raise reading.error(f"only some of the edges are marked as directed or undirected; give {options}")
    for _, one, other, text, kind in edges:
        network.add(one, other, numbers[text], KINDS[kind.casefold()] if mixed else not parallel)
    network.doubt_repeats()
    if not (mixed or parallel):
        network.direct([directed, *kinds, said.directed], "edges")


def _edges(network: Network, said: Preamble, rows: list[Row], columns: Columns) -> list[_Edge]:
    """A row with one name is a player."""
    reading, ((tail, head), weight, kind, width) = network.reading, columns
    left, right = ("L", "R") if said.konect == "bip" else ("", "")
    signed = weight is not None and "+" in column(rows, weight)
    edges, skipped, blank = [], [], dict[str, bool]()
    for line, cells in rows:
        cells += ("",) * (width - len(cells))
        one, other, text = cells[tail], cells[head], "1" if weight is None else cells[weight]
        if one and not other and not any(cells[width:]) and (weight is None or not text):
            network.player(left + one, line)
            continue
        if not (one and other) or len(cells) > width:
            wanted = f"{width} columns, with two players" + " and a weight" * (weight is not None)
            raise reading.error(
                f"each row of this edge list has {wanted}; not {excerpt(', '.join(cells))}", line
            )
        ends = network.player(left + one, line), network.player(right + other, line)
        text = text or "1" * bool(said.konect)
        if text not in blank:
            blank[text] = is_blank(text) and not (signed and text in SIGNS)
        if blank[text]:
            skipped.append(line)
        else:
            edges.append((line, *ends, text, "" if kind is None else cells[kind]))
    if skipped and not reading.source.skip_blank:
        cause = f"each row of this edge list has {width} columns, but this one has no weight"
        advice = f"--skip-blank leaves out {counted(len(skipped), 'such edge')}"
        advice = advice if len(skipped) <= len(edges) else f"nor have {len(skipped) - 1:,} more"
        raise reading.error(f"{cause}; {advice}; --column none makes each edge 1", skipped[0])
    if not edges:
        raise reading.error("the edge list has no row with two players" + " and a weight" * bool(skipped))
    if skipped:
        place = f"{'row' if reading.source.is_workbook else 'line'} {listed(skipped, most=5)}"
        reading.asides.append(f"{counted(len(skipped), 'edge')} with no weight skipped ({place})")
    return edges


def _doubt_names(reading: Reading, labels: list[str], alone: list[str], header: Sequence[str]) -> None:
    """A line of one cell may be a note, or an edge with another separator. Nor is NaN or Total a player."""
    usual = {mark for name in set(labels).difference(alone) for mark in name}
    numerals = set(filter(Source.is_numeral, labels))
    others = [name for name in labels if name not in numerals]
    fewer = min(sorted(numerals), others, key=len)
    odd = [name for name in alone if set(name) & set(" \t,;|#:") - usual]
    odd += fewer if 3 * len(fewer) <= len(labels) else []
    titles = [name for name in others if name in header or name.casefold() in ("source", "target")]
    odd += titles if len(titles) > 1 and len(titles[0]) > 1 else []  # a header that comes again
    odd += [name for name in others if name.casefold() in ("n/a", "nan", "null", "-") or name == "NA"]
    for name in odd[:1]:
        reading.warn(f"{excerpt(name)} is read as one player, but is unlike the other names")
