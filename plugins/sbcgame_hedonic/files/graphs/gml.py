"""GML: keys with their values, and lists of them in brackets. networkx would round its numbers."""

import re
from html import unescape
from typing import NamedTuple

from sbcgame.errors import excerpt
from sbcgame.parameters import Parameters
from sbcgame.tables import Reading
from sbcgame_hedonic.files.graphs.attributes import Edge, graph_parameters, is_directed
from sbcgame_hedonic.files.network import check_count

_GAP = r"(?:\s++|#.*+)*+"
_VALUE = r'(?P<opening>\[)|"(?P<quoted>[^"]*+)"|(?P<bare>[^\s\[\]"#]++)'
_ENTRY = re.compile(rf"{_GAP}(?:(?P<closing>\])|(?P<key>[A-Za-z_][\w.-]*+){_GAP}(?:{_VALUE})|(?P<stray>.))")
_ENTITY = re.compile(r"&#?\w{1,20};")


class _List(NamedTuple):
    """What stands in one pair of brackets, but for the lists within it."""

    key: str
    line: int
    values: dict[str, str]


def read_gml(reading: Reading) -> Parameters:
    """The game of the file's graph, or of the one that --instance picks."""
    graphs = _graphs(reading)
    if not graphs:
        raise reading.error("it holds no graph")
    names = [own.values.get("label") or own.values.get("name", "") for own, *_ in graphs]
    graph, *parts = graphs[reading.source.choose(names, "graph")]
    graph_is_directed = is_directed(reading, graph.values.get("directed", 0), graph.line)
    nodes: dict[str, dict[str, str]] = {}
    edges = []
    for key, line, values in parts:
        if key == "edge":
            directed = is_directed(reading, values.pop("directed", graph_is_directed), line)
            edges.append(Edge(line, values.pop("source", None), values.pop("target", None), values, directed))
        elif "id" not in values or nodes.setdefault(values["id"], values) is not values:
            raise reading.error("each node needs an id of its own", line)
    return graph_parameters(reading, "GML", nodes, edges)


def _graphs(reading: Reading) -> list[list[_List]]:
    """For each graph its own list, and then those of its nodes and edges."""
    text = reading.source.text
    graphs: list[list[_List]] = []
    open_lists = [_List("", 1, {})]  # the file itself is the outermost
    line = 1
    position = 0
    node_count = 0
    while entry := _ENTRY.match(text, position):
        closing, key, opening, quoted, bare, stray = entry.groups()
        line += text.count("\n", position, entry.end())
        position = entry.end()
        if stray or (closing and len(open_lists) == 1):
            found = excerpt(text[position - 1 : position + 40].partition("\n")[0])
            raise reading.error(f"this is not readable GML: expected a key and its value, not {found}", line)
        if closing:
            open_lists.pop()
        elif not opening:
            _store(
                open_lists[-1].values, key, bare or _ENTITY.sub(lambda entity: unescape(entity[0]), quoted)
            )
        else:
            new = _List(key.casefold(), line, {})
            open_lists.append(new)
            if len(open_lists) == 2 and new.key == "graph":
                graphs.append([new])
                node_count = 0
            elif new.key in ("node", "edge"):
                if len(open_lists) != 3 or open_lists[1].key != "graph":
                    raise reading.error(f"this {new.key} is not directly in a graph; ungroup the nodes", line)
                graphs[-1].append(new)
            if new.key == "node" and reading.source.instance is None:  # else this graph may be unwanted
                node_count += 1
                check_count(reading.source, node_count, line)
    if len(open_lists) > 1:
        raise reading.error("this is not readable GML: this list is not closed with ]", open_lists[-1].line)
    return graphs


def _store(values: dict[str, str], key: str, value: str) -> None:
    """A key with two values gets both, so that it is refused if it is used."""
    if key.casefold() in ("directed", "source", "target"):
        key = key.casefold()
    if values.setdefault(key, value) != value:
        values[key] = f"{values[key][:99]}, {value}"
