"""GraphML. It is parsed as a stream, since networkx would round numbers and refuses mixed directions."""

from typing import NamedTuple

from sbcgame import InputError
from sbcgame.errors import excerpt
from sbcgame.parameters import Parameters
from sbcgame.tables import Reading
from sbcgame_hedonic.files.graphs.attributes import Edge, graph_parameters, is_directed
from sbcgame_hedonic.files.network import check_count


class _Element(NamedTuple):
    """A key, a graph, a node or an edge, with its data by their keys' ids."""

    line: int
    attributes: dict[str, str]
    data: dict[str, str]


class _Graph(NamedTuple):
    own: _Element
    nodes: list[_Element]
    edges: list[_Element]


class _Document:
    """The keys and the graphs of a file, gathered while expat reads it."""

    def __init__(self, reading: Reading, content: str | bytes) -> None:
        from xml.parsers import expat

        self.reading = reading
        self.keys: list[_Element] = []
        self.graphs: list[_Graph] = []
        self._open: list[tuple[str, _Element]] = []
        self._text: list[str] = []
        self._parser = parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text.append
        parser.Parse(content, True)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        """File an element that opens, and refuse what a game's graph cannot hold."""
        source = self.reading.source
        tag = tag.rpartition(":")[2]
        element = _Element(self._parser.CurrentLineNumber, attributes, {})
        parent = self._open[-1][0] if self._open else ""
        self._open.append((tag, element))
        self._text.clear()
        if (parent, tag) == ("graphml", "key"):
            self.keys.append(element)
        elif (parent, tag) == ("graphml", "graph"):
            self.graphs.append(_Graph(element, [], []))
        elif tag == "graph" and parent in ("node", "edge"):
            raise source.error("a node holds a graph of its own; ungroup the nodes", element.line)
        elif parent == "graph" and tag in ("hyperedge", "locator"):
            raise source.error(f"a {tag} cannot be read, only edges between two nodes", element.line)
        elif parent == "graph" and tag in ("node", "edge") and len(self._open) == 3 and self.graphs:
            graph = self.graphs[-1]
            if tag == "node":
                graph.nodes.append(element)
            else:
                graph.edges.append(element)
            if source.instance is None:  # else this graph may be unwanted
                check_count(source, len(graph.nodes), element.line)
        elif tag in ("node", "edge") and all(above != "data" for above, _ in self._open):
            raise source.error(f"this {tag} stands outside a graph", element.line)

    def _end(self, _: str) -> None:
        """Give the text of an element that closes to the node, edge or key that it belongs to."""
        tag, element = self._open.pop()
        text = "".join(self._text).strip()
        self._text.clear()
        if text and tag in ("data", "default") and self._open:
            self._open[-1][1].data[element.attributes.get("key", "")] = text
        elif text and tag == "NodeLabel" and len(self._open) > 2:  # where yEd keeps it
            self._open[2][1].data.setdefault("label", text)

    def named(self, kind: str, elements: list[_Element]) -> list[dict[str, str]]:
        """Each element's data by name, over the defaults. A key that is for nothing is for all."""
        keys = [(key.attributes, key.data.get("")) for key in self.keys]
        names = {key.get("id"): key.get("attr.name") or key.get("id", "") for key, _ in keys}
        defaults = {
            names[key.get("id")]: default
            for scope in ("all", kind)
            for key, default in keys
            if default and key.get("for", "all") == scope
        }
        return [defaults | {names.get(key, key): text for key, text in e.data.items()} for e in elements]


def read_graphml(reading: Reading) -> Parameters:
    """The game of the file's graph, or of the one that --instance picks."""
    document = _parsed(reading)
    if not document.graphs:
        raise reading.error("it holds no graph")
    ids = [graph.own.attributes.get("id", "") for graph in document.graphs]
    graph = document.graphs[reading.source.choose(ids, "graph")]
    nodes: dict[str, dict[str, str]] = {}
    for node, data in zip(graph.nodes, document.named("node", graph.nodes), strict=True):
        if "id" not in node.attributes or nodes.setdefault(node.attributes["id"], data) is not data:
            raise reading.error("each node needs an id of its own", node.line)
    edge_default = graph.own.attributes.get("edgedefault")
    if edge_default is None and any("directed" not in edge.attributes for edge in graph.edges):
        reading.warn("the graph has no edgedefault, and is taken as undirected", graph.own.line)
    edges = []
    for (line, own, _), data in zip(graph.edges, document.named("edge", graph.edges), strict=True):
        directed = is_directed(reading, own.get("directed", edge_default or "undirected"), line)
        # Some programs write a weight as an attribute of the element.
        inline = {name: text for name, text in own.items() if name.casefold() == "weight"}
        edges.append(Edge(line, own.get("source"), own.get("target"), data | inline, directed))
    return graph_parameters(reading, "GraphML", nodes, edges)


def _parsed(reading: Reading) -> _Document:
    """The file's own declaration gives the encoding, unless that is overruled or wrong."""
    from xml.parsers.expat import ExpatError

    source = reading.source
    contents: list[str | bytes] = [source.text.lstrip()]
    if not source.encoding:
        contents.insert(0, source.data)
    cause = ""
    for content in contents:
        try:
            return _Document(reading, content)
        except InputError:
            raise
        except (ExpatError, ValueError, LookupError) as error:
            cause = str(error)
    raise reading.error(f"this is not readable GraphML: {excerpt(cause, 100)}")
