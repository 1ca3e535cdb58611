"""Pajek's networks and projects. networkx would round their numbers, and knows no lists or relations."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from sbcgame.errors import excerpt
from sbcgame.files import Source
from sbcgame.parameters import Parameters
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
from sbcgame_hedonic.files.network import Network, check_count
from sbcgame_hedonic.files.readings import Reading

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_HEADING = re.compile(r"\*\s*([A-Za-z]*)\s*(.*)")
_RELATION = re.compile(r":\s*(\d+)\s*(.*)")
_OWN_RELATION = re.compile(r"(\d+)\s*:\s*(.*)")
_LINKS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
_OTHER_DATA = ("partition", "vector", "permutation", "cluster", "hierarchy")


class _Net(NamedTuple):
    name: str
    sizes: list[int]
    """The number of vertices, and in a two-mode network that of the first kind."""
    vertices: list[Cell]
    relations: dict[str, str]
    sections: list[tuple[str, str, list[Cell]]]
    """The keyword and the relation of some lines."""


def read_pajek(reading: Reading) -> Parameters:
    source, nets = reading.source, _networks(reading)
    layers = [(net, relation) for net in nets for relation in net.relations or [""]]
    names = [net.relations.get(key) or (key if len(nets) == 1 else net.name) for net, key in layers]
    signs = signed_layers(source, names, "network")
    net = layers[next(iter(signs))][0]
    labels, positions = _vertices(reading, net)
    network, numbers = Network(reading, labels), Numbers(source)
    for at, sign in signs.items():
        if layers[at][0] is not net and _vertices(Reading(source), layers[at][0])[0] != labels:
            raise reading.error("networks with different vertices cannot be combined")
        for keyword, relation, lines in layers[at][0].sections:
            links = _links(reading, net, positions, keyword, lines) if relation == layers[at][1] else ()
            for one, other, (line, text), directed in links:
                if (weight := numbers.read(text, line)) or keyword != "matrix":
                    network.add(network.declared[one], network.declared[other], sign * weight, directed)
    return layered_parameters(network, "Pajek", names, signs)


def _networks(reading: Reading) -> list[_Net]:
    source, nets, name, beside = reading.source, list[_Net](), "", False
    lines: list[Cell] | None = None
    keyword = ""
    for line, text in lines_of(source, ("%", "#", "/*")):
        if text[0] != "*":
            if lines is None and not beside:
                raise reading.error(f"{excerpt(text)} belongs to no section, such as *Vertices", line)
            if keyword in _LINKS and ":" in text and (own := _OWN_RELATION.fullmatch(text)):
                nets[-1].relations.setdefault(own[1], "")
                nets[-1].sections.append((keyword, own[1], [(line, own[2])]))
            elif lines is not None:
                lines.append((line, text))
            continue
        keyword, rest = _HEADING.fullmatch(text).groups()  # type: ignore[union-attr]
        keyword, lines = keyword.casefold(), None
        if keyword == "network" or keyword in _OTHER_DATA:
            name, beside = rest.strip('"'), keyword != "network"
        elif keyword == "vertices" and not beside:
            sizes = [whole(source, word, line) for word in rest.partition("%")[0].split()[:2] or [""]]
            if source.instance is None:
                check_count(source, sizes[0], line)
            nets.append(_Net(name, sizes, lines := [], {}, []))
        elif keyword in _LINKS and nets and not beside:
            relation = _RELATION.fullmatch(rest)
            nets[-1].sections.append((keyword, relation[1] if relation else "", lines := []))
            if relation:
                nets[-1].relations[relation[1]] = relation[2].strip('"') or nets[-1].relations.get(
                    relation[1], ""
                )
        elif beside and keyword not in _LINKS:
            keyword = ""
        else:
            raise reading.error(
                f"expected *Vertices and then *Arcs, *Edges or *Matrix, not {excerpt(text)}", line
            )
    for net in nets:
        if any(lines and not relation for _, relation, lines in net.sections):
            net.relations[""] = ""
    if not any(net.sections for net in nets):
        raise reading.error("a network of Pajek needs *Vertices, and then *Arcs, *Edges or *Matrix")
    return nets


def _words(text: str) -> list[str]:
    return [quoted or bare for quoted, bare in _WORD.findall(text)] if '"' in text else text.split()


def _vertices(reading: Reading, net: _Net) -> tuple[list[str], dict[str, int]]:
    """The labels, and the position of each word by which an edge may name a vertex."""
    source, count = reading.source, net.sizes[0]
    check_count(source, count)
    rows = [(line, _words(text)) for line, text in net.vertices]
    start = 0 if any(words[0] == "0" for _, words in rows) else 1
    ids = list(map(str, range(start, start + count)))
    labels, positions, seen = ids[:], {key: at for at, key in enumerate(ids)}, set()
    for line, (key, *more) in rows:
        at = _position(source, positions, key, count, line)
        if at in seen:
            raise reading.error(f"the vertex {key} is listed twice; edges need a line *Edges or *Arcs", line)
        seen.add(at)
        labels[at] = (more[0].strip() if more else "") or ids[at]
    if len(set(labels)) < count:
        reading.asides.append("the vertices go by number, as their labels do not tell them apart")
        return ids, positions
    return labels, {label: at for at, label in enumerate(labels) if not label.isdigit()} | positions


def _position(source: Source, positions: dict[str, int], word: str, count: int, line: int) -> int:
    if "0" in positions and word.isdigit() and word not in positions:
        raise source.error(f"{excerpt(word)} is not the number of a node, from 0 to {count - 1:,}", line)
    return positions[word] if word in positions else node(source, word, count, line)


def _links(
    reading: Reading, net: _Net, positions: dict[str, int], keyword: str, lines: list[Cell]
) -> Iterator[tuple[int, int, Cell, bool]]:
    """Each one's ends, weight and whether it is directed."""
    source, count, timed = reading.source, net.sizes[0], False
    if keyword == "matrix":
        cells, first = ((line, word) for line, text in lines for word in text.split()), net.sizes[-1]
        one_mode, size = first in (0, count), f"a matrix of {count:,} vertices"
        for one in range(count if one_mode else first):
            for other in range(0 if one_mode else first, count):
                yield one, other, take(source, cells, size), one_mode
        refuse_rest(source, cells, size)
        return
    for line, text in lines:
        words = _words(text)
        ends = words if keyword.endswith("list") else words[:2]
        one, *others = (_position(source, positions, word, count, line) for word in ends)
        if not others and not keyword.endswith("list"):
            raise reading.error(f"an edge needs two vertices; not {excerpt(text)}", line)
        # A word after the ends opens the parameters for drawing.
        given = [
            word for word in words[len(ends) :][:1] if not re.match(r"(?!nan?$|inf)[a-z\[%]", word, re.I)
        ]
        if text.endswith("]") and not timed:
            reading.warn("the times of the edges are left out, so all are present at once", line)
            timed = True
        for other in others:
            yield one, other, (line, given[0] if given else "1"), keyword.startswith("arcs")
