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
    """One by one, so that a count over the limit is refused before the rest is read."""
    lines = enumerate((line[0].strip() for line in re.finditer(".*\n?", source.text)), 1)
    return ((line, text) for line, text in lines if text and not text.startswith(comments))


class Numbers(dict[str, Number]):
    """Exact numbers by their text."""

    def __init__(self, source: Source) -> None:
        self._source = source

    def read(self, text: str, line: int) -> Number:
        if text not in self:
            try:
                self[text] = exact.number(text.replace(",", ".") if self._source.decimal == "," else text)
            except InputError as error:
                hint = "; --decimal , reads a decimal comma" * bool(re.fullmatch(r"-?\d*,\d+", text))
                raise self._source.error(f"{error}{hint}", line) from None
        return self[text]


def whole(source: Source, text: str, line: int | None) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 19):
        raise source.error(f"expected a count, not {excerpt(text)}", line)
    return int(text)


def node(source: Source, text: str, count: int, line: int) -> int:
    """The position of a node that the file numbers from 1."""
    if not (text.isascii() and text.isdigit() and len(text) < 19 and 1 <= int(text) <= count):
        raise source.error(f"{excerpt(text)} is not the number of a node, from 1 to {count:,}", line)
    return int(text) - 1


def columns_in(part: Part, diagonal: bool, row: int, width: int) -> Sequence[int]:
    """Those for which a row of a matrix, or of its half, has values."""
    if part == "full":
        return range(width) if diagonal else [*range(row), *range(row + 1, width)]
    return range(row + diagonal) if part == "lower" else range(row + (not diagonal), width)


def take(source: Source, cells: Iterator[Cell], what: str) -> Cell:
    for cell in cells:
        return cell
    raise source.error(f"the data end too early for {what}")


def refuse_rest(source: Source, cells: Iterable[Cell], what: str) -> None:
    for line, text in cells:
        raise source.error(f"{excerpt(text)} is more than fits {what}", line)


def signed_layers(source: Source, names: Sequence[str], noun: str) -> dict[int, int]:
    """The sign of each layer that --instance asks for. It may be a sum, such as likes-dislikes."""
    asked = str(source.instance or "")
    terms = re.findall(r"([+-]?)([^+-]+)", asked)
    if len(terms) > 1 and asked.casefold() not in map(str.casefold, names):
        source.choose([asked])
        chosen = ((attrs.evolve(source, instance=term).choose(names, noun), sign) for sign, term in terms)
        return {at: -1 if sign == "-" else 1 for at, sign in chosen}
    try:
        return {source.choose(names, noun): 1}
    except InputError as error:
        raise source.error(f"{error}{'; or combine them, as 1+2 or 1-2' * (len(names) > 1)}") from None


def layered_parameters(
    network: Network, layout: str, names: Sequence[str], signs: dict[int, int]
) -> Parameters:
    if len(signs) == 1:
        network.doubt_repeats()
    network.doubt_lost_links()
    terms = (f"{'plus' if sign > 0 else 'minus'} {excerpt(names[at])}" for at, sign in signs.items())
    chosen = f", from {' '.join(terms).removeprefix('plus ')}" * (len(names) > 1)
    network.reading.how = f"{layout} with {network.edges()}{chosen}"
    return network.parameters()
