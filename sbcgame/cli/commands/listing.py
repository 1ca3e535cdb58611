"""The commands that answer with many partitions."""

import sys
from itertools import islice
from typing import Annotated, Literal, cast

import typer

import sbcgame
from sbcgame.analysis.dynamics import Order
from sbcgame.cli.commands.answers import Start
from sbcgame.cli.destinations import Delivery
from sbcgame.cli.main import NEGATIVE, OUT_OF_TIME, exit_status
from sbcgame.cli.options import (
    AsJson,
    ConceptName,
    Output,
    Plot,
    Shortcuts,
    TimeLimit,
    read_partition,
    with_game,
)
from sbcgame.cli.output import print_table, progress, say
from sbcgame.clock import report
from sbcgame.errors import OutOfTime
from sbcgame.exact import to_text
from sbcgame.files import to_document
from sbcgame.files.documents.answers import number_text
from sbcgame.games.game import Game
from sbcgame.partition import Partition
from sbcgame.registry import current_registry
from sbcgame.results.answers import Run, shown, welfare_if_any
from sbcgame.results.readable import capitalized
from sbcgame.text import counted

_DEFAULT_LIMIT = 10_000


def _typed(game: Game, partition: Partition) -> str:
    return "|".join(",".join(map(game.label, coalition)) for coalition in partition.to_lists())


@with_game
def equilibria(
    game: Game,
    concept: ConceptName,
    up_to_symmetry: Annotated[bool, typer.Option("--up-to-symmetry", help="List one of each kind.")] = False,
    limit: Annotated[int, typer.Option(min=0, help="Stop after this many; 0 is no limit.")] = _DEFAULT_LIMIT,
    time_limit: TimeLimit = None,
    shortcuts: Shortcuts = True,
    as_json: AsJson = False,
) -> int:
    """List the equilibria."""
    name = current_registry().get("concept", concept).name
    found = []
    stopped_by = None
    with progress("equilibria"):
        try:
            lazily = sbcgame.equilibria(
                game, concept, up_to_symmetry, time_limit=time_limit, shortcuts=shortcuts
            )
            for partition in islice(lazily, min(limit, sys.maxsize) or None):
                found.append((welfare_if_any(game, partition, shortcuts), partition))
                report(f"{len(found):,} found")
            if next(lazily, None) is not None:
                stopped_by = "limit"
        except OutOfTime:
            stopped_by = "time limit"

    def document() -> dict[str, object]:
        listed = [{"partition": p.to_lists(), "welfare": number_text(w)} for w, p in found]
        facts = {"concept": name, "up_to_symmetry": up_to_symmetry, "count": len(found)}
        return facts | {"complete": not stopped_by, "stopped_by": stopped_by, "equilibria": listed}

    def show() -> None:
        if found:
            print_table(
                ["welfare", "partition"],
                [("-" if w is None else to_text(w), _typed(game, p)) for w, p in found],
            )
        count = counted(len(found), f"{name} equilibrium", f"{name} equilibria")
        if up_to_symmetry:
            count += " up to symmetry"
        if stopped_by:
            say(f"Stopped by the {stopped_by} after {count}; the list is not complete.")
        else:
            say(f"{count} in all." if found else f"No {name} equilibrium exists in this game.")

    Delivery(as_json).send(document, show)
    return exit_status(bool(found), stopped_by)


@with_game
def dynamics(
    game: Game,
    concept: ConceptName,
    start: Start = None,
    order: Annotated[
        str, typer.Option(metavar="first|best|random", help="Which improving move to take.")
    ] = "first",
    seed: Annotated[int, typer.Option(help="The seed of the random order.")] = 0,
    max_steps: Annotated[int | None, typer.Option(min=0, help="Stop after this many steps.")] = None,
    stop_at_repeat: Annotated[bool, typer.Option(help="End a random run at a repeated partition.")] = True,
    time_limit: TimeLimit = None,
    shortcuts: Shortcuts = True,
    as_json: AsJson = False,
    output: Output = None,
    plot: Plot = None,
) -> int:
    """Follow improving moves from a partition."""
    delivery = Delivery(as_json, output, plot)
    given = None if start is None else read_partition(start, game)
    with delivery.working("dynamics"):
        run = sbcgame.dynamics(
            game,
            concept,
            given,
            order=cast(Order, order),
            seed=seed,
            max_steps=max_steps,
            time_limit=time_limit,
            shortcuts=shortcuts,
            stop_at_repeat=stop_at_repeat,
        )
    delivery.send(lambda: to_document(run), lambda: show_run(run), run)
    return {"cycle": NEGATIVE, "stuck": NEGATIVE, "time limit": OUT_OF_TIME}.get(run.end, 0)


@with_game
def convergence(
    game: Game,
    concept: ConceptName,
    start: Start = None,
    only: Annotated[str | None, typer.Option(metavar="some|every", help="Settle this question only.")] = None,
    best_response: Annotated[
        bool, typer.Option("--best-response", help="Movers take their best move.")
    ] = False,
    time_limit: TimeLimit = None,
    shortcuts: Shortcuts = True,
    as_json: AsJson = False,
    output: Output = None,
) -> int:
    """Say whether some run of the dynamics converges, and whether every run does."""
    delivery = Delivery(as_json, output)
    given = None if start is None else read_partition(start, game)
    asked = cast(Literal["some", "every"] | None, only)
    with delivery.working("convergence"):
        found = sbcgame.convergence(
            game,
            concept,
            given,
            only=asked,
            best_response=best_response,
            time_limit=time_limit,
            shortcuts=shortcuts,
        )

    def show() -> None:
        moves = ", by best responses" if best_response else ""
        say(f"From {shown(game, found.start)}{moves}, {found}.")
        for run in (found.converging, found.diverging):
            if run is not None:
                say()
                show_run(run)

    delivery.send(lambda: to_document(found), show)
    return {True: 0, False: NEGATIVE, None: OUT_OF_TIME}[found.answers[only or "every"]]


def show_run(run: Run) -> None:
    """Print each move with the partition that it leads to, and then how the run ended."""

    def state(partition: Partition) -> str:
        welfare = welfare_if_any(run.game, partition)
        return shown(run.game, partition) + ("" if welfare is None else f"  (welfare {to_text(welfare)})")

    say(f"Start: {state(run.start)}")
    for number, step in enumerate(run, 1):
        tidied = "" if step.result == step.deviation.result else "repaired to "
        say(f"{number}. {step.deviation}", f"   {tidied}{state(step.result)}")
    say(capitalized(f"{run}."))
