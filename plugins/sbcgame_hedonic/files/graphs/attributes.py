"""Nodes and edges with named attributes, as GraphML, GML and networkx have them."""

from collections.abc import Hashable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple, TypeAlias

from sbcgame import InputError, exact
from sbcgame.errors import excerpt
from sbcgame.files import Source
from sbcgame.parameters import Parameters
from sbcgame.tables import Reading
from sbcgame.text import counted, listed
from sbcgame_hedonic.files.network import Network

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
    directed = _TRUTHS.get(str(said).strip().casefold())
    if directed is None:
        raise reading.error(f"{excerpt(said)} says neither directed nor undirected", line)
    return directed


def graph_parameters(
    reading: Reading, layout: str, nodes: Mapping[str, Attributes], edges: Sequence[Edge]
) -> Parameters:
    """The game of a graph in the format called `layout`. `nodes` has the nodes' attributes by id."""
    network = Network(reading, _labels(nodes))
    weighted = add_edges(network, dict(zip(nodes, network.declared, strict=True)), edges)
    reading.how = f"{layout} with {network.edges_in_words()}, {weighted}"
    if network.repeats:
        reading.asides.append(f"{counted(network.repeats, 'parallel edge')} added up")
    return network.parameters()


def add_edges(network: Network, players: Mapping[Any, int], edges: Sequence[Edge]) -> str:
    """Add the edges between the `players`, which go by their nodes. Returns where the weights came from."""
    reading = network.reading
    from_text = cache(exact.number)
    is_missing = cache(reading.source.is_missing)
    has_codes = bool(reading.source.missing)
    name = _weight_name(reading, edges)
    for line, tail, head, attributes, directed in edges:
        for end in (tail, head):
            if end not in players:
                raise reading.error(f"an edge ends at {excerpt(end)}, which is no node", line)
        given = attributes.get(name, 1) if name else 1
        if has_codes and isinstance(given, str) and is_missing(given):
            continue
        try:
            weight = from_text(given) if isinstance(given, str) else exact.number(given)
        except InputError as error:
            raise reading.error(f"the weight of the edge {excerpt((tail, head))}: {error}", line) from None
        network.add(players[tail], players[head], weight, directed)
    network.doubt_lost_links()
    if not name:
        return "each of weight 1"
    lacking = sum(name not in edge.attributes for edge in edges)
    if lacking:
        return f"with weights from {excerpt(name)} (1 for the {lacking:,} without)"
    return f"with weights from {excerpt(name)}"


def _labels(nodes: Mapping[str, Attributes]) -> list[str]:
    """The nodes' labels or names if those tell all apart, and else their ids."""
    for attribute in ("label", "Label", "name", "Name"):
        labels = [str(attributes.get(attribute, "")).strip() for attributes in nodes.values()]
        if len(set(labels) - {""}) == len(labels):
            return labels
    return list(nodes)


def _weight_name(reading: Reading, edges: Sequence[Edge]) -> str | None:
    """The attribute that has the weights: the one that --column names, or one with a usual name."""
    keys = dict.fromkeys(name for edge in edges for name in edge.attributes)
    names = [name for name in keys if type(name) is str]  # networkx allows any key
    if reading.source.column is not None:
        return _asked_name(reading, names, str(reading.source.column))
    usual = [name for title in WEIGHTS for name in names if name.casefold() == title]
    if usual:
        taken = f"the weights are from {excerpt(usual[0])}"
        rivals = usual[1:]
    else:
        taken = "each edge counts 1"
        rivals = [name for name in names if name.casefold() not in _NOT_WEIGHTS and _has_number(edges, name)]
    if rivals:
        advice = "give --column" if reading.source.data else "call it 'weight'"
        reading.warn(f"{taken}; if {listed(rivals, excerpt, most=4)} holds the weights, {advice}")
    return usual[0] if usual else None


def _has_number(edges: Sequence[Edge], name: str) -> bool:
    return any(Source.is_numeral(str(edge.attributes.get(name))) for edge in edges)


def _asked_name(reading: Reading, names: list[str], asked: str) -> str | None:
    if asked in names:
        return asked
    found = [name for name in names if name.casefold() == asked.casefold()]
    if not found and asked.casefold() != "none":
        raise reading.error(f"the edges have no attribute {excerpt(asked)}")
    return found[0] if found else None
