"""From a file to a game, a partition or a saved result."""

import gc
import logging
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import groupby
from typing import Any, cast

from sbcgame.errors import InputError, PluginError, excerpt
from sbcgame.extension.bundled import bundled_plugins
from sbcgame.files.documents import codecs as documents
from sbcgame.files.documents import games
from sbcgame.files.documents.codecs import Document
from sbcgame.files.documents.json_text import read_json
from sbcgame.games.game import Game
from sbcgame.parameters import Parameters
from sbcgame.partition import Partition
from sbcgame.parts import FileFormat, PayoffRule, WelfareFunction
from sbcgame.registry import current_registry
from sbcgame.tables.decoding import Readable, name_of_file, read_bytes
from sbcgame.tables.options import PICKING_OPTIONS, PickingOptions
from sbcgame.tables.source import Source
from sbcgame.text import counted

_REPORTS = logging.getLogger("sbcgame.files")
"""Gets one line, at the level INFO, on what was read from a table."""

TABLE_OPTIONS = ("count_column", "skip_blank", "header_rows", "similar_names", *PICKING_OPTIONS)
"""Options that give way to a model's parameter of the same name."""

# The ways to name a decimal mark.
_MARKS = {".": ".", "point": ".", "dot": ".", ",": ",", "comma": ",", None: None}


def load(
    source: Readable,
    model: str | type[Game] | None = None,
    *,
    format: FileFormat | str | None = None,
    payoff: str | PayoffRule | None = None,
    welfare: str | WelfareFunction | None = None,
    instance: int | str | None = None,
    column: int | str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    count_column: int | str | None = None,
    skip_blank: bool | None = None,
    header_rows: int | None = None,
    similar_names: str | None = None,
    source_column: int | str | None = None,
    target_column: int | str | None = None,
    where: str | Mapping[str, object] | Mapping[int, object] | None = None,
    missing: int | str | Iterable[int | str] | None = None,
    totals: str | None = None,
    **parameters: object,
) -> Any:  # the file decides the type, and a union would make every caller check it
    """The game in a file, or the partition or result saved there. `source` may be "-" or an open file.

    format: the layout, where the content does not tell. instance: one of many instances or sheets, and
    column: a table's column of values, each by name or by number from 1. decimal: "." or ",".
    encoding: that of the text, where it is not to be detected.
    count_column: the column that says how many players each row stands for, or "none".
    skip_blank: leave out the rows whose value or count is blank.
    header_rows: how many rows at the top of a table are no data, where that is not to be detected.
    similar_names: "merge" or "keep" the names in a network that differ only as Bo and bo do.
    source_column, target_column: the columns of an edge list with those who value, and those who are valued.
    where: keep only the rows with some value in a column, as "wave=2" or {"wave": 2} does.
    missing: the codes that stand for no answer, as "9,10" or [9, 10]; or "none".
    totals: "drop" or "keep" the rows that may be totals.
    `model`, `payoff`, `welfare` and `parameters` supply or replace what the file gives.

    >>> import io, sbcgame
    >>> sbcgame.load(io.StringIO("Length,Bars\\n60 mm,2\\n40 mm,1\\n"), volume=100, count_column="Bars")
    sbcgame.new_game('sbc', sizes=[60, 60, 40], volume=100)
    """
    options = {
        "format": format,
        "payoff": payoff,
        "welfare": welfare,
        "instance": instance,
        "column": column,
        "encoding": encoding,
        "decimal": decimal,
        "count_column": count_column,
        "skip_blank": skip_blank,
        "header_rows": header_rows,
        "similar_names": similar_names,
        "source_column": source_column,
        "target_column": target_column,
        "where": where,
        "missing": missing,
        "totals": totals,
    }
    loaded, _ = _load(source, model, False, **options, **parameters)
    return loaded


def load_game(source: Readable, model: str | type[Game] | None = None, **options: object) -> Game:
    """Like `load`, with the same `source`, `model` and `options`, but of a saved result it gives the game.

    >>> import sbcgame
    >>> sbcgame.save(sbcgame.optimum(sbcgame.new_game("sbc", sizes=[2, 1], volume=3)), "optimum.json")
    >>> load_game("optimum.json")
    sbcgame.new_game('sbc', sizes=[2, 1], volume=3)
    """
    return load_game_and_document(source, model, **options)[0]


def load_game_and_document(
    source: Readable, model: str | type[Game] | None = None, **options: object
) -> tuple[Game, Document]:
    """The game, and the saved document that held it, which is empty if the file is of another kind."""
    return cast("tuple[Game, Document]", _load(source, model, True, **options))


def load_partition(source: Readable, game: Game) -> Partition:
    """The partition in `source`, checked against `game`: a saved partition or result, or a list of lists.

    >>> import io, sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[2, 1, 3], volume=3)
    >>> list(load_partition(io.StringIO("[[2], [1, 0]]"), game))
    [(0, 1), (2,)]
    """
    file = Source(name_of_file(source), b"")
    with file._blamed():
        _fill(file, source)
        return documents.partition_in(read_json(file.text), game)


def _fill(file: Source, source: Readable) -> None:
    """Read the bytes of `source` into `file`, with their encoding if an open text file tells it."""
    file.data, encoding = read_bytes(source)
    file.encoding = encoding or file.encoding
    if not file.data.strip():
        raise InputError("the file is empty")


def _load(
    source: Readable, wanted: str | type[Game] | None, only_game: bool, /, **options: object
) -> tuple[object, Document]:
    """Read a file: return the game or saved result in it, and its document, which is empty unless it was
    saved.

    `wanted` is the user's model, and `options` are the other arguments of `load`. With `only_game`, a saved
    result gives its game.
    """
    given: Parameters = {name: value for name, value in options.items() if value is not None}
    format_name = given.pop("format", None)
    layout = current_registry().get("format", format_name) if format_name else None
    decimal = given.pop("decimal", None)
    if decimal not in _MARKS:
        raise InputError(f"the decimal mark is '.' or ',', not {excerpt(decimal)}")
    reading = {name: given.pop(name, None) for name in ("instance", "column", "encoding")}
    model: type[Game] | None = current_registry().model(wanted) if wanted else None
    file = Source(name_of_file(source), b"", model, given, decimal=_MARKS[decimal], **reading)
    file._format_is_given = layout is not None
    with file._blamed(), _without_collection():
        _fill(file, source)
        _take_table_options(file, given)
        found = _parameters_in(file, layout or _detect(file))
        document = found if documents.is_document(found) else {}
        if document and not only_game and documents.type_of(document) != "game":
            if model or given:
                raise InputError(f"a saved {document['type']} cannot be given another model or parameters")
            if file._guessed_encoding:
                _warn_of_encoding(file, "its text")
            return documents.from_document(document), document
        game = games.read_game(documents.game_in(document) if document else found, model, given)
    _warn_of_guessed_names(file, game)
    if file._report:
        report = f"read {counted(game.player_count, 'player')}: {file._report}"
        _REPORTS.info("%s", file._placed(report, None))
    return game, document


def _parameters_in(file: Source, layout: FileFormat) -> Mapping[str, Any]:
    """Run the format on the file. An option that it has ignored is an error, or another game would pass as
    it.
    """
    found = layout(file)
    if not isinstance(found, Mapping):
        raise PluginError(f"the format {layout.name} must return parameters, not {excerpt(found)}")
    if file.instance is not None and not file._chosen and str(file.instance) != "1":
        raise InputError(f"it holds one game, so there is no instance {excerpt(file.instance)}")
    if file._picking.unheeded:
        option = min(file._picking.unheeded).replace("_", "-")
        raise InputError(f"--{option} does not apply to this file, whose format is {layout.name}")
    return found


def _take_table_options(file: Source, given: Parameters) -> None:
    """Move the `TABLE_OPTIONS` from `given` to the file, unless they are parameters of the model."""
    options = {}
    for name in given.keys() & TABLE_OPTIONS:
        # A JSON file may name its own model.
        models = current_registry().all("model") if file._model is None and file.is_json else [file.model]
        if not any(field.name == name for model in models for field in model.declared()):
            options[name] = given.pop(name)
    file._picking = PickingOptions({name: options.pop(name) for name in PICKING_OPTIONS if name in options})
    for name, value in options.items():
        setattr(file, name, value)
    if file.header_rows is not None:
        if not re.fullmatch("[0-9]{1,9}", str(file.header_rows)):
            raise InputError(f"--header-rows is a number of rows, not {excerpt(file.header_rows)}")
        file.header_rows = int(file.header_rows)
    if file.similar_names not in (None, "merge", "keep"):
        raise InputError(f"--similar-names is merge or keep, not {excerpt(file.similar_names)}")


@contextmanager
def _without_collection() -> Iterator[None]:
    """Pause the garbage collector. A million rows have no cycle, and looking for one takes a third of the
    time.
    """
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def _detect(file: Source) -> FileFormat:
    """The format that recognises the file. Plugins are asked before the core, and the plain table is last."""
    registry = current_registry()
    core = registry.all("format", registry.plugins[0])
    added = [layout for layout in registry.all("format") if layout not in core]
    # A workbook is not text, so that general formats, which look at text, must not be asked about it.
    asked = []
    for layout in added:
        if layout.models:
            if layout.fits(file.model):
                asked.append(layout)
        elif not file.is_workbook:
            asked.append(layout)
    ranks = [list(group) for _, group in groupby(sorted(asked, key=_precedence), _precedence)]
    for layouts in (*ranks, core):
        fitting: list[FileFormat] = [layout for layout in layouts if layout.detect and layout.detect(file)]
        if len(fitting) > 1:
            raise InputError(f"it may be {' or '.join(f.name for f in fitting)}; choose with --format")
        if fitting:
            return fitting[0]
    return registry.get("format", "table")


def _precedence(layout: FileFormat) -> tuple[bool, bool]:
    """A key that sorts a user's formats before the bundled ones, and those for certain models before the
    rest.
    """
    package = getattr(layout.function, "__module__", "").partition(".")[0]
    return package in bundled_plugins(), not layout.models


def _warn_of_guessed_names(file: Source, game: Game) -> None:
    """Warn if the encoding was guessed and a name is not ASCII. A wrong guess cannot change a number."""
    if file._guessed_encoding and "names" not in file.given:
        name = next((name for name in game.names or () if not name.isascii()), None)
        if name:
            _warn_of_encoding(file, excerpt(name))


def _warn_of_encoding(file: Source, affected: str) -> None:
    file.warn(
        f"not valid UTF-8, and read as {file._guessed_encoding}; if {affected} is wrong, give --encoding"
    )
