"""The part of a study's time that goes on games beyond those that its proofs and sweeps have reached."""

import attrs

from sbcgame import clock
from sbcgame.studies.tracks import Search, Track
from sbcgame.surveys.families.hunted import HuntedGames
from sbcgame.surveys.search import search

# Proofs get the first players sooner, and the definitions take too long to confirm a find with more.
_FEWEST_PLAYERS, _MOST_PLAYERS = 5, 9
_SHARE_OF_ONE_HUNT, _SHORTEST_HUNT = 0.04, 1.5


class Hunts(Track):
    """They go on beside `track`, which keeps their finds. Unless `eager`, they wait until it misses."""

    def __init__(self, track: Search, eager: bool) -> None:
        super().__init__(f"{track.title}, hunting", "hunt", track.most)
        self._track, self._eager = track, eager
        self.finished, self.players = not hasattr(track.setting.model, "unknowns"), _FEWEST_PLAYERS - 1

    @property
    def _counts(self) -> range:
        return range(max(_FEWEST_PLAYERS, self._track.players + 1), min(self.most, _MOST_PLAYERS) + 1)

    @property
    def wanted(self) -> bool:
        track = self._track
        due = (self._eager or track.misses > 0) and track.wanted and track.players > 2
        return due and bool(self._counts) and not (self.finished or any(map(track.is_final, track.hunted)))

    def deepen(self, players: int, seconds: float) -> bool:
        track, counts = self._track, self._counts
        within = attrs.evolve(track.setting.symbolic(counts[-1]), min_players=counts[0], shared=None)
        games = HuntedGames(within, seed=len(track.hunted), examples=None)
        seconds = max(_SHORTEST_HUNT * 2**self.misses, _SHARE_OF_ONE_HUNT * clock.remaining())
        track.hunted.append(search(track.goal, track.concept, games, time_limit=seconds))
        self.players, self.misses = counts[0] - 1, -1
        return False  # there is always more to try with these players
