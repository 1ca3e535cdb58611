"""Options that commands share. Those for a game come from the parameters that its model declares."""

import inspect
import io
import os
import sys
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Annotated, overload

import typer

from sbcgame.cli.destinations import Delivery
from sbcgame.errors import InputError
from sbcgame.explaining import sending_lines_to
from sbcgame.files import load_game, load_partition
from sbcgame.files.documents.codecs import Document
from sbcgame.files.loading import TABLE_OPTIONS, load_game_and_document
from sbcgame.games.constraints import constraints_for
from sbcgame.games.game import Game
from sbcgame.games.models import new_game
from sbcgame.partition import Partition
from sbcgame.registry import current_registry
from sbcgame.tables.decoding import Readable

__all__ = ["AsJson", "Delivery", "TableOutput", "TimeLimit", "with_game"]


Function = Callable[..., object]

AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, with exact numbers as strings.")]
ConceptName = Annotated[str, typer.Option("--concept", "-c", metavar="NAME", help="The stability concept.")]
Shortcuts = Annotated[bool, typer.Option(help="Use fast paths where they apply, or the definitions alone.")]
TimeLimit = Annotated[float | None, typer.Option(metavar="SECONDS", help="Stop and report what is known.")]
Plot = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Draw the result as PNG, SVG, PDF or TikZ (.tex).")
]
Output = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="FILE", help="Save the result as JSON.")
]
TableOutput = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="FILE", help="Save as .json, .csv, .md or .tex.")
]
PARTITION_HELP = 'Typed as "0,3|1,4|2,5", or a JSON file such as `solve --json` prints; - is standard input.'

_PLUGINS = {
    "model": "The model, which decides the options for a game; see `sbcgame plugins`.",
    "payoff": "The payoff rule, if not the model's own.",
    "welfare": "The welfare function, if not the model's own.",
}
_READING = {
    "format": "The file's layout, if it is not to be detected.",
    "instance": "The name or number of one instance, or sheet, in a file of many.",
    "column": "The column of a table that holds the numbers.",
    "count_column": "The column that says how many players each row stands for, or none.",
    "source_column": "The column of an edge list with the players who value others.",
    "target_column": "The column of an edge list with the players who are valued.",
    "where": "Keep only the rows with some value in a column, as wave=2 does.",
    "missing": "The codes that stand for no answer, as 9,10; or none.",
    "totals": "Whether to drop or keep the rows that may be totals.",
    "skip_blank": "Leave out the rows whose value or count is blank.",
    "header_rows": "How many rows at the top of a table are no data, if that is not to be detected.",
    "similar_names": "Whether to merge or keep the names in a network that differ only as Bo and bo do.",
    "encoding": "The file's text encoding, if it is not to be detected.",
    "decimal": "The file's decimal mark, where it is ambiguous: . or ,",
}


# Commands gained these after the first release, so a user's model may already have such a parameter.
_NEWER_OPTIONS = frozenset(
    [
        "all_counterexamples",
        "index",
        "max_length",
        "output",
        "smtlib",
        "stop_at_repeat",
        "table",
        "time_limit",
    ]
)


def option(name: str, help: str, kind: object = str | None, default: object = None) -> inspect.Parameter:
    """A parameter that typer turns into the option `--name`."""
    flag = typer.Option(
        f"--{name.replace('_', '-')}", help=help, metavar="TEXT" if kind == str | None else None
    )
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, flag]
    )


def _declared(model: type[Game]) -> set[str]:
    return {field.name for field in model.declared()}


def constraint_options(model: type[Game], taken: Collection[str] = ()) -> Iterator[inspect.Parameter]:
    """The model's own parameters, and the names that are `taken`, come first."""
    return (option(name, help) for name, help in constraints_for(model).items() if name not in taken)


def plugin_options(model: type[Game]) -> Iterator[inspect.Parameter]:
    for name, help in _PLUGINS.items():
        if name == "model":
            help += f" [default: {model.model}]"
        yield option(name, help)


def extended(
    function: Function,
    options: Callable[[type[Game]], list[inspect.Parameter]],
    first: Function,
    default: str | None,
) -> Function:
    """Replace the function's first argument by `options`, from whose values `first` makes it.

    The options depend on the model, which is `default` unless the user names one. So the function only gains
    the attribute `for_model`, which `invocation.run` calls once it knows the model.
    """

    def for_model(named: str | None) -> Function:
        """The command with this model's options in its signature, which is where typer reads them."""
        own = list(inspect.signature(function, eval_str=True).parameters.values())[1:]
        model = current_registry().model(named or default)
        added = options(model)
        # An option for tables, or a constraint, gives way to the command's own option of that name.
        yielding = {p.name for p in own} & {*TABLE_OPTIONS, *constraints_for(model)} - _declared(model)
        added = [p for p in added if p.name not in yielding]
        # So does a command's newer option to a model's parameter or bound.
        own = [p for p in own if p.name not in _NEWER_OPTIONS or all(p.name != each.name for each in added)]
        for clash in {p.name for p in own} & {p.name for p in added}:
            raise InputError(f"the model {model.model} has a parameter {clash}, which this command also has")

        def command(**values: object) -> object:
            chosen = {p.name: values.pop(p.name) for p in added}
            given = {name: value for name, value in chosen.items() if value is not None}
            return function(first(**{"model": default, **given}), **values)

        ordered = [*(p.replace(kind=p.KEYWORD_ONLY) for p in own), *added]
        command.__signature__ = inspect.Signature(ordered)  # type: ignore[attr-defined]
        command.__annotations__ = {p.name: p.annotation for p in ordered}
        command.__doc__ = function.__doc__
        return command

    function.for_model = for_model  # type: ignore[attr-defined]
    return function


def _game_options(files: object, help: str) -> Callable[[type[Game]], list[inspect.Parameter]]:
    """The argument FILE, of the type `files`, and the options that type a game or say how to read it."""
    argument = typer.Argument(metavar="[FILE]", help=help, show_default=False)
    file = inspect.Parameter(
        "file", inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[files, argument]
    )

    def options(model: type[Game]) -> list[inspect.Parameter]:
        found = [file, *(option(field.name, field.metadata["help"]) for field in model.declared())]
        found += [*constraint_options(model), *plugin_options(model)]
        taken = _declared(model).intersection(TABLE_OPTIONS)
        for name, text in _READING.items():
            if name not in taken:
                found.append(option(name, text, bool | None if name == "skip_blank" else str | None))
        return found

    return options


@contextmanager
def showing_reports() -> Iterator[None]:
    """Print how the input was understood to standard error, where it leaves `--json` pure."""
    with sending_lines_to(lambda line: print(f"sbcgame: {line}", file=sys.stderr)):
        yield


@showing_reports()
def read_game(file: Readable | None = None, model: str | None = None, **given: object) -> Game:
    """The game in the file, or else the one whose parameters are `given`."""
    if file is not None:
        return load_game(file, model, **given)
    chosen = current_registry().model(model)
    for name in given.keys() & _READING.keys() - _declared(chosen):
        raise InputError(f"--{name.replace('_', '-')} is for reading a file, and none is given")
    needed = [field.name for field in chosen.declared() if field.default is not None]
    if not given.keys() & needed:
        raise InputError(
            f"give a FILE, or type a game with {' and '.join('--' + n.replace('_', '-') for n in needed)}"
        )
    make: Callable[..., Game] = new_game
    return make(chosen, **given)


@overload
def with_game(function: Function, *, model: str | None = None) -> Function: ...
@overload
def with_game(*, model: str) -> Callable[[Function], Function]: ...
def with_game(function: Function | None = None, *, model: str | None = None) -> Function:
    """Decorate `function`, a command whose first argument is a game, read from a FILE or typed as options.

    `@with_game(model="name")` sets the model that applies unless the user names another.

    >>> import sbcgame
    >>> from sbcgame.cli.main import main
    >>> from sbcgame.parts import Command
    >>> @with_game
    ... def count(game):
    ...     print(game.player_count)
    >>> with sbcgame.isolated_registry(Command(name="count", function=lambda: count)):
    ...     status = main(["count", "--sizes", "5,5,2", "--volume", "6"])
    3
    """
    if function is None:
        return lambda function: with_game(function, model=model)
    return extended(
        function, _game_options(str | None, "A game's file; - is standard input."), read_game, model
    )


def with_game_and_document(function: Function) -> Function:
    """Like `with_game`, with a pair: the game, and the saved result that it came from, if any."""

    def read(file: str | None = None, model: str | None = None, **given: object) -> tuple[Game, Document]:
        if file is None:
            return read_game(None, model, **given), {}
        with showing_reports():
            return load_game_and_document(file, model, **given)

    return extended(function, _game_options(str | None, "A game's file, or a saved result."), read, None)


def with_games(function: Function) -> Function:
    """Like `with_game` for many files: the first argument pairs each name with a way to read its game."""

    def readers(
        file: list[str] | None = None, model: str | None = None, **given: object
    ) -> list[tuple[str | None, Callable[[], Game]]]:
        return [(name, partial(read_game, name, model, **given)) for name in file or [None]]  # type: ignore[list-item]

    return extended(
        function, _game_options(list[str] | None, "Games' files; - is standard input."), readers, None
    )


def read_partition(text: str, game: Game) -> Partition:
    """From JSON, a file or standard input, or as typed in the form 0,1|2."""
    if text.lstrip().startswith("[["):
        return load_partition(io.StringIO(text), game)
    if text == "-" or text.lower().endswith(".json") or (os.path.exists(text) and not text.isdecimal()):
        return load_partition(text, game)
    return game.partition(text)
