"""The commands that answer with one partition."""

from collections.abc import Callable, Iterable
from itertools import islice
from typing import Annotated, cast

import attrs
import typer

import sbcgame
from sbcgame.cli.destinations import Delivery
from sbcgame.cli.main import NEGATIVE
from sbcgame.cli.options import (
    PARTITION_HELP,
    AsJson,
    ConceptName,
    Output,
    Plot,
    Shortcuts,
    TableOutput,
    TimeLimit,
    read_partition,
    with_game,
    with_game_and_document,
)
from sbcgame.cli.output import print_table, say
from sbcgame.clock import limit
from sbcgame.errors import InputError
from sbcgame.exact import to_text
from sbcgame.files import render_table, solution_document, to_document
from sbcgame.files.documents.codecs import Document
from sbcgame.games.game import Game
from sbcgame.partition import Coalition, Labelled, Partition
from sbcgame.registry import current_registry
from sbcgame.results.answers import Outcome, welfare_if_any
from sbcgame.results.readable import capitalized
from sbcgame.text import listed

Start = Annotated[str | None, typer.Option(metavar="PARTITION", help=f"Where to start. {PARTITION_HELP}")]
Epsilon = Annotated[str | None, typer.Option(metavar="NUMBER", help="Settle for this fraction off the best.")]

_ROWS_SHOWN = 60


def _numbered(partition: Partition) -> Iterable[tuple[int, Coalition]]:
    """Each coalition with its label, or else with its position."""
    if partition.labelled:
        return sorted((cast(Labelled, coalition).label, coalition) for coalition in partition)
    return enumerate(partition)


def show_partition(game: Game, partition: Partition) -> None:
    rows = []
    for position, coalition in islice(_numbered(partition), _ROWS_SHOWN):
        paid = list(game.coalition_values(coalition, partition).values())
        rows.append([position, listed(coalition, game.label), listed(paid, to_text)])
    print_table([game.coalition_noun, "players", "payoffs"], rows)
    if len(partition) > _ROWS_SHOWN:
        say(f"... and {len(partition) - _ROWS_SHOWN:,} more; --json gives all")


@with_game_and_document
def check(
    source: tuple[Game, Document],
    concept: Annotated[
        str | None, typer.Option("--concept", "-c", metavar="NAME", help="The concept.")
    ] = None,
    partition: Annotated[
        str | None, typer.Option("--partition", "-p", metavar="PARTITION", help=PARTITION_HELP)
    ] = None,
    time_limit: TimeLimit = None,
    shortcuts: Shortcuts = True,
    as_json: AsJson = False,
    output: Output = None,
    plot: Plot = None,
) -> int:
    """Say whether a partition is stable, and if not, who would move.

    If FILE is a saved result, its partition and concept are the defaults.
    """
    delivery = Delivery(as_json, output, plot)
    game, saved = source
    concept = concept or saved.get("concept")
    given = saved.get("partition") if partition is None else read_partition(partition, game)
    if concept is None or given is None:
        raise InputError(f"check needs {'--concept' if concept is None else '--partition'}")
    with delivery.working("check"), limit(time_limit):
        verdict = sbcgame.check(game, given, concept, shortcuts=shortcuts)
    delivery.send(lambda: to_document(verdict), lambda: say(capitalized(f"{verdict}.")), verdict)
    return 0 if verdict else NEGATIVE


@attrs.frozen
class _PartitionDelivery(Delivery):
    """`--output` may also be a table with a row for each player."""

    only_json: bool = False

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        self.table_style()

    def table(self, game: Game, partition: Partition) -> Callable[[], str] | None:
        """What writes the table for `--output`; None if that is to be JSON."""
        style = self.table_style()
        if not style:
            return None
        rows = [
            (position, game.names[player] if game.names else player, payoff)
            for position, coalition in _numbered(partition)
            for player, payoff in game.coalition_values(coalition, partition).items()
        ]
        return lambda: render_table((game.coalition_noun, "player", "payoff"), rows, style)


@with_game
def solve(
    game: Game,
    concept: ConceptName,
    start: Start = None,
    time_limit: TimeLimit = None,
    shortcuts: Shortcuts = True,
    as_json: AsJson = False,
    output: TableOutput = None,
    plot: Plot = None,
) -> None:
    """Find one equilibrium."""
    delivery = _PartitionDelivery(as_json, output, plot)
    name = current_registry().get("concept", concept).name
    given = None if start is None else read_partition(start, game)
    with delivery.working("solve"):
        found = sbcgame.solve(game, concept, given, time_limit=time_limit, shortcuts=shortcuts)

    def show() -> None:
        welfare = welfare_if_any(game, found, shortcuts)
        with_welfare = "" if welfare is None else f", with welfare {to_text(welfare)}"
        say(f"An equilibrium under {name}{with_welfare}:")
        show_partition(game, found)

    delivery.send(
        lambda: solution_document(game, found, name), show, game, found, saved=delivery.table(game, found)
    )


def _send(delivery: _PartitionDelivery, outcome: Outcome) -> None:
    def show() -> None:
        say(f"{outcome}")
        show_partition(outcome.game, outcome.partition)

    delivery.send(
        lambda: to_document(outcome), show, outcome, saved=delivery.table(outcome.game, outcome.partition)
    )


@with_game
def optimum(
    game: Game,
    time_limit: TimeLimit = None,
    shortcuts: Shortcuts = True,
    as_json: AsJson = False,
    output: TableOutput = None,
    plot: Plot = None,
) -> None:
    delivery = _PartitionDelivery(as_json, output, plot)
    with delivery.working("optimum"):
        outcome = sbcgame.optimum(game, time_limit, shortcuts=shortcuts)
    _send(delivery, outcome)


def _extreme_command(goal: str) -> object:
    """The command "best" or "worst"."""

    @with_game
    def command(
        game: Game,
        concept: ConceptName,
        epsilon: Epsilon = None,
        time_limit: TimeLimit = None,
        shortcuts: Shortcuts = True,
        as_json: AsJson = False,
        output: TableOutput = None,
        plot: Plot = None,
    ) -> None:
        delivery = _PartitionDelivery(as_json, output, plot)
        with delivery.working(goal):
            outcome = getattr(sbcgame, goal)(game, concept, epsilon, time_limit, shortcuts=shortcuts)
        _send(delivery, outcome)

    return command


best = _extreme_command("best")
worst = _extreme_command("worst")
