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
from sbcgame.tables.columns import BAD_VALUE, BLANK, Table
from sbcgame.tables.headers import asked_for, per_player, with_title
from sbcgame.tables.line_error import LineError
from sbcgame.tables.numerals import is_mixed, is_numeral, read_numbers
from sbcgame.tables.source import Source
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

_YEAR = re.compile(r"(1[89]|20)\d\d")
_NUMBER_LIKE = re.compile(r"(?:\W{0,2}|(?:ca|approx|about)\.? ?)\d.*", re.IGNORECASE)
_DATE = re.compile(r"\d+([-./])\w+\1\d+.*|\d{4}-\d\d|\d+(st|nd|rd|th)\b.*")
_MOST_DOUBTFUL_COPIES = 1000  # beyond it, an "Amount" is rather money, and a "No." a part's number


def value_column(source: Source, table: Table) -> int:
    named = asked_for(source, table.titles)
    found = named or (_candidates(source, table) if source.column is None else _asked(table, source.column))
    if len(found) != 1:
        noun = singular(per_player(source.model)[0])
        trouble = f"the {noun} may be in several columns" if found else f"no column is plainly the {noun}"
        if source.column is not None and not found:
            trouble = f"there is no column {excerpt(source.column)}"
        choices = listed(found or range(table.width), table.shown, most=8)
        hint = "; --count-column names a column of counts" * (len(found) > 1 and source.count_column is None)
        if len(found) > 2 and table.titles:
            hint += "; --format wide-table makes each column a player"
        line = table.line or table.rows[0][0]
        raise LineError(f"{trouble}; choose with --column, by name or number: {choices}{hint}", line)
    title = table.title(found[0])
    guessed = table.titles and not named and source.header_rows is None
    if guessed and BAD_VALUE.fullmatch(title) and title not in ("%", "#"):
        if BLANK.fullmatch(title) and source.skip_blank:
            return found[0]
        hint = "; if it is a header, name it with --column" if title else "; --skip-blank leaves the row out"
        raise LineError(f"{excerpt(title)} is neither a number nor plainly a header{hint}", table.line)
    return found[0]


def _asked(table: Table, wanted: int | str) -> list[int]:
    numbered = [at for at in range(table.width) if str(at + 1) == str(wanted).strip()]
    return with_title(table.titles, wanted) or numbered


def _candidates(source: Source, table: Table) -> list[int]:
    def drop(unlikely: Callable[[int], bool]) -> list[int]:
        return [at for at in found if not unlikely(at)] or found

    def rank(at: int) -> tuple[int, bool]:
        title = table.title(at)
        aside = says(title, ASIDES) or all(map(_YEAR.fullmatch, table.sample(at)))
        untitled = bool(table.titles) and not title
        return 1 if says(title, VALUES) else -aside - 2 * untitled, at in bare

    used, given = table.used(), given_counts(source, table)
    sure = [at for at in used if source.count_column is None and _counting(table, at) is Counting.SURELY]
    found = [at for at in used if at != given and at not in sure and _measures(table, at)]
    bare = [at for at in found if any(is_numeral(text) and not is_mixed(text) for text in table.sample(at))]
    numbering = len(used) > 1 and bool(bare) and table.numbers_rows(bare[0])
    if numbering and (not bare[1:] or gist(table.title(bare[0])) == "piece"):
        found.remove(bare.pop(0))
    found = drop(lambda at: _dates(table, at))
    if source.count_column is None and not sure and not _lists_voters(table):
        others = [at for at in found if not _counting(table, at)]
        if main := [at for at in others if not says(table.title(at), ASIDES | SHARES)]:
            evident = any(says(table.title(at), VALUES) or at not in bare for at in main)
            least = Counting.PERHAPS if evident else Counting.LIKELY
            found = drop(lambda at: _counting(table, at) >= least and bool(_whole_numbers(table, at)))
    plain = len(set(found).intersection(bare))
    if len(found) > 1 and plain <= 1:
        top = max(map(rank, found))
        best = [at for at in found if rank(at) == top]
        return best[:1] if bare else best
    return found


def _measures(table: Table, at: int) -> bool:
    """Whether it holds numbers that do more than identify the rows."""
    if table.identifies(at):
        return False
    return table.numeric(at) or (gist(table.title(at)) not in NAMES and table.has_units(at))


def _dates(table: Table, at: int) -> bool:
    return says(table.title(at), YEARS) and all(map(_YEAR.fullmatch, filter(None, table.sample(at))))


def _lists_voters(table: Table) -> bool:
    return any(says(table.title(at), VOTERS) and not table.numeric(at) for at in range(len(table.titles)))


def _counting(table: Table, at: int) -> Counting:
    said = counting(table.title(at))
    if said is Counting.SURELY and gist(table.title(at)) == "piece":  # it may name or number the pieces
        numbering = table.title(at).casefold() == "piece" and table.numbers_rows(at)
        return Counting.NOT if numbering or not any(map(amount, table.sample(at))) else said
    return max(said, Counting.LIKELY) if not says(table.title(at), VALUES) and table.has_pieces(at) else said


def _numbers(table: Table, at: int) -> list[Number]:
    """Those of the first rows without their units, if every cell there is a number or blank."""
    amounts = [amount(text) for text in table.sample(at) if not BLANK.fullmatch(text)]
    with suppress(InputError):
        return read_numbers([(0, found.numeral if found else "") for found in amounts], None, ",")
    with suppress(InputError):
        return read_numbers([(0, found.numeral if found else "") for found in amounts], None, ".")
    return []


def _whole_numbers(table: Table, at: int) -> list[Number]:
    numbers = _numbers(table, at) if not table.has_units(at) or table.has_pieces(at) else []
    return numbers if all(isinstance(number, int) and number >= 0 for number in numbers) else []


def given_counts(source: Source, table: Table) -> int | None:
    wanted = source.count_column
    if wanted is None or wanted is False or str(wanted).strip().casefold() == "none":
        return None
    if len(found := _asked(table, wanted)) != 1:
        choices = listed(range(table.width), table.shown, most=8)
        cause = f"no single column is {excerpt(wanted)}; give --count-column none, or one of {choices}"
        raise LineError(cause, table.line)
    return found[0]


def count_column(source: Source, table: Table, values: int, taken: Collection[int]) -> int | None:
    if source.count_column is not None:
        if (given := given_counts(source, table)) == values:
            raise LineError(
                f"the column {table.shown(values)} cannot hold both values and counts", table.line
            )
        return given
    said = {at: _counting(table, at) for at in range(table.width) if at != values and at not in taken}
    fitting = [at for at in said if said[at] and _fits_counts(source, table, at, said[at], values)]
    found = [at for at in fitting if said[at] == max(map(said.__getitem__, fitting))]
    if len(found) > 1 and said[found[0]] is Counting.SURELY:
        cause = f"the columns {listed(found, table.shown)} mean the same; choose with --count-column"
        raise LineError(cause, table.line)
    if len(found) != 1 or _are_shares(table, values, found[0]):
        return None
    if _lists_voters(table) and set(_numbers(table, found[0])) != {1}:
        doubt = f"each row is repeated as often as the column {table.shown(found[0])} says"
        source.warn(f"{doubt}; for one player a row, give --count-column none", table.line)
    return found[0]


def _fits_counts(source: Source, table: Table, at: int, said: Counting, values: int) -> bool:
    if said is Counting.SURELY:
        return True
    numbers = _whole_numbers(table, at)
    complete = source.skip_blank or len(numbers) == len(table.sample(at))
    if not complete or not 0 < sum(numbers) <= MAX_PLAYERS or _lists_voters(table):
        return False
    if said is Counting.LIKELY:
        return True
    # A "No." may as well number the rows.
    serial = len(numbers) > 1 and numbers == [numbers[0] + step for step in range(len(numbers))]
    leading = at < values and len(set(numbers)) == len(numbers)
    numbering = (serial or leading) and not says(table.title(at), ("amount", "nos", "required", "needed"))
    return not numbering and max(numbers) <= _MOST_DOUBTFUL_COPIES


def _are_shares(table: Table, values: int, counts: int) -> bool:
    """Whether the values make up a whole with one player a row, so that the counts are no copies."""
    called = says(table.title(values), SHARES)
    shares, copies = _numbers(table, values), _numbers(table, counts)
    total, number = Fraction(sum(shares)), Fraction(sum(copies))
    if len(shares) < 2 or len(shares) != len(copies):
        return False
    if not any(50 * abs(total - whole) <= whole for whole in (1, 100)):
        return False
    percent = any("%" in text for text in table.sample(values))
    pairs = zip(shares, copies, strict=True)
    proportional = all(100 * abs(share * number - count * total) <= total * number for share, count in pairs)
    return called or (proportional and (percent or _lists_voters(table)))


def doubt_unused(
    source: Source, table: Table, values: int, counts: int | None, taken: Collection[int | None]
) -> None:
    """Name the columns that may hold the values or the counts, unless the user has settled that."""
    noun = per_player(source.model)[0]
    guessed = source.column is None and not asked_for(source, table.titles)
    if guessed and _dates(table, values):
        doubt = f"the {noun} are taken from the column {table.shown(values)}, which looks like years"
        source.warn(f"{doubt}; choose with --column", table.line)
    free = [at for at in table.used() if at not in (values, counts, *taken) and not _dates(table, at)]
    free = [at for at in free if not table.numbers_rows(at) or _counting(table, at) > Counting.PERHAPS]
    rivals = [at for at in free if guessed and _may_hold_values(table, at)]
    open_counts = source.count_column is None
    if guessed and open_counts and counts is not None and _counting(table, counts) < Counting.SURELY:
        evident = says(table.title(values), VALUES - SHARES) or table.has_pieces(counts)
        if not evident and _measures(table, counts):
            doubt = f"the column {table.shown(counts)} is read as counts"
            source.warn(f"{doubt}; if it holds the {noun}, choose it with --column", table.line)
    copies = [at for at in free if open_counts and _may_hold_counts(table, at, counts is None)]
    for unused, what, option in [
        (rivals, f"the {noun}, which are taken from {table.shown(values)}", "--column"),
        (copies, "counts", "--count-column, which may be none"),
    ]:
        if unused:
            names = listed(unused, table.shown, most=8)
            subject = f"columns {names} are" if unused[1:] else f"column {names} is"
            source.warn(f"the {subject} not used, but may hold {what}; choose with {option}", table.line)


def _may_hold_values(table: Table, at: int) -> bool:
    if table.identifies(at) or gist(table.title(at)) in NAMES or says(table.title(at), YEARS):
        return False
    texts = list(filter(None, table.sample(at)))
    like = sum(bool(_NUMBER_LIKE.fullmatch(text)) and not _DATE.fullmatch(text) for text in texts)
    return _measures(table, at) or 2 * like > len(texts) or says(table.title(at), VALUES)


def _may_hold_counts(table: Table, at: int, lacking: bool) -> bool:
    title = table.title(at)
    if set(table.sample(at)) == {"1"} and lacking:
        return False
    if (said := _counting(table, at)) > Counting.PERHAPS:
        return any(map(amount, table.sample(at)))
    last, texts = gist(title).rpartition(" ")[2], list(filter(None, table.sample(at)))
    numbering = table.identifies(at) and (last not in ("no", "nr") or len(set(texts)) == len(texts))
    measure = says(title, ASIDES | VALUES) and last not in ("unit", "item", "piece")
    known = numbering or measure or is_numeral(title)
    if not lacking or (known and not said and not says(title, ("number", "count", "qty", "quantity"))):
        return False
    # A stray "two" or "n/a" does not clear a column of suspicion.
    return bool(_whole_numbers(table, at)) or 2 * sum(map(str.isdecimal, texts)) > len(texts)
