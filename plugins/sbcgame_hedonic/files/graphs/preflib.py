"""PrefLib's files. Its weighted matching data (wmd) are networks. Its ballots are no game of players.

A file of today opens with comments such as `# DATA TYPE: wmd`. An older one has a line of counts, and then a
line `1,Name` for each alternative. The format is described at https://www.preflib.org/format.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

from sbcgame.errors import excerpt
from sbcgame.files import Source
from sbcgame.parameters import Parameters
from sbcgame.tables import Reading
from sbcgame.tables.cells import is_word
from sbcgame.text import counted
from sbcgame_hedonic.files.graphs.entries import Cell, Numbers, lines_of, node, whole
from sbcgame_hedonic.files.network import Network, check_count, numbered_labels
from sbcgame_hedonic.files.tables.cells import is_index

_BALLOTS = ("soc", "soi", "toc", "toi", "cat", "tog", "mjg", "wmg", "pwg")
_FIELD = re.compile(r"\"?#\s*(?P<key>[A-Za-z][A-Za-z ]*?)\s*(?P<number>\d*)\s*:\s*(?P<value>.*)")
_BETWEEN_CELLS = re.compile(r"[\s,;]+")
_OLD_NAME = re.compile(r"(\d+),\s*(.*)")


class _Header(NamedTuple):
    kind: str
    """The data type, such as wmd. It is "ballots" where only their form shows."""
    nodes: Cell | None
    edges: Cell | None
    names: dict[str, str]
    """By the alternatives' numbers."""
    is_old: bool = False


def _header(source: Source) -> _Header | None:
    if source.is_workbook:
        return None
    return _header_in_comments(source) or _old_header(source)


def _header_in_comments(source: Source) -> _Header | None:
    fields: dict[str, Cell] = {}
    names = {}
    for line, text in lines_of(source, ()):
        if not text.lstrip('"').startswith("#"):
            break
        # A spreadsheet may have padded the line, and a browser may have put in other blanks.
        field = _FIELD.fullmatch(" ".join(text[:1000].split()).rstrip(',; "'))
        if field and field["key"].upper() == "ALTERNATIVE NAME":
            names[field["number"]] = field["value"].strip()
        elif field:
            fields[field["key"].upper()] = (line, field["value"].strip())
    kind = fields.get("DATA TYPE", (0, ""))[1].casefold()
    count = fields.get("NUMBER ALTERNATIVES")
    if kind not in ("wmd", *_BALLOTS):
        if not count:
            return None
        kind = "wmd" if "NUMBER EDGES" in fields or "NUMBER VOTERS" not in fields else "ballots"
    return _Header(kind, count, fields.get("NUMBER EDGES"), names)


def _old_header(source: Source) -> _Header | None:
    """Its counts must agree with the rest of the file, as nothing else marks it."""
    first = source.head(2)
    if len(first) < 2 or not re.fullmatch(r"\d{1,6}(,\s*\d{1,9})?", first[0][1]) or first[1][1][:2] != "1,":
        return None
    line, text = first[0]
    count, *edges = _BETWEEN_CELLS.split(text)
    named = [_OLD_NAME.fullmatch(text) for _, text in source.lines[1 : 1 + int(count)]]
    names = {found[1]: found[2] for found in named if found}
    rest = source.lines[1 + int(count) :]
    if list(names) != numbered_labels(int(count), 1) or not rest:
        return None
    if edges:
        is_matching = len(rest) == int(edges[0]) and all(map(is_word, names.values()))
        return _Header("wmd", (line, count), (line, edges[0]), names, is_old=True) if is_matching else None
    # The numbers of voters, of votes and of distinct ballots come next.
    sums = _BETWEEN_CELLS.split(rest[0][1])
    if len(sums) == 3 and all(map(is_index, sums)) and int(sums[2]) == len(rest) - 1:
        return _Header("ballots", None, None, names, is_old=True)
    return None


def is_preflib(source: Source) -> bool:
    return _header(source) is not None


def refuse_ballots(source: Source) -> None:
    header = _header(source)
    if header and header.kind != "wmd":
        kind = "" if header.kind == "ballots" else f" ({header.kind})"
        raise source.error(
            f"this is a PrefLib file of ballots{kind}: it counts the voters who rank some alternatives, "
            "and has no players who rank one another. Of PrefLib's files, only wmd can be read"
        )


def read_preflib(reading: Reading) -> Parameters:
    """The network of a wmd file: each line has a source, a destination and a weight."""
    source = reading.source
    header = _header(source)
    if not header or not header.nodes:
        raise reading.error("a wmd file of PrefLib needs the line '# NUMBER ALTERNATIVES: n'")
    count = whole(source, header.nodes[1], header.nodes[0])
    check_count(source, count, header.nodes[0])
    lines = source.lines[1 + count :] if header.is_old else lines_of(source, ("#", '"#'))
    edges = _edges(reading, lines)
    if header.edges and header.edges[1] != str(len(edges)):
        doubt = f"it announces {excerpt(header.edges[1])} edges, but lists {len(edges):,}"
        reading.warn(doubt, header.edges[0])

    ends = {end for _, cells in edges for end in cells[:2]}
    start = 0 if "0" in ends or "0" in header.names else 1
    if header.is_old and start and str(count) not in ends:
        reading.warn("its edges are taken to number the players from 1, though some old files do from 0")
    labels = _labels(reading, header, count)
    network = Network(reading, labels)
    numbers = Numbers(source)
    for line, (*pair, text) in edges:
        if not start:
            pair = [str(int(end) + 1) if is_index(end) else end for end in pair]
        one, other = (network.declared[node(source, end, count, line)] for end in pair)
        weight = numbers.read(text, line)
        if weight is not None:
            network.add(one, other, weight)
    network.doubt_repeats()
    network.doubt_lost_links()
    reading.how = f"PrefLib's matching data with {network.edges_in_words()}"
    return network.parameters()


def _edges(reading: Reading, lines: Iterable[Cell]) -> list[tuple[int, list[str]]]:
    edges = []
    for line, text in lines:
        cells = [cell.strip('"') for cell in _BETWEEN_CELLS.split(text) if cell]
        if cells and len(cells) != 3:
            raise reading.error(
                f"each edge has a source, a destination and a weight; not {excerpt(text)}", line
            )
        if cells:
            edges.append((line, cells))
    return edges


def _labels(reading: Reading, header: _Header, count: int) -> list[str]:
    numbers = numbered_labels(count, start=0 if "0" in header.names else 1)
    labels = [header.names.get(number) or number for number in numbers]
    if len(set(labels)) == count:
        return labels
    reading.asides.append(
        f"the {counted(count, 'player')} go by number, as their names do not tell them apart"
    )
    return numbers
