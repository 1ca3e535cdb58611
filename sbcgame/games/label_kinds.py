"""Interchangeable labels, such as machines of one speed, and the partitions that differ only by those.

The *labelling* of a partition is the list of its coalitions' labels, in the order of their first players. Of
symmetric labellings the *first* is the least list, which uses the labels of each kind in rising order.
"""

import heapq
import inspect
from collections.abc import Callable, Hashable, Iterable, Iterator
from itertools import groupby
from typing import Any, TypeVar, cast

from sbcgame.caching import cached_per_game
from sbcgame.errors import PluginError, excerpt
from sbcgame.extension.ignoring import ignoring, is_known_to_ignore
from sbcgame.games.caches import allowed_in
from sbcgame.games.enumeration import depth_first
from sbcgame.games.game import Game
from sbcgame.partition import Labelled, Partition
from sbcgame.parts import Part

F = TypeVar("F", bound=Callable[..., Hashable])

LABEL_NUMBERS = "the numbers of the labels"
_DECLARED = "_sbcgame_label_kind"


def label_kind(method: F) -> F:
    """Mark the method `(self, label)` of a `LabelledGame` that says which labels are interchangeable.

    It may have any name. It promises that the model's own code treats labels of equal kind alike. Searches
    rely on that if each part is bundled or has `@sbcgame.ignores("the numbers of the labels")`. A subclass of
    the model needs that decorator too.

    >>> import sbcgame
    >>> @sbcgame.model("rooms", payoff="equal")
    ... class Rooms(sbcgame.LabelledGame, sbcgame.SharingGame):
    ...     player_count: int = sbcgame.parameter(int, "The number of lodgers.")
    ...     rents = (3, 3, 5)
    ...     label_count = 3
    ...     @sbcgame.label_kind
    ...     def rent(self, label):
    ...         return self.rents[label]
    ...     def worth(self, coalition):
    ...         return -self.rent(coalition.label)
    >>> [str(p) for p in sbcgame.partitions(sbcgame.new_game(Rooms, player_count=1), up_to_symmetry=True)]
    ['0', '||0']
    """
    if not inspect.isfunction(method) or len(inspect.signature(method).parameters) != 2:
        raise PluginError(f"label_kind goes on a model's method (self, label), not on {excerpt(method)}")
    setattr(method, _DECLARED, True)
    return method


def kind_method(model: type) -> Callable[[Any, int], Hashable] | None:
    """The model's `label_kind`. An inherited one lapses, as a subclass may tell more labels apart."""
    speaks_for_its_bases = ignoring(LABEL_NUMBERS).declared_by(model)
    for base in model.__mro__ if speaks_for_its_bases else [model]:
        for name, member in vars(base).items():
            if inspect.isfunction(member) and hasattr(member, _DECLARED):
                return cast(Callable[[Any, int], Hashable], getattr(model, name))
    return None


def labelling_of(partition: Partition) -> list[int]:
    return [cast(Labelled, coalition).label for coalition in partition.coalitions]


def relabelled(partition: Partition, labelling: Iterable[int]) -> Partition:
    return Partition.from_sorted(map(Labelled, partition.coalitions, labelling))


class LabelKinds:
    """A division of the labels into `classes` of interchangeable ones, from the kind of each label."""

    def __init__(self, kinds: Iterable[Hashable]) -> None:
        position: dict[Hashable, int] = {}
        self.class_of = [position.setdefault(kind, len(position)) for kind in kinds]
        if None in position:
            raise PluginError("the model's label_kind gave None; is its return missing?")
        self.classes: list[list[int]] = [[] for _ in position]
        self.previous: list[int | None] = []
        """For each label, the one before it in its class."""
        for label, at in enumerate(self.class_of):
            alike = self.classes[at]
            self.previous.append(alike[-1] if alike else None)
            alike.append(label)
        self.trivial = len(self.classes) == len(self.class_of)

    def first_labelling(self, labelling: Iterable[int]) -> list[int]:
        """The first of those that are symmetric to this one."""
        unused = list(map(iter, self.classes))
        return [next(unused[self.class_of[label]]) for label in labelling]

    def is_first(self, partition: Partition) -> bool:
        labelling = labelling_of(partition)
        return labelling == self.first_labelling(labelling)

    def with_copies(self, firsts: Iterable[Partition]) -> Iterator[Partition]:
        """Partitions with first labellings, and all those symmetric to them. Both are in the standard order.

        In that order, all labellings of the same coalitions follow each other.
        """
        for _, group in groupby(firsts, key=lambda partition: list(map(tuple, partition.coalitions))):
            alike = list(group)
            for labelling in heapq.merge(*[self._copies(labelling_of(each)) for each in alike]):
                yield relabelled(alike[0], labelling)

    def _copies(self, labelling: list[int]) -> Iterator[tuple[int, ...]]:
        """All symmetric labellings, in rising order."""

        def children(chosen: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
            if len(chosen) < len(labelling):
                for label in self.classes[self.class_of[labelling[len(chosen)]]]:
                    if label not in chosen:
                        yield (*chosen, label)

        nothing: tuple[int, ...] = ()
        return (chosen for chosen in depth_first(nothing, children) if len(chosen) == len(labelling))


@cached_per_game
def model_label_kinds(game: Game) -> LabelKinds | None:
    """What the model declares; None if no two labels are of one kind."""
    labels = allowed_in(game).labels
    method = kind_method(type(game)) if labels else None
    if method is None:
        return None
    found = [method(game, label) for label in range(labels)]
    for kind in found:
        if not isinstance(kind, Hashable):
            raise PluginError(f"the model's label_kind gave {excerpt(kind)}; give a number, text or tuple")
    kinds = LabelKinds(found)
    return None if kinds.trivial else kinds


def ignore_label_numbers(*parts: Part) -> bool:
    return all(is_known_to_ignore(part, LABEL_NUMBERS) for part in parts)


def label_kinds_for(game: Game, *parts: Part) -> LabelKinds | None:
    """The model's, if the game's parts and the given ones are all known to ignore the labels' numbers."""
    if allowed_in(game).labels and ignore_label_numbers(game.payoff_rule, game.welfare_function, *parts):
        return model_label_kinds(game)
    return None
