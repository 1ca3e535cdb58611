"""The part of a study's time that goes on what a price tends to, and the conjectures that it reports."""

from collections.abc import Iterator, Sequence
from typing import Literal

import attrs

from sbcgame.anytime import Budget
from sbcgame.exact import from_sympy, to_text
from sbcgame.families.hunted import HuntedGames
from sbcgame.results.growth.members import Member
from sbcgame.results.growth.notation import Notation
from sbcgame.results.growth.result import Growth
from sbcgame.studies.facts import ClaimFacts, PriceFacts
from sbcgame.studies.reports.contents import Example, Statement
from sbcgame.studies.tasks import Search, StudyTask
from sbcgame.surveys.growth.growth import growth

# Of the whole study. More finds rarer families, and is taken from the proofs. Those for stability are rarer.
_SHARES = {"stability": 0.2, "anarchy": 0.08}
_SHORTEST_SEARCH = 2.0  # seconds; in fewer it gets no further than the hunts do
_MOST_PLAYERS = 40
_MOST_PLAYERS_SHOWN = 20
_STARTING_MEMBER = 4  # large enough to show which numbers grow
_FIRST_PLAYERS = 3  # that the other questions reach before it begins


class FamilyHunt(StudyTask):
    """One search for a family of games in which the price of `task` is bad.

    That for anarchy begins from the family for `stability`, in which the worst equilibrium is no better.
    """

    def __init__(self, task: Search, stability: "FamilyHunt | None" = None) -> None:
        super().__init__(f"{task.title}, seeking a family", "family", _MOST_PLAYERS)
        self.task = task
        self.found: Growth | None = None
        self.players = _FIRST_PLAYERS
        self._stability = stability
        self._seconds = Budget(share=_SHARES[task.goal]).time_limit()
        self.finished = self._seconds < _SHORTEST_SEARCH or not hasattr(task.setting.model, "unknowns")

    def deepen(self, players: int, seconds: float) -> bool:
        """Run the one search, for the seconds that were set aside at the start."""
        self.finished = True
        within = attrs.evolve(self.task.setting.symbolic(_MOST_PLAYERS), shared=None)
        known = self._stability and self._stability.found
        start = known.family(_STARTING_MEMBER) if known and known.limit != 1 else None
        games = HuntedGames(within, seed=0, examples=None, start=start)
        self.found = growth(_topic(self.task), self.task.concept, games, time_limit=self._seconds)
        return True


def family_hunts(searches: Sequence[Search]) -> list[FamilyHunt]:
    """For the prices among the `searches`, in the order in which they are to run."""
    by_concept = {task.concept: FamilyHunt(task) for task in searches if task.goal == "stability"}
    hunts = []
    for task in searches:
        if task.goal == "anarchy":
            hunts += [by_concept[task.concept], FamilyHunt(task, by_concept[task.concept])]
    return hunts


def with_conjectures(
    statement: Statement, facts: ClaimFacts | PriceFacts, hunts: Sequence[FamilyHunt]
) -> list[Statement]:
    """The statement about a price and what stands under it, which may show worse prices in larger games."""
    below = list(_conjectures(facts, hunts))
    if below and statement.claim.startswith("The worst price") and statement.status != "open":
        statement = attrs.evolve(statement, claim=f"In small games t{statement.claim[1:]}")
    return [statement, *below]


def _conjectures(facts: ClaimFacts | PriceFacts, hunts: Sequence[FamilyHunt]) -> Iterator[Statement]:
    """What stands under a price: the formula of its proved values, and a family that is no less bad."""
    if not isinstance(facts, PriceFacts):
        return
    task = facts.task
    formula = None if task.proved is None else task.proved.by_players.conjecture()
    if formula:
        claim = (
            f"Conjecture: with n players the worst price of {task.goal} of {task.concept.name} is {formula}"
        )
        verdict = f"fitted to the proved prices, for {formula.scope}"
        yield Statement(_topic(task), task.concept.name, claim, "conjectured", verdict)
    for hunt in hunts:
        if hunt.task is task and hunt.found and _is_worth_reporting(hunt.found, facts):
            yield _about_a_family(hunt.found, task)


def _topic(task: Search) -> Literal["anarchy", "stability"]:
    return "anarchy" if task.goal == "anarchy" else "stability"


def _is_worth_reporting(found: Growth, facts: PriceFacts) -> bool:
    if found.limit is None or found.limit == 1:
        return False
    return not any(facts.is_worse(facts.values[game], from_sympy(found.limit)) for game in facts.records())


def _about_a_family(found: Growth, task: Search) -> Statement:
    """The conjecture about the price's limit in a family, with one member as its example."""
    assert found.limit is not None  # or it would not be worth reporting
    notation = Notation()
    limit = notation.expression(found.limit)
    claim = f"Conjecture: the price of {task.goal} of {found.concept} tends to {limit} in a family of games"
    proven = [member for member in found.members if member.status == "proven"]
    verdict = f"it is {found.fit} in the members k = 1 to {proven[-1].k}, which were computed"
    if found.pattern:
        verdict += f"; member k has {found.pattern.written(notation)}"
    small = [member for member in proven if member.game and member.game.player_count <= _MOST_PLAYERS_SHOWN]
    examples = tuple(map(_example, small[-1:]))
    details = tuple(found.coverage())
    return Statement(_topic(task), found.concept, claim, "conjectured", verdict, 0, "", details, examples)


def _example(member: Member) -> Example:
    """A proven member of a family, with the equilibrium and the optimum behind its price."""
    stable, optimal = member.outcomes
    assert member.game and stable and optimal
    partitions = (
        (f"the {stable.goal} equilibrium, with welfare {to_text(stable.welfare)}", stable.partition),
        (f"the optimum, with welfare {to_text(optimal.welfare)}", optimal.partition),
    )
    return Example(f"In member {member.k} the price is {member}.", member.game, partitions)
