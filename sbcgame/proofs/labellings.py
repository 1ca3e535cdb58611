"""The partitions that stand for all others in a proof about games with labels."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import permutations

from sbcgame.caching import cached_per_space
from sbcgame.clock import tick
from sbcgame.errors import NotProvable
from sbcgame.exact import Number
from sbcgame.games.caches import allowed_in
from sbcgame.games.label_kinds import LabelKinds, kind_method, relabelled
from sbcgame.partition import Partition
from sbcgame.translation.space import Space


def _is_definite(kind: object) -> bool:
    """Whether a traced kind is a plain constant, which depends on none of the unknowns."""
    if type(kind) is tuple:
        return all(map(_is_definite, kind))
    return isinstance(kind, Number | str)


@cached_per_space
def label_kinds_in(space: Space) -> LabelKinds | None:
    """The labels that are of one kind in all games of the space; None if no two are known to be."""
    method = kind_method(space.games.model)
    labels = range(allowed_in(space.game).labels)
    if method is None:
        return None
    tracer = space.tracer
    try:
        found = [
            space.traced(
                space.model_name,
                partial(tracer.for_all_games, partial(tracer.call, method, space.game, label)),
            )
            for label in labels
        ]
    except NotProvable:
        return None
    if not all(map(_is_definite, found)):
        return None
    kinds = LabelKinds(found)
    # The tracer is not trusted alone.
    for game in map(space.game_at, space.samples(0)):
        if LabelKinds(method(game, label) for label in labels).class_of != kinds.class_of:
            return None
    return None if kinds.trivial else kinds


def labelled_shapes(
    shapes: Iterable[Partition], labels: int, kinds: LabelKinds | None
) -> Iterator[Partition]:
    """Each shape with its labellings: one of those that differ by an exchange of players or labels."""
    class_of = kinds.class_of if kinds else range(labels)
    for shape in shapes:
        seen = set()
        for labelling in permutations(range(labels), len(shape)):
            tick()
            sizes_and_kinds = tuple(
                sorted(zip(map(len, shape), [class_of[label] for label in labelling], strict=True))
            )
            if sizes_and_kinds not in seen:
                seen.add(sizes_and_kinds)
                yield relabelled(shape, labelling)
