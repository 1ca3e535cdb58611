"""Adjacency lists and sheets of nominations: each player values those that it names at 1."""

from sbcgame import InputError
from sbcgame.errors import excerpt
from sbcgame.parameters import Parameters
from sbcgame.text import counted, listed
from sbcgame_hedonic.files.names import is_index, likeness
from sbcgame_hedonic.files.network import MAX_NODES, Network
from sbcgame_hedonic.files.readings import Fit, Reading
from sbcgame_hedonic.files.tables.cells import SAMPLE, Row, column, is_word, mostly
from sbcgame_hedonic.files.tables.headers import named_ends
from sbcgame_hedonic.files.tables.preamble import in_comments
from sbcgame_hedonic.files.tables.sheets import Sheet, by_line, names_in, numbered_lists, read_sheet
from sbcgame_hedonic.files.tables.table import MOST_NOTES, Table


def _metis(table: Table) -> list[Row] | None:
    """Each edge is listed at both its ends, and the first line counts them."""
    lists, edges = (len(table.rows[0].cells) in (2, 3) and numbered_lists(table)) or ([], None)
    pairs = {(cells[0], other) for _, cells in lists for other in cells[1:]} if edges else set()
    return lists if edges and len(pairs) == 2 * edges and all(pair[::-1] in pairs for pair in pairs) else None


def _named(row: Row, known: set[str]) -> list[str]:
    return [name for text in row.cells[1:] for rank in names_in(text, known) for name in rank]


def lists_fit(table: Table) -> Fit:
    # networkx heads its adjacency lists with the time.
    if table.owned or any(text.startswith("GMT ") for _, text in table.comments):
        return Fit.STATED
    last = table.rows[-1].cells
    if len(table.rows) > MAX_NODES + MOST_NOTES or len(last) - len(set(last)) - last.count("") > MOST_NOTES:
        return Fit.NO
    if _metis(table):
        return Fit.STATED
    try:
        lists, header, titled = read_sheet(Reading(table.source), table)
    except InputError:
        return Fit.NO
    owners = {likeness(cells[0]) for _, cells in lists}
    sample = lists[: max(MOST_NOTES, SAMPLE * MOST_NOTES // table.width)]
    named = [[likeness(name) for name in (row.cells[0], *_named(row, owners))] for row in sample]
    if len(lists) < 2 or max(map(len, named)) < 3 or (header and named_ends(header.cells)):
        return Fit.NO  # an edge list says the same
    if titled > 1 or (titled and len(owners) == len(lists)):
        return Fit.STATED
    return _shape_fit(named, owners) if len(owners) == len(lists) and "" not in owners else Fit.NO


def _shape_fit(lists: list[list[str]], owners: set[str]) -> Fit:
    """Those named are like the owners, and most have rows. No list has a name twice."""
    members, sizes = [name for names in lists for name in names[1:]], set(map(len, lists)) - {1}
    worded, repeats = mostly(map(is_word, owners)), [len(set(names)) < len(names) for names in lists]
    alike = (
        any(map(str.isalpha, name)) if worded else is_index(name)
        for name in (set(members) - owners if worded else {*members, *owners})
    )
    if not all(alike) or (any(repeats) if len(sizes) == 1 else mostly(repeats)):
        return Fit.NO
    lasts = [names[-1] in owners for names in lists if len(names) > 2]
    if owners.issuperset(members) or (worded and (len(sizes) > 1 or any(lasts))):
        return Fit.LIKELY
    if list(map(len, lists)) == list(range(1, len(lists) + 1)):
        return Fit.NO  # a triangle
    if len(sizes) > 2 and mostly(name in owners for name in members):
        return Fit.LIKELY
    return Fit.POSSIBLE if len(sizes) > 1 or (mostly(lasts) and len(lists) > 3) else Fit.NO


def read_lists(reading: Reading, table: Table, directed: bool | None = None) -> Parameters:
    metis = _metis(table)
    lists, header, _ = Sheet(metis) if metis else read_sheet(reading, table)
    lines = by_line(reading, lists)
    network, known = Network(reading, lines), set(map(likeness, lines))
    owners, selves = len(network.labels), []
    for owner, row in zip(network.declared, lists, strict=True):
        for name in _named(row, known):
            network.add(owner, other := network.player(name, row.line), 1)
            selves += [row] * (other == owner)
    network.doubt_repeats()
    for line, cells in selves[:1]:
        reading.warn(f"{excerpt(cells[0])} names itself, which is read as a loop", line)
    nominations = header is not None or table.owned
    rowless = [name for name in network.labels[owners:] if likeness(name) not in known]
    if rowless and (
        header or "0" in rowless or mostly(map(is_word, column(lists, 0))) or any(map(is_word, rowless))
    ):
        reading.warn(
            f"named, but without a row, and read as naming nobody: {listed(rowless, excerpt, most=4)}"
        )
    stated = (directed, in_comments(table).directed, False if metis else None, nominations or None)
    network.direct(stated, "lists")
    alone = sum(not row for row in network.rows)
    reading.how = f"on each row a player and those that it names, as {network.edges()}"
    reading.how += f"; {counted(alone, 'player')} with no list" * bool(alone)
    return network.parameters()
