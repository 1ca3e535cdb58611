"""What is known of the moves that each helper yields, and when one helper yields a move of another."""

from collections.abc import Hashable, Iterable
from typing import NamedTuple, Self

import attrs
import z3

from sbcgame.extension.bundled import bundled_name
from sbcgame.extension.bundled_parts import bundled_original
from sbcgame.games.allowed import declares, overrides
from sbcgame.games.definition import Labelling
from sbcgame.games.game import Game
from sbcgame.moves.kinds import breakaways, joint_moves, migrations, regroupings, unilateral_moves
from sbcgame.parts import Function, PayoffRule
from sbcgame.symbolic.formulas.solver import Z3
from sbcgame.translation.theorems.any_move import ROLES, AnyMove


class GameForm(NamedTuple):
    """All that a theorem uses of the games: whether they may have `owners` or `labels`, and whether all
    their payoffs are sure to be `finite` numbers. No small game can show that of a user's code.

    With `promises`, a user's model declares what it forbids, and some helpers skip moves on its word."""

    owners: bool
    labels: bool
    finite: bool
    promises: bool = False

    @classmethod
    def of(cls, model: type[Game], payoff: PayoffRule) -> Self:
        """The form of all games of this model with this payoff rule."""
        owners = overrides(model, "agents") or "agents" in attrs.fields_dict(model)
        bundled = bool(bundled_name(model))
        promises = overrides(model, "allows") and any(
            declares(model, name) and getattr(model, name) not in (None, False)
            for name in ("forbids_more_than", "forbids_supersets")
        )
        finite = bundled and bool(bundled_original(payoff))
        return cls(owners, issubclass(model, Labelling), finite, promises and not bundled)


PLAIN_GAMES = GameForm(owners=False, labels=False, finite=True)


@attrs.frozen
class Helper:
    """A call of a helper such as `migrations`, with its options. `into` stands for the expression given."""

    function: Function
    alone: bool = True
    groups: bool = False
    firing: bool = False
    willing: bool = False
    gaining: bool = False
    largest: int | None = None
    into: Hashable = None

    @property
    def roles(self) -> tuple[str, ...]:
        """The roles that a concept may ask about, as they are sure not to overlap in this helper's moves."""
        if self.function is regroupings:
            return ("movers",)  # all who take part in a regrouping move
        if self.into is not None:
            return ("movers", "hosts")  # `into` may name any groups, and not only coalitions
        return ROLES

    def shape(self, move: AnyMove, form: GameForm) -> Z3:
        """A formula that is true of each move that the helper yields."""
        return z3.And(*self.size_facts(move.sizes.values(), form), self._filter(move))

    def size_facts(self, sizes: Iterable[Z3], form: GameForm) -> list[Z3]:
        """What holds of the numbers of players in the roles. They may be integers, or terms of Z3."""
        movers, hosts, deserted, fired, _ = sizes
        facts = [movers >= 1, (hosts >= 1) | (fired == 0)]
        if not self.firing and self.into is None:
            facts.append(fired == 0)
        if self.largest is not None:
            facts.append(movers <= self.largest)
        if self.function is unilateral_moves and not form.owners:
            facts.append(movers == 1)
            if not form.labels:  # with labels, a player can be alone before and after
                facts.append(hosts + deserted >= 1)
            if not self.alone:
                facts.append(hosts >= 1)
        elif self.function is migrations:
            if not self.groups:
                facts.append(movers == 1)
            if self.into is None and not self.firing:
                facts.append(hosts >= 1)
        elif self.function in (breakaways, regroupings):
            facts.append(hosts == 0)
        return facts

    def yields_too(self, other: "Helper", move: AnyMove, form: GameForm) -> Z3:
        """A condition on a move of the `other` helper, under which this one yields the same `Deviation`."""
        never = move.false, move.false  # SMT-LIB's `or` wants two operands
        return z3.And(self._filter(move), z3.Or(*never, *self._ways(other, move, form)))

    def _filter(self, move: AnyMove) -> Z3:
        """The formula that the move passes the options `largest`, `gaining` and `willing`."""
        tests = [move.true] if self.largest is None else [move.sizes["movers"] <= self.largest]
        if self.gaining or self.willing:
            sign = move.sign(move.gain, "movers")
            objects = sign <= 0 if self.gaining else sign < 0
            tests.append(move.count("movers", objects) == 0)
        return z3.And(move.true, *tests)

    def _tries_every_move(self, form: GameForm) -> bool:
        """Whether the helper skips no move on the word of a model that declares what it forbids."""
        if self.function is unilateral_moves:
            return not (form.owners or form.labels)
        return self.function is migrations and not (self.groups or self.firing)

    def _ways(self, other: "Helper", move: AnyMove, form: GameForm) -> list[Z3]:
        """Conditions, any one of which makes a move of `other` a move of this helper, apart from `_filter`.

        The list need not be complete: a missing way costs a theorem, and never makes a wrong one.
        """
        movers, hosts, _, fired, _ = move.sizes.values()
        mine = self.function
        theirs = other.function
        ways: list[Z3] = []
        if form.promises and self != other and not self._tries_every_move(form):
            return ways
        has_their_options = (
            self.alone >= other.alone and self.groups >= other.groups and self.firing >= other.firing
        )
        if mine is theirs and self.into == other.into and has_their_options:
            ways.append(move.true)
        if mine is joint_moves and theirs is unilateral_moves:
            ways.append(move.true)
        if form.labels or self.roles != ROLES or other.roles != ROLES:
            return ways
        if mine is joint_moves:
            ways.append(fired == 0)
        elif mine is breakaways:
            if theirs is migrations or (theirs is unilateral_moves and not form.owners):
                ways.append(hosts == 0)
        elif mine is migrations or not form.owners:
            single = z3.And(movers == 1, fired == 0)
            fewest_hosts = 1 if mine is migrations or not self.alone else 0
            ways.append(z3.And(single, hosts >= fewest_hosts))
        return ways
