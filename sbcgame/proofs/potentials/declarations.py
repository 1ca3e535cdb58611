"""Which partitions may stand for the others in a proof about moves.

`anonymous` and `locality` promise something of a concept's stable partitions, and an honest concept may still
yield only its first move. So where the moves fail a check, the proof does without, and nobody is blamed.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from sbcgame.games.caches import caches_of
from sbcgame.games.models import LabelledGame
from sbcgame.partition import Partition
from sbcgame.proofs.locality import (
    CHECKED_PLAYERS,
    WHOLE_PLAYERS,
    agree,
    defined_at,
    entails,
    failed_checks,
    fragments_of,
    has_independent_coalitions,
    passes_check,
    probes,
)
from sbcgame.proofs.potentials.candidates import Candidate
from sbcgame.proofs.potentials.formulas import changes, is_finite, moves_at, one_of_each_kind
from sbcgame.proofs.potentials.prover import Potentials, is_declared_local
from sbcgame.symbolic.formulas.logic import FALSE, Formula
from sbcgame.text import listed
from sbcgame.translation.game_tracer import partitions_in
from sbcgame.translation.space import Space


class Declarations:
    """The checks that let shapes, or pairs of coalitions, stand for all partitions in one candidate's proof.

    `_movers` names the user's parts that decide the moves, and `_judges` those that decide the candidate.
    """

    def __init__(self, prover: Potentials, candidate: Candidate) -> None:
        self.prover = prover
        self.candidate = candidate
        self.concept = prover.concepts[0]
        self._movers = prover.users_own(self.concept, prover.games.payoff)
        self._judges = prover.users_own(*candidate.parts, prover.games.payoff)

    def allow_shapes(self, players: int) -> bool:
        """Whether one partition of each shape may stand for all with so many players."""
        prover = self.prover
        candidate = self.candidate
        declared = candidate.anonymous and all(part.anonymous for part in prover.parts)
        return (
            players > CHECKED_PLAYERS
            and declared
            and not issubclass(prover.games.model, LabelledGame)
            and all(space.exchanges is not None for space in prover.spaces(players))
            and self._passes(self._moves_are_anonymous, self.concept, self._movers, players, CHECKED_PLAYERS)
            and (
                not self._judges
                or self._passes(self._judges_alike, candidate, self._judges, players, CHECKED_PLAYERS)
            )
        )

    def allow_pairs(self, players: int) -> bool:
        """Whether one or two coalitions may stand for a partition, given that shapes may.

        With a requirement they may not: it may take a third coalition to show that a repair is needed.
        """
        return (
            players > WHOLE_PLAYERS
            and self.candidate.local
            and self.concept.locality == "pairs"
            and self.concept.requires is None
            and all(map(has_independent_coalitions, self.prover.spaces(players)))
            and self.concept not in failed_checks(self.prover.games)
            and self._passes(self._moves_are_local, self.concept, self._movers, players, WHOLE_PLAYERS)
            and self._is_blind_to_the_rest(players)
        )

    def _is_blind_to_the_rest(self, players: int) -> bool:
        """Whether the coalitions that a move leaves alone cannot hide its gain, as an infinite term would.

        The bundled candidates that are no sums count or sort, and so they can bear infinite values.
        """
        may_add = self.candidate.summands or is_declared_local(self.candidate)
        return not may_add or all(is_finite(space, self.candidate) for space in self.prover.spaces(players))

    def failed(self, shapes: bool, pairs: bool) -> int | None:
        """If a check behind the use of `shapes` or `pairs` has failed, the most players for which a proof
        stands.

        None if none has failed.
        """
        used: list[object] = []
        if shapes:
            used.append((self._moves_are_anonymous.__name__, self.concept, self.concept))
            used.append((self._judges_alike.__name__, self.concept, self.candidate))
        if pairs:
            used.append((self._moves_are_local.__name__, self.concept, self.concept))
        failed = failed_checks(self.prover.games)
        return min((failed[each] for each in used if each in failed), default=None)

    def assumed(self, shapes: bool, pairs: bool) -> list[str]:
        """In words, what a proof that used `shapes` or `pairs` assumes of the user's code.

        What it takes for granted of the moves goes beyond what the concept declares, so that is spelt out.
        """
        judges = [name for name in self._judges if name not in self._movers]
        local = [part.name for part in self.candidate.parts] if is_declared_local(self.candidate) else []
        moves = f"that no move under {listed(self._movers)} depends on"
        terms = [
            (shapes and self._movers, CHECKED_PLAYERS, f"{moves} the players' numbers"),
            (shapes and judges, CHECKED_PLAYERS, f"the anonymity of {listed(judges)}"),
            (shapes and local, CHECKED_PLAYERS, f"the locality of {listed(local)}"),
            (pairs and self._movers, WHOLE_PLAYERS, f"{moves} a third coalition"),
        ]
        return [f"beyond {players} players, assuming {what}" for used, players, what in terms if used]

    def _passes(
        self, check: Callable[[Space], bool], about: object, users: list[str], players: int, without: int
    ) -> bool:
        """Whether `check` holds in every space of up to so many `players`. Each outcome is remembered.

        `about` is the concept or the candidate that is checked. `users` names the user's code in it; without
        any, only the fewest players are checked. A proof about up to `without` players does not need the
        check.
        """
        games = self.prover.games
        name = (check.__name__, self.concept, about)
        fewest = max(games.min_players, CHECKED_PLAYERS)

        def holds(count: int) -> bool:
            return all(map(check, self.prover.spaces(count)))

        return name not in failed_checks(games) and all(
            passes_check(games, name, count, partial(holds, count), without, self._promise(check))
            for count in range(fewest, (players if users else fewest) + 1)
        )

    def _promise(self, check: Callable[[Space], bool]) -> str:
        """What a check is about, in words."""
        if check == self._judges_alike:
            potential = f"the potential {self.candidate.name}{defined_at(self.candidate.parts[0])}"
            return f"{potential} is as anonymous and as local as it declares"
        moves = f"no move of the concept {self.concept.name}{defined_at(self.concept)}"
        if check == self._moves_are_local:
            return f"{moves} depends on a third coalition"
        return f"{moves} depends on the players' numbers"

    def _moves_are_anonymous(self, space: Space) -> bool:
        """Whether a renamed partition of a renamed game has the same moves, renamed."""
        for origin, places, way in _renamings(space):
            own, other = (
                moves_at(space, self.concept, each) for each in (origin, origin.renamed(places.index))
            )
            back = {result.renamed(places.__getitem__): there for result, there in other.results.items()}
            twins = [(own.admissible, other.admissible), (own.objected, other.objected)]
            twins += [(own.results.get(each, FALSE), back.get(each, FALSE)) for each in own.results | back]
            if not all(agree(space, a, space.logic.renamed(b, way)) for a, b in twins):
                return False
        return space.exchanges is not None

    def _judges_alike(self, space: Space) -> bool:
        """Whether the candidate's verdict on a move is the same after a renaming, and by the pieces."""
        rising = partial(self.prover.rising, space, self.candidate)
        by_pieces = self.candidate.local and caches_of(space.game).local
        for origin, places, way in _renamings(space):
            results = moves_at(space, self.concept, origin).results
            for result in results if space.players <= CHECKED_PLAYERS else one_of_each_kind(origin, results):
                renamed = origin.renamed(places.index), result.renamed(places.index)
                there = moves_at(space, self.concept, renamed[0]).results.get(renamed[1], FALSE)
                own = rising(origin, result, results[result], by_pieces)
                twins = [space.logic.renamed(rising(*renamed, there, by_pieces), way)]
                if by_pieces and is_declared_local(self.candidate):
                    twins.append(rising(origin, result, results[result], False))
                if not all(agree(space, own, twin) for twin in twins):
                    return False
        return True

    def _moves_are_local(self, space: Space) -> bool:
        """Whether each move, and each objection, is also one of one or two coalitions by themselves."""
        for origin in probes(space.players):
            offers: dict[tuple[Partition, Partition], list[Formula]] = {}
            pieces = {each: moves_at(space, self.concept, each) for each in fragments_of(origin)}
            for fragment, moves in pieces.items():
                for result, there in moves.results.items():
                    offers.setdefault(changes(fragment, result), []).append(there)
            whole = moves_at(space, self.concept, origin)
            needs = [
                (there, offers.get(changes(origin, result), [])) for result, there in whole.results.items()
            ]
            needs.append((whole.objected, [moves.objected for moves in pieces.values()]))
            if not all(entails(space, there, space.logic.any(ways)) for there, ways in needs):
                return False
        return True


def _renamings(space: Space) -> Iterator[tuple[Partition, Sequence[int], Sequence[int]]]:
    """Partitions, each with a new order of the players and that of the unknowns: all exchanges of
    neighbours, which make up every renaming, or with many players a few orders drawn at random."""
    if space.exchanges is None:
        return
    if space.players > CHECKED_PLAYERS:
        yield from ((origin, *space.random_order(str(origin))) for origin in probes(space.players))
        return
    for origin in partitions_in(space.game):
        for at, way in enumerate(space.exchanges):
            yield origin, [*range(at), at + 1, at, *range(at + 2, space.players)], way
