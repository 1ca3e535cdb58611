"""Trying one candidate after another, each for ever more players."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import product
from typing import cast

import attrs

from sbcgame import clock
from sbcgame.analysis.question import Question
from sbcgame.errors import NotProvable, OutOfTime, PluginError, SbcGameError
from sbcgame.exact import to_text
from sbcgame.extension.bundled_parts import bundled_original
from sbcgame.extension.plugin import failure
from sbcgame.extension.registry import current_registry
from sbcgame.families.symbolic import SWEEP_INSTEAD, SymbolicGames
from sbcgame.games.caches import allowed_in, caches_of
from sbcgame.partition import Fragment, Partition
from sbcgame.parts import Concept, Potential
from sbcgame.proofs.locality import CHECKED_PLAYERS, FEW_PLAYERS, pairs_of_coalitions, shapes
from sbcgame.proofs.potentials.bundled_candidates import highest_payoffs, lowest_payoffs
from sbcgame.proofs.potentials.declarations import Declarations
from sbcgame.proofs.potentials.formulas import CandidateRefused
from sbcgame.proofs.potentials.prover import Aim, Choice, Potentials
from sbcgame.proofs.potentials.samples import sampled_steps, steps_at
from sbcgame.proofs.potentials.starts import Starts
from sbcgame.proofs.potentials.weights import Fitting
from sbcgame.proofs.query_runner import QueryRunner, Reply
from sbcgame.proofs.questions.existence import may_lack_a_partition
from sbcgame.results.answers import Step
from sbcgame.results.finding import SOME_PARTITION_ALLOWED
from sbcgame.results.potential import FailedCandidate, PotentialFinding
from sbcgame.results.proof import UNDECIDED, Proof
from sbcgame.text import counted

_SAMPLED_PLAYERS, _PLAYERS_SAMPLED_FOR_WEIGHTS, _FITTINGS = 6, 8, 12
_SECONDS_IN_PASSING = 20.0


def prover_for(games: SymbolicGames, concept: Concept, given: Sequence[Potential] = ()) -> Potentials:
    """The user's candidates come first, then other plugins', as those know the model, then the core's."""
    registry = current_registry()
    offered = [each for each in registry.all("potential") if each.fits(games.model) and each not in given]
    offered.sort(key=lambda each: getattr(each.function, "__module__", "").startswith("sbcgame."))
    features = tuple(each for each in registry.all("feature") if each.fits(games.model))
    return Potentials(games, (concept,), potentials=(*given, *offered), features=features)


@attrs.define
class Attempt:
    """Up to `raised` players every move raises the candidate, and up to `unstuck` there is always a move."""

    choice: Choice
    raised: int = 0
    unstuck: int = 0
    by_shapes: bool = False
    by_pairs: bool = False
    undecided: bool = False
    refutation: Reply | None = None

    def fails_at(self, players: int) -> bool:
        return self.undecided or (self.refutation is not None and self.refutation.query.players <= players)


class PotentialSearch:
    """What it has settled outlasts a time limit. Without `existence` it asks only about convergence."""

    def __init__(self, runner: QueryRunner, *, existence: bool = True) -> None:
        self.runner, self.prover = runner, cast(Potentials, runner.prover)
        self.games, (self.concept,) = self.prover.games, self.prover.concepts
        self._existence, self._given, self._welfare = existence, 0, len(self.prover.potentials)
        self._attempts: list[Attempt] = []
        self._failures: list[FailedCandidate] = []
        self._notes: list[str] = []
        self._starts = runner.beside(Starts.of(self.games, self.concept))
        self._started, self._starts_fail, self._in_passing = 0, False, False

    @property
    def _best(self) -> Attempt | None:
        return max(
            (each for each in self._attempts if each.raised), key=lambda each: each.raised, default=None
        )

    @property
    def is_refuted(self) -> bool:
        """Whether the candidate that got furthest fails with more players."""
        return self._best is None or self._best.refutation is not None

    @property
    def _done(self) -> bool:
        return any(each.raised == self.games.max_players for each in self._attempts)

    # The order of the work

    def settle(self, given: int) -> None:
        """The first `given` candidates are the user's: their errors count, and their failures are shown."""
        self._given = given
        for space in self.prover.spaces(self.games.min_players):
            for point, part in product(space.samples(0, 1), self.prover.potentials[:given]):
                space.game_at(point).require(part)
        wanted = (each for each in range(given) if self._sampled_limit(each) < math.inf or not self._done)
        unfinished = [choice for choice in wanted if not self._judged_in_half_the_time(choice)]
        doomed = self._try_hopeful([self._welfare, *range(given, self._welfare)], weights=True)
        for choice in (choice for choice in unfinished if not self._done):
            self._keep_failure(self._attempt(choice))
        # None holds for all the games, and so the result says how far one gets.
        for choice in sorted(doomed, key=doomed.__getitem__, reverse=True):
            if doomed[choice] > max([self.games.min_players - 1, *(each.raised for each in self._attempts)]):
                self._attempt_if_followed(choice, doomed[choice])
        if any(each.undecided for each in self._attempts) and not self._done:
            self.runner.stopped = UNDECIDED

    def _judged_in_half_the_time(self, choice: int) -> bool:
        """One that declares nothing is tried on every partition, where a usual one may reach much further."""
        with suppress(OutOfTime), clock.limit(clock.remaining() / 2):
            self._attempt(choice)
        self._keep_failure(attempt := self._attempts[-1])
        return attempt.raised == self.games.max_players or attempt.fails_at(self.games.max_players)

    def _unfinished(self) -> Iterator[str]:
        refuted = {each.choice for each in self._attempts if each.refutation}
        reached = {each.choice: each.raised for each in sorted(self._attempts, key=lambda each: each.raised)}
        for choice in range(self._given):
            if choice not in refuted and 0 < (players := reached.get(choice, 0)) < self.games.max_players:
                candidate = self.prover.candidate(choice)
                hint = "; anonymous=True and local=True, if true, take it further" * (not candidate.anonymous)
                yield f"{candidate.name} is proved only as far as {counted(players, 'player')}{hint}"

    def settle_in_passing(self, *, only_welfare: bool = False) -> None:
        """Ahead of a search, which meets the same errors, and needs time if this comes to nothing."""
        self._in_passing = True
        within_reach = self.games.max_players <= _SAMPLED_PLAYERS  # of the search by itself
        with suppress(Exception), clock.limit(_SECONDS_IN_PASSING if within_reach else None):
            if not (self._existence and self._needs_repairs()):
                # To sort the payoffs is dearer than to prove existence outright, while that can be done.
                dear = (lowest_payoffs, highest_payoffs) if self._existence and within_reach else ()
                others = [at for at, each in enumerate(self.prover.potentials) if each not in dear]
                self._try_hopeful([self._welfare, *others * (not only_welfare)], weights=not only_welfare)

    def _needs_repairs(self) -> bool:
        """To follow them on every partition is far dearer than to prove existence outright."""
        samples = self._samples(_SAMPLED_PLAYERS) if self.concept.repair else ()
        return any(step.result != step.deviation.result for steps in samples for step in steps)

    def _try_hopeful(self, choices: Iterable[int], weights: bool) -> dict[int, float]:
        """It gives the others, each with the most players for which it may hold."""
        doomed = {}
        for choice in (choice for choice in choices if not self._done):
            try:
                limit = self._sampled_limit(choice)
            except _Unfit as error:
                self._leave_out(choice, str(error))
                continue
            if limit < math.inf:
                doomed[choice] = limit
            else:
                self._attempt_if_followed(choice)
        if weights and not self._done:
            self._fit()
        return doomed

    def _samples(self, most: int) -> Iterator[list[Step]]:
        counts = self.games.player_counts
        return (sampled_steps(self.prover, n) for n in [n for n in counts if n <= most] or counts[:1])

    def _sampled_limit(self, choice: int) -> float:
        candidate = self.prover.candidate(choice)
        for steps in self._samples(_SAMPLED_PLAYERS):
            for step in steps:
                move = step.deviation
                try:
                    if not candidate.rises(move.game, move.origin, step.result):
                        return move.game.player_count - 1
                except OutOfTime:
                    raise
                except Exception as error:
                    why = str(error) if isinstance(error, SbcGameError) else failure(error)
                    raise _Unfit(f"the potential {candidate.name} fails in {move.game!r}: {why}") from error
        return math.inf

    def _fit(self) -> None:
        """Each move that refutes the weights is one more demand on the next ones."""
        fitting = Fitting(self.prover.features)
        for steps in self._samples(_PLAYERS_SAMPLED_FOR_WEIGHTS):
            if steps and (not caches_of(game := steps[0].deviation.game).local or allowed_in(game).labels):
                return
            for step in steps:
                fitting.add(step)
            if not fitting.is_possible():
                return
        for _ in range(_FITTINGS):
            attempt = (weights := fitting.simplest()) and self._attempt_if_followed(weights)
            if not attempt or not attempt.refutation:
                return
            self._attempts.remove(attempt)  # weights that fit only a few players explain nothing
            for step in self._steps_of(attempt.refutation):
                fitting.add(step)

    def _leave_out(self, choice: Choice, why: str) -> None:
        if not all(map(bundled_original, self.prover.candidate(choice).parts)):
            self._notes.append(why.removesuffix(f"; {SWEEP_INSTEAD}"))

    # One candidate

    def _attempt_if_followed(self, choice: Choice, most: float = math.inf) -> Attempt | None:
        try:
            return self._attempt(choice, most)
        except CandidateRefused as error:
            self._notes.append(str(error).removesuffix(f"; {SWEEP_INSTEAD}"))
        return None

    def _attempt(self, choice: Choice, most: float = math.inf) -> Attempt:
        self._attempts.append(attempt := Attempt(choice))
        declarations = Declarations(self.prover, self.prover.candidate(choice))
        share = 0.5 if self._in_passing and choice != self._welfare else 1  # the welfare is quickly settled
        with clock.limit(clock.remaining() * share):
            self._glance(attempt, min(most, FEW_PLAYERS))
        if refutation := attempt.refutation:  # what holds before that matters only to `find_potential`
            most = refutation.query.players - 1 if isinstance(choice, int) and not self._in_passing else 0
        while (players := max(self.games.min_players, attempt.raised + 1)) <= min(
            most, self.games.max_players
        ):
            with clock.limit(clock.remaining() * (share if players <= CHECKED_PLAYERS else 1)):
                try:
                    ways = _ways(declarations, attempt, players)
                finally:  # even if time is up
                    withdrawn = [each for each in self._attempts if self._withdraw(each)]
                if any(each is attempt for each in withdrawn):
                    continue
                if not any(self._holds(attempt, players, way) for way in ways):
                    break
                if attempt.unstuck == players:
                    self._look_for_starts(players)
        return attempt

    def _withdraw(self, attempt: Attempt) -> bool:
        """Take back what rests on a declaration that has since failed its check."""
        declarations = Declarations(self.prover, self.prover.candidate(attempt.choice))
        if (standing := declarations.failed(attempt.by_shapes, attempt.by_pairs)) is None:
            return False
        standing *= standing >= self.games.min_players
        attempt.raised, attempt.unstuck = min(attempt.raised, standing), min(attempt.unstuck, standing)
        attempt.by_shapes &= standing > CHECKED_PLAYERS
        attempt.by_pairs = False
        return True

    def _glance(self, attempt: Attempt, most: float) -> None:
        """The second translation is dearest with few players, and wasted on a candidate that then fails."""
        aims = [Aim("glance", attempt.choice, False)]
        for players in (count for count in self.games.player_counts if count <= most):
            if reply := self.runner.first(self.prover.queries(players, lambda: aims)):
                attempt.refutation = reply if reply.status == "found" else None
                return

    def _holds(self, attempt: Attempt, players: int, partitions: "_Way") -> bool:
        flat, stuck = (Aim(kind, attempt.choice, partitions is not None) for kind in ("flat", "stuck"))
        so_far = players == self.games.min_players or attempt.unstuck == players - 1
        aims = [flat, stuck] if self._existence and so_far else [flat]
        for reply in self.runner.replies(self.prover.queries(players, lambda: aims, partitions)):
            if reply.status == "none":
                continue
            if reply.goal == stuck:
                del aims[1:]
                continue
            if reply.status == "unknown":
                attempt.undecided = True
            elif type(reply.query.partition) is not Fragment and self._flat_step(attempt, reply):
                attempt.refutation = reply
            return False
        attempt.raised, attempt.unstuck = players, players if stuck in aims else attempt.unstuck
        attempt.by_shapes |= partitions is not None
        attempt.by_pairs |= partitions is pairs_of_coalitions
        return True

    def _steps_of(self, reply: Reply) -> list[Step]:
        return list(steps_at(Question(self.runner.game(reply), self.concept, False), reply.query.partition))

    def _flat_step(self, attempt: Attempt, reply: Reply) -> Step | None:
        rises = self.prover.candidate(attempt.choice).rises
        return next(
            (s for s in self._steps_of(reply) if not rises(s.deviation.game, s.deviation.origin, s.result)),
            None,
        )

    def _keep_failure(self, attempt: Attempt) -> None:
        if (reply := attempt.refutation) is None:
            return
        candidate, plainly = self.prover.candidate(attempt.choice), Aim("glance", attempt.choice, False)
        try:
            reply = self.runner.smallest(reply, plainly)
        finally:  # even if time is up
            with clock.lifted():
                step = cast(Step, self._flat_step(attempt, reply))
                move, result = step.deviation, step.result
                values = (to_text(candidate.value(move.game, each)) for each in (move.origin, result))
                self._failures.append(FailedCandidate(candidate.name, move, result, *values))

    @property
    def _needs_no_start(self) -> bool:
        return self.concept.requires is None and may_lack_a_partition(self.games)

    def _look_for_starts(self, players: int) -> None:
        if self._started >= players or self._starts_fail:
            return
        try:
            queries = self._starts.prover.queries(players, lambda: [()])
            self._starts_fail = not self._needs_no_start and self._starts.first(queries) is not None
        except NotProvable:
            self._starts_fail = True
        self._started = self._started if self._starts_fail else players

    # The result

    def finding(self) -> PotentialFinding:
        best = self._best or Attempt(self._welfare)
        candidate, exists = self.prover.candidate(best.choice), min(best.unstuck, self._started)

        def reached(aim: Aim) -> int:
            return {"flat": best.raised, "stuck": best.unstuck, "glance": 0}[aim.kind] * (
                aim.choice == best.choice
            )

        assumed = Declarations(self.prover, candidate).assumed(best.by_shapes, best.by_pairs)
        if exists > CHECKED_PLAYERS and not self._needs_no_start and not best.by_shapes:
            assumed += [
                f"beyond {CHECKED_PLAYERS} players, assuming {it}" for it in self._starts.prover.trusted()
            ]
        proof: Proof = self.runner.proof(reached).joined(self._starts.proof(lambda _: exists), exists)
        return PotentialFinding(
            self.concept.name,
            self.prover.domain() + SOME_PARTITION_ALLOWED * bool(exists and self._needs_no_start),
            candidate.words if best.raised else None,
            best.raised,
            proof,
            exists_up_to=exists,
            optimal_up_to=best.unstuck * (best.choice == self._welfare and self.concept.requires is None),
            assumptions=tuple(assumed),
            failures=tuple(self._failures),
            notes=(*self._unfinished(), *self._notes),
            stopped=self.runner.stopped,
            function=candidate.value if best.raised else None,
        )


class _Unfit(PluginError):
    """A candidate raises an error in a real game."""


_Way = Callable[[int], Iterable[Partition]] | None
"""The partitions that stand for all, or None for all themselves."""


def _ways(declarations: Declarations, attempt: Attempt, players: int) -> Iterator[_Way]:
    """The cheapest first. One that fails may only have seen too little, unless it has found a real move."""
    ways: list[_Way] = [None]
    if declarations.allow_shapes(players):
        ways[:0] = [pairs_of_coalitions, shapes] if declarations.allow_pairs(players) else [shapes]
    return (way for way in ways if not attempt.fails_at(players))
