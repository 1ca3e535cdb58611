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

_MANY = 10
_BLANKS = re.compile(r"[ \t]+")  # a no-break space parts thousands, not numbers
_MIXED = re.compile(r"\d+ +(\d+/\d+|[¼-¾⅐-⅞])")


def _declares(source: Source, parameter: str) -> bool:
    return any(field.name == parameter for field in source.model.declared())


def _fits(source: Source) -> bool:
    return _declares(source, "sizes") and _declares(source, "volume")


def _title_rows(source: Source) -> int:
    """Those that --header-rows sets apart. Numbers alone are no title, but the layout's own counts."""
    above = source.head(source.header_rows or 0)
    return 0 if all(source.is_numeral(word) for _, text in above for word in text.split()) else len(above)


def _lines(source: Source) -> list[Line]:
    return source.lines[skipped:] if (skipped := _title_rows(source)) else source.lines


def _head(source: Source, count: int) -> list[Line]:
    return source.head((skipped := _title_rows(source)) + count)[skipped:]


def _shape(source: Source) -> list[int]:
    """How many numbers each of the first three lines has; 0 for a line with anything else."""
    tabular = source.column is not None or source.count_column is not None
    texts = [] if tabular else [text[: 4 * MAX_DIGITS] for _, text in _head(source, 3)]
    lines = [[text] if _MIXED.fullmatch(text) else _BLANKS.split(text, 4) for text in texts]
    return [len(words) * all(map(source.is_numeral, words)) for words in lines]


def _is_bpp(source: Source) -> bool:
    """A BPP file is also a plain column, which matters once the volume is not needed from it."""
    shape, may_be_column = _shape(source), "volume" in source.given or not _fits(source)
    if source.header_rows and may_be_column and not _title_rows(source):
        return False
    if shape[:2] == [2, 1]:
        return _is_joined_bpp(source)
    if shape[:2] != [1, 1] or shape[2:] == [2]:
        return False
    fits = _fits(source)
    if fits and "volume" not in source.given:
        return True
    (line, count), (_, volume) = _lines(source)[:2]
    right, typical, same = count == str(len(_lines(source)) - 2), _is_typical(source), False
    with suppress(sbcgame.InputError):
        same = fits and count.isdecimal() and exact.number(volume) == exact.number(source.given["volume"])
    if fits and right and (same or typical):
        source.warn("read as BPP, with a count and a volume first; for a plain column give --format column")
        return True
    if source.header_rows:  # the title may be that of a column
        return False
    possible = fits and not source.name.lower().endswith((".csv", ".tsv"))
    if possible and same:
        return True  # to be refused for its count
    if typical or (possible and right):
        hint = "give --format bpp or --format column"
        raise source.error(f"{excerpt(count)} may be the number of items or one of them; {hint}", line)
    return False


def _is_joined_bpp(source: Source) -> bool:
    """A count and a volume on one line, as in "3 100", may also be one number at the top of a column."""
    line, text = _lines(source)[0]
    right, one_number = _opens_with_count(source), source.is_numeral(text)
    if not _fits(source):
        if right and one_number:
            source.warn(f"{excerpt(text)} is read as one number, not as a count and a volume", line)
        return False
    if "volume" not in source.given or not one_number:
        return right or _BLANKS.split(text)[0].isdecimal()
    if right:
        source.warn("read as BPP, with a count and a volume first; for a plain column give --format column")
    return right


def _opens_with_count(source: Source) -> bool:
    return _BLANKS.split(_lines(source)[0][1])[0] == str(len(_lines(source)) - 1)


def _is_csp(source: Source) -> bool:
    shape = _shape(source)
    joined = shape[:2] == [2, 2] and _fits(source) and "volume" not in source.given
    return shape == [1, 1, 2] or (joined and _opens_with_count(source))


def _is_ssp(source: Source) -> bool:
    """The second line is m, a volume and then numbers: 2m of them, unless the file is damaged."""
    if _shape(source)[:1] != [1] or len(head := _head(source, 2)) < 2:
        return False
    words = _BLANKS.split(head[1][1])
    return len(words) >= 4 and (head[0][1] + words[0]).isdecimal() and all(map(source.is_numeral, words))


def _is_orlib(source: Source) -> bool:
    return _shape(source)[::2] == [1, 3] and not _is_ssp(source)


def _is_typical(source: Source) -> bool:
    """Whether many sizes follow, about as many as announced and none above the volume."""
    count, following = _lines(source)[0][1], len(_lines(source)) - 2
    with suppress(sbcgame.InputError):
        if following >= _MANY and 10 * abs(exact.whole(count) - following) <= following:
            first, volume, *sizes = source.numbers(column=_lines(source))["column"]
            # In a column that is sorted from the top, the second number tops the rest by only a little.
            return bool(volume >= max(sizes) and (first < volume or 10 * max(sizes) < 9 * volume))
    return False


def _announced(source: Source, count: Line, following: int, noun: str, hint: str = "") -> None:
    with suppress(sbcgame.InputError):
        if exact.number(count[1]) == following:
            return
    raise source.error(
        f"the number of {noun} is given as {excerpt(count[1])}, but {following:,} follow{hint}", count[0]
    )


def _words(source: Source, line: Line, *meanings: str) -> list[str]:
    words = _BLANKS.split(line[1], len(meanings))
    if len(words) != len(meanings):
        raise source.error(f"expected {' and '.join(meanings)}, not {excerpt(line[1])}", line[0])
    return words


def _opening(source: Source) -> tuple[Line, Line, list[Line]]:
    if _lines(source) and len(words := _BLANKS.split(_lines(source)[0][1])) == 2:
        line = _lines(source)[0][0]
        return (line, words[0]), (line, words[1]), _lines(source)[1:]
    if len(_lines(source)) < 2:
        raise source.error("expected a count and the volume on the first two lines")
    return _lines(source)[0], _lines(source)[1], _lines(source)[2:]


@sbcgame.file_format("bpp", detect=_is_bpp)
def bpp(source: Source) -> Parameters:
    """The number of items and the volume, on one line or two; then one size a line."""
    count, volume, sizes = _opening(source)
    _announced(source, count, len(sizes), "items", "; for a plain column give --format column and --volume")
    if sizes and not source.decimal and "," not in volume[1] and all("," in text for _, text in sizes):
        hint = "give --decimal ',' for a size, or part a size from its count with a blank"
        raise source.error(f"{excerpt(sizes[0][1])} may be one number or two; {hint}", sizes[0][0])
    return source.numbers(volume=volume, sizes=sizes)


@sbcgame.file_format("csp", detect=_is_csp)
def csp(source: Source) -> Parameters:
    """The number of distinct sizes, the volume, then a size and its count on each line."""
    count, volume, lines = _opening(source)
    pairs = [_words(source, line, "a size", "its count") for line in lines]
    _announced(source, count, len(pairs), "distinct sizes")
    sizes, counts = ([(line[0], pair[at]) for line, pair in zip(lines, pairs, strict=True)] for at in (0, 1))
    return source.numbers(source.counts(counts), volume=volume, sizes=sizes)


@sbcgame.file_format("orlib", aliases=["or-library"], detect=_is_orlib)
def orlib(source: Source) -> Parameters:
    """The number of instances; for each a name, a line "volume items best", then one size a line."""
    lines = _lines(source)
    starts = [at - 1 for at in range(2, len(lines)) if len(_BLANKS.split(lines[at][1], 3)) == 3]
    if starts[:1] != [1]:
        raise source.error('expected the number of instances, a name, and a line "volume items best"')
    _announced(source, lines[0], len(starts), "instances")
    chosen = source.choose([lines[start][1] for start in starts])
    _, heading, *sizes = lines[starts[chosen] : [*starts, len(lines)][chosen + 1]]
    volume, count, _ = _words(source, heading, "the volume", "the number of items", "the best packing")
    _announced(source, (heading[0], count), len(sizes), "items")
    return source.numbers(volume=(heading[0], volume), sizes=sizes)


@sbcgame.file_format("ssp", detect=_is_ssp)
def ssp(source: Source) -> Parameters:
    """The number of instances; for each a line with a number m, the volume, m sizes and their m counts."""
    if len(_lines(source)) < 2:
        raise source.error("expected the number of instances, and then a line for each")
    count, *lines = _lines(source)
    _announced(source, count, len(lines), "instances")
    line, text = lines[source.choose([str(number) for number in range(1, len(lines) + 1)])]
    cells = [(line, word) for word in _BLANKS.split(text)]
    distinct = source.counts(cells[:1])[0]
    if len(cells) != 2 * distinct + 2:
        expected = f"the volume, {distinct:,} sizes and {distinct:,} counts"
        raise source.error(f"expected {expected}, but {len(cells) - 1:,} numbers follow", line)
    counts = source.counts(cells[2 + distinct :])
    return source.numbers(counts, volume=cells[1], sizes=cells[2 : 2 + distinct])
