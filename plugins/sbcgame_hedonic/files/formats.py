"""The formats of the models that have `values`: a name for each layout, and the detection among them."""

import re
from collections.abc import Callable
from functools import partial

import sbcgame
from sbcgame.files import Source
from sbcgame.parameters import Parameters
from sbcgame.tables import Fit, Grid, Layout, Reading, choose_layout
from sbcgame_hedonic.files.graphs.gml import read_gml
from sbcgame_hedonic.files.graphs.graphml import read_graphml
from sbcgame_hedonic.files.graphs.matrix_market import read_matrix_market
from sbcgame_hedonic.files.graphs.pajek import read_pajek
from sbcgame_hedonic.files.graphs.preflib import is_preflib, read_preflib, refuse_ballots
from sbcgame_hedonic.files.graphs.ucinet import read_ucinet
from sbcgame_hedonic.files.readings import has_parameter, read_as, refuse_options
from sbcgame_hedonic.files.tables.edges import check_size, edges_fit, read_edges
from sbcgame_hedonic.files.tables.grids import table_grid
from sbcgame_hedonic.files.tables.lists import lists_fit, read_lists
from sbcgame_hedonic.files.tables.matrices import matrix_fit, read_matrix
from sbcgame_hedonic.files.tables.networkx_edges import has_networkx_data, read_networkx_edges
from sbcgame_hedonic.files.tables.two_mode import read_two_mode, two_mode_fit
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
"""How the file of each graph format begins, after any comments."""

_UNREAD_OPENINGS = {
    "XML, but not GraphML": r"\s*+<(?:[?!]|gexf\b)",
    "Graphviz's language": r"(?i)(?:\s*+(?://|#).*+)*+\s*+(?:strict\s++)?(?:di)?graph\b[^\n{]*+\s*+\{",
    "NetDraw's VNA": r"(?i)\s*+\*(?:node|tie) (?:data|properties)\b",
    "the Trivial Graph Format": r"(?:\d++ ++[^\W\d].*+\n){2,}+# *+\n\d++ ++\d",
    "a file of DIMACS": r"(?:\s*+c\b.*+)*+\s*+p [a-z]++ ++\d++ ++\d++\s++(?:c\b.*+\s++)*+[aen] ",
}
"""Formats that are refused by name, lest they be misread as tables."""


def _opens_as(name: str, source: Source) -> bool:
    return not source.is_workbook and re.match(_OPENINGS[name], source.text) is not None


def _declared_format(source: Source) -> str | None:
    return next((name for name in _OPENINGS if _opens_as(name, source)), None)


def _is_table(source: Source) -> bool:
    return not (source.is_json or _declared_format(source) or is_preflib(source))


def _require_values(source: Source) -> None:
    if not has_parameter(source, "values"):
        raise source.error(
            "it holds the values of a hedonic game; give --model additive or --model fractional"
        )
    refuse_options(source, "a matrix or a graph", "count_column")


def _grid(source: Source, despite: str | None = None) -> Grid:
    """The file's grid. A file that declares a graph format is refused, unless it is the one `despite`."""
    _require_values(source)
    declared = _declared_format(source)
    if declared and declared != despite:
        raise source.error(f"this is no plain table; give --format {declared}, or no format")
    for name, opening in _UNREAD_OPENINGS.items():
        if not source.is_workbook and re.match(opening, source.text):
            raise source.error(f"this is {name}; save the graph as GraphML, GML or an edge list")
    return table_grid(source, check_size)


def _as_edges(source: Source, directed: bool | None = None) -> Parameters:
    if has_networkx_data(source):
        return _as_graph(source, partial(read_networkx_edges, directed=directed))
    # Many files break the promise of their banner, and are edge lists all the same.
    return read_as(_grid(source, despite="matrix-market"), partial(read_edges, directed=directed))


def _as_graph(source: Source, read: Callable[[Reading], Parameters], *unsuited: str) -> Parameters:
    _require_values(source)
    refuse_options(source, "a file of this format", "header_rows", *unsuited)
    reading = Reading(source)
    parameters = read(reading)
    reading.accept()
    return parameters


@sbcgame.file_format("matrix-or-edges", detect=_is_table, models=MatrixGame)
def matrix_or_edges(source: Source) -> Parameters:
    """A hedonic game's matrix, edge list or adjacency lists, whichever the file shows itself to be."""
    if has_networkx_data(source):
        return _as_edges(source)
    grid = _grid(source)
    square = Layout("matrix", "a matrix", matrix_fit(grid), read_matrix, grid)
    oblong = Layout("two-mode-matrix", "a two-mode matrix", two_mode_fit(grid), read_two_mode, grid)
    pairs = Layout("edges", "an edge list", edges_fit(grid), read_edges, grid)
    lists = Layout("adjacency-lists", "lists of friends", lists_fit(grid), read_lists, grid)
    # The order decides between equal fits. Friends need no weights, so that numbers are rather more friends.
    if issubclass(source.model, Friendships) and lists.fit and square.fit < Fit.STATED:
        return choose_layout([lists, square, pairs, oblong])
    ends_in_a_weight = grid.width > 2 and source.is_numeral(grid.rows[-1].cells[-1])
    if not lists.fit or (ends_in_a_weight and lists.fit < Fit.STATED):
        return choose_layout([square, pairs, lists, oblong])
    return choose_layout([square, lists, pairs, oblong])


@sbcgame.file_format("matrix", aliases=["cp-lib"])
def matrix(source: Source) -> Parameters:
    """A hedonic game's values, with a row and a column for each player; full or triangular."""
    return read_as(_grid(source), read_matrix)


@sbcgame.file_format("labelled-matrix")
def labelled_matrix(source: Source) -> Parameters:
    """A matrix whose first row and column are labels, even if they are numbers."""
    return read_as(_grid(source), partial(read_matrix, labelled=True))


@sbcgame.file_format("plain-matrix")
def plain_matrix(source: Source) -> Parameters:
    """A matrix without labels."""
    return read_as(_grid(source), partial(read_matrix, labelled=False))


@sbcgame.file_format("directed-matrix")
def directed_matrix(source: Source) -> Parameters:
    """A matrix in which a blank half means 0."""
    return read_as(_grid(source), partial(read_matrix, directed=True))


@sbcgame.file_format("undirected-matrix")
def undirected_matrix(source: Source) -> Parameters:
    """A symmetric matrix, in which a value need stand in one half only."""
    return read_as(_grid(source), partial(read_matrix, directed=False))


@sbcgame.file_format("two-mode-matrix", aliases=["two-mode"])
def two_mode_matrix(source: Source) -> Parameters:
    """A matrix whose rows and columns are two kinds of players, such as people and their clubs."""
    return read_as(_grid(source), read_two_mode)


@sbcgame.file_format("edges", aliases=["edgelist", "edge-list"])
def edges(source: Source) -> Parameters:
    """Two players and perhaps a weight in each row; directed if it says so, or lists a pair both ways."""
    return _as_edges(source)


@sbcgame.file_format("directed-edges")
def directed_edges(source: Source) -> Parameters:
    """An edge list in which a weight is the first player's value for the second."""
    return _as_edges(source, directed=True)


@sbcgame.file_format("undirected-edges")
def undirected_edges(source: Source) -> Parameters:
    """An edge list in which a weight is each player's value for the other."""
    return _as_edges(source, directed=False)


@sbcgame.file_format("adjacency-lists", aliases=["adjlist", "nominations"])
def adjacency_lists(source: Source) -> Parameters:
    """In each row a player, and then those that it values at 1."""
    return read_as(_grid(source), read_lists)


@sbcgame.file_format("directed-lists")
def directed_lists(source: Source) -> Parameters:
    """Adjacency lists in which a nomination need not be returned."""
    return read_as(_grid(source), partial(read_lists, directed=True))


@sbcgame.file_format("undirected-lists")
def undirected_lists(source: Source) -> Parameters:
    """Adjacency lists in which each link counts both ways."""
    return read_as(_grid(source), partial(read_lists, directed=False))


@sbcgame.file_format("graphml", detect=partial(_opens_as, "graphml"))
def graphml(source: Source) -> Parameters:
    """A hedonic game as a graph in GraphML."""
    return _as_graph(source, read_graphml)


@sbcgame.file_format("gml", detect=partial(_opens_as, "gml"))
def gml(source: Source) -> Parameters:
    """A hedonic game as a graph in GML."""
    return _as_graph(source, read_gml)


@sbcgame.file_format("matrix-market", aliases=["mtx"], detect=partial(_opens_as, "matrix-market"))
def matrix_market(source: Source) -> Parameters:
    """A hedonic game's values in Matrix Market's format."""
    return _as_graph(source, read_matrix_market, "column")


@sbcgame.file_format("pajek", detect=partial(_opens_as, "pajek"))
def pajek(source: Source) -> Parameters:
    """A hedonic game as a network of Pajek; --instance picks one of several relations."""
    return _as_graph(source, read_pajek, "column")


@sbcgame.file_format("ucinet", aliases=["dl"], detect=partial(_opens_as, "ucinet"))
def ucinet(source: Source) -> Parameters:
    """A hedonic game in UCINET's language DL; --instance picks one of several matrices."""
    return _as_graph(source, read_ucinet, "column")


@sbcgame.file_format("preflib", aliases=["wmd"], detect=is_preflib)
def preflib(source: Source) -> Parameters:
    """A hedonic game as weighted matching data of PrefLib. Its ballots are refused."""
    refuse_ballots(source)
    return _as_graph(source, read_preflib, "column")
