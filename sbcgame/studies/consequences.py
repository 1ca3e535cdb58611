"""What follows from a study's findings, so that none of its statements denies or understates another.

The questions run out of time in any order, so these steps are taken once all have stopped.

Proofs carry over by these rules, each for as many players as all its premises cover:
- A potential shows that moves never cycle, and may show existence and a price of stability of 1.
- A game's price of stability is no worse than its price of anarchy, and is defined when that is.
- Implications are transitive. If A => B, then B has an equilibrium where A has one. A's price of anarchy is
  no worse than B's. B's price of stability is no worse than A's, where A has an equilibrium.

Examples carry over too, and the plain definition judges each anew. Every game that was found is put to every
question that is open for it: a small one always, and a large one while there is time. A large one that the
rules above say must serve is put to that question whatever the time.

That no cycle gives existence needs no rule: see `Search.is_waiting`.
"""

import random
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import permutations

import attrs

from sbcgame import clock
from sbcgame.analysis.dynamics import follow, usual_start
from sbcgame.analysis.partitions import partitions
from sbcgame.analysis.question import Question
from sbcgame.games.game import Game
from sbcgame.planner.prices import prices
from sbcgame.studies.facts import Bound, ConceptFacts, PriceFacts, Witness
from sbcgame.studies.neighbours import Neighbours
from sbcgame.studies.tasks import Search
from sbcgame.surveys.sweeps.improving_paths import ImprovingPaths

# A game of so many players has 15 partitions, and is examined even after the time limit. More would make a
# report more complete on a busy machine, and later.
_SMALL = 4
# A game without an equilibrium whose first path gets stuck has all its paths searched, up to so many players.
_PLAYERS_FOR_ALL_PATHS = 7


class Consequences:
    """`facts` has what is known about each concept that was searched. Make it once the tasks have stopped."""

    def __init__(self, searches: Sequence[Search], neighbours: Neighbours) -> None:
        by_concept: dict[str, dict[str, Search]] = {}
        for task in searches:
            by_concept.setdefault(task.concept.name, {})[task.goal] = task
        self.facts = {name: ConceptFacts(tasks) for name, tasks in by_concept.items()}
        self._neighbours = neighbours
        self._done: set[tuple[object, ...]] = set()
        self._carry_proofs()

    def examine_all(self) -> None:
        """Put every example to every open question, the smallest first, while the time lasts."""
        for game in self._games():
            if clock.remaining() > 0:
                self._examine(game)

    def finish(self) -> None:
        """Draw what a report must not leave out. Call it with the time limit lifted."""
        for game in self._games():
            if game.player_count <= _SMALL:
                self._examine(game)
        for stronger, weaker, players in self._implications():
            self._carry_examples_up(stronger, weaker, players)
        for facts in self.facts.values():
            self._carry_bad_equilibria(facts.stability, facts)
            self._carry_to_a_cycle(facts)
        for stronger, weaker, players in self._implications():
            self._carry_bad_equilibria(stronger.anarchy, weaker, players)

    def _implications(self) -> Iterator[tuple[ConceptFacts, ConceptFacts, int]]:
        """Each premise and conclusion, with the most players for which the implication is proved."""
        for premise, conclusion in permutations(self.facts, 2):
            players = self._neighbours.proved.get((premise, conclusion), 0)
            if players:
                yield self.facts[premise], self.facts[conclusion], players

    # Proofs

    def _carry_proofs(self) -> None:
        """Pass what is proved on from question to question, until nothing more follows."""
        self._neighbours.join_proofs()
        for facts in self.facts.values():
            _carry_potentials(facts)
        progress = True
        while progress:
            gains = [_carry_between_prices(facts) for facts in self.facts.values()]
            gains += [_carry_along(*implication) for implication in self._implications()]
            progress = any(gains)

    # Examples

    def _games(self) -> list[Game]:
        """The examples of all questions, the smallest first."""
        games = self._neighbours.example_games()
        for facts in self.facts.values():
            games += [claim.game for claim in (facts.existence, facts.convergence) if claim.game is not None]
            games += facts.anarchy.records() + facts.stability.records()
        return sorted(dict.fromkeys(games), key=lambda game: game.player_count)

    def _once(self, step: Callable[[ConceptFacts, Game], None], facts: ConceptFacts, game: Game) -> None:
        """Take the step unless it has been taken. One that the time limit cuts short may be taken again."""
        if (step, facts, game) in self._done:
            return
        # If a user's code fails in this game, the game is no example. The searches report their own errors.
        with suppress(Exception):
            step(facts, game)
            self._done.add((step, facts, game))

    def _examine(self, game: Game) -> None:
        """Put to this `game`, once, each question about each concept that it might still settle."""
        for facts in self.facts.values():
            settled = all(price.row(game.player_count).exact for price in (facts.anarchy, facts.stability))
            if facts.existence.is_open_for(game) or not settled:
                self._once(_find_equilibria, facts, game)
            if facts.convergence.is_open_for(game):
                self._once(_find_cycle, facts, game)
            self._once(self._compare_concepts, facts, game)

    def _compare_concepts(self, facts: ConceptFacts, game: Game) -> None:
        """The partitions that a report shows may also tell concepts apart."""
        if not self._neighbours.is_open_for(game):
            return
        shown = []
        for price in (facts.anarchy, facts.stability):
            if game in price.values:
                shown += [outcome.partition for outcome in price.witness(game)]
        if facts.convergence.run is not None and facts.convergence.game == game:
            shown += facts.convergence.run.partitions
        if facts.existence.game == game and game.player_count <= _SMALL:
            shown += partitions(game)  # whichever is stable under another concept refutes an implication
        for partition in shown:
            self._neighbours.try_on_all(game, partition)

    def _carry_examples_up(self, stronger: ConceptFacts, weaker: ConceptFacts, players: int) -> None:
        """Where the weaker concept has no equilibrium, or no good one, neither has the stronger."""
        barren = weaker.existence.game
        if barren is not None and barren.player_count <= players and stronger.existence.is_open_for(barren):
            self._once(_find_equilibria, stronger, barren)
        for game in weaker.stability.records():
            known = stronger.stability.row(game.player_count).value
            is_worse = stronger.stability.is_worse(weaker.stability.values[game], known)
            if game.player_count <= players and is_worse:
                self._once(_find_equilibria, stronger, game)

    def _carry_bad_equilibria(self, source: PriceFacts, to: ConceptFacts, players: int | None = None) -> None:
        """Any equilibrium shows that the price of anarchy is at least as bad as its own ratio."""
        for game in source.records():
            value = source.values[game]
            if players is not None and game.player_count > players:
                continue
            if not to.anarchy.is_worse(value, to.anarchy.row(game.player_count).value):
                continue
            with suppress(Exception):  # as in `_once`
                equilibrium, optimum = source.witness(game)
                if Question(game, to.concept, False).holds_by_definition(equilibrium.partition):
                    unproven = attrs.evolve(equilibrium, goal="worst", concept=to.concept.name, bound=None)
                    to.anarchy.add(game, value, Witness(unproven, optimum))

    def _carry_to_a_cycle(self, facts: ConceptFacts) -> None:
        """Without an equilibrium, moves go on until they cycle, unless they come to a dead end."""
        game = facts.existence.game
        if game is None or not facts.convergence.is_open_for(game):
            return
        self._once(_follow_into_a_cycle, facts, game)
        if facts.convergence.is_open_for(game) and game.player_count <= _PLAYERS_FOR_ALL_PATHS:
            self._once(_find_cycle, facts, game)


def _carry_potentials(facts: ConceptFacts) -> None:
    """A potential that one search has proved answers the others too."""
    proofs = [found for task in facts.searches.values() for found in task.proofs]
    for potential in [found.potential for found in proofs if found.potential is not None]:
        for claim in (facts.existence, facts.convergence):
            players = potential.settles(claim.task.goal)
            claim.prove(players, potential.reason(claim.task.goal, players))
        players = potential.optimal_up_to
        facts.stability.prove(players, Bound(1, potential.reason("stability", players)))


def _carry_between_prices(facts: ConceptFacts) -> bool:
    """Carry bounds from either price of a concept to the other, and say whether any was new."""
    gains = []
    for players, bound in facts.anarchy.bounds.items():
        gains.append(facts.stability.prove(players, Bound(bound.price, "by the price of anarchy")))
    for players, bound in facts.stability.bounds.items():
        if bound.price is None:
            gains.append(facts.anarchy.prove(players, Bound(None, "by the price of stability")))
    return any(gains)


def _carry_along(stronger: ConceptFacts, weaker: ConceptFacts, players: int) -> bool:
    """Carry proofs along an implication that holds up to so many players, and say whether any was new."""
    reason = f"by {stronger.concept.name} => {weaker.concept.name}"
    with_equilibria = min(players, stronger.existence.proved_up_to)
    gains = [weaker.existence.prove(with_equilibria, reason)]
    for count, bound in weaker.anarchy.bounds.items():
        gains.append(stronger.anarchy.prove(min(count, players), Bound(bound.price, reason)))
    for count, bound in stronger.stability.bounds.items():
        gains.append(weaker.stability.prove(min(count, with_equilibria), Bound(bound.price, reason)))
    return any(gains)


def _find_equilibria(facts: ConceptFacts, game: Game) -> None:
    """Settle whether the game has an equilibrium, and both its prices."""
    with clock.finishing():
        found = prices(game, facts.concept, shortcuts=False)
    facts.anarchy.add_prices(game, found)
    facts.stability.add_prices(game, found)
    if found.exists is False and next(partitions(game), None) is not None:
        facts.existence.refute(game)


def _find_cycle(facts: ConceptFacts, game: Game) -> None:
    run = ImprovingPaths(Question.about(game, facts.concept, False), None, False).longest()
    if run is not None and run.cycle:
        facts.convergence.refute(game, run)


def _follow_into_a_cycle(facts: ConceptFacts, game: Game) -> None:
    """Follow improving moves from the usual start, and note the cycle if they run into one."""
    question = Question.about(game, facts.concept, False)
    start = usual_start(question)
    if start is not None:
        run = follow(question, start, "first", random.Random(0), None)
        if run.cycle:
            facts.convergence.refute(game, run)
