"""Pajek's networks and projects. networkx would round their numbers, and knows no lists or relations."""

import re
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from sbcgame.errors import excerpt
from sbcgame.files import Source
from sbcgame.parameters import Parameters
from sbcgame.tables import Reading
from sbcgame_hedonic.files.graphs.entries import (
    Cell,
    Numbers,
    layered_parameters,
    lines_of,
    node,
    refuse_rest,
    signed_layers,
    take,
    whole,
)
from sbcgame_hedonic.files.network import Network, check_count, numbered_labels

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_KEYWORD = re.compile(r"[A-Za-z]*")
_DRAWING = re.compile(r"(?!nan?$|inf)[a-z\[%]", re.IGNORECASE)  # how a word begins that is no weight
_RELATION = re.compile(r":\s*(\d+)\s*(.*)")
_OWN_RELATION = re.compile(r"(\d+)\s*:\s*(.*)")
_LINKS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
_OTHER_DATA = ("partition", "vector", "permutation", "cluster", "hierarchy")

_Link: TypeAlias = tuple[int, int, Cell, bool]
"""The positions of its two vertices, its weight, and whether it is directed."""


class _Section(NamedTuple):
    """Some lines of links, under a keyword such as *Arcs."""

    keyword: str
    relation: str
    lines: list[Cell]


class _Net(NamedTuple):
    name: str
    sizes: list[int]
    """The number of vertices, and in a two-mode network that of the first kind."""
    vertices: list[Cell]
    relations: dict[str, str]
    """Their names by their numbers. Links outside any relation have the number ""."""
    sections: list[_Section]


def read_pajek(reading: Reading) -> Parameters:
    """The game of a network. Each relation of each network is a layer, which --instance may pick."""
    source = reading.source
    nets = _Project(reading).nets
    layers = [(net, relation) for net in nets for relation in net.relations or [""]]
    names = [net.relations.get(key) or (key if len(nets) == 1 else net.name) for net, key in layers]
    signs = signed_layers(source, names, "network")
    first_net, _ = layers[next(iter(signs))]
    labels, positions = _vertices(reading, first_net)
    network = Network(reading, labels)
    numbers = Numbers(source)
    has_matrix = False
    for at, sign in signs.items():
        net, relation = layers[at]
        if net is not first_net and _vertices(Reading(source), net)[0] != labels:
            raise reading.error("networks with different vertices cannot be combined")
        for section in net.sections:
            if section.relation != relation:
                continue
            is_matrix = section.keyword == "matrix"
            has_matrix = has_matrix or is_matrix
            if is_matrix:
                links = _matrix_links(source, first_net, section)
            else:
                links = _listed_links(reading, first_net, positions, section)
            for one, other, (line, text), directed in links:
                weight = numbers.read(text, line)
                if weight is not None and (weight or not is_matrix):
                    network.add(network.declared[one], network.declared[other], sign * weight, directed)
    return layered_parameters(network, "Pajek", names, signs, has_matrix)


class _Project:
    """Sorts a file's lines into networks and their sections. Partitions, vectors and the like are skipped."""

    def __init__(self, reading: Reading) -> None:
        self.nets: list[_Net] = []
        self._source = reading.source
        self._name = ""
        self._keyword = ""
        self._is_skipping = False
        self._lines: list[Cell] | None = None  # where the lines of the open section go
        for line, text in lines_of(self._source, ("%", "#", "/*")):
            if text.startswith("*"):
                self._open_section(line, text)
            else:
                self._add_line(line, text)
        for net in self.nets:
            if any(section.lines and not section.relation for section in net.sections):
                net.relations[""] = ""
        if not any(net.sections for net in self.nets):
            raise reading.error("a network of Pajek needs *Vertices, and then *Arcs, *Edges or *Matrix")

    def _add_line(self, line: int, text: str) -> None:
        if self._lines is None:
            if not self._is_skipping:
                raise self._source.error(f"{excerpt(text)} belongs to no section, such as *Vertices", line)
            return
        own_relation = _OWN_RELATION.fullmatch(text) if self._keyword in _LINKS and ":" in text else None
        if own_relation:
            self.nets[-1].relations.setdefault(own_relation[1], "")
            self.nets[-1].sections.append(_Section(self._keyword, own_relation[1], [(line, own_relation[2])]))
        else:
            self._lines.append((line, text))

    def _open_section(self, line: int, text: str) -> None:
        """Follow a line such as `*Vertices 5` or `*Arcs :2 "likes"`."""
        heading = text[1:].lstrip()
        rest = _KEYWORD.sub("", heading, count=1)
        keyword = heading.removesuffix(rest).casefold()
        rest = rest.strip()
        self._keyword = keyword
        self._lines = None
        if keyword == "network" or keyword in _OTHER_DATA:
            self._name = rest.strip('"')
            self._is_skipping = keyword != "network"
        elif self._is_skipping and keyword not in _LINKS:
            pass  # a partition has a line *Vertices of its own
        elif keyword == "vertices":
            words = rest.partition("%")[0].split()[:2] or [""]
            sizes = [whole(self._source, word, line) for word in words]
            if self._source.instance is None:  # else this network may be unwanted
                check_count(self._source, sizes[0], line)
            self._lines = []
            self.nets.append(_Net(self._name, sizes, self._lines, {}, []))
        elif keyword in _LINKS and self.nets and not self._is_skipping:
            net = self.nets[-1]
            relation = _RELATION.fullmatch(rest)
            self._lines = []
            net.sections.append(_Section(keyword, relation[1] if relation else "", self._lines))
            if relation:
                net.relations[relation[1]] = relation[2].strip('"') or net.relations.get(relation[1], "")
        else:
            cause = f"expected *Vertices and then *Arcs, *Edges or *Matrix, not {excerpt(text)}"
            raise self._source.error(cause, line)


def _words(text: str) -> list[str]:
    return [quoted or bare for quoted, bare in _WORD.findall(text)] if '"' in text else text.split()


def _vertices(reading: Reading, net: _Net) -> tuple[list[str], dict[str, int]]:
    """The labels, and the position of each word by which an edge may name a vertex."""
    source = reading.source
    count = net.sizes[0]
    check_count(source, count)
    rows = [(line, _words(text)) for line, text in net.vertices]
    start = 0 if any(words[0] == "0" for _, words in rows) else 1
    ids = numbered_labels(count, start)
    labels = list(ids)
    positions = {key: at for at, key in enumerate(ids)}
    seen = set()
    for line, (key, *more) in rows:
        at = _position(source, positions, key, count, line)
        if at in seen:
            raise reading.error(f"the vertex {key} is listed twice; edges need a line *Edges or *Arcs", line)
        seen.add(at)
        if more and more[0].strip():
            labels[at] = more[0].strip()
    if len(set(labels)) < count:
        reading.asides.append("the vertices go by number, as their labels do not tell them apart")
        return ids, positions
    return labels, {label: at for at, label in enumerate(labels) if not label.isdigit()} | positions


def _position(source: Source, positions: dict[str, int], word: str, count: int, line: int) -> int:
    if "0" in positions and word.isdigit() and word not in positions:
        raise source.error(f"{excerpt(word)} is not the number of a node, from 0 to {count - 1:,}", line)
    return positions[word] if word in positions else node(source, word, count, line)


def _matrix_links(source: Source, net: _Net, section: _Section) -> Iterator[_Link]:
    """In a two-mode network, the rows are the first kind of vertices and the columns the second."""
    count = net.sizes[0]
    first_kind = net.sizes[-1]
    is_one_mode = first_kind in (0, count)
    rows = range(count if is_one_mode else first_kind)
    columns = range(0 if is_one_mode else first_kind, count)
    cells = ((line, word) for line, text in section.lines for word in text.split())
    size = f"a matrix of {count:,} vertices"
    for one in rows:
        for other in columns:
            yield one, other, take(source, cells, size), is_one_mode
    refuse_rest(source, cells, size)


def _listed_links(
    reading: Reading, net: _Net, positions: dict[str, int], section: _Section
) -> Iterator[_Link]:
    """A line of *Arcs or *Edges has one link and perhaps its weight. One of a list has many, of weight 1."""
    is_list = section.keyword.endswith("list")
    is_directed = section.keyword.startswith("arcs")
    has_warned = False
    for line, text in section.lines:
        words = _words(text)
        ends = words if is_list else words[:2]
        one, *others = (_position(reading.source, positions, word, net.sizes[0], line) for word in ends)
        if not others and not is_list:
            raise reading.error(f"an edge needs two vertices; not {excerpt(text)}", line)
        weight = "1"
        if len(words) > len(ends) and not _DRAWING.match(words[2]):
            weight = words[2]
        if text.endswith("]") and not has_warned:
            reading.warn("the times of the edges are left out, so all are present at once", line)
            has_warned = True
        for other in others:
            yield one, other, (line, weight), is_directed
