"""A game of the user's model that knows nothing: it asks for each number that code reads off it.

It belongs to a subclass of the model, in which the payoffs, the parameters and the methods of one coalition
come from a source. The source gives unknowns to the tracer, and plain or recorded numbers to the checks.
"""

import inspect
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Any, TypeAlias

from sbcgame.analysis.recorded_game import numbers_in
from sbcgame.engine.formulas import Reading
from sbcgame.engine.tables import PAYOFF, Quantity
from sbcgame.errors import NotProvable
from sbcgame.exact import Symbolic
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
    if len(given) != 1:
        return False
    members = given[0]
    if type(members) is not tuple or not all(type(player) is int for player in members):
        return False
    return list(members) == sorted(set(members))


def _methods(game: Game) -> Iterator[Quantity]:
    """The model's own methods that take a `coalition` and give a truth or a rational.

    Their types are guessed from three coalitions. A cell of another type is left to the definition.
    """
    everyone = tuple(game.players)
    for name, member in inspect.getmembers_static(type(game), inspect.isfunction):
        about = list(inspect.signature(member).parameters)[1:]
        if hasattr(Game, name) or about != ["coalition"] or not takes(getattr(game, name), 1):
            continue
        with suppress(Exception):
            types = {type(member(game, each)) for each in (everyone[:1], everyone[::2], everyone)}
            if types == {bool}:
                yield Quantity("truth", name)
            elif types == {Fraction}:
                yield Quantity("fraction", name)
            elif types <= {int, Fraction}:
                yield Quantity("number", name)


def _parameter_kind(game: Game, name: str) -> str:
    """Whether the attribute is a "scalar", or a "list" or "matrix" with entries for each player; else ""."""
    for field in game.declared():
        if field.name == name:
            kind = numbers_in(getattr(game, name))[0]
            if field.metadata["per_player"] != (kind == "scalar"):
                return kind
    return ""


class StandIns:
    """Makes the stand-in games for one model, payoff rule, welfare function and set of constraints."""

    def __init__(self, game: Game) -> None:
        """Subclass the game's model. The game itself shows which methods and parameters tables can hold."""
        model = type(game)
        self._parts = {"payoff_rule": game.payoff_rule, "welfare_function": game.welfare_function}
        self._constraints = game._sbcgame_constraints
        self.trespassed = False
        """Whether code has wanted what no table can hold, even if it has caught the error."""
        self.methods: dict[Callable[..., object], Callable[..., object]] = {}
        """Those that read a table if they are given a coalition, each with the model's own."""
        self.parameters: dict[str, str] = {}
        """The kind of each attribute of the game, which is "" if no table can hold it."""
        self.unlike = {"memo", "names", "forbids_more_than"}
        """The members of a game and of its `Allowed` in which a stand-in differs from the real thing."""
        self.has_names = bool(game.names)

        quantities = list(_methods(game))
        if caches_of(game).allowed.by_model or declares(model, "forbids_more_than"):
            self.unlike.add("most")
            quantities.append(Quantity("truth", "allows"))
        members: dict[str, object] = {"pay": _pay, "forbids_more_than": None, "agents": None}
        for quantity in quantities:
            own = getattr(model, quantity.name)
            method = members[quantity.name] = _method(quantity, own)
            self.methods[method] = own

        attributes = {name for name in vars(game) if name.isidentifier() and not hasattr(model, name)}
        attributes.update(field.name for field in game.declared())
        for name in attributes - {*_KEPT, *self._parts, FIELD}:
            self.parameters[name] = _parameter_kind(game, name)
            members[name] = self._parameter(name)
        self.model: type[Game] = type(model.__name__, (model,), members)

    def _parameter(self, name: str) -> property:
        def read(game: Game) -> object:
            source = vars(game)[_SOURCE]
            players = game.players
            kind = self.parameters[name]
            if not kind:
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
        """A stand-in that takes its numbers from `source`.

        With a `group`, all is allowed, and that is the only one that `breakaways` comes upon.
        """
        game = object.__new__(self.model)
        constraints = self._constraints if group is None else NO_CONSTRAINTS
        vars(game).update(self._parts, player_count=players, names=None, externalities=False)
        vars(game).update({_SOURCE: source, FIELD: constraints})
        without_promises(game)
        if group is not None:
            caches = caches_of(game)
            caches.constrained = caches.allowed.everything = True
            vars(caches.allowed)["coalitions"] = lambda players: iter([group])
        return game


def _pay(game: Game, coalition: Coalition, partition: object) -> list[object]:
    return [vars(game)[_SOURCE](Reading(PAYOFF, coalition, player)) for player in coalition]


def _method(quantity: Quantity, own: Callable[..., object]) -> Callable[..., object]:
    """A method that reads a table if it is given just a coalition, and else is the model's `own`."""

    def method(game: Game, *given: Any, **named: object) -> object:
        if named or not is_coalition(given):
            return own(game, *given, **named)
        number = vars(game)[_SOURCE](Reading(quantity, given[0]))
        if quantity.kind == "truth":
            return number > 0
        if quantity.kind == "fraction":
            return number.mapped(Fraction) if isinstance(number, Symbolic) else Fraction(number)
        return number

    return method
