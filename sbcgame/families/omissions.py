"""What a model's list of games leaves out by a symmetry, and which parts are known to ignore that."""

import inspect
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeAlias, TypeVar, cast

import attrs

from sbcgame.errors import PluginError, excerpt
from sbcgame.extension.bundled import bundled_name
from sbcgame.extension.ignoring import ignoring, is_known_to_ignore
from sbcgame.games.allowed import definer
from sbcgame.games.game import Game
from sbcgame.parameters import Parameters
from sbcgame.parts import Part

F = TypeVar("F")
Declarer = TypeVar("Declarer", bound=Part | type)
Restore: TypeAlias = Callable[[Parameters], Iterable[Parameters]]

PLAYER_ORDER = "the order of the players"
_DECLARED = "_sbcgame_leaves_out"


@attrs.frozen
class Omission:
    """Of the games that differ only in `what`, one is listed. See `leaves_out` for the other fields."""

    what: str
    parameters: tuple[str, ...]
    restore: Restore | None

    def variants(self, member: Parameters) -> Iterator[Parameters]:
        """The listed game, and then the others that it stands for."""
        assert self.restore is not None
        found = self.restore(dict(member))
        if isinstance(found, dict) or not isinstance(found, Iterable):
            raise self._not_parameters(found)
        yield member
        for changes in found:
            if not isinstance(changes, dict):
                raise self._not_parameters(changes)
            yield member | changes

    def _not_parameters(self, found: object) -> PluginError:
        return PluginError(f"restoring {self.what} must yield dicts of parameters, not {excerpt(found)}")


def leaves_out(
    what: str | None = None, *, parameters: Sequence[str] = (), restore: Restore | None = None
) -> Callable[[F], F]:
    """Declare, on a model's `family` or `unknowns`, that it has one of the games that differ in `what`.

    Repeat it for each symmetry. It promises that nothing else is missing but orders of the players, and that
    neither the model's own code nor a bundled part tells the games apart.

    what: a phrase that results quote after "up to". Without it, only orders of the players are missing.
    parameters: those in which the games differ. If the user fixes them all, nothing is left out.
    restore: `(parameters)` of a listed game, which yields the changed parameters of each game that it stands
        for. A sweep uses it for any part that is not known to ignore `what`. Otherwise, and in a proof, the
        result names that assumption.

    >>> import sbcgame
    >>> @sbcgame.model("two-prizes", payoff="equal")
    ... class TwoPrizes(sbcgame.SharingGame):
    ...     player_count: int = sbcgame.parameter(int, "The number of players.")
    ...     prizes: tuple = sbcgame.parameter(tuple, "A coalition gets the greater.")
    ...     @classmethod
    ...     @leaves_out("the order of the prizes", restore=lambda game: [{"prizes": game["prizes"][::-1]}])
    ...     def family(cls, max_players):
    ...         return [{"player_count": max_players, "prizes": (1, 2)}]
    >>> [game.prizes for game in sbcgame.all_games(TwoPrizes, 2, such_that=lambda game: game.prizes[0] > 1)]
    [(2, 1)]
    """
    if not (what is None or isinstance(what, str)):
        raise PluginError(
            'call leaves_out with a phrase, as in @sbcgame.leaves_out("the order of the rooms")'
        )
    if restore is not None and not (what and callable(restore)):
        raise PluginError("leaves_out: restore is a function of a game's parameters, and needs a phrase")
    names = (parameters,) if isinstance(parameters, str) else tuple(parameters)

    def decorate(method: F) -> F:
        function = _function_of(method)  # it may stand above or below `classmethod`
        if not inspect.isfunction(function):
            raise PluginError(f"leaves_out goes on a model's family or unknowns, not on {excerpt(method)}")
        declared = getattr(function, _DECLARED, ())
        if what:
            declared = (Omission(what, names, restore), *declared)
        setattr(function, _DECLARED, declared)
        return method

    return decorate


def ignores(what: str) -> Callable[[Declarer], Declarer]:
    """Declare that a part, or a subclass of a model, treats alike the games that differ only in `what`.

    It goes above the decorator that makes the part. Sweeps then try one of those games, and say so.

    what: the phrase of the model's `leaves_out`, such as "the order of the machines". Or else "the numbers
        of the labels", for one that treats alike the labels of one `label_kind`.

    >>> import sbcgame
    >>> @ignores("the order of the machines")
    ... @sbcgame.game_filter("unequal", anonymous=True)
    ... def unequal(game):
    ...     return len(set(game.speeds)) > 1
    >>> [game.speeds for game in sbcgame.all_games("load-balancing", 1, max_size=1, such_that=unequal)]
    [(1, 2), (1, 3), (2, 3)]
    """
    if not isinstance(what, str):
        raise PluginError('call ignores with a phrase, as in @sbcgame.ignores("the order of the machines")')

    def decorate(part: Declarer) -> Declarer:
        if isinstance(part, Part):
            return cast(Declarer, attrs.evolve(part, traits=(*part.traits, ignoring(what))))
        if isinstance(part, type) and issubclass(part, Game):
            return cast(Declarer, ignoring(what)(part))
        raise PluginError(f"ignores goes above the decorator of a part or a model, not on {excerpt(part)}")

    return decorate


def _function_of(method: object) -> object:
    return getattr(method, "__func__", method)


def declared_omissions(model: type[Game], method: str) -> tuple[Omission, ...] | None:
    """What the model's method leaves out; None if it is a user's and does not say."""
    function = _function_of(getattr(model, method))
    usual: tuple[Omission, ...] | None = () if bundled_name(function) else None
    return getattr(function, _DECLARED, usual)


def model_ignores(model: type[Game], method: str, what: str) -> bool:
    """Whether the model's own code is known to treat alike the games that differ only in `what`.

    A declaration speaks for the class that makes it. A subclass may read what its base does not.
    """
    if bundled_name(model) or ignoring(what).declared_by(model):
        return True
    return definer(model, method) is model and not bundled_name(_function_of(getattr(model, method)))


def part_ignores(part: Part, what: str) -> bool:
    """Whether the part is known to treat alike the games that differ only in `what`."""
    if what == PLAYER_ORDER:
        return part.anonymous is True or ignoring(what).declared_by(part)
    return is_known_to_ignore(part, what)
