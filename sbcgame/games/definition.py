"""What a model's author declares and overrides."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, Set
from functools import cache, cached_property
from typing import Any, ClassVar, Self

import attrs

from sbcgame.errors import InputError, PluginError
from sbcgame.exact import Value
from sbcgame.extension.registry import current_registry
from sbcgame.games.constraints import NO_CONSTRAINTS, Constraints
from sbcgame.parameters import Parameters, Strategy, list_of, parameter
from sbcgame.partition import Coalition, Partition
from sbcgame.parts import Concept, Model, Part, PayoffRule, WelfareFunction


def _part(kind: str, default: str) -> Any:
    """The field for a part that is given by name or as an object. `default` names the model's own choice."""
    return attrs.field(
        default=attrs.Factory(lambda game: getattr(game, default), takes_self=True),
        converter=lambda given: current_registry().get(kind, given),
    )


@attrs.frozen(slots=False, repr=False, kw_only=True)
class Definition(Model):
    """The half of `Game` that a model fills in. Every member here may be overridden.

    A model may also define these:

    - `sweep_identity()`: the `parameters` in one standard form, if a game can be written in several ways, as
      with other names for the same owners. A sweep then tries it once.
    - `drawn(players, draws, ...)`, a class method: the parameters of one game of `drawn_games`; see `Draws`.
      By default each entry of the first `per_player` parameter gets a number.
    - `unknowns(players, unknown, ...)`, a class method: all games of so many players, for proofs; see
      `Unknowns`.
    - `family_among(players, among, **switches)`, a class method: the games of a sweep with `among`. By
      default it fills in the unknowns in every order of the players.
    - `in_words(method, among, **bounds)`, a class method, if switches change the ranges. It gets a name such
      as "unknowns" and the set as text, and returns two phrases, as `("symmetric", "any real values")`.

    If `family` or `strategy` has an argument `min_players`, it gets the user's number, and can skip the
    smaller games. Otherwise they are made and then dropped.
    """

    default_payoff: ClassVar[str | PayoffRule] = ""
    default_welfare: ClassVar[str | WelfareFunction] = "utilitarian"
    default_concepts: ClassVar[Sequence[str | Concept]] = ("nash", "individual", "core")
    coalition_noun: ClassVar[str] = "coalition"
    """The word for a coalition in messages."""
    refusals: ClassVar[Mapping[str, str]] = {}
    """Parameters of related models that make no sense for this one, each with the reason."""
    kit_bounds: ClassVar[Mapping[str, int]] = {}
    """Arguments of `strategy` that lead the conformance kit to the model's edge cases."""

    payoff_rule: PayoffRule = _part("payoff rule", "default_payoff")
    welfare_function: WelfareFunction = _part("welfare function", "default_welfare")
    names: tuple[str, ...] | None = parameter(
        list_of(str), "The players' names, as Ann,Bo,Cy.", default=None, per_player=True
    )
    _sbcgame_constraints: Constraints = attrs.field(default=NO_CONSTRAINTS, alias="_sbcgame_constraints")

    @cached_property
    def player_count(self) -> int:
        """By default, the length of the model's first `per_player` parameter."""
        lengths = [len(given) for name, given in per_player(self).items() if name != "names"]
        if not lengths:
            raise PluginError(f"the model {self.model} needs a per_player parameter or a player_count")
        return lengths[0]

    def validate(self) -> None:
        """Raise `InputError` if the parameters do not fit together."""

    def allows(self, coalition: Coalition) -> bool:
        """Whether the coalition may exist. No search or deviation forms one that may not."""
        return True

    def allows_partition(self, partition: Partition) -> bool:
        """Whether a partition may exist, beyond what `allows` says of each of its coalitions."""
        return True

    @cached_property
    def forbids_supersets(self) -> bool:
        """True promises that `allows` forbids every superset of a coalition that it forbids."""
        return False

    @cached_property
    def forbids_more_than(self) -> int | None:
        """A number promises that no allowed coalition has more members."""
        return None

    def kind(self, player: int) -> Hashable:
        """Players of equal kind are interchangeable. By default no two are.

        An inherited `kind` is dropped if a model adds a parameter that is not a number, or if one of the
        smallest 4,096 coalitions contradicts it, which are all those of 12 players. It is also dropped if
        a model adds `agents`, or any method under externalities. Define your own if you single out players.
        """
        return player

    @property
    def agents(self) -> Sequence[Coalition] | None:
        """The groups of players that have one owner, who moves them together for their total payoff."""
        return None

    @cached_property
    def externalities(self) -> bool:
        """Whether a coalition's payoffs can depend on the other coalitions."""
        return self.payoff_rule.externalities

    def pay(self, coalition: Coalition, partition: Partition | None) -> Sequence[Value]:
        """The members' payoffs in order. `partition` is None unless the game has externalities."""
        rule = self.payoff_rule
        seen = (coalition, partition) if rule.externalities else (coalition,)
        paid = rule.function(self, *seen, *rule.arguments)
        if type(paid) is not list and isinstance(paid, Iterable) and not isinstance(paid, Set):
            paid = [paid[p] for p in coalition if p in paid] if isinstance(paid, Mapping) else list(paid)
        if type(paid) is not list or len(paid) != len(coalition):
            raise PluginError(f"the payoff rule {rule.name} must return a list: one payoff for each member")
        return paid

    def objection(self, part: Part) -> str | None:
        """Why a concept, payoff rule or welfare function makes no sense for this game, if it does not."""
        return None

    def initial_partition(self) -> Partition:
        """Where the dynamics start: by default everyone alone or, if forbidden, an allowed partition."""
        return Partition.from_sorted((player,) for player in range(self.player_count))

    def complexity(self) -> tuple[object, ...]:
        """The order in which a counterexample counts as smallest."""
        return (self.player_count,)

    def pictured_as(self) -> Mapping[str, object]:
        """`{"values": matrix}` for a graph, `{"rankings": ...}` for lists, or by default `{}` for stacks."""
        return {}

    def renamed(self, order: Sequence[int]) -> Self:
        """The same game with the old player `order[i]` as player i.

        Override it if a parameter is a matrix or holds players' numbers, and move `names` too.
        """
        moved: Parameters = {name: [given[old] for old in order] for name, given in per_player(self).items()}
        return attrs.evolve(self, **moved)

    @classmethod
    def family(cls, max_players: int) -> Iterator[Parameters]:
        """The parameters of every game within bounds, small ones first. A model adds its own bounds."""
        raise InputError(f"the model {cls.model} has no exhaustive family; give your own games or search")

    @classmethod
    def strategy(cls, max_players: int) -> Strategy:
        """A hypothesis strategy for parameters. By default it draws from `family`."""
        return NotImplemented  # type: ignore[no-any-return]


class Labelling:
    """What marks a `LabelledGame`, for the modules below it."""

    @property
    def label_count(self) -> int:
        raise PluginError("a LabelledGame must define the property label_count")


@cache
def declared_fields(model: type) -> "tuple[attrs.Attribute[Any], ...]":
    """The fields made with `parameter`, the names last."""
    fields = (field for field in attrs.fields(model) if "help" in field.metadata)
    return tuple(sorted(fields, key=lambda field: field.name == "names"))


@cache
def _per_player_names(model: type) -> list[str]:
    return [field.name for field in attrs.fields(model) if field.metadata.get("per_player")]


def per_player(game: Definition) -> dict[str, Sequence[object]]:
    """The parameters that have one entry a player."""
    model: type = type(game)
    found = {}
    for name in _per_player_names(model):
        given = getattr(game, name)
        if given is not None:
            found[name] = given
    return found
