"""The function `growth`."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import islice
from typing import get_args

import attrs

from sbcgame import clock
from sbcgame.errors import InputError, OutOfTime, excerpt, unknown_name
from sbcgame.exact import whole
from sbcgame.explaining import without_repeats
from sbcgame.families.hunted import HuntedGames
from sbcgame.games.game import Game
from sbcgame.limits import MAX_PLAYERS
from sbcgame.parts import Concept
from sbcgame.progress import shows_progress
from sbcgame.registry import current_registry
from sbcgame.results.growth.members import GrowthGoal, Member, conjecture_about
from sbcgame.results.growth.result import Growth
from sbcgame.results.proof import INTERRUPTED, OUT_OF_TIME
from sbcgame.surveys.growth.describing import with_checked_pattern
from sbcgame.surveys.growth.finding import FamilySearch
from sbcgame.surveys.growth.linear_families import FamilySpace, LinearFamily
from sbcgame.surveys.growth.measuring import Measure, computed_members
from sbcgame.surveys.methods import Interrupted, Where, filter_from
from sbcgame.text import counted

_USUAL_MEMBERS = range(2, 11)
_MOST_MEMBERS = 1000
# So many members of a found family are made in any case, as its description is read off them.
_DESCRIBED_MEMBERS = 14
_SHARE_OF_THE_SEARCH = 0.7  # where the members of the found family are then computed at given ks


@shows_progress
@without_repeats()
def growth(
    goal: GrowthGoal,
    concept: Concept | str,
    family: Callable[[int], Game] | HuntedGames,
    ks: Iterable[int] | None = None,
    *,
    where: Where = None,
    best_response: bool = False,
    shortcuts: bool = True,
    time_limit: float | None = None,
) -> Growth:
    """Compute a price or the longest path in each member of a family, and conjecture a formula and a limit.

    goal: the price of "anarchy" or "stability", or "longest-path".
    concept: a name or an object.
    family: a function from k to a game; or `hunted_games`, among which it searches for the worst family.
    ks: the members to compute. By default 2 to 10 of a given family, and as many as it tested of a found one.
    time_limit: seconds. The members that they leave open are marked.

    The other arguments are those of `search`.

    >>> import sbcgame
    >>> def family(k):
    ...     return sbcgame.new_game("sbc", sizes=[2 * k - 1, 2] * 2 * k, volume=2 * k)
    >>> found = sbcgame.growth("stability", "sne", family, range(2, 8))
    >>> found.formula, found.limit
    ((k + 2)/(2*k), 1/2)
    """
    if goal not in get_args(GrowthGoal):
        raise unknown_name("goal", goal, get_args(GrowthGoal))
    if goal != "longest-path" and (where is not None or best_response):
        raise InputError(f"a filter and best responses apply to paths, not to {goal}")
    chosen = current_registry().get("concept", concept)
    measure = Measure(goal, chosen, filter_from(where), best_response, shortcuts)
    indices = None if ks is None else _indices(ks)
    with clock.limit(time_limit):
        if isinstance(family, HuntedGames):
            found = _of_a_hunt(measure, family, indices)
        elif callable(family):
            found = _of_a_family(measure, family, indices or _USUAL_MEMBERS)
            if found.stopped != INTERRUPTED:
                found = with_checked_pattern(found, family)
        else:
            raise InputError(f"expected a function from k to a game, or hunted_games, not {excerpt(family)}")
    if found.stopped == INTERRUPTED:
        raise Interrupted(found)
    if time_limit is None and clock.remaining() == 0:  # whoever set an outer limit is to hear of it
        raise OutOfTime("out of time before the growth was computed")
    return found


def _indices(ks: Iterable[int]) -> list[int]:
    if not isinstance(ks, Iterable) or isinstance(ks, str):
        raise InputError(f"ks must be whole numbers, such as range(2, 11), not {excerpt(ks)}")
    given = list(islice(ks, _MOST_MEMBERS + 1))
    if not 1 <= len(given) <= _MOST_MEMBERS:
        raise InputError(f"ks must have from 1 to {_MOST_MEMBERS:,} numbers")
    try:
        return sorted(set(map(whole, given)))
    except InputError as error:
        raise InputError(f"ks: {error}") from None


def _of_a_family(measure: Measure, family: Callable[[int], Game], ks: Sequence[int]) -> Growth:
    by_index = {k: Member(measure.goal, k, None, "out of time") for k in ks}
    stopped = None
    try:
        for member in computed_members(measure, family, ks):
            by_index[member.k] = member
    except KeyboardInterrupt:
        stopped = INTERRUPTED
    members = tuple(by_index.values())
    if not stopped and any(member.is_open for member in members):
        stopped = OUT_OF_TIME
    notes = tuple(measure.notes(members[0].game))
    fit = conjecture_about(members)
    return Growth(
        measure.goal, measure.concept.name, members, fit, notes=notes, stopped=stopped, function=family
    )


def _of_a_hunt(measure: Measure, games: HuntedGames, ks: Sequence[int] | None) -> Growth:
    if ks and ks[0] < 1:
        raise InputError("the members of a found family are numbered from 1")
    with clock.limit(clock.remaining() * (_SHARE_OF_THE_SEARCH if ks else 1)):
        search = FamilySearch(games, measure)
        search.run()
    assert search.best is not None
    family = partial(_member_of, search.space, search.best.family)
    members = {member.k: member for member in search.best.members}
    stopped = search.stopped
    further = [k for k in ks or () if k not in members or members[k].is_open]
    if further and stopped != INTERRUPTED:
        more = _of_a_family(measure, family, further)
        members |= {member.k: member for member in more.members}
        stopped = more.stopped or stopped
    ordered = tuple(members[k] for k in sorted(members))
    with clock.lifted():
        described = tuple((k, family(k)) for k in range(1, _DESCRIBED_MEMBERS + 1) if k not in members)
    notes = list(measure.notes(ordered[0].game))
    if search.judge.cut_off:
        notes.append(f"Time cut off {counted(search.judge.cut_off, 'further game')}.")
    found = Growth(
        measure.goal,
        measure.concept.name,
        ordered,
        conjecture_about(ordered),
        domain=str(attrs.evolve(games, kinds=search.space.kinds)),
        games=search.judge.games - search.judge.cut_off,
        notes=tuple(notes),
        stopped=stopped,
        further_games=described,
        function=family,
    )
    with clock.lifted():
        return with_checked_pattern(found, family)


def _member_of(space: FamilySpace, family: LinearFamily, k: int) -> Game:
    if k < 1:
        raise InputError("the members of a found family are numbered from 1")
    if family.players.at(k) > MAX_PLAYERS:
        raise InputError(f"member {k} has more than {MAX_PLAYERS:,} players, the limit")
    game = space.game(family, k)
    if game is None:
        raise InputError(f"member {k} of the family is not among the games of the hunt")
    return game
