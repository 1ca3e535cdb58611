"""What a potential settles of a search for a cycle, for no equilibrium or for the price of stability."""

import attrs

from sbcgame.proofs.locality import CHECKED_PLAYERS
from sbcgame.proofs.potentials.search import PotentialSearch, prover_for
from sbcgame.proofs.query_runner import QueryRunner
from sbcgame.results.finding import Finding, Goal


class PotentialFirst:
    """Call `take` before a search's own proof, and `added_to` on its result."""

    def __init__(self, goal: Goal) -> None:
        self._goal = goal
        self._skipped = 0
        self._search: PotentialSearch | None = None

    def take(self, runner: QueryRunner) -> int:
        """Look for a potential, and return the players up to which the search has nothing left to do.

        A potential that holds for only a few players explains nothing, and is dropped.
        """
        games = runner.prover.games
        (concept,) = runner.prover.concepts
        priced = self._goal == "stability"
        if self._goal == "anarchy" or (priced and concept.requires):
            return 0
        search = PotentialSearch(runner.beside(prover_for(games, concept)), existence=self._goal != "cycle")
        self._search = search
        search.settle_in_passing(only_welfare=priced)
        players = search.finding().settles(self._goal)
        if players == games.max_players or players > CHECKED_PLAYERS:
            self._skipped = players
        return self._skipped

    def added_to(self, finding: Finding) -> Finding:
        """The finding with the potential as its reason, where the proof rests on it or it got further.

        So too where time ran out before the potential had got far.
        """
        if self._search is None or finding.proof is None or (self._goal == "stability" and not finding):
            return finding
        potential = self._search.finding()
        players = potential.settles(self._goal)
        is_ahead = players > finding.proved_up_to and not finding
        is_short = potential.proved_up_to < finding.proof.max_players and players == potential.proved_up_to
        was_cut_short = is_short and players > 2 and not self._search.is_refuted
        if not (is_ahead or self._skipped or was_cut_short):
            return finding
        return attrs.evolve(
            finding,
            proved_up_to=players if is_ahead else finding.proved_up_to,
            proof=finding.proof.joined(potential.proof, players),
            potential=potential,
        )
