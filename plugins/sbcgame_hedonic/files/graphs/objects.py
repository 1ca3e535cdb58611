"""A networkx graph, read as its file would be."""

from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING

from sbcgame import InputError
from sbcgame.files import Source
from sbcgame.tables import Reading
from sbcgame_hedonic.base import Labelled, numbered
from sbcgame_hedonic.files.graphs.attributes import Edge, add_edges
from sbcgame_hedonic.files.names import doubt_similar
from sbcgame_hedonic.files.network import MAX_NODES, Network
from sbcgame_hedonic.sparse import Matrix, from_rows

if TYPE_CHECKING:
    from networkx import Graph


def graph_matrix(graph: "Graph") -> Matrix:
    """The values that a graph's edges give, labelled with its nodes."""
    if len(graph) > MAX_NODES:
        raise InputError(f"the graph has more than {MAX_NODES:,} nodes, the limit")
    players: dict[Hashable, int] = numbered(graph)
    reading = Reading(Source("the graph", b""))
    network = Network(reading, map(str, players.values()))
    defaults = graph.graph.get("edge_default")  # where networkx keeps those of GraphML
    if not isinstance(defaults, Mapping):
        defaults = {}
    directed = graph.is_directed()
    edges = [
        Edge(None, tail, head, {**defaults, **own}, directed) for tail, head, own in graph.edges(data=True)
    ]
    add_edges(network, players, edges)
    doubt_similar(reading, map(str, players))
    reading.accept()
    return Labelled.of(from_rows(network.rows), players)
