"""GML: keys with their values, and lists of them in brackets. networkx would round its numbers."""

import re
from html import unescape
from typing import NamedTuple

from sbcgame.errors import excerpt
from sbcgame.parameters import Parameters
from sbcgame_hedonic.files.graphs.attributes import Edge, graph_parameters, is_directed
from sbcgame_hedonic.files.network import check_count
from sbcgame_hedonic.files.readings import Reading

_GAP = r"(?:\s++|#.*+)*+"
_ENTRY = re.compile(rf'{_GAP}(?:(\])|([A-Za-z_][\w.-]*+){_GAP}(?:(\[)|"([^"]*+)"|([^\s\[\]"#]++))|(.))')
_ENTITY = re.compile(r"&#?\w{1,20};")


class _List(NamedTuple):
    key: str
    line: int
    values: dict[str, str]


def read_gml(reading: Reading) -> Parameters:
    graphs = _graphs(reading)
    if not graphs:
        raise reading.error("it holds no graph")
    names = [own.values.get("label") or own.values.get("name", "") for own, *_ in graphs]
    graph, *parts = graphs[reading.source.choose(names, "graph")]
    usual = is_directed(reading, graph.values.get("directed", 0), graph.line)
    nodes: dict[str, dict[str, str]] = {}
    edges = []
    for key, line, values in parts:
        if key == "edge":
            directed = is_directed(reading, values.pop("directed", usual), line)
            edges.append(Edge(line, values.pop("source", None), values.pop("target", None), values, directed))
        elif "id" not in values or nodes.setdefault(values["id"], values) is not values:
            raise reading.error("each node needs an id of its own", line)
    return graph_parameters(reading, "GML", nodes, edges)


def _graphs(reading: Reading) -> list[list[_List]]:
    """For each graph its own list, and then those of its nodes and edges."""
    source, text = reading.source, reading.source.text
    graphs: list[list[_List]] = []
    within, line, seen, nodes = [_List("", 1, {})], 1, 0, 0
    while entry := _ENTRY.match(text, seen):
        closing, key, opening, quoted, bare, stray = entry.groups()
        line, seen = line + text.count("\n", seen, entry.end()), entry.end()
        if stray or (closing and len(within) == 1):
            found = excerpt(text[seen - 1 : seen + 40].partition("\n")[0])
            raise reading.error(f"this is not readable GML: expected a key and its value, not {found}", line)
        if closing:
            within.pop()
        elif opening:
            within.append(new := _List(key.casefold(), line, {}))
            if len(within) == 2 and new.key == "graph":
                graphs.append([new])
                nodes = 0
            elif new.key in ("node", "edge"):
                if len(within) != 3 or within[1].key != "graph":
                    raise reading.error(f"this {new.key} is not directly in a graph; ungroup the nodes", line)
                graphs[-1].append(new)
                nodes += new.key == "node" and source.instance is None
                check_count(source, nodes, line)
        else:
            value = bare or _ENTITY.sub(lambda entity: unescape(entity[0]), quoted)
            key = key.casefold() if key.casefold() in ("directed", "source", "target") else key
            values = within[-1].values
            values[key] = value if values.get(key, value) == value else f"{values[key][:99]}, {value}"
    if len(within) > 1:
        raise reading.error("this is not readable GML: this list is not closed with ]", within[-1].line)
    return graphs
