"""Which picture a thing gets."""

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sbcgame.errors import InputError, excerpt
from sbcgame.games.game import Game
from sbcgame.partition import PartitionLike
from sbcgame.plot.experiments import draw_summary
from sbcgame.plot.implications import draw_graph
from sbcgame.plot.partitions import draw_outcome, draw_partition, draw_verdict
from sbcgame.plot.ranges import draw_ranges
from sbcgame.plot.runs import draw_run
from sbcgame.plot.sheet import STYLE, Sheet
from sbcgame.results import Analysis, Outcome, Prices, Run, Verdict
from sbcgame.surveys.experiments.summary import Summary
from sbcgame.surveys.experiments.table import Experiment
from sbcgame.surveys.results.graph import Counterexample, ImplicationGraph


def figure_of(thing: object, partition: PartitionLike | None, axes: Axes | None) -> Figure:
    if axes is not None and not isinstance(axes, Axes):
        raise InputError(f"axes must be one matplotlib Axes, not a {type(axes).__name__}")
    if partition is not None and not isinstance(thing, Game):
        raise InputError("only a game is drawn with a partition; give a file as path=")
    with rc_context(STYLE):
        if isinstance(thing, Experiment | Summary):
            return draw_summary(thing.summary if isinstance(thing, Experiment) else thing, axes)
        sheet = Sheet(axes)
        match thing:
            case Game():
                if partition is None:
                    raise InputError("a game is drawn with a partition: draw(game, partition)")
                draw_partition(sheet, thing, thing.partition(partition))
            case Counterexample():
                title = f"Stable under {thing.premise}, not under {thing.conclusion}"
                draw_partition(sheet, thing.game, thing.partition, title)
            case Outcome():
                draw_outcome(sheet, thing)
            case Verdict():
                draw_verdict(sheet, thing)
            case Analysis():
                draw_ranges(sheet, thing.optimum, thing.prices)
            case Prices():
                draw_ranges(sheet, thing.optimum, [thing])
            case ImplicationGraph():
                draw_graph(sheet, thing)
            case Run():
                draw_run(sheet, thing)
            case _:
                raise InputError(f"cannot draw {excerpt(thing)}: give a game with a partition, or a result")
        return sheet.finish()
