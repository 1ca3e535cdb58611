"""Checks of declared implications. Those about one set of games go through it together."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from time import monotonic
from typing import TypeAlias

import attrs

from sbcgame import clock
from sbcgame.analysis.question import applies
from sbcgame.errors import InputError, NotProvable
from sbcgame.families.bounds import has_own
from sbcgame.families.family import Family, all_games
from sbcgame.families.game_class import class_terms_of
from sbcgame.families.orders import identity
from sbcgame.families.symbolic import switches_of, symbolic_games
from sbcgame.games.constraints import constraints_for
from sbcgame.games.game import Game
from sbcgame.parameters import Parameters
from sbcgame.parts import Concept
from sbcgame.registry import current_registry
from sbcgame.results.graph import Counterexample
from sbcgame.surveys.compare import compare, proved_pairs
from sbcgame.testing.case import Case

Pair: TypeAlias = tuple[Concept, Concept]

# A false implication may fail on very few games, and `compare` is cheap beside the other checks.
_FAMILY_GAMES_PER_EXAMPLE = 50
_BATCH = 100  # games for one call of `compare`; a refuted claim is dropped only between batches
# A proof for more players, or with more time, would say more and keep the plugin's author waiting.
_PROVED_PLAYERS = 5
_SECONDS_FOR_A_PROOF = 5


def declared(concept: Concept) -> list[Pair]:
    """The implications that the concept declares, each as its premise and its conclusion."""
    pairs = [(concept, other) for other in concept.implies] + [(o, concept) for o in concept.implied_by]
    get = current_registry().get
    return [(get("concept", premise), get("concept", conclusion)) for premise, conclusion in pairs]


@attrs.define(eq=False)
class Claim:
    """An implication, the number of `games` that upheld it, and the players up to which it is `proved`."""

    pair: Pair
    sample: Sequence[Case]
    games: int = 0
    proved: int = 0
    proved_for_all: bool = False
    failure: str | None = None

    @property
    def title(self) -> str:
        return f"{self.pair[0].name} implies {self.pair[1].name}"

    def fits(self, game: Game) -> bool:
        return all(applies(side, game) for side in self.pair)


def prove(claims: Sequence[Claim], model: type[Game], players: int, terms: Parameters) -> None:
    """Prove or refute each claim for all real parameters, with few players, and note that in the claim.

    A claim whose parts cannot be followed for a proof is left as it is. The proofs share their formulas.
    `terms` are the user's arguments, of which those are used that a symbolic family knows.
    """
    own = (*(field.name for field in model.declared()), *class_terms_of(model))
    known = terms.keys() & {"payoff", "welfare", *switches_of(model), *own, *constraints_for(model)}
    try:
        games = symbolic_games(model, min(players, _PROVED_PLAYERS), **{name: terms[name] for name in known})
    except (NotProvable, InputError):
        return
    games = attrs.evolve(games, shared={})
    begun = monotonic()
    for count, claim in enumerate(claims, 1):
        # Each proof also gets the time that the earlier ones have left.
        seconds = max(_SECONDS_FOR_A_PROOF, begun + count * _SECONDS_FOR_A_PROOF - monotonic())
        clock.tick()
        clock.report(f"proving that {claim.title}")
        with suppress(NotProvable, InputError):  # the latter where a concept is for some of the games only
            graph = proved_pairs(games, claim.pair, [(0, 1)], seconds)
            found = graph.counterexample(*claim.pair)
            if found:
                claim.failure = f"refuted by {found.to_python()}"
            else:
                claim.proved = graph.proved_up_to(*claim.pair)
                claim.proved_for_all = graph.proved_for_all(*claim.pair)


def _smallest(family: Family, concepts: Sequence[Concept], count: int) -> Iterator[Game]:
    """The family's first `count` games, and as many again with the players in every order.

    The second lot comes only if some part does not declare itself anonymous. Alone, it would use up `count`
    on games of few players.
    """
    yield from islice(family, count)
    parts = (*concepts, family.payoff, family.welfare)
    doubted = [attrs.evolve(part, anonymous=False) for part in parts if not part.anonymous]
    if doubted:
        yield from islice(family.for_parts(*doubted), count)


def try_on_family(
    claims: Sequence[Claim], model: type[Game], players: int, examples: int, terms: Parameters
) -> None:
    """Look for counterexamples among the model's smallest games, and note the outcome in each claim.

    Games that a proof covers only check that proof against the definitions. So with k claims, only every k-th
    of those is tried, and a whole plugin costs about what one claim does.
    """
    if not has_own(model, "family"):
        return
    try:
        family = all_games(model, players, **terms)
        concepts = list(chain.from_iterable(claim.pair for claim in claims))
        listed = _smallest(family, concepts, min(examples * _FAMILY_GAMES_PER_EXAMPLE, sys.maxsize))
        games = list({identity(game): game for game in listed}.values())
    except InputError:  # the family may not know the sample's bounds
        return
    sampled = {claim: {identity(case.game) for case in claim.sample} for claim in claims}
    stride = len(claims)
    open_claims = list(claims)
    for start in range(0, len(games), _BATCH):
        clock.report(f"implications, {start:,} games")
        shares: dict[tuple[Claim, ...], list[Game]] = {}  # the games, by the claims that want them
        for at, game in enumerate(games[start : start + _BATCH], start):
            due = (claim for claim in open_claims if game.player_count > claim.proved or at % stride == 0)
            wanting = tuple(claim for claim in due if claim.fits(game))
            if wanting:
                shares.setdefault(wanting, []).append(game)
        for wanting, batch in shares.items():
            sides = dict.fromkeys(side for claim in wanting for side in claim.pair)
            graph = compare(sides, batch)
            identities = set(map(identity, batch))
            for claim in wanting:
                claim.games += len(identities - sampled[claim])
                if claim not in open_claims:
                    continue
                found = graph.counterexample(*claim.pair)
                if found:
                    claim.failure = f"refuted by {found.to_python()}"
                    open_claims.remove(claim)


def try_on_sample(claim: Claim) -> None:
    """Look for a counterexample in the claim's sample, whose stable partitions are known by now."""
    premise, conclusion = claim.pair
    for case in claim.sample:
        clock.tick()
        if claim.fits(case.game):
            claim.games += 1
            against = sorted(case.stable(premise) - case.stable(conclusion), key=case.partitions.index)
            if against:
                found = Counterexample(premise.name, conclusion.name, case.game, against[0])
                claim.failure = claim.failure or f"refuted by {found.to_python()}"
                return
    if not claim.games and not claim.failure:
        claim.failure = "no game was tried to which both apply; name a model that has both"
