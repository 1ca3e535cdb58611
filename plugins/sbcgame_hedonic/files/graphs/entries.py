"""What Matrix Market, Pajek and UCINET share: numbered nodes, matrices as runs of values, and layers."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, TypeAlias

import attrs

from sbcgame import InputError, exact
from sbcgame.errors import excerpt
from sbcgame.exact import Number
from sbcgame.files import Source
from sbcgame.parameters import Parameters
from sbcgame_hedonic.files.network import Network

Cell: TypeAlias = tuple[int, str]
Part: TypeAlias = Literal["full", "upper", "lower"]


def lines_of(source: Source, comments: tuple[str, ...] = ("%", "#")) -> Iterator[Cell]:
    """The numbered lines without comments, one by one, so that a count over the limit is refused early."""
    lines = enumerate((line[0].strip() for line in re.finditer(".*\n?", source.text)), 1)
    return ((line, text) for line, text in lines if text and not text.startswith(comments))


class Numbers:
    """Reads each distinct text once."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._known: dict[str, Number | None] = {}

    def read(self, text: str, line: int) -> Number | None:
        """The exact number, or None for a code that stands for no answer."""
        if text not in self._known:
            self._known[text] = None if self._source.is_missing(text) else self._number(text, line)
        return self._known[text]

    def _number(self, text: str, line: int) -> Number:
        try:
            return exact.number(text.replace(",", ".") if self._source.decimal == "," else text)
        except InputError as error:
            advice = "; --decimal , reads a decimal comma" if re.fullmatch(r"-?\d*,\d+", text) else ""
            raise self._source.error(f"{error}{advice}", line) from None


def whole(source: Source, text: str, line: int | None) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 19):
        raise source.error(f"expected a count, not {excerpt(text)}", line)
    return int(text)


def node(source: Source, text: str, count: int, line: int) -> int:
    """The position of a node that the file numbers from 1."""
    if not (text.isascii() and text.isdigit() and len(text) < 19 and 1 <= int(text) <= count):
        raise source.error(f"{excerpt(text)} is not the number of a node, from 1 to {count:,}", line)
    return int(text) - 1


def columns_in(part: Part, has_diagonal: bool, row: int, width: int) -> Sequence[int]:
    """The columns for which a row of a matrix, or of its half, has values."""
    before = range(row) if part != "upper" else ()
    own = [row] if has_diagonal else []
    after = range(row + 1, width) if part != "lower" else ()
    if part == "full" and has_diagonal:
        return range(width)
    return [*before, *own, *after]


def take(source: Source, cells: Iterator[Cell], what: str) -> Cell:
    """The next cell. `what` is the whole that the data must fill."""
    cell = next(cells, None)
    if cell is None:
        raise source.error(f"the data end too early for {what}")
    return cell


def refuse_rest(source: Source, cells: Iterable[Cell], what: str) -> None:
    """Refuse any cell that is left once the data have filled `what`."""
    cell = next(iter(cells), None)
    if cell is not None:
        raise source.error(f"{excerpt(cell[1])} is more than fits {what}", cell[0])


def signed_layers(source: Source, names: Sequence[str], noun: str) -> dict[int, int]:
    """The sign of each layer that --instance asks for. It may be a sum, such as likes-dislikes."""
    asked = str(source.instance or "")
    terms = re.findall(r"([+-]?)([^+-]+)", asked)
    if len(terms) > 1 and asked.casefold() not in map(str.casefold, names):
        source.choose([asked])  # which tells the loader that --instance was heeded
        signs = {}
        for sign, term in terms:
            signs[attrs.evolve(source, instance=term).choose(names, noun)] = -1 if sign == "-" else 1
        return signs
    try:
        return {source.choose(names, noun): 1}
    except InputError as error:
        advice = "; or combine them, as 1+2 or 1-2" if len(names) > 1 else ""
        raise source.error(f"{error}{advice}") from None


def layered_parameters(
    network: Network, layout: str, names: Sequence[str], signs: dict[int, int], is_matrix: bool
) -> Parameters:
    """The game of the layers that have `signs`, out of those with the `names`."""
    if len(signs) == 1:
        network.doubt_repeats()
    network.doubt_lost_links()
    network.reading.how = f"{layout} with {network.edges_in_words()}"
    if len(names) > 1:
        terms = [f"{'plus' if sign > 0 else 'minus'} {excerpt(names[at])}" for at, sign in signs.items()]
        network.reading.how += f", from {' '.join(terms).removeprefix('plus ')}"
    return network.parameters(is_matrix)
