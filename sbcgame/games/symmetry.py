"""Interchangeable players, and the partitions that differ only in which of them stands where."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cache
from itertools import chain, combinations, islice
from numbers import Real
from typing import TypeAlias, cast

import attrs

from sbcgame.caching import cached_per_game
from sbcgame.clock import ticking
from sbcgame.errors import PluginError
from sbcgame.exact import is_symbolic
from sbcgame.extension.bundled import bundled_name
from sbcgame.extension.users_code.snapshot import snapshot_of
from sbcgame.extension.users_code.walk import functions_of
from sbcgame.games.allowed import definer
from sbcgame.games.caches import allowed_in
from sbcgame.games.enumeration import Coalitions, depth_first
from sbcgame.games.game import Game
from sbcgame.games.label_kinds import LabelKinds, label_kinds_for
from sbcgame.partition import Coalition, Partition
from sbcgame.parts import Part

Shape: TypeAlias = tuple[int, ...]
"""A coalition as the sorted positions of its members' classes."""

_WAYS_TO_A_NAME = ("names", "label", "describe", "partition", "parameters")
_COALITIONS_COMPARED = 2**12  # all those of 12 players


class Symmetry:
    """A division of the players into `classes` of interchangeable ones, from the kind of each player.

    `labels` has the interchangeable labels, if there are any. A search then gives only first labellings. All
    other members speak of the players alone, no two of whom are interchangeable in a game with labels.
    """

    def __init__(self, kinds: Iterable[Hashable], labels: LabelKinds | None = None) -> None:
        self.labels = labels
        position: dict[Hashable, int] = {}
        self.class_of = [position.setdefault(kind, len(position)) for kind in kinds]
        if None in position:
            raise PluginError("the model's kind(player) gave None; is its return missing?")
        classes: list[list[int]] = [[] for _ in position]
        for player, at in enumerate(self.class_of):
            classes[at].append(player)
        self.classes: Coalitions = tuple(map(tuple, classes))
        self.trivial = len(classes) == len(self.class_of)

    def shape(self, coalition: Coalition) -> Shape:
        return tuple(sorted(map(self.class_of.__getitem__, coalition)))

    def key(self, partition: Partition) -> tuple[Shape, ...]:
        """Equal exactly for symmetric partitions."""
        return partition.coalitions if self.trivial else tuple(sorted(map(self.shape, partition.coalitions)))

    def first_of(self, partitions: Iterable[Partition]) -> Partition:
        """Of these and those symmetric to them, the first in the *standard order*, which `partitions` has.

        Coalitions are compared by how many they have of the first class, then of the second, and so on; the
        one with more comes first. Partitions are compared by their first coalitions, then by their second.
        """

        def rank(partition: Partition) -> list[Shape]:
            after_the_last = (len(self.classes),)
            return sorted(self.shape(coalition) + after_the_last for coalition in partition.coalitions)

        first = min(map(rank, partitions))
        return Partition.from_sorted(self.realise([shape[:-1] for shape in first]))

    def one_of_each(self, partitions: Iterable[Partition]) -> Iterator[Partition]:
        """Those that are not symmetric to an earlier one."""
        if self.trivial:
            yield from partitions
            return
        seen = set()
        for partition in partitions:
            key = self.key(partition)
            if key not in seen:
                seen.add(key)
                yield partition

    def realise(self, shapes: Sequence[Shape]) -> list[Coalition]:
        """Disjoint coalitions of these shapes, in the order of a `Partition`."""
        if self.trivial:
            return sorted(shapes)
        unused = list(map(iter, self.classes))
        return sorted([tuple(sorted([next(unused[at]) for at in shape])) for shape in shapes])

    def orbit(self, partition: Partition) -> Iterator[Partition]:
        """Every partition symmetric to this one, lazily and each once."""
        if self.trivial:
            return iter([partition])
        # The coalitions chosen, the players left in each class, and the shapes that are still to be filled.
        Node: TypeAlias = tuple[Coalitions, Coalitions, Counter[Shape]]

        def children(node: Node) -> Iterator[Node]:
            chosen, left, shapes = node
            leader = min((members[0] for members in left if members), default=None)
            for shape in shapes:
                if leader is not None and self.class_of[leader] in shape:
                    rest = shapes - Counter([shape])
                    for coalition in self._fillings(shape, leader, left):
                        taken = set(coalition)
                        yield (
                            (*chosen, coalition),
                            tuple(tuple(p for p in m if p not in taken) for m in left),
                            rest,
                        )

        root: Node = ((), self.classes, Counter(self.key(partition)))
        return (
            Partition.from_sorted(chosen) for chosen, _, shapes in depth_first(root, children) if not shapes
        )

    def _fillings(self, shape: Shape, leader: int, left: Coalitions) -> Iterator[Coalition]:
        """The coalitions of this shape that have the player `leader`, out of the players `left`."""
        needs = Counter(shape)
        needs[self.class_of[leader]] -= 1
        pools = [([p for p in left[at] if p != leader], count) for at, count in needs.items()]

        # itertools.product would list each class's combinations before it yields anything.
        def children(picks: Coalitions) -> Iterator[Coalitions]:
            choices = combinations(*pools[len(picks)]) if len(picks) < len(pools) else ()
            return ((*picks, choice) for choice in choices)

        nothing: Coalitions = ()
        for picks in depth_first(nothing, children):
            if len(picks) == len(pools):
                yield tuple(sorted(chain([leader], *picks)))


@cache
def _parameters_unknown_to_kind(model: type) -> tuple[str, ...]:
    """The parameters that a subclass from another package has added since `kind` was defined."""
    source = definer(model, "kind")
    home = source.__module__.partition(".")[0]
    known = [
        base
        for base in model.__mro__
        if issubclass(source, base) or base.__module__.partition(".")[0] == home
    ]
    names = {name for base in known if attrs.has(base) for name in attrs.fields_dict(base)}
    return tuple(name for name in attrs.fields_dict(model) if name not in names)


def _may_tell_players_apart(given: object) -> bool:
    return not (given is None or isinstance(given, Real) or is_symbolic(given))


def model_symmetry(game: Game) -> Symmetry:
    """What `kind` says, unless there are labels, or it predates owners, a list or a rule on partitions."""
    allowed = allowed_in(game)
    model = type(game)
    source = definer(model, "kind")
    outdated = allowed.by_partition and not issubclass(source, definer(model, "allows_partition"))
    if game.agents and not issubclass(source, definer(model, "agents")):
        outdated = True
    added = (getattr(game, name, None) for name in _parameters_unknown_to_kind(cast(type, model)))
    outdated = outdated or any(map(_may_tell_players_apart, added))
    return Symmetry(game.players if allowed.labels or outdated else map(game.kind, game.players))


def _has_code_unknown_to_kind(model: type) -> bool:
    """Whether a user's subclass has added or overridden a method or a property since `kind` was defined."""
    source = definer(model, "kind")
    later = [base for base in model.__mro__ if not issubclass(source, base) and not bundled_name(base)]
    return any(
        hasattr(type(member), "__get__") and not name.startswith("__")  # also one that a decorator wraps
        for base in later
        for name, member in vars(base).items()
    )


def _contradicts(game: Game, symmetry: Symmetry) -> bool:
    """Whether a user's subclass treats two coalitions differently that its inherited `kind` calls alike."""
    model = type(game)
    if symmetry.trivial or definer(model, "kind") is model or bundled_name(model):
        return False
    if game.externalities and _has_code_unknown_to_kind(model):
        return True  # the payoffs depend on whole partitions, which are too many to compare
    smallest_first = (c for size in game.players for c in combinations(game.players, size + 1))
    seen: dict[Shape, object] = {}
    for coalition in ticking(islice(smallest_first, _COALITIONS_COMPARED)):
        allowed = bool(game.allows(coalition))
        paid = game.coalition_values(coalition) if allowed and not game.externalities else {}
        treatment = allowed, {(symmetry.class_of[player], payoff) for player, payoff in paid.items()}
        if seen.setdefault(symmetry.shape(coalition), treatment) != treatment:
            return True
    return False


def symmetry_of(game: Game, *parts: Part, assume: bool = False) -> Symmetry:
    """The model's symmetry if the game's and the given parts all say that they are anonymous, else none.

    With `assume`, it is enough that none of them denies it. Nothing is ever assumed about labels.
    """
    if allowed_in(game).labels:
        return Symmetry(game.players, label_kinds_for(game, *parts))
    claims = [part.anonymous for part in (game.payoff_rule, game.welfare_function, *parts)]
    if assume:
        return _checked_symmetry(game, False not in claims)
    return _checked_symmetry(game, all(claims) and not _may_read_the_names(game, *parts))


@cached_per_game
def _may_read_the_names(game: Game, *parts: Part) -> bool:
    """Code that goes by a name is anonymous, as names move with the players; but `kind` ignores names."""
    if game.names is None:
        return False
    every_part = (game.payoff_rule, game.welfare_function, *parts)
    code = [type(game), *(function for part in every_part for function in functions_of(part))]
    return any(snapshot_of(each).may_look_up(*_WAYS_TO_A_NAME) for each in code)


@cached_per_game
def _checked_symmetry(game: Game, anonymous: bool) -> Symmetry:
    claimed = model_symmetry(game) if anonymous else Symmetry(game.players)
    return Symmetry(game.players) if _contradicts(game, claimed) else claimed
