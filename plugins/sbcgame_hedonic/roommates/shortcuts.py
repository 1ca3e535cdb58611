"""The core of a roommates game is its stable matchings; with ties, the weakly stable ones."""

import random
from collections.abc import Iterator

import sbcgame
from sbcgame import NoEquilibrium, Partition
from sbcgame.clock import ticking
from sbcgame.parts import ANY
from sbcgame_hedonic.roommates.irving import stable_partners
from sbcgame_hedonic.roommates.model import Roommates, acquaintances, partner_rank
from sbcgame_hedonic.roommates.ties import weakly_stable_partners

# Up to here the definition is quicker than starting the solver, and it keeps a start's welfare if it can.
_FEW_PLAYERS = 8
# Random ways to break the ties that get a run of Irving's algorithm, before the slower integer program.
_TIE_BREAKS = 20
_NOBODY = -1  # a partner who is on no list


@sbcgame.shortcut(
    "solve",
    model=Roommates,
    payoff=partner_rank,
    welfare=ANY,
    concept="core",
    constraints=["min_members", "max_members", "remainder"],
)
def solve(game: Roommates, start: Partition | None) -> Partition:
    """A stable matching, by Irving's algorithm or, where ties defeat that, by an integer program.

    Raises NoEquilibrium if there is none. NotImplemented leaves to the general search the constraints that
    this cannot handle, and small games that have a start or hard ties.
    """
    allowed = sbcgame.allowed_in(game)
    few = game.player_count <= _FEW_PLAYERS
    in_pairs = allowed.least == 2 and allowed.free and game.player_count % 2 == 0
    if allowed.most < 2 or (allowed.least > 1 and not in_pairs) or (start is not None and few):
        return NotImplemented  # type: ignore[no-any-return]
    if start is not None and sbcgame.check(game, start, "core").stable:
        return start
    scores = possible_partners(game, alone=not in_pairs)
    # A partner who is exactly as good as living alone, which scores 0, is a tie too.
    tied = any(len({0, *row.values()}) <= len(row) for row in scores)
    partners = None
    for lists in _strict_lists(scores, tied):
        partners = stable_partners(lists)
        if partners is not None:
            break
    if partners is None and tied:
        if few:
            return NotImplemented  # type: ignore[no-any-return]
        partners = weakly_stable_partners(scores, [game.kind(player) for player in game.players])
    if partners is None:
        raise NoEquilibrium("no core equilibrium exists in this game")
    rooms = {frozenset(room) for room in enumerate(partners)}
    if in_pairs:
        single = [player for player, partner in enumerate(partners) if player == partner]
        return Partition(
            [*(room for room in rooms if len(room) == 2), *zip(single[::2], single[1::2], strict=True)]
        )
    return Partition(rooms)


def possible_partners(game: Roommates, alone: bool = True) -> list[dict[int, int]]:
    """For each player, best first and with their scores, those with whom neither would rather be alone.

    Unless `alone` is allowed, it stands for living with somebody unlisted. Those left alone can then share
    rooms in any way.
    """
    rows = []
    for player, others in enumerate(ticking(acquaintances(game))):
        floor = 0 if alone else game.score(player, _NOBODY)
        rows.append({other: score for other in others if (score := game.score(player, other) - floor) >= 0})
    return [
        {
            other: row[other]
            for other in sorted(row, key=row.__getitem__, reverse=True)
            if player in rows[other]
        }
        for player, row in enumerate(ticking(rows))
    ]


def _strict_lists(scores: list[dict[int, int]], tied: bool) -> Iterator[list[list[int]]]:
    """Ways to break the ties. What is stable in one of them is stable with the ties too."""
    rng = random.Random(0)
    for _ in range(_TIE_BREAKS if tied else 1):
        yield _without_ties(scores, rng)
    if tied:  # a pair that one of the two likes no better than living alone can be left out
        keen = [{p: s for p, s in row.items() if s and scores[p][one]} for one, row in enumerate(scores)]
        yield _without_ties(keen, rng)


def _without_ties(scores: list[dict[int, int]], rng: random.Random) -> list[list[int]]:
    """Each player's partners, best first, with ties in a random order."""
    return [sorted(row, key=lambda other: (-row[other], rng.random())) for row in ticking(scores)]
