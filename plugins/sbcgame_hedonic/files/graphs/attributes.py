"""Nodes and edges with named attributes, as GraphML, GML and networkx have them."""

from collections.abc import Hashable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple, TypeAlias

from sbcgame import InputError, exact
from sbcgame.errors import excerpt
from sbcgame.parameters import Parameters
from sbcgame.text import counted, listed
from sbcgame_hedonic.files.network import Network
from sbcgame_hedonic.files.readings import Reading

Attributes: TypeAlias = Mapping[str, object]

WEIGHTS = ("weight", "weights", "value", "values", "w", "utility", "strength", "score", "rating", "sign")
_NOT_WEIGHTS = ("id", "key", "label", "name", "edge id", "networkx_key")
_TRUTHS = {"true": True, "1": True, "directed": True, "false": False, "0": False, "undirected": False}


class Edge(NamedTuple):
    line: int | None
    tail: Hashable
    head: Hashable
    attributes: Attributes
    directed: bool


def is_directed(reading: Reading, said: object, line: int | None) -> bool:
    if (directed := _TRUTHS.get(str(said).strip().casefold())) is None:
        raise reading.error(f"{excerpt(said)} says neither directed nor undirected", line)
    return directed


def graph_parameters(
    reading: Reading, layout: str, nodes: Mapping[str, Attributes], edges: Sequence[Edge]
) -> Parameters:
    """`nodes` has each node's attributes by its id."""
    network = Network(reading, _labels(nodes))
    weighted = add_edges(network, dict(zip(nodes, network.declared, strict=True)), edges)
    reading.how = f"{layout} with {network.edges()}, {weighted}"
    if network.repeats:
        reading.asides.append(f"{counted(network.repeats, 'parallel edge')} added up")
    return network.parameters()


def add_edges(network: Network, players: Mapping[Any, int], edges: Sequence[Edge]) -> str:
    """Says where the weights came from."""
    reading, from_text = network.reading, cache(exact.number)
    name = _weight_name(reading, edges)
    for line, tail, head, attributes, directed in edges:
        for end in (end for end in (tail, head) if end not in players):
            raise reading.error(f"an edge ends at {excerpt(end)}, which is no node", line)
        given = attributes.get(name, 1) if name else 1
        try:
            weight = from_text(given) if isinstance(given, str) else exact.number(given)
        except InputError as error:
            raise reading.error(f"the weight of the edge {excerpt((tail, head))}: {error}", line) from None
        network.add(players[tail], players[head], weight, directed)
    network.doubt_lost_links()
    if not name:
        return "each of weight 1"
    lacking = sum(name not in edge.attributes for edge in edges)
    return f"with weights from {excerpt(name)}" + f" (1 for the {lacking:,} without)" * bool(lacking)


def _labels(nodes: Mapping[str, Attributes]) -> list[str]:
    """The nodes' labels or names if those tell all apart, and else their ids."""
    for attribute in ("label", "Label", "name", "Name"):
        labels = [str(attributes.get(attribute, "")).strip() for attributes in nodes.values()]
        if len(set(labels) - {""}) == len(labels):
            return labels
    return list(nodes)


def _weight_name(reading: Reading, edges: Sequence[Edge]) -> str | None:
    column = reading.source.column
    names = [name for name in {name: None for edge in edges for name in edge.attributes} if type(name) is str]
    wanted = WEIGHTS if column is None else [str(column).casefold()]
    found = [name for title in wanted for name in names if name.casefold() == title]
    if column is not None:
        if not found and wanted != ["none"]:
            raise reading.error(f"the edges have no attribute {excerpt(column)}")
        return column if isinstance(column, str) and column in found else next(iter(found), None)
    numeric = {
        name: None
        for edge in ([] if found else edges)
        for name, value in edge.attributes.items()
        if type(name) is str and name.casefold() not in _NOT_WEIGHTS
        if reading.source.is_numeral(str(value))
    }
    if rivals := found[1:] or list(numeric):
        read = f"the weights are from {excerpt(found[0])}" if found else "each edge counts 1"
        advice = "give --column" if reading.source.data else "call it 'weight'"
        reading.warn(f"{read}; if {listed(rivals, excerpt, most=4)} holds the weights, {advice}")
    return next(iter(found), None)
