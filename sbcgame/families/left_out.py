"""What one question does about the games that a model leaves out: it restores them, or says so."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

import attrs

from sbcgame import clock
from sbcgame.extension.bundled import bundled_name
from sbcgame.families.omissions import (
    PLAYER_ORDER,
    Omission,
    declared_omissions,
    model_ignores,
    part_ignores,
)
from sbcgame.families.template import leaves, template_of
from sbcgame.games.game import Game
from sbcgame.games.models import LabelledGame
from sbcgame.parameters import Parameters
from sbcgame.parts import Part
from sbcgame.text import listed

_ENOUGH_PLAYERS = 3  # to show whether unknowns are put in order


@attrs.frozen(slots=False)
class LeftOut:
    """The omissions of the model's `method`, in a question that calls these `parts`.

    is_sweep: whether the games are listed. Only then can any be restored, and `Family` sees to the players.
    regroups: whether the question follows moves after which players regroup.
    """

    model: type[Game]
    method: str
    parts: tuple[Part, ...]
    fixed: Parameters
    is_sweep: bool
    regroups: bool = False

    @cached_property
    def _omissions(self) -> list[Omission]:
        """The declared omissions that matter here: not of fixed parameters, nor the players' order in a
        sweep.
        """
        found = []
        for omission in declared_omissions(self.model, self.method) or ():
            is_fixed = bool(omission.parameters) and self.fixed.keys() >= set(omission.parameters)
            if not is_fixed and not (self.is_sweep and omission.what == PLAYER_ORDER):
                found.append(omission)
        return found

    def _readers(self, omission: Omission) -> list[str]:
        """The names of all that may tell apart the games that a listed one stands for."""
        readers = [part.name for part in self.parts if not part_ignores(part, omission.what)]
        if not model_ignores(self.model, self.method, omission.what):
            readers.append(f"the model {self.model.model}")
        if omission.restore or not bundled_name(self.model):
            # A fixed parameter may refer to the same things, as the sizes do to the dimensions.
            own = [field.name for field in self.model.declared() if field.name != "names"]
            readers += [f"the given {name}" for name in own if name in self.fixed]
        if self.regroups and issubclass(self.model, LabelledGame):  # it takes the first free label
            readers.append("the regrouping")
        return list(dict.fromkeys(readers))

    @cached_property
    def restored(self) -> list[Omission]:
        """The omissions that a sweep undoes, as the model says how and some part may need it."""
        if not self.is_sweep:
            return []
        return [omission for omission in self._omissions if omission.restore and self._readers(omission)]

    def other_variants(self, member: Parameters) -> Iterator[Parameters]:
        """The restored games that this listed one stands for, each once."""
        if not self.restored:
            return
        seen = {repr(list(leaves(member)))}
        for variant in _variants(member, self.restored):
            clock.tick()
            key = repr(list(leaves(variant)))
            if key not in seen:
                seen.add(key)
                yield variant

    def clauses(self) -> Iterator[str]:
        """For a result: what stays left out, and who is assumed to ignore it."""
        for omission in self._omissions:
            if omission in self.restored:
                continue
            readers = self._readers(omission)
            if readers:
                verb = "is" if len(readers) == 1 else "are"
                yield f"up to {omission.what}, which {listed(readers)} {verb} assumed to ignore"
            else:
                yield f"up to {omission.what}"

    def if_undeclared(self, switches: Mapping[str, int]) -> Iterator[str]:
        """The clause of a result about all games, if the method is a user's and declares nothing."""
        if declared_omissions(self.model, self.method) is not None:
            return
        if self.method != "unknowns" or _may_be_normalised(self.model, switches):
            yield f"assuming that the model's {self.method} method leaves out no order or scale that matters"


def _variants(member: Parameters, omissions: Sequence[Omission]) -> Iterator[Parameters]:
    """The member under every combination of the omitted symmetries."""
    if not omissions:
        yield member
        return
    for variant in omissions[0].variants(member):
        yield from _variants(variant, omissions[1:])


def _may_be_normalised(model: Any, switches: Mapping[str, int]) -> bool:
    """Whether the model's `unknowns` may fix an order or a scale. In doubt the answer is yes."""
    with suppress(Exception), clock.lifted():  # the proof itself reports what is wrong with the method
        return template_of(model, _ENOUGH_PLAYERS, tuple(switches.items())).may_be_normalised
    return True
