"""Which picture a game or a result gets."""

from sbcgame.diagrams.numbers import numeral
from sbcgame.diagrams.partitions import picture_of, picture_of_move, shows_preferences
from sbcgame.diagrams.players import Scene
from sbcgame.diagrams.shapes import Picture
from sbcgame.errors import InputError, excerpt
from sbcgame.games.game import Game
from sbcgame.partition import PartitionLike
from sbcgame.plot.experiments import pictures_of_summary
from sbcgame.plot.ranges import picture_of_ranges, span_text
from sbcgame.plot.runs import picture_of_run
from sbcgame.results.answers import Analysis, Outcome, Prices, Run, Verdict
from sbcgame.results.finding import Finding
from sbcgame.results.graph import Counterexample, ImplicationGraph
from sbcgame.results.graph_drawing import picture_of_graph
from sbcgame.results.growth.picture import picture_of_growth
from sbcgame.results.growth.result import Growth
from sbcgame.results.readable import capitalized
from sbcgame.surveys.experiments.summary import Summary
from sbcgame.surveys.experiments.table import Experiment

_LONGEST_REASON = 300


def pictures_of(thing: object, partition: PartitionLike | None) -> list[Picture]:
    """Only an experiment has several."""
    if partition is not None and not isinstance(thing, Game):
        raise InputError("only a game is drawn with a partition; give a file as path=")
    if isinstance(thing, Experiment | Summary):
        return pictures_of_summary(thing.summary if isinstance(thing, Experiment) else thing)
    if isinstance(thing, Growth):
        return [picture_of_growth(thing)]
    if isinstance(thing, Game):
        if partition is None and not shows_preferences(thing):
            raise InputError("this game is drawn with a partition: draw(game, partition)")
        scenes = [] if partition is None else [Scene(thing.partition(partition).coalitions)]
        return [picture_of(thing, scenes)]
    picture, title = _with_title(thing)
    picture.title = title
    return [picture]


def _with_title(result: object) -> tuple[Picture, str]:
    """The picture of a result that has only one, and its title, which may be empty."""
    match result:
        case Counterexample():
            title = f"Stable under {result.premise}, not under {result.conclusion}"
            return picture_of(result.game, [Scene(result.partition.coalitions)]), title
        case Outcome():
            return picture_of(result.game, [Scene(result.partition.coalitions)]), _title_of(result)
        case Verdict():
            return _verdict(result), f"{'Stable' if result else 'Not stable'} under {result.concept}"
        case Analysis():
            return picture_of_ranges(result.optimum, result.prices), ""
        case Prices():
            return picture_of_ranges(result.optimum, [result]), ""
        case ImplicationGraph():
            return picture_of_graph(result), ""
        case Run():
            return picture_of_run(result), capitalized(f"{result}")
        case Finding():
            return _finding(result)
    raise InputError(f"cannot draw {excerpt(result)}: give a game with a partition, or a result")


def _title_of(outcome: Outcome) -> str:
    goal = "Optimum" if outcome.concept is None else f"{outcome.goal.capitalize()} {outcome.concept}"
    value = f"{'cost' if outcome.game.welfare_function.cost else 'welfare'} {numeral(outcome.welfare)}"
    if outcome.proven:
        return f"{goal}: {value} (proven)"
    return f"{goal}, unproven: {value} found; the true value is in {span_text(outcome.range)}"


def _verdict(verdict: Verdict) -> Picture:
    """The move against the partition, if any, with the reason and the verdict's note beneath."""
    if verdict.deviation:
        picture = picture_of_move(verdict.deviation)
    else:
        picture = picture_of(verdict.game, [Scene(verdict.partition.coalitions)])
    notes = []
    if verdict.reason:
        notes.append(_as_short_sentence(verdict.reason))
    if verdict.note:
        notes.append(f"Note: {verdict.note}.")
    picture.notes = [*notes, *picture.notes]
    return picture


def _as_short_sentence(reason: str) -> str:
    if len(reason) > _LONGEST_REASON:  # cut between clauses or words, never within a number
        start = reason[:_LONGEST_REASON]
        reason = (start.rpartition(", ")[0] or start.rpartition(" ")[0]) + " …"
    if not reason.endswith((".", "…")):
        reason += "."
    return capitalized(reason)


def _finding(finding: Finding) -> tuple[Picture, str]:
    game = finding.game
    evidence = finding.evidence
    if game is None:
        raise InputError("the search found no game to draw")
    if isinstance(evidence, Run):
        return _with_title(evidence)
    if evidence is None:
        return picture_of(game, []), f"No partition is stable under {finding.concept}"
    scenes = [Scene(outcome.partition.coalitions, _title_of(outcome)) for outcome in finding._outcomes()]
    price = "undefined" if finding.value is None else numeral(finding.value)
    title = f"The price of {finding.goal} is {price}"
    return picture_of(game, scenes), title if finding.exact else f"{title} or worse"
