"""The formats of the models that have `values`."""

import re
from collections.abc import Callable
from functools import partial

import sbcgame
from sbcgame.files import Source
from sbcgame.parameters import Parameters
from sbcgame_hedonic.files.graphs.gml import read_gml
from sbcgame_hedonic.files.graphs.graphml import read_graphml
from sbcgame_hedonic.files.graphs.matrix_market import read_matrix_market
from sbcgame_hedonic.files.graphs.pajek import read_pajek
from sbcgame_hedonic.files.graphs.ucinet import read_ucinet
from sbcgame_hedonic.files.readings import Fit, Layout, Reading, read_as, refuse_options, settle
from sbcgame_hedonic.files.tables.edges import check_size, edges_fit, read_edges
from sbcgame_hedonic.files.tables.lists import lists_fit, read_lists
from sbcgame_hedonic.files.tables.matrices import matrix_fit, read_matrix
from sbcgame_hedonic.files.tables.networkx_edges import has_networkx_data, read_networkx_edges
from sbcgame_hedonic.files.tables.table import Table, read_table
from sbcgame_hedonic.friends import Friendships
from sbcgame_hedonic.matrix import MatrixGame

_OPENINGS = {
    "graphml": r"(?s)\s*+(?:<[?!](?>--.*?--|[^>]*)>\s*+)*+<(?:\w+:)?graphml[\s>]",
    "gml": r'(?:\s*+(?:#.*+|(?!graph\b)[A-Za-z]\w*+\s++(?:"[^"]*+"|[\d.]++))){0,999}+'
    r"\s*+graph(?:\s*+#.*+)*+\s*+\[",
    "matrix-market": r"(?i)\s*+%++ ?matrixmarket\b",
    "pajek": r"(?i)(?:\s*+(?:[%#]|/\*).*+)*+\s*+\* ?(?:vertices\s++\d|network\b|partition\b|vector\b)",
    "ucinet": r"(?i)(?:\s*+#.*+)*+\s*+dl[\s,:]++(?:n[rcm]?\s*+[=\s]\s*+\d|format\s*+[=:\s]|"
    r"(?:\w+ )?labels\b)",
}


_UNREAD = {
    "XML, but not GraphML": r"\s*+<(?:[?!]|gexf\b)",
    "Graphviz's language": r"(?i)(?:\s*+(?://|#).*+)*+\s*+(?:strict\s++)?(?:di)?graph\b[^\n{]*+\s*+\{",
    "NetDraw's VNA": r"(?i)\s*+\*(?:node|tie) (?:data|properties)\b",
    "the Trivial Graph Format": r"(?:\d++ ++[^\W\d].*+\n){2,}+# *+\n\d++ ++\d",
    "a file of DIMACS": r"(?:\s*+c\b.*+)*+\s*+p [a-z]++ ++\d++ ++\d++\s++(?:c\b.*+\s++)*+[aen] ",
}


def _declared(source: Source) -> str | None:
    """The format that the file opens with."""
    openings = () if source.is_workbook else _OPENINGS.items()
    return next((name for name, opening in openings if re.match(opening, source.text)), None)


def _for_values(source: Source) -> Source:
    if not any(field.name == "values" for field in source.model.declared()):
        raise source.error(
            "it holds the values of a hedonic game; give --model additive or --model fractional"
        )
    refuse_options(source, "a matrix or a graph", "count_column")
    return source


def _table(source: Source, besides: str = "") -> Table:
    if (name := _declared(_for_values(source))) and name != besides:
        raise source.error(f"this is no plain table; give --format {name}, or no format")
    for name, opening in () if source.is_workbook else _UNREAD.items():
        if re.match(opening, source.text):
            raise source.error(f"this is {name}; save the graph as GraphML, GML or an edge list")
    return read_table(source, check_size)


def _as_table(source: Source, read: Callable[..., Parameters], **settled: bool | None) -> Parameters:
    if read is read_edges and has_networkx_data(source):
        return read_as(
            Reading(_for_values(source)), partial(read_networkx_edges, directed=settled.get("directed"))
        )
    # Many files break the promise of their banner, and are edge lists all the same.
    table = _table(source, besides="matrix-market" * (read is read_edges))
    return read_as(table.reading, partial(read, table=table, **settled))


@sbcgame.file_format(
    "matrix-or-edges", detect=lambda source: not (source.is_json or _declared(source)), models=MatrixGame
)
def matrix_or_edges(source: Source) -> Parameters:
    """A hedonic game's matrix, edge list or adjacency lists, whichever the file shows itself to be."""
    if has_networkx_data(source):
        return _as_table(source, read_edges)
    table = _table(source)
    square, pairs, lists = (
        Layout("matrix", "a matrix", matrix_fit(table), partial(read_matrix, table=table)),
        Layout("edges", "an edge list", edges_fit(table), partial(read_edges, table=table)),
        Layout("adjacency-lists", "lists of friends", lists_fit(table), partial(read_lists, table=table)),
    )
    # Friends need no weights, so that numbers are rather further friends.
    if issubclass(source.model, Friendships) and lists.fit and square.fit < Fit.STATED:
        return settle(table.reading, [lists, square, pairs])
    weighted = table.width > 2 and source.is_numeral(table.rows[-1].cells[-1]) and lists.fit < Fit.STATED
    return settle(
        table.reading, [square, pairs, lists] if weighted or not lists.fit else [square, lists, pairs]
    )


@sbcgame.file_format("matrix", aliases=["cp-lib"])
def matrix(source: Source) -> Parameters:
    """A hedonic game's values, with a row and a column for each player; full or triangular."""
    return _as_table(source, read_matrix)


@sbcgame.file_format("labelled-matrix")
def labelled_matrix(source: Source) -> Parameters:
    """A matrix whose first row and column are labels, even if they are numbers."""
    return _as_table(source, read_matrix, labelled=True)


@sbcgame.file_format("plain-matrix")
def plain_matrix(source: Source) -> Parameters:
    """A matrix without labels."""
    return _as_table(source, read_matrix, labelled=False)


@sbcgame.file_format("directed-matrix")
def directed_matrix(source: Source) -> Parameters:
    """A matrix in which a blank half means 0."""
    return _as_table(source, read_matrix, directed=True)


@sbcgame.file_format("undirected-matrix")
def undirected_matrix(source: Source) -> Parameters:
    """A symmetric matrix, in which a value need stand in one half only."""
    return _as_table(source, read_matrix, directed=False)


@sbcgame.file_format("edges", aliases=["edgelist", "edge-list"])
def edges(source: Source) -> Parameters:
    """Two players and perhaps a weight in each row; directed if it says so, or lists a pair both ways."""
    return _as_table(source, read_edges)


@sbcgame.file_format("directed-edges")
def directed_edges(source: Source) -> Parameters:
    """An edge list in which a weight is the first player's value for the second."""
    return _as_table(source, read_edges, directed=True)


@sbcgame.file_format("undirected-edges")
def undirected_edges(source: Source) -> Parameters:
    """An edge list in which a weight is each player's value for the other."""
    return _as_table(source, read_edges, directed=False)


@sbcgame.file_format("adjacency-lists", aliases=["adjlist", "nominations"])
def adjacency_lists(source: Source) -> Parameters:
    """In each row a player, and then those that it values at 1."""
    return _as_table(source, read_lists)


@sbcgame.file_format("directed-lists")
def directed_lists(source: Source) -> Parameters:
    """Adjacency lists in which a nomination need not be returned."""
    return _as_table(source, read_lists, directed=True)


@sbcgame.file_format("undirected-lists")
def undirected_lists(source: Source) -> Parameters:
    """Adjacency lists in which each link counts both ways."""
    return _as_table(source, read_lists, directed=False)


def _as_graph(source: Source, read: Callable[[Reading], Parameters], *unsuited: str) -> Parameters:
    refuse_options(_for_values(source), "a file of this format", "header_rows", *unsuited)
    return read_as(Reading(source), read)


def _opens_as(name: str) -> Callable[[Source], bool]:
    return lambda source: not source.is_workbook and re.match(_OPENINGS[name], source.text) is not None


@sbcgame.file_format("graphml", detect=_opens_as("graphml"))
def graphml(source: Source) -> Parameters:
    """A hedonic game as a graph in GraphML."""
    return _as_graph(source, read_graphml)


@sbcgame.file_format("gml", detect=_opens_as("gml"))
def gml(source: Source) -> Parameters:
    """A hedonic game as a graph in GML."""
    return _as_graph(source, read_gml)


@sbcgame.file_format("matrix-market", aliases=["mtx"], detect=_opens_as("matrix-market"))
def matrix_market(source: Source) -> Parameters:
    """A hedonic game's values in Matrix Market's format."""
    return _as_graph(source, read_matrix_market, "column")


@sbcgame.file_format("pajek", detect=_opens_as("pajek"))
def pajek(source: Source) -> Parameters:
    """A hedonic game as a network of Pajek; --instance picks one of several relations."""
    return _as_graph(source, read_pajek, "column")


@sbcgame.file_format("ucinet", aliases=["dl"], detect=_opens_as("ucinet"))
def ucinet(source: Source) -> Parameters:
    """A hedonic game in UCINET's language DL; --instance picks one of several matrices."""
    return _as_graph(source, read_ucinet, "column")
