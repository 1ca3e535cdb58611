"""Every game of a model within bounds.

The model's own `family` method lists games only up to symmetries, such as the order of the players. That is
complete only if no part of the question tells such games apart. So `Family` adds back what some part may
need, and its description names whatever it still assumes.
"""

import sys
import warnings
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from functools import cached_property, partial
from itertools import groupby
from typing import Self

import attrs

from sbcgame.clock import tick, ticking
from sbcgame.errors import InputError, PluginError
from sbcgame.extension.bundled import bundled_name
from sbcgame.extension.bundled_parts import bundled_original
from sbcgame.families.bounds import FEWEST, bounds_of, pop_min_players, takes_min_players, terms_of
from sbcgame.families.finite_values import FiniteValues
from sbcgame.families.game_class import EVERY_GAME, GameClass, take_class
from sbcgame.families.left_out import LeftOut
from sbcgame.families.omissions import (
    PLAYER_ORDER,
    declared_omissions,
    model_ignores,
)
from sbcgame.families.orders import (
    generators,
    identity,
    is_a_renaming,
    moves_any,
    moves_go_by_numbers,
    reorderings,
)
from sbcgame.families.overridden import with_needed_bounds
from sbcgame.families.wording import Wording, player_range, settings
from sbcgame.games.allowed import definer, overrides
from sbcgame.games.constraints import Constraints, constraints_for
from sbcgame.games.game import Game, is_refusal
from sbcgame.games.models import new_game
from sbcgame.parameters import Parameters, converted
from sbcgame.parts import Concept, Part, PayoffRule, WelfareFunction
from sbcgame.registry import current_registry


@attrs.frozen(repr=False)
class Family:
    """Every game within the bounds, small ones first. Each iteration makes them afresh.

    `others` are the concepts and filters that the games are for. If one of them, the payoff rule or the
    welfare function says `anonymous=False`, the games come in every distinct order of their players. What
    else the model declares that it leaves out is restored, unless all of them are known to ignore it.
    `moving` is the concept whose moves are followed, if any are.
    """

    model: type[Game]
    payoff: PayoffRule
    welfare: WelfareFunction
    bounds: dict[str, int]
    fixed: Parameters
    others: tuple[Part, ...] = attrs.field(default=(), kw_only=True)
    min_players: int = attrs.field(default=1, kw_only=True)
    game_class: GameClass = attrs.field(default=EVERY_GAME, kw_only=True)
    moving: Concept | None = attrs.field(default=None, kw_only=True)

    def for_parts(self, *parts: Part) -> Self:
        """The family with as many orders, of players or of anything else, as these parts need."""
        return attrs.evolve(self, others=(*self.others, *parts))

    def for_moves(self, concept: Concept) -> Self:
        """The family in every order in which the concept's moves may lead somewhere else."""
        return attrs.evolve(self, moving=concept)

    @property
    def source(self) -> str:
        """The model's method that takes the bounds."""
        return "family"

    @property
    def _listing(self) -> str:
        """The model's method from which the games come."""
        return self._finite_values.method if self._finite_values else self.source

    @property
    def _parts(self) -> tuple[Part, ...]:
        """Every part that will be called on the games."""
        return *self.others, self.payoff, self.welfare, *self.game_class.conditions

    @property
    def every_order(self) -> bool:
        """Whether some part tells players apart, so that each game must come in every order of them."""
        return any(part.anonymous is False for part in self._parts) or self._may_read_the_names

    @property
    def _may_read_the_names(self) -> bool:
        """Whether names are fixed and a user's code may go by them.

        Such code counts as anonymous, but fixed names do not move with the players.
        """
        if self.fixed.get("names") is None:
            return False
        return not (bundled_name(self.model) and all(map(bundled_original, self._parts)))

    @property
    def in_one_order(self) -> bool:
        """Whether a game stands for those that differ from it by the order of the players."""
        return not self.every_order

    @property
    def _may_regroup(self) -> bool:
        """Whether moves are followed that can leave a forbidden coalition behind."""
        given = Constraints(**{n: self.fixed[n] for n in constraints_for(self.model) if n in self.fixed})
        forbids = given.min_members > 1 or overrides(self.model, "allows")
        return self.moving is not None and given.remainder == "free" and forbids

    @cached_property
    def _left_out(self) -> LeftOut:
        return LeftOut(
            self.model, self._listing, self._parts, self.fixed, is_sweep=True, regroups=self._may_regroup
        )

    @property
    def corrections(self) -> list[str]:
        """In words, the games that this family may have and that release 0.3.0 left out of it."""
        found = [f"the games that differ in {omission.what}" for omission in self._left_out.restored]
        if self._may_read_the_names:
            found.append("every order of the players under the given names")
        if self._may_regroup or (self.moving and self.moving.repair):
            found.append("every order of the players where a regrouping or a repair goes by their numbers")
        return found

    @property
    def assumed(self) -> list[str]:
        """The names of the parts that are taken to be anonymous, though they do not say so."""
        if not self.in_one_order:
            return []
        parts = (*self.others, self.payoff, self.welfare)
        names = list(dict.fromkeys(part.name for part in parts if part.anonymous is None))
        if self._model_is_in_doubt:
            names.append(f"the model {self.model.model}")
        return names

    @property
    def _model_is_in_doubt(self) -> bool:
        """Whether the model inherits its list of games, and so may give a player a role that the list
        ignores.
        """
        return self._may_sort_the_players and not model_ignores(self.model, self._listing, PLAYER_ORDER)

    @property
    def _may_sort_the_players(self) -> bool:
        return not (self._finite_values and self._finite_values.lists_every_order)

    @property
    def _declared_anonymous(self) -> list[str]:
        """The names of the user's parts, and of the model, whose word is taken that no order is missed."""
        if not self._may_sort_the_players:
            return []
        names = [part.name for part in self._parts if part.anonymous and not bundled_original(part)]
        declares = declared_omissions(self.model, self._listing) is not None
        if declares and not bundled_name(self.model) and not self._model_is_in_doubt:
            names.append(f"the model {self.model.model}")
        return list(dict.fromkeys(names))

    @property
    def terms(self) -> tuple[object, ...]:
        """What identifies the family in a checkpoint. It omits default bounds, as a release may add some."""
        bounds = self._set_bounds | self._fewest
        return self.model, self.payoff, self.welfare, bounds, self.fixed | self.game_class.terms

    @property
    def _set_bounds(self) -> dict[str, int]:
        """The bounds that differ from their defaults."""
        usual = bounds_of(getattr(self.model, self.source))
        return {name: bound for name, bound in self.bounds.items() if bound != usual.get(name)}

    @cached_property
    def _finite_values(self) -> FiniteValues | None:
        """What makes the games in place of the model's own method, if `among` leaves finitely many."""
        if self.game_class.numbers is None or FEWEST in self.bounds:
            return None
        found = FiniteValues(self.game_class.numbers, self.fixed)
        return found if found.replaces(self.source, self._set_bounds) else None

    @property
    def _player_counts(self) -> range:
        """The numbers of players within the bounds. A fixed per-player parameter leaves at most one."""
        counts = range(self.min_players, self.bounds["max_players"] + 1)
        for only in self._fixed_counts:
            if only not in counts:
                return range(only, only)
            counts = range(only, only + 1)
        return counts

    @property
    def _fewest(self) -> dict[str, int]:
        """`min_players` as a keyword argument, or nothing if it is 1."""
        return {FEWEST: self.min_players} if self.min_players > 1 else {}

    def _is_large_enough(self, member: Parameters) -> bool:
        tick()
        return self._fits(member) and self.build(member).player_count >= self.min_players

    def _from_model(self) -> Iterator[Parameters]:
        """The valid members of the model's own list that have enough players."""
        with self._within_memory():
            if self._finite_values:
                yield from filter(self._is_valid, ticking(self._finite_values.members(self._player_counts)))
            elif not self._fewest or takes_min_players(self.model.family):
                yield from filter(self._is_valid, ticking(self.model.family(**self.bounds, **self._fewest)))
            else:
                members = filter(self._is_valid, ticking(self.model.family(**self.bounds)))
                yield from filter(self._is_large_enough, members)

    def _with_restored(self) -> Iterator[Parameters]:
        """Each game of the model's own list, followed by those that it stands for and that a part needs."""
        for member in self._from_model():
            yield member
            yield from filter(self._is_valid, self._left_out.other_variants(member))

    @cached_property
    def _validates(self) -> bool:
        """Whether the model has a `validate` of a user's, which may refuse games of its list."""
        return not bundled_name(definer(self.model, "validate"))

    def _is_valid(self, member: Parameters) -> bool:
        """Whether the model's `validate` accepts the member. A user's model may narrow an inherited family
        so.
        """
        try:
            if self._validates and self._fits(member):
                self.build(member)
        except InputError as error:
            if is_refusal(error):
                return False
            raise
        return True

    @contextmanager
    def _within_memory(self) -> Iterator[None]:
        """Turn a lack of memory into an `InputError`. A model may make a list as long as a huge bound."""
        try:
            yield
        except (MemoryError, OverflowError) as error:
            if isinstance(error, OverflowError) and max(self.bounds.values(), default=0) <= sys.maxsize:
                raise
            raise InputError(f"there is no room in memory for {self}; lower the bounds") from None

    def members(self) -> Iterator[Parameters]:
        """The games' parameters, which are cheaper to send to a worker than games."""
        may_reorder = self.fixed or self.every_order or (self.moving and self.moving.repair)
        members = self._with_other_orders() if may_reorder else self._with_restored()
        return self._in_the_class(members) if self.game_class else members

    def _in_the_class(self, members: Iterator[Parameters]) -> Iterator[Parameters]:
        """The members that `among` and `such_that` let pass, some perhaps with their players reordered.

        At the end it warns of a number in `among` that the bounds have kept out of every game.
        """
        numbers = self.game_class.numbers
        numbers_met: set[object] = set()
        seen: set[Hashable] = set()
        for member in members:
            game = self.build(member)
            if not self.game_class.has_the_numbers(game):
                continue
            if numbers:
                numbers_met.update(numbers.of(game))
            found = self._meeting_the_conditions(member, game)
            if found is None:
                continue
            if not self.game_class.anonymous:  # the model may list that order too
                key = identity(self.build(found))
                if key in seen:
                    continue
                seen.add(key)
            yield found
        if numbers and numbers_met and not self._finite_values:
            missed = [number for number in numbers.among if number not in numbers_met]
            if missed:
                warnings.warn(f"among has {missed[0]}, but no game within the bounds does", stacklevel=2)

    def _meeting_the_conditions(self, member: Parameters, game: Game) -> Parameters | None:
        """The member if it passes `such_that`, or else one of its renamings that does, or None.

        A listed game stands for all its renamings, so those are tried unless the filters are declared
        anonymous. A user's declaration is spot-checked, and raises `PluginError` if it is false.
        """
        meets = self.game_class.meets_the_conditions
        if meets(game):
            return member
        if self.every_order or (self.game_class.anonymous and self._trusts_the_conditions):
            return None
        if not self.game_class.anonymous:
            if self._finite_values and self._finite_values.lists_every_order:
                return None
            orders = filter(self._is_valid, reorderings(game, self.fixed, partial(is_a_renaming, game)))
            return next((each for each in orders if meets(self.build(each))), None)
        for order in generators(game):
            if not is_a_renaming(game, order):
                continue
            renamed = game.renamed(order)
            if meets(renamed):
                names = " or ".join(each.name for each in self.game_class.conditions)
                raise PluginError(
                    f"the game filter {names} declares anonymous=True, but tells {game!r} from {renamed!r}"
                )
        return None

    @cached_property
    def _trusts_the_conditions(self) -> bool:
        """Whether all the game filters are bundled ones, whose declarations the tests check."""
        return all(bundled_name(each.function) for each in self.game_class.conditions)

    def _with_other_orders(self) -> Iterator[Parameters]:
        """For each number of players the model's own list, and then the other orders; no game twice."""
        seen: set[Hashable] = set()

        def is_new(game: Game) -> bool:
            before = len(seen)
            seen.add(identity(game))
            return len(seen) > before

        listed = filter(self._fits, self._with_restored())
        for _, block in groupby(((m, self.build(m)) for m in listed), lambda pair: pair[1].player_count):
            to_reorder = []
            for member, game in block:
                tick()
                reorder = self._needs_every_order(game)
                # Two members can be one game only by reordering, or if a fixed value replaces theirs.
                may_repeat = reorder or self.fixed.keys() & member.keys()
                if may_repeat and not is_new(game):
                    continue
                yield member
                if reorder:
                    to_reorder.append(member)
            for member in to_reorder:
                yield from (m for m in reorderings(self.build(member), self.fixed) if is_new(self.build(m)))

    def _needs_every_order(self, game: Game) -> bool:
        """Whether a part, a fixed parameter or the followed moves may tell this game from its renamings."""
        if self.every_order or moves_any(game, self.fixed.keys() - {"names", *constraints_for(self.model)}):
            return True
        if self.moving is None or not moves_go_by_numbers(game, self.moving):
            return False
        # A user's model whose `renamed` makes other games keeps to its own list, as the result says.
        return all(is_a_renaming(game, order) for order in generators(game))

    def _counts(self, parameters: Parameters) -> set[int]:
        """The numbers of players that the per-player ones among these parameters have."""
        fields = [f for f in self.model.declared() if f.metadata["per_player"] and f.name in parameters]
        entries = (converted(f, parameters[f.name]) for f in fields)
        return {len(each) for each in entries if each is not None}

    @cached_property
    def _fixed_counts(self) -> set[int]:
        return self._counts(self.fixed)

    def _fits(self, member: Parameters) -> bool:
        """Whether the member has as many players as the fixed per-player parameters, if there are any."""
        if not self._fixed_counts:
            return True
        free = {name: given for name, given in member.items() if name not in self.fixed}
        return self._counts(free) <= self._fixed_counts

    def build(self, member: Parameters) -> Game:
        """The game for one of the `members`."""
        return new_game(self.model, payoff=self.payoff, welfare=self.welfare, **(member | self.fixed))

    def __iter__(self) -> Iterator[Game]:
        return map(self.build, self.members())

    def __len__(self) -> int:
        return sum(1 for _ in self.members())

    @property
    def _description(self) -> str:
        """The games in words, to follow "all" or "a sample of"."""
        numbers = self.game_class.numbers
        if numbers and self._finite_values:
            method = "unknowns"
            bounds = dict(numbers.switches or ())
        else:
            method = self.source
            bounds = {name: bound for name, bound in self.bounds.items() if name != "max_players"}
        players = player_range(self.min_players, self.bounds.get("max_players"))
        text = Wording(self.model, method, bounds, self.game_class, self.fixed).games(players)
        if self._validates:
            text += ", as far as its validate accepts them"
        clauses = [text, settings(self.model, self.fixed, self.payoff, self.welfare)]
        if self.assumed:
            clauses.append(_in_one_order(self.assumed, "assumed"))
        return "; ".join([*clauses, *self._left_out.clauses()])

    def __str__(self) -> str:
        clauses = [f"all {self._description}"]
        if self.every_order:
            clauses.append("in every order of the players")
        elif self._declared_anonymous:
            clauses.append(_in_one_order(self._declared_anonymous, "declared"))
        if self._may_regroup and not self.every_order:
            clauses.append("in every order of the players where those left behind may regroup")
        numbers = self.game_class.numbers
        switches = dict(numbers.switches or ()) if numbers else {}
        return "; ".join([*clauses, *self._left_out.if_undeclared(switches)])

    def __repr__(self) -> str:
        return f"<{self}>"


def _in_one_order(names: list[str], how: str) -> str:
    verb = "is" if len(names) == 1 else "are"
    return f"in one order of the players, as {' and '.join(names)} {verb} {how} anonymous"


def all_games(
    model: type[Game] | str | None,
    /,
    max_players: int,
    *,
    payoff: PayoffRule | str | None = None,
    welfare: WelfareFunction | str | None = None,
    **bounds: object,
) -> Family:
    """Every game of a model within bounds, small ones first.

    model, payoff, welfare: names or objects; None is the default.
    max_players: the most players in a game.
    bounds: `min_players`, the other arguments of the model's `family`, and parameters that are the same in
        all games. Also `among`, the set that the model's numbers come from, and `such_that`, a function of
        a game or the name of a game filter, or a list of those.

    >>> import sbcgame
    >>> [game.sizes for game in sbcgame.all_games("sbc", max_players=2, max_volume=3) if game.volume == 3]
    [(1,), (2,), (1, 1), (2, 1), (2, 2)]
    """
    found = current_registry().model(model)
    given = with_needed_bounds(found, bounds_of(found.family), {"max_players": max_players, **bounds})
    fewest = pop_min_players(found, "family", given)
    game_class = take_class(found, given)
    terms = terms_of(found, bounds_of(found.family), payoff, welfare, given)
    return Family(*terms, min_players=fewest, game_class=game_class)
