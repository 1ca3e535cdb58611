"""What a study says, before it is set in any format."""

from collections.abc import Iterator
from itertools import chain, groupby, repeat
from typing import Literal, TypeAlias

import attrs

from sbcgame.diagrams.numbers import numeral
from sbcgame.diagrams.partitions import legend, picture_of
from sbcgame.diagrams.players import Scene
from sbcgame.diagrams.shapes import Picture
from sbcgame.games.game import Game
from sbcgame.partition import Coalition, Partition
from sbcgame.results.graph import ImplicationGraph

Status: TypeAlias = Literal["proved", "refuted", "unrefuted", "conjectured", "passed", "failed", "open"]
Topic: TypeAlias = Literal[
    "kit", "change", "standing", "stronger", "weaker", "existence", "anarchy", "stability", "cycle", "other"
]

HEADINGS: dict[Topic, str] = {
    "kit": "Conformance",
    "change": "Changes",
    "standing": "Standing",
    "stronger": "Stronger",
    "weaker": "Weaker",
    "existence": "Existence",
    "anarchy": "Anarchy",
    "stability": "Stability",
    "cycle": "Dynamics",
    "other": "The other concepts",
}
LEGEND = (
    "Proved: true in every such game with as many players as it says. Unrefuted: true in the games that were "
    "tried, and no more. Refuted: the example shows it to be false. Conjecture: a formula that fits "
    "the games that were computed, and no more."
)


@attrs.frozen(repr=False)
class Example:
    """A game, with the partitions that make the point, each under a caption.

    Where moves lead from one partition to the next, each has the `movers` that its picture marks.
    """

    title: str
    game: Game
    partitions: tuple[tuple[str, Partition], ...] = ()
    explanation: str = ""
    movers: tuple[Coalition, ...] = ()

    def to_python(self) -> str:
        """The game, and the first partition if there is one."""
        first = [f"partition = {partition.to_lists()}" for _, partition in self.partitions[:1]]
        return "; ".join([f"game = {self.game.to_python()}", *first])

    def __repr__(self) -> str:
        return self.to_python()


def picture_of_example(example: Example) -> Picture:
    """The example's partitions side by side, each with its payoffs, and with any movers marked."""
    game = example.game
    scenes = []
    movers_or_none = chain(example.movers, repeat(()))
    for (caption, partition), movers in zip(example.partitions, movers_or_none, strict=False):
        if not game.forbidden(partition):
            paid = game.payoff_values(partition)
            caption += f"\npayoffs {', '.join(numeral(paid[p]).replace('-', '−') for p in game.players)}"
        scenes.append(Scene(partition.coalitions, caption, dict.fromkeys(movers, "mover")))
    return picture_of(game, scenes, arrows=bool(example.movers))


@attrs.frozen(repr=False)
class Statement:
    """A `claim` about a `concept`, its `status`, and that status with its reach in words, as `verdict`.

    `brief` is for a table's cell. The first of the `examples` goes furthest. A terminal leaves out the
    `details`, and the statements that are `minor`.
    """

    topic: Topic
    concept: str
    claim: str
    status: Status
    verdict: str
    proved_up_to: int = 0
    brief: str = ""
    details: tuple[str, ...] = ()
    examples: tuple[Example, ...] = ()
    minor: bool = False

    def __repr__(self) -> str:
        return f"{self.claim}: {self.verdict}"


@attrs.frozen(repr=False)
class Contents:
    """What a study has to say, apart from the form in which it is shown or saved."""

    subject: str
    kind: Literal["concept", "payoff rule"]
    title: str
    statements: tuple[Statement, ...]
    graph: ImplicationGraph
    notes: tuple[str, ...]

    def sections(self) -> Iterator[tuple[str, list[Statement]]]:
        """By topic for a concept. For a rule, what is said of each concept stands together."""

        def heading(statement: Statement) -> str:
            own = self.kind != "concept" and statement.topic not in ("kit", "change", "standing")
            return statement.concept if own else HEADINGS[statement.topic]

        return ((name, list(group)) for name, group in groupby(self.statements, heading))


def legend_with_pictures(study: Contents) -> str:
    games = [example.game for statement in study.statements for example in statement.examples]
    return " ".join([LEGEND, *(f"{legend(game)} Payoffs are in the players' order." for game in games[-1:])])
