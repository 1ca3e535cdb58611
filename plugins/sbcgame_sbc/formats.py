"""The layouts of the public benchmarks: BPP and CSP as in BPPLIB, SSP, and J. E. Beasley's OR-Library."""

import re
from contextlib import suppress

import sbcgame
from sbcgame import exact
from sbcgame.errors import excerpt
from sbcgame.files import Source
from sbcgame.limits import MAX_DIGITS
from sbcgame.parameters import Parameters

Line = tuple[int, str]
"""A line's number and its text."""

_MANY = 10  # with fewer sizes, a plain column may look like a BPP file by chance
_BLANKS = re.compile(r"[ \t]+")  # a no-break space parts thousands, not numbers
_MIXED = re.compile(r"\d+ +(\d+/\d+|[¼-¾⅐-⅞])")
_READ_AS_BPP = "read as BPP, with a count and a volume first; for a plain column give --format column"


def _has_sizes_and_volume(source: Source) -> bool:
    """Whether the model takes both."""
    return {"sizes", "volume"} <= {field.name for field in source.model.declared()}


def _needs_volume(source: Source) -> bool:
    """Whether the volume must come from the file."""
    return _has_sizes_and_volume(source) and "volume" not in source.given


def _title_rows(source: Source) -> int:
    """How many lines --header-rows sets apart as a title. Numbers alone are the layout's own counts."""
    above = source.head(source.header_rows or 0)
    if all(source.is_numeral(word) for _, text in above for word in text.split()):
        return 0
    return len(above)


def _lines(source: Source) -> list[Line]:
    """The lines below any title."""
    skipped = _title_rows(source)
    return source.lines[skipped:] if skipped else source.lines


def _head(source: Source, count: int) -> list[Line]:
    """The first `count` lines below any title, without splitting a long file."""
    skipped = _title_rows(source)
    return source.head(skipped + count)[skipped:]


def _shape(source: Source) -> list[int]:
    """How many numbers each of the first three lines has; 0 for a line with anything else.

    A file of which the user has named a column is a table, and has no shape.
    """
    if source.column is not None or source.count_column is not None:
        return []
    shape = []
    for _, line in _head(source, 3):
        text = line[: 4 * MAX_DIGITS]
        words = [text] if _MIXED.fullmatch(text) else _BLANKS.split(text, 4)
        shape.append(len(words) if all(map(source.is_numeral, words)) else 0)
    return shape


def _is_bpp(source: Source) -> bool:
    """Whether the file opens with a count and a volume, and goes on with one size a line.

    Such a file is also a plain column, which matters once the volume is not needed from it.
    """
    shape = _shape(source)
    if source.header_rows and not _needs_volume(source) and not _title_rows(source):
        return False  # the user has set the counts apart
    if shape[:2] == [2, 1]:
        return _is_joined_bpp(source)
    if shape[:2] != [1, 1] or shape[2:] == [2]:
        return False
    return _needs_volume(source) or _is_bpp_rather_than_column(source)


def _is_bpp_rather_than_column(source: Source) -> bool:
    """Decide for a column of numbers when the volume is given or not needed. Raises InputError in doubt."""
    (line, count), (_, volume) = _lines(source)[:2]
    suits_the_model = _has_sizes_and_volume(source)
    count_is_right = count == str(len(_lines(source)) - 2)
    is_typical = _is_typical(source)
    has_the_given_volume = False
    if suits_the_model and count.isdecimal():
        with suppress(sbcgame.InputError):
            has_the_given_volume = exact.number(volume) == exact.number(source.given["volume"])

    if suits_the_model and count_is_right and (has_the_given_volume or is_typical):
        source.warn(_READ_AS_BPP)
        return True
    if source.header_rows:  # the title may be that of a column
        return False
    is_possible = suits_the_model and not source.name.lower().endswith((".csv", ".tsv"))
    if is_possible and has_the_given_volume:
        return True  # to be refused for its count
    if is_typical or (is_possible and count_is_right):
        advice = "give --format bpp or --format column"
        raise source.error(f"{excerpt(count)} may be the number of items or one of them; {advice}", line)
    return False


def _is_joined_bpp(source: Source) -> bool:
    """Whether a first line of two numbers is a count and a volume. "3 100" may also be one number."""
    line, text = _lines(source)[0]
    count_is_right = _opens_with_count(source)
    may_be_one_number = source.is_numeral(text)
    if not _has_sizes_and_volume(source):
        if count_is_right and may_be_one_number:
            source.warn(f"{excerpt(text)} is read as one number, not as a count and a volume", line)
        return False
    if _needs_volume(source) or not may_be_one_number:
        return count_is_right or _BLANKS.split(text)[0].isdecimal()
    if count_is_right:
        source.warn(_READ_AS_BPP)
    return count_is_right


def _opens_with_count(source: Source) -> bool:
    """Whether the first word is the number of the lines below it."""
    (_, first), *others = _lines(source)
    return _BLANKS.split(first)[0] == str(len(others))


def _is_csp(source: Source) -> bool:
    """Whether a count and a volume are followed by lines of two numbers, a size and its count."""
    shape = _shape(source)
    if shape[:2] == [2, 2]:  # which is also a table of sizes and counts
        return _needs_volume(source) and _opens_with_count(source)
    return shape == [1, 1, 2]


def _is_ssp(source: Source) -> bool:
    """The second line is m, a volume and then numbers: 2m of them, unless the file is damaged."""
    shape = _shape(source)
    if len(shape) < 2 or shape[0] != 1:
        return False
    (_, instances), (_, first_instance) = _head(source, 2)
    words = _BLANKS.split(first_instance)
    opens_with_counts = instances.isdecimal() and words[0].isdecimal()
    return len(words) >= 4 and opens_with_counts and all(map(source.is_numeral, words))


def _is_orlib(source: Source) -> bool:
    """A count comes first, then any name, and then three numbers."""
    return _shape(source)[::2] == [1, 3] and not _is_ssp(source)


def _is_typical(source: Source) -> bool:
    """Whether many sizes follow, about as many as announced and none above the volume."""
    _, count = _lines(source)[0]
    following = len(_lines(source)) - 2
    with suppress(sbcgame.InputError):
        if following >= _MANY and 10 * abs(exact.whole(count) - following) <= following:
            first, volume, *sizes = source.numbers(column=_lines(source))["column"]
            # In a column that is sorted from the top, the second number tops the rest by only a little.
            return bool(volume >= max(sizes) and (first < volume or 10 * max(sizes) < 9 * volume))
    return False


def _check_count(source: Source, count: Line, following: int, noun: str, advice: str = "") -> None:
    """Refuse a `count` that is not the number of things `following` it."""
    with suppress(sbcgame.InputError):
        if exact.number(count[1]) == following:
            return
    raise source.error(
        f"the number of {noun} is given as {excerpt(count[1])}, but {following:,} follow{advice}", count[0]
    )


def _words(source: Source, line: Line, *meanings: str) -> list[str]:
    """A line's words, of which it must have one for each of the `meanings`."""
    words = _BLANKS.split(line[1], len(meanings))
    if len(words) != len(meanings):
        raise source.error(f"expected {' and '.join(meanings)}, not {excerpt(line[1])}", line[0])
    return words


def _opening(source: Source) -> tuple[Line, Line, list[Line]]:
    """The count and the volume, which may share a line, and the lines after them."""
    lines = _lines(source)
    if lines:
        line, text = lines[0]
        words = _BLANKS.split(text)
        if len(words) == 2:
            return (line, words[0]), (line, words[1]), lines[1:]
    if len(lines) < 2:
        raise source.error("expected a count and the volume on the first two lines")
    return lines[0], lines[1], lines[2:]


@sbcgame.file_format("bpp", detect=_is_bpp)
def bpp(source: Source) -> Parameters:
    """The number of items and the volume, on one line or two; then one size a line."""
    count, volume, sizes = _opening(source)
    _check_count(source, count, len(sizes), "items", "; for a plain column give --format column and --volume")
    if sizes and not source.decimal and "," not in volume[1] and all("," in text for _, text in sizes):
        advice = "give --decimal ',' for a size, or part a size from its count with a blank"
        raise source.error(f"{excerpt(sizes[0][1])} may be one number or two; {advice}", sizes[0][0])
    return source.numbers(volume=volume, sizes=sizes)


@sbcgame.file_format("csp", detect=_is_csp)
def csp(source: Source) -> Parameters:
    """The number of distinct sizes, the volume, then a size and its count on each line."""
    count, volume, lines = _opening(source)
    sizes = []
    counts = []
    for line, text in lines:
        size, copies = _words(source, (line, text), "a size", "its count")
        sizes.append((line, size))
        counts.append((line, copies))
    _check_count(source, count, len(lines), "distinct sizes")
    return source.numbers(source.counts(counts), volume=volume, sizes=sizes)


@sbcgame.file_format("orlib", aliases=["or-library"], detect=_is_orlib)
def orlib(source: Source) -> Parameters:
    """The number of instances; for each a name, a line "volume items best", then one size a line."""
    lines = _lines(source)
    # An instance starts with its name, right above its line of three numbers.
    starts = [at - 1 for at in range(2, len(lines)) if len(_BLANKS.split(lines[at][1], 3)) == 3]
    if starts[:1] != [1]:
        raise source.error('expected the number of instances, a name, and a line "volume items best"')
    _check_count(source, lines[0], len(starts), "instances")
    chosen = source.choose([lines[start][1] for start in starts])
    ends = [*starts[1:], len(lines)]
    _, heading, *sizes = lines[starts[chosen] : ends[chosen]]
    volume, count, _ = _words(source, heading, "the volume", "the number of items", "the best packing")
    _check_count(source, (heading[0], count), len(sizes), "items")
    return source.numbers(volume=(heading[0], volume), sizes=sizes)


@sbcgame.file_format("ssp", detect=_is_ssp)
def ssp(source: Source) -> Parameters:
    """The number of instances; for each a line with a number m, the volume, m sizes and their m counts."""
    if len(_lines(source)) < 2:
        raise source.error("expected the number of instances, and then a line for each")
    count, *lines = _lines(source)
    _check_count(source, count, len(lines), "instances")
    line, text = lines[source.choose([str(number) for number in range(1, len(lines) + 1)])]
    cells = [(line, word) for word in _BLANKS.split(text)]
    distinct = source.counts(cells[:1])[0]
    if len(cells) != 2 * distinct + 2:
        expected = f"the volume, {distinct:,} sizes and {distinct:,} counts"
        raise source.error(f"expected {expected}, but {len(cells) - 1:,} numbers follow", line)
    counts = source.counts(cells[2 + distinct :])
    return source.numbers(counts, volume=cells[1], sizes=cells[2 : 2 + distinct])
