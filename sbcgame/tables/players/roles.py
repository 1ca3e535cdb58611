"""Which column of a table holds the values and which the counts, and which others might.

- Several columns of numbers need `--column`, unless all but one have units. In that case a title such as
  Length or Stake decides, and a warning names the others.
- A column titled Amount, No. or n holds counts if its numbers are whole, at most 1,000, and do not just
  number the rows.
- In a list of parties, states or holders, a "count" often means seats or votes. So if a column of shares adds
  up to a whole, each row is one player. In other such lists only a plain title such as "count" repeats the
  rows, with a warning.
"""

import re
from collections.abc import Callable, Collection
from contextlib import suppress
from fractions import Fraction

from sbcgame.errors import InputError, excerpt
from sbcgame.exact import Number
from sbcgame.limits import MAX_PLAYERS
from sbcgame.tables.cells import mostly
from sbcgame.tables.grid import Grid
from sbcgame.tables.line_error import LineError
from sbcgame.tables.numerals import is_mixed, is_numeral, read_numbers
from sbcgame.tables.players.columns import (
    BAD_VALUE,
    NO_VALUE,
    YEAR,
    has_pieces,
    has_units,
    identifies,
    numbers_rows,
)
from sbcgame.tables.players.header import asked_for, per_player
from sbcgame.tables.titles import (
    ASIDES,
    NAMES,
    SHARES,
    VALUES,
    VOTERS,
    YEARS,
    Counting,
    counting,
    gist,
    says,
    singular,
)
from sbcgame.tables.units import amount
from sbcgame.text import listed

_NUMBER_LIKE = re.compile(r"(?:\W{0,2}|(?:ca|approx|about)\.? ?)\d.*", re.IGNORECASE)
_DATE_OR_ORDINAL = re.compile(r"\d+([-./])\w+\1\d+.*|\d{4}-\d\d|\d+(st|nd|rd|th)\b.*")
_MOST_DOUBTFUL_COPIES = 1000  # beyond it, an "Amount" is rather money, and a "No." a part's number


def value_column(grid: Grid) -> int:
    """The column of the values. Raises InputError unless there is plainly one."""
    source = grid.source
    named = asked_for(source, grid.titles)
    if named:
        found = named
    elif source.column is not None:
        found = grid.find_columns(source.column)
    else:
        found = _candidates(grid)
    if len(found) != 1:
        raise _no_single_value_column(grid, found)

    # A first row that was taken for the header may be a player with a faulty value.
    title = grid.title(found[0])
    header_is_guessed = grid.titles and not named and source.header_rows is None
    is_skipped = source.skip_blank and NO_VALUE.fullmatch(title)
    if header_is_guessed and BAD_VALUE.fullmatch(title) and title not in ("%", "#") and not is_skipped:
        advice = "if it is a header, name it with --column" if title else "--skip-blank leaves the row out"
        raise LineError(
            f"{excerpt(title)} is neither a number nor plainly a header; {advice}", grid.header_line
        )
    return found[0]


def _no_single_value_column(grid: Grid, found: list[int]) -> InputError:
    source = grid.source
    noun = singular(per_player(source.model)[0])
    if found:
        trouble = f"the {noun} may be in several columns"
    elif source.column is not None:
        trouble = f"there is no column {excerpt(source.column)}"
    else:
        trouble = f"no column is plainly the {noun}"
    advice = [f"choose with --column, by name or number: {listed(found or range(grid.width), grid.shown, 8)}"]
    if len(found) > 1 and source.count_column is None:
        advice.append("--count-column names a column of counts")
    if len(found) > 2 and grid.titles:
        advice.append("--format wide-table makes each column a player")
    return LineError("; ".join([trouble, *advice]), grid.header_line or grid.rows[0].line)


def _candidates(grid: Grid) -> list[int]:
    """The columns that may hold the values, once ids, years and counts are ruled out."""
    used = grid.used_columns()
    counts_are_open = grid.source.count_column is None
    sure_counts = [at for at in used if counts_are_open and _counting(grid, at) is Counting.SURELY]
    ruled_out = {given_counts(grid), *sure_counts, *grid.selectors}
    found = [at for at in used if at not in ruled_out and _measures(grid, at)]
    bare = [at for at in found if any(is_numeral(text) and not is_mixed(text) for text in grid.sample(at))]

    is_numbered = len(used) > 1 and bool(bare) and numbers_rows(grid, bare[0])
    if is_numbered and (len(bare) == 1 or gist(grid.title(bare[0])) == "piece"):
        found.remove(bare.pop(0))
    found = _without(found, lambda at: _holds_years(grid, at))
    if counts_are_open and not sure_counts and not _lists_voters(grid):
        main = [at for at in found if not _counting(grid, at) and not says(grid.title(at), ASIDES | SHARES)]
        if main:
            # Beside a column that plainly has values, a weaker title is enough to make counts.
            is_evident = any(says(grid.title(at), VALUES) or at not in bare for at in main)
            least = Counting.PERHAPS if is_evident else Counting.LIKELY
            found = _without(
                found, lambda at: _counting(grid, at) >= least and bool(_whole_numbers(grid, at))
            )
    if len(found) < 2 or len(set(found).intersection(bare)) > 1:
        return found

    # All but one have units, so the titles decide.
    merits = {at: (_merit_of_title(grid, at), at in bare) for at in found}
    best = [at for at in found if merits[at] == max(merits.values())]
    return best[:1] if bare else best


def _without(columns: list[int], is_unlikely: Callable[[int], bool]) -> list[int]:
    """The likely columns, or all if none is."""
    return [at for at in columns if not is_unlikely(at)] or columns


def _merit_of_title(grid: Grid, at: int) -> int:
    title = grid.title(at)
    if says(title, VALUES):
        return 1
    merit = 0
    if says(title, ASIDES) or all(map(YEAR.fullmatch, grid.sample(at))):
        merit -= 1
    if grid.titles and not title:
        merit -= 2
    return merit


def _measures(grid: Grid, at: int) -> bool:
    """Whether it holds numbers that do more than identify the rows."""
    if identifies(grid, at):
        return False
    return grid.has_numbers(at) or (gist(grid.title(at)) not in NAMES and has_units(grid, at))


def _holds_years(grid: Grid, at: int) -> bool:
    return says(grid.title(at), YEARS) and all(map(YEAR.fullmatch, grid.filled(at)))


def _lists_voters(grid: Grid) -> bool:
    return any(says(title, VOTERS) and not grid.has_numbers(at) for at, title in enumerate(grid.titles))


def _counting(grid: Grid, at: int) -> Counting:
    """How surely a column holds counts, by its title and its cells."""
    title = grid.title(at)
    said = counting(title)
    if said is Counting.SURELY and gist(title) == "piece":  # it may name or number the pieces
        numbers_them = title.casefold() == "piece" and numbers_rows(grid, at)
        if numbers_them or not any(map(amount, grid.sample(at))):
            return Counting.NOT
    if not says(title, VALUES) and has_pieces(grid, at):
        return max(said, Counting.LIKELY)
    return said


def _numbers(grid: Grid, at: int) -> list[Number]:
    """Those of the first rows without their units, if every cell there is a number or blank."""
    amounts = [amount(text) for text in grid.sample(at) if not NO_VALUE.fullmatch(text)]
    cells = [(0, found.numeral if found else "") for found in amounts]
    for usual_mark in ",.":
        with suppress(InputError):
            return read_numbers(cells, None, usual_mark)
    return []


def _whole_numbers(grid: Grid, at: int) -> list[Number]:
    """The same, if all could be counts."""
    if has_units(grid, at) and not has_pieces(grid, at):
        return []
    numbers = _numbers(grid, at)
    return numbers if all(isinstance(number, int) and number >= 0 for number in numbers) else []


def given_counts(grid: Grid) -> int | None:
    """The column that --count-column names."""
    wanted = grid.source.count_column
    if wanted is None or wanted is False or str(wanted).strip().casefold() == "none":
        return None
    return grid.find_column(wanted, "--count-column none, or")


def count_column(grid: Grid, values_at: int, taken: Collection[int]) -> int | None:
    """The column that says how many players each row stands for, if there is one."""
    if grid.source.count_column is not None:
        given = given_counts(grid)
        if given == values_at:
            cause = f"the column {grid.shown(values_at)} cannot hold both values and counts"
            raise LineError(cause, grid.header_line)
        return given
    said = {at: _counting(grid, at) for at in range(grid.width) if at != values_at and at not in taken}
    fitting = [at for at in said if said[at] and _fits_counts(grid, at, said[at], values_at)]
    surest = max((said[at] for at in fitting), default=Counting.NOT)
    found = [at for at in fitting if said[at] == surest]
    if len(found) > 1 and surest is Counting.SURELY:
        cause = f"the columns {listed(found, grid.shown)} mean the same; choose with --count-column"
        raise LineError(cause, grid.header_line)
    if len(found) != 1 or _are_shares(grid, values_at, found[0]):
        return None
    if _lists_voters(grid) and set(_numbers(grid, found[0])) != {1}:
        doubt = f"each row is repeated as often as the column {grid.shown(found[0])} says"
        grid.reading.warn(f"{doubt}; for one player a row, give --count-column none", grid.header_line)
    return found[0]


def _fits_counts(grid: Grid, at: int, said: Counting, values_at: int) -> bool:
    """Whether a column's cells bear out a title that may speak of counts."""
    if said is Counting.SURELY:
        return True
    numbers = _whole_numbers(grid, at)
    is_complete = grid.source.skip_blank or len(numbers) == len(grid.sample(at))
    if not is_complete or not 0 < sum(numbers) <= MAX_PLAYERS or _lists_voters(grid):
        return False
    if said is Counting.LIKELY:
        return True
    # A "No." may as well number the rows.
    is_serial = len(numbers) > 1 and numbers == [numbers[0] + step for step in range(len(numbers))]
    is_leading_id = at < values_at and len(set(numbers)) == len(numbers)
    if (is_serial or is_leading_id) and not says(grid.title(at), ("amount", "nos", "required", "needed")):
        return False
    return max(numbers) <= _MOST_DOUBTFUL_COPIES


def _are_shares(grid: Grid, values_at: int, counts_at: int) -> bool:
    """Whether the values make up a whole with one player a row, so that the counts are no copies."""
    shares = _numbers(grid, values_at)
    counts = _numbers(grid, counts_at)
    all_shares = Fraction(sum(shares))
    all_counts = Fraction(sum(counts))
    if len(shares) < 2 or len(shares) != len(counts):
        return False
    if not any(50 * abs(all_shares - whole) <= whole for whole in (1, 100)):  # within 2%, for rounding
        return False
    if says(grid.title(values_at), SHARES):
        return True
    are_proportional = all(
        100 * abs(share * all_counts - count * all_shares) <= all_shares * all_counts
        for share, count in zip(shares, counts, strict=True)
    )
    return are_proportional and (any("%" in text for text in grid.sample(values_at)) or _lists_voters(grid))


def doubt_unused(grid: Grid, values_at: int, counts_at: int | None, taken: Collection[int | None]) -> None:
    """Name the columns that may hold the values or the counts, unless the user has settled that."""
    source = grid.source
    noun = per_player(source.model)[0]
    values_are_guessed = source.column is None and not asked_for(source, grid.titles)
    counts_are_guessed = source.count_column is None
    in_use = {values_at, counts_at, *taken, *grid.selectors}
    free = [at for at in grid.used_columns() if at not in in_use and not _holds_years(grid, at)]
    free = [at for at in free if not numbers_rows(grid, at) or _counting(grid, at) > Counting.PERHAPS]

    if values_are_guessed and _holds_years(grid, values_at):
        doubt = f"the {noun} are taken from the column {grid.shown(values_at)}, which looks like years"
        grid.reading.warn(f"{doubt}; choose with --column", grid.header_line)
    if values_are_guessed and counts_are_guessed and counts_at is not None:
        is_evident = says(grid.title(values_at), VALUES - SHARES) or has_pieces(grid, counts_at)
        if _counting(grid, counts_at) < Counting.SURELY and not is_evident and _measures(grid, counts_at):
            doubt = f"the column {grid.shown(counts_at)} is read as counts"
            grid.reading.warn(f"{doubt}; if it holds the {noun}, choose it with --column", grid.header_line)
    if values_are_guessed:
        rivals = [at for at in free if _may_hold_values(grid, at)]
        _name_unused(grid, rivals, f"the {noun}, which are taken from {grid.shown(values_at)}", "--column")
    if counts_are_guessed:
        rivals = [at for at in free if _may_hold_counts(grid, at, has_no_counts=counts_at is None)]
        _name_unused(grid, rivals, "counts", "--count-column, which may be none")


def _name_unused(grid: Grid, unused: list[int], what: str, option: str) -> None:
    if unused:
        names = listed(unused, grid.shown, most=8)
        subject = f"columns {names} are" if len(unused) > 1 else f"column {names} is"
        grid.reading.warn(
            f"the {subject} not used, but may hold {what}; choose with {option}", grid.header_line
        )


def _may_hold_values(grid: Grid, at: int) -> bool:
    title = grid.title(at)
    if identifies(grid, at) or gist(title) in NAMES or says(title, YEARS):
        return False
    like_numbers = [
        _NUMBER_LIKE.fullmatch(text) and not _DATE_OR_ORDINAL.fullmatch(text) for text in grid.filled(at)
    ]
    return _measures(grid, at) or mostly(like_numbers) or says(title, VALUES)


def _may_hold_counts(grid: Grid, at: int, has_no_counts: bool) -> bool:
    """Whether an unused column could be one of counts, so that ignoring it would lose players."""
    if has_no_counts and set(grid.sample(at)) == {"1"}:
        return False
    said = _counting(grid, at)
    if said > Counting.PERHAPS:
        return any(map(amount, grid.sample(at)))
    if not has_no_counts:
        return False
    title = grid.title(at)
    last_word = gist(title).rpartition(" ")[2]
    texts = grid.filled(at)
    is_id = identifies(grid, at) and (last_word not in ("no", "nr") or len(set(texts)) == len(texts))
    is_id = is_id or any(re.fullmatch(r"0\d+", text) for text in texts)  # a code, padded with zeros
    is_measure = says(title, ASIDES | VALUES) and last_word not in ("unit", "item", "piece")
    speaks_of_counts = said or says(title, ("number", "count", "qty", "quantity"))
    is_large = mostly(number > _MOST_DOUBTFUL_COPIES for number in _numbers(grid, at))
    if (is_id or is_measure or is_large or is_numeral(title)) and not speaks_of_counts:
        return False
    # A stray "two" or "n/a" does not clear a column of suspicion.
    return bool(_whole_numbers(grid, at)) or mostly(map(str.isdecimal, texts))
