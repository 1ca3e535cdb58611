"""The command `growth`."""

import inspect
import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, NamedTuple, cast

import typer

import sbcgame
from sbcgame.cli.commands.surveys import BestResponse, PathStarts
from sbcgame.cli.destinations import Delivery
from sbcgame.cli.domains import domain_from, domain_options, function_or_name, with_parameters
from sbcgame.cli.main import exit_status
from sbcgame.cli.options import AsJson, ConceptName, Function, Plot, Shortcuts, option
from sbcgame.cli.output import say
from sbcgame.errors import InputError, excerpt
from sbcgame.families.bounds import bounds_of
from sbcgame.families.hunted import HuntedGames
from sbcgame.families.symbolic import switches_of
from sbcgame.files import render_table, to_document
from sbcgame.games.game import Game
from sbcgame.parameters import Parameters
from sbcgame.results.growth.members import GrowthGoal
from sbcgame.results.growth.result import Growth
from sbcgame.surveys.methods import Interrupted

_USUAL_PLAYERS = 40
_USUAL_TIME_LIMIT = 60.0

_SAVED_AS: dict[str, Callable[[Growth], str]] = {
    "json": lambda found: json.dumps(to_document(found)) + "\n",
    "py": Growth.to_python,
    "tex": Growth.to_latex,
    "csv": lambda found: render_table(*found.table(), "csv"),
    "md": lambda found: render_table(*found.table(), "markdown"),
}
_REWORDED = {
    "max_players": (f"The most players in the members that are searched. [default: {_USUAL_PLAYERS}]", int),
    "time_limit": (
        f"Stop after so many seconds, and report what is known. [default: {_USUAL_TIME_LIMIT:g}]",
        float,
    ),
    "random": ("Judge at most this many games.", int),
    "seed": ("The seed of the search.", int),
}


class _Source(NamedTuple):
    """The options that say where the family comes from."""

    model: str | None
    given: Parameters


def _options(model: type[Game]) -> list[inspect.Parameter]:
    """Those of a hunt on one process."""
    for_sweeps = {*bounds_of(model.family), *bounds_of(model.strategy)} - {*switches_of(model), *_REWORDED}
    left_out = {"prove", "hunt", "game", "jobs", "scheduler", "checkpoint", *for_sweeps} - {"min_players"}
    options = []
    for each in domain_options(model):
        if each.name in _REWORDED:
            text, kind = _REWORDED[each.name]
            options.append(option(each.name, text, kind | None))
        elif each.name not in left_out:
            options.append(each)
    return options


def _with_a_source(function: Function) -> Function:
    return with_parameters(function, _options, lambda model, **given: _Source(model, given))


def _family(source: _Source, text: str | None) -> Callable[[int], Game] | HuntedGames:
    """The user's function that `--family` names, or else the hunt that the other options describe."""
    given = {name: value for name, value in source.given.items() if name != "time_limit"}
    if text is None:
        usual: Parameters = {"max_players": _USUAL_PLAYERS, "hunt": True}
        return cast(HuntedGames, domain_from(source.model, **usual | given).games)
    if given:
        stray = next(iter(given)).replace("_", "-")
        raise InputError(f"--family makes its own games, so it does not go with --{stray}")
    function = function_or_name(text)
    if isinstance(function, str):
        raise InputError(f"--family is FILE.py:FUNCTION, not {excerpt(text)}")
    return cast(Callable[[int], Game], function)


def _indices(text: str | None) -> range | list[int] | None:
    if text is None:
        return None
    span = re.fullmatch(r"(\d{1,9})\.\.(\d{1,9})", text)
    if span:
        return range(int(span[1]), int(span[2]) + 1)
    if re.fullmatch(r"\d{1,9}(,\d{1,9})*", text):
        return list(map(int, text.split(",")))
    raise InputError(f"--ks is a range as 3..10, or a list as 2,4,6,8, not {excerpt(text)}")


@_with_a_source
def growth(
    source: _Source,
    goal: Annotated[str, typer.Argument(help="anarchy, stability or longest-path.")],
    concept: ConceptName,
    family: Annotated[
        str | None,
        typer.Option(
            metavar="FILE.py:FUNCTION", help="A function from k to a game. Without it, search for one."
        ),
    ] = None,
    ks: Annotated[str | None, typer.Option(metavar="2..10", help="The members to compute.")] = None,
    where: PathStarts = None,
    best_response: BestResponse = False,
    shortcuts: Shortcuts = True,
    as_json: AsJson = False,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="Save as .json, .py or .tex, or the table as .csv or .md."
        ),
    ] = None,
    plot: Plot = None,
) -> int:
    """Conjecture what a price tends to, in a family of games that it finds or is given."""
    delivery = Delivery(as_json, output, plot, only_json=False)
    if output and delivery.extension not in _SAVED_AS:
        raise InputError(f"cannot write {output}: the name must end in .json, .py, .tex, .csv or .md")
    if output and family and output.resolve() == Path(family.rpartition(":")[0]).resolve():
        raise InputError(f"--output would overwrite {output}, which holds the family")
    try:
        with delivery.working("growth"):
            found = sbcgame.growth(
                cast(GrowthGoal, goal),
                concept,
                _family(source, family),
                _indices(ks),
                where=where,
                best_response=best_response,
                shortcuts=shortcuts,
                time_limit=source.given.get("time_limit", _USUAL_TIME_LIMIT),
            )
    except Interrupted as stop:  # what is known so far is shown, and no file is touched
        partial = cast(Growth, stop.result)
        Delivery(as_json).send(lambda: to_document(partial), lambda: say(*partial.lines()))
        raise
    delivery.send(
        lambda: to_document(found),
        lambda: say(*found.lines()),
        found,
        saved=lambda: _SAVED_AS[delivery.extension](found),
    )
    return exit_status(bool(found), found.stopped)
