"""The files of P||Cmax: the numbers of equal machines and of jobs, and then the jobs' sizes."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import groupby, islice
from operator import itemgetter
from typing import NamedTuple, TypeAlias

import sbcgame
from sbcgame import InputError, exact
from sbcgame.files import Source
from sbcgame.parameters import Parameters, entries
from sbcgame.registry import current_registry
from sbcgame.text import counted
from sbcgame_packing.scheduling import Machines

Cell: TypeAlias = tuple[int, str]

_COUNT = re.compile(r"\+?\d{1,9}(?:[.,]0{1,2})?")
_WORDS = (re.compile(r'[^\s;|"]+'), re.compile(r'[^\s;|",]+'))  # a comma may be a decimal mark, or part them
_DECLARED = ["p", "p_cmax"]  # and then the jobs before the machines
_MOST_TITLES = 3
_FEW_JOBS = 20  # among so few, small numbers often look like counts by chance
_LAYOUTS = {False: "machines-and-jobs", True: "jobs-and-machines"}


class _Listing(NamedTuple):
    """Two whole numbers and what follows them."""

    counts: list[Cell]
    sizes: list[Cell]
    titles: list[Cell]
    declared: bool
    by_commas: bool

    def numbers(self, jobs_first: bool) -> tuple[int, int]:
        """Of machines and of jobs."""
        first, second = (int(re.split("[.,]", text)[0]) for _, text in self.counts)
        return (second, first) if jobs_first else (first, second)

    def fits(self, jobs_first: bool) -> bool:
        machines, jobs = self.numbers(jobs_first)
        return jobs > 0 and (
            len(self.sizes) == jobs or (len(self.sizes) == jobs + 1 and self._is_closed(machines))
        )

    def _is_closed(self, machines: int) -> bool:
        """Whether the last number is a 0, or in the range of a good schedule's makespan, and so no job."""
        try:
            *sizes, last = (exact.number(text.replace(",", ".")) for _, text in self.sizes)
        except InputError:
            return False
        mean = sum(sizes) // max(machines, 1)
        return last == 0 or max(mean, *sizes) <= last <= mean + max(sizes) + 1

    def widths(self) -> list[int]:
        return [len(list(row)) for _, row in groupby([*self.counts, *self.sizes], itemgetter(0))]

    def is_table(self) -> bool:
        widths = self.widths()
        return len(widths) > 1 and min(widths) == max(widths) > 1

    def shows_counts(self) -> bool:
        """Whether more than their values sets them apart. In one row or one column nothing does."""
        widths = self.widths()
        return len(widths) > 1 and max(widths) > 1 and not (self.by_commas or self.titles)


def _lines(source: Source) -> list[Cell]:
    return [(n, "\t".join(cells)) for n, cells in source.rows()] if source.is_workbook else source.lines


def _are_counts_above(source: Source) -> bool:
    """Whether the rows that --header-rows sets apart end in the two counts."""
    above = _lines(source)[: source.header_rows] if source.header_rows else []
    rows = [_WORDS[1].findall(text) for _, text in above]
    return sum(len(words) for words in rows[-2:] if all(map(_COUNT.fullmatch, words))) == 2


def _without_ids(counts: list[Cell], sizes: list[Cell]) -> list[Cell]:
    """Each job may have its number before it. Then the counts must not be the first such row."""
    ids, rest = sizes[::2], sizes[1::2]
    for start in (0, 1) if len(ids) == len(rest) > 2 else ():
        if str(len(ids)) in (text for _, text in counts) and counts[0][1] != str(start - 1):
            numbered = all(
                cell == (size[0], str(at))
                for at, (cell, size) in enumerate(zip(ids, rest, strict=True), start)
            )
            if numbered and len({line for line, _ in ids}) == len(ids):
                return rest
    return sizes


def _listings(source: Source) -> Iterator[_Listing]:
    """For each way to part the words, if two counts come first."""
    lines = _lines(source)[0 if _are_counts_above(source) else source.header_rows :]
    for by_commas, word in enumerate(_WORDS):
        top = [word.findall(text) for _, text in lines[: _MOST_TITLES + 1]]
        declared = [words[:2] for words in top[:1]] == [_DECLARED]
        begin = next((at for at, words in enumerate(top) if any(map(Source.is_numeral, words[:1]))), 0)
        begin = 0 if declared else begin
        cells = ((line, each) for line, text in lines[begin:] for each in word.findall(text))
        counts = list(islice(cells, 2 * declared, 2 * declared + 2))
        if len(counts) == 2 and all(_COUNT.fullmatch(text) for _, text in counts):
            sizes = _without_ids(counts, list(cells))
            if declared and sizes and sizes[-1][1] == "0":
                sizes.pop()
            titles = [(line, text) for line, text in lines[:begin] if word.search(text)]
            yield _Listing(counts, sizes, titles, declared, bool(by_commas))


def _given_machines(source: Source) -> int | None:
    if "speeds" in source.given:
        return len(entries(source.given["speeds"]))
    return exact.whole(source.given["machines"]) if "machines" in source.given else None


def _counted_listing(source: Source) -> tuple[_Listing, bool] | None:
    """The listing that begins with counts, or nearly seems to, and whether that of the jobs comes first."""
    if source.is_json or source.column is not None or source.count_column not in (None, "none"):
        return None
    found = [each for each in _listings(source) if each.declared or not each.is_table()]
    given = _given_machines(source)
    if (
        given is not None
        and _are_counts_above(source)
        and all(each.widths()[-2:] == [1, 1] for each in found)
    ):
        return None  # a plain column below them
    for listing in found:
        orders = [True] if listing.declared else [order for order in (False, True) if listing.fits(order)]
        if orders:
            return listing, orders[0]
    for listing in found[:1]:
        apart = listing.shows_counts() and listing.widths()[0] == 2 and max(listing.widths()[1:]) == 1
        titled = listing.titles or source.header_rows
        if apart or (given in (None, listing.numbers(False)[0]) and listing.sizes and not titled):
            return listing, False
    return None


def _read(source: Source, listing: _Listing, jobs_first: bool) -> Parameters:
    machines, jobs = listing.numbers(jobs_first)
    if not listing.fits(jobs_first):
        cause = f"it announces {counted(jobs, 'job')}, but has {counted(len(listing.sizes), 'size')}"
        raise source.error(cause, listing.counts[not jobs_first][0])
    for line, text in listing.titles:
        if not re.match(r'"?sep=', text, re.IGNORECASE):
            source.warn("left out, as a title", line)
    given = _given_machines(source)
    if given not in (None, machines):
        source.warn(f"the {counted(machines, 'machine')} of the file give way to the {given:,} asked for")
    order = "jobs and of machines" if jobs_first else "machines and of jobs"
    rest = "".join(f"; the last number, {text}, is no job" for _, text in listing.sizes[jobs:])
    source.report(
        f"the numbers of {order}, {' and '.join(text for _, text in listing.counts)}, then the sizes{rest}"
    )
    return source.numbers(sizes=listing.sizes[:jobs]) | ({"machines": machines} if given is None else {})


def _as_told(jobs_first: bool, source: Source) -> Parameters:
    for option in ("column", "count_column"):
        if getattr(source, option) not in (None, "none"):
            raise source.error(f"--{option.replace('_', '-')} does not apply to {_LAYOUTS[jobs_first]}")
    if not (found := list(_listings(source))):
        raise source.error("it must begin with the numbers of machines and of jobs")
    listing = next((each for each in found if each.fits(jobs_first or each.declared)), found[0])
    return _read(source, listing, jobs_first or listing.declared)


@sbcgame.file_format(_LAYOUTS[False], models=Machines)
def machines_and_jobs(source: Source) -> Parameters:
    """The numbers of equal machines and of jobs, on one line or two, and then the jobs' sizes."""
    return _as_told(False, source)


@sbcgame.file_format(_LAYOUTS[True], models=Machines)
def jobs_and_machines(source: Source) -> Parameters:
    """The numbers of jobs and of equal machines, on one line or two, and then the jobs' sizes."""
    return _as_told(True, source)


@sbcgame.file_format("job-list", detect=lambda source: _counted_listing(source) is not None, models=Machines)
def job_list(source: Source) -> Parameters:
    """Jobs' sizes, under the numbers of machines and of jobs if the first two numbers can be those."""
    plain = "xlsx" if source.is_workbook else "table"
    as_table = partial(current_registry().get("format", plain), source)
    if not (found := _counted_listing(source)):
        return dict(as_table())
    listing, jobs_first = found
    (machines, jobs), given, line = listing.numbers(jobs_first), _given_machines(source), listing.counts[0][0]
    layout, reading = _LAYOUTS[jobs_first], f"{counted(machines, 'machine')} and {counted(jobs, 'job')}"
    in_line = not listing.shows_counts()
    if listing.declared:
        return _read(source, listing, jobs_first)
    if in_line and not listing.fits(jobs_first):
        doubt = f"as counts the first two numbers announce {reading}, but {len(listing.sizes):,} sizes follow"
        if given is None:
            raise source.error(f"{doubt}; if they are jobs too, give --machines or --speeds", line)
        source.warn(f"{doubt}, so they are read as jobs; --format {plain} settles it", line)
        return dict(as_table())
    titled = listing.titles or source.header_rows
    unlikely = (titled or jobs < _FEW_JOBS) if given != machines else jobs_first and jobs < _FEW_JOBS
    if in_line and given is not None and unlikely:
        source.warn(
            f"the first two numbers are read as jobs; if they are {reading}, give --format {layout}", line
        )
        return dict(as_table())
    if jobs_first or (in_line and given is not None):
        settle = f"--format {layout} confirms it" + f", and --format {plain} reads them as jobs" * in_line
        source.warn(f"the first two numbers are read as {reading}; {settle}", line)
    return _read(source, listing, jobs_first)
