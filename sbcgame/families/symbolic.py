"""All games of a model up to a number of players, with any real parameters."""

import inspect
from collections.abc import Iterator
from typing import Any, NoReturn

import attrs

from sbcgame.caching import Cache, cached_per_family, use_cache
from sbcgame.errors import InputError, NotProvable, unknown_name
from sbcgame.extension.bundled import bundled_name
from sbcgame.extension.registry import current_registry
from sbcgame.families.game_class import (
    EVERY_GAME,
    GameClass,
    class_terms_of,
    take_class,
    whole_option,
)
from sbcgame.families.game_class import switches_of as switches_of
from sbcgame.families.left_out import LeftOut
from sbcgame.families.overridden import with_needed_bounds
from sbcgame.families.wording import Wording, player_range, settings
from sbcgame.games.allowed import definer
from sbcgame.games.constraints import constraints_for
from sbcgame.games.game import Game
from sbcgame.parameters import Parameters
from sbcgame.parts import Part, PayoffRule, WelfareFunction

_MOST_PLAYERS = 64  # far beyond any proof, and one game of unknowns still fits the memory
SWEEP_INSTEAD = "a sweep over all_games or random_games, or without --prove, can still try it"


class Noticed:
    """What the proofs about some games have noticed on their way."""

    remainder_matters = False
    """Whether in some of the games a move can leave a forbidden coalition behind."""


@attrs.frozen(slots=False, repr=False)
class SymbolicGames:
    """What `symbolic_games` returns. `compare` and `search` prove things about it; it cannot be listed."""

    model: type[Game]
    payoff: PayoffRule
    welfare: WelfareFunction
    min_players: int
    max_players: int
    switches: dict[str, int]
    fixed: Parameters
    shared: Cache | None = attrs.field(default=None, eq=False)
    """Where formulas and answers are kept, if not with these games alone. A question works on a copy of the
    games, as the parts may read other values by the next one; only a study and the kit share their work."""
    game_class: GameClass = attrs.field(default=EVERY_GAME, kw_only=True)

    def __attrs_post_init__(self) -> None:
        if self.shared is not None:
            use_cache(self, self.shared)

    @property
    def terms(self) -> tuple[object, ...]:
        """What identifies these games of the model in a checkpoint, the same in every release.

        Switches that a bundled model has gained since the first are keyword-only, and left out at their
        defaults.
        """
        declared = inspect.signature(_declaration(self.model)).parameters.values()
        bundled = bundled_name(definer(self.model, "unknowns"))
        later = {(p.name, p.default) for p in declared if bundled and p.kind is p.KEYWORD_ONLY}
        switches = dict(switch for switch in self.switches.items() if switch not in later)
        return self.payoff, self.welfare, switches, self.fixed | self.game_class.terms

    @property
    def player_counts(self) -> range:
        return range(self.min_players, self.max_players + 1)

    @cached_per_family
    def noticed(self) -> Noticed:
        return Noticed()

    def __getstate__(self) -> Parameters:
        return attrs.asdict(self, recurse=False) | {"shared": None}

    def __iter__(self) -> Iterator[Game]:
        raise InputError("symbolic games cannot be listed; give them to compare or search, or use all_games")

    def __str__(self) -> str:
        return self.described_for()

    def described_for(self, *parts: Part) -> str:
        """The games in words, with what a result about these concepts and filters must assume of them."""
        most = self.max_players if 1 < self.min_players == self.max_players else None
        wording = Wording(self.model, "unknowns", self.switches, self.game_class, self.fixed)
        text = wording.games(player_range(self.min_players, most))
        if not bundled_name(definer(self.model, "validate")):
            text += ", as far as its validate accepts them"
        clauses = [f"all {text}", settings(self.model, self.fixed, self.payoff, self.welfare)]
        parts = (*parts, self.payoff, self.welfare, *self.game_class.conditions)
        left_out = LeftOut(self.model, "unknowns", parts, self.fixed, is_sweep=False)
        return "; ".join([*clauses, *left_out.clauses(), *left_out.if_undeclared(self.switches)])

    def __repr__(self) -> str:
        return f"<up to {self.max_players} players: {self}>"


def _declaration(model: type[Game]) -> Any:
    return getattr(model, "unknowns", None)


def _unknown_switch(model: type[Game], name: str) -> NoReturn:
    """Raise the error for an argument that `symbolic_games` does not take."""
    if name in inspect.signature(model.family).parameters:
        raise InputError(f"{name} is a bound for sweeps; a proof covers all values, so leave it out")
    raise unknown_name(
        f"{model.model} switch",
        name,
        [*switches_of(model), *(f.name for f in model.declared()), *class_terms_of(model)],
    )


def symbolic_games(
    model: str | type[Game] | None,
    /,
    max_players: int,
    *,
    min_players: int = 1,
    payoff: str | PayoffRule | None = None,
    welfare: str | WelfareFunction | None = None,
    **switches: object,
) -> SymbolicGames:
    """Every game of `model` with `min_players` to `max_players` players and any real parameters.

    Given these, `compare` and `search` prove their answers. `payoff` and `welfare` are as for `new_game`.
    `switches` are the model's, such as `symmetric=1`; a parameter given here is the same in all games.
    `among` and `such_that` keep to a class of games, as in `all_games`.

    >>> import sbcgame
    >>> graph = sbcgame.compare(["fne3", "msne"], sbcgame.symbolic_games("sbc", max_players=5))
    >>> graph.proved_up_to("fne3", "msne"), graph.counterexample("fne3", "msne").game.player_count
    (4, 5)
    """
    registry = current_registry()
    found: type[Game] = registry.model(model)
    if not inspect.ismethod(_declaration(found)):
        raise NotProvable(f"the model {found.model} declares no unknowns; {SWEEP_INSTEAD}")
    switches = with_needed_bounds(found, switches_of(found), switches)
    game_class = take_class(found, switches)
    known = switches_of(found)
    parameters = [field.name for field in found.declared()]
    common = constraints_for(found).keys() - inspect.signature(found.family).parameters.keys()
    for name in switches.keys() - {*known, *parameters, *common}:
        _unknown_switch(found, name)
    most = whole_option("max_players", max_players, 1, _MOST_PLAYERS)
    return SymbolicGames(
        found,
        registry.get("payoff rule", payoff or found.default_payoff),
        registry.get("welfare function", welfare or found.default_welfare),
        whole_option("min_players", min_players, 1, most),
        most,
        {name: whole_option(name, switches.get(name, usual)) for name, usual in known.items()},
        {name: given for name, given in switches.items() if name not in known},
        game_class=game_class,
    )
