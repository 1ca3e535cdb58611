"""Matrix Market, as coordinates or as an array. scipy would round its numbers."""

from collections.abc import Iterator

from sbcgame.errors import excerpt
from sbcgame.parameters import Parameters
from sbcgame_hedonic.files.graphs.entries import (
    Cell,
    Numbers,
    columns_in,
    lines_of,
    node,
    refuse_rest,
    take,
    whole,
)
from sbcgame_hedonic.files.network import Network, check_count, two_modes
from sbcgame_hedonic.files.readings import Reading

_REGARDLESS = "--format edges reads it as an edge list"
_BANNER = (
    ("matrix",),
    ("coordinate", "array"),
    ("real", "double", "integer", "unsigned-integer", "pattern"),
    ("general", "symmetric", "skew-symmetric", "hermitian"),
)


def read_matrix_market(reading: Reading) -> Parameters:
    source = reading.source
    storage, field, symmetry = _banner(reading)
    lines = lines_of(source)
    line, text = take(source, lines, "a line of counts")
    counts = [whole(source, word, line) for word in text.split()]
    if len(counts) != 2 + (storage == "coordinate"):
        wanted = "rows, columns and entries" if storage == "coordinate" else "rows and columns"
        raise reading.error(f"expected the numbers of {wanted}, not {excerpt(text)}", line)
    height, width = counts[:2]
    oblong = height != width
    if oblong and symmetry != "general":
        raise reading.error(f"a {symmetry} matrix must be square, but it is {height:,} by {width:,}", line)
    check_count(source, height + width * oblong, line)
    if oblong:
        reading.warn(f"its {height:,} rows and {width:,} columns are read as two kinds of players")
    labels = two_modes(height, width) if oblong else map(str, range(1, height + 1))
    network, numbers = Network(reading, labels), Numbers(source)
    if storage == "array":
        entries = _array(reading, lines, height, width, symmetry)
    else:
        entries = _coordinates(reading, lines, height, width, counts[2], field == "pattern")
    for one, other, (line, text) in entries:
        if (weight := numbers.read(text, line)) or storage == "coordinate":
            network.add(one, other + height * oblong, weight)
            if symmetry == "skew-symmetric":
                network.add(other, one, -weight)
    network.doubt_repeats()
    network.doubt_lost_links()
    network.direct([symmetry in ("general", "skew-symmetric") and not oblong], "edges")
    reading.how = f"Matrix Market with {network.edges()}" + ", each of weight 1" * (field == "pattern")
    return network.parameters()


def _banner(reading: Reading) -> list[str]:
    line, text = take(reading.source, lines_of(reading.source, ()), "a banner")
    first, *words = text.casefold().lstrip("% ").split() or [""]
    if first != "matrixmarket":
        raise reading.error(f"it lacks the banner %%MatrixMarket; {_REGARDLESS}", line)
    for word, known in zip([*words, *[""] * 4], _BANNER, strict=False):
        if word not in known:
            raise reading.error(f"the banner has {excerpt(word)} in place of {' or '.join(known)}", line)
    return words[1:4]


def _coordinates(
    reading: Reading, lines: Iterator[Cell], height: int, width: int, entries: int, pattern: bool
) -> Iterator[tuple[int, int, Cell]]:
    source, announced = reading.source, f"the {entries:,} entries announced"
    for _ in range(entries):
        line, text = take(source, lines, announced)
        words = [*text.split(), *["1"] * pattern]
        if len(words) != 3:
            wanted = "a row and a column" if pattern else "a row, a column and a value"
            raise reading.error(
                f"by the banner each entry is {wanted}, not {excerpt(text)}; {_REGARDLESS}", line
            )
        yield node(source, words[0], height, line), node(source, words[1], width, line), (line, words[2])
    refuse_rest(source, lines, announced)


def _array(
    reading: Reading, lines: Iterator[Cell], height: int, width: int, symmetry: str
) -> Iterator[tuple[int, int, Cell]]:
    """Column by column; of a symmetric matrix, only the lower half."""
    cells = ((line, word) for line, text in lines for word in text.split())
    size = f"{height:,} players" if height == width else f"{height:,} by {width:,} values"
    for column in range(width):
        half = symmetry != "general"
        for row in columns_in("upper" if half else "full", symmetry != "skew-symmetric", column, height):
            yield row, column, take(reading.source, cells, size)
    refuse_rest(reading.source, cells, size)
