"""A table with a row and a column for each player."""

from collections.abc import Collection
from itertools import compress
from typing import NamedTuple

from sbcgame import InputError
from sbcgame.errors import excerpt
from sbcgame.files import Source
from sbcgame.parameters import Parameters
from sbcgame.tables import Fit, Grid, Reading
from sbcgame.tables.cells import is_word, likeness, named_ends
from sbcgame_hedonic.files.network import Network
from sbcgame_hedonic.files.tables.cells import NO_ANSWER, TICKS, filled, mostly
from sbcgame_hedonic.files.tables.frames import frame_of
from sbcgame_hedonic.files.tables.grids import has_owned_lists
from sbcgame_hedonic.files.tables.labels import Frame, is_square_of_words
from sbcgame_hedonic.files.tables.placing import PlacedMatrix, not_square, place_values, unmatched
from sbcgame_hedonic.files.tables.preamble import in_comments

_UNKNOWN = ("na", "n/a", "nan")  # blanks that may hide a value, where a dash or nothing means no tie
_SETTLE = "--format directed-matrix or --format undirected-matrix settles it"


def matrix_fit(grid: Grid) -> Fit:
    """How well a grid suits a matrix: by its labels, or else by its shape and its diagonal."""
    source = grid.source
    if has_owned_lists(source) or source.source_column is not None or source.target_column is not None:
        return Fit.NO
    try:
        frame = frame_of(grid.fork())
    except InputError:
        return Fit.LIKELY  # so that its fault is the one to be told
    across, down, body, _ = frame
    if not frame.width:
        return Fit.NO
    if _has_words_for_values(source, frame):
        return Fit.STATED if _has_grades(grid, frame) else Fit.NO
    if frame.counted:
        return frame.counted
    if _has_the_same_labels_on_both_sides(frame):
        return Fit.STATED
    column_count = len(across) if across else frame.width
    if abs(len(body) - column_count) > (2 if len(grid.rows) == 1 else 1):
        return Fit.NO

    has_empty_diagonal = len(body) > 1 and frame.has_empty_diagonal()
    names_each_column = across and len(across) == len(body) and any(map(is_word, across))
    if names_each_column and has_empty_diagonal and not named_ends(across or ()):
        return Fit.STATED
    lengths = sorted(len(row.cells) for row in body)
    is_triangle = len(body) > 1 and lengths == list(range(lengths[0], frame.width + 1))
    return Fit.LIKELY if has_empty_diagonal or is_triangle or down or frame.width > 3 else Fit.POSSIBLE


def _has_words_for_values(source: Source, frame: Frame) -> bool:
    def is_wordy(text: str) -> bool:
        return is_word(text) and text not in TICKS

    texts = [text for at in range(3) for text in filled(frame.body, at)]
    if any(map(is_wordy, texts)) and not any(map(source.is_numeral, texts)):
        return True
    return mostly(map(is_wordy, filled(frame.body, 0)))


def _has_the_same_labels_on_both_sides(frame: Frame) -> bool:
    across, down, _, _ = frame
    if not (across and down) or len(across) < 2:
        return False
    names = set(map(likeness, down))
    return mostly(likeness(label) in names for label in across) and len(names) == len(down) < 2 * len(across)


def _has_grades(grid: Grid, frame: Frame) -> bool:
    """Whether it is a matrix of words. In lists, which may look like one, the words are players."""
    if not (frame.across and frame.down):
        return is_square_of_words(grid.rows)
    if sorted(frame.across) != sorted(frame.down):
        return False
    players = set(map(likeness, [*grid.filled(0), *frame.down]))
    words = [text for row in frame.body for text in row.cells if is_word(text)]
    names = [likeness(name) for text in words for name in text.split("=")]
    is_square = frame.width >= len(frame.down) - 1 > 1 or not grid.rows[0].cells[0]
    return is_square and not mostly(name in players for name in names)


def read_matrix(grid: Grid, labelled: bool | None = None, directed: bool | None = None) -> Parameters:
    """The game of a matrix. `labelled` and `directed` are what the user has settled, if anything."""
    reading = grid.reading
    matrix = place_values(grid, labelled)
    network = Network(reading, matrix.players)
    count = len(matrix.players)
    given = 0
    has_zeros = False
    # The halves that have values, in the order of the rows and in that of the columns.
    halves_by_rows: set[bool] = set()
    halves_by_columns: set[bool] = set()
    column_of = {player: at for at, player in enumerate(matrix.columns)}
    for player in matrix.rows:
        values = dict(matrix.values(player))
        network.add_row(player, {other: values[other] for other in compress(values, values.values())})
        values.pop(player, None)
        has_zeros = has_zeros or not all(values.values())
        answered = [*values, *_unanswered(matrix, player)]
        given += len(answered)
        halves_by_rows |= _halves(player, answered)
        halves_by_columns |= _halves(column_of.get(player, player), [column_of[other] for other in answered])

    pairs = count * (count - 1) // 2
    has_one_half = len(halves_by_rows) == 1 or len(halves_by_columns) == 1
    is_triangle = has_one_half and given == pairs
    if given < 2 * pairs and not is_triangle:
        _account_for_gaps(grid, matrix, has_zeros)
    if directed is None:
        directed = in_comments(grid).directed
    if directed is None:
        directed = not _seems_half(reading, network, is_triangle, has_one_half and given >= count > 3)
    network.settle_direction([directed], "matrix")
    has_labels = (matrix.frame.across or matrix.frame.down) and not matrix.frame.counted
    shape = "matrix" if directed else "triangular matrix, taken as symmetric,"
    reading.how = f"a {count} by {count} {shape} {'with' if has_labels else 'without'} labels"
    return network.parameters(is_matrix=True)


def _unanswered(matrix: PlacedMatrix, player: int) -> list[int]:
    """The others for whom a player's row had a code of --missing. Such a cell is no gap."""
    cells = matrix.rows[player].cells
    if NO_ANSWER not in cells:
        return []
    pairs = zip(matrix.columns, cells, strict=False)
    return [other for other, text in pairs if text == NO_ANSWER and other != player]


def _halves(own: int, others: Collection[int]) -> set[bool]:
    """On which sides of the diagonal a row has values: True for the upper half."""
    extremes = (min(others, default=own), max(others, default=own))
    return {other > own for other in extremes if other != own}


def _seems_half(reading: Reading, network: Network, is_triangle: bool, has_blank_half: bool) -> bool:
    """Whether only half of a symmetric matrix is written down."""
    count = len(network.rows)
    if is_triangle:
        if count == 2:
            reading.warn(f"one of the two values is missing, and is taken to equal the other; {_SETTLE}")
        return True
    if has_blank_half:
        reading.warn(f"one half is blank, so the matrix is taken as symmetric; {_SETTLE}")
        return True
    halves = {half for player, row in enumerate(network.rows) for half in _halves(player, row)}
    if len(halves) == 1 and count > 3 and network.directed_edges > 2:
        reading.warn(f"one half has no value but 0, and is read so; {_SETTLE}")
    return False


class _Gap(NamedTuple):
    """The first cell of a row that has no value."""

    description: str
    line: int
    is_written: bool
    """Whether the cell is there, though blank."""
    row_is_short: bool
    """Whether the line has fewer cells than others, so that its values may have shifted."""
    is_unknown: bool
    """Whether the row has a blank such as n/a."""


def _gaps(grid: Grid, matrix: PlacedMatrix) -> list[_Gap]:
    gaps = []
    answers = {*matrix.numbers, NO_ANSWER}
    for player, row in matrix.rows.items():
        blanks = [
            at for at, other in enumerate(matrix.columns) if other != player and row.at(at) not in answers
        ]
        if blanks:
            other = matrix.players[matrix.columns[blanks[0]]]
            gap = _Gap(
                f"{excerpt(matrix.players[player])} has no value for {excerpt(other)}",
                row.line,
                is_written=blanks[0] < len(row.cells),
                row_is_short=blanks[-1] >= len(row.cells) and row.line in grid.short_lines,
                is_unknown=any(row.at(at).casefold() in _UNKNOWN for at in blanks),
            )
            gaps.append(gap)
    return gaps


def _account_for_gaps(grid: Grid, matrix: PlacedMatrix, has_zeros: bool) -> None:
    """In a sociomatrix a blank is 0. A row that is short of cells may instead have its values shifted."""
    reading = grid.reading
    frame = matrix.frame
    count = len(matrix.players)
    if len(matrix.rows) < count or len(matrix.columns) < count:
        if not frame.down:
            raise not_square(reading, frame)
        across = [matrix.players[player] for player in matrix.columns]
        raise unmatched(reading, across, [matrix.players[player] for player in matrix.rows])

    gaps = _gaps(grid, matrix)
    short = [gap for gap in gaps if gap.row_is_short]
    has_written_gaps = any(gap.is_written for gap in gaps)
    is_anchored = bool(frame.across and frame.down) or (has_written_gaps and frame.has_empty_diagonal())
    if (short and not has_written_gaps) or not is_anchored:
        if frame.width < count:
            raise not_square(reading, frame)
        gap = (short or gaps)[0]
        cause = f"the matrix is neither square nor triangular: player {gap.description}"
        raise reading.error(f"{cause}; write 0 for none", gap.line)
    # A blank hardly means 0 where zeros are written, or where it is the only one.
    is_lone = len(short) == 1 or (len(gaps) == 1 and count > 3)
    if (has_zeros or is_lone or any(gap.is_unknown for gap in gaps)) and not grid.source.skip_blank:
        gap = short[0] if len(short) == 1 else gaps[0]
        reading.warn(f"{gap.description}; each such gap is read as 0, which --skip-blank confirms", gap.line)
    reading.asides.append("a blank is 0")
