"""UCINET's data language, DL: a header of phrases, and then matrices or lists."""

import re
from collections.abc import Callable, Iterator
from itertools import dropwhile
from typing import NamedTuple, TypeAlias

from sbcgame.errors import excerpt
from sbcgame.parameters import Parameters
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
from sbcgame_hedonic.files.network import Network, check_count, two_modes
from sbcgame_hedonic.files.readings import Reading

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
        self.reading, self.count, self.embedded = reading, count, False
        self.labels: list[str] = []
        self._positions: dict[str, int] = {}
        # Labels with blanks ought to be quoted, but often only have a line each.
        ways = [
            _words(listed),
            *([w.strip(' "') for w in re.split(mark, listed)] for mark in ("\n", "[,\n]")),
        ]
        fitting = [labels for way in ways if len(labels := list(filter(None, way))) == count]
        if ways[0] and not fitting:
            raise reading.error(f"the header announces {count:,} labels, but lists {len(ways[0]):,}")
        for label in fitting[0] if fitting else ():
            self._positions.setdefault(label.casefold(), len(self.labels))
            self.labels.append(label)

    def position(self, cell: Cell) -> int:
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
        return [*self.labels, *map(str, range(len(self.labels) + 1, self.count + 1))]


class _Header(NamedTuple):
    format: str
    diagonal: bool
    rows: _Side
    columns: _Side
    """The same object as `rows`, unless the data have two modes."""
    matrices: _Side
    labelled: tuple[bool, bool]
    """Whether the rows and the columns have their labels within the data."""


def read_ucinet(reading: Reading) -> Parameters:
    source = reading.source
    if not (mark := _DATA.search(source.text)):
        raise reading.error("a DL file needs the line 'data:' above its values")
    header, start = _header(reading, source.text[: mark.start()]), source.text.count("\n", 0, mark.end()) + 1
    below = dropwhile(lambda cell: cell[0] < start, lines_of(source, ()))
    lines = ((line, _words(_DATA.split(text, 1)[-1] if line == start else text)) for line, text in below)
    layers, numbers, listing = header.matrices.names(), Numbers(source), header.format not in _PARTS
    signs = signed_layers(source, layers, "network")
    entries = [
        (row, column, signs[layer] * weight)
        for layer, row, column, (line, text) in (_lists if listing else _matrices)(reading, header, lines)
        if layer in signs and ((weight := numbers.read(text, line)) or listing)
    ]
    one_mode = header.rows is header.columns
    network = Network(reading, _labels(reading, header))
    offset, directed = 0 if one_mode else header.rows.count, one_mode and not header.format.endswith("half")
    for row, column, weight in entries:
        network.add(network.declared[row], network.declared[offset + column], weight, directed)
    return layered_parameters(network, "UCINET DL", layers, signs)


def _words(text: str) -> list[str]:
    return [quoted or bare for quoted, bare in _WORD.findall(text)]


def _header(reading: Reading, text: str) -> _Header:
    source, said, embedded = reading.source, dict[str, str](), set[str]()
    text = re.sub(r"(?im)\A(?:\s*#.*)*\s*dl\b", "", text)
    # A label in quotes is no phrase.
    phrases = list(_PHRASE.finditer(re.sub(r'"[^"\n]*"', lambda label: "_" * len(label[0]), text)))
    starts = [*(phrase.start() for phrase in phrases), len(text)]
    unknown = text[: starts[0]]
    for phrase, end in zip(phrases, starts[1:], strict=True):
        side, after = (phrase["side"] or "").casefold()[:3].replace("lev", "mat"), text[phrase.end() : end]
        if phrase["count"]:
            said[phrase["count"].casefold()] = phrase["number"]
        elif phrase["format"] or phrase["diagonal"]:
            said[phrase.lastgroup or ""] = phrase[phrase.lastgroup or ""].casefold()
        elif phrase["embedded"]:
            embedded.add(side)
        else:
            said[f"{side} labels"], after = after, ""
        unknown += after
    for word in _words(unknown):
        raise reading.error(f"the header of the DL file has the unknown word {excerpt(word)}")
    layout, mode = re.fullmatch(r"(.*?)([12]?)", said.get("format", "fullmatrix")).groups()  # type: ignore[union-attr]
    layout = _SHORT.get(layout, layout)
    if layout not in _SHORT.values():
        raise reading.error(f"the format {excerpt(said['format'])} is none of {', '.join(_SHORT.values())}")
    if "n" not in said and not {"nr", "nc"} <= said.keys():
        raise reading.error("the header of a DL file needs n, the number of nodes")
    height, width = (whole(source, said.get(key) or said["n"], None) for key in ("nr", "nc"))
    depth = whole(source, said.get("nm", "1"), None)
    check_count(source, max(height, width, depth))
    down, across = (said.get(f"{side} labels") or said.get(" labels", "") for side in ("row", "col"))
    alike = not (down and across) or sorted(_words(down.casefold())) == sorted(_words(across.casefold()))
    if height == width and mode != "2" and (alike or "n" in said):
        if alike and down and across and _words(down.casefold()) != _words(across.casefold()):
            raise reading.error("the rows and the columns have their labels in different orders")
        rows = columns = _Side(reading, height, down or across)
    else:
        rows, columns = _Side(reading, height, down), _Side(reading, width, across)
    labelled = bool(embedded & {"", "row"}), bool(embedded & {"", "col"})
    if (layout.endswith("half") and rows is not columns) or "mat" in embedded:
        raise reading.error("half a matrix must be square, and the matrices' labels must stand in the header")
    rows.embedded, columns.embedded = labelled if rows is not columns else (any(labelled),) * 2
    matrices = _Side(reading, depth, said.get("mat labels", ""))
    return _Header(layout, said.get("diagonal") != "absent", rows, columns, matrices, labelled)


def _matrices(reading: Reading, header: _Header, lines: Iterator[tuple[int, list[str]]]) -> Iterator[_Entry]:
    cells = ((line, word) for line, words in lines for word in words if word not in ("!", "|"))
    rows, columns, part = header.rows, header.columns, _PARTS[header.format]
    size = f"{rows.count:,} by {columns.count:,} values" + f", {header.matrices.count} times" * (
        header.matrices.count > 1
    )
    next_cell: Callable[[], Cell] = lambda: take(reading.source, cells, size)  # noqa: E731
    for layer in range(header.matrices.count):
        across = [columns.position(next_cell()) if header.labelled[1] else at for at in range(columns.count)]
        for at in range(rows.count):
            row = rows.position(next_cell()) if header.labelled[0] else at
            for column in columns_in(part, header.diagonal, at, columns.count):
                yield layer, row, across[column], next_cell()
    refuse_rest(reading.source, cells, size)


def _lists(reading: Reading, header: _Header, lines: Iterator[tuple[int, list[str]]]) -> Iterator[_Entry]:
    layer = 0
    for line, words in lines:
        if words in (["!"], ["|"]):
            layer += 1
        elif words:
            if layer >= header.matrices.count:
                raise reading.error(f"the header announces only nm={header.matrices.count} matrices", line)
            row, others, value = header.rows.position((line, words[0])), words[1:], ["1"]
            if header.format == "edgelist":
                others, value = words[1:2], words[2:] or value
                refuse_rest(reading.source, [(line, word) for word in value[1:]], "an edge")
            for other in others:
                yield layer, row, header.columns.position((line, other)), (line, value[0])
    if layer + 1 < header.matrices.count:
        raise reading.error(
            f"the header announces {header.matrices.count} matrices; part them with a line '!'"
        )


def _labels(reading: Reading, header: _Header) -> list[str]:
    rows, columns = header.rows, header.columns
    labels, numbered = rows.names(), list(map(str, range(1, rows.count + 1)))
    if rows is not columns:
        reading.warn(
            f"its {rows.count:,} rows and {columns.count:,} columns are read as two kinds of players"
        )
        labels, numbered = labels + columns.names(), two_modes(rows.count, columns.count)
    if len(set(labels)) == len(labels):
        return labels
    reading.asides.append("the nodes go by number, as their labels do not tell them apart")
    return numbered
