"""Whether the choice of `remainder` decided what a proof found."""

from collections.abc import Callable
from contextlib import suppress
from itertools import permutations
from time import monotonic
from typing import TypeVar

import attrs

from sbcgame import clock
from sbcgame.caching import Cache, cached_per_family
from sbcgame.families.symbolic import SymbolicGames
from sbcgame.games.constraints import Constraints
from sbcgame.results.finding import Finding
from sbcgame.results.graph import ImplicationGraph
from sbcgame.results.proof import INTERRUPTED, remainder_term

R = TypeVar("R", ImplicationGraph, Finding)

# The time for the second proof, by that of the first. More would settle the question more often, and delay an
# answer that is already known.
_LEAST_SECONDS = 10.0
_TIMES_AS_LONG = 3


@cached_per_family
def _under_the_other_remainder(games: SymbolicGames) -> Cache:
    """The cache for proofs under the other remainder, for games that share their work between questions."""
    return {}


def with_remainder(games: SymbolicGames, prove: Callable[[SymbolicGames, bool], R], deadline: float) -> R:
    """The result of `prove(games, True)`, with a remark on whether the choice of `remainder` decided it.

    Where that can matter, `prove(other_games, False)` asks again under the other choice. The result then says
    if that changes the answer, or may.
    """
    start = monotonic()
    result = prove(games, True)
    most = _reach(result)
    if not most or not games.noticed().remainder_matters:
        return result
    free = Constraints(remainder=games.fixed.get("remainder")).remainder == "free"  # type: ignore[arg-type]
    shared = None if games.shared is None else _under_the_other_remainder(games)
    fixed = games.fixed | {"remainder": "allowed" if free else "free"}
    decided = None
    seconds = max(_LEAST_SECONDS, _TIMES_AS_LONG * (monotonic() - start))
    # A model may be unable to pay a coalition that it forbids, so any error leaves the question open.
    with suppress(Exception), clock.until(deadline), clock.limit(seconds):
        if result.stopped != INTERRUPTED:
            other = prove(attrs.evolve(games, max_players=most, fixed=fixed, shared=shared), False)
            if other.stopped == INTERRUPTED:
                result = attrs.evolve(result, stopped=INTERRUPTED)
            decided = _differ(result, other)
    domain = result.domain + remainder_term(free, decided)
    return attrs.evolve(result, domain=domain, remainder_decided=bool(decided))


def _answers(result: R) -> dict[object, object]:
    """What the result has settled for each number of players: a price, or whether each claim holds."""
    if isinstance(result, Finding) and result.goal in ("anarchy", "stability"):
        return {case.players: case.value for case in result.by_players if case.exact}
    if isinstance(result, Finding):
        claims = {(): (result.proved_up_to, result.game)}
    else:
        examples = {pair: result.counterexample(*pair) for pair in permutations(result.concepts, 2)}
        claims = {p: (result.proved_up_to(*p), found and found.game) for p, found in examples.items()}
    answers: dict[object, object] = {}
    most = _reach(result)
    for claim, (proved, game) in claims.items():
        answers |= {(claim, players): True for players in range(1, proved + 1)}
        if game:
            answers |= {(claim, players): False for players in range(game.player_count, most + 1)}
    return answers


def _reach(result: R) -> int:
    """The greatest number of players about which the result says anything."""
    if isinstance(result, Finding):
        found = result.game.player_count if result.game else 0
        return max([result.proved_up_to, found, *(case.players for case in result.by_players)])
    return max([0, *(n for *_, n in result.proved), *(c.game.player_count for c in result.counterexamples)])


def _differ(result: R, other: R) -> bool | None:
    """Whether the two results contradict each other. None if they have not settled enough to tell."""
    own = _answers(result)
    others = _answers(other)
    if any(own[key] != others[key] for key in own.keys() & others.keys()):
        return True
    inexact = isinstance(result, Finding) and not all(case.exact for case in result.by_players)
    if own.keys() <= others.keys() and not inexact:
        return False
    return None
