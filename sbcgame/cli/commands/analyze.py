"""The main job, for one game or a table over many files."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Annotated

import typer

import sbcgame
from sbcgame.analysis.question import applies
from sbcgame.cli.destinations import Delivery
from sbcgame.cli.main import BAD_INPUT, OUT_OF_TIME
from sbcgame.cli.options import AsJson, Plot, Shortcuts, TableOutput, with_games
from sbcgame.cli.output import print_table, progress, say, warn
from sbcgame.errors import InputError, SbcGameError
from sbcgame.files import render_table, to_document
from sbcgame.games.game import Game
from sbcgame.parts import Concept
from sbcgame.planner.prices import DEFAULT_TIME_LIMIT, usual_concepts
from sbcgame.registry import current_registry
from sbcgame.results.answers import Analysis, range_text
from sbcgame.text import counted

_COLUMNS = ("file", "players", "optimum", *Analysis.HEADER, "proven")
_RANGES = "Out of time: a..b means that the true value lies in that range, and ? that nothing is known."


def _concepts(game: Game, named: list[str] | None) -> Sequence[Concept | str]:
    """Those named, or else the model's usual ones and those from `--plugin`."""
    if named:
        concepts = []
        for names in named:
            # After a colon, commas stand between a concept's arguments.
            concepts += [names] if ":" in names else names.split(",")
        return [name.strip() for name in concepts]
    added = [part for part in current_registry().added_parts() if isinstance(part, Concept)]
    return usual_concepts(game) + [part for part in added if applies(part, game)]


def _rows(name: str | None, analysis: Analysis) -> list[list[str]]:
    optimum = range_text(analysis.optimum.range) if analysis.optimum else "out of time"
    first = [name or "(typed)", str(analysis.game.player_count), optimum]
    return [[*first, *prices.row(), "yes" if prices.proven else "no"] for prices in analysis.prices]


def _show(analysis: Analysis) -> None:
    game = analysis.game
    rules = f"{game.payoff_rule.name} payoff, {game.welfare_function.name} welfare"
    say(f"{game.model} game: {counted(game.player_count, 'player')}, {rules}")
    say(analysis._readable().answer, "")
    print_table(Analysis.HEADER, [prices.row() for prices in analysis.prices])
    if any(prices.undefined and prices.exists for prices in analysis.prices):
        say("", "Prices are undefined because the optimum is not above zero.")
    if not analysis.proven:
        say(
            "",
            _RANGES,
            "--json has the partitions found. A longer --time-limit may narrow the ranges.",
        )


@with_games
def analyze(
    readers: list[tuple[str | None, Callable[[], Game]]],
    concept: Annotated[
        list[str] | None,
        typer.Option("--concept", "-c", metavar="NAME", help="Report this concept; may be repeated."),
    ] = None,
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", help="For each game; inf is none.")
    ] = DEFAULT_TIME_LIMIT,
    shortcuts: Shortcuts = True,
    as_json: AsJson = False,
    table: Annotated[
        str | None, typer.Option(metavar="csv|markdown|latex", help="Print one table in this style.")
    ] = None,
    output: TableOutput = None,
    plot: Plot = None,
) -> int:
    """The optimum, and each concept's worst and best welfare, PoA and PoS."""
    many = len(readers) > 1
    if plot and many:
        raise InputError("--plot draws one game, and several files are given")
    if table and as_json:
        raise InputError("give --table or --json, not both")
    delivery = Delivery(as_json, output, plot, only_json=False)
    style = delivery.table_style()
    if table:
        render_table(_COLUMNS, [], table)  # refuses an unknown style before the work
    done: list[tuple[str | None, Analysis]] = []
    failed: list[dict[str, object]] = []
    interrupted = False
    for name, read in readers:
        try:
            with progress(name or "analyze"):
                game = read()
                analysis = sbcgame.analyze(game, _concepts(game, concept), time_limit, shortcuts=shortcuts)
            done.append((name, analysis))
        except SbcGameError as error:
            if not many:
                raise
            cause = str(error) if str(name) in str(error) else f"{name}: {error}"
            warn(f"sbcgame: error: {cause}")
            failed.append({"file": name, "error": str(error)})
        except KeyboardInterrupt:
            if not done:
                raise
            interrupted = True  # print the files that are done, but leave an existing output whole
            delivery = Delivery(as_json)
            break
    if not done:
        return BAD_INPUT
    rows = [row for name, analysis in done for row in _rows(name, analysis)]

    def document() -> object:
        if many:
            return [{"file": name, **to_document(analysis)} for name, analysis in done] + failed
        return to_document(done[0][1])

    def show() -> None:
        if table:
            print(render_table(_COLUMNS, rows, table), end="")
        elif many:
            print_table(_COLUMNS, rows)
            if not all(analysis.proven for _, analysis in done):
                say("", _RANGES)
        else:
            _show(done[0][1])

    saved = partial(render_table, _COLUMNS, rows, style) if style else None
    delivery.send(document, show, done[0][1], saved=saved)
    if interrupted:
        raise KeyboardInterrupt
    if failed:
        return BAD_INPUT
    return 0 if any(analysis.optimum for _, analysis in done) else OUT_OF_TIME
