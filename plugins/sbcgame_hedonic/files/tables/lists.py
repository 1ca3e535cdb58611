"""Adjacency lists and sheets of nominations: each player values those that it names at 1."""

from sbcgame import InputError
from sbcgame.errors import excerpt
from sbcgame.parameters import Parameters
from sbcgame.tables import Fit, Grid, Row
from sbcgame.tables.cells import is_word, likeness, named_ends
from sbcgame.text import counted, listed
from sbcgame_hedonic.files.network import MAX_NODES, Network
from sbcgame_hedonic.files.tables.cells import MOST_NOTES, SAMPLE, filled, is_index, mostly
from sbcgame_hedonic.files.tables.grids import has_owned_lists
from sbcgame_hedonic.files.tables.preamble import in_comments
from sbcgame_hedonic.files.tables.sheets import (
    Sheet,
    first_lists,
    lines_by_owner,
    names_in,
    numbered_lists,
    read_sheet,
)
from sbcgame_hedonic.files.tables.ties import with_ties


def _metis_lists(grid: Grid) -> list[Row] | None:
    """In METIS each edge is listed at both its ends, and the first line counts them."""
    numbered = numbered_lists(grid) if len(grid.rows[0].cells) in (2, 3) else None
    if not numbered or not numbered[1]:
        return None
    lists, edges = numbered
    pairs = {(cells[0], other) for _, cells in lists for other in cells[1:]}
    is_symmetric = all((other, one) in pairs for one, other in pairs)
    return lists if edges and len(pairs) == 2 * edges and is_symmetric else None


def _named(row: Row, known: set[str]) -> list[str]:
    return [name for text in row.cells[1:] for rank in names_in(text, known) for name in rank]


def lists_fit(grid: Grid) -> Fit:
    """How well a grid suits lists: by its marks and titles, or else by whom its rows name."""
    # networkx heads its adjacency lists with the time.
    if has_owned_lists(grid.source) or any(text.startswith("GMT ") for _, text in grid.comments):
        return Fit.STATED
    last_row = list(filter(None, grid.rows[-1].cells))
    repeats_like_a_matrix = len(last_row) - len(set(last_row)) > MOST_NOTES
    if len(grid.rows) > MAX_NODES + MOST_NOTES or repeats_like_a_matrix:
        return Fit.NO
    if _metis_lists(grid):
        return Fit.STATED
    try:
        lists, header, titled_choices = read_sheet(with_ties(grid.fork()))
    except InputError:
        return Fit.NO
    owners = {likeness(row.cells[0]) for row in lists}
    sample = lists[: max(MOST_NOTES, SAMPLE * MOST_NOTES // grid.width)]
    named = [[likeness(name) for name in (row.cells[0], *_named(row, owners))] for row in sample]
    if len(lists) < 2 or max(map(len, named)) < 3 or (header and named_ends(header.cells)):
        return Fit.NO  # an edge list says the same
    has_one_row_each = len(owners) == len(lists)
    if titled_choices > 1 or (has_one_row_each and (titled_choices or grid.source.target_column)):
        return Fit.STATED
    return _shape_fit(named, owners) if has_one_row_each and "" not in owners else Fit.NO


def _shape_fit(lists: list[list[str]], owners: set[str]) -> Fit:
    """Those named are like the owners, and most have rows. No list has a name twice."""
    members = [name for names in lists for name in names[1:]]
    lengths = set(map(len, lists)) - {1}
    owners_have_names = mostly(map(is_word, owners))
    if owners_have_names:
        are_alike = all(any(map(str.isalpha, name)) for name in set(members) - owners)
    else:
        are_alike = all(map(is_index, {*members, *owners}))
    repeats = [len(set(names)) < len(names) for names in lists]
    if not are_alike or mostly(repeats) or (len(lengths) == 1 and any(repeats)):
        return Fit.NO
    ends_in_an_owner = [names[-1] in owners for names in lists if len(names) > 2]  # and not in a weight
    if owners.issuperset(members) or (owners_have_names and (len(lengths) > 1 or any(ends_in_an_owner))):
        return Fit.LIKELY
    if list(map(len, lists)) == list(range(1, len(lists) + 1)):
        return Fit.NO  # a triangle
    if len(lengths) > 2 and mostly(name in owners for name in members):
        return Fit.LIKELY
    if len(lengths) > 1 or (mostly(ends_in_an_owner) and len(lists) > 3):
        return Fit.POSSIBLE
    return Fit.NO


def read_lists(grid: Grid, directed: bool | None = None) -> Parameters:
    """The game of adjacency lists. `directed` is the direction that the user has settled, if any."""
    reading = grid.reading
    metis = _metis_lists(grid)
    lists, header, _ = Sheet(metis) if metis else read_sheet(with_ties(grid))
    lines = lines_by_owner(reading, lists)
    network = Network(reading, lines)
    known = set(map(likeness, lines))
    owner_count = len(network.labels)
    loops = []
    for owner, row in zip(network.declared, lists, strict=True):
        for name in _named(row, known):
            other = network.player(name, row.line)
            network.add(owner, other, 1)
            if other == owner:
                loops.append(row)
    network.doubt_repeats()
    if loops:
        reading.warn(f"{excerpt(loops[0].cells[0])} names itself, which is read as a loop", loops[0].line)

    # In a list of numbers, a player who names nobody often has no row.
    rowless = [name for name in network.labels[owner_count:] if likeness(name) not in known]
    has_names = mostly(map(is_word, filled(lists, 0))) or any(map(is_word, rowless))
    if rowless and (header or has_names or "0" in rowless):
        doubt = f"named, but without a row, and read as naming nobody: {listed(rowless, excerpt, most=4)}"
        reading.warn(f"{doubt}; --missing names the codes for no answer")
    statements = [directed, in_comments(grid).directed]
    if metis:
        statements.append(False)
    elif header or has_owned_lists(grid.source):  # nominations need not be returned
        statements.append(True)
    network.settle_direction(statements, "lists")

    reading.how = f"on each row a player and those that it names, as {network.edges_in_words()}"
    alone = sum(1 for row in network.rows if not row)
    if alone:
        reading.how += f"; {counted(alone, 'player')} with no list"
    reading.first_rows = first_lists(lists)
    return network.parameters()
