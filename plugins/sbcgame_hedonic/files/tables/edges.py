"""A table with a row for each edge: two players, perhaps a weight, and perhaps more."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import TypeAlias

from sbcgame import InputError
from sbcgame.errors import excerpt
from sbcgame.exact import Number
from sbcgame.files import Source
from sbcgame.parameters import Parameters
from sbcgame.tables import Fit, Grid, Row
from sbcgame.tables.cells import count_up, is_blank, is_word, likeness, named_ends, title_words
from sbcgame.text import counted, listed
from sbcgame_hedonic.files.network import Network, check_count
from sbcgame_hedonic.files.tables.cells import (
    SAMPLE,
    SIGNS,
    are_times,
    filled,
    is_zero,
    mostly,
    numbers_by_text,
    without_ruling,
)
from sbcgame_hedonic.files.tables.ends import is_timed_list
from sbcgame_hedonic.files.tables.grids import has_owned_lists
from sbcgame_hedonic.files.tables.preamble import Preamble, announced_players, in_comments, without_counts
from sbcgame_hedonic.files.tables.weights import ARROWS, KINDS, Columns, find_columns, where_example

_ID = re.compile(r"\d+(?:\.0*)?|\d\.\d+e\+\d+")  # also as pandas and numpy write one
_WIDEST = 8  # columns of numbers that make an edge list without a header; more are rather a matrix
_MOST_LAYERS = 12  # a column with more values times the edges, and does not sort them into surveys

_Edge: TypeAlias = tuple[int, int, int, str, str]
"""Its line, its two players, its weight and its kind. A plain tuple, as there may be millions."""


def _edge_rows(grid: Grid) -> tuple[Grid, Preamble]:
    """The grid of the edges alone, under their header if any, and what the file says above them."""
    rows, said = without_counts(grid, in_comments(grid))
    if grid.above is not None:
        return grid.under(grid.given_header or said.header, rows), said
    top = rows[0]
    fit = grid.with_rows(rows).header_fit()
    names_the_ends = named_ends(top.cells) and not any(map(Source.is_numeral, top.cells))

    # Above counts, a row of words is a title that its blanks have split.
    if (
        fit is Fit.STATED
        and not (names_the_ends or said.line)
        and len(rows[1].cells) not in (1, len(top.cells))
    ):
        below, counts = without_counts(grid.with_rows(rows[1:]), said)
        if counts.edges:
            grid.reading.leave_out("a title", top.line)
            return grid.under(said.header, below), counts
    may_be_players = not fit and min(map(len, top.cells[:2])) == 1  # as u and v may
    if fit is Fit.STATED or (names_the_ends and not may_be_players) or _has_title_asked_for(grid, top):
        if len(top.cells) == 2 and not names_the_ends:
            grid.reading.leave_out("a header", top.line)
        lacks_one_title = all(len(row.cells) == len(top.cells) + 1 for row in rows[1:SAMPLE])
        if lacks_one_title and count_up(filled(rows[1:], 0)):
            doubt = "the first column is left out as R's row numbers; else give each column a title"
            grid.reading.warn(doubt, top.line)
            top = Row(top.line, ("", *top.cells))
        return grid.under(top, without_ruling(rows[1:])), said
    if fit is Fit.POSSIBLE and not (said.header or said.line):
        doubt = f"{excerpt(top.cells)} is read as an edge; if it is a header, give --header-rows 1"
        grid.reading.warn(doubt, top.line)
    return grid.under(said.header, rows), said


def _has_title_asked_for(grid: Grid, row: Row) -> bool:
    wanted = [grid.source.source_column, grid.source.target_column, *grid.source.where]
    titles = {text.casefold() for text in row.cells if is_word(text)}
    return any(title and title.casefold() in titles for title in wanted)


def check_size(grid: Grid) -> None:
    """Refuse the first rows of a long file if they have too many players. The very first may be no edges."""
    ends = (0, 1)
    header = grid.given_header
    start = grid.with_rows(grid.rows[:SAMPLE])
    if not header and start.header_fit():
        header = grid.rows[0]
    with suppress(InputError):
        sample = start.under(header or in_comments(grid).header, start.rows[1:])
        ends = find_columns(sample, is_konect=False).ends[:2]
    names = {row.at(at) for row in grid.rows[2:] for at in ends} - {""}
    if grid.source.similar_names == "merge":
        names = set(map(likeness, names))
    check_count(grid.source, len(names))


def edges_fit(grid: Grid) -> Fit:
    """How well a grid suits an edge list: by the options, by what the file says, or else by its shape."""
    source = grid.source
    if has_owned_lists(source) or grid.width < 2:
        return Fit.NO
    if source.target_column is not None:
        return Fit.STATED
    try:
        edges, said = _edge_rows(grid.fork())
    except InputError:  # a first line that may count a list, but wrongly
        edges = grid.under(None, grid.rows[1:])
        said = Preamble()
    header = edges.titles
    ends = named_ends(header)
    width = max((len(row.cells) for row in edges.rows[:SAMPLE]), default=0)
    if said.konect or said.header or (said.edges and width <= 4) or (ends and len(header[ends[0]]) > 1):
        return Fit.STATED
    is_narrow = 2 < width <= _WIDEST
    has_one_time = is_narrow and sum(are_times(edges.filled(at)) for at in range(width)) == 1
    has_arrows = width > 2 and set(edges.filled(1)) <= ARROWS.keys()
    if not header and (has_one_time or has_arrows):
        return Fit.STATED
    if ends or has_one_time or source.column is not None or source.source_column is not None:
        return Fit.LIKELY
    if (said.directed is not None and width <= 3) or (said.line and width == 2):
        return Fit.LIKELY
    if header and len(edges.rows) > max(width, len(header)) + 1 > 4:
        return Fit.LIKELY
    if is_narrow and len(edges.rows) != width and is_timed_list(edges):
        return Fit.LIKELY
    rows = edges.without_selectors().rows
    width -= len(grid.selectors)
    fit = _shape_fit(rows, width)
    # That --where has left as few rows as a matrix has says nothing, unless their diagonal is empty.
    may_be_a_matrix = width > 3 or all(is_zero(row.at(at)) for at, row in enumerate(rows))
    if fit and grid.selectors and not may_be_a_matrix and not any(map(is_word, rows[0].cells)):
        return Fit.STATED
    return fit


def _shape_fit(rows: list[Row], width: int) -> Fit:
    """An edge list has players in its first two columns, and is longer than a matrix of its width."""
    sample = [cells for _, cells in rows[:SAMPLE] if len(cells) > 1]
    firsts = [cells[0] for cells in sample]
    seconds = [cells[1] for cells in sample]
    both_have_names = any(map(is_word, firsts)) and any(map(is_word, seconds))
    if mostly(map(is_word, seconds)) or (both_have_names and width <= 3):
        return Fit.LIKELY
    if all(map(is_word, firsts)) and len(set(firsts)) == len(firsts):
        return Fit.NO  # a row for each player
    are_ids = all(_ID.fullmatch(text) or is_word(text) for text in firsts + seconds)
    loops = sum(first == second for first, second in zip(firsts, seconds, strict=True))
    if len(rows) > width + 1:
        is_plain = are_ids and width <= _WIDEST and 3 * loops < len(sample)
        return Fit.LIKELY if width <= 3 or is_plain else Fit.NO
    if not are_ids or width > 4 or any(len(row.cells) < width for row in rows):
        return Fit.NO

    # A few rows of numbers, which may as well be a matrix or most of one.
    has_empty_diagonal = len(sample) > 1 and all(
        is_zero(cells[at]) for at, cells in enumerate(sample[:width])
    )
    players = sorted({*firsts, *seconds}, key=lambda text: (len(text), text))
    are_linked = count_up(players) or not set(firsts).isdisjoint(seconds)
    is_no_square = len(sample) != width and (width < 4 or len(sample) > 4)
    if are_linked and is_no_square and not loops and not has_empty_diagonal:
        return Fit.LIKELY
    return Fit.POSSIBLE if width < 4 else Fit.NO


def read_edges(grid: Grid, directed: bool | None = None) -> Parameters:
    """The game of an edge list. `directed` is the direction that the user has settled, if any."""
    reading = grid.reading
    grid, said = _edge_rows(grid)
    if not any(len(row.cells) > 1 for row in grid.rows):
        raise reading.error("expected a square matrix or an edge list, but no row has two players")
    columns = find_columns(grid, is_konect=said.konect is not None)
    network = Network(reading, announced_players(grid, said, columns.ends[:2]))
    edges = _edges(grid, network, said, columns)
    _add_edges(grid, network, edges, said, columns, directed)
    network.doubt_lost_links()

    linked = {player for edge in edges for player in edge[1:3]}
    alone = [label for player, label in enumerate(network.labels) if player not in linked]
    _doubt_names(grid, network.labels, alone)
    reading.how = f"an edge list of {network.edges_in_words()}"
    if columns.ends[:2] != (0, 1):
        reading.how += f" from column {grid.shown(columns.ends.source)} to {grid.shown(columns.ends.target)}"
    if columns.weight is None:
        reading.how += ", each of weight 1"
    else:
        reading.how += f", with weights from column {grid.shown(columns.weight)}"
    if alone:
        reading.how += f", and {counted(len(alone), 'player')} with no edge"
    for _, one, other, weight, _ in edges[:2]:
        reading.first_rows.append(
            f"{excerpt(network.labels[one])} values {excerpt(network.labels[other])} at {weight}"
        )
    return network.parameters()


def _edges(grid: Grid, network: Network, said: Preamble, columns: Columns) -> list[_Edge]:
    """The rows that have a weight. All rows add their players, and a row with one name does no more."""
    source = grid.source
    width = grid.width
    source_at, target_at, _ = columns.ends
    weight_at = columns.weight
    left, right = ("L", "R") if said.konect == "bip" else ("", "")
    texts = set(grid.column(weight_at)) if weight_at is not None else set()
    unanswered = set(filter(source.is_missing, texts))
    blanks = set(filter(is_blank, texts)) - unanswered
    if "+" in texts:
        blanks -= SIGNS.keys()
    if said.konect:
        blanks.discard("")
    # Without weights, a code can stand only for the player who was named.
    nobody = set() if weight_at is not None else _codes_for_nobody(grid, source_at, target_at)

    edges = []
    skipped = []
    for line, cells in grid.rows:
        if len(cells) < width:
            cells += ("",) * (width - len(cells))
        one = cells[source_at]
        other = cells[target_at]
        weight = "" if weight_at is None else cells[weight_at]
        if one and (not other or other in nobody) and not weight and not any(cells[width:]):
            network.player(left + one, line)
            continue
        if not (one and other) or len(cells) > width:
            wanted = "two players" if weight_at is None else "two players and a weight"
            cause = f"each row of this edge list has {width} columns, with {wanted}"
            raise grid.reading.error(f"{cause}; not {excerpt(', '.join(cells))}", line)
        one_player = network.player(left + one, line)
        other_player = network.player(right + other, line)
        if weight in blanks:
            skipped.append(line)
        elif weight not in unanswered:
            kind = "" if columns.kind is None else cells[columns.kind]
            edges.append((line, one_player, other_player, weight or "1", kind))
    _account_for_blanks(grid, skipped, len(edges), bool(unanswered))
    return edges


def _codes_for_nobody(grid: Grid, source_at: int, target_at: int) -> set[str]:
    if not grid.source.missing:
        return set()
    codes = set(filter(grid.source.is_missing, set(grid.column(target_at))))
    players = sorted(codes.intersection(grid.column(source_at)))
    if players:
        cause = f"the edges have no weights, and the code {excerpt(players[0])} of --missing is also a player"
        raise grid.reading.error(cause)
    return codes


def _account_for_blanks(grid: Grid, skipped: list[int], edge_count: int, has_codes: bool) -> None:
    """Rows without a weight are refused, unless the user has asked to skip them."""
    reading = grid.reading
    if skipped and not grid.source.skip_blank:
        cause = f"each row of this edge list has {grid.width} columns, but this one has no weight"
        if len(skipped) <= edge_count:
            advice = f"--skip-blank leaves out {counted(len(skipped), 'such edge')}"
        else:
            advice = f"nor have {len(skipped) - 1:,} more"
        raise reading.error(f"{cause}; {advice}; --column none makes each edge 1", skipped[0])
    if not edge_count and not has_codes:
        wanted = "two players and a weight" if skipped else "two players"
        raise reading.error(f"the edge list has no row with {wanted}")
    if skipped:
        place = f"{grid.source.line_noun} {listed(skipped, most=5)}"
        reading.asides.append(f"{counted(len(skipped), 'edge')} with no weight skipped ({place})")


def _add_edges(
    grid: Grid, network: Network, edges: list[_Edge], said: Preamble, columns: Columns, directed: bool | None
) -> None:
    """The user's direction comes first, then that in a column, then that in a comment."""
    weights = _weights(grid.source, edges)
    kinds = {KINDS.get(kind.casefold()) for kind in {edge[4] for edge in edges}}
    options = "--format directed-edges or --format undirected-edges"
    is_mixed = directed is None and len(kinds) > 1
    if is_mixed and None in kinds:
        raise grid.reading.error(
            f"only some of the edges are marked as directed or undirected; give {options}"
        )
    # A log has a row for each contact, so that a pair comes often, and in either order.
    is_log = (
        bool(columns.times) and columns.weight is None and len({edge[1:3] for edge in edges}) < len(edges)
    )
    if directed is None:
        each_counts_both_ways = said.konect in ("sym", "bip")
    else:
        each_counts_both_ways = is_log and not directed and not _mirrors_each_row(grid, columns)

    for _, one, other, text, kind in edges:
        is_directed = KINDS[kind.casefold()] if is_mixed else not each_counts_both_ways
        network.add(one, other, weights[text], is_directed)
    _doubt_repeats(grid, network, columns, is_log)
    if is_mixed or each_counts_both_ways:
        return
    statements = [directed, *kinds, said.directed]
    if is_log and set(statements) == {None} and not grid.header and not all(network.returned_edges()):
        grid.reading.warn(f"the contacts are taken as directed; {options} settles it", minor=True)
    network.settle_direction(statements, "edges")


def _weights(source: Source, edges: list[_Edge]) -> Mapping[str, Number]:
    lines: dict[str, int] = {}
    for line, _, _, text, _ in edges:
        lines.setdefault(text, line)
    if "+" in lines and lines.keys() <= SIGNS.keys():
        return SIGNS
    return numbers_by_text(source, lines)


def _mirrors_each_row(grid: Grid, columns: Columns) -> bool:
    """Whether every contact is listed both ways with one time."""
    times = grid.column(columns.times[0])
    contacts = set(
        zip(grid.column(columns.ends.source), grid.column(columns.ends.target), times, strict=True)
    )
    return all((other, one, time) in contacts for one, other, time in contacts)


def _doubt_repeats(grid: Grid, network: Network, columns: Columns, is_log: bool) -> None:
    """Repeated edges add up. That is right for a log, and wrong for several surveys in one file."""
    layers = _layer_column(grid, columns, has_repeats=network.repeats > 0)
    if layers in grid.selectors or (is_log and layers is None):
        if network.repeats:
            grid.reading.asides.append("the rows of a pair are added up")
    elif layers is None:
        network.doubt_repeats()
    else:
        values = listed(list(dict.fromkeys(grid.column(layers))), excerpt, most=4)
        advice = f"if it tells surveys apart, keep one, as --where {where_example(grid, layers)} does"
        if network.repeats:
            network.doubt_repeats(f"; column {grid.shown(layers)} has {values}; {advice}")
        else:
            grid.reading.warn(f"all rows are read, though column {grid.shown(layers)} has {values}; {advice}")


def _layer_column(grid: Grid, columns: Columns, has_repeats: bool) -> int | None:
    """A column of few values, under each of which a pair comes only once."""
    candidates = [
        at for at in columns.unused if has_repeats or title_words(grid.title(at)) & {"wave", "survey"}
    ]
    weight = columns.weight
    if has_repeats and weight is not None and not grid.header and count_up(sorted(set(grid.column(weight)))):
        candidates.append(weight)  # which may number the surveys
    for at in candidates:
        texts = grid.column(at)
        if all(texts) and 2 <= len(set(texts)) <= min(_MOST_LAYERS, len(texts) // 2):
            ends = [grid.column(end) for end in columns.ends[:2]]
            if len(set(zip(*ends, texts, strict=True))) == len(texts):
                return at
    return None


def _doubt_names(grid: Grid, labels: list[str], alone: list[str]) -> None:
    """Warn of a label that is hardly a player: a note, an edge with another separator, NaN or a header."""
    usual_characters = {character for name in set(labels).difference(alone) for character in name}
    odd_separators = set(" \t,;|#:") - usual_characters
    odd = [name for name in alone if odd_separators.intersection(name)]
    numerals = set(filter(Source.is_numeral, labels))
    words = [name for name in labels if name not in numerals]
    minority = min(sorted(numerals), words, key=len)
    if 3 * len(minority) <= len(labels):
        odd += minority
    titles = [name for name in words if name in grid.titles or name.casefold() in ("source", "target")]
    if len(titles) > 1 and len(titles[0]) > 1:  # a header that comes again
        odd += titles
    odd += [name for name in words if name.casefold() in ("n/a", "nan", "null", "-") or name == "NA"]
    if odd:
        grid.reading.warn(f"{excerpt(odd[0])} is read as one player, but is unlike the other names")
