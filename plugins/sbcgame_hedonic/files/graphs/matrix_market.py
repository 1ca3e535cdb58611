"""Matrix Market, as coordinates or as an array. scipy would round its numbers."""

from collections.abc import Iterator
from itertools import zip_longest

from sbcgame.errors import excerpt
from sbcgame.parameters import Parameters
from sbcgame.tables import Reading
from sbcgame_hedonic.files.graphs.entries import (
    Cell,
    Numbers,
    Part,
    columns_in,
    lines_of,
    node,
    refuse_rest,
    take,
    whole,
)
from sbcgame_hedonic.files.network import Network, check_count, numbered_labels, two_modes

_REGARDLESS = "--format edges reads it as an edge list"
_BANNER = (
    ("matrix",),
    ("coordinate", "array"),
    ("real", "double", "integer", "unsigned-integer", "pattern"),
    ("general", "symmetric", "skew-symmetric", "hermitian"),
)


def read_matrix_market(reading: Reading) -> Parameters:
    """The game of a matrix. The rows and columns of one that is not square are two kinds of players."""
    source = reading.source
    storage, field, symmetry = _banner(reading)
    lines = lines_of(source)
    line, text = take(source, lines, "a line of counts")
    counts = [whole(source, word, line) for word in text.split()]
    if storage == "coordinate" and len(counts) != 3:
        raise reading.error(f"expected the numbers of rows, columns and entries, not {excerpt(text)}", line)
    if storage == "array" and len(counts) != 2:
        raise reading.error(f"expected the numbers of rows and columns, not {excerpt(text)}", line)
    height, width = counts[:2]
    is_square = height == width
    if not is_square and symmetry != "general":
        raise reading.error(f"a {symmetry} matrix must be square, but it is {height:,} by {width:,}", line)
    first_column = 0 if is_square else height  # the player of that column
    check_count(source, first_column + width, line)
    if is_square:
        network = Network(reading, numbered_labels(height, start=1))
    else:
        reading.warn(f"its {height:,} rows and {width:,} columns are read as two kinds of players")
        network = Network(reading, two_modes(height, width))

    if storage == "array":
        entries = _array(reading, lines, height, width, symmetry)
    else:
        entries = _coordinates(reading, lines, height, width, counts[2], field == "pattern")
    numbers = Numbers(source)
    for row, column, (line, text) in entries:
        weight = numbers.read(text, line)
        if weight is None or (weight == 0 and storage == "array"):
            continue
        network.add(row, first_column + column, weight)
        if symmetry == "skew-symmetric":
            network.add(column, row, -weight)
    network.doubt_repeats()
    network.doubt_lost_links()
    network.settle_direction([is_square and symmetry in ("general", "skew-symmetric")], "edges")
    reading.how = f"Matrix Market with {network.edges_in_words()}"
    if field == "pattern":
        reading.how += ", each of weight 1"
    return network.parameters(is_matrix=storage == "array")


def _banner(reading: Reading) -> list[str]:
    """The storage, the field and the symmetry that the first line declares."""
    line, text = take(reading.source, lines_of(reading.source, ()), "a banner")
    first, *words = text.casefold().lstrip("% ").split() or [""]
    if first != "matrixmarket":
        raise reading.error(f"it lacks the banner %%MatrixMarket; {_REGARDLESS}", line)
    for word, known in zip_longest(words[: len(_BANNER)], _BANNER, fillvalue=""):
        if word not in known:
            raise reading.error(f"the banner has {excerpt(word)} in place of {' or '.join(known)}", line)
    return words[1:4]


def _coordinates(
    reading: Reading, lines: Iterator[Cell], height: int, width: int, entries: int, pattern: bool
) -> Iterator[tuple[int, int, Cell]]:
    """The row, the column and the value of each entry. In a `pattern`, each value is 1."""
    source = reading.source
    announced = f"the {entries:,} entries announced"
    for _ in range(entries):
        line, text = take(source, lines, announced)
        words = text.split()
        if pattern:
            words.append("1")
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
    # The lower half by columns has the order of the upper half by rows.
    part: Part = "full" if symmetry == "general" else "upper"
    for column in range(width):
        for row in columns_in(part, symmetry != "skew-symmetric", column, height):
            yield row, column, take(reading.source, cells, size)
    refuse_rest(reading.source, cells, size)
