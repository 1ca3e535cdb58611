"""The files of P||Cmax: the numbers of equal machines and of jobs, and then the jobs' sizes."""

import re
from collections.abc import Iterator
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
_WORD = re.compile(r'[^\s;|"]+')
_WORD_BETWEEN_COMMAS = re.compile(r'[^\s;|",]+')  # a comma may be a decimal mark, or part the numbers
_DECLARED = ["p", "p_cmax"]  # and then the jobs before the machines
_MOST_TITLES = 3  # lines of text above the counts
_FEW_JOBS = 20  # among so few, small numbers often look like counts by chance
_MACHINES_FIRST = "machines-and-jobs"
_JOBS_FIRST = "jobs-and-machines"


class _Listing(NamedTuple):
    """Two whole numbers, which may count the machines and the jobs, and the sizes that follow them."""

    counts: list[Cell]
    sizes: list[Cell]
    titles: list[Cell]
    is_declared: bool
    """Whether the file opens with `p p_cmax`."""
    is_parted_by_commas: bool
    jobs_first: bool = False

    def _count(self, at: int) -> int:
        _, text = self.counts[at]
        return int(re.split("[.,]", text)[0])

    @property
    def machines(self) -> int:
        return self._count(1 if self.jobs_first else 0)

    @property
    def jobs(self) -> int:
        return self._count(0 if self.jobs_first else 1)

    def in_order(self, jobs_first: bool) -> "_Listing":
        """The same numbers, with the jobs counted first or second. A declared file has them first."""
        return self._replace(jobs_first=jobs_first or self.is_declared)

    def has_its_jobs(self) -> bool:
        """Whether as many sizes follow as announced, and at most a closing number."""
        if self.jobs == 0:
            return False
        return len(self.sizes) == self.jobs or (len(self.sizes) == self.jobs + 1 and self._is_closed())

    def _is_closed(self) -> bool:
        """Whether the last number is a 0, or in the range of a good schedule's makespan, and so no job."""
        try:
            *sizes, last = (exact.number(text.replace(",", ".")) for _, text in self.sizes)
        except InputError:
            return False
        mean_load = sum(sizes) // max(self.machines, 1)
        return last == 0 or max(mean_load, *sizes) <= last <= mean_load + max(sizes) + 1

    def widths(self) -> list[int]:
        """How many numbers each line has."""
        return [len(list(row)) for _, row in groupby([*self.counts, *self.sizes], itemgetter(0))]

    def is_table(self) -> bool:
        """Whether its lines are alike and have several cells, or commas part names from numbers."""
        widths = self.widths()
        has_names = self.is_parted_by_commas and any(text[0].isalpha() for _, text in self.sizes[:1])
        return has_names or (len(widths) > 1 and min(widths) == max(widths) > 1)

    def sets_counts_apart(self) -> bool:
        """Whether more than their values shows the counts. In one row or one column nothing does."""
        widths = self.widths()
        return len(widths) > 1 and max(widths) > 1 and not (self.is_parted_by_commas or self.titles)


def _lines(source: Source) -> list[Cell]:
    if source.is_workbook:
        return [(line, "\t".join(cells)) for line, cells in source.rows()]
    return source.lines


def _are_counts_above(source: Source) -> bool:
    """Whether the rows that --header-rows sets apart end in the two counts."""
    if not source.header_rows:
        return False
    rows = [_WORD_BETWEEN_COMMAS.findall(text) for _, text in _lines(source)[: source.header_rows]]
    return sum(len(words) for words in rows[-2:] if all(map(_COUNT.fullmatch, words))) == 2


def _without_ids(counts: list[Cell], cells: list[Cell]) -> list[Cell]:
    """The sizes among the `cells`, where each job may have its number before it on a line of its own."""
    ids = cells[::2]
    sizes = cells[1::2]
    if not len(ids) == len(sizes) > 2 or str(len(ids)) not in (text for _, text in counts):
        return cells
    lines = [line for line, _ in sizes]
    for start in (0, 1):
        are_numbered = ids == [(line, str(number)) for number, line in enumerate(lines, start)]
        counts_are_a_job = counts[0][1] == str(start - 1)  # the one numbered just before these
        if are_numbered and len(set(lines)) == len(lines) and not counts_are_a_job:
            return sizes
    return cells


def _listings(source: Source) -> Iterator[_Listing]:
    """A listing for each way to part the words, if two counts come first."""
    lines = _lines(source)
    if not _are_counts_above(source):
        lines = lines[source.header_rows :]
    for word in (_WORD, _WORD_BETWEEN_COMMAS):
        top = [word.findall(text) for _, text in lines[: _MOST_TITLES + 1]]
        is_declared = bool(top) and top[0][:2] == _DECLARED
        begin = 0
        if not is_declared:
            begin = next((at for at, words in enumerate(top) if words and Source.is_numeral(words[0])), 0)
        cells = ((line, each) for line, text in lines[begin:] for each in word.findall(text))
        skipped = len(_DECLARED) if is_declared else 0
        counts = list(islice(cells, skipped, skipped + 2))
        if len(counts) == 2 and all(_COUNT.fullmatch(text) for _, text in counts):
            sizes = _without_ids(counts, list(cells))
            if is_declared and sizes and sizes[-1][1] == "0":
                sizes.pop()
            titles = [(line, text) for line, text in lines[:begin] if word.search(text)]
            yield _Listing(counts, sizes, titles, is_declared, word is _WORD_BETWEEN_COMMAS, is_declared)


def _given_machines(source: Source) -> int | None:
    if "speeds" in source.given:
        return len(entries(source.given["speeds"]))
    if "machines" in source.given:
        return exact.whole(source.given["machines"])
    return None


def _counted_listing(source: Source) -> _Listing | None:
    """The listing that begins with counts, or nearly seems to. None for a plain list or table of jobs."""
    if source.is_json or source.column is not None or source.count_column not in (None, "none"):
        return None
    listings = [each for each in _listings(source) if each.is_declared or not each.is_table()]
    given = _given_machines(source)
    is_column = all(each.widths()[-2:] == [1, 1] for each in listings)
    if not listings or (given is not None and is_column and _are_counts_above(source)):
        return None
    for listing in listings:
        for jobs_first in (False, True):
            if listing.is_declared or listing.in_order(jobs_first).has_its_jobs():
                return listing.in_order(jobs_first)

    # The counts are wrong. If they still look like counts, the user should hear of it.
    listing = listings[0]
    first_width, *other_widths = listing.widths()
    stand_apart = listing.sets_counts_apart() and first_width == 2 and max(other_widths) == 1
    has_title = listing.titles or source.header_rows
    if stand_apart or (given in (None, listing.machines) and listing.sizes and not has_title):
        return listing
    return None


def _read(source: Source, listing: _Listing) -> Parameters:
    """The sizes, and the number of machines unless the user has given the machines."""
    if not listing.has_its_jobs():
        line, _ = listing.counts[0 if listing.jobs_first else 1]
        cause = f"it announces {counted(listing.jobs, 'job')}, but has {counted(len(listing.sizes), 'size')}"
        raise source.error(cause, line)
    for line, text in listing.titles:
        if not re.match(r'"?sep=', text, re.IGNORECASE):
            source.warn("left out, as a title", line)
    given = _given_machines(source)
    if given not in (None, listing.machines):
        source.warn(
            f"the {counted(listing.machines, 'machine')} of the file give way to the {given:,} asked for"
        )

    order = "jobs and of machines" if listing.jobs_first else "machines and of jobs"
    report = f"the numbers of {order}, {' and '.join(text for _, text in listing.counts)}, then the sizes"
    if len(listing.sizes) > listing.jobs:
        report += f"; the last number, {listing.sizes[-1][1]}, is no job"
    source.report(report)
    parameters = source.numbers(sizes=listing.sizes[: listing.jobs])
    if given is None:
        parameters["machines"] = listing.machines
    return parameters


def _read_as_told(source: Source, layout: str) -> Parameters:
    for option in ("column", "count_column"):
        if getattr(source, option) not in (None, "none"):
            raise source.error(f"--{option.replace('_', '-')} does not apply to {layout}")
    listings = [each.in_order(layout == _JOBS_FIRST) for each in _listings(source)]
    if not listings:
        raise source.error("it must begin with the numbers of machines and of jobs")
    return _read(source, next((each for each in listings if each.has_its_jobs()), listings[0]))


@sbcgame.file_format(_MACHINES_FIRST, models=Machines)
def machines_and_jobs(source: Source) -> Parameters:
    """The numbers of equal machines and of jobs, on one line or two, and then the jobs' sizes."""
    return _read_as_told(source, _MACHINES_FIRST)


@sbcgame.file_format(_JOBS_FIRST, models=Machines)
def jobs_and_machines(source: Source) -> Parameters:
    """The numbers of jobs and of equal machines, on one line or two, and then the jobs' sizes."""
    return _read_as_told(source, _JOBS_FIRST)


@sbcgame.file_format("job-list", detect=lambda source: _counted_listing(source) is not None, models=Machines)
def job_list(source: Source) -> Parameters:
    """Jobs' sizes, under the numbers of machines and of jobs if the first two numbers can be those."""
    plain = "xlsx" if source.is_workbook else "table"
    listing = _counted_listing(source)
    if listing and (listing.is_declared or _takes_counts(source, listing, plain)):
        return _read(source, listing)
    return dict(current_registry().get("format", plain)(source))


def _takes_counts(source: Source, listing: _Listing, plain: str) -> bool:
    """Whether the first two numbers are read as counts. Where they may be jobs, it warns either way.

    `plain` is the format that reads them as jobs.
    """
    given = _given_machines(source)
    line, _ = listing.counts[0]
    layout = _JOBS_FIRST if listing.jobs_first else _MACHINES_FIRST
    meaning = f"{counted(listing.machines, 'machine')} and {counted(listing.jobs, 'job')}"
    may_be_jobs = not listing.sets_counts_apart()
    if may_be_jobs and not listing.has_its_jobs():
        doubt = f"as counts the first two numbers announce {meaning}, but {len(listing.sizes):,} sizes follow"
        if given is None:
            raise source.error(f"{doubt}; if they are jobs too, give --machines or --speeds", line)
        source.warn(f"{doubt}, so they are read as jobs; --format {plain} settles it", line)
        return False

    if given == listing.machines:
        is_chance = listing.jobs_first and listing.jobs < _FEW_JOBS
    else:
        is_chance = bool(listing.titles or source.header_rows) or listing.jobs < _FEW_JOBS
    if may_be_jobs and given is not None and is_chance:
        source.warn(
            f"the first two numbers are read as jobs; if they are {meaning}, give --format {layout}", line
        )
        return False
    if listing.jobs_first or (may_be_jobs and given is not None):
        advice = f"--format {layout} confirms it"
        if may_be_jobs:
            advice += f", and --format {plain} reads them as jobs"
        source.warn(f"the first two numbers are read as {meaning}; {advice}", line)
    return True
