"""A game of the user's model that knows nothing: it asks for each number that code reads off it."""

import inspect
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Any, TypeAlias

from sbcgame.engine.formulas import Reading
from sbcgame.engine.linear_payoffs import numbers_in
from sbcgame.engine.tables import PAYOFF, Quantity
from sbcgame.errors import NotProvable
from sbcgame.games.allowed import declares, takes
from sbcgame.games.caches import caches_of, without_promises
from sbcgame.games.constraints import FIELD, NO_CONSTRAINTS
from sbcgame.games.game import Game
from sbcgame.partition import Coalition

Source: TypeAlias = Callable[[Reading], Any]

_SOURCE = "its source of numbers"  # no attribute can have this name
_KEPT = ("player_count", "names")


def is_coalition(given: tuple[object, ...]) -> bool:
    """Whether the arguments of a method are just one coalition."""
    if len(given) != 1 or type(members := given[0]) is not tuple:
        return False
    return all(type(player) is int for player in members) and list(members) == sorted(set(members))


def _methods(game: Game) -> Iterator[Quantity]:
    """The model's own that take a `coalition` and give a truth or a rational."""
    everyone = tuple(game.players)
    for name, member in inspect.getmembers_static(type(game), inspect.isfunction):
        about = list(inspect.signature(member).parameters)[1:]
        if not hasattr(Game, name) and about == ["coalition"] and takes(getattr(game, name), 1):
            with suppress(Exception):
                kinds = {type(member(game, each)) for each in (everyone[:1], everyone[::2], everyone)}
                if kinds == {bool} or kinds <= {int, Fraction}:
                    yield Quantity("truth" if kinds == {bool} else "number", name)


class StandIns:
    """`trespassed` notes that code wanted what no table can hold, even if it has caught the error."""

    def __init__(self, game: Game) -> None:
        model, self.trespassed = type(game), False
        self._parts = {"payoff_rule": game.payoff_rule, "welfare_function": game.welfare_function}
        self._constraints = game._sbcgame_constraints
        self.methods: dict[Callable[..., object], Callable[..., object]] = {}
        """Those that read a table if they are given a coalition, each with the model's own."""
        self.parameters: dict[str, str] = {}
        members: dict[str, object] = {"pay": _pay, "forbids_more_than": None, "agents": None}
        limited = caches_of(game).allowed.by_model or declares(model, "forbids_more_than")
        self.unlike = {
            "memo",
            "names",
            "forbids_more_than",
            *["label"] * bool(game.names),
            *["most"] * limited,
        }
        """The members of a game and of its `Allowed` in which a stand-in differs from the real thing."""
        for quantity in [*_methods(game), *[Quantity("truth", "allows")] * limited]:
            members[quantity.name] = method = _method(quantity, own := getattr(model, quantity.name))
            self.methods[method] = own
        made_later = [name for name in vars(game) if name.isidentifier() and not hasattr(model, name)]
        for name in {*made_later, *(field.name for field in game.declared())} - {*_KEPT, *self._parts, FIELD}:
            declared = next((field for field in game.declared() if field.name == name), None)
            kind = numbers_in(getattr(game, name))[0] if declared else ""
            self.parameters[name] = (
                kind if declared and declared.metadata["per_player"] != (kind == "scalar") else ""
            )
            members[name] = self._parameter(name)
        self.model: type[Game] = type(model.__name__, (model,), members)

    def _parameter(self, name: str) -> property:
        def read(game: Game) -> object:
            source, players = vars(game)[_SOURCE], game.players
            if not (kind := self.parameters[name]):
                self.trespassed = True
                raise NotProvable(f"it reads the game's {name}, which no table of numbers can hold")
            quantity = Quantity(kind, name)  # type: ignore[arg-type]
            if kind == "scalar":
                return source(Reading(quantity))
            if kind == "list":
                return tuple(source(Reading(quantity, (player,))) for player in players)
            return tuple(tuple(source(Reading(quantity, (b,), a)) for b in players) for a in players)

        return property(read)

    def game(self, players: int, source: Source, group: Coalition | None = None) -> Game:
        """With a `group`, all is allowed, and that is the only one that `breakaways` comes upon."""
        game = object.__new__(self.model)
        fixed = {"player_count": players, "names": None, "externalities": False}
        vars(game).update(self._parts | fixed | {_SOURCE: source, FIELD: self._constraints})
        if group is not None:
            vars(game)[FIELD] = NO_CONSTRAINTS
        without_promises(game)
        if group is not None:
            caches = caches_of(game)
            caches.constrained = caches.allowed.everything = True
            vars(caches.allowed)["coalitions"] = lambda players: iter([group])
        return game


def _pay(game: Game, coalition: Coalition, partition: object) -> list[object]:
    return [vars(game)[_SOURCE](Reading(PAYOFF, coalition, player)) for player in coalition]


def _method(quantity: Quantity, own: Callable[..., object]) -> Callable[..., object]:
    def method(game: Game, *given: Any, **named: object) -> object:
        if named or not is_coalition(given):
            return own(game, *given, **named)
        number = vars(game)[_SOURCE](Reading(quantity, given[0]))
        return number > 0 if quantity.kind == "truth" else number

    return method
