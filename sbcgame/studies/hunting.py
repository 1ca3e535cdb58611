"""The part of a study's time that goes on games beyond those that its proofs and sweeps have reached."""

import attrs

from sbcgame.anytime import Budget
from sbcgame.families.hunted import HuntedGames
from sbcgame.studies.tasks import Search, StudyTask
from sbcgame.surveys.search import search

# Proofs get the first players sooner, and the definitions take too long to confirm a find with more.
_FEWEST_PLAYERS = 5
_MOST_PLAYERS = 9
# Of the time left, and in seconds. Short hunts try more seeds, and long ones get further with each.
_SHARE_OF_ONE_HUNT = 0.04
_SHORTEST_HUNT = 1.5


class Hunts(StudyTask):
    """They go on beside `task`, which keeps their finds. Unless `eager`, they wait until it misses."""

    def __init__(self, task: Search, eager: bool) -> None:
        super().__init__(f"{task.title}, hunting", "hunt", task.most)
        self._task = task
        self._eager = eager
        self.finished = not hasattr(task.setting.model, "unknowns")
        self.players = _FEWEST_PLAYERS - 1

    @property
    def _counts(self) -> range:
        return range(max(_FEWEST_PLAYERS, self._task.players + 1), min(self.most, _MOST_PLAYERS) + 1)

    @property
    def wanted(self) -> bool:
        task = self._task
        due = (self._eager or task.is_stalled) and task.is_unfinished and task.players > 2
        return due and bool(self._counts) and not (self.finished or any(map(task.is_final, task.hunted)))

    def budget(self) -> Budget:
        return Budget(share=_SHARE_OF_ONE_HUNT, at_least=_SHORTEST_HUNT * 2**self.misses)

    def deepen(self, players: int, seconds: float) -> bool:
        """Hunt once more, with a new seed, among more players than the task has settled."""
        task, counts = self._task, self._counts
        within = attrs.evolve(task.setting.symbolic(counts[-1]), min_players=counts[0], shared=None)
        games = HuntedGames(within, seed=len(task.hunted), examples=None)
        task.hunted.append(search(task.goal, task.concept, games, time_limit=seconds))
        self.players = counts[0] - 1
        self.misses = -1  # so that this step does not count as one
        return False  # there is always more to try with these players
