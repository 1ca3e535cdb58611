"""Setting up a study's questions, and putting their answers together."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, cast

import attrs

from sbcgame import clock
from sbcgame.anytime import Budget
from sbcgame.errors import InputError, unknown_name
from sbcgame.exact import whole
from sbcgame.explaining import without_repeats
from sbcgame.games.game import Game
from sbcgame.parts import Concept, PayoffRule, WelfareFunction
from sbcgame.progress import shows_progress
from sbcgame.registry import current_registry
from sbcgame.results.finding import Finding, Goal
from sbcgame.results.graph import ImplicationGraph
from sbcgame.studies import caveats, changes, statements
from sbcgame.studies.consequences import Consequences
from sbcgame.studies.hunting import Hunts
from sbcgame.studies.limits import FamilyHunt, family_hunts, with_conjectures
from sbcgame.studies.neighbours import Neighbours
from sbcgame.studies.reports.contents import Statement
from sbcgame.studies.reports.study import Study
from sbcgame.studies.setting import Setting
from sbcgame.studies.tasks import Conformance, Search, StudyTask, Survey, share_time
from sbcgame.surveys.methods import Interrupted
from sbcgame.testing.kit import model_for

DEFAULT_TIME_LIMIT = 60.0
_MOST_PLAYERS = 12
_GOALS: tuple[Goal, ...] = ("no-equilibrium", "anarchy", "stability", "cycle")
# The groups' shares of the time. Any other group has 1.
_WEIGHTS = {"standing": 4, "cycle": 0.7, "hunt": 1.5, "family": 4}
# Kept back for drawing the consequences, for writing the report, and for a step that overruns.
_RESERVE = Budget(share=0.15, seconds=5)
_CONSEQUENCES = Budget(share=0.5)  # of the reserve
# One game is needed to tell which concepts apply, even with no time left.
_SECONDS_FOR_A_SPECIMEN = 2.0
# These three run before all else, and what they leave goes to the questions.
_KIT = Budget(share=0.175)
_SCREENING = Budget(share=0.1)
_FAST_METHODS = Budget(share=0.2)  # it takes about two seconds, and is all or nothing


@shows_progress
@without_repeats()
def study(
    subject: Concept | PayoffRule | str,
    model: str | type[Game] | None = None,
    *,
    payoff: PayoffRule | str | None = None,
    welfare: WelfareFunction | str | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    max_players: int | None = None,
    **terms: object,
) -> Study:
    """Ask the usual questions about a concept or a payoff rule, for ever more players while the time lasts.

    model: by default the first that the subject applies to. payoff, welfare: as for `new_game`.
    max_players: go no further, even with time left.
    terms: the model's switches, its bounds for sweeps, and parameters that are the same in all games.

    >>> import sbcgame
    >>> found = sbcgame.study("individual", "additive", max_players=2)
    >>> next(each for each in found.statements if each.topic == "cycle").proved_up_to
    2
    """
    registry = current_registry()
    part = _subject(subject)
    if isinstance(part, PayoffRule) and payoff is not None:
        raise InputError(f"{part.name} is the payoff rule to study, so give no other")
    most = _MOST_PLAYERS if max_players is None else whole(max_players)
    if not 2 <= most <= _MOST_PLAYERS:
        raise InputError(f"max_players must be from 2 to {_MOST_PLAYERS}, not {most}")
    named = part if isinstance(part, PayoffRule) else payoff
    rule = None if named is None else registry.get("payoff rule", named)
    cls: type[Game] = registry.model(model or model_for(part, rule or part))
    rule = rule or registry.get("payoff rule", cls.default_payoff)
    setting = Setting(cls, rule, registry.get("welfare function", welfare or cls.default_welfare), terms)
    deadline = clock.deadline_in(time_limit)
    with clock.until(max(deadline, clock.deadline_in(_SECONDS_FOR_A_SPECIMEN))):
        specimen = setting.specimen
    for each in (part, setting.payoff, setting.welfare):
        if specimen:
            specimen.require(each)
        elif not each.fits(cls):
            raise InputError(f"the {each.noun} {each.name} does not apply to the model {cls.model}")
    with clock.until(deadline):
        if not clock.is_limited() and max_players is None:
            raise InputError("a study without a time limit needs max_players")
        work = _Work(part, setting, most)
        try:
            with clock.limit(clock.remaining() - _RESERVE.time_limit()):
                work.run()
            with _CONSEQUENCES.spend():
                for side in work.sides:
                    side.consequences.examine_all()
        except KeyboardInterrupt:
            raise Interrupted(work.report()) from None
    return work.report()


def _subject(given: Concept | PayoffRule | str) -> Concept | PayoffRule:
    """The concept or the payoff rule that is `given`. A name that both have means the concept."""
    registry = current_registry()
    if isinstance(given, PayoffRule) or (isinstance(given, str) and not registry.knows("concept", given)):
        if isinstance(given, str) and not registry.knows("payoff rule", given):
            names = [part.name for part in (*registry.all("concept"), *registry.all("payoff rule"))]
            raise unknown_name("concept or payoff rule", given, names)
        return registry.get("payoff rule", given)
    return registry.get("concept", given)


def _applying(concepts: Iterable[Concept | str], setting: Setting) -> list[Concept]:
    """Those of the `concepts` that fit the setting's model, and that its specimen does not object to."""
    found = [current_registry().get("concept", concept) for concept in concepts]
    game = setting.specimen
    return [
        concept for concept in found if concept.fits(setting.model) and not (game and game.objection(concept))
    ]


def _players_proved(result: ImplicationGraph | Finding) -> int:
    """The most players for which the `result` proves anything."""
    return result.proved_up_to if isinstance(result, Finding) else max([0, *(n for *_, n in result.proved)])


def _least_checked(results: Sequence[ImplicationGraph | Finding]) -> str:
    """How far the second translation was complete for all of them."""
    reached = [(each.proof, _players_proved(each)) for each in results if each.proof]
    short = [(proof, n) for proof, n in reached if (proof.checked_up_to or 0) < n] or reached
    proof, players = min(short, key=lambda each: (not each[1], each[0].checked_up_to or 0))
    return proof.checks(players)


class _Side:
    """The questions under one payoff rule."""

    def __init__(self, subject: Concept | None, setting: Setting, most: int) -> None:
        if subject:
            applying = _applying(current_registry().all("concept"), setting)
            known = [each for each in applying if each.name.casefold() != subject.name.casefold()]
            concepts = [subject, *known]
        else:
            concepts = _applying(setting.model.default_concepts, setting)
        self.neighbours = Neighbours(concepts, setting, most, subject.name if subject else "")
        self.searches: list[Search] = []
        for concept in [subject] if subject else concepts:
            own = {goal: Search(goal, concept, setting, most) for goal in _GOALS}
            own["cycle"].partner = own["no-equilibrium"]
            own["no-equilibrium"].partner = own["cycle"]
            self.searches += own.values()
        self.tasks: list[Survey[Any]] = [*self.neighbours.tasks, *self.searches]

    @cached_property
    def consequences(self) -> Consequences:
        """Ask for them only once the tasks have stopped."""
        return Consequences(self.searches, self.neighbours)


class _Work:
    """A study under way. `own` has its questions; for a rule, `usual` has them under the default one."""

    def __init__(self, part: Concept | PayoffRule, setting: Setting, most: int) -> None:
        self.part = part
        self.setting = setting
        self.most = most
        self.kit = Conformance(part, setting, most)
        self.notes: list[str] = []
        self.families: list[FamilyHunt] = []
        self._set_up(part)

    def _set_up(self, part: Concept | PayoffRule) -> None:
        """Make the questions about the `part`: one side for a concept, and two for an unusual rule."""
        usual = current_registry().get("payoff rule", self.setting.model.default_payoff)
        self.usual: _Side | None = None
        if isinstance(part, Concept):
            self.own = _Side(part, self.setting, self.most)
            return
        self.own = _Side(None, attrs.evolve(self.setting, payoff=part), self.most)
        if usual is not self.part:
            self.usual = _Side(None, attrs.evolve(self.setting, payoff=usual), self.most)

    @property
    def sides(self) -> list[_Side]:
        return [self.own] if self.usual is None else [self.own, self.usual]

    def _kit_refutes_a_declaration(self) -> bool:
        """Whether a check of anonymity or locality has failed. The checks are told by their titles."""
        if self.kit.report is None:
            return False
        failed = self.kit.report.failed
        return any(word in title for title in failed for word in ("renam", "locality", "follow"))

    def run(self) -> None:
        """Put the questions until the time is up. The kit goes first, as they may rely on declarations."""
        with _KIT.spend():
            while self.kit.wanted and clock.remaining() > 0:
                self.kit.step()
        if self._kit_refutes_a_declaration():
            doubted: dict[str, Any] = {"anonymous": False}
            if isinstance(self.part, Concept):
                doubted["locality"] = None
            self._set_up(attrs.evolve(self.part, **doubted))
            self.notes.append(
                "As the kit failed, the rest relies on no declaration of anonymity or locality."
            )
        # Whatever goes wrong here, the questions will meet and report.
        with suppress(Exception), _SCREENING.spend():
            self.own.neighbours.screen()
        with _FAST_METHODS.spend() as spending:
            self.kit.find_fast_methods()
        if spending.ran_out:
            self.notes.append("There was no time to find out which fast methods take it; verify tells that.")
        tasks: list[StudyTask] = [task for side in self.sides for task in side.tasks]
        if clock.is_limited():  # hunts never end by themselves
            tasks += [Hunts(task, eager=self.most == _MOST_PLAYERS) for task in self.own.searches]
            if self.most == _MOST_PLAYERS:  # a family goes beyond any max_players
                self.families = family_hunts(self.own.searches)
                tasks += self.families
        share_time(tasks, _WEIGHTS)

    def _statements(self) -> Iterator[Statement]:
        """In order: failed checks, the standing or the changes, the searches, and the rest."""
        own = self.own
        graph = own.neighbours.graph()
        checks = list(statements.about_the_kit(self.kit))
        yield from (each for each in checks if each.status == "failed")
        if own.neighbours.subject:
            yield from statements.about_neighbours(own.neighbours, self.part.name)
        elif self.usual:
            usual = self.usual.searches[0].setting.payoff.name if self.usual.searches else ""
            found = list(changes.in_the_graph(own.neighbours, self.usual.neighbours, usual))
            for name, before in self.usual.consequences.facts.items():
                if name in own.consequences.facts:
                    found += changes.in_searches(own.consequences.facts[name], before, usual)
            yield from found or [
                Statement(
                    "change", "", f"Nothing differs from {usual}", "unrefuted", "as far as both were settled"
                )
            ]
        if not own.neighbours.subject:
            yield from statements.about_a_graph(own.neighbours, graph)
        for facts in own.consequences.facts.values():
            for question in facts.questions:
                yield from with_conjectures(statements.about_a_search(question), question, self.families)
        yield from (each for each in checks if each.status != "failed")
        if own.neighbours.subject:
            yield from statements.about_the_others(own.neighbours, self.part.name)

    def _notes(self) -> Iterator[str]:
        """What the statements cover and assume, and why some are not proved."""
        neighbours = self.own.neighbours
        tasks = self.own.tasks
        related = neighbours.nearest()
        far_comparisons = [task for name, task in neighbours.pairs.items() if name not in related]
        mattering = [task for task in tasks if task not in far_comparisons]
        proofs = [
            t.proved for t in tasks if t.proved is not None and (t.proved_players > 1 or not t.sweeping)
        ]
        yield from caveats.about_proofs(tasks)
        checks = _least_checked(proofs) if proofs else ""
        if checks:
            yield f"In the proofs, {checks}."
        checked = neighbours.graph().theorems_checked_up_to
        if checked:
            how_far = f"proved for moves among up to {checked} players, and tested beyond"
            yield f"In the theorems, the reading of the code is {how_far}."
        obstacles = [task.obstacle for task in mattering if task.obstacle]
        if obstacles:
            yield f"Sweeps stand in for {'some proofs' if proofs else 'proofs'}: {obstacles[-1]}."
        yield from caveats.about_sweeps(tasks if obstacles else mattering)
        if self.usual:
            under = f" under {self.usual.tasks[0].setting.payoff.name}"
            yield from caveats.about_proofs(self.usual.tasks, under)
            yield from caveats.about_sweeps(self.usual.tasks, under)
        errors = [task.error for task in mattering if task.error]
        if errors:
            yield f"A question was cut short by an error: {errors[0]}."
        if proofs and self.part.anonymous is None:
            yield "Declare anonymous=True, if players' numbers play no role, and proofs reach more players."
        yield from (
            f"The concept {name} is left out, as it fails: {why}."
            for name, why in neighbours.left_out.items()
        )
        if self.kit.fast_methods:
            yield f"As to speed, {self.kit.fast_methods[0]}."
        yield from self.notes

    def report(self) -> Study:
        """The study as it stands. It draws the last consequences, whatever the time limit."""
        with clock.lifted():
            for side in self.sides:
                side.consequences.finish()
            neighbours = self.own.neighbours
            graph = neighbours.graph_of(neighbours.nearest()) if neighbours.subject else neighbours.graph()
            kind = cast(Any, self.part.noun)
            title = f"The {kind} {self.part.name} in {self.setting}"
            return Study(
                self.part.name,
                kind,
                title,
                tuple(self._statements()),
                graph,
                tuple(self._notes()),
            )
