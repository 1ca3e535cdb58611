"""The command `experiment`."""

import inspect
import json
from pathlib import Path
from typing import Annotated, cast

import attrs
import typer

import sbcgame
from sbcgame.analysis.dynamics import Order
from sbcgame.cli.destinations import Delivery
from sbcgame.cli.domains import (
    Domain,
    Running,
    domain_from,
    domain_options,
    function_or_name,
    hunting_options,
    with_parameters,
)
from sbcgame.cli.main import OUT_OF_TIME
from sbcgame.cli.options import AsJson, Function, Plot, Shortcuts, option
from sbcgame.cli.output import print_table, progress, say
from sbcgame.errors import InputError
from sbcgame.families.bounds import whole_from
from sbcgame.families.drawn import drawing_switches
from sbcgame.families.symbolic import SymbolicGames
from sbcgame.files import to_document
from sbcgame.games.game import Game
from sbcgame.parameters import Parameters, entries
from sbcgame.surveys.experiments.experiment import USUAL_MEASURES, USUAL_STEPS
from sbcgame.surveys.experiments.measures import BUNDLED
from sbcgame.surveys.experiments.row_writer import output_style
from sbcgame.surveys.experiments.summary import Summary
from sbcgame.text.writing import is_stream

_DRAWING = {
    "distribution": "Draw from uniform:LOW,HIGH, normal:MEAN,DEV, gnp:P, gnm:EDGES or FILE.py:FUNCTION.",
    "players": "With --distribution, the number of players, or several as 4,6,8.",
}
_TOTAL = "total_time_limit"
_HELP = {
    "random": "Draw so many games: of each size from --distribution (200 by default), or by hypothesis.",
    "seed": "The seed for the games drawn, and for the dynamics.",
    "time_limit": "Seconds for each game; what they leave open is counted as out of time.",
}


@attrs.frozen
class _Setting:
    domain: Domain
    seed: int
    total_time_limit: float | None


def _options(model: type[Game]) -> list[inspect.Parameter]:
    """Those of a sweep, and those for drawing games, as far as their names are free."""
    left_out = "prove", "hunt", *hunting_options(model)
    found = {each.name: each for each in domain_options(model) if each.name not in left_out}
    found |= {n: option(n, help, found[n].annotation.__origin__) for n, help in _HELP.items()}
    more = _DRAWING | dict.fromkeys(drawing_switches(model), "A switch for drawing the games.")
    if _TOTAL not in {*found, *more, *(field.name for field in model.declared())}:
        found[_TOTAL] = option(_TOTAL, "Seconds for all games; report on those finished.", float | None)
    taken = {*found, *inspect.signature(experiment).parameters}
    return [*found.values(), *(option(name, help) for name, help in more.items() if name not in taken)]


def _setting(
    model: str | None,
    distribution: str | None = None,
    players: str | None = None,
    seed: int = 0,
    **options: object,
) -> _Setting:
    """The games from the options: drawn from a distribution or a set of numbers, or else as for a sweep."""
    given: Parameters = options
    total = None
    if isinstance(given.get(_TOTAL), float):  # otherwise it is a model's own bound or parameter
        total = given.pop(_TOTAL)
    if distribution is None and not (players and "among" in given):
        if players is not None:
            raise InputError("--players is for --distribution; else give --min-players and --max-players")
        return _Setting(domain_from(model, seed=seed if "random" in given else None, **given), seed, total)
    if "game" in given:
        raise InputError("give --game or --distribution, not both")
    fewest = given.pop("min_players", None)
    most = given.pop("max_players", None)
    if (players is None) == (most is None) or (players and fewest):
        raise InputError("--distribution needs --players, or else --max-players and perhaps --min-players")
    counts = entries(players) if most is None else range(fewest or most, whole_from("max_players", most) + 1)
    running = {
        key: given.pop(key) for key in given.keys() & {"jobs", "scheduler", "checkpoint", "time_limit"}
    }
    if "random" in given:
        given["examples"] = given.pop("random")
    games = sbcgame.drawn_games(
        model, counts, distribution and function_or_name(distribution), seed=seed, **given
    )
    return _Setting(Domain(games, cast(Running, running)), seed, total)


def _with_setting(function: Function) -> Function:
    return with_parameters(function, _options, _setting)


def _show(summary: Summary) -> None:
    """The answer and its table, the games with the extremes, and what all this covers."""
    text = summary._readable()
    say(text.answer, "")
    print_table(*summary.readable())
    extremes = [
        f"  {found.concept} {found.measure} {end}  {game!r}"
        for found in summary
        if found.players is None and found.successes is None and found.min != found.max
        for end, game in (("min", found.min_game), ("max", found.max_game))
    ]
    extremes += [
        f"  {found.concept} {found.measure} false  {found.min_game!r}"
        for found in summary
        if found.players is None and found.min is False
    ]
    if extremes:
        say("", "The first games with:", *extremes)
    say("", *text.scope)


@_with_setting
def experiment(
    setting: _Setting,
    concepts: Annotated[list[str], typer.Argument(metavar="CONCEPT...", help="One or more concepts.")],
    measures: Annotated[
        list[str] | None,
        typer.Option(
            "--measure",
            "--measures",
            "-m",
            metavar="NAME,...",
            help=f"Any of {', '.join(BUNDLED)} and FILE.py:FUNCTION. [default: {','.join(USUAL_MEASURES)}]",
        ),
    ] = None,
    start: Annotated[
        str | None, typer.Option(metavar="alone|together", help="Where the dynamics start.")
    ] = None,
    order: Annotated[
        str, typer.Option(metavar="first|best|random", help="Which improving move they take.")
    ] = "random",
    max_steps: Annotated[int, typer.Option(min=0, help="When they count as not converging.")] = USUAL_STEPS,
    shortcuts: Shortcuts = True,
    as_json: AsJson = False,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write the rows as .csv, .md, .tex or .json."),
    ] = None,
    summary: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the summary as .csv, .md, .tex or .json.")
    ] = None,
    plot: Plot = None,
) -> int:
    """Measure concepts on many games, with shares, means and extremes."""
    games = setting.domain.games
    running = setting.domain.running
    assert not isinstance(games, SymbolicGames)  # the command has no --prove
    delivery = Delivery(as_json, summary, plot, only_json=False)
    style = summary and output_style(summary)
    files = [Path(path).resolve() for path in (output, summary, running.get("checkpoint")) if path]
    if any(files.count(path) > 1 and not is_stream(path) for path in files):
        raise InputError("--output, --summary and --checkpoint each need a file of their own")
    with progress("experiment"):
        table = sbcgame.experiment(
            concepts,
            games,
            [function_or_name(name) for given in measures or USUAL_MEASURES for name in entries(given)],
            start=start and function_or_name(start),  # type: ignore[arg-type]
            order=cast(Order, order),
            seed=setting.seed,
            max_steps=max_steps,
            output=output,
            total_time_limit=setting.total_time_limit,
            shortcuts=shortcuts,
            **running,
        )
    found = table.summary

    def saved() -> str:
        if style == "json":
            return json.dumps(to_document(found)) + "\n"
        return cast(str, getattr(found, f"to_{style}")())

    delivery.send(lambda: to_document(table), lambda: _show(found), table, saved=saved)
    return OUT_OF_TIME if all(each.out_of_time == each.games for each in found) else 0
