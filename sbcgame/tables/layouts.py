"""The rule that decides among the layouts of a table, and the way to add one.

What a file says about itself comes first, then what its shape makes likely. A less likely layout never
stands in for one that fails. Any other layout that would do is named, with the option that chooses it. A
reading that rests on many guesses is refused, and the user is shown what each layout makes of the file.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import wraps
from typing import NamedTuple

import attrs

from sbcgame.errors import InputError, PluginError, excerpt
from sbcgame.extension.decorators import file_format
from sbcgame.parameters import Parameters
from sbcgame.parts import FileFormat
from sbcgame.registry import current_registry
from sbcgame.tables.cleaning import read_grid
from sbcgame.tables.grid import Grid
from sbcgame.tables.reading import Fit, Reading
from sbcgame.tables.source import Origins, Source

_TOO_MANY_GUESSES = 3  # a right reading of an untidy file often needs two


class Layout(NamedTuple):
    """One way to read a `grid`, for `choose_layout`.

    `format` is what users give to --format for it, and `noun` what a message calls it. `fit` says how well it
    suits the grid. `read(grid)` gives the game's parameters, or raises InputError.

    >>> from sbcgame.files import Source
    >>> grid = read_grid(Source("pair.csv", b"Ann,Bo"))
    >>> Layout("names", "a row of names", Fit.LIKELY, lambda grid: {"names": grid.rows[0].cells}, grid).noun
    'a row of names'
    """

    format: str
    noun: str
    fit: Fit
    read: Callable[[Grid], Parameters]
    grid: Grid


@attrs.frozen(slots=False, repr=False, kw_only=True)
class _TableFormat(FileFormat):
    """A format that `table_layout` has made."""

    fit: Callable[[Grid], Fit]
    read: Callable[[Grid], Parameters]


def table_layout(
    name: str, *, fit: Callable[[Grid], Fit], models: str | type | Iterable[str | type] = ()
) -> Callable[[Callable[[Grid], Parameters]], FileFormat]:
    """Define a layout of tables by `function(grid)`, which returns the parameters of a game.

    name: what users give to `--format`.
    fit: `fit(grid)` gives a `Fit`. Of the layouts that fit best, yours comes before the bundled ones.
    models: those for which it is detected; all by default.

    >>> import io, sbcgame
    >>> @table_layout("tally", fit=lambda grid: Fit.STATED if grid.rows[0].at(1) == "tally" else Fit.NO)
    ... def tally(grid):
    ...     return {"sizes": [len(row.at(1)) for row in grid.rows[1:]]}
    >>> with sbcgame.isolated_registry(tally):
    ...     sbcgame.load(io.StringIO("item,tally\\nrod,///\\nbar,/"), volume=4).sizes
    (3, 1)
    """

    def checked_fit(grid: Grid) -> Fit:
        found: object = fit(grid.fork())
        if not isinstance(found, Fit):
            raise PluginError(f"the fit of the layout {name} must be a Fit, not {excerpt(found)}")
        return found

    def is_stated(source: Source) -> bool:
        grid = _grid_if_any(source)
        return grid is not None and checked_fit(grid) is Fit.STATED

    def decorate(read: Callable[[Grid], Parameters]) -> FileFormat:
        @wraps(read)
        def read_file(source: Source) -> Parameters:
            grid = read_grid(source)
            parameters = read(grid)
            grid.reading.accept()
            return parameters

        plain = file_format(name, models=models)(read_file)  # which checks the name and the signature
        return _TableFormat(
            name=plain.name,
            function=read_file,
            models=plain.models,
            detect=is_stated,
            fit=checked_fit,
            read=read,
        )

    return decorate


def _grid_if_any(source: Source) -> Grid | None:
    try:
        return None if source.is_json else read_grid(source)
    except InputError:
        return None


def _added_layouts(source: Source) -> list[Layout]:
    """Those that plugins have made with `table_layout`, if they fit at all."""
    formats = [each for each in current_registry().all("format") if isinstance(each, _TableFormat)]
    formats = [each for each in formats if each.fits(source.model)]
    grid = _grid_if_any(source) if formats else None
    if grid is None:
        return []
    layouts = [
        Layout(each.name, f"the layout {each.name}", each.fit(grid), each.read, grid) for each in formats
    ]
    return [layout for layout in layouts if layout.fit]


class _Attempt(NamedTuple):
    """What a layout has made of the file: parameters, or else a fault."""

    layout: Layout
    reading: Reading
    parameters: Parameters
    fault: InputError | None
    origins: Origins


def _attempt(layout: Layout) -> _Attempt:
    grid = layout.grid.fork()
    origins: Origins = {}
    grid.source._origins = origins
    try:
        return _Attempt(layout, grid.reading, layout.read(grid), None, origins)
    except InputError as fault:
        return _Attempt(layout, grid.reading, {}, fault, origins)


def choose_layout(layouts: Sequence[Layout]) -> Parameters:
    """Read a file with the best of the `layouts`, and of those that plugins have added.

    Of two that fit equally well, the earlier is preferred. Raises InputError if the best one fails, if none
    is better than possible and there are several, or if the reading is too poor to be trusted.

    >>> from sbcgame.files import Source
    >>> grid = read_grid(Source("pair.csv", b"Ann,Bo"))
    >>> choose_layout([Layout("names", "names", Fit.LIKELY, lambda grid: {"names": grid.column(0)}, grid)])
    {'names': ['Ann']}
    """
    source = layouts[0].grid.source
    ranked = sorted([*_added_layouts(source), *layouts], key=lambda layout: -layout.fit)
    best = ranked[0]
    least_fit = Fit.STATED if best.fit is Fit.STATED else Fit.POSSIBLE
    attempts = [_attempt(layout) for layout in ranked if layout is best or layout.fit >= least_fit]
    faults = [attempt.fault for attempt in attempts if attempt.fault]
    successes = [attempt for attempt in attempts if not attempt.fault]
    if not successes:
        raise faults[0]

    chosen, *rivals = successes
    if chosen.layout.fit < best.fit:
        advice = f"if it is {chosen.layout.noun}, give --format {chosen.layout.format}"
        raise source.error(f"{faults[0]}; {advice}", getattr(faults[0], "line", None))
    if best.fit is Fit.POSSIBLE and len(attempts) > 1:
        nouns = " or ".join(attempt.layout.noun for attempt in attempts)
        options = " or ".join(f"--format {attempt.layout.format}" for attempt in attempts)
        raise source.error(f"it may be {nouns}; give {options}. {_previews(attempts)}")
    objection = _objection(chosen)
    if objection:
        untried = [_attempt(layout) for layout in ranked[len(attempts) :]]
        shown = attempts + [attempt for attempt in untried if not attempt.fault]
        raise source.error(
            f"no layout fits it well: as {chosen.layout.noun}, {objection}. {_previews(shown)}"
        )

    for rival in rivals:
        if rival.parameters != chosen.parameters:
            options = f"--format {chosen.layout.format} or --format {rival.layout.format}"
            source.warn(
                f"read as {chosen.layout.noun}, but it may be {rival.layout.noun}; {options} settles it"
            )
    source._origins = chosen.origins
    chosen.reading.accept()
    return chosen.parameters


def _objection(attempt: _Attempt) -> str:
    """Why a reading is no reading, or nothing."""
    guesses = attempt.reading.guesses()
    if attempt.layout.fit is not Fit.STATED and len(guesses) >= _TOO_MANY_GUESSES:
        some = " ".join(f"({guess})" for guess in guesses[:_TOO_MANY_GUESSES])
        return f"it needs {len(guesses)} warnings {some}"
    return attempt.reading.objection


def _previews(attempts: list[_Attempt]) -> str:
    """For each layout, its option and the first rows as it takes them."""
    sentences = []
    for layout, reading, parameters, fault, _ in attempts:
        if fault:
            sentences.append(f"As {layout.noun} it fails: {fault}")
        else:
            first_rows = "; ".join(reading.first_rows[:2]) or excerpt(parameters, 80)
            sentences.append(f"With --format {layout.format} it begins: {first_rows}")
    return ". ".join(sentences)
