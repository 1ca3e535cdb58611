"""What may be a potential: a part, the welfare, or a weighted sum of features."""

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations
from typing import NamedTuple, TypeAlias

import attrs

from sbcgame import exact
from sbcgame.exact import Value
from sbcgame.extension.decorators import potential_feature
from sbcgame.games.game import Game
from sbcgame.partition import Coalition, Fragment, Partition, PartitionLike
from sbcgame.parts import Feature, Part, Potential, WelfareFunction

Weights: TypeAlias = tuple[tuple[int, int, int], ...]
"""For some features: its position, a weight, and a further weight for each player of the game."""


class Summand(NamedTuple):
    """A feature with the weight `constant` + `per_player` * n, in a game of n players."""

    feature: Feature
    constant: int
    per_player: int = 0


@attrs.frozen(cache_hash=True)
class Candidate:
    """A function of a partition that may be a potential: one that every improving move raises.

    `words` describe it, and `parts` are whose code it runs. If it is `local`, a move is judged by the
    coalitions that it changes, and by `summands` if there are any. That is somebody's promise unless it is
    `local_by_design`.
    """

    name: str
    words: str
    function: Callable[[Game, Partition], object]
    parts: tuple[Part, ...]
    local: bool
    summands: tuple[Summand, ...] = ()
    local_by_design: bool = False

    @property
    def anonymous(self) -> bool:
        return all(part.anonymous for part in self.parts)

    def value(self, game: Game, partition: PartitionLike) -> Value:
        return exact.welfare(self.function(game, game.partition(partition)), f"the potential {self.name}")

    def rises(self, game: Game, origin: Partition, result: Partition) -> bool:
        return bool(self.value(game, result) > self.value(game, origin))


def _phrase(part: Part) -> str:
    """The part's summary, fit to stand within a sentence."""
    return part.summary[:1].lower() + part.summary[1:].removesuffix(".")


def from_part(part: Potential) -> Candidate:
    """A potential that a plugin or the user has declared, as a candidate."""
    words = f"{_phrase(part)} ({part.name})" if part.summary else part.name
    return Candidate(part.name, words, part, (part,), part.local)


def _welfare(game: Game, partition: Partition) -> object:
    """The partition's welfare, negated if it is a cost, so that higher is always better."""
    welfare: object = game.welfare_value(partition, shortcuts=False)
    if not game.welfare_function.cost:
        return welfare
    return tuple([-entry for entry in welfare]) if isinstance(welfare, tuple) else -welfare  # type: ignore[operator]


@potential_feature("welfare")
def _own_welfare(game: Game, coalition: Coalition) -> object:
    """What one coalition adds to an additive welfare."""
    return _welfare(game, Fragment.from_sorted([coalition]))


def from_welfare(welfare: WelfareFunction) -> Candidate:
    """The welfare as a candidate. An additive one is local, as a sum over the coalitions."""
    words = f"{'minus the cost' if welfare.cost else 'the welfare'} ({welfare.name})"
    summands = (Summand(_own_welfare, 1),) if welfare.additive else ()
    return Candidate("welfare", words, _welfare, (welfare,), welfare.additive, summands)


@potential_feature("size", anonymous=True)
def size(game: Game, coalition: Coalition, members: int = 1) -> int:
    """The number of coalitions of k members."""
    return int(len(coalition) == members)


def feature_at(features: Sequence[Feature], position: int) -> Feature:
    """The feature at a position. Past the given ones come the counts of coalitions of size 1, 2 and so on."""
    return features[position] if position < len(features) else size.using(position - len(features) + 1)


def groups_in(coalitions: Iterable[Coalition], pairs: bool) -> list[Coalition]:
    """What a feature is asked about: the coalitions, or with `pairs` each two players within one."""
    return [pair for each in coalitions for pair in combinations(each, 2)] if pairs else list(coalitions)


def worth_of(game: Game, group: Coalition, summands: Sequence[Summand]) -> Value:
    """The weighted sum of the features of one coalition or pair."""
    total: Value = 0
    for feature, constant, per_player in summands:
        total += (constant + per_player * game.player_count) * exact.welfare(feature(game, group))
    return total


def by_kind(summands: Sequence[Summand]) -> list[tuple[bool, tuple[Summand, ...]]]:
    """The summands in up to two groups, each after whether it is about pairs of players."""
    kinds = [(pairs, tuple(s for s in summands if s.feature.pairs == pairs)) for pairs in (False, True)]
    return [(pairs, some) for pairs, some in kinds if some]


def from_weights(features: Sequence[Feature], weights: Weights) -> Candidate:
    """The weighted sum of the features, over all coalitions and over all pairs within one."""
    summands = tuple(Summand(feature_at(features, at), *factors) for at, *factors in weights)
    kinds = by_kind(summands)

    def weighted(game: Game, partition: Partition) -> Value:
        return sum(
            worth_of(game, group, some) for pairs, some in kinds for group in groups_in(partition, pairs)
        )

    parts = tuple(summand.feature for summand in summands)
    meanings = {
        f"[{'size:k' if part.function is size.function else part.name}] is {_phrase(part)}": None
        for part in parts
        if part.summary
    }
    legend = list(meanings)
    if any(each.per_player for each in summands):
        legend.insert(0, "n is the number of players")
    formula = " ".join(map(_term, summands)).removeprefix("+ ") or "0"
    words = f"{formula}, where {'; '.join(legend)}" if legend else formula
    return Candidate(formula, words, weighted, parts, True, summands, local_by_design=True)


def _term(summand: Summand) -> str:
    """One term of the formula with its sign, such as "- (2n + 1) [mutual]"."""
    sign = -1 if (summand.per_player or summand.constant) < 0 else 1
    constant = sign * summand.constant
    per_player = sign * summand.per_player
    factor = f"{per_player if per_player > 1 else ''}n" if per_player else str(constant)
    if per_player and constant:
        factor = f"({factor} {'+' if constant > 0 else '-'} {abs(constant)})"
    term = f"[{summand.feature.name}]"
    if factor != "1":
        term = f"{factor} {term}"
    return f"{'+' if sign > 0 else '-'} {term}"
