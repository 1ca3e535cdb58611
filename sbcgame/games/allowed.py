"""What may exist in a game: the model's own rules and the user's constraints, taken together."""

import inspect
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from contextvars import ContextVar
from itertools import chain, combinations
from typing import TypeAlias

import attrs

from sbcgame.clock import tick
from sbcgame.errors import NotProvable
from sbcgame.exact import is_symbolic
from sbcgame.games.definition import Definition, Labelling
from sbcgame.games.enumeration import Coalitions, depth_first, partitions_of
from sbcgame.partition import Coalition, Fragment, Labelled, Partition, with_members

Test: TypeAlias = Callable[[Coalition], bool]
_Shape: TypeAlias = tuple[int, ...]
_VALIDATING = frozenset(["check", "feasible_partition", "forbidden", "payoffs", "welfare"])
_asking: ContextVar[tuple[object, ...]] = ContextVar("asking", default=())


def definer(model: type, name: str) -> type:
    """The class from which the model has this member."""
    return next(base for base in model.__mro__ if name in vars(base))


def overrides(model: type, name: str) -> bool:
    """Whether the model replaces this member of `Definition`. A parameter of that name does not count."""
    return getattr(model, name) is not getattr(Definition, name) and name not in attrs.fields_dict(model)


def declares(model: type, name: str) -> bool:
    """Whether the model makes this promise about its `allows`, such as `forbids_supersets`.

    An inherited promise lapses in a subclass that overrides `allows`, or that another package made.
    """
    if not overrides(model, name):
        return False
    source = definer(model, name)
    same_package = source.__module__.partition(".")[0] == model.__module__.partition(".")[0]
    own = definer(model, "allows")
    return own is Definition or (same_package and model.__mro__.index(source) <= model.__mro__.index(own))


def takes(method: object, count: int) -> bool:
    """Whether it can be called with so many arguments. If not, it only shares its name with ours."""
    with suppress(TypeError, ValueError):
        return callable(method) and bool(inspect.signature(method).bind(*[None] * count))
    return False


def _without_circle(rule: Callable[[Partition], bool]) -> Callable[[Partition], bool]:
    """A model's `allows_partition`, guarded against calling itself without end.

    It may ask for a partition's payoffs, which asks whether the partition is allowed. The inner call
    then says yes.
    """
    if _VALIDATING.isdisjoint(getattr(getattr(rule, "__code__", None), "co_names", ())):
        return rule  # left plain, so that a proof can follow it

    def allows_partition(partition: Partition) -> bool:
        if rule in _asking.get():
            return True
        token = _asking.set((*_asking.get(), rule))
        try:
            return rule(partition)
        finally:
            _asking.reset(token)

    return allows_partition


def _sized(own: Test, least: int, most: int) -> Test:
    """The model's `allows`, within limits on the number of members."""

    def allows(coalition: Coalition) -> bool:
        return least <= len(coalition) <= most and own(coalition)

    return allows


class Allowed:
    """Which coalitions and partitions may exist in a game. Get it by `allowed_in(game)`.

    It keeps no result of the model's `allows`, which in a proof differs from one path to the next.
    """

    def __init__(self, game: Definition, promises: bool = True) -> None:
        """Without `promises` it leaves unread what the model declares about its own `allows`."""
        self._game = game
        model = type(game)
        given = game._sbcgame_constraints
        self.own: Test = game.allows
        """The model's `allows`, which knows nothing of the constraints."""
        self.by_model = model.allows is not Definition.allows
        self.by_partition = overrides(model, "allows_partition") and takes(game.allows_partition, 1)
        self._rule = _without_circle(game.allows_partition)
        capped = declares(model, "forbids_more_than") and (promises or not self.by_model)
        declared = game.forbids_more_than if capped else None
        if is_symbolic(declared):
            raise NotProvable(
                f"the model {model.model} limits its coalitions by an unknown; define allows too"
            )
        limits = [limit for limit in (given.max_members, declared) if type(limit) is int and limit > 0]
        count = game.player_count
        self.least = given.min_members
        self.most = min([count, *limits])
        self.labels = game.label_count if isinstance(game, Labelling) else 0
        """How many labels the coalitions choose from; 0 if they have none."""
        self.most_coalitions = min(given.max_coalitions or count, self.labels or count, count)
        self.free = given.remainder == "free"
        closed = promises and not self.labels and self.by_model and declares(model, "forbids_supersets")
        self.hereditary = closed and game.forbids_supersets is True
        """Whether `own` allows every part of what it allows."""
        self.restricts_coalitions = self.by_model or self.least > 1 or self.most < count
        self.separable = not self.by_partition and not self.labels and self.most_coalitions == count
        """Whether any allowed coalitions make an allowed partition, and a move's feasibility depends only
        on the coalitions that it changes. A search by coalitions or by fragments needs this."""
        self.everything = self.separable and not self.restricts_coalitions
        if given.min_members > 1 or given.max_members is not None or (limits and not self.by_model):
            # On the game itself, so that it holds whether or not a model's `allows` calls its base's.
            vars(game)["allows"] = _sized(self.own, self.least, self.most)

    @property
    def remainder_matters(self) -> bool:
        """Whether an allowed coalition can leave a forbidden one behind."""
        return self.least > 1 or (self.by_model and not self.hereditary)

    def coalition(self, coalition: Coalition) -> bool:
        """Whether the coalition is allowed. If it lacks the label that it needs, any label will do."""
        if self.labels and type(coalition) is not Labelled:
            return any(map(self._game.allows, self.labellings(coalition)))
        return self._game.allows(coalition)

    def labellings(self, members: Coalition) -> list[Coalition]:
        """The coalitions that these members can be, allowed or not."""
        return [Labelled(members, label) for label in range(self.labels)] or [members]

    def openings(self, coalitions: Iterable[Coalition]) -> list[Coalition]:
        """The empty coalitions that a player can enter beside these: one for each unused label, or ()."""
        used = {getattr(coalition, "label", None) for coalition in coalitions} if self.labels else set()
        return [empty for empty in self.labellings(()) if getattr(empty, "label", None) not in used]

    def partition(self, partition: Partition) -> bool:
        """Whether the partition and each of its coalitions are allowed."""
        if self.restricts_coalitions and not all(map(self._game.allows, partition)):
            return False
        return self.whole(partition)

    def whole(self, partition: Partition) -> bool:
        """Whether the rules about whole partitions are kept. They say nothing of a `Fragment`."""
        if self.separable or type(partition) is Fragment:
            return True
        return len(partition) <= self.most_coalitions and self.by_rule(partition)

    def completed(self, coalitions: Coalitions, previous: Sequence[int | None] = ()) -> Iterator[Partition]:
        """The allowed partitions of these allowed coalitions: with labels, each way to give the missing.

        previous: for each label, one that must be in use before it is given, or None.
        """
        if not self.labels:
            return filter(self.whole, [Partition(coalitions)])
        plain = [coalition for coalition in coalitions if type(coalition) is not Labelled]
        given: Coalitions = tuple(coalition for coalition in coalitions if type(coalition) is Labelled)

        def children(chosen: Coalitions) -> Iterator[Coalitions]:
            if len(chosen) < len(coalitions):
                members = plain[len(chosen) - len(given)]
                free = self._next_openings(chosen, previous) if previous else self.openings(chosen)
                options = (with_members(empty, members) for empty in free)
                yield from ((*chosen, option) for option in options if self._game.allows(option))

        found = (chosen for chosen in depth_first(given, children) if len(chosen) == len(coalitions))
        return filter(self.whole, map(Partition, found))

    def _next_openings(self, coalitions: Coalitions, previous: Sequence[int | None]) -> list[Coalition]:
        used = {getattr(coalition, "label", None) for coalition in coalitions}
        unused = (label for label in range(self.labels) if label not in used)
        return [Labelled((), label) for label in unused if previous[label] is None or previous[label] in used]

    def by_rule(self, partition: Partition) -> bool:
        """Whether no label is used twice, and the model's `allows_partition` agrees."""
        if self.labels:
            used = {getattr(coalition, "label", None) for coalition in partition.coalitions}
            if len(used) < len(partition):
                return False
        return not self.by_partition or self._rule(partition)

    def can_split(self, players: int, used: int = 0) -> bool:
        """Whether the limits on sizes and number leave a way to place so many, beside `used` coalitions."""
        if not players or self.most < self.least:
            return not players and used <= self.most_coalitions
        fewest_coalitions = (players + self.most - 1) // self.most
        return fewest_coalitions <= min(players // self.least, self.most_coalitions - used)

    def sizes(self, players: int, used: int = 0) -> list[int]:
        """The sizes that the next coalition of so many players may have, so that the rest can be placed."""
        possible = range(self.least, min(self.most, players) + 1)
        return [size for size in possible if self.can_split(players - size, used + 1)]

    def coalitions(
        self, players: Sequence[int], holding: Coalition = (), sizes: Sequence[int] | None = None
    ) -> Iterator[Coalition]:
        """The allowed coalitions made of `holding` and any of `players`: small ones first, as `subsets`.

        Without `holding`, `players` must be in rising order. They come without labels.
        """
        if sizes is None:
            sizes = range(self.least, self.most + 1)
        for size in sizes:
            more = size - len(holding)
            if more > len(players):
                return
            if more < 0:
                continue
            groups = self._grown(players, holding, more) if self.hereditary else combinations(players, more)
            found = False
            for group in groups:
                tick()
                found = True
                coalition = tuple(sorted(holding + group)) if holding else group
                if not self.by_model or self.coalition(coalition):
                    yield coalition
            if not found:  # every group of this size has a forbidden part, and so has every larger one
                return

    def _grown(self, players: Sequence[int], holding: Coalition, count: int) -> Iterator[Coalition]:
        """The `combinations` that are not ruled out by a forbidden part."""
        Node: TypeAlias = tuple[Coalition, int]

        def children(node: Node) -> Iterator[Node]:
            group, start = node
            if len(group) >= count:
                return
            for at in range(start, len(players) - count + len(group) + 1):
                if self._viable(tuple(sorted((*holding, *group, players[at])))):
                    yield (*group, players[at]), at + 1

        root: Node = ((), 0)
        return (group for group, _ in depth_first(root, children) if len(group) == count)

    def _viable(self, coalition: Coalition) -> bool:
        """False only if no superset is allowed. The game's own `allows` is asked wherever it can tell."""
        return self.own(coalition) if len(coalition) < self.least else self._game.allows(coalition)

    def partitions(
        self,
        classes: Sequence[Coalition],
        promising: Callable[[Coalitions], bool] | None = None,
        previous_labels: Sequence[int | None] = (),
    ) -> Iterator[Partition]:
        """One allowed partition for each way to split the classes of interchangeable players.

        They come in the order of `partitions_of`. A branch is cut where `promising` rejects its coalitions.
        `previous_labels` has, for each label, the one before it of its kind; symmetric labellings come once.
        """
        found = self._splits(classes, promising) if not self.everything else partitions_of(classes, promising)
        if self.labels:
            return chain.from_iterable(self.completed(coalitions, previous_labels) for coalitions in found)
        kind = Partition if sum(map(len, classes)) == self._game.player_count else Fragment
        made = (kind.from_sorted(sorted(coalitions)) for coalitions in found)
        return filter(self.whole, made) if self.by_partition else made

    def _splits(
        self, classes: Sequence[Coalition], promising: Callable[[Coalitions], bool] | None
    ) -> Iterator[Coalitions]:
        """Like `partitions_of`, with allowed coalitions only, and no more of them than there may be."""
        # The coalitions chosen, the players left in each class, and the shape of the last one chosen.
        Node: TypeAlias = tuple[Coalitions, Coalitions, _Shape]
        end = (len(classes),)  # after a shape, it puts that behind those that extend it, as `with_first` does

        def children(node: Node) -> Iterator[Node]:
            chosen, left, previous = node
            sizes = self.sizes(sum(map(len, left)), len(chosen))
            if not sizes:
                return
            for shape, coalition in self.with_first(left, sizes):
                # This order of the shapes makes each multiset of coalitions appear once.
                if shape + end >= previous and self.coalition(coalition):
                    grown = (*chosen, coalition)
                    if promising is None or promising(grown):
                        rest = list(left)
                        for at in shape:
                            rest[at] = rest[at][1:]
                        yield grown, tuple(rest), shape + end

        root: Node = ((), tuple(classes), ())
        return (chosen for chosen, left, _ in depth_first(root, children) if not any(left))

    def with_first(self, left: Coalitions, sizes: Sequence[int]) -> Iterator[tuple[_Shape, Coalition]]:
        """The coalitions of these sizes with the first player left, each after those that extend it.

        `left` has the players of each class. One coalition of each shape is given, with that shape.
        """
        pool = [(at, player) for at, members in enumerate(left) for player in members]
        wanted = set(sizes)
        picks = [0]  # the positions in `pool` of the members so far
        start = 1  # the position to try next

        def coalition() -> Coalition:
            return tuple(sorted([pool[pick][1] for pick in picks]))

        while picks:
            tick()
            if len(picks) < sizes[-1] and start < len(pool) and len(picks) + len(pool) - start >= sizes[0]:
                picks.append(start)
                start += 1
                if not self.hereditary or self._viable(coalition()):
                    continue
            elif len(picks) in wanted:
                yield tuple([pool[pick][0] for pick in picks]), coalition()
            # Go back. Another player of the same class in this place would only repeat a shape.
            start = picks.pop()
            dropped = pool[start][0]
            while start < len(pool) and pool[start][0] == dropped:
                start += 1
