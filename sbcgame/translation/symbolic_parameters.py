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
    """A copy of nested parameters, with `value_of(leaf)` for each symbolic leaf and with tuples for lists."""
    if isinstance(thing, Mapping):
        return {key: filled(entry, value_of) for key, entry in thing.items()}
    if isinstance(thing, list | tuple):
        return tuple([filled(entry, value_of) for entry in thing])
    return value_of(thing) if isinstance(thing, Symbolic) else thing


def symbolic_game(model: type[Game], parameters: Parameters) -> Game:
    """A game of the model whose parameters contain unknowns.

    The constructor is bypassed, as converters and validators want definite numbers. Only the parameters
    without unknowns are converted.
    """
    game = object.__new__(model)
    for field in attrs.fields(model):
        given = parameters.get(field.name, field.default)
        if given is attrs.NOTHING or isinstance(given, attrs.Factory):  # type: ignore[arg-type]
            continue
        if any(isinstance(leaf, Symbolic) for _, leaf in leaves(given)):
            vars(game)[field.name] = filled(given, lambda same: same)
        else:
            vars(game)[field.name] = converted(field, given)
    return game


def matches(template: Traced, given: Traced) -> list[tuple[Term, Number]] | None:
    """Each term in `template`, with the number at the same place in `given`.

    None unless the two are nested alike and all leaves of `given` are numbers.
    """
    numbers = dict(leaves(given))
    terms = dict(leaves(template))
    if terms.keys() != numbers.keys() or not all(isinstance(leaf, Number) for leaf in numbers.values()):
        return None
    return [(leaf, numbers[path]) for path, leaf in terms.items() if type(leaf) is Term]


def names_for(terms: Sequence[Term], parameters: Parameters) -> list[str]:
    """A name for each unknown, after the first place where it stands in the parameters, as `x.sizes.0`.

    If two would share a name, all are numbered instead.
    """
    places: dict[int, str] = {}
    for path, leaf in leaves(parameters):
        words = re.findall(r"\w+", " ".join(map(str, path)), re.ASCII)
        places.setdefault(id(leaf), ".".join(words))
    names = [f"x.{places.get(id(term), position)}" for position, term in enumerate(terms)]
    if len(set(names)) == len(names):
        return names
    return [f"x.{position}" for position in range(len(terms))]


def exchanges(
    model: type[Game], parameters: Parameters, terms: Sequence[Term], one: int
) -> Iterator[list[int]]:
    """Permutations of the unknowns that might mirror a swap of the players `one` and `one + 1`.

    In a parameter with an entry for each player, the two entries trade places. If the entries are lists
    themselves, as in a matrix, their positions may or may not stand for players, so both are tried. These are
    only candidates: `Space.exchanges` checks them.
    """
    swap = {one: one + 1, one + 1: one}
    position = {id(term): at for at, term in enumerate(terms)}
    per_player = [
        field.name for field in model.declared() if field.metadata["per_player"] and field.name in parameters
    ]
    leaf_at = dict(leaves(parameters))

    def swapped(key: object) -> object:
        """A key is a player, a coalition, or something that a swap leaves alone."""
        if isinstance(key, tuple):
            return tuple(sorted(swap.get(player, player) for player in map(int, key)))
        if isinstance(key, int):
            return swap.get(key, key)
        return key

    def maps_to(leaf: Traced, image: Traced, order: Mapping[int, int]) -> bool:
        """An unknown must have one image wherever it stands, and a constant must stay as it is."""
        if id(leaf) in position:
            return order.get(position[id(leaf)]) == position.get(id(image), -1)
        return not isinstance(leaf, Symbolic) and not isinstance(image, Symbolic) and bool(leaf == image)

    # A parameter's depth is the number of its levels of nesting whose keys stand for players.
    for depths in product((1, 2), repeat=len(per_player)):
        depth_of = dict(zip(per_player, depths, strict=True))
        pairs = []
        order = {}
        for (name, *keys), leaf in leaf_at.items():
            depth = depth_of.get(str(name), 0)
            image = leaf_at.get((name, *map(swapped, keys[:depth]), *keys[depth:]))
            pairs.append((leaf, image))
            if id(leaf) in position and id(image) in position:
                order[position[id(leaf)]] = position[id(image)]
        if all(maps_to(leaf, image, order) for leaf, image in pairs):
            yield [order.get(at, at) for at in range(len(terms))]
