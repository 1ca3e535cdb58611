"""A deviation: who moves, which coalitions they form, and what that does to each player."""

from collections.abc import Iterable
from functools import cached_property
from itertools import chain
from typing import cast

import attrs

from sbcgame.errors import InputError
from sbcgame.exact import Sympy, Value, to_sympy, to_text
from sbcgame.exact.extended import difference
from sbcgame.games.caches import caches_of
from sbcgame.games.game import ABSENT_PAYOFF, Game
from sbcgame.partition import Coalition, Fragment, Labelled, Partition, in_order, with_members
from sbcgame.text import listed


def _group(players: int | Iterable[int]) -> Coalition:
    return (players,) if isinstance(players, int) else tuple(sorted(set(players)))


def _coalitions(formed: Iterable[Iterable[int]]) -> tuple[Coalition, ...]:
    try:
        return in_order(formed)
    except TypeError:
        raise InputError("a deviation's formed is a list of coalitions, such as [[0, 3]]") from None


@attrs.frozen(slots=False, repr=False)
class Deviation:
    """`movers` choose to form the coalitions `formed`. Everyone outside those stays where they were.

    Where one owner has several players, "gains" and "loses" speak of the owner's total.

    `origin` is the partition of `game` that they start from.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[3, 1, 1], volume=4)
    >>> move = Deviation(game, "0,1|2", movers=2, formed=[[0, 2]])
    >>> move.hosts, move.fired, move.gain(2), move.result
    ((0,), (1,), 1/4, Partition([[0, 2], [1]]))
    """

    game: Game
    origin: Partition
    movers: Coalition = attrs.field(converter=_group)
    formed: tuple[Coalition, ...] = attrs.field(converter=_coalitions)

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.origin, Partition):
            object.__setattr__(self, "origin", self.game.partition(self.origin))
        members = list(chain.from_iterable(self.formed))
        if not self.movers or not members:
            raise InputError("a deviation needs movers and a coalition that they form")
        if len(set(members)) < len(members):
            raise InputError(f"a deviation puts a player into two coalitions: {self.formed}")
        for player in (*self.movers, *members):
            if player not in self.game.players:
                raise InputError(f"unknown player {player!r} in a deviation")
        if self.origin.labelled:
            object.__setattr__(self, "formed", tuple(map(self._with_label, self.formed)))

    def _with_label(self, coalition: Coalition) -> Coalition:
        """Movers who join the members of one coalition take its label."""
        if type(coalition) is Labelled:
            if coalition.label not in range(caches_of(self.game).allowed.labels):
                raise InputError(f"unknown label {coalition.label!r} in a deviation")
            return coalition
        joined = self._broken(player for player in coalition if player not in self.movers)
        if len(joined) != 1:
            raise InputError(
                f"the coalitions of the model {self.game.model} have labels, and a deviation forms "
                f"{self.game.describe(coalition)} without one; see sbcgame.partition.Labelled"
            )
        return with_members(joined[0], coalition)

    @cached_property
    def result(self) -> Partition:
        """The partition afterwards."""
        members = set(chain.from_iterable(self.formed))
        coalitions = list(self.formed)
        for coalition in self.origin.coalitions:
            if members.isdisjoint(coalition):
                coalitions.append(coalition)
            elif not members.issuperset(coalition):
                coalitions.append(with_members(coalition, set(coalition) - members))
        return type(self.origin).from_sorted(sorted(coalitions))

    @property
    def changed(self) -> tuple[Coalition, ...]:
        """The coalitions formed, then what remains of those that they drew on."""
        remains = (self._without_formed(coalition) for coalition in self._broken())
        return (*self.formed, *filter(None, remains))

    @property
    def members(self) -> Coalition:
        """Everyone in the coalitions formed: movers and hosts."""
        if len(self.formed) == 1:
            return tuple(self.formed[0])
        return tuple(sorted(chain(*self.formed)))

    @property
    def hosts(self) -> Coalition:
        """Those whom the movers join."""
        movers = set(self.movers)
        return tuple(player for player in self.members if player not in movers)

    @property
    def fired(self) -> Coalition:
        """The hosts' former partners who are left out of the coalitions formed."""
        return self._partners_left(self.hosts)

    @property
    def deserted(self) -> Coalition:
        """The movers' former partners who stay behind."""
        return self._partners_left(self.movers)

    @property
    def feasible(self) -> bool:
        """Whether the result is allowed. With `remainder="free"`, what is left behind need not be."""
        allowed = caches_of(self.game).allowed
        allows = self.game.allows
        if allowed.everything:
            return True
        # Most moves fail on a coalition formed, which is the cheaper test.
        if not all(map(allows, self.formed)):
            return False
        if allowed.remainder_matters and not allowed.free and not all(map(allows, self.changed)):
            return False
        if allowed.separable:
            return True
        count = len(self.result)
        if allowed.free:  # those who are left in a forbidden coalition have yet to find a place
            count -= len([left for left in self.changed if not allows(left)])
        return count <= allowed.most_coalitions and allowed.by_rule(self.result)

    def benefits(self, players: int | Iterable[int]) -> bool:
        """Whether every one of them strictly gains."""
        for player in (players,) if isinstance(players, int) else players:
            before, after = before_and_after(self, player)
            if not after > before:
                return False
        return True

    def benefits_any(self, players: int | Iterable[int]) -> bool:
        """Whether at least one of them strictly gains."""
        return any(map(self.benefits, _group(players)))

    def harms(self, players: int | Iterable[int]) -> bool:
        """Whether at least one of them strictly loses."""
        for player in (players,) if isinstance(players, int) else players:
            before, after = before_and_after(self, player)
            if after < before:
                return True
        return False

    def gain(self, player: int) -> Sympy:
        """After minus before, as a sympy number; of tuples, entry by entry."""
        before, after = before_and_after(self, player)
        return to_sympy(difference(after, before))

    def change(self, player: int) -> tuple[Value, Value]:
        """The player's payoff, or its owner's total, before and after."""
        return before_and_after(self, player)

    @property
    def payoffs_before(self) -> tuple[Sympy, ...]:
        return self.game.payoffs(self.origin)

    @property
    def payoffs_after(self) -> tuple[Sympy, ...]:
        paid = self.game.payoff_values(self.result)  # a free remainder need not be allowed
        return tuple(to_sympy(paid.get(player, ABSENT_PAYOFF)) for player in self.game.players)

    def _broken(self, players: Iterable[int] | None = None) -> list[Coalition]:
        """The coalitions that these players were in, each once; by default those of all `members`."""
        homes = map(self.origin.coalition_of, self.members if players is None else players)
        return list({home[0]: home for home in homes}.values())

    def _without_formed(self, coalition: Coalition) -> Coalition:
        """What remains of a coalition of the origin."""
        members = set(self.members)
        left = tuple([player for player in coalition if player not in members])
        return left if type(coalition) is tuple else Labelled(left, cast(Labelled, coalition).label)

    def _partners_left(self, players: Coalition) -> Coalition:
        return _group(chain.from_iterable(map(self._without_formed, self._broken(players))))

    def __str__(self) -> str:
        """One sentence: who moves where, whom they fire, and the payoffs."""
        game = self.game

        def coalitions(several: Iterable[Coalition]) -> str:
            return listed(list(several), game.describe, most=6)

        def verb(stem: str) -> str:
            return f"{stem}s" if len(self.movers) == 1 else stem

        def noun(stem: str, count: int) -> str:
            return stem if count == 1 else f"{stem}s"

        def change(player: int) -> str:
            who = game.label(player) if game.names else f"player {player}"
            before, after = before_and_after(self, player)
            return f"{who} goes from {to_text(before)} to {to_text(after)}"

        actions = [f"{verb('leave')} {coalitions(self._broken(self.movers))}"]
        if self.hosts and len(self.formed) == 1:
            actions.append(f"{verb('join')} {coalitions(self._broken(self.hosts))}")
        if self.fired:
            actions.append(f"{verb('fire')} {listed(self.fired, game.label)}")
        who = f"{noun('player', len(self.movers))} {listed(self.movers, game.label)}"
        formed = f"{noun(game.coalition_noun, len(self.formed))} {coalitions(self.formed)}"
        paid = "owners' totals" if game.agents else "payoffs"
        changes = listed([*self.movers, *self.hosts], change)
        return f"{who} {', '.join(actions)} and {verb('form')} the {formed}; {paid}: {changes}"

    def __repr__(self) -> str:
        return f"<Deviation: {self}>"


def before_and_after(move: Deviation, player: int) -> tuple[Value, Value]:
    """The player's payoff, or its owner's total."""
    game = move.game
    caches = caches_of(game)
    if not caches.local:
        return _totals(move, caches.agent_of.get(player, (player,)))
    # This is the hottest loop of a plain search, so `homes` is spelled out, and the cache is read directly.
    old = move.origin.coalition_of(player)
    for new in move.formed:
        if player in new:
            break
    else:
        new = move._without_formed(old)
    before = caches.paid.get(old) or game.coalition_values(old)
    after = caches.paid.get(new) or game.coalition_values(new)
    return before[player], after[player]


def _totals(move: Deviation, players: Coalition) -> tuple[Value, Value]:
    """The sum of the players' payoffs before the move and after it. In a fragment, of those who are there."""
    game = move.game
    origin = move.origin
    # Mostly a payoff depends on the player's own coalition alone, and the partition afterwards is not needed.
    result = None
    if game.externalities or type(game).coalition_values is not Game.coalition_values:
        result = move.result
    elif type(origin) is Fragment:
        players = tuple(filter(origin.players.__contains__, players))
    before = []
    after = []
    for player in players:
        old, new = homes(move, player)
        before.append(game.coalition_values(old, origin)[player])
        after.append(game.coalition_values(new, result)[player])
    return _total(before), _total(after)


def _total(payoffs: list[Value]) -> Value:
    """As `sum`, but without adding a fraction to zero, which takes as long as any other addition."""
    if not payoffs:
        return 0
    return sum(payoffs[1:], start=payoffs[0])


def homes(move: Deviation, player: int) -> tuple[Coalition, Coalition]:
    """The player's coalition before the move and after it."""
    old = move.origin.coalition_of(player)
    for new in move.formed:
        if player in new:
            return old, new
    return old, move._without_formed(old)


def trusted(game: Game, origin: Partition, movers: Coalition, formed: tuple[Coalition, ...]) -> Deviation:
    """A deviation from values that are in order already, without the checks: the helpers make millions."""
    move = object.__new__(Deviation)
    fields = move.__dict__
    fields["game"] = game
    fields["origin"] = origin
    fields["movers"] = movers
    fields["formed"] = formed
    return move
