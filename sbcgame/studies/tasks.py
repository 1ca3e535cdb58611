"""Questions that can be taken one number of players further, and how they share the time."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from time import monotonic
from typing import Generic, NamedTuple, TypeVar

import attrs

from sbcgame import clock
from sbcgame.anytime import Budget
from sbcgame.errors import NotProvable, OutOfTime, SbcGameError
from sbcgame.extension.bundled_parts import bundled_original
from sbcgame.extension.plugin import failure
from sbcgame.families.game_class import NoGame
from sbcgame.families.symbolic import SWEEP_INSTEAD, SymbolicGames
from sbcgame.games.game import Game
from sbcgame.parameters import Parameters
from sbcgame.parts import Concept, Part
from sbcgame.proofs.locality import WHOLE_PLAYERS, failed_checks
from sbcgame.results.finding import Finding, Goal
from sbcgame.results.graph import ImplicationGraph
from sbcgame.results.proof import OUT_OF_TIME
from sbcgame.studies.setting import Setting
from sbcgame.surveys.compare import compare, proved_pairs
from sbcgame.surveys.potential import find_potential
from sbcgame.surveys.search import search
from sbcgame.testing.fast_methods import fast_methods, in_words
from sbcgame.testing.kit import ConformanceError, Report, run_kit

R = TypeVar("R", ImplicationGraph, Finding)

# Every question gets this far before any goes further, as most examples are this small.
_FIRST_ROUND = 3
# What one step gets of the time left, and at least, in seconds. Each miss doubles it. Larger shares waste
# less on steps that are cut short, and let one hard question starve the others.
_SHARE_OF_ONE_STEP = 0.2
_SHARE_OF_AN_EARLY_STEP = 0.05
_LEAST_STEP = 1.0
# The kit runs before all else, so its games are small and few.
_KIT_PLAYERS = 5
_KIT_EXAMPLES = 30


class Sweep(NamedTuple):
    """What a sweep has tried."""

    players: int
    games: int
    domain: str


def with_caveats(domain: str, other: str) -> str:
    """The domain, and what the other says besides naming its games."""
    return "; ".join(dict.fromkeys([*domain.split("; "), *other.split("; ")[1:]]))


class StudyTask:
    """A question that a study takes further, one number of players at a time, up to the `most`.

    `players` is how far it has got. Tasks of one `group` have one share of the time between them.
    """

    def __init__(self, title: str, group: str, most: int) -> None:
        self.title = title
        self.group = group
        self.most = most
        self.players = 0
        self.spent = 0.0
        self.misses = 0  # steps in a row that have run out of time
        self.finished = False
        self.error = ""
        self.doubts: list[int] = []
        """For each declaration that has just failed its check, the most players for which none needs it."""

    @property
    def wanted(self) -> bool:
        """Whether it has a step to take now."""
        return not self.finished and self.players < self.most

    def deepen(self, players: int, seconds: float) -> bool:
        """Work on games of up to so many `players` for the `seconds`, and say whether that was enough."""
        raise NotImplementedError

    def withdraw(self, players: int) -> None:
        """Take back what is proved about more players, so that it is asked again."""

    def budget(self) -> Budget:
        """The time for its next step, which doubles with each miss."""
        share = _SHARE_OF_AN_EARLY_STEP if self.players < _FIRST_ROUND else _SHARE_OF_ONE_STEP
        growth = 2**self.misses
        return Budget(share=share * growth, at_least=_LEAST_STEP * growth)

    def step(self) -> None:
        """Try for one more player, within a share of the time left."""
        players = self.players + 1
        start = monotonic()
        seconds = self.budget().time_limit()
        clock.report(f"{self.title}, {players} players")
        reached = False
        try:
            with suppress(OutOfTime), clock.reporting(lambda status: None):
                reached = self.deepen(players, seconds)
        except NoGame as error:  # a class may have only larger games
            reached = True
            self.error = str(error) if players == self.most else ""
        except Exception as error:  # one question's failure must not cost the others their answers
            why = str(error) if isinstance(error, SbcGameError) else failure(error)
            self.finished = True
            self.error = ", ".join([why, *getattr(error, "__notes__", [])[:1]])
        if reached:
            self.players = players
            self.misses = 0
        else:
            self.misses += 1
        self.spent += monotonic() - start


def share_time(tasks: Sequence[StudyTask], weights: dict[str, float]) -> None:
    """Until the time is up, go on with whatever has had the least of its share."""
    while clock.remaining() > 0:
        waiting = [task for task in tasks if task.wanted]
        if not waiting:
            return
        spent = {
            group: sum(t.spent for t in tasks if t.group == group) / weights.get(group, 1)
            for group in {t.group for t in waiting}
        }
        # The first round goes before all else; then the group, and the task, that has had the least.
        task = min(waiting, key=lambda t: (min(t.players + t.misses, _FIRST_ROUND), spent[t.group], t.spent))
        try:
            task.step()
        finally:  # even after Ctrl-C
            if task.doubts:
                for each in tasks:
                    each.withdraw(min(task.doubts))
            task.doubts = []


class Conformance(StudyTask):
    """The kit, on ever larger games. `fast_methods` has a sentence on those that take a concept, and one for
    each of the others."""

    def __init__(self, part: Part, setting: Setting, most: int) -> None:
        super().__init__("conformance", "kit", min(most, _KIT_PLAYERS))
        self.part = part
        self.setting = setting
        self.report: Report | None = None
        self.fast_methods: list[str] = []
        self.players = min(self.most, _FIRST_ROUND) - 1

    def deepen(self, players: int, seconds: float) -> bool:
        """Run the conformance kit on games of up to so many `players`. A failed check ends the task."""
        bounds = dict(self.setting.sample_terms)
        asked: Parameters = {"model": self.setting.model}
        asked["payoff"] = bounds.pop("payoff")
        asked["welfare"] = bounds.pop("welfare")
        try:
            with clock.limit(seconds):
                self.report = run_kit(
                    self.part, asked, None, players, _KIT_EXAMPLES, 0, bounds, with_fast_methods=False
                )
        except ConformanceError as error:
            self.report = error.report
            self.finished = True
        return True

    def find_fast_methods(self) -> None:
        """Once, after the last step. As in `verify`, it is for a user's concept that has passed."""
        if self.report and isinstance(self.part, Concept) and not bundled_original(self.part):
            try:
                game = self.setting.large_specimen(self.most)
                self.fast_methods = in_words(fast_methods(self.part, game))
            except OutOfTime:
                raise
            except Exception as error:  # it must not cost the study its answers
                self.fast_methods = [f"nothing is known, after an error: {failure(error)}"]


class Survey(StudyTask, Generic[R]):
    """A question about all games, put by proof while that works and then by sweeps; `obstacle` says why."""

    def __init__(self, title: str, group: str, setting: Setting, most: int) -> None:
        super().__init__(title, group, most)
        self.setting = setting
        self.obstacle = ""
        self.sweeping = False
        self.proved_players = 0  # how far the proofs had got when they were given up
        self.proved: R | None = None
        self.swept: R | None = None
        self.sweep: Sweep | None = None
        self._proofs: list[tuple[int, R]] = []

    @property
    def terms(self) -> list[str]:
        """The clauses that say what its proofs are about, with all that any of them assumes."""
        if self.proved is None:
            return []
        terms = self.proved.domain.split("; ")
        for _, earlier in self._proofs:
            terms += [term for term in earlier.domain.split("; ") if "assuming" in term]
        if isinstance(self.proved, Finding) and self.proved.potential is not None:
            terms += self.proved.potential.assumptions
        return list(dict.fromkeys(terms))

    def withdraw(self, players: int) -> None:
        """Drop the proofs about more `players`, and fall back on the furthest that is left."""
        if all(count <= players for count, _ in self._proofs):
            return
        self._proofs = [each for each in self._proofs if each[0] <= players]
        if self.proved is not None and self.is_final(self.proved):  # an example rests on no declaration
            return
        self.proved = max((result for _, result in reversed(self._proofs)), key=self.reach, default=None)
        if not self.sweeping:
            self.players = min(self.players, players)

    def ask(self, games: Iterable[Game] | SymbolicGames, seconds: float) -> R:
        """Put the question about these `games`, for a proof or a sweep."""
        raise NotImplementedError

    def note(self, result: R, players: int) -> None:
        """Keep what the subclass needs of each `result`."""
        raise NotImplementedError

    def is_final(self, result: R) -> bool:
        """Whether the `result` settles the question for all greater numbers of players too."""
        return False

    def give_up_proving(self, why: str) -> None:
        """Go on by sweeps from here, and keep the reason."""
        self.obstacle = why
        self.sweeping = True
        self.proved_players = self.players
        self.misses = -1  # so that this step does not count as one

    def deepen(self, players: int, seconds: float) -> bool:
        result = self._swept(players, seconds) if self.sweeping else self._proved(players, seconds)
        if result is None:
            return False
        self.finished = self.is_final(result)
        return not result.stopped

    def _swept(self, players: int, seconds: float) -> R:
        """Ask by a sweep, and keep the result unless it was cut short before it had passed the last."""
        result: R = self.ask(self.setting.swept(players), seconds)
        described = self.setting.described(players, result.domain)
        result = attrs.evolve(result, domain=with_caveats(described, result.domain))
        self.note(result, players)
        if self.swept is None or not result.stopped or result.games > self.swept.games:
            self.swept = result
            self.sweep = Sweep(players, result.games, result.domain)
        return result

    def _proved(self, players: int, seconds: float) -> R | None:
        """Ask for a proof, and keep it if it goes furthest. None if the code cannot be followed."""
        failed: dict[object, int] = {}
        failed_before = 0
        try:
            games = self.setting.symbolic(players)
            failed = failed_checks(games)  # it grows during the proof
            failed_before = len(failed)
            result: R = self.ask(games, seconds)
        except NotProvable as error:
            self.give_up_proving(str(error).removesuffix(f"; {SWEEP_INSTEAD}"))
            return None
        finally:
            self.doubts = list(failed.values())[failed_before:]
        self._proofs.append((players, result))
        self.note(result, players)
        further = self.proved is None or self.reach(result) >= self.reach(self.proved)
        if further or self.doubts or not result.stopped:
            self.proved = result
        if result.stopped not in (None, OUT_OF_TIME):
            self.give_up_proving(f"{result.stopped} some of the games with {players} players")
        return result

    @staticmethod
    def reach(result: R) -> int:
        """How much a `result` proves: its players, or for a comparison their sum over the implications."""
        return result.proved_up_to if isinstance(result, Finding) else sum(n for *_, n in result.proved)


class Search(Survey[Finding]):
    """One goal of `search` for one concept. `partner` links the questions of existence and of cycles."""

    def __init__(self, goal: Goal, concept: Concept, setting: Setting, most: int) -> None:
        super().__init__(f"{concept.name}, {goal}", goal, setting, most)
        self.goal = goal
        self.concept = concept
        self.partner: Search | None = None
        self.sweeps: dict[int, Finding] = {}
        self.hunted: list[Finding] = []

    @property
    def proofs(self) -> list[Finding]:
        """Those that have not been withdrawn, the furthest first."""
        proofs = [result for _, result in reversed(self._proofs)]
        if self.proved is not None:
            proofs.insert(0, self.proved)
        return proofs

    @property
    def findings(self) -> list[Finding]:
        """All its results: of proofs, sweeps and hunts."""
        findings = [*self.proofs, *self.sweeps.values()]
        if self.swept is not None:
            findings.append(self.swept)
        return findings + self.hunted

    @property
    def is_unfinished(self) -> bool:
        return super().wanted

    @property
    def is_waiting(self) -> bool:
        """Cycles never get ahead of existence.

        That moves never cycle shows that an equilibrium exists only if they never come to a dead end either.
        To prove existence outright is cheaper than to prove both, so it goes first.
        """
        existence = self.partner
        if self.goal != "cycle" or existence is None or not existence.wanted or any(existence.findings):
            return False
        if existence.sweeping and not self.sweeping:  # no proof of existence is to come
            return False
        return existence.players <= self.players

    @property
    def is_stalled(self) -> bool:
        """Whether its last step ran out of time, or that of the question that it waits for."""
        return self.misses > 0 or (self.is_waiting and self.partner is not None and self.partner.misses > 0)

    @property
    def wanted(self) -> bool:
        return self.is_unfinished and not self.is_waiting

    def ask(self, games: Iterable[Game] | SymbolicGames, seconds: float) -> Finding:
        """Search for the goal. A proof about cycles covers every length."""
        if not isinstance(games, SymbolicGames):
            return search(self.goal, self.concept, games, time_limit=seconds)
        if self.goal == "cycle":
            return search(self.goal, self.concept, games, time_limit=seconds, max_length=math.inf)
        with clock.limit(seconds):
            by_a_potential = self._existence_by_a_potential(games)
            if by_a_potential is not None:
                return by_a_potential
            return search(self.goal, self.concept, games, time_limit=clock.remaining())

    def _existence_by_a_potential(self, games: SymbolicGames) -> Finding | None:
        """A search for existence skips the dear potentials. Once it has run out of time they are tried, if
        one has served for the cycles so far, as those are waiting."""
        cycles = None if self.partner is None else self.partner.proved
        if self.misses <= 0 or cycles is None or cycles.potential is None:
            return None
        found = find_potential(self.concept, games, time_limit=Budget(share=0.5).time_limit())
        if found.exists_up_to < games.max_players:
            return None
        settled = self.goal, found.concept, 0, found.domain, None, None, found.exists_up_to
        return Finding(*settled, proof=found.proof, potential=found)

    def note(self, result: Finding, players: int) -> None:
        if self.sweeping and not result.stopped:
            self.sweeps[players] = result

    def is_final(self, result: Finding) -> bool:
        return bool(result) and self.goal in ("no-equilibrium", "cycle")


class Comparison(Survey[ImplicationGraph]):
    """`pairs(players)` names the implications that are still worth asking about. `keep` gets every result,
    and `take_back` hears of every withdrawal."""

    def __init__(
        self,
        title: str,
        concepts: Mapping[str, Concept],
        pairs: Callable[[int], list[tuple[str, str]]],
        keep: Callable[[ImplicationGraph, int], None],
        take_back: Callable[[int], None],
        setting: Setting,
        most: int,
    ) -> None:
        super().__init__(title, "standing", setting, most)
        self.concepts = concepts
        self.pairs = pairs
        self.keep = keep
        self.take_back = take_back

    def withdraw(self, players: int) -> None:
        if players >= WHOLE_PLAYERS:  # the checks before that are about moves, and these proofs are not
            super().withdraw(players)
            self.take_back(players)

    @property
    def wanted(self) -> bool:
        return super().wanted and bool(self.pairs(self.players + 1))

    def ask(self, games: Iterable[Game] | SymbolicGames, seconds: float) -> ImplicationGraph:
        """Compare the concepts of the open pairs. A proof takes only those pairs."""
        pairs = self.pairs(self.players + 1)
        names = [name for name in self.concepts if any(name in pair for pair in pairs)]
        concepts = tuple(self.concepts[name] for name in names)
        if isinstance(games, SymbolicGames):
            asked = [(names.index(a), names.index(b)) for a, b in pairs]
            return proved_pairs(games, concepts, asked, seconds)
        return compare(concepts, games, time_limit=seconds)

    def note(self, result: ImplicationGraph, players: int) -> None:
        self.keep(result, players)
