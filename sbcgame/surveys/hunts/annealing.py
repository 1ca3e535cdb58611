"""A hunt: short runs of simulated annealing, each from a start of its own, and what is made of their finds.

A run depends on its number alone, and the runs are taken in order, so the workers make no difference.
"""

import random
from collections.abc import Hashable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from itertools import count
from math import ceil, inf, log
from typing import NamedTuple

import attrs

from sbcgame import clock
from sbcgame.errors import OutOfTime, PluginError
from sbcgame.families.game_class import NoGame
from sbcgame.families.hunted import HuntedGames
from sbcgame.games.game import Game
from sbcgame.parts import FILE_MODULE_PREFIX
from sbcgame.results.proof import INTERRUPTED, OUT_OF_TIME
from sbcgame.running.executors import Workers
from sbcgame.surveys.hunts.filling import size
from sbcgame.surveys.hunts.neighbours import neighbour, smaller_points
from sbcgame.surveys.hunts.objectives import FEW_PLAYERS, Find, Objective, Score, Verdict
from sbcgame.surveys.hunts.points import Filled, Point, PointSpace
from sbcgame.surveys.hunts.starts import point_of, random_start
from sbcgame.surveys.sweeps.batches import trying
from sbcgame.symbolic.tracing.source import keep_sources, portable_sources

_USUAL_EXAMPLES = 100_000

# Longer runs climb higher, and shorter ones try more starts. Where all players may differ, a run's length
# grows with the players too.
_STEPS_FOR_AN_UNKNOWN = 10
_STEPS_FOR_A_SHARED_UNKNOWN = 12
_FEWEST_TURNS = 5  # that each number of players gets of the `examples`
_ATTEMPTS_AT_A_STEP = 20  # until one stays in the class of games
_EMPTY_RUNS = 12  # after which the domain counts as empty

# How large the numbers are, turn by turn. Few kinds have few numbers, and can afford finer ones.
_SPREADS = (2, 5, 12, 3, 30, 8, 100)
_SPREADS_OF_FEW_KINDS = (12, 300, 30, 1000, 100, 500)
_STARTING_SIZES = 5  # with few kinds; the steps reach the numbers of players between them

# What is kept back from the runs, for shrinking and confirming the last find.
_RESERVE = 0.1
_MOST_RESERVE = 10.0

# The most games, and the share of the time left, for shrinking a find. A large one gets less, as each game is
# dear and most finds are soon bettered.
_SHRINKING = 1_500, 0.4
_SHRINKING_OF_A_LARGE_GAME = 60, 0.08


class _Run(NamedTuple):
    """The plan for one run. Its `number` seeds its draws, and `spread` says how large its numbers are."""

    number: int
    players: int
    spread: int
    steps: int


class _Candidate(NamedTuple):
    """A find that is not yet confirmed. It holds no game, which a worker might be unable to send back."""

    score: Score
    point: Point
    witness: object


@attrs.frozen(slots=False)
class _Hunter:
    """What a worker needs for a run."""

    games: HuntedGames
    objective: Objective
    reserve: float
    sources: Mapping[str, str] = {}
    """Of the user's code, which a worker on another machine could not compile without them."""

    @cached_property
    def space(self) -> PointSpace:
        return PointSpace(self.games.within, self.games.kinds)

    @cached_property
    def given_start(self) -> Point | None:
        return None if self.games.start is None else point_of(self.space, self.games.start)

    def judge(self, game: Game, ceiling: float = inf) -> Verdict:
        with trying(game):
            verdict = self.objective.judge(game, ceiling)
        game.memo.clear()  # its tables go at once, and not with the next collection of cycles
        return verdict

    def _annealed(self, run: _Run) -> Iterator[tuple[Point, Verdict]]:
        """Anneal from the run's start, and yield each game that is judged, be it accepted or not."""
        rng = random.Random(f"{self.games.seed} {run.number}")
        if self.given_start:
            here, game, _ = self.space.filled(self.given_start)
        else:
            here, game, _ = random_start(self.space, run.players, run.spread, rng)
        if game is None:
            return
        verdict = self.judge(game)
        yield here, verdict

        energy = verdict.energy
        energies: dict[object, float | None] = {}
        for _ in range(run.steps - 1):
            # Metropolis' rule, drawn beforehand: the step is taken if its energy is at most this.
            ceiling = energy - self.objective.temperature * log(1 - rng.random())
            step = self._step(here, ceiling, energies, rng)
            if step is None or step.game is None:
                continue
            verdict = self.judge(step.game, ceiling)
            yield step.point, verdict
            energies[step.point.key] = verdict.energy
            if verdict.energy <= ceiling:
                here = step.point
                energy = verdict.energy

    def _step(
        self, here: Point, ceiling: float, energies: dict[object, float | None], rng: random.Random
    ) -> Filled | None:
        """A neighbour within the domain, or None if it is known to lie above the `ceiling`.

        Most steps are refused, so the same neighbours come up again and again. `energies` has those that the
        run has met, with None for one outside the domain.
        """
        for _ in range(_ATTEMPTS_AT_A_STEP):
            draft = neighbour(self.space, here, rng)
            known = energies.get(draft.point.key, -inf)
            if known is None:
                continue
            if known > ceiling:
                return None
            step = self.space.built(draft)
            if step.game is not None:
                return step
            energies[draft.point.key] = None
        return None

    def run(self, run: _Run) -> tuple[int, int, dict[Hashable, _Candidate]]:
        """How many games it has judged, how many more time has cut off, and its best point for each find."""
        keep_sources(self.sources)
        judged = 0
        cut_off = 0
        finds: dict[Hashable, _Candidate] = {}
        wanted = self.objective.wanted
        with suppress(OutOfTime), clock.limit(max(0, clock.remaining() - self.reserve)):
            for point, verdict in self._annealed(run):
                if verdict.cut_off:
                    cut_off += 1
                else:
                    judged += 1
                for key, score in verdict.finds.items():
                    if key not in finds or score < finds[key].score:
                        finds[key] = _Candidate(score, point, verdict.witness)
                if wanted and wanted <= finds.keys():
                    break
        return judged, cut_off, finds


class Hunt:
    """Plans the runs, and shrinks and confirms what they find. After `run`, the `finds` are confirmed.

    `unconfirmed` says that the time ended before another was. `tried` counts the games that were judged in
    full, and `cut_off` those whose price time left open.
    """

    def __init__(self, games: HuntedGames, objective: Objective) -> None:
        self._games = games
        self._objective = objective
        self._hunter = _Hunter(games, objective, min(_MOST_RESERVE, _RESERVE * clock.remaining()))
        self.tried = 0
        self.cut_off = 0
        self.unconfirmed = False
        self.stopped: str | None = None
        self.finds: dict[Hashable, Find] = {}

    def _starting_sizes(self) -> list[int]:
        """The numbers of players with which the runs begin."""
        if self._hunter.given_start:
            return [self._hunter.given_start.players]
        games = self._games.within
        sizes = [players for players in games.player_counts if players >= min(2, games.max_players)]
        if self._games.kinds:
            sizes = sorted(sizes[:: -ceil(len(sizes) / _STARTING_SIZES)])
        return [players for players in sizes if self._hunter.space.layout(players).form_count]

    def _usual_steps(self, players: int) -> int:
        """How long a run on so many `players` should be: in proportion to the numbers that it can change."""
        space = self._hunter.space
        if space.kinds:
            kinds = min(space.kinds, players)
            level = tuple((players + kind) // kinds for kind in range(kinds))
            addresses = {slot.address for slot in space.slots(players, level)}
            return _STEPS_FOR_A_SHARED_UNKNOWN * (len(addresses) + kinds)
        unknowns = len(space.layout(players).slots) or players**2  # rankings have no slots
        return _STEPS_FOR_AN_UNKNOWN * unknowns * players

    def _runs(self, sizes: list[int]) -> Iterator[_Run]:
        """Each number of players in turn, the first time briefly, and then with numbers of another size."""
        if not sizes:
            return
        left = self._games.examples or (_USUAL_EXAMPLES if clock.remaining() == inf else inf)
        longest = min(self._objective.steps, left / (_FEWEST_TURNS * len(sizes)))
        spreads = _SPREADS_OF_FEW_KINDS if self._games.kinds else _SPREADS
        numbers = self._games.within.game_class.numbers
        least_spread = int(max(map(size, numbers.among))) if numbers else 0  # a volume has to hold such sizes
        for number in count():
            if left <= 0:
                return
            if clock.remaining() <= self._hunter.reserve:
                self.stopped = OUT_OF_TIME
                return
            turn, at = divmod(number, len(sizes))
            steps = ceil(min(longest if turn else longest / 10, self._usual_steps(sizes[at]), left))
            yield _Run(number, sizes[at], least_spread + spreads[turn % len(spreads)], steps)
            left -= steps

    def run(self, pool: Workers) -> None:
        """Hunt until all is found that is wanted, or the examples or the time are used up.

        Raises `OutOfTime` or `NoGame` if no game was judged at all.
        """
        wanted = self._objective.wanted
        sources = {} if pool.executor is None else portable_sources("__main__", FILE_MODULE_PREFIX)
        hunter = attrs.evolve(self._hunter, sources=sources)
        try:
            sizes = self._starting_sizes()
            for run, (judged, cut_off, finds) in pool.map(hunter.run, self._runs(sizes)):
                self.tried += judged
                self.cut_off += cut_off
                for key in sorted(finds, key=repr):
                    self._consider(key, finds[key])
                clock.report(f"{self.tried:,} games; {self._objective.progress(self.finds)}")
                if wanted and wanted <= self.finds.keys():
                    self.stopped = None
                    return
                if not (self.tried or self.cut_off) and run.number >= _EMPTY_RUNS + len(sizes):
                    break
        except OutOfTime:
            self.stopped = OUT_OF_TIME
        except KeyboardInterrupt:
            self.stopped = INTERRUPTED
        if self.cut_off:
            if not self.finds:  # more time might have given a price
                self.stopped = self.stopped or OUT_OF_TIME
            return
        if not self.tried and self.stopped == OUT_OF_TIME:
            raise OutOfTime("out of time before any games were examined")
        if not self.tried and not self.stopped:
            raise NoGame(f"no game was met in {self._games}")

    def _consider(self, key: Hashable, candidate: _Candidate) -> None:
        """Shrink, confirm and keep it, unless a find is known that is as good and as small."""
        known = self.finds.get(key)
        if known and (known.score, known.game.player_count) <= (candidate.score, candidate.point.players):
            return
        self.unconfirmed = True
        score, point, witness = self._shrunk(key, candidate)
        clock.report(f"{self.tried:,} games; confirming one of {point.players} players")
        with clock.lifted():
            game = self._hunter.space.filled(point).game
        assert game is not None
        with trying(game), clock.finishing():
            evidence = self._objective.evidence(game, key, score, witness)
        if evidence is False:
            raise PluginError(
                f"a shortcut or a declaration is wrong about {game.to_python()}, as the definitions show; "
                "sbcgame verify may say which"
            )
        self.finds[key] = Find(score, game, evidence)
        self.unconfirmed = False

    def _shrunk(self, key: Hashable, candidate: _Candidate) -> _Candidate:
        """Fewer players, and then smaller numbers, for as long as the find gets no worse."""
        space = self._hunter.space
        seen = {candidate.point.key}
        most, share = _SHRINKING if candidate.point.players <= FEW_PLAYERS else _SHRINKING_OF_A_LARGE_GAME
        with suppress(OutOfTime), clock.limit(clock.remaining() * share):
            waiting = smaller_points(space, candidate.point)
            while len(seen) < most and (smaller := next(waiting, None)):
                point, game, _ = space.filled(smaller)
                if game is None or point.key in seen:
                    continue
                seen.add(point.key)
                verdict = self._hunter.judge(game)
                if key in verdict.finds and verdict.finds[key] <= candidate.score:
                    candidate = _Candidate(verdict.finds[key], point, verdict.witness)
                    waiting = smaller_points(space, point)
        return candidate
