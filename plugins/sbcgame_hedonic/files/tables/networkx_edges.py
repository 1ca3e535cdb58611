"""networkx's own edge lists, with lines such as `a b {'weight': 2, 'color': 'r'}`."""

import ast
import re
from functools import cache

from sbcgame.errors import excerpt
from sbcgame.files import Source
from sbcgame.parameters import Parameters
from sbcgame.tables import Reading
from sbcgame.tables.cells import named_ends
from sbcgame_hedonic.files.graphs.attributes import Edge, add_edges
from sbcgame_hedonic.files.graphs.entries import lines_of
from sbcgame_hedonic.files.network import Network

_DATA = re.compile(r"""[\s,;|]"?\{(?:\}|'[^']{1,99}': )""")
_WRAPPED = re.compile(r"(?:np\.|numpy\.)?(?:float\d*|u?int\d*|Decimal)\('?([^'()]*)'?\)")
_FRACTION = re.compile(r"Fraction\((-?\d+), (\d+)\)")


def has_networkx_data(source: Source) -> bool:
    """Whether the edges have attributes in braces. Under a header, these are a column like any other."""
    if source.is_workbook:
        return False
    lines = [text for _, text in source.head(5)]
    if not any(map(_DATA.search, lines)) or any(re.search(r":\s*\{\}$", text) for text in lines):
        return False
    return "{" in lines[0] or not named_ends(re.findall(r"\w+", lines[0]))


def read_networkx_edges(reading: Reading, directed: bool | None = None) -> Parameters:
    """The game of such a list. A line with one name is a player with no edge."""
    network = Network(reading)
    players: dict[str, int] = {}
    edges = []
    attributes_in = cache(_attributes)
    for line, text in lines_of(reading.source, ("#",)):
        if text.isalnum():
            network.player(text, line)
            continue
        front, brace, data = text.partition("{")
        ends = _ends(front)
        attributes = attributes_in(brace + data.rstrip('",;'))
        if attributes is None or len(ends) != 2:
            wanted = "two players and their edge's attributes in braces"
            raise reading.error(f"each line of networkx's edge list has {wanted}; not {excerpt(text)}", line)
        players.update((end, network.player(end, line)) for end in ends)
        edges.append(Edge(line, ends[0], ends[1], attributes, directed=True))
    weighted = add_edges(network, players, edges)
    network.doubt_repeats()
    network.settle_direction([directed], "edges")
    reading.how = f"an edge list of {network.edges_in_words()}, {weighted}"
    return network.parameters()


def _ends(front: str) -> list[str]:
    """The names before the braces. They are parted by the mark that also stands right before those."""
    mark = front.rstrip(' "')[-1:]
    pieces = front.split(mark) if mark in ("\t", ";", "|", ",") else front.split()
    return [piece.strip(' "') for piece in pieces if piece.strip(' "')]


def _attributes(text: str) -> dict[str, str] | None:
    """Each value as it is written. The text is parsed, never run."""
    try:
        found = ast.parse(text, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None
    if not isinstance(found, ast.Dict):
        return None
    attributes = {}
    for key, value in zip(found.keys, found.values, strict=True):
        if not isinstance(key, ast.Constant):
            return None
        written = text.encode()[value.col_offset : value.end_col_offset].decode()
        attributes[str(key.value)] = _FRACTION.sub(r"\1/\2", _WRAPPED.sub(r"\1", written)).strip("'\"")
    return attributes
