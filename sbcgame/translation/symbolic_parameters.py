"""A model's parameters with unknowns in them: nested lists and dicts whose leaves are numbers or terms."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import product

import attrs

from sbcgame.exact import Number, Symbolic
from sbcgame.families.template import leaves
from sbcgame.games.game import Game
from sbcgame.parameters import Parameters, converted
from sbcgame.symbolic.tracing.values import Term, Traced


def filled(thing: Traced, value_of: Callable[[Traced], Traced]) -> Traced:
    """With tuples for lists, and `value_of` each stand-in in its place."""
    if isinstance(thing, Mapping):
        return {key: filled(entry, value_of) for key, entry in thing.items()}
    if isinstance(thing, list | tuple):
        return tuple([filled(entry, value_of) for entry in thing])
    return value_of(thing) if isinstance(thing, Symbolic) else thing


def symbolic_game(model: type[Game], parameters: Parameters) -> Game:
    """Made without the converters of the parameters that hold unknowns, as those want definite numbers."""
    game = object.__new__(model)
    for field in attrs.fields(model):
        given = parameters.get(field.name, field.default)
        if given is not attrs.NOTHING and not isinstance(given, attrs.Factory):  # type: ignore[arg-type]
            unknown = any(isinstance(leaf, Symbolic) for _, leaf in leaves(given))
            vars(game)[field.name] = filled(given, lambda same: same) if unknown else converted(field, given)
    return game


def matches(template: Traced, given: Traced) -> list[tuple[Term, Number]] | None:
    """The value that each term has in `given`, if that has the same form."""
    theirs = dict(leaves(given))
    mine = dict(leaves(template))
    if mine.keys() != theirs.keys() or not all(isinstance(leaf, Number) for leaf in theirs.values()):
        return None
    return [(leaf, theirs[path]) for path, leaf in mine.items() if type(leaf) is Term]


def names_for(terms: Sequence[Term], parameters: Parameters) -> list[str]:
    """Each unknown is called after the first place where it stands, as `sizes.0`."""
    places: dict[int, str] = {}
    for path, leaf in leaves(parameters):
        places.setdefault(id(leaf), ".".join(re.findall(r"\w+", " ".join(map(str, path)), re.ASCII)))
    names = [f"x.{places.get(id(term), at)}" for at, term in enumerate(terms)]
    return names if len(set(names)) == len(names) else [f"x.{at}" for at in range(len(terms))]


def exchanges(
    model: type[Game], parameters: Parameters, terms: Sequence[Term], one: int
) -> Iterator[list[int]]:
    """Ways in which the unknowns might trade places when the players `one` and `one + 1` do.

    The entries of a parameter that has one for each player do so, and perhaps the entries of those.
    """
    swap = {one: one + 1, one + 1: one}
    number = {id(term): at for at, term in enumerate(terms)}
    own = [
        field.name for field in model.declared() if field.metadata["per_player"] and field.name in parameters
    ]
    places = dict(leaves(parameters))

    def moved(key: object) -> object:
        if isinstance(key, tuple):
            return tuple(sorted(swap.get(player, player) for player in map(int, key)))
        return swap.get(key, key) if isinstance(key, int) else key

    for depths in product((1, 2), repeat=len(own)):
        depth = dict(zip(own, depths, strict=True))
        pairs = []
        for (name, *keys), leaf in places.items():
            turned = depth.get(str(name), 0)
            pairs.append((leaf, places.get((name, *map(moved, keys[:turned]), *keys[turned:]))))
        order = {number[id(a)]: number[id(b)] for a, b in pairs if id(a) in number and id(b) in number}
        alike = all(
            order.get(number[id(a)]) == number.get(id(b), -1)
            if id(a) in number
            else not isinstance(a, Symbolic) and not isinstance(b, Symbolic) and a == b
            for a, b in pairs
        )
        if alike:
            yield [order.get(at, at) for at in range(len(terms))]
