"""A matrix whose rows and columns are two kinds of players, such as people and their clubs.

Both kinds are players of the game, and a cell is what its row and its column are worth to each other.
"""

from sbcgame import InputError
from sbcgame.parameters import Parameters
from sbcgame.tables import Fit, Grid
from sbcgame.tables.cells import count_up, is_about, is_blank, is_word, likeness, named_ends
from sbcgame.text import counted
from sbcgame_hedonic.files import network as limits
from sbcgame_hedonic.files.graphs.attributes import WEIGHTS
from sbcgame_hedonic.files.network import Network, two_modes
from sbcgame_hedonic.files.readings import refuse_options
from sbcgame_hedonic.files.tables.cells import TICKS, is_zero, mostly
from sbcgame_hedonic.files.tables.frames import frame_of
from sbcgame_hedonic.files.tables.grids import has_owned_lists
from sbcgame_hedonic.files.tables.labels import Frame
from sbcgame_hedonic.files.tables.placing import cell_values, check_labels, first_rows


def _frame(grid: Grid) -> Frame:
    """Under a title such as id, even numbers in the first column are labels."""
    top = (grid.given_header or grid.rows[0]).cells
    return frame_of(grid, labelled=is_about(top[0], "player") or None, may_be_tall=True)


def two_mode_fit(grid: Grid) -> Fit:
    """It needs labels on both sides, and none in common. A square one is rather an ordinary matrix."""
    source = grid.source
    top = (grid.given_header or grid.rows[0]).cells
    names_columns = any(
        each is not None for each in (source.column, source.source_column, source.target_column)
    )
    if names_columns or len(grid.rows) > limits.MAX_NODES or has_owned_lists(source):
        return Fit.NO
    if named_ends(top) or not (mostly(map(is_word, top[1:])) or not top[0]):
        return Fit.NO
    try:
        across, down, body, _ = _frame(grid.fork())
    except InputError:
        return Fit.NO
    if not (across and down) or min(len(across), len(down)) < 2 or len(across) == len(down):
        return Fit.NO
    labels = [likeness(label) for label in (*across, *down)]
    if len(set(labels)) < len(labels) or any(title.casefold() in WEIGHTS for title in across):
        return Fit.NO
    texts = {text for row in body for text in row.cells if not is_blank(text)}
    if not all(text in TICKS or source.is_numeral(text) for text in texts):
        return Fit.NO
    if any(is_about(title, "choice") for title in across):
        return Fit.NO

    is_binary = all(text in TICKS or text == "1" or is_zero(text) for text in texts)
    rows_have_names = all(map(is_word, down))
    columns_are_numbered = len({title.rstrip("0123456789") for title in across}) == 1
    if columns_are_numbered and abs(len(across) - len(down)) == 1:
        return Fit.POSSIBLE  # or a square one under V1, V2..., which has lost a row
    if rows_have_names and (is_binary or not top[0]):
        return Fit.STATED
    if is_binary and len(across) > 2:
        return Fit.STATED
    # R and pandas number the rows of any table.
    return Fit.POSSIBLE if rows_have_names or (len(across) > 3 and not count_up(down)) else Fit.NO


def read_two_mode(grid: Grid) -> Parameters:
    """The game of such a matrix. A side without labels is numbered, as L1, L2... or R1, R2..."""
    reading = grid.reading
    refuse_options(grid.source, "a two-mode matrix", "column")
    if two_mode_fit(grid) is not Fit.STATED:
        reading.objection = "its columns may as well be attributes of the rows"
    frame = _frame(grid)
    check_labels(reading, frame)
    height = len(frame.body)
    width = len(frame.across) if frame.across else frame.width
    for row in frame.body:
        if len(row.cells) > width or (
            len(row.cells) < width and row.line in grid.short_lines and not frame.across
        ):
            cause = (
                f"this row has {counted(len(row.cells), 'value')}, in a matrix of {counted(width, 'column')}"
            )
            raise reading.error(cause, row.line)
    if not height or not width:
        raise reading.error("a two-mode matrix needs rows and columns of values")

    numbered = two_modes(height, width)
    down = frame.down or numbered[:height]
    across = frame.across or numbered[height:]
    if not set(down).isdisjoint(across):
        down = [f"L{label}" for label in down]
        across = [f"R{label}" for label in across]
    network = Network(reading, [*down, *across])
    numbers = cell_values(reading, frame.body)
    for at, row in enumerate(frame.body):
        for column, text in enumerate(row.cells):
            if numbers.get(text):
                one = network.declared[at]
                network.add(one, network.declared[height + column], numbers[text], directed=False)
    reading.first_rows = first_rows(down, frame.body)
    reading.how = (
        f"a two-mode matrix, whose {counted(height, 'row')} and {counted(width, 'column')} are players"
    )
    return network.parameters(is_matrix=True)
