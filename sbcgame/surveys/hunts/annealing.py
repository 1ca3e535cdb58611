"""A hunt: short runs of simulated annealing, each from a start of its own, and what is made of their finds.

A run depends on its number alone, and the runs are taken in order, so the workers make no difference.
"""

import random
from collections.abc import Hashable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from itertools import count, product
from math import ceil, inf, log
from typing import NamedTuple

import attrs

from sbcgame import clock
from sbcgame.caching import drop_cache
from sbcgame.errors import OutOfTime, PluginError
from sbcgame.families.game_class import NoGame
from sbcgame.families.hunted import HuntedGames
from sbcgame.games.game import Game
from sbcgame.parts import FILE_MODULE_PREFIX
from sbcgame.results.proof import INTERRUPTED, OUT_OF_TIME
from sbcgame.running.executors import Workers
from sbcgame.surveys.hunts.objectives import Find, Objective, Score, Verdict
from sbcgame.surveys.hunts.points import Filled, Point, PointSpace, size, without_player
from sbcgame.surveys.sweeps.batches import trying
from sbcgame.symbolic.tracing.source import keep_sources, portable_sources

_USUAL_EXAMPLES, _SHRINKING_GAMES = 100_000, 1_500
_STEPS_FOR_AN_UNKNOWN, _FEWEST_TURNS, _EMPTY_RUNS = 10, 5, 12
_SPREADS = (2, 5, 12, 3, 30, 8, 100)
# What is kept back from the runs, for shrinking and confirming the last find.
_RESERVE, _MOST_RESERVE, _SHARE_OF_SHRINKING = 0.1, 10.0, 0.4


class _Run(NamedTuple):
    number: int
    players: int
    spread: int
    steps: int


@attrs.frozen(slots=False)
class _Hunter:
    games: HuntedGames
    objective: Objective
    reserve: float
    sources: Mapping[str, str] = {}
    """Of the user's code, which a worker on another machine could not compile without them."""

    @cached_property
    def _spaces(self) -> dict[int, PointSpace]:
        return {}

    def space(self, players: int) -> PointSpace:
        if players not in self._spaces:
            self._spaces[players] = PointSpace(self.games.within, players)
        return self._spaces[players]

    def judge(self, game: Game, ceiling: float = inf) -> Verdict:
        with trying(game):
            verdict = self.objective.judge(game, ceiling)
        drop_cache(game)  # its tables go at once, and not with the next collection of cycles
        return verdict

    def _annealed(self, run: _Run) -> Iterator[tuple[Point, Verdict]]:
        rng, space = random.Random(f"{self.games.seed} {run.number}"), self.space(run.players)
        here, game, _ = space.start(run.spread, rng)
        if game is None:
            return
        yield here, (verdict := self.judge(game))
        energy, least = verdict.energy, dict[tuple[object, ...], float]()
        for _ in range(run.steps - 1):
            draft = space.neighbour(here, rng)
            ceiling = energy - self.objective.temperature * log(1 - rng.random())
            # Most steps are refused, so the same neighbours come up again and again.
            if least.get(values := tuple(draft.point.values.values()), -inf) <= ceiling:
                point, game, _ = space.built(*draft)
                if game is not None:
                    yield point, (verdict := self.judge(game, ceiling))
                    least[values] = verdict.energy
                    here, energy = (point, verdict.energy) if verdict.energy <= ceiling else (here, energy)

    def run(self, run: _Run) -> tuple[int, dict[Hashable, tuple[Score, Point]]]:
        """How many games it has judged, and its best point for each find."""
        keep_sources(self.sources)
        judged, finds, wanted = 0, dict[Hashable, tuple[Score, Point]](), self.objective.wanted
        with suppress(OutOfTime), clock.limit(max(0, clock.remaining() - self.reserve)):
            for point, verdict in self._annealed(run):
                judged += 1
                for key, score in verdict.finds.items():
                    if key not in finds or score < finds[key][0]:
                        finds[key] = score, point
                if wanted and wanted <= finds.keys():
                    break
        return judged, finds


class Hunt:
    """After `run`, the `finds` are confirmed. `unconfirmed` says that the time ended before another was."""

    def __init__(self, games: HuntedGames, objective: Objective) -> None:
        self._games, self._objective = games, objective
        self._hunter = _Hunter(games, objective, min(_MOST_RESERVE, _RESERVE * clock.remaining()))
        self.tried, self.unconfirmed = 0, False
        self.stopped: str | None = None
        self.finds: dict[Hashable, Find] = {}

    def _runs(self) -> Iterator[_Run]:
        """Each number of players in turn, the first time briefly, and then with numbers of another size."""
        games, space = self._games.within, self._hunter.space
        counts = [each for each in games.player_counts if each >= min(2, games.max_players)]
        counts = [each for each in counts if space(each).form_count]
        left = self._games.examples or (_USUAL_EXAMPLES if clock.remaining() == inf else inf)
        longest = min(self._objective.steps, left / (_FEWEST_TURNS * len(counts) or 1))
        among = games.game_class.numbers.among if games.game_class.numbers else ()
        least = int(max(map(size, among), default=0))  # a volume has to hold such sizes
        for number, (turn, players) in enumerate((turn, each) for turn in count() for each in counts or [0]):
            if not players or left <= 0 or clock.remaining() <= self._hunter.reserve:
                self.stopped = OUT_OF_TIME if players and left > 0 else None
                return
            unknowns = len(space(players).addresses) or players**2
            steps = min(longest if turn else longest / 10, _STEPS_FOR_AN_UNKNOWN * unknowns * players, left)
            yield _Run(number, players, least + _SPREADS[turn % len(_SPREADS)], ceil(steps))
            left -= ceil(steps)

    def run(self, pool: Workers) -> None:
        wanted = self._objective.wanted
        sources = {} if pool.executor is None else portable_sources("__main__", FILE_MODULE_PREFIX)
        try:
            for run, (judged, finds) in pool.map(
                attrs.evolve(self._hunter, sources=sources).run, self._runs()
            ):
                self.tried += judged
                for key, (score, point) in sorted(finds.items(), key=lambda find: repr(find[0])):
                    self._consider(key, score, point)
                clock.report(f"{self.tried:,} games; {self._objective.progress(self.finds)}")
                if wanted and wanted <= self.finds.keys():
                    self.stopped = None
                    return
                if not self.tried and run.number >= _EMPTY_RUNS + len(self._games.within.player_counts):
                    break
        except OutOfTime:
            self.stopped = OUT_OF_TIME
        except KeyboardInterrupt:
            self.stopped = INTERRUPTED
        if not self.tried and self.stopped == OUT_OF_TIME:
            raise OutOfTime("out of time before any games were examined")
        if not self.tried and not self.stopped:
            raise NoGame(f"no game was met in {self._games}")

    def _consider(self, key: Hashable, score: Score, point: Point) -> None:
        known = self.finds.get(key)
        if known and (known.score, known.game.player_count) <= (score, point.players):
            return
        self.unconfirmed = True
        score, game = self._shrunk(key, score, point)
        clock.report(f"{self.tried:,} games; confirming one of {game.player_count} players")
        with trying(game := attrs.evolve(game)), clock.finishing():
            evidence = self._objective.evidence(game, key, score)
        if evidence is False:
            raise PluginError(
                f"a shortcut or a declaration is wrong about {game.to_python()}, as the definitions show; "
                "sbcgame verify may say which"
            )
        self.finds[key], self.unconfirmed = Find(score, game, evidence), False

    def _smaller(self, point: Point) -> Iterator[Filled]:
        games, space = self._games.within, self._hunter.space
        if point.players > games.min_players and space(point.players - 1).form_count:
            for rows_only, gone in product((False, True), range(point.players)):
                yield space(point.players - 1).filled(without_player(games.model, point, gone, rows_only))
        yield from map(space(point.players).filled, space(point.players).simpler(point))

    def _shrunk(self, key: Hashable, score: Score, point: Point) -> tuple[Score, Game]:
        """Fewer players, and then smaller numbers, for as long as the find gets no worse."""
        game, seen = self._hunter.space(point.players).filled(point).game, {tuple(point.values.items())}
        assert game is not None
        with suppress(OutOfTime), clock.limit(clock.remaining() * _SHARE_OF_SHRINKING):
            candidates = self._smaller(point)
            while (smaller := next(candidates, None)) and len(seen) < _SHRINKING_GAMES:
                if smaller.game is not None and (values := tuple(smaller.point.values.items())) not in seen:
                    seen.add(values)
                    finds = self._hunter.judge(smaller.game).finds
                    if key in finds and finds[key] <= score:
                        score, game, candidates = finds[key], smaller.game, self._smaller(smaller.point)
        return score, game
