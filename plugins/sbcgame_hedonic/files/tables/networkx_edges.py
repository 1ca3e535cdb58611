"""networkx's own edge lists, with lines such as `a b {'weight': 2, 'color': 'r'}`."""

import ast
import re
from functools import cache

from sbcgame.errors import excerpt
from sbcgame.files import Source
from sbcgame.parameters import Parameters
from sbcgame_hedonic.files.graphs.attributes import Edge, add_edges
from sbcgame_hedonic.files.graphs.entries import lines_of
from sbcgame_hedonic.files.network import Network
from sbcgame_hedonic.files.readings import Reading, refuse_options
from sbcgame_hedonic.files.tables.headers import named_ends

_DATA = re.compile(r"""[\s,;|]"?\{(?:\}|'[^']{1,99}': )""")
_WRAPPED = re.compile(r"(?:np\.|numpy\.)?(?:float\d*|u?int\d*|Decimal)\('?([^'()]*)'?\)")
_FRACTION = re.compile(r"Fraction\((-?\d+), (\d+)\)")


def has_networkx_data(source: Source) -> bool:
    """Under a header, such attributes are a column like any other."""
    lines = [] if source.is_workbook else [text for _, text in source.head(5)]
    return any(map(_DATA.search, lines)) and ("{" in lines[0] or not named_ends(re.findall(r"\w+", lines[0])))


def read_networkx_edges(reading: Reading, directed: bool | None = None) -> Parameters:
    refuse_options(reading.source, "networkx's edge list", "header_rows")
    network, players, edges, attributes_in = Network(reading), dict[str, int](), [], cache(_attributes)
    for line, text in lines_of(reading.source, ("#",)):
        if text.isalnum():
            network.player(text, line)
            continue
        front, brace, data = text.partition("{")
        mark = front.rstrip(' "')[-1:]
        ends = [end.strip(' "') for end in front.split(mark if mark in tuple("\t;|,") else None)]
        ends, attributes = list(filter(None, ends)), attributes_in(brace + data.rstrip('",;'))
        if attributes is None or len(ends) != 2:
            wanted = "two players and their edge's attributes in braces"
            raise reading.error(f"each line of networkx's edge list has {wanted}; not {excerpt(text)}", line)
        players.update((end, network.player(end, line)) for end in ends)
        edges.append(Edge(line, ends[0], ends[1], attributes, True))
    weighted = add_edges(network, players, edges)
    network.doubt_repeats()
    network.direct([directed], "edges")
    reading.how = f"an edge list of {network.edges()}, {weighted}"
    return network.parameters()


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
