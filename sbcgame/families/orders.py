"""Telling games apart, and going through the orders of their players."""

from collections.abc import Callable, Collection, Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import combinations
from types import MethodType

from sbcgame.clock import tick
from sbcgame.errors import InputError
from sbcgame.extension.bundled import bundled_name
from sbcgame.games.allowed import takes
from sbcgame.games.caches import allowed_in
from sbcgame.games.game import Game
from sbcgame.games.models import LabelledGame, SharingGame
from sbcgame.games.symmetry import model_symmetry
from sbcgame.partition import Partition
from sbcgame.parts import Concept


def identity(game: Game) -> Hashable:
    """Equal for games of one family that are the same, however their parameters were written."""
    method = getattr(game, "sweep_identity", None)
    # A member of another form only shares its name with ours.
    standard = method() if isinstance(method, MethodType) and takes(method, 0) else None
    parameters = standard if isinstance(standard, Mapping) else game.parameters
    key = tuple(parameters.items())
    try:
        hash(key)
    except TypeError:
        return repr(parameters)
    return key


def generators(game: Game) -> list[list[int]]:
    """A swap and a rotation of the players, which generate every order."""
    players = list(game.players)
    return [players[1::-1] + players[2:], players[1:] + players[:1]]


def _swapped(game: Game, one: int, other: int) -> list[int]:
    """The players in order, except that these two have traded places."""
    order = list(game.players)
    order[one], order[other] = other, one
    return order


def moves_go_by_numbers(game: Game, concept: Concept) -> bool:
    """Whether, in another order of the players, the same move may take the dynamics somewhere else.

    Those whom a move leaves in a forbidden coalition regroup in the order of their numbers. The bundled
    repairs go by weight, and then by number. Of a user's repair nothing is known, which the result says.
    """
    allowed = allowed_in(game)
    if allowed.free and allowed.remainder_matters:
        return True
    if not bundled_name(concept.repair) or not isinstance(game, SharingGame):
        return False
    class_of = model_symmetry(game).class_of
    for one, other in combinations(game.players, 2):
        if game.weight(one) == game.weight(other) and class_of[one] != class_of[other]:
            with suppress(InputError):  # a user's model need not accept every order
                if identity(game.renamed(_swapped(game, one, other))) != identity(game):
                    return True
    return False


def moves_any(game: Game, names: Collection[str]) -> bool:
    """Whether renaming the players changes one of these parameters."""
    orders = generators(game) if names else []
    return any(getattr(game.renamed(order), n) != getattr(game, n) for order in orders for n in names)


def is_a_renaming(game: Game, order: Sequence[int]) -> bool:
    """Whether `game.renamed(order)` really is the same game, judged by the payoffs of singles and pairs.

    A user's model with a matrix may have left `renamed` at its default, which moves the rows and not the
    columns.
    """
    if bundled_name(type(game)) or isinstance(game, LabelledGame):
        return True
    try:
        renamed = game.renamed(order)
    except InputError:
        return False

    def fate(each: Game, group: Sequence[int]) -> object:
        rest = [[player] for player in game.players if player not in group]
        partition = Partition([group, *rest])
        if each.forbidden(partition):
            return None
        return list(map(each.payoff_values(partition).get, group))

    groups = (*combinations(game.players, 1), *combinations(game.players, 2))
    return all(fate(renamed, group) == fate(game, [order[p] for p in group]) for group in groups)


def reorderings(
    game: Game, fixed: Collection[str], wanted: Callable[[Sequence[int]], bool] = lambda order: True
) -> Iterator[dict[str, object]]:
    """The game's parameters, but for the `fixed` ones, in each `wanted` order of the players.

    Orders that differ only among players with the same parameters count as one. Others may still coincide.
    """
    from sympy.utilities.iterables import multiset_permutations

    def moved(order: list[int]) -> dict[str, object]:
        tick()
        return {name: given for name, given in game.renamed(order).parameters.items() if name not in fixed}

    def twins(one: int, other: int) -> bool:
        return moved(_swapped(game, one, other)) == unmoved

    # The model's `kind` will not do: it may ignore what only a part that is not anonymous reads.
    unmoved = moved(list(game.players))
    classes: dict[int, list[int]] = {}  # the players who are twins, by the first of them
    for player in game.players:
        first_twin = next((first for first in classes if twins(first, player)), player)
        classes.setdefault(first_twin, []).append(player)
    for firsts in multiset_permutations([first for first, alike in classes.items() for _ in alike]):
        unused = {first: iter(alike) for first, alike in classes.items()}
        order = [next(unused[first]) for first in firsts]
        if wanted(order):
            yield moved(order)
