"""UCINET's data language, DL: a header of phrases, and then matrices or lists."""

import re
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from sbcgame.errors import excerpt
from sbcgame.parameters import Parameters
from sbcgame.tables import Reading
from sbcgame_hedonic.files.graphs.entries import (
    Cell,
    Numbers,
    Part,
    columns_in,
    layered_parameters,
    lines_of,
    node,
    refuse_rest,
    signed_layers,
    take,
    whole,
)
from sbcgame_hedonic.files.network import Network, check_count, numbered_labels, two_modes

_Entry: TypeAlias = tuple[int, int, int, Cell]
"""The positions of a matrix, a row and a column, and the value there."""

_WORD = re.compile(r'"([^"]*)"|([^\s,]+)')
_DATA = re.compile(r"\bdata\s*:", re.IGNORECASE)
_PHRASE = re.compile(
    r"\b(?:(?:(?P<side>row|col|column|matrix|level)\s+)?labels(?:[\s=:]*(?P<embedded>embedded)\s*:?|\s*:)"
    r"|(?P<count>n[rcm]?)(?:\s*=\s*|[ ,]+)(?P<number>\d+)"
    r"|format[\s=:]+(?P<format>\w+)|diag(?:onal)?[\s=:]+(?P<diagonal>present|absent))",
    re.IGNORECASE,
)
_SHORT = {"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf", "el": "edgelist", "nl": "nodelist"}
_PARTS: dict[str, Part] = {"fullmatrix": "full", "upperhalf": "upper", "lowerhalf": "lower"}


class _Side:
    """The rows, the columns or the matrices. UCINET takes no notice of a label's letter case."""

    def __init__(self, reading: Reading, count: int, listed: str) -> None:
        self.reading = reading
        self.count = count
        self.embedded = False
        """Whether the data name the nodes by their labels, and not by their numbers."""
        self.labels: list[str] = []
        self._positions: dict[str, int] = {}
        for label in self._split(listed):
            self._positions.setdefault(label.casefold(), len(self.labels))
            self.labels.append(label)

    def _split(self, listed: str) -> list[str]:
        """Labels with blanks ought to be quoted, but often only have a line each, or commas between them."""
        by_words = _words(listed)
        by_lines = [label.strip(' "') for label in listed.split("\n")]
        by_commas = [label.strip(' "') for label in re.split("[,\n]", listed)]
        for pieces in (by_words, by_lines, by_commas):
            labels = list(filter(None, pieces))
            if len(labels) == self.count:
                return labels
        if by_words:
            raise self.reading.error(
                f"the header announces {self.count:,} labels, but lists {len(by_words):,}"
            )
        return []

    def position(self, cell: Cell) -> int:
        """The position of the node that a word of the data names. A new label takes the next free one."""
        line, word = cell
        if not self.embedded:
            return node(self.reading.source, word, self.count, line)
        if word.casefold() not in self._positions:
            if len(self.labels) == self.count:
                raise self.reading.error(f"{excerpt(word)} is not among the {self.count:,} labels", line)
            self._positions[word.casefold()] = len(self.labels)
            self.labels.append(word)
        return self._positions[word.casefold()]

    def names(self) -> list[str]:
        """The labels, and numbers for those without."""
        return self.labels + numbered_labels(self.count, start=1)[len(self.labels) :]


class _Header(NamedTuple):
    format: str
    has_diagonal: bool
    rows: _Side
    columns: _Side
    """The same object as `rows`, unless the data have two modes."""
    matrices: _Side
    data_have_row_labels: bool
    data_have_column_labels: bool


def read_ucinet(reading: Reading) -> Parameters:
    """The game of the file's matrix, or of those that --instance picks."""
    source = reading.source
    mark = _DATA.search(source.text)
    if not mark:
        raise reading.error("a DL file needs the line 'data:' above its values")
    header = _header(reading, source.text[: mark.start()])
    lines = _data_lines(reading, first_line=source.text.count("\n", 0, mark.end()) + 1)
    layers = header.matrices.names()
    signs = signed_layers(source, layers, "network")
    is_matrix = header.format in _PARTS
    entries = _matrices(reading, header, lines) if is_matrix else _lists(reading, header, lines)
    numbers = Numbers(source)
    edges = []  # which come before the network, since the data may bring the labels
    for layer, row, column, (line, text) in entries:
        weight = numbers.read(text, line) if layer in signs else None
        if weight is not None and (weight or not is_matrix):
            edges.append((row, column, signs[layer] * weight))

    is_one_mode = header.rows is header.columns
    network = Network(reading, _labels(reading, header))
    first_column = 0 if is_one_mode else header.rows.count  # the player of that column
    is_directed = is_one_mode and not header.format.endswith("half")
    for row, column, value in edges:
        network.add(network.declared[row], network.declared[first_column + column], value, is_directed)
    return layered_parameters(network, "UCINET DL", layers, signs, is_matrix)


def _data_lines(reading: Reading, first_line: int) -> Iterator[tuple[int, list[str]]]:
    """The words of each line, from right after `data:` on."""
    for line, text in lines_of(reading.source, ()):
        if line == first_line:
            yield line, _words(_DATA.split(text, 1)[-1])
        elif line > first_line:
            yield line, _words(text)


def _words(text: str) -> list[str]:
    return [quoted or bare for quoted, bare in _WORD.findall(text)]


def _phrases(reading: Reading, text: str) -> tuple[dict[str, str], set[str]]:
    """What the header says by keyword, and the sides whose labels are embedded in the data.

    A side is "row", "col" or "mat", or "" for both rows and columns. Its labels are under "row labels" etc.
    """
    text = re.sub(r"(?im)\A(?:\s*#.*)*\s*dl\b", "", text)
    # A label in quotes is no phrase.
    phrases = list(_PHRASE.finditer(re.sub(r'"[^"\n]*"', lambda label: "_" * len(label[0]), text)))
    starts = [*(phrase.start() for phrase in phrases), len(text)]
    said = {}
    embedded = set()
    unknown = text[: starts[0]]
    for phrase, end in zip(phrases, starts[1:], strict=True):
        side = (phrase["side"] or "").casefold()[:3].replace("lev", "mat")
        following = text[phrase.end() : end]
        if phrase["count"]:
            said[phrase["count"].casefold()] = phrase["number"]
        elif phrase["format"]:
            said["format"] = phrase["format"].casefold()
        elif phrase["diagonal"]:
            said["diagonal"] = phrase["diagonal"].casefold()
        elif phrase["embedded"]:
            embedded.add(side)
        else:
            said[f"{side} labels"] = following
            following = ""
        unknown += following
    if _words(unknown):
        raise reading.error(f"the header of the DL file has the unknown word {excerpt(_words(unknown)[0])}")
    return said, embedded


def _header(reading: Reading, text: str) -> _Header:
    """Check what stands before `data:`, and set up the sides."""
    said, embedded = _phrases(reading, text)
    written = said.get("format", "fullmatrix")  # which may end in the number of modes, as edgelist2 does
    layout = re.sub("[12]$", "", written)
    layout = _SHORT.get(layout, layout)
    if layout not in _SHORT.values():
        raise reading.error(f"the format {excerpt(written)} is none of {', '.join(_SHORT.values())}")
    if "n" not in said and not {"nr", "nc"} <= said.keys():
        raise reading.error("the header of a DL file needs n, the number of nodes")
    depth = whole(reading.source, said.get("nm", "1"), None)
    check_count(reading.source, depth)
    rows, columns = _sides(reading, said, says_two_modes=written.endswith("2"))
    if (layout.endswith("half") and rows is not columns) or "mat" in embedded:
        raise reading.error("half a matrix must be square, and the matrices' labels must stand in the header")
    has_row_labels = bool(embedded & {"", "row"})
    has_column_labels = bool(embedded & {"", "col"})
    rows.embedded = has_row_labels
    columns.embedded = has_column_labels or (columns is rows and has_row_labels)
    matrices = _Side(reading, depth, said.get("mat labels", ""))
    has_diagonal = said.get("diagonal") != "absent"
    return _Header(layout, has_diagonal, rows, columns, matrices, has_row_labels, has_column_labels)


def _sides(reading: Reading, said: dict[str, str], says_two_modes: bool) -> tuple[_Side, _Side]:
    """The rows and the columns, which are one object unless their numbers or labels differ."""
    height, width = (whole(reading.source, said.get(key) or said["n"], None) for key in ("nr", "nc"))
    check_count(reading.source, max(height, width))
    down, across = (said.get(f"{side} labels") or said.get(" labels", "") for side in ("row", "col"))
    down_words = _words(down.casefold())
    across_words = _words(across.casefold())
    are_alike = not (down and across) or sorted(down_words) == sorted(across_words)
    if height != width or says_two_modes or not (are_alike or "n" in said):
        return _Side(reading, height, down), _Side(reading, width, across)
    if are_alike and down and across and down_words != across_words:
        raise reading.error("the rows and the columns have their labels in different orders")
    side = _Side(reading, height, down or across)
    return side, side


def _matrices(reading: Reading, header: _Header, lines: Iterator[tuple[int, list[str]]]) -> Iterator[_Entry]:
    """The entries of full or half matrices, whose lines may break anywhere."""
    cells = ((line, word) for line, words in lines for word in words if word not in ("!", "|"))
    rows = header.rows
    columns = header.columns
    size = f"{rows.count:,} by {columns.count:,} values"
    if header.matrices.count > 1:
        size += f", {header.matrices.count} times"

    def next_cell() -> Cell:
        return take(reading.source, cells, size)

    for layer in range(header.matrices.count):
        across = list(range(columns.count))
        if header.data_have_column_labels:
            across = [columns.position(next_cell()) for _ in across]
        for at in range(rows.count):
            row = rows.position(next_cell()) if header.data_have_row_labels else at
            for column in columns_in(_PARTS[header.format], header.has_diagonal, at, columns.count):
                yield layer, row, across[column], next_cell()
    refuse_rest(reading.source, cells, size)


def _lists(reading: Reading, header: _Header, lines: Iterator[tuple[int, list[str]]]) -> Iterator[_Entry]:
    """The entries of edge lists or node lists. A line `!` parts the layers."""
    layer_count = header.matrices.count
    layer = 0
    for line, words in lines:
        if words in (["!"], ["|"]):
            layer += 1
        elif words:
            if layer >= layer_count:
                raise reading.error(f"the header announces only nm={layer_count} matrices", line)
            row = header.rows.position((line, words[0]))
            others = words[1:]
            value = "1"
            if header.format == "edgelist" and len(words) > 2:
                refuse_rest(reading.source, [(line, word) for word in words[3:]], "an edge")
                others = words[1:2]
                value = words[2]
            for other in others:
                yield layer, row, header.columns.position((line, other)), (line, value)
    if layer + 1 < layer_count:
        raise reading.error(f"the header announces {layer_count} matrices; part them with a line '!'")


def _labels(reading: Reading, header: _Header) -> list[str]:
    """The players' labels: those of the rows, and in two modes then those of the columns."""
    rows = header.rows
    columns = header.columns
    labels = rows.names()
    numbered = numbered_labels(rows.count, start=1)
    if rows is not columns:
        reading.warn(
            f"its {rows.count:,} rows and {columns.count:,} columns are read as two kinds of players"
        )
        labels += columns.names()
        numbered = two_modes(rows.count, columns.count)
    if len(set(labels)) == len(labels):
        return labels
    reading.asides.append("the nodes go by number, as their labels do not tell them apart")
    return numbered
