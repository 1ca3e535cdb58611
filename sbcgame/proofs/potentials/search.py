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
from sbcgame.explaining import explain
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

# Real moves rule out most candidates before any proof. More players catch more, and cost more each time.
_SAMPLED_PLAYERS = 6
_PLAYERS_SAMPLED_FOR_WEIGHTS = 8
# How often refuted weights are replaced. Each time costs a proof as far as they hold.
_FITTINGS = 12
# What a search gives to potentials while it could do without them.
_SECONDS_IN_PASSING = 20.0

_WEIGHTS = "weights of features"
_CURE = 'rewrite that line with sums, products and comparisons, as under "Your own code" in docs/proofs.md'


def prover_for(games: SymbolicGames, concept: Concept, given: Sequence[Potential] = ()) -> Potentials:
    """A prover with the `given` potentials, and with all registered ones and features that fit the model.

    The user's candidates come first, then other plugins', as those know the model, and then the core's.
    """
    registry = current_registry()
    offered = [each for each in registry.all("potential") if each.fits(games.model) and each not in given]
    offered.sort(key=lambda each: getattr(each.function, "__module__", "").startswith("sbcgame."))
    features = tuple(each for each in registry.all("feature") if each.fits(games.model))
    return Potentials(games, (concept,), potentials=(*given, *offered), features=features)


@attrs.define
class Attempt:
    """How far the proof of one candidate has got.

    Up to `raised` players every move raises it, and up to `unstuck` every unstable partition has a move
    onwards. `by_shapes` and `by_pairs` say that shapes, or pairs of coalitions, stood for all partitions.
    """

    choice: Choice
    raised: int = 0
    unstuck: int = 0
    by_shapes: bool = False
    by_pairs: bool = False
    undecided: bool = False
    refutation: Reply | None = None

    @property
    def outcome(self) -> str:
        """How far it is proved and why no further, in words for the log."""
        proved = f"proved for up to {counted(self.raised, 'player')}" if self.raised else "not proved"
        if self.refutation is not None:
            query = self.refutation.query
            return f"{proved}; with {query.players} players a move from {query.partition} does not raise it"
        if self.undecided:
            return f"{proved}; beyond that the solver could not decide"
        return proved

    def fails_at(self, players: int) -> bool:
        """Whether the candidate is refuted with at most so many players, or the solver has given up on it."""
        return self.undecided or (self.refutation is not None and self.refutation.query.players <= players)


class PotentialSearch:
    """The search for a potential of one concept. What it has settled outlasts a time limit.

    With `existence` it also proves that the moves have a start and no dead end, so that an equilibrium
    exists. Without, it asks only whether they converge.
    """

    def __init__(self, runner: QueryRunner, *, existence: bool = True) -> None:
        self.runner = runner
        self.prover = cast(Potentials, runner.prover)
        self.games = self.prover.games
        (self.concept,) = self.prover.concepts
        self._existence = existence
        self._given = 0  # how many of the candidates are the user's
        self._welfare = len(self.prover.potentials)  # its position, after the other candidates
        self._attempts: list[Attempt] = []
        self._failures: list[FailedCandidate] = []
        self._notes: list[str] = []
        self._unfit: set[int] = set()
        self._against_weights: list[Step] = []
        self._weights_may_reach = self.games.max_players
        self._starts = runner.beside(Starts.of(self.games, self.concept))
        self._started = 0  # up to so many players, every game has an admissible partition
        self._starts_fail = False
        self._in_passing = False

    @property
    def _best(self) -> Attempt | None:
        """The attempt that is proved for the most players; None if none is proved for any."""
        return max(
            (each for each in self._attempts if each.raised), key=lambda each: each.raised, default=None
        )

    @property
    def is_refuted(self) -> bool:
        """Whether the candidate that got furthest fails with more players."""
        return self._best is None or self._best.refutation is not None

    @property
    def _reached(self) -> int:
        """The most players for which some candidate is proved, or one fewer than the games' fewest."""
        return max([self.games.min_players - 1, *(each.raised for each in self._attempts)])

    def _explain(self, method: str, outcome: str) -> None:
        explain(f"potential for {self.concept.name}", method, outcome)

    @property
    def _done(self) -> bool:
        """Whether some candidate is proved for all the games."""
        return any(each.raised == self.games.max_players for each in self._attempts)

    # The order of the work

    def settle(self, given: int) -> None:
        """Try candidates until one is proved for all the games, or else find the one that gets furthest.

        The first `given` candidates are the user's: their errors count, and their failures are shown.
        """
        self._given = given
        for space in self.prover.spaces(self.games.min_players):
            for point, part in product(space.samples(0, 1), self.prover.potentials[:given]):
                space.game_at(point).require(part)
        unfinished = []
        for choice in range(given):
            fails = self._flat_sample(choice) is not None  # then it is owed a smallest move against it
            if (fails or not self._done) and not self._judged_in_half_the_time(choice):
                unfinished.append(choice)
        doomed = self._try_hopeful([self._welfare, *range(given, self._welfare)], weights=True)
        for choice in unfinished:
            if not self._done:
                self._keep_failure(self._attempt(choice))
        # None holds for all the games, and so the result says how far one gets.
        for choice in sorted(doomed, key=doomed.__getitem__, reverse=True):
            if doomed[choice] > self._reached:
                self._attempt_as_far_as_it_runs(choice, doomed[choice])
        while self._weights_may_reach > self._reached:
            self._fit(self._weights_may_reach)
        if any(each.undecided for each in self._attempts) and not self._done:
            self.runner.stopped = UNDECIDED

    def _judged_in_half_the_time(self, choice: int) -> bool:
        """Attempt a user's candidate in half of the time left. True if that proves it or shows it to fail.

        One that declares nothing is tried on every partition, where a usual one may reach much further.
        """
        with suppress(OutOfTime), clock.limit(clock.remaining() / 2):
            self._attempt(choice)
        attempt = self._attempts[-1]
        self._keep_failure(attempt)
        return attempt.raised == self.games.max_players or attempt.fails_at(self.games.max_players)

    def _unfinished(self) -> Iterator[str]:
        """A note for each of the user's candidates that is unrefuted, but proved for only some sizes."""
        refuted = {each.choice for each in self._attempts if each.refutation}
        reached = {each.choice: each.raised for each in sorted(self._attempts, key=lambda each: each.raised)}
        for choice in range(self._given):
            players = reached.get(choice, 0)
            if choice not in refuted and 0 < players < self.games.max_players:
                candidate = self.prover.candidate(choice)
                hint = ""
                if not candidate.anonymous:
                    hint = "; anonymous=True and local=True, if true, take it further"
                yield f"{candidate.name} is proved only as far as {counted(players, 'player')}{hint}"

    def settle_in_passing(self, *, only_welfare: bool = False) -> None:
        """Try the likely candidates ahead of another search, which a potential would spare its own proof.

        Errors are dropped, as that search meets them too, and time is left for it in case this comes to
        nothing.
        """
        self._in_passing = True
        within_reach = self.games.max_players <= _SAMPLED_PLAYERS  # of the search by itself
        choices = [self._welfare]
        if not only_welfare:
            # To sort the payoffs is dearer than to prove existence outright, while that can be done.
            dear = (lowest_payoffs, highest_payoffs) if self._existence and within_reach else ()
            choices += [at for at, each in enumerate(self.prover.potentials) if each not in dear]
        with suppress(Exception), clock.limit(_SECONDS_IN_PASSING if within_reach else None):
            if self._existence and self._needs_repairs():
                self._explain("any", "not tried: the moves need repairs, so a direct proof is cheaper")
            else:
                self._try_hopeful(choices, weights=not only_welfare)

    def _needs_repairs(self) -> bool:
        """Whether some sampled move needs a repair.

        To trace repairs on every partition is far more expensive than to prove existence outright.
        """
        samples = self._samples(_SAMPLED_PLAYERS) if self.concept.repair else ()
        return any(step.result != step.deviation.result for steps in samples for step in steps)

    def _try_hopeful(self, choices: Iterable[int], weights: bool) -> dict[int, int]:
        """Attempt the candidates that no sampled move refutes, and then `weights` for the features.

        It returns the other candidates, each with the most players for which it may hold.
        """
        doomed = {}
        for choice in choices:
            if self._done:
                break
            name = self.prover.candidate(choice).name
            try:
                step = self._flat_sample(choice)
            except _Unfit as error:
                self._explain(name, f"left out: {error}")
                self._leave_out(choice, str(error))
                self._unfit.add(choice)
                doomed[choice] = error.players - 1
                continue
            if step is None:
                self._attempt_if_followed(choice)
                continue
            game = step.deviation.game
            self._explain(name, f"fails: the move from {step.deviation.origin} to {step.result} in {game!r}")
            doomed[choice] = game.player_count - 1
        if weights and not self._done:
            self._fit(self.games.max_players)
        return doomed

    def _samples(self, most: int) -> Iterator[list[Step]]:
        """The sampled moves for each number of players up to `most`, or else for the fewest."""
        counts = self.games.player_counts
        return (sampled_steps(self.prover, n) for n in [n for n in counts if n <= most] or counts[:1])

    def _flat_sample(self, choice: int) -> Step | None:
        """A sampled move that does not raise the candidate, with as few players as the samples allow."""
        candidate = self.prover.candidate(choice)
        for steps in self._samples(_SAMPLED_PLAYERS):
            for step in steps:
                move = step.deviation
                try:
                    if not candidate.rises(move.game, move.origin, step.result):
                        return step
                except OutOfTime:
                    raise
                except Exception as error:
                    why = str(error) if isinstance(error, SbcGameError) else failure(error)
                    unfit = _Unfit(f"the potential {candidate.name} fails in {move.game!r}: {why}")
                    unfit.players = move.game.player_count
                    raise unfit from error
        return None

    def _fit(self, most: int) -> None:
        """Look for weights of the features that make a potential for up to `most` players.

        Each move that refutes the weights is one more demand on the next ones. If none are found, fewer
        players may have some, and `_weights_may_reach` says how many are worth a try.
        """
        self._weights_may_reach = 0
        fitting = self._fitted_to_samples(most)
        if fitting is None:
            return
        hardest = min(most, _PLAYERS_SAMPLED_FOR_WEIGHTS)
        for step in self._against_weights:
            if step.deviation.game.player_count <= most:
                fitting.add(step)
                hardest = max(hardest, step.deviation.game.player_count)
        for _ in range(_FITTINGS):
            weights = fitting.simplest()
            if not weights:
                break
            attempt = self._attempt_if_followed(weights, most)
            if attempt is None or attempt.refutation is None:
                return
            if self._in_passing:  # to a search, weights that fit only a few players explain nothing
                self._attempts.remove(attempt)
            hardest = max(hardest, attempt.refutation.query.players)
            for step in self._steps_of(attempt.refutation):
                fitting.add(step)
                self._against_weights.append(step)
        self._explain(_WEIGHTS, f"none are found for {counted(hardest, 'player')}")
        self._weights_may_reach = hardest - 1

    def _fitted_to_samples(self, most: int) -> Fitting | None:
        """What the sampled moves of up to `most` players demand of the weights; None if no weights do."""
        fitting = Fitting(self.prover.features)
        for steps in self._samples(min(most, _PLAYERS_SAMPLED_FOR_WEIGHTS)):
            if not steps:
                continue
            game = steps[0].deviation.game
            if not caches_of(game).local or allowed_in(game).labels:
                self._explain(_WEIGHTS, "do not apply: a payoff depends on more than a coalition's members")
                return None
            for step in steps:
                fitting.add(step)
            if not fitting.is_possible():
                self._explain(_WEIGHTS, f"none rise with all sampled moves of {game.player_count} players")
                self._weights_may_reach = game.player_count - 1
                return None
        return fitting

    def _leave_out(self, choice: Choice, why: str) -> None:
        """Note for the result why a candidate is left out, unless it is a bundled one."""
        if not all(map(bundled_original, self.prover.candidate(choice).parts)):
            self._notes.append(why.removesuffix(f"; {SWEEP_INSTEAD}"))

    # One candidate

    def _attempt_if_followed(self, choice: Choice, most: float = math.inf) -> Attempt | None:
        """As `_attempt`, but a candidate whose code cannot be traced gives a note and None."""
        try:
            return self._attempt(choice, most)
        except CandidateRefused as error:
            self._notes.append(str(error).removesuffix(f"; {SWEEP_INSTEAD}"))
        return None

    def _attempt_as_far_as_it_runs(self, choice: int, most: int) -> None:
        """Attempt a candidate for up to `most` players, ignoring its errors if it is already known to raise
        one.
        """
        try:
            self._attempt_if_followed(choice, most)
        except Exception as error:
            if choice not in self._unfit or isinstance(error, OutOfTime):
                raise

    def _attempt(self, choice: Choice, most: float = math.inf) -> Attempt:
        """Prove a candidate as far as it holds, for `most` players at most, and log what came of it."""
        attempt = Attempt(choice)
        self._attempts.append(attempt)
        name = self.prover.candidate(choice).name
        try:
            self._take_further(attempt, min(most, self.games.max_players))
        except OutOfTime:
            self._explain(name, f"{attempt.outcome}; then out of time")
            raise
        except NotProvable as error:
            why = str(error).removesuffix(f"; {SWEEP_INSTEAD}")
            cure = f"; {_CURE}" if why != str(error) else ""  # other refusals name their own
            self._explain(name, f"{attempt.outcome}; {why}{cure}")
            raise
        self._explain(name, attempt.outcome)
        return attempt

    def _take_further(self, attempt: Attempt, most: float) -> None:
        """Prove the attempt's candidate for one more player at a time, up to `most` or until it fails.

        A declaration that fails its check sends the attempt back to the players that do not rest on it.
        """
        declarations = Declarations(self.prover, self.prover.candidate(attempt.choice))
        # With few players a search needs time for its own proof. The welfare is quickly settled.
        share = 0.5 if self._in_passing and attempt.choice != self._welfare else 1
        with clock.limit(clock.remaining() * share):
            self._glance(attempt, min(most, FEW_PLAYERS))
        if attempt.refutation is not None:
            # How far it holds matters only to `find_potential`, which fits weights anew for fewer players.
            is_wanted = isinstance(attempt.choice, int) and not self._in_passing
            most = attempt.refutation.query.players - 1 if is_wanted else 0
        while True:
            players = max(self.games.min_players, attempt.raised + 1)
            if players > most:
                return
            with clock.limit(clock.remaining() * (share if players <= CHECKED_PLAYERS else 1)):
                try:
                    ways = _ways(declarations, attempt, players)
                finally:  # even if time is up
                    withdrawn = [each for each in self._attempts if self._withdraw(each)]
                if any(each is attempt for each in withdrawn):
                    continue
                if not any(self._holds(attempt, players, way) for way in ways):
                    return
                if attempt.unstuck == players:
                    self._look_for_starts(players)

    def _withdraw(self, attempt: Attempt) -> bool:
        """Take back what rests on a declaration that has since failed its check. True if anything did."""
        declarations = Declarations(self.prover, self.prover.candidate(attempt.choice))
        standing = declarations.failed(attempt.by_shapes, attempt.by_pairs)
        if standing is None:
            return False
        if standing < self.games.min_players:
            standing = 0
        attempt.raised = min(attempt.raised, standing)
        attempt.unstuck = min(attempt.unstuck, standing)
        attempt.by_shapes &= standing > CHECKED_PLAYERS
        attempt.by_pairs = False
        return True

    def _glance(self, attempt: Attempt, most: float) -> None:
        """Look for a refutation with up to `most` players in unchecked formulas, and note it in the attempt.

        To check the formulas is expensive with few players, and wasted on a candidate that then fails.
        """
        aims = [Aim("glance", attempt.choice, False)]
        for players in (count for count in self.games.player_counts if count <= most):
            try:
                reply = self.runner.first(self.prover.queries(players, lambda: aims))
            except CandidateRefused:
                if self._in_passing:
                    raise
                return  # the proof will meet this too, once it has settled the fewer players
            if reply is not None:
                attempt.refutation = reply if reply.status == "found" else None
                return

    def _holds(self, attempt: Attempt, players: int, partitions: "_Way") -> bool:
        """Whether every move from these partitions raises the candidate. The attempt notes the outcome.

        Dead ends are sought on the way, for as long as none has been met.
        """
        flat, stuck = (Aim(kind, attempt.choice, partitions is not None) for kind in ("flat", "stuck"))
        so_far = players == self.games.min_players or attempt.unstuck == players - 1
        aims = [flat, stuck] if self._existence and so_far else [flat]
        for reply in self.runner.replies(self.prover.queries(players, lambda: aims, partitions)):
            if reply.status == "none":
                continue
            if reply.goal == stuck:
                del aims[1:]  # one dead end is enough, so the later queries ask only for flat moves
                continue
            if reply.status == "unknown":
                attempt.undecided = True
            elif type(reply.query.partition) is not Fragment and self._flat_step(attempt, reply):
                attempt.refutation = reply
            return False
        attempt.raised = players
        if stuck in aims:
            attempt.unstuck = players
        attempt.by_shapes |= partitions is not None
        attempt.by_pairs |= partitions is pairs_of_coalitions
        return True

    def _steps_of(self, reply: Reply) -> list[Step]:
        """The real moves from the reply's partition, in the reply's game."""
        return list(steps_at(Question(self.runner.game(reply), self.concept, False), reply.query.partition))

    def _flat_step(self, attempt: Attempt, reply: Reply) -> Step | None:
        """A real move in the reply's game that does not raise the candidate; None if each does."""
        rises = self.prover.candidate(attempt.choice).rises
        return next(
            (s for s in self._steps_of(reply) if not rises(s.deviation.game, s.deviation.origin, s.result)),
            None,
        )

    def _keep_failure(self, attempt: Attempt) -> None:
        """If the attempt is refuted, keep a move against it, in small numbers if time allows."""
        reply = attempt.refutation
        if reply is None:
            return
        candidate = self.prover.candidate(attempt.choice)
        try:
            reply = self.runner.smallest(reply, Aim("glance", attempt.choice, False))
        finally:  # even if time is up
            with clock.lifted():
                step = cast(Step, self._flat_step(attempt, reply))
                move = step.deviation
                result = step.result
                values = (to_text(candidate.value(move.game, each)) for each in (move.origin, result))
                self._failures.append(FailedCandidate(candidate.name, move, result, *values))

    @property
    def _needs_no_start(self) -> bool:
        """Whether a start exists by definition: nothing is required, and games without a partition are left
        out.
        """
        return self.concept.requires is None and may_lack_a_partition(self.games)

    def _look_for_starts(self, players: int) -> None:
        """Try to prove that each game of so many players has an admissible partition."""
        if self._started >= players or self._starts_fail:
            return
        try:
            queries = self._starts.prover.queries(players, lambda: [()])
            self._starts_fail = not self._needs_no_start and self._starts.first(queries) is not None
        except NotProvable:
            self._starts_fail = True
        if not self._starts_fail:
            self._started = players

    # The result

    def finding(self) -> PotentialFinding:
        """The candidate that is proved furthest, with what follows from it and what it assumes."""
        best = self._best or Attempt(self._welfare)
        candidate = self.prover.candidate(best.choice)
        exists = min(best.unstuck, self._started)

        def reached(aim: Aim) -> int:
            if aim.choice != best.choice:
                return 0
            return {"flat": best.raised, "stuck": best.unstuck, "glance": 0}[aim.kind]

        assumed = Declarations(self.prover, candidate).assumed(best.by_shapes, best.by_pairs)
        if exists > CHECKED_PLAYERS and not self._needs_no_start and not best.by_shapes:
            assumed += [
                f"beyond {CHECKED_PLAYERS} players, assuming {it}" for it in self._starts.prover.trusted()
            ]
        proof: Proof = self.runner.proof(reached).joined(self._starts.proof(lambda _: exists), exists)
        domain = self.prover.domain()
        if exists and self._needs_no_start:
            domain += SOME_PARTITION_ALLOWED
        # A move from an optimum would raise the welfare, so there is none.
        optima_are_stable = best.choice == self._welfare and self.concept.requires is None
        return PotentialFinding(
            self.concept.name,
            domain,
            candidate.words if best.raised else None,
            best.raised,
            proof,
            exists_up_to=exists,
            optimal_up_to=best.unstuck if optima_are_stable else 0,
            assumptions=tuple(assumed),
            failures=tuple(self._failures),
            notes=(*self._unfinished(), *self._notes),
            stopped=self.runner.stopped,
            function=candidate.value if best.raised else None,
        )


class _Unfit(PluginError):
    """A candidate raises an error in a real game of so many `players`."""

    players = 0


_Way = Callable[[int], Iterable[Partition]] | None
"""The partitions that stand for all, or None for all themselves."""


def _ways(declarations: Declarations, attempt: Attempt, players: int) -> Iterator[_Way]:
    """The sets of partitions on which to try the proof, the cheapest first, until the attempt has failed.

    A cheap one that fails may only have seen too little, unless it has found a real move.
    """
    ways: list[_Way] = [None]
    if declarations.allow_shapes(players):
        ways[:0] = [pairs_of_coalitions, shapes] if declarations.allow_pairs(players) else [shapes]
    return (way for way in ways if not attempt.fails_at(players))
