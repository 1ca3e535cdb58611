"""`experiment`: measure every concept in every game."""

import os
import warnings
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from contextlib import ExitStack
from functools import partial
from tempfile import TemporaryFile
from time import perf_counter
from typing import get_args

from sbcgame import clock
from sbcgame.analysis.dynamics import Order
from sbcgame.errors import InputError, OutOfTime, excerpt, unknown_name
from sbcgame.explaining import without_repeats
from sbcgame.families.bounds import whole_from
from sbcgame.families.drawn import Drawn
from sbcgame.families.family import Family
from sbcgame.games.game import Game
from sbcgame.parts import Concept
from sbcgame.progress import shows_progress
from sbcgame.running.executors import DaskClient, Workers, workers
from sbcgame.running.fingerprint import given_fields
from sbcgame.surveys.experiments.checkpoint import ExperimentCheckpoint
from sbcgame.surveys.experiments.measured_values import Cell
from sbcgame.surveys.experiments.measures import OF_DYNAMICS, STARTS, Design, Measures, Start, named_measures
from sbcgame.surveys.experiments.row_writer import RowWriter
from sbcgame.surveys.experiments.summary import Tallies
from sbcgame.surveys.experiments.table import Experiment, Row, header_for, row_of
from sbcgame.surveys.experiments.timed_draws import TimedDraws
from sbcgame.surveys.sweeps.batches import (
    Batches,
    Member,
    as_family,
    distinct_concepts,
    game_of,
    no_game,
    trying,
)
from sbcgame.text import counted, listed

USUAL_MEASURES = ("exists", "anarchy", "stability")
USUAL_STEPS = 1000


def _measured(
    design: Design, family: Family | None, batch: list[tuple[int, Member]]
) -> tuple[list[list[list[Cell]]], float]:
    """A worker's task: the values of each numbered game, by concept and measure, and the seconds taken."""
    start = perf_counter()
    found = []
    for number, member in batch:
        game = game_of(family, member)
        with trying(game):
            found.append(design.cells(game, number))
    return found, perf_counter() - start


def _results(
    design: Design,
    family: Family | None,
    members: Iterator[Member],
    progress: ExperimentCheckpoint | None,
    pool: Workers,
) -> Iterator[tuple[Member, list[list[Cell]]]]:
    """Each member with its values: first those that the checkpoint has, and then new ones, which it gets."""
    done = 0
    if progress:
        for saved in progress.finished(members, [len(design.measures)] * len(design.concepts), family):
            done += 1
            yield saved
    batches = Batches(enumerate(members, done))
    for batch, (found, seconds) in pool.map(partial(_measured, design, family), batches):
        batches.took(len(batch), seconds)
        fresh = [(member, cells) for (_, member), cells in zip(batch, found, strict=True)]
        if progress:
            progress.append(fresh)
        yield from fresh
        clock.report(f"{batch[-1][0] + 1:,} games")


def _conditions(design: Design, family: Family | None) -> list[str]:
    """What a reader of the figures must know besides the games."""
    hows = [how for _, how in design.measures if isinstance(how, str)]
    terms = []
    if design.time_limit is not None:
        terms.append(f"at most {design.time_limit:g} s a game")
    if set(hows) & set(OF_DYNAMICS):
        seed = f" with seed {design.seed}" if design.order == "random" else ""
        terms.append(f"dynamics in {design.order} order{seed}, for at most {design.max_steps:,} steps")
    if design.start is not None:
        terms.append(f"starting {design.start if isinstance(design.start, str) else 'as given'}")
    if family is not None and not isinstance(family, Drawn):
        terms.append("not independent draws, which the intervals assume")
        # A run starts and breaks its ties by the numbers, and a user's measure declares nothing.
        doubted = [name for name, how in design.measures if not isinstance(how, str) or how in OF_DYNAMICS]
        if doubted and family.in_one_order:
            terms.append(f"in one order of the players, on which {listed(doubted)} may depend")
    return terms


@shows_progress
@without_repeats()
def experiment(
    concepts: Iterable[Concept | str] | Concept | str,
    games: Iterable[Game],
    measures: Measures = USUAL_MEASURES,
    *,
    time_limit: float | None = None,
    total_time_limit: float | None = None,
    start: Start = None,
    order: Order = "random",
    seed: int = 0,
    max_steps: int = USUAL_STEPS,
    output: str | os.PathLike[str] | None = None,
    jobs: int = 1,
    executor: Executor | DaskClient | None = None,
    scheduler: str | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    shortcuts: bool = True,
) -> Experiment:
    """A row of exact values for each game and concept, and their summary.

    concepts: one or several, as names or objects.
    games: from `drawn_games`, `all_games` or `random_games`, or any iterable of games.
    measures: any of "exists", "equilibria" (their number), "optimum", "worst", "best", "anarchy",
        "stability", "converges", "steps", "some-run-converges" and "every-run-converges"; functions
        `(game)` or `(game, concept)`; and dicts that give functions their names.
    time_limit: seconds for each game. What they leave open has the value "out of time". A game that
        takes longer than that, and than a second, to draw ends the experiment.
    total_time_limit: seconds for all games together. The result then covers those that were finished.
    start: for the dynamics, "alone", "together" or a function `(game)`; by default as in `dynamics`.
    order, seed, max_steps: as in `dynamics`. A random run goes on past a repeated partition.
    output: a .csv, .md, .tex or .json file that gets the rows, which are then not kept in memory.

    The other arguments are those of `compare`.

    >>> import sbcgame
    >>> games = sbcgame.all_games("sbc", min_players=4, max_players=4, max_volume=2)
    >>> row = sbcgame.experiment(["ne"], games, measures=["exists", "anarchy"]).rows[0]
    >>> row["game"], row["exists"], row["anarchy"]
    (sbcgame.new_game('sbc', sizes=[1, 1, 1, 1], volume=2), True, 1/2)
    """
    if isinstance(concepts, str) or not isinstance(concepts, Iterable):
        concepts = [concepts]
    chosen = distinct_concepts(concepts)
    if not chosen:
        raise InputError("an experiment needs at least one concept")
    if order not in get_args(Order):
        raise unknown_name("order", order, get_args(Order))
    if start is not None and not callable(start) and not (isinstance(start, str) and start in STARTS):
        raise InputError(f'the start is "alone", "together" or a function of the game, not {excerpt(start)}')
    clock.deadline_in(time_limit)  # refuses what is no limit
    deadline = clock.deadline_in(total_time_limit)
    seconds = None if time_limit is None else float(time_limit)
    running = start, order, whole_from("seed", seed), whole_from("max_steps", max_steps), shortcuts
    design = Design(chosen, named_measures(measures), seconds, *running)
    given = as_family(games)
    family = None if given is None else given.for_parts(*chosen)
    if (
        output is not None
        and checkpoint is not None
        and os.path.realpath(output) == os.path.realpath(checkpoint)
    ):
        raise InputError("the output and the checkpoint must be two files")

    names = tuple(concept.name for concept in chosen)
    keys = tuple(key for key, _ in design.measures)
    rows: list[Row] = []
    tallies = Tallies(names, keys)
    done = 0
    with ExitStack() as stack:
        writer = None
        if output is not None:
            writer = RowWriter(output, header_for(keys), stack.enter_context(TemporaryFile()))
        progress = None
        if checkpoint is not None:
            shared = None if family is None else (family.model, family.payoff, family.welfare, family.fixed)
            progress = ExperimentCheckpoint(checkpoint, ("experiment", given_fields(design), shared))
            stack.callback(progress.close)
        draws = TimedDraws(games, family, seconds)
        try:
            with clock.until(deadline), workers(executor, jobs, scheduler) as pool:
                for member, cells in _results(design, family, iter(draws), progress, pool):
                    with clock.lifted():
                        game = draws.game(member)
                        for name, values in zip(names, cells, strict=True):
                            row = row_of(done, game, name, dict(zip(keys, values, strict=True)))
                            tallies.add(row)
                            (writer or rows).append(row)
                    done += 1
            stopped = draws.shortfall
        except OutOfTime:
            if total_time_limit is None or not clock.remaining():
                raise
            stopped = "the total time ran out"
        if not done and stopped:
            raise OutOfTime(f"out of time with no game measured: {stopped}")
        if not done:
            raise no_game(family)
        terms = [str("the games given" if family is None else family), *_conditions(design, family)]
        if stopped:
            # The user's call lies beyond the two decorators.
            warnings.warn(f"the experiment ends after {counted(done, 'game')}, as {stopped}", stacklevel=4)
            terms = [f"the first of {terms[0]}", *terms[1:], f"cut short, as {stopped}"]
        summary = tallies.summary("; ".join(terms))
        table = Experiment(names, keys, summary, None if writer else rows)
        if writer:
            writer.finish(table)
    return table
