"""The constraints that a user may put on a game of any model."""

from collections.abc import Mapping
from functools import cached_property

import attrs

from sbcgame import exact
from sbcgame.errors import InputError, excerpt
from sbcgame.parameters import Parameters, parameter

FIELD = "_sbcgame_constraints"
"""A game keeps them all in this one field, which leaves their own names free for a model's use."""


def _count(given: object) -> int:
    if (count := exact.whole(given)) < 1:
        raise InputError("it must be at least 1")
    return count


def _least(given: object) -> int:
    return 1 if given is None else _count(given)


def _remainder(given: object) -> str:
    word = "allowed" if given is None else str(given).strip().casefold()
    if word not in ("allowed", "free"):
        raise InputError(f'it is "allowed" or "free", not {excerpt(given)}')
    return word


@attrs.frozen(kw_only=True)
class Constraints:
    """The limits that a user has given to `new_game`; docs/constraints.md explains them."""

    min_members: int = parameter(_least, "The fewest members of a coalition.", default=1)
    max_members: int | None = parameter(_count, "The most members of a coalition.", default=None)
    max_coalitions: int | None = parameter(_count, "The most coalitions in a partition.", default=None)
    remainder: str = parameter(
        _remainder,
        "What a move leaves behind must be `allowed`, the default, or is `free`.",
        default="allowed",
    )

    def __attrs_post_init__(self) -> None:
        if self.max_members is not None and self.min_members > self.max_members:
            raise InputError(f"min_members is {self.min_members}, above max_members, {self.max_members}")

    @cached_property
    def given(self) -> Parameters:
        """Those that differ from their defaults."""
        fields = attrs.fields(Constraints)
        return {f.name: getattr(self, f.name) for f in fields if getattr(self, f.name) != f.default}

    @property
    def limit_partitions(self) -> bool:
        """Whether they forbid any partitions. A game may then have none, as three players in rooms of two."""
        return bool(self.given.keys() - {"remainder"})


NO_CONSTRAINTS = Constraints()
HELP: dict[str, str] = {field.name: field.metadata["help"] for field in attrs.fields(Constraints)}


def constraints_for(model: type) -> dict[str, str]:
    """The help for each constraint whose name the model has not taken for a parameter of its own."""
    own = attrs.fields(model)
    return {name: text for name, text in HELP.items() if not hasattr(own, name)}


def as_fields(model: type, arguments: Mapping[str, object]) -> Parameters:
    """Arguments of `new_game` as those of the model's class."""
    common: Parameters = {name: arguments[name] for name in constraints_for(model) if name in arguments}
    if not common:
        return dict(arguments)
    chosen = Constraints(**common)
    own = {name: given for name, given in arguments.items() if name not in common}
    return own | {FIELD: chosen if chosen.given else NO_CONSTRAINTS}
